"""How small the world is: shortest paths, how much of them greedy routing finds, and the paper's claims."""

from pathlib import Path
from typing import Any

from navsw.language import gettext_noop
from navsw.solvers.work import LIMIT
from navsw.studies.smallness import crossover_q, lattice_path
from navsw.web.page import widgets
from navsw.web.page.state import MORE, SEED, State
from navsw.web.page.view import BEHIND_MORE, HOW_IT_SCALES, Page, PlotSpec, View
from navsw.web.page.widgets import plot_panel, row, switch
from navsw.web.views.smallness.claims import equality_plot, levelling_plot, pairs_plot
from navsw.web.views.smallness.curves import AGAINST, PATHS, PathPlot, turning_plot
from navsw.web.views.smallness.layers import answer_task, layers, python_for, render

_SWEEPS = "paths", "across", "turning"


def _layout() -> list[Any]:
    against = switch("Plotted against", AGAINST.name, {"size": "vs L", "q": "vs q"})
    scaling = switch("Curves", PATHS.name, {"scaled": "Scaled", "unscaled": "Unscaled"})
    return [
        widgets.answer("smallness-answer"),
        row(
            plot_panel("shortest", "Shortest path ⟨ℓ⟩", against, scaling),
            plot_panel("findable", "Greedy against shortest"),
        ),
        widgets.more(
            "Where the world turns small, two claims of the paper, and larger networks",
            row(
                plot_panel("turning", "Where the world turns small"),
                plot_panel("levelling", "Does ⟨ℓ⟩ fall at scaled q?"),
                plot_panel("equality", "Equally small at scaled q?"),
            ),
            widgets.slot("smallness-terms"),
        ),
        widgets.layer_strip("smallness"),
    ]


def _draw(state: State) -> Page:
    model = state.model
    plots = {"shortest": PathPlot(state).plot([]), "findable": pairs_plot(model.d, [])}
    words = {"smallness-answer": render("answer", model=model, point=None, bare=lattice_path(model))}
    if state[MORE]:
        plots["turning"] = turning_plot([])
        plots["levelling"] = levelling_plot(model, [])
        plots["equality"] = equality_plot(model, [])
        turn = crossover_q(model.d, model.alpha, model.L)
        words["smallness-terms"] = render("terms", model=model, turn=turn)
    return Page(plots, words, python_for(state, answer_task(state, LIMIT).model))


VIEW = View(
    "smallness",
    gettext_noop("Smallness"),
    HOW_IT_SCALES,
    Path(__file__).parent,
    _layout,
    _draw,
    layers,
    parameters=("d", "alpha", "q", "L"),
    settings=(AGAINST, PATHS, SEED, MORE),
    largest_side=10**6,
    plots={
        "shortest": PlotSpec(varies_with=(AGAINST, PATHS, SEED), marks=("q", "L")),
        "findable": PlotSpec(varies_with=(SEED,), ignores=("alpha",)),
        "turning": PlotSpec(needs=BEHIND_MORE, varies_with=(SEED,), ignores=("alpha", "q", "L")),
        "levelling": PlotSpec(needs=BEHIND_MORE, varies_with=(SEED,), marks=("L",), ignores=("alpha",)),
        "equality": PlotSpec(needs=BEHIND_MORE, varies_with=(SEED,), ignores=("alpha",)),
    },
    synonyms={
        "larger-answer": "answer",
        "largest-answer": "answer",
        **{f"largest-{name}": f"larger-{name}" for name in _SWEEPS},
        **{f"larger-{name}": name for name in _SWEEPS},
    },
)
