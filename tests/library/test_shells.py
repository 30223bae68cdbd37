import json
import math
import pickle
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings

from navsw import Model, ParameterError, Stopped, solve
from navsw.lru import SharedLRUCache
from navsw.solvers import shells
from navsw.solvers.lattice.shortcuts import Shortcuts
from navsw.solvers.shells import table
from navsw.solvers.shells.mesh import Mesh, mesh_for
from navsw.solvers.shells.sums import gauss_sum
from navsw.solvers.table_cache import RARELY_NEEDED
from tests.library import shell_oracle
from tests.library.strategies import models
from tests.reference import label, model_of

# Computed independently of this package: the equation term by term, by another quadrature, and by simulation.
REFERENCE = json.loads(Path(__file__).with_suffix(".json").read_text())


def tolerance(model):
    return 2e-3 if model.alpha < 8 else 5e-3


@pytest.mark.parametrize(("d", "reach"), [(1, 12), (2, 9), (3, 6), (4, 5)])
def test_the_oracle_counts_the_pairs_that_are_there(d, reach):
    counted, listed = (
        shell_oracle.counted_masses(d, 1.7, reach),
        shell_oracle.enumerated_masses(d, 1.7, reach),
    )
    np.testing.assert_allclose(counted, listed, rtol=1e-12)


@pytest.mark.parametrize("row", REFERENCE["shells"], ids=label)
def test_the_oracle_and_the_solver_give_the_reference_values(row):
    assert shell_oracle.times(model_of(row))[-1] == pytest.approx(row["time"], rel=1e-8)
    assert solve(model_of(row), "shells").time == pytest.approx(row["time"], rel=1e-4)


@pytest.mark.parametrize("row", REFERENCE["shells_far"], ids=label)
def test_reference_values_far_out(row):
    assert solve(model_of(row), "shells").time == pytest.approx(row["time"], rel=5e-4)


@pytest.mark.parametrize("d", [1, 2, 3, 4])
@pytest.mark.parametrize("alpha", [0, 1.5, 3, 4, 5, 6.25, 7.95, 10])
def test_the_whole_curve_matches_the_equation_term_by_term(d, alpha):
    for q in (0.03, 1, 2.5, *(10 ** np.arange(1, math.log10(1000 * 803**d), 0.5))):
        model = Model(d, alpha, q, 803)
        curve, times = solve(model, "shells"), shell_oracle.times(model)
        np.testing.assert_allclose(curve.at(np.arange(201)), times, rtol=tolerance(model))
        np.testing.assert_allclose(curve.tau, times[curve.r.astype(int)], rtol=tolerance(model))


@pytest.mark.parametrize("L", [8, 11, 12, 95, 96, 100, 192, 196])
def test_small_sides_and_the_edges_of_panels(L):
    for model in (Model(1, 0, 2.5, L), Model(2, 0.3, 1.5, L), Model(1, 7, 2000, L), Model(4, 9, 1e6, L)):
        assert solve(model, "shells").time == pytest.approx(shell_oracle.times(model)[-1], rel=1e-3)


@pytest.mark.parametrize(
    "model",
    [
        *(Model(1, alpha, q, 5001) for alpha in (0, 1, 2, 3.5, 10) for q in (0.4, 7.5, 2000, 5e6)),
        *(Model(1, alpha, 1, 10**6) for alpha in (0.5, 1.5, 2, 3)),
    ],
    ids=str,
)
def test_it_is_the_exact_lattice_on_a_ring(model):
    exact, curve = solve(model, "lattice"), solve(model, "shells")
    np.testing.assert_allclose(curve.at(exact.r), exact.tau, rtol=2e-3)
    assert (curve.time, curve.cost) == pytest.approx((exact.time, exact.cost), rel=5e-4)


@pytest.mark.parametrize(("d", "L"), [(2, 64), (3, 48), (4, 32)])
def test_above_one_dimension_it_is_a_little_below_the_lattice(d, L):
    for q in (0.5, 10, 5000):
        for alpha in (d / 2, d, d + 1, d + 3):
            model = Model(d, alpha, q, L)
            assert 0.85 < solve(model, "shells").time / solve(model, "lattice").time < 1.001
        uniform = Model(d, 0, q, L)  # here the sites of a shell really are alike
        assert solve(uniform, "shells").time == pytest.approx(solve(uniform, "lattice").time, rel=1e-6)


@pytest.mark.parametrize("row", REFERENCE["sampled"], ids=label)
def test_it_is_near_the_simulation_and_never_above_it(row):
    time, error = solve(model_of(row), "shells").time, 3 * row["stderr"]
    assert (row["mean"] - error if row["d"] == 1 else 0.84 * row["mean"]) < time < row["mean"] + error


@pytest.mark.parametrize(("alpha", "q"), [(0, 1), (0.5, 1), (0.5, 1e6)])
def test_it_meets_the_continuum_where_shortcuts_are_rare(alpha, q):
    model = Model(1, alpha, q, 1e30)
    assert solve(model, "shells").time == pytest.approx(solve(model).time, rel=2e-4)


