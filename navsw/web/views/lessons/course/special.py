"""The race between α = 0, d and 2d, and the same three on a huge grid."""

from dataclasses import replace

import numpy as np

from navsw.notation import exact, rounded
from navsw.plotting.plots import Plot, Series, line
from navsw.solvers import solve
from navsw.studies.races import shares_of_wins
from navsw.web.page.counting import COUNTED_STEPS
from navsw.web.views.lessons.marks import marked, spot, time_spot
from navsw.web.views.lessons.scene import Scene, matches

_RACES = 4000
_RACERS = 0, 2, 4
_LESSON_ORDER = 0, 4, 2


def _source(scene: Scene) -> tuple[int, int]:
    return divmod(int(scene.series("race-uniform", "greedy route").columns["site"][0]), scene.model.L)


def winner(scene: Scene) -> str:
    """Empty if there is a tie."""
    first, second, _ = sorted((len(s.x), s.name) for s in scene.plot("race").series if s.data)
    return first[1] if first[0] < second[0] else ""


def uniform_wins(scene: Scene) -> float:
    """The share of races that α = 0 wins outright."""
    racers = [scene.model.replace(alpha=alpha) for alpha in _RACERS]
    return shares_of_wins(racers, _source(scene), _RACES)[0]


def journeys(scene: Scene) -> Plot:
    """τ(r) at this α, with those that the lesson has already tried, on axes that stay put."""
    model, plot = scene.model, scene.plot("tau")
    r = np.unique(np.geomspace(1, model.L // 4, 60).round())

    def tried(alpha: float) -> Series:
        other, name = model.replace(alpha=alpha), f"α = {exact(alpha)}"
        tau = solve(other, COUNTED_STEPS).at(r).tolist()
        return Series(name, COUNTED_STEPS, r.tolist(), tau, line("ink", 2.5), other, label=name, label_at=0.9)

    def redrawn(series: Series) -> Series:
        if matches(series, "no shortcuts*"):
            return replace(series, x=r[[0, -1]].tolist(), y=r[[0, -1]].tolist(), label_at=0.75)
        return replace(series, label=f"α = {exact(model.alpha)}", label_at=0.45)

    earlier = map(tried, _LESSON_ORDER[: _LESSON_ORDER.index(int(model.alpha))])
    series = [*earlier, *(redrawn(s) for s in plot.series if s.method != "pinned")]
    return marked(replace(plot, series=series), time_spot(model, model.L // 4))


def powers(scene: Scene) -> Plot:
    model, plot = scene.model, scene.plot("exponents")
    # The smallest grids have no β, which needs a grid of half the side.
    betas = [s.y[list(s.x).index(model.alpha)] for s in plot.series if s.method == COUNTED_STEPS]
    return marked(
        plot, *(spot(model, model.alpha, b, COUNTED_STEPS, f"β ≈ {rounded(round(b, 2))}") for b in betas)
    )
