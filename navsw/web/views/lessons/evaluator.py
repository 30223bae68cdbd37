"""Evaluates a lesson with the views: the scene of each step, and the facts that its words quote."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any
from urllib.parse import urlencode

from markupsafe import Markup

from navsw.language import ENGLISH, current_language, gettext, using_language
from navsw.model import ParameterError
from navsw.web.page.query import Queries, split
from navsw.web.page.state import State
from navsw.web.page.view import View
from navsw.web.views.lessons.facts import FACTS
from navsw.web.views.lessons.lesson import Lesson
from navsw.web.views.lessons.markdown import Format2
from navsw.web.views.lessons.scene import Scene
from navsw.web.views.lessons.words import Facts, Format1


def split_fact(source: str) -> tuple[str, dict[str, str]]:
    """Return the name and the settings of a fact such as "time with alpha=2&L=64"."""
    name, *settings = re.split(r"\s+with\s+", source, maxsplit=1)
    return name, split(re.sub(r"\s*([&=])\s*", r"\1", "".join(settings)))


def format_of(lesson: Lesson) -> Format1 | Format2:
    return Format1() if lesson.format == 1 else Format2()


def translated(lesson: Lesson, text: str) -> str:
    """A lesson's words are looked up like any others, unless it is written in the reader's language."""
    return text if lesson.language == current_language().code else gettext(text)


def with_settings(lesson: Lesson, number: int, settings: Mapping[str, str]) -> Lesson:
    """Return the lesson with these settings in the `set` of one step."""
    steps, step = list(lesson.steps), lesson.steps[number - 1]
    steps[number - 1] = replace(step, set=urlencode(split(step.set) | dict(settings), safe=",:"))
    return replace(lesson, steps=steps)


@dataclass(frozen=True)
class Words:
    """Sets the texts of one step, in the reader's language and with their facts filled in."""

    lesson: Lesson
    fact: Facts

    def plain(self, text: str) -> str:
        return format_of(self.lesson).plain(translated(self.lesson, text), self.fact)

    def inline(self, text: str, has_links: bool = True) -> Markup:
        return format_of(self.lesson).inline(translated(self.lesson, text), self.fact, has_links)

    def paragraphs(self, text: str) -> Markup:
        return format_of(self.lesson).paragraphs(translated(self.lesson, text), self.fact)


class Evaluator:
    """Gives the scene and the facts of any step of a lesson. It remembers the facts that it has computed."""

    def __init__(self, views: Sequence[View]) -> None:
        self.views = {view.name: view for view in views}
        self.queries = Queries(views)
        self._computed = lru_cache(maxsize=2000)(self._compute)

    def planned(self, lesson: Lesson, step: int) -> Scene:
        return self.scene(self.queries.read_strictly(lesson.steps[step - 1].set))

    def scene(self, state: State) -> Scene:
        """A lesson is the same for everyone, so it never sees a visitor's own files."""
        return Scene(self.views[state.view], replace(state, upload=""))

    def settings(self, scene: Scene) -> dict[str, str]:
        """Return all that the scene's view draws by, spelled as in a link."""
        texts = self.queries.texts(scene.state)
        keys = ["view", *scene.view.parameters, *(setting.name for setting in scene.view.settings)]
        return {key: texts[key] for key in keys}

    def link(self, scene: Scene) -> str:
        """The query that opens a scene in its own view."""
        return self.queries.write(self.settings(scene))

    @staticmethod
    def naming(lesson: Lesson, name: str, step: int) -> list[int]:
        """The steps whose `facts` have this name: the `step` that quotes it, or else any others."""
        found = [number for number, each in enumerate(lesson.steps, 1) if name in each.facts]
        return [step] if step in found else found

    def fact(self, lesson: Lesson, name: str, step: int = 1) -> Any:
        """At the settings of the step that names it, or else of the `step` that quotes it."""
        owner = lesson.steps[next(iter(self.naming(lesson, name, step)), step) - 1]
        return self._computed(owner.facts.get(name, name), owner.set)

    def _compute(self, source: str, settings: str) -> Any:
        name, changes = split_fact(source)
        scene = self.scene(self.queries.read_strictly(urlencode(split(settings) | changes)))
        with using_language(ENGLISH):  # its value is kept for readers of every language
            return FACTS[name].at(scene)

    def words(self, lesson: Lesson, step: int = 1) -> Words:
        return Words(lesson, lambda name: self.fact(lesson, name, step))

    def following(self, lesson: Lesson, step: int, scene: Scene) -> Words:
        """As `words`, but a fact that no step has named follows the sliders."""

        def fact(name: str) -> Any:
            if self.naming(lesson, name, step):
                return self.fact(lesson, name, step)
            try:
                return FACTS[name].at(scene)
            except ParameterError:
                return gettext("(none)")

        return Words(lesson, fact)

    def answer(self, lesson: Lesson, number: int) -> float:
        """Return the number that a step's question asks for."""
        answer = lesson.steps[number - 1].answer
        value = self.fact(lesson, answer, number) if isinstance(answer, str) else answer
        if not isinstance(value, int | float):
            raise ParameterError(f"{answer} is not a number.")
        return float(value)
