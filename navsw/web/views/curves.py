"""The two plots of the Explore view: τ(r) and the data collapse."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from navsw.model import Model
from navsw.notation import exact, rounded
from navsw.solvers import continuum
from navsw.solvers.curve import Curve
from navsw.solvers.work import Floats
from navsw.studies.collapse import companions, log_scale
from navsw.theory import Regime, collapses, regime
from navsw.web.plots import BASELINE, CONTINUUM, PINNED, THEORY, Axis, Json, Plot, Series, Values, line
from navsw.web.state import State

_COMPANION = line("companion", 1.8)
_DISTANCE, _TIME = "distance to the target, r", "mean steps, τ"
_WIDEST_LOG_AXIS = 100  # decades either side of 1, beyond which the logarithms themselves are plotted


def _distances(model: Model, points: int, linear: bool = False) -> Floats:
    end = model.L / 4
    if linear:  # the logarithmic points resolve the knee near the target
        return np.union1d(np.linspace(0, end, points // 2), np.geomspace(end / 1e4, end, points // 2))
    return end * min(1 / end, 0.02) ** (np.arange(points - 1, -1, -1) / (points - 1))


def _continuum_series(
    name: str, curve: Curve, style: Json, linear: bool, method: str = "continuum"
) -> Series:
    r = _distances(curve.model, 90, linear)
    return Series(name, method, r.tolist(), curve.at(r).tolist(), style, curve.model)


def _law_shape(model: Model, r: Floats) -> tuple[str, Floats]:
    """How τ depends on r far from the target, up to a factor."""
    match regime(model.d, model.alpha):
        case Regime.BELOW:
            return "τ levels off", np.ones_like(r)
        case Regime.NAVIGABLE:
            return "τ ∝ ln Kr", np.log1p(math.exp(max(log_scale(model), -300)) * r)
        case Regime.BETWEEN:
            return f"τ ∝ r^{rounded(model.alpha - model.d)}", r ** (model.alpha - model.d)
        case Regime.MARGINAL:
            return "τ ∝ r/ln r", r / np.log(math.e + r / model.epsilon)
    return "τ ∝ r", r


def tau_plot(state: State, curve: Curve) -> Plot:
    model, linear = state.model, state.axes == "linear"
    main = _continuum_series("continuum", curve, CONTINUUM, linear)
    # τ = r would dwarf the curve, so it is cut off a little above it.
    bare = [main.x[0], min(model.L / 4, max(curve.time * (1.4 if linear else 6), 0 if linear else 3))]
    series = [main, Series("no shortcuts, τ = r", "theory", bare, bare, BASELINE, model.replace(q=0))]
    if model.q > 0:
        r = np.array(main.x[len(main.x) // 3 :])
        words, shape = _law_shape(model, r)
        law = (curve.time * shape / shape[-1]).tolist()
        series.append(Series(f"law: {words}, matched at L/4", "theory", r.tolist(), law, THEORY, model))
    if pin := state.pin:
        name = f"pinned: d = {pin.d}, α = {exact(pin.alpha)}, q = {exact(pin.q)}, L = {exact(pin.L)}"
        name += f", ε = {exact(pin.epsilon)}" * (pin.epsilon != model.epsilon)
        series.insert(0, _continuum_series(name, continuum.solve(pin), PINNED, linear, "pinned"))
    summary = (
        f"τ is the mean number of steps from distance r. It reaches T = {rounded(curve.time)} at a quarter "
        f"of the side, r = {rounded(model.L / 4, 4)}."
    )
    return Plot(Axis(_DISTANCE, "r", not linear), Axis(_TIME, "tau", not linear), series, summary)


class Collapse:
    """The collapse plot's curves and their scaling. It works in ln K, because K may leave float64."""

    def __init__(self, state: State) -> None:
        self.model = state.model
        self.has_limit = collapses(self.model.d, self.model.alpha) and self.model.q > 0
        self.scaled = state.collapse == "scaled" and self.has_limit
        self.log_scales = {m: log_scale(m) if self.scaled and m.q else 0.0 for m in companions(self.model)}
        self.in_logs = max(map(abs, self.log_scales.values())) > _WIDEST_LOG_AXIS * math.log(10)

    def _place(self, logs: Floats) -> list[float]:
        placed: list[float] = (logs / math.log(10) if self.in_logs else np.exp(logs)).tolist()
        return placed

    def series(
        self, name: str, method: str, r: Values, tau: Values, style: Json, model: Model, stderr: Values = ()
    ) -> Series:
        """A series of τ against r, moved onto this plot's axes."""
        log_K = self.log_scales[model]
        x, y = (self._place(np.log(np.array(values, dtype=float)) + log_K) for values in (r, tau))
        stderr = [] if self.in_logs else [error * math.exp(log_K) for error in stderr]
        columns = {"r": r, "tau": tau, "ln_K": [log_K] * len(r)}
        return Series(name, method, x, y, style, model, columns, stderr)

    @cached_property
    def _log_universal(self) -> tuple[Floats, Floats]:
        """ln x and ln f(x) along the plot, and last where the model's own curve ends."""
        spans = [log_K + np.log(_distances(m, 30)) for m, log_K in self.log_scales.items()]
        low, high = np.min(spans), np.max(spans)
        log_x = np.linspace(low, high, 80) if high - low < 100 else np.unique(spans)
        log_x = np.append(log_x, spans[0][-1])
        return log_x, continuum.log_universal(self.model.d, self.model.alpha, log_x)

    def _universal(self) -> Series:
        x, f = (self._place(logs[:-1]) for logs in self._log_universal)
        return Series("universal f(x)", "theory", x, f, THEORY, self.model)

    def _summary(self, time: float) -> str:
        if self.model.q == 0:
            return "Without shortcuts there is nothing to rescale: τ = r at every size."
        if not self.has_limit:
            return (
                "No collapse for α ≥ d+1. Short shortcuts dominate, so the slope depends on q and on the "
                "cutoff ε. No length 1/K removes that: K = 1, and the curves stay apart."
            )
        if not self.scaled:
            return "The same networks before scaling: each q and L gives a curve of its own."
        log_K = self.log_scales[self.model]
        gap = math.expm1(math.log(time) + log_K - self._log_universal[1][-1])
        length = f"exp({rounded(-log_K)})" if self.in_logs else rounded(math.exp(-log_K))
        words = f"Shortcuts rarely help within 1/K = {length} of the target. "
        words += "In that unit all curves tend to one. "
        words += f"Yours ends {rounded(100 * gap, 2)}% above it" if gap > 1e-4 else "Yours ends on it"
        return words + (": the collapse needs Kε ≪ 1, and is slow near α = d+1." if gap > 0.1 else ".")

    def plot(self, curve: Curve) -> Plot:
        series = []
        for letter, model in zip(["", *"ABCD"], self.log_scales, strict=False):
            r = _distances(model, 50)
            tau = (continuum.solve(model) if letter else curve).at(r)
            name = f"{letter or 'yours'}: q = {rounded(model.q)}, L = {rounded(model.L, 4)}"
            style = _COMPANION if letter else CONTINUUM
            found = self.series(name, "continuum", r.tolist(), tau.tolist(), style, model)
            series.append(replace(found, tag=letter))
        series = [*series[1:], series[0], *([self._universal()] if self.scaled else [])]
        if self.in_logs:
            axes = Axis("log₁₀ Kr", "log10_Kr"), Axis("log₁₀ Kτ", "log10_Ktau")
        elif self.scaled:
            axes = Axis("scaled distance, x = K·r", "Kr", True), Axis("scaled time, K·τ", "Ktau", True)
        else:
            axes = Axis(_DISTANCE, "Kr", True), Axis(_TIME, "Ktau", True)
        return Plot(*axes, series, self._summary(curve.time))
