"""The calibrated times, against lattices that did not go into their table, and the table's source."""

import math
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given, settings

import navsw
from navsw import Model, solve
from navsw.solvers.calibrated import table
from navsw.solvers.calibrated.making import measuring
from navsw.solvers.calibrated.making.fitting import Fit
from tests.library.strategies import models
from tests.reference import REFERENCE, label, model_of

MEASUREMENTS = measuring.read(table.FOLDER / measuring.FILE)
MEASURED = {each.model for each in MEASUREMENTS}


def time(model):
    return solve(model, "calibrated").time


def rms(errors):
    return math.sqrt(np.mean(np.square(errors)))


def test_independent_values_are_met_within_two_percent_and_one_rms():
    errors = {label(row): time(model_of(row)) / row["time"] - 1 for row in REFERENCE["real_times"]}
    assert not MEASURED & {model_of(row) for row in REFERENCE["real_times"]}
    assert max(map(abs, errors.values())) < 0.02, errors
    assert rms(list(errors.values())) < 0.01


@pytest.mark.parametrize(("d", "L"), [(2, 400), (3, 80), (4, 48)])
def test_whole_curves_match_the_exact_lattice(d, L):
    random, errors = np.random.default_rng(d), []
    for _ in range(25):
        alpha = random.uniform(0, 10 if random.random() < 0.5 else d + 2)
        model = Model(d, alpha, 10 ** random.uniform(-1.5, 1.5 + max(alpha - d, 0) / 1.5), L)
        assert model not in MEASURED
        exact = solve(model, "lattice")
        errors += (solve(model, "calibrated").at(exact.r[1:]) / exact.tau[1:] - 1).tolist()
    assert np.abs(errors).max() < 0.02
    assert rms(errors) < 0.005


