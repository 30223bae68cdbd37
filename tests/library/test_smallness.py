"""The mean shortest path against brute force, closed forms, the exact lattice and independent values."""

import itertools
import math
import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.sparse import csgraph, csr_array
from scipy.stats import chi2

import navsw
from navsw import Model, ParameterError, Stopped, TooLargeError, rescale
from navsw.solvers.paths.networks import Builder
from navsw.solvers.paths.search import flood, trace
from navsw.solvers.seeds import generator
from navsw.solvers.work import silent
from navsw.studies.smallness import (
    LIMIT,
    crossover_length,
    crossover_q,
    estimate,
    greedy_and_shortest,
    lattice_path,
    links,
    mean_path,
)
from tests.library.lattice_oracle import distance, distance_field, no_shortcut_within, sites_of
from tests.library.strategies import models

MEASURED = [  # by a separate program: the mean and its standard error
    (Model(1, 0, 0.01, 4096), 212.839, 3.398),
    (Model(1, 1.5, 0.2, 4096), 135.492, 2.403),
    (Model(2, 2, 1, 64), 7.583, 0.014),
    (Model(3, 1, 0.05, 16), 8.912, 0.021),
]


def sigmas(result, exact, error=0):
    return abs(result.mean - exact) / math.hypot(result.stderr, error)


def separations(model):
    sites = sites_of(model)
    return distance(sites[:, None] - sites, model.L)


def scaled_path(d, alpha, L, networks=5):
    return mean_path(rescale(Model(d, alpha, 1, L), "small-world"), networks).mean


@pytest.mark.parametrize(("model", "mean", "error"), MEASURED, ids=str)
def test_the_independent_values(model, mean, error):
    assert sigmas(mean_path(model, 100), mean, error) < 3


@pytest.mark.parametrize(("d", "L"), [(1, 8), (1, 5001), (2, 9), (2, 90), (3, 11), (4, 8)])
def test_a_bare_lattice_gives_the_mean_distance(d, L):
    model = Model(d, 2, 0, L)
    path = mean_path(model, 3)
    assert path.mean == pytest.approx(distance_field(model).mean(), rel=1e-14)
    assert path.mean == pytest.approx(lattice_path(model), rel=1e-14)
    assert path.stderr == 0


def test_the_most_shortcuts_link_every_pair():
    assert mean_path(Model(2, 0, 144_000, 12)).mean == pytest.approx(1 - 1 / 144, rel=1e-14)


@pytest.mark.parametrize(
    "model",
    [Model(1, 1, 0.3, 50), Model(1, 3, 400.5, 101), Model(2, 2, 1.5, 9), Model(2, 4, 200, 9)],
    ids=str,
)
def test_networks_drawn_and_searched_by_brute_force_agree(model):
    rng, apart = np.random.default_rng(0), separations(model)
    chances = np.maximum(apart, 1.0) ** -model.alpha * (apart > 0)
    means = []
    for _ in range(60):
        shortcuts = rng.multinomial(
            int(model.q) + (rng.random(len(apart)) < model.q % 1), chances / chances[0].sum()
        )
        means.append(csgraph.floyd_warshall(csr_array(1.0 * ((shortcuts > 0) | (apart == 1)))).mean())
    error = np.std(means) / math.sqrt(60)
    assert sigmas(mean_path(model, 300), np.mean(means), error) < 3
    assert sigmas(mean_path(model.replace(q=0.7 * model.q), 300), np.mean(means), error) > 4


@settings(max_examples=20)
@given(st.sampled_from([(1, 8), (1, 77), (2, 9), (2, 12), (3, 8)]), st.floats(0, 10), st.floats(-2, 3))
def test_every_search_finds_the_true_distances(torus, alpha, log_q):
    model, rng = Model(torus[0], alpha, 10**log_q, torus[1]), generator(0)
    stack = Builder(model).draw(rng, 2)
    size = stack.sites
    linked = np.kron(np.eye(2), separations(model) == 1)
    linked[np.arange(2 * size), stack.ends] = 1
    base = size * np.arange(2)[:, None]
    targets, sources = (
        base + rng.integers(size, size=(2, 5)),
        base[:, None] + rng.integers(size, size=(2, 5, 3)),
    )
    true = csgraph.shortest_path(csr_array(linked.T), indices=targets.ravel()).reshape(2, 5, -1)
    arguments = stack, targets, sources, silent
    for totals, distances in flood(*arguments), trace(*arguments), trace(*arguments, narrow=True):
        assert totals.tolist() == [true[0, :, :size].sum(), true[1, :, size:].sum()]
        assert distances.tolist() == np.take_along_axis(true, sources, axis=2).tolist()


