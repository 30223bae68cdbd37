"""Lost messages: how few arrive when any step can lose one, and how short those that do look."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from dash import html

from navsw.language import gettext, gettext_noop
from navsw.model import Model
from navsw.notation import steps
from navsw.results import Json
from navsw.solvers import solve
from navsw.solvers.work import Estimate
from navsw.studies.arrivals import is_hardly_shorter
from navsw.studies.best_alphas import loss_options
from navsw.studies.loss import Delivery
from navsw.studies.spread import Histogram, histogram, is_exact
from navsw.studies.sweeps import highest_alpha
from navsw.web.page import widgets
from navsw.web.page.counting import COUNTED_STEPS
from navsw.web.page.layers import Layer, Overlay, checking, filling
from navsw.web.page.markup import Templates
from navsw.web.page.state import CHECKS, MORE, SEED, State
from navsw.web.page.tasks import on_lattice
from navsw.web.page.view import BEHIND_MORE, HOW_FAST, Page, PlotSpec, View, arguments, python_snippet, shown
from navsw.web.page.widgets import plot_panel, row, slot
from navsw.web.views.loss.arrivals import LOSS, arrivals, exact_arrivals, instant_delivery
from navsw.web.views.loss.chains import chains_plot, waiting_plot
from navsw.web.views.loss.chances import written, written_chance, written_time
from navsw.web.views.loss.optimum import optimum_layer, optimum_plot
from navsw.web.views.loss.sweeps import alpha_layers, arrival_plot, attrition_plot, dots, loss_layers

render = Templates(__file__)

_PRESETS = ("0", "0.05", "0.25", "0.5", "0.9")


def _layout() -> list[Any]:
    box = widgets.text_field("Chance of loss at each step", "loss")
    presets = widgets.switch("Loss at each step", "loss", {loss: loss for loss in _PRESETS})
    return [
        widgets.answer(
            "loss-answer",
            html.Div([box, presets], id="loss-chooser", **widgets.attributes(data_with_figure="")),
            widgets.checks_switch(),
        ),
        row(plot_panel("chains", "Which chains arrive"), plot_panel("arrival", "Which α delivers most")),
        widgets.layer_strip("loss"),
        widgets.more(
            "Other chances of loss, and how they move the best α",
            row(
                plot_panel("attrition", "How few arrive"),
                plot_panel("loss-optimum", "How loss moves the best α"),
            ),
            slot("loss-terms", "note"),
        ),
    ]


def _answer(model: Model, loss: float, found: Delivery | None) -> dict[str, str]:
    """Until it is `found`, the sentence waits for its numbers."""
    mean, facts = solve(model, COUNTED_STEPS).time, {}
    if found:
        time = "" if is_hardly_shorter(found, mean) else written_time(found)
        facts = {"chance": written_chance(found), "time": time}
    return {"loss-answer": render("words:answer", model=model, loss=loss, mean=mean, found=found, **facts)}


def _python(model: Model, loss: float, seed: int) -> str:
    return python_snippet(
        model,
        f'found = navsw.delivery(m, {loss!r}, "auto", seed={seed})',
        'print("chance =", found.arrival, "in", found.time, "steps:", found)',
        f'print("all chains: T =", navsw.solve(m, "{COUNTED_STEPS}").time)',
        f"print(navsw.optimum(m, {arguments(**loss_options(model.d, loss))}))",
        f"sent, arrived = (navsw.histogram(m, seed={seed}, loss=loss) for loss in (0, {loss!r}))",
        'chains = {"all chains": sent, "chains that arrive": arrived} if arrived else {"all chains": sent}',
        f"alphas = [n / 4 for n in range({4 * highest_alpha(model.d) + 1})]",
        'across = navsw.sweep(m, alpha=alphas, method="shells")',
        f'bounds = across.each(navsw.delivery, loss={loss!r}, method="shells")  # exact on a ring',
        *shown("navsw.plot(*chains.values(), labels=list(chains))", "navsw.plot(*bounds)"),
    )


def _draw(state: State) -> Page:
    model, loss = on_lattice(state.model), state[LOSS]
    found, chains = instant_delivery(model, loss), waiting_plot()
    if found and is_exact(model) and (sent := histogram(model)):
        chains = chains_plot(found, solve(model, COUNTED_STEPS).time, sent, histogram(model, loss=loss))
    plots = {"chains": chains, "arrival": arrival_plot(model, loss, found)}
    if state[MORE]:
        plots |= {"attrition": attrition_plot(model, found), "loss-optimum": optimum_plot(model)}
    words = _answer(model, loss, found) | {"loss-terms": render("words:terms", model=model)}
    return Page(plots, words, _python(model, loss, state[SEED]))


def _answer_layers(model: Model, loss: float, seed: int) -> list[Layer]:
    painted = instant_delivery(model, loss)
    if painted and is_exact(model):
        return []

    def draw(result: Json) -> Overlay:
        found, mean = Delivery(model, **result["delivery"]), solve(model, COUNTED_STEPS).time
        arrived = Histogram.from_dict(result["arrived"]) if result["arrived"] else None
        plots = {"chains": chains_plot(found, mean, Histogram.from_dict(result["sent"]), arrived)}
        return Overlay({} if painted else dots(found), _answer(model, loss, found), plots=plots)

    layer = filling(
        "answer", gettext_noop("Chains at your settings"), arrivals(model, loss, seed), draw, "chains"
    )
    return [replace(layer, always_exported=True)]


def _check_layers(model: Model, loss: float) -> list[Layer]:
    """The exact lattice, where it is too slow for the answer."""

    def draw(found: Json) -> Overlay:
        chance, taken = written(found["log_arrival"], 4), steps(found["time"], 4)
        return Overlay(note=gettext("The chance is {chance}, in {steps}.", chance=chance, steps=taken))

    check = checking("exact", gettext_noop("Check on the exact lattice"), exact_arrivals(model, loss), draw)
    return [check] if loss and model.d > 1 and model.q and not check.is_quick else []


def _layers(state: State, budget: Estimate) -> list[Layer]:
    state = state.at(on_lattice(state.model))
    model, loss = state.model, state[LOSS]
    sweeps = alpha_layers(state)
    if state[MORE]:
        sweeps += loss_layers(state)
    if state[MORE] and model.q:
        sweeps.append(optimum_layer(state))
    # They are fetched in this order, so every figure shows before any job starts.
    sweeps.sort(key=lambda layer: not layer.is_quick)
    checks = _check_layers(model, loss) if state[CHECKS] else []
    return [*_answer_layers(model, loss, state[SEED]), *sweeps, *checks]


VIEW = View(
    "loss",
    gettext_noop("Lost messages"),
    HOW_FAST,
    Path(__file__).parent,
    _layout,
    _draw,
    _layers,
    parameters=("d", "alpha", "q", "L"),
    settings=(LOSS, SEED, CHECKS, MORE),
    plots={
        "chains": PlotSpec(varies_with=(SEED,)),
        "arrival": PlotSpec(varies_with=(SEED,), marks=("alpha",)),
        "attrition": PlotSpec(needs=BEHIND_MORE, varies_with=(LOSS, SEED)),
        "loss-optimum": PlotSpec(needs=BEHIND_MORE, ignores=("alpha",)),
    },
    synonyms={"setting": "answer", "exact": "answer", "simulated": "answer"},
)
