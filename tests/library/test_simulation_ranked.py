"""The sampler of large q against the exact lattice, the plain sampler and independent simulations."""

import itertools
import math
import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import chisquare

import navsw
from navsw import Model, simulate
from navsw.solvers.lattice.shortcuts import shell_sizes
from navsw.solvers.seeds import generator
from navsw.solvers.simulation import effort, estimate, simulate_from, spheres
from navsw.solvers.simulation.grids import Torus
from navsw.solvers.simulation.ranked import RankedShortcuts
from tests.library.lattice_oracle import distance, no_shortcut_within, sites_of
from tests.library.strategies import models

SAMPLED = [  # from r = ⌊L/4⌋, by a separate program: the mean and its standard error
    (Model(2, 2, 1, 10**6), 328.442, 0.501),
    (Model(2, 2.5, 72.38, 10**6), 82.01, 0.142),
    (Model(2, 3, 3.619e10, 10**12), 27.154, 0.037),
    (Model(2, 4, 3.619e22, 10**12), 8.007, 0.006),
    (Model(3, 4, 72380, 10**6), 30.501, 0.042),
    (Model(1, 1.5, 36190, 10**12), 65.785, 0.144),
]


@pytest.fixture
def always_ranked(monkeypatch):
    monkeypatch.setattr(effort, "MOST_DRAWN", 1)


def sigmas(run, exact, error=0):
    return abs(run.mean - exact) / math.hypot(run.stderr, error)


def best_end_law(model, source, p):
    """For each site, the chance that it is the end of the shortcut taken from `source`."""
    sites = sites_of(model)
    r, lengths = distance(sites, model.L), distance(sites - source, model.L)
    chance = np.maximum(lengths, 1.0) ** -model.alpha * (lengths > 0)
    chance *= (r < distance(np.array(source), model.L) - p) / chance.sum()
    by_shell = np.bincount(r, chance)
    none = no_shortcut_within(np.append(0, np.cumsum(by_shell)), model.q)
    return -np.diff(none)[r] * chance / np.maximum(by_shell[r], 1e-300)


@pytest.mark.parametrize(
    ("model", "source", "p"),
    [
        (Model(1, 1.5, 2.5, 101), (50,), 1),
        (Model(1, 2.2, 3e4, 40_001), (15_000,), 1),  # past the table of lengths
        (Model(1, 0.9, 1.5, 40_000), (20_000,), 900),
        (Model(2, 0, 1.5, 12), (6, 6), 1),  # the unit interval runs out
        (Model(2, 2, 3.25, 21), (10, 4), 2),
        (Model(2, 4, 5000, 160), (80, 3), 1),
        (Model(2, 10, 3e5, 30), (7, 6), 1),  # many ties
        (Model(3, 3, 1200.5, 40), (20, 19, 0), 3),
        (Model(3, 6, 1e5, 41), (15, 2, 9), 1),
        (Model(4, 1, 40, 10), (5, 5, 4, 1), 1),
        (Model(4, 7, 1e6, 20), (10, 9, 0, 3), 1),
    ],
    ids=str,
)
def test_the_best_shortcut_ends_on_each_site_as_often_as_it_should(model, source, p):
    count, shape = 20_000, (model.L,) * model.d
    torus = Torus(model, generator(0))
    batch = torus.at_site(source, count)
    ends, distances = RankedShortcuts(torus, model.q, p)(batch, torus.distances(batch))
    assert distances.tolist() == ends.sum(axis=0).tolist()
    taken = np.ravel_multi_index(tuple(ends[:, distances < sum(source) - p]), shape)
    sites = sites_of(model)
    folded = np.ravel_multi_index(tuple(np.minimum(sites, model.L - sites).T), shape)

    def fit(model):
        law = np.bincount(folded, best_end_law(model, source, p), len(sites))
        pool = (np.cumsum(law) * 100).astype(int)  # neighbouring sites, to 1% of the messages
        pool = np.unique(pool, return_inverse=True)[1]
        seen, due = np.bincount(pool[taken], minlength=pool[-1] + 1), count * np.bincount(pool, law)
        seen, due = np.append(seen, count - len(taken)), np.append(due, count - due.sum())
        return chisquare(seen[due > 5], due[due > 5], sum_check=False).pvalue

    assert fit(model.replace(q=0.85 * model.q)) < 1e-6 < 1e-3 < fit(model)


@pytest.mark.parametrize(
    "model",
    [
        Model(1, 0, 1.5, 8),
        Model(1, 2.5, 7.5, 300),
        Model(1, 1.9, 2000, 20_000),
        Model(2, 2, 1.5, 32),
        Model(2, 0, 3, 33),
        Model(2, 3.5, 123.5, 32),
        Model(2, 10, 1e6, 41),
        Model(2, 4, 3000, 100),
        Model(3, 3, 2.5, 16),
        Model(3, 6, 2000, 21),
        Model(4, 4, 30, 10),
        Model(4, 1, 1500, 13),
        Model(4, 8, 1e5, 12),
    ],
    ids=str,
)
def test_routes_from_anywhere_give_the_exact_torus_mean(model, always_ranked):
    assert sigmas(simulate(model, 8000), navsw.field(model).mean()) < 3.5


