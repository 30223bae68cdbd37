"""The interface of a method: the simulation as one, a user's own, and budgets."""

import inspect
import json
import math
import pickle
from functools import partial

import numpy as np
import pytest

import navsw
from navsw import Model, ParameterError, Simulated, TooLargeError, Uncertain
from navsw.results import plain
from navsw.solvers import METHODS
from navsw.solvers.equations import as_method
from navsw.studies.other_rules import GREEDY_ERROR, greedy_best
from tests.reference import REFERENCE, model_of

SMALL = Model(L=64)
STUDIES = {
    "solve": navsw.solve,
    "sweep": lambda m, method, **more: navsw.sweep(m, alpha=[1, 3], method=method, **more),
    "optimum": lambda m, method, **more: navsw.optimum(m, method=method, **more),
    "exponent": navsw.exponent,
    "compare": navsw.compare,
}


@pytest.mark.parametrize("name", METHODS)
def test_a_name_stands_for_a_method_that_says_what_it_does(name):
    method, curve = as_method(name), navsw.solve(SMALL, name)
    assert isinstance(method, navsw.Method) and method.name == curve.method == name
    assert [method.time(SMALL), method.mean_steps(SMALL, 16)] == pytest.approx([curve.time] * 2)
    assert method.mean_length(SMALL) == pytest.approx(curve.cost) and curve.stderr == 0
    assert method.estimate(SMALL).seconds > 0
    if (accuracy := method.accuracy(2)) is not None:
        assert curve.time == pytest.approx(navsw.solve(SMALL, "lattice").time, rel=accuracy)


def test_one_network_has_one_simulated_time_in_every_study():
    method = Simulated(500, 3, rule="lookahead")
    curve = navsw.solve(SMALL, method)
    across, rows = navsw.sweep(SMALL, alpha=[2], method=method), navsw.compare(SMALL.replace(q=1), method)
    assert (
        (across.time[0], across.stderr[0])
        == (rows[1].fixed.time, rows.stderr[1, 0])
        == (curve.time, curve.stderr)
    )
    sample = method.run(SMALL)
    assert navsw.simulate(SMALL, 500, sample.seed, r=16, rule="lookahead").time == curve.time
    for result in (curve, across, rows, navsw.optimum(SMALL, method=method)):
        found = json.loads(json.dumps(result.to_dict(), allow_nan=False))
        assert (found["method"], found["seed"]) == ("simulation (lookahead)", 3)
        assert (
            "stderr" in result.to_frame() and pickle.loads(pickle.dumps(result)).to_dict() == result.to_dict()
        )
    assert navsw.solve(SMALL, Simulated(500, 4, rule="lookahead")).time != curve.time


def test_results_without_noise_keep_their_released_columns():
    across = navsw.sweep(SMALL, alpha=[1, 5], policy="small-world", method="shells")
    assert list(across.to_frame()) == ["alpha", "q", "L", "time", "cost"]
    assert across.stderr.tolist() == pytest.approx([0, math.nan], nan_ok=True)
    assert "stderr" not in navsw.optimum(SMALL, method="shells").to_dict()


def test_simulated_errors_are_those_of_independent_samples():
    exact, alphas = navsw.solve(SMALL, "lattice"), np.linspace(1, 3, 60)
    curve = navsw.solve(SMALL, Simulated())
    assert (np.abs(curve.tau - exact.at(curve.r)) <= 3.5 * curve.tau_stderr + 1e-12).all()
    assert curve.at(10) == pytest.approx(exact.at(10), rel=0.02) and curve.at(0) == 0
    across = navsw.sweep(SMALL, alpha=alphas, method=Simulated(400))
    misses = (across.time - navsw.sweep(SMALL, alpha=alphas, method="lattice").time) / across.stderr
    assert 0.75 < misses.std() < 1.25 and abs(np.corrcoef(misses[1:], misses[:-1])[0, 1]) < 0.35
    slopes = [navsw.exponent(SMALL, Simulated(400, seed)) for seed in range(60)]
    misses = np.array([(slope - navsw.exponent(SMALL, "lattice")) / slope.stderr for slope in slopes])
    assert 0.75 < math.sqrt((misses**2).mean()) < 1.25


@pytest.mark.parametrize(
    ("model", "policy"),
    [(Model(L=32), "fixed"), (Model(L=128, q=0.2), "fixed"), (Model(1, 1, 1, 300), "equal-cost")],
)
def test_the_error_of_a_best_alpha_covers_the_exact_lattices(model, policy):
    true = navsw.optimum(model, policy, method="lattice").alpha
    found = [navsw.optimum(model, policy, method=Simulated(1000, seed)) for seed in range(30)]
    misses = np.array([abs(best.alpha - true) / best.stderr for best in found])
    assert 0.45 < (misses < 1).mean() < 0.9 and (misses < 2).mean() > 0.85 and misses.max() < 4


