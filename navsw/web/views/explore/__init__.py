"""The first view: a live network, τ(r), the data collapse, the best α and the comparison table."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from dash import html

from navsw.language import gettext, gettext_noop
from navsw.model import Model
from navsw.notation import rounded, with_error
from navsw.plotting.curves import has_collapse_plot
from navsw.plotting.plots import LATTICE, SIMULATION, Series
from navsw.results import Json
from navsw.solvers import calibrated, continuum
from navsw.solvers.work import Estimate
from navsw.studies.collapse import companions
from navsw.studies.policies import cautions
from navsw.studies.spot_checks import ROUTES_PER_DISTANCE
from navsw.theory import collapses
from navsw.web.page import widgets
from navsw.web.page.counting import is_estimate, is_paper, method_of
from navsw.web.page.exports import table_export
from navsw.web.page.layers import INSTANT, Layer, Overlay, checking
from navsw.web.page.markup import Templates
from navsw.web.page.state import CHECKS, COST, SEED, STEPS, State
from navsw.web.page.tasks import on_lattice
from navsw.web.page.verdicts import optima_python, verdicts
from navsw.web.page.view import FIRST_LOOK, Page, PlotSpec, View, python_snippet, shown
from navsw.web.page.widgets import action, attributes, plot_panel, slot, switch
from navsw.web.views.explore.collapse import COLLAPSE, Collapse
from navsw.web.views.explore.latex import latex_table
from navsw.web.views.explore.table import comparison_layer, table_csv, table_html
from navsw.web.views.explore.tau import AXES, PIN, exact_points, simulated_points, tau_plot

render = Templates(__file__)


def _options() -> html.Div:
    """view.mjs shows them on request, together with the switches above each plot."""
    hint = html.Span(
        "Counted steps include every move. In the paper’s equation a shortcut takes no time. "
        "Checks adds exact and simulated values.",
        className="hint",
    )
    return html.Div(
        [widgets.steps_switch(), widgets.checks_switch(), hint], className="toolbar", id="explore-options"
    )


def _layout() -> list[Any]:
    unfold = action(
        "Options",
        "unfold-options",
        id="unfold-options",
        className="unfolds",
        **attributes(aria_expanded="false"),
    )
    pin = action(
        "Pin", "pin", title="Keep this curve to compare with the next", **attributes(aria_pressed="false")
    )
    pause = action("Pause", "pause-sketch", **attributes(aria_label="Pause the message"))
    sketch = html.Figure(
        [
            html.Div([html.H2("A message at work"), pause], className="panel-head"),
            html.Div(id="sketch", className="plot", role="img"),
            html.Figcaption(id="sketch-caption"),
        ],
        className="sketch",
    )
    files = widgets.file_links("the table", {"CSV": "compare.csv", "LaTeX": "compare.tex"})
    table_head = html.Div([html.H2("The three comparisons, α by α"), files], className="panel-head")
    best = html.Div(
        [html.H2("Which α is best? That depends on what is held fixed"), slot("verdicts")],
        **attributes(data_part="answer"),
    )
    return [
        widgets.answer("answer", unfold),
        _options(),
        widgets.row(
            sketch,
            plot_panel("tau", "Time τ(r)", switch("Axes", "axes", {"log": "Log", "linear": "Linear"}), pin),
            plot_panel(
                "collapse",
                "Data collapse",
                switch("Curves", "collapse", {"scaled": "Scaled", "unscaled": "Unscaled"}),
            ),
        ),
        widgets.layer_strip("explore"),
        html.Section([best, table_head, slot("compare-table")], **attributes(data_part="table")),
    ]


def _python(model: Model, method: str, cost: float | None) -> str:
    lines = [
        f'curve = navsw.solve(m, "{method}")  # curve.r, curve.tau, curve.at(r); "lattice" is exact',
        'print("T =", curve.time, "cost =", curve.cost, "ln K =", navsw.log_scale(m))',
    ]
    if collapses(model.d, model.alpha):
        lines.append('print("f(1) =", navsw.universal(m.d, m.alpha, 1.0))')
    lines += [f'for row in navsw.compare(m, method="{method}", cost={cost!r}):', "    print(row)"]
    others = companions(model)[1:]
    collapse = ', y="collapse"' if all(map(has_collapse_plot, [model, *others])) else ""
    return python_snippet(
        model,
        *lines,
        *optima_python(model.d, method, cost),
        f"family = [m, *(m.replace(q=q, L=L) for q, L in {[(other.q, other.L) for other in others]})]",
        *shown(
            'navsw.plot(navsw.solve(m, "calibrated"), navsw.solve(m, "continuum"))',
            f'navsw.plot(*(navsw.solve(each, "continuum") for each in family){collapse})',
        ),
    )


def _draw(state: State) -> Page:
    model, method = state.model, method_of(state)
    equation, steps = continuum.solve(model), calibrated.solve(model)
    plots = {"tau": tau_plot(state, equation, steps), "collapse": Collapse(state).plot(equation)}
    curve = equation if is_paper(method) else steps
    facts = {
        "time": curve.time,
        "estimated": is_estimate(model.d, method),
        "warnings": cautions(model.q, curve.time),
    }
    words = {
        "answer": render("answer", model=model, paper=is_paper(method), **facts),
        "verdicts": verdicts(state, cost=state[COST]),
    }
    return Page(plots, words | table_html(state, curve), _python(model, method, state[COST]))


def _checks(state: State) -> list[Layer]:
    model, paper = state.model, is_paper(method_of(state))

    def points(series: Series, logarithmic: Json) -> dict[str, list[Series]]:
        if not paper:
            return {"tau": [series]}
        r, tau = logarithmic["r"], logarithmic["tau"]
        labelling = {"label": series.label, "label_at": series.label_at}
        scaled = Collapse(state).series(
            series.name, series.method, r, tau, series.style, model, series.stderr, **labelling
        )
        return {"tau": [series], "collapse": [scaled]}

    def draw_lattice(result: Json) -> Overlay:
        plain, time = result[state[AXES]], result["log"]["tau"][-1]
        series = Series("exact lattice", "lattice", plain["r"], plain["tau"], LATTICE, model)
        series = replace(series, label=gettext("○ exact lattice"), label_at=0.6)
        note = gettext(
            "T = {time}. Each circle is the exact mean over all networks with your settings.",
            time=rounded(time, 5),
        )
        return Overlay(points(series, result["log"]), note=note)

    def draw_simulation(result: Json) -> Overlay:
        series = Series("simulated", "simulation", result["r"], result["tau"], SIMULATION, model)
        series = replace(series, stderr=result["stderr"], label=gettext("■ simulated"), label_at=0.5)
        facts = {"time": with_error(result["tau"][-1], result["stderr"][-1]), "count": ROUTES_PER_DISTANCE}
        if result["leap"]:
            note = gettext(
                "T = {time}. Each square is the mean of {count} leaping routes, ± one standard error.",
                **facts,
            )
        else:
            note = gettext(
                "T = {time}. Each square is the mean of {count} random routes, ± one standard error.", **facts
            )
        return Overlay(points(series, result), note=note)

    exact, simulated = exact_points(on_lattice(model)), simulated_points(on_lattice(model), state[SEED])
    return [
        checking("lattice", gettext_noop("Check on the exact lattice"), exact, draw_lattice, INSTANT),
        checking("simulation", gettext_noop("Check by simulation"), simulated, draw_simulation, INSTANT),
    ]


def _layers(state: State, budget: Estimate) -> list[Layer]:
    layers = [comparison_layer(state)]
    if state[CHECKS]:
        layers += _checks(state)
    return layers


VIEW = View(
    "explore",
    gettext_noop("Explore"),
    FIRST_LOOK,
    Path(__file__).parent,
    _layout,
    _draw,
    _layers,
    settings=(STEPS, COST, AXES, COLLAPSE, PIN, SEED, CHECKS),
    plots={
        "tau": PlotSpec(varies_with=(STEPS, AXES, PIN, CHECKS, SEED)),
        "collapse": PlotSpec(varies_with=(COLLAPSE, CHECKS, STEPS, SEED)),
    },
    exports=(
        table_export("compare.csv", table_csv, (STEPS, COST)),
        table_export("compare.tex", latex_table, (STEPS, COST)),
    ),
    synonyms={"regimes": "", "your-row": "", "table": "optima"},
)
