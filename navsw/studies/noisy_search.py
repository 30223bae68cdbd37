"""The best α from noisy times, with its standard error.

The lowest of many noisy times is mostly luck. So the search finds the walls of the valley, measures ln T
evenly between them, and takes the floor of a polynomial through all those points. The walls are put at a
fixed number of standard errors above the floor: as the noise falls the valley narrows, and the polynomial's
own error falls too.
"""

import math
from dataclasses import replace

import numpy as np
from numpy.polynomial.polynomial import polyvander
from scipy.special import chdtrc

from navsw.results import Uncertain
from navsw.solvers.equations import CALIBRATED, SHELLS
from navsw.solvers.lattice.meter import never_falling
from navsw.solvers.seeds import generator
from navsw.solvers.work import Floats, Progress, stage
from navsw.studies.search import TIE, TIE_WIDTH, AlphaSearch, SearchProblem
from navsw.studies.sweeps import alpha_grid

POINTS, DEGREE = 17, 4
USUAL_TRIES = POINTS + 6
"""About how many times a search measures, with those that find the walls."""

_WALL_IN_ERRORS, _LEAST_WALL_IN_ERRORS = 12, 4
_LOWEST_WALL, _HIGHEST_WALL = 0.005, 0.4  # in ln T
_LEAST_ERROR = 1e-6  # of ln T, so that a certain time has a finite weight
_REFITS = 500
_SCAN = 0.25  # the spacing of α, where no theory says in which valley to look
_UNLIKELY = 0.01


def floor_of(alpha: Floats, log_time: Floats, errors: Floats, rng: np.random.Generator) -> Uncertain:
    """Where a weighted polynomial through the points is lowest, and how far that moves under their errors."""
    x = np.interp(alpha, alpha[[0, -1]], [-1, 1])
    degree = min(DEGREE, len(x) - 2)
    design, values = polyvander(x, degree) / errors[:, None], log_time / errors
    solution = np.linalg.pinv(design)
    # Points that scatter more than their errors allow show that the errors, or the polynomial, fall short.
    misfit = np.linalg.norm(design @ solution @ values - values) / math.sqrt(len(x) - degree - 1)
    noise = max(float(misfit), 1) * rng.standard_normal((len(x), _REFITS))
    fits = solution @ np.column_stack([values, values[:, None] + noise])
    grid = np.linspace(alpha[0], alpha[-1], 2001)
    floors = grid[(polyvander(np.linspace(-1, 1, len(grid)), degree) @ fits).argmin(axis=0)]
    return Uncertain(floors[0], math.sqrt(np.mean((floors[1:] - floors[0]) ** 2)))


