import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import minimize

import navsw
from navsw.spatial import pairs
from navsw.spatial.example import us_flights
from navsw.spatial.network import SpatialNetwork
from navsw.spatial.rewiring import rewire
from navsw.spatial.spacing import Spacing
from tests.spatial.known_laws import awkward, clustered, lattice, linked


@pytest.mark.parametrize(("d", "L"), [(1, 800), (2, 32)])
@pytest.mark.parametrize("alpha", [0, 1, 2, 3])
def test_alpha_is_recovered_from_our_lattices(d, L, alpha):
    # Below L/2 no link wraps round. The lattice's L1 distance is a fixed multiple of the straight one in each
    # direction, and beyond the first few sites the directions are evenly mixed.
    fit = navsw.fit_links(lattice(d, alpha, L, q=2), shortest=3, longest=L / 2 - 1)
    assert abs(fit.alpha - alpha) < 3 * fit.alpha_stderr
    assert fit.alpha_stderr < (0.3 if alpha == 3 else 0.1)
    assert fit.dimension == pytest.approx(d, abs=0.1)
    assert fit.better != "exponential"


@pytest.mark.parametrize(("d", "alpha"), [(1, 0.7), (2, 1.5), (3, 2.2)])
def test_alpha_is_recovered_from_clustered_points(d, alpha):
    rng = np.random.default_rng(d)
    fit = navsw.fit_links(linked(rng, clustered(rng, 600, d), lambda length: length**-alpha, degree=4))
    assert abs(fit.alpha - alpha) < 3 * fit.alpha_stderr < 0.15
    assert (fit.better, fit.too_few) == ("power", False)


@pytest.mark.parametrize(("alpha", "degree"), [(2, 300), (3, 300), (6, 1e5)])
def test_alpha_is_recovered_where_near_pairs_are_all_linked(alpha, degree):
    rng = np.random.default_rng(0)
    fit = navsw.fit_links(linked(rng, rng.random((200, 2)), lambda length: length**-alpha, degree))
    assert abs(fit.alpha - alpha) < min(3 * fit.alpha_stderr, 0.05 * alpha)
    assert fit.better != "exponential" and fit.misfit < 1.3
    assert fit.power(np.array([fit.shortest])) == 1


@pytest.mark.parametrize("keep", ["local", "none"])
@pytest.mark.parametrize("alpha", [0, 1, 2, 3, 5])
def test_a_rewired_network_fits_back_to_its_alpha(alpha, keep):
    rng = np.random.default_rng(0)
    roads = linked(rng, rng.random((500, 2)), lambda length: length**-5.0, 30)  # many of its links are local
    for net in (us_flights(), roads):
        fits = [navsw.fit_links(rewire(net, alpha, keep=keep, seed=seed)) for seed in range(4)]
        assert np.mean([fit.alpha for fit in fits]) == pytest.approx(alpha, abs=0.15)
        assert all(abs(fit.alpha - alpha) < 3 * fit.alpha_stderr for fit in fits)


def test_local_links_are_set_apart_only_if_the_law_does_not_explain_them():
    drawn = rewire(us_flights(), 0)
    apart, together = navsw.fit_links(drawn), navsw.fit_links(drawn, local=True)
    assert apart.local_links > 100 and together.local_links == navsw.fit_links(us_flights()).local_links == 0
    assert apart.links + apart.local_links == together.links
    assert abs(apart.alpha) < 3 * apart.alpha_stderr < together.alpha - apart.alpha


@pytest.mark.parametrize("hubs", [False, True])
@pytest.mark.parametrize("share", [1, 0.999, 0.9, 0.3])
def test_links_that_ignore_distance_get_no_verdict(share, hubs):
    rng = np.random.default_rng(0)
    for _ in range(5):
        links = np.argwhere(np.triu(rng.random((80, 80)) < share, 1))
        fit = navsw.fit_links(SpatialNetwork.from_arrays(rng.random((80, 2)), links), hubs=hubs)
        assert (fit.better, fit.depends_on_distance, bool(fit.has_hubs)) == (None, False, False)
        assert fit.too_few == (share > 0.99)


def test_an_exponential_is_recognised():
    rng = np.random.default_rng(0)
    fit = navsw.fit_links(linked(rng, clustered(rng, 500), lambda length: np.exp(-length / 0.1)))
    assert fit.better == "exponential" and "an exponential fits better" in repr(fit)
    assert fit.decay_length == pytest.approx(0.1, rel=0.06)


def test_the_standard_error_is_the_size_of_the_error_even_with_hubs():
    rng, keywords = np.random.default_rng(0), {"hubs": 0.7, "directed": True}
    nets = (linked(rng, clustered(rng, 120), lambda length: length**-0.7, 4, **keywords) for _ in range(200))
    scores = np.array([(fit.alpha - 0.7) / fit.alpha_stderr for fit in map(navsw.fit_links, nets)])
    assert 0.75 < np.sqrt(np.mean(scores**2)) < 1.25
    assert np.mean(abs(scores) < 1.96) >= 0.9


