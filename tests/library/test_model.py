import dataclasses
import math
import subprocess
import sys
from decimal import Decimal

import numpy as np
import pytest
from scipy.interpolate import CubicSpline

from navsw import Model, ParameterError, compare, solve
from navsw.notation import exact, rounded
from navsw.solvers import METHODS


def test_equal_values_of_any_type_make_one_model():
    spellings = {Model(2, 2, 1, 10**6), Model(2.0, np.float64(2), np.int32(1), 1e6)}
    assert len(spellings) == 1
    assert repr(spellings.pop()) == "Model(d=2, alpha=2.0, q=1.0, L=1000000, epsilon=0.5)"
    assert Model(L=1e30).L == 10**30


def test_a_zero_dimensional_array_is_a_number():
    assert Model(*map(np.array, (2, 2.0, 1.5, 1024.0, 0.5))) == Model(q=1.5)
    assert Model(q=CubicSpline([0, 1], [1, 3])(0.5)) == Model(q=2)
    assert type(Model(q=np.array(2.0)).q) is float
    for value in (np.array([2.0]), np.array(True), np.array("2"), np.array(2j), np.ma.masked):
        with pytest.raises(ParameterError, match="is not a number"):
            Model(q=value)


@pytest.mark.parametrize(("kind", "top"), [(np.float64, 44), (np.float32, 18)])
def test_a_side_within_rounding_error_of_a_whole_number_is_that_number(kind, top):
    for last in range(4, top):
        sides = np.geomspace(kind(8), kind(2**last), last - 2, dtype=kind)
        assert [Model(L=L).L for L in sides] == [2**n for n in range(3, last + 1)]


def test_rounding_error_is_forgiven_at_any_size_and_at_both_ends():
    assert (Model(L=np.nextafter(8, 0)).L, Model(L=np.nextafter(1e30, 2e30)).L) == (8, 10**30)
    assert Model(L=np.float32(1e30)).L == 10**30
    for L in np.geomspace(8, 2.0**99, 97):
        assert pytest.approx(L, rel=1e-13) == Model(L=L).L


@pytest.mark.parametrize(
    "L",
    [
        100.5,
        100.000001,
        1e12 + 0.5,
        np.float32(100.01),
        np.float16(100.5),
        np.array(100.5),
        Decimal("100.00000000000000001"),
    ],
)
def test_a_side_that_is_really_fractional_is_refused(L):
    with pytest.raises(ParameterError, match="is not whole"):
        Model(L=L)


@pytest.mark.parametrize("method", METHODS)
def test_results_print_in_a_line(method):
    curve, row = solve(Model(L=64), method), compare(Model(L=64), method)[-1]
    for result in (curve, row, row.fixed):
        assert "\n" not in repr(result) and len(repr(result)) < 130 and method in repr(result)
    assert f"time={curve.time:.6g}" in repr(curve)


def test_models_are_frozen():
    with pytest.raises(dataclasses.FrozenInstanceError):
        Model().d = 3


@pytest.mark.parametrize(
    ("name", "value", "words"),
    [
        ("d", 5, "d = 5 is out of range: d must be a whole number from 1 to 4"),
        ("d", 1.5, "d = 1.5 is not whole"),
        ("d", True, "is not a number"),
        ("alpha", -0.1, "α (alpha) = -0.1 is out of range: α must be a number from 0 to 10"),
        ("alpha", math.nan, "nan is not a number"),
        ("alpha", "2", "'2' is not a number"),
        ("q", math.inf, "from 0 to 1048576000"),
        ("q", None, "None is not a number"),
        ("L", 7, "from 8 to 10³⁰"),
        ("L", 10**30 + 1, "out of range"),
        pytest.param("L", 10**5000, "1.000e+5000 is out of range", id="huge"),
        ("epsilon", 0, "from 0.001 to 10"),
    ],
)
def test_errors_name_the_parameter_the_value_and_the_range(name, value, words):
    with pytest.raises(ValueError) as caught:
        Model(**{name: value})
    assert caught.value.parameter == name
    assert words in str(caught.value)


def test_unknown_methods_are_refused():
    with pytest.raises(ParameterError, match="continuum, lattice, shells"):
        solve(Model(), method="guess")


def test_numbers_are_written_with_real_exponents():
    assert [rounded(x) for x in (289.2, 2.4e5, 0.04123, 999999, -2e-7, 0)] == [
        *("289", "2.4 × 10⁵", "0.0412", "10⁶", "−2 × 10⁻⁷", "0")
    ]
    assert [exact(x) for x in (1024, 1e6, 2**20, 2.5e-4, 100.0)] == [
        "1024",
        "10⁶",
        "1048576",
        "2.5 × 10⁻⁴",
        "100",
    ]


@pytest.mark.parametrize("module", ["navsw", "navsw.web.jobs.child"])
def test_the_library_and_job_processes_import_no_web_framework(module):
    code = f"import sys, {module}; print(sorted({{'dash', 'flask', 'plotly', 'celery'}} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"
