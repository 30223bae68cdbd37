"""Every view in forced colours, on paper, zoomed, embedded, half loaded, and in other browsers."""

import re
import shutil
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl

import pytest
from playwright.sync_api import expect

from benchmarks.harness import Site, navsw_command
from navsw.web.views import DASHBOARD
from tests.browser.firefox import Firefox
from tests.browser.visitor import TOUR
from tests.needs import need

# For each plot on show: its paper, its type, and the pens of its lines and markers, as they are painted.
PAINT = """() => [...document.querySelectorAll(".js-plotly-plot")]
    .filter((plot) => plot.offsetParent)
    .map((plot) => ({
        paper: getComputedStyle(plot.querySelector(".main-svg")).backgroundColor,
        ink: plot.layout.font.color,
        pens: [...plot.querySelectorAll(".js-line, .point")]
            .flatMap((mark) => [getComputedStyle(mark).stroke, getComputedStyle(mark).fill]),
        spare: plot.parentElement.clientWidth - plot.querySelector(".main-svg").getBoundingClientRect().width,
    }))"""


def brightness(colour):
    parts = bytes.fromhex(colour[1:]) if colour.startswith("#") else re.findall(r"\d+", colour)[:3]
    return sum(map(int, parts)) / 765


def assert_legible(plots, dark, query):
    for plot in plots:
        assert (brightness(plot["paper"]) < 0.2, brightness(plot["ink"]) > 0.8) == (dark, dark), query
        pens = [brightness(pen) for pen in plot["pens"] if pen.startswith("rgb")]
        assert not pens or max(abs(pen - brightness(plot["paper"])) for pen in pens) > 0.25, query


def test_every_view_is_legible_in_forced_colours_and_prints_whole_on_white(visit):
    visitor = visit("view=about", color_scheme="dark", forced_colors="active")
    page, seen = visitor.page, 0
    for query in TOUR:
        visitor.go(query)
        assert_legible(page.evaluate(PAINT), True, query)
        page.evaluate("() => dispatchEvent(new Event('beforeprint'))")
        page.emulate_media(media="print", forced_colors="none")
        printed = page.evaluate(PAINT)
        assert_legible(printed, False, query)
        assert all(plot["spare"] == 0 for plot in printed), query
        assert brightness(page.evaluate("() => getComputedStyle(document.body).color")) < 0.2
        assert page.locator("[role=slider]:visible, nav:visible").count() == 0
        page.emulate_media(media="screen", forced_colors="active")
        page.evaluate("() => dispatchEvent(new Event('afterprint'))")
        seen += len(printed)
    assert seen > len(TOUR)


def test_a_real_print_redraws_the_plots_to_fit_the_paper(visit):
    page = visit("theme=dark").page
    page.evaluate("""() => addEventListener("beforeprint", () => {
        const { width, paper_bgcolor } = document.querySelector("#tau-graph .js-plotly-plot").layout;
        window.printed = [width, paper_bgcolor];
    })""")
    assert len(re.findall(rb"/Type /Page\b", page.pdf(format="A4"))) <= 2
    assert page.evaluate("() => printed") == [330, "#ffffff"]
    assert_legible(page.evaluate(PAINT), True, "afterwards")


@pytest.mark.parametrize(("query", "plot"), [("L=1e12", "tau"), ("view=tradeoffs&L=32", "time")])
def test_a_zoomed_plot_has_ticks_and_a_way_back(revisit, query, plot):
    page = revisit(query).page
    graph = page.locator(f"#{plot}-graph")
    ticks = graph.locator("g.xtick, g.ytick")
    whole = ticks.all_text_contents()
    for _ in range(3):
        before, box = ticks.all_text_contents(), graph.locator(".nsewdrag").bounding_box()
        page.mouse.move(box["x"] + 0.41 * box["width"], box["y"] + 0.41 * box["height"])
        page.mouse.down()
        page.mouse.move(box["x"] + 0.58 * box["width"], box["y"] + 0.58 * box["height"], steps=4)
        page.mouse.up()
        expect(ticks).not_to_have_text(before)
        page.wait_for_timeout(400)  # or the next press would be a double click
        for axis in "xy":
            texts = graph.locator(f"g.{axis}tick").all_text_contents()
            assert len(set(texts)) == len(texts) >= 2
    graph.get_by_role("button", name="Reset zoom").click()
    expect(ticks).to_have_text(whole)
    expect(graph.get_by_role("button", name="Reset zoom")).to_be_hidden()


