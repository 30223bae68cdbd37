"""How the chance of a link falls with distance: as l^−α, or as exp(−l/λ). docs/networks.md has the method."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from navsw.model import ParameterError, Range
from navsw.notation import rounded
from navsw.solvers.seeds import Seed, generator
from navsw.solvers.work import Estimate, Floats, Progress, silent, stage
from navsw.spatial.census import MOST_COUNTED, Census, OfLength
from navsw.spatial.dimension import Growth, fit_growth
from navsw.spatial.network import SpatialNetwork, counted
from navsw.spatial.pairs import Histogram
from navsw.spatial.spacing import SLACK, LogBins, Spacing, require_network

FEWEST_LINKS = 30
LARGEST_STDERR = 0.5
DECISIVE = 2.0
"""The standard errors by which one law must beat the other."""

SHORTEST = Range("shortest", 1e-100, 1e101)
LONGEST = Range("longest", 1e-100, 1e101)
MOST_PAIRS = Range("most_pairs", 10**4, 10**9, whole=True)

_STEEPEST = 1e4  # in units of 1/(the spread of the pairs' lengths, or of their logarithms)
_DRAWN_BINS = 20
_ONE_BIN = LogBins(1, 2, 1)


@dataclass(frozen=True, eq=False, repr=False)
class LinksByDistance:
    """`links` among the `pairs` from `low` to `high` apart, which are ordered pairs if links are one-way.

    `distance` is the pairs' mean, and `fitted` marks the bins that the fit used.
    """

    low: Floats
    high: Floats
    distance: Floats
    links: Floats
    pairs: Floats
    fitted: NDArray[np.bool_]

    @property
    def chance(self) -> Floats:
        return self.links / self.pairs

    def __repr__(self) -> str:
        return f"LinksByDistance({len(self.links)} bins: {', '.join(vars(self))}, chance)"


@dataclass(frozen=True)
class Law:
    """The chance exp(level − rate·(x − centre)), where x is ln l if `logarithmic` and l if not."""

    logarithmic: bool
    rate: float = math.nan
    level: float = math.nan
    centre: float = math.nan
    information: float = math.nan

    def offset(self, lengths: Floats) -> Floats:
        return np.asarray((np.log(lengths) if self.logarithmic else lengths) - self.centre)

    def log(self, lengths: Floats) -> Floats:
        return self.level - self.rate * self.offset(lengths)

    def __call__(self, lengths: Floats) -> Floats:
        return np.exp(np.minimum(self.log(np.asarray(lengths, dtype=float)), 700))


@dataclass(frozen=True, eq=False, repr=False)
class LinkFit:
    """The fit to the `links` that are longer than `shortest` and no longer than `longest`.

    `power(l)` and `exponential(l)` are the two fitted chances. `evidence` is the power's lead in
    log-likelihood, in standard errors. A value that the data cannot give is nan.
    """

    alpha: float
    alpha_stderr: float
    evidence: float
    links: int
    shortest: float
    longest: float
    sampled: bool
    power: Law
    exponential: Law
    by_distance: LinksByDistance
    growth: Growth

    @property
    def dimension(self) -> float:
        return self.growth.dimension

    @property
    def dimension_stderr(self) -> float:
        return self.growth.stderr

    @property
    def decay_length(self) -> float:
        """λ in exp(−l/λ). It is negative if far pairs are linked more often than near ones."""
        return 1 / self.exponential.rate if self.exponential.rate else math.inf

    @property
    def too_few(self) -> bool:
        """Whether the data are too few to trust α."""
        return self.links < FEWEST_LINKS or not self.alpha_stderr <= LARGEST_STDERR

    @property
    def better(self) -> str | None:
        """The law that fits better, "power" or "exponential", or None if the data do not tell them apart."""
        if self.links < FEWEST_LINKS or not abs(self.evidence) > DECISIVE:
            return None
        return "power" if self.evidence > 0 else "exponential"

    @property
    def method(self) -> str:
        pairs = "sampled" if self.sampled else "all"
        return f"maximum likelihood, {counted(self.links, 'link')} against {pairs} pairs"

    def __repr__(self) -> str:
        parts = [
            f"{name} = {rounded(value)} ± {rounded(error, 2)}"
            for name, value, error in (
                ("α", self.alpha, self.alpha_stderr),
                ("dimension", self.dimension, self.dimension_stderr),
            )
            if math.isfinite(value)
        ]
        parts += ["too few data for α"] * self.too_few
        parts += ["an exponential fits better"] * (self.better == "exponential")
        return f"LinkFit({self.method}: {', '.join(parts)})"


def estimate(nodes: int, links: int, most_pairs: int = MOST_COUNTED) -> Estimate:
    """What `fit_links` takes on a network of this size."""
    pairs = min(math.comb(nodes, 2), most_pairs)
    seconds = 0.03 + 4e-7 * pairs + 4e-6 * nodes + 2e-7 * links
    return Estimate(seconds, 3e7 + 30 * pairs + 300 * nodes + 80 * links)


def _fit_law(logarithmic: bool, lengths: Floats, ways: Floats, pairs: Histogram, orders: int) -> Law:
    """The likeliest law is the one under which the mean x of a link is the mean that was observed."""
    from scipy.optimize import brentq  # slow to load

    if not len(lengths):
        return Law(logarithmic)
    centre = float(np.average(np.log(lengths) if logarithmic else lengths, weights=ways))
    x = (pairs.logs if logarithmic else pairs.lengths) - centre
    if len(x) < 2 or not x[0] < -1e-12 * np.ptp(x) < 1e-12 * np.ptp(x) < x[-1]:
        return Law(logarithmic)  # the links are all among the nearest pairs, or all among the farthest

    def weights(rate: float) -> Floats:
        return np.asarray(pairs.counts * np.exp(-rate * (x - x[0 if rate > 0 else -1])))

    low, high = -_STEEPEST / x[-1], -_STEEPEST / x[0]
    rate = float(
        brentq(lambda rate: float(weights(rate) @ x), low, high, xtol=1e-12 / np.ptp(x), maxiter=500)
    )
    level = math.log(ways.sum() / (orders * weights(rate).sum())) + rate * x[0 if rate > 0 else -1]
    return Law(logarithmic, rate, level, centre, ways.sum() * np.average(x**2, weights=weights(rate)))


def _by_distance(census: Census, fitted: Census, low: float, high: float, orders: int) -> LinksByDistance:
    """One bin below the fitted range, many within it, and one beyond it."""
    extent = census.spacing.extent * SLACK
    whole = LogBins(low, max(min(high, extent), low * SLACK), _DRAWN_BINS)
    rows = []
    for part, bins, edges in (
        (census.between(-1, low), _ONE_BIN, np.array([0, low])),
        (fitted, whole, whole.edges),
        (census.between(high, math.inf), _ONE_BIN, np.array([high, extent])),
    ):
        pairs = Histogram.of(part.sample, bins)
        used = np.full(bins.count, part is fitted)
        rows.append([edges[:-1], edges[1:], pairs.lengths, part.links_in(bins), orders * pairs.counts, used])
    table = np.concatenate(rows, axis=1)
    lows, highs, distance, links, counts, marks = table[:, table[4] > 0]
    return LinksByDistance(lows, highs, distance, links, np.maximum(counts, links), marks > 0)


def fit_links(
    net: SpatialNetwork,
    *,
    shortest: float | None = None,
    longest: float | None = None,
    most_pairs: int = MOST_COUNTED,
    seed: Seed = 0,
    progress: Progress = silent,
) -> LinkFit:
    """Fits links against pairs at each distance, and the effective dimension of the nodes.

    α is fitted beyond `shortest`, by default the median distance to the nearest node, and up to `longest`.
    The seed matters only in a network of more than `most_pairs` pairs, which are then sampled.
    """
    require_network(net)
    spacing, rng = Spacing(net), generator(seed)
    shortest = spacing.nearest if shortest is None else float(SHORTEST.check(shortest))
    longest = math.inf if longest is None else float(LONGEST.check(longest))
    if longest <= shortest:
        raise ParameterError(
            f"longest = {rounded(longest)} leaves nothing to fit: it must be more than shortest, "
            f"which is {rounded(shortest)}.",
            "longest",
        )
    census = Census.take(spacing, rng, stage(progress, 0, 0.5), int(MOST_PAIRS.check(most_pairs)))
    growth = fit_growth(census, Histogram.narrow(census.sample, spacing))
    progress(0.65)

    low, high, orders = shortest * SLACK, longest * SLACK, 1 + net.directed
    fitted = census.between(low, high)
    pairs = Histogram.narrow(fitted.sample, spacing, low)
    power, exponential = (
        _fit_law(logarithmic, fitted.linked.lengths, fitted.ways, pairs, orders)
        for logarithmic in (True, False)
    )
    progress(0.7)

    def noise(per_link: OfLength, expected: OfLength) -> float:
        return math.sqrt(fitted.variance(per_link, lambda lengths: -orders * expected(lengths)))

    def lead(lengths: Floats) -> Floats:
        return power.log(lengths) - exponential.log(lengths)

    stderr = evidence = math.nan
    if math.isfinite(power.rate + exponential.rate):
        stderr = (
            noise(power.offset, lambda lengths: power(lengths) * power.offset(lengths)) / power.information
        )
        progress(0.8)
        spread = noise(lead, lambda lengths: power(lengths) - exponential(lengths))
        # With two distances both laws fit exactly, and the lead is rounding error.
        if spread and len(pairs.counts) > 2:
            evidence = float(fitted.ways @ lead(fitted.linked.lengths)) / spread
    progress(0.9)
    points = _by_distance(census, fitted, low, high, orders)
    progress(1.0)
    return LinkFit(
        alpha=power.rate,
        alpha_stderr=float(stderr),
        evidence=evidence,
        links=int(fitted.ways.sum()),
        shortest=shortest,
        longest=max(float(part.lengths.max(initial=shortest)) for part in (fitted.linked, *fitted.sample)),
        sampled=census.sampled,
        power=power,
        exponential=exponential,
        by_distance=points,
        growth=growth,
    )
