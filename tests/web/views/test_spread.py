"""The Spread view."""

import numpy as np
import pytest

import navsw
from tests.web.views.pages import plain, table, trace, whole_page
from tests.web.views.parts import finite_parts


def lead(part):
    return plain(part["html"]["spread-answer"].partition("</p>")[0])


def test_the_exact_distribution_lies_on_the_simulated_histogram(client):
    reply, layers = whole_page(client, "view=spread&L=32")
    assert lead(reply) == "A route takes 7 steps on average, give or take 1.35."
    assert "exact" not in layers
    rows = table(client, "distribution.csv?L=32&include=simulated")
    exact, simulated = (rows[rows.series == name].set_index("steps") for name in ("exact", "simulated"))
    chances = navsw.distribution(navsw.Model(L=32)).probabilities
    assert exact.probability.to_numpy() == pytest.approx(chances[1:], abs=1e-12)
    assert simulated.routes.sum() == 10_000
    assert ((simulated.probability - exact.probability).abs() < 4 * np.sqrt(exact.probability / 10_000)).all()


def test_a_large_side_is_drawn_smaller_says_so_and_offers_the_exact_answer(client):
    reply, layers = whole_page(client, "view=spread")
    assert lead(reply) == "A route takes about 53.3 steps on average, give or take 17.2."
    assert lead(layers["mean"]) == "A route takes 56.8 steps on average, give or take about 17.2."
    assert layers["exact"]["state"] == "offer"
    assert 'data-go="view=routes&amp;flow=1"' in reply["html"]["spread-master"]
    figure = layers["simulated"]["figures"]["distribution"]
    assert figure["layout"]["meta"]["summary"].startswith("Drawn at L = 256")
    rows = table(client, "distribution.csv?include=simulated")
    assert set(zip(rows.method, rows.L, strict=True)) == {
        ("lattice", 256),
        ("simulation", 256),
        ("shells", 1024),
    }


def test_the_exact_layer_replaces_the_estimate(client):
    reply, layers = whole_page(client, "view=spread&L=400")
    exact = navsw.distribution(navsw.Model(L=400))
    assert "about" in lead(reply)
    assert (
        lead(layers["exact"])
        == f"A route takes {exact.mean:.3g} steps on average, give or take {exact.std:.3g}."
    )
    assert [one["name"] for one in layers["exact"]["figures"]["distribution"]["data"]] == [
        "simulated",
        "exact",
    ]


def test_the_sweeps_pass_through_the_exact_ring(client):
    _, layers = whole_page(client, "view=spread&d=1&alpha=1.5&L=1000")
    exact = navsw.distribution(navsw.Model(d=1, alpha=1.5, L=1000))
    for layer, plot, x in (("growth", "spread-growth", 1000), ("across-alpha", "spread-alpha", 1.5)):
        for name, value in {"mean": exact.mean, "standard deviation": exact.std}.items():
            curve = trace(layers[layer]["traces"][plot], name)
            assert curve["y"][curve["x"].index(x)] == pytest.approx(value, rel=3e-4)


def test_a_spread_too_small_to_resolve_is_not_given_digits(client):
    assert "exactly 256 steps" in lead(client.view("view=spread&q=0"))
    assert lead(client.view("view=spread&q=1e-20")).endswith("give or take under 0.001.")


def test_nothing_raises_anywhere_in_range():
    random = np.random.default_rng(12)
    for _ in range(14):
        d, L = (
            int(random.integers(1, 5)),
            int(10 ** random.choice([0.1, 1.5, 3, 7, 30 * random.random()]) + 7),
        )
        q = random.choice([0, 1e-200, 1e-4, 1, 30, 999.0 * L**d])
        query = f"view=spread&d={d}&L={L}&q={q:e}&alpha={random.choice([0, d, d + 1, 10])}"
        parts = finite_parts(query, 0.21)
        assert sum(trace(parts[0]["figures"]["distribution"]["data"], "exact")["y"]) == pytest.approx(1), (
            query
        )
