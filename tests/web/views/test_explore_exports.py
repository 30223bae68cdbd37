import re
import shutil
import subprocess

import pytest

import navsw
from navsw import Model
from tests.needs import need
from tests.web.views.pages import table

QUERY = "d=2&alpha=1,5&q=0.7&L=256"
MODEL = Model(2, 1.5, 0.7, 256)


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


def test_the_latex_table_is_well_formed(client):
    response = client.get("/export/compare.tex?d=1&alpha=2.5&q=3&L=1e6")
    text = response.text
    assert response.headers["Content-Disposition"].endswith("navsw_compare_d1_alpha2.5_q3_L1e6.tex")
    assert text.isascii()
    assert (text.count("{"), text.count("$") % 2) == (text.count("}"), 0)
    lines = [line for block in text.split(r"\hline")[2:5] for line in block.strip().splitlines()]
    widths = [
        line.count("&") + 1 + sum(int(n) - 1 for n in re.findall(r"column\{(\d)", line)) for line in lines
    ]
    assert widths == [6] * 3 * (1 + 6)


@pytest.mark.parametrize(
    ("query", "method"),
    [("steps=counted", "calibrated"), ("include=calibrated", "calibrated"), ("include=shells", "shells")],
)
def test_counted_steps_come_by_a_key_or_by_include(client, query, method):
    rows = table(client, f"tau.csv?{QUERY}&{query}")
    counted = rows[rows.series == "counted steps"]
    assert set(counted.method) == {method}
    assert counted.tau.tolist() == pytest.approx(navsw.solve(MODEL, method).at(counted.r), rel=1e-14)
    assert counted.r.iloc[-1] == 64


def test_the_counted_table_says_which_method_gave_each_row(client):
    rows = table(client, "compare.csv?steps=counted")
    assert (len(rows), set(rows.method)) == (15, {"calibrated"})
    for row in rows.itertuples():
        curve = navsw.solve(Model(alpha=row.alpha, q=row.q), row.method)
        assert (row.T, row.cost) == pytest.approx((curve.time, curve.cost), rel=1e-12)
    costs = rows[rows.policy == "equal-cost"].cost
    assert costs.tolist() == pytest.approx([costs.iloc[0]] * 5, rel=1e-9)


def test_the_latex_table_compiles_and_fits_an_articles_page_in_the_corners(client, tmp_path):
    corners = ["alpha=0.0005", "alpha=1e-9&q=0&L=8", "d=1&alpha=10&q=1e30&L=1e30&epsilon=0.001", "d=4&q=1e-7"]
    corners += [
        "",
        f"d=4&alpha=4.0005&q=1.2345e-200&L={10**30 - 1}",
        "d=3&alpha=5.5555&q=1.234e50&L=1.234e29",
    ]
    tables = [
        client.get(f"/export/compare.tex?{c}&steps={s}").text for c in corners for s in ("paper", "counted")
    ]
    document = "\\clearpage".join(tables)
    (tmp_path / "t.tex").write_text(rf"\documentclass{{article}}\begin{{document}}{document}\end{{document}}")
    command = [
        need(shutil.which("pdflatex"), "pdflatex"),
        "-interaction=nonstopmode",
        "-halt-on-error",
        "t.tex",
    ]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert run.returncode == 0, run.stdout[-800:]
    assert re.findall("Overfull.*|Float too large.*", run.stdout) == []
