"""The exponent of rank: the ranks themselves, the fit, and its error."""

import json
import math
import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from scipy.optimize import minimize_scalar

import navsw
from benchmarks.networks import small_world, towns, with_known_ranks
from navsw import ParameterError, SpatialNetwork, fit_links
from navsw.solvers.work import silent
from navsw.spatial.ranks import rank_links
from tests.spatial.known_laws import awkward, hyperbolic_map


def ranks_by_definition(net, tail, head):
    """The ranks that the nodes as far from `tail` as `head` is would take in a list by distance."""
    lengths = net.distance(tail, np.arange(len(net.names))).round(3)
    listed = np.sort(np.delete(lengths, tail))
    return 1 + np.flatnonzero(listed == lengths[head])


def assert_ranks_follow_the_definition(net):
    ranked = rank_links(net, math.inf, np.random.default_rng(0), silent)
    assert sorted(ranked.links.tolist()) == net.links.tolist()
    for ends, firsts, lasts in zip(ranked.links.tolist(), ranked.first, ranked.last, strict=True):
        ways = [ends] if net.directed else [ends, ends[::-1]]
        expected = [ranks_by_definition(net, *way) for way in ways]
        assert firsts.tolist() == [ranks[0] for ranks in expected]
        assert lasts.tolist() == [ranks[-1] for ranks in expected]


@given(awkward())
def test_ranks_with_ties_and_shared_places_on_the_plane_and_the_globe(net):
    assert_ranks_follow_the_definition(net)
    fit = fit_links(net, by="rank")
    assert fit.by_rank.links.sum() == pytest.approx(len(net.links) * (1 if net.directed else 2), abs=1e-4)
    json.dumps(fit.to_dict(), allow_nan=False)


def test_ranks_in_a_hyperbolic_map():
    rng = np.random.default_rng(0)
    places = np.column_stack([rng.integers(4, size=30), rng.integers(6, size=30) * np.pi / 3])
    net = SpatialNetwork.from_arrays(places, rng.integers(30, size=(60, 2)), distance="hyperbolic")
    assert_ranks_follow_the_definition(net)
    assert fit_links(hyperbolic_map(rng, 200), by="rank", shortest=0).alpha > 0.5


@pytest.mark.parametrize("directed", [True, False])
def test_the_fit_is_the_maximum_of_the_likelihood(directed):
    rng = np.random.default_rng(1)
    net = with_known_ranks(rng, np.round(towns(rng, 80) * 15), 1, 2, directed)
    ways = [[link] if directed else [link, link[::-1]] for link in net.links.tolist()]
    ranks = [[ranks_by_definition(net, *way) for way in link] for link in ways]

    def cost(gamma):
        total = np.sum(np.arange(1.0, len(net.names)) ** -gamma)
        return -sum(np.log(sum(np.mean(tied**-gamma) for tied in link) / total) for link in ranks)

    best = minimize_scalar(cost, bounds=(0, 3), options={"xatol": 1e-8}).x
    assert fit_links(net, by="rank", shortest=0).alpha == pytest.approx(best, abs=1e-6)


@pytest.mark.parametrize("directed", [True, False])
def test_the_error_covers_the_true_exponent_on_clustered_points(directed):
    rng, misses = np.random.default_rng(2), []
    for gamma in np.linspace(0.5, 1.5, 50):
        fit = fit_links(with_known_ranks(rng, towns(rng, 150), gamma, 2, directed), by="rank")
        misses.append((fit.alpha - gamma) / fit.alpha_stderr)
    assert np.mean(np.abs(misses) < 1.96) >= 0.9
    assert abs(np.mean(misses)) < 0.5 and 0.6 < np.std(misses) < 1.2


def test_on_an_even_ring_the_exponent_is_alpha_and_local_links_are_left_out():
    circle, fits = navsw.watts_strogatz(4000, 2, 0).positions, []
    for seed in range(6):
        links = navsw.draw_network(navsw.Model(d=1, alpha=1.3, q=1, L=4000), seed).links
        net = SpatialNetwork.from_arrays(circle, links, directed=True)
        # Distance l has the ranks 2l − 1 and 2l, so the two laws agree only beyond the first few.
        fits.append(fit_links(net, by="rank", shortest=40))
    error = fits[0].alpha_stderr / math.sqrt(len(fits))
    assert np.mean([fit.alpha for fit in fits]) == pytest.approx(1.3, abs=2 * error) and error < 0.01
    fit = fit_links(net, by="rank")
    bins = fit.by_rank
    many = bins.fitted & (bins.links > 100)
    assert bins.chance[0] == 1 and not bins.fitted[0]
    assert fit.power(bins.rank[many]) == pytest.approx(bins.chance[many], rel=0.25)


def test_a_large_network_is_sampled_by_the_seed_with_no_array_of_pairs():
    net = small_world(5000)
    whole = fit_links(net, by="rank")
    tracemalloc.start()
    sample = fit_links(net, by="rank", most_pairs=30_000)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 5000**2 / 10
    assert sample.sampled and not whole.sampled and "sampled links" in sample.method
    assert sample.alpha == pytest.approx(whole.alpha, abs=3 * sample.alpha_stderr)
    assert sample.power(300) == pytest.approx(whole.power(300), rel=0.2)
    again, other = (fit_links(net, by="rank", most_pairs=30_000, seed=seed).alpha for seed in (0, 1))
    assert sample.alpha == again != other


@pytest.mark.parametrize(
    "net",
    [
        navsw.watts_strogatz(100, 4, 0),
        navsw.watts_strogatz(41, 40, 0),
        SpatialNetwork.from_arrays(np.zeros(100), [(n, (7 * n + 1) % 100) for n in range(100)]),
        SpatialNetwork.from_arrays([0, 1], [(0, 1)]),
    ],
    ids=["only local links", "complete", "one place", "one link"],
)
def test_a_network_that_shows_no_exponent_says_so(net):
    fit = fit_links(net, by="rank")
    assert fit.too_few and "too few data" in repr(fit) and "nan" not in repr(fit)
    assert "too few" in fit.plot().layout.title.subtitle.text


def test_the_result_prints_and_plots_its_own_numbers():
    fit = fit_links(navsw.us_flights(), by="rank", shortest=20, longest=200)
    assert "at ranks 21 to 200: γ = " in repr(fit)
    assert fit.to_dict()["alpha"] == fit.alpha and fit.to_frame()["links"].sum() == 5366
    *points, power, navigable = fit.plot().data
    slopes = [np.log(line.y[1] / line.y[0]) / np.log(200 / 21) for line in (power, navigable)]
    assert slopes == pytest.approx([-fit.alpha, -1], abs=1e-3)
    assert power.showlegend and navigable.showlegend
    assert min(points[0].x) >= 21 and max(points[0].x) <= 200


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"by": "size"}, "one of distance, rank"),
        ({"hubs": True}, "no factor for each node"),
        ({"local": False}, "shortest says how many"),
        ({"shortest": 2.5}, "not whole"),
        ({"shortest": 304}, "No rank is left"),
        ({"longest": 5}, "No rank is left"),
    ],
)
def test_options_that_do_not_suit_ranks_are_refused(options, words):
    with pytest.raises(ParameterError, match=words):
        fit_links(navsw.us_flights(), **{"by": "rank"} | options)
