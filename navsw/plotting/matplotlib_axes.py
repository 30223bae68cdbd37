"""Draws a `Plot` on matplotlib's axes. Only `navsw.plot(ax=…)` imports it, since matplotlib is optional.

A plot's styles are Plotly's, in pixels. Here lines and markers are scaled by the user's `lines.linewidth` and
`lines.markersize`, and every text takes its size from the user's rcParams.
"""

import math
import re
from typing import Any, Literal

import numpy as np
from matplotlib import patheffects, rcParams, ticker
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgba
from matplotlib.container import Container
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle
from matplotlib.transforms import Transform, blended_transform_factory

from navsw.model import ParameterError, excerpt
from navsw.notation import rounded
from navsw.plotting.joining import named_series
from navsw.plotting.mathtext import as_mathtext, as_plain_text, axis_label
from navsw.plotting.matplotlib_legend import add_legend
from navsw.plotting.palette import COLOUR_NAME, COLOURS
from navsw.plotting.plots import Axis, Plot, Series, Values
from navsw.results import Json
from navsw.solvers.work import Floats

Colour = tuple[float, float, float, float]

_USUAL_LINE, _USUAL_MARKER = 2.5, 10  # the pixels that become `lines.linewidth` and `lines.markersize`
_MUTED = 0.22
_ARC_POINTS = 17  # an odd number, so that the apex is one of them
_TEXT_GAP = 2  # points between a mark and its words
_WHOLE_NUMBERS = "step", "steps", "x_and_z", "y_and_w", "y"  # columns whose ticks need no fractions
_MARKERS = {
    "circle": "o",
    "square": "s",
    "diamond": "D",
    "triangle-up": "^",
    "triangle-down": "v",
    "cross": "P",
    "star": "*",
}
_DASHES: dict[str, Any] = {
    "solid": "-",
    "dash": "--",
    "dot": ":",
    # These are short enough for a legend to show the whole pattern.
    "longdash": (0, (3, 1)),
    "dashdot": (0, (2.5, 1, 0.8, 1)),
    "longdashdot": (0, (2.5, 0.8, 0.8, 0.8, 0.8, 0.8)),
}


def check_axes(ax: object) -> None:
    """Raise a ParameterError unless `ax` is one pair of matplotlib's ordinary axes."""
    if isinstance(ax, np.ndarray | list | tuple):
        raise ParameterError("ax holds several things: choose one of the axes, as in ax=axes[0].", "ax")
    if not isinstance(ax, Axes):
        raise ParameterError(
            f"ax = {excerpt(ax)} must be matplotlib's axes, as from figure, ax = plt.subplots().", "ax"
        )
    if ax.name != "rectilinear":
        raise ParameterError(f"ax has the projection {ax.name!r}, and must have plain x and y axes.", "ax")


def _colour(ax: Axes, written: str, opacity: float = 1) -> Colour:
    """Return a plot's colour. Ink and paper are the user's, so that a dark style works too."""
    if named := COLOUR_NAME.fullmatch(written):
        if named[1] in ("ink", "theory"):
            return to_rgba(rcParams["text.color"], opacity)
        if named[1] == "paper":
            return to_rgba(ax.get_facecolor(), opacity)
        return to_rgba(COLOURS[named[1]], opacity)
    red, green, blue, alpha = map(float, written.removeprefix("rgba(").removesuffix(")").split(","))
    return red / 255, green / 255, blue / 255, alpha * opacity


def _line_width(pixels: float) -> float:
    return float(pixels / _USUAL_LINE * rcParams["lines.linewidth"])


def _marker_size(pixels: float) -> float:
    return float(pixels / _USUAL_MARKER * rcParams["lines.markersize"])


def _floats(values: Values) -> Floats:
    """Return the values with NaN for None, at which a line breaks."""
    return np.array(values, dtype=np.float64)


def _pen(ax: Axes, line: Json, opacity: float = 1) -> Json:
    """Return the keywords that draw a line in this style."""
    return {
        "color": _colour(ax, line["color"], opacity),
        "linewidth": _line_width(line["width"]),
        "linestyle": _DASHES[line.get("dash", "solid")],
    }


