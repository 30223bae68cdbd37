import math
import tracemalloc
from collections import Counter
from itertools import permutations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import navsw
from navsw.spatial import navigation
from navsw.spatial.example import us_flights
from navsw.spatial.network import SpatialNetwork
from navsw.spatial.routes import route
from tests.spatial.known_laws import awkward, lattice, linked

MEASURES = ("success", "hops", "efficiency", "speed", "connected")


def walk(net, graph, source, target, rule):
    """The definition, a step at a time: the nodes visited, and where the route is stuck if it fails."""

    def rank(node):
        return float(net.distance(node, target)), node

    def score(node):
        return min(rank(known)[0] for known in (node, *graph[node])), rank(node)

    nodes = [source]
    while (here := nodes[-1]) != target:
        best = min(graph[here], key=score if rule == "lookahead" else rank, default=None)
        if best is None or (rule == "closer" and best != target and rank(best)[0] >= rank(here)[0]):
            return nodes, here
        if best in nodes:
            return nodes, min(nodes[nodes.index(best) :], key=rank)
        nodes.append(best)
    return nodes, None


def measures(routes):
    """Of (steps or None, fewest steps or None) for each pair."""
    arrived = [(hops, fewest) for hops, fewest in routes if hops]
    return [
        len(arrived) / len(routes),
        np.mean([hops for hops, _ in arrived]) if arrived else math.nan,
        sum(fewest / hops for hops, fewest in arrived) / len(routes),
        sum(1 / hops for hops, _ in arrived) / len(routes),
        sum(fewest is not None for _, fewest in routes) / len(routes),
    ]


def assert_matches_the_definition(net, rule):
    graph = (nx.DiGraph if net.directed else nx.Graph)(net.links.tolist())
    fewest = dict(nx.all_pairs_shortest_path_length(graph))
    result, routes, stuck = navsw.navigate(net, rule), {}, Counter()
    for source, target in permutations(graph, 2):
        nodes, end = walk(net, graph, source, target, rule)
        routes[source, target] = (len(nodes) - 1 if end is None else None), fewest[source].get(target)
        stuck[end] += 1
        if source == 0:
            one = result.route(source, target)
            assert (one.nodes.tolist(), one.stuck, one.arrived) == (nodes, end, end is None)
            assert one.shortest_hops == fewest[source].get(target)
            assert one.shortest is None or nx.is_path(graph, one.shortest.tolist())

    def check(found, index, pairs):
        values = [np.asarray(getattr(found, name))[index] for name in MEASURES]
        assert values == pytest.approx(measures([routes[pair] for pair in pairs]), nan_ok=True)

    check(result, (), routes)
    assert result.stuck.tolist() == [stuck[node] for node in sorted(graph)]
    for node in graph:
        check(result.by_source, node, [pair for pair in routes if pair[0] == node])
        check(result.by_target, node, [pair for pair in routes if pair[1] == node])
    binned, apart = result.by_distance, {pair: net.distance(*pair) for pair in routes}
    assert binned.pairs.sum() == len(routes) == result.pairs
    for index, (low, high) in enumerate(zip(binned.low, binned.high, strict=True)):
        pairs = [pair for pair in routes if low <= apart[pair] < high]
        check(binned, index, pairs)
        assert binned.distance[index] == pytest.approx(np.mean([apart[pair] for pair in pairs]))


@given(awkward(), st.sampled_from(["nearest", "closer", "lookahead"]))
def test_every_figure_follows_the_definition(net, rule):
    assert_matches_the_definition(net, rule)


def test_long_one_way_loops_and_several_blocks_follow_it_too():
    rng = np.random.default_rng(0)
    links = np.column_stack([np.arange(80) % 70, rng.integers(70, size=80)])
    net = SpatialNetwork.from_arrays(rng.random((70, 2)), links, directed=True)
    assert_matches_the_definition(net, "nearest")


def test_a_path_too_deep_to_sweep_has_its_closed_form():
    net = SpatialNetwork.from_arrays(np.arange(300), [(i, i + 1) for i in range(299)], directed=True)
    result = navsw.navigate(net)
    assert (result.success, result.efficiency, result.connected) == pytest.approx((0.5, 0.5, 0.5))
    assert result.hops == pytest.approx(301 / 3)
    assert result.stuck[-1] == 300 * 299 / 2


