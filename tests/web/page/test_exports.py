"""What all exports share."""

import csv
import io
import json
from decimal import Decimal
from pathlib import Path

import pandas as pd
import pytest

from navsw.plotting.plots import Verbatim
from navsw.web.page.exports import csv_text
from tests.web.views.pages import table

RELEASED = json.loads(Path(__file__).with_name("released_exports.json").read_text())


@pytest.mark.parametrize("path", RELEASED)
def test_released_queries_give_the_rows_that_they_gave(client, path):
    """The file has each column of the first release: its distinct texts, or the sum of its sizes."""
    rows = table(client, path)
    assert (len(rows), list(rows)) == (RELEASED[path]["rows"], list(RELEASED[path]["columns"]))
    for name, released in RELEASED[path]["columns"].items():
        if isinstance(released, list):
            assert sorted(set(rows[name].dropna())) == released
        elif name == "stderr":  # corrected upward where nearly every route is as long as the next
            assert released < rows[name].sum() < 1.05 * released
        else:
            assert rows[name].abs().sum() == pytest.approx(released, rel=1e-9)


@pytest.mark.parametrize("L", [2**63, 2**70 + 1, 10**30 - 1, 10**30])
def test_a_huge_side_keeps_every_digit_and_is_read_as_a_number(client, L):
    text = client.get(f"/export/tau.csv?L={L}").text
    assert {Decimal(row["L"]) for row in csv.DictReader(io.StringIO(text))} == {L}
    assert pd.read_csv(io.StringIO(text)).L[0] == pytest.approx(float(L), rel=1e-15)


def test_a_users_text_stays_text():
    names = ["=1+1", " @x", "-2", "\tcmd", "Zürich", 'α, "β"']
    text = csv_text(({"name": Verbatim(name)} for name in names), first=())
    assert text.startswith("\ufeff")
    read = [row["name"] for row in csv.DictReader(io.StringIO(text[1:]))]
    assert read == [*(f"'{name}" for name in names[:4]), *names[4:]]


@pytest.mark.parametrize(
    ("path", "cause"),
    [
        ("tau.csv?alpha=11", "α must be a number from 0 to 10"),
        ("compare.csv?q=1,000", "is ambiguous"),
        ("compare.tex?L=10^10^10", "cannot be read"),
        ("collapse.csv?q=NaN", "q = 'NaN'"),
        ("tau.csv?d=%FF%00", "d = "),
        ("tau.csv?include=everything", "include must be one of"),
        ("tau.csv?L=30000&include=lattice", "long job"),
    ],
)
def test_a_bad_query_gets_a_400_that_names_the_cause(client, path, cause):
    response = client.get(f"/export/{path}")
    assert (response.status_code, response.mimetype) == (400, "text/plain")
    assert cause in response.text
