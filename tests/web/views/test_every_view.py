"""What holds for every view: valid figures, working exports, and honest cache keys."""

import re

import pandas as pd
import plotly.graph_objects as go
import pytest

from navsw.web.host.settings import Settings
from navsw.web.page.tasks import Task
from navsw.web.views import DASHBOARD
from tests.web.views.pages import table, whole_page, words_of

VIEWS = DASHBOARD.views
CORNERS = [
    "",
    "q=0",
    "d=1&alpha=0&L=8&axes=linear",
    "d=1&alpha=3&q=100&L=9&heat=1&race=1",
    "d=2&alpha=2.999999&L=1e30&heat=1&pin=1:1:1:100:1",
    "d=2&alpha=10&q=64000&L=8&epsilon=0.001",
    "d=3&alpha=4&q=1e-4&L=1e12&collapse=unscaled",
    "d=4&alpha=4.95&q=1e123&L=1e30&epsilon=10",
    "q=1e-300&source=0,0",
    "q=1000&L=128&source=999,-999",
]
# The modes of a view that have layers of their own, and budgets that no network can meet.
MODES = {
    "explore": ["cost=1e30", "cost=1e-6&steps=paper"],
    "routes": ["race=0&flow=1", "race=1&heat=1"],
    "rules": ["twoway=1&euclidean=1", "twoway=1&euclidean=1&together=1"],
    "tradeoffs": ["cost=1e30", "cost=1e30&steps=paper"],
}
SMALLEST_HOST = Settings(job_megabytes=200).job_budget


@pytest.mark.parametrize("query", CORNERS)
@pytest.mark.parametrize("view", [name for name, view in VIEWS.items() if view.parameters and view.plots])
def test_every_figure_is_valid_plotly_in_the_corners(client, view, query):
    steps = "paper" if "epsilon" in query else "counted"
    reply = client.view(f"view={view}&{query}&steps={steps}&checks=1&more=1")
    assert reply["html"]
    assert not re.search(r"\b(nan|inf|None)\b", " ".join(reply["html"].values()))
    for figure in reply["figures"].values():
        assert go.Figure(figure["data"], figure["layout"]).layout.meta["summary"]


@pytest.mark.parametrize("query", [*CORNERS, "L=1e20"])
@pytest.mark.parametrize("view", [name for name, view in VIEWS.items() if view.parameters and view.plots])
def test_the_smallest_host_can_describe_every_layer_in_the_corners_and_its_offers_fit(view, query):
    def layers(link):
        state, _ = DASHBOARD.read(link)
        return {layer["name"]: layer for layer in DASHBOARD.frame(state, [], SMALLEST_HOST)["layers"]}

    for mode in ["", *MODES.get(view, [])]:
        link = f"view={view}&{query}&{mode}&checks=1&more=1"
        for name, layer in layers(link).items():
            assert layer["state"] in ("pending", "offer", "too-large")
            if "offer" in layer:
                offered = layers(f"{link}&{layer['offer']['query']}").get(name, {"state": "gone"})
                assert offered["state"] != "too-large", (link, name)


@pytest.mark.parametrize("steps", ["counted", "paper"])
@pytest.mark.parametrize("view", ["explore", "tradeoffs"])
def test_a_budget_that_no_network_can_hold_is_said_to_be_so(client, view, steps):
    reply, layers = whole_page(client, f"view={view}&steps={steps}&L=100&cost=1e9")
    assert "more shortcuts than this network can hold" in words_of(reply, layers)


@pytest.mark.parametrize(
    "query", ["", "q=0", "L=8&q=64000", "d=1&L=8&q=1e-4", "L=1e6&steps=paper", "L=100&cost=1e9"]
)
@pytest.mark.parametrize("view", ["tradeoffs", "rules", "laws", "loss", "exponents", "spread"])
def test_a_caption_speaks_only_of_marks_that_are_drawn(client, view, query):
    reply, layers = whole_page(client, f"view={view}&{query}&more=1&lookahead=0")
    done = [layer for layer in layers.values() if layer["state"] == "done"]
    awaited = {plot for layer in layers.values() if layer["state"] != "done" for plot in layer["fills"]}
    figures = reply["figures"] | {name: figure for layer in done for name, figure in layer["figures"].items()}
    signs = {r"\bstar\b": "'star'", "diamond": "'diamond", "(?i)shaded": "'rect'", "(?i)dash": "'dash'"}
    for name in figures.keys() - awaited:
        layout = figures[name]["layout"]
        added = [layer["traces"].get(name) for layer in done]
        drawn = repr([figures[name]["data"], added, layout.get("shapes")])
        assert [
            w for w, sign in signs.items() if re.search(w, layout["meta"]["summary"]) and sign not in drawn
        ] == [], name


