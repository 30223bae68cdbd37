"""The slope of f, its tail, and the exact ring's collapse onto it."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import quad
from scipy.special import hyp2f1

from navsw import Model, ParameterError, log_scale, tail_constant, universal, universal_slope
from navsw.studies.tail import lattice_collapse
from navsw.theory import ball_volume


def test_closed_values_of_the_constant():
    assert tail_constant(1, 1) == pytest.approx(4 / math.pi**2, rel=1e-13)
    assert tail_constant(2, 2) == pytest.approx(12 / math.pi**3, rel=1e-13)
    # At α = d − 2 the kernel is harmonic, and ₂F₁ is 1.
    assert tail_constant(4, 2) == pytest.approx(2 / ball_volume(4), rel=1e-13)


@pytest.mark.parametrize(("d", "alpha"), [(1, 0.4), (2, 1.3), (3, 3.2), (4, 0.7)])
def test_the_constant_is_its_integral(d, alpha):
    integral, _ = quad(
        lambda u: u ** (alpha - 1) * hyp2f1(alpha / 2, 1 + (alpha - d) / 2, d / 2 + 1, u * u), 0, 1
    )
    assert tail_constant(d, alpha) == pytest.approx(1 / (ball_volume(d) * integral), rel=1e-7)


@pytest.mark.parametrize("share", [1e-3, 0.2, 0.5, 0.8, 0.97])
@pytest.mark.parametrize("d", [1, 2, 3, 4])
def test_the_slope_ends_in_its_tail(d, share):
    alpha = share * (d + 1)
    gamma = d + 1 - alpha
    x = 10 ** (12 / min(gamma, 1))
    assert x**gamma * universal_slope(d, alpha, x) == pytest.approx(tail_constant(d, alpha), rel=1e-8)


def test_the_tail_survives_at_both_ends_of_the_range():
    assert 1e18 * universal_slope(2, 1e-13, 1e6) == pytest.approx(tail_constant(2, 1e-13), rel=1e-4, abs=0)
    assert universal_slope(2, 3 - 1e-9, 1) == pytest.approx(tail_constant(2, 3 - 1e-9), rel=1e-6, abs=0)


@pytest.mark.parametrize(("d", "alpha"), [(1, 0), (3, 0), (1, 1), (2, 0.5), (2, 2.9), (4, 4.5)])
def test_the_slope_is_the_derivative_of_f(d, alpha):
    x = np.geomspace(1e-3, 1, 9)
    rise = universal(d, alpha, x * (1 + 1e-4)) - universal(d, alpha, x * (1 - 1e-4))
    assert_allclose(universal_slope(d, alpha, x), rise / (2e-4 * x), rtol=1e-6)


@pytest.mark.parametrize("alpha", [0, 1])
def test_the_slope_keeps_the_shape_of_its_argument(alpha):
    assert type(universal_slope(1, alpha, 0)) is float
    assert universal_slope(1, alpha, [[0, 1e-200]]).tolist() == [[1, pytest.approx(1)]]
    assert universal_slope(1, alpha, []).shape == (0,)


@pytest.mark.parametrize(
    ("call", "arguments", "name"),
    [
        *[(tail_constant, (2, alpha), "alpha") for alpha in (0, 3, 3.5, -1, math.nan)],
        (tail_constant, (5, 1), "d"),
        (universal_slope, (2, 3, 1), "alpha"),
        (universal_slope, (2, 2, -1), "x"),
        (lattice_collapse, [Model()], "d"),
        (lattice_collapse, [Model(1, 2)], "alpha"),
        (lattice_collapse, [Model(1, 1, 0)], "q"),
    ],
)
def test_what_has_no_answer_is_refused_by_name(call, arguments, name):
    with pytest.raises(ParameterError) as refusal:
        call(*arguments)
    assert refusal.value.parameter == name


def gap(alpha, q, L):
    curve = lattice_collapse(Model(1, alpha, q, L))
    return np.abs(curve.y / universal(1, alpha, curve.x) - 1).max()


@pytest.mark.parametrize(("alpha", "within"), [(0, 1e-3), (0.5, 3e-3), (1, 0.02), (1.5, 0.06)])
def test_exact_rings_collapse_onto_f_as_shortcuts_grow_rare(alpha, within):
    assert max(gap(alpha, q, L) for q, L in [(0.1, 10**5), (0.03, 30_000)]) < within
    assert gap(alpha, 0.01, 10**5) < gap(alpha, 0.1, 10**5) / 3


def test_the_ring_needs_its_own_scale_and_shares_the_tail():
    model = Model(1, 1.5, 0.1, 10**6)
    curve = lattice_collapse(model)
    assert curve.y[-1] == pytest.approx(universal(1, 1.5, curve.x[-1]), rel=0.01)
    assert curve.slope[-1] == pytest.approx(universal_slope(1, 1.5, curve.x[-1]), rel=0.01)
    K = math.exp(log_scale(model.replace(epsilon=2)))
    assert K * curve.tau[-1] > 1.5 * universal(1, 1.5, K * curve.r[-1])
