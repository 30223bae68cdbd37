"""Joins results into one plot, and names its series for a legend. Plotly and matplotlib both draw from it."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import cycle

from navsw.model import ParameterError, choose, excerpt
from navsw.plotting.histograms import SHARE
from navsw.plotting.pictures import across, in_words, pictures, settings_of
from navsw.plotting.plots import REGIME_COLOURS, Axis, Plot, Series, colour, inert
from navsw.results import Json, Result
from navsw.studies.optimum import Optimum

_SHADES = (*REGIME_COLOURS, "lattice", "ink")
_SYMBOLS = "circle", "square", "triangle-up", "diamond", "triangle-down", "cross"
_DASHES = "solid", "longdash", "dashdot", "longdashdot"


@dataclass(frozen=True)
class JoinedPlot:
    """Some results as one plot, with the `settings` that all of them share."""

    title: str
    plot: Plot
    settings: Json


@dataclass(frozen=True)
class NamedSeries:
    """A series and its `name` in Plotly's markup. Of several with one name, a legend lists only the first."""

    series: Series
    name: str
    is_listed: bool


def _name(series: Series) -> str:
    """Return what a legend calls a series. A label is markup already, and a name is plain text."""
    return series.label or inert(series.name)


def _restyled(series: Series, shade: str, symbol: str, dash: str) -> Series:
    """In a look that differs from the others' in shape too: by its markers, or else by its dashes."""
    style = json.loads(json.dumps(series.style))
    if "line" in style:
        style["line"] |= {"color": colour(shade), "dash": "solid" if "marker" in style else dash}
    if marker := style.get("marker"):
        marker["color"] = colour(shade)
        if series.data and "symbol" in marker:
            marker["symbol"] = f"{symbol}-open" if marker["symbol"].endswith("-open") else symbol
    return replace(series, style=style)


def _recoloured(series: Series, shade: str, dash: str) -> Series:
    """Restyle one of a result's several series, and keep the shape that tells it from the others."""
    style = json.loads(json.dumps(series.style))
    for part in ("line", "marker"):
        if part in style:
            style[part]["color"] = colour(shade)
    if "line" in style and "marker" in style:
        style["line"]["dash"] = dash
    return replace(series, style=style)


def _shade(series: Series) -> str:
    return str((series.style.get("line") or series.style["marker"])["color"])


def _free(axis: Axis) -> Axis:
    return replace(axis, options={})


def _per_step(histogram: Plot) -> Plot:
    """Divide each share by the width of its bar, so that histograms with different bars can be compared."""
    series = []
    for each in histogram.series:
        shares = [share / width for share, width in zip(each.y, each.columns["width"], strict=True)]
        series.append(replace(each, y=shares))
    return replace(histogram, y=replace(histogram.y, title="share of routes per step"), series=series)


def _merged(law: Series, more: Series) -> Series:
    """Return one law through the points of both. Drawn twice, its dashes would fill each other's gaps."""
    x, y = zip(*sorted({*zip(law.x, law.y, strict=True), *zip(more.x, more.y, strict=True)}), strict=True)
    return replace(law, x=x, y=y)


