"""The view's keys in the URL, and the short links that stand for a step's settings."""

from dataclasses import replace

from navsw.model import ParameterError, Range, choose
from navsw.web.page.query import split
from navsw.web.page.state import MODEL_KEYS, Setting, number
from navsw.web.page.view import Texts
from navsw.web.views.lessons.curriculum import LESSONS

NAME = "lessons"


def _read_lesson(text: str) -> str:
    return text.strip() and choose("lesson", text.strip().lower(), tuple(LESSONS))


def _step(steps: int) -> Setting[int]:
    return number(Range("step", 1, steps, whole=True), 1)


def _guess(options: int) -> Setting[int]:
    return number(Range("guess", 0, options, whole=True), 0)


LESSON = Setting("lesson", "", _read_lesson)
STEP = _step(max(len(lesson.steps) for lesson in LESSONS.values()))
GUESS = replace(_guess(max(len(lesson.options) for lesson in LESSONS.values())), personal=True)


def follow_lesson(given: Texts, problems: list[ParameterError]) -> Texts:
    """Adds the step's settings to a query, and refuses a step or a guess that this lesson does not have."""
    rest = {key: text for key, text in given.items() if key not in (STEP.name, GUESS.name)}
    try:
        lesson = LESSONS[LESSON.read(given.get(LESSON.name, ""))]
    except (KeyError, ParameterError):  # a bad name is reported with the other settings
        return rest
    for setting in _step(len(lesson.steps)), _guess(len(lesson.options)):
        try:
            rest[setting.name] = str(setting.read(given.get(setting.name, str(setting.default))))
        except ParameterError as problem:
            problems.append(problem)
    planned = split(lesson.steps[int(rest.get(STEP.name, 1)) - 1].set)
    # A whole link already holds the controls as they were left, which the step must not overwrite.
    whole = given.keys() >= set(MODEL_KEYS[:4])
    if rest.get("view", NAME) == NAME:
        rest["view"] = planned["view"]
    return rest if whole else planned | rest
