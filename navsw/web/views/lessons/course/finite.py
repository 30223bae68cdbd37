"""The valley of T against α at fixed q, and its floor as the grid grows."""

from dataclasses import replace

from navsw.model import Model
from navsw.notation import exact
from navsw.plotting.plots import Axis, Plot, Series, joined, line, rule
from navsw.studies.best_alphas import fastest
from navsw.studies.sweeps import sweep
from navsw.web.page.counting import COUNTED_STEPS
from navsw.web.views.lessons.facts import journey
from navsw.web.views.lessons.marks import marked, spot, time_spot
from navsw.web.views.lessons.scene import Scene

_SMALL_SIDE = 1000
_ALPHAS = [n / 10 for n in range(13, 24)]
_ALPHA_AXIS = Axis("shortness of shortcuts, α", "alpha", options={"range": [1.27, 2.33]})


def _best(scene: Scene) -> float:
    return fastest(scene.model).alpha


def _best_time(scene: Scene) -> float:
    return journey(scene.model.replace(alpha=_best(scene)))


def gain(scene: Scene) -> float:
    return 1 - _best_time(scene) / journey(scene.model)


def journey_at_d(scene: Scene) -> Plot:
    return marked(scene.plot("tau"), time_spot(scene.model, scene.model.L // 4))


def valley(scene: Scene) -> Plot:
    model, look = scene.model, joined("fixed", "circle", 6, 2.5)
    times = sweep(model, alpha=_ALPHAS, method=COUNTED_STEPS).time.tolist()
    curve = Series("counted steps", COUNTED_STEPS, _ALPHAS, times, look, model)
    spots = [
        time_spot(model.replace(alpha=a), a, f"α = {exact(a)}:<br>") for a in (_best(scene), model.alpha)
    ]
    steps = Axis("mean steps, T", "T", options={"range": [46, 78]})
    return Plot(_ALPHA_AXIS, steps, [curve, *spots], "", {"shapes": [rule(model.d)]})


def two_valleys(scene: Scene) -> Plot:
    model, floor = scene.model, _best(scene)

    def curve(sized: Model, alphas: list[float]) -> Series:
        shares = sweep(sized, alpha=alphas, method=COUNTED_STEPS).time / journey(sized)
        name = f"L = {exact(sized.L)}"
        return Series(
            name, COUNTED_STEPS, alphas, shares.tolist(), line("fixed", 3), sized, label=name, label_at=0.1
        )

    series = [
        curve(model.replace(L=_SMALL_SIDE), _ALPHAS),
        curve(model, sorted({floor, *(n / 20 for n in range(32, 47))})),
        spot(model, floor, _best_time(scene) / journey(model), COUNTED_STEPS, f"α ≈ {exact(floor)}"),
    ]
    shares = Axis("steps, relative to α = 2", "relative_T", options={"range": [0.8, 1.8]})
    return Plot(_ALPHA_AXIS, shares, series, "", {"shapes": [rule(model.d)]})


def drift(scene: Scene) -> Plot:
    model = scene.model
    floors = {L: fastest(model.replace(L=L)).alpha for L in (_SMALL_SIDE, 10**6, 10**9, 10**12)}
    style = joined("fixed", "circle", 8, 2.5)
    curve = Series("best α", COUNTED_STEPS, list(floors), list(floors.values()), style, model)
    plot = scene.plot("drift")
    limit = replace(plot.series[0], x=[min(floors), max(floors)], label_at=0.1)
    here = spot(model, model.L, floors[model.L], COUNTED_STEPS, f"α ≈ {exact(floors[model.L])}")
    return replace(plot, y=replace(plot.y, title="best α"), series=[limit, curve, here])
