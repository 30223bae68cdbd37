"""How the chance of a link falls with distance: as l^−α, or as exp(−l/λ). docs/networks.md has the method."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, overload

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit

from navsw.model import ParameterError, Range, check_flag, choose
from navsw.notation import rounded
from navsw.results import Json, Plottable, attributes
from navsw.solvers.progress_bar import ProgressOption, callback
from navsw.solvers.seeds import Seed, generator, whole_seed
from navsw.solvers.work import Estimate, Floats, Ints, Progress, silent, stage
from navsw.spatial.census import MOST_COUNTED, Census
from navsw.spatial.dimension import Growth, fit_growth
from navsw.spatial.hub_fit import HubFit
from navsw.spatial.hubs import Hubs, panel_size
from navsw.spatial.laws import FEWEST_LINKS, LARGEST_STDERR, CappedFit, Law, Verdict
from navsw.spatial.matrices import among, distinct, unordered_codes
from navsw.spatial.network import SpatialNetwork
from navsw.spatial.pairs import PairCounts, Pairs
from navsw.spatial.rank_fit import RankFit, fit_ranks
from navsw.spatial.report import counted
from navsw.spatial.spacing import SLACK, LogBins, Spacing, require_alpha, require_network

DECISIVE = 2.0
"""The standard errors by which one law must beat the other."""

SHORTEST = Range("shortest", 1e-100, 1e101)
LONGEST = Range("longest", 1e-100, 1e101)
MOST_PAIRS = Range("most_pairs", 10**4, 10**9, whole=True)

HUB_GAIN = 1.0
"""The gain in log-likelihood for each factor beyond which there are hubs. Chance alone gives about 0.5."""

_SURPLUS = 2.5  # the standard deviations by which local links must outnumber the law's to be set apart
_DRAWN_BINS = 20
_ONE_BIN = LogBins(1, 2, 1)
_POINTS_ON_A_LAW = 60
_REPORTED = (
    *("alpha", "alpha_stderr", "dimension", "dimension_stderr", "decay_length", "evidence", "better"),
    *("too_few", "depends_on_distance", "misfit", "shortest", "longest", "links", "unlinked", "local_links"),
    *("hubs", "has_hubs", "without_hubs"),
)


@dataclass(frozen=True, eq=False, repr=False)
class LinksByDistance:
    """`links` among the `pairs` from `low` to `high` apart, which are ordered pairs if links are one-way.

    `distance` is the pairs' mean, and `fitted` marks the bins that the fit used. There the fitted power
    `expected` so many links. `adjusted` is the chance to set beside it: with hubs, that of two typical nodes.
    """

    low: Floats
    high: Floats
    distance: Floats
    links: Floats
    pairs: Floats
    fitted: NDArray[np.bool_]
    expected: Floats
    adjusted: Floats

    @property
    def chance(self) -> Floats:
        return self.links / self.pairs

    def __repr__(self) -> str:
        return f"LinksByDistance({len(self.links)} bins: {', '.join(vars(self))}, chance)"


@dataclass(frozen=True, eq=False, repr=False)
class LinkFit(Plottable):
    """The fit to the `links` that are longer than `shortest` and no longer than `longest`.

    `power(l)` and `exponential(l)` are the two fitted chances, with hubs those of two typical nodes.
    `evidence` is the power's lead in log-likelihood, in standard errors. `local_links` were set apart.
    A value that the data cannot give is nan.

    A fit with hubs also holds the one `without_hubs`, its `gain` over that in log-likelihood for each factor,
    and whether the network `has_hubs` by that measure.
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
    unlinked: float = math.inf
    local_links: int = 0
    log_likelihood: float = math.nan
    without_hubs: "LinkFit | None" = None
    gain: float = math.nan
    has_hubs: bool | None = None
    seed: int | None = None
    geographic: bool = False

    def _columns(self) -> Json:
        return attributes(self.by_distance, *vars(self.by_distance), "chance")

    def _report(self) -> Json:
        span, growth = np.geomspace(self.shortest, self.longest, _POINTS_ON_A_LAW), self.growth
        ends = np.array([growth.shortest, growth.longest])
        return attributes(self, *_REPORTED) | {
            "bins": self._columns(),
            "laws": {"distance": span, "power": self.power(span), "exponential": self.exponential(span)},
            "growth": attributes(growth, "distance", "pairs") | {"ends": ends, "line": growth.line(ends)},
        }

    @property
    def hubs(self) -> bool:
        return self.without_hubs is not None

    @property
    def preferred(self) -> "LinkFit":
        """The fit that the data call for: this one, unless it allows for hubs that are not there."""
        return self if self.has_hubs or self.without_hubs is None else self.without_hubs

    @property
    def misfit(self) -> float:
        """The largest factor between a bin's links and those that the power expects, where either is many."""
        bins = self.by_distance
        both = np.array([bins.links, bins.expected])[:, np.maximum(bins.links, bins.expected) >= FEWEST_LINKS]
        return float((both.max(axis=0) / np.maximum(both.min(axis=0), 1)).max()) if both.size else math.nan

    @property
    def depends_on_distance(self) -> bool:
        """Whether α is told from 0."""
        return not self.too_few and abs(self.alpha) > 3 * self.alpha_stderr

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
        return min(self.links, self.unlinked) < FEWEST_LINKS or not self.alpha_stderr <= LARGEST_STDERR

    @property
    def better(self) -> str | None:
        """The law that fits better, "power" or "exponential", or None if the data do not tell them apart."""
        if not (self.depends_on_distance and abs(self.evidence) > DECISIVE):
            return None
        return "power" if self.evidence > 0 else "exponential"

    @property
    def hubs_change_alpha(self) -> bool:
        """Whether the two fits differ by more than their errors."""
        plain = self.without_hubs or self
        return abs(self.alpha - plain.alpha) > DECISIVE * math.hypot(self.alpha_stderr, plain.alpha_stderr)

    @property
    def method(self) -> str:
        pairs = "sampled" if self.sampled else "all"
        law = "power law with hubs" if self.hubs else "power law without hubs"
        return f"{law}, {counted(self.links, 'link')} against {pairs} pairs"

    def __repr__(self) -> str:
        parts = [
            f"{name} = {rounded(value)} ± {rounded(error, 2)}"
            for name, value, error in (
                ("α", self.alpha, self.alpha_stderr),
                ("dimension", self.dimension, self.dimension_stderr),
            )
            if math.isfinite(value)
        ]
        if self.too_few:
            parts.append("too few data for α")
        if self.better == "exponential":
            parts.append("an exponential fits better")
        return f"LinkFit({self.method}: {', '.join(parts)})"


