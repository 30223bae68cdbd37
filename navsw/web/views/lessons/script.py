"""Lessons as the views play them: the scene of each step, and the facts that its words quote."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

from navsw.model import ParameterError
from navsw.web.page.query import Queries
from navsw.web.page.state import State
from navsw.web.page.view import View
from navsw.web.views.lessons.facts import FACTS
from navsw.web.views.lessons.lesson import Lesson
from navsw.web.views.lessons.scene import Scene
from navsw.web.views.lessons.words import filled


class Script:
    def __init__(self, views: Sequence[View]) -> None:
        self.views = {view.name: view for view in views}
        self.queries = Queries(views)
        self._computed = lru_cache(maxsize=2000)(self._compute)

    def planned(self, lesson: Lesson, step: int) -> Scene:
        return self.scene(self.queries.read_strictly(lesson.steps[step - 1].set))

    def scene(self, state: State) -> Scene:
        """A lesson is the same for everyone, so it never sees a visitor's own files."""
        return Scene(self.views[state.view], replace(state, upload=""))

    def link(self, scene: Scene) -> str:
        """The query that opens a scene in its own view."""
        keys = ["view", *scene.view.parameters, *(setting.name for setting in scene.view.settings)]
        return self.queries.write(self.queries.texts(scene.state), keys)

    @staticmethod
    def naming(lesson: Lesson, name: str, step: int) -> list[int]:
        """The steps whose `facts` have this name: the `step` that quotes it, or else any others."""
        found = [number for number, each in enumerate(lesson.steps, 1) if name in each.facts]
        return [step] if step in found else found

    def fact(self, lesson: Lesson, name: str, step: int = 1) -> Any:
        """At the settings of the step that names it, or else of the `step` that quotes it."""
        step = next(iter(self.naming(lesson, name, step)), step)
        return self._computed(lesson, lesson.steps[step - 1].facts.get(name, name), step)

    def _compute(self, lesson: Lesson, source: str, step: int) -> Any:
        compute = FACTS[source] if source in FACTS else getattr(lesson.code, source)
        return compute(self.planned(lesson, step))

    def words(self, lesson: Lesson, text: str, step: int = 1) -> str:
        return filled(text, lambda name: self.fact(lesson, name, step))

    def following(self, lesson: Lesson, text: str, step: int, scene: Scene) -> str:
        """As `words`, but a fact that no step has named follows the sliders."""

        def fact(name: str) -> Any:
            if self.naming(lesson, name, step):
                return self.fact(lesson, name, step)
            try:
                return FACTS[name](scene)
            except ParameterError:
                return "(none)"

        return filled(text, fact)
