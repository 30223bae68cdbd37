"""How routes spread about their mean, on the reader's own network."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from navsw.language import gettext_noop
from navsw.model import Model
from navsw.plotting.histograms import histogram_plot
from navsw.results import Json
from navsw.solvers import solve
from navsw.solvers.work import Estimate
from navsw.studies.spread import Histogram, estimate_spread, histogram, is_exact, spread
from navsw.web.page import widgets
from navsw.web.page.counting import COUNTED_STEPS, FIRST_PAINT_SECONDS
from navsw.web.page.layers import Layer, Overlay, filling
from navsw.web.page.markup import Templates
from navsw.web.page.state import CHECKS, MORE, SEED, State
from navsw.web.page.tasks import on_lattice
from navsw.web.page.view import BEHIND_MORE, HOW_FAST, Page, PlotSpec, View, python_snippet, shown
from navsw.web.page.widgets import plot_panel, row, slot
from navsw.web.views.spread.distribution import lattice_check, measured, simulation_check
from navsw.web.views.spread.sweeps import spread_dots, sweep_layers, sweep_plots

render = Templates(__file__)


def _layout() -> list[Any]:
    return [
        widgets.answer("spread-answer", widgets.checks_switch()),
        row(
            plot_panel("distribution", "How many steps routes take"),
            plot_panel("spread-growth", "Spread as L grows"),
        ),
        widgets.layer_strip("spread"),
        widgets.more(
            "The spread at each α, and how the exact distribution is computed",
            row(plot_panel("spread-alpha", "Spread across α"), slot("spread-master", "prose")),
        ),
    ]


def _is_instant(model: Model) -> bool:
    """Whether the first paint has the spread. A simulated one comes with its histogram."""
    solved = is_exact(model) or model.d == 1 or model.q == 0
    return solved and estimate_spread(model).seconds <= FIRST_PAINT_SECONDS


def _answer(model: Model, found: Json | None = None) -> dict[str, str]:
    """Until the spread is `found`, it is still to come."""
    mean = solve(model, COUNTED_STEPS).time
    return {"spread-answer": render("words:answer", model=model, mean=mean, found=found)}


def _python(model: Model, seed: int) -> str:
    return python_snippet(
        model,
        f"found = navsw.spread(m, seed={seed})",
        'print("mean =", found.mean, "std =", found.std, "by", found.method)',
        f"lengths = navsw.histogram(m, seed={seed})  # lengths.steps, lengths.shares",
        *shown("lengths.plot()"),
    )


def _draw(state: State) -> Page:
    model = on_lattice(state.model)
    plots = {"distribution": histogram_plot(model, histogram(model) if is_exact(model) else None)}
    plots |= sweep_plots(state.at(model), solve(model, COUNTED_STEPS).time)
    words = _answer(model)
    if _is_instant(model):
        found = spread(model)
        words = _answer(model, found.to_dict())
        for name, dots in spread_dots(model, found.std, found.method).items():
            if name in plots:
                plots[name] = replace(plots[name], series=[*plots[name].series, *dots])
    return Page(plots, words | {"spread-master": render("words:master")}, _python(model, state[SEED]))


def _layers(state: State, budget: Estimate) -> list[Layer]:
    model, seed = on_lattice(state.model), state[SEED]
    sweeps = sweep_layers(state.at(model))
    if is_exact(model):
        return [simulation_check(model, seed), *sweeps] if state[CHECKS] else sweeps

    def draw(found: Json) -> Overlay:
        plots = {"distribution": histogram_plot(model, Histogram.from_dict(found["lengths"]))}
        dots = {} if _is_instant(model) else spread_dots(model, found["std"], found["method"])
        return Overlay(dots, _answer(model, found), plots=plots)

    routes = filling("routes", gettext_noop("Simulated routes"), measured(model, seed), draw, "distribution")
    layers = [replace(routes, always_exported=True), *sweeps]
    if state[CHECKS]:
        layers.append(lattice_check(model, seed))
    return layers


VIEW = View(
    "spread",
    gettext_noop("Spread"),
    HOW_FAST,
    Path(__file__).parent,
    _layout,
    _draw,
    _layers,
    parameters=("d", "alpha", "q", "L"),
    settings=(SEED, CHECKS, MORE),
    plots={
        "distribution": PlotSpec(varies_with=(SEED, CHECKS)),
        "spread-growth": PlotSpec(varies_with=(SEED,), marks=("L",)),
        "spread-alpha": PlotSpec(needs=BEHIND_MORE, varies_with=(SEED,), marks=("alpha",)),
    },
    synonyms={"simulated": "routes", "setting": "routes", "mean": "", "exact": ""},
)