class NoisySearch:
    """`tried` has ln T at each α that has a network."""

    def __init__(self, problem: SearchProblem, progress: Progress) -> None:
        self.problem, self._progress = problem, never_falling(progress)
        self.tried: dict[float, Uncertain] = {}
        self._highest = problem.last_alpha
        self._step = 1.5 / math.log(problem.model.L)  # the valley narrows as 1/ln L
        if problem.method.follows_theory:
            start = self._greedy_best()
            self._candidates = [start]
            to_admit = [self._inside(start + n * self._step) for n in (-2, 0, 2)]
        else:
            self._candidates = [self._inside(alpha) for alpha in alpha_grid(self._highest + _SCAN / 2, _SCAN)]
            to_admit = self._candidates
        self._tries = USUAL_TRIES + len(self._candidates)
        self.seconds = self._tries * problem.admit(to_admit)  # a rough estimate of the whole search

    def _greedy_best(self) -> float:
        """Return the best α of greedy routing on the lattice, which is a good guess for any rule."""
        method = SHELLS if self.problem.log_survival else CALIBRATED
        return AlphaSearch(replace(self.problem, method=method)).best(20)

    def _inside(self, alpha: float) -> float:
        alpha = round(min(max(alpha, 0.0), self._highest), 6)
        if self.problem.policy == "small-world" and alpha == self.problem.model.d:
            return alpha - 1e-6  # the scaled q jumps at d itself
        return alpha

    def _measure(self, alpha: float) -> float:
        """It is infinite where the policy has no network."""
        if alpha not in self.tried:
            start, end = (min((len(self.tried) + n) / self._tries, 0.99) for n in (0, 1))
            self._progress(start)
            time = self._time(alpha, stage(self._progress, start, end))
            if time is None:
                return math.inf
            self.tried[alpha] = Uncertain(math.log(time), max(time.stderr / time, _LEAST_ERROR))
        return self.tried[alpha]

    def _time(self, alpha: float, progress: Progress) -> Uncertain | None:
        if self.problem.log_survival:
            return self.problem.steps_as_lossy(alpha, progress)
        found = self.problem.outcome(alpha, progress)
        return None if found.time is None else Uncertain(found.time, found.stderr)

    def _lowest(self) -> float:
        return min(self.tried, key=self.tried.__getitem__)

    def _wall_height(self) -> float:
        least = self.tried[self._lowest()]
        # Toward the time of a plain walk the valley levels off again, which no polynomial would follow.
        depth = math.log(self.problem.method.reach(self.problem.model)) - least
        height = min(_WALL_IN_ERRORS * least.stderr, max(depth / 3, _LEAST_WALL_IN_ERRORS * least.stderr))
        return min(max(height, _LOWEST_WALL), _HIGHEST_WALL)

    def _climb(self, start: float, direction: int) -> None:
        """Takes ever longer steps from the start, until it is up a wall or out of the range."""
        alpha, step = self._inside(start), self._step
        while alpha != (alpha := self._inside(alpha + direction * step)):
            if self._measure(alpha) > self.tried[self._lowest()] + self._wall_height():
                return
            step *= 1.4

    def _wall(self, direction: int) -> float:
        """The α at which ln T has risen by the wall's height, or else the last that was tried."""
        inner = self._lowest()
        least, height = self.tried[inner], self._wall_height()
        for outer in sorted((a for a in self.tried if (a - inner) * direction > 0), reverse=direction < 0):
            # Along a parabola, the root of the rise is straight.
            below, above = (math.sqrt((self.tried[a] - least) / height) for a in (inner, outer))
            if above > 1:
                return inner + (outer - inner) * (1 - below) / (above - below)
            inner = outer
        return inner

    def _tie(self, alpha: Floats, log_time: Floats, errors: Floats) -> tuple[float, float] | None:
        """The whole valley if it is level within its errors, or else any wide stretch of equal times."""
        level = np.average(log_time, weights=errors**-2)
        if chdtrc(len(alpha) - 1, np.sum(((log_time - level) / errors) ** 2)) < _UNLIKELY:
            worse, lowest = alpha[log_time > log_time.min() + TIE], alpha[log_time.argmin()]
            below, above = worse[worse < lowest].max(initial=-1), worse[worse > lowest].min(initial=np.inf)
            alpha = alpha[(below < alpha) & (alpha < above)]
        if len(alpha) > DEGREE and alpha[-1] - alpha[0] >= TIE_WIDTH:
            return round(float(alpha[0]), 2), round(float(alpha[-1]), 2)
        return None

    def best(self) -> tuple[Uncertain, tuple[float, float] | None]:
        """The best α, and the ends of any stretch that ties with it."""
        problem = self.problem
        if not problem.has_shortcuts:
            return Uncertain(0.0), (0.0, problem.highest)
        start = min(self._candidates, key=lambda alpha: self._measure(self._inside(alpha)))
        if not self.tried:
            return Uncertain(start), None
        self._climb(start, -1)
        self._climb(start, 1)
        low, high = self._inside(self._wall(-1)), self._inside(self._wall(1))
        if low == high:
            return Uncertain(low), None
        for place in np.linspace(low, high, POINTS).tolist():
            self._measure(self._inside(place))
        alphas = sorted(a for a in self.tried if low <= a <= high)
        values = [self.tried[a] for a in alphas]
        points = np.array(alphas), np.array(values), np.array([value.stderr for value in values])
        best, d = floor_of(*points, generator(0)), float(problem.model.d)
        if problem.policy == "small-world" and d <= problem.highest and self._measure(d) < min(values):
            return Uncertain(d), None
        return best, self._tie(*points)
