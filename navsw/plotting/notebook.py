"""`navsw.plot`, and the Plotly figure that it returns unless it is given matplotlib's axes."""

import json
import math
import textwrap
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from navsw.notation import rounded
from navsw.plotting.joining import JoinedPlot, join, named_series
from navsw.plotting.palette import COLOUR_NAME, COLOURS
from navsw.plotting.pictures import in_words
from navsw.plotting.plots import Plot, figure
from navsw.results import Json, Result, figure_of, optional

_CAPTION_WIDTH, _LINE_PIXELS = 100, 16


def _traces(plot: Plot) -> list[Json]:
    """With a legend in place of the page's labels. Series of one name share an entry."""
    named = named_series(plot)
    plain_traces = figure(replace(plot, series=[each.series for each in named]))["data"]
    traces = []
    for trace, each in zip(plain_traces, named, strict=True):
        del trace["meta"]
        traces.append(trace | {"name": each.name, "legendgroup": each.name, "showlegend": each.is_listed})
        if each.series.is_reference:
            traces[-1]["legendrank"] = 2000  # after the results
    return traces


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


def _figure(joined: JoinedPlot) -> Any:
    import plotly.graph_objects as go  # slow to load

    title, plot, settings = joined.title, joined.plot, joined.settings
    traces, layout = _traces(plot), figure(plot)["layout"]
    for letter in "xy":
        axis = layout[f"{letter}axis"]
        axis["exponentformat"] = "power"
        if axis["type"] == "log":
            axis |= _log_ticks([at for trace in traces for at in trace[letter]])
    source = f"Method: {in_words(settings)}" if "method" in settings else in_words(settings)
    caption = [*textwrap.wrap(plot.summary, _CAPTION_WIDTH), source]
    top = 64 + _LINE_PIXELS * len(caption)
    layout |= {
        "template": "simple_white",
        "title": {"text": title, "subtitle": {"text": "<br>".join(caption), "font": {"size": 12}}},
        "font": {"color": COLOURS["ink"], "size": 13},
        "margin": {"t": top, "r": 20},
        "showlegend": sum(trace["showlegend"] for trace in traces) > 1,
        "barmode": "overlay",
        # The template would shade every shape.
        "shapes": [
            {"fillcolor": "rgba(0,0,0,0)", "opacity": 1} | shape for shape in layout.get("shapes", [])
        ],
        "width": 760,
        "height": 400 + top,
    }
    layout["title"] |= {"x": 0.02, "y": 1, "yanchor": "top", "pad": {"t": 14}}
    text = json.dumps({"data": traces, "layout": layout})
    return go.Figure(json.loads(COLOUR_NAME.sub(lambda found: COLOURS[found[1]], text)))


def plot(
    *results: Result,
    x: str | None = None,
    y: str | None = None,
    labels: Sequence[str] | None = None,
    ax: Any = None,
) -> Any:
    """One figure of one or more results, each labelled by the settings in which it differs.

    Parameters
    ----------
    *results : Result
        With the same axes, such as sweeps across α and their optima. Results that are single numbers (of
        `mean_path`, `spread` and `delivery`) are joined into curves.
    x : {"alpha", "q", "L", "loss"}, optional
        For single numbers, what to plot them against. By default, whichever has most values.
    y : str, optional
        Another picture than the usual: "cost" or "exponent" of a sweep, "collapse" or "halvings" of a
        curve, "alpha" of optima, "distance" of a route, or "stuck" of a navigation.
    labels : sequence of str, optional
        One for each curve.
    ax : matplotlib.axes.Axes, optional
        Axes to draw on, for a figure in a paper: with symbols as labels, and with no title.

    Returns
    -------
    plotly.graph_objects.Figure or matplotlib.axes.Axes
        The axes `ax`, if they were given. A Plotly figure's `write_image` makes an SVG or PDF file, if
        kaleido is installed.

    Examples
    --------
    >>> import navsw
    >>> sweeps = [navsw.sweep(navsw.Model(L=L), alpha=[1, 2, 3], method="calibrated") for L in (100, 1000)]
    >>> [trace.name for trace in navsw.plot(*sweeps).data]
    ['L = 100', 'L = 1000']
    """
    if ax is None:
        return _figure(join(results, x, y, labels))
    optional("matplotlib", "ax=")
    from navsw.plotting import matplotlib_axes  # it imports matplotlib, which is optional

    matplotlib_axes.check_axes(ax)
    matplotlib_axes.draw(join(results, x, y, labels).plot, ax, names_a_lone_curve=bool(labels))
    return ax


figure_of.register(Result, plot)
