"""Which α is best at a finite size: the one search for it, and the one rule for ties."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize_scalar

from navsw.model import ALPHA, SIDE, Model, ParameterError, Range, choose
from navsw.solvers import METHODS, solve
from navsw.solvers.lattice.meter import never_falling
from navsw.solvers.work import Progress, silent, stage
from navsw.studies.loss import LOSS, SOLVED_METHODS, delivery
from navsw.studies.policies import POLICIES, Outcome, network_under, outcome

DIGITS = Range("digits", 0, 6, whole=True)

TIE, TIE_WIDTH = 1e-3, 1.0
"""No single α is best if a stretch of α this wide is all within this share of the best time."""

NO_ANSWER = 1e3  # a ln T above any that float64 holds, and finite, which the minimiser needs
# Besides the lowest dip of a scan, up to two more are searched if their ln T is within this of it.
_RIVALRY = 0.25
_NO_LOSS = 1e-100


@dataclass(frozen=True, repr=False)
class Optimum:
    """The best `alpha` and its network's `outcome`. If no single α is best, `tied` has the ends of the
    stretch that does as well."""

    alpha: float
    tied: tuple[float, float] | None
    outcome: Outcome

    @property
    def time(self) -> float | None:
        return self.outcome.time

    def __repr__(self) -> str:
        best = f"alpha={self.alpha:.6g}" if self.tied is None else "tied=({:g}, {:g})".format(*self.tied)
        return f"Optimum({best}, {self.outcome})"


class _Search:
    """ln T as a function of α, which remembers what it has tried and reports its progress.

    With loss, T is the fixed number of steps that would lose as many messages.
    """

    def __init__(
        self, model: Model, policy: str, method: str, loss: float, highest: float, progress: Progress
    ) -> None:
        self.model, self.policy = model, choose("policy", policy, POLICIES)
        self.method, self.highest = choose("method", method, METHODS), ALPHA.check(highest)
        self.log_survival = math.log1p(-loss) if loss > _NO_LOSS else 0.0
        self.loss, self.progress = loss, never_falling(progress)
        # Counted in whole steps, T can dip more than once.
        spacing = 0.5 if method == "continuum" else 0.25
        self.scan = [*np.arange(0, self.highest, spacing).tolist(), self.highest] if model.q else [0.0]
        self.tried: dict[float, float] = {}

    def __call__(self, alpha: float) -> float:
        if alpha not in self.tried:
            start, end = (min((len(self.tried) + n) / (len(self.scan) + 12), 0.99) for n in (0, 1))
            self.progress(start)
            time = self._time(alpha, stage(self.progress, start, end))
            self.tried[alpha] = NO_ANSWER if time is None else math.log(time)
        return self.tried[alpha]

    def _time(self, alpha: float, report: Progress) -> float | None:
        model = self.model.replace(alpha=alpha)
        if not self.log_survival:
            return outcome(model, self.policy, self.method, progress=report).time
        if (network := network_under(model, self.policy, self.method)) is None:
            return None
        return delivery(network, self.loss, self.method, progress=report).log_arrival / self.log_survival

    def _dips(self, scan: list[float], step: float) -> Iterator[tuple[float, float, float]]:
        """Each local minimum of the scan that is worth refining, between its two neighbours."""
        if self.policy == "small-world":
            # The scaled q ends at 2d. At d alone it is ln L times larger, so d is a candidate apart.
            d = self.model.d
            scan = [alpha for alpha in scan if alpha <= 2 * d]
            if d in scan:
                for alpha in scan[: scan.index(d) + 1]:
                    self(alpha)
                scan[scan.index(d)] = round(d - step, 12)
                scan = sorted(set(scan))
        if self.method == "continuum":  # it levels off long before q leaves its range
            scan = [alpha for alpha in scan if self(alpha) < NO_ANSWER]
        values = [self(alpha) for alpha in scan]
        around = [(max(n - 1, 0), n, min(n + 1, len(scan) - 1)) for n in range(len(scan))]
        lowest = [
            (a, n, b) for a, n, b in around if (a == n or values[n] < values[a]) and values[n] <= values[b]
        ]
        for places in sorted(lowest, key=lambda places: values[places[1]])[:3]:
            low, best, high = (scan[n] for n in places)
            if low == high or self(best) > min(min(values) + _RIVALRY, NO_ANSWER / 2):
                continue
            # At an end of the range, one step inward tells whether the end itself is the minimum.
            inward = min(max(round(best + math.copysign(step, low + high - 2 * best), 12), low), high)
            if low < best < high or self(inward) < self(best):
                yield low, best, high

    def best(self, per_unit: int | None) -> float:
        """To about 10⁻⁴, or among the multiples of 1/`per_unit`. Of equal times, the first tried wins."""
        if per_unit is None:
            for low, _, high in self._dips(self.scan, 1e-4):
                minimize_scalar(self, bounds=(low, high), method="bounded", options={"xatol": 1e-4})
        else:
            scan = sorted({math.floor(alpha * per_unit + 1e-9) / per_unit for alpha in self.scan})
            for dip in self._dips(scan, 1 / per_unit):
                low, best, high = (round(alpha * per_unit) for alpha in dip)
                while max(best - low, high - best) > 1:
                    probe = (low + best) // 2 if best - low > high - best else (best + high) // 2
                    if self(probe / per_unit) < self(best / per_unit):
                        best, probe = probe, best
                    low, high = (probe, high) if probe < best else (low, probe)
        self.progress(1.0)
        return float(min(self.tried, key=self.tried.__getitem__))

    def tied(self, best: float) -> tuple[float, float] | None:
        if self.model.q == 0:
            return 0.0, self.highest
        least = self.tried[best]
        if least == NO_ANSWER:
            return None
        # On a long route, a thousandth of the steps can change the arrivals many times over.
        slack = TIE / max(-self.log_survival * math.exp(least) / 10, 1)
        worse = [alpha for alpha, value in self.tried.items() if value > least + slack]
        below = max((alpha for alpha in worse if alpha < best), default=-math.inf)
        above = min((alpha for alpha in worse if alpha > best), default=math.inf)
        alike = [alpha for alpha in self.scan if below < alpha < above and alpha in self.tried]
        return (alike[0], alike[-1]) if alike and alike[-1] - alike[0] >= TIE_WIDTH else None


def optimum(
    model: Model,
    policy: str = "fixed",
    *,
    method: str = "continuum",
    highest: float = ALPHA.high,
    digits: int | None = None,
    loss: float = 0.0,
    progress: Progress = silent,
) -> Optimum:
    """The α from 0 to `highest` with the shortest T at this d, q and L, and whether others tie with it.

    It is found to about 10⁻⁴, or with `digits` as the best of the α that have so many decimals. With a `loss`
    it is the α at which most messages arrive, by "shells" or "lattice".
    """
    if (loss := LOSS.check(loss)) and choose("method", method, METHODS) not in SOLVED_METHODS:
        raise ParameterError(
            f'method = {method!r} has no lost messages: use "shells" or "lattice".', "method"
        )
    search = _Search(model, policy, method, loss, highest, progress)
    alpha = search.best(None if digits is None else 10 ** DIGITS.check(digits))
    return Optimum(alpha, search.tied(alpha), outcome(model.replace(alpha=alpha), policy, method))


def best_alpha(
    model: Model,
    policy: str = "fixed",
    *,
    method: str = "continuum",
    highest: float = ALPHA.high,
    progress: Progress = silent,
) -> float:
    """The α of `optimum`, to about 10⁻⁴. At q = 0 every α ties, and the answer is 0."""
    return _Search(model, policy, method, 0.0, highest, progress).best(None)


def best_on_grid(
    model: Model, policy: str, method: str, highest: float, progress: Progress = silent
) -> float:
    """The α of `optimum`, among the multiples of 0.05."""
    return _Search(model, policy, method, 0.0, highest, progress).best(20)


def best_alpha_with_loss(
    model: Model,
    loss: float,
    policy: str = "fixed",
    method: str = "shells",
    highest: float = ALPHA.high,
    *,
    progress: Progress = silent,
) -> float:
    """The α of `optimum` with a loss. Without loss all messages arrive, and it is the α of the shortest T."""
    loss, method = LOSS.check(loss), choose("method", method, SOLVED_METHODS)
    return _Search(model, policy, method, loss, highest, progress).best(None)


def winning_side(model: Model, lead: float = 1.0, method: str = "continuum") -> int | None:
    """The smallest power of two from which α = d is more than `lead` times as fast as both α = 0 and α = 2d.

    By the method's T at this d and q. None if no L in range will do. The lattice is tried from the smallest
    side up, and raises TooLargeError if it runs out first.
    """

    def wins(power: int) -> bool:
        sized = model.resized(2**power)
        navigable, *rivals = (solve(sized.replace(alpha=n * model.d), method).time for n in (1, 0, 2))
        return lead * navigable * (1 + 1e-6) < min(rivals)

    loses, winner = int(math.log2(SIDE.low)) - 1, int(math.log2(SIDE.high))
    if method == "lattice":
        return next((2**power for power in range(loses + 1, winner) if model.q and wins(power)), None)
    if not wins(winner):
        return None
    while winner - loses > 1:
        middle = (loses + winner) // 2
        loses, winner = (loses, middle) if wins(middle) else (middle, winner)
    return int(2**winner)
