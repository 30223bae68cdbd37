"""From a file's tables to a Lesson: which keys there are, and what each may hold."""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from types import ModuleType
from typing import Any

from navsw.model import excerpt
from navsw.web.views.lessons.lesson import Lesson, Mistake, Step, not_known
from navsw.web.views.lessons.syntax import check_characters, tables

FORMAT = 1
MOST_STEPS = 40
MOST_OPTIONS = 8
_MOST_ITEMS = 30
_LONGEST_LINE = 200
_LONGEST_TEXT = 2000

Reader = Callable[[Any, str], Any]


@contextmanager
def in_step(number: int) -> Iterator[None]:
    try:
        yield
    except Mistake as mistake:
        mistake.step = number
        raise


def _text(value: Any, key: str, longest: int = _LONGEST_LINE) -> str:
    if type(value) in (int, float):
        value = excerpt(value)
    if not isinstance(value, str):
        raise Mistake(f'It must be one text in quotes, as in {key} = "…".', key)
    if len(value) > longest:
        raise Mistake(f"It has {len(value)} characters, and may have {longest}.", key)
    check_characters(value, key)
    return value.strip()


def _texts(value: Any, key: str) -> tuple[str, ...]:
    items = [value] if isinstance(value, str) else value
    if not isinstance(items, list) or len(items) > _MOST_ITEMS or any(isinstance(i, list) for i in items):
        raise Mistake(f'It must be a list of at most {_MOST_ITEMS} texts, as in ["one", "two"].', key)
    return tuple(_text(item, key) for item in items)


def _pairs(value: Any, key: str) -> dict[str, str]:
    if not isinstance(value, dict) or len(value) > _MOST_ITEMS:
        raise Mistake(f'It must be a table of at most {_MOST_ITEMS} pairs, as in {{ name = "…" }}.', key)
    return {_text(name, key): _text(text, key) for name, text in value.items()}


def _whole(value: Any, key: str) -> int:
    if type(value) is not int or not 0 < value < 1000:
        raise Mistake(f"It must be a whole number from 1 to 999, without quotes, not {excerpt(value)}.", key)
    return value


def _flag(value: Any, key: str) -> bool:
    if not isinstance(value, bool):
        raise Mistake("It must be true or false, without quotes.", key)
    return value


_long_text = partial(_text, longest=_LONGEST_TEXT)
_STEP_KEYS: dict[str, Reader] = {
    **dict.fromkeys(("title", "plot", "figure"), _text),
    **dict.fromkeys(("text", "set", "caption", "reveal"), _long_text),
    **dict.fromkeys(("layers", "highlight", "hide", "controls"), _texts),
    **dict.fromkeys(("labels", "facts"), _pairs),
    **dict.fromkeys(("plays", "game"), _flag),
}
_LESSON_KEYS: dict[str, Reader] = {
    **dict.fromkeys(("title", "summary", "question"), _text),
    **dict.fromkeys(("format", "minutes", "answer", "answered"), _whole),
    **dict.fromkeys(("options", "claims"), _texts),
}


def _steps(value: Any, key: str) -> list[Step]:
    if not (isinstance(value, list) and all(isinstance(table, dict) for table in value)):
        raise Mistake("Each step must begin with a line [[step]], in double brackets.", key)
    if len(value) > MOST_STEPS:
        raise Mistake(f"There are {len(value)} steps, and a lesson may have {MOST_STEPS}.", key)
    found = []
    for number, table in enumerate(value, 1):
        with in_step(number):
            if misplaced := [name for name in table if name in _LESSON_KEYS.keys() - _STEP_KEYS.keys()]:
                raise Mistake("It is about the whole lesson. Put it above the first [[step]].", misplaced[0])
            found.append(Step(**_read(table, _STEP_KEYS, "a key of a step")))
    return found


def _read(table: Mapping[str, Any], readers: Mapping[str, Reader], kind: str) -> dict[str, Any]:
    for key in table:
        if key not in readers:
            raise Mistake(not_known(key, list(readers), kind), key)
    return {key: readers[key](value, key) for key, value in table.items()}


def _check_prediction(lesson: Lesson) -> None:
    if not lesson.question:
        if lesson.options or lesson.answer:
            raise Mistake("It is missing. The options and the answer need a question.", "question")
        return
    count = len(lesson.options)
    if not (2 <= count <= MOST_OPTIONS and all(lesson.options)):
        raise Mistake(f'A question needs 2 to {MOST_OPTIONS} options, as in ["Yes", "No"].', "options")
    if lesson.answer > count:
        raise Mistake(f"It must be the number of the right option, from 1 to {count}.", "answer")
    if not min(2, len(lesson.steps)) <= lesson.answered <= len(lesson.steps):
        raise Mistake(f"It must be a step after the first, up to {len(lesson.steps)}.", "answered")


def lesson_name(stem: str) -> str:
    """As it stands in a link."""
    return re.sub(r"[\s.]+", "-", stem.strip().lower())


def read_lesson(name: str, data: bytes, code: ModuleType | None = None) -> Lesson:
    given = tables(data)
    if type(given.get("format")) is int and given["format"] > FORMAT:
        raise Mistake(f"This navsw reads format {FORMAT}. The file needs a newer one.", "format")
    if misplaced := [key for key in given if key in _STEP_KEYS.keys() - _LESSON_KEYS.keys()]:
        raise Mistake("It belongs to a step. Put a line [[step]] above it.", misplaced[0])
    found = _read(given, _LESSON_KEYS | {"step": _steps}, "a key of a lesson")
    if not found.get("title"):
        raise Mistake('It is missing. Begin the file with title = "…".', "title")
    if not (steps := found.pop("step", None)):
        raise Mistake("It is missing. A lesson needs at least one [[step]].", "step")
    for unused in ("format", "claims"):  # claims are the writer's own notes
        found.pop(unused, None)
    found.setdefault("answered", len(steps))
    lesson = Lesson(name, steps=steps, code=code, **found)
    _check_prediction(lesson)
    return lesson
