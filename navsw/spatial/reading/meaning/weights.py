"""Which column gives the strength of a link, and how many of the strongest to keep."""

import math
from collections.abc import Collection

import numpy as np

from navsw.model import excerpt
from navsw.solvers.work import Floats
from navsw.spatial.reading import cells, names
from navsw.spatial.reading.errors import ReadError
from navsw.spatial.reading.meaning.conditions import doubt_flags
from navsw.spatial.reading.meaning.inquiry import Inquiry
from navsw.spatial.reading.meaning.ranking import leaders
from navsw.spatial.reading.parts import NO_COLUMN, SMALL_SQUARE, Table
from navsw.spatial.reading.steps.links import Cut
from navsw.spatial.reading.steps.numbers import FLAGS, Amounts
from navsw.spatial.report import counted

_DENSITIES = {"1": "All links"} | {
    f"{share:g}": f"The strongest {share:.0%} of the pairs"
    for share in (0.5, 0.3, 0.2, 0.15, 0.1, 0.05, 0.02)
}
_CROWDED = 0.5  # if more than this share of the pairs have a weight, the weak ones are probably not links
_NEARLY_ALL = 0.9
_FEW_NODES = 12  # among which it is natural for most pairs to be linked

# A 0 in the first kind of column is no link. In the second it may be one: a road with no traffic is a road.
STRENGTHS = ("weight", "weights", "w", "strength", "connected", "linked", "adjacent", "exists")
AMOUNTS = (
    *("count", "value", "flow", "volume", "frequency", "passengers", "trips", "synapses", "correlation"),
    *("capacity", "status", "active", "enabled", "inservice", "open"),
)
_COSTS = {"length", "distance", "dist", "cost", "time", "duration", "km", "miles"}
_STRENGTH, _AMOUNT, _VARIED, _UNLIKELY = 4.0, 3.0, 2.0, 1.0  # the scores of a column as the weight
_MAINS_HERTZ = {0, 16.6, 16.67, 16.667, 16.7, 25, 50, 60}


def _number(text: str) -> float:
    value = cells.number(text.strip().removesuffix("%"))
    if value is None:
        return math.nan
    if text.strip().endswith("%"):
        return value / 100
    return value


def ask_density(inquiry: Inquiry, guess: str | None) -> None:
    inquiry.pick(
        "density",
        "What share of the pairs is linked?",
        _DENSITIES,
        guess,
        resolve=lambda text: repr(_number(text)),
    )


def choose_cut(inquiry: Inquiry) -> Cut:
    """Return the caller's density or threshold. Without one, every link is kept."""
    density, threshold = inquiry.given("density"), inquiry.given("threshold")
    if density is not None:
        ask_density(inquiry, None)
        if not 0 < _number(density) <= 1:
            inquiry.reopen("density")
            raise ReadError(
                f"density = {excerpt(density)} must be a share above 0 and up to 1, such as 0.15.", "density"
            )
        if threshold is None:
            return Cut(_number(density))
    if threshold is None:
        return Cut(1.0)
    if not math.isfinite(_number(threshold)):
        raise ReadError(
            f"threshold = {excerpt(threshold)} must be a number: the weakest weight to keep.", "threshold"
        )
    inquiry.pick(
        "threshold", "What is the weakest weight to keep?", {}, None, resolve=lambda text: repr(_number(text))
    )
    if density is not None:
        raise ReadError("Give density or threshold, not both.", "threshold")
    return Cut(threshold=_number(threshold))


def differ(weights: Floats) -> bool:
    known = weights[np.isfinite(weights)]
    return bool(len(known) and known.min() < known.max())


def is_crowded(share: float, nodes: int) -> bool:
    return share > _CROWDED and nodes > _FEW_NODES


def offer_density(name: str, weights: Floats, nodes: int, share: float, cut: Cut, inquiry: Inquiry) -> None:
    """Offer to thin out links with these weights, which join this `share` of the pairs of so many nodes."""
    if differ(weights):
        if cut.threshold is None:
            ask_density(inquiry, "1")
        if is_crowded(share, nodes):
            doubt = f"{name} gives a weight to {min(share, 1):.0%} of the pairs, and each was taken as a link"
            inquiry.doubt(
                "density", f"{doubt}, so most routes take one step. It is usual to keep only the strongest."
            )
    elif cut.density < 1 or (cut.is_given and not np.isfinite(weights).any()):
        keyword = "density" if cut.threshold is None else "threshold"
        cause = f"the links have no weights that differ, so {keyword} cannot choose among them."
        raise ReadError.at(name, f"{cause} Choose the column of weights, or keep all links.")
    elif share > _NEARLY_ALL and nodes > SMALL_SQUARE:
        inquiry.note(f"{name} links nearly every pair.")


