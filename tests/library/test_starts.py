"""The table of starts shortens the search for the best α, and gives the answer of the full search."""

import numpy as np
import pytest

import navsw
from navsw.studies import starts
from navsw.studies.best_alphas import best_by_policy, fastest, search_options
from navsw.studies.policies import POLICIES


@pytest.mark.parametrize("d", [1, 2, 3, 4])
def test_the_answer_is_the_full_searchs(d, monkeypatch):
    rng = np.random.default_rng(d)
    models = [
        navsw.Model(d, d, 10 ** rng.uniform(-4.2, 2.2), round(10 ** rng.uniform(1, 8))) for _ in range(15)
    ]
    quick = [fastest(model, policy) for model in models for policy in POLICIES]
    assert sum(best.is_from_table for best in quick) > 15
    monkeypatch.setattr(starts, "likely_best", lambda *_: None)
    assert quick == [fastest(model, policy) for model in models for policy in POLICIES]


def test_the_page_and_optimum_have_one_answer_where_the_floor_has_two_dips():
    """T dips wherever the policy's q is whole. Here α = 1.59 and 1.62 differ by 6 parts in 10⁵."""
    model = navsw.Model(1, 1, 5.32, 148)
    best = navsw.optimum(model, "equal-cost", **search_options(1, "calibrated"))
    assert (
        fastest(model, "equal-cost")
        == best
        == navsw.optimum(model, "equal-cost", method="calibrated", digits=2)
    )


def test_the_plot_of_a_quick_search_shows_the_whole_valley():
    best = fastest(navsw.Model())
    valley = best.plot().data[0]
    assert len(best.tried) < 5 and valley.x[0] < best.alpha - 0.5 and valley.x[-1] > best.alpha + 0.5
    assert min(valley.y) == pytest.approx(best.time)


def test_a_start_between_entries_is_interpolated():
    corners = [
        [starts.likely_best(navsw.Model(q=q, L=L), "fixed") for L in (1000, 1778)] for q in (1, 10**0.25)
    ]
    between = starts.likely_best(navsw.Model(q=10**0.05, L=round(10**3.2)), "fixed")
    assert np.ptp(corners) > 0.02
    assert between == pytest.approx(np.array([0.8, 0.2]) @ corners @ [0.2, 0.8], abs=2e-4)


@pytest.mark.parametrize("L", [1024, 10**6, 10**12])
def test_all_three_take_under_ten_solves(L):
    assert sum(len(best.tried) for best in best_by_policy(navsw.Model(L=L), "calibrated").values()) < 10


@pytest.mark.parametrize("error", [-0.03, 1.0])
def test_a_wrong_start_only_costs_time(monkeypatch, error):
    right = fastest(navsw.Model())
    monkeypatch.setattr(starts, "likely_best", lambda *_: right.alpha + error)
    assert fastest(navsw.Model()) == right


@pytest.mark.parametrize(("d", "policy", "q", "L"), [(2, "fixed", 1, 1000), (3, "equal-cost", 0.1, 10**6)])
def test_the_table_is_what_its_script_makes(d, policy, q, L):
    model = navsw.Model(d, d, q, L)
    assert 1000 * starts.likely_best(model, policy) == pytest.approx(starts.entry(model, policy))
