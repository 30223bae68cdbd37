"""The valley of T against α at fixed q, and its floor as the grid grows."""

import math
from dataclasses import replace

from navsw.language import gettext
from navsw.model import Model, ParameterError
from navsw.notation import exact
from navsw.plotting.plots import ALPHA_TITLE, Axis, Plot, Series, joined, line, rule
from navsw.studies.best_alphas import fastest
from navsw.studies.sweeps import sweep
from navsw.web.page.counting import COUNTED_STEPS
from navsw.web.views.lessons.facts.model import journey
from navsw.web.views.lessons.figures.marks import spot, time_spot
from navsw.web.views.lessons.scene import Scene

_SMALL_SIDE = 1000


def _floor(model: Model) -> float:
    best = fastest(model)
    if best.tied:
        raise ParameterError("No single α is best.")
    return best.alpha


def _alphas_around(*marked: float, below: float = 0.4, per_unit: int = 10) -> list[float]:
    low = max(math.floor(per_unit * (min(marked) - below) + 1e-9), 0)
    high = math.ceil(per_unit * min(max(marked) + 0.3, 10) - 1e-9)
    return [n / per_unit for n in range(low, high + 1)]


def _alpha_axis(alphas: list[float]) -> Axis:
    return Axis(ALPHA_TITLE, "alpha", options={"range": [alphas[0] - 0.03, alphas[-1] + 0.03]})


def valley(scene: Scene) -> Plot:
    model, floor = scene.model, _floor(scene.model)
    alphas = _alphas_around(floor, model.alpha, model.d)
    times = sweep(model, alpha=alphas, method=COUNTED_STEPS).time.tolist()
    curve = Series("counted steps", COUNTED_STEPS, alphas, times, joined("fixed", "circle", 6, 2.5), model)
    spots = [time_spot(model.replace(alpha=a), a, f"α = {exact(a)}:<br>") for a in (floor, model.alpha)]
    depth = max(times) - min(times)
    room = [min(times) - 0.25 * depth, max(times) + 0.1 * depth]  # the labels go under the curve
    steps = Axis(gettext("mean steps, T"), "T", options={"range": room})
    return Plot(_alpha_axis(alphas), steps, [curve, *spots], "", {"shapes": [rule(model.d)]})


def two_valleys(scene: Scene) -> Plot:
    model, small = scene.model, scene.model.replace(L=_SMALL_SIDE)
    floor = _floor(model)

    def curve(sized: Model, alphas: list[float]) -> Series:
        shares = (sweep(sized, alpha=alphas, method=COUNTED_STEPS).time / journey(sized)).tolist()
        name = f"L = {exact(sized.L)}"
        return Series(name, COUNTED_STEPS, alphas, shares, line("fixed", 3), sized, label=name, label_at=0.1)

    wide = _alphas_around(_floor(small), floor, model.alpha)
    narrow = sorted({floor, *_alphas_around(floor, model.alpha, below=0.3, per_unit=20)})
    curves = [curve(small, wide), curve(model, narrow)]
    least = journey(model.replace(alpha=floor)) / journey(model)
    series = [*curves, spot(model, floor, least, COUNTED_STEPS, f"α ≈ {exact(floor)}")]
    title = gettext("steps, relative to α = {alpha}", alpha=exact(model.alpha))
    shares = Axis(title, "relative_T", options={"range": [min(least, *curves[0].y) - 0.1, 1.8]})
    return Plot(_alpha_axis(wide), shares, series, "", {"shapes": [rule(model.d)]})


def best_alpha_by_size(scene: Scene) -> Plot:
    model, plot = scene.model, scene.plot("drift")
    floors = {L: _floor(model.replace(L=L)) for L in sorted({_SMALL_SIDE, 10**6, 10**9, 10**12, model.L})}
    style = joined("fixed", "circle", 8, 2.5)
    curve = Series("best α", COUNTED_STEPS, list(floors), list(floors.values()), style, model)
    limit = replace(plot.series[0], x=[min(floors), max(floors)], label_at=0.1)
    here = spot(model, model.L, floors[model.L], COUNTED_STEPS, f"α ≈ {exact(floors[model.L])}")
    return replace(plot, y=replace(plot.y, title=gettext("best α")), series=[limit, curve, here])


def powers_by_length(scene: Scene) -> Plot:
    """Return the valley against the mean length of a shortcut, before the exponentials are added to it."""
    return scene.plot("laws")
