"""The effective dimension of a network's nodes: the slope of ln(pairs within l) against ln l."""

import math
from dataclasses import dataclass

import numpy as np

from navsw.solvers.work import Floats
from navsw.spatial.census import Census
from navsw.spatial.pairs import PairCounts
from navsw.spatial.spacing import LogBins

_START = 2  # times the distance to the nearest node: closer in, the slope shows how nodes avoid each other
_SHARE = 0.1  # of all pairs: farther out, the region's edges flatten the slope
_RADII = 16
_FEWEST_NODES = 10


@dataclass(frozen=True, eq=False, repr=False)
class Growth:
    """`pairs` unordered pairs lie within each `distance`. The line is fitted from `shortest` to `longest`."""

    distance: Floats
    pairs: Floats
    shortest: float
    longest: float
    dimension: float = math.nan
    stderr: float = math.nan
    pairs_at_shortest: float = math.nan

    def line(self, distance: Floats) -> Floats:
        """The fitted number of pairs within each distance."""
        return np.asarray(self.pairs_at_shortest * (np.asarray(distance) / self.shortest) ** self.dimension)

    def __repr__(self) -> str:
        return f"Growth({len(self.distance)} points, slope {self.dimension:.2f})"


def _within(census: Census, bins: LogBins) -> Floats:
    return np.cumsum(PairCounts.of(census.sample, bins).counts)


def fit_growth(census: Census, histogram: PairCounts) -> Growth:
    """The uncertainty joins the noise with half the change of slope between the range's two halves."""
    drawn = census.spacing.bins(2 * _RADII)
    knee = histogram.lengths[np.searchsorted(np.cumsum(histogram.counts), _SHARE * histogram.counts.sum())]
    bins = LogBins(_START * drawn.low, max(float(knee), 2 * _START * drawn.low), _RADII)
    points = drawn.edges[1:], _within(census, drawn), bins.low, bins.high
    near = census.between(-1, bins.high)
    within = _within(near, bins)
    if len(census.spacing.net.names) < _FEWEST_NODES or within[0] in (0, within[-1]):
        return Growth(*points)

    x, y = np.log(bins.edges[1:] / bins.low), np.log(within)
    slope, intercept = np.polyfit(x, y, 1)
    inner, outer = (np.polyfit(x[half], y[half], 1)[0] for half in np.arange(_RADII).reshape(2, -1))
    # A pair adds to the count at every radius beyond it, and so moves the slope by this much.
    pull = np.cumsum(((x - x.mean()) / (_RADII * x.var()) / within)[::-1])[::-1]
    noise = near.variance(np.zeros_like, lambda lengths: pull[bins.index(lengths)])
    return Growth(*points, float(slope), math.sqrt(noise + (inner - outer) ** 2 / 4), math.exp(intercept))
