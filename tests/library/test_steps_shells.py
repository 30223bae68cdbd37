"""Loss and spread by the shell equation, against its sum term by term, the exact ring and closed forms."""

import math
from functools import lru_cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from navsw import Model, ParameterError, TooLargeError, solve
from navsw.solvers import shells
from navsw.solvers.shells.counting import pairs, shell_size
from navsw.solvers.steps import shell_averages, shell_march
from navsw.solvers.steps.shell_moves import log_masses
from navsw.studies.steps import delivery, distribution
from tests.library.strategies import models

TOLERANCE = 2e-4
LOSSES = [1e-3, 0.05, 0.4, 0.99]


def counted_mass(d, alpha, s, gain):
    j = np.arange(s + 1.0)
    return pairs(d, gain + j, j, s - j) @ (gain + 2 * j) ** -alpha / shell_size(d, np.array(s + gain + 0.0))


@lru_cache
def counted_masses(d, alpha, reach):
    """[r, s], every term summed."""
    masses = np.zeros((reach + 1, reach + 1))
    for r in range(2, reach + 1):
        s, j = np.tril_indices(r - 1)
        i = (r - s + j).astype(float)
        terms = pairs(d, i, j.astype(float), (s - j).astype(float)) * (i + j) ** -alpha
        masses[r, : r - 1] = np.bincount(s, terms) / shell_size(d, np.array(float(r)))
    return masses


def term_by_term(model):
    """The chance of each number of steps, by powers of the whole matrix of moves."""
    reach, whole = model.L // 4, math.floor(model.q)
    within = shells.normalisation(model) * counted_masses(model.d, model.alpha, reach).cumsum(axis=1)
    log_none = whole * np.log1p(-within) + np.log1p((whole - model.q) * within)
    moves = np.diff(-np.expm1(log_none), axis=1, prepend=0)
    moves[range(1, reach + 1), range(reach)] = np.exp(log_none[1:, -1])
    where, arrivals = np.eye(reach + 1)[-1], []
    for _ in range(reach + 1):
        arrivals.append(where[0])
        where = where @ moves
    return np.array(arrivals)


@pytest.mark.parametrize("q", [1e-3, 1, 12.5, 1e5])
@pytest.mark.parametrize(("d", "alpha"), [(2, 0), (2, 2.6), (2, 10), (3, 4.5), (4, 4)])
def test_against_the_sum_term_by_term(d, alpha, q):
    model = Model(d, alpha, q, 483)
    chances = term_by_term(model)
    steps = np.arange(len(chances))
    found = distribution(model, "shells")
    assert_allclose(found.probabilities, chances, rtol=0, atol=TOLERANCE)
    assert found.std == pytest.approx(math.sqrt(chances @ (steps - chances @ steps) ** 2), rel=TOLERANCE)
    for loss in LOSSES:
        sent, arrived = delivery(model, loss, "shells"), chances * (1 - loss) ** steps
        assert sent.log_arrival == pytest.approx(math.log(arrived.sum()), abs=TOLERANCE)
        assert sent.time == pytest.approx(np.average(steps, weights=arrived), rel=TOLERANCE)


@pytest.mark.parametrize(("alpha", "q"), [(0, 1), (1, 0.3), (1.8, 40), (3, 1), (6, 1e5), (10, 1), (10, 2e6)])
def test_on_a_ring_it_is_the_exact_lattice(alpha, q):
    model = Model(1, alpha, q, 3001)
    exact, found = distribution(model), distribution(model, "shells")
    assert_allclose(found.probabilities, exact.probabilities, rtol=0, atol=1e-12)
    assert found.std == pytest.approx(exact.std, rel=TOLERANCE)
    steps = np.arange(len(exact.probabilities))
    for loss in np.geomspace(1e-3, 0.9, 8):
        sent, arrived = delivery(model, loss, "shells"), exact.probabilities * (1 - loss) ** steps
        assert sent.log_arrival == pytest.approx(math.log(arrived.sum()), abs=TOLERANCE)
        assert sent.time == pytest.approx(np.average(steps, weights=arrived), rel=TOLERANCE)


