"""Five networks with one α: apart, collapsed onto one curve, and where they cannot be."""

from dataclasses import replace

import numpy as np

from navsw.language import gettext, gettext_noop
from navsw.model import Model
from navsw.notation import exact
from navsw.plotting.curves import DISTANCE, TIME
from navsw.plotting.plots import (
    REGIME_COLOURS,
    SCALED_DISTANCE,
    SCALED_TIME,
    THEORY,
    Plot,
    Series,
    line,
    markers,
)
from navsw.solvers import solve
from navsw.studies.collapse import universal
from navsw.web.page.counting import COUNTED_STEPS
from navsw.web.page.terms import K_EXPLAINED
from navsw.web.views.lessons.facts.model import collapse_unit, five_networks
from navsw.web.views.lessons.scene import Scene

_SYMBOLS = "circle", "square", "diamond", "triangle-up", "star"
_STRIDE_SIDE = 512


def _name(model: Model) -> str:
    return f"q = {exact(model.q)}, L = {exact(model.L)}"


def apart(scene: Scene) -> Plot:
    series = []
    for model, shade in zip(five_networks(scene.model), REGIME_COLOURS, strict=True):
        r, name = np.geomspace(10, model.L / 4, 50), _name(model)
        tau = solve(model, "continuum").at(r).tolist()
        series.append(Series(name, "continuum", r.tolist(), tau, line(shade, 3), model, label=name))
    return Plot(DISTANCE, TIME, series, "")


def collapsed(scene: Scene) -> Plot:
    """Each network's marks fall between the others', so that all five can be seen."""
    family, series = five_networks(scene.model), []
    x = np.geomspace(0.1, max(collapse_unit(model) * model.L / 4 for model in family), 45)
    for n, (model, shade, symbol) in enumerate(zip(family, REGIME_COLOURS, _SYMBOLS, strict=True)):
        K, own = collapse_unit(model), x[n :: len(family)]
        own = own[own < K * model.L / 4]
        y = (K * solve(model, "continuum").at(own / K)).tolist()
        style = markers(shade, symbol, 11)
        series.append(Series(_name(model), "continuum", own.tolist(), y, style, model, legend=True))
    f, name = universal(scene.model.d, scene.model.alpha, x).tolist(), gettext_noop("one universal curve")
    curve = Series(name, "theory", x.tolist(), f, THEORY, scene.model, label=gettext(name), label_at=0.7)
    return Plot(SCALED_DISTANCE, SCALED_TIME, [curve, *series], "", terms=K_EXPLAINED)


def fan(scene: Scene) -> Plot:
    series, r = [], list(range(0, _STRIDE_SIDE // 4 + 1, 4))
    for network, shade in zip(five_networks(scene.model), REGIME_COLOURS, strict=True):
        model, name = network.replace(L=_STRIDE_SIDE), f"q = {exact(network.q)}"
        tau = solve(model, COUNTED_STEPS).at(r).tolist()
        series.append(Series(name, COUNTED_STEPS, r, tau, line(shade, 3), model, label=name))
    room = {"range": [0, 1.3 * r[-1]]}  # for the labels
    return Plot(replace(DISTANCE, log=False, options=room), replace(TIME, log=False), series, "")
