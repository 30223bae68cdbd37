"""The search for the best α by a method without noise, and the rule for ties."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from navsw.model import Model, ParameterError
from navsw.results import Uncertain, stderr_of
from navsw.solvers.lattice.meter import never_falling
from navsw.solvers.method import Method, check_arrival
from navsw.solvers.work import Progress, silent, stage
from navsw.studies.policies import Outcome, admit_under, network_under, outcome

TIE, TIE_WIDTH = 1e-3, 1.0
"""No single α is best if a stretch of α this wide is all within this share of the best time."""

NO_ANSWER = 1e3  # a ln T above any that float64 holds, and finite, which the minimiser needs
# Besides the lowest dip of a scan, up to two more are searched if their ln T is within this of it.
_RIVALRY = 0.25
_NO_LOSS = 1e-100
_MOST_STEPS_FROM_START = 5
_USUAL_SCAN, _USUAL_REFINING = 10, 12  # solves: to find a valley near the theory's, and then its floor


def last_alpha(d: int, policy: str, highest: float) -> float:
    """Return where a search up to `highest` ends. The paper's scaled q is not defined beyond α = 2d."""
    if policy == "small-world":
        return min(highest, 2.0 * d)
    return highest


@dataclass(frozen=True)
class SearchProblem:
    """The values of α from 0 to `highest`, compared under a policy and by a method."""

    model: Model
    policy: str
    method: Method
    highest: float
    cost: float | None = None
    loss: float = 0.0

    @property
    def last_alpha(self) -> float:
        return last_alpha(self.model.d, self.policy, self.highest)

    @property
    def has_shortcuts(self) -> bool:
        return (self.model.q if self.cost is None else self.cost) > 0

    def outcome(self, alpha: float, progress: Progress = silent) -> Outcome:
        return outcome(
            self.model.replace(alpha=alpha), self.policy, self.method, cost=self.cost, progress=progress
        )

    @property
    def log_survival(self) -> float:
        """ln of the chance of surviving one move. It is 0 if the loss is too small to matter."""
        return math.log1p(-self.loss) if self.loss > _NO_LOSS else 0.0

    def steps_as_lossy(self, alpha: float, progress: Progress) -> Uncertain | None:
        """Return the fixed number of steps that would lose as many messages, or None without a network."""
        network = network_under(self.model.replace(alpha=alpha), self.policy, self.method, self.cost)
        if network is None:
            return None
        log_arrival, _ = check_arrival(self.method, self.method.arrival(network, self.loss, progress))
        if log_arrival == 0:
            raise ParameterError(
                f"The arrival of method = {self.method.name!r} says that no message is lost, at "
                f"loss = {self.loss:g}, so no α delivers more than another.",
                "method",
            )
        return Uncertain(log_arrival / self.log_survival, -stderr_of(log_arrival) / self.log_survival)

    def admit(self, alphas: list[float]) -> float:
        """Refuse the search if one of these α is too large a job. Return the mean seconds for each."""
        estimate = self.method.estimate_arrival if self.log_survival else None
        return admit_under(self.method, self.model, alphas, [self.policy], self.cost, estimate) / len(alphas)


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


class AlphaSearch:
    """ln T as a function of α, which remembers what it has tried and reports its progress.

    With loss, T is the fixed number of steps that would lose as many messages.
    """

    def __init__(self, problem: SearchProblem, progress: Progress = silent) -> None:
        self.problem, self.progress = problem, never_falling(progress)
        self.model, self.policy, self.method = problem.model, problem.policy, problem.method
        self.log_survival = problem.log_survival
        self.scan = [0.0]
        if problem.has_shortcuts:
            # In whole steps T can dip more than once. Only the paper's equation is known to be smooth.
            is_smooth = self.method.follows_theory and not self.method.counts_steps
            spacing = 0.5 if is_smooth else 0.25
            self.scan = [*np.arange(0, problem.highest, spacing).tolist(), problem.highest]
        self.walking = math.log(self.method.reach(self.model))
        self.tried: dict[float, float] = {}
        self.outcomes: dict[float, Outcome] = {}
        scanned = _USUAL_SCAN if self.method.follows_theory else len(self.scan)
        tries = min(scanned + _USUAL_REFINING, 3 * len(self.scan))
        self.seconds = tries * problem.admit(self.scan)  # a rough estimate of the whole search

    def __call__(self, alpha: float) -> float:
        if alpha not in self.tried:
            start, end = (
                min((len(self.tried) + n) / (len(self.scan) + _USUAL_REFINING), 0.99) for n in (0, 1)
            )
            self.progress(start)
            time = self._time(alpha, stage(self.progress, start, end))
            self.tried[alpha] = NO_ANSWER if time is None else math.log(time)
        return self.tried[alpha]

    def _time(self, alpha: float, report: Progress) -> float | None:
        if not self.log_survival:
            self.outcomes[alpha] = self.problem.outcome(alpha, report)
            return self.outcomes[alpha].time
        return self.problem.steps_as_lossy(alpha, report)

    @property
    def measured(self) -> dict[float, float]:
        """ln T at each α that was tried and has a network."""
        return {alpha: value for alpha, value in self.tried.items() if value < NO_ANSWER}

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
            scan = [alpha for alpha in scan if alpha <= self.problem.last_alpha]
            # At α = d alone the scaled q is ln L times larger, so d is a candidate apart.
            d = self.model.d
            if d in scan:
                self(d)
                scan[scan.index(d)] = round(d - step, 12)
                scan = sorted(set(scan))
        if self.method.follows_theory:
            scan = self._promising(scan)
        if not self.method.counts_steps:  # the continuum levels off long before q leaves its range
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

    def best_near(self, start: float, per_unit: int) -> float | None:
        """The multiple of 1/`per_unit` that beats both its neighbours, if one is a few steps from `start`."""
        last = round(per_unit * self.problem.last_alpha)
        here = min(max(round(start * per_unit), 0), last)
        for _ in range(_MOST_STEPS_FROM_START):
            # The side on which `start` lies is the likelier to be lower, which would spare trying the other.
            sides = sorted((here - 1, here + 1), key=lambda n: abs(n - start * per_unit))
            lower = (n for n in sides if 0 <= n <= last and self(n / per_unit) <= self(here / per_unit))
            if (better := next(lower, None)) is None:
                return here / per_unit if self(here / per_unit) < NO_ANSWER else None
            here = better
        return None

    def tied(self, best: float) -> tuple[float, float] | None:
        if not self.problem.has_shortcuts:
            return 0.0, self.problem.highest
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
