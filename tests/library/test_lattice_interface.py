"""The exact lattice solver's results, estimates, refusals and progress."""

import itertools
import math
import pickle
import tracemalloc

import numpy as np
import pytest

from navsw.model import Model, ParameterError, TooLargeError
from navsw.solvers import lattice
from navsw.solvers.curve import Curve
from navsw.solvers.lattice.methods import CURVE_METHODS, FIELD_METHODS, fastest
from navsw.solvers.work import Stopped

ESTIMATES = {lattice.solve: lattice.estimate, lattice.field: lattice.estimate_field}
JOBS = [
    pytest.param(call, Model(d, d, q, L), name, id=f"{call.__name__}-{name}")
    for call, name, d, q, L in [
        (lattice.solve, "ring_sweep", 1, 1, 200_000),
        (lattice.solve, "ring_direct", 1, 2.5, 8000),
        (lattice.solve, "plane_sweep", 2, 1, 1024),
        (lattice.solve, "plane_shells", 2, 2.5, 512),
        (lattice.solve, "cosine", 3, 1, 140),
        (lattice.solve, "pairs", 4, 2.5, 64),
        (lattice.field, "ring_fft", 1, 1, 50_001),
        (lattice.field, "ring_direct", 1, 2.5, 4001),
        (lattice.field, "cosine", 3, 1, 49),
        (lattice.field, "pairs", 2, 2.5, 81),
    ]
]


def peak_bytes(call, model):
    tracemalloc.start()
    try:
        call(model)
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def test_the_curve_has_a_point_at_each_whole_distance_and_lines_between():
    curve = lattice.solve(Model(2, 2, 1, 43))
    assert isinstance(curve, Curve)
    assert curve.method == "lattice"
    assert curve.r.dtype == np.float64
    assert curve.r.tolist() == list(range(11))
    assert curve.at(10) == curve.time == curve.tau[10]
    assert curve.at(4.25) == pytest.approx(0.75 * curve.tau[4] + 0.25 * curve.tau[5])
    with pytest.raises(ParameterError, match="out of range"):
        curve.at(10.5)


def test_the_curve_survives_pickling():
    curve = lattice.solve(Model(1, 1, 2.5, 100))
    copy = pickle.loads(pickle.dumps(curve))
    assert (copy.model, copy.cost, copy.at(7.5)) == (curve.model, curve.cost, curve.at(7.5))


@pytest.mark.parametrize("q", [1, 2.5])
@pytest.mark.parametrize("d", [1, 2, 3, 4])
@pytest.mark.parametrize("estimate", ESTIMATES.values())
def test_estimates_are_finite_and_never_fall_as_the_side_grows(estimate, d, q):
    sides = [*range(8, 400), *(int(400 * 1.2**k) for k in range(346)), 10**30]
    sizes = [estimate(Model(d, 2, q, L)) for L in sides]
    assert all(smaller.within(larger) for smaller, larger in itertools.pairwise(sizes))
    assert sizes[0].seconds > 0
    assert math.isfinite(sizes[-1].seconds + sizes[-1].bytes)


@pytest.mark.parametrize(
    ("call", "model"),
    [
        (lattice.solve, Model(1, 1, 1, 2_000_000)),
        (lattice.field, Model(1, 1, 1, 300_000)),
        (lattice.field, Model(4, 4, 1, 40)),
    ],
)
def test_the_memory_estimate_is_an_upper_bound(call, model):
    peak = peak_bytes(call, model)
    assert peak <= ESTIMATES[call](model).bytes <= 6 * peak


@pytest.mark.parametrize("q", [1, 2.5, 1e33])
@pytest.mark.parametrize("d", [1, 2, 3, 4])
@pytest.mark.parametrize("call", ESTIMATES)
def test_too_large_a_job_is_refused_before_any_work(call, d, q):
    model, reports = Model(d, 2, q, 10**30), []
    with pytest.raises(TooLargeError, match='method="continuum"') as refusal:
        call(model, reports.append)
    largest = refusal.value.largest_L
    assert reports == []
    assert f"largest L that fits is {largest}." in str(refusal.value)
    assert ESTIMATES[call](model.resized(largest)).within(lattice.LIMIT)
    with pytest.raises(TooLargeError):
        call(model.resized(largest + 1))


@pytest.mark.parametrize(("call", "model", "name"), JOBS)
def test_progress_climbs_to_one_in_small_steps(call, model, name):
    if call is lattice.solve:
        chosen, _ = fastest(CURVE_METHODS, model, model.L // 4)
    else:
        chosen, _ = fastest(FIELD_METHODS, model, model.d * (model.L // 2))
    assert chosen.name == name
    reports = []
    call(model, reports.append)
    assert (reports[0], reports[-1]) == (0, 1)
    assert 0 <= np.diff(reports).min() <= np.diff(reports).max() < 0.15


@pytest.mark.parametrize(("call", "model", "name"), JOBS)
def test_an_exception_from_the_callback_stops_the_call(call, model, name):
    reports = []

    def stop_part_way(fraction):
        reports.append(fraction)
        if fraction > 0.3:
            raise Stopped

    with pytest.raises(Stopped):
        call(model, stop_part_way)
    assert reports[-2] <= 0.3 < reports[-1] < 0.5
