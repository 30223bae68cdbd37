"""The paper's equation beside the exact lattice, at a side that the lattice can afford."""

from dataclasses import replace

from navsw.language import gettext, gettext_noop
from navsw.model import Model
from navsw.notation import exact, rounded
from navsw.plotting.plots import (
    BASELINE,
    POLICY_LOOKS,
    POLICY_NAMES,
    Axis,
    Plot,
    Series,
    alpha_axis,
    held,
    line,
    markers,
)
from navsw.results import Json
from navsw.solvers import lattice
from navsw.solvers.work import Estimate, Progress, in_turn, silent, total
from navsw.studies.policies import POLICIES, budget_of
from navsw.studies.spot_checks import furthest_short
from navsw.studies.sweeps import alpha_grid, highest_alpha, sweep, under_policy
from navsw.web.page.counting import is_estimate, method_of
from navsw.web.page.layers import Layer, Overlay, lattice_sweep_layers
from navsw.web.page.state import COST, State
from navsw.web.page.tasks import any_alpha, on_lattice, work
from navsw.web.views.tradeoffs.policies import points_of, policy_series


def _estimate(model: Model, highest: int, cost: float | None) -> Estimate:
    alphas = alpha_grid(highest, 0.5)
    networks = [m for p in POLICIES for m in under_policy(model, p, alphas, "lattice", budget_of(p, cost))]
    return total(list(map(lattice.estimate, networks)))


def _points(
    model: Model, policy: str, method: str, cost: float | None, progress: Progress = silent
) -> list[Json]:
    alphas = alpha_grid(highest_alpha(model.d), 0.5)
    return points_of(
        sweep(
            model, alpha=alphas, policy=policy, method=method, cost=budget_of(policy, cost), progress=progress
        )
    )


@work(_estimate)
def exact_policies(model: Model, progress: Progress, highest: int, cost: float | None) -> Json:
    """By policy, the lattice's points. Equal cost is the lattice's own cost, which has no ε."""
    return {
        policy: _points(model, policy, "lattice", cost, report)
        for policy, report in in_turn(POLICIES, progress)
    }


def check_plot(model: Model) -> Plot:
    floor = Series("one step", "theory", [0, highest_alpha(model.d)], [1, 1], BASELINE, model)
    return Plot(
        alpha_axis(model.d),
        Axis(gettext_noop("time T"), "T", True),
        [replace(floor, label=gettext("one step"), label_at=0.1)],
        gettext(
            "Lines are the paper’s equation, and markers the exact lattice, on a grid small enough to solve. "
            "In the equation a shortcut takes no time, so it can fall below one step. No route can."
        ),
    )


def _widest_gap(model: Model, result: Json) -> str:
    """Of the equation from the lattice, for one and the same network."""
    points = [point for points in result.values() for point in points]
    solved = [(model.replace(alpha=point["alpha"], q=point["q"]), point["time"]) for point in points]
    network, time, steps = furthest_short(solved)
    if time > 0.99 * steps:
        return gettext("Here the equation is nowhere more than 1% below the exact lattice.")
    return gettext(
        "The equation falls furthest short at α = {alpha}, q = {q}: "
        "T = {time}, against {steps} on the exact lattice.",
        alpha=exact(network.alpha),
        q=rounded(network.q),
        time=rounded(time),
        steps=rounded(steps),
    )


def _overlay(state: State, model: Model, result: Json) -> Overlay:
    series: dict[str, list[Series]] = {"check": []}
    on_estimates = model.L == state.model.L and is_estimate(model.d, method_of(state))
    for policy, points in result.items():
        equation = _points(model, policy, "continuum", state[COST])
        if not (points and equation):  # a budget that this side cannot hold
            continue
        name, (shade, symbol) = POLICY_NAMES[policy], POLICY_LOOKS[policy]
        size, marks = f"L = {exact(model.L)}", markers(shade, f"{symbol}-open", 9)
        smooth = policy_series(
            "time",
            f"{name}: continuum, {size}",
            policy,
            equation,
            line(shade, 2),
            model,
            state[COST],
        )
        lattice_points = policy_series(
            "time", f"{name}: lattice, {size}", policy, points, marks, model, state[COST]
        )
        if policy == "small-world":
            lattice_points = replace(lattice_points, label=gettext("exact, L = {side}", side=exact(model.L)))
        hover = gettext("{policy}: paper’s equation", policy=gettext(name))
        series["check"] += [replace(smooth, label=gettext(name), hover=hover), lattice_points]
        if on_estimates:
            label = gettext("open marks: exact") if policy == "fixed" else ""
            marked = replace(lattice_points, name=f"{name}: exact lattice", label=label, label_at=0.1)
            series.setdefault("time", []).append(marked)
    plot = replace(check_plot(state.model), shows=held(model, "d", "L", "epsilon") | {"q_d": model.q})
    return Overlay(series, plots={"check": plot}, note=_widest_gap(model, result))


def lattice_layers(state: State, budget: Estimate) -> list[Layer]:
    def draw(model: Model, result: Json) -> Overlay:
        return _overlay(state, model.replace(epsilon=state.model.epsilon), result)

    layers = lattice_sweep_layers(
        exact_policies, state.at(on_lattice(state.model)), budget, draw, state[COST]
    )
    # The lattice has no ε, but the equation that is drawn beside it has.
    same_at = state.at(any_alpha(state.model))
    return [replace(layer, same_at=same_at, fills=() if layer.replaces else ("check",)) for layer in layers]
