"""One reading from end to end: the formats, their meaning, and the building."""

import warnings
from collections.abc import Sequence
from typing import Any

from navsw.solvers.work import Progress, stage
from navsw.spatial.draft import Draft
from navsw.spatial.reading.building import build
from navsw.spatial.reading.context import Reading
from navsw.spatial.reading.errors import ReadError, ReadWarning
from navsw.spatial.reading.formats import parse
from navsw.spatial.reading.formats.files import File, Source, open_files
from navsw.spatial.reading.formats.foreign import refuse_foreign
from navsw.spatial.reading.formats.networkx import read_networkx
from navsw.spatial.reading.meaning import interpret
from navsw.spatial.reading.meaning.conditions import is_condition
from navsw.spatial.reading.meaning.roles import IGNORE, ask_role, check_named, named_roles
from navsw.spatial.reading.parts import Part
from navsw.spatial.report import Option

_PARSING = 0.7  # its share of the work
_UNPARSED = {"auto": "Whatever it turns out to hold"} | IGNORE


def _is_ignored(file: File, reading: Reading) -> bool:
    if any(role == "ignore" for role, _ in named_roles(file.name, reading)):
        reading.answer(f"role_{file.key}", "ignore")
    if reading.given("role", file.key) != "ignore":
        return False
    ask_role(file.name, file.key, _UNPARSED, None, reading)
    return True


def _parts(sources: Sequence[Source], reading: Reading, progress: Progress) -> list[Part]:
    """A file that is to be ignored is not parsed, so it may be anything."""
    opened = open_files(sources, reading.budget)
    files = [file for file in opened if not _is_ignored(file, reading)]
    total, done = sum(len(file.data) for file in files) or 1, 0
    parts: list[Part] = []
    try:
        for file in files:
            refuse_foreign(file)
        for file in files:
            reading.progress = stage(progress, done / total, (done := done + len(file.data)) / total)
            parts += parse(file, reading)
    except ReadError:
        if reading.given("role", file.key) is None:
            ask_role(file.name, file.key, _UNPARSED, "auto", reading)
        raise
    check_named([part.name for part in parts] + [file.name for file in opened], reading)
    return parts


def _spelled(option: Option) -> str:
    return f"{option.value!r} ({option.label})" if is_condition(option.value) else repr(option.value)


def _warned_of(draft: Draft) -> Draft:
    for choice in draft.report.doubts:
        options = ", ".join(map(_spelled, choice.options[:8]))
        advice = f"To confirm or change this, pass {choice.keyword}=, such as {options}."
        warnings.warn(f"{choice.doubt} {advice}", ReadWarning, stacklevel=4)
    return draft


def read_files(sources: list[Source], reading: Reading, progress: Progress) -> Draft:
    """Empties `sources` once they are parsed, so that their memory can be used again."""
    try:
        progress(0)
        parts = _parts(sources, reading, stage(progress, 0, _PARSING))
        sources.clear()
        reading.progress = stage(progress, _PARSING, 0.9)
        meaning = interpret(parts, reading)
        del parts  # likewise
        draft = build(meaning, reading)
    except ReadError as error:
        error.choices = reading.listed_choices()
        raise
    progress(1)
    return _warned_of(draft)


def read_graph(
    graph: Any,
    position: str | Sequence[str] | None,
    label: str | None,
    directed: bool | None,
    distance: str | None,
) -> Draft:
    part, reading = read_networkx(graph, position, label, directed, distance)
    return _warned_of(build(interpret([part], reading), reading))
