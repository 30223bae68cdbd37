"""The table of starts shortens the search for the best α, and gives the answer of the full search."""

import numpy as np
import pytest

import navsw
from navsw.studies import starts
from navsw.studies.best_alphas import best_by_policy, fastest, search_options
from navsw.studies.policies import POLICIES


@pytest.mark.parametrize("d", [1, 2, 3, 4])
def test_the_answer_is_the_full_searchs(d):
    rng = np.random.default_rng(d)
    for _ in range(15):
        model = navsw.Model(d, d, 10 ** rng.uniform(-4.2, 2.2), round(10 ** rng.uniform(1, 8)))
        for policy in POLICIES:
            assert fastest(model, policy) == navsw.optimum(model, policy, **search_options(d, "calibrated"))


@pytest.mark.parametrize("L", [1024, 10**6, 10**12])
def test_all_three_take_under_ten_solves(L):
    assert sum(len(best.tried) for best in best_by_policy(navsw.Model(L=L), "calibrated").values()) < 10


@pytest.mark.parametrize("error", [-0.03, 1.0])
def test_a_wrong_start_only_costs_time(monkeypatch, error):
    right = fastest(navsw.Model())
    monkeypatch.setattr("navsw.studies.best_alphas.likely_best", lambda *_: right.alpha + error)
    assert fastest(navsw.Model()) == right


@pytest.mark.parametrize(("d", "policy", "q", "L"), [(2, "fixed", 1, 1000), (3, "equal-cost", 0.1, 10**6)])
def test_the_table_is_what_its_script_makes(d, policy, q, L):
    model = navsw.Model(d, d, q, L)
    assert 1000 * starts.likely_best(model, policy) == pytest.approx(starts.entry(model, policy))
