"""The paper's Figure 2: exact curves of the ring, for several q and L at each α, over the universal f."""

from dataclasses import replace

import numpy as np

from navsw.language import gettext, gettext_noop
from navsw.model import Model
from navsw.notation import exact, rounded
from navsw.plotting.curves import DISTANCE, TIME, marked_points
from navsw.plotting.plots import (
    REGIME_COLOURS,
    SCALED_DISTANCE,
    SCALED_TIME,
    Plot,
    Series,
    line,
    markers,
)
from navsw.results import Json
from navsw.studies.collapse import universal
from navsw.studies.rings import LEAST_X, SIZES, Family
from navsw.studies.tail import LatticeCollapse
from navsw.theory import collapses
from navsw.web.page.terms import K_EXPLAINED

SYMBOLS = dict(zip(SIZES, ("circle", "square", "triangle-up"), strict=True))
_LEAST_R = 50  # as LEAST_X, for the unscaled curves


def size_of(q: float, L: int) -> str:
    return f"q = {exact(q)}, L = {rounded(L)}"


def ring_marks(ring: LatticeCollapse, shade: str) -> Json:
    return markers(shade, f"{SYMBOLS[ring.model.q, ring.model.L]}-open", 7)


def symbol_key() -> list[Series]:
    """Legend entries without points: a marker's shape tells q and L, whatever its α."""
    return [
        Series(size_of(*size), "lattice", [None], [None], style, None, legend=True, data=False)
        for size, style in ((size, markers("ink", f"{symbol}-open")) for size, symbol in SYMBOLS.items())
    ]


def _ring_series(ring: LatticeCollapse, shade: str, scaled: bool) -> Series:
    model, places = ring.model, marked_points(ring, ring.x >= LEAST_X if scaled else ring.r >= _LEAST_R)
    r, tau = ring.r[places].tolist(), ring.tau[places].tolist()
    name, style = f"α = {exact(model.alpha)}: {size_of(model.q, model.L)}", ring_marks(ring, shade)
    columns = {"r": r, "tau": tau, "ln_K": [ring.log_scale] * len(r)}
    if scaled:
        return Series(
            name, "lattice", ring.x[places].tolist(), ring.y[places].tolist(), style, model, columns
        )
    return Series(name, "lattice", r, tau, style | line(shade, 1) | {"mode": "lines+markers"}, model, columns)


def _universal_series(alpha: float, end: float, shade: str) -> Series:
    x = np.geomspace(LEAST_X, 1.5 * end, 60)
    f = universal(1, alpha, x).tolist()
    columns: Json = {"d": [1] * len(x), "alpha": [alpha] * len(x)}
    return Series(f"α = {exact(alpha)}: universal f", "theory", x.tolist(), f, line(shade, 2), None, columns)


def _summary(model: Model, rings: Family, scaled: bool) -> str:
    if scaled:
        summary = gettext(
            "Markers are exact mean steps on rings. Lines are the paper’s curve f, with no fitting."
        )
    else:
        summary = gettext(
            "Exact mean steps on rings (d = 1), before the change of unit that makes them alike."
        )
    if model.d > 1:
        reason = gettext("Rings are used because f assumes straight-line distance, which only a ring has.")
    elif model.alpha in rings:
        return summary
    elif collapses(1, model.alpha):
        reason = gettext("Your α is left out: its unit 1/K is longer than these rings.")
    else:
        reason = gettext("Your α is left out: from α = 2 upward a ring has no collapse.")
    return f"{summary} {reason}"


def ring_plot(model: Model, rings: Family, scaled: bool) -> Plot:
    series = []
    for (alpha, found), shade in zip(rings.items(), REGIME_COLOURS, strict=False):
        curves = [_ring_series(ring, shade, scaled) for ring in found]
        if scaled:
            curves.insert(0, _universal_series(alpha, max(ring.x[-1] for ring in found), shade))
        label = f"α = {exact(alpha)}"
        if model.d == 1 and alpha == model.alpha:
            label = gettext("α = {alpha} (yours)", alpha=exact(alpha))
        series += [replace(curves[0], label=label), *curves[1:]]
    if scaled:
        key = Series(
            gettext_noop("universal curve f"),
            "theory",
            [None],
            [None],
            line("ink", 2),
            None,
            legend=True,
            data=False,
        )
        series.append(key)
        axes = (
            SCALED_DISTANCE,
            replace(SCALED_TIME, log=False, options={"rangemode": "tozero"}),
        )
    else:
        axes = DISTANCE, TIME
    return Plot(*axes, [*series, *symbol_key()], _summary(model, rings, scaled), terms=K_EXPLAINED)
