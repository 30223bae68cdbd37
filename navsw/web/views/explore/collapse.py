"""The plot of the data collapse, which belongs to the paper's equation."""

import math
from dataclasses import replace
from typing import Any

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
_WIDEST_LOG_AXIS = 100  # decades either side of 1, beyond which the logarithms themselves are plotted


class Collapse:
    """The collapse plot's curves and their scaling. It works in ln K, because K may leave float64."""

    def __init__(self, state: State) -> None:
        self.model = state.model
        self.has_limit = collapses(self.model.d, self.model.alpha) and self.model.q > 0
        self.scaled = state[COLLAPSE] == "scaled" and self.has_limit
        self.log_scales = {m: log_scale(m) if self.scaled and m.q else 0.0 for m in companions(self.model)}
        self.in_logs = max(map(abs, self.log_scales.values())) > _WIDEST_LOG_AXIS * math.log(10)

    def _place(self, logs: Floats) -> Any:
        return (logs / math.log(10) if self.in_logs else np.exp(logs)).tolist()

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
        """A series of τ against r, moved onto this plot's axes."""
        log_K = self.log_scales[model]
        x, y = self._place(np.log(np.array([r, tau], dtype=float)) + log_K)
        stderr = [] if self.in_logs else [error * math.exp(log_K) for error in stderr]
        columns = {"r": r, "tau": tau, "ln_K": [log_K] * len(r)}
        return Series(name, method, x, y, style, model, columns, stderr, **labelling)

    def _universal(self, curve: Curve, spans: list[Floats]) -> tuple[Series, float]:
        """f along the other curves' `spans` in ln x, and how far above it the reader's curve ends."""
        low, high = min(span[0] for span in spans), max(span[-1] for span in spans)
        log_x = np.linspace(low, high, 80) if high - low < 100 else np.unique(spans)
        log_f, gap = universal_beside(curve, log_x)
        series = Series(
            "universal f(x)", "theory", self._place(log_x), self._place(log_f), THEORY, self.model
        )
        return replace(series, label=gettext("universal curve"), label_at=0.2), gap

    def _summary(self, gap: float) -> str:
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

    def plot(self, curve: Curve) -> Plot:
        series, spans, gap = [], [], 0.0
        for letter, model in zip(["", *"ABCD"], self.log_scales, strict=False):
            r = distances(model, 50)
            spans.append(self.log_scales[model] + np.log(r))
            tau = continuum.times(model, r) if letter else curve.at(r)
            name = f"{letter or 'yours'}: q = {rounded(model.q)}, L = {rounded(model.L, 4)}"
            style = _COMPANION if letter else CONTINUUM
            together = {"": gettext("yours"), "A": gettext("other q and L")}.get(letter, "")
            apart = f"q = {rounded(model.q)}" if letter else gettext("yours")
            label = together if self.scaled or not self.model.q else apart
            series.append(self.series(name, "continuum", r.tolist(), tau.tolist(), style, model, label=label))
        series = [*series[1:], series[0]]
        if self.scaled:
            limit, gap = self._universal(curve, spans)
            series.append(limit)
        if self.in_logs:
            axes = (
                Axis(gettext_noop("scaled distance, log₁₀ K·r"), "log10_Kr"),
                Axis(gettext_noop("scaled steps, log₁₀ K·τ"), "log10_Ktau"),
            )
        elif self.scaled:
            axes = SCALED_DISTANCE, SCALED_TIME
        else:
            axes = replace(DISTANCE, column="Kr"), replace(TIME, column="Ktau")
        return Plot(
            *axes,
            series,
            self._summary(gap),
            shows=vars(self.model),
            terms=K_EXPLAINED if self.scaled else {},
        )
