"""The view's keys in the URL, and the short links that stand for a step's settings."""

from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace

from navsw.model import ParameterError, Range
from navsw.web.page.query import split
from navsw.web.page.state import LANG, MODEL_KEYS, Setting, number
from navsw.web.page.view import Texts
from navsw.web.views.lessons.catalogue import Catalogue
from navsw.web.views.lessons.lesson import Step, not_known
from navsw.web.views.lessons.schema import MOST_OPTIONS, MOST_STEPS, lesson_name

NAME = "lessons"


def _step(steps: int) -> Setting[int]:
    return number(Range("step", 1, steps, whole=True), 1, in_title="step {}")


def _guess(options: int) -> Setting[int]:
    return number(Range("guess", 0, options, whole=True), 0)


LESSON = Setting("lesson", "", lesson_name, in_title="lesson “{}”")
STEP = _step(MOST_STEPS)
GUESS = replace(_guess(MOST_OPTIONS), personal=True)


def is_whole(keys: Collection[str], step: Step) -> bool:
    """Whether a link with these keys takes none of its settings from the step."""
    parameters = set(MODEL_KEYS[:4])
    return parameters <= set(keys) and not parameters <= {*step.controls, *step.vary}


def follow_lesson(catalogue: Catalogue, given: Texts, problems: list[ParameterError]) -> Texts:
    """Adds the step's settings to a query, and refuses a lesson, a step or a guess that there is not."""
    rest = {key: text for key, text in given.items() if key not in (STEP.name, GUESS.name)}
    name = LESSON.read(given.get(LESSON.name, ""))
    if not name:
        return rest
    if not (lesson := catalogue.lessons.get(name)):
        words = catalogue.mistakes.get(name) or not_known(name, list(catalogue.lessons), "a lesson")
        problems.append(ParameterError(words, LESSON.name))
        if name in catalogue.mistakes:  # the address keeps its place, so that a reload shows it mended
            return rest | {"view": NAME, STEP.name: given.get(STEP.name, "1")}
        return rest | {LESSON.name: ""}
    for setting in _step(len(lesson.steps)), _guess(len(lesson.options)):
        try:
            rest[setting.name] = str(setting.read(given.get(setting.name, str(setting.default))))
        except ParameterError as problem:
            problems.append(problem)
    step = lesson.steps[int(rest.get(STEP.name, 1)) - 1]
    planned = split(step.set)
    if rest.get("view", NAME) == NAME:
        rest["view"] = planned["view"]
    return rest if is_whole(given, step) else planned | rest


def check_language(catalogue: Catalogue, given: Texts, problems: list[ParameterError]) -> Texts:
    with suppress(ParameterError):  # the setting's own reader reports that
        code = LANG.read(given[LANG.name])
        if code and not catalogue.language(code):
            problems.append(
                ParameterError(not_known(code, catalogue.language_codes, "a language here"), LANG.name)
            )
            return given | {LANG.name: ""}
    return given
