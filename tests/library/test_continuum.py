import math
import pickle

import numpy as np
import pytest
from hypothesis import given
from scipy.integrate import quad
from scipy.special import gammainc, hyp2f1

import navsw
from navsw import Model, solve, universal
from navsw.solvers import continuum
from navsw.solvers.continuum import mean_length, normalisation
from navsw.theory import ball_volume, sphere_area
from tests.library.strategies import models
from tests.reference import REFERENCE, label, model_of


@pytest.mark.parametrize("row", REFERENCE["continuum"], ids=label)
def test_reference_times_and_costs(row):
    curve = solve(model_of(row))
    assert curve.method == "continuum"
    assert curve.time == pytest.approx(row["time"], rel=1e-7, abs=0)
    assert curve.cost == pytest.approx(row["cost"], rel=1e-7)


@pytest.mark.parametrize("row", REFERENCE["universal"], ids=label)
def test_reference_universal_values(row):
    assert universal(row["d"], row["alpha"], row["x"]) == pytest.approx(row["f"], rel=1e-7)


@pytest.mark.parametrize("d", [1, 2, 3, 4])
@pytest.mark.parametrize(("q", "L"), [(1, 1e6), (1e-4, 8), (8000, 8), (1e33, 1e30), (1, 1e30)])
def test_uniform_shortcuts_match_the_incomplete_gamma_function_between_nodes(d, q, L):
    rate = q / (L / 2) ** d / (d + 1)
    r = np.geomspace(1e-12, L / 4, 3000)
    exact = math.gamma(1 + 1 / (d + 1)) * rate ** (-1 / (d + 1)) * gammainc(1 / (d + 1), rate * r ** (d + 1))
    np.testing.assert_allclose(solve(Model(d, 0, q, L)).at(r), exact, rtol=1e-7)


@given(models())
def test_without_shortcuts_time_is_distance(model):
    curve = solve(model.replace(q=0))
    np.testing.assert_allclose(curve.tau, curve.r, rtol=1e-12)
    assert curve.cost == 0


@pytest.mark.parametrize("d", [1, 2, 3, 4])
@pytest.mark.parametrize(("q", "epsilon"), [(0.3, 0.5), (1e4, 1e-3), (1e33, 10)])
@pytest.mark.parametrize("excess", [0.5, 2, 5])
def test_local_shortcuts_only_change_the_speed(d, q, epsilon, excess):
    model = Model(d, d + 1 + excess, q, 1e30, epsilon)
    length = epsilon * d / excess
    assert mean_length(model) == pytest.approx(length, rel=1e-9)
    speed = 1 + q * length * ball_volume(d - 1) / sphere_area(d)
    # The closed form is for the far slope; the last stretch before the target adds a constant.
    curve = solve(model)
    assert (curve.time - curve.at(model.L / 8)) * speed == pytest.approx(model.L / 8, rel=1e-7)


def ball_moment(d, alpha, power):
    def integrand(u):
        return ball_volume(d) * u ** (d + power) * hyp2f1(alpha / 2, alpha / 2 + 1 - d / 2, d / 2 + 1, u * u)

    return quad(integrand, 0, 1, epsabs=0, epsrel=1e-10, limit=200)[0]


@pytest.mark.parametrize(("d", "alpha"), [(1, 0.3), (1, 1.2), (2, 0.7), (2, 2), (3, 2.9), (4, 1.5), (4, 4.2)])
def test_universal_curve_matches_its_power_series(d, alpha):
    gamma, x = d + 1 - alpha, np.array([1e-9, 0.01, 0.13, 0.4])
    total, coefficient = np.zeros(4), 1.0
    for n in range(60):
        total += coefficient * x ** (n * gamma + 1) / (n * gamma + 1)
        coefficient *= -ball_moment(d, alpha, n * gamma)
    np.testing.assert_allclose(universal(d, alpha, x), total, rtol=1e-8)


@pytest.mark.parametrize(("d", "constant"), [(1, 4 / math.pi**2), (2, 12 / math.pi**3)])
def test_at_alpha_d_the_universal_curve_grows_as_the_papers_constant(d, constant):
    near, far = universal(d, d, [1e40, 1e60])
    assert (far - near) / math.log(1e20) == pytest.approx(constant, rel=1e-8)


@pytest.mark.parametrize("gamma", [1e-7, 1e-9])
def test_a_hair_below_d_plus_one_the_universal_slope_is_set_by_short_shortcuts(gamma):
    alpha = 3 - gamma
    x = np.array([1e-300, 1.0, 1e300])
    slope = 1 / (1 + ball_volume(1) * x ** (3 - alpha) / (3 - alpha))
    np.testing.assert_allclose(universal(2, alpha, x), x * slope, rtol=1e-6)


