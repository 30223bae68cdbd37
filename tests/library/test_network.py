"""One stored network, with its greedy route and its shortest path."""

from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import navsw
from navsw import Model, TooLargeError, draw_network

networks = st.builds(
    draw_network,
    st.builds(Model, st.integers(1, 2), st.floats(0, 5), st.floats(0, 4), st.integers(8, 30))
    | st.builds(Model, st.integers(3, 4), st.floats(0, 5), st.floats(0, 4), st.just(8)),
    st.integers(0, 99),
)


def contacts(network, site):
    return {*network.neighbours[site].tolist(), *network.shortcuts(site).tolist()}


@given(networks, st.floats(0, 1))
def test_a_greedy_route_always_moves_to_the_closest_contact(network, share):
    route = network.greedy_route(int(share * (network.size - 1)))
    assert route.sites[-1] == 0
    for (here, there), jumped in zip(pairwise(route.sites), route.by_shortcut, strict=True):
        assert there in contacts(network, here)
        assert network.distances[there] == min(network.distances[end] for end in contacts(network, here))
        assert jumped == (network.distances[there] < network.distances[here] - 1)


@given(networks, st.floats(0, 1))
def test_the_shortest_path_is_as_long_as_a_flood_takes(network, share):
    source = int(share * (network.size - 1))
    reached, rounds = {source}, 0
    while 0 not in reached:
        reached, rounds = reached.union(*(contacts(network, site) for site in reached)), rounds + 1
    path = network.shortest_path(source)
    assert path.steps == rounds <= network.greedy_route(source).steps
    assert all(there in contacts(network, here) for here, there in pairwise(path.sites))


def test_routes_on_many_networks_average_to_the_exact_time():
    model = Model(2, 2, 1.5, 16)
    steps = [draw_network(model, seed).greedy_route(8 * 16 + 5).steps for seed in range(1500)]
    assert abs(np.mean(steps) - navsw.field(model)[8, 5]) < 3.5 * np.std(steps) / np.sqrt(len(steps))


@pytest.mark.parametrize(("d", "largest"), [(1, 16384), (2, 128), (3, 25), (4, 11)])
def test_networks_too_large_to_store_are_refused(d, largest):
    assert draw_network(Model(d, L=largest)).size == largest**d
    with pytest.raises(TooLargeError, match=f"largest L that fits is {largest}"):
        draw_network(Model(d, L=largest + 1))


def test_a_network_and_a_route_print_in_a_line():
    network = draw_network(Model(2, 2, 0, 32), 4)
    assert repr(network) == "<Network: sites=1024, shortcuts=0, seed=4, d=2, α=2, q=0, L=32>"
    assert repr(network.greedy_route(35)) == "<Route from site 35 to site 0: steps=4, 0 by shortcut>"
