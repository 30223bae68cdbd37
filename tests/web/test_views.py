"""What each view sends: valid figures, right numbers and truthful words."""

import re

import plotly.graph_objects as go
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import navsw
from navsw import Model
from navsw.web.state import VIEW_NAMES, State
from navsw.web.views.stage import Stage
from tests.library.strategies import models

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


def whole_page(client, query):
    """The reply, and its layers once the quick ones are in."""
    reply = client.view(query)
    assert reply["problems"] == []
    layers = [
        client.layer(reply["query"], layer["name"]) if layer["state"] == "pending" else layer
        for layer in reply["layers"]
    ]
    words = [*reply["html"].values(), *(layer["words"] for layer in layers)]
    words += [text for layer in layers for text in layer.get("html", {}).values()]
    words += [figure["layout"]["meta"]["summary"] for figure in reply["figures"].values()]
    assert not re.search(r"\b(nan|inf|None)\b", " ".join(words))
    assert {layer["state"] for layer in layers} <= {"done", "offer", "too-large"}
    return reply, {layer["name"]: layer for layer in layers}


def trace(traces, name):
    return next(found for found in traces if found["name"].startswith(name))


@pytest.mark.parametrize("query", CORNERS)
@pytest.mark.parametrize("view", VIEW_NAMES[:4])
def test_every_figure_is_valid_plotly_in_the_corners(client, view, query):
    reply, layers = whole_page(client, f"view={view}&{query}")
    assert reply["html"]
    for name, figure in reply["figures"].items():
        more = [found for layer in layers.values() for found in layer.get("traces", {}).get(name, [])]
        assert go.Figure(figure["data"] + more, figure["layout"]).layout.meta["summary"]


@settings(max_examples=40)
@given(models(), st.sampled_from(VIEW_NAMES[:4]))
def test_any_model_gets_a_page(client, model, view):
    reply, _ = whole_page(client, State(model, view).query())
    assert reply["figures"] or view == "routes"


@pytest.mark.parametrize("query", [*CORNERS[:4], "q=3&L=100&race=1"])
@pytest.mark.parametrize("view", VIEW_NAMES)
def test_the_python_snippet_runs_and_prints_numbers(client, view, query, capsys):
    exec(client.view(f"view={view}&{query}")["python"], {})
    assert re.search(r"\d", capsys.readouterr().out)


def test_the_python_snippet_reproduces_the_page(client, capsys):
    reply = client.view("d=3&alpha=2.5&q=0.3&L=2^70&epsilon=0.2")
    exec(reply["python"], {})
    printed = float(re.search(r"T = (\S+)", capsys.readouterr().out)[1])
    assert trace(reply["figures"]["tau"]["data"], "continuum")["y"][-1] == pytest.approx(printed, rel=1e-8)
    reply = client.view("view=routes&seed=5&source=-20,31")
    exec(reply["python"], {})
    printed = re.search(r"steps: (\d+) (\d+)", capsys.readouterr().out).groups()
    assert tuple(re.findall(r"<strong>(\d+)", reply["html"]["routes-answer"])) == printed


def test_the_collapse_scales_every_curve_by_its_own_K(client):
    model = Model(2, 1, 1, 10**6)
    traces = client.view(State(model).query())["figures"]["collapse"]["data"]
    K, yours, universal = navsw.scale(model), trace(traces, "yours"), trace(traces, "universal")
    assert (yours["x"][-1], yours["y"][-1]) == pytest.approx((K * model.L / 4, K * navsw.solve(model).time))
    assert universal["y"] == pytest.approx(navsw.universal(2, 1, universal["x"]), rel=1e-7)
    for curve in (trace(traces, f"{letter}:") for letter in "ABCD"):
        assert curve["y"] == pytest.approx(navsw.universal(2, 1, curve["x"]), rel=0.01)


@pytest.mark.parametrize(
    ("query", "element", "words"),
    [
        ("q=2", "answer", "optimistic"),
        ("alpha=3.5&q=123&L=64", "answer", "unphysical"),
        ("alpha=4.5", "compare-table", "not a small world"),
        ("view=routes", "routes-answer", "smaller than your L = 1024"),
        ("view=routes&d=3", "routes-answer", "Draw d = 2 instead"),
        ("view=routes&race=1", "routes-answer", "need not win"),
    ],
)
def test_warnings_are_carried(client, query, element, words):
    assert words in client.view(query)["html"][element]


def test_no_collapse_is_claimed_from_d_plus_one(client):
    figure = client.view("alpha=3")["figures"]["collapse"]
    assert figure["layout"]["meta"]["summary"].startswith("No collapse")
    assert not any("universal" in found["name"] for found in figure["data"])


def test_the_layers_hold_the_solvers_numbers(client):
    model = Model(2, 1.5, 0.7, 256)
    _, layers = whole_page(client, State(model).query())
    curve = navsw.solve(model, "lattice")
    (exact,), (simulated,) = (layers[name]["traces"]["tau"] for name in ("lattice", "simulation"))
    assert exact["y"] == pytest.approx(curve.at(exact["x"]), rel=1e-8)
    assert abs(simulated["y"][-1] - curve.time) < 3.5 * simulated["error_y"]["array"][-1]
    assert f"α = {navsw.best_alpha(model):.4g}" in layers["optima"]["html"]["verdicts"]


@pytest.mark.parametrize("d", [1, 2, 3, 4])
def test_at_the_largest_side_the_plotted_exponents_lie_on_the_law(client, d):
    traces = client.view(f"view=exponents&d={d}&L=1e30")["figures"]["exponents"]["data"]
    points = trace(traces, "continuum")
    for alpha, beta in zip(points["x"], points["y"], strict=True):
        law = (d - alpha) / (d + 1 - alpha) if alpha < d else min(alpha - d, 1)
        assert alpha in (d, d + 1) or beta == pytest.approx(law, abs=1e-3)


def test_too_large_a_layer_offers_a_side_that_fits(client):
    layer = client.layer("L=1e12", "lattice")
    assert layer["state"] == "too-large"
    side = int(layer["offer"]["query"].removeprefix("L="))
    assert client.layer(f"L={side}", "lattice")["state"] == "offer"
    assert client.layer(f"L={side * 11 // 10}", "lattice", "start")["state"] == "too-large"


@given(st.integers(8, 128), st.floats(0, 1), st.floats(0, 1))
def test_a_move_is_drawn_the_short_way_round_and_inside_the_grid(L, here, there):
    stage = Stage(Model(L=L), (0, 0))
    start, end = (int(share * (L * L - 1)) for share in (here, there))
    strokes = stage.strokes(start, end)
    low, high = stage.extent
    assert (strokes[0][0], strokes[-1][1]) == (stage.point(start), stage.point(end))
    assert all(low <= value <= high for stroke in strokes for point in stroke for value in point)
    length = sum(abs(a - b) for stroke in strokes for a, b in zip(*stroke, strict=True))
    gaps = [abs(a - b) for a, b in zip(divmod(start, L), divmod(end, L), strict=True)]
    assert length == pytest.approx(sum(min(gap, L - gap) for gap in gaps), abs=0.05)
