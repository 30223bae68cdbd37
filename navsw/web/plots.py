"""A plot as data. The same object becomes a Plotly figure on the page and a CSV file in an export.

Figures are plain dicts, which cost a fraction of `go.Figure`. Colours are CSS variables, which the page
resolves for its theme.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from navsw.model import Model

Json = dict[str, Any]
Values = Sequence[Any]


def colour(name: str) -> str:
    return f"var(--{name})"


def line(name: str, width: float = 2.5, dash: str = "solid") -> Json:
    return {"mode": "lines", "line": {"color": colour(name), "width": width, "dash": dash}}


def markers(name: str, symbol: str, size: float = 8) -> Json:
    edge = {"width": 1.6, "color": colour(name)} if symbol.endswith("-open") else {"width": 0}
    return {
        "mode": "markers",
        "marker": {"color": colour(name), "symbol": symbol, "size": size, "line": edge},
    }


MARGIN = {"l": 62, "r": 14, "t": 14, "b": 46}

# One look for each meaning, in every view.
CONTINUUM = line("continuum", 3)
THEORY = line("theory", 1.6, "dash")
BASELINE = line("baseline", 1.6, "dot")
PINNED = line("pinned", 5)
LATTICE = markers("lattice", "circle-open", 9)
SIMULATION = markers("simulation", "square", 6)


@dataclass(frozen=True)
class Axis:
    title: str
    column: str  # its name in a CSV file
    log: bool = False
    options: Json = field(default_factory=dict)


@dataclass(frozen=True)
class Series:
    """Points with one meaning. `method` says what made them, and `model` for which parameters."""

    name: str
    method: str
    x: Values
    y: Values
    style: Json
    model: Model
    columns: Mapping[str, Values] = field(default_factory=dict)  # more per-point data for the CSV file
    stderr: Values = ()
    tag: str = ""  # written at the last point
    frames: Sequence[tuple[int, int]] = ()  # the slice of points to show at each step of an animation
    legend: bool = True
    data: bool = True  # False for pen strokes that mean nothing in a CSV file
    alphas: Values = ()  # what a click on each point sets α to


@dataclass(frozen=True)
class Plot:
    x: Axis
    y: Axis
    series: list[Series]
    summary: str
    layout: Json = field(default_factory=dict)


def _short(values: Values) -> list[float | None]:
    return [None if value is None else float(f"{value:.9g}") for value in values]


def traces(all_series: list[Series]) -> list[Json]:
    found = []
    for series in all_series:
        trace: Json = {"type": "scatter", "name": series.name, "x": _short(series.x), "y": _short(series.y)}
        trace |= {"showlegend": series.legend, "meta": {"method": series.method, "frames": series.frames}}
        trace |= {"hovertemplate": "%{x:.4~g}, %{y:.4~g}"} if series.data else {"hoverinfo": "skip"}
        if series.stderr:
            shade = series.style["marker"]["color"]
            trace["error_y"] = {"array": _short(series.stderr), "color": shade, "thickness": 1.5, "width": 6}
        if series.alphas:
            trace["customdata"] = list(series.alphas)
        found.append(trace | series.style)
    if tagged := [series for series in all_series if series.tag and len(series.x)]:
        ends = {"x": _short([s.x[-1] for s in tagged]), "y": _short([s.y[-1] for s in tagged])}
        words = {
            "mode": "text",
            "text": [s.tag for s in tagged],
            "textposition": "top left",
            "name": "labels",
            "cliponaxis": False,
        }
        found.append({"type": "scatter", **ends, **words, "showlegend": False, "hoverinfo": "skip"})
    return found


def _axis(axis: Axis, values: list[float]) -> Json:
    settings: Json = {
        "type": "log" if axis.log else "linear",
        "title": {"text": axis.title, "standoff": 6, "font": {"size": 14}},
        "tickfont": {"size": 11 if axis.log else 13},  # Plotly sets powers of ten a quarter larger
        "exponentformat": "power",
        "ticks": "outside",
        "ticklen": 4,
        "nticks": 7,
        "tickcolor": colour("axis"),
        "linecolor": colour("axis"),
        "showline": True,
        "showgrid": False,
        "zeroline": False,
    }
    positive = [value for value in values if value and value > 0] if axis.log else []
    if positive and (decades := math.log10(max(positive)) - math.log10(min(positive))) > 1.7:
        settings["dtick"] = math.ceil(decades / 6)
    elif positive:
        settings |= {"minorloglabels": "complete"} | ({"dtick": "D2"} if decades > 0.6 else {})
        if min(positive) >= 1e-3 and max(positive) < 1e5:
            settings |= {"exponentformat": "none", "tickfont": {"size": 13}}
    return settings | axis.options


def figure(plot: Plot) -> Json:
    layout = {
        "xaxis": _axis(plot.x, [x for series in plot.series for x in series.x]),
        "yaxis": _axis(plot.y, [y for series in plot.series for y in series.y]),
        "margin": MARGIN,
        "font": {"color": colour("ink"), "size": 13, "family": "system-ui, Helvetica, Arial, sans-serif"},
        "paper_bgcolor": colour("paper"),
        "plot_bgcolor": colour("paper"),
        "hovermode": "closest",
        "hoverlabel": {"namelength": -1},
        "showlegend": False,  # the page sets the legend as text below the plot, where it can wrap
        "uirevision": f"{plot.x.title}{plot.x.log}",
        "meta": {"summary": plot.summary},
    }
    return {"data": traces(plot.series), "layout": layout | plot.layout}


def band(axis: str, start: float, end: float, words: str) -> Json:
    """A shaded stretch of one axis, as a layout shape."""
    other = "y" if axis == "x" else "x"
    place = {f"{axis}0": start, f"{axis}1": end, f"{other}ref": "paper", f"{other}0": 0, f"{other}1": 1}
    corner = "bottom right" if axis == "x" else "bottom left"
    label = {"text": words, "textposition": corner, "font": {"size": 11, "color": colour("muted")}}
    paint = {"fillcolor": colour("shade"), "line": {"width": 0}, "layer": "below"}
    return {"type": "rect", **place, **paint, "label": label}


def rule(x: float) -> Json:
    """A vertical line at the current setting, as a layout shape."""
    pen = {"color": colour("baseline"), "width": 1}
    return {
        "type": "line",
        "x0": x,
        "x1": x,
        "yref": "paper",
        "y0": 0,
        "y1": 1,
        "line": pen,
        "layer": "below",
    }
