"""The exact distribution, flow and delivery against the oracle, reference values and the simulation."""

import json
import math
from decimal import Decimal, localcontext
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.special import logsumexp
from scipy.stats import chisquare

from navsw import Model, field, simulate, solve
from navsw.solvers.steps import chain, master
from navsw.studies.steps import delivery, distribution, flow
from tests.library.lattice_oracle import distance_field, oracle_flow, oracle_probabilities
from tests.library.test_lattice_values import small_models
from tests.reference import label, model_of

# Computed independently of this package, to a relative 1e-9.
REFERENCE = json.loads(Path(__file__).with_name("test_steps_reference.json").read_text())
ALPHA_AND_Q = [(0, 1), (2.2, 0.4), (1.5, 2.5), (10, 7000)]


@pytest.fixture
def tiny_blocks(monkeypatch):
    """Makes a lattice that the oracle can solve cross every boundary that a large one does."""
    monkeypatch.setattr(master, "BLOCK", 7)
    monkeypatch.setattr(master, "STATES_AT_ONCE", 50)
    monkeypatch.setattr(chain, "PAIRS_AT_ONCE", 300)


def assert_delivery_follows(model, loss, probabilities):
    steps = np.flatnonzero(probabilities > 0)
    logs = np.log(probabilities[steps]) + steps * math.log1p(-loss)
    found = delivery(model, loss)
    assert found.log_arrival == pytest.approx(logsumexp(logs), abs=1e-9)
    assert found.time == pytest.approx(np.exp(logs - logsumexp(logs)) @ steps, rel=1e-9)


@pytest.mark.parametrize("row", REFERENCE, ids=label)
def test_reference_values(row):
    steps, sent = distribution(model_of(row)), delivery(model_of(row), row["loss"])
    expected = [row[key] for key in ("mean", "std", "arrival", "mean_if_arrived")]
    assert_allclose([steps.mean, steps.std, sent.arrival, sent.time], expected, rtol=1e-9)


@pytest.mark.parametrize(("alpha", "q"), ALPHA_AND_Q)
@pytest.mark.parametrize(("d", "L"), [(1, 8), (1, 103), (2, 11), (2, 32), (3, 20), (4, 12)])
def test_the_distribution_and_the_delivery_match_the_oracle(d, L, alpha, q, tiny_blocks):
    model = Model(d, alpha, q, L)
    expected = oracle_probabilities(model)
    assert_allclose(distribution(model).probabilities, expected, rtol=0, atol=1e-12)
    assert_delivery_follows(model, 0.2, expected)


@pytest.mark.parametrize(("alpha", "q"), ALPHA_AND_Q)
@pytest.mark.parametrize(
    ("L", "source"),
    [(40, [20]), (41, [-20]), (12, [6, 6]), (12, [6, -2]), (13, [3, 7]), (16, [-1, 2]), (8, [4, -3, 1])],
)
def test_the_flow_matches_the_oracle(L, source, alpha, q, tiny_blocks):
    model = Model(len(source), alpha, q, L)
    start = np.zeros((L,) * model.d)
    start[tuple(source)] = 1
    assert_allclose(flow(model, source).probabilities, oracle_flow(model, start), rtol=0, atol=1e-12)


@settings(max_examples=25)
@given(small_models(), st.data())
def test_any_flow_keeps_its_mass_moves_inward_and_takes_the_mean_time(model, data):
    model = model.resized(min(model.L, {1: 400, 2: 40, 3: 12, 4: 8}[model.d]))
    source = data.draw(st.tuples(*[st.integers(0, model.L - 1)] * model.d))
    found, distance = flow(model, source), distance_field(model)
    assert len(found.probabilities) == distance[source] + 1
    for t, frame in enumerate(found.probabilities):
        assert frame.min() >= 0
        assert frame.sum() == pytest.approx(1, abs=1e-12)
        assert not frame[distance > distance[source] - t].any()
    assert found.distribution.mean == pytest.approx(field(model)[source], rel=1e-9)


