"""What `result.plot()` returns. It colours and labels a plot, as the page's scripts do."""

import json
import math
import re
import textwrap
from typing import Any

import plotly.graph_objects as go

from navsw.notation import rounded
from navsw.plotting import curves, fits, histograms, networks
from navsw.plotting.plots import Plot, Series, figure
from navsw.results import Json, Plottable
from navsw.solvers.curve import Curve
from navsw.solvers.simulation import Simulation
from navsw.solvers.simulation.settings import describe
from navsw.spatial.fitting import LinkFit
from navsw.spatial.navigation import Navigation
from navsw.spatial.nulls import NetworkComparison
from navsw.studies.comparison import Comparison
from navsw.studies.spread import Histogram
from navsw.studies.steps import Distribution
from navsw.studies.sweeps import Sweep

COLOURS = {
    "paper": "#ffffff",
    "ink": "#1c1f24",
    "muted": "#565c66",
    "axis": "#6b7078",
    "continuum": "#0072b2",
    "theory": "#1c1f24",
    "baseline": "#858a92",
    "lattice": "#c85200",
    "simulation": "#00875f",
    "fixed": "#3b4a8c",
    "scaled": "#a66f00",
    "equal": "#b3538a",
    "shortest": "#8a4bbf",
    "offered": "#8d929a",
}
"""The page's light theme, as in assets/theme.css."""

_CAPTION_WIDTH, _LINE_PIXELS = 100, 16


def _titled_plot(result: Plottable) -> tuple[str, Plot]:
    match result:
        case Curve():
            return "Mean steps from each distance", curves.curve_plot(result)
        case Sweep():
            return "Time across a quarter of the side", curves.sweep_plot(result)
        case Comparison():
            return "Time across a quarter of the side", curves.comparison_plot(result)
        case Simulation():
            return _titled_plot(Histogram.of_sample(result))
        case Distribution():
            return _titled_plot(Histogram.of_probabilities(result.probabilities, result.method))
        case Histogram():
            return "How many steps routes take", histograms.histogram_plot(None, result)
        case Navigation():
            return "Near and far targets", networks.by_distance(result.to_dict(), result.network.geographic)
        case LinkFit():
            fit = result.to_dict()
            return "The chance of a link", fits.link_fit(fit, fit["without_hubs"], result.geographic)
        case NetworkComparison():
            compared = result.to_dict()
            return "Redrawn at other α", networks.rewired(compared["observed"], compared, "speed")
    raise TypeError(f"There is no plot of a {type(result).__name__}.")


def _source(result: Any) -> str:
    """The method and the parameters that stay fixed."""
    parts = describe(result.model).split(", ") if hasattr(result, "model") else []
    swept = "alpha" if isinstance(result, Comparison) else getattr(result, "over", "")
    fixed = [part for part in parts if part.partition("=")[0] != swept.replace("alpha", "α")]
    return ", ".join([f"Method: {result.method}", *fixed]).replace("=", " = ")


def _with_legend(trace: Json, series: Series, alone: bool) -> Json:
    named = {key: value for key, value in trace.items() if key != "meta"}
    return named | {"name": series.label or series.name, "showlegend": not alone}


def _log_ticks(values: list[float]) -> Json:
    """Over a few decades Plotly would crowd in every digit, and label them without their power of ten."""
    powers = [math.log10(value) for value in values if value and value > 0] or [0]
    span = max(powers) - min(powers)
    if not 0.5 < span < 6:
        return {}
    digits = (1, 2, 3, 5) if span < 1.5 else (1, 3) if span < 3 else (1,)
    decades = range(math.floor(min(powers)) - 1, math.ceil(max(powers)) + 1)
    ticks = [digit * 10.0**power for power in decades for digit in digits]
    return {"tickvals": ticks, "ticktext": list(map(rounded, ticks))}


def figure_of(result: Plottable) -> Any:
    title, plot = _titled_plot(result)
    drawn = figure(plot)
    traces = [
        _with_legend(trace, series, alone=len(plot.series) == 1)
        for trace, series in zip(drawn["data"], plot.series, strict=True)
    ]
    layout = drawn["layout"]
    for letter in "xy":
        axis = layout[f"{letter}axis"]
        axis["exponentformat"] = "power"
        if axis["type"] == "log":
            axis |= _log_ticks([at for trace in traces for at in trace[letter]])
    caption = [*textwrap.wrap(plot.summary, _CAPTION_WIDTH), _source(result)]
    top = 64 + _LINE_PIXELS * len(caption)
    layout |= {
        "template": "simple_white",
        "title": {"text": title, "subtitle": {"text": "<br>".join(caption), "font": {"size": 12}}},
        "font": {"color": COLOURS["ink"], "size": 13},
        "margin": {"t": top, "r": 20},
        "width": 760,
        "height": 400 + top,
    }
    layout["title"] |= {"x": 0.02, "y": 1, "yanchor": "top", "pad": {"t": 14}}
    text = json.dumps({"data": traces, "layout": layout})
    return go.Figure(json.loads(re.sub(r"var\(--([\w-]+)\)", lambda found: COLOURS[found[1]], text)))
