"""Which α is best at a finite size: the one search for it, and the one rule for ties."""

import math
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import ClassVar

import numpy as np

from navsw.model import ALPHA, SIDE, Model, ParameterError, Range, choose
from navsw.notation import rounded
from navsw.results import Json, Result, attributes
from navsw.solvers import METHODS, lattice, solve
from navsw.solvers.defaults import ADVICE, DEFAULT_METHOD, MethodWarning, warn_if_unchosen
from navsw.solvers.lattice.meter import never_falling
from navsw.solvers.progress_bar import ProgressOption, callback
from navsw.solvers.steps import lattice_loss
from navsw.solvers.work import Progress, silent, stage
from navsw.studies.loss import LOSS, SOLVED_METHODS, delivery
from navsw.studies.policies import POLICIES, Outcome, admit_on_lattice, is_misleading, network_under, outcome

DIGITS = Range("digits", 0, 6, whole=True)

TIE, TIE_WIDTH = 1e-3, 1.0
"""No single α is best if a stretch of α this wide is all within this share of the best time."""

NO_ANSWER = 1e3  # a ln T above any that float64 holds, and finite, which the minimiser needs
# Besides the lowest dip of a scan, up to two more are searched if their ln T is within this of it.
_RIVALRY = 0.25
_NO_LOSS = 1e-100


@dataclass(frozen=True, repr=False)
class Optimum(Result):
    """The best `alpha` and its network's `outcome`. If no single α is best, `tied` has the ends of the
    stretch that does as well."""

    seed: ClassVar[None] = None
    alpha: float
    tied: tuple[float, float] | None
    outcome: Outcome

    @property
    def method(self) -> str:
        return self.outcome.method

    def _report(self) -> Json:
        return attributes(self, "alpha", "tied") | attributes(self.outcome, "q", "time", "cost", "warnings")

    @property
    def time(self) -> float | None:
        return self.outcome.time

    def __repr__(self) -> str:
        best = f"alpha={self.alpha:.6g}" if self.tied is None else "tied=({:g}, {:g})".format(*self.tied)
        return f"Optimum({best}, {self.outcome})"


