"""The exact lattice solver against the oracle, the reference values, closed forms and itself."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from navsw.model import Model
from navsw.solvers import lattice
from navsw.solvers.lattice import cosine, pairs, plane_shells, plane_sweep, ring_direct, ring_fft, ring_sweep
from navsw.solvers.lattice.exponentials import power_law_terms, term_count
from navsw.solvers.lattice.methods import CURVE_METHODS, FIELD_METHODS
from navsw.solvers.lattice.orthant import unfold
from navsw.solvers.lattice.shortcuts import Shortcuts, shell_sizes
from navsw.solvers.work import silent
from tests.library.lattice_oracle import distance_field, mean_length, oracle_curve, oracle_field, shell_means
from tests.reference import REFERENCE, label, model_of

TOLERANCE = 1e-9
MOST = math.inf
ALPHA_AND_Q = [(0, 1), (1e-13, 0.4), (2.2, 1), (10, 1), (1, 1e-7), (0, 3), (1.5, 2.5), (4, 77.7), (10, MOST)]
seeded = settings(max_examples=40, deadline=None, derandomize=True, database=None)


def cases(methods, sizes):
    models = [Model(d, alpha, min(q, 1000 * L**d), L) for d, L in sizes for alpha, q in ALPHA_AND_Q]
    return [
        pytest.param(method, model, id=f"{method.name}-{label(vars(model))}")
        for model in models
        for method in methods
        if method.applies(model)
    ]


def forced_curve(method, model):
    return method.run(Shortcuts.of(model), model.L // 4, silent)


def forced_field(method, model):
    return unfold(method.run(Shortcuts.of(model), model.d * (model.L // 2), silent), model.L, silent)


def named(name):
    return next(method for method in CURVE_METHODS + FIELD_METHODS if method.name == name)


@pytest.fixture
def tiny_batches(monkeypatch):
    """Makes a lattice that the oracle can solve cross every boundary that a large one does."""
    for module, name, size in [
        (ring_fft, "LEAF", 4),
        (ring_fft, "WIDEST", 16),
        (ring_sweep, "BLOCK", 7),
        (ring_direct, "ROWS", 5),
        (ring_direct, "COLUMNS", 7),
        (plane_sweep, "BLOCK", 2),
        (plane_shells, "SHELLS_AT_ONCE", 3),
        (pairs, "PAIRS_AT_ONCE", 30),
        (cosine, "SLAB", 1),
    ]:
        monkeypatch.setattr(module, name, size)


CURVE_SIZES = [(1, 8), (1, 11), (1, 203), (2, 8), (2, 11), (2, 48), (3, 9), (3, 20), (4, 12)]
FIELD_SIZES = [(1, 8), (1, 9), (1, 130), (1, 167), (2, 8), (2, 9), (2, 18), (2, 19), (3, 8), (3, 9)]


@pytest.mark.parametrize(("method", "model"), cases(CURVE_METHODS, CURVE_SIZES))
def test_every_curve_method_matches_the_oracle(method, model, tiny_batches):
    assert_allclose(forced_curve(method, model), oracle_curve(model), rtol=TOLERANCE)


@pytest.mark.parametrize(("method", "model"), cases(FIELD_METHODS, FIELD_SIZES))
def test_every_field_method_matches_the_oracle(method, model, tiny_batches):
    assert_allclose(forced_field(method, model), oracle_field(model), rtol=TOLERANCE)


@pytest.mark.parametrize("model", [Model(4, 3.3, 0.8, 8), Model(4, 5, 6.5, 9)], ids=["even", "odd"])
def test_fields_in_four_dimensions_match_the_oracle(model):
    for method in FIELD_METHODS:
        if method.applies(model):
            assert_allclose(forced_field(method, model), oracle_field(model), rtol=TOLERANCE)


@pytest.mark.parametrize("row", REFERENCE["lattice"], ids=label)
def test_reference_values(row):
    model = model_of(row)
    assert lattice.solve(model).time == pytest.approx(row["time"], rel=TOLERANCE)
    if "torus_mean" in row:
        assert lattice.field(model).mean() == pytest.approx(row["torus_mean"], rel=TOLERANCE)


@pytest.mark.parametrize("alpha", [0, 1e-12, 1.9, 3.5, 10])
@pytest.mark.parametrize(
    ("first", "second", "d", "q", "L"),
    [
        ("ring_sweep", "ring_fft", 1, 1, 300_001),
        ("ring_sweep", "ring_direct", 1, 0.6, 10_000),
        ("plane_sweep", "plane_shells", 2, 1, 500),
        ("plane_shells", "pairs", 2, 4e7, 200),
        ("cosine", "pairs", 3, 1, 101),
    ],
)
def test_methods_agree_beyond_the_reach_of_the_oracle(first, second, d, q, L, alpha):
    model = Model(d, alpha, q, L)
    assert_allclose(forced_curve(named(first), model), forced_curve(named(second), model), rtol=TOLERANCE)


@pytest.mark.parametrize("q", [0, 5e-324, 1e-30])
@pytest.mark.parametrize(("d", "L"), [(1, 5001), (2, 70), (3, 17), (4, 12)])
def test_without_shortcuts_the_time_is_the_distance(d, L, q):
    model = Model(d, 1.5, q, L)
    assert_allclose(lattice.solve(model).tau, np.arange(L // 4 + 1), rtol=1e-13)
    assert_allclose(lattice.field(model), distance_field(model), rtol=1e-13)


def test_uniform_shortcuts_on_a_ring_give_a_product():
    # At α = 0 the increments obey g[i] = g[i−1]·(1 − q·(2i−1)/(L−1)).
    L, q = 2_000_000, 0.3
    increments = np.cumprod(np.append(1, 1 - q * (2 * np.arange(1, 30_000) - 1) / (L - 1)))
    curve = lattice.solve(Model(1, 0, q, L))
    assert_allclose(curve.tau[1:30_001], np.cumsum(increments), rtol=TOLERANCE)
    assert curve.time == pytest.approx(increments.sum(), rel=TOLERANCE)


@pytest.mark.parametrize(("d", "L"), [(1, 4000), (2, 100), (3, 30), (4, 16)])
def test_with_a_shortcut_to_everywhere_one_step_is_enough(d, L):
    assert_allclose(lattice.solve(Model(d, 0, 1000 * L**d, L)).tau[1:], 1, rtol=TOLERANCE)


def test_very_many_very_unlikely_shortcuts_keep_their_digits():
    model = Model(1, 10, 2e6, 2000)
    chances = np.array([1e-25, 1e-17, 3e-13])
    expected = model.q * chances - model.q * (model.q - 1) / 2 * chances**2
    assert_allclose(Shortcuts.of(model).hit_in_place(chances), expected, rtol=1e-12)


@pytest.mark.parametrize(
    "miss",
    [lambda chance, q: np.exp(-q * chance), lambda chance, q: (1 - chance) ** q],
    ids=["Poisson number of shortcuts", "fractional power"],
)
@pytest.mark.parametrize(("d", "L"), [(1, 64), (2, 24)])
def test_a_wrong_model_fails_the_comparison(d, L, miss):
    model = Model(d, d, 2.5, L)
    tau = lattice.solve(model).tau
    assert_allclose(tau, oracle_curve(model), rtol=TOLERANCE)
    with pytest.raises(AssertionError):
        assert_allclose(tau, oracle_curve(model, miss), rtol=1000 * TOLERANCE)


@st.composite
def small_models(draw):
    d = draw(st.integers(1, 4))
    L = draw(st.integers(8, {1: 400, 2: 40, 3: 16, 4: 12}[d]))
    q = draw(st.floats(0, 1) | st.floats(1, 10) | st.integers(2, 50) | st.floats(0, 1000 * L**d))
    return Model(d, draw(st.floats(0, 10)), q, L)


@seeded
@given(small_models())
def test_any_model_matches_the_oracle(model):
    curve = lattice.solve(model)
    assert_allclose(curve.tau, oracle_curve(model), rtol=TOLERANCE)
    assert curve.cost == pytest.approx(model.q * mean_length(model), rel=1e-12)


@seeded
@given(small_models())
def test_any_field_is_symmetric_bounded_and_averages_to_the_curve(model):
    field, distance = lattice.field(model), distance_field(model)
    assert np.all(field <= distance * (1 + 1e-12))
    assert np.all(field >= np.minimum(distance, 1) - 1e-12)
    assert np.array_equal(field, np.moveaxis(field, 0, -1))
    assert np.array_equal(field[1:], field[:0:-1])
    assert_allclose(shell_means(model, field), lattice.solve(model).tau, rtol=TOLERANCE)


@pytest.mark.parametrize("L", [8, 9, 14])
@pytest.mark.parametrize("d", [1, 2, 3, 4])
def test_shell_sizes(d, L):
    assert np.array_equal(shell_sizes(d, L), np.bincount(distance_field(Model(d=d, L=L)).ravel()))


@pytest.mark.parametrize("longest", [4, 100, 10**5, 2 * 10**8])
@pytest.mark.parametrize("alpha", [0, 5e-324, 1e-9, 0.5, 2, 4.5, 10])
def test_exponentials_sum_to_the_power_law(alpha, longest):
    rates, weights = power_law_terms(alpha, longest)
    lengths = np.geomspace(2, longest, 500)
    assert len(rates) == term_count(alpha, longest)
    assert_allclose(np.exp(-np.outer(lengths, rates)) @ weights, lengths**-alpha, rtol=1e-12)
