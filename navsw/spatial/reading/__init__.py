"""Reads a spatial network from the files that people have. See docs/network-files.md.

There are three stages, which `stages` runs in turn. `formats` turns bytes into `Tables`. `meaning.propose`
decides what those hold, and gives a `ReadingPlan` that is made of `steps`. `building.build` follows the
plan, and guesses nothing.
"""

from collections.abc import Mapping

from navsw.solvers.progress_bar import ProgressOption, callback
from navsw.solvers.work import Progress
from navsw.spatial.network import SpatialNetwork
from navsw.spatial.reading.errors import LimitError, ReadError, ReadWarning
from navsw.spatial.reading.formats.files import Source
from navsw.spatial.reading.keywords import is_keyword
from navsw.spatial.reading.limits import Limits
from navsw.spatial.reading.previews import Preview
from navsw.spatial.reading.stages import read_files
from navsw.spatial.reading.storage import choices_from_json, from_bytes, to_bytes

__all__ = [
    "LimitError",
    "Limits",
    "Preview",
    "ReadError",
    "ReadWarning",
    "choices_from_json",
    "from_bytes",
    "is_keyword",
    "read_network",
    "read_with_previews",
    "to_bytes",
]


def read_network(
    *files: Source, limits: Limits | None = None, progress: ProgressOption = None, **overrides: object
) -> SpatialNetwork:
    r"""The spatial network in some files. docs/network-files.md lists the formats.

    Parameters
    ----------
    *files : path, or (name, bytes)
        In any order.
    limits : Limits, optional
        How much may be read.
    progress : bool or callable, optional
        True shows a bar. A function is called with the fraction done, and stops the call if it raises.
    **overrides : str or number
        Answers in place of guesses, such as `direction=` and `distance=`. `density=` keeps the strongest
        share of all pairs as links, and `threshold=` those from a weight up.

    Returns
    -------
    SpatialNetwork
        Its `report` says what was read, dropped and merged, and lists every guess with the keyword that
        overrides it.

    Raises
    ------
    ReadError
        It names the cause, and carries the same list of guesses. Past a limit it is a `LimitError`.

    Warns
    -----
    ReadWarning
        For a guess that the files cannot settle.

    Examples
    --------
    >>> import navsw
    >>> nodes = "nodes.csv", b"id,x,y\na,0,0\nb,1,0\nc,1,2"
    >>> links = "links.csv", b"source,target\na,b\nb,c"
    >>> navsw.read_network(nodes, links, direction="two-way")
    SpatialNetwork(3 nodes, 2 two-way links, 2-D Euclidean distance)
    """
    progress = callback(progress, "read_network")
    draft, _ = read_files(list(files), overrides, limits or Limits(), progress)
    return SpatialNetwork.from_draft(draft)


def read_with_previews(
    files: list[Source], keywords: Mapping[str, object], limits: Limits, progress: Progress
) -> tuple[SpatialNetwork | ReadError, list[Preview]]:
    """For a form: the network or else the refusal, with the first rows of every table that was found.

    To spare memory it empties `files`, and the network's labels may stay packed.
    """
    try:
        draft, plan = read_files(files, keywords, limits, progress)
    except ReadError as error:
        return error, list(error.previews)
    return SpatialNetwork.from_draft(draft, leave_packed=True), list(plan.previews)
