"""The paper's Figure 1 for any d, and the growth of T with L."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from dash import html

from navsw.language import gettext, gettext_noop
from navsw.model import SIDE, Model, ParameterError
from navsw.notation import exact, power_of_ten, rounded
from navsw.plotting.plots import Series, markers, setting_alpha
from navsw.results import Json
from navsw.solvers import lattice, solve
from navsw.solvers.work import Estimate, Progress, in_turn, total
from navsw.studies.exponents import HALVABLE_SIDE, estimate_on_lattice, exponent
from navsw.studies.policies import cautions
from navsw.studies.sweeps import alpha_grid, at_sides, highest_alpha
from navsw.theory import asymptotic_exponent
from navsw.web.page import widgets
from navsw.web.page.counting import is_estimate, is_paper, method_of
from navsw.web.page.layers import INSTANT, Layer, Overlay, checking, lattice_sweep_layers
from navsw.web.page.markup import Templates
from navsw.web.page.state import CHECKS, STEPS, State
from navsw.web.page.tasks import on_lattice, work
from navsw.web.page.view import HOW_IT_SCALES, Page, PlotSpec, View, python_snippet, shown
from navsw.web.page.widgets import plot_panel
from navsw.web.views.exponents.plots import exponent_plot, growth_plot, growth_sides, tidy

render = Templates(__file__)


def _layout() -> list[Any]:
    sizes = widgets.switch("Side L", "L", {f"1e{power}": power_of_ten(power) for power in (6, 12, 20, 30)})
    return [
        widgets.answer("exponents-answer", widgets.steps_switch(), widgets.checks_switch()),
        widgets.row(
            plot_panel("exponents", "Exponent β", html.Span("L =", className="hint"), sizes),
            plot_panel("growth", "Growth of T with size"),
        ),
        widgets.layer_strip("exponents"),
    ]


def _answer(model: Model, method: str, slope: float | None) -> str:
    return render(
        "answer",
        model=model,
        slope=None if slope is None else tidy(slope, model.d, method),
        law=round(asymptotic_exponent(model.d, model.alpha), 9),
        smallest=HALVABLE_SIDE.low,
        paper=is_paper(method),
        estimated=is_estimate(model.d, method),
        warnings=cautions(model.q, solve(model, method).time) if is_paper(method) else (),
    )


def _python(model: Model, method: str, has_slope: bool) -> str:
    lines = [f'print("T =", navsw.solve(m, "{method}").time)']
    if has_slope:
        lines += [
            f'print("local exponent =", navsw.exponent(m, "{method}"))',
            f"alphas = [n / 4 for n in range({4 * highest_alpha(model.d) + 1})]",
            f'across = navsw.sweep(m, alpha=alphas, method="{method}")',
            "for alpha, beta in zip(across.alpha, across.exponents()):",
            "    print(alpha, beta)",
            *shown('across.plot("exponent")'),
        ]
    lines.append(f"sides = {growth_sides(model)}")
    return python_snippet(model, *lines, *shown(f'navsw.sweep(m, L=sides, method="{method}").plot()'))


def _draw(state: State) -> Page:
    model, method = state.model, method_of(state)
    try:
        slope = exponent(model, method)
    except ParameterError:  # there is no network of side L/2
        slope = None
    plots = {
        "exponents": exponent_plot(model, method, slope is not None),
        "growth": growth_plot(model, method, slope),
    }
    words = {"exponents-answer": _answer(model, method, slope)}
    data = (
        {} if slope is not None else {"why": gettext("β compares L with L/2, and there is no such network.")}
    )
    return Page(plots, words, _python(model, method, slope is not None), data=data)


def _across_alpha(model: Model, highest: int) -> list[Model]:
    return [model.replace(alpha=alpha) for alpha in alpha_grid(highest, 0.25 if model.d == 1 else 0.5)]


@work(lambda model, highest: total(list(map(estimate_on_lattice, _across_alpha(model, highest)))))
def exact_exponents(model: Model, progress: Progress, highest: int) -> Json:
    models = _across_alpha(model, highest)
    betas = [exponent(m, "lattice", progress=report) for m, report in in_turn(models, progress)]
    return {"alpha": [m.alpha for m in models], "beta": betas}


def _draw_lattice(model: Model, result: Json) -> Overlay:
    name, alphas = f"exact lattice, L = {exact(model.L)}", result["alpha"]
    series = Series(name, "lattice", alphas, result["beta"], markers("lattice", "circle-open", 11), model)
    label = gettext("○ exact, L = {side}", side=exact(model.L))
    series = replace(series, label=label, label_at=0.75, clicks=setting_alpha(alphas))
    return Overlay(
        {"exponents": [series]}, note=gettext("The open circles are β on the grid itself, at that side.")
    )


@work(lambda model: total([lattice.estimate(model), estimate_on_lattice(model)]))
def exact_here(model: Model, progress: Progress) -> Json:
    return {"beta": exponent(model, "lattice", progress=progress), "time": lattice.solve(model).time}


def _check_layers(state: State) -> list[Layer]:
    """The lattice's own β and T, beside the page's, where they are quick."""
    model = on_lattice(state.model)
    if not is_estimate(model.d, method_of(state)) or not model.q or not at_sides(model, [model.L // 2]):
        return []

    def draw(found: Json) -> Overlay:
        mark = Series(
            "your L", "lattice", [model.L], [found["time"]], markers("ink", "circle-open", 18), model
        )
        beta, time = rounded(round(found["beta"], 4), 4), rounded(found["time"], 5)
        return Overlay(
            {"growth": [mark]},
            note=gettext("β = {beta} and T = {time}, which is ringed on the plot.", beta=beta, time=time),
        )

    layer = checking(
        "exact", gettext_noop("Check on the exact lattice"), exact_here(model), draw, 2 * INSTANT
    )
    return [layer] if layer.is_quick else []


def _layers(state: State, budget: Estimate) -> list[Layer]:
    if not state[CHECKS]:
        return []
    sweeps = lattice_sweep_layers(exact_exponents, state.at(on_lattice(state.model)), budget, _draw_lattice)
    return [*_check_layers(state), *sweeps]


VIEW = View(
    "exponents",
    gettext_noop("Exponents"),
    HOW_IT_SCALES,
    Path(__file__).parent,
    _layout,
    _draw,
    _layers,
    settings=(STEPS, CHECKS),
    largest_side=int(SIDE.high),
    plots={
        "exponents": PlotSpec(varies_with=(STEPS, CHECKS)),
        "growth": PlotSpec(varies_with=(STEPS, CHECKS), marks=("L",)),
    },
    synonyms={"exact": ""},
)
