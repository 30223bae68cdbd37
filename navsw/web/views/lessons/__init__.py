"""Guided lessons, one screen to a step, drawn from the other views. course/ holds the lessons themselves."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from dash import html

from navsw.solvers.work import Estimate
from navsw.web.page import widgets
from navsw.web.page.layers import Layer
from navsw.web.page.state import State
from navsw.web.page.view import LEARN, Page, View
from navsw.web.page.widgets import action, attributes, slot
from navsw.web.views.lessons.script import Script
from navsw.web.views.lessons.settings import GUESS, LESSON, NAME, STEP, follow_lesson
from navsw.web.views.lessons.slides import PLOT, Slide, catalogue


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


def view(others: Sequence[View]) -> View:
    script = Script(others)

    def draw(state: State) -> Page:
        return Slide(script, state).page() if state[LESSON] else catalogue()

    def layers(state: State, budget: Estimate) -> list[Layer]:
        return Slide(script, state).layers(budget) if state[LESSON] else []

    theirs = {setting.name: setting for other in others for setting in other.settings}
    return View(
        NAME,
        "Lessons",
        LEARN,
        Path(__file__).parent,
        _layout,
        draw,
        layers,
        settings=(*theirs.values(), LESSON, STEP, GUESS),
        plots=(PLOT,),
        expand=follow_lesson,
        takes_over=lambda state: bool(state[LESSON]),
    )
