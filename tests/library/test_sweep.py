"""The one sweep, and the one search for the best α with its rule for ties."""

import math

import numpy as np
import pandas as pd
import pytest

import navsw
from navsw import Model, ParameterError, TooLargeError, optimum, sweep
from navsw.solvers import METHODS
from navsw.studies.policies import POLICIES

MODEL = Model(2, 2.5, 0.7, 64)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("over", "values"), [("alpha", [0, 2, 3.5]), ("q", np.array([0, 0.1, 9])), ("L", range(8, 99, 45))]
)
def test_each_row_is_the_solve_of_the_rescaled_model(over, values, method):
    found = sweep(MODEL, **{over: values}, policy="equal-cost", method=method)
    networks = [navsw.rescale(MODEL.replace(**{over: value}), "equal-cost", method) for value in values]
    curves = [navsw.solve(network, method) for network in networks]
    assert (found.networks, found.method, len(found)) == (networks, method, 3)
    assert (found.time.tolist(), found.cost.tolist()) == ([c.time for c in curves], [c.cost for c in curves])
    for name in ("alpha", "q", "L"):
        assert getattr(found, name).tolist() == [getattr(network, name) for network in networks]


def test_a_row_without_a_network_keeps_its_place_and_says_why():
    found = sweep(MODEL, alpha=[3, 5], policy="small-world", method="calibrated")
    assert math.isnan(found.time[1]) and found.outcomes[1].warnings == ("not a small world",)
    assert found.answered().alpha.tolist() == [3]
    assert pd.DataFrame(found.to_dict()).time.isna().tolist() == [False, True]
    crowded = sweep(Model(q=1e6, L=64), L=[8, 10**30])
    assert (crowded.outcomes[0].warnings, crowded.L.tolist()) == (("q out of range",), [8, 1e30])


def test_another_question_is_asked_of_each_network_with_progress():
    seen, found = [], sweep(MODEL, alpha=[1, 2], method="lattice")
    betas = found.each(navsw.exponent, method="lattice", progress=seen.append)
    assert betas == [navsw.exponent(MODEL.replace(alpha=alpha), "lattice") for alpha in (1, 2)]
    assert seen == pytest.approx(sorted(seen)) and seen[-1] == 1


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({}, "not none"),
        ({"alpha": [1], "L": [8]}, "not alpha and L"),
        ({"alpha": 2}, "not a sequence"),
        ({"alpha": [1, 11]}, "from 0 to 10"),
        ({"L": [8.5]}, "whole"),
        ({"q": [1], "policy": "cheap"}, "policy = 'cheap'"),
        ({"q": [], "method": "guess"}, "method = 'guess'"),
    ],
)
def test_a_bad_sweep_is_refused_by_its_cause(options, cause):
    with pytest.raises(ParameterError, match=cause):
        sweep(MODEL, **options)


def test_too_large_a_lattice_is_refused_before_any_work():
    seen = []
    with pytest.raises(TooLargeError, match="largest L that fits"):
        sweep(MODEL, L=[64, 10**9], method="lattice", progress=seen.append)
    assert seen == []


@pytest.mark.parametrize("policy", POLICIES)
def test_no_alpha_with_as_many_decimals_beats_the_optimum(policy):
    best = optimum(MODEL, policy, method="calibrated", highest=5, digits=2)
    every = sweep(MODEL, alpha=np.arange(501) / 100, policy=policy, method="calibrated").answered()
    assert (best.alpha, best.time, best.tied) == (every.alpha[every.time.argmin()], every.time.min(), None)
    assert navsw.best_alpha(MODEL, policy, method="calibrated", highest=5) == pytest.approx(
        best.alpha, abs=0.01
    )


@pytest.mark.parametrize("method", ["lattice", "calibrated"])
def test_values_of_alpha_tie_where_all_walk_and_where_many_take_one_step(method):
    for q in (0, 1e-9):
        assert optimum(Model(q=q, L=16), method=method, highest=5).tied == (0, 5)
    crowded = optimum(Model(q=5000, L=16), method=method, highest=5)
    assert (crowded.tied, crowded.time) == ((0, 3.5), pytest.approx(1))
    assert "tied=(0, 3.5)" in repr(crowded)


def test_with_loss_values_of_alpha_tie_only_if_their_arrivals_do():
    """Every α all but walks 250,000 steps, and yet at this loss they deliver very different shares."""
    model = Model(1, 1, 1e-9, 10**6)
    assert optimum(model, method="shells", highest=3).tied == (0, 3)
    assert optimum(model, method="shells", highest=3, loss=0.1).tied is None
    assert optimum(Model(q=5000, L=16), method="shells", highest=5, loss=0.1).tied == (0, 3.5)
    with pytest.raises(ParameterError, match="has no lost messages"):
        optimum(model, method="calibrated", loss=0.1)


@pytest.mark.parametrize("seed", range(6))
def test_the_search_finds_the_best_of_every_alpha_with_two_decimals(seed):
    random = np.random.default_rng(seed)
    d = 1 + seed % 3
    model = Model(d, d, 10 ** random.uniform(-2, 2), round(10 ** random.uniform(1.5, 7)))
    for policy in ("fixed", "small-world", "equal-cost"):
        every = navsw.sweep(model, alpha=np.arange(200 * d + 101) / 100, policy=policy, method="calibrated")
        best = navsw.optimum(model, policy, method="calibrated", highest=2 * d + 1, digits=2)
        assert best.time == pytest.approx(np.nanmin(every.time), rel=1e-4)


@pytest.mark.parametrize(
    "model", [Model(4, 4, 2e-4, 6e4), Model(3, 3, 5, 16), Model(2, 2, 0.01, 300)], ids=str
)
def test_the_search_finds_a_shallow_valley_where_shortcuts_save_little(model):
    highest = 2 * model.d + 1
    for policy in ("fixed", "equal-cost"):
        every = navsw.sweep(model, alpha=np.arange(10 * highest + 1) / 10, policy=policy, method="calibrated")
        best = navsw.optimum(model, policy, method="calibrated", highest=highest, digits=1)
        assert best.time == every.time.min()