@pytest.mark.parametrize(("source", "steps"), [((0, 0), 0), ((0, -1), 1)])
def test_the_flow_from_the_target_or_beside_it(source, steps):
    assert flow(Model(L=8), source).distribution.probabilities.tolist() == [0] * steps + [1]


@given(small_models(), st.floats(0, 1, exclude_max=True))
def test_any_distribution_is_one_and_agrees_with_the_other_recursions(model, loss):
    found = distribution(model)
    assert found.probabilities.min() == found.probabilities[0] == 0
    assert found.probabilities.sum() == pytest.approx(1, abs=1e-12)
    assert found.mean == pytest.approx(solve(model, "lattice").time, rel=1e-9)
    if model.q > 1e-50:  # below, the chances that decide the arrival are too faint to be listed
        assert_delivery_follows(model, loss, found.probabilities)


@pytest.mark.parametrize(
    "model", [Model(1, 3, 0.1, 10**4), Model(2, 10, 1e6, 256), Model(2, 0, 1e-9, 256)], ids=str
)
def test_the_promised_sizes_with_routes_that_mostly_walk(model):
    found = distribution(model)
    assert found.probabilities.min() == 0
    assert found.mean == pytest.approx(solve(model, "lattice").time, rel=1e-9)
    assert_delivery_follows(model, 0.4, found.probabilities)


def ring_in_decimals(model, loss):
    """ln of the arrival and its time for q ≤ 1, in numbers that have no least exponent."""
    L, q, z = model.L, Decimal(model.q), 1 - Decimal(loss)
    weights = [0, *(Decimal(min(n, L - n)) ** -int(model.alpha) for n in range(1, L))]
    unit, arrived, steps = q / sum(weights), [Decimal(1)], [Decimal(0)]
    for r in range(1, L // 4 + 1):
        chances = [unit * (weights[r - s] + (s > 0) * weights[r + s]) for s in range(r - 1)]
        chances.append(1 - sum(chances))
        before = [z * sum(map(Decimal.__mul__, values, chances)) for values in (arrived, steps)]
        arrived.append(before[0])
        steps.append(sum(before))
    return float(arrived[-1].ln()), float(steps[-1] / arrived[-1])


@pytest.mark.parametrize("method", ["lattice", "shells"])
@pytest.mark.parametrize(
    ("q", "loss"), [(5e-324, 1 - 1e-15), (5e-324, 0.9998), (1e-310, 0.999), (1, 1e-20), (1, 1 - 1e-16)]
)
def test_chances_beyond_float64_keep_their_digits(q, loss, method):
    model = Model(1, 10, q, 372)
    with localcontext(prec=50):
        expected = ring_in_decimals(model, loss)
    found = delivery(model, loss, method)
    assert_allclose([found.log_arrival, found.time], expected, rtol=1e-11 if method == "lattice" else 1e-5)


def test_a_rare_shortcut_gives_a_spread_that_is_small_and_right():
    # From r = 2 on a ring of 8, it saves one step with the chance q/7.
    assert distribution(Model(1, 0, 7e-40, 8)).std == pytest.approx(1e-20, rel=1e-12, abs=0)


def test_simulated_routes_follow_the_flow_from_their_source():
    model, source = Model(2, 2.5, 2.5, 24), (12, -5)
    expected = 40_000 * flow(model, source).distribution.probabilities
    counts = np.bincount(simulate(model, 40_000, source=source).steps, minlength=len(expected))
    assert expected[1:].min() > 2
    assert chisquare(counts[1:], expected[1:]).pvalue > 0.01


def test_the_simulated_delivery_scatters_by_its_standard_errors():
    model, scores = Model(2, 2, 1.5, 64), []
    exact = delivery(model, 0.15)
    for seed in range(40):
        found = delivery(model, 0.15, "simulation", routes=2000, seed=seed)
        errors = np.array([found.arrival - exact.arrival, found.time - exact.time])
        scores.append(errors / [found.arrival_stderr, found.time_stderr])
    assert np.abs(np.mean(scores, axis=0)).max() < 3 / math.sqrt(40)
    assert_allclose(np.std(scores, axis=0), 1, atol=0.3)
