"""Hyperbolic distance, and efficiency by the distance travelled."""

from itertools import permutations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import navsw
from navsw.spatial.example import us_flights
from navsw.spatial.network import SpatialNetwork
from navsw.spatial.reading import from_bytes, to_bytes
from navsw.spatial.rewiring import rewire
from navsw.spatial.routes import route
from tests.spatial.known_laws import awkward, hyperbolic_map


@given(awkward(), st.sampled_from(["nearest", "closer"]))
def test_efficiency_by_distance_matches_its_definition(net, rule):
    graph = (nx.DiGraph if net.directed else nx.Graph)()
    graph.add_weighted_edges_from((i, j, float(net.distance(i, j))) for i, j in net.links.tolist())
    shortest, ratios = dict(nx.all_pairs_dijkstra_path_length(graph)), []
    for source, target in permutations(graph, 2):
        walked = route(net, source, target, rule)
        length = net.distance(walked.nodes[:-1], walked.nodes[1:]).sum()
        ratios.append(walked.arrived and (shortest[source][target] / length if length else 1))
    assert navsw.navigate(net, rule).distance_efficiency == pytest.approx(np.mean(ratios))


def test_the_flights_have_the_toolboxs_value_and_a_sample_covers_it():
    whole = navsw.navigate(us_flights())
    assert (round(whole.distance_efficiency, 5), whole.distance_efficiency_stderr) == (0.74699, 0)
    sample = whole.detours(80)
    assert abs(sample.efficiency - 0.74699) < 2.5 * sample.stderr < 0.08


def test_hyperbolic_distance_follows_the_law_of_cosines_and_keeps_short_distances():
    net = hyperbolic_map(np.random.default_rng(0), 50)
    (r, theta), others = net.positions.T, np.arange(1, len(net.names))
    cosh = np.cosh(r[0]) * np.cosh(r[1:]) - np.sinh(r[0]) * np.sinh(r[1:]) * np.cos(theta[0] - theta[1:])
    assert net.distance(0, others) == pytest.approx(np.arccosh(cosh), rel=1e-9)
    close = SpatialNetwork.from_arrays(
        [(30, 1), (30 + 1e-9, 1), (0, 0)], [(0, 1), (0, 2)], distance="hyperbolic"
    )
    assert close.distance(0, [1, 2]) == pytest.approx([1e-9, 30], rel=1e-5)
    assert (
        repr(from_bytes(to_bytes(close))) == "SpatialNetwork(3 nodes, 2 two-way links, hyperbolic distance)"
    )


def test_a_hyperbolic_map_is_navigable_until_its_places_are_shuffled():
    net = hyperbolic_map(np.random.default_rng(0), 300)
    found = navsw.compare_network(net, repeats=2)
    assert found.observed.success > 0.95 * found.observed.connected
    assert found.shuffled.success < 0.5 and found.same_links.best_alpha is None
    assert navsw.navigate(SpatialNetwork.from_arrays(net.positions, net.links)).success < 0.8
    for call in (navsw.fit_links, lambda net: rewire(net, 2)):
        with pytest.raises(navsw.ParameterError, match="no meaning"):
            call(net)


@pytest.mark.parametrize(("place", "cause"), [((-1, 0), "radius -1"), ((1, 90), "angle 90")])
def test_a_place_off_the_hyperbolic_plane_is_refused(place, cause):
    with pytest.raises(navsw.ParameterError, match=cause):
        SpatialNetwork.from_arrays([(1, 1), place], [(0, 1)], distance="hyperbolic")
