"""A saved figure says what it is of: settings that give other data give another title and file name."""

from functools import cache

import pytest

import navsw
from navsw.web.page.tasks import Task
from navsw.web.views import DASHBOARD
from tests.web.views.pages import plain, table
from tests.web.views.parts import BUDGET

START = "d=1&alpha=1.3&q=0.6&L=32&more=1"
OTHER_VALUES = {
    "d": 2,
    "alpha": 0.8,
    "q": 0.3,
    "L": 24,
    "epsilon": 0.2,
    "steps": "paper",
    "cost": 7,
    "seed": 4,
    "checks": 1,
    "axes": "linear",
    "collapse": "unscaled",
    "rings": "unscaled",
    "pin": "1:1:1:100:1",
    "source": 5,
    "frame": "target",
    "heat": 1,
    "loss": 0.1,
    "lookahead": 0,
    "twoway": 1,
    "euclidean": 1,
    "together": 1,
    "against": "q",
    "paths": "scaled",
    "rule": "closer",
    "score": "success",
    "hubs": "none",
    "extent": "all",
    "from": 3,
    "to": 4,
}
# These choose which figures there are, or are about files that only their owner has.
UNTRIED = {"more", "race", "flow", "example", "read", "files"}
PLACES = [
    *(f"view={name}" for name, view in DASHBOARD.views.items() if view.plots and name != "lessons"),
    "view=explore&steps=paper&checks=1",
    "view=tradeoffs&steps=paper&checks=1",
    "view=routes&checks=1",
    "view=routes&race=1",
    "view=routes&flow=1",
    "view=rules&twoway=1",
]
result_of = cache(Task.run)


def saved(query):
    """By plot: its points once the layers are in, the details under its title, and the end of its name."""
    state = DASHBOARD.read_strictly(query)
    figures, added = DASHBOARD.paint(state)["figures"], {}
    for layer in DASHBOARD.layers(state, BUDGET).values():
        if layer.is_quick or layer.starts_itself:
            drawn = layer.drawn(result_of(layer.task))
            figures |= drawn["figures"]
            for plot, traces in drawn["traces"].items():
                added.setdefault(plot, []).extend(traces)
    departures, found = DASHBOARD.frame(state, [], BUDGET)["changedSettings"], {}
    for plot, figure in figures.items():
        meta, others = figure["layout"]["meta"], departures[plot]
        points = [(trace["x"], trace["y"]) for trace in [*figure["data"], *added.get(plot, [])]]
        found[plot] = points, (meta["subject"], others["words"]), meta["file"] + others["file"]
    return found


@pytest.mark.parametrize("place", PLACES)
def test_settings_that_give_different_data_give_different_titles_and_names(place):
    view, before = DASHBOARD.views[DASHBOARD.read_strictly(place).view], saved(f"{START}&{place}")
    alike = []
    for key in sorted({*view.parameters, *(setting.name for setting in view.settings)} - UNTRIED):
        for plot, (points, title, name) in saved(f"{START}&{place}&{key}={OTHER_VALUES[key]}").items():
            old_points, old_title, old_name = before.get(plot, (points, title, name))
            if points != old_points and (title == old_title or name == old_name):
                alike.append((key, plot))
    assert alike == []


@pytest.mark.parametrize(
    ("path", "name"),
    [
        ("time.csv?L=1e12&steps=counted", "navsw_time_d2_qd1_L1e12.csv"),
        ("time.csv?L=1e12&steps=counted&cost=100", "navsw_time_d2_qd1_L1e12_cost100.csv"),
        ("compare.tex?steps=paper&cost=0.5", "navsw_compare_d2_alpha2_q1_L1024_steps-paper_cost0.5.tex"),
        ("distance.csv?L=32&source=-4,2&seed=3", "navsw_distance_d2_alpha2_q1_L32_seed3_source-4_2.csv"),
    ],
)
def test_a_files_name_has_the_settings_that_are_not_the_defaults(client, path, name):
    assert client.get(f"/export/{path}").headers["Content-Disposition"].strip('"').endswith(name)


@pytest.mark.parametrize("export", ["time", "cost", "frontier", "compare"])
def test_the_q_d_of_a_budgets_rows_is_the_q_that_it_buys_at_alpha_d(client, export):
    rows = table(client, f"{export}.csv?L=1e12&cost=100&steps=counted")
    bought = navsw.rescale(navsw.Model(L=1e12), "equal-cost", "calibrated", cost=100).q
    for policy, found in rows.groupby("policy"):
        assert found.q_d.tolist() == pytest.approx([bought if policy == "equal-cost" else 1] * len(found))
        assert found[found.alpha == 2].q.item() == pytest.approx(found.q_d.iloc[0])


def test_a_row_on_a_budget_has_the_q_of_its_own_network(client):
    rows = table(client, "drift.csv?d=1&cost=30&steps=counted&include=budgets")
    rows = rows[rows.series == "constant budget of 30"]
    models = [navsw.Model(1, row.alpha, row.q, row.L) for row in rows.itertuples()]
    assert [navsw.solve(model, "calibrated").cost for model in models] == pytest.approx([30] * 9)


def test_explore_spends_a_budget_as_trade_offs_does_and_offers_to_drop_it(client):
    explore, tradeoffs = (
        client.layer(f"{view}&L=1e12&cost=100", "optima") for view in ("", "view=tradeoffs")
    )
    assert explore["html"]["verdicts"] == tradeoffs["html"]["tradeoffs-verdicts"]
    assert explore["html"]["cost-2.5-equal-cost"] == "100"
    assert 'data-set="cost="' in explore["html"]["verdicts"]
    assert "your budget of 100 per site" in plain(client.view("cost=100")["html"]["compare-table"])


def test_the_budget_box_takes_the_word_that_it_shows(client):
    reply = client.view("view=tradeoffs&cost=Auto")
    assert (reply["problems"], reply["settings"]["cost"]) == ([], "")
