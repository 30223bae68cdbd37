"""Simulated routes against the exact lattice, the peer's means and closed forms. All are seeded."""

import itertools
import math
import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import chisquare

import navsw
from navsw import Model, ParameterError, Stopped, TooLargeError, simulate
from navsw.solvers.seeds import generator
from navsw.solvers.simulation import estimate, simulate_from
from navsw.solvers.simulation.integers import coordinate_type
from navsw.solvers.simulation.sampler import ShortcutSampler
from tests.library.lattice_oracle import distance_field, oracle_field
from tests.reference import REFERENCE, label, model_of

TORI = [
    Model(1, 1, 1, 1001),
    Model(1, 0, 0.05, 400),
    Model(1, 2.5, 7.5, 300),
    Model(2, 2, 1, 64),
    Model(2, 0, 0.4, 33),
    Model(2, 1, 0.1, 40),
    Model(2, 3.5, 123.5, 32),
    Model(2, 10, 1000, 16),
    Model(3, 3, 2.5, 16),
    Model(3, 2, 0.15, 15),
    Model(4, 4, 1, 10),
    Model(4, 1, 0.1, 9),
]


def sigmas(run, exact):
    return abs(run.mean - exact) / run.stderr


def routes_for(model):
    return 40_000 if model.q < 100 else 4000


@pytest.mark.parametrize("model", TORI, ids=str)
def test_uniform_sources_give_the_exact_torus_mean(model):
    assert sigmas(simulate(model, routes_for(model)), navsw.field(model).mean()) < 3.5