def _is_mains(links: Table, index: int) -> bool:
    """A power line's frequency, which is 0 for direct current, says nothing of its strength."""
    values = {cells.number(cell) for cell in links.sampled(index) if cells.is_number(cell)}
    return "frequency" in names.words(links.header[index]) and values <= _MAINS_HERTZ


def _score_by_values(links: Table, index: int) -> float:
    """Score a column that has no name of a weight. It can be one if it varies, and is no cost and no id."""
    title, sample = links.heading(index), links.sampled(index)
    is_other = _COSTS.intersection(names.words(title)) or names.ranked([title], names.IDS)
    if is_other or cells.is_count(sample) or len(set(sample)) <= 2:
        return _UNLIKELY
    return _VARIED


def weight_scores(links: Table, taken: Collection[int]) -> dict[int, float]:
    """Score each column of numbers or flags as the weight. Of equals, the more usual name comes first."""
    flags = [i for i in links.filled if set(map(str.lower, links.sampled(i))) <= FLAGS.keys()]
    free = [index for index in (*links.numeric, *flags) if index not in taken]
    if names.is_generic(links.header) and free == links.filled[2:] == [2]:
        return {2: _AMOUNT}  # as in source, target, weight
    scores: dict[int, float] = {}
    for kind, score in ((STRENGTHS, _STRENGTH), (AMOUNTS, _AMOUNT)):
        for index in names.ranked(links.titles, kind):
            if index in free and not _is_mains(links, index):
                scores.setdefault(index, score)
    return scores | {index: _score_by_values(links, index) for index in free if index not in scores}


def possible_weights(links: Table, scores: dict[int, float], inquiry: Inquiry) -> Floats:
    """Return the values of the column that a density would go by, or none if no column is likely."""
    likely = [index for index in leaders(scores) if scores[index] >= _VARIED]
    if not likely:
        return np.empty(0)
    return inquiry.make(inquiry.amounts(links, likely[0]))


def _guess_weight(
    links: Table, scores: dict[int, float], cut: Cut, inquiry: Inquiry
) -> tuple[int | None, str]:
    """Return the likeliest column and any doubt. A cut needs a weight, so that even a weak lead counts."""
    if not scores:
        return NO_COLUMN, ""
    winner, *equals = leaders(scores)
    is_named = scores[winner] >= _AMOUNT
    if cut.is_given:
        if equals and not is_named:
            return None, ""
        return winner, ""
    if not is_named:
        return NO_COLUMN, ""
    if scores[winner] == _STRENGTH:
        return winner, ""
    for index in (winner, *equals):
        zeros = int(np.sum(inquiry.make(inquiry.amounts(links, index)) == 0))
        if 0 < zeros < len(links.rows):
            doubt = f"In {links.name}, {links.title(index)} is 0 in {counted(zeros, 'row')}"
            return NO_COLUMN, f"{doubt}, which were kept as links. As the weight, it would drop them."
    return winner, ""


def choose_weights(
    links: Table, scores: dict[int, float], taken: Collection[int], cut: Cut, inquiry: Inquiry
) -> Amounts | None:
    """Return the weights, of which 0 is no link. Columns that are `taken` are not asked about as flags."""
    is_given = inquiry.given("weight", links.key) is not None
    column, doubt = _guess_weight(links, scores, cut, inquiry)
    if scores or is_given:
        question = f"Which column of {links.name} is the weight, where 0 is no link?"
        column = inquiry.pick_column(links, "weight", question, column, links.key, without="None")
    if column is None:
        raise links.error("it is not clear which column says how strong a link is. Choose the weight.")
    if doubt:
        inquiry.doubt(f"weight_{links.key}", doubt)
    elif not is_given:
        doubt_flags(links, [*taken, column], inquiry)
    if column == NO_COLUMN:
        return None
    weights = inquiry.amounts(links, column)
    values = inquiry.make(weights)
    if np.isnan(values).all():
        raise links.error(f"{links.title(column)} holds no numbers, so it cannot be the weight.", 0)
    if unknown := int(np.isnan(values).sum()):
        inquiry.note(f"{links.name} has {counted(unknown, 'link')} with no number in {links.title(column)}.")
    if not values.any():
        return None  # a column of zeros was never filled in
    return weights
