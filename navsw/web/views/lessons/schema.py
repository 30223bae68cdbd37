"""From a file's tables to a Lesson: which keys there are, and what each may hold."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any

from navsw.model import ParameterError, excerpt
from navsw.web.page.state import LANG
from navsw.web.views.lessons.lesson import Lesson, Mistake, Step, Tolerance, not_known
from navsw.web.views.lessons.syntax import check_characters, decoded, tables

FORMAT = 2
MOST_STEPS = 40
MOST_OPTIONS = 8
_MOST_ITEMS = 30
_MOST_VALUES = 200  # that one setting may take in `vary`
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


def _is_number(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) < 1e300


def _answer(value: Any, key: str) -> float | str:
    if _is_number(value):
        return float(value)
    if not isinstance(value, str):
        raise Mistake('It must be a number, or a fact such as "best_alpha".', key)
    return _text(value, key).strip("{ }")


def _tolerance(value: Any, key: str) -> Tolerance:
    if _is_number(value) and value >= 0:
        return Tolerance(value)
    if isinstance(value, str) and (found := re.fullmatch(r" *([0-9]{1,3}(?:[.,][0-9]+)?) *% *", value)):
        return Tolerance(float(found[1].replace(",", ".")) / 100, is_relative=True)
    raise Mistake('It must be a number such as 0.05, or a percentage in quotes such as "5%".', key)


def _values_in_range(ends: dict[str, Any], key: str) -> list[str]:
    if ends.keys() != {"from", "to", "step"} or not all(map(_is_number, ends.values())) or ends["step"] <= 0:
        raise Mistake("A range has three numbers, as in { from = 1, to = 2, step = 0.1 }.", key)
    steps = (ends["to"] - ends["from"]) / ends["step"]
    if not 0 <= steps < _MOST_VALUES:
        raise Mistake(f"A range must rise, through at most {_MOST_VALUES} values.", key)
    return [f"{ends['from'] + n * ends['step']:.12g}" for n in range(int(steps + 1e-9) + 1)]


def _vary(value: Any, key: str) -> dict[str, list[str]]:
    if not isinstance(value, dict):
        raise Mistake("It must give settings and their values, as in { L = [100, 200] }.", key)
    found = {}
    for name, values in value.items():
        if isinstance(values, dict):
            found[name] = _values_in_range(values, key)
        elif isinstance(values, list) and 0 < len(values) <= _MOST_VALUES:
            found[name] = [_text(each, key) for each in values]
        else:
            raise Mistake(f"{excerpt(name)} needs a list of 1 to {_MOST_VALUES} values, or a range.", key)
    return found


def _language(value: Any, key: str) -> str:
    try:
        return LANG.read(_text(value, key))
    except ParameterError:
        raise Mistake('It must be the code of a language, such as "es".', key) from None


_long_text = partial(_text, longest=_LONGEST_TEXT)
_STEP_KEYS: dict[str, Reader] = {
    **dict.fromkeys(("title", "plot", "figure"), _text),
    **dict.fromkeys(("text", "set", "caption", "reveal"), _long_text),
    **dict.fromkeys(("layers", "highlight", "hide", "controls"), _texts),
    **dict.fromkeys(("labels", "facts"), _pairs),
    **dict.fromkeys(("plays", "game"), _flag),
}
_STEP_KEYS_OF_FORMAT_2: dict[str, Reader] = {
    **dict.fromkeys(("picture", "question"), _text),
    "alt": _long_text,
    "options": _texts,
    "answer": _answer,
    "tolerance": _tolerance,
    "vary": _vary,
}
_LESSON_KEYS: dict[str, Reader] = {
    "language": _language,
    **dict.fromkeys(("title", "summary", "question"), _text),
    **dict.fromkeys(("format", "minutes", "answer", "answered"), _whole),
    **dict.fromkeys(("options", "claims"), _texts),
}


def _check_options(options: Sequence[str], answer: float | str | None) -> None:
    count = len(options)
    if not (2 <= count <= MOST_OPTIONS and all(options)):
        raise Mistake(f'A question needs 2 to {MOST_OPTIONS} options, as in ["Yes", "No"].', "options")
    if answer is not None and answer not in range(1, count + 1):
        raise Mistake(f"It must be the number of the right option, from 1 to {count}.", "answer")


def _check_question(step: Step) -> None:
    if not step.question:
        if step.options or step.answer is not None or step.tolerance:
            raise Mistake("It is missing. The options and the answer need a question.", "question")
    elif step.options:
        _check_options(step.options, step.answer)
        if step.tolerance:
            raise Mistake("It is for a question with a number for its answer, and no options.", "tolerance")
    elif step.answer is None:
        raise Mistake(
            "It is missing. A question needs options, or a number or a fact for its answer.", "answer"
        )
    elif not step.tolerance:
        raise Mistake('It is missing. Say how far an answer may be off, as in 0.05 or "5%".', "tolerance")


def _step(table: dict[str, Any], version: int) -> Step:
    readers = _STEP_KEYS | _STEP_KEYS_OF_FORMAT_2 if version >= 2 else _STEP_KEYS
    for name in [name for name in table if name not in readers]:
        if name in _LESSON_KEYS and name in _STEP_KEYS_OF_FORMAT_2:
            raise Mistake("Put it above the first [[step]], or begin the file with format = 2.", name)
        if name in _LESSON_KEYS:
            raise Mistake("It is about the whole lesson. Put it above the first [[step]].", name)
        if name in _STEP_KEYS_OF_FORMAT_2:
            raise Mistake("It needs the line format = 2 at the top of the file.", name)
    step = Step(**_read(table, readers, "a key of a step"))
    _check_question(step)
    if step.picture and not step.alt:
        raise Mistake("It is missing. Describe the picture for those who cannot see it.", "alt")
    if step.picture and (step.plot or step.figure or step.game):
        raise Mistake("A step has one figure. Give the picture a step of its own.", "picture")
    return step


def _steps(value: Any, key: str, version: int) -> list[Step]:
    if not (isinstance(value, list) and all(isinstance(table, dict) for table in value)):
        raise Mistake("Each step must begin with a line [[step]], in double brackets.", key)
    if len(value) > MOST_STEPS:
        raise Mistake(f"There are {len(value)} steps, and a lesson may have {MOST_STEPS}.", key)
    found = []
    for number, table in enumerate(value, 1):
        with in_step(number):
            found.append(_step(table, version))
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
    _check_options(lesson.options, lesson.answer or None)
    if lesson.steps[0].question:
        raise Mistake(
            "The first step asks the lesson's question. Move this one to another step.", "question", 1
        )
    if not min(2, len(lesson.steps)) <= lesson.answered <= len(lesson.steps):
        raise Mistake(f"It must be a step after the first, up to {len(lesson.steps)}.", "answered")


def lesson_name(stem: str) -> str:
    """As it stands in a link."""
    return re.sub(r"[\s.]+", "-", stem.strip().lower())


def read_lesson(name: str, data: bytes) -> Lesson:
    source = decoded(data)
    given = tables(source)
    version = _whole(given.get("format", 1), "format")
    if version > FORMAT:
        raise Mistake(f"This navsw reads format {FORMAT}. The file needs a newer one.", "format")
    for key in given:
        if key in _STEP_KEYS | _STEP_KEYS_OF_FORMAT_2 and key not in _LESSON_KEYS:
            raise Mistake("It belongs to a step. Put a line [[step]] above it.", key)
    found = _read(given, _LESSON_KEYS | {"step": partial(_steps, version=version)}, "a key of a lesson")
    if not found.get("title"):
        raise Mistake('It is missing. Begin the file with title = "…".', "title")
    if not (steps := found.pop("step", None)):
        raise Mistake("It is missing. A lesson needs at least one [[step]].", "step")
    found.pop("claims", None)  # they are the writer's own notes
    found.setdefault("answered", len(steps))
    lesson = Lesson(name, steps=steps, source=source, **found)
    _check_prediction(lesson)
    return lesson
