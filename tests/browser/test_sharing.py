"""Links, snippets and downloads."""

import xml.etree.ElementTree as ElementTree

import pandas as pd
import pytest
from playwright.sync_api import expect

import navsw
from benchmarks.harness import Site, navsw_command


def copy(visitor, button, *hidden):
    visitor.page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    visitor.page.get_by_text("Share", exact=True).click()
    for part in hidden:
        visitor.page.click(f"[data-hide={part}]")
    visitor.press(button)
    expect(visitor.page.locator("#copied")).to_contain_text("copied")
    return visitor.page.evaluate("() => navigator.clipboard.readText()")


def test_a_copied_link_restores_view_and_seed_and_hides_what_was_chosen(visit):
    teacher = visit("view=routes&L=64&seed=9")
    teacher.press("New network")
    teacher.reaches(seed="10")
    student = visit(copy(teacher, "Copy link", "q", "views").partition("?")[2])
    assert student.settings == teacher.settings | {"hide": "q,views"}
    assert student.traces("route") == teacher.traces("route")
    expect(teacher.page.locator("#copied")).to_contain_text("--host 0.0.0.0")
    for selector, visible in (("#q-slider", False), ("nav", False), ("#alpha-slider", True)):
        expect(student.page.locator(selector)).to_be_visible(visible=visible)


def test_presenter_mode_has_larger_type_and_thicker_lines(revisit):
    sizes = """() => [
        parseFloat(getComputedStyle(document.querySelector(".lead")).fontSize),
        ...[document.querySelector("#tau-graph .js-plotly-plot")].flatMap(
            (graph) => [graph.data[0].line.width, graph.layout.font.size]),
    ]"""
    visitor = revisit("L=1e20")
    plain = visitor.page.evaluate(sizes)
    visitor.page.get_by_text("Settings", exact=True).click()
    visitor.press("Presenter mode")
    visitor.reaches(present="1")
    presented = visitor.page.evaluate(sizes)
    assert all(large > 1.2 * small for small, large in zip(plain, presented, strict=True))


def test_copied_python_prints_the_plotted_time(visit, capsys):
    visitor = visit("alpha=1.25&L=1e9")
    exec(copy(visitor, "Copy as Python"), {})
    printed = float(capsys.readouterr().out.split()[2])
    assert visitor.points("tau", "counted")[1][-1] == pytest.approx(printed, rel=1e-8)


@pytest.mark.parametrize("view", ["explore", "tradeoffs", "routes&heat=1"])
def test_every_plot_downloads_in_three_formats(revisit, view):
    visitor = revisit(f"L=64&view={view}")
    panels = visitor.page.locator("[data-plot]:visible").all()
    assert panels
    for panel in panels:
        title, files = panel.locator("h2").inner_text(), {}
        for kind in ("SVG", "PNG", "CSV"):
            name, files[kind] = visitor.download(f"Download {title} as {kind}")
            assert name == f"navsw_{panel.get_attribute('data-plot')}_d2_alpha2_q1_L64.{kind.lower()}"
        assert title in "".join(ElementTree.parse(files["SVG"]).getroot().itertext())
        assert files["PNG"].read_bytes().startswith(b"\x89PNG")
        assert len(pd.read_csv(files["CSV"])) > 1


def test_an_image_of_a_network_names_the_size_that_was_drawn(revisit):
    image = revisit("view=routes&L=1e6").download("Download The network as SVG")[1]
    assert "q = 1, L = 128" in image.read_text()


def test_downloads_hold_what_is_shown_also_under_a_path_prefix(visit):
    with Site(navsw_command, NAVSW_PREFIX="/physics/navsw") as site:
        visitor = visit("L=256", at=site, path="/physics/navsw/")
        rows = pd.read_csv(visitor.download("Download Time τ(r) as CSV")[1])
        exact = navsw.solve(navsw.Model(L=256), "lattice").time
        assert rows[rows.method == "lattice"].tau.iloc[-1] == pytest.approx(exact, rel=1e-14)
        assert len(pd.read_csv(visitor.download("Download the table as CSV")[1])) == 15
        assert r"\begin{tabular}" in visitor.download("Download the table as LaTeX")[1].read_text()
        assert all(url.startswith(f"{site.url}/physics/navsw/") for url in visitor.requests)
