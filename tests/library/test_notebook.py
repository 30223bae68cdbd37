"""What every result and every long call have in common, and how the parts fit together."""

import inspect
import json
import re
import sys
import warnings
from functools import cache, partial

import networkx as nx
import numpy as np
import plotly.graph_objects as go
import pytest

import navsw
from benchmarks.harness import ROOT
from navsw import MethodWarning, Model, ParameterError, SpatialNetwork, TooLargeError
from navsw.plotting.palette import COLOURS
from navsw.solvers import lattice
from navsw.solvers.steps import lattice_loss

SMALL = Model(L=16)
_PLACES = np.random.default_rng(0).random((60, 2))
_APART = np.linalg.norm(_PLACES[:, None] - _PLACES, axis=2) + np.eye(60)
_LINKS = np.argwhere(np.triu(np.random.default_rng(1).random((60, 60)) < 0.012 / _APART**2, 1))
NET = SpatialNetwork.from_arrays(_PLACES, _LINKS)

CALLS = {
    "compare_laws": partial(navsw.compare_laws, Model(L=512)),
    "law_crossover": partial(navsw.law_crossover, Model(), L=[16, 512]),
    "solve": partial(navsw.solve, SMALL, "lattice"),
    "field": partial(navsw.field, SMALL),
    "simulate": partial(navsw.simulate, SMALL, 500),
    "distribution": partial(navsw.distribution, SMALL),
    "flow": partial(navsw.flow, SMALL, (3, 2)),
    "delivery": partial(navsw.delivery, SMALL, 0.2, "simulation"),
    "spread": partial(navsw.spread, Model(L=512)),
    "histogram": partial(navsw.histogram, Model(L=512)),
    "sweep": partial(navsw.sweep, SMALL, alpha=[1, 2, 5], policy="small-world", method="calibrated"),
    "compare": partial(navsw.compare, SMALL, "lattice"),
    "optimum": partial(navsw.optimum, SMALL, method="calibrated"),
    "best_alpha": partial(navsw.best_alpha, SMALL, method="calibrated"),
    "best_alpha_with_loss": partial(navsw.best_alpha_with_loss, SMALL, 0.2),
    "exponent": partial(navsw.exponent, SMALL, "lattice"),
    "lattice_collapse": partial(navsw.lattice_collapse, Model(1, 1, 0.1, 1000)),
    "mean_path": partial(navsw.mean_path, SMALL, 3),
    "greedy_and_shortest": partial(navsw.greedy_and_shortest, SMALL, 3),
    "navigate": partial(navsw.navigate, NET, targets=20),
    "fit_links": partial(navsw.fit_links, NET, hubs=True),
    "compare_network": partial(navsw.compare_network, NET, alphas=[1, 3], repeats=2, targets=10),
    "rewire": partial(navsw.rewire, NET, 2),
    "read_network": partial(navsw.read_network, ("n", b"id,x\na,0\nb,1"), ("l", b"source,target\na,b")),
}
NO_RESULT = "field", "best_alpha", "best_alpha_with_loss", "exponent", "rewire", "read_network"
OTHER_RESULTS = {
    "route": partial(navsw.route, NET, 0, 5),
    "greedy_route": lambda: navsw.draw_network(SMALL).greedy_route(100),
    "shells": partial(navsw.distribution, Model(L=64), "shells"),
}
RESULTS = [*(name for name in CALLS if name not in NO_RESULT), *OTHER_RESULTS]
RANDOM = [name for name in RESULTS if "seed" in inspect.signature((CALLS | OTHER_RESULTS)[name]).parameters]
SINGLE_NUMBERS = "delivery", "spread", "mean_path", "greedy_and_shortest"
PLOTS = [name for name in RESULTS if name not in SINGLE_NUMBERS]


@cache
def result(name):
    return (CALLS | OTHER_RESULTS)[name]()


@pytest.mark.parametrize("name", RESULTS)
def test_results_share_one_shape(name):
    found = result(name)
    as_dict, frame = json.loads(json.dumps(found.to_dict(), allow_nan=False)), found.to_frame()
    assert "\n" not in repr(found) and "array" not in repr(found) and len(repr(found)) < 200
    assert as_dict["method"] == frame.attrs["method"] == found.method != ""
    assert as_dict["seed"] == found.seed == (0 if name in (*RANDOM, "greedy_route") else None)
    assert len(frame) > 0


@pytest.mark.parametrize(
    ("name", "released"),
    [
        *((name, "mean") for name in ("simulate", "distribution", "spread", "mean_path")),
        *((name, "hops") for name in ("navigate", "route")),
        ("greedy_route", "steps"),
    ],
)
def test_the_mean_steps_have_one_name(name, released):
    assert result(name).time == result(name).to_dict()["time"] == getattr(result(name), released)


