"""The docs' examples run, and their tables keep up with the code."""

import doctest
import inspect
import re

import matplotlib
import pytest

import navsw
from benchmarks.harness import ROOT, find_chromium
from navsw.web.views import DASHBOARD
from tests.needs import need

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def saved_files(words):
    """The files that a page tells its reader to save, by their names."""
    return dict(re.findall(r"as `([\w.]+)`:\n\n```csv\n(.*?)```", words, re.DOTALL))


def anchors_of(page):
    """The anchors that GitHub gives a page's headings."""
    headings = re.findall(r"^#+ (.+)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def text(name):
    return (ROOT / name).read_text("utf-8")


@pytest.mark.parametrize("page", [p for p in PAGES if ">>> " in p.read_text("utf-8")], ids=lambda p: p.name)
def test_the_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, table in saved_files(page.read_text("utf-8")).items():
        (tmp_path / name).write_text(table)
    files = re.findall(r'write_image\("(.+)"\)', page.read_text("utf-8"))
    if files:
        monkeypatch.setenv("BROWSER_PATH", need(find_chromium(), "Chromium"))
        (tmp_path / "empty.js").touch()  # in place of MathJax, which kaleido would download
        monkeypatch.setattr("plotly.io.defaults.mathjax", str(tmp_path / "empty.js"))
    with matplotlib.rc_context({"backend": "agg"}):  # an example may change the rcParams
        failed, attempted = doctest.testfile(str(page), module_relative=False, encoding="utf-8")
    assert failed == 0 < attempted
    for name in files:
        drawing = (tmp_path / name).read_bytes()
        assert drawing.startswith((b"%PDF", b"<svg")) and not re.search(rb"/Subtype ?/Image|<image", drawing)
    for name in re.findall(r'savefig\("(.+)"\)', page.read_text("utf-8")):
        width = re.search(rb"/MediaBox \[ 0 0 ([\d.]+)", (tmp_path / name).read_bytes())[1]
        assert float(width) / 72 == pytest.approx(3.4)  # inches, a journal's column


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    words = page.read_text("utf-8")
    assert all((page.parent / target).exists() for target in re.findall(r"\]\(([^)#:]+)[)#]", words))
    for target, anchor in re.findall(r"\]\(([^)#:]*)#([^)]+)\)", words):
        assert anchor in anchors_of(page.parent / target if target else page), (target, anchor)
    assert all(DASHBOARD.read(query)[1] == [] for query in re.findall(r"`/\?([^`]+)`", words))


FUNCTIONS = [name for name in navsw.__all__ if name[0].islower()]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", ["Model", "Lattice", "Simulated", *FUNCTIONS])
def test_a_docstring_has_every_parameter_and_an_example_that_runs(name):
    function = getattr(navsw, name)
    words = inspect.getdoc(function)
    assert re.findall(r"^\**(\w+) : ", words, re.MULTILINE) == list(inspect.signature(function).parameters)
    assert name[0].isupper() or "\nReturns\n-------\n" in words
    assert set(re.findall(r"\[(\d)\]_", words)) == set(re.findall(r"^\.\. \[(\d)\]", words, re.MULTILINE))
    failed, attempted = doctest.DocTestRunner().run(
        doctest.DocTestParser().get_doctest(words, {}, name, name, 0)
    )
    assert failed == 0 < attempted


def test_the_docs_need_no_import_but_navsw():
    assert [page.name for page in PAGES if ">>> from navsw" in page.read_text("utf-8")] == []


def test_every_public_name_is_documented():
    settings = set(re.findall(r'"(NAVSW_\w+|REDIS_URL)"', text("navsw/web/host/settings.py")))
    plots = [plot for view in DASHBOARD.views.values() for plot in view.plots]
    for page, pattern, names in (
        ("settings", "`{}`", settings),
        ("page", "`{}`", [*DASHBOARD.queries.settings, *plots]),
        ("page", "`{}`", DASHBOARD.views),
        ("python", "navsw.{}", FUNCTIONS),
    ):
        assert [name for name in names if pattern.format(name) not in text(f"docs/{page}.md")] == []
