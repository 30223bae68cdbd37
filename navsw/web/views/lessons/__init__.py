"""Guided lessons, one screen to a step, drawn from the other views. Ours are in course/ and exercises/."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from dash import html

from navsw.model import ParameterError
from navsw.solvers.work import Estimate
from navsw.web.page import widgets
from navsw.web.page.downloads import Export
from navsw.web.page.extension import Extension, Invitation
from navsw.web.page.layers import Layer
from navsw.web.page.state import State
from navsw.web.page.view import LEARN, Page, PlotSpec, Texts, View
from navsw.web.page.widgets import action, attributes, slot
from navsw.web.views.lessons.as_step import step_file
from navsw.web.views.lessons.curriculum import Curriculum
from navsw.web.views.lessons.saved import lesson_file
from navsw.web.views.lessons.script import Script
from navsw.web.views.lessons.settings import GUESS, LESSON, NAME, STEP, follow_lesson
from navsw.web.views.lessons.slides import PLOT, Slide, catalogue_page


def _layout() -> list[Any]:
    figure = [widgets.plot_panel(PLOT, "Figure"), widgets.player(), widgets.layer_strip(NAME)]
    turns = [
        action("Previous", "previous-step", id="previous-step"),
        action("Next", "next-step", id="next-step", className="primary"),
    ]
    footer = [slot("lesson-place"), slot("lesson-join"), html.Div(turns, className="turns")]
    return [
        slot("lesson-catalogue"),
        slot("lesson-words", **attributes(aria_live="polite")),
        html.Div(figure, id="lesson-figure"),
        html.Div(footer, id="lesson-footer"),
    ]


def view_and_extension(others: Sequence[View], folder: str = "") -> tuple[View, Extension]:
    """With a teacher's own lessons from `folder`, if there is one.

    A step's address names the view that it draws from. The extension shows the lesson in that view's place.
    """
    script = Script(others)
    curriculum = Curriculum(script, folder)

    def draw(state: State) -> Page:
        catalogue = curriculum.current()
        if state[LESSON] in catalogue.lessons:
            return Slide(script, catalogue, state).page()
        return catalogue_page(catalogue, script, state)

    def layers(state: State, budget: Estimate) -> list[Layer]:
        catalogue = curriculum.current()
        return Slide(script, catalogue, state).layers(budget) if state[LESSON] in catalogue.lessons else []

    def expand(given: Texts, problems: list[ParameterError]) -> Texts:
        if LESSON.name in given:
            return follow_lesson(curriculum.current(), given, problems)
        return {key: text for key, text in given.items() if key not in (STEP.name, GUESS.name)}

    def edition(given: Texts) -> str:
        is_ours = LESSON.name in given or given.get("view", "").strip().lower() == NAME
        return curriculum.current().edition if is_ours else ""

    theirs = {setting.name: setting for other in others for setting in other.settings}
    lessons: View = View(
        NAME,
        "Lessons",
        LEARN,
        Path(__file__).parent,
        _layout,
        draw,
        layers,
        settings=(*theirs.values(), LESSON, STEP, GUESS),
        plots={PLOT: PlotSpec(varies_with=(LESSON, STEP, *theirs.values()))},
        exports=(
            Export(
                "lesson.html", lambda request: lesson_file(lessons, script, curriculum.current(), request)
            ),
            Export(
                "step.toml",
                lambda request: step_file(script, curriculum.current(), request),
                copy_label="Copy as a lesson step",
            ),
        ),
        expand=expand,
    )
    return lessons, Extension(
        NAME,
        Invitation("Take a lesson", "lesson=letter"),
        takes_over=lambda state: NAME if state[LESSON] else "",
        edition=edition if folder else None,
    )