def _marks(ax: Axes, marker: Json, opacity: float) -> Json:
    """Return the keywords that draw markers in this style."""
    symbol, edge = marker.get("symbol", "circle"), marker.get("line", {})
    shade = _colour(ax, marker["color"], opacity * marker.get("opacity", 1))
    marks = {
        "marker": _MARKERS[symbol.removesuffix("-open")],
        "markersize": _marker_size(marker["size"]),
        "markeredgewidth": _line_width(edge.get("width", 0)),
        "markerfacecolor": shade,
        "markeredgecolor": shade,
    }
    if symbol.endswith("-open"):
        marks["markerfacecolor"] = "none"
    elif "color" in edge:
        marks["markeredgecolor"] = _colour(ax, edge["color"], opacity)
    return marks


def _strokes(series: Series) -> list[Floats]:
    """Split a series at its gaps, into arrays with one row for each point."""
    points = np.column_stack([_floats(series.x), _floats(series.y)])
    pieces = np.split(points, np.flatnonzero(np.isnan(points[:, 0])))
    strokes = [piece[~np.isnan(piece[:, 0])] for piece in pieces]
    return [stroke for stroke in strokes if len(stroke)]


def _arc(stroke: Floats) -> Floats:
    """Bend a stroke of three points into the parabola through them, as a shortcut is drawn on a map."""
    if len(stroke) != 3:
        return stroke
    along = np.linspace(0, 1, _ARC_POINTS)[:, None]
    start, apex, end = stroke
    arc: Floats = (1 - 2 * along) * ((1 - along) * start - along * end) + 4 * along * (1 - along) * apex
    return arc


def _draw_links(ax: Axes, series: Series, opacity: float) -> Artist:
    """Draw each stroke by itself, so that faint links darken where they cross."""
    strokes, line = _strokes(series), series.style["line"]
    if line.get("shape") == "spline":
        strokes = list(map(_arc, strokes))
    return ax.add_collection(LineCollection(strokes, zorder=2, **_pen(ax, line, opacity)))


def _draw_bars(ax: Axes, series: Series, opacity: float) -> Container:
    marker = series.style["marker"]
    shade = _colour(ax, marker["color"], opacity * marker.get("opacity", 1))
    return ax.bar(_floats(series.x), _floats(series.y), series.style["width"], color=shade, linewidth=0)


def _draw_discs(ax: Axes, series: Series, opacity: float) -> Artist:
    """Draw markers that each have a size of their own."""
    marker = series.style["marker"]
    areas = [_marker_size(size) ** 2 for size in marker["size"]]
    shade = _colour(ax, marker["color"], opacity * marker.get("opacity", 1))
    return ax.scatter(_floats(series.x), _floats(series.y), areas, color=shade, linewidths=0, zorder=2)


def _draw_curve(ax: Axes, series: Series, opacity: float) -> Line2D:
    """Draw a line, markers or both."""
    style, x, y = series.style, _floats(series.x), _floats(series.y)
    look: Json = {"linestyle": "none", "marker": "none"}
    if "lines" in style["mode"]:
        look |= _pen(ax, style["line"], opacity)
    if "markers" in style["mode"]:
        look |= _marks(ax, style["marker"], opacity)
        look.setdefault("color", look["markeredgecolor"])  # which leaves the user's cycle of colours alone
    if "text" in style and "textposition" not in style:
        # The words stand inside the markers, which must follow the size of the font.
        look["markersize"] = 1.3 * FontProperties(size="small").get_size_in_points()
        look["zorder"] = 2.5  # above every line, and below the words
    (curve,) = ax.plot(x, y, **look)
    return curve


def _draw_error_bars(ax: Axes, series: Series, opacity: float) -> None:
    x, y = _floats(series.x), _floats(series.y)
    look: Json = {"fmt": "none", "elinewidth": _line_width(1.5), "capthick": _line_width(1.5)}
    look |= {"capsize": rcParams["errorbar.capsize"] or _marker_size(3), "zorder": 2}
    if len(series.stderr):
        shade = _colour(ax, series.style["marker"]["color"], opacity)
        ax.errorbar(x, y, yerr=_floats(series.stderr), color=shade, **look)
    if sideways := series.style.get("error_x"):
        ax.errorbar(x, y, xerr=sideways["array"], color=_colour(ax, sideways["color"], opacity), **look)


def _write(ax: Axes, markup: str, point: tuple[float, float], side: str, gap: float, **look: Any) -> None:
    """Write words on one `side` of a point, such as "top center". They may be a user's, so are never TeX."""
    upward = int("top" in side) - int("bottom" in side)
    rightward = int("right" in side) - int("left" in side)
    ax.annotate(
        as_plain_text(markup),
        point,
        xytext=(gap * rightward, gap * upward),
        textcoords="offset points",
        horizontalalignment={1: "left", 0: "center", -1: "right"}[rightward],
        verticalalignment={1: "bottom", 0: "center_baseline", -1: "top"}[upward],
        fontsize="small",
        parse_math=False,
        usetex=False,
        **look,
    )


