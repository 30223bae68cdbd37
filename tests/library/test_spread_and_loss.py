"""The lattice's spread and arrivals at any size: right where they are given, and otherwise withheld."""

import math

import numpy as np
import pytest

import navsw
from navsw import Model, delivery, spread
from navsw.studies.spread import histogram
from tests.reference import REFERENCE, label, model_of


@pytest.mark.parametrize("row", REFERENCE["spread"], ids=label)
def test_the_spread_is_a_real_networks(row):
    model = model_of(row)
    found = spread(model)
    assert (found.method, found.mean) == ("simulation", navsw.solve(model, "calibrated").time)
    assert found.std == pytest.approx(row["std"], rel=0.1)
    assert navsw.distribution(model, "shells").std < found.std


def test_routes_do_not_grow_more_alike_where_their_direction_sets_their_speed():
    shares = [one.std / one.mean for one in navsw.sweep(Model(2, 4, 10), L=[1e3, 1e4, 1e6]).each(spread)]
    assert shares == pytest.approx([0.14, 0.11, 0.13], abs=0.015)


def test_a_simulated_spread_is_within_ten_percent_of_the_lattices_or_is_withheld():
    random, given = np.random.default_rng(1), 0
    for seed in range(30):
        d = int(random.integers(2, 5))
        model = Model(
            d, random.uniform(0, 2 * d + 1), 10 ** random.uniform(-5, 3), {2: 340, 3: 112, 4: 68}[d]
        )
        found = spread(model, seed)
        assert found.method == "simulation"
        if found.std is not None:
            given += 1
            assert found.std == pytest.approx(navsw.distribution(model).std, rel=0.1), model
    assert 15 < given < 30


def test_it_is_exact_on_a_small_lattice_on_a_ring_and_without_shortcuts():
    assert spread(Model(L=32)).std == navsw.distribution(Model(L=32)).std
    ring = Model(1, 1.5, 1, 8000)
    assert (spread(ring).method, spread(ring).std) == (
        "shells",
        pytest.approx(navsw.distribution(ring).std, rel=3e-4),
    )
    assert spread(Model(q=0, L=1e30)).std == 0
    assert "unresolved" in repr(spread(Model(q=1e-20)))


def test_a_histogram_of_the_arrivals_has_their_mean_or_is_withheld():
    model = Model(L=600)
    for loss in (0, 0.05):
        lengths = histogram(model, loss=loss)
        assert (lengths.method, lengths.shares.sum()) == ("simulation", pytest.approx(1))
        assert lengths.shares @ lengths.steps == pytest.approx(delivery(model, loss).time, rel=0.01)
    assert histogram(model, loss=0.9) is None


def test_auto_simulates_where_the_shell_equation_is_eight_times_too_high():
    model = Model(4, 5.5, 100, 1e4)
    found, bound = delivery(model, 0.01, "auto"), delivery(model, 0.01, "shells")
    assert (found.method, found.is_bound, bound.is_bound) == ("simulation", False, True)
    assert found.arrival == pytest.approx(0.0025, abs=2 * math.hypot(found.arrival_stderr, 0.0002))
    assert bound.arrival > 7 * found.arrival
    assert "at most about 0.02" in repr(bound)


@pytest.mark.parametrize(
    ("model", "loss", "method", "is_bound"),
    [
        (Model(L=64), 0.9, "lattice", False),
        (Model(1, 1, 1, 1e20), 0.1, "shells", False),
        (Model(q=0, L=1e20), 0.1, "shells", False),
        (Model(L=1e9), 0, "calibrated", False),
        (Model(L=1e6), 0.25, "shells", True),
        (Model(2, 4, 1, 1e6), 0.001, "shells", True),
    ],
    ids=str,
)
def test_auto_says_which_method_could_tell(model, loss, method, is_bound):
    found = delivery(model, loss, "auto")
    assert (found.method, found.is_bound) == (method, is_bound)


def test_no_lattice_delivers_more_than_the_bound_and_the_bounds_time_is_roughly_right():
    random = np.random.default_rng(4)
    for _ in range(40):
        d, loss = int(random.integers(2, 5)), random.choice([0.01, 0.1, 0.5, 0.9])
        model = Model(d, random.uniform(0, 2 * d + 1), 10 ** random.uniform(-4, 3), {2: 200, 3: 56, 4: 36}[d])
        exact, bound = delivery(model, loss), delivery(model, loss, "shells")
        assert exact.log_arrival <= bound.log_arrival + 2e-4, (model, loss)
        assert bound.time == pytest.approx(exact.time, rel=0.3), (model, loss)


def test_leaping_routes_give_the_arrival_within_their_stated_error():
    model = Model(1, 1.7, 10, 1e12)
    loss = 3 / navsw.solve(model, "calibrated").time
    found, exact = (
        delivery(model, loss, "simulation", routes=4000, leap=True),
        delivery(model, loss, "shells"),
    )
    assert found.log_arrival == pytest.approx(exact.log_arrival, abs=3 * found.log_arrival_stderr)
    assert found.log_arrival_stderr < 0.05
