import dataclasses
import math
import subprocess
import sys

import numpy as np
import pytest

from navsw import Model, ParameterError, solve
from navsw.notation import exact, rounded


def test_equal_values_of_any_type_make_one_model():
    spellings = {Model(2, 2, 1, 10**6), Model(2.0, np.float64(2), np.int32(1), 1e6)}
    assert len(spellings) == 1
    assert repr(spellings.pop()) == "Model(d=2, alpha=2.0, q=1.0, L=1000000, epsilon=0.5)"
    assert Model(L=1e30).L == 10**30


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
    with pytest.raises(ParameterError, match="continuum, lattice"):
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
