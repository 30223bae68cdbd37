"""A value for each cell of a chart, as colour: the heat map, and the stills of the flow."""

from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from navsw.language import gettext, gettext_noop
from navsw.model import Model
from navsw.plotting.charts import Box, Chart
from navsw.plotting.plots import Series, colour, traces
from navsw.results import Json
from navsw.solvers import lattice
from navsw.solvers.work import Floats, Progress
from navsw.web.page.layers import Layer, Overlay, filling
from navsw.web.page.state import State
from navsw.web.page.tasks import work
from navsw.web.views.routes.stage import HEAT


@lru_cache(maxsize=8)
def mean_steps(model: Model) -> Floats:
    """From every site, remembered while someone clicks about on a drawn network."""
    return lattice.field(model)


def key_words(state: State, chart: Chart, box: Box) -> str:
    """How to read a map."""
    sentences = [chart.words(box)]
    if state[HEAT]:
        sentences.append(gettext("Colour shows τ, the exact mean steps from there over all networks."))
    return " ".join(sentences)


def colour_scale(title: str, *shades: str) -> Json:
    bar = {
        "title": {"text": title, "side": "right"},
        "thickness": 10,
        "len": 0.9,
        "outlinewidth": 0,
        "xpad": 4,
    }
    stops = [[n / (len(shades) - 1), colour(shade)] for n, shade in enumerate(shades)]
    return {"colorscale": stops, "colorbar": bar}


def painted(chart: Chart, scale: Json, values: Any = None) -> Json:
    """The style of a trace with a value for each of the chart's cells. The player may bring the values."""
    if chart.stage.model.d == 1:
        limits = {key.replace("z", "c", 1): scale[key] for key in ("zmin", "zmax") if key in scale}
        marker = {key: scale[key] for key in ("colorscale", "colorbar")} | limits
        marker |= {"size": 14, "color": [] if values is None else values.tolist()}
        x, y = zip(*chart.cells, strict=True)
        return {"mode": "markers", "x": x, "y": y, "marker": marker, "zorder": -1}
    xs, ys = map(list, chart.lines)
    z = [] if values is None else values.reshape(len(xs), len(ys)).T.tolist()
    return {"type": "heatmap", "x": xs, "y": ys, "z": z, "hoverinfo": "skip", "hovertemplate": "", **scale}


def for_player(series: Series, **meta: Any) -> Series:
    """With more for player.mjs to go by."""
    return replace(series, style=series.style | {"meta": traces([series])[0]["meta"] | meta})


@work(lattice.estimate_field)
def one_orthant(model: Model, progress: Progress) -> Any:
    """Of the mean steps from every site. The rest follows by reflection."""
    return mean_steps(model)[(slice(model.L // 2 + 1),) * model.d].tolist()


def heat_layer(plot: str, chart: Chart, title: str = "") -> Layer:
    model = chart.stage.model

    def draw(orthant: Any) -> Overlay:
        folded = [min(at, model.L - at) for at in range(model.L)]
        field = np.array(orthant)[np.ix_(*[folded] * model.d)]
        tau = chart.gather(field) / chart.gather(np.ones_like(field))
        style = painted(chart, colour_scale(title, "heat-low", "heat-high"), tau.round(2))
        series = chart.series("exact τ", chart.cells, style | {"opacity": 0.85}, method="lattice", data=True)
        return Overlay({plot: [replace(series, columns={"tau": tau.tolist()})]})

    return filling(f"heat-{plot}", gettext_noop("Heat map"), one_orthant(model), draw, plot)
