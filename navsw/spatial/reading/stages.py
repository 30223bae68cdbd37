"""One reading from end to end: parse the files, propose a plan, and build the network."""

import warnings
from collections.abc import Mapping, Sequence
from typing import Any

from navsw.solvers.work import Progress, stage
from navsw.spatial.draft import Draft
from navsw.spatial.reading.building import build
from navsw.spatial.reading.context import IGNORE, Reading
from navsw.spatial.reading.errors import ReadError, ReadWarning
from navsw.spatial.reading.formats import parse
from navsw.spatial.reading.formats.files import File, Source, open_files
from navsw.spatial.reading.formats.foreign import refuse_foreign
from navsw.spatial.reading.formats.networkx import read_networkx
from navsw.spatial.reading.keywords import Keywords
from navsw.spatial.reading.limits import Limits
from navsw.spatial.reading.meaning import propose
from navsw.spatial.reading.parts import Part
from navsw.spatial.reading.plan import ReadingPlan
from navsw.spatial.reading.tables import Tables

_PARSED, _PROPOSED = 0.7, 0.9  # the share of the work that is done by then
_UNPARSED = {"auto": "Whatever it turns out to hold"} | IGNORE


def _parse_all(files: Sequence[File], reading: Reading, progress: Progress) -> list[Part]:
    total, done = sum(len(file.data) for file in files) or 1, 0
    parts: list[Part] = []
    try:
        for file in files:
            refuse_foreign(file)
        for file in files:
            reading.progress = stage(progress, done / total, (done + len(file.data)) / total)
            done += len(file.data)
            parts += parse(file, reading)
    except ReadError:
        if reading.given("role", file.key) is None:
            reading.pick_role(file.name, file.key, _UNPARSED, "auto")  # so that the file can be ignored
        raise
    return parts


def read_tables(sources: Sequence[Source], keywords: Keywords, limits: Limits, progress: Progress) -> Tables:
    """Parse the files. One that is to be ignored is not parsed, so it may be anything."""
    reading = Reading(keywords, limits)
    try:
        opened, files = open_files(sources, reading.budget), []
        ignored = {
            f"role_{file.key}": "ignore" for file in opened if keywords.role_by_name(file.name) == "ignore"
        }
        reading.keywords = keywords.with_defaults(ignored)
        for file in opened:
            if reading.given("role", file.key) == "ignore":
                reading.pick_role(file.name, file.key, _UNPARSED, None)
            else:
                files.append(file)
        parts = _parse_all(files, reading, stage(progress, 0, _PARSED))
        keywords.check_names([part.name for part in parts] + [file.name for file in opened])
    except ReadError as error:
        error.choices = reading.choices()
        raise
    return Tables(parts, reading, stage(progress, _PARSED, _PROPOSED))


def _built(tables: Tables, plan: ReadingPlan) -> Draft:
    """Build the network, and warn the caller of the library of each doubt in the plan."""
    try:
        tables.keep_only([plan.nodes, *plan.links])
        draft = build(tables, plan)
    except ReadError as error:
        error.choices, error.previews = plan.choices, plan.previews
        raise
    for choice in draft.report.doubts:
        options = ", ".join(repr(option.value) for option in choice.options[:8])
        advice = f"To confirm or change this, pass {choice.keyword}=, such as {options}."
        warnings.warn(f"{choice.doubt} {advice}", ReadWarning, stacklevel=4)
    return draft


def read_files(
    sources: list[Source], overrides: Mapping[str, object], limits: Limits, progress: Progress
) -> tuple[Draft, ReadingPlan]:
    """Empties `sources` once they are parsed, so that their memory can be used again."""
    keywords = Keywords.of(overrides)
    progress(0)
    tables = read_tables(sources, keywords, limits, progress)
    sources.clear()
    plan = propose(tables, keywords)
    progress(_PROPOSED)
    draft = _built(tables, plan)
    progress(1)
    return draft, plan


def read_graph(
    graph: Any,
    position: str | Sequence[str] | None,
    label: str | None,
    directed: bool | None,
    distance: str | None,
) -> Draft:
    part, reading = read_networkx(graph, position, label, directed, distance)
    tables = Tables([part], reading)
    return _built(tables, propose(tables, reading.keywords))