def residual(curve, r, model):
    """Left side minus right side of the paper's equation 2, by plain quadrature in its own variables."""
    d, here = model.d, curve.at(r)
    nodes, weights = np.polynomial.legendre.leggauss(300)
    nodes, weights = (nodes + 1) / 2, weights / 2

    def gain(theta):
        total, cosine = 0.0, math.cos(theta)
        # The two halves meet where the shortcut passes closest to the target.
        for length, step in ((nodes**4, 4 * nodes**3 * weights), (1 + nodes**2, 2 * nodes * weights)):
            length, step = length * r * cosine, step * r * cosine
            end = np.minimum(np.hypot(length - r * cosine, r * math.sin(theta)), r)
            total += step @ (
                (model.epsilon + length) ** -model.alpha * length ** (d - 1) * (here - curve.at(end))
            )
        return total

    def ring(theta):
        return sphere_area(d - 1) * math.sin(theta) ** (d - 2) * gain(theta)

    saved = gain(0) if d == 1 else quad(ring, 0, math.pi / 2, epsrel=1e-8)[0]
    slope = (curve.at(r * 1.0001) - curve.at(r * 0.9999)) / (0.0002 * r)
    return slope - 1 + model.q * normalisation(model) * saved


@pytest.mark.parametrize(
    "model",
    [
        Model(1, 0.6, 3, 500),
        Model(1, 2, 40, 1000, 1e-3),
        Model(2, 2, 1, 1024),
        Model(2, 10, 500, 8, 10),
        Model(3, 3.7, 1e4, 100, 0.05),
        Model(4, 0.2, 1e3, 64),
        Model(4, 5, 2, 300),
    ],
    ids=str,
)
def test_solution_satisfies_the_papers_equation_and_a_wrong_one_does_not(model):
    for r in (0.37, model.L / 4.3):
        assert abs(residual(solve(model), r, model)) < 1e-6
    assert abs(residual(solve(model.replace(q=model.q * 1.01)), model.L / 4.3, model)) > 1e-4


@pytest.mark.parametrize("d", [1, 2, 3, 4])
@pytest.mark.parametrize("edge", [0, 1])
@pytest.mark.parametrize("L", [8, 1e30])
def test_time_is_smooth_across_the_regime_boundaries(d, edge, L):
    below, at, above = (solve(Model(d, d + edge + hair, 1, L)).time for hair in (-1e-7, 0, 1e-7))
    assert below == pytest.approx(at, rel=1e-5)
    assert (below + above) / 2 == pytest.approx(at, rel=1e-9)


@given(models())
def test_time_rises_no_faster_than_distance(model):
    curve = solve(model)
    assert (curve.r[0], curve.tau[0], curve.r[-1]) == (0, 0, model.L / 4)
    assert np.all(np.diff(curve.r) > 0)
    assert np.all(np.diff(curve.tau) >= -1e-7 * curve.tau[1:])
    assert np.all(curve.tau <= curve.r * (1 + 1e-9))
    assert curve.time > 0
    np.testing.assert_allclose(curve.at(curve.r), curve.tau, rtol=1e-9)


@given(models())
def test_fewer_shortcuts_never_help(model):
    assert solve(model.replace(q=model.q / 2)).time >= solve(model).time * (1 - 1e-9)


@given(models())
def test_lengths_only_matter_through_their_ratios(model):
    # Halving every length while doubling q leaves the equation as it was, but meets another part of the mesh.
    L = max(2 * (model.L // 2), 16)
    large = model.replace(L=L, q=min(model.q, 100.0 * (L // 2) ** model.d), epsilon=max(model.epsilon, 2e-3))
    small = large.replace(L=L // 2, q=2 * large.q, epsilon=large.epsilon / 2)
    r = np.geomspace(1e-20, L / 8, 200)
    np.testing.assert_allclose(2 * solve(small).at(r), solve(large).at(2 * r), rtol=1e-7)


@pytest.mark.parametrize("r", [-1, 256.01, math.nan, "far", [1, 1e9]])
def test_distances_off_the_curve_are_refused(r):
    with pytest.raises(navsw.ParameterError, match=r"^r = .* from 0 to 256"):
        solve(Model()).at(r)


def test_at_and_universal_keep_the_shape_they_are_given():
    curve = pickle.loads(pickle.dumps(solve(Model())))
    assert type(curve.at(3)) is float
    assert curve.at([[0, 1], [2, 3]]).shape == (2, 2)
    assert type(universal(2, 2, 3)) is float
    assert universal(2, 2, [[0], [1]]).tolist() == [[0], [universal(2, 2, 1)]]
    assert universal(2, 2, []).size == 0


def test_a_progress_callback_can_stop_the_solver():
    def stop(fraction):
        raise navsw.Stopped

    with pytest.raises(navsw.Stopped):
        solve(Model(), progress=stop)


@given(models())
def test_the_quick_times_for_a_plot_are_the_curves_own(model):
    r = np.geomspace(1e-2, model.L / 4, 30)
    assert continuum.times(model, r) == pytest.approx(solve(model).at(r), rel=1e-10, abs=0)


def test_the_universal_curve_does_not_depend_on_what_was_asked_before():
    near, far = (universal(3, 2.123, x) for x in (5.0, [5.0, 1e40]))
    assert near == pytest.approx(far[0], rel=1e-14) == universal(3, 2.123, 5.0)
