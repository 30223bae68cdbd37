"""Other rules: whether the best α survives lookahead, two-way shortcuts and straight-line distance."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from dash import html

from navsw.language import gettext, gettext_noop
from navsw.model import Model
from navsw.results import Json
from navsw.solvers.work import Estimate, Progress
from navsw.studies.best_alphas import search_options, simulated_search_options
from navsw.studies.optimum import optimum
from navsw.studies.other_rules import (
    CURVE_ROUTES,
    SEARCH_ROUTES,
    estimate_curve,
    estimate_search,
    fine_valley,
    greedy_best,
    is_within_reach,
    shift,
    valley,
)
from navsw.studies.sweeps import highest_alpha, sweep
from navsw.web.page import widgets
from navsw.web.page.counting import COUNTED_STEPS
from navsw.web.page.layers import MAIN_CURVE_WAIT, Layer, Overlay, filling
from navsw.web.page.markup import Templates
from navsw.web.page.state import SEED, Setting, State
from navsw.web.page.tasks import Work, any_alpha, on_lattice, work
from navsw.web.page.view import (
    WHICH_ALPHA,
    Page,
    PlotSpec,
    View,
    arguments,
    python_snippet,
    shown,
)
from navsw.web.views.rules.changes import CHANGES, TOGETHER, Change, chosen, method_for
from navsw.web.views.rules.plots import best_mark, greedy_plot, simulated_series

render = Templates(__file__)


def _layout() -> list[Any]:
    toggles = [widgets.toggle(change.label, change.switch.name) for change in CHANGES]
    choices = html.Div(
        toggles, className="switch", role="group", **widgets.attributes(aria_label="Other rules")
    )
    return [
        widgets.answer("rules-answer", choices, widgets.toggle("Combined", TOGETHER.name)),
        widgets.row(
            widgets.plot_panel("rules", "Time against α, by rule"), widgets.best_alphas("rules-verdicts")
        ),
        widgets.layer_strip("rules"),
    ]


def _swept(state: State) -> Model:
    return on_lattice(any_alpha(state.model))


@work(lambda model, keys, seed: estimate_curve(model, method_for(CURVE_ROUTES, keys, seed)))
def curve_by_rule(model: Model, progress: Progress, keys: str, seed: int) -> Json:
    method = method_for(CURVE_ROUTES, keys, seed)
    return sweep(model, alpha=valley(model), method=method, progress=progress).to_dict()


@work(lambda model, keys, seed: estimate_search(model, method_for(SEARCH_ROUTES, keys, seed)))
def best_by_rule(model: Model, progress: Progress, keys: str, seed: int) -> Json:
    method = method_for(SEARCH_ROUTES, keys, seed)
    return optimum(model, method=method, progress=progress, **simulated_search_options(model.d)).to_dict()


def _can_run(model: Model, change: Change, seed: int) -> bool:
    curve, search = (method_for(routes, change.keys, seed) for routes in (CURVE_ROUTES, SEARCH_ROUTES))
    return is_within_reach(model, curve, search)


def _python(model: Model, changes: list[Change], seed: int) -> str:
    counted = arguments(**search_options(model.d, COUNTED_STEPS))
    runnable = [change for change in changes if _can_run(model, change, seed)]
    left_out = [change for change in changes if change not in runnable]
    return python_snippet(
        model,
        f'curves = [navsw.sweep(m, alpha={fine_valley(model)}, method="{COUNTED_STEPS}")]',
        f"best = [navsw.optimum(m, {counted})]",
        *(f"# Left out, as too large to simulate at this L: {change.options}" for change in left_out),
        f"for rules in {[change.options for change in runnable]}:",
        f"    quick, fine = (navsw.Simulated(n, {seed}, **rules) for n in {CURVE_ROUTES, SEARCH_ROUTES})",
        f"    curves.append(navsw.sweep(m, alpha={valley(model)}, method=quick))",
        f"    best.append(navsw.optimum(m, method=fine, {arguments(**simulated_search_options(model.d))}))",
        'print(*best, sep="\\n")',
        *shown("navsw.plot(*curves, *best)"),
    )


def _simulated(state: State) -> list[Change]:
    """Without shortcuts every rule walks."""
    return chosen(state) if state.model.q else []


def _draw(state: State) -> Page:
    model, changes = _swept(state), _simulated(state)
    facts = {"model": model, "greedy": greedy_best(model), "highest": highest_alpha(model.d)}
    words = {
        "rules-answer": render("words:answer", **facts),
        "rules-verdicts": render("words:cards", changes=changes, **facts),
    }
    words |= {f"rule-{change.name}": render("words:awaited", change=change) for change in changes}
    return Page(
        {"rules": greedy_plot(state.model, bool(changes))}, words, _python(model, changes, state[SEED])
    )


def _layers_of(state: State, change: Change) -> tuple[Layer, Layer]:
    """The curve and the best α."""
    model, seed = _swept(state), state[SEED]
    same_at = change.alone(State(model, state.view).having(SEED, seed))

    def draw_curve(found: Json) -> Overlay:
        return Overlay({"rules": [simulated_series(model, change, found)]})

    def draw_best(best: Json) -> Overlay:
        greedy = greedy_best(model)
        moved = None if greedy.tied else shift(greedy, best["alpha"], best["stderr"])
        words = render("words:verdict", best=best, moved=moved, highest=highest_alpha(model.d))
        marks = best_mark(change.label.lower(), best, change.look[0], model)
        if greedy.tied:  # then the caption does not say what a star is
            marks = [replace(mark, label=gettext("best α")) for mark in marks]
        return Overlay({"rules": marks}, {f"rule-{change.name}": words})

    def layer(name: str, label: str, button: str, slow: Work, draw: Callable[[Json], Overlay]) -> Layer:
        waited_for = filling(name, label, slow(model, change.keys, seed), draw, "rules", same_at=same_at)
        return replace(waited_for, always_exported=True, button=button)

    # str.capitalize would lower the capitals that another language has further on.
    rule = change.plot_label[:1].upper() + change.plot_label[1:]
    label, button = gettext("{rule}: the curve", rule=rule), gettext_noop("Compute the curve")
    curve = layer(change.name, label, button, curve_by_rule, draw_curve)
    label, button = gettext("{rule}: the best α", rule=rule), gettext_noop("Compute the best α")
    search = layer(f"{change.name}-best", label, button, best_by_rule, draw_best)
    return replace(curve, patience=MAIN_CURVE_WAIT), search


def _layers(state: State, budget: Estimate) -> list[Layer]:
    """All the curves come first. A search that is too large stands alone, so that one side is offered."""
    pairs = [_layers_of(state, change) for change in _simulated(state)]
    curves = [curve for curve, best in pairs if best.task.estimate().within(budget)]
    return [*curves, *(best for _, best in pairs)]


_SETTINGS: tuple[Setting[Any], ...] = (*(change.switch for change in CHANGES), TOGETHER, SEED)

VIEW = View(
    "rules",
    gettext_noop("Other rules"),
    WHICH_ALPHA,
    Path(__file__).parent,
    _layout,
    _draw,
    _layers,
    parameters=("d", "alpha", "q", "L"),
    settings=_SETTINGS,
    largest_side=10**9,
    plots={"rules": PlotSpec(varies_with=_SETTINGS)},
)
