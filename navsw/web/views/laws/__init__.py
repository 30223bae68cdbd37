"""Other laws: whether shortcuts must follow a power, or shortcuts of one scale do as well."""

from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any

from navsw.language import gettext, gettext_noop
from navsw.model import Model
from navsw.plotting import law_curves
from navsw.plotting.plots import Plot
from navsw.results import Json, plain
from navsw.solvers.simulated import Simulated
from navsw.solvers.work import LIMIT, Estimate, Progress
from navsw.studies.best_alphas import search_options
from navsw.studies.exponentials import likely_method
from navsw.studies.law_comparison import (
    best_power,
    compare_laws,
    estimate_comparison,
    estimate_crossover,
    law_crossover,
    powers,
)
from navsw.studies.other_rules import greedy_best
from navsw.studies.sweeps import at_sides
from navsw.web.page import widgets
from navsw.web.page.counting import COUNTED_STEPS
from navsw.web.page.layers import MAIN_CURVE_WAIT, Layer, Overlay, filling
from navsw.web.page.markup import Templates
from navsw.web.page.state import MORE, SEED, State
from navsw.web.page.tasks import any_alpha, on_lattice, work
from navsw.web.page.view import (
    BEHIND_MORE,
    WHICH_ALPHA,
    Page,
    PlotSpec,
    View,
    arguments,
    python_snippet,
    shown,
)

render = Templates(__file__)

_ANY_SIDE = 1024  # the figure across sizes does not depend on the slider's


def _layout() -> list[Any]:
    return [
        widgets.answer("laws-answer"),
        widgets.row(widgets.plot_panel("laws", "Time against mean length"), widgets.slot("laws-families")),
        widgets.layer_strip("laws"),
        widgets.more(
            "The best of each as the world grows, and where they cross",
            widgets.row(
                widgets.plot_panel("laws-size", "The two bests against L"), widgets.slot("laws-why", "prose")
            ),
        ),
    ]


def _network(state: State) -> Model:
    return on_lattice(any_alpha(state.model))


@work(lambda model, seed: estimate_comparison(model))
def both_families(model: Model, progress: Progress, seed: int) -> Json:
    return compare_laws(model, seed, progress=progress).to_dict()


@work(lambda model, seed: estimate_crossover(model))
def bests_by_size(model: Model, progress: Progress, seed: int) -> Json:
    return law_crossover(model, seed, progress=progress).to_dict()


@lru_cache(maxsize=32)
def _powers(model: Model) -> tuple[list[Json], Json]:
    """Return the points of the powers' curve, and the best of them."""
    return plain(powers(model)), plain(best_power(model))


def _first_plot(model: Model) -> Plot:
    """Draw the powers, which are quick. A layer adds the exponentials."""
    if model.q == 0:
        return law_curves.valleys_plot(model, [], gettext("With no shortcuts every law walks."))
    method = likely_method(model)
    sentences = [gettext("The steps to cross a quarter of the side, at your q. Powers are in counted steps.")]
    if isinstance(method, Simulated):
        sentences.append(
            gettext(
                "Exponentials are means of {routes} simulated routes, ± one standard error.",
                routes=method.routes,
            )
        )
    else:
        sentences.append(gettext("Exponentials are exact."))
    sentences.append(gettext("This is measured here, and is not the paper’s."))
    without_stars = " ".join(sentences)
    summary = without_stars + " " + gettext("A star marks the best of each.")
    plot = law_curves.valleys_plot(model, law_curves.power_series(model, *_powers(model)), summary)
    return replace(plot, unanswered=without_stars)


def _words(model: Model, found: Json | None) -> dict[str, str]:
    """Until the exponentials are `found`, the words have places for them."""
    facts = {"model": model, "found": found, "power": greedy_best(model)}
    return {
        "laws-answer": render("words:answer", **facts),
        "laws-families": render("words:families", **facts),
    }


def _python(model: Model, state: State) -> str:
    if model.q == 0:
        return python_snippet(model, 'print("With no shortcuts T =", navsw.solve(m, "calibrated").time)')
    if not estimate_comparison(model).within(LIMIT):
        return python_snippet(
            model,
            "# The exponentials are left out, as too large to simulate at this L.",
            f"print(navsw.optimum(m, {arguments(**search_options(model.d, COUNTED_STEPS))}))",
        )
    lines = [f"found = navsw.compare_laws(m, seed={state[SEED]})", "print(found)", *shown("found.plot()")]
    if state[MORE]:
        lines += [f"by_size = navsw.law_crossover(m, seed={state[SEED]})", "print(by_size)"]
        lines += shown("by_size.plot()")
    return python_snippet(model, *lines)


def _draw(state: State) -> Page:
    model = _network(state)
    plots, words = {"laws": _first_plot(model)}, _words(model, None)
    if state[MORE]:
        words["laws-why"] = render("words:why", d=model.d)
        plots["laws-size"] = law_curves.crossover_plot(model, None)
        if model.q == 0:
            plots["laws-size"] = replace(plots["laws-size"], summary=plots["laws"].summary)
    return Page(plots, words, _python(model, state))


def _exponentials_layer(state: State) -> Layer:
    model, seed = _network(state), state[SEED]

    def draw(found: Json) -> Overlay:
        return Overlay({"laws": law_curves.exponential_series(model, found)}, _words(model, found))

    same_at = State(model, state.view).having(SEED, seed)
    label = gettext_noop("The exponentials")
    layer = filling("exponentials", label, both_families(model, seed), draw, "laws", same_at=same_at)
    return replace(layer, patience=MAIN_CURVE_WAIT, always_exported=True)


def _sizes_layer(state: State) -> Layer:
    model, seed = _network(state), state[SEED]
    if at_sides(model, [_ANY_SIDE]):
        model = model.replace(L=_ANY_SIDE)

    def draw(found: Json) -> Overlay:
        return Overlay(plots={"laws-size": law_curves.crossover_plot(model, found)})

    same_at = State(model, state.view).having(SEED, seed)
    label = gettext_noop("The two bests at each size")
    layer = filling("by-size", label, bests_by_size(model, seed), draw, "laws-size", same_at=same_at)
    return replace(layer, always_exported=True)


def _layers(state: State, budget: Estimate) -> list[Layer]:
    if state.model.q == 0:
        return []
    layers = [_exponentials_layer(state)]
    if state[MORE]:
        layers.append(_sizes_layer(state))
    return layers


VIEW = View(
    "laws",
    gettext_noop("Other laws"),
    WHICH_ALPHA,
    Path(__file__).parent,
    _layout,
    _draw,
    _layers,
    parameters=("d", "q", "L"),
    settings=(SEED, MORE),
    largest_side=10**6,
    plots={
        "laws": PlotSpec(varies_with=(SEED,)),
        "laws-size": PlotSpec(needs=BEHIND_MORE, varies_with=(SEED,), ignores=("L",)),
    },
)
