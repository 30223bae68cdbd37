"""Why the curves look as they do: where the steps are spent, what K is, and how the equation follows."""

from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

from navsw.language import gettext, gettext_noop
from navsw.model import Model
from navsw.notation import rounded_exp
from navsw.plotting.halvings import halvings_plot
from navsw.plotting.plots import Plot
from navsw.solvers import solve
from navsw.solvers.curve import Curve
from navsw.studies.halvings import (
    Halvings,
    argument_at_start,
    halvings,
    log_crossover,
    walks_within_crossover,
)
from navsw.theory import Regime, regime
from navsw.web.page import widgets
from navsw.web.page.counting import COUNTED_STEPS, is_estimate
from navsw.web.page.markup import Templates
from navsw.web.page.state import MORE, State
from navsw.web.page.terms import K_EXPLAINED, WHY
from navsw.web.page.view import HOW_IT_SCALES, Page, PlotSpec, View, python_snippet, shown

render = Templates(__file__)

PLOT = "halvings"


def _layout() -> list[Any]:
    return [
        widgets.answer("why-answer"),
        widgets.row(widgets.plot_panel(PLOT, "Where the steps are spent"), widgets.slot("why-argument")),
        widgets.more(
            "From the grid to the paper’s equation 2, and on to the universal curve f",
            widgets.slot("why-derivation", "prose"),
        ),
    ]


def _plot(curve: Curve, found: Halvings) -> Plot:
    model, plot = curve.model, halvings_plot(curve, found)
    words = [plot.summary]
    if is_estimate(model.d, COUNTED_STEPS) and model.q > 0:
        words.append(gettext("They are counted steps: estimates, good to 2% of the highest point."))
    else:
        words.append(gettext("They are exact counted steps."))
    log_unit = log_crossover(model)
    if log_unit is not None and not any(series.name == "1/K" for series in plot.series):
        unit = rounded_exp(log_unit)
        if log_unit < 0:
            words.append(gettext("1/K = {length} lies off the figure, to the left.", length=unit))
        else:
            words.append(gettext("1/K = {length} lies off the figure, to the right.", length=unit))
    # The halvings have no ε, but 1/K has.
    return replace(plot, summary=" ".join(words), shows=vars(model), terms=K_EXPLAINED)


def _argument(curve: Curve, found: Halvings) -> str:
    model = curve.model
    if model.q == 0:
        return render("argument:without_shortcuts")
    return render(
        "argument:five_steps",
        model=model,
        time=curve.time,
        start=argument_at_start(model),
        log_unit=log_crossover(model),
        walks_within=walks_within_crossover(model, found),
        regime=regime(model.d, model.alpha),
        Regime=Regime,
    )


@cache
def _derivation() -> str:
    return render("derivation")


def _python(model: Model, found: Halvings) -> str:
    return python_snippet(
        model,
        f'curve = navsw.solve(m, "{COUNTED_STEPS}")',
        'print("T =", curve.time, "ln K =", navsw.log_scale(m))',
        f"for n in range(1, {len(found.r) + 1}):",
        "    r = m.L // 4 // 2**n",
        '    print("from", 2 * r, "to", r, "takes", curve.at(2 * r) - curve.at(r))',
        *shown('curve.plot("halvings")'),
    )


def _draw(state: State) -> Page:
    model = state.model
    curve = solve(model, COUNTED_STEPS)
    found = halvings(curve)
    words = {
        "why-answer": render(
            "argument:answer", model=model, time=curve.time, slowest=found.slowest(), steps=found.steps.max()
        ),
        "why-argument": _argument(curve, found),
    }
    if state[MORE]:
        words["why-derivation"] = _derivation()
    return Page({PLOT: _plot(curve, found)}, words, _python(model, found))


VIEW = View(
    WHY,
    gettext_noop("Why"),
    HOW_IT_SCALES,
    Path(__file__).parent,
    _layout,
    _draw,
    settings=(MORE,),
    plots={PLOT: PlotSpec()},
)
