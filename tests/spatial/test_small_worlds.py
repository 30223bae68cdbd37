"""Watts and Strogatz's ring, and the clustering coefficient."""

import tracemalloc

import networkx
import numpy as np
import pytest

import navsw
from navsw import ParameterError, SpatialNetwork, clustering, watts_strogatz


def pairs(net):
    return set(map(tuple, net.links.tolist()))


def ring_lengths(links, n):
    gaps = np.abs(links[:, 0] - links[:, 1])
    return np.minimum(gaps, n - gaps)


@pytest.mark.parametrize(("n", "k"), [(3, 2), (20, 4), (21, 20), (200, 10)])
def test_without_rewiring_it_is_the_ring_lattice(n, k):
    ring = watts_strogatz(n, k, 0)
    assert pairs(ring) == {tuple(sorted(edge)) for edge in networkx.watts_strogatz_graph(n, k, 0).edges}
    assert ring.distance(np.arange(n), (np.arange(n) + 1) % n) == pytest.approx(1)


def test_the_ring_lattice_has_its_closed_forms():
    ring = watts_strogatz(200, 10, 0)
    assert clustering(ring) == pytest.approx(3 * (10 - 2) / (4 * (10 - 1)))
    steps = np.ceil(np.minimum(np.arange(1, 200), np.arange(199, 0, -1)) / 5)
    assert navsw.navigate(ring).time == pytest.approx(steps.mean())


@pytest.mark.parametrize(("n", "k"), [(3, 2), (4, 2), (7, 6), (8, 6), (30, 4)])
@pytest.mark.parametrize("p", [0.3, 1])
def test_rewiring_makes_no_loop_or_repeat_and_leaves_each_node_half_its_links(n, k, p):
    for seed in range(10):
        ring = watts_strogatz(n, k, p, seed)
        assert (len(ring.names), len(ring.links), ring.report.changes) == (n, n * k // 2, ())
        assert np.bincount(ring.links.ravel()).min() >= k // 2


@pytest.mark.parametrize("p", [0.1, 1])
def test_it_is_drawn_as_networkx_draws_it(p):
    def measures(graph):
        lengths = ring_lengths(np.array(graph.edges), 60)
        degrees = [degree for _, degree in graph.degree]
        return np.mean(lengths > 3), lengths.mean(), np.var(degrees), networkx.average_clustering(graph)

    ours = [measures(networkx.Graph(watts_strogatz(60, 6, p, seed).links.tolist())) for seed in range(80)]
    theirs = [measures(networkx.watts_strogatz_graph(60, 6, p, seed)) for seed in range(80)]
    errors = np.sqrt((np.var(ours, axis=0) + np.var(theirs, axis=0)) / 80)
    assert np.all(np.abs(np.mean(ours, axis=0) - np.mean(theirs, axis=0)) < 3.5 * errors)


def test_a_seed_names_one_ring_whose_shortcuts_stay_as_p_grows():
    lattice, few, more = (pairs(watts_strogatz(500, 4, p, seed=1)) for p in (0, 0.01, 0.05))
    assert few == pairs(watts_strogatz(500, 4, 0.01, seed=1)) != pairs(watts_strogatz(500, 4, 0.01, seed=2))
    assert set() < few - lattice < more - lattice


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"k": 5}, "k = 5 is odd"),
        ({"n": 10}, "k must be less than n"),
        ({"n": 10**6}, "5,000,000 links"),
        ({"n": 2}, "n = 2 is out of range"),
        ({"p": 1.5}, "p must be a number from 0 to 1"),
        ({"p": float("nan")}, "not a number"),
        ({"seed": -1}, "seed"),
    ],
)
def test_a_ring_that_cannot_be_made_is_refused(arguments, words):
    with pytest.raises(ParameterError, match=words):
        watts_strogatz(**arguments)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("seed", range(5))
def test_clustering_is_networkxs_with_directions_ignored(directed, seed, monkeypatch):
    monkeypatch.setattr("navsw.spatial.clustering._PATHS_AT_ONCE", 50)
    rng = np.random.default_rng(seed)
    links = (60 * rng.random((40 + 150 * seed, 2)) ** 2).astype(int)
    net = SpatialNetwork.from_arrays(rng.random((60, 2)), links, directed=directed)
    assert clustering(net) == pytest.approx(networkx.average_clustering(net.to_networkx().to_undirected()))


def test_the_neighbours_of_a_hub_are_not_paired_up():
    spokes = 20_000
    rim = np.arange(spokes)
    links = np.concatenate([np.c_[rim, (rim + 1) % spokes], np.c_[rim, np.full(spokes, spokes)]])
    wheel = SpatialNetwork.from_arrays(np.arange(spokes + 1), (links + spokes // 2) % (spokes + 1))
    tracemalloc.start()
    found = clustering(wheel)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert found == pytest.approx((spokes * 2 / 3 + 2 / (spokes - 1)) / (spokes + 1))
    assert peak < 200 * len(links)


def test_clustering_takes_only_a_spatial_network():
    with pytest.raises(ParameterError, match="from_networkx"):
        clustering(networkx.path_graph(3))
