"""The Lost messages view."""

import math
import re

import numpy as np
import pytest

import navsw
from navsw.studies.steps import best_alpha_with_loss
from navsw.web.views import DASHBOARD
from navsw.web.views.loss.chances import written
from tests.web.views.pages import plain, table, trace, whole_page
from tests.web.views.parts import BUDGET, finite_parts


def painted(query):
    return DASHBOARD.paint(DASHBOARD.read_strictly(f"view=loss&{query}"))


def layer(query, name):
    found = DASHBOARD.layer(DASHBOARD.read_strictly(f"view=loss&{query}"), name, BUDGET)
    return found.drawn(found.task.run())


def answer(part):
    return plain(part["html"]["loss-answer"])


def test_the_answer_is_exact_where_that_is_quick_and_otherwise_says_about():
    assert answer(painted("L=32")) == (
        "A message arrives with chance 0.146. Those that do take 6.3 steps, against 7 for all with no loss."
    )
    assert "chance about 3.21 × 10⁻⁴" in answer(painted(""))
    assert "chance 3.06 × 10⁻⁴. Those that do take 14.1 steps, against 56.8" in answer(layer("", "exact"))
    assert "about" not in answer(painted("d=1&L=1e9"))
    assert answer(painted("L=32&loss=0")) == "With no loss every message arrives, in 7 steps on average."


@pytest.mark.parametrize("loss", ["1", "-0.1", "1.5", "nan", "half"])
def test_a_bad_loss_is_refused_by_name(client, loss):
    (problem,) = client.view(f"view=loss&loss={loss}")["problems"]
    assert problem["parameter"] == "loss"
    assert "from 0 to below 1" in problem["message"]
    assert client.get(f"/export/chains.csv?loss={loss}").status_code == 400


def test_a_chance_is_never_rounded_to_0_or_to_1(client):
    assert [written(log) for log in (0, -3e-9, -1000 * math.log(10))] == ["1", "1 − 3 × 10⁻⁹", "10⁻¹⁰⁰⁰"]
    walk = "d=1&q=0&L=4000&loss=0.9"  # 1000 steps, each survived one time in ten
    reply = painted(walk)
    assert "chance 10⁻¹⁰⁰⁰." in answer(reply)
    assert trace(reply["figures"]["arrival"]["data"], "your")["y"] == pytest.approx([-1000])
    rows = table(client, f"arrival.csv?{walk}&include=across-alpha")
    assert rows.log10_arrival.to_numpy() == pytest.approx(-1000)
    assert set(rows.arrival) == {"10^(-1000)"}


def test_the_exported_chains_have_the_means_of_the_answer(client):
    rows, model = table(client, "chains.csv?L=32&loss=0.5"), navsw.Model(L=32)
    means = {
        "all chains": navsw.solve(model, "lattice").time,
        "chains that arrive": navsw.delivery(model, 0.5).time,
    }
    for name, mean in means.items():
        curve = rows[rows.series == name]
        assert curve.probability.sum() == pytest.approx(1)
        assert curve.probability @ curve.steps == pytest.approx(mean)
        assert rows[rows.series == f"{name}: mean"].steps.to_numpy() == pytest.approx(mean)
    assert set(rows.loss) == {0.5}


def test_the_chains_say_when_they_are_drawn_smaller_or_cannot_be_drawn():
    assert painted("L=1e9")["figures"]["chains"]["layout"]["meta"]["summary"].startswith("Drawn at L = 2048")
    rare = painted("q=1e-300&loss=0.99")["figures"]["chains"]
    assert "too rare to draw" in rare["layout"]["meta"]["summary"]
    assert [one["name"] for one in rare["data"]] == ["all chains", "all chains: mean"]


def test_the_simulation_agrees_or_says_why_it_cannot_tell(client):
    _, layers = whole_page(client, "view=loss&L=32")
    words = plain(layers["simulated"]["html"]["loss-simulation"])
    chance, time, error = map(float, re.search(r"chance (\S+) .* in (\S+) ± (\S+) steps", words).groups())
    assert chance == pytest.approx(0.1464, abs=0.003)
    assert time == pytest.approx(6.304, abs=4 * error + 0.005)
    assert "Too few" in layer("loss=0.9", "simulated")["html"]["loss-simulation"]
    assert "chance 1, in" in plain(layer("d=3&L=100&loss=0", "simulated")["html"]["loss-simulation"])


def test_the_best_alpha_tops_the_curve_and_is_claimed_only_where_there_is_one():
    found = layer("", "across-alpha")
    curve, star = (trace(found["traces"]["arrival"], name) for name in ("arrival", "most arrive"))
    assert (star["x"], star["y"]) == ([1.64], [max(curve["y"])])
    assert "α ≈ 1.76 is fastest, so this loss favours longer shortcuts" in found["html"]["loss-verdict"]
    assert "hardly moves" in layer("L=64&loss=1e-4", "across-alpha")["html"]["loss-verdict"]
    for query in ("q=0", "q=1e-9&L=32", "q=64000&L=8"):
        assert "no single α" in layer(query, "across-alpha")["html"]["loss-verdict"]


def test_the_best_alpha_against_the_loss_is_the_librarys():
    figure = layer("d=1&L=96", "optimum")["figures"]["loss-optimum"]
    for name, policy in {"fixed q": "fixed", "equal cost": "equal-cost"}.items():
        best = best_alpha_with_loss(navsw.Model(d=1, L=96), 0.9, policy, "lattice", highest=3)
        assert trace(figure["data"], name)["y"][-1] == pytest.approx(best, abs=0.01)


def test_sweeps_are_kept_while_their_own_variable_moves():
    def kept(change):
        before, after = (
            {one.address for one in DASHBOARD.layers(DASHBOARD.read_strictly(query), BUDGET).values()}
            for query in ("view=loss", f"view=loss&{change}")
        )
        return {address.rpartition("=")[2] for address in before & after}

    assert kept("alpha=3") == {"across-alpha", "optimum"}
    assert kept("loss=0.5") == {"across-loss", "optimum"}


def test_nothing_raises_anywhere_in_range():
    random = np.random.default_rng(11)
    for _ in range(24):
        d, L = (
            int(random.integers(1, 5)),
            int(10 ** random.choice([0.91, 1.5, 3, 7, 30 * random.random() ** 2]) + 7),
        )
        q = random.choice([0, 1e-200, 1e-4, 1, 30, 999.0 * L**d])
        loss = random.choice([0, 1e-300, 1e-7, random.random(), 1 - 1e-16])
        query = f"view=loss&d={d}&L={L}&q={q:e}&alpha={random.choice([0, d, d + 1, 10])}&loss={loss}"
        parts = finite_parts(query, 0.15)
        assert not re.search(r"chance (about )?0[ ,]", repr(parts)), query
        for name in ("arrival", "attrition"):
            figure = parts[0]["figures"][name]
            assert (figure["data"][0]["y"][0] > 0) == (figure["layout"]["yaxis"]["type"] == "log"), query
