"""Guided lessons, one screen to a step, drawn from the other views. Ours are in course/."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from dash import html

from navsw.language import ENGLISH, Language, gettext_noop, using_language
from navsw.model import ParameterError
from navsw.solvers.work import Estimate
from navsw.web.page import widgets
from navsw.web.page.downloads import Download, Export, ExportRequest
from navsw.web.page.extension import Extension, Invitation
from navsw.web.page.layers import Layer
from navsw.web.page.state import LANG, State
from navsw.web.page.view import LEARN, Page, PlotSpec, Texts, View
from navsw.web.page.widgets import action, attributes, slot
from navsw.web.views.lessons import files, question_bank
from navsw.web.views.lessons.as_step import step_file
from navsw.web.views.lessons.catalogue import Catalogue
from navsw.web.views.lessons.curriculum import Curriculum
from navsw.web.views.lessons.evaluator import Evaluator
from navsw.web.views.lessons.saved import lesson_file
from navsw.web.views.lessons.settings import GUESS, LESSON, NAME, STEP, check_language, follow_lesson
from navsw.web.views.lessons.slides import PLOT, Slide, catalogue_page

_TRANSLATED_VIEWS = (NAME, "letter")


def _layout() -> list[Any]:
    figure = [widgets.plot_panel(PLOT, gettext_noop("Figure")), widgets.player(), widgets.layer_strip(NAME)]
    turns = [
        action(gettext_noop("Previous"), "previous-step", id="previous-step"),
        action(gettext_noop("Next"), "next-step", id="next-step", className="primary"),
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
    evaluator = Evaluator(others)
    curriculum = Curriculum(evaluator, folder)

    def draw(state: State) -> Page:
        catalogue = curriculum.current()
        if state[LESSON] in catalogue.lessons:
            return Slide(evaluator, catalogue, state).page()
        return catalogue_page(catalogue, evaluator, state)

    def layers(state: State, budget: Estimate) -> list[Layer]:
        catalogue = curriculum.current()
        return Slide(evaluator, catalogue, state).layers(budget) if state[LESSON] in catalogue.lessons else []

    def expand(given: Texts, problems: list[ParameterError]) -> Texts:
        if LANG.name in given:
            given = check_language(curriculum.current(), given, problems)
        if LESSON.name in given:
            return follow_lesson(curriculum.current(), given, problems)
        return {key: text for key, text in given.items() if key not in (STEP.name, GUESS.name)}

    def content_version(given: Texts) -> str:
        is_ours = LESSON.name in given or LANG.name in given or given.get("view", "").strip().lower() == NAME
        return curriculum.current().version if is_ours else ""

    def abridge(state: State) -> Texts | None:
        if not state[LESSON]:
            return None
        catalogue, kept = curriculum.current(), {LESSON.name: state[LESSON]}
        kept |= {key.name: str(state[key]) for key in (STEP, GUESS) if state[key] != key.default}
        if state[LESSON] not in catalogue.lessons:
            return kept
        slide = Slide(evaluator, catalogue, state)
        return kept | slide.changed_settings(slide.scene)

    def language(state: State) -> Language:
        """The reader's choice comes before the lesson's own. Most views are only in English."""
        if not (state[LESSON] or (state[LANG] and state.view in _TRANSLATED_VIEWS)):
            return ENGLISH
        catalogue = curriculum.current()
        own = catalogue.lessons[state[LESSON]].language if state[LESSON] in catalogue.lessons else ""
        return catalogue.language(state[LANG] or own) or ENGLISH

    def export(
        filename: str, make: Callable[[Evaluator, Catalogue, ExportRequest], Download], label: str = ""
    ) -> Export:
        def made(request: ExportRequest) -> Download:
            with using_language(language(request.state)):
                return make(evaluator, curriculum.current(), request)

        return Export(filename, made, label)

    theirs = {setting.name: setting for other in others for setting in other.settings}
    lessons: View = View(
        NAME,
        LEARN,
        LEARN,
        Path(__file__).parent,
        _layout,
        draw,
        layers,
        settings=(*theirs.values(), LESSON, STEP, GUESS),
        plots={PLOT: PlotSpec(varies_with=(LESSON, STEP, *theirs.values()))},
        exports=(
            export("lesson.html", lambda *arguments: lesson_file(lessons, *arguments)),
            export("lesson.toml", files.source_file),
            export("picture", files.picture_file),
            export("questions.xml", question_bank.moodle_file),
            export("questions.csv", question_bank.key_file),
            export("step.toml", step_file, gettext_noop("Copy as a lesson step")),
        ),
        expand=expand,
        abridge=abridge,
    )
    return lessons, Extension(
        NAME,
        Invitation("Take a lesson", "lesson=letter"),
        takes_over=lambda state: NAME if state[LESSON] else "",
        content_version=content_version if folder else None,
        language=language,
    )