def test_a_noisy_search_knows_ties_ends_and_the_jump_of_scaled_q():
    method = Simulated(500)
    assert navsw.optimum(Model(q=0), method=method).tied == (0, 10)
    low, high = navsw.optimum(Model(q=5000, L=16), method=method).tied
    assert low == 0 and high > 3
    assert navsw.optimum(Model(1, 1, 1, 256), "small-world", method=method).alpha == pytest.approx(
        2, abs=0.02
    )
    assert navsw.optimum(Model(L=256), "small-world", method=method, highest=2.1).alpha == 2
    assert navsw.optimum(SMALL, method=method, highest=0).alpha == 0
    assert navsw.best_alpha(SMALL, method=method).stderr > 0


def test_lookahead_is_best_just_below_d_on_a_large_torus():
    best = navsw.optimum(Model(L=1e6), method=Simulated(300, rule="lookahead"))
    assert 1.9 < best.alpha < 2 and 0 < best.stderr < 0.03


@pytest.mark.parametrize(
    "model", [Model(L=64), Model(L=512), Model(2, 2, 5, 100), Model(3, 3, 1, 64)], ids=str
)
def test_counted_steps_find_the_best_alpha_as_closely_as_the_view_of_rules_assumes(model):
    exact = navsw.optimum(model, method="lattice", highest=2 * model.d + 1, digits=2)
    assert greedy_best(model).alpha == pytest.approx(exact.alpha, abs=GREEDY_ERROR)


def test_on_the_open_grid_the_time_is_the_mean_over_all_pairs():
    row = min(REFERENCE["open_grid"], key=lambda row: row["L"] * row["q"])
    curve = navsw.solve(model_of(row), Simulated(boundary="open", p=row["p"]))
    assert curve.time == pytest.approx(row["mean"], abs=3.5 * curve.stderr + 0.005 * row["mean"])
    with pytest.raises(ParameterError, match="no τ"):
        curve.at(3)
    uniform = navsw.solve(Model(2, 0, 1, 100), Simulated(10, boundary="open"))
    assert uniform.cost == pytest.approx(200 / 3, rel=1e-3)
    assert navsw.solve(Model(q=0, L=100), Simulated(10, p=4)).time == 7


@pytest.mark.parametrize("study", STUDIES)
def test_every_study_reports_progress_and_refuses_too_large_a_simulation_at_once(study):
    seen = []
    STUDIES[study](Model(L=16), Simulated(100), progress=seen.append)
    assert seen == pytest.approx(sorted(seen)) and seen[-1] == 1
    with pytest.raises(TooLargeError, match="whole network stored") as refusal:
        STUDIES[study](Model(L=1e6), Simulated(two_way=True), progress=pytest.fail)
    assert 8 <= refusal.value.largest_L < 10**5


class Parabola(navsw.Method):
    law = "a name that a user may already have taken"

    def check(self, model):
        if model.d > 2:
            raise ParameterError("Parabola needs d ≤ 2.", "d")

    def mean_steps(self, model, r, progress):
        return math.sqrt(r) * (1 + (model.alpha - 1.3) ** 2) / 2


@pytest.mark.parametrize("study", STUDIES)
def test_a_method_of_ones_own_needs_only_its_answer(study):
    found = STUDIES[study](SMALL, Parabola())
    assert getattr(found, "method", "Parabola") == "Parabola"
    if study == "optimum":
        assert (found.alpha, found.time) == pytest.approx((1.3, 2), abs=1e-3)
    if study == "exponent":
        assert found == pytest.approx(0.5)
    with pytest.raises(ParameterError, match="Parabola needs"):
        STUDIES[study](Model(3), Parabola())


@pytest.mark.parametrize(
    ("answer", "words"), [(None, "above 0"), (math.nan, "above 0"), (Uncertain(3, 1), "a seed")]
)
def test_a_faulty_method_is_explained(answer, words):
    faulty = type("Faulty", (navsw.Method,), {"mean_steps": lambda *_: answer})
    for study in STUDIES.values():
        with pytest.raises(ParameterError, match=f"'Faulty'.*{words}"):
            study(SMALL, faulty())
    with pytest.raises(ParameterError, match=r"as in Faulty\(\)"):
        navsw.solve(SMALL, faulty)