def estimate(nodes: int, links: int, most_pairs: int = MOST_COUNTED, hubs: bool = False) -> Estimate:
    """What `fit_links` takes on a network of this size."""
    pairs, panel = min(math.comb(nodes, 2), most_pairs), panel_size(nodes, links) if hubs else 0
    seconds = 0.03 + 4e-7 * pairs + 2e-5 * nodes + 2e-6 * links + 1e-5 * panel
    return Estimate(seconds, 3e7 + 30 * pairs + 700 * nodes + 80 * links + 70 * panel)


class _Fitter:
    """Fits the pairs more than `shortest` and at most `longest` apart."""

    def __init__(
        self, census: Census, shortest: float, longest: float, local: bool | None, growth: Growth
    ) -> None:
        self._census, self._spacing, self._net = census, census.spacing, census.spacing.net
        self._shortest, self._low, self._high = shortest, shortest * SLACK, longest * SLACK
        self._local, self._growth, self._nodes = local, growth, len(self._net.names)
        self._in_range = census.between(self._low, self._high)
        extent = self._spacing.extent * SLACK
        self._bins = LogBins(self._low, max(min(self._high, extent), self._low * SLACK), _DRAWN_BINS)

    def _codes(self, pairs: Pairs) -> Ints:
        return unordered_codes(pairs.first, pairs.second, self._nodes)

    @cached_property
    def _adjacent(self) -> Pairs:
        """The pairs in range whose link would be local, in the order of their codes. Few are far apart."""
        near = self._spacing.neighbours(6 * self._net.positions.shape[1])
        codes = distinct(np.append(near, self._codes(self._in_range.linked)))
        ends = np.column_stack(np.divmod(codes, self._nodes)).astype(np.int32)
        lengths = self._net.distance(*ends.T)
        pairs = Pairs(ends[:, 0], ends[:, 1], lengths)[(self._low < lengths) & (lengths <= self._high)]
        return pairs[self._spacing.local(np.column_stack([pairs.first, pairs.second]))]

    def _part(self, adjacent: bool) -> Census:
        codes = self._codes(self._adjacent)
        return self._in_range.where(lambda pairs: among(codes, self._codes(pairs)) == adjacent)

    def _has_surplus(self, fit: CappedFit | HubFit) -> bool:
        """Whether adjacent nodes are linked more often than the law explains, as a lattice's are."""
        chances, linked = fit.chances(self._adjacent), self._in_range.linked
        links = self._in_range.ways[among(self._codes(self._adjacent), self._codes(linked))].sum()
        return bool(links - chances.sum() > _SURPLUS * math.sqrt((chances * (1 - chances)).sum() + 1))

    def _fit(self, make: Callable[[bool, Progress], CappedFit | HubFit], progress: Progress) -> LinkFit:
        """`make` fits the law, with the adjacent pairs set apart or not."""
        apart = self._local is False
        fit = make(apart, stage(progress, 0, 0.3))
        if self._local is None and self._has_surplus(fit):
            del fit
            apart, fit = True, make(True, stage(progress, 0.3, 0.5))
        verdict = fit.verdict(self._bins, stage(progress, 0.5, 0.95))
        del fit
        fitted = self._part(adjacent=False) if apart else self._in_range
        points = self._by_distance(fitted, verdict, apart)
        links, parts = int(fitted.ways.sum()), (fitted.linked, *fitted.sample)
        return LinkFit(
            alpha=verdict.power.rate,
            alpha_stderr=verdict.stderr,
            evidence=verdict.evidence,
            links=links,
            shortest=self._shortest,
            longest=max(float(part.lengths.max(initial=self._shortest)) for part in parts),
            sampled=self._census.sampled,
            power=verdict.power,
            exponential=verdict.exponential,
            by_distance=points,
            growth=self._growth,
            unlinked=float(points.pairs[points.fitted].sum()) - links,
            local_links=int(self._in_range.ways.sum()) - links,
            log_likelihood=verdict.log_likelihood,
            geographic=self._net.geographic,
        )

    def _capped(self, apart: bool, progress: Progress = silent) -> CappedFit:
        return CappedFit(self._part(adjacent=False) if apart else self._in_range, self._low)

    def without_hubs(self, progress: Progress) -> LinkFit:
        return self._fit(self._capped, progress)

    def with_hubs(self, plain: LinkFit, rng: np.random.Generator, progress: Progress) -> LinkFit:
        net, nodes, sampled = self._net, self._nodes, []

        def make(apart: bool, report: Progress) -> CappedFit | HubFit:
            left_out = self._codes(self._adjacent) if apart else np.empty(0, np.int64)

            def admits(codes: Ints, lengths: Floats) -> NDArray[np.bool_]:
                is_left_out = among(left_out, unordered_codes(*np.divmod(codes, nodes), nodes))
                return (self._low < lengths) & (lengths <= self._high) & ~is_left_out

            links = net.links[admits(net.links @ (nodes, 1), net.distance(*net.links.T))]
            if not len(links):
                return self._capped(apart)
            hubs = Hubs(self._spacing, links, admits, self._shortest, rng)
            sampled.append(hubs.sampled)
            return HubFit(hubs, float(np.clip(np.nan_to_num(plain.alpha, nan=2), 0, 4)), report)

        fit = self._fit(make, progress)
        alike = plain.log_likelihood
        if fit.local_links != plain.local_links:
            alike = self._capped(fit.local_links > 0).log_likelihood()
        factors, degrees = nodes * (1 + net.directed), np.diff(net.adjacency.tocsc().indptr)
        uneven = max(each.var() / each.mean() for each in (degrees, np.diff(net.adjacency.indptr))) > 1
        gain = (fit.log_likelihood - alike) / factors
        has_hubs = bool(uneven and gain > HUB_GAIN + 3 / math.sqrt(factors) and not fit.too_few)
        return replace(
            fit, sampled=any(sampled), without_hubs=plain, gain=gain, has_hubs=has_hubs, seed=plain.seed
        )

    def _by_distance(self, fitted: Census, verdict: Verdict, apart: bool) -> LinksByDistance:
        """One bin below the fitted range, many within it, one beyond it, and one for pairs set apart."""
        low, high, bins, census = self._low, self._high, self._bins, self._census
        parts = [
            (census.between(-1, low), _ONE_BIN, np.array([0, low])),
            (fitted, bins, bins.edges),
            (census.between(high, math.inf), _ONE_BIN, np.array([high, self._spacing.extent * SLACK])),
        ]
        if apart:
            parts.append((self._part(adjacent=True), _ONE_BIN, np.array([low, bins.high])))
        rows = []
        for part, its_bins, edges in parts:
            pairs, links = PairCounts.of(part.sample, its_bins), part.links_in(its_bins)
            counts = np.maximum((1 + self._net.directed) * pairs.counts, links * (pairs.counts > 0))
            adjusted, expected = links / np.maximum(counts, 1), np.full(len(links), np.nan)
            if part is fitted:
                expected[:] = verdict.expected
            if verdict.shifts is not None:
                typical = verdict.power.log(np.maximum(pairs.lengths, low))
                adjusted = expit(typical + verdict.shifts) if part is fitted else expected
            used = np.full(len(links), part is fitted)
            rows.append([edges[:-1], edges[1:], pairs.lengths, links, counts, used, expected, adjusted])
        table = np.concatenate(rows, axis=1)
        lows, highs, distance, links, counts, marks, expected, adjusted = table[:, table[4] > 0]
        return LinksByDistance(lows, highs, distance, links, counts, marks > 0, expected, adjusted)


