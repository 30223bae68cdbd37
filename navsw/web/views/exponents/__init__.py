"""The paper's Figure 1 for any d, and the growth of T with L."""

from typing import Any

from dash import html

from navsw.model import SIDE, Model, ParameterError
from navsw.notation import exact, power_of_ten, rounded
from navsw.solvers.work import Estimate
from navsw.studies.exponents import exponent
from navsw.studies.sweeps import alpha_grid, exponent_sweep, growth
from navsw.theory import asymptotic_exponent, kleinberg_bound
from navsw.web.markup import render
from navsw.web.plots import (
    BASELINE,
    CONTINUUM,
    LATTICE,
    THEORY,
    Axis,
    Json,
    Plot,
    Series,
    band,
    markers,
    rule,
)
from navsw.web.state import MODEL_KEYS, State, highest_alpha
from navsw.web.views.base import (
    ALPHA_MARGIN,
    Layer,
    Overlay,
    Page,
    View,
    alpha_axis,
    any_alpha,
    on_lattice,
    python_snippet,
    sweep_layers,
)
from navsw.web.widgets import layer_strip, plot_panel, row, slot, switch

_POINTS = markers("continuum", "circle", 7)


def _layout() -> list[Any]:
    sizes = switch("Side L", "L", {f"1e{power}": power_of_ten(power) for power in (6, 12, 20, 30)})
    return [
        slot("exponents-answer", "answer"),
        row(
            plot_panel("exponents", "Exponent β", html.Span("L =", className="hint"), sizes),
            plot_panel("growth", "Growth of T with size"),
        ),
        layer_strip("exponents"),
    ]


def _exponent_plot(model: Model, has_slope: bool) -> Plot:
    d, highest = model.d, highest_alpha(model.d)
    fine = alpha_grid(highest, 0.0625)
    series = [
        Series("exact law, L → ∞", "theory", fine, [asymptotic_exponent(d, a) for a in fine], THEORY, model),
        Series(
            "Kleinberg's lower bound", "theory", fine, [kleinberg_bound(d, a) for a in fine], BASELINE, model
        ),
    ]
    summary = "The exact law vanishes only at α = d, and lies on or above Kleinberg's bound. "
    if has_slope:
        alphas = tuple(alpha_grid(highest, 0.25))
        betas = exponent_sweep(any_alpha(model), alphas)
        style = _POINTS | {"mode": "lines+markers", "line": CONTINUUM["line"] | {"width": 1.2}}
        name = f"continuum, L = {exact(model.L)}"
        series.append(Series(name, "continuum", alphas, betas, style, model, alphas=alphas))
        gap = max(
            abs(beta - asymptotic_exponent(d, alpha))
            for alpha, beta in zip(alphas, betas, strict=True)
            if alpha not in (d, d + 1)
        )
        summary += (
            f"The local exponents log₂(T(L)/T(L/2)) lie within {rounded(gap, 2)} of it, apart from α = d and "
            "d+1, where logarithms slow them. Click a point to set α."
        )
    shapes = [band("x", 2 * d, highest + 0.1, "not a<br>small<br>world"), rule(model.alpha)]
    beta = Axis("β in T ∼ L<sup>β</sup>", "beta")
    return Plot(alpha_axis(d), beta, series, summary, ALPHA_MARGIN | {"shapes": shapes})


def _growth_plot(model: Model, slope: float | None) -> Plot:
    times = growth(model, int(min(max(model.L * 1000, 10**6), SIDE.high)))
    time = times[model.L]
    series = [Series("continuum", "continuum", list(times), list(times.values()), CONTINUUM, model)]
    summary = f"The navigation time T = τ(L/4) against the side L, at α = {exact(model.alpha)} and fixed q."
    if slope is not None:
        reach = (max(times) / min(times)) ** 0.2
        sides = [max(model.L / reach, min(times)), model.L * reach]
        tangent = [time * (L / model.L) ** slope for L in sides]
        series.append(Series(f"local slope β = {rounded(slope)}", "theory", sides, tangent, THEORY, model))
        summary += " On these logarithmic axes a power law is a straight line of slope β."
    here = markers("continuum", "diamond", 12)
    series.append(
        Series(f"your L: T = {rounded(time)}", "continuum", [model.L], [time], here, model, data=False)
    )
    return Plot(
        Axis("side L", "L", True), Axis("navigation time T", "T", True), series, summary, ALPHA_MARGIN
    )


def _draw(state: State) -> Page:
    model = state.model
    try:
        slope, problem = exponent(model), ""
    except ParameterError as error:
        slope, problem = None, str(error)
    law = asymptotic_exponent(model.d, model.alpha) if model.q else 1
    answer = render("sentences:exponent", model=model, slope=slope, law=law, problem=problem)
    lines = [
        'print("local exponent =", navsw.exponent(m))',
        f"for alpha in [n / 4 for n in range({4 * highest_alpha(model.d) + 1})]:",
        "    print(alpha, navsw.exponent(m.replace(alpha=alpha)))",
    ]
    python = python_snippet(model, 'print("T =", navsw.solve(m).time)', *([] if problem else lines))
    plots = {"exponents": _exponent_plot(model, not problem), "growth": _growth_plot(model, slope)}
    return Page(plots, {"exponents-answer": answer}, python)


def _draw_lattice(model: Model, result: Json) -> Overlay:
    name, alphas = f"exact lattice, L = {exact(model.L)}", result["alpha"]
    series = Series(name, "lattice", alphas, result["beta"], LATTICE, model, alphas=alphas)
    note = "It shares the continuum's exponents as L → ∞, but not its prefactors or finite-size corrections."
    return Overlay({"exponents": [series]}, note=note)


def _layers(state: State, budget: Estimate) -> list[Layer]:
    return sweep_layers("exponents", on_lattice(state.model), budget, _draw_lattice)


VIEW = View("Exponents", MODEL_KEYS, ("exponents", "growth"), _layout, _draw, _layers)
