"""The first view: τ(r), the data collapse and the comparison table."""

from typing import Any

from dash import html

from navsw.notation import rounded
from navsw.solvers import continuum
from navsw.solvers.work import Estimate
from navsw.studies.comparison import compare
from navsw.studies.policies import cautions
from navsw.theory import collapses, is_small_world, regime
from navsw.web.markup import render
from navsw.web.plots import LATTICE, SIMULATION, Json, Series
from navsw.web.state import MODEL_KEYS, State
from navsw.web.tasks import ROUTES_PER_POINT, Task
from navsw.web.views.base import Layer, Overlay, Page, View, on_lattice, python_snippet
from navsw.web.views.curves import Collapse, tau_plot
from navsw.web.views.verdicts import optima_task, verdicts
from navsw.web.widgets import action, attributes, layer_strip, plot_panel, row, slot, switch


def _layout() -> list[Any]:
    pin = action(
        "Pin", "pin", title="Keep this curve to compare with the next", **attributes(aria_pressed="false")
    )
    files = [
        html.A(label, href="#", **attributes(data_export=name, aria_label=f"Download the table as {label}"))
        for label, name in (("CSV", "compare.csv"), ("LaTeX", "compare.tex"))
    ]
    table_head = [html.H2("Five regimes, three ways to compare them"), html.Div(files, className="downloads")]
    return [
        slot("answer", "answer"),
        row(
            plot_panel("tau", "Time τ(r)", switch("Axes", "axes", {"log": "Log", "linear": "Linear"}), pin),
            plot_panel(
                "collapse",
                "Data collapse",
                switch("Curves", "collapse", {"scaled": "Scaled", "unscaled": "Unscaled"}),
            ),
        ),
        layer_strip("explore"),
        html.Section(
            [html.Div(table_head, className="panel-head"), slot("compare-table"), slot("verdicts")],
            **attributes(data_part="table"),
        ),
    ]


def _draw(state: State) -> Page:
    model = state.model
    curve = continuum.solve(model)
    answer = render(
        "answer",
        model=model,
        time=curve.time,
        laws=regime(model.d, model.alpha).value,
        warnings=cautions(model.q, curve.time),
        small_world=is_small_world(model.d, model.alpha),
    )
    python = python_snippet(
        model,
        "curve = navsw.solve(m)  # curve.r, curve.tau, curve.at(r)",
        'print("T =", curve.time, "cost =", curve.cost, "ln K =", navsw.log_scale(m))',
        *['print("f(1) =", navsw.universal(m.d, m.alpha, 1.0))'] * collapses(model.d, model.alpha),
        "for row in navsw.compare(m):",
        "    print(row.alpha, row.fixed, row.small_world, row.equal_cost)",
    )
    plots = {"tau": tau_plot(state, curve), "collapse": Collapse(state).plot(curve)}
    table = render("table", rows=compare(model), model=model)
    return Page(plots, {"answer": answer, "compare-table": table, "verdicts": verdicts(model)}, python)


def _layers(state: State, budget: Estimate) -> list[Layer]:
    model = state.model

    def points(
        name: str, method: str, style: Json, plain: Json, logarithmic: Json
    ) -> dict[str, list[Series]]:
        stderr = plain.get("stderr", ())
        scaled = Collapse(state).series(
            name, method, logarithmic["r"], logarithmic["tau"], style, model, stderr
        )
        direct = Series(name, method, plain["r"], plain["tau"], style, model, stderr=stderr)
        return {"tau": [direct], "collapse": [scaled]}

    def draw_lattice(result: Json) -> Overlay:
        note = (
            f"T = {rounded(result['log']['tau'][-1])}. It shares the continuum's exponents but not its "
            "prefactor: distance is counted along the grid, and every shortcut takes a step."
        )
        return Overlay(
            points("exact lattice", "lattice", LATTICE, result[state.axes], result["log"]), note=note
        )

    def draw_simulation(result: Json) -> Overlay:
        note = (
            f"T = {rounded(result['tau'][-1])} ± {rounded(result['stderr'][-1], 2)} on the lattice, whose "
            f"prefactor is not the continuum's. Each point is the mean of {ROUTES_PER_POINT} routes ± one "
            "standard error."
        )
        return Overlay(points("simulated", "simulation", SIMULATION, result, result), note=note)

    def draw_optima(result: Json) -> Overlay:
        return Overlay(html={"verdicts": verdicts(model, result)})

    return [
        Layer("lattice", "Exact lattice", Task("lattice", on_lattice(model)), draw_lattice),
        Layer(
            "simulation", "Simulation", Task("simulation", on_lattice(model), (state.seed,)), draw_simulation
        ),
        Layer("optima", "Best α", optima_task(model), draw_optima),
    ]


VIEW = View("Explore", (*MODEL_KEYS, "axes", "collapse", "pin"), ("tau", "collapse"), _layout, _draw, _layers)