def _for_each_point(value: Any, series: Series) -> list[Any]:
    """Plotly takes either one value for a whole series, or a list."""
    if isinstance(value, list):
        return value
    return [value] * len(series.x)


def _draw_texts(ax: Axes, series: Series) -> None:
    """Write the words that stand beside a series' points, such as the names of nodes."""
    style = series.style
    texts = _for_each_point(style["text"], series)
    sides = _for_each_point(style.get("textposition", "middle center"), series)
    gap = _marker_size(style["marker"].get("size", 0)) / 2 + _TEXT_GAP
    halo = []
    if "shadow" in style.get("textfont", {}):
        halo = [patheffects.withStroke(linewidth=2, foreground=ax.get_facecolor())]
    for x, y, text, side in zip(series.x, series.y, texts, sides, strict=False):
        if text != "":
            _write(ax, str(text), (x, y), side.replace("outside", "top"), gap, path_effects=halo)


def _draw_series(ax: Axes, series: Series) -> Artist | Container:
    """Draw a series, and return the artist that stands for it in a legend."""
    opacity = series.style.get("opacity", _MUTED if series.muted else 1)
    _draw_error_bars(ax, series, opacity)
    if "text" in series.style:
        _draw_texts(ax, series)
    if series.style.get("type") == "bar":
        return _draw_bars(ax, series, opacity)
    if isinstance(series.style.get("marker", {}).get("size"), list):
        return _draw_discs(ax, series, opacity)
    if series.style["mode"] == "lines" and not series.data:
        return _draw_links(ax, series, opacity)
    return _draw_curve(ax, series, opacity)


def _coordinates(ax: Axes, placed: Json) -> Transform:
    """Return the transform of a shape or an annotation. Plotly's "paper" is a share of the axes."""
    x, y = (ax.transAxes if placed.get(key) == "paper" else ax.transData for key in ("xref", "yref"))
    return blended_transform_factory(x, y)


def _grid_lines(path: str) -> list[list[tuple[float, float]]]:
    """Read an SVG path of vertical and horizontal lines, which is how a map gives its lattice."""
    lines = []
    for x, y, direction, end in re.findall(r"M([^,]+),([^VH]+)([VH])([^M]+)", path):
        finish = (float(x), float(end)) if direction == "V" else (float(end), float(y))
        lines.append([(float(x), float(y)), finish])
    return lines


def _draw_shape(ax: Axes, shape: Json) -> None:
    """Draw a lattice, a rule, a band or a frame behind the data. None of them widens the axes."""
    opacity = shape.get("opacity", 1)
    look: Json = {"transform": _coordinates(ax, shape), "zorder": 0.5, "linewidth": 0}
    if shape["line"]["width"]:
        look |= _pen(ax, shape["line"], opacity)
    if shape["type"] == "path":
        ax.add_collection(LineCollection(_grid_lines(shape["path"]), **look), autolim=False)
        return
    x0, x1, y0, y1 = (shape[key] for key in ("x0", "x1", "y0", "y1"))
    if shape["type"] == "line":
        ax.add_artist(Line2D([x0, x1], [y0, y1], **look))
    else:
        look["edgecolor"] = look.pop("color", "none")
        look["facecolor"] = _colour(ax, shape.get("fillcolor", "rgba(0,0,0,0)"), opacity)
        ax.add_artist(Rectangle((x0, y0), x1 - x0, y1 - y0, **look))
    if label := shape.get("label"):
        corner, side = (x0, y0), "top right"
        if label.get("textposition") == "bottom right":
            corner, side = (x1, y0), "top left"
        _write(ax, label["text"].strip(), corner, side, _TEXT_GAP, xycoords=look["transform"])


def _draw_annotation(ax: Axes, note: Json) -> None:
    above = {"bottom": "top", "top": "bottom"}.get(note.get("yanchor", ""), "middle")
    beside = {"left": "right", "right": "left"}.get(note.get("xanchor", ""), "center")
    point = [note["x"], note["y"]]
    for place, (key, scale) in enumerate((("xref", ax.get_xscale()), ("yref", ax.get_yscale()))):
        if scale == "log" and note.get(key) != "paper":  # Plotly places an annotation by its logarithm
            point[place] = 10 ** point[place]
    shade = _colour(ax, note.get("font", {}).get("color", "var(--ink)"))
    look = {"xycoords": _coordinates(ax, note), "color": shade}
    _write(ax, note["text"], (point[0], point[1]), f"{above} {beside}", _TEXT_GAP, **look)