def test_several_distances_in_one_pass_follow_the_curve():
    model = Model(2, 3.5, 2e4, 400)
    curve = navsw.solve(model, "lattice")
    assert max(sigmas(run, curve.at(run.r)) for run in simulate_from(model, [10, 40, 100], 5000)) < 3.5


@pytest.mark.parametrize(("model", "mean", "error"), SAMPLED, ids=str)
def test_large_tori_give_the_sampled_means(model, mean, error):
    assert sigmas(simulate(model, 3000, r=model.L // 4), mean, error) < 3.5


@pytest.mark.parametrize(("d", "alpha", "p"), [(1, 1, 1), (2, 2, 10**9), (4, 4, 10**17)])
def test_the_two_samplers_agree_at_the_largest_side(d, alpha, p, monkeypatch):
    model = Model(d, alpha, 60.5, 10**18)
    plain = simulate(model, 300, p=p)
    monkeypatch.setattr(effort, "MOST_DRAWN", 1)
    assert sigmas(simulate(model, 300, p=p), plain.mean, plain.stderr) < 3.5


@pytest.mark.parametrize("d", [1, 2, 3, 4])
def test_the_target_is_hit_at_once_with_the_right_chance_from_the_far_corner_of_the_largest_torus(d):
    run = simulate(Model(d, 0, 1e18**d, 10**18), 5000, r=d * 10**18 // 2)
    assert np.mean(run.steps == 1) == pytest.approx(1 - 1 / math.e, abs=3.5 * 0.0068)


def test_a_local_range_gives_the_rings_recursion():
    model, p = Model(1, 3, 1500.5, 600), 25
    tau = np.zeros(301)
    for r in range(1, 301):
        law = best_end_law(model, (r,), p)
        tau[r] = 1 + law @ tau[distance(sites_of(model), 600)] + (1 - law.sum()) * tau[max(r - p, 0)]
    assert sigmas(simulate(model, 10_000, p=p, r=300), tau[300]) < 3.5


def test_the_quickest_sampler_is_used_only_on_request():
    model = Model(2, 3, 800, 64)
    plain, quick = (simulate(model, 1000, r=16, quickest=quickest) for quickest in (False, True))
    assert plain.steps.tolist() != quick.steps.tolist()
    assert sigmas(quick, navsw.solve(model, "lattice").time) < 3.5
    assert estimate(model, quickest=True).seconds < estimate(model).seconds / 3


@pytest.mark.parametrize(("d", "alpha"), [(1, 1), (2, 2.05), (3, 1), (4, 5.5)])
def test_the_work_of_a_step_does_not_grow_with_q(d, alpha, monkeypatch):
    drawn, offsets = [], spheres.Spheres.offsets

    def counted(self, rng, lengths):
        drawn.append(len(lengths))
        return offsets(self, rng, lengths)

    monkeypatch.setattr(spheres.Spheres, "offsets", counted)
    for q in (1e4, 1e9, 1e18**d):
        drawn.clear()
        steps = simulate(
            Model(d, alpha, q, 10**18), 1000, r=min(10**17, int(q**0.6) * (alpha >= d) + 300)
        ).steps
        assert sum(drawn) < 20 * d * steps.sum()


@pytest.mark.parametrize(("d", "L"), [(1, 200_001), (2, 100_000), (3, 70_001), (4, 70_000)])
def test_the_torus_mass_is_the_sum_over_its_shells(d, L):
    sizes = shell_sizes(d, L)[1:]
    for alpha in (0, d - 0.5, d, d + 1, 10):
        assert spheres.torus_mass(d, alpha, L) == pytest.approx(
            sizes @ np.arange(1.0, len(sizes) + 1) ** -alpha, rel=1e-8
        )
    assert spheres.torus_mass(d, 0, 10**18) == pytest.approx(1e18**d, rel=1e-8)


@given(models(), st.booleans())
def test_every_model_has_an_estimate(model, quickest):
    for options in ({}, {"r": model.L // 4}, {"boundary": "open"}):
        seconds = estimate(model, quickest=quickest, **options).seconds
        beyond = model.L > 10**18 or ("boundary" in options and model.q > 1000)
        assert seconds > 0
        assert math.isinf(seconds) == beyond


@settings(max_examples=30)
@given(models(), st.floats(0, 1))
def test_routes_are_no_longer_than_the_walk_at_any_corner_of_the_range(model, share):
    model = model.resized(min(model.L, 10**18))
    r = min(int((model.d * (model.L // 2)) ** share), model.d * (model.L // 2))
    while estimate(model, 20, r=r).seconds > 0.1:
        r = math.isqrt(r)
    steps = simulate(model, 20, r=r).steps
    assert 1 <= steps.min() <= steps.max() <= r


def test_memory_stays_within_the_estimate_and_progress_rises():
    model, seen = Model(4, 4, 1e60, 10**18), []
    tracemalloc.start()
    simulate(model, 20_000, progress=seen.append)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < estimate(model, 20_000).bytes
    assert len(seen) > 3
    assert all(a <= b for a, b in itertools.pairwise([0, *seen, 1]))