def test_tables_hold_the_results_numbers():
    assert result("solve").to_frame().tau.iloc[-1] == result("solve").time
    assert result("simulate").to_frame().steps.mean() == pytest.approx(result("simulate").time)
    chances = result("distribution").to_frame()
    assert chances.steps @ chances.probability == pytest.approx(result("distribution").time)
    assert result("sweep").to_frame().time.isna().tolist() == [False, False, True]
    mine = result("compare").to_frame().query("current and policy == 'fixed'")
    assert mine.time.tolist() == [result("solve").time]
    rewired = result("compare_network").to_frame().query("network == 'same links'")
    assert rewired.success.tolist() == result("compare_network").same_links.success.tolist()


def test_without_pandas_only_the_frame_is_missed(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    assert result("solve").to_dict()["L"] == 16
    with pytest.raises(ImportError, match="pip install pandas"):
        result("solve").to_frame()


@pytest.mark.parametrize("name", PLOTS)
def test_a_plot_is_a_finished_figure(name):
    figure = result(name).plot()
    assert isinstance(figure, go.Figure)
    assert figure.layout.yaxis.scaleanchor or (
        figure.layout.xaxis.title.text and figure.layout.yaxis.title.text
    )
    assert result(name).method in figure.layout.title.subtitle.text
    assert all(len(trace.x) == len(trace.y) > 0 for trace in figure.data)


def test_plots_show_the_results_numbers():
    assert result("solve").plot().data[0].y[-1] == pytest.approx(result("solve").time)
    (bars,) = result("simulate").plot().data
    assert np.dot(bars.x, bars.y) == pytest.approx(result("simulate").time, rel=0.02)
    assert result("navigate").plot().data[0].y == pytest.approx(result("navigate").by_distance.success)


def test_sweeps_share_a_figure_and_are_named_by_how_they_differ():
    methods = "calibrated", navsw.Simulated(200, rule="lookahead")
    sweeps = [navsw.sweep(SMALL, alpha=[1, 2, 3], method=method) for method in methods]
    best = navsw.optimum(SMALL, method=methods[1])
    figure = navsw.plot(*sweeps, best)
    counted, simulated, star = figure.data
    assert (counted.name, simulated.name) == ("calibrated", "simulation (lookahead)")
    assert figure.layout.title.subtitle.text == "d = 2, q = 1, L = 16, fixed q"
    assert simulated.error_y.array == pytest.approx(sweeps[1].stderr)
    assert counted.marker.symbol != simulated.marker.symbol and counted.line.color != simulated.line.color
    assert (star.x, star.error_x.array, star.marker.color) == (
        (best.alpha,),
        (best.stderr,),
        simulated.line.color,
    )
    assert [trace.name for trace in navsw.plot(*sweeps, y="cost", labels=["a", "b"]).data] == ["a", "b"]


def test_single_numbers_are_joined_into_curves():
    paths = [navsw.mean_path(Model(q=q, L=L), 2) for q in (0.1, 1) for L in (16, 8, 12)]
    first, second = navsw.plot(*paths).data
    assert (first.name, second.x) == ("q = 0.1", (8, 12, 16))
    assert second.y == pytest.approx([paths[n].time for n in (4, 5, 3)])
    assert len(navsw.plot(*paths, x="q").data) == 3


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: navsw.plot(), "not a result"),
        (lambda: navsw.plot([result("solve")]), r"plot\(\*results\)"),
        (lambda: navsw.plot(result("solve"), result("sweep")), "cannot share a figure"),
        (lambda: navsw.plot(result("route"), result("route")), "Maps cannot"),
        (lambda: navsw.plot(result("solve"), result("spread")), "only with their kind"),
        (lambda: result("sweep").plot("beta"), "time, cost, exponent"),
        (lambda: navsw.solve(Model(alpha=3), "calibrated").plot("collapse"), "α below d"),
        (lambda: navsw.plot(result("sweep"), labels="ab"), "each of 1 curves"),
    ],
)
def test_a_figure_that_cannot_be_drawn_is_refused(call, words):
    with pytest.raises(ParameterError, match=words):
        call()


def test_plots_have_the_pages_colours():
    theme = dict(re.findall(r"--([\w-]+): var\(--light, (#\w+)\)", (ROOT / "assets/theme.css").read_text()))
    assert COLOURS.items() <= theme.items()


def test_every_call_that_takes_progress_is_tried_here():
    functions = {name: getattr(navsw, name) for name in navsw.__all__ if name[0].islower()}
    assert {name for name, f in functions.items() if "progress" in inspect.signature(f).parameters} == set(
        CALLS
    )


@pytest.mark.parametrize("name", CALLS)
def test_progress_is_a_bar_or_nothing(name, capsys):
    CALLS[name](progress=None)
    assert capsys.readouterr().err == ""
    CALLS[name](progress=True)
    bars = capsys.readouterr().err
    assert bars.count("\n") == 1 and bars.split("\r")[-1].startswith(f"{name}: 100%")
    with pytest.raises(ParameterError, match="progress"):
        CALLS[name](progress="yes")


@pytest.mark.parametrize("name", RANDOM)
def test_no_seed_is_a_fresh_one_that_the_result_records(name):
    first, second = CALLS[name](seed=None), CALLS[name](seed=None)
    assert first.seed != second.seed
    assert CALLS[name](seed=first.seed).to_dict() == first.to_dict()