def test_each_ending_is_named():
    places, links = [0, 5, 3, 4, 9, -1], [(0, 1), (1, 2), (2, 3), (3, 1), (4, 5)]
    net = SpatialNetwork.from_arrays(places, links, names="abcdef", directed=True)
    loop = route(net, "a", "f")
    assert (loop.ending, loop.hops, loop.revisits, loop.stuck, loop.shortest) == ("loop", 3, 1, 2, None)
    assert route(net, "e", "a").ending == "dead end"
    assert route(net, "a", "d").ending == "arrived"
    assert (
        repr(route(net, "b", "d", "closer")) == "Route(greedy, rule closer: no closer at hop 0; shortest 2)"
    )
    assert (route(net, 2, 2).hops, route(net, 2, 2).shortest_hops) == (0, 0)


def test_a_tie_goes_to_the_node_listed_first_even_against_the_target():
    net = SpatialNetwork.from_arrays([1, 0, 0], [(0, 1), (0, 2), (1, 2)])
    assert route(net, 0, 2, "closer").nodes.tolist() == [0, 1, 2]


def test_sampled_standard_errors_are_the_size_of_the_errors():
    rng = np.random.default_rng(0)
    net = linked(rng, rng.random((120, 2)), lambda length: length**-2, degree=6)
    exact = navsw.navigate(net)
    samples = [navsw.navigate(net, targets=40, seed=seed) for seed in range(100)]
    assert not exact.sampled and set(exact.stderr.values()) == {0}
    for name in ("success", "hops", "efficiency", "speed"):
        scores = [(getattr(one, name) - getattr(exact, name)) / one.stderr[name] for one in samples]
        assert 0.8 < np.sqrt(np.mean(np.square(scores))) < 1.25
    middle = [(one.by_distance.success[-4], one.by_distance.stderr["success"][-4]) for one in samples]
    assert np.std(middle, axis=0)[0] == pytest.approx(np.mean(middle, axis=0)[1], rel=0.25)
    assert np.isnan(samples[0].by_target.success).sum() == 80
    assert repr(samples[1]) == repr(navsw.navigate(net, targets=40, seed=1)) != repr(samples[0])
    assert "40 sampled targets" in repr(samples[0]) and "±" in repr(samples[0])


def test_a_large_network_is_sampled_within_its_estimate_of_memory():
    assert navigation.target_count(3214, 36906) == 3214
    assert navigation.target_count(10**5, 10**6) == 128
    assert navigation.target_count(10**5, 10**6, "all") == 10**5
    net = lattice(2, 2, 128)
    tracemalloc.start()
    result = navsw.navigate(net, targets=8)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert result.success == 1
    assert peak < navigation.estimate(128**2, len(net.links), 8).bytes < 128**4


@pytest.mark.parametrize("call", ["navigate", "fit_links", "compare_network"])
def test_progress_rises_to_one_and_can_stop_the_call(call):
    keywords = {"alphas": [1], "repeats": 2} if call == "compare_network" else {}
    seen = []
    getattr(navsw, call)(us_flights(), progress=seen.append, **keywords)
    assert len(seen) > 5 and seen[0] == 0 and seen[-1] == 1 and np.diff(seen).min() > -1e-12

    def stop(_):
        raise navsw.Stopped

    with pytest.raises(navsw.Stopped):
        getattr(navsw, call)(us_flights(), progress=stop)
    with pytest.raises(navsw.ParameterError, match="net is a str"):
        getattr(navsw, call)("links.csv")


@pytest.mark.parametrize(
    "keywords", [{"rule": "best"}, {"targets": 1}, {"targets": "some"}, {"targets": 2.5}, {"seed": -1}]
)
def test_bad_settings_are_named(keywords):
    with pytest.raises(navsw.ParameterError) as error:
        navsw.navigate(us_flights(), **keywords)
    assert [error.value.parameter] == list(keywords)


@pytest.mark.parametrize("node", ["XYZ", 305, -1, None])
def test_an_unknown_node_is_refused(node):
    with pytest.raises(navsw.ParameterError, match="target = "):
        route(us_flights(), "SFO", node)


def test_looking_ahead_on_the_flights_delivers_every_pair_that_a_path_joins():
    routes = navsw.navigate(us_flights(), "lookahead")
    assert (routes.success, routes.time) == pytest.approx((0.990186, 2.33206), abs=5e-6)
    assert routes.success == routes.connected
    compared = navsw.compare_network(us_flights(), "lookahead", alphas=[1], repeats=2, targets=8)
    assert compared.observed.success == routes.success and "lookahead" in compared.method
