"""The view's slower work."""

from functools import lru_cache
from typing import Any

import numpy as np

from navsw.model import Model
from navsw.solvers import lattice, simulation
from navsw.solvers.work import Estimate, Floats, Progress
from navsw.web.page.tasks import total, work

HISTOGRAM_ROUTES = 1000


def racers(model: Model) -> list[Model]:
    return [model.replace(alpha=n * model.d) for n in range(3)]


@lru_cache(maxsize=8)
def _field(model: Model) -> Floats:
    return lattice.field(model)


@work(lattice.estimate_field)
def heat_map(model: Model, progress: Progress) -> Any:
    return _field(model)[(slice(model.L // 2 + 1),) * model.d].tolist()


def _histogram_estimate(model: Model, *options: int) -> Estimate:
    return total([lattice.estimate_field(model), simulation.estimate(model, HISTOGRAM_ROUTES)])


@work(_histogram_estimate)
def many_routes(model: Model, progress: Progress, seed: int, *source: int) -> Any:
    run = simulation.simulate(model, HISTOGRAM_ROUTES, seed, source=source, progress=progress)
    steps, counts = np.unique(run.steps, return_counts=True)
    summary = {"mean": run.mean, "stderr": run.stderr, "exact": float(_field(model)[source])}
    return {"steps": steps.tolist(), "counts": counts.tolist(), **summary}


@work(lambda model, *source: total([lattice.estimate_field(racer) for racer in racers(model)]))
def race_means(model: Model, progress: Progress, *source: int) -> Any:
    return [float(_field(racer)[source]) for racer in racers(model)]
