"""Time against cost under the three policies, and the best α at a finite size."""

from dataclasses import replace
from typing import Any

from navsw.model import SIDE, Model
from navsw.notation import exact, rounded
from navsw.solvers.work import Estimate
from navsw.studies.policies import Outcome
from navsw.studies.sweeps import alpha_grid, policy_sweep
from navsw.web.markup import POLICY_NAMES, render
from navsw.web.plots import CONTINUUM, THEORY, Axis, Json, Plot, Series, band, colour, line, markers, rule
from navsw.web.state import MODEL_KEYS, State, highest_alpha
from navsw.web.tasks import Task
from navsw.web.views.base import (
    ALPHA_MARGIN,
    SHORT_WAIT,
    Layer,
    Overlay,
    Page,
    View,
    alpha_axis,
    any_alpha,
    python_snippet,
    sweep_layers,
)
from navsw.web.views.verdicts import optima_task, verdicts
from navsw.web.widgets import layer_strip, plot_panel, row, slot

_LOOKS = {
    "fixed": ("continuum", "circle"),
    "small-world": ("scaled", "triangle-up"),
    "equal-cost": ("equal", "diamond"),
}
_TIME = Axis("navigation time T", "T", True)
_COST = Axis("cost per site, 𝓛", "cost", True)
_QUANTITIES = {"time": ("alpha", "time"), "cost": ("alpha", "cost"), "frontier": ("cost", "time")}


def _layout() -> list[Any]:
    return [
        slot("tradeoffs-answer", "answer"),
        row(plot_panel("time", "Time against α"), plot_panel("cost", "Cost against α")),
        slot("tradeoffs-verdicts"),
        row(plot_panel("frontier", "Time against cost"), plot_panel("drift", "The best α drifts to d")),
        row(plot_panel("check", "What T < 1 really amounts to")),
        layer_strip("tradeoffs"),
    ]


def _series(plot: str, name: str, policy: str, points: list[Json], style: Json, model: Model) -> Series:
    x, y = ([point[quantity] for point in points] for quantity in _QUANTITIES[plot])
    columns = {key: [point[key] for point in points] for key in ("alpha", "q")}
    columns |= {"policy": [policy] * len(points), "q_d": [model.q] * len(points)}
    return Series(name, "continuum", x, y, style, model, columns, alphas=columns["alpha"])


def _policy_series(plot: str, policy: str, outcomes: dict[float, Outcome], model: Model) -> list[Series]:
    shade, symbol = _LOOKS[policy]
    style = markers(shade, symbol, 6) | line(shade, 2) | {"mode": "lines+markers"}
    points = [{"alpha": alpha, **vars(result)} for alpha, result in outcomes.items()]
    whole = _series(plot, POLICY_NAMES[policy], policy, points, style, model)
    if policy != "small-world":
        return [whole]
    # The scaled q jumps by a factor ln L at α = d, so that point stands apart from the line.
    apart, rest = ([p for p in points if (p["alpha"] == model.d) == jump] for jump in (True, False))
    jump = _series(plot, whole.name, policy, apart, markers(shade, symbol, 11), model)
    return [_series(plot, whole.name, policy, rest, style, model), replace(jump, legend=False)]


