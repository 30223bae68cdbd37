"""Points on τ(r) from the lattice itself: exact, and simulated."""

from functools import lru_cache
from typing import Any

import numpy as np

from navsw.model import Model
from navsw.solvers import lattice, simulation
from navsw.solvers.work import Estimate, Progress, in_turn, total
from navsw.web.page.layers import LONG_WAIT
from navsw.web.page.tasks import work

ROUTES_PER_POINT = 200


def marker_distances(L: int, axes: str) -> list[int]:
    """Whole distances up to L/4 that lie evenly on an axis."""
    spread = np.geomspace(1, L // 4, 16) if axes == "log" else np.linspace(0, L // 4, 17)[1:]
    return sorted({max(round(r), 1) for r in spread})


@work(lattice.estimate)
def exact_points(model: Model, progress: Progress) -> Any:
    curve = lattice.solve(model, progress)
    distances = {axes: marker_distances(model.L, axes) for axes in ("log", "linear")}
    return {axes: {"r": r, "tau": curve.tau[r].tolist()} for axes, r in distances.items()}


def _starts(L: int) -> list[int]:
    return sorted({round(r) for r in np.geomspace(2, float(max(L // 8, 2)), 5)} | {L // 4})


@lru_cache(maxsize=16)
def _plain_estimate(model: Model) -> Estimate:
    return simulation.estimate(model, ROUTES_PER_POINT * 6)


def _leaps(model: Model) -> bool:
    return _plain_estimate(model).seconds > LONG_WAIT


def _simulation_estimate(model: Model, seed: int) -> Estimate:
    if not _leaps(model):
        return _plain_estimate(model)
    return total([simulation.estimate(model, ROUTES_PER_POINT, r=r, leap=True) for r in _starts(model.L)])


@work(_simulation_estimate)
def simulated_points(model: Model, progress: Progress, seed: int) -> Any:
    starts = _starts(model.L)
    if _leaps(model):
        runs = [
            simulation.simulate(model, ROUTES_PER_POINT, seed, r=r, leap=True, progress=report)
            for r, report in in_turn(starts, progress)
        ]
    else:
        runs = simulation.simulate_from(model, starts, ROUTES_PER_POINT, seed, progress)
    means, errors = [run.mean for run in runs], [run.stderr for run in runs]
    return {"r": starts, "tau": means, "stderr": errors, "leap": runs[0].leap}
