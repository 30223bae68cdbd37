"""The plot of τ(r), in counted steps and by the paper's equation."""

from dataclasses import replace

import numpy as np

from navsw.language import gettext, gettext_noop
from navsw.model import Model, ParameterError, excerpt
from navsw.notation import exact
from navsw.plotting.curves import DISTANCE, TIME, tau_series
from navsw.plotting.plots import BASELINE, CONTINUUM, COUNTED, PINNED, THEORY, Plot, Series, line
from navsw.solvers import solve
from navsw.solvers.calibrated import CalibratedCurve
from navsw.solvers.curve import Curve
from navsw.solvers.work import Floats
from navsw.studies.collapse import far_law
from navsw.theory import Regime, regime
from navsw.web.page.counting import is_paper, method_of
from navsw.web.page.markup import formula
from navsw.web.page.query import read_model
from navsw.web.page.state import MODEL_KEYS, Setting, State, option
from navsw.web.page.terms import K_EXPLAINED


def _read_pin(text: str) -> Model | None:
    """Read the pinned model, which is written as d:alpha:q:L:epsilon. An empty text pins nothing."""
    if not text:
        return None
    parts = text.split(":")
    if len(parts) == len(MODEL_KEYS):
        problems: list[ParameterError] = []
        model = read_model(dict(zip(MODEL_KEYS, parts, strict=True)), problems)
        if not problems:
            return model
    raise ParameterError(f"pin = {excerpt(text)} cannot be read: pin must be d:alpha:q:L:epsilon.", "pin")


AXES = option("axes", "log", "linear", in_title="linear axes")
PIN: Setting[Model | None] = Setting("pin", None, _read_pin, in_title="pinned at d:α:q:L:ε = {}")

_SYMBOLS = {"d": "d", "alpha": "α", "q": "q", "L": "L", "epsilon": "ε"}
_THIN = 1.6  # the width of the curve that the reader has not chosen


def _law(curve: Curve, r: Floats) -> Series:
    """Return the law that τ follows at large distances, scaled to meet the curve at L/4."""
    words, shape = far_law(curve.model, r)
    name = f"law: {words.replace('{', '').replace('}', '')}, matched at L/4"
    tau = (curve.time * shape / shape[-1]).tolist()
    if regime(curve.model.d, curve.model.alpha) is Regime.BELOW:  # the one law that is words, not symbols
        label = gettext("as r → ∞, τ levels off")
    else:
        label = gettext("as r → ∞, {law}", law=formula(words))
    return Series(name, "theory", r.tolist(), tau, THEORY, curve.model, label=label, label_at=0.1)


def _pinned_label(pin: Model, model: Model) -> str:
    """Return the label of the pinned curve, which names the parameters in which it differs."""
    changes = []
    for key, symbol in _SYMBOLS.items():
        if getattr(pin, key) != getattr(model, key):
            changes.append(f"{symbol} = {exact(getattr(pin, key))}")
    if not changes:
        return gettext("pinned")
    return gettext("pinned: {changes}", changes=", ".join(changes))


def _pinned(pin: Model, state: State) -> Series:
    """Solve the pinned model by the reader's method, and return its curve."""
    name = f"pinned: d = {pin.d}, α = {exact(pin.alpha)}, q = {exact(pin.q)}, L = {exact(pin.L)}"
    if pin.epsilon != state.model.epsilon:
        name += f", ε = {exact(pin.epsilon)}"
    series = tau_series(name, solve(pin, method_of(state)), PINNED, state[AXES] == "linear")
    return replace(series, method="pinned", label=_pinned_label(pin, state.model))


def _equation_series(equation: Curve, paper: bool, linear: bool) -> Series:
    """Return the curve of the paper's equation, which is thin unless the reader has chosen that method."""
    style = CONTINUUM if paper else line("continuum", _THIN)
    series = tau_series("continuum", equation, style, linear)
    return replace(series, label=gettext("paper’s equation"), hover=gettext_noop("paper’s equation"))


def _shell_series(steps: CalibratedCurve, paper: bool, linear: bool) -> Series:
    """Return the shell equation before calibration. It is never drawn, but a CSV file can include it."""
    # A series' name in a CSV file must not change between releases.
    name = "counted steps" if paper else "shell equation"
    return replace(tau_series(name, steps.shells, {}, linear), drawn=False, extra="shells")


def _counted_series(steps: CalibratedCurve, shells: Series, paper: bool) -> Series:
    """Return the counted steps, which are the points of the shell equation once they are calibrated."""
    tau = steps.calibrate(np.array(shells.x), np.array(shells.y)).tolist()
    label = gettext("counted steps")
    series = Series("counted steps", steps.method, shells.x, tau, COUNTED, steps.model, label=label)
    if paper:
        # The curve is then drawn thin, and a CSV file has it only if asked to include it.
        return replace(series, style=line("lattice", _THIN), extra=steps.method)
    return series


def _baseline(model: Model, start: float, highest_time: float, linear: bool) -> Series:
    """Return the line τ = r of a lattice without shortcuts, from the distance `start`."""
    # The whole line would dwarf the curves, so it is cut off a little above them.
    cut_off = 1.4 * highest_time if linear else max(6 * highest_time, 3)
    ends = [start, min(model.L / 4, cut_off)]
    label = gettext("no shortcuts")
    return Series("no shortcuts, τ = r", "theory", ends, ends, BASELINE, model.replace(q=0), label=label)


def tau_plot(state: State, equation: Curve, steps: CalibratedCurve) -> Plot:
    """Return the plot of τ(r), from the model's solutions by the paper's equation and in counted steps."""
    model = state.model
    linear = state[AXES] == "linear"
    paper = is_paper(method_of(state))

    by_equation = _equation_series(equation, paper, linear)
    shells = _shell_series(steps, paper, linear)
    highest_time = equation.time
    if not paper:
        highest_time = max(equation.time, steps.time)
    series = [
        by_equation,
        _counted_series(steps, shells, paper),
        shells,
        _baseline(model, by_equation.x[0], highest_time, linear),
    ]
    if paper and model.q > 0:
        # The law holds only far from the target, so it leaves out the nearest third of the points.
        far_distances = by_equation.x[len(by_equation.x) // 3 :]
        series.append(_law(equation, np.array(far_distances)))
    if pin := state[PIN]:
        series.insert(0, _pinned(pin, state))  # first, so that it lies under the others

    summary = gettext(
        "τ(r) is the mean number of steps from distance r. Counted steps include every move. The "
        "paper’s equation treats the grid as smooth, and lets a shortcut take no time."
    )
    plot = Plot(replace(DISTANCE, log=not linear), replace(TIME, log=not linear), series, summary)
    if any("Kr" in each.label for each in series):  # the law's label may use the scale K
        return replace(plot, terms=K_EXPLAINED)
    return plot
