import dataclasses
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

from navsw import ParameterError, SpatialNetwork
from navsw.spatial.network import ASYMMETRIC, EARTH_RADIUS_KM
from tests.spatial.samples import MATRIX, NAMES, PAIRS, PLACES, XY, assert_sample, named_links

build = SpatialNetwork.from_arrays


@pytest.mark.parametrize(
    "links",
    [PAIRS, np.array(PAIRS, float), MATRIX, MATRIX > 0, sparse.csr_array(MATRIX), sparse.lil_matrix(MATRIX)],
)
def test_pairs_and_matrices_give_the_same_network(links):
    network = build(XY, links, names=NAMES, geographic=True)
    assert_sample(network)
    assert network.report.changes == ()
    assert repr(network) == "SpatialNetwork(7 nodes, 8 two-way links, great-circle distance)"
    assert np.array_equal(network.adjacency.toarray(), MATRIX)


def test_it_is_frozen_and_leaves_the_callers_arrays_alone():
    positions = XY.copy()
    network = build(positions, PAIRS)
    positions[0] = 0
    assert network.positions[0, 0] == XY[0, 0]
    with pytest.raises(dataclasses.FrozenInstanceError):
        network.directed = True
    with pytest.raises(ValueError, match="read-only"):
        network.links[0, 0] = 3


def test_an_asymmetric_matrix_is_one_way_unless_told():
    network = build(XY, np.triu(MATRIX))
    assert network.directed
    assert network.report.notes == (ASYMMETRIC,)
    assert np.array_equal(network.adjacency.toarray(), np.triu(MATRIX))
    assert_sample(build(XY, np.tril(MATRIX), directed=False), labels=None, geographic=False)
    assert len(build(XY, MATRIX, directed=True).links) == 16


def test_distances_match_closed_forms():
    globe = build(
        [(0, 0), (0, 90), (90, 0), (0, -180), (0, 179), (0, 1e-6)], np.ones((6, 6)), geographic=True
    )
    degree = math.pi * EARTH_RADIUS_KM / 180
    np.testing.assert_allclose(
        globe.distance(0, np.arange(6)), degree * np.array([0, 90, 90, 180, 179, 1e-6])
    )
    assert globe.distance(3, 4) == pytest.approx(degree)
    box = build([(0, 0, 0), (3, 4, 12)], [(0, 1)])
    assert box.distance([[0], [1]], [0, 1]).tolist() == [[0, 13], [13, 0]]
    assert build([5, -2], [(0, 1)]).distance(0, 1) == 7


def test_great_circles_agree_with_the_law_of_cosines():
    latitude, longitude = np.radians(XY).T
    cosine = np.sin(latitude[0]) * np.sin(latitude[1:])
    cosine += np.cos(latitude[0]) * np.cos(latitude[1:]) * np.cos(longitude[1:] - longitude[0])
    found = build(XY, PAIRS, geographic=True).distance(0, np.arange(1, 7))
    np.testing.assert_allclose(found, EARTH_RADIUS_KM * np.arccos(cosine), rtol=1e-10)


@given(st.lists(st.tuples(*[st.integers(0, 9)] * 2), max_size=30), st.sets(st.integers(2, 9)), st.booleans())
def test_everything_is_kept_or_counted_once(pairs, unplaced, directed):
    pairs = [(0, 1), *pairs]
    network = build([math.nan if i in unplaced else i for i in range(10)], pairs, directed=directed)
    kept = {(str(i), str(j)) for i, j in pairs if i != j and not {i, j} & unplaced}
    assert named_links(network) == (kept if directed else {tuple(sorted(pair)) for pair in kept})
    assert network.positions[:, 0].tolist() == [int(name) for name in network.names]
    report = network.report
    assert len(network.names) + report.nodes_without_links + report.nodes_without_position == 10
    lost = report.self_loops + report.links_merged + report.links_to_dropped_nodes
    assert len(network.links) + lost == len(pairs)
    assert network.adjacency.has_sorted_indices


@pytest.mark.parametrize(
    ("positions", "links", "keywords", "cause"),
    [
        (XY, [(0, 7)], {}, "from 0 to 6"),
        (XY, [(0, -1)], {}, "from 0 to 6"),
        (XY, [(0, 1.5)], {}, "must be whole"),
        (XY, np.ones((6, 6)), {}, "7 × 7 matrix"),
        (XY, [("a", "b")], {}, "must be numbers"),
        (XY, [], {}, "No link joins"),
        (XY, [(1, 1)], {}, "from a node to itself"),
        (XY.T, PAIRS, {}, "1 to 3 columns"),
        (XY * 2, PAIRS, {"geographic": True}, "latitude 94.75"),
        ([0, math.inf], [(0, 1)], {}, "coordinate inf"),
        ([0, 1], [(0, 1)], {"geographic": True}, "two coordinates"),
        ([0, 1], [(0, 1)], {"names": "aa"}, "different"),
        ([0, 1], [(0, 1)], {"names": "abc"}, "3 names for 2 positions"),
    ],
)
def test_bad_arrays_are_refused(positions, links, keywords, cause):
    with pytest.raises(ParameterError, match=cause):
        build(positions, links, **keywords)


@pytest.mark.parametrize(
    ("attributes", "keywords", "geographic"),
    [
        (lambda lat, lon: {"lon": lon, "lat": lat}, {}, True),
        (lambda lat, lon: {"lon": lon, "lat": lat}, {"position": ("lat", "lon")}, True),
        (lambda lat, lon: {"p": lat, "q": lon}, {"position": ("p", "q"), "geographic": True}, True),
        (lambda lat, lon: {"p": lat, "q": lon}, {"position": ("p", "q")}, False),
        (lambda lat, lon: {"x": lon, "y": lat}, {"geographic": True}, True),
        (lambda lat, lon: {"pos": np.array([lat, lon])}, {}, False),
        (lambda lat, lon: {"at": (lat, lon), "x": 1}, {"position": "at"}, False),
        (lambda lat, lon: {"at": (lon, lat)}, {"position": "at", "geographic": True}, True),
    ],
)
def test_from_networkx(attributes, keywords, geographic):
    graph = pytest.importorskip("networkx").MultiGraph()
    graph.add_nodes_from((name, attributes(*place)) for name, place in PLACES.items())
    graph.add_edges_from((NAMES[i], NAMES[j]) for i, j in PAIRS * 2)
    network = SpatialNetwork.from_networkx(graph, **keywords)
    assert_sample(network, geographic=geographic)
    assert network.report.links_merged == 8
    assert len(SpatialNetwork.from_networkx(graph.to_directed(), **keywords).links) == 16


def test_a_networkx_graph_needs_places_and_distinct_names():
    nx = pytest.importorskip("networkx")
    with pytest.raises(ParameterError, match="no coordinates"):
        SpatialNetwork.from_networkx(nx.path_graph(3))
    with pytest.raises(ParameterError, match="same name"):
        SpatialNetwork.from_networkx(nx.Graph([(1, "1")]))
    graph = nx.random_geometric_graph(30, 0.5, seed=1)
    assert SpatialNetwork.from_networkx(graph).positions.tolist() == [graph.nodes[i]["pos"] for i in graph]
