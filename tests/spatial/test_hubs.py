"""The law with hubs: its fit on networks whose α is known, and its draws."""

import tracemalloc

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import minimize
from scipy.special import expit

import navsw
from benchmarks.networks import small_world, with_known_hubs
from navsw.spatial import hubs, tree
from navsw.spatial.example import us_flights
from navsw.spatial.hubs import Hubs
from navsw.spatial.network import SpatialNetwork
from navsw.spatial.rewiring import redrawing, rewire
from navsw.spatial.spacing import Spacing
from tests.spatial.known_laws import clustered, linked, with_hubs

# nodes, α, mean degree, spread of ln u, one-way
KINDS = {
    "sparse": (300, 3, 3, 0, False),
    "sparse, with hubs": (300, 3, 3, 1, False),
    "dense": (120, 2.7, 50, 1, False),
    "hub-ridden, one-way": (200, 1.4, 5, 1.3, True),
}


def drawn(rng, nodes, alpha, degree, spread, directed):
    return with_hubs(rng, rng.random((nodes, 2)), alpha, degree, spread, directed)


def degrees(net):
    return np.concatenate([net.adjacency.sum(axis=axis) for axis in (0, 1)])


@pytest.mark.parametrize("kind", KINDS)
def test_alpha_is_recovered_without_bias_and_its_error_covers_it(kind):
    rng, alpha = np.random.default_rng(0), KINDS[kind][1]
    fits = [navsw.fit_links(drawn(rng, *KINDS[kind]), hubs=True) for _ in range(20)]
    errors, stated = np.array([(fit.alpha - alpha, fit.alpha_stderr) for fit in fits]).T
    assert abs(errors.mean()) < 0.06 and np.sqrt(np.mean(errors**2)) < 0.15
    assert np.mean(abs(errors) < 1.96 * stated) >= 0.9
    assert stated.mean() < 2 * errors.std()


def test_the_factors_and_alpha_agree_with_a_direct_maximisation():
    net = drawn(np.random.default_rng(1), 40, 2.5, 8, 0.7, False)
    spacing, (i, j) = Spacing(net), np.triu_indices(len(net.names), 1)
    x, y = np.log(np.maximum(net.distance(i, j) / spacing.nearest, 1)), net.adjacency.toarray()[i, j]
    ones = sparse.eye_array(len(net.names), format="csr")
    design = np.column_stack([(ones[i] + ones[j]).toarray(), -x])

    def cost(p):
        return np.sum(np.logaddexp(0, design @ p) - y * (design @ p)), (expit(design @ p) - y) @ design

    direct = minimize(cost, np.zeros(design.shape[1]), jac=True, tol=1e-8).x
    fitter = Hubs(spacing, net.links, lambda codes, lengths: lengths >= 0, spacing.nearest, None)
    found = fitter.fit(1.0, free=True).solution
    assert [*found.factors, found.rate] == pytest.approx(direct, abs=2e-3)


def test_the_flights_lie_between_d_and_d_plus_one_once_hubs_are_allowed_for():
    fit = navsw.fit_links(us_flights(), hubs=True)
    assert (fit.alpha, fit.without_hubs.alpha) == pytest.approx((2.16, 0.79), abs=0.03)
    assert fit.has_hubs and fit.preferred is fit and fit.hubs_change_alpha and "with hubs" in repr(fit)
    bins = fit.by_distance
    assert bins.expected[bins.fitted].sum() == pytest.approx(fit.links, rel=1e-3)


@pytest.mark.parametrize("degree", [4, 200])
def test_a_network_without_hubs_calls_for_the_plain_fit(degree):
    rng = np.random.default_rng(0)
    fit = navsw.fit_links(linked(rng, clustered(rng, 250), lambda length: length**-2.0, degree), hubs=True)
    assert not fit.has_hubs and fit.preferred is fit.without_hubs
    assert fit.preferred.alpha == pytest.approx(2, abs=0.15)


def test_the_adjusted_points_lie_on_the_law_that_drew_them():
    fit = navsw.fit_links(drawn(np.random.default_rng(0), 300, 2.5, 30, 1.3, False), hubs=True)
    bins = fit.by_distance
    many = bins.fitted & (bins.links > 100)
    assert bins.adjusted[many] == pytest.approx(fit.power(bins.distance[many]), rel=0.25)
    assert fit.misfit < 1.3 and fit.better == "power"


