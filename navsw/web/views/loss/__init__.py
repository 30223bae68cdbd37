"""Lost messages: how few arrive when any step can lose one, and how short those that do look."""

import math
from pathlib import Path
from typing import Any

from dash import html

from navsw.model import Model
from navsw.notation import rounded
from navsw.solvers.work import Estimate
from navsw.studies.steps import rounded_chance
from navsw.web.page import widgets
from navsw.web.page.layers import SHORT_WAIT, Layer, Overlay
from navsw.web.page.markup import Templates
from navsw.web.page.plots import Json
from navsw.web.page.state import SEED, State, highest_alpha
from navsw.web.page.tasks import on_lattice
from navsw.web.page.view import WHICH_ALPHA, Page, View, python_snippet
from navsw.web.page.widgets import plot_panel, row, slot
from navsw.web.views.loss.arrivals import ROUTES, arrivals, exact_arrivals, first_method, simulated_arrivals
from navsw.web.views.loss.chains import chains_plot
from navsw.web.views.loss.chances import written
from navsw.web.views.loss.optimum import optimum_layer, optimum_plot
from navsw.web.views.loss.parts import LOSS, estimated
from navsw.web.views.loss.sweeps import alpha_layer, alpha_plot, loss_layer, loss_plot

render = Templates(__file__)

_PRESETS = ("0", "0.05", "0.25", "0.5", "0.9")
_CHECKS = {"shells": "Shell equation", "lattice": "Exact lattice", "simulation": "Simulation"}
_SIMULATED = f"{ROUTES:,} routes, each weighted by its chance of surviving."


def _layout() -> list[Any]:
    presets = widgets.switch("Loss at each step", "loss", {loss: loss for loss in _PRESETS})
    return [
        widgets.answer("loss-answer", widgets.text_field("Chance of loss at each step", "loss"), presets),
        row(plot_panel("chains", "Which chains arrive"), plot_panel("arrival", "Which α delivers most")),
        slot("loss-terms", "note"),
        html.Div([slot(f"loss-{method}") for method in _CHECKS], className="verdicts"),
        widgets.layer_strip("loss"),
        row(
            plot_panel("attrition", "How few arrive"), plot_panel("loss-optimum", "How loss moves the best α")
        ),
    ]


def _answer(model: Model, loss: float, found: Json) -> dict[str, str]:
    about, chance = "about" * estimated(model, found["method"]), written(found["log_arrival"])
    return {"loss-answer": render("words:answer", loss=loss, found=found, chance=chance, about=about)}


def _check(method: str, note: str, chance: str = "", time: str = "") -> dict[str, str]:
    return {
        f"loss-{method}": render("words:check", title=_CHECKS[method], chance=chance, time=time, note=note)
    }


def _solved_check(model: Model, found: Json) -> dict[str, str]:
    if found["method"] == "lattice":
        note = "The recursion over every site."
    elif not estimated(model, "shells"):
        note = "Exact here, where all sites at one distance are alike."
    else:
        note = "An estimate: it treats all sites at one distance alike."
    return _check(found["method"], note, written(found["log_arrival"]), rounded(found["time"]))


def _simulated_check(found: Json) -> Overlay:
    if not found:
        return Overlay(html=_check("simulation", f"Too few of {ROUTES:,} routes would arrive to tell."))
    chance, time = written(found["log_arrival"]), rounded(found["time"])
    if error := found["log_arrival_stderr"]:
        chance += f" ± {rounded_chance(found['log_arrival'] + math.log(error), 2)}"
    if error := found["time_stderr"]:
        time += f" ± {rounded(error, 2)}"
    return Overlay(html=_check("simulation", _SIMULATED, chance, time))


def _python(model: Model, loss: float, method: str) -> str:
    return python_snippet(
        model,
        f'loss, method = {loss!r}, "{method}"  # "lattice" is exact, and "shells" serves any L',
        "print(navsw.delivery(m, loss, method))",
        'print("all chains:", navsw.solve(m, method).time)',
        f"best = navsw.studies.steps.best_alpha_with_loss(m, loss, highest={highest_alpha(model.d)})",
        'print("best alpha =", round(best, 2))',
    )


def _draw(state: State) -> Page:
    model, loss = on_lattice(state.model), state[LOSS]
    found = arrivals(model, loss, first_method(model))
    plots = {
        "chains": chains_plot(model, loss, found),
        "arrival": alpha_plot(model, loss),
        "attrition": loss_plot(model, loss),
        "loss-optimum": optimum_plot(model),
    }
    words = _answer(model, loss, found) | {"loss-terms": render("words:terms", model=model)}
    words |= _check("lattice", "Not computed.") | _check("simulation", "Not computed.")
    words |= _solved_check(model, arrivals(model, loss, "shells")) | _solved_check(model, found)
    return Page(plots, words, _python(model, loss, found["method"]))


def _layers(state: State, budget: Estimate) -> list[Layer]:
    state = state.at(on_lattice(state.model))
    model, loss = state.model, state[LOSS]

    def draw_exact(found: Json) -> Overlay:
        words = _answer(model, loss, found) | _solved_check(model, found)
        return Overlay(html=words, plots={"chains": chains_plot(model, loss, found)})

    layers = [alpha_layer(state), loss_layer(state)]
    if first_method(model) != "lattice":
        layers.append(Layer("exact", "Exact lattice", exact_arrivals(model, loss), draw_exact, SHORT_WAIT))
    simulated = simulated_arrivals(model, loss, state[SEED])
    layers.append(Layer("simulated", "Simulation", simulated, _simulated_check, SHORT_WAIT))
    return layers + [optimum_layer(state)] * (model.q > 0)


VIEW = View(
    "loss",
    "Lost messages",
    WHICH_ALPHA,
    Path(__file__).parent,
    _layout,
    _draw,
    _layers,
    parameters=("d", "alpha", "q", "L"),
    settings=(LOSS, SEED),
    plots=("chains", "arrival", "attrition", "loss-optimum"),
)
