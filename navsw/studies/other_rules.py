"""Whether the best α survives other rules: which α to try, and what that takes."""

from functools import lru_cache
from itertools import pairwise

import numpy as np

from navsw.model import Model
from navsw.solvers.equations import CALIBRATED
from navsw.solvers.simulated import Simulated
from navsw.solvers.work import LIMIT, Estimate, total
from navsw.studies.best_alphas import fastest
from navsw.studies.noisy_search import USUAL_TRIES
from navsw.studies.optimum import Optimum
from navsw.studies.sweeps import alpha_grid, highest_alpha

CURVE_ROUTES, SEARCH_ROUTES = 400, 1000
"""At each α. The curve is wanted soon, and the best α precisely."""

GREEDY_ERROR = 0.03
"""By how much the best α in counted steps may miss the lattice's."""

_SPACINGS = 1.0, 0.5, 0.2, 0.1, 0.05, 0.02, 0.01
_FEWEST_POINTS = 7
_SLOWEST = 6.0  # times the best


@lru_cache(maxsize=256)
def greedy_best(model: Model) -> Optimum:
    return fastest(model)


def _valley(model: Model, spacing: float) -> list[float]:
    best, grid = (
        greedy_best(model),
        [round(alpha, 2) for alpha in alpha_grid(highest_alpha(model.d), spacing)],
    )
    found: list[float] = []
    for outward in ([a for a in reversed(grid) if a <= best.alpha], [a for a in grid if a > best.alpha]):
        for alpha in outward:
            if CALIBRATED.time(model.replace(alpha=alpha)) > _SLOWEST * (best.time or 0):
                break
            found.append(alpha)
    return sorted(found)


@lru_cache(maxsize=256)
def valley(model: Model) -> list[float]:
    """Round values of α round greedy routing's best. Further out, routes grow too long to simulate."""
    for spacing in _SPACINGS:
        if len(alphas := _valley(model, spacing)) >= _FEWEST_POINTS:
            break
    # Two more between those nearest the best, where the curve bends most.
    between = [round((low + high) / 2, 3) for low, high in pairwise(alphas)]
    return sorted(alphas + sorted(between, key=lambda alpha: abs(alpha - greedy_best(model).alpha))[:2])


def fine_valley(model: Model) -> list[float]:
    """Return the same stretch of α in closer steps, for a smooth line."""
    alphas = valley(model)
    return [round(float(alpha), 3) for alpha in np.linspace(alphas[0], alphas[-1], 3 * len(alphas) - 2)]


def _curve_sizes(model: Model, method: Simulated) -> list[Estimate]:
    return [method.estimate(model.replace(alpha=alpha)) for alpha in valley(model)]


def estimate_curve(model: Model, method: Simulated) -> Estimate:
    return total(_curve_sizes(model, method))


def estimate_search(model: Model, method: Simulated) -> Estimate:
    return total([method.estimate(model.replace(alpha=greedy_best(model).alpha))] * USUAL_TRIES)


def is_within_reach(model: Model, curve: Simulated, search: Simulated) -> bool:
    """Whether the library would run both the sweep and the search for a rule, and not refuse either."""
    return all(size.within(LIMIT) for size in [*_curve_sizes(model, curve), estimate_search(model, search)])


def shift(greedy: Optimum, alpha: float, stderr: float) -> float:
    """How far a best α is from greedy routing's. It is 0 if the errors of the two can explain that."""
    difference = alpha - greedy.alpha
    return difference if abs(difference) > 2 * stderr + GREEDY_ERROR else 0.0
