"""How the chance of a link falls with rank, as rank^−γ. docs/networks.md has the method."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from navsw.model import ParameterError, Range
from navsw.notation import rounded
from navsw.results import Json, Plottable, attributes
from navsw.solvers.seeds import generator
from navsw.solvers.work import Estimate, Floats, Ints, Progress, stage
from navsw.spatial.census import MOST_COUNTED, sandwich
from navsw.spatial.laws import FEWEST_LINKS, LARGEST_STDERR
from navsw.spatial.network import SpatialNetwork
from navsw.spatial.ranks import SECONDS_PER_WORK, RankedLinks, most_work, rank_links
from navsw.spatial.report import counted

SHORTEST_RANK = Range("shortest", 0, 10**9, whole=True)
LONGEST_RANK = Range("longest", 1, 10**9, whole=True)

_STEEPEST = 10.0  # γ is sought from minus this to plus this
_STEP = 1e-3  # in γ, for a derivative
_WORK_PER_PAIR = 300  # so that `most_pairs` allows about as much time as it does by distance
_DRAWN_BINS = 16


@dataclass(frozen=True, eq=False, repr=False)
class LinksByRank:
    """The `links` among the ordered `pairs` whose ranks are from `low` to `high`, inclusive.

    `rank` is their geometric mean, and `fitted` marks the bins that the fit used. A two-way link counts from
    both ends. Where links were sampled, `pairs` is reduced in proportion.
    """

    low: Ints
    high: Ints
    rank: Floats
    links: Floats
    pairs: Floats
    fitted: NDArray[np.bool_]

    @property
    def chance(self) -> Floats:
        return self.links / self.pairs

    def __repr__(self) -> str:
        return f"LinksByRank({len(self.links)} bins: {', '.join(vars(self))}, chance)"


@dataclass(frozen=True, eq=False, repr=False)
class RankFit(Plottable):
    """The fit to the `links` whose rank is above `shortest` and at most `longest`.

    `alpha` is the exponent of rank, γ, and is nan if the data cannot give it. `power(rank)` is the fitted
    chance, which is `scale` times rank^−γ.
    """

    _REPORTED = "alpha", "alpha_stderr", "too_few", "links", "sampled", "shortest", "longest", "scale"
    alpha: float
    alpha_stderr: float
    links: int
    unlinked: float
    sampled: bool
    shortest: int
    longest: int
    scale: float
    by_rank: LinksByRank
    seed: int

    def power(self, rank: ArrayLike) -> Floats:
        return np.asarray(self.scale * np.asarray(rank, dtype=float) ** -self.alpha)

    def _columns(self) -> Json:
        return attributes(self.by_rank, *vars(self.by_rank), "chance")

    def _report(self) -> Json:
        ends = np.array([self.shortest + 1, self.longest])
        law = {"rank": ends, "power": self.power(ends)}
        return attributes(self, *self._REPORTED) | {"bins": self._columns(), "law": law}

    @property
    def too_few(self) -> bool:
        """Whether the data are too few to trust γ."""
        return min(self.links, self.unlinked) < FEWEST_LINKS or not self.alpha_stderr <= LARGEST_STDERR

    @property
    def method(self) -> str:
        links = counted(self.links, "sampled link" if self.sampled else "link")
        return f"power of rank, {links} at ranks {self.shortest + 1:,} to {self.longest:,}"

    def __repr__(self) -> str:
        parts = []
        if math.isfinite(self.alpha):
            parts.append(f"γ = {rounded(self.alpha)} ± {rounded(self.alpha_stderr, 2)}")
        if self.too_few:
            parts.append("too few data for γ")
        return f"RankFit({self.method}: {', '.join(parts)})"


def estimate(nodes: int, links: int, most_pairs: int = MOST_COUNTED) -> Estimate:
    """Return what `fit_links` takes by rank, at most, on a network of this size."""
    work = min(most_work(nodes, links), _WORK_PER_PAIR * most_pairs)
    return Estimate(0.01 + SECONDS_PER_WORK * work + 3e-6 * (nodes + links), 3e7 + 200 * (nodes + links))


class RunningSums:
    """Sums of terms over runs of ranks. The term of rank r is `terms[r − 1]`."""

    def __init__(self, terms: Floats) -> None:
        # Adding from the small end keeps the small terms from being lost to rounding.
        if terms[-1] >= terms[len(terms) // 2]:
            self._sums = np.append(0, np.cumsum(terms))
        else:
            self._sums = -np.append(np.cumsum(terms[::-1])[::-1], 0)

    def over(self, first: Ints | int, last: Ints | int) -> Floats:
        """Return the sums from `first` to `last`, inclusive. An empty run gives 0."""
        return np.asarray(self._sums[np.maximum(last, first - 1)] - self._sums[first - 1])


class RankScore:
    """The equation for γ: within the fitted ranks, the links' mean ln(rank) is what the law expects.

    Every node sees each rank once, so that expectation needs no pairs to be counted. A link may have come
    from any rank in its tie and, if it is two-way, from either end. It is shared among those ranks in
    proportion to rank^−γ, which makes the equation that of the maximum likelihood.
    """

    def __init__(self, ranked: RankedLinks, nodes: int, shortest: int, longest: int) -> None:
        in_range = ((ranked.last > shortest) & (ranked.first <= longest)).any(axis=1)
        self.links = ranked.links[in_range]
        self._first, self._last = ranked.first[in_range], ranked.last[in_range]
        self._tied = self._last - self._first + 1
        self._nodes, self._shortest, self._longest = nodes, shortest, longest
        self._logs = np.log(np.arange(1, nodes))

    def _terms(self, gamma: float) -> Floats:
        """Return each link's excess of ln(rank) over the law's mean."""
        chances = np.exp(-gamma * self._logs)
        weights, moments = RunningSums(chances), RunningSums(chances * self._logs)
        fitted = self._shortest + 1, self._longest
        mean_log = moments.over(*fitted) / weights.over(*fitted)
        inside = np.maximum(self._first, fitted[0]), np.minimum(self._last, fitted[1])
        excess = (moments.over(*inside) - mean_log * weights.over(*inside)) / self._tied
        whole = weights.over(self._first, self._last) / self._tied
        return np.asarray(excess.sum(axis=1) / whole.sum(axis=1))

    def _total(self, gamma: float) -> float:
        return float(self._terms(gamma).sum())

    def solve(self) -> float:
        """Return γ, or nan if none fits, as when all nodes share one place."""
        from scipy.optimize import brentq  # slow to load

        margin = 1e-9 * len(self.links)
        if not self._total(-_STEEPEST) < -margin < margin < self._total(_STEEPEST):
            return math.nan
        return float(brentq(self._total, -_STEEPEST, _STEEPEST, xtol=1e-10))

    def stderr(self, gamma: float, scale: float) -> float:
        """Return the standard error of γ, where the chance of a link is `scale` times rank^−γ."""
        if math.isnan(gamma):
            return math.nan
        terms = self._terms(gamma)
        by_node = np.bincount(self.links.ravel(), terms.repeat(2), self._nodes).astype(float)
        noise = sandwich(by_node, float(terms @ terms))

        # If nodes picked their links one by one and repeats were merged, a link of chance p stands for
        # 1 + p/2 picks. The data cannot say whether they did, so that shift counts as an error.
        weights = RunningSums(np.exp(-gamma * self._logs))
        chances = scale * np.mean(weights.over(self._first, self._last) / self._tied, axis=1)
        shift = float(terms @ np.minimum(chances, 1)) / 2

        slope = (self._total(gamma + _STEP) - self._total(gamma - _STEP)) / (2 * _STEP)
        return math.sqrt(noise + shift**2) / abs(slope)


def _links_at_each_rank(ranked: RankedLinks, nodes: int) -> Floats:
    """Return the links at ranks 1 to N − 1. A link is spread evenly over the ranks of its tie."""
    first, last = ranked.first.ravel(), ranked.last.ravel()
    shares = 1 / (last - first + 1)
    changes = np.bincount(first - 1, shares, nodes) - np.bincount(last, shares, nodes)
    return np.asarray(np.cumsum(changes)[:-1])


def _by_rank(links: Floats, pairs_per_rank: float, shortest: int, longest: int) -> LinksByRank:
    """Bin the ranks in about equal ratios. No bin straddles an end of the fitted range."""
    ranks = len(links)
    spaced = np.geomspace(1, ranks, _DRAWN_BINS).round().astype(np.int64)
    edges = np.unique([0, shortest, longest, *spaced])
    low, high = edges[:-1] + 1, edges[1:]
    sizes = high - low + 1
    middles = np.exp(np.add.reduceat(np.log(np.arange(1, ranks + 1)), low - 1) / sizes)
    counts = np.maximum(np.add.reduceat(links, low - 1).round(6), 0)  # so that an empty bin has exactly 0
    return LinksByRank(
        low, high, middles, counts, pairs_per_rank * sizes, (shortest < low) & (high <= longest)
    )


def _fitted_ranks(net: SpatialNetwork, shortest: float | None, longest: float | None) -> tuple[int, int]:
    nodes = len(net.names)
    if shortest is None:
        # The nearest nodes are often linked for certain, as on a lattice, or were chosen more than once.
        mean_degree = len(net.links) * (1 if net.directed else 2) / nodes
        left_out = min(math.ceil(2 * mean_degree), nodes // 10)
    else:
        left_out = SHORTEST_RANK.check(shortest)
    last = nodes - 1
    if longest is not None:
        last = min(last, LONGEST_RANK.check(longest))
    if last <= left_out:
        raise ParameterError(
            f"No rank is left to fit: ranks must be above shortest = {left_out:,}, and at most {last:,}.",
            "shortest" if longest is None else "longest",
        )
    return left_out, last


def fit_ranks(
    net: SpatialNetwork,
    shortest: float | None,
    longest: float | None,
    most_pairs: int,
    seed: int,
    progress: Progress,
) -> RankFit:
    """Do the work of `fit_links(net, by="rank")`, which describes the arguments."""
    nodes = len(net.names)
    shortest, longest = _fitted_ranks(net, shortest, longest)
    ranked = rank_links(net, _WORK_PER_PAIR * most_pairs, generator(seed), stage(progress, 0, 0.9))
    score = RankScore(ranked, nodes, shortest, longest)
    gamma = score.solve()

    pairs_per_rank = nodes * len(ranked.links) / len(net.links)
    bins = _by_rank(_links_at_each_rank(ranked, nodes), pairs_per_rank, shortest, longest)
    linked, pairs = float(bins.links[bins.fitted].sum()), float(bins.pairs[bins.fitted].sum())
    law_total = float(np.sum(np.arange(shortest + 1.0, longest + 1) ** -gamma))
    scale = linked / (pairs_per_rank * law_total)
    progress(1.0)
    return RankFit(
        alpha=gamma,
        alpha_stderr=score.stderr(gamma, scale),
        links=len(score.links),
        unlinked=pairs - linked,
        sampled=len(ranked.links) < len(net.links),
        shortest=shortest,
        longest=longest,
        scale=scale,
        by_rank=bins,
        seed=seed,
    )
