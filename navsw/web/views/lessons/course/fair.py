"""Time against α at fixed q and at the paper's scaled q."""

from dataclasses import replace

from navsw.plotting.plots import Plot, Series
from navsw.studies.smallness import mean_path
from navsw.web.views.lessons.facts import scaled
from navsw.web.views.lessons.marks import marked, time_spot
from navsw.web.views.lessons.scene import Scene, matches

_SEARCHED_SIDE, _NETWORKS = 256, 4


def _shortest_path(scene: Scene, alpha: float) -> float:
    """At scaled q, on networks small enough to search."""
    return mean_path(scaled(scene.model.replace(alpha=alpha, L=_SEARCHED_SIDE)), _NETWORKS).mean


def path_below(scene: Scene) -> float:
    return _shortest_path(scene, 1.5)


def path_at_d(scene: Scene) -> float:
    return _shortest_path(scene, scene.model.d)


def path_above(scene: Scene) -> float:
    return _shortest_path(scene, scene.model.alpha)


def fixed_only(scene: Scene) -> Plot:
    model = scene.model
    return marked(scene.plot("time"), time_spot(model.replace(alpha=model.d), model.d))


def scaled_so_far(scene: Scene) -> Plot:
    """While the words are about α < d, the rest of the scaled curve would give the answer away."""
    model, plot = scene.model, fixed_only(scene)

    def cut(series: Series) -> Series:
        if model.alpha > model.d or not matches(series, "scaled q"):
            return series
        count = sum(alpha < model.d for alpha in series.x)
        columns = {key: values[:count] for key, values in series.columns.items()}
        return replace(series, x=series.x[:count], y=series.y[:count], columns=columns, label_at=0.3)

    return marked(replace(plot, series=list(map(cut, plot.series))), time_spot(scaled(model), model.alpha))