@pytest.mark.parametrize("whole_panel", [10**6, 0], ids=["all pairs", "sampled"])
@pytest.mark.parametrize("alpha", [0, 2.26, 5])
def test_rewiring_keeps_each_degree_and_fits_back(monkeypatch, alpha, whole_panel):
    monkeypatch.setattr(hubs, "WHOLE_PANEL", whole_panel)
    net, rng = us_flights(), np.random.default_rng(0)
    drawer = redrawing(net, "local", True, rng)
    draws = [drawer.draw(alpha, "links", rng) for _ in range(60)]
    nets = [SpatialNetwork(net.names, net.labels, net.positions, links, True, True) for links in draws]
    real, mean = degrees(net), np.mean([degrees(each) for each in nets], axis=0)
    assert (abs(mean - real) < 4 * np.sqrt(real / 60) + 0.03 * real + 1e-9).all()
    assert np.mean([navsw.fit_links(each, hubs=True).alpha for each in nets[:2]]) == pytest.approx(
        alpha, abs=0.15
    )
    equally_long = drawer.draw(alpha, "length", rng)
    assert net.distance(*equally_long.T).sum() == pytest.approx(net.distance(*net.links.T).sum(), rel=1e-3)


@pytest.mark.parametrize(("rate", "directed"), [(0, False), (2, True), (7, False), (-1, True)])
def test_the_tree_draws_each_pair_with_its_own_odds(monkeypatch, rate, directed):
    monkeypatch.setattr(tree, "_CELL_PAIRS", 64)
    rng, nodes, repeats = np.random.default_rng(0), 70, 150
    net = linked(rng, clustered(rng, nodes), np.ones_like, directed=directed)
    spacing, everyone = Spacing(net), np.arange(nodes)
    tails = rng.normal(0.7 * rate - 1, 1.5, nodes)
    heads = rng.normal(0.7 * rate - 1, 1.5, nodes) if directed else tails
    logs = np.log(np.maximum(net.distance(everyone[:, None], everyone) / spacing.nearest, 1))
    chances, counts = expit(tails[:, None] + heads - rate * logs), np.zeros((nodes, nodes))
    cells = tree.Tree(spacing, spacing.nearest)
    for _ in range(repeats):
        links = np.zeros((nodes, nodes), bool)
        for ends in cells.draw(tails, heads, rate, rng):
            links[ends] = True
        counts += links if directed else links | links.T
    unsure = (chances > 0.02) & (chances < 0.98) & ~np.eye(nodes, dtype=bool)
    scores = (counts - repeats * chances)[unsure] / np.sqrt(repeats * chances * (1 - chances))[unsure]
    assert np.mean(scores**2) == pytest.approx(1, abs=0.2) and not counts.trace()
    assert counts.sum() == pytest.approx(repeats * (chances.sum() - chances.trace()), rel=0.01)


def test_a_large_network_is_rewired_and_fitted_without_all_its_pairs():
    rng, nodes = np.random.default_rng(0), 12_000
    pull = rng.lognormal(0, 1, nodes)
    links = rng.choice(nodes, (2 * nodes, 2), p=pull / pull.sum())
    net = SpatialNetwork.from_arrays(clustered(rng, nodes), links, directed=True)
    tracemalloc.start()
    fit = navsw.fit_links(rewire(net, 2.5, keep="none", hubs=True), hubs=True, most_pairs=300_000)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert fit.sampled and fit.has_hubs and abs(fit.alpha - 2.5) < min(2 * fit.alpha_stderr, 0.06)
    assert peak < nodes**2 / 2


def test_no_factor_runs_away_between_the_samples_of_a_large_sparse_network(monkeypatch):
    """One that does draws every pair of its node, and the fit takes minutes."""
    leads, draw = [], Hubs.draw

    def watched(hubs, solution, shift):
        factors = solution.factors[hubs.totals.degrees > 0]
        leads.append(factors.max() - np.median(factors))
        return draw(hubs, solution, shift)

    monkeypatch.setattr(Hubs, "draw", watched)
    monkeypatch.setattr("navsw.spatial.hubs.WHOLE_PANEL", 0)  # so that it is sampled as thinly as a huge one
    fit = navsw.fit_links(small_world(6000), hubs=True, most_pairs=300_000)
    assert len(leads) > 3 and max(leads) < 7
    assert not fit.has_hubs and abs(fit.alpha - fit.without_hubs.alpha) < 0.15


def test_with_their_hubs_the_flights_have_no_middling_best_alpha():
    options = {"alphas": [0, 1.5, 3, 5], "repeats": 3, "targets": 100}
    kept, alike = (navsw.compare_network(us_flights(), hubs=h, **options).same_links for h in (True, False))
    assert (np.diff(kept.success) > 0).all() and kept.success[-1] > 0.8
    assert (kept.best("success"), alike.best("success")) == (5, 1.5)


def test_the_error_covers_the_bias_that_is_left_on_a_large_sparse_network():
    fit = navsw.fit_links(with_known_hubs(15_000, 3, 2, directed=True), hubs=True, most_pairs=500_000)
    assert abs(fit.alpha - 3) < 2 * fit.alpha_stderr < 0.2
