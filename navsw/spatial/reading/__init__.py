"""Reads a spatial network from the files that people have. See docs/network-files.md.

Bytes become parts (files, formats and a parser for each format), each part gets a role (roles), and the
nodes and links are joined (assembly). Every guess on the way goes through `Reading.pick`.
"""

from navsw.solvers.work import Progress, silent, stage
from navsw.spatial.network import SpatialNetwork
from navsw.spatial.reading.assembly import assemble
from navsw.spatial.reading.context import Reading, is_keyword
from navsw.spatial.reading.errors import LimitError, ReadError
from navsw.spatial.reading.files import File, Source, open_files
from navsw.spatial.reading.formats import parse
from navsw.spatial.reading.limits import Limits
from navsw.spatial.reading.roles import IGNORE, ask_role, check_named, named_role
from navsw.spatial.reading.storage import choices_from_json, from_bytes, to_bytes
from navsw.spatial.reading.table import Part

__all__ = [
    "LimitError",
    "Limits",
    "ReadError",
    "choices_from_json",
    "from_bytes",
    "is_keyword",
    "read_network",
    "to_bytes",
]

PARSING = 0.7  # its share of the work
UNPARSED = {"auto": "Whatever it turns out to hold"} | IGNORE


def read_network(
    *files: Source, limits: Limits | None = None, progress: Progress | None = None, **overrides: object
) -> SpatialNetwork:
    """The network in these files, each a path or a (name, bytes) pair, in any order.

    `network.report` says what was read, dropped and merged, and its `choices` list every guess with the
    keyword that overrides it. Raises `ReadError`, which carries the same list, or `LimitError`.
    """
    progress = progress or silent
    reading = Reading(overrides, limits or Limits())
    try:
        progress(0)
        opened = open_files(files, reading.budget)
        total, done = sum(len(file.data) for file in opened) or 1, 0
        parts: list[Part] = []
        for file in opened:
            reading.progress = stage(
                progress, PARSING * done / total, PARSING * (done + len(file.data)) / total
            )
            parts += _parts(file, reading)
            done += len(file.data)
        check_named([part.name for part in parts] + [file.name for file in opened], reading)
        reading.progress = stage(progress, PARSING, 0.9)
        network = assemble(parts, reading)
    except ReadError as error:
        error.choices = reading.listed_choices()
        raise
    progress(1)
    return network


def _parts(file: File, reading: Reading) -> list[Part]:
    """A file's parts. One that is to be ignored is not parsed, so it may be anything."""
    if (named_role(file.name, reading) or ("",))[0] == "ignore":
        reading.answer(f"role_{file.key}", "ignore")
    if reading.given("role", file.key) == "ignore":
        ask_role(file.name, file.key, UNPARSED, None, reading)
        return []
    try:
        return list(parse(file, reading))
    except ReadError:
        if reading.given("role", file.key) is None:
            ask_role(file.name, file.key, UNPARSED, "auto", reading)
        raise
