import tracemalloc
from itertools import permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial import KDTree

import navsw
from benchmarks.networks import circle
from navsw.spatial import nulls, rewiring
from navsw.spatial.example import us_flights
from navsw.spatial.network import SpatialNetwork
from navsw.spatial.rewiring import Rewiring, rewire
from navsw.spatial.spacing import Spacing
from tests.spatial.known_laws import awkward, clustered, lattice, linked


def lengths(net):
    return net.distance(*net.links.T)


def link_set(links):
    return set(map(tuple, links.tolist()))


@given(awkward(), st.sampled_from([0, 2, 10]), st.sampled_from(["local", "none"]), st.booleans())
def test_rewiring_holds_what_it_says(net, alpha, keep, hubs):
    by_links, by_length = (rewire(net, alpha, hold, keep=keep, hubs=hubs) for hold in ("links", "length"))
    assert len(by_links.links) == len(net.links)
    assert -1e-6 <= lengths(net).sum() - lengths(by_length).sum() <= Spacing(net).extent
    for drawn in (by_links, by_length):
        tails, heads = drawn.links.T
        assert len(link_set(drawn.links)) == len(drawn.links)
        assert (tails != heads).all() if net.directed else (tails < heads).all()
        assert keep == "none" or link_set(net.links[Spacing(net).local(net.links)]) <= link_set(drawn.links)
        assert 0 <= navsw.navigate(drawn).success <= 1


@pytest.mark.parametrize("alpha", [0, 2, 5])
def test_the_total_length_of_the_flights_is_matched_closely(alpha):
    drawn = rewire(us_flights(), alpha, "length")
    assert lengths(drawn).sum() == pytest.approx(lengths(us_flights()).sum(), rel=1e-4)


@pytest.mark.parametrize("d", [1, 2])
def test_the_local_links_of_a_lattice_are_the_lattice(d):
    net = lattice(d, 2, 16)
    assert (Spacing(net).local(net.links) == (lengths(net) == 1)).all()


def test_each_pair_is_linked_with_the_stated_chance():
    rng = np.random.default_rng(0)
    net = linked(rng, clustered(rng, 60), np.ones_like, degree=5, directed=True)
    drawer, counts = Rewiring(net, "none", rng), np.zeros((60, 60))
    for _ in range(300):
        counts[*drawer.draw(2, "links", rng).T] += 1
    pairs = np.nonzero(~np.eye(60, dtype=bool))
    weights, level = np.maximum(net.distance(*pairs), Spacing(net).nearest) ** -2, 1e-6
    for _ in range(200):
        chance = np.minimum(level * weights, 1)
        level *= len(net.links) / chance.sum()
    unsure = chance < 0.8
    scores = (counts[pairs] - 300 * chance)[unsure] / np.sqrt(300 * chance * (1 - chance))[unsure]
    assert np.mean(scores**2) == pytest.approx(1, abs=0.1)
    assert counts[pairs][level * weights > 1.3].min() == 300


def test_a_large_network_is_rewired_at_the_alpha_asked_without_all_its_pairs():
    rng, nodes = np.random.default_rng(0), 20_000
    net = SpatialNetwork.from_arrays(clustered(rng, nodes), rng.permutation(nodes).reshape(-1, 2))
    tracemalloc.start()
    drawn = rewire(net, 1.7, keep="none")
    fit = navsw.fit_links(drawn)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert fit.sampled and abs(fit.alpha - 1.7) < 3 * fit.alpha_stderr < 0.03
    assert peak < nodes**2 / 2


def test_shuffling_agrees_with_the_mean_over_every_order():
    places, links = np.array([0, 1, 3, 7, 12]), [(0, 1), (1, 2), (2, 3), (2, 4)]
    every = [SpatialNetwork.from_arrays(order, links) for order in permutations(places)]
    successes = [navsw.navigate(net).success for net in every]
    shuffled = navsw.compare_network(every[0], alphas=[1], repeats=100).shuffled
    assert shuffled.success == pytest.approx(np.mean(successes), abs=3 * shuffled.stderr["success"])
    assert shuffled.stderr["success"] == pytest.approx(np.std(successes) / 10, rel=0.2)


