"""The valley of T against α at fixed q, and its floor as the grid grows."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from navsw.model import Model
from navsw.notation import exact
from navsw.solvers import solve
from navsw.web.page.plots import Axis, Plot, Series, joined, line, rule
from navsw.web.views.lessons.marks import marked, spot, time_spot
from navsw.web.views.lessons.quantities import journey, simulated
from navsw.web.views.lessons.scene import Scene

_SMALL_SIDE = 1000
_ALPHAS = [n / 10 for n in range(13, 24)]
_ALPHA_AXIS = Axis("shortness of shortcuts, α", "alpha", options={"range": [1.27, 2.33]})


def _exact_times(model: Model) -> list[float]:
    return [journey(model.replace(alpha=alpha, L=_SMALL_SIDE)).steps for alpha in _ALPHAS]


def exact_best(scene: Scene) -> float:
    return _ALPHAS[int(np.argmin(_exact_times(scene.model)))]


def best_time(scene: Scene) -> float:
    return min(_exact_times(scene.model))


def best_time_simulated(scene: Scene) -> float:
    return simulated(scene.model.replace(alpha=exact_best(scene)))


def gain(scene: Scene) -> float:
    return 1 - best_time(scene) / journey(scene.model).steps


@lru_cache(maxsize=8)
def _floor(model: Model) -> float:
    """To two decimals, walking down from α = d."""
    alpha, time = float(model.d), solve(model.replace(alpha=model.d), "shells").time
    while (lower := solve(model.replace(alpha=round(alpha - 0.01, 2)), "shells")).time < time:
        alpha, time = lower.model.alpha, lower.time
    return alpha


def estimated_best(scene: Scene) -> float:
    return _floor(scene.model)


def is_valley(scene: Scene) -> bool:
    """Whether simulated routes are slower on both sides of the estimate."""
    best = estimated_best(scene)
    below, at, above = (simulated(scene.model.replace(alpha=best + step), 400) for step in (-0.1, 0, 0.1))
    return below > at < above


def leans_low(scene: Scene) -> bool:
    """Whether simulated routes are faster a little below d than as far above it."""
    below, above = (simulated(scene.model.replace(alpha=scene.model.d + step), 400) for step in (-0.05, 0.05))
    return below < above


def journey_at_d(scene: Scene) -> Plot:
    return marked(scene.plot("tau"), time_spot(scene.model, scene.model.L // 4))


def valley(scene: Scene) -> Plot:
    model, best = scene.model, exact_best(scene)
    curve = Series("exact", "lattice", _ALPHAS, _exact_times(model), joined("fixed", "circle", 6, 2.5), model)
    spots = [time_spot(model.replace(alpha=a), a, f"α = {exact(a)}:<br>") for a in (best, model.alpha)]
    steps = Axis("mean steps, T", "T", options={"range": [46, 78]})
    return Plot(_ALPHA_AXIS, steps, [curve, *spots], "", {"shapes": [rule(model.d)]})


def two_valleys(scene: Scene) -> Plot:
    model, best = scene.model, estimated_best(scene)
    alphas = sorted({best, *(n / 20 for n in range(32, 47))})
    times = {alpha: solve(model.replace(alpha=alpha), "shells").time for alpha in alphas}

    def curve(L: int, method: str, by_alpha: dict[float, float]) -> Series:
        name, shares = f"L = {exact(L)}", [time / by_alpha[model.d] for time in by_alpha.values()]
        style = line("fixed", 3)
        return Series(
            name, method, list(by_alpha), shares, style, model.replace(L=L), label=name, label_at=0.1
        )

    series = [
        curve(_SMALL_SIDE, "lattice", dict(zip(_ALPHAS, _exact_times(model), strict=True))),
        curve(model.L, "shells", times),
        spot(model, best, times[best] / times[model.d], "shells", f"α ≈ {exact(best)}"),
    ]
    shares = Axis("steps, relative to α = 2", "relative_T", options={"range": [0.8, 1.8]})
    return Plot(_ALPHA_AXIS, shares, series, "", {"shapes": [rule(model.d)]})


def drift(scene: Scene) -> Plot:
    model = scene.model
    floors = {_SMALL_SIDE: exact_best(scene)} | {10**n: _floor(model.replace(L=10**n)) for n in (6, 9, 12)}
    style = joined("fixed", "circle", 8, 2.5)
    curve = Series("best α", "shells", list(floors), list(floors.values()), style, model)
    plot = scene.plot("drift")
    limit = replace(plot.series[0], x=[min(floors), max(floors)], label_at=0.1)
    here = spot(model, model.L, floors[model.L], "shells", f"α ≈ {exact(floors[model.L])}")
    return replace(plot, y=replace(plot.y, title="best α"), series=[limit, curve, here])