def test_both_laws_agree_with_a_direct_maximisation_over_all_pairs():
    net = us_flights()
    fit, everyone = navsw.fit_links(net), np.arange(305)
    lengths = net.distance(everyone[:, None], everyone)
    assert fit.shortest == pytest.approx(np.median(np.sort(lengths)[:, 1]))
    beyond = lengths > fit.shortest * 1.000001
    links, lengths = net.adjacency.toarray()[beyond], lengths[beyond]
    for law, x in ((fit.power, np.log(lengths / 1000)), (fit.exponential, lengths / 1000)):
        level, rate = minimize(
            lambda p, x=x: np.mean(np.exp(p[0] - p[1] * x) - links * (p[0] - p[1] * x)), [-3, 1], tol=1e-9
        ).x
        np.testing.assert_allclose(law(lengths), np.exp(level - rate * x), rtol=2e-3)
    points = fit.by_distance
    assert (points.links[points.fitted].sum(), points.pairs[points.fitted].sum()) == (links.sum(), len(links))


def test_sampled_pairs_give_the_same_fit_with_a_wider_error():
    exact = navsw.fit_links(us_flights())
    fits = [navsw.fit_links(us_flights(), most_pairs=18_000, seed=seed) for seed in range(20)]
    alphas = [fit.alpha for fit in fits]
    assert fits[0].sampled and not exact.sampled
    assert np.mean(alphas) == pytest.approx(exact.alpha, abs=3 * np.std(alphas) / math.sqrt(20))
    added = np.mean([fit.alpha_stderr**2 for fit in fits]) - exact.alpha_stderr**2
    assert 0.5 < math.sqrt(added) / np.std(alphas) < 2
    assert np.mean([fit.dimension for fit in fits]) == pytest.approx(exact.dimension, abs=0.02)


@pytest.mark.parametrize("listed", [0, 10**6])
def test_a_shell_samples_each_pair_at_the_rate_asked(monkeypatch, listed):
    monkeypatch.setattr(pairs, "_MOST_LISTED", listed)
    monkeypatch.setattr(pairs, "_CHUNK", 500)
    net, rng = us_flights(), np.random.default_rng(0)
    lengths = net.distance(*np.triu_indices(305, 1))
    expected = 0.3 * ((lengths > 500) & (lengths <= 1000)).sum()
    sample = pairs.Shell(Spacing(net), 500, 1000).sample(0.3, rng)
    found = [frozenset(pair) for part in sample for pair in zip(part.first, part.second, strict=True)]
    assert len(set(found)) == len(found) == pytest.approx(expected, abs=3 * math.sqrt(0.7 * expected))


def test_the_dimension_is_that_of_the_points_and_not_of_their_coordinates():
    rng = np.random.default_rng(0)
    line = rng.random((600, 1)) * [1, 2, 3]
    plane = rng.random((600, 2)) @ [[1, 0, 1], [0, 1, 0]]
    for d, points in enumerate((line, plane), start=1):
        fit = navsw.fit_links(SpatialNetwork.from_arrays(points, np.arange(600).reshape(-1, 2)))
        assert abs(fit.dimension - d) < 2.5 * fit.dimension_stderr < 0.25
        growth = fit.growth
        inside = (growth.distance >= growth.shortest) & (growth.distance <= growth.longest)
        assert growth.line(growth.distance[inside]) == pytest.approx(growth.pairs[inside], rel=0.15)


@pytest.mark.parametrize("unit", [1e-30, 0.1, 1e30])
def test_the_unit_of_length_does_not_matter(unit):
    net = lattice(2, 2, 12)
    scaled = SpatialNetwork.from_arrays(net.positions * unit, net.links, directed=True)
    fits = [(f.alpha, f.alpha_stderr, f.dimension, f.evidence) for f in map(navsw.fit_links, (net, scaled))]
    assert fits[0] == pytest.approx(fits[1])


def test_too_few_links_are_said_to_be():
    chain = [(i, i + 1) for i in range(99)]
    bare = navsw.fit_links(SpatialNetwork.from_arrays(np.arange(100), chain))
    assert bare.too_few and math.isnan(bare.alpha) and bare.links == 0
    few = navsw.fit_links(SpatialNetwork.from_arrays(np.arange(100), [*chain, (0, 9), (3, 50), (7, 11)]))
    assert few.too_few and math.isfinite(few.alpha) and few.better is None and "too few" in repr(few)


@given(awkward(), st.booleans())
def test_every_pair_and_link_of_any_network_is_counted_once(net, hubs):
    fit, unordered = navsw.fit_links(net, hubs=hubs), math.comb(len(net.names), 2)
    assert fit.by_distance.pairs.sum() == unordered * (1 + net.directed)
    assert fit.by_distance.links.sum() == len(net.links)
    assert fit.growth.pairs[-1] == unordered
    assert "nan" not in repr(fit)


@pytest.mark.parametrize(
    "keywords", [{"shortest": 0}, {"longest": 5}, {"longest": "far"}, {"hubs": "yes"}, {"local": 1}]
)
def test_bad_ranges_are_named(keywords):
    with pytest.raises(navsw.ParameterError) as error:
        navsw.fit_links(us_flights(), **keywords)
    assert [error.value.parameter] == list(keywords)
