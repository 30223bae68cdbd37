"""A plot as data. The same object becomes a Plotly figure on the page and a CSV file in an export.

Figures are plain dicts, which cost a fraction of `go.Figure`. Colours are CSS variables, which the page
resolves for its theme. It also chooses ranges, ticks and the places of labels, since it knows the pixels.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from navsw.language import ENGLISH, current_language, gettext, gettext_noop
from navsw.model import Model
from navsw.plotting.subjects import SYMBOLS, Subject, subject_file, subject_words
from navsw.results import Json
from navsw.solvers import equations
from navsw.studies.sweeps import highest_alpha

Values = Sequence[Any]

WITHHELD = gettext_noop("The best α is hidden.")
_ACTIVE = re.compile(r"[&<>%$]|(?<=var)\(")


class Verbatim(str):
    """A user's own text, such as a node's name, which a file must keep as it is and as text."""


def inert(text: str) -> str:
    """Plotly reads tags, entities, %{…} and $…$ in its texts, and the page reads var(--…) as a colour."""
    return _ACTIVE.sub(lambda found: f"&#{ord(found[0])};", text)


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


def joined(name: str, symbol: str, size: float = 6, width: float = 2, dash: str = "solid") -> Json:
    return markers(name, symbol, size) | line(name, width, dash) | {"mode": "lines+markers"}


# One look for each meaning, in every view.
CONTINUUM = line("continuum", 3)
COUNTED = line("lattice", 3)
THEORY = line("theory", 1.6, "dash")
BASELINE = line("baseline", 1.6, "dot")
PINNED = line("pinned", 5)
LATTICE = markers("lattice", "circle-open", 9)
SIMULATION = markers("simulation", "square", 6)
POLICY_NAMES = {
    "fixed": gettext_noop("fixed q"),
    "small-world": gettext_noop("scaled q"),
    "equal-cost": gettext_noop("equal cost"),
}
POLICY_LOOKS = {
    "fixed": ("fixed", "circle"),
    "small-world": ("scaled", "triangle-up"),
    "equal-cost": ("equal", "diamond"),
}
REGIME_COLOURS = tuple(f"regime-{n}" for n in range(1, 6))  # for a family of curves, in order of α


@dataclass(frozen=True)
class Axis:
    title: str
    column: str  # its name in a CSV file
    log: bool = False
    options: Json = field(default_factory=dict)  # Plotly's; without a range, the data decide it


ALPHA_TITLE = gettext_noop("shortness of shortcuts, α")
SCALED_DISTANCE = Axis(gettext_noop("distance in units of 1/K, K·r"), "Kr", True)
SCALED_TIME = Axis(gettext_noop("steps in units of 1/K, K·τ"), "Ktau", True)


@dataclass(frozen=True)
class Series:
    """Points with one meaning. `method` says what made them, and `model` for which parameters."""

    name: str  # in a CSV file, where it must not change between releases
    method: str
    x: Values
    y: Values
    style: Json
    model: Model | None
    columns: Mapping[str, Values] = field(default_factory=dict)  # more per-point data for the CSV file
    stderr: Values = ()
    label: str = ""  # written beside the points, in Plotly's markup
    label_at: float = 1.0  # where it would best be, as a share of the way along
    legend: bool = False  # named below the plot, for marks that no label can sit beside
    muted: bool = False
    frames: Sequence[tuple[int, int]] = ()  # the slice of points to show at each step of an animation
    data: bool = True  # False for pen strokes that mean nothing in a CSV file
    drawn: bool = True  # False for rows that only a CSV file has
    extra: str = ""  # in a CSV file only if `include` has this word
    clicks: Sequence[str] = ()  # the settings that a click on each point changes, as queries
    hover: str = ""  # its name on hovering, where the page has other words for it than a file
    is_answer: bool = False  # left out for homework

    @property
    def included_by(self) -> str:
        return self.extra or (self.method if self.is_reference else "")

    @property
    def is_reference(self) -> bool:
        """Whether it is a law or a pinned curve, which is there only to compare with."""
        return self.method in ("theory", "pinned")

    def values_of(self, parameter: str) -> Values:
        """Those that a parameter takes along the series, or [None] if it does not say."""
        return self.columns.get(parameter, [getattr(self.model, parameter, None)])


@dataclass(frozen=True)
class Plot:
    x: Axis
    y: Axis
    series: list[Series]
    summary: str  # the caption, as plain text
    layout: Json = field(default_factory=dict)  # Plotly's
    shows: Subject | None = None  # its subject, where the series cannot tell it
    caveat: str = ""  # the part of the summary that any other caption must keep
    unanswered: str = ""  # the caption for homework, if the summary gives the answer or points at it
    terms: Mapping[str, str] = field(
        default_factory=dict
    )  # symbols that it uses, and the view that explains each

    @property
    def subject(self) -> Subject:
        """The parameters that hold for the whole plot, for the title and the name of a saved file."""
        if self.shows is not None:
            return self.shows
        # A law or a pinned curve says in its label how it differs.
        own = [s for s in self.series if s.data and s.drawn and not s.is_reference]
        own = own or self.series
        found = {}
        for key in SYMBOLS.keys() - {self.x.column, self.y.column}:
            values = {value for series in own for value in series.values_of(key)}
            if len(values) == 1 and None not in values:
                found[key] = values.pop()
        if "q" in found:
            found.pop("q_d", None)
        if all(series.method != equations.CONTINUUM.name for series in own):
            found.pop("epsilon", None)
        return found


def held(model: Model, *keys: str) -> dict[str, float | str]:
    """These parameters of the model, or d, α, q and L, for what a Plot `shows`."""
    return {key: getattr(model, key) for key in keys or ("d", "alpha", "q", "L")}


def bars(name: str, count: int, width: float = 1.0, solid: bool = False) -> Json:
    """They let what lies behind show through, unless they are `solid`."""
    marker = {"color": colour(name), "opacity": 1 if solid else 0.55}
    return {"type": "bar", "width": [0.85 * width] * count, "marker": marker}


def setting_alpha(alphas: Iterable[float]) -> list[str]:
    return [f"alpha={round(alpha, 3):g}" for alpha in alphas]


_DECADES = 10.0 ** np.arange(-298, 309)
_NINE_DIGITS = 10.0 ** (8 - np.arange(-299, 309))  # what makes nine digits whole, below each of the decades


def _is_short(value: object) -> bool:
    return value is None or (type(value) is int and -1e9 < value < 1e9)


def _short(values: Values) -> list[float | None]:
    """To nine digits, which halves a reply."""
    if len(values) < 12 or None in values:
        return [value if _is_short(value) else float(f"{value:.9g}") for value in values]
    numbers = np.array(values, dtype=np.float64)
    scales = _NINE_DIGITS[_DECADES.searchsorted(np.abs(numbers))]
    rounded: list[float | None] = (np.rint(numbers * scales) / scales).tolist()
    return rounded


def traces(all_series: list[Series]) -> list[Json]:
    found = []
    for series in filter(lambda series: series.drawn, all_series):
        meta: Json = {"method": series.method, "extra": series.included_by, "frames": series.frames}
        if series.label:
            meta |= {"label": series.label, "labelAt": series.label_at}
        if series.is_answer:
            meta["isAnswer"] = True
        trace: Json = {"name": gettext(series.name), "x": _short(series.x), "y": _short(series.y)}
        trace |= {"showlegend": series.legend, "meta": meta}
        trace |= {"hovertemplate": "%{x:.4~g}, %{y:.4~g}"} if series.data else {"hoverinfo": "skip"}
        if series.hover:
            trace["hovertemplate"] += f"<extra>{gettext(series.hover)}</extra>"
        elif series.data and current_language() is not ENGLISH and trace["name"] == series.name:
            trace["hovertemplate"] += "<extra></extra>"  # a name made for a CSV file has no translation
        if series.stderr:
            shade = series.style["marker"]["color"]
            trace["error_y"] = {"array": _short(series.stderr), "color": shade, "thickness": 1.5, "width": 5}
        if series.clicks:
            trace["customdata"] = list(series.clicks)
        if series.muted:
            trace["opacity"] = 0.22
        found.append(trace | series.style)
    return found


def _axis(axis: Axis) -> Json:
    return {"type": "log" if axis.log else "linear", "title": {"text": gettext(axis.title)}} | axis.options


def figure(plot: Plot) -> Json:
    layout = {"xaxis": _axis(plot.x), "yaxis": _axis(plot.y)} | plot.layout
    subject = plot.subject
    words: Json = {"summary": plot.summary, "subject": subject_words(subject), "file": subject_file(subject)}
    words["at"] = {key: float(subject[key]) for key in ("d", "alpha", "q", "L") if key in subject}
    if plot.unanswered:
        words["unanswered"] = plot.unanswered
    if plot.terms:
        words["terms"] = dict(plot.terms)
    layout["meta"] = words | layout.get("meta", {})
    return {"data": traces(plot.series), "layout": layout}


def whole_steps(title: str, column: str, low: float, high: float) -> Axis:
    """An axis on which no tick falls between two whole numbers."""
    return Axis(title, column, options={"range": [low, high], **({"dtick": 1} if high - low < 9 else {})})


def alpha_axis(d: int) -> Axis:
    ticks = list(range(highest_alpha(d) + 1))
    names = {2 * d: "2d", d + 1: "d+1", d: "d"}
    text = [f"{tick}<br>{names[tick]}" if tick in names else str(tick) for tick in ticks]
    options = {"tickvals": ticks, "ticktext": text, "tickangle": 0, "range": [-0.1, ticks[-1] + 0.1]}
    return Axis(ALPHA_TITLE, "alpha", options=options)


def band(axis: str, start: float, end: float, words: str) -> Json:
    """A shaded stretch of one axis, as a layout shape."""
    other = "y" if axis == "x" else "x"
    place = {f"{axis}0": start, f"{axis}1": end, f"{other}ref": "paper", f"{other}0": 0, f"{other}1": 1}
    corner = "bottom right" if axis == "x" else "bottom left"
    label = {"text": words, "textposition": corner, "font": {"size": 11, "color": colour("muted")}}
    paint = {"fillcolor": colour("shade"), "line": {"width": 0}, "layer": "below"}
    return {"type": "rect", **place, **paint, "label": label}


def rule(x: float) -> Json:
    """A layout shape: a vertical line at the current setting. A saved image omits it, unless labelled."""
    place = {"name": "setting", "x0": x, "x1": x, "yref": "paper", "y0": 0, "y1": 1}
    return {"type": "line", **place, "line": {"color": colour("baseline"), "width": 1}, "layer": "below"}