@pytest.mark.parametrize(
    "call",
    [
        lambda m: navsw.compare(m, "lattice"),
        lambda m: navsw.best_alpha(m, "equal-cost", method="lattice"),
        lambda m: navsw.optimum(m, "small-world", method="lattice"),
        lambda m: navsw.best_alpha_with_loss(m, 0.1, "equal-cost", "lattice"),
        lambda m: navsw.sweep(m, alpha=[2, 3], policy="equal-cost", method="lattice"),
    ],
)
def test_a_call_of_many_solves_is_refused_before_the_first(call, monkeypatch):
    monkeypatch.setattr(lattice, "solve", lambda *_: pytest.fail("It began."))
    monkeypatch.setattr(lattice_loss, "arrival", lambda *_: pytest.fail("It began."))
    with pytest.raises(TooLargeError, match="calibrated") as refusal:
        call(Model(L=11_500))
    assert 100 < refusal.value.largest_L < 11_500


@pytest.mark.parametrize(
    "call",
    [
        lambda **method: navsw.solve(Model(q=1e5), **method),
        lambda **method: navsw.optimum(Model(), "equal-cost", **method),
        lambda **method: navsw.best_alpha(Model(), "small-world", **method),
        lambda **method: navsw.sweep(Model(), alpha=[4], policy="equal-cost", **method),
        lambda **method: navsw.exponent(Model(alpha=3.5), policy="small-world", **method),
    ],
)
def test_a_default_that_misleads_warns_and_a_choice_does_not(call):
    with pytest.warns(MethodWarning, match='method="calibrated"') as caught:
        call()
    assert [warning.filename for warning in caught] == [__file__]
    with warnings.catch_warnings(action="error"):
        call(method="continuum")
        call(method="calibrated")


def test_the_end_of_the_range_is_not_passed_off_as_the_best():
    with pytest.warns(MethodWarning, match='α = 10 is only the end of the range.*method="calibrated"'):
        assert navsw.best_alpha(Model(), "equal-cost") == 10
    with warnings.catch_warnings(action="error"):
        assert navsw.best_alpha(Model()) < 2
        assert type(navsw.solve(Model()).method) is type(navsw.sweep(SMALL, q=[1]).method) is str


@pytest.mark.parametrize("model", [Model(1, 1, 1, 200), Model(2, 2, 2, 24), Model(4, 3, 0.5, 8)], ids=str)
def test_navigating_a_drawn_network_gives_the_models_mean(model):
    runs = [navsw.navigate(navsw.draw_network(model, seed), targets=64) for seed in range(4)]
    assert {run.success for run in runs} == {1}
    assert np.mean([run.time for run in runs]) == pytest.approx(
        navsw.field(model).ravel()[1:].mean(), rel=0.04
    )
    assert runs[0].by_distance.high[-1] == pytest.approx(model.d * model.L / 2, rel=1e-3)


@pytest.mark.parametrize("call", [navsw.fit_links, navsw.compare_network, navsw.to_bytes])
def test_what_needs_flat_or_curved_space_refuses_the_torus(call):
    drawn = navsw.draw_network(SMALL)
    for net in (drawn, navsw.navigate(drawn).network):
        with pytest.raises(ParameterError, match="torus"):
            call(net)


def test_a_drawn_network_converts_to_networkx():
    drawn = navsw.draw_network(SMALL.replace(q=1.5), 3)
    graph = drawn.to_networkx()
    assert graph.nodes[35]["pos"] == (2, 3)
    assert sum(not shortcut for _, _, shortcut in graph.edges(data="shortcut")) == 4 * 16**2
    for site in (7, 136, 200):
        assert nx.shortest_path_length(graph, site, 0) == drawn.shortest_path(site).time


@pytest.mark.parametrize("net", [NET, navsw.us_flights()], ids=["plane", "globe"])
def test_a_spatial_network_comes_back_whole_from_networkx(net):
    again = SpatialNetwork.from_networkx(net.to_networkx())
    assert (repr(again), again.names, again.labels) == (repr(net), net.names, net.labels)
    assert (again.links == net.links).all() and (again.positions == net.positions).all()


def test_a_site_is_given_the_same_way_everywhere():
    drawn, ways = navsw.draw_network(SMALL), [(5, -2), np.array([5, 14]), 5 * 16 + 14]
    for ask in (
        lambda site: drawn.greedy_route(site),
        lambda site: drawn.shortest_path(site),
        lambda site: navsw.simulate(SMALL, 50, source=site),
        lambda site: navsw.flow(SMALL, site),
        lambda site: navsw.distribution(SMALL, source=site),
    ):
        first, *others = (ask(site).to_dict() for site in ways)
        assert others == [first, first]
    assert navsw.distribution(SMALL, source=(5, 14)).time == pytest.approx(navsw.field(SMALL)[5, 14])


def test_all_targets_can_be_asked_for_wherever_targets_can():
    nodes = len(NET.names)
    assert navsw.compare_network(NET, alphas=[2], repeats=2, targets="all").targets == nodes
    assert navsw.navigate(NET, targets="all").detours("all").targets == nodes
