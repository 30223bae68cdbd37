"""Tries all of a lesson when its file is read, so that nothing is left to fail in front of a class."""

from collections.abc import Iterator, Mapping

from navsw.locale.lessons import texts_in
from navsw.model import ParameterError
from navsw.plotting.plots import Series
from navsw.web.page.state import MODEL_KEYS, SEED
from navsw.web.views.lessons.evaluator import Evaluator, format_of, split_fact, with_settings
from navsw.web.views.lessons.facts import FACTS
from navsw.web.views.lessons.figures import FIGURES
from navsw.web.views.lessons.lesson import Lesson, Mistake, Step, not_known
from navsw.web.views.lessons.resolution import check_keys
from navsw.web.views.lessons.scene import BUDGET, Scene, matches
from navsw.web.views.lessons.schema import in_step
from navsw.web.views.lessons.words import FORMS, QUOTE

_CONTROLS = (*MODEL_KEYS[:4], SEED.name)


def _try_controls(step: Step, scene: Scene) -> None:
    drawn_by = {*scene.view.parameters, *(setting.name for setting in scene.view.settings)}
    offered = [key for key in _CONTROLS if key in drawn_by]
    for key in step.controls:
        if key not in offered:
            raise Mistake(not_known(key, offered, f"a control of view={scene.view.name}"), "controls")


def _try_plot(step: Step, scene: Scene) -> None:
    if step.plot not in scene.page.plots:
        why = scene.page.data.get("why", "")
        raise Mistake(f"There is no {step.plot} plot at these settings. {why}".strip(), "plot")
    layers = scene.layers()
    for name in step.layers:
        if name not in layers:
            advice = "" if scene.state == scene.state.unfolded() else " A check needs checks=1 in the set."
            raise Mistake(not_known(name, list(layers), "a layer at these settings") + advice, "layers")
    if step.plays and not (scene.page.captions or step.layers or scene.layers_of_plot(step.plot)):
        raise Mistake(f"The {step.plot} plot has no animation.", "plays")


def _wrong_names(step: Step, series: list[Series]) -> Iterator[Mistake]:
    names = list(dict.fromkeys(one.name for one in series))
    for key, patterns in {"highlight": step.highlight, "hide": step.hide, "labels": step.labels}.items():
        for pattern in patterns:
            if not any(matches(one, pattern) for one in series):
                yield Mistake(not_known(pattern, names, "a series of this figure"), key)


def _try_figure(step: Step, scene: Scene) -> list[Mistake]:
    """Return any warnings that are no reason to leave the lesson out."""
    if not (step.plot or step.figure):
        return list(_wrong_names(step, []))
    _try_controls(step, scene)
    layers = []
    if step.figure:
        try:
            series = FIGURES[step.figure].at(scene).series
        except ParameterError as error:
            raise Mistake(
                f"{step.figure} cannot be drawn at this step's settings. {error}", "figure"
            ) from None
    else:
        _try_plot(step, scene)
        series = scene.page.plots[step.plot].series
        layers = list(dict.fromkeys([*step.layers, *scene.layers_of_plot(step.plot)]))
    if not (wrong := list(_wrong_names(step, series))):
        return []
    if not layers:
        raise wrong[0]
    # The series may come with a layer. A released lesson with such a name opened, and so must still open.
    affordable = [name for name in layers if scene.layers()[name].task.estimate().within(BUDGET)]
    warnings = list(_wrong_names(step, scene.plot(step.plot, *affordable).series))
    if affordable != layers:
        return [
            Mistake(f"{warning} Those of a long job could not be checked.", warning.key)
            for warning in warnings
        ]
    return warnings


def _try_fact(lesson: Lesson, name: str, number: int, key: str, evaluator: Evaluator) -> None:
    source, changes = split_fact(lesson.steps[number - 1].facts.get(name, name))
    if source not in FACTS:
        own = [] if key == "facts" else [name for step in lesson.steps for name in step.facts]
        advice = "" if key in ("facts", "answer") else " For a brace itself, write it twice."
        raise Mistake(not_known(source, [*own, *FACTS], "a fact") + advice, key)
    check_keys(changes, evaluator, key)
    try:
        evaluator.fact(lesson, name, number)
    except ParameterError as error:
        raise Mistake(f"{source} has no value at this step's settings. {error}", key) from None


def _try_words(lesson: Lesson, texts: Mapping[str, list[str]], number: int, evaluator: Evaluator) -> None:
    for key, of_key in texts.items():
        try:
            parts = [part for text in of_key for part in format_of(lesson).quoting_parts(text)]
        except ParameterError as error:
            raise Mistake(str(error), key) from None
        for quote in (quote for part in parts for quote in QUOTE.finditer(part)):
            if quote["form"] not in (None, *FORMS):
                raise Mistake(f"After the colon in {quote[0][:40]} comes one digit, or %.", key)
            naming = evaluator.naming(lesson, quote["name"], number)
            if len(naming) > 1:
                raise Mistake(f"Steps {naming[0]} and {naming[1]} both name {quote[0]}. Rename one.", key)
            if quote["name"] and not naming:
                _try_fact(lesson, quote["name"], number, key, evaluator)


def _try_answer(lesson: Lesson, number: int, evaluator: Evaluator) -> None:
    answer = lesson.steps[number - 1].answer
    if not isinstance(answer, str):
        return
    if not evaluator.naming(lesson, answer, number):
        _try_fact(lesson, answer, number, "answer", evaluator)
    try:
        evaluator.answer(lesson, number)
    except ParameterError as error:
        raise Mistake(str(error), "answer") from None


def _try_variants(lesson: Lesson, number: int, evaluator: Evaluator) -> None:
    """Each value is read. Their answers are computed only when a question bank is made."""
    step = lesson.steps[number - 1]
    offered = [key for key in evaluator.settings(evaluator.planned(lesson, number)) if key != "view"]
    for key, values in step.vary.items():
        if key not in offered:
            raise Mistake(not_known(key, offered, "a setting of this step's view"), "vary")
        if key in step.controls:
            raise Mistake(f"{key} is one of the step's controls, so the student sets it.", "vary")
        for value in values:
            try:
                evaluator.planned(with_settings(lesson, number, {key: value}), number)
            except ParameterError as error:
                raise Mistake(str(error), "vary") from None


def validate_lesson(lesson: Lesson, evaluator: Evaluator) -> list[Mistake]:
    """Draw every step and compute every fact. Raise the first Mistake, or return those that do less harm."""
    warnings = []
    for number, step in enumerate(lesson.steps, 1):
        with in_step(number):
            for warning in _try_figure(step, evaluator.planned(lesson, number).showing(step.plot)):
                warning.step = number
                warnings.append(warning)
            for name in step.facts:
                _try_fact(lesson, name, number, "facts", evaluator)
    # Only now, since a text may quote the fact of a later step.
    for number, step in enumerate(lesson.steps, 1):
        with in_step(number):
            _try_words(lesson, texts_in(vars(step)), number, evaluator)
            _try_answer(lesson, number, evaluator)
            _try_variants(lesson, number, evaluator)
    _try_words(lesson, texts_in(vars(lesson)), 1, evaluator)
    return warnings
