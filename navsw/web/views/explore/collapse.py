"""The plot of the data collapse, which belongs to the paper's equation."""

import math
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from navsw.language import gettext, gettext_noop, ngettext
from navsw.model import Model
from navsw.notation import rounded, rounded_exp
from navsw.plotting.curves import DISTANCE, TIME, distances
from navsw.plotting.plots import (
    CONTINUUM,
    SCALED_DISTANCE,
    SCALED_TIME,
    THEORY,
    Axis,
    Plot,
    Series,
    Values,
    line,
)
from navsw.results import Json
from navsw.solvers import continuum
from navsw.solvers.curve import Curve
from navsw.solvers.work import Floats
from navsw.studies.collapse import companions, log_scale, universal_beside
from navsw.theory import collapses
from navsw.web.page.state import State, option
from navsw.web.page.terms import K_EXPLAINED

COLLAPSE = option("collapse", "scaled", "unscaled", in_title="unscaled")

_COMPANION = line("companion", 1.8)
_COMPANION_LETTERS = "ABCD"  # their names in a CSV file
_WIDEST_LOG_AXIS = 100  # decades either side of 1, beyond which the logarithms themselves are plotted


class _UniversalCurve(NamedTuple):
    """Holds the curve that all networks approach, and how near the reader's network comes to it."""

    series: Series
    gap: float  # how far above it the reader's curve ends, as a fraction of its height