def _draw(state: State) -> Page:
    model, d = state.model, state.model.d
    near_d = {round(d + offset, 2) for offset in (-0.15, -0.05, 0.05)}
    sweep = policy_sweep(any_alpha(model), tuple(sorted({*alpha_grid(highest_alpha(d), 0.25), *near_d})))
    series = {
        plot: [s for policy, outcomes in sweep.items() for s in _policy_series(plot, policy, outcomes, model)]
        for plot in _QUANTITIES
    }
    fastest = min(time for s in series["time"] for time in s.y)
    unphysical = [band("y", fastest / 2, 1, "T &lt; 1: unphysical")] * (fastest < 1)
    cost = replace(_COST, log=model.q > 0)
    sides = [SIDE.low, SIDE.high]
    plots = {
        "time": Plot(
            alpha_axis(d),
            _TIME,
            series["time"],
            "Continuum T when q is held fixed, scaled to keep the world equally small (up to α = 2d), or "
            "set to keep the cost equal. Values with q > 1 are optimistic. Click a point to set α.",
            ALPHA_MARGIN | {"shapes": [*unphysical, rule(model.alpha)]},
        ),
        "cost": Plot(
            alpha_axis(d),
            cost,
            series["cost"],
            "The cost 𝓛 is q times the mean shortcut length. The three policies meet at α = d, where the "
            "scaled q jumps by a factor ln L.",
            ALPHA_MARGIN | {"shapes": [rule(model.alpha)]},
        ),
        "frontier": Plot(
            cost,
            _TIME,
            series["frontier"],
            "Each point is one α. Lower is faster and further left is cheaper.",
            {"shapes": unphysical},
        ),
        "drift": Plot(
            Axis("side L", "L", True),
            Axis("best α at fixed q", "alpha"),
            [Series("α = d, the limit", "theory", sides, [d, d], THEORY, model)],
            "At fixed q the best α reaches d only as L → ∞, from below. It lies above d only on networks so "
            "small that the message mostly walks. The vertical line is your L.",
            {"shapes": [rule(float(model.L))]},
        ),
        "check": Plot(
            alpha_axis(d),
            replace(_TIME, options={"dtick": 1}),
            [Series("one step", "theory", [0, highest_alpha(d)], [1, 1], THEORY, model)],
            "The continuum (lines) and the exact lattice (open markers) at the same side, one that the "
            "lattice can afford. In the continuum a shortcut takes no time, so T falls without limit as q "
            "grows. On the lattice every hop is a step, and T stays above 1.",
            ALPHA_MARGIN,
        ),
    }
    python = python_snippet(
        model,
        'for policy in ("fixed", "small-world", "equal-cost"):',
        f"    best = navsw.best_alpha(m, policy, highest={highest_alpha(d)})",
        "    curve = navsw.solve(navsw.rescale(m.replace(alpha=best), policy))",
        '    print(policy, "best alpha =", best, "T =", curve.time, "cost =", curve.cost)',
    )
    answer = render("sentences:optimum", model=model, best=None)
    return Page(plots, {"tradeoffs-answer": answer, "tradeoffs-verdicts": verdicts(model)}, python)


def _draw_lattice(model: Model, result: Json) -> Overlay:
    series = []
    for policy, points in result.items():
        shade, symbol = _LOOKS[policy]
        for method, style in (
            ("continuum", line(shade, 2)),
            ("lattice", markers(shade, f"{symbol}-open", 10)),
        ):
            name = f"{POLICY_NAMES[policy]}: {method}, L = {exact(model.L)}"
            timed = [point | {"time": point[method]} for point in points]
            series.append(replace(_series("time", name, policy, timed, style, model), method=method))
    fastest = min((point for points in result.values() for point in points), key=lambda p: p["continuum"])
    note = (
        f"Where the continuum is fastest (α = {exact(fastest['alpha'])}, q = {rounded(fastest['q'])}) "
        f"it gives T = {rounded(fastest['continuum'])}, and the lattice {rounded(fastest['lattice'])}."
    )
    return Overlay({"check": series}, note=note)


def _layers(state: State, budget: Estimate) -> list[Layer]:
    model = state.model

    def draw_optima(result: Json) -> Overlay:
        stars: dict[str, list[Series]] = {"time": [], "frontier": []}
        for policy, best in result.items():
            style = markers(_LOOKS[policy][0], "star", 16)
            style["marker"]["line"] = {"width": 1, "color": colour("ink")}
            for plot, found in stars.items():
                if best["time"] is not None and model.q > 0:
                    found.append(
                        replace(_series(plot, "best α", policy, [best], style, model), legend=not found)
                    )
        answer = render("sentences:optimum", model=model, best=result["fixed"])
        return Overlay(stars, {"tradeoffs-answer": answer, "tradeoffs-verdicts": verdicts(model, result)})

    def draw_drift(result: Json) -> Overlay:
        style = markers("continuum", "circle", 7) | CONTINUUM | {"mode": "lines+markers"}
        alphas = result["alpha"]
        return Overlay(
            {"drift": [Series("continuum", "continuum", result["L"], alphas, style, model, alphas=alphas)]}
        )

    drift = Task("drift", any_alpha(model).replace(L=SIDE.high), (highest_alpha(model.d),))
    return [
        Layer("optima", "Best α", optima_task(model), draw_optima),
        *[Layer("drift", "Drift of the best α", drift, draw_drift, SHORT_WAIT)] * (model.q > 0),
        *sweep_layers("policies", model, budget, _draw_lattice),
    ]


VIEW = View("Trade-offs", MODEL_KEYS, ("time", "cost", "frontier", "drift", "check"), _layout, _draw, _layers)
