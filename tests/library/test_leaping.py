"""Leaping routes against the exact lattice, the plain simulation and closed forms."""

import math

import numpy as np
import pytest

import navsw
from navsw import Model, ParameterError, Stopped, TooLargeError, simulate
from navsw.solvers import simulation
from navsw.solvers.seeds import generator
from navsw.solvers.simulation.leaping import Router, sources
from navsw.solvers.simulation.leaping.drift import Drift, measure
from navsw.solvers.simulation.leaping.faces import unit_jump
from navsw.solvers.simulation.leaping.wide import WideTorus
from tests.reference import REFERENCE, label, model_of


def leaping(model, routes=4000, seed=0, **where):
    return simulate(model, routes, seed, leap=True, **(where or {"r": model.L // 4}))


@pytest.mark.parametrize("row", REFERENCE["real_times"][::2], ids=label)
def test_the_mean_is_within_two_percent_of_a_real_networks(row):
    run = leaping(model_of(row))
    assert run.mean == pytest.approx(row["time"], rel=0.02)
    assert run.mean == pytest.approx(row["time"], abs=3.5 * math.hypot(run.stderr, row["stderr"]))


@pytest.mark.parametrize("row", REFERENCE["spread"], ids=label)
def test_the_spread_is_within_ten_percent_of_a_real_networks(row):
    assert leaping(model_of(row)).std == pytest.approx(row["std"], rel=0.1)


@pytest.mark.parametrize(
    ("alpha", "q", "L"),
    [
        (0.5, 1, 1e30),
        (1, 1, 1e30),
        (1.6, 1e4, 1e30),
        (2.1, 30, 1e9),
        (5, 1e8, 1e9),
        (10, 0.01, 1e20),
        (6, 1e-5, 1e8),
    ],
)
def test_on_a_ring_both_match_the_exact_recursion(alpha, q, L):
    """Where α > 3 the spread is all from the short moves, which are not drawn."""
    model = Model(1, alpha, q, L)
    run, exact = leaping(model, 8000), navsw.distribution(model, "shells")
    assert run.mean == pytest.approx(exact.mean, rel=0.02)
    assert run.std == pytest.approx(exact.std, rel=0.1)


@pytest.mark.parametrize(
    "where", [{"r": None}, {"r": 2900}, {"source": (1500, 0)}, {"source": (-700, 700)}], ids=str
)
@pytest.mark.parametrize(("alpha", "q"), [(1, 0.05), (3, 2), (5, 30)])
def test_any_source_matches_the_plain_simulation_even_where_routes_wrap(alpha, q, where):
    model = Model(2, alpha, q, 3000)
    run, plain = leaping(model, **where), simulate(model, 2000, 1, **where)
    assert run.mean == pytest.approx(
        plain.mean, abs=0.005 * plain.mean + 3 * math.hypot(run.stderr, plain.stderr)
    )
    assert run.std == pytest.approx(plain.std, rel=0.1)


def test_the_spread_holds_on_a_route_that_is_little_longer_than_its_first_leap():
    model = Model(3, 7.395, 12.8, 476)
    plain = simulate(model, 8000, r=119, quickest=True)
    assert leaping(model, 8000, seed=20105).std == pytest.approx(plain.std, rel=0.1)


def test_a_model_that_is_slightly_wrong_fails_that_comparison():
    exact = navsw.solve(Model(2, 2.5, 1, 2000), "lattice").time
    assert leaping(Model(2, 2.5, 1, 2000)).mean == pytest.approx(exact, rel=0.02)
    assert leaping(Model(2, 2.53, 1, 2000)).mean != pytest.approx(exact, rel=0.02)


def test_a_finer_cut_off_changes_little_on_routes_too_long_for_any_other_check():
    model, means = Model(3, 3.8, 100, 1e12), []
    for fineness in (1, 4):
        rng = generator(fineness)
        means.append(
            Router(model, rng, model.L // 4, fineness)
            .run(sources(model, rng, 5000, model.L // 4))
            .steps.mean()
        )
    assert means[0] == pytest.approx(means[1], rel=0.015)


@pytest.mark.parametrize(("q", "longest"), [(3, None), (300, None), (3, 4.0), (300, 4.0)])
def test_the_step_in_floats_follows_the_exact_law(q, longest):
    """The chance of ending within a distance, from every shortcut of the torus."""
    model, site = Model(2, 2.5, q, 41), np.array([[9.0], [4.0]])
    offsets = np.indices((41, 41)).reshape(2, -1) - 20
    lengths = np.abs(offsets).sum(axis=0)
    chances = np.where(lengths > 0, np.maximum(lengths, 1) ** -2.5, 0)
    chances = chances / chances.sum() * (lengths <= (longest or 99))
    ends = np.abs((site + offsets + 20) % 41 - 20).sum(axis=0)
    sites = site.repeat(20_000, axis=1)
    WideTorus(model, generator(2), longest).step(sites)
    for within in range(12):
        share = 1 - (1 - chances[ends <= within].sum()) ** q
        assert np.mean(sites.sum(axis=0) <= within) == pytest.approx(
            share, abs=4 * math.sqrt(share * (1 - share) / 2e4) + 1e-4
        )


def test_a_unit_jump_in_the_plane_has_its_closed_form():
    """Along an axis a quarter of the directions help, by 1/2 on average. Off it half do, by 3/4."""
    jump = unit_jump(2)
    assert jump.helps == pytest.approx([1 / 4, 1 / 2], rel=1e-3)
    assert jump.falls.sum(axis=1) == pytest.approx([1 / 8, 3 / 8], rel=1e-3)


def test_any_model_gives_whole_steps_that_a_route_could_take():
    random = np.random.default_rng(3)
    for _ in range(30):
        d, L = int(random.integers(1, 5)), int(random.choice([8, 9, 200, 10**4, 10**18, 10**30]))
        q = min(random.choice([0, 1e-300, 1e-25, 0.3, 1, 20, 1e7, 1e200]), 999.0 * L**d)
        model = Model(d, random.choice([0, d - 0.05, d, d + 0.5, d + 1, 10]), q, L)
        r = random.choice([None, 0, 1, L // 4, d * (L // 2)])
        run = leaping(model, 5, r=r)
        assert run.steps.dtype == (np.int64 if L <= 10**18 else np.float64), model
        most = d * (L // 2) if r is None else r
        assert ((run.steps % 1 == 0) & (run.steps >= bool(r)) & (run.steps <= most * (1 + 1e-12))).all(), (
            model
        )


def test_a_seed_repeats_its_routes_and_the_result_says_that_they_leapt():
    model = Model(2, 2.7, 5, 1e24)
    first, again, other = (leaping(model, 50, seed) for seed in (7, 7, 8))
    assert first.steps.tolist() == again.steps.tolist() != other.steps.tolist()
    assert "leap=True" in repr(first)
    assert (leaping(Model(q=0, L=1e30), 3).steps == 2.5e29).all()


def test_progress_rises_and_can_stop_it():
    seen = []
    simulate(Model(L=1e9), 9000, leap=True, progress=seen.append)
    assert seen == sorted(seen) and (seen[0], seen[-1]) == (0, 1) and len(seen) > 20

    def stop(fraction):
        raise Stopped

    with pytest.raises(Stopped):
        simulate(Model(L=1e9), leap=True, progress=stop)


@pytest.mark.parametrize("options", [{"boundary": "open"}, {"p": 2}, {"leap": "yes"}])
def test_what_cannot_leap_is_refused_by_name(options):
    with pytest.raises(ParameterError, match="leap = "):
        simulate(Model(), **{"leap": True} | options)


def test_too_many_routes_are_refused_at_once_and_too_long_ones_are_told_to_leap():
    with pytest.raises(TooLargeError, match="Use fewer routes"):
        simulate(Model(4, 4.5, 1, 1e30), 10**7, leap=True)
    with pytest.raises(TooLargeError, match="leap=True"):
        simulate(Model(2, 3, 1, 1e30), 1000)
    assert simulation.estimate(Model(4, 4.5, 1, 1e30), 1000, leap=True).seconds < 3


def test_the_drift_up_to_a_short_cut_flows_on_to_that_of_walkers_who_take_every_jump():
    """Without the walkers' allowance for the longer jumps that they leave out, it ends 2% too slow."""
    torus = WideTorus(Model(2, 8, 1e7, 1e9), generator(0))
    short, whole = (measure(torus, cut, lambda speed: 2) for cut in (12, 60))
    assert Drift.flowing_from(torus, 12, short, 60).speeds[:, -1] == pytest.approx(whole.speeds, rel=0.01)