@pytest.mark.parametrize("method", [Parabola(), "calibrated"], ids=["own", "calibrated"])
def test_a_method_that_lacks_an_ability_says_so_and_names_those_that_have_it(method):
    name = as_method(method).name
    for study in (navsw.optimum, navsw.delivery, navsw.best_alpha_with_loss):
        with pytest.raises(
            ParameterError, match=f"{name}' has no lost messages.*lattice, shells, simulation"
        ):
            study(SMALL, method=method, loss=0.1)
    with pytest.raises(ParameterError, match=f"{name}' has no distribution.*lattice, shells, simulation"):
        navsw.distribution(SMALL, method)


@pytest.mark.parametrize(("name", "method"), [("lattice", navsw.Lattice()), ("simulation", Simulated())])
def test_every_study_takes_a_name_or_an_object(name, method):
    studies = [*STUDIES.values(), navsw.distribution, partial(navsw.best_alpha_with_loss, loss=0.1)]
    for study in studies:
        by_name, by_object = (study(Model(L=16), method=each) for each in (name, method))
        assert plain(by_name) == plain(by_object)


def test_a_simulation_gives_lost_messages_and_the_distribution_from_the_routes_of_its_mean():
    method = Simulated(4000, 5)
    mean, shares = navsw.solve(SMALL, method).time, navsw.distribution(SMALL, method)
    assert shares.time == pytest.approx(mean) == navsw.delivery(SMALL, 0, method).time
    assert shares.probabilities == pytest.approx(navsw.distribution(SMALL).probabilities, abs=0.025)
    from_site = navsw.distribution(SMALL, method, source=(30, 2))
    assert from_site.time == pytest.approx(navsw.field(SMALL)[30, 2], rel=0.02)
    sent, exact = navsw.delivery(SMALL, 0.2, method), navsw.delivery(SMALL, 0.2)
    assert abs(sent.arrival - exact.arrival) < 3.5 * sent.arrival_stderr and sent.seed == 5
    assert navsw.delivery(SMALL, 0.2, Simulated(rule="lookahead")).arrival > 1.3 * exact.arrival
    best = navsw.best_alpha_with_loss(SMALL, 0.2, method=method)
    assert abs(best - navsw.best_alpha_with_loss(SMALL, 0.2, method="lattice")) < 3.5 * best.stderr < 0.3
    assert navsw.optimum(SMALL, method=method, loss=0.2).plot().data
    with pytest.raises(ParameterError, match="its own routes"):
        navsw.delivery(SMALL, 0.2, method, routes=50)


@pytest.mark.parametrize("q", [1e-7, 1])
def test_a_sample_under_a_law_that_has_missed_the_routes_that_arrive_is_refused(q):
    with pytest.raises(ParameterError, match="too few"):
        navsw.delivery(Model(q=q, L=512), 0.8, Simulated(500, law=lambda lengths: 1))


class Lossy(Parabola):
    def arrival(self, model, loss, progress):
        steps = 2 + (model.alpha - 0.6) ** 2
        return steps * math.log1p(-loss), steps


def test_a_method_of_ones_own_needs_only_arrival_for_lost_messages():
    assert navsw.delivery(SMALL.replace(alpha=0.6), 0.5, Lossy()).arrival == pytest.approx(0.25)
    assert navsw.optimum(SMALL, method=Lossy(), loss=0.1).alpha == pytest.approx(0.6, abs=1e-3)
    assert navsw.best_alpha_with_loss(SMALL, 0.1, method=Lossy()) == pytest.approx(0.6, abs=1e-3)
    gives_a_chance = type("Faulty", (Parabola,), {"arrival": lambda *_: (0.3, 5)})
    with pytest.raises(ParameterError, match="natural logarithm"):
        navsw.delivery(SMALL, 0.1, gives_a_chance())


class TwoValleys(navsw.Method):
    """One valley is at Kleinberg's α, and a deeper one is at α = 7."""

    def mean_steps(self, model, r, progress):
        return min(5 + 4 * (model.alpha - 2) ** 2, 3 + 4 * (model.alpha - 7) ** 2)


class TwoNoisyValleys(TwoValleys):
    seed = 0

    def mean_steps(self, model, r, progress):
        noise = np.random.default_rng(round(1e6 * model.alpha)).normal(0, 0.01)
        return Uncertain(super().mean_steps(model, r, progress) + noise, 0.01)


@pytest.mark.parametrize("kind", [TwoValleys, TwoNoisyValleys])
def test_the_search_keeps_near_the_theory_only_for_a_method_that_opts_in(kind):
    method = kind()
    assert navsw.optimum(SMALL, method=method).alpha == pytest.approx(7, abs=0.01)
    assert navsw.optimum(SMALL, method=method, digits=1).alpha == 7
    method.follows_theory = True
    assert navsw.optimum(SMALL, method=method).alpha < 3  # it has stayed in the first valley