@pytest.mark.parametrize(("d", "alpha"), [(2, 2), (2, 10), (3, 3.7), (4, 6)])
def test_masses_far_out_match_their_counts(d, alpha):
    shapes = [(0, 1e20), (17, 3), (5, 9000), (5, 1e5), (1000, 2), (10**5, 3), (10**5, 50), (3 * 10**5, 1e8)]
    expected = [math.log(counted_mass(d, alpha, s, gain)) for s, gain in shapes]
    assert_allclose(log_masses(d, alpha, *np.array(shapes).T), expected, rtol=0, atol=1e-4)


@pytest.mark.parametrize("L", [8, 10**4, 10**30])
def test_without_shortcuts_a_message_walks(L):
    model = Model(3, 2, 0, L)
    sent, steps = delivery(model, 0.5, "shells"), distribution(model, "shells")
    assert sent.log_arrival == pytest.approx(-math.log(2) * (L // 4), rel=1e-15)
    assert (sent.time, steps.mean, steps.std) == (float(L // 4), float(L // 4), 0)


@pytest.mark.parametrize("fall", [1, 30, 480, 500, 505, 520, 5000])
def test_an_exponential_fall_gives_way_to_one_lucky_shortcut(fall):
    # To first order in q, a message walks all the way, or walks, jumps the whole distance and walks on.
    model, r = Model(1, 0, 1e-240, 4 * 10**20), 10**20
    loss = fall / r
    log_walk, log_jump = -fall, math.log(2 * model.q / model.L / loss**2)
    jumped = 1 - math.exp(-fall) * (1 + fall + fall**2 / 2)
    jump_time = 2 * (1 - math.exp(-fall) * (1 + fall + fall**2 / 2 + fall**3 / 6)) / loss
    log_arrival = np.logaddexp(log_walk, log_jump + math.log(jumped))
    time = math.exp(log_walk - log_arrival) * r + math.exp(log_jump - log_arrival) * jump_time
    found = delivery(model, loss, "shells")
    assert found.log_arrival == pytest.approx(log_arrival, abs=TOLERANCE)
    assert found.time == pytest.approx(time, rel=TOLERANCE)


def test_the_spread_of_a_walk_with_short_hops_does_not_cancel():
    # A renewal process: its variance is r·Var(gain)/E[gain]³, some 10⁻³² of the mean's square.
    model, gains = Model(1, 8, 1, 10**30), np.arange(1.0, 2000)
    chances = shells.normalisation(model) * gains**-8
    chances[0] = 1 - chances[1:].sum()
    mean = chances @ gains
    expected = math.sqrt(model.L / 4 * (chances @ (gains - mean) ** 2) / mean**3)
    assert distribution(model, "shells").std == pytest.approx(expected, rel=TOLERANCE)


@settings(max_examples=20)
@given(models(), st.floats(0, 1, exclude_max=True) | st.floats(-30, -1).map(lambda power: 10**power))
def test_any_delivery_keeps_to_its_bounds(model, loss):
    (mean, std), sent = shell_averages.spread(model), delivery(model, loss, "shells")
    assert mean == pytest.approx(solve(model, "shells").time, rel=3e-3)
    assert 0 <= std <= model.L / 8
    assert 1 <= sent.time <= mean * (1 + TOLERANCE)
    # ln A is convex in ln z, and its slope is the time.
    log_z = math.log1p(-loss)
    assert log_z * mean * (1 + TOLERANCE) <= sent.log_arrival <= log_z * sent.time * (1 - TOLERANCE)


def test_probabilities_are_refused_where_only_the_mean_and_spread_are_known():
    found = distribution(Model(L=10**6), "shells")
    assert found.mean == solve(Model(L=10**6), "shells").time
    with pytest.raises(TooLargeError, match=r"largest L that fits is 16384\. Use its mean and std"):
        _ = found.probabilities


def test_a_march_that_cannot_meet_its_tolerance_is_refused(monkeypatch):
    monkeypatch.setattr(shell_march, "TOLERANCE", 1e-30)
    monkeypatch.setattr(shell_march, "MOST_TRIES", 20)
    with pytest.raises(ParameterError, match="cannot be solved accurately"):
        delivery(Model(L=10**6), 0.1, "shells")