def test_a_lattice_rewired_at_its_own_alpha_is_itself_and_equal_length_favours_a_higher_one():
    angles = np.arange(400) * 360 / 400  # round the equator, distance is the ring's own
    ring = SpatialNetwork.from_arrays(
        np.column_stack([0 * angles, angles]), lattice(1, 1, 400).links, directed=True, geographic=True
    )
    result = navsw.compare_network(ring, "closer", alphas=[0, 1, 2, 3], repeats=6, targets=40)
    links, length = result.same_links, result.same_length
    assert result.kept == 800 and (links.success == 1).all() and result.shuffled.success < 0.1
    assert links.hops[1] == pytest.approx(result.observed.hops, rel=0.1)
    assert (links.links == len(ring.links)).all()
    assert length.length == pytest.approx(lengths(ring).sum(), rel=0.003)
    assert (links.best_alpha, length.best_alpha) == (1, 2)
    assert 1 in links.near_best() and 3 not in links.near_best()
    assert links.best("success") is None
    assert "best α = 1 at the same links, best α = 2 at the same length" in repr(result)


def test_with_only_local_links_there_is_no_best_alpha():
    chain = SpatialNetwork.from_arrays(np.arange(9), [(i, i + 1) for i in range(8)])
    result = navsw.compare_network(chain, alphas=[0, 2], repeats=2)
    assert (result.rewired, result.same_links.best_alpha, result.same_length.near_best()) == (0, None, ())


def test_an_alpha_that_takes_too_many_links_is_left_out(monkeypatch):
    monkeypatch.setattr(rewiring, "most_links", lambda links: 1.5 * links)
    sweep = navsw.compare_network(us_flights(), alphas=[1, 4], repeats=2, targets=8).same_length
    assert np.isnan([sweep.speed[1], sweep.links[1], sweep.stderr["speed"][1]]).all()
    assert (sweep.best_alpha, sweep.near_best()) == (1, (1,))
    with pytest.raises(navsw.ParameterError, match="too high for this network"):
        rewire(us_flights(), 4, "length")


def test_the_seed_repeats_a_comparison():
    speeds = [
        navsw.compare_network(us_flights(), alphas=[1], repeats=2, targets=8, seed=seed).same_links.speed[0]
        for seed in (3, 3, 4)
    ]
    assert speeds[0] == speeds[1] != speeds[2]


def test_the_estimate_grows_with_the_work():
    usual = nulls.estimate(10**5, 10**6)
    assert nulls.estimate(10**5, 10**6, alphas=[2]).seconds < usual.seconds / 3
    assert nulls.estimate(305, 5366).within(usual)


@pytest.mark.parametrize(
    "keywords",
    [
        {"alphas": []},
        {"alphas": 2},
        {"alphas": "12"},
        {"keep": "all"},
        {"repeats": 1},
        {"targets": 0},
        {"hubs": 1},
    ],
)
def test_bad_settings_are_named(keywords):
    with pytest.raises(navsw.ParameterError) as error:
        navsw.compare_network(us_flights(), **keywords)
    assert [error.value.parameter] == list(keywords)


def test_on_a_circle_only_the_ring_is_local_and_no_chord_is_searched_from_its_middle(monkeypatch):
    net = circle(2000)
    spacing, searched = Spacing(net), []
    query = KDTree.query
    monkeypatch.setattr(KDTree, "query", lambda tree, x, k: searched.append((k, len(x))) or query(tree, x, k))
    assert spacing.local(net.links).tolist() == np.isin(np.diff(net.links).ravel(), (1, 1999)).tolist()
    assert ([3], 2000) in searched
