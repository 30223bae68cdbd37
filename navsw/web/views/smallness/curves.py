"""⟨ℓ⟩ against L or q, its collapse, and the q at which the world turns small."""

import math
from dataclasses import replace

import numpy as np

from navsw.language import gettext, gettext_noop
from navsw.model import Model
from navsw.notation import exact, rounded
from navsw.plotting.curves import SHORTCUTS_AXIS
from navsw.plotting.plots import BASELINE, REGIME_COLOURS, Axis, Plot, Series, joined, markers
from navsw.results import Json
from navsw.studies.path_sweeps import Point, networks_for, passing, turning_points
from navsw.studies.smallness import (
    GreedyAndShortest,
    MeanPath,
    collapse_gap,
    crossover_length,
    lattice_path,
)
from navsw.web.page.state import State, option

AGAINST = option("against", "size", "q", in_title="against q")
PATHS = option("paths", "unscaled", "scaled", in_title="scaled")

SEARCHING = gettext_noop("Shortest paths, by breadth-first search of whole networks.")
PATH = Axis(gettext_noop("shortest path ⟨ℓ⟩"), "mean_path", options={"rangemode": "tozero"})
SIZE = Axis(gettext_noop("side of the network, L"), "L", True)
SYMBOLS = "circle", "square", "triangle-up", "triangle-down", "cross"

_TURN = markers("ink", "diamond-open", 13)
_TURN_NAME = gettext_noop("turns small, by the law in the paper")
_NEAREST_TO_2D = 0.1  # nearer, L* is a power of q too steep for an axis
_LONGEST_UNIT = 1e60
_LEAST_UNIT = 2  # steps; the law is about units that are long beside the grid's


def series_of(name: str, points: list[Point], against: str, style: Json, greedy: bool = False) -> Series:
    """Means against one parameter. Each row of its export holds all that is needed to repeat it."""
    models = [point.model for point in points]
    means = [point.greedy if greedy and point.greedy else point.path for point in points]
    columns = {key: [getattr(model, key) for model in models] for key in ("alpha", "q", "L")}
    columns |= {"networks": list(map(networks_for, models)), "seed": [point.seed for point in points]}
    method = GreedyAndShortest.method if points[0].greedy else MeanPath.method
    y, stderr = [found.mean for found in means], [found.stderr for found in means]
    return Series(name, method, columns[against], y, style, models[0], columns, stderr, label=gettext(name))


def bare(x: list[float], y: list[float], model: Model | None = None) -> Series:
    """The lattice without shortcuts."""
    plain = model and model.replace(q=0)
    return Series(
        "no shortcuts", "theory", x, y, BASELINE, plain, label=gettext("no shortcuts"), label_at=0.7
    )


def _unit(model: Model) -> float | None:
    length = crossover_length(model)
    return length if length and 1 / _LONGEST_UNIT < length < _LONGEST_UNIT else None


def _turn_marks(curves: list[list[Point]]) -> list[Series]:
    if not (points := turning_points(curves)):
        return []
    marks = series_of(_TURN_NAME, points, "q", _TURN)
    return [
        replace(marks, label="", legend=True, stderr=(), columns={**marks.columns, "stderr": marks.stderr})
    ]


def _length_marks(curves: list[Series]) -> list[Series]:
    """Where each curve against L passes its L*."""
    x, y = [], []
    for curve in curves:
        if curve.model and (length := _unit(curve.model)) and curve.x[0] <= length <= curve.x[-1]:
            x.append(length)
            y.append(passing(curve.x, curve.y, length))
    return [Series(_TURN_NAME, "theory", x, y, _TURN, None, legend=True, data=False)] if x else []


def _in_units(series: Series, points: list[Point]) -> Series:
    """The points must all have an L*."""
    units = np.array([_unit(point.model) for point in points])
    x, y, stderr = (
        (np.array(part) / units).tolist() for part in (series.columns["L"], series.y, series.stderr)
    )
    columns = {**series.columns, "mean_path": series.y, "L_star": units.tolist()}
    return replace(series, x=x, y=y, stderr=stderr, columns=columns)


def scaled_gap(curves: list[Series]) -> float | None:
    """Of the points whose unit is long enough for the law to apply."""
    long_units = [np.array(curve.columns["L_star"]) >= _LEAST_UNIT for curve in curves]
    return collapse_gap([np.array([c.x, c.y])[:, kept] for c, kept in zip(curves, long_units, strict=True)])


