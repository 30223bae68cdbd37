"""The measures of Watts–Strogatz rings against p."""

import networkx
import numpy as np
import pytest

import navsw
from navsw.spatial.rewired_rings import sweep_rewiring


def test_the_ring_lattice_has_its_closed_forms_and_no_error():
    (ring,) = sweep_rewiring([0], n=200, k=10, rings=3)
    steps = np.ceil(np.minimum(np.arange(1, 200), np.arange(199, 0, -1)) / 5).mean()
    measures = [ring.clustering, ring.shortest, ring.greedy, ring.arrival]
    assert measures == pytest.approx([2 / 3, steps, steps, 1])
    assert [each.stderr for each in measures] == pytest.approx([0] * 4, abs=1e-12)


def greedy_steps(graph, source, target):
    """By the way round the ring, with None for a route that comes back to a node."""
    visited, size = [source], len(graph)
    while visited[-1] != target:
        nearest = min(
            graph[visited[-1]], key=lambda node: min((node - target) % size, (target - node) % size)
        )
        if nearest in visited:
            return None
        visited.append(nearest)
    return len(visited) - 1


@pytest.mark.parametrize("p", [0.05, 0.7])
def test_it_agrees_with_networkx_and_a_plain_greedy_walk(p):
    samples = []
    for seed in range(40):
        graph = networkx.connected_watts_strogatz_graph(60, 6, p, seed=seed)
        walks = [greedy_steps(graph, source, target) for target in range(0, 60, 7) for source in graph]
        arrived = [steps for steps in walks if steps]
        paths = networkx.average_shortest_path_length(graph)
        samples.append((networkx.average_clustering(graph), paths, np.mean(arrived), len(arrived) / (9 * 59)))
    (ring,) = sweep_rewiring([p], n=60, k=6, rings=40)
    ours = ring.clustering, ring.shortest, ring.greedy, ring.arrival
    for value, theirs in zip(ours, np.transpose(samples), strict=True):
        assert abs(value - theirs.mean()) < 3 * np.hypot(value.stderr, theirs.std() / np.sqrt(40))


def test_the_errors_are_the_scatter_between_seeds():
    runs = [sweep_rewiring([0.5], n=60, k=6, rings=5, seed=seed)[0] for seed in range(60)]
    for name in ("clustering", "shortest", "greedy", "arrival"):
        values = [getattr(run, name) for run in runs]
        claimed = np.sqrt(np.mean([value.stderr**2 for value in values]))
        assert np.std(values, ddof=1) == pytest.approx(claimed, rel=0.3), name


def test_a_seed_gives_each_p_the_same_rings_in_any_sweep():
    assert sweep_rewiring([0.1, 0.3], 50, 4, 2, seed=5)[1:] == sweep_rewiring([0.3], 50, 4, 2, seed=5)
    assert sweep_rewiring([0.3], 50, 4, 2, seed=6) != sweep_rewiring([0.3], 50, 4, 2, seed=5)


@pytest.mark.parametrize(("chances", "rings", "words"), [([0, 2], 2, "p = 2"), ([0], 1, "rings = 1")])
def test_bad_input_is_named(chances, rings, words):
    with pytest.raises(navsw.ParameterError, match=words):
        sweep_rewiring(chances, rings=rings)