class Collapse:
    """Draws τ(r) for the reader's network and a few companions, each in its own unit of length 1/K.

    It works with ln K, because K itself may be too large or too small for a float.
    """

    def __init__(self, state: State) -> None:
        self.model = state.model
        self.has_limit = collapses(self.model.d, self.model.alpha) and self.model.q > 0
        self.scaled = state[COLLAPSE] == "scaled" and self.has_limit
        # The reader's own model comes first.
        self.log_scales = {model: self._log_scale(model) for model in companions(self.model)}
        widest = max(abs(log_K) for log_K in self.log_scales.values())
        self.in_logs = widest > _WIDEST_LOG_AXIS * math.log(10)

    def _log_scale(self, model: Model) -> float:
        """Return ln K for one of the curves, or 0 if that curve is not rescaled."""
        if self.scaled and model.q > 0:
            return log_scale(model)
        return 0.0

    def _coordinates(self, logs: Floats) -> Any:
        """Turn natural logarithms into the numbers that are plotted, as lists."""
        if self.in_logs:
            return (logs / math.log(10)).tolist()
        return np.exp(logs).tolist()

    def series(
        self,
        name: str,
        method: str,
        r: Values,
        tau: Values,
        style: Json,
        model: Model,
        stderr: Values = (),
        **labelling: Any,
    ) -> Series:
        """Return a series of τ against r, moved onto this plot's axes."""
        log_K = self.log_scales[model]
        x, y = self._coordinates(np.log(np.array([r, tau], dtype=float)) + log_K)
        scaled_errors = []
        if not self.in_logs:  # an axis of logarithms has no error bars
            scaled_errors = [error * math.exp(log_K) for error in stderr]
        columns = {"r": r, "tau": tau, "ln_K": [log_K] * len(r)}
        return Series(name, method, x, y, style, model, columns, scaled_errors, **labelling)

    def _universal(self, curve: Curve, spans: list[Floats]) -> _UniversalCurve:
        """Return the universal curve f(x) beside the others. `spans` holds each one's points in ln x."""
        low = min(span[0] for span in spans)
        high = max(span[-1] for span in spans)
        log_x = np.linspace(low, high, 80)
        if high - low >= 100:
            # The curves lie so far apart that even steps would pass over them, so their own points are used.
            log_x = np.unique(spans)
        log_f, gap = universal_beside(curve, log_x)
        series = Series(
            "universal f(x)",
            "theory",
            self._coordinates(log_x),
            self._coordinates(log_f),
            THEORY,
            self.model,
            label=gettext("universal curve"),
            label_at=0.2,
        )
        return _UniversalCurve(series, gap)

    def _summary(self, gap: float) -> str:
        """Return the caption, which says whether the curves collapse and how well the reader's curve does."""
        if self.model.q == 0:
            return gettext("Without shortcuts there is nothing to rescale: τ = r at every size.")
        if not self.has_limit:
            return gettext(
                "Each curve is the paper’s equation for another q and L. From α = d+1 upward there is no "
                "collapse: no change of unit puts the curves on one."
            )
        if not self.scaled:
            return gettext(
                "Each curve is the paper’s equation for another q and L, in plain sites and steps, before "
                "the change of unit that makes them alike."
            )
        length = rounded_exp(-self.log_scales[self.model])
        count = int(length) if length.isdecimal() else 2  # any fraction takes a plural
        unit = ngettext("{n} site", "{n} sites", count, n=length)
        if gap > 0.1:
            return gettext(
                "Each network is measured in its own length 1/K, and yours is {length}. By the paper’s "
                "equation your curve ends {ratio} times as high as the universal curve, and would come "
                "nearer if that length were greater.",
                length=unit,
                ratio=rounded(1 + gap, 2),
            )
        opening = gettext(
            "Networks of different q and L “collapse” onto one curve, once each is measured in its "
            "own length 1/K. Yours is {length}.",
            length=unit,
        )
        if gap > 1e-4:
            ending = gettext(
                "By the paper’s equation your curve ends {percent}% above the universal one.",
                percent=rounded(100 * gap, 2),
            )
        else:
            ending = gettext("By the paper’s equation your curve ends on the universal one.")
        return f"{opening} {ending}"

    def _curve(self, title: str, model: Model, r: Floats, tau: Floats, style: Json, label: str) -> Series:
        """Return one network's curve. Its name in a CSV file begins with the `title`."""
        name = f"{title}: q = {rounded(model.q)}, L = {rounded(model.L, 4)}"
        return self.series(name, "continuum", r.tolist(), tau.tolist(), style, model, label=label)

    def _companion_label(self, letter: str, model: Model) -> str:
        """Return the label of a companion's curve. Curves that lie on one another share the first's."""
        curves_coincide = self.scaled or self.model.q == 0
        if not curves_coincide:
            return f"q = {rounded(model.q)}"
        if letter == _COMPANION_LETTERS[0]:
            return gettext("other q and L")
        return ""

    def _axes(self) -> tuple[Axis, Axis]:
        """Return the horizontal and the vertical axis."""
        if self.in_logs:
            return (
                Axis(gettext_noop("scaled distance, log₁₀ K·r"), "log10_Kr"),
                Axis(gettext_noop("scaled steps, log₁₀ K·τ"), "log10_Ktau"),
            )
        if self.scaled:
            return SCALED_DISTANCE, SCALED_TIME
        # A CSV file has the same columns whether or not the curves are scaled.
        return replace(DISTANCE, column="Kr"), replace(TIME, column="Ktau")

    def plot(self, curve: Curve) -> Plot:
        """Return the plot, given the solution of the paper's equation for the reader's model."""
        yours, *others = self.log_scales
        r_of = {model: distances(model, 50) for model in self.log_scales}

        series = []
        for letter, model in zip(_COMPANION_LETTERS, others, strict=False):
            r = r_of[model]
            label = self._companion_label(letter, model)
            series.append(self._curve(letter, model, r, continuum.times(model, r), _COMPANION, label))
        # The reader's curve comes after its companions, so that it is drawn over them.
        r = r_of[yours]
        series.append(self._curve("yours", yours, r, curve.at(r), CONTINUUM, gettext("yours")))

        if not self.scaled:
            return Plot(*self._axes(), series, self._summary(gap=0.0), shows=vars(self.model))
        spans = [log_K + np.log(r_of[model]) for model, log_K in self.log_scales.items()]
        universal = self._universal(curve, spans)
        series.append(universal.series)
        summary = self._summary(universal.gap)
        return Plot(*self._axes(), series, summary, shows=vars(self.model), terms=K_EXPLAINED)