class PathPlot:
    """The plot of ⟨ℓ⟩ at the reader's α, as the two switches have it."""

    def __init__(self, state: State) -> None:
        self.model, self.by_size = state.model, state[AGAINST] == "size"
        self.asked_to_scale = state[PATHS] == "scaled"
        self.scaled = self.asked_to_scale and self.model.alpha <= 2 * self.model.d - _NEAREST_TO_2D

    def _has_place(self, model: Model) -> bool:
        if not self.scaled:
            return self.by_size or model.q > 0
        # Against q every curve would end in a tail below one step, where the law does not apply.
        return (unit := _unit(model)) is not None and (self.by_size or unit >= 1)

    def _series(
        self, name: str, points: list[Point], shade: str, symbol: str, size: float = 6
    ) -> list[Series]:
        points = [point for point in points if self._has_place(point.model)]
        if not points:
            return []
        series = series_of(name, points, "L" if self.by_size else "q", joined(shade, symbol, size))
        return [_in_units(series, points) if self.scaled else series]

    def yours(self, point: Point) -> list[Series]:
        marks = self._series("your network", [point], "ink", "star", 12)
        label = gettext("your setting")
        return [replace(mark, label=label, hover=label) for mark in marks]

    def _measured(self, curves: list[list[Point]]) -> list[Series]:
        found = []
        for curve, shade, symbol in zip(curves, REGIME_COLOURS, SYMBOLS, strict=False):
            first = curve[0].model
            name = f"q = {rounded(first.q)}" if self.by_size else f"L = {exact(first.L)}"
            found += self._series(name, curve, shade, symbol)
        return found

    def _bare(self, measured: list[Series]) -> list[Series]:
        d = self.model.d
        if not self.scaled and not self.by_size:
            return []
        ends = [min(s.x[0] for s in measured), max(s.x[-1] for s in measured)] if measured else [8, 64]
        if measured:  # no higher than it takes to see the curves leave it
            ends[1] = min(ends[1], 2 * max(max(s.y) for s in measured) * 4 / d)
        return [replace(bare(ends, [d * x / 4 for x in ends]), data=False)]

    def _collapse_words(self, gap: float | None) -> str:
        is_extended = self.model.alpha == self.model.d
        if gap is None:
            if is_extended:
                return gettext(
                    "The paper’s law, extended to α = d, puts them on one curve; these overlap too little to "
                    "tell."
                )
            return gettext("The paper’s law puts them on one curve; these overlap too little to tell.")
        values = {"least": _LEAST_UNIT, "percent": f"{math.ceil(100 * gap)}%"}
        if is_extended:
            return gettext(
                "The paper’s law, extended to α = d, puts them on one curve: where L* is {least} steps or "
                "more, these differ by up to {percent}.",
                **values,
            )
        return gettext(
            "The paper’s law puts them on one curve: where L* is {least} steps or more, these differ by up "
            "to {percent}.",
            **values,
        )

    def _scaled_summary(self, measured: list[Series]) -> str:
        units = gettext(
            "Here α = {alpha}, and each curve is in units of L*, the side at which its q turns the world "
            "small.",
            alpha=exact(self.model.alpha),
        )
        gap = scaled_gap(measured)
        sentences = [units, self._collapse_words(gap)]
        if gap is not None and self.by_size:
            last = measured[-1]
            if (unit := last.columns["L_star"][0]) < _LEAST_UNIT:
                sentences.append(
                    gettext("At {setting}, L* is only {length}.", setting=last.name, length=rounded(unit, 2))
                )
        return " ".join(sentences)

    def _summary(self, measured: list[Series]) -> str:
        if self.scaled:
            return self._scaled_summary(measured)
        subject = gettext(
            "⟨ℓ⟩ is the mean shortest path, here at α = {alpha} and by breadth-first search, ± one standard "
            "error.",
            alpha=exact(self.model.alpha),
        )
        if self.model.alpha >= 2 * self.model.d:
            remark = gettext("From α = 2d upward, the paper’s law has no crossover side L* to scale by.")
        elif self.asked_to_scale:
            remark = gettext("So near α = 2d, the crossover side L* changes too steeply with q to scale by.")
        else:
            remark = gettext("A world is “small” once ⟨ℓ⟩ grows only as a power of ln L, and no longer as L.")
        return f"{subject} {remark}"

    def plot(self, curves: list[list[Point]]) -> Plot:
        measured = self._measured(curves)
        if self.scaled:
            axes = (
                Axis(gettext_noop("side in units of L*"), "L_over_L_star", True),
                Axis(gettext_noop("⟨ℓ⟩ in units of L*"), "scaled_path", True),
            )
            marks = []
        else:
            axes = (SIZE, replace(PATH, log=True, options={})) if self.by_size else (SHORTCUTS_AXIS, PATH)
            marks = _length_marks(measured) if self.by_size else _turn_marks(curves)
        summary = self._summary(measured) if curves else gettext(SEARCHING)
        return Plot(*axes, [*self._bare(measured), *measured, *marks], summary)


def turning_plot(curves: list[list[Point]]) -> Plot:
    if not curves:
        return Plot(SHORTCUTS_AXIS, PATH, [], gettext(SEARCHING))
    series = [
        replace(series_of(f"α = {exact(c[0].model.alpha)}", c, "q", joined(shade, symbol)), label_at=0.7)
        for c, shade, symbol in zip(curves, REGIME_COLOURS, SYMBOLS, strict=True)
    ]
    model, turns = curves[0][0].model, turning_points(curves)
    savings = [round(100 * (1 - point.path.mean / lattice_path(model))) for point in turns]
    least, most = f"{min(savings)}%", f"{max(savings)}%"
    summary = gettext(
        "At L = {side}. The paper’s law gives a scale, not a sharp threshold: at the diamonds shortcuts have "
        "cut ⟨ℓ⟩ by {least} to {most}. At α = 2d the diamond marks the limit of that law, which does not "
        "reach larger α.",
        side=exact(model.L),
        least=least,
        most=most,
    )
    return Plot(SHORTCUTS_AXIS, PATH, [*series, *_turn_marks(curves)], summary)
