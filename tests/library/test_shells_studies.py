"""The studies, when every step counts."""

import math

import numpy as np
import pytest

from navsw import Model, ParameterError, Stopped, best_alpha, compare, exponent, rescale, solve
from navsw.solvers import METHODS
from navsw.solvers.equations import as_method
from navsw.studies import sweeps
from navsw.studies.optimum import winning_side
from navsw.studies.policies import POLICIES, outcome
from navsw.studies.search import AlphaSearch, SearchProblem
from navsw.theory import regime
from tests.library.test_shells import REFERENCE
from tests.reference import label

COUNTED = ("shells", "lattice")


def on_twentieths(model, policy, method, highest):
    return AlphaSearch(SearchProblem(model, policy, as_method(method), highest)).best(20)


def time_at(model, alpha, policy, method="shells"):
    return outcome(model.replace(alpha=alpha), policy, method).time or math.inf


@pytest.mark.parametrize("method", COUNTED)
@pytest.mark.parametrize("model", [Model(1, 1, 0.5, 3001), Model(2, 2, 1, 100), Model(3, 3, 2, 21)], ids=str)
def test_equal_cost_is_the_cost_that_the_lattice_reports_whatever_epsilon(model, method):
    for alpha in (0, 1.5, 3, 9):
        scaled = rescale(model.replace(alpha=alpha), "equal-cost", method)
        assert solve(scaled, "lattice").cost == pytest.approx(solve(model, "lattice").cost, rel=1e-10)
        assert rescale(model.replace(alpha=alpha, epsilon=3), "equal-cost", method).q == scaled.q


@pytest.mark.parametrize("method", COUNTED)
def test_a_counted_table_has_no_paradox_and_no_cautions(method):
    rows = compare(Model(2, 1.7, 1, 64), method)
    cells = [cell for row in rows for cell in row.outcomes.values()]
    assert len(rows) == 6
    assert {(cell.method, cell.warnings) for cell in cells} == {(method, ())}
    assert rows[-1].small_world.time == pytest.approx({"shells": 3.895, "lattice": 3.976}[method], abs=2e-3)
    assert compare(Model(1, 1, 1, 64), method)[-1].small_world.method == method


@pytest.mark.parametrize("method", METHODS)
def test_plain_walking_has_one_law_and_exponent_one(method):
    assert {row.law(policy) for row in compare(Model(q=0, L=20), method) for policy in POLICIES} == {"L"}
    assert compare(Model(1, 1, 0, 20), method)[-1].law("small-world") == ""
    for L in (*range(16, 34), 101):
        assert exponent(Model(q=0, L=L), method) == pytest.approx(1, rel=1e-10)
    assert (
        best_alpha(Model(q=0, L=20), method=method)
        == on_twentieths(Model(q=0, L=20), "fixed", method, 5)
        == 0
    )


@pytest.mark.parametrize("policy", POLICIES)
def test_an_exponent_rescales_q_at_each_size(policy):
    far, near = (outcome(Model(2, 2.5, 1, L), policy, "shells").time for L in (4096, 2048))
    assert exponent(Model(2, 2.5, 1, 4096), "shells", policy=policy) == pytest.approx(math.log2(far / near))


@pytest.mark.parametrize("row", REFERENCE["equal_cost_optimum"], ids=label)
def test_the_best_alpha_at_equal_cost_lies_between_d_and_d_plus_one(row):
    model = Model(row["d"], 0, row["q"], row["L"])
    best = best_alpha(model, "equal-cost", method="shells")
    assert best == pytest.approx(row["alpha"], abs=0.02)  # the accuracy of the reference
    assert time_at(model, best, "equal-cost") == pytest.approx(row["time"], rel=0.01)


@pytest.mark.parametrize(("d", "L"), [(3, 64), (4, 100)])
def test_the_best_alpha_at_fixed_q_lies_below_d_as_on_the_lattice(d, L):
    model = Model(d, 0, 1, L)
    below, best, above = (time_at(model, d + step, "fixed", "lattice") for step in (-0.5, -0.25, 0))
    assert below > best < above
    assert best_alpha(model, method="shells") == pytest.approx(d - 0.25, abs=0.1)


@pytest.mark.parametrize("policy", POLICIES)
@pytest.mark.parametrize(
    ("model", "method"),
    [
        (Model(1, 1, 300, 40), "shells"),
        (Model(2, 1, 1e-3, 8), "shells"),
        (Model(2, 1, 1, 1e6), "shells"),
        (Model(3, 1, 30, 1000), "shells"),
        (Model(2, 1, 0.5, 40), "lattice"),
    ],
    ids=str,
)
def test_no_multiple_of_a_twentieth_beats_either_search(model, method, policy):
    highest = 2 * model.d + 1
    least = min(time_at(model, n / 20, policy, method) for n in range(20 * highest + 1))
    assert time_at(model, on_twentieths(model, policy, method, highest), policy, method) == least
    assert time_at(model, best_alpha(model, policy, method=method, highest=highest), policy, method) <= least