@pytest.mark.parametrize(
    ("model", "routes"),
    [
        (Model(2, 2.9, 3e4, 1e7), 3000),
        (Model(3, 3.1, 40, 1e15), 1000),
        (Model(4, 5.1, 2e5, 1e6), 3000),
        (Model(4, 3.7, 1e3, 1e8), 1000),
        (Model(3, 8, 1e4, 3000), 500),
    ],
    ids=str,
)
def test_large_networks_match_the_plain_simulation_which_the_shell_equation_misses(model, routes):
    run = navsw.simulate(model, routes, 5, r=model.L // 4, quickest=True)
    assert run.stderr < 0.006 * run.mean
    assert time(model) == pytest.approx(run.mean, rel=0.02)
    assert solve(model, "shells").time < 0.97 * run.mean


@pytest.mark.parametrize(
    "model", [Model(1, 1.7, 3, 1e20), Model(3, 0, 2, 1e9), Model(4, 4, 0, 1e30)], ids=str
)
def test_it_is_the_shell_equation_where_that_is_exact(model):
    assert solve(model, "calibrated").tau.tolist() == solve(model, "shells").tau.tolist()


@settings(max_examples=60)
@given(models())
def test_any_curve_is_one_that_a_network_could_have(model):
    curve, low = solve(model, "calibrated"), solve(model, "shells")
    assert (curve.method, curve.cost, curve.r.tolist()) == ("calibrated", low.cost, low.r.tolist())
    assert navsw.sweep(model, q=[model.q], method="calibrated").time.tolist() == [curve.time]
    assert (curve.tau[1:] >= 1).all() and (curve.tau <= curve.r).all()
    assert (curve.tau >= 0.995 * low.tau).all() and (curve.tau <= 3 * low.tau).all()
    assert (np.diff(curve.tau) >= -5e-3 * curve.tau[1:]).all()
    assert curve.at(curve.r) == pytest.approx(curve.tau, rel=1e-6)


@pytest.mark.parametrize(("L", "alpha", "steps"), [(1024, 2.90, 29.5), (10**6, 2.76, 62.0)])
def test_the_best_time_at_equal_cost_is_a_real_networks(L, alpha, steps):
    best = navsw.optimum(Model(L=L), "equal-cost", method="calibrated")
    assert best.alpha == pytest.approx(alpha, abs=0.02)
    assert best.time == pytest.approx(steps, rel=0.01)


@pytest.mark.parametrize("model", [Model(2, 2, 1, 1024), Model(3, 3, 1, 1e6), Model(4, 4, 1, 1e12)], ids=str)
@pytest.mark.parametrize("policy", ["fixed", "equal-cost"])
def test_it_is_smooth_enough_to_have_one_valley_in_alpha(model, policy):
    alphas = np.arange(model.d - 1, model.d + 1.2, 0.01)
    times = navsw.sweep(model, alpha=alphas, policy=policy, method="calibrated").time
    rising = np.diff(np.log(times)) > 0
    assert np.count_nonzero(rising[1:] != rising[:-1]) == 1


def test_the_other_studies_take_it_and_the_defaults_stay():
    model = Model(2, 2.5, 1, 256)
    assert navsw.rescale(model, "equal-cost", "calibrated") == navsw.rescale(model, "equal-cost", "lattice")
    assert navsw.exponent(model, "calibrated") == pytest.approx(navsw.exponent(model, "lattice"), abs=0.01)
    assert next(row for row in navsw.compare(model, "calibrated") if row.current).fixed.time == time(model)
    on_lattice = navsw.best_alpha(model, method="lattice", highest=3)
    assert navsw.best_alpha(model, method="calibrated") == pytest.approx(on_lattice, abs=0.03)
    assert solve(model).method == "continuum"


@pytest.mark.parametrize("d", table.DIMENSIONS)
def test_measurements_are_recomputed_from_their_seeds(d):
    quick = [each for each in MEASUREMENTS if each.d == d and each.routes < 2000 and each.r < 10**6]
    for source in ("lattice", "leaping"):
        identical = 0
        for stored in [each for each in quick if each.source == source and each.ratio > 1.05][:3]:
            again = measuring.measure(d, stored.index)
            assert (again.model, again.r, again.source) == (stored.model, stored.r, source)
            # Another processor's last digits can send a route another way, and so give other noise.
            assert again.ratio == pytest.approx(stored.ratio, abs=2e-5 + 4 * stored.stderr)
            identical += (again.ratio, again.routes) == (stored.ratio, stored.routes)
        assert identical > 0  # which other random numbers would give less than once in a hundred


def test_the_shipped_table_goes_through_the_shipped_measurements():
    ratios = [
        table.ratio(m.d, m.alpha, np.array([float(m.r)]), np.array([m.shells]))[0] for m in MEASUREMENTS
    ]
    errors = np.array(ratios) / [m.ratio for m in MEASUREMENTS] - 1
    assert rms(errors) < 0.003
    assert np.abs(errors).max() < 0.02


def test_a_fit_predicts_the_measurements_that_it_leaves_out():
    some = [each for each in MEASUREMENTS if each.d == 2][:400]
    assert rms(Fit(some).left_out) < 0.008


def test_the_command_makes_a_table(tmp_path):
    known = [each for each in MEASUREMENTS if each.index < 4]
    measuring.write(tmp_path / measuring.FILE, known[1:])
    # Its workers are started afresh, as on macOS, on Windows and from Python 3.14.
    unforked = "import multiprocessing, runpy; multiprocessing.set_start_method('spawn'); "
    unforked += "runpy.run_module('navsw.solvers.calibrated.making', run_name='__main__', alter_sys=True)"
    command = [sys.executable, "-c", unforked, "--points=4", "--jobs=1", "--resume"]
    subprocess.run([*command, f"--folder={tmp_path}"], check=True, capture_output=True)
    made = measuring.read(tmp_path / measuring.FILE)
    assert (len(made), made[0].model) == (3 * 5, known[0].model)
    with np.load(tmp_path / table.TABLE_FILE) as tables:
        assert {name: array.shape for name, array in tables.items()} == dict.fromkeys(
            ("d2", "d3", "d4"), table.SHAPE
        )
