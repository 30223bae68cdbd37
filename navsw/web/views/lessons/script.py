"""A lesson's words, with the facts in them computed at the settings of its steps."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from markupsafe import Markup, escape

from navsw.notation import exact, rounded
from navsw.web.page.query import Queries
from navsw.web.page.state import State
from navsw.web.page.view import View
from navsw.web.views.lessons.curriculum import LESSONS
from navsw.web.views.lessons.scene import Scene

QUOTE = re.compile(r"\{(\w+)(?::(\d|%))?\}")


def _spelled(value: Any, form: str | None) -> str:
    if isinstance(value, str):
        return value
    if form == "%":
        return f"{rounded(100 * value, 2)}%"
    return exact(value) if isinstance(value, int) and not form else rounded(value, int(form or 3))


def unbroken(text: str) -> str:
    """With no line break inside an equation or a count of steps."""
    return re.sub(r" (?=[=×≈] )|(?<= [=×≈]) |(?<=[\d⁰¹²³⁴-⁹]) (?=steps?\b)", "\u00a0", text)


def typeset(text: str) -> Markup:
    return Markup(re.sub(r"\*\*(.+?)\*\*", r"<strong>\1</strong>", str(escape(unbroken(text)))))


class Script:
    """The course, as played by these views."""

    def __init__(self, views: Sequence[View]) -> None:
        self._views = {view.name: view for view in views}
        self._queries = Queries(views)
        self._facts: dict[tuple[str, str], Any] = {}

    def planned(self, lesson: str, step: int) -> Scene:
        return self.scene(self._queries.read_strictly(LESSONS[lesson].steps[step - 1].set))

    def scene(self, state: State) -> Scene:
        """A lesson is the same for everyone, so it never sees a visitor's own files."""
        return Scene(self._views[state.view], replace(state, upload=""))

    def link(self, scene: Scene) -> str:
        """The query that opens a scene in its own view."""
        keys = ["view", *scene.view.parameters, *(setting.name for setting in scene.view.settings)]
        return self._queries.write(self._queries.texts(scene.state), keys)

    def fact(self, name: str, fact: str) -> Any:
        if (name, fact) not in self._facts:
            lesson = LESSONS[name]
            steps = {key: n for n, step in enumerate(lesson.steps, 1) for key in step.facts}
            compute = lesson.function(lesson.steps[steps[fact] - 1].facts[fact])
            self._facts[name, fact] = compute(self.planned(name, steps[fact]))
        return self._facts[name, fact]

    def words(self, lesson: str, text: str) -> str:
        return QUOTE.sub(lambda quote: _spelled(self.fact(lesson, quote[1]), quote[2]), text)