@pytest.mark.parametrize("method", ["calibrated", "continuum", Simulated(50)], ids=str)
def test_there_is_no_best_alpha_where_no_network_has_the_cost(method):
    options = {"policy": "equal-cost", "method": method, "cost": 1e30}
    with pytest.raises(ParameterError, match="No α from 0 to 10 has a network with cost = 10³⁰") as refusal:
        navsw.best_alpha(Model(L=100), **options)
    best = navsw.optimum(Model(L=100), **options)
    assert refusal.value.parameter == "cost" and math.isnan(best.alpha)
    assert (best.to_dict()["alpha"], best.time, best.outcome.warnings) == (None, None, ("q out of range",))


class FiveMinutesEach(Parabola):
    def estimate(self, model):
        return navsw.Estimate(300, 0)


@pytest.mark.parametrize(
    ("study", "duration"),
    [
        (partial(navsw.sweep, alpha=np.linspace(0, 3, 96)), "8 hours"),
        (partial(navsw.sweep, L=[16, 32, 64]), "15 minutes"),
        (navsw.optimum, "hours"),
        (navsw.best_alpha, "hours"),
        (navsw.compare, "minutes"),
    ],
)
def test_a_study_of_many_long_jobs_warns_before_it_starts(study, duration):
    def stop(fraction):
        raise navsw.Stopped

    with pytest.warns(navsw.LongJobWarning, match=duration) as caught, pytest.raises(navsw.Stopped):
        study(SMALL, method=FiveMinutesEach(), progress=stop)
    assert [each.filename for each in caught] == [__file__]
    assert (
        len(navsw.sweep(SMALL, alpha=[1, 2], method=FiveMinutesEach())) == 2
    )  # within the limit: no warning


def test_whatever_takes_a_model_refuses_anything_else():
    others = {"flow": [0], "delivery": [0.1], "best_alpha_with_loss": [0.1], "rescale": ["fixed"]}
    functions = {name: getattr(navsw, name) for name in navsw.__all__ if name[0].islower()}
    taking = [
        name for name, function in functions.items() if "model" in inspect.signature(function).parameters
    ]
    assert len(taking) > 15
    for name in taking:
        with pytest.raises(ParameterError, match=r"\(2, 2\) is not a Model"):
            functions[name]((2, 2), *others.get(name, []))


@pytest.mark.parametrize("method", [*METHODS, Simulated(50, distance="euclidean")], ids=str)
def test_a_budget_is_what_every_study_spends(method):
    model, options = Model(L=16, q=0), {"method": method, "cost": 7}
    assert navsw.solve(navsw.rescale(model, "equal-cost", **options), method).cost == pytest.approx(7)
    for swept in ({"alpha": [0, 4]}, {"L": [8, 20]}):
        assert navsw.sweep(model, policy="equal-cost", **swept, **options).cost == pytest.approx(7)
    assert navsw.optimum(model, "equal-cost", **options).outcome.cost == pytest.approx(7)
    assert {(row.fixed.cost, round(row.equal_cost.cost, 9)) for row in navsw.compare(model, **options)} == {
        (0, 7)
    }


def test_the_best_alpha_has_three_limits():
    def best(policy, cost=None):
        sides = (1024, 1e6, 1e12, 1e30)
        return [navsw.best_alpha(Model(L=L), policy, method="calibrated", cost=cost) for L in sides]

    assert best("equal-cost", 100) == pytest.approx([2.904, 2.957, 2.984, 2.995], abs=0.002)
    assert best("equal-cost") == pytest.approx([2.90, 2.76, 2.75, 2.76], abs=0.006)
    assert best("fixed")[-1] == pytest.approx(2, abs=0.005)
    on_budget = navsw.exponent(Model(2, 2.5, 1, 1e30), "calibrated", policy="equal-cost", cost=100)
    assert on_budget == pytest.approx(1, abs=0.02)  # q falls as L^−½, so only d+1 escapes a walk's exponent


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: navsw.optimum(SMALL, cost=100), 'not "fixed"'),
        (lambda: navsw.rescale(SMALL, "equal-cost", cost=-1), "out of range"),
        (lambda: navsw.compare(SMALL, cost="much"), "not a number"),
        (lambda: navsw.sweep(SMALL, q=[1], policy="equal-cost", cost=1), "only one of them"),
    ],
)
def test_a_budget_that_cannot_apply_is_refused(call, words):
    with pytest.raises(ParameterError, match=words):
        call()
