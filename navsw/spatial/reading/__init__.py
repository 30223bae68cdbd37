"""Reads a spatial network from the files that people have. See docs/network-files.md.

There are three stages, which `stages` runs in turn. `formats` turns bytes into the tables and graphs of
`parts`, `meaning` decides what those hold, and `building` makes the network. Every guess goes through
`Reading.pick`.
"""

from navsw.solvers.work import Progress, silent
from navsw.spatial.network import SpatialNetwork
from navsw.spatial.reading.context import is_keyword
from navsw.spatial.reading.errors import LimitError, ReadError, ReadWarning
from navsw.spatial.reading.formats.files import Source
from navsw.spatial.reading.limits import Limits
from navsw.spatial.reading.stages import read_files
from navsw.spatial.reading.storage import choices_from_json, from_bytes, to_bytes

__all__ = [
    "LimitError",
    "Limits",
    "ReadError",
    "ReadWarning",
    "choices_from_json",
    "from_bytes",
    "is_keyword",
    "read_network",
    "to_bytes",
]


def read_network(
    *files: Source, limits: Limits | None = None, progress: Progress | None = None, **overrides: object
) -> SpatialNetwork:
    """The network in these files, each a path or a (name, bytes) pair, in any order.

    `network.report` says what was read, dropped and merged, and its `choices` list every guess with the
    keyword that overrides it. A guess that the files cannot settle gives a `ReadWarning`. Raises `ReadError`,
    which carries the same list, or `LimitError`.

    `density=` keeps the strongest share of all pairs as links, and `threshold=` those from a weight up.
    """
    return SpatialNetwork.from_draft(read_files(files, overrides, limits or Limits(), progress or silent))
