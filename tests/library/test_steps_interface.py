"""Results, refusals, estimates and progress of the distribution, flow and delivery, and the best α."""

import math
import pickle
from functools import partial

import numpy as np
import pytest

import navsw
from navsw import Model, ParameterError, Stopped, TooLargeError
from navsw.solvers.lattice import LIMIT
from navsw.solvers.shells import normalisation
from navsw.studies import steps
from navsw.studies.steps import best_alpha_with_loss, delivery, distribution, flow, rounded_chance
from tests.library.test_lattice_interface import peak_bytes


def furthest_flow(model, **options):
    return flow(model, [model.L // 2] * model.d, **options)


ESTIMATES = {
    distribution: steps.estimate_distribution,
    furthest_flow: steps.estimate_flow,
    partial(delivery, loss=0.1): steps.estimate_delivery,
}


def test_the_default_model_delivers_and_results_print_in_a_line():
    sent, small = navsw.delivery(Model(), 0.1), Model(L=32)
    assert repr(sent) == "Delivery(lattice, loss 0.1: arrival 0.01273, in 30.05 steps)"
    assert repr(navsw.distribution(small)) == "Distribution(lattice: mean 6.996 steps, std 1.355)"
    assert repr(flow(small, (-1, 0))).startswith("Flow(from (31, 0), t = 0 to 1: Distribution(")
    assert repr(delivery(small, 0.1, "simulation")).count("±") == 2


@pytest.mark.parametrize("method", steps.DISTRIBUTION_METHODS)
def test_a_distribution_survives_pickling_and_cannot_be_altered(method):
    found = distribution(Model(L=32), method)
    copy = pickle.loads(pickle.dumps(found))
    assert (copy.method, copy.std, *copy.probabilities) == (method, found.std, *found.probabilities)
    assert not found.probabilities.flags.writeable


@pytest.mark.parametrize("method", steps.DELIVERY_METHODS)
def test_without_loss_all_arrive_and_without_shortcuts_a_tiny_chance_is_not_zero(method):
    sent = delivery(Model(L=32), 0, method)
    assert (sent.arrival, str(sent.log_arrival), sent.method) == (1, "0.0", method)
    assert sent.time == pytest.approx(6.9964, rel=0.02)
    sent = delivery(Model(1, 1, 0, 4000), 0.9, method)
    assert sent.log_arrival == pytest.approx(-1000 * math.log(10), rel=1e-13)
    assert "arrival 10⁻¹⁰⁰⁰, in 1000 steps" in repr(sent)


@pytest.mark.parametrize(
    ("power", "text"),
    [
        (0, "1"),
        (-2.5, "0.00316"),
        (-400.5, "3.16 × 10⁻⁴⁰¹"),
        (-400.00001, "10⁻⁴⁰⁰"),
        (-2e28, "10^(−2 × 10²⁸)"),
    ],
)
def test_a_chance_is_written_from_its_logarithm(power, text):
    assert rounded_chance(power * math.log(10)) == text


@pytest.mark.parametrize("loss", [-0.1, 1, 1.0, 2, math.nan, math.inf, "0.1", None, True])
@pytest.mark.parametrize("call", [delivery, best_alpha_with_loss])
def test_a_bad_loss_is_refused_by_name(call, loss):
    with pytest.raises(ParameterError, match="loss must be a number from 0 to below 1") as refusal:
        call(Model(), loss)
    assert refusal.value.parameter == "loss"


@pytest.mark.parametrize(
    ("call", "name"),
    [
        (partial(distribution, method="continuum"), "method"),
        (partial(delivery, loss=0.1, method="continuum"), "method"),
        (partial(delivery, loss=0.1, method="simulation", routes=0), "routes"),
        (partial(flow, source=(1, 2, 3)), "source"),
        (partial(best_alpha_with_loss, loss=0.1, policy="free"), "policy"),
        (partial(best_alpha_with_loss, loss=0.1, method="calibrated"), "method"),
    ],
)
def test_other_bad_input_is_refused_by_name(call, name):
    with pytest.raises(ParameterError) as refusal:
        call(Model())
    assert refusal.value.parameter == name


def test_a_simulation_that_would_miss_the_routes_that_arrive_is_refused():
    # Nearly every route walks, and would put the arrival at 10⁻¹² with no error bar.
    model = Model(2, 2, 1e-6, 1024)
    assert delivery(model, 0.1, "shells").arrival > 100 * 0.9**256
    with pytest.raises(ParameterError, match="routes = 10⁴ is too few"):
        delivery(model, 0.1, "simulation")


@pytest.mark.parametrize("d", [1, 2, 3, 4])
@pytest.mark.parametrize("call", ESTIMATES)
def test_too_large_a_job_is_refused_before_any_work(call, d):
    model, reports = Model(d, 2, 2.5, 10**30), []
    with pytest.raises(TooLargeError, match="simulate" if call is furthest_flow else '"shells"') as refusal:
        call(model, progress=reports.append)
    largest = refusal.value.largest_L
    assert reports == []
    assert [ESTIMATES[call](model.resized(L)).within(LIMIT) for L in (largest, largest + 1)] == [True, False]


@pytest.mark.parametrize(
    ("job", "d", "L"), [(0, 1, 4000), (0, 4, 72), (1, 2, 56), (1, 4, 8), (2, 2, 400), (2, 4, 64)]
)
def test_the_memory_estimate_is_an_upper_bound(job, d, L):
    (call, estimate), model = list(ESTIMATES.items())[job], Model(d, 2, 2.5, L)
    peak = peak_bytes(call, model)
    assert peak <= estimate(model).bytes <= 12 * peak


@pytest.mark.parametrize(
    ("call", "L"),
    [
        (distribution, 200),
        (furthest_flow, 32),
        (partial(distribution, method="shells"), 10**6),
        (partial(delivery, loss=0.1), 64),
        (partial(delivery, loss=0.1, method="simulation", routes=40_000), 64),
        (partial(delivery, loss=0.1, method="shells"), 10**6),
        (partial(best_alpha_with_loss, loss=0.1, highest=2), 64),
    ],
)
def test_progress_climbs_to_one_and_can_stop_the_call(call, L):
    reports = []
    call(Model(L=L), progress=reports.append)
    assert (reports[0], reports[-1]) == (0, 1)
    assert np.diff(reports).min() >= 0

    def stop_part_way(fraction):
        if 0 < fraction < 1:
            raise Stopped

    with pytest.raises(Stopped):
        call(Model(L=L), progress=stop_part_way)


@pytest.mark.parametrize(
    ("policy", "method"), [("fixed", "lattice"), ("equal-cost", "shells"), ("small-world", "shells")]
)
def test_no_other_alpha_delivers_more_than_the_best(policy, method):
    def log_arrival(alpha):
        return delivery(navsw.rescale(Model(2, alpha, 1, 64), policy, method), 0.2, method).log_arrival

    best = best_alpha_with_loss(Model(L=64), 0.2, policy, method, 4)
    rivals = np.clip([*np.linspace(0, 4, 12), best - 0.02, best + 0.02], 0, 4)
    assert log_arrival(best) >= max(map(log_arrival, rivals))


def test_loss_lowers_the_best_alpha_from_that_of_the_mean_time():
    none, slight, some, most = (best_alpha_with_loss(Model(), x, highest=3) for x in (0, 1e-9, 0.3, 1 - 1e-9))
    assert none == navsw.best_alpha(Model(), method="shells", highest=3)
    assert slight == pytest.approx(none, abs=0.01)
    assert none - 0.1 > some > most + 0.1
    # In the end only a shortcut straight to the target counts.
    straight = max(np.arange(0.5, 1.5, 0.002), key=lambda alpha: normalisation(Model(2, alpha)) / 256**alpha)
    assert most == pytest.approx(straight, abs=0.01)
