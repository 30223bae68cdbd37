import io
import re

import pandas as pd
import pytest

import navsw
from navsw import Model
from navsw.web.views import VIEWS

QUERY = "d=2&alpha=1,5&q=0.7&L=256"
MODEL = Model(2, 1.5, 0.7, 256)


def table(client, path):
    response = client.get(f"/export/{path}")
    assert response.status_code == 200, response.text
    assert response.mimetype == "text/csv"
    assert response.data.isascii()
    return pd.read_csv(io.BytesIO(response.data))


def test_tau_is_the_solvers_curve_at_full_precision(client):
    rows = table(client, f"tau.csv?{QUERY}")
    assert rows.tau.tolist() == pytest.approx(navsw.solve(MODEL).at(rows.r), rel=1e-14)
    assert rows[list(vars(MODEL))].drop_duplicates().to_dict("records") == [vars(MODEL)]


def test_layers_and_theory_come_when_asked_for_and_say_what_made_them(client):
    rows = table(client, f"tau.csv?{QUERY}&include=theory,lattice,simulation")
    assert set(rows.method) == {"continuum", "theory", "lattice", "simulation"}
    exact = rows[rows.method == "lattice"]
    assert exact.tau.tolist() == pytest.approx(navsw.solve(MODEL, "lattice").at(exact.r), rel=1e-14)
    assert rows.stderr.notna().tolist() == (rows.method == "simulation").tolist()


def test_each_collapsed_curve_carries_its_own_parameters(client):
    curves = table(client, f"collapse.csv?{QUERY}").groupby(["q", "L"])
    assert len(curves) == 5
    for (q, L), rows in curves:
        model = MODEL.replace(q=q, L=L)
        assert rows.Ktau.tolist() == pytest.approx(navsw.scale(model) * navsw.solve(model).at(rows.r))


def test_the_table_holds_every_row_under_every_policy(client):
    rows = table(client, f"compare.csv?{QUERY}")
    assert len(rows) == 18
    for row in rows.itertuples():
        curve = navsw.solve(navsw.rescale(MODEL.replace(alpha=row.alpha), row.policy))
        assert (row.T, row.cost) == pytest.approx((curve.time, curve.cost), rel=1e-14)


@pytest.mark.parametrize("query", [QUERY, "d=1&alpha=3&q=100&L=1e30"])
@pytest.mark.parametrize("name", [plot for view in VIEWS.values() for plot in view.plots])
def test_every_plot_has_a_file_that_a_spreadsheet_reads_as_data(client, name, query):
    rows = table(client, f"{name}.csv?{query}")
    assert len(rows) > 1
    assert all(pd.api.types.is_numeric_dtype(rows[column]) for column in vars(MODEL))
    assert not any(isinstance(cell, str) and cell[0] in "=+-@" for cell in rows.to_numpy().ravel())


def test_the_latex_table_is_well_formed(client):
    response = client.get("/export/compare.tex?d=1&alpha=2.5&q=3&L=1e6")
    text = response.text
    assert response.headers["Content-Disposition"].endswith("navsw_compare_d1_alpha2.5_q3_L1e6.tex")
    assert text.isascii()
    assert (text.count("{"), text.count("$") % 2) == (text.count("}"), 0)
    lines = text.split(r"\hline")[2].strip().splitlines()
    widths = [
        line.count("&") + 1 + sum(int(n) - 1 for n in re.findall(r"column\{(\d)", line)) for line in lines
    ]
    assert widths == [13] * 6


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
        ("route.csv?d=3", "d ≤ 2"),
    ],
)
def test_a_bad_query_gets_a_400_that_names_the_cause(client, path, cause):
    response = client.get(f"/export/{path}")
    assert (response.status_code, response.mimetype) == (400, "text/plain")
    assert cause in response.text
