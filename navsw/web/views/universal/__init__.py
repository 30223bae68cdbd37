"""The universal curve: the paper's Figure 2 from exact rings, and the slope f′ with its tail."""

import math
from pathlib import Path
from typing import Any

from navsw.language import gettext_noop
from navsw.model import Model
from navsw.studies.rings import Family, crowded_ring, family
from navsw.web.page import widgets
from navsw.web.page.markup import Templates
from navsw.web.page.state import State, option
from navsw.web.page.view import HOW_IT_SCALES, Page, PlotSpec, View, shown
from navsw.web.views.universal.rings import ring_plot
from navsw.web.views.universal.slope import drawn_model, slope_plot

render = Templates(__file__)

RINGS = option("rings", "scaled", "unscaled", in_title="unscaled")


def _layout() -> list[Any]:
    scaling = widgets.switch("Curves", RINGS.name, {"scaled": "Scaled", "unscaled": "Unscaled"})
    return [
        widgets.answer("universal-answer"),
        widgets.row(
            widgets.plot_panel("ring-collapse", "Collapse of rings", scaling),
            widgets.plot_panel("slope", "Slope of f, at your d and α"),
        ),
    ]


def _python(model: Model, rings: Family) -> str:
    drawn = [*(ring for found in rings.values() for ring in found), crowded_ring()]
    networks = [(ring.model.alpha, ring.model.q, ring.model.L) for ring in drawn]
    lines = [
        "import navsw",
        "",
        "rings = []",
        "for alpha, q, L in [",
        *(f"    {network}," for network in networks),
        "]:",
        "    ring = navsw.lattice_collapse(navsw.Model(1, alpha, q, L))  # ring.y against ring.x",
        '    print(ring, "ends", 100 * ring.gap, "% from f")',
        "    rings.append(ring)",
        f'print("slope at x = 10:", navsw.universal_slope({model.d}, {model.alpha}, 10.0))',
    ]
    if model.alpha > 0:
        lines.append(f'print("C =", navsw.tail_constant({model.d}, {model.alpha}))')
    return "\n".join([*lines, *shown("navsw.plot(*rings[:-1])"), ""])


def _draw(state: State) -> Page:
    model, rings = state.model, family(state.model)
    gaps = [ring.gap for found in rings.values() for ring in found]
    plots = {"ring-collapse": ring_plot(model, rings, state[RINGS] == "scaled"), "slope": slope_plot(model)}
    percent = math.ceil(1000 * max(gaps)) / 10
    answer = render("answer", d=model.d, count=len(gaps), percent=percent, crowded=crowded_ring())
    return Page(plots, {"universal-answer": answer}, _python(drawn_model(model), rings))


VIEW = View(
    "universal",
    gettext_noop("Universal curve"),
    HOW_IT_SCALES,
    Path(__file__).parent,
    _layout,
    _draw,
    parameters=("d", "alpha"),
    settings=(RINGS,),
    plots={
        "ring-collapse": PlotSpec(varies_with=(RINGS,), marks=("d", "alpha"), ignores=("d",)),
        "slope": PlotSpec(),
    },
)
