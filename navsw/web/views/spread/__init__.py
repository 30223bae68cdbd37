"""How routes spread about their mean: the whole distribution exactly, and its width at any size."""

from pathlib import Path
from typing import Any

import numpy as np

from navsw.model import Model
from navsw.notation import exact
from navsw.solvers import lattice
from navsw.solvers.work import Estimate, Progress
from navsw.studies.steps import Distribution
from navsw.web.page import widgets
from navsw.web.page.counting import is_estimate
from navsw.web.page.layers import INSTANT, SHORT_WAIT, Layer, Overlay
from navsw.web.page.markup import Templates
from navsw.web.page.plots import Json
from navsw.web.page.state import SEED, State
from navsw.web.page.tasks import on_lattice, work
from navsw.web.page.view import HOW_FAST, Page, View, python_snippet
from navsw.web.page.widgets import plot_panel, row, slot
from navsw.web.views.spread.histogram import (
    ROUTES,
    at_quick_size,
    exact_and_simulated,
    histogram_plot,
    solved,
)
from navsw.web.views.spread.sweeps import RESOLVED, sweep_layers, sweep_plots

render = Templates(__file__)


def _layout() -> list[Any]:
    return [
        widgets.answer("spread-answer"),
        row(
            plot_panel("distribution", "How many steps routes take"),
            plot_panel("spread-growth", "Spread as L grows"),
        ),
        widgets.layer_strip("spread"),
        row(plot_panel("spread-alpha", "Spread across α"), slot("spread-master", "prose")),
    ]


@work(lattice.estimate)
def exact_mean(model: Model, progress: Progress) -> float:
    return lattice.solve(model, progress).time


def _answer(found: Distribution, mean: float | None = None) -> dict[str, str]:
    """An exact `mean` is had far sooner than an exact spread."""
    about = "about " * is_estimate(found.model.d, found.method)
    words = (
        {"time": mean, "about": "", "roughly": about}
        if mean
        else {"time": found.mean, "about": about, "roughly": ""}
    )
    return {"spread-answer": render("words:answer", found=found, resolved=RESOLVED, **words)}


def _python(model: Model, drawn: Model, seed: int) -> str:
    return python_snippet(
        model,
        'print(navsw.distribution(m, "shells"))  # the mean and the spread at any L',
        *['print("exact mean:", navsw.solve(m, "lattice").time)']
        * (exact_mean(model).estimate().seconds <= INSTANT),
        *[f"m = m.resized({drawn.L})"] * (drawn != model),
        "exact = navsw.distribution(m)",
        "print(exact, exact.probabilities)",
        f"print(navsw.simulate(m, {ROUTES}, seed={seed}, r=m.L // 4, quickest=True))",
    )


def _draw(state: State) -> Page:
    model = on_lattice(state.model)
    drawn = solved(at_quick_size(model))
    words = _answer(drawn if drawn.model == model else solved(model, "shells"))
    return Page(
        {"distribution": histogram_plot(model, drawn), **sweep_plots(model)},
        words | {"spread-master": render("words:master")},
        _python(model, drawn.model, state[SEED]),
    )


def _layers(state: State, budget: Estimate) -> list[Layer]:
    model = on_lattice(state.model)

    def layer(name: str, label: str, sized: Model, replaces: str = "") -> Layer:
        def draw(result: Json) -> Overlay:
            found = Distribution.of(sized, np.array(result["chances"]))
            plots = {"distribution": histogram_plot(model, found, result["sample"])}
            return Overlay(html=_answer(found) if sized == model else {}, plots=plots)

        task = exact_and_simulated(sized, state[SEED])
        return Layer(name, label, task, draw, SHORT_WAIT, replaces, starts_itself=not replaces)

    def draw_mean(mean: float) -> Overlay:
        return Overlay(html=_answer(solved(model, "shells"), mean))

    quick = at_quick_size(model)
    layers = [layer("simulated", "Simulated routes", quick), *sweep_layers(state.at(model))]
    if quick != model:
        mean = Layer("mean", "Exact mean", exact_mean(model), draw_mean)
        layers[1:1] = [mean] * (mean.is_quick and is_estimate(model.d, "shells"))
        layers.append(layer("exact", f"Exact distribution at L = {exact(model.L)}", model, "simulated"))
    return layers


VIEW = View(
    "spread",
    "Spread",
    HOW_FAST,
    Path(__file__).parent,
    _layout,
    _draw,
    _layers,
    parameters=("d", "alpha", "q", "L"),
    settings=(SEED,),
    plots=("distribution", "spread-growth", "spread-alpha"),
)