def test_a_zoom_lasts_until_the_curves_leave_its_window(revisit):
    visitor = revisit()
    graph, mouse = visitor.page.locator("#tau-graph"), visitor.page.mouse
    box, way_back = graph.locator(".nsewdrag").bounding_box(), graph.get_by_role("button", name="Reset zoom")
    mouse.move(box["x"] + 0.5 * box["width"], box["y"] + 0.3 * box["height"])
    mouse.down()
    mouse.move(box["x"] + 0.9 * box["width"], box["y"] + 0.55 * box["height"], steps=4)
    mouse.up()
    for q, stays in (("1.1", True), ("100", False)):
        visitor.type("q", q)
        visitor.reaches(q=q)
        expect(way_back).to_be_visible(visible=stays)


def test_a_cut_download_of_plotly_is_reported_and_tried_again(visit, site):
    visitor = visit("view=about", faults=True)
    page = visitor.page
    page.route("**/plotly.min.js", lambda route: route.abort())
    page.route(
        "**/plotly.min.js?try=1",
        lambda route: route.fulfill(body="(function () {", content_type="text/javascript"),
    )
    page.goto(site.url)
    expect(page.locator("#plot-trouble")).to_contain_text("Trying again")
    expect(page.locator("#answer")).to_contain_text("steps")
    visitor.settle()
    expect(page.locator("#plot-trouble")).to_be_empty()


def test_the_styles_and_scripts_use_nothing_newer_than_plotly_does():
    newer = r"light-dark\(|:has\(|color-mix\(|@container|^\s*&|AbortSignal\.timeout|\(\?<[=!]"
    newer += r"|\.(toReversed|toSpliced|findLast|groupBy|withResolvers|roundRect|checkVisibility)\(|static \{"
    for address, path in DASHBOARD.static_files().items():
        code = re.sub(r"/\*.*?\*/", "", path.read_text("utf-8"), flags=re.DOTALL)
        assert re.search(newer, code, re.MULTILINE) is None, address


def test_a_browser_at_the_limit_works_and_an_older_one_is_told(visit):
    visitor = visit("view=about", faults=True, fresh=True)
    page = visitor.page
    page.add_init_script("""
        for (const name of ["toSorted", "toReversed", "findLast", "with"]) delete Array.prototype[name];
        delete AbortSignal.timeout; delete window.structuredClone;""")
    page.reload()
    visitor.settle()
    visitor.go("L=1e20")
    visitor.thumb("alpha").press("ArrowRight")
    visitor.reaches(alpha="2.05")
    assert visitor.errors == []
    page.add_init_script("delete Object.hasOwn")
    page.reload()
    expect(page.locator("#too-old")).to_contain_text("Safari 15.4")
    expect(page.locator("#page")).to_be_hidden()


@pytest.fixture
def course_page():
    """Serves whatever is put in its `markup` from another origin."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(200)
            self.send_header("Content-Type", "text/html")
            self.end_headers()
            self.wfile.write(self.server.markup.encode())

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield server
        server.shutdown()


def test_the_page_works_in_a_sandboxed_iframe(browser, course_page):
    origin = f"http://127.0.0.1:{course_page.server_port}"
    with Site(navsw_command, NAVSW_FRAME_ANCESTORS=origin) as site, browser.new_context() as context:
        link = f"{site.url}/?L=256&checks=1"
        course_page.markup = f'<iframe sandbox="allow-scripts" width=1250 height=700 src="{link}"></iframe>'
        page = context.new_page()
        page.goto(origin)
        inside = page.frame_locator("iframe")
        expect(inside.locator("#explore-layers [data-layer=lattice]")).to_contain_text("exact mean")
        inside.locator("#alpha-slider [role=slider]").press("ArrowRight")
        expect(inside.locator("#alpha-box")).to_have_value("2.05")
        expect(inside.locator("#tau-graph .js-line").first).to_be_attached()
        inside.get_by_label("Download the table as CSV").click()
        expect(inside.locator("#problems")).to_contain_text("allow-downloads")


def test_firefox_draws_every_view_and_follows_a_slider(site, tmp_path):
    program = need(shutil.which("firefox-esr") or shutil.which("firefox"), "Firefox on PATH")
    with Firefox(program, tmp_path) as firefox:
        firefox.open(f"{site.url}/?L=1e20")
        firefox.press("#alpha-slider [role=slider]", "\ue014")  # the right arrow
        firefox.until("document.querySelector('#alpha-box').value === '2.05'")
        firefox.until("document.querySelector('#verdicts').innerText.includes('α ≈')")
        for query in TOUR:
            firefox.go(query, dict(parse_qsl(query)).get("view", "lessons"))
            plots = firefox.run(f"({PAINT})()")
            assert plots or query.startswith(("view=about", "view=lessons")), query
            assert_legible(plots, False, query)
            assert firefox.run("document.querySelector('.notices').innerText.trim()") == "", query