def _together(parts: list[tuple[Json, Plot]], labels: Sequence[str] | None) -> tuple[Json, Plot]:
    """One plot of several, each named by the settings in which it differs, and those that all share."""
    if len(parts) > 1 and all(part.y.column == SHARE.column for _, part in parts):
        parts = [(settings, _per_step(part)) for settings, part in parts]
    first = parts[0][1]
    shared = {key: value for key, value in parts[0][0].items() if all(s.get(key) == value for s, _ in parts)}
    if len(parts) == 1 and not labels:
        return shared, first
    if "scaleanchor" in first.y.options:
        raise ParameterError('Maps cannot share a figure. For routes, use y="distance".', "y")
    names = [
        inert(in_words({key: s[key] for key in s if key not in shared})) or f"{n + 1}"
        for n, (s, _) in enumerate(parts)
    ]
    looks = dict(
        zip(
            dict.fromkeys(labels or names), zip(cycle(_SHADES), cycle(_SYMBOLS), cycle(_DASHES)), strict=False
        )
    )
    # Where each already has a colour of its own, such as its policy's, that colour means something.
    shades = {_shade(each) for _, part in parts for each in part.series[:1]}
    keeps_looks = len(shades) == len(looks)
    series: list[Series] = []
    laws: dict[tuple[object, ...], Series] = {}
    for name, (settings, part) in zip(labels or names, parts, strict=True):
        if (part.x.column, part.y.column) != (first.x.column, first.y.column):
            raise ParameterError(
                f"{part.y.column} against {part.x.column} cannot share a figure with "
                f"{first.y.column} against {first.x.column}.",
                "results",
            )
        own = [each for each in part.series if each.data and not each.is_reference]
        shade, symbol, dash = looks[name]
        for each in part.series:
            if each.is_reference:
                law = each.name, each.label, settings.get("d"), settings.get("alpha")
                laws[law] = _merged(laws.get(law, each), each)
                continue
            if len(own) > 1:
                label, styled = f"{name}: {_name(each)}", _recoloured(each, shade, dash)
            else:
                label, styled = name, _restyled(each, shade, symbol, dash)
            series.append(replace(each if keeps_looks else styled, name=label, label=label))
    return shared, Plot(_free(first.x), _free(first.y), [*series, *laws.values()], "")


def _parts(results: Sequence[Result], x: str | None, y: str | None) -> tuple[str, list[tuple[Json, Plot]]]:
    if not all(map(pictures, results)) or (y == "alpha" and isinstance(results[0], Optimum)):
        if len(set(map(type, results))) > 1:
            raise ParameterError(
                "Results that are single numbers can share a figure only with their kind.", "results"
            )
        return across(results, x)
    if x is not None:
        raise ParameterError(f"x = {excerpt(x)} is only for results that are single numbers.", "x")
    swept = [settings_of(result) for result in results if not isinstance(result, Optimum)]
    titles, parts = [], []
    for result in results:
        choices, settings = pictures(result), settings_of(result)
        title, make = choices[choose("y", y or next(iter(choices)), tuple(choices))]
        part = make()
        if (
            isinstance(result, Optimum) and settings in swept
        ):  # the sweep is its curve, so only the star is added
            part = replace(part, series=part.series[1:])
        titles.append(title)
        parts.append((settings, part))
    return titles[0], parts


def _at_the_end(series: Series) -> Series:
    """Of an animation."""
    if not series.frames:
        return series
    shown = slice(*series.frames[-1])
    return replace(series, x=series.x[shown], y=series.y[shown])


def named_series(plot: Plot) -> list[NamedSeries]:
    """Return what a still figure draws, with a legend in place of the labels that the page sets by curves."""
    drawn = [each for each in map(_at_the_end, plot.series) if each.drawn and len(each.x)]
    # A plot that chooses its own legend, as a map does, has other data that need no name.
    chooses_legend = any(each.legend for each in drawn)
    found, listed = [], set()
    for series in drawn:
        name = _name(series)
        is_wanted = series.legend or (series.data and (bool(series.label) or not chooses_legend))
        found.append(NamedSeries(series, name, is_listed=is_wanted and name not in listed))
        if is_wanted:
            listed.add(name)
    return found


def join(results: Sequence[Result], x: str | None, y: str | None, labels: Sequence[str] | None) -> JoinedPlot:
    """Check the arguments of `navsw.plot`, and make one plot of the results."""
    given: Sequence[object] = results
    for result in given or [None]:
        if not isinstance(result, Result):
            raise ParameterError(
                f"{excerpt(result)} is not a result: call plot(a, b) or plot(*results).", "results"
            )
    title, parts = _parts(results, x, y)
    if labels is not None and (isinstance(labels, str) or len(labels) != len(parts)):
        raise ParameterError(
            f"labels = {excerpt(labels)} must list a text for each of {len(parts)} curves.", "labels"
        )
    settings, whole = _together(parts, labels)
    return JoinedPlot(title, whole, settings)
