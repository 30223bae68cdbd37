"""How strong each link is, and how many of the strongest to keep."""

import math
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from navsw.model import excerpt
from navsw.solvers.work import Floats
from navsw.spatial.reading import cells, names
from navsw.spatial.reading.context import Reading
from navsw.spatial.reading.errors import ReadError
from navsw.spatial.reading.meaning.columns import pick_column
from navsw.spatial.reading.parts import SMALL_SQUARE, Table
from navsw.spatial.report import counted

DENSITIES = {"1": "All links"} | {
    f"{share:g}": f"The strongest {share:.0%} of the pairs"
    for share in (0.5, 0.3, 0.2, 0.15, 0.1, 0.05, 0.02)
}
CROWDED = 0.5
"""If more than this share of the pairs have a weight, the weak ones are probably not meant as links."""

# A 0 in the first kind of column is no link. In the second it may be one: a road with no traffic is a road.
STRENGTHS = ("weight", "weights", "w", "strength", "connected", "linked", "adjacent", "exists")
AMOUNTS = (
    *("count", "value", "flow", "volume", "frequency", "passengers", "trips", "synapses", "correlation"),
    *("capacity", "status", "active", "enabled", "inservice", "open"),
)
FLAGS = {"true": 1.0, "yes": 1.0, "false": 0.0, "no": 0.0}

_MAINS_HERTZ = {0, 16.6, 16.67, 16.667, 16.7, 25, 50, 60}
_DENSITY = "What share of the pairs is linked?"


@dataclass(frozen=True)
class Cut:
    """Keeps the strongest `density` of all pairs, or the links from a `threshold` up."""

    density: float = 1.0
    threshold: float | None = None

    @property
    def is_given(self) -> bool:
        return self.density < 1 or self.threshold is not None

    def floor(self, weights: Floats, pairs: int) -> float:
        """No link below this weight is kept, of these among so many pairs."""
        most = math.ceil(self.density * pairs) + 1
        if self.threshold is not None or most >= len(weights):
            return -math.inf if self.threshold is None else self.threshold
        return float(np.partition(weights, -most)[-most])


def _number(text: str) -> float:
    value = cells.number(text.strip().removesuffix("%"))
    return math.nan if value is None else value / 100 if text.strip().endswith("%") else value


def pick_cut(reading: Reading) -> Cut:
    density, threshold = reading.given("density"), reading.given("threshold")
    if density is not None:
        reading.pick("density", _DENSITY, DENSITIES, None, resolve=lambda text: repr(_number(text)))
        if not 0 < _number(density) <= 1:
            reading.reopen("density")
            raise ReadError(
                f"density = {excerpt(density)} must be a share above 0 and up to 1, such as 0.15.", "density"
            )
    if threshold is None:
        return Cut(1.0 if density is None else _number(density))
    if not math.isfinite(_number(threshold)):
        raise ReadError(
            f"threshold = {excerpt(threshold)} must be a number: the weakest weight to keep.", "threshold"
        )
    reading.pick(
        "threshold", "What is the weakest weight to keep?", {}, None, resolve=lambda text: repr(_number(text))
    )
    if density is not None:
        raise ReadError("Give density or threshold, not both.", "threshold")
    return Cut(threshold=_number(threshold))


def offer_density(
    name: str,
    weights: Floats,
    nodes: int,
    share: float,
    cut: Cut,
    reading: Reading,
    must_answer: bool = False,
) -> None:
    """For links with these weights, that join this `share` of the pairs."""
    known = weights[np.isfinite(weights)]
    if not len(known) or known.min() == known.max():
        if cut.density < 1 or (cut.is_given and not len(known)):
            keyword = "density" if cut.threshold is None else "threshold"
            cause = f"the links have no weights that differ, so {keyword} cannot choose among them."
            raise ReadError.at(name, f"{cause} Choose the column of weights, or keep all links.")
        if share > 0.9 and nodes > SMALL_SQUARE:
            reading.note(f"{name} links nearly every pair.")
    elif reading.given("density") is None and cut.threshold is None:
        reading.pick("density", _DENSITY, DENSITIES, None if must_answer else "1")
        if share > CROWDED and nodes > 2 * SMALL_SQUARE:
            reading.doubt(
                "density",
                f"{name} gives a weight to {min(share, 1):.0%} of the pairs, and each was taken as a "
                "link, so most routes take one step. It is usual to keep only the strongest.",
            )


def _values(links: Table, index: int, reading: Reading) -> Floats:
    """NaN where a cell is no number: a weight that nobody asked for must not stop the reading."""
    texts = links.column(index)
    if (plain := cells.plain_numbers(texts)) is not None:
        return plain
    shown = {cells.mark_shown(text) for text in links.sampled(index)}
    said = reading.given("decimal", links.key)
    is_comma = (
        said in ("comma", ",")
        if said
        else "," in shown or (links.separator == "semicolon" and "." not in shown)
    )
    known = {
        text: FLAGS.get(text.lower(), cells.number(text, "," if is_comma else ".")) for text in set(texts)
    }
    return np.array([known[text] for text in texts], float)


def _is_mains(links: Table, index: int) -> bool:
    """A power line's frequency, which is 0 for direct current, says nothing of its strength."""
    values = {cells.number(cell) for cell in links.sampled(index) if cells.is_number(cell)}
    return "frequency" in names.words(links.header[index]) and values <= _MAINS_HERTZ


def read_weights(links: Table, taken: Collection[int], cut: Cut, reading: Reading) -> tuple[int, Floats]:
    """The column of weights among those not `taken`, or −1; and its values, of which 0 is no link."""
    flags = [i for i in links.filled if {cell.lower() for cell in links.sampled(i)} <= FLAGS.keys()]
    free = [index for index in (*links.numeric, *flags) if index not in taken]
    header, nothing = links.header[: links.width], np.full(len(links.rows), np.nan)
    if not free and reading.given("weight", links.key) is None:
        return -1, nothing
    strengths, amounts = (
        [i for i in names.ranked(header, kind) if i in free] for kind in (STRENGTHS, AMOUNTS)
    )
    amounts = [index for index in amounts if not _is_mains(links, index)]
    if names.is_generic(header):
        amounts = [2] if free == links.filled[2:] == [2] else []  # as in source, target, weight
    guess = [*strengths, *amounts, *(free if cut.is_given and len(free) == 1 else ()), -1][0]
    for index in amounts if not (strengths or cut.is_given) else ():
        if 0 < (zeros := int(np.sum(_values(links, index, reading) == 0))) < len(links.rows):
            guess, rows = -1, counted(zeros, "row")
            doubt = f"In {links.name}, {links.title(index)} is 0 in {rows}, which were kept as links."
            reading.doubt(f"weight_{links.key}", f"{doubt} As the weight, it would drop them.")
            break
    question = f"Which column of {links.name} is the weight, where 0 is no link?"
    column = pick_column(links, reading, "weight", question, guess, links.key, without="None")
    if column is None or column < 0:
        return -1, nothing
    values = _values(links, column, reading)
    if np.isnan(values).all():
        raise links.error(f"{links.title(column)} holds no numbers, so it cannot be the weight.", 0)
    if unknown := int(np.isnan(values).sum()):
        reading.note(f"{links.name} has {counted(unknown, 'link')} with no number in {links.title(column)}.")
    return (column, values) if values.any() else (-1, nothing)
