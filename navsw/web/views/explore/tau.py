"""The plot of τ(r), in counted steps and by the paper's equation, and the points that check it."""

from dataclasses import replace
from typing import Any

import numpy as np

from navsw.language import gettext, gettext_noop
from navsw.model import Model, ParameterError, excerpt
from navsw.notation import exact
from navsw.plotting.curves import DISTANCE, TIME, tau_series
from navsw.plotting.plots import BASELINE, CONTINUUM, COUNTED, PINNED, THEORY, Plot, Series, line
from navsw.solvers import lattice, solve
from navsw.solvers.calibrated import CalibratedCurve
from navsw.solvers.curve import Curve
from navsw.solvers.work import Floats, Progress
from navsw.studies.collapse import far_law
from navsw.studies.spot_checks import estimate_runs_along, runs_along
from navsw.theory import Regime, regime
from navsw.web.page.counting import is_paper, method_of
from navsw.web.page.markup import formula
from navsw.web.page.query import read_model
from navsw.web.page.state import MODEL_KEYS, Setting, State, option
from navsw.web.page.tasks import work
from navsw.web.page.terms import K_EXPLAINED


def _read_pin(text: str) -> Model | None:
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


def _law(curve: Curve, r: Floats) -> Series:
    words, shape = far_law(curve.model, r)
    name = f"law: {words.replace('{', '').replace('}', '')}, matched at L/4"
    tau = (curve.time * shape / shape[-1]).tolist()
    if regime(curve.model.d, curve.model.alpha) is Regime.BELOW:  # the one law that is words, not symbols
        label = gettext("as r → ∞, τ levels off")
    else:
        label = gettext("as r → ∞, {law}", law=formula(words))
    return Series(name, "theory", r.tolist(), tau, THEORY, curve.model, label=label, label_at=0.1)


def _pinned(pin: Model, state: State) -> Series:
    name = f"pinned: d = {pin.d}, α = {exact(pin.alpha)}, q = {exact(pin.q)}, L = {exact(pin.L)}"
    if pin.epsilon != state.model.epsilon:
        name += f", ε = {exact(pin.epsilon)}"
    series = tau_series(name, solve(pin, method_of(state)), PINNED, state[AXES] == "linear")
    symbols = {"d": "d", "alpha": "α", "q": "q", "L": "L", "epsilon": "ε"}
    changed = [key for key in symbols if getattr(pin, key) != getattr(state.model, key)]
    label = ", ".join(f"{symbols[key]} = {exact(getattr(pin, key))}" for key in changed)
    return replace(
        series,
        method="pinned",
        label=gettext("pinned: {changes}", changes=label) if label else gettext("pinned"),
    )


def tau_plot(state: State, equation: Curve, steps: CalibratedCurve) -> Plot:
    model, linear, paper = state.model, state[AXES] == "linear", is_paper(method_of(state))
    smooth = tau_series("continuum", equation, CONTINUUM if paper else line("continuum", 1.6), linear)
    smooth = replace(smooth, label=gettext("paper’s equation"), hover=gettext_noop("paper’s equation"))
    uncalibrated = tau_series("counted steps" if paper else "shell equation", steps.shells, {}, linear)
    r, look = uncalibrated.x, line("lattice", 1.6) if paper else COUNTED
    tau = steps.calibrate(np.array(r), np.array(uncalibrated.y)).tolist()
    extra = steps.method if paper else ""
    counted = Series(
        "counted steps", steps.method, r, tau, look, model, label=gettext("counted steps"), extra=extra
    )
    # τ = r would dwarf the curves, so it is cut off a little above them.
    top = equation.time if paper else max(equation.time, steps.time)
    bare = [smooth.x[0], min(model.L / 4, max(top * (1.4 if linear else 6), 0 if linear else 3))]
    walking = Series("no shortcuts, τ = r", "theory", bare, bare, BASELINE, model.replace(q=0))
    series = [smooth, counted, replace(walking, label=gettext("no shortcuts"))]
    series.insert(2, replace(uncalibrated, drawn=False, extra="shells"))
    if paper and model.q > 0:
        series.append(_law(equation, np.array(smooth.x[len(smooth.x) // 3 :])))
    if pin := state[PIN]:
        series.insert(0, _pinned(pin, state))
    summary = gettext(
        "τ(r) is the mean number of steps from distance r. Counted steps include every move. The "
        "paper’s equation treats the grid as smooth, and lets a shortcut take no time."
    )
    terms = K_EXPLAINED if any("Kr" in each.label for each in series) else {}
    return Plot(
        replace(DISTANCE, log=not linear), replace(TIME, log=not linear), series, summary, terms=terms
    )


def _marker_distances(L: int, axes: str) -> list[int]:
    """Whole distances up to L/4 that lie evenly on an axis."""
    spread = np.geomspace(1, L // 4, 16) if axes == "log" else np.linspace(0, L // 4, 17)[1:]
    return sorted({max(round(r), 1) for r in spread})


@work(lattice.estimate)
def exact_points(model: Model, progress: Progress) -> Any:
    curve = lattice.solve(model, progress)
    distances = {axes: _marker_distances(model.L, axes) for axes in ("log", "linear")}
    return {axes: {"r": r, "tau": curve.tau[r].tolist()} for axes, r in distances.items()}


@work(lambda model, seed: estimate_runs_along(model))
def simulated_points(model: Model, progress: Progress, seed: int) -> Any:
    runs = runs_along(model, seed, progress)
    means, errors = [run.mean for run in runs.values()], [run.stderr for run in runs.values()]
    return {"r": list(runs), "tau": means, "stderr": errors, "leap": runs[model.L // 4].leap}