@pytest.mark.parametrize("highest", [0, 0.07, 1.98, 2, 2.03, 2.1, 2.5, 3.7])
def test_the_jump_of_scaled_q_at_d_misleads_neither_search(highest):
    model = Model(2, 1, 1, 1e6)
    times = {n / 20: time_at(model, n / 20, "small-world") for n in range(75) if n / 20 <= highest}
    best = on_twentieths(model, "small-world", "shells", highest)
    assert best == min(times, key=times.get)
    assert (best == 2) == (2 <= highest <= 2.1)
    found = best_alpha(model, "small-world", method="shells", highest=np.array(highest))
    assert found == pytest.approx(best, abs=0.05) and time_at(model, found, "small-world") <= times[best]


def test_a_search_reports_rising_progress_and_can_be_stopped_inside_a_lattice_solve():
    seen = []
    best_alpha(Model(2, 1, 1, 32), method="lattice", highest=3, progress=seen.append)
    assert seen == pytest.approx(sorted(seen)) and seen[-1] == 1

    def stop(fraction):
        if fraction > 0:
            assert fraction < 1 / 60
            raise Stopped

    with pytest.raises(Stopped):
        best_alpha(Model(2, 1, 1, 32), method="lattice", progress=stop)


@pytest.mark.parametrize("method", COUNTED)
def test_sweeps_use_the_method_that_they_are_given(method):
    model = Model(1, 1.5, 1, 256)
    cell = outcome(model, "equal-cost", method)
    assert sweeps.sweep(model, L=[100, 256], policy="equal-cost", method=method).outcomes[1] == cell
    assert sweeps.under_policy(model, "equal-cost", [1.5], method)[0].q == cell.q
    assert sweeps.sweep(model, alpha=[1.5], method=method).exponents() == [exponent(model, method)]


def test_the_winning_side_is_the_same_by_shells_and_lattice_on_a_ring():
    assert winning_side(Model(1), 1.5, "shells") == winning_side(Model(1), 1.5, method="lattice") > 8
    assert winning_side(Model(q=0), method="shells") is winning_side(Model(q=0), method="lattice") is None


@pytest.mark.parametrize(
    "call",
    [
        lambda: rescale(Model(), "fixed", "guess"),
        lambda: compare(Model(), "guess"),
        lambda: best_alpha(Model(q=0), method="guess"),
        lambda: sweeps.under_policy(Model(), "fixed", [1], "guess"),
    ],
)
def test_an_unknown_method_is_refused(call):
    with pytest.raises(ParameterError, match="method = 'guess'"):
        call()


def real_law(d, alpha, L, log_L):
    return {
        "(L^{d−α} ln L)^{1/γ}": lambda: (L ** (d - alpha) * log_L) ** (1 / (d + 1 - alpha)),
        "(ln L)²": lambda: log_L**2,
        "ln L": lambda: log_L,
        "ln L/ln ln L": lambda: log_L / math.log(log_L),
        "(ln L)^{1/(α−d)}": lambda: log_L ** (1 / (alpha - d)),
    }[regime(d, alpha).value.real_scaled_time]()


SMALL_WORLDS = [
    (d, alpha) for d in (1, 2, 3, 4) for alpha in {d / 2, d, d + 0.5, d + 1, d + 1.5, 2 * d} if alpha <= 2 * d
]


@pytest.mark.parametrize(("d", "alpha"), SMALL_WORLDS)
def test_real_times_at_scaled_q_keep_growing_and_follow_their_law(d, alpha):
    sides = (1e12, 1e20, 1e30)
    times = [time_at(Model(d, 0, 1, L), alpha, "small-world") for L in sides]
    ratios = [time / real_law(d, alpha, L, math.log(L)) for time, L in zip(times, sides, strict=True)]
    assert times[0] < times[1] < times[2]
    assert max(ratios) / min(ratios) < 1.3


@pytest.mark.parametrize(("d", "alpha"), [(d, alpha) for d, alpha in SMALL_WORLDS if alpha > d])
def test_the_real_law_is_the_leading_term(d, alpha):
    """Above d, L enters only as ln L/q(d), so a small q(d) stands for a side far beyond the range."""
    qs = (1e-9, 1e-10) if alpha <= d + 2 else (1e-16, 1e-17)
    times = [time_at(Model(d, 0, q, 1e30), alpha, "small-world") for q in qs]
    laws = [real_law(d, alpha, 1e30, math.log(1e30) / q) for q in qs]
    assert times[1] / times[0] == pytest.approx(laws[1] / laws[0], rel=0.015)