@pytest.mark.parametrize(("alpha", "q"), [(3, 0.5), (3.5, 40), (5, 1e8), (10, 1e12)])
def test_far_out_on_a_ring_the_speed_is_the_mean_gain_of_one_move(alpha, q):
    model = Model(1, alpha, q, 1e30)
    lengths = np.arange(10.0**6, 1, -1)
    chances = shells.normalisation(model) * np.cumsum(lengths**-alpha)
    fraction, whole = math.modf(q)
    speed = 1 - np.expm1(whole * np.log1p(-chances) + np.log1p(-fraction * chances)).sum()
    assert solve(model, "shells").time == pytest.approx(2.5e29 / speed, rel=2e-4)


def test_a_finer_mesh_changes_nothing_anywhere_in_the_range(monkeypatch):
    rng, finer = np.random.default_rng(0), Mesh(16, 9)
    for d, alpha in [(1, 0), (1, 4), (1, 6.25), (1, 10), (4, 0), (4, 4), (4, 5), (4, 7.95)]:
        for log_q in rng.uniform(-3, 14 * d + 3, 4):
            model, r = Model(d, alpha, 10**log_q, 1e14), np.geomspace(1, 2.5e13, 1000).round()
            times = solve(model, "shells").at(r)
            with monkeypatch.context() as patch:
                patch.setattr(shells, "mesh_for", lambda _: finer)
                np.testing.assert_allclose(times, solve(model, "shells").at(r), rtol=tolerance(model))


@settings(max_examples=60)
@given(models())
def test_every_model_gives_a_route_that_could_be_walked(model):
    curve = solve(model, "shells")
    assert (curve.method, curve.r[-1]) == ("shells", float(model.L // 4))
    assert np.all(np.diff(curve.r) > 0)
    assert np.all((np.minimum(curve.r, 1) <= curve.tau) & (curve.tau <= curve.r))
    assert np.all(np.diff(curve.tau) > -tolerance(model) * curve.tau[1:])
    np.testing.assert_allclose(curve.at(curve.r), curve.tau, rtol=1e-8)
    assert solve(model.replace(q=model.q / 2, epsilon=1), "shells").time >= curve.time * (
        1 - tolerance(model)
    )


@pytest.mark.parametrize("L", [8, 21, 10**6 + 3, 10**30])
def test_plain_walking_is_exact(L):
    curve = solve(Model(3, 1, 0, L), "shells")
    assert (curve.time, curve.cost, curve.at(1.5)) == (float(L // 4), 0, 1.5)


@pytest.mark.parametrize("d", [1, 2, 3, 4])
def test_normalisation_and_mean_length_are_those_of_the_torus(d):
    for L in (8, 9, 512, 513, 514, 771, 772, 774, 830, 4097, 20000):
        for alpha in (0, 1, d, d + 1, 10):
            model = Model(d, alpha, 1, L)
            exact = Shortcuts.of(model)
            assert shells.normalisation(model) == pytest.approx(exact.normalisation, rel=1e-11, abs=0)
            assert shells.mean_length(model) == pytest.approx(exact.mean_length, rel=1e-11)
    for L in (10**15 + 1, 2**55 + 2, 10**30):
        assert shells.normalisation(Model(d, 0, 1, L)) * L**d == pytest.approx(1, rel=1e-12)
        assert shells.mean_length(Model(d, 0, 1, L)) == pytest.approx(d * L / 4, rel=1e-12)


def test_gauss_sums_are_exact_for_polynomials():
    counts = np.array([0, 1, 3, 4, 5, 17, 1000.0])
    x, weights = gauss_sum(counts, 4)
    np.testing.assert_allclose(
        (weights * x**7).sum(axis=1), [sum(k**7.0 for k in range(int(n) + 1)) for n in counts]
    )


def test_tables_are_bounded_and_threads_and_history_change_no_answer(monkeypatch):
    cases = [Model(2, alpha, 1.5, L) for L in (1e3, 1e13, 1e6) for alpha in np.arange(1, 3, 0.125)]
    expected = [solve(model, "shells").time for model in cases]
    monkeypatch.setattr(table, "TABLES", SharedLRUCache(1e6))
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda model: solve(model, "shells").time, cases[::-1]))
    assert found[::-1] == pytest.approx(expected, rel=1e-12)
    assert 0 < table.TABLES.nbytes <= 1e6


def test_a_table_is_built_only_as_far_as_it_is_needed():
    mesh = mesh_for(Model())
    assert table.tables(2, 1.23456, mesh, mesh.size(256)).size <= mesh.size(512)


def test_curves_can_be_pickled_stopped_and_asked_only_within_reach():
    curve = solve(Model(), "shells")
    assert pickle.loads(pickle.dumps(curve)).at(100) == curve.at(100)
    with pytest.raises(ParameterError, match="out of range"):
        curve.at(257)

    def stop(fraction):
        raise Stopped

    with pytest.raises(Stopped):
        solve(Model(), "shells", progress=stop)


def test_forgetting_the_fine_meshes_keeps_the_usual_one_and_every_answer():
    networks = [Model(2, alpha, 1e6, 10**6) for alpha in (2.001, 5.001)]
    tables = [(m.d, m.alpha, mesh_for(m), 10 * mesh_for(m).order) for m in networks]
    before = [table.build(*each).far for each in tables]
    assert [(mesh_for(m), False) in RARELY_NEEDED for m in networks] == [False, True]
    RARELY_NEEDED.clear()
    assert all(map(np.array_equal, before, (table.build(*each).far for each in tables)))