@pytest.mark.parametrize("unfolded", [0, 1])
@pytest.mark.parametrize("view", VIEWS)
def test_a_layers_address_leads_to_that_very_layer(client, view, unfolded):
    query, budget = f"view={view}&d=1&alpha=1.3&q=0.6&L=96&seed=4&axes=linear&epsilon=0.2", client.site.budget
    query += f"&checks={unfolded}&more={unfolded}"
    reply, fetched = whole_page(client, query)
    for name, layer in DASHBOARD.layers(DASHBOARD.read_strictly(query), budget).items():
        there = DASHBOARD.layer(DASHBOARD.read_strictly(layer.address), name, budget)
        assert (there.task, there.address) == (layer.task, layer.address)
        assert Task.from_key(layer.task.key) == layer.task
        if fetched[name]["state"] == "done":
            assert client.layer(query, name) == fetched[name]
            for plot, traces in fetched[name]["traces"].items():
                assert plot in (reply["figures"] if unfolded else VIEWS[view].plots)
                assert len(go.Figure(traces).data) == len(traces)


@pytest.mark.parametrize("view", VIEWS)
def test_a_view_draws_by_nothing_but_what_it_declares(view):
    others = {
        "d": 3,
        "alpha": 1.3,
        "q": 0.6,
        "L": 96,
        "epsilon": 0.2,
        "steps": "paper",
        "seed": 4,
        "present": 1,
        "checks": 1,
        "more": 1,
    }
    declared = {*VIEWS[view].parameters, *(setting.name for setting in VIEWS[view].settings)}
    query = "&".join(f"{key}={value}" for key, value in others.items() if key not in declared)
    plain, changed = (DASHBOARD.read_strictly(f"view={view}&{more}") for more in ("", query))
    assert DASHBOARD.paint_key(plain) == DASHBOARD.paint_key(changed)
    assert DASHBOARD.paint(plain) == DASHBOARD.paint(changed)


@pytest.mark.parametrize(
    "name", [plot for view in VIEWS.values() if view.name != "lessons" for plot in view.plots]
)
def test_every_plot_has_a_file_that_a_spreadsheet_reads_as_data(client, name):
    rows = table(client, f"{name}.csv?d=1&alpha=1,3&q=0.6&L=96&steps=counted")
    assert len(rows) > 1
    assert all(pd.api.types.is_numeric_dtype(rows[key]) for key in ("d", "alpha", "q", "L") if key in rows)
    assert not any(isinstance(cell, str) and cell[0] in "=+-@" for cell in rows.to_numpy().ravel())


RELEASED_WORDS = {
    "tau": "theory,pinned,shells,lattice,simulation,table,optima,regimes,your-row",
    "growth": "lattice,exact",
    "time": "optima,lattice,scaling,drift",
    "distribution": "simulated,exact,mean",
    "spread-growth": "growth,setting",
    "spread-alpha": "across-alpha,setting",
    "chains": "exact,simulated",
    "arrival": "across-alpha,setting",
    "attrition": "across-loss,setting",
    "loss-optimum": "optimum",
    "shortest": "answer,paths,larger-paths,largest-paths,larger-answer,largest-answer",
    "findable": "across,larger-across,largest-across",
    "turning": "turning,larger-turning",
}


@pytest.mark.parametrize(("name", "words"), RELEASED_WORDS.items())
def test_every_released_word_of_include_still_gives_a_file(client, name, words):
    assert len(table(client, f"{name}.csv?L=32&include={words}")) > 1
