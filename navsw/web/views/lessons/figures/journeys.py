"""τ(r) and the exponent β, with the step's own number marked."""

from dataclasses import replace

import numpy as np

from navsw.notation import exact, rounded
from navsw.plotting.plots import Plot, Series, line
from navsw.solvers import solve
from navsw.web.page.counting import COUNTED_STEPS
from navsw.web.views.lessons.figures.marks import marked, spot, time_spot
from navsw.web.views.lessons.scene import Scene, matches


def journey(scene: Scene) -> Plot:
    return marked(scene.plot("tau"), time_spot(scene.model, scene.model.L // 4))


def three_alphas(scene: Scene) -> Plot:
    """τ(r) at this α, with those of α = 0, 2d and d that come before it, on axes that stay put."""
    model, plot = scene.model, scene.plot("tau")
    r = np.unique(np.geomspace(1, model.L // 4, 60).round())

    def tried(alpha: float) -> Series:
        other, name = model.replace(alpha=alpha), f"α = {exact(alpha)}"
        tau = solve(other, COUNTED_STEPS).at(r).tolist()
        return Series(name, COUNTED_STEPS, r.tolist(), tau, line("ink", 2.5), other, label=name, label_at=0.9)

    def redrawn(series: Series) -> Series:
        if matches(series, "no shortcuts*"):
            return replace(series, x=r[[0, -1]].tolist(), y=r[[0, -1]].tolist(), label_at=0.75)
        if series.method == COUNTED_STEPS:
            return replace(series, label=f"α = {exact(model.alpha)}", label_at=0.45)
        return series

    earlier: list[float] = [0, 2 * model.d, model.d]
    if model.alpha in earlier:
        earlier = earlier[: earlier.index(model.alpha)]
    series = [*map(tried, earlier), *(redrawn(each) for each in plot.series if each.method != "pinned")]
    return marked(replace(plot, series=series), time_spot(model, model.L // 4))


def marked_exponents(scene: Scene) -> Plot:
    model, plot, spots = scene.model, scene.plot("exponents"), []
    for series in plot.series:
        # The smallest grids have no β, which needs a grid of half the side.
        if series.method == COUNTED_STEPS and model.alpha in series.x:
            beta = series.y[list(series.x).index(model.alpha)]
            spots.append(spot(model, model.alpha, beta, COUNTED_STEPS, f"β ≈ {rounded(round(beta, 2))}"))
    return marked(plot, *spots)
