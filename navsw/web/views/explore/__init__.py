"""The first view: a live network, τ(r), the data collapse, the best α and the comparison table.

`VIEW`, at the end of this file, joins the parts. `_layout` makes the empty slots and plots, once. `_draw`
fills them at every move of a slider, and `_layers` lists the slower work that follows once the sliders rest.
"""

from pathlib import Path
from typing import Any

from dash import html

from navsw.language import gettext_noop
from navsw.model import Model
from navsw.plotting.curves import has_collapse_plot
from navsw.solvers import calibrated, continuum
from navsw.solvers.work import Estimate
from navsw.studies.collapse import companions
from navsw.studies.policies import cautions
from navsw.theory import collapses
from navsw.web.page import widgets
from navsw.web.page.counting import is_estimate, is_paper, method_of
from navsw.web.page.exports import table_export
from navsw.web.page.layers import Layer
from navsw.web.page.markup import Templates
from navsw.web.page.state import CHECKS, COST, SEED, STEPS, State
from navsw.web.page.verdicts import optima_python, verdicts
from navsw.web.page.view import FIRST_LOOK, Page, PlotSpec, View, python_snippet, shown
from navsw.web.page.widgets import action, attributes, plot_panel, slot, switch
from navsw.web.views.explore.checks import check_layers
from navsw.web.views.explore.collapse import COLLAPSE, Collapse
from navsw.web.views.explore.latex import latex_table
from navsw.web.views.explore.table import comparison_layer, table_csv, table_html
from navsw.web.views.explore.tau import AXES, PIN, tau_plot

render = Templates(__file__)


def _options() -> html.Div:
    """Return the row of switches that view.mjs shows when the reader presses Options."""
    hint = html.Span(
        "Counted steps include every move. In the paper’s equation a shortcut takes no time. "
        "Checks adds exact and simulated values.",
        className="hint",
    )
    return html.Div(
        [widgets.steps_switch(), widgets.checks_switch(), hint], className="toolbar", id="explore-options"
    )


def _sketch_panel() -> html.Figure:
    """Return the panel in which sketch.mjs animates a message on a small network."""
    pause = action("Pause", "pause-sketch", **attributes(aria_label="Pause the message"))
    return html.Figure(
        [
            html.Div([html.H2("A message at work"), pause], className="panel-head"),
            html.Div(id="sketch", className="plot", role="img"),
            html.Figcaption(id="sketch-caption"),
        ],
        className="sketch",
    )


def _comparison_section() -> html.Section:
    """Return the section below the plots, with the best α under each policy and the comparison table."""
    best_alphas = html.Div(
        [html.H2("Which α is best? That depends on what is held fixed"), slot("verdicts")],
        **attributes(data_part="answer"),
    )
    files = widgets.file_links("the table", {"CSV": "compare.csv", "LaTeX": "compare.tex"})
    table_head = html.Div([html.H2("The three comparisons, α by α"), files], className="panel-head")
    return html.Section([best_alphas, table_head, slot("compare-table")], **attributes(data_part="table"))


def _layout() -> list[Any]:
    """Return the view's components, from the top of the page down."""
    options_button = action(
        "Options",
        "unfold-options",
        id="unfold-options",
        className="unfolds",
        **attributes(aria_expanded="false"),
    )
    pin_button = action(
        "Pin", "pin", title="Keep this curve to compare with the next", **attributes(aria_pressed="false")
    )
    axes_switch = switch("Axes", "axes", {"log": "Log", "linear": "Linear"})
    scaling_switch = switch("Curves", "collapse", {"scaled": "Scaled", "unscaled": "Unscaled"})
    return [
        widgets.answer("answer", options_button),
        _options(),
        widgets.row(
            _sketch_panel(),
            plot_panel("tau", "Time τ(r)", axes_switch, pin_button),
            plot_panel("collapse", "Data collapse", scaling_switch),
        ),
        widgets.layer_strip("explore"),
        _comparison_section(),
    ]


def _python(model: Model, method: str, cost: float | None) -> str:
    """Return the script behind Copy as Python, which computes the view's numbers and draws its plots."""
    lines = [
        f'curve = navsw.solve(m, "{method}")  # curve.r, curve.tau, curve.at(r); "lattice" is exact',
        'print("T =", curve.time, "cost =", curve.cost, "ln K =", navsw.log_scale(m))',
    ]
    if collapses(model.d, model.alpha):
        lines.append('print("f(1) =", navsw.universal(m.d, m.alpha, 1.0))')
    lines += [f'for row in navsw.compare(m, method="{method}", cost={cost!r}):', "    print(row)"]
    others = companions(model)[1:]
    q_and_sides = [(other.q, other.L) for other in others]
    collapse_argument = ""
    if all(has_collapse_plot(each) for each in [model, *others]):
        collapse_argument = ', y="collapse"'
    return python_snippet(
        model,
        *lines,
        *optima_python(model.d, method, cost),
        f"family = [m, *(m.replace(q=q, L=L) for q, L in {q_and_sides})]",
        *shown(
            'navsw.plot(navsw.solve(m, "calibrated"), navsw.solve(m, "continuum"))',
            f'navsw.plot(*(navsw.solve(each, "continuum") for each in family){collapse_argument})',
        ),
    )


def _draw(state: State) -> Page:
    """Solve the model by both quick methods, and return the plots and words of the first paint."""
    model = state.model
    equation = continuum.solve(model)
    steps = calibrated.solve(model)
    plots = {"tau": tau_plot(state, equation, steps), "collapse": Collapse(state).plot(equation)}

    # The plot of τ shows both curves. The words and the table quote the one that the reader has chosen.
    method = method_of(state)
    curve = equation if is_paper(method) else steps
    answer = render(
        "answer",
        model=model,
        paper=is_paper(method),
        time=curve.time,
        estimated=is_estimate(model.d, method),
        warnings=cautions(model.q, curve.time),
    )
    # The best α is still missing from the verdicts. The comparison layer will bring it.
    slots = {"answer": answer, "verdicts": verdicts(state, cost=state[COST])}
    slots |= table_html(state, curve)
    return Page(plots, slots, _python(model, method, state[COST]))


def _layers(state: State, budget: Estimate) -> list[Layer]:
    """Return the view's slower parts: the comparison, and the checks if the reader has turned them on."""
    layers = [comparison_layer(state)]
    if state[CHECKS]:
        layers += check_layers(state)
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
