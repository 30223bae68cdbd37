"""What the scaled q costs, where the paper's equation breaks down, and the best α for the money."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from navsw.model import Model
from navsw.notation import exact, rounded
from navsw.plotting.plots import Axis, Plot, Series, band, line
from navsw.solvers import simulation, solve
from navsw.studies.best_alphas import fastest
from navsw.web.page.counting import COUNTED_STEPS
from navsw.web.page.state import STEPS
from navsw.web.views.lessons.marks import marked, spot, time_spot
from navsw.web.views.lessons.quantities import at_equal_cost, journey, scaled, simulated
from navsw.web.views.lessons.scene import Scene

_FAST_ALPHA = 3.5
_SMALL_SIDE = 64


def _fast(scene: Scene) -> Model:
    return scaled(scene.model.replace(alpha=_FAST_ALPHA))


def _at_d(scene: Scene) -> Model:
    return scene.model.replace(alpha=scene.model.d)


def _wire_per_site(model: Model) -> float:
    """Measured on drawn networks."""
    return float(np.mean([simulation.draw_network(model, seed).cost for seed in range(3)]))


def promised_time(scene: Scene) -> float:
    return solve(_fast(scene), "continuum").time


def cost(scene: Scene) -> float:
    return solve(scene.model, COUNTED_STEPS).cost


def cost_drawn(scene: Scene) -> float:
    return _wire_per_site(scene.model)


def dear_cost(scene: Scene) -> float:
    return solve(_fast(scene), COUNTED_STEPS).cost


def dear_cost_drawn(scene: Scene) -> float:
    return _wire_per_site(_fast(scene))


def equal_cost_q(scene: Scene) -> float:
    return at_equal_cost(scene.model).q


def equal_cost_time(scene: Scene) -> float:
    return journey(at_equal_cost(scene.model))


def equal_cost_time_simulated(scene: Scene) -> float:
    return simulated(at_equal_cost(scene.model))


def equal_cost_drawn(scene: Scene) -> float:
    return _wire_per_site(at_equal_cost(scene.model))


def time_at_d(scene: Scene) -> float:
    return journey(_at_d(scene))


def time_at_d_simulated(scene: Scene) -> float:
    return simulated(_at_d(scene))


def grows(scene: Scene) -> bool:
    """Whether simulated routes at scaled q get longer at each of several sides."""
    times = [simulated(scaled(scene.model.replace(L=10**power)), 200) for power in (2, 6, 12, 18)]
    return times == sorted(times)


def grows_at_d_plus_1(scene: Scene) -> bool:
    return grows(scene.at(alpha=scene.model.d + 1))


@lru_cache(maxsize=4)
def _best(model: Model) -> Model:
    return at_equal_cost(model.replace(alpha=fastest(model, "equal-cost").alpha))


def best_at_equal_cost(scene: Scene) -> float:
    return _best(scene.model).alpha


def best_q(scene: Scene) -> float:
    return _best(scene.model).q


def best_on_small_grid(scene: Scene) -> float:
    return _best(scene.model.replace(L=_SMALL_SIDE)).alpha


def best_time(scene: Scene) -> float:
    return journey(_best(scene.model))


def best_time_simulated(scene: Scene) -> float:
    return simulated(_best(scene.model))


def is_valley(scene: Scene) -> bool:
    """Whether simulated routes at equal cost are slower on both sides of the estimate."""
    alphas = (best_at_equal_cost(scene) + step for step in (-0.15, 0, 0.15))
    below, at, above = (simulated(at_equal_cost(scene.model.replace(alpha=alpha))) for alpha in alphas)
    return below > at < above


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
    costs = {scene.model: cost(scene), _fast(scene): dear_cost(scene)}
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
