import math

import numpy as np
import pytest
from hypothesis import given

from navsw import (
    Model,
    ParameterError,
    best_alpha,
    compare,
    exponent,
    log_scale,
    rescale,
    scale,
    solve,
    universal,
)
from navsw.studies.collapse import companions, universal_beside
from navsw.studies.optimum import winning_side
from navsw.studies.policies import outcome
from navsw.theory import Regime, asymptotic_exponent, kleinberg_bound, regime
from tests.library.strategies import models


def test_regimes_are_decided_on_twelve_decimals():
    alphas = (2 - 1e-9, 2.0000000000000004, 2 + 1e-9, 2.9999999999999996, 3.1)
    assert [regime(2, alpha) for alpha in alphas] == list(Regime)


def test_scale_matches_the_closed_form_for_uniform_shortcuts():
    assert scale(Model(2, 0, 3, 1000)) == pytest.approx((3 / (math.pi * 500**2)) ** (1 / 3), rel=1e-12)


def test_scale_in_the_corners():
    assert [scale(Model(2, alpha, 5)) for alpha in (3, 4)] == [1, 1]
    assert scale(Model(q=0)) == 0
    small, large = (Model(2, 3 - 1e-6, q) for q in (1, 100))
    assert (scale(small), scale(large)) == (0, math.inf)
    assert log_scale(large) - log_scale(small) == pytest.approx(math.log(100) / 1e-6)


@pytest.mark.parametrize(("d", "alpha"), [(1, 0.5), (2, 1), (2, 2), (3, 3.25), (4, 2)])
def test_curves_collapse_onto_the_universal_one(d, alpha):
    for model in companions(Model(d, alpha, 1e-8, 1e25)):
        K, r = scale(model), np.geomspace(1, model.L / 4, 30)
        np.testing.assert_allclose(K * solve(model).at(r), universal(d, alpha, K * r), rtol=1e-4)


@pytest.mark.parametrize("arguments", [(2, 3, 1), (5, 1, 1), (2, 1, -1), (2, 1, math.inf)])
def test_universal_refuses_what_has_no_answer(arguments):
    with pytest.raises(ParameterError):
        universal(*arguments)


@pytest.mark.parametrize(("alpha", "factor"), [(0, 1), (2.5, 1e3), (3, 1e6), (4, 1e12), (2, math.log(1e6))])
def test_small_world_q(alpha, factor):
    model = Model(2, alpha, 0.5, 1e6)
    assert rescale(model, "small-world").q == pytest.approx(0.5 * factor / math.log(1e6))
    assert rescale(model, "fixed") == model


@pytest.mark.parametrize("alpha", [0, 1.5, 2, 3, 9])
def test_equal_cost_holds_the_cost(alpha):
    model = Model(2, alpha, 0.5, 1e6)
    assert solve(rescale(model, "equal-cost")).cost == pytest.approx(solve(model.replace(alpha=2)).cost)


def test_rescale_refuses_what_has_no_answer():
    with pytest.raises(ParameterError, match="not a small world"):
        rescale(Model(1, 2.05), "small-world")
    with pytest.raises(ParameterError, match="fixed, small-world, equal-cost"):
        rescale(Model(), "cheap")


def test_comparison_carries_the_paradox_and_its_warnings():
    rows = compare(Model(2, 1.7, 1, 64))
    assert [row.alpha for row in rows] == [1, 1.7, 2, 2.5, 3, 3.5]
    assert [row.current for row in rows] == [False, True, False, False, False, False]
    assert rows[1].fixed.time == solve(Model(2, 1.7, 1, 64)).time
    paradox = rows[-1].small_world
    assert (round(paradox.q, 1), round(paradox.time, 2)) == (123.1, 0.67)
    assert paradox.warnings == ("optimistic", "unphysical")


def test_in_one_dimension_the_last_regime_is_not_a_small_world():
    row = compare(Model(1, 1))[-1]
    assert (row.small_world.time, row.small_world.warnings) == (None, ("not a small world",))
    assert row.law("small-world") == ""


@given(models())
def test_every_comparison_cell_has_a_number_or_a_reason(model):
    rows = compare(model)
    assert {row.regime for row in rows} == set(Regime)
    for cell in (cell for row in rows for cell in row.outcomes.values()):
        assert cell.warnings if cell.time is None else 0 < cell.time <= model.L / 4 * (1 + 1e-9)


@pytest.mark.parametrize("d", [1, 2, 3, 4])
def test_local_exponents_reach_the_law_at_the_largest_size(d):
    for alpha in np.arange(0, 2 * d + 1.01, 0.25):
        law = asymptotic_exponent(d, alpha)
        assert law >= kleinberg_bound(d, alpha)
        if alpha not in (d, d + 1):
            assert exponent(Model(d, alpha, 1, 1e30)) == pytest.approx(law, abs=1e-3)


def test_exponent_on_the_lattice_and_at_odd_or_small_sides():
    model = Model(1, 0.5, 1, 256)
    ratio = solve(model, "lattice").time / solve(model.replace(L=128), "lattice").time
    assert exponent(model, method="lattice") == pytest.approx(math.log2(ratio))
    assert exponent(Model(q=0, L=101)) == pytest.approx(1)
    with pytest.raises(ParameterError, match=r"L = 15 .* from 16"):
        exponent(Model(L=15))


@pytest.mark.parametrize(("L", "alpha"), [(1000, 1.767), (2**20, 1.933)])
def test_best_alpha_lies_below_d(L, alpha):
    assert best_alpha(Model(2, 0, 1, L)) == pytest.approx(alpha, abs=1e-3)


@pytest.mark.parametrize("policy", ["fixed", "small-world", "equal-cost"])
@pytest.mark.parametrize(
    "model", [Model(1, 1, 1e-3, 8), Model(2, 1, 30, 100, 10), Model(3, 1, 1, 1e9)], ids=str
)
def test_no_alpha_on_a_grid_beats_the_best(model, policy):
    best = outcome(model.replace(alpha=best_alpha(model, policy)), policy).time
    others = [outcome(model.replace(alpha=alpha), policy).time for alpha in np.arange(0, 10.01, 0.2)]
    assert best <= min(time for time in others if time is not None) * (1 + 1e-8)


def test_winning_side_is_where_alpha_d_takes_the_lead():
    def lead(L):
        navigable, *rivals = (solve(Model(2, alpha, 1, L)).time for alpha in (2, 0, 4))
        return min(rivals) / navigable

    L = winning_side(Model(), lead=2)
    assert lead(L // 2) < 2 < lead(L)
    assert winning_side(Model(q=0)) is None


def test_the_gap_to_the_universal_curve_closes_as_the_unit_grows():
    gaps = []
    for q in (1, 1e-2, 1e-4):
        model = Model(2, 1.5, q, 1e9)
        curve, K = solve(model), scale(model)
        log_f, gap = universal_beside(curve, np.log([0.1, 10]))
        assert np.exp(log_f) == pytest.approx(universal(2, 1.5, [0.1, 10]), rel=1e-9)
        assert 1 + gap == pytest.approx(K * curve.time / universal(2, 1.5, K * model.L / 4), rel=1e-9)
        gaps.append(gap)
    assert 1e-2 > gaps[0] > 10 * gaps[1] > 100 * gaps[2] > 0
