"""Newton's method for the law with hubs: a logistic regression with one level for each node."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.special import expit

from navsw.solvers.work import Floats, Progress, silent

ABSENT = -1e4
"""The factor of a node without links."""

STEEPEST = 40.0
"""A rate beyond this has run away: the links are the shortest that the degrees allow."""

_MOST_STEPS = 60
_LONGEST_STEP = 3.0
_STIFFNESS = 1e-6  # keeps the equations solvable where a node is linked to all the others, or to none


def softplus(logs: Floats) -> Floats:
    """ln(1 + e^x), in place. It is several times as quick as np.logaddexp."""
    is_large = logs > 30
    large = logs[is_large]
    np.log1p(np.exp(np.clip(logs, -200, 30, out=logs), out=logs), out=logs)
    logs[is_large] = large
    return logs


@dataclass(frozen=True, eq=False)
class Solution:
    """The log odds of a pair are its two `factors`, less `rate` times its x."""

    factors: Floats
    rate: float


@dataclass(frozen=True, eq=False)
class Totals:
    """What the law must match: the links of each factor, and their sum of x."""

    degrees: Floats
    x: float


@dataclass(frozen=True, eq=False)
class Panel:
    """Pairs by their two factors' indices, in the order of the first. Each stands for `weights` pairs."""

    first: NDArray[Any]
    second: NDArray[Any]
    x: Floats
    weights: NDArray[np.float32]

    def __getitem__(self, chosen: NDArray[np.bool_]) -> "Panel":
        return Panel(self.first[chosen], self.second[chosen], self.x[chosen], self.weights[chosen])

    def log_odds(self, solution: Solution) -> Floats:
        odds = self.x * -solution.rate
        odds += solution.factors[self.first]
        odds += solution.factors[self.second]
        return odds

    @cached_property
    def _starts(self) -> NDArray[Any]:
        return np.append(0, np.cumsum(np.bincount(self.first))).astype(np.int32)

    def matrix(self, values: Floats, count: int) -> "sparse.csr_array[np.float64]":
        starts = np.pad(self._starts, (0, count + 1 - len(self._starts)), "edge")
        return sparse.csr_array((values, self.second, starts), shape=(count, count))

    def by_factor(self, values: Floats, count: int) -> Floats:
        matrix, ones = self.matrix(values, count), np.ones(count)
        return np.asarray(matrix @ ones + matrix.T @ ones)

    def totals(self, count: int) -> Totals:
        """If each of the pairs is one link."""
        return Totals(self.by_factor(np.ones(len(self.x)), count), float(self.x.sum()))

    def restarted(self, old: Solution, totals: Totals, rate: float) -> Solution:
        """A start at another rate, with the factors brought within reach of Newton's method."""
        linked, factors = totals.degrees > 0, old.factors.copy()
        factors[linked] += (rate - old.rate) * totals.x / totals.degrees.sum()
        for _ in range(4):
            expected = self.by_factor(
                self.weights * expit(self.log_odds(Solution(factors, rate))), len(factors)
            )
            factors[linked] += np.log(totals.degrees[linked] / np.maximum(expected[linked], 1e-100)) / 2
        return Solution(factors, rate)

    def log_likelihood(self, solution: Solution, totals: Totals) -> float:
        cost = self.weights @ softplus(self.log_odds(solution))
        return float(totals.degrees @ solution.factors - solution.rate * totals.x - cost)


class Curvature:
    """The second derivatives of the log-likelihood at a solution, and what it expects."""

    def __init__(self, panel: Panel, solution: Solution) -> None:
        count = len(solution.factors)
        chance = expit(panel.log_odds(solution))
        expected = chance * panel.weights
        self.expected = Totals(panel.by_factor(expected, count), float(expected @ panel.x))
        variances = np.multiply(expected, np.subtract(1, chance, out=chance), out=expected)
        self._matrix = panel.matrix(variances, count)
        self._diagonal = panel.by_factor(variances, count) + _STIFFNESS
        moments = np.multiply(variances, panel.x, out=chance)
        self._cross, self._square = panel.by_factor(moments, count), float(moments @ panel.x)

    @property
    def factor_variances(self) -> Floats:
        """Of each factor, if all else were known."""
        return 1 / self._diagonal

    def factors_for(self, change: Floats, tolerance: float) -> Floats:
        """The change of the factors that changes the expected degrees by so much."""
        from scipy.sparse.linalg import LinearOperator, cg  # slow to load

        matrix, transposed, diagonal = self._matrix, self._matrix.T, self._diagonal
        curvature = LinearOperator(
            matrix.shape, lambda v: diagonal * v + matrix @ v + transposed @ v, dtype=np.float64
        )
        return np.asarray(
            cg(curvature, change, rtol=tolerance, maxiter=40, M=sparse.diags_array(1 / diagonal))[0]
        )

    def profile(self, tolerance: float = 1e-4) -> tuple[Floats, float]:
        """How the factors follow the rate if the degrees are held, and the information on it that is left."""
        follow = self.factors_for(self._cross, tolerance)
        # In this form an error in `follow` counts only to second order.
        spent = 2 * self._cross @ follow - follow @ (self._diagonal * follow + 2 * (self._matrix @ follow))
        return follow, float(self._square - spent)


def solve(
    panel: Panel,
    totals: Totals,
    start: Solution,
    free: bool = False,
    roughly: bool = False,
    progress: Progress = silent,
) -> Solution:
    """The likeliest factors, and the likeliest rate too if it is `free`. `progress` is only ever told 0."""
    linked = totals.degrees > 0
    here = Solution(np.where(linked, start.factors, ABSENT), start.rate)
    height, enough = (
        panel.log_likelihood(here, totals),
        1e-3 * linked.sum() if roughly else 1e-6 * linked.sum(),
    )
    for _ in range(_MOST_STEPS):
        progress(0.0)
        curvature = Curvature(panel, here)
        missing = totals.degrees - curvature.expected.degrees
        step, turn, information = curvature.factors_for(missing, 0.02), 0.0, 0.0
        step = np.clip(step, -_LONGEST_STEP, _LONGEST_STEP)
        if free:
            follow, information = curvature.profile(0.003)
            pull = curvature.expected.x - totals.x + follow @ missing
            turn = float(
                np.clip(pull / max(information, 1e-9), -1 - abs(here.rate) / 3, 1 + abs(here.rate) / 3)
            )
            step += turn * follow
        del curvature
        for size in 0.5 ** np.arange(12):
            there = Solution(here.factors + size * step, here.rate + size * turn)
            if (gain := panel.log_likelihood(there, totals) - height) > 0:
                break
        else:
            break
        here, height = there, height + gain
        if (gain < enough and turn**2 * information < 0.1) or abs(here.rate) > STEEPEST:
            break
    return here
