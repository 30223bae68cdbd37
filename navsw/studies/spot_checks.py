"""Points from simulated routes, to lay over the curves that the equations give."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from navsw.model import Model
from navsw.solvers import simulation, solve
from navsw.solvers.simulation import Simulation
from navsw.solvers.work import Estimate, Progress, in_turn, silent, total
from navsw.studies.comparison import scalable_alphas
from navsw.studies.sweeps import at_sides, under_policy

ROUTES_PER_DISTANCE = 200
ROUTES_PER_SIDE = 100

_MOST_PLAIN_SECONDS = 12.0  # beyond this, routes leap
_SIDES = [10**power for power in (3, 6, 12, 18)]
_MOST_SECONDS_PER_SIDE = 0.25


def _starts(L: int) -> list[int]:
    return sorted({round(r) for r in np.geomspace(2, float(max(L // 8, 2)), 5)} | {L // 4})


@lru_cache(maxsize=16)
def _plain_estimate(model: Model) -> Estimate:
    return simulation.estimate(model, ROUTES_PER_DISTANCE * 6)


def _leaps(model: Model) -> bool:
    return _plain_estimate(model).seconds > _MOST_PLAIN_SECONDS


def estimate_runs_along(model: Model) -> Estimate:
    if not _leaps(model):
        return _plain_estimate(model)
    return total([simulation.estimate(model, ROUTES_PER_DISTANCE, r=r, leap=True) for r in _starts(model.L)])


def runs_along(model: Model, seed: int, progress: Progress = silent) -> dict[int, Simulation]:
    """Simulations from a few distances up to ⌊L/4⌋."""
    starts = _starts(model.L)
    if _leaps(model):
        runs = [
            simulation.simulate(model, ROUTES_PER_DISTANCE, seed, r=r, leap=True, progress=report)
            for r, report in in_turn(starts, progress)
        ]
    else:
        runs = simulation.simulate_from(model, starts, ROUTES_PER_DISTANCE, seed, progress)
    return dict(zip(starts, runs, strict=True))


def _effort(network: Model) -> Estimate:
    return simulation.estimate(network, ROUTES_PER_SIDE, r=network.L // 4, quickest=True)


def _scaled_networks(model: Model) -> list[Model]:
    """Those whose routes are short enough to follow."""
    alphas = scalable_alphas(model.d)
    scaled = [m for sized in at_sides(model, _SIDES) for m in under_policy(sized, "small-world", alphas)]
    return [m for m in scaled if _effort(m).seconds <= _MOST_SECONDS_PER_SIDE]


def estimate_scaled_runs(model: Model) -> Estimate:
    return total([_effort(network) for network in _scaled_networks(model)])


def scaled_runs(model: Model, seed: int, progress: Progress = silent) -> list[Simulation]:
    """Simulations from ⌊L/4⌋ at scaled q, for each regime at a few sides."""
    return [
        simulation.simulate_from(m, [m.L // 4], ROUTES_PER_SIDE, seed, report, quickest=True)[0]
        for m, report in in_turn(_scaled_networks(model), progress)
    ]


def furthest_short(counted: Sequence[tuple[Model, float]]) -> tuple[Model, float, float]:
    """Of networks with their counted steps, the one that the continuum flatters most, and both its times."""
    compared = [(network, solve(network, "continuum").time, time) for network, time in counted]
    return min(compared, key=lambda found: found[1] / found[2])