@pytest.mark.parametrize(
    "model", [Model(1, 1, 0.4, 31), Model(2, 3, 250.5, 12), Model(3, 2, 2.5, 8)], ids=str
)
def test_each_pair_is_linked_as_often_as_the_model_says(model):
    stack = Builder(model).draw(generator(0), 10_000 // model.L**model.d)
    size = stack.ends.shape[1]
    ends = np.sort(stack.ends, axis=0)
    rows, owners = np.diff(ends, axis=0, prepend=-1).nonzero()
    ends = ends[rows, owners]
    offsets = np.subtract(np.unravel_index(ends, stack.shape), np.unravel_index(owners, stack.shape))
    assert not offsets[0].any()
    seen = np.bincount(
        np.ravel_multi_index(tuple(offsets[1:]), stack.shape[1:], "wrap"), minlength=stack.sites
    )
    lengths = distance_field(model).ravel()
    chances = lengths[1:] ** -float(model.alpha)
    due = size * (1 - no_shortcut_within(chances / chances.sum(), model.q))[lengths[1:] > 1]
    misses = (seen[lengths > 1] - due) ** 2 / (due * (1 - due / size) + 1e-9)
    assert 1e-3 < chi2.sf(misses.sum(), len(due)) < 1 - 1e-3


@pytest.mark.parametrize(
    "model",
    [
        Model(1, 1, 0.02, 700),
        Model(2, 2, 1.5, 16),
        Model(2, 6, 3000, 21),
        Model(3, 3, 2.5, 9),
        Model(4, 1, 0.3, 8),
    ],
    ids=str,
)
def test_greedy_routes_give_the_exact_torus_mean(model):
    both = greedy_and_shortest(model, 60)
    assert sigmas(both.greedy, navsw.field(model).mean()) < 3
    assert sigmas(both.shortest, both.mean_path.mean) < 3
    assert both.excess.mean == pytest.approx(both.greedy.mean - both.shortest.mean)
    assert both.excess.mean > 0
    assert both.mean_path == mean_path(model, 60)


def test_both_are_measured_between_the_same_pairs():
    both = greedy_and_shortest(Model(2, 2, 0, 30))
    assert both.greedy == both.shortest
    assert (both.excess.mean, both.excess.stderr) == (0, 0)


@pytest.mark.parametrize("model", [Model(2, 2, 1, 24), Model(1, 1, 0.01, 600)], ids=str)
def test_the_error_matches_the_scatter_between_seeds(model):
    paths = [mean_path(model, 10, seed) for seed in range(100)]
    stated = math.sqrt(np.mean([path.stderr**2 for path in paths]))
    assert 0.8 < np.std([path.mean for path in paths]) / stated < 1.25


def test_the_error_covers_shortcuts_too_rare_to_be_drawn():
    model = Model(1, 0, 1e-3, 64)
    truth, paths = mean_path(model, 5000).mean, [mean_path(model, 20, seed) for seed in range(50)]
    assert sum(path.mean == 16 for path in paths) > 5
    assert max(sigmas(path, truth) for path in paths) < 3


def test_at_scaled_q_the_path_levels_off_and_does_not_fall():
    ring = [scaled_path(1, 1.5, L, 20) for L in (64, 256, 4096, 16384)]
    assert ring[0] < ring[1] < ring[2]
    assert ring[2:] == pytest.approx([6.45, 6.45], abs=0.05)
    rises = np.diff([scaled_path(2, 3.5, L) for L in (16, 32, 64)])
    assert rises[0] > rises[1] > 0


def test_scaled_q_does_not_make_networks_equally_small():
    assert scaled_path(2, 1.5, 64) > 3 * scaled_path(2, 4, 64)


@pytest.mark.parametrize(
    ("d", "alpha", "sides"), [(1, 0, (256, 2048)), (1, 1.5, (256, 2048)), (2, 1, (64, 128))]
)
def test_paths_collapse_on_the_crossover_length(d, alpha, sides):
    tori = [Model(d, alpha, crossover_q(d, alpha, L // 8), L) for L in sides]
    small, large = (mean_path(model, 200 // d**3).mean / crossover_length(model) for model in tori)
    assert small == pytest.approx(large, rel=0.1)


def test_the_crossover_follows_the_papers_laws():
    assert [crossover_q(2, alpha, 100) for alpha in (0, 1.9, 2, 3, 4)] == pytest.approx(
        [1e-4, 1e-4, 1e-4 * math.log(100), 1e-2, 1]
    )
    assert crossover_q(2, 4.01, 100) is None
    for d, alpha in (1, 0.5), (1, 1), (2, 2), (3, 5.5), (4, 4):
        for L in 8, 10**30:
            assert crossover_length(Model(d, alpha, crossover_q(d, alpha, L))) == pytest.approx(L)
    assert crossover_length(Model(2, 4)) is crossover_length(Model(q=0)) is None


@given(models())
def test_every_model_has_an_estimate_and_a_usable_crossover(model):
    assert estimate(model, greedy=True).seconds >= estimate(model).seconds > 0
    length = crossover_length(model)
    assert length is None or 0 < length < math.inf


@pytest.mark.parametrize(
    "model", [Model(1, L=4e6), Model(2, L=2000), Model(3, L=160), Model(4, L=45)], ids=str
)
def test_four_million_sites_are_within_the_limits(model):
    assert all(estimate(model.replace(alpha=alpha)).within(LIMIT) for alpha in (0, model.d, 10))


@pytest.mark.parametrize(
    "model", [Model(1, 6, 100, 200_000), Model(2, 0, 3000, 32), Model(3, 3, 1, 70)], ids=str
)
def test_memory_stays_within_the_estimate(model):
    tracemalloc.start()
    mean_path(model, 2)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < estimate(model, 2).bytes


@pytest.mark.parametrize("model", [Model(L=10**30), Model(1, 0, 1e9, 10**6), Model(2, 4, 1e4, 2000)], ids=str)
def test_too_large_a_network_names_the_largest_side_that_fits(model):
    with pytest.raises(TooLargeError, match="links") as refusal:
        mean_path(model)
    largest = refusal.value.largest_L
    assert f"the largest L that fits is {largest}" in str(refusal.value)
    assert estimate(model.resized(largest)).within(LIMIT)
    assert not estimate(model.resized(largest + 1)).within(LIMIT)


def test_links_count_a_common_shortcut_once():
    assert links(Model(2, 0, 10**5, 10)) == pytest.approx(100 * 99)
    assert links(Model(2, 0, 2, 10)) == pytest.approx(100 * (4 + 2 * 95 / 99))


@pytest.mark.parametrize("options", [{"networks": 0}, {"networks": 2.5}, {"seed": -1}, {"seed": "1"}])
def test_bad_settings_are_named(options):
    with pytest.raises(ParameterError, match=f"^{next(iter(options))} = "):
        mean_path(Model(L=8), **options)


def test_a_seed_of_any_kind_fixes_the_result():
    model = Model(L=16)
    path = mean_path(model, seed=np.random.default_rng(3))
    assert path == mean_path(model, seed=path.seed) != mean_path(model, seed=np.random.SeedSequence(3))


def test_results_print_in_a_line():
    assert repr(mean_path(Model(2, 2, 0, 16))) == (
        "<MeanPath: 8 ± 0 steps by breadth-first search, networks=20, seed=0, d=2, α=2, q=0, L=16>"
    )
    assert math.isnan(mean_path(Model(L=16), 1).stderr)
    assert len(repr(greedy_and_shortest(Model(L=16)))) < 120


@pytest.mark.parametrize("model", [Model(L=150), Model(1, 1, 1e-3, 2000)], ids=str)
def test_progress_rises_to_one_and_can_stop_the_call(model):
    seen = []
    greedy_and_shortest(model, 7, progress=seen.append)
    assert len(seen) > 10
    assert all(a <= b + 1e-12 for a, b in itertools.pairwise([0, *seen]))
    assert seen[-1] == 1

    def stop(fraction):
        if fraction > 0:
            raise Stopped

    with pytest.raises(Stopped):
        mean_path(model, progress=stop)
