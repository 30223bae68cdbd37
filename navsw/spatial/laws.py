"""Two laws for the chance of a link, a power of distance and an exponential, fitted with all nodes alike."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from navsw.solvers.work import Floats, Progress
from navsw.spatial.census import Census, OfLength
from navsw.spatial.factors import STEEPEST
from navsw.spatial.pairs import PairCounts, Pairs
from navsw.spatial.spacing import LogBins

# With fewer links or a larger error than these, a fit has too few data.
FEWEST_LINKS = 30
LARGEST_STDERR = 0.5

_SUREST = 0.99  # the chance that a likelihood allows any pair, so that one missing link does not decide it


@dataclass(frozen=True)
class Law:
    """The chance exp(level − rate·(x − centre)), up to 1, where x is ln l if `logarithmic` and l if not.

    With `odds`, that is the odds of a link, and not its chance.
    """

    logarithmic: bool
    rate: float = math.nan
    level: float = math.nan
    centre: float = math.nan
    information: float = math.nan
    odds: bool = False

    def offset(self, lengths: Floats) -> Floats:
        return np.asarray((np.log(lengths) if self.logarithmic else lengths) - self.centre)

    def log(self, lengths: Floats) -> Floats:
        return self.level - self.rate * self.offset(lengths)

    def __call__(self, lengths: Floats) -> Floats:
        logs = self.log(np.asarray(lengths, dtype=float))
        return np.asarray(expit(logs) if self.odds else np.exp(np.minimum(logs, 0)))


@dataclass(frozen=True, eq=False)
class Verdict:
    """Both laws, the error of the power's rate, and its lead over the exponential in standard errors.

    For each bin of distance, the links that the power `expected`. With hubs, also the `shifts` of the log
    odds that would make it expect the links that are there.
    """

    power: Law
    exponential: Law
    stderr: float = math.nan
    evidence: float = math.nan
    log_likelihood: float = math.nan
    expected: Floats | float = math.nan
    shifts: Floats | None = None


def _capped_law(logarithmic: bool, lengths: Floats, ways: Floats, pairs: PairCounts, orders: int) -> Law:
    """The law that expects as many links as there are, with the same mean x."""
    from scipy.optimize import brentq  # slow to load

    counts, links = orders * pairs.counts, float(ways.sum())
    if len(counts) < 2 or not 0 < links < counts.sum() - 0.5:
        return Law(logarithmic)
    centre = float(np.average(np.log(lengths) if logarithmic else lengths, weights=ways))
    x = (pairs.logs if logarithmic else pairs.lengths) - centre

    def level(rate: float) -> float:
        def excess(level: float) -> float:
            return float(counts @ np.exp(np.minimum(level - rate * x, 0)) - links)

        return float(brentq(excess, (rate * x).min() - 100, (rate * x).max(), xtol=1e-12, maxiter=500))

    def excess_x(rate: float) -> float:
        return float(counts * np.exp(np.minimum(level(rate) - rate * x, 0)) @ x)

    steepest = STEEPEST if logarithmic else 10 * STEEPEST / centre
    margin = 1e-9 * links * np.ptp(x)
    if not excess_x(steepest) < -margin < margin < excess_x(-steepest):
        return Law(logarithmic)  # the links are just the nearest pairs, or just the farthest
    rate = float(brentq(excess_x, -steepest, steepest, xtol=1e-12 / np.ptp(x), maxiter=500))
    logs = level(rate) - rate * x
    weights = counts * np.exp(np.minimum(logs, 0)) * (logs < 0)  # capped pairs do not respond to the rate
    if np.count_nonzero(weights) < 2:
        return Law(logarithmic)
    shift = float(np.average(x, weights=weights))
    return Law(
        logarithmic, rate, level(rate) - rate * shift, centre + shift, float(weights @ (x - shift) ** 2)
    )


def _penalty(logs: Floats) -> Floats:
    """What a pair costs in the quasi-likelihood that `_capped_law` maximises. Its slope is the chance."""
    return np.asarray(np.exp(np.minimum(logs, 0)) + np.maximum(logs, 0))


class CappedFit:
    """Of the pairs in a census, which are all more than `shortest` apart."""

    def __init__(self, census: Census, shortest: float) -> None:
        self._census, self._orders = census, 1 + census.spacing.net.directed
        self._pairs = PairCounts.narrow(census.sample, census.spacing, shortest)
        self.power, self.exponential = (
            _capped_law(logarithmic, census.linked.lengths, census.ways, self._pairs, self._orders)
            for logarithmic in (True, False)
        )

    def chances(self, pairs: Pairs) -> Floats:
        """A row for each way round that the pairs can be linked."""
        return np.tile(self.power(pairs.lengths), (self._orders, 1))

    def _over_pairs(self, law: Law, term: OfLength) -> float:
        """The sum over all pairs of a function of the law's logarithm."""
        lengths = np.exp(self._pairs.logs) if law.logarithmic else self._pairs.lengths
        return self._orders * float(self._pairs.counts @ term(law.log(lengths)))

    def log_likelihood(self) -> float:
        """Of the better law, if each pair is linked by itself."""

        def log_missed(logs: Floats) -> Floats:
            return np.log1p(-np.exp(np.minimum(logs, math.log(_SUREST))))

        def under(law: Law) -> float:
            logs = np.minimum(law.log(self._census.linked.lengths), math.log(_SUREST))
            return float(self._census.ways @ (logs - log_missed(logs))) + self._over_pairs(law, log_missed)

        return float(np.fmax(under(self.power), under(self.exponential)))

    def _noise(self, per_link: OfLength, per_pair: OfLength) -> float:
        return math.sqrt(self._census.variance(per_link, lambda lengths: -self._orders * per_pair(lengths)))

    def verdict(self, bins: LogBins, progress: Progress) -> Verdict:
        power, rival, census = self.power, self.exponential, self._census
        if math.isnan(power.rate):
            return Verdict(power, rival)
        noise = self._noise(power.offset, lambda lengths: power(lengths) * power.offset(lengths))
        progress(0.4)

        def lead(lengths: Floats) -> Floats:
            return power.log(lengths) - rival.log(lengths)

        def cost(lengths: Floats) -> Floats:
            return _penalty(power.log(lengths)) - _penalty(rival.log(lengths))

        evidence = math.nan
        # With two distances both laws fit exactly, and the lead is rounding error.
        if math.isfinite(rival.rate) and len(self._pairs.counts) > 2 and (spread := self._noise(lead, cost)):
            costs = self._over_pairs(power, _penalty) - self._over_pairs(rival, _penalty)
            evidence = (float(census.ways @ lead(census.linked.lengths)) - costs) / spread
        progress(0.8)
        expected = self._orders * census.pairs_in(bins, power)
        return Verdict(power, rival, noise / power.information, evidence, self.log_likelihood(), expected)
