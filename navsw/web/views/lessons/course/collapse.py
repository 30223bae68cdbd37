"""The paper's data collapse, and what real grids make of it."""

from functools import lru_cache

from navsw.model import Model
from navsw.solvers import solve
from navsw.studies.collapse import companions, scale, universal
from navsw.web.views.lessons.quantities import simulated
from navsw.web.views.lessons.scene import Scene

_STRIDE_SIDE = 1024


def _height(model: Model, time: float) -> float:
    """As a multiple of the universal curve."""
    return scale(model) * time / universal(model.d, model.alpha, scale(model) * model.L / 4)


@lru_cache(maxsize=1)
def _simulated_times(model: Model) -> dict[Model, float]:
    return {m: simulated(m, 300) for m in companions(model)}


def spread(scene: Scene) -> float:
    times = [solve(m).time for m in companions(scene.model)]
    return max(times) / min(times)


def spread_simulated(scene: Scene) -> float:
    times = _simulated_times(scene.model).values()
    return max(times) / min(times)


def natural_length(scene: Scene) -> float:
    return 1 / scale(scene.model)


def collapse_gap(scene: Scene) -> float:
    return max(abs(_height(m, solve(m).time) - 1) for m in companions(scene.model))


def real_excess(scene: Scene) -> float:
    """To the nearest tenth, since it is the shell equation's estimate."""
    return round(_height(scene.model, solve(scene.model, "shells").time) - 1, 1)


def lowest_simulated_height(scene: Scene) -> float:
    return min(_height(m, time) for m, time in _simulated_times(scene.model).items())


def highest_simulated_height(scene: Scene) -> float:
    return max(_height(m, time) for m, time in _simulated_times(scene.model).items())


def _stride(model: Model, q: float) -> float:
    return _STRIDE_SIDE / 4 / solve(model.replace(q=q, L=_STRIDE_SIDE), "lattice").time


def stride_with_few(scene: Scene) -> float:
    return _stride(scene.model, 0.1)


def stride_with_many(scene: Scene) -> float:
    return _stride(scene.model, 10)


def simulated_stride(scene: Scene) -> float:
    return _STRIDE_SIDE / 4 / simulated(scene.model.replace(q=10, L=_STRIDE_SIDE))