@pytest.mark.parametrize("model", [model for model in TORI if model.L >= 16], ids=str)
def test_sources_at_one_distance_give_the_exact_time(model):
    run = simulate(model, routes_for(model), seed=1, r=model.L // 4)
    assert sigmas(run, navsw.solve(model, "lattice").time) < 3.5


@pytest.mark.parametrize("r", [9, 10, 14])
def test_shells_that_wrap_round_weigh_their_sites_equally(r):
    model = Model(3, 3, 1, 10)
    assert sigmas(simulate(model, 40_000, r=r), navsw.field(model)[distance_field(model) == r].mean()) < 3.5


def test_a_named_source_gives_the_field_at_that_site():
    model = Model(2, 2, 1, 32)
    assert sigmas(simulate(model, 40_000, source=(-3, 16)), navsw.field(model)[-3, 16]) < 3.5


def test_several_distances_in_one_pass_follow_the_curve():
    model = Model(1, 1, 1, 10**5)
    curve = navsw.solve(model, "lattice")
    assert max(sigmas(run, curve.at(run.r)) for run in simulate_from(model, [30, 900, 25_000], 5000)) < 3.5


def test_a_wrong_model_fails_the_same_comparison():
    model = Model(2, 2, 1, 20)
    run = simulate(model, 40_000)
    poisson_shortcuts = oracle_field(model, miss=lambda chance, q: np.exp(-q * chance))
    assert sigmas(run, oracle_field(model).mean()) < 3.5 < sigmas(run, poisson_shortcuts.mean())


@pytest.mark.parametrize("row", REFERENCE["open_grid"], ids=label)
def test_the_open_grid_gives_the_peers_means(row):
    run = simulate(model_of(row), 10_000, boundary="open", p=row["p"])
    assert abs(run.mean - row["mean"]) < 0.005 * row["mean"] + 3 * run.stderr


@pytest.mark.parametrize(("q", "p"), [(1, 1), (0.1, 3), (2, 2)])
def test_the_open_line_matches_its_recursion(q, p):
    L, alpha, total = 24, 1.2, 0.0
    sites = np.arange(L)
    for target in sites:
        r, tau = abs(sites - target), np.zeros(L)
        for x in np.argsort(r)[1:]:
            chance = np.maximum(abs(sites - x), 1.0) ** -alpha * (sites != x)
            chance /= chance.sum()
            tau[x], none, within = 1, 1.0, 0.0
            for shell in range(r[x] - p):
                ends = r == shell
                within += chance[ends].sum()
                still_none = (1 - within) ** math.floor(q) * (1 - q % 1 * within)
                tau[x] += (none - still_none) * np.average(tau[ends], weights=chance[ends])
                none = still_none
            tau[x] += none * tau[x - np.sign(x - target) * min(p, r[x])]
        total += tau.mean() / L
    assert sigmas(simulate(Model(1, alpha, q, L), 100_000, boundary="open", p=p), total) < 3.5


@pytest.mark.parametrize("boundary", ["torus", "open"])
@pytest.mark.parametrize(("d", "q", "p"), [(1, 1, 500), (2, 0.1, 9000), (2, 1.5, 200), (4, 1, 300)])
def test_the_largest_side_of_a_narrow_integer_type_does_not_overflow(d, q, p, boundary):
    L = 2**15 // max(d, 2) - 1
    narrow, wide = (simulate(Model(d, 0.5, q, side), 20_000, 0, boundary, p) for side in (L, L + 1))
    assert coordinate_type(d, L) != coordinate_type(d, L + 1)
    assert abs(narrow.mean - wide.mean) < 3.5 * math.hypot(narrow.stderr, wide.stderr)


@given(d=st.integers(1, 4), L=st.integers(8, 10**18), p=st.integers(1, 50), share=st.floats(0, 1))
def test_without_shortcuts_every_route_walks(d, L, p, share):
    r = min(int(share * d * (L // 2)), d * (L // 2))
    assert simulate(Model(d, 2, 0, L), 5, p=p, r=r).steps.tolist() == [-(-r // p)] * 5


@pytest.mark.parametrize(
    "model", [Model(1, 1, 1, 501), Model(2, 2, 1, 70), Model(3, 0, 1, 15), Model(4, 3, 1, 10)]
)
def test_shortcuts_end_on_each_site_as_the_power_law_says(model):
    offsets = ShortcutSampler(model, generator(0)).draw(1_000_000)
    sites = np.ravel_multi_index(tuple(offsets), (model.L,) * model.d, mode="wrap")
    counts = np.bincount(sites, minlength=model.L**model.d)

    def fit(alpha):
        weights = distance_field(model).ravel()[1:] ** -float(alpha)
        return chisquare(counts[1:], weights / weights.sum() * len(sites)).pvalue

    assert counts[0] == 0
    assert fit(model.alpha + 0.3) < 1e-6 < 1e-3 < fit(model.alpha)


@pytest.mark.parametrize("L", [10**12, 10**18])
def test_the_longest_shortcuts_are_random_to_their_last_digit(L):
    offsets = ShortcutSampler(Model(1, 0, 1, L), generator(0)).draw(100_000)[0]
    assert chisquare(np.bincount(offsets % 64)).pvalue > 1e-3
    assert np.abs(offsets).mean() == pytest.approx(L / 4, rel=0.01)


def test_a_seed_fixes_every_route():
    first, again, other = (simulate(Model(), 500, seed).steps for seed in (7, 7, 8))
    assert first.tolist() == again.tolist() != other.tolist()


def test_the_result_describes_itself():
    run = simulate(Model(), 100, r=50)
    assert (run.method, run.routes, run.r) == ("simulation", 100, 50)
    assert run.stderr == pytest.approx(np.std(run.steps, ddof=1) / 10)
    assert math.isnan(simulate(Model(), 1).stderr)
    assert repr(simulate(Model(q=0), 100, r=50)) == (
        "<Simulation: 50 ± 0 steps, routes=100, r=50, seed=0, d=2, α=2, q=0, L=1024>"
    )


@pytest.mark.parametrize(
    ("model", "routes"),
    [
        (Model(4, 0, 1, 32), 200),  # nearly every route walks
        (Model(4, 0, 1, 32), 800),
        (Model(1, 0, 1e-4, 400), 300),  # the rare shortcut saves many steps
        (Model(2, 10, 1, 32), 100),
        (Model(2, 0, 6000, 32), 300),  # nearly every route takes one step
    ],
    ids=str,
)
def test_the_error_covers_the_truth_when_few_routes_differ(model, routes):
    r, exact = model.L // 4, navsw.solve(model, "lattice").time
    runs = simulate_from(model, [r] * 100, routes)
    assert sum(len(set(run.steps)) == 1 for run in runs) > 5
    misses = np.array([sigmas(run, exact) for run in runs])
    assert misses.max() < 3
    assert np.mean(misses < 1) > 0.68
    assert max(run.stderr for run in runs) < 3 * r / routes


def test_the_error_is_zero_only_for_a_certain_answer():
    assert simulate(Model(2, 2, 0, 10**18), 7, r=10**18 - 1).stderr == 0
    assert simulate(Model(), 9, r=1).stderr == simulate(Model(), 9, p=3, source=(-1, 2)).stderr == 0
    for run in simulate(Model(q=1e-9), 9, r=2), simulate(Model(2, 0, 1e9), 9):
        assert len(set(run.steps)) == 1
        assert run.stderr > 0


def test_the_largest_side_stays_within_the_memory_estimate():
    model = Model(2, 2, 1, 10**12)
    tracemalloc.start()
    simulate(model, 300)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < estimate(model, 300).bytes == estimate(model.replace(L=8), 300).bytes


def test_progress_rises_to_one_and_can_stop_the_call():
    seen = []
    simulate(Model(L=10**6), 20_000, progress=seen.append)
    assert len(seen) > 5
    assert all(a <= b for a, b in itertools.pairwise([0, *seen]))
    assert seen[-1] == 1

    def stop(fraction):
        if fraction > 0:
            raise Stopped

    with pytest.raises(Stopped):
        simulate(Model(2, 4, 1, 10**6), 1000, progress=stop)


@pytest.mark.parametrize(
    ("options", "parameter"),
    [
        ({"routes": 0}, "routes"),
        ({"routes": 10**8}, "routes"),
        ({"seed": -1}, "seed"),
        ({"seed": 0.5}, "seed"),
        ({"boundary": "klein"}, "boundary"),
        ({"p": 0}, "p"),
        ({"quickest": "yes"}, "quickest"),
        ({"r": 1025}, "r"),
        ({"r": 5, "boundary": "open"}, "r"),
        ({"r": 5, "source": (1, 1)}, "r"),
        ({"source": (1,)}, "source"),
        ({"source": (1, 1024)}, "source"),
    ],
)
def test_bad_settings_are_named(options, parameter):
    with pytest.raises(ParameterError, match=f"^{parameter} = "):
        simulate(Model(), **options)


@pytest.mark.parametrize("model", [Model(2, 2, 1, 10**19), Model(2, 4, 1, 10**12), Model(2, 4, 1e9, 10**30)])
def test_too_large_a_job_names_the_largest_side_that_fits(model):
    with pytest.raises(TooLargeError, match="continuum") as refusal:
        simulate(model)
    largest = refusal.value.largest_L
    assert str(largest) in str(refusal.value)
    assert estimate(model.replace(L=largest)).seconds <= 600 < estimate(model.replace(L=largest + 1)).seconds


def test_too_many_shortcuts_for_the_open_grid_point_to_the_torus():
    with pytest.raises(TooLargeError, match=r"at most 1000.*torus"):
        simulate(Model(q=1001), boundary="open")