def _check_options_by_rank(hubs: bool, local: bool | None) -> None:
    if hubs:
        raise ParameterError(
            'hubs = True needs by = "distance": the fit by rank has no factor for each node.', "hubs"
        )
    if local is not None:
        raise ParameterError(
            'local needs by = "distance". By rank, shortest says how many of the nearest nodes are left out.',
            "local",
        )


@overload
def fit_links(
    net: SpatialNetwork,
    *,
    by: Literal["distance"] = ...,
    hubs: bool = ...,
    shortest: float | None = ...,
    longest: float | None = ...,
    local: bool | None = ...,
    most_pairs: int = ...,
    seed: Seed = ...,
    progress: ProgressOption = ...,
) -> LinkFit: ...


@overload
def fit_links(
    net: SpatialNetwork,
    *,
    by: Literal["rank"],
    hubs: bool = ...,
    shortest: float | None = ...,
    longest: float | None = ...,
    local: bool | None = ...,
    most_pairs: int = ...,
    seed: Seed = ...,
    progress: ProgressOption = ...,
) -> RankFit: ...


def fit_links(
    net: SpatialNetwork,
    *,
    by: str = "distance",
    hubs: bool = False,
    shortest: float | None = None,
    longest: float | None = None,
    local: bool | None = None,
    most_pairs: int = MOST_COUNTED,
    seed: Seed = 0,
    progress: ProgressOption = silent,
) -> LinkFit | RankFit:
    """Fit how the chance of a link falls with distance, and the dimension of the nodes; or else with rank.

    Parameters
    ----------
    net : SpatialNetwork
        From `read_network`, or one of the class's constructors.
    by : {"distance", "rank"}
        The rank of v from u counts the nodes that are nearer to u than v is, u included. By rank the chance
        of a link goes as rank^−γ, and γ = 1 is the navigable value however the nodes are spread [2]_. That
        fit takes any kind of distance, but neither `hubs` nor `local`.
    hubs : bool
        Without, the chance of a link is min(1, c·l^−α). With, its odds are u_i·v_j·l^−α, and α is corrected
        as in [1]_ for the bias that a factor for each node gives it.
    shortest : float, optional
        α is fitted beyond this length. By default it is the median distance to the nearest node. By rank
        it is a rank: by default twice the mean degree, but at most a tenth of the nodes.
    longest : float, optional
        And up to this length, or rank.
    local : bool, optional
        Whether pairs of adjacent nodes count. By default they do, unless they are linked more often than the
        law explains.
    most_pairs : int
        Beyond so many pairs, or with `hubs` beyond 400,000, they are sampled. Only then does the seed matter.
        By rank it bounds the time in proportion, and the links are sampled if that runs out.
    seed : int, SeedSequence, Generator or None
        Names the random numbers. None takes fresh ones, and the result records which.
    progress : bool or callable, optional
        True shows a bar. A function is called with the fraction done, and stops the call if it raises.

    Returns
    -------
    LinkFit or RankFit
        `alpha` and `dimension`, each with its standard error. With hubs it also holds the fit `without_hubs`.
        By rank, `alpha` is the exponent γ, and there is no dimension.

    References
    ----------
    .. [1] D. R. Cox and N. Reid, "Parameter orthogonality and approximate conditional inference", J. R. Stat.
       Soc. B 49, 1, 1987.
    .. [2] D. Liben-Nowell et al., "Geographic routing in social networks", PNAS 102, 11623, 2005.

    Examples
    --------
    >>> import navsw
    >>> fit = navsw.fit_links(navsw.us_flights(), hubs=True)
    >>> round(fit.alpha, 1), round(fit.without_hubs.alpha, 1), fit.has_hubs
    (2.1, 0.8, True)
    >>> round(navsw.fit_links(navsw.us_flights(), by="rank").alpha, 1)
    0.8
    """
    progress = callback(progress, "fit_links")
    require_network(net)
    seed, hubs, most_pairs = whole_seed(seed), check_flag("hubs", hubs), MOST_PAIRS.check(most_pairs)
    local = None if local is None else check_flag("local", local)
    if choose("by", by, ("distance", "rank")) == "rank":
        _check_options_by_rank(hubs, local)
        return fit_ranks(net, shortest, longest, most_pairs, seed, progress)
    require_alpha(net)
    spacing, rng = Spacing(net), generator(seed)
    shortest = spacing.nearest if shortest is None else float(SHORTEST.check(shortest))
    longest = math.inf if longest is None else float(LONGEST.check(longest))
    if longest <= shortest:
        raise ParameterError(
            f"longest = {rounded(longest)} leaves nothing to fit: it must be more than shortest, "
            f"which is {rounded(shortest)}.",
            "longest",
        )
    first = stage(progress, 0, 0.25 if hubs else 1)
    census = Census.take(spacing, rng, stage(first, 0, 0.5), most_pairs)
    fitter = _Fitter(
        census, shortest, longest, local, fit_growth(census, PairCounts.narrow(census.sample, spacing))
    )
    fit = replace(fitter.without_hubs(stage(first, 0.6, 1)), seed=seed)
    if hubs:
        fit = fitter.with_hubs(fit, rng, stage(progress, 0.25, 1))
    progress(1.0)
    return fit
