"""Which α is best: time against cost under the three policies, at this size and as the network grows."""

from pathlib import Path
from typing import Any

from navsw.language import gettext_noop
from navsw.results import Json
from navsw.solvers import solve
from navsw.solvers.work import Estimate
from navsw.studies.sweeps import highest_alpha
from navsw.web.page import widgets
from navsw.web.page.counting import COUNTED_STEPS, is_estimate, is_paper, method_of
from navsw.web.page.layers import Layer, Overlay
from navsw.web.page.markup import Templates
from navsw.web.page.state import CHECKS, COST, MORE, NO_BUDGET, SEED, STEPS, State
from navsw.web.page.verdicts import optima_layer, optima_python, verdicts
from navsw.web.page.view import BEHIND_MORE, WHICH_ALPHA, Page, PlotSpec, View, python_snippet, shown
from navsw.web.page.widgets import plot_panel, row, slot
from navsw.web.views.tradeoffs.check import check_plot, lattice_layers
from navsw.web.views.tradeoffs.drift import budgets_layer, drift_layer, drift_plot, drift_python, your_size
from navsw.web.views.tradeoffs.policies import policy_plots, policy_python, stars
from navsw.web.views.tradeoffs.scaling import (
    laws_table,
    scaling_layer,
    scaling_plot,
    scaling_python,
    simulation_layer,
)

render = Templates(__file__)


def _layout() -> list[Any]:
    budget = widgets.text_field("Budget per site", COST.name, NO_BUDGET)
    return [
        widgets.answer("tradeoffs-answer", widgets.steps_switch(), widgets.checks_switch()),
        row(
            plot_panel("time", "How fast each α is"),
            plot_panel("cost", "What it costs", budget),
            plot_panel("check", "The equation, checked"),
        ),
        widgets.layer_strip("tradeoffs"),
        widgets.best_alphas("tradeoffs-verdicts"),
        widgets.more(
            "Time against cost, and how the best α changes as the network grows",
            row(
                plot_panel("frontier", "What the cost buys"),
                plot_panel("drift", "Best α as the network grows"),
            ),
            row(plot_panel("scaling", "Growth with size at scaled q"), slot("scaling-laws")),
        ),
    ]


def _words(state: State, optima: Json | None = None) -> dict[str, str]:
    model, paper = state.model, is_paper(method_of(state))
    facts: Json = {"best": None}
    has_shortcuts = model.q > 0 or state[COST] is not None
    if optima and has_shortcuts:
        best = optima["equal-cost"]
        facts = {
            "best": best,
            "estimated": is_estimate(model.d, best["method"]),
            "differ": len({found["alpha"] for found in optima.values() if found["time"] is not None}) > 1,
        }
        if paper and best["time"] is not None:
            facts["counted"] = solve(model.replace(alpha=best["alpha"], q=best["q"]), COUNTED_STEPS).time
    facts |= {"cost": state[COST], "has_shortcuts": has_shortcuts}
    answer = render("answer", model=model, paper=paper, highest=highest_alpha(model.d), **facts)
    return {"tradeoffs-answer": answer, "tradeoffs-verdicts": verdicts(state, optima, state[COST])}


def _python(state: State) -> str:
    d, method = state.model.d, method_of(state)
    lines = [*optima_python(d, method, state[COST]), *policy_python(d, method)]
    lines += shown("navsw.plot(*curves, *best)", 'navsw.plot(*curves, y="cost")')
    if state[MORE] and state.model.q > 0:
        lines += [*drift_python(state), *scaling_python(d, method)]
    return python_snippet(state.model, *lines)


def _draw(state: State) -> Page:
    model, words = state.model, _words(state)
    if state[MORE]:
        plots = policy_plots(state, "time", "cost", "frontier")
        plots |= {
            "scaling": scaling_plot(model, method_of(state)),
            "drift": drift_plot(model, method_of(state)),
        }
        words["scaling-laws"] = laws_table(model)
    else:
        plots = policy_plots(state, "time", "cost")
    if state[CHECKS]:
        plots["check"] = check_plot(model)
    return Page(plots, words, _python(state))


def _layers(state: State, budget: Estimate) -> list[Layer]:
    model = state.model

    def draw_optima(optima: Json) -> Overlay:
        here = your_size(model, optima["fixed"])
        return Overlay(
            stars(model, optima, state[COST]) | ({"drift": here} if here else {}), _words(state, optima)
        )

    layers, grows = [optima_layer(state, draw_optima, state[COST])], state[MORE] and model.q > 0
    if grows:
        layers += [scaling_layer(state), drift_layer(state)]
    if grows and not is_paper(method_of(state)):
        layers.append(budgets_layer(state))
    if state[CHECKS]:
        layers += lattice_layers(state, budget)
    if state[CHECKS] and grows:
        layers.append(simulation_layer(state))
    return layers


VIEW = View(
    "tradeoffs",
    gettext_noop("Trade-offs"),
    WHICH_ALPHA,
    Path(__file__).parent,
    _layout,
    _draw,
    _layers,
    settings=(STEPS, COST, SEED, CHECKS, MORE),
    plots={
        "time": PlotSpec(varies_with=(STEPS, COST, CHECKS)),
        "cost": PlotSpec(varies_with=(STEPS, COST)),
        "scaling": PlotSpec(needs=BEHIND_MORE, varies_with=(STEPS, CHECKS, SEED), ignores=("alpha", "L")),
        "frontier": PlotSpec(needs=BEHIND_MORE, varies_with=(STEPS, COST), ignores=("alpha",)),
        "drift": PlotSpec(needs=BEHIND_MORE, varies_with=(STEPS, COST), marks=("L",), ignores=("alpha",)),
        "check": PlotSpec(needs={CHECKS: True}, varies_with=(COST,)),
    },
)
