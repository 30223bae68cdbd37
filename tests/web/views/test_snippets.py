"""“Copy as Python” draws the figures that it was copied from."""

import numpy as np
import pytest

from navsw.web.views import DASHBOARD
from tests.web.views.parts import BUDGET

# For each place, the plots that the snippet shows in turn, each with curves that must be in both.
FIGURES = {
    "view=explore&alpha=1.5": {"tau": ["counted steps", "continuum"], "collapse": []},
    "view=tradeoffs&L=200&cost=30": {
        "time": ["fixed q", "scaled q", "equal cost", "best α at equal cost"],
        "cost": ["equal cost"],
    },
    "view=tradeoffs&d=1&more=1": {
        "time": ["equal cost"],
        "cost": ["fixed q"],
        "drift": ["counted steps", "budget growing with L", "constant budget of 100"],
        "scaling": ["α = 1.5"],
    },
    "view=rules&L=64&twoway=1": {"rules": ["greedy", "lookahead", "two-way", "two-way: best α"]},
    "view=rules&L=40&euclidean=1&together=1": {"rules": ["lookahead + straight-line"]},
    "view=laws&d=1&L=500&more=1": {
        "laws": ["powers", "exponentials", "best exponential"],
        "laws-size": ["best power", "best exponential", "crossover"],
    },
    "view=exponents": {"exponents": ["counted steps", "exact law, L → ∞"], "growth": ["counted steps"]},
    "view=why&alpha=1&L=1e6": {"halvings": ["halvings", "1/K"]},
    "view=universal": {"ring-collapse": ["α = 1: q = 0.1, L = 10⁵"]},
    "view=routes&L=32": {
        "route": ["greedy route"],
        "distance": ["greedy route", "shortest path"],
        "histogram": [],
    },
    "view=routes&L=32&race=1": {"race": ["α = d", "α = 0"]},
    "view=routes&L=16&flow=1": {"flow-distance": []},
    "view=spread&L=32": {"distribution": ["exact"]},
    "view=loss&L=32": {"chains": ["all chains", "chains that arrive"], "arrival": []},
    "view=smallness&L=16": {"shortest": ["q = 1"]},
    "view=network&rule=lookahead": {
        "network-map": ["stops of greedy route"],
        "network-stuck": ["stuck routes"],
    },
}


def points(trace):
    both = np.array([trace["x"], trace["y"]], dtype=float)
    return both[:, np.isfinite(both[1])]


def test_every_view_with_figures_is_tried():
    tried = {DASHBOARD.read_strictly(query).view for query in FIGURES}
    assert tried == {name for name, view in DASHBOARD.views.items() if view.plots} - {"lessons", "letter"}


@pytest.mark.parametrize("query", FIGURES)
def test_the_snippet_draws_the_pages_curves(query, shown):
    state = DASHBOARD.read_strictly(query)
    page = DASHBOARD.paint(state)
    traces = {name: list(figure["data"]) for name, figure in page["figures"].items()}
    for layer in DASHBOARD.layers(state, BUDGET).values():
        if layer.fills or layer.is_quick:
            drawn = layer.drawn(layer.task.run())
            traces |= {name: list(figure["data"]) for name, figure in drawn["figures"].items()}
            for name, added in drawn["traces"].items():
                traces.setdefault(name, []).extend(added)
    exec(page["python"], {})
    for figure, (plot, names) in zip(shown, FIGURES[query].items(), strict=True):
        assert plot in traces and figure.data
        for name in names:
            wanted = max((points(trace) for trace in traces[plot] if trace["name"] == name), key=np.size)
            alike = [found for found in map(points, figure.data) if found.shape == wanted.shape]
            assert any(np.allclose(wanted, found, rtol=1e-7) for found in alike), (plot, name)


@pytest.mark.parametrize("rules", ["L=1e20&twoway=1", "L=1e5&twoway=1&lookahead=0"])
def test_a_rule_that_is_too_large_to_simulate_is_left_out_of_the_snippet(rules, shown):
    snippet = DASHBOARD.paint(DASHBOARD.read_strictly(f"view=rules&{rules}"))["python"]
    assert "# Left out, as too large to simulate at this L: {'two_way': True}" in snippet
    exec(snippet, {})
    assert len(shown) == 1
