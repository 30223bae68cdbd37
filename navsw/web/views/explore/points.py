"""Points on τ(r) from the lattice itself: exact, and simulated."""

from typing import Any

import numpy as np

from navsw.model import Model
from navsw.solvers import lattice, simulation
from navsw.solvers.work import Estimate, Progress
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


def _simulation_estimate(model: Model, seed: int) -> Estimate:
    return simulation.estimate(model, ROUTES_PER_POINT * 6)


@work(_simulation_estimate)
def simulated_points(model: Model, progress: Progress, seed: int) -> Any:
    distances = sorted({round(r) for r in np.geomspace(2, max(model.L // 8, 2), 5)} | {model.L // 4})
    runs = simulation.simulate_from(model, distances, ROUTES_PER_POINT, seed, progress)
    return {"r": distances, "tau": [run.mean for run in runs], "stderr": [run.stderr for run in runs]}
