"""Mean times as plots: against the distance, and across a parameter."""

import math
from dataclasses import replace

import numpy as np

from navsw.model import Model
from navsw.plotting.plots import (
    ALPHA_TITLE,
    CONTINUUM,
    COUNTED,
    POLICY_LOOKS,
    POLICY_NAMES,
    Axis,
    Plot,
    Series,
    joined,
)
from navsw.results import Json
from navsw.solvers.curve import Curve
from navsw.solvers.work import Floats
from navsw.studies.comparison import Comparison
from navsw.studies.sweeps import Sweep

DISTANCE = Axis("distance to the target, r", "r", True)
TIME = Axis("mean steps, τ", "tau", True)
SIDE_AXIS = Axis("side L", "L", True)
SHORTCUTS_AXIS = Axis("shortcuts per site, q", "q", True)

_ALPHA_AXIS = Axis(ALPHA_TITLE, "alpha")


def time_axis(method: str) -> Axis:
    return Axis("T (equation)" if method == "continuum" else "mean steps, T", "T", True)


def distances(model: Model, points: int, linear: bool = False) -> Floats:
    """Up to L/4, evenly spread on the axis."""
    end = model.L / 4
    if linear:  # the logarithmic points resolve the knee near the target
        return np.union1d(np.linspace(0, end, points // 2), np.geomspace(end / 1e4, end, points // 2))
    return end * np.exp(np.arange(1.0 - points, 1) * (math.log(max(end, 50)) / (points - 1)))


def tau_series(name: str, curve: Curve, style: Json, linear: bool = False) -> Series:
    if curve.method == "continuum":
        r = distances(curve.model, 90, linear)
    else:  # the lattice has whole distances only
        r = np.unique(np.clip(np.floor(distances(curve.model, 60, linear)), 0 if linear else 1, curve.r[-1]))
    return Series(name, curve.method, r.tolist(), curve.at(r).tolist(), style, curve.model)


def curve_plot(curve: Curve) -> Plot:
    series = tau_series(curve.method, curve, CONTINUUM if curve.method == "continuum" else COUNTED)
    return Plot(DISTANCE, TIME, [series], "")


def _under_policy(policy: str, x: list[float], times: list[float | None], method: str) -> Series:
    name = POLICY_NAMES[policy]
    return Series(name, method, x, times, joined(*POLICY_LOOKS[policy]), None, label=name)


def sweep_plot(sweep: Sweep) -> Plot:
    x = {"alpha": _ALPHA_AXIS, "q": SHORTCUTS_AXIS, "L": SIDE_AXIS}[sweep.over]
    values, times = list(map(float, sweep.values)), [found.time for found in sweep.outcomes]
    series = _under_policy(sweep.policy, values, times, sweep.method)
    summary = f"With {series.name}."
    return Plot(replace(x, log=x.log and all(values)), time_axis(sweep.method), [series], summary)


def comparison_plot(rows: Comparison) -> Plot:
    alphas = [row.alpha for row in rows]
    series = [
        _under_policy(policy, alphas, [row.outcomes[policy].time for row in rows], rows.method)
        for policy in POLICY_NAMES
    ]
    return Plot(_ALPHA_AXIS, time_axis(rows.method), series, "")