def _descend(value: Callable[[int], float], low: int, best: int, high: int) -> None:
    """Tries whole numbers between `low` and `high`, until it has both neighbours of the best.

    The first few go where a parabola through the three lowest has its floor, and any more halve what is left.
    """
    seen = {low, best, high}
    while max(best - low, high - best) > 1:
        side = -1 if best - low > high - best else 1
        probe = (best + (low if side < 0 else high)) // 2
        if 3 <= len(seen) < 10:
            a, b, c = sorted(seen, key=value)[:3]
            first, second = (value(b) - value(a)) / (b - a), (value(c) - value(a)) / (c - a)
            if (bend := (second - first) / (c - b)) > 0:
                floor = min(max(round((a + b - first / bend) / 2), low + 1), high - 1)
                probe = best + side if floor == best else floor
        seen.add(probe)
        if value(probe) < value(best):
            best, probe = probe, best
        low, high = (probe, high) if probe < best else (low, probe)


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
        self.walking = math.log(model.L / 4 if method == "continuum" else model.L // 4)
        self.tried: dict[float, float] = {}
        if method == "lattice":
            estimate = lattice_loss.estimate_delivery if self.log_survival else lattice.estimate
            admit_on_lattice(model, self.scan, [policy], estimate)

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

    def _rivals_under(self, least: float) -> float:
        """The ln T up to which a dip may hide a better time. Where shortcuts save little, none is deep."""
        return least + min(max(self.walking - least, 0) / 2 + 2 * TIE, _RIVALRY)

    def _promising(self, scan: list[float]) -> list[float]:
        """The α of the scan that lie in or next to the valley.

        Every fourth is tried, outward from where the theory puts the best, until the time is far above the
        least. The gaps beside a time that is near the least are then halved twice.
        """
        d, coarse = self.model.d, sorted({*range(0, len(scan), 4), len(scan) - 1})
        expected = {"fixed": d, "small-world": 2 * d, "equal-cost": d + 1}[self.policy]
        start = min(range(len(coarse)), key=lambda n: abs(scan[coarse[n]] - expected))
        places = [coarse[start]]
        for outward in (coarse[:start][::-1], coarse[start + 1 :]):
            for place in outward:
                least = min(self(scan[n]) for n in places)
                places.append(place)
                if self(scan[place]) > self._rivals_under(least):
                    break
        places.sort()
        for _ in range(2):
            least = min(self(scan[n]) for n in places)
            # Where even the best α is no faster than walking all tie, and only its own gaps need a look.
            good = least if self.walking - least < TIE / 2 else self._rivals_under(least)
            gaps = [(a, b) for a, b in pairwise(places) if min(self(scan[a]), self(scan[b])) <= good]
            places = sorted({*places, *((a + b) // 2 for a, b in gaps)})
        return [scan[n] for n in places]

    def _dips(self, scan: list[float], step: float) -> Iterator[tuple[float, float, float]]:
        """Each local minimum of the scan that is worth refining, between its two neighbours."""
        if self.policy == "small-world":
            # The scaled q ends at 2d. At d alone it is ln L times larger, so d is a candidate apart.
            d = self.model.d
            scan = [alpha for alpha in scan if alpha <= 2 * d]
            if d in scan:
                self(d)
                scan[scan.index(d)] = round(d - step, 12)
                scan = sorted(set(scan))
        scan = self._promising(scan)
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
        """To about 10⁻⁴, or among the multiples of 1/`per_unit`. Of equal times, the least α wins."""
        if per_unit is None:
            from scipy.optimize import minimize_scalar  # slow to load

            for low, _, high in self._dips(self.scan, 1e-4):
                minimize_scalar(self, bounds=(low, high), method="bounded", options={"xatol": 1e-4})
        else:
            scan = sorted({math.floor(alpha * per_unit + 1e-9) / per_unit for alpha in self.scan})
            for dip in self._dips(scan, 1 / per_unit):
                _descend(lambda n: self(n / per_unit), *(round(alpha * per_unit) for alpha in dip))
        self.progress(1.0)
        return float(min(self.tried, key=lambda alpha: (self.tried[alpha], alpha not in self.scan, alpha)))

    def result(self, per_unit: int | None) -> Optimum:
        alpha = self.best(per_unit)
        return Optimum(
            alpha, self.tied(alpha), outcome(self.model.replace(alpha=alpha), self.policy, self.method)
        )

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


def _too_good(best: Optimum) -> str:
    return f"α = {rounded(best.alpha)} looks best by a time that no lattice has."


def optimum(
    model: Model,
    policy: str = "fixed",
    *,
    method: str = DEFAULT_METHOD,
    highest: float = ALPHA.high,
    digits: int | None = None,
    loss: float = 0.0,
    progress: ProgressOption = silent,
) -> Optimum:
    """The α with the shortest time at this d, q and L, and whether others tie with it.

    Parameters
    ----------
    model : Model
        Its q is read as q(d), the value at α = d.
    policy : {"fixed", "small-world", "equal-cost"}
        How q follows α, as in `rescale`.
    method : {"continuum", "calibrated", "shells", "lattice"}
        As in `solve`. For counted steps use "calibrated".
    highest : float
        Where the search ends. It begins at α = 0.
    digits : int, optional
        Search only the α with so many decimals. Otherwise it is found to about 10⁻⁴.
    loss : float
        With a loss at each move, find the α at which most messages arrive, by "shells" or "lattice".
    progress : bool or callable, optional
        True shows a bar. A function is called with the fraction done, and stops the call if it raises.

    Returns
    -------
    Optimum
        Its `alpha`, `time` and `outcome`. If no single α is best, `tied` has the ends of the stretch that
        does as well.

    Raises
    ------
    TooLargeError
        Before any work, if the job is too large for its method.

    Warns
    -----
    MethodWarning
        If `method` is left at its default, and the answer is one that no lattice has.

    Examples
    --------
    >>> import navsw
    >>> best = navsw.optimum(navsw.Model(L=1024), "equal-cost", method="calibrated", digits=1)
    >>> best.alpha, round(best.time)
    (2.9, 30)
    """
    progress = callback(progress, "optimum")
    if (loss := LOSS.check(loss)) and choose("method", method, METHODS) not in SOLVED_METHODS:
        raise ParameterError(
            f'method = {method!r} has no lost messages: use "shells" or "lattice".', "method"
        )
    search = _Search(model, policy, method, loss, highest, progress)
    best = search.result(None if digits is None else 10 ** DIGITS.check(digits))
    if is_misleading(best.outcome, policy):
        warn_if_unchosen(method, _too_good(best))
    return best


def best_alpha(
    model: Model,
    policy: str = "fixed",
    *,
    method: str = DEFAULT_METHOD,
    highest: float = ALPHA.high,
    progress: ProgressOption = silent,
) -> float:
    """The α with the shortest time at this d, q and L.

    In an endless network at fixed q it is d [1]_.

    Parameters
    ----------
    model : Model
        Its q is read as q(d), the value at α = d.
    policy : {"fixed", "small-world", "equal-cost"}
        How q follows α, as in `rescale`.
    method : {"continuum", "calibrated", "shells", "lattice"}
        As in `solve`. For counted steps use "calibrated".
    highest : float
        Where the search ends. It begins at α = 0.
    progress : bool or callable, optional
        True shows a bar. A function is called with the fraction done, and stops the call if it raises.

    Returns
    -------
    float
        That of `optimum`, to about 10⁻⁴. At q = 0 every α ties, and it is 0.

    Raises
    ------
    TooLargeError
        Before any work, if the job is too large for its method.

    Warns
    -----
    MethodWarning
        If the answer is only the end of the range, or the default method misleads.

    References
    ----------
    .. [1] J. Kleinberg, "Navigation in a small world", Nature 406, 845, 2000.

    Examples
    --------
    >>> import navsw
    >>> round(navsw.best_alpha(navsw.Model(L=1e6), "equal-cost", method="calibrated"), 1)
    2.8
    """
    progress = callback(progress, "best_alpha")
    best = _Search(model, policy, method, 0.0, highest, progress).result(None)
    if best.alpha == highest > 0:
        advice = ADVICE if method == "continuum" else "A larger α may be faster still."
        warnings.warn(
            f"α = {highest:g} is only the end of the range searched. {advice}", MethodWarning, stacklevel=2
        )
    elif is_misleading(best.outcome, policy):
        warn_if_unchosen(method, _too_good(best))
    return best.alpha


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
    progress: ProgressOption = silent,
) -> float:
    """The α at which most messages arrive.

    Parameters
    ----------
    model : Model
        Its q is read as q(d), the value at α = d.
    loss : float
        The chance that a move loses the message, from 0 to below 1.
    policy : {"fixed", "small-world", "equal-cost"}
        How q follows α, as in `rescale`.
    method : {"shells", "lattice"}
        As in `delivery`.
    highest : float
        Where the search ends. It begins at α = 0.
    progress : bool or callable, optional
        True shows a bar. A function is called with the fraction done, and stops the call if it raises.

    Returns
    -------
    float
        Without loss all arrive, and it is the α of the shortest time.

    Raises
    ------
    TooLargeError
        Before any work, if the job is too large for its method.

    Examples
    --------
    >>> import navsw
    >>> round(navsw.best_alpha_with_loss(navsw.Model(L=1024), 0.25), 1)
    1.6
    """
    progress = callback(progress, "best_alpha_with_loss")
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
