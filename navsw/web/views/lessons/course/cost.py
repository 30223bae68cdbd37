"""What the scaled q costs, where the paper's equation breaks down, and the best α for the money."""

from dataclasses import replace
from functools import lru_cache

from navsw.model import Model
from navsw.notation import exact, rounded
from navsw.plotting.plots import Axis, Plot, Series, band, line
from navsw.solvers import solve
from navsw.studies.best_alphas import fastest
from navsw.web.page.counting import COUNTED_STEPS
from navsw.web.page.state import STEPS
from navsw.web.views.lessons.facts import at_equal_cost, journey, scaled
from navsw.web.views.lessons.marks import marked, spot, time_spot
from navsw.web.views.lessons.scene import Scene

_FAST_ALPHA = 3.5
_SMALL_SIDE = 64


def _fast(scene: Scene) -> Model:
    return scaled(scene.model.replace(alpha=_FAST_ALPHA))


def _at_d(scene: Scene) -> Model:
    return scene.model.replace(alpha=scene.model.d)


def promised_time(scene: Scene) -> float:
    return solve(_fast(scene), "continuum").time


def dear_cost(scene: Scene) -> float:
    return solve(_fast(scene), COUNTED_STEPS).cost


def time_at_d(scene: Scene) -> float:
    return journey(_at_d(scene))


@lru_cache(maxsize=4)
def _best(model: Model) -> Model:
    return at_equal_cost(model.replace(alpha=fastest(model, "equal-cost").alpha))


def best_on_small_grid(scene: Scene) -> float:
    return _best(scene.model.replace(L=_SMALL_SIDE)).alpha


def _promise_spot(scene: Scene) -> Series:
    time = promised_time(scene)
    return spot(_fast(scene), _FAST_ALPHA, time, "continuum", f"T = {rounded(time, 2)}")


def _equation(scene: Scene) -> Series:
    curve = scene.having(STEPS, "paper").series("time", "scaled q")
    return replace(curve, name="equation", style=line("continuum", 2.5, "dash"), label="paper’s equation")


def promise(scene: Scene) -> Plot:
    plot, series = marked(scene.plot("time")), [_equation(scene), _promise_spot(scene)]
    return replace(plot, y=replace(plot.y, title="time, T"), series=series)


def bills(scene: Scene) -> Plot:
    costs = {scene.model: solve(scene.model, COUNTED_STEPS).cost, _fast(scene): dear_cost(scene)}
    spots = (spot(m, m.alpha, paid, COUNTED_STEPS, f"cost {rounded(paid)}") for m, paid in costs.items())
    return marked(scene.plot("cost"), *spots)


def same_budget(scene: Scene) -> Plot:
    networks = _at_d(scene), at_equal_cost(scene.model)
    plot = marked(scene.plot("time"), *(time_spot(m, m.alpha) for m in networks))
    return replace(plot, y=Axis(plot.y.title, plot.y.column, options={"range": [9.5, 16]}))


def promise_and_truth(scene: Scene) -> Plot:
    counted = replace(scene.series("time", "scaled q"), label="counted steps", label_at=0.95)
    smooth = _equation(scene)
    spots = time_spot(_fast(scene), _FAST_ALPHA), _promise_spot(scene)
    shapes = [band("y", min(smooth.y) / 1.3, 1, "")]
    return replace(scene.plot("time"), series=[smooth, counted, *spots], layout={"shapes": shapes})


def best_buy(scene: Scene) -> Plot:
    def curve(sized: Scene) -> Series:
        name = f"L = {exact(sized.model.L)}"
        return replace(sized.series("time", "equal cost"), name=name, label=name, label_at=0.1)

    d, small = scene.model.d, scene.at(L=_SMALL_SIDE)
    best, least = _best(scene.model), _best(small.model)
    low = spot(least, least.alpha, journey(least), COUNTED_STEPS, f"α = {exact(least.alpha)}")
    series = [
        curve(small),
        curve(scene),
        time_spot(best, best.alpha, f"α ≈ {exact(best.alpha)}: "),
        time_spot(_at_d(scene), d),
        low,
    ]
    return replace(scene.plot("time"), series=series, layout={"shapes": [band("x", d, d + 1, "")]})
