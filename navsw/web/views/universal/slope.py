"""The slope f′(x) of the universal curve, and its tail C/x^γ."""

from dataclasses import replace

import numpy as np

from navsw.language import gettext, gettext_noop
from navsw.model import Model
from navsw.notation import exact, rounded
from navsw.plotting.curves import marked_points
from navsw.plotting.plots import CONTINUUM, THEORY, Axis, Plot, Series
from navsw.results import Json
from navsw.solvers.work import Floats
from navsw.studies.rings import LEAST_X, rings_at
from navsw.studies.tail import LatticeCollapse, tail_constant, universal_slope
from navsw.theory import collapses
from navsw.web.page.terms import K_EXPLAINED
from navsw.web.views.universal.rings import ring_marks, size_of

_LEAST_SLOPE = 1e-7
_MOST_DECADES = 20


def drawn_model(model: Model) -> Model:
    """The model itself, or α = d in its place where it has no f."""
    return model if collapses(model.d, model.alpha) else model.replace(alpha=model.d)


def _series(name: str, method: str, x: Floats, slopes: Floats, style: Json, model: Model) -> Series:
    shown = slopes >= _LEAST_SLOPE
    columns: Json = {"d": [model.d] * int(shown.sum()), "alpha": [model.alpha] * int(shown.sum())}
    return Series(name, method, x[shown].tolist(), slopes[shown].tolist(), style, None, columns)


def _ring_series(ring: LatticeCollapse) -> Series:
    places, name = (
        marked_points(ring, ring.x >= LEAST_X),
        f"exact ring: {size_of(ring.model.q, ring.model.L)}",
    )
    series = _series(
        name, "lattice", ring.x[places], ring.slope[places], ring_marks(ring, "lattice"), ring.model
    )
    return replace(series, model=ring.model)


def _summary(asked: Model, model: Model) -> str:
    if asked != model:
        opening = gettext(
            "From α = d+1 upward there is no universal curve, so this is α = d = {d}.", d=model.d
        )
    else:
        opening = gettext(
            "The slope f′ is the number of steps that one more site of distance adds, by the paper’s "
            "equation at d = {d} and α = {alpha}.",
            d=model.d,
            alpha=exact(model.alpha),
        )
    if model.alpha == 0:
        tail = gettext("At α = 0 it has no tail: it falls faster than any power of x.")
    else:
        tail = gettext(
            "Far out it falls as a power of x, with the exponent γ = d+1−α = {gamma} and the factor C "
            "= {factor}.",
            gamma=rounded(model.gamma, 4),
            factor=rounded(tail_constant(model.d, model.alpha), 4),
        )
    return f"{opening} {tail}"


def slope_plot(asked: Model) -> Plot:
    model = drawn_model(asked)
    # f′ turns over within a few decades of x^γ, so a small γ needs many decades of x.
    decades = np.clip([-2 / model.gamma, 2.5 / model.gamma], [-_MOST_DECADES, 1.3], [-1.3, _MOST_DECADES])
    x = np.logspace(decades[0], decades[1], 200)
    slope = _series("f′(x)", "continuum", x, universal_slope(model.d, model.alpha, x), CONTINUUM, model)
    series = [
        replace(
            slope,
            label=gettext("f′ at d = {d}, α = {alpha}", d=model.d, alpha=exact(model.alpha)),
            label_at=0.15,
        )
    ]
    if model.alpha > 0:
        constant = tail_constant(model.d, model.alpha)
        tail = constant * x**-model.gamma
        power = "" if model.gamma == 1 else f"<sup>{rounded(model.gamma, 4)}</sup>"
        law = _series("tail C/x^γ", "theory", x[tail < 3], tail[tail < 3], THEORY, model)
        formula = f"C/x<sup>γ</sup> = {rounded(constant, 4)}/x{power}"
        label = gettext("tail {law}", law=formula)
        series.append(replace(law, label=label, label_at=0.7))
    if model.d == 1:
        rings = [_ring_series(ring) for ring in rings_at(model.alpha)]
        series += [
            replace(ring, label="" if n else gettext("exact rings"), label_at=0.6)
            for n, ring in enumerate(rings)
        ]
    axes = (
        Axis(gettext_noop("distance in units of 1/K, x = K·r"), "x", True),
        Axis(gettext_noop("steps per site, f′(x)"), "slope", True),
    )
    return Plot(*axes, series, _summary(asked, model), terms=K_EXPLAINED)