def _tick_label(value: float, position: int | None) -> str:
    return as_mathtext(rounded(value, 6))


def _set_ticks(ax: Axes, letter: Literal["x", "y"], axis: Axis) -> None:
    drawn = ax.xaxis if letter == "x" else ax.yaxis
    if "tickvals" in axis.options:
        labels = list(map(as_mathtext, axis.options.get("ticktext", [])))
        drawn.set_ticks(axis.options["tickvals"], labels or None)
    elif axis.log:
        low, high = sorted(drawn.get_view_interval())
        decades = math.log10(high / low)
        # Over so short a range matplotlib would label one tick or none, or write 60 as 6 × 10¹.
        if decades < 2:
            drawn.set_major_locator(ticker.LogLocator(subs=(1, 2, 3, 5) if decades < 1 else (1, 3)))
            drawn.set_major_formatter(ticker.FuncFormatter(_tick_label))
            drawn.set_minor_formatter(ticker.NullFormatter())
        else:
            drawn.set_major_locator(ticker.LogLocator())
            drawn.set_major_formatter(ticker.LogFormatterSciNotation())
    elif "dtick" in axis.options or axis.column in _WHOLE_NUMBERS:
        drawn.set_major_locator(ticker.MaxNLocator("auto", steps=[1, 2, 5, 10], integer=True))


def _set_limits(ax: Axes, letter: Literal["x", "y"], axis: Axis) -> None:
    """Apply a plot's own range, unless the user has set one. Whatever is drawn later can still widen it."""
    if letter == "x":
        set_limits, is_automatic = ax.set_xlim, ax.get_autoscalex_on()
    else:
        set_limits, is_automatic = ax.set_ylim, ax.get_autoscaley_on()  # type: ignore[assignment]
    if not is_automatic:
        return
    if ends := axis.options.get("range"):
        low, high = (10**end if axis.log else end for end in ends)  # Plotly's range is of the logarithm
        set_limits(low, high, auto=None)
    elif axis.options.get("rangemode") == "tozero":
        set_limits(0, None, auto=None)


def _frame_map(ax: Axes, plot: Plot) -> None:
    """Give a map its frame and true proportions, with no axes."""
    ax.set_xlim(*plot.x.options["range"])
    ax.set_ylim(*plot.y.options["range"])
    ax.set_aspect(plot.y.options.get("scaleratio", 1))
    ax.set_axis_off()


def draw(plot: Plot, ax: Axes, names_a_lone_curve: bool = False) -> None:
    """Draw a plot beside whatever the axes hold. A single curve gets a legend only if that is asked for."""
    was_empty = not ax.has_data()
    if plot.x.log:
        ax.set_xscale("log")
    if plot.y.log:
        ax.set_yscale("log")

    laws = []
    for named in named_series(plot):
        artist = _draw_series(ax, named.series)
        if named.is_listed:
            # matplotlib leaves out of a legend any label that begins with an underscore.
            artist.set_label(re.sub(r"^_", r"$\\,$_", as_mathtext(named.name)))
        if named.series.is_reference:
            laws.append(artist)
    for shape in plot.layout.get("shapes", []):
        _draw_shape(ax, shape)
    for note in plot.layout.get("annotations", []):
        _draw_annotation(ax, note)

    is_map = plot.x.options.get("visible") is False
    if is_map:
        _frame_map(ax, plot)
    else:
        ax.set_xlabel(axis_label(plot.x))
        ax.set_ylabel(axis_label(plot.y))
        if plot.x.options.get("showline") is False:  # a folded map has a rim of its own
            ax.set_frame_on(False)
        ax.autoscale_view()
        if was_empty:  # or else the range would crop what was there before
            _set_limits(ax, "x", plot.x)
            _set_limits(ax, "y", plot.y)
        _set_ticks(ax, "x", plot.x)
        _set_ticks(ax, "y", plot.y)

    if len(ax.get_legend_handles_labels()[0]) > 1 or names_a_lone_curve:
        add_legend(ax, last=laws, may_be_inside=not is_map)
