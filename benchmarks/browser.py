"""What a visitor waits for in Chromium: the first load, each view's first paint, and a slider."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from statistics import median
from urllib.parse import urlsplit

from playwright.sync_api import Browser, Page, sync_playwright

from benchmarks.harness import BROWSER_FLAGS, Site, find_chromium, wait_for
from benchmarks.report import Figure, Missing

# From the next key press or click until every named graph has been redrawn and a frame has gone out.
_STOPWATCH = """([trigger, names]) => {
    window.lap = new Promise((resolve) => {
        const begin = (event) => {
            const before = names.map((name) => document.querySelector(`#${name}-graph .js-plotly-plot`))
                .map((graph) => JSON.stringify(graph?._fullData?.[0]?.y));
            const drawn = (name, n) => {
                const graph = document.querySelector(`#${name}-graph .js-plotly-plot`);
                const y = JSON.stringify(graph?._fullData?.[0]?.y);
                return y && y !== before[n];
            };
            const look = () => names.every(drawn)
                ? requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - event.timeStamp)))
                : setTimeout(look, 2);
            look();
        };
        addEventListener(trigger, begin, { capture: true, once: true });
    });
}"""
_EXPLORE_IS_DRAWN = "#collapse-graph .trace"
_FIRST_PLOTS = {
    "The paper": ["halvings"],
    "Best α": ["time", "cost"],
    "Routes": ["route", "distance"],
    "Explore": ["tau", "collapse"],
}


def _open(browser: Browser, url: str, ready: str = _EXPLORE_IS_DRAWN) -> Page:
    page = browser.new_context(viewport={"width": 1366, "height": 768}).new_page()
    page.goto(url)
    wait_for(lambda: page.locator(ready).count())
    page.wait_for_timeout(1500)
    return page


def _press(page: Page, key: str) -> float:
    page.locator("#alpha-slider [role=slider]").focus()
    page.evaluate(_STOPWATCH, ["keydown", ["tau", "collapse"]])
    page.keyboard.press(key)
    taken = float(page.evaluate("() => window.lap"))
    page.wait_for_timeout(700)  # the slower layers arrive, as they would for a person
    return taken


def _slider(browser: Browser, site: Site) -> Iterator[Figure]:
    with Site(lambda port: [sys.executable, "-m", "benchmarks.bare_app", str(port)]) as bare:
        ours, yardstick = _open(browser, f"{site.url}/?alpha=1&q=0.9"), _open(browser, bare.url)
        laps = [(_press(ours, "ArrowRight"), _press(yardstick, "ArrowRight")) for _ in range(30)]
        for page in (ours, yardstick):
            page.context.close()
    taken, floor = (median(times) for times in zip(*laps, strict=True))
    yield Figure("slider to repaint, cold cache", taken, "ms")
    yield Figure("    the same in a bare Dash app", floor, "ms")
    yield Figure("    ratio", taken / floor, "×", 1.0)


def _on_the_wire(page: Page) -> dict[str, int]:
    """The bytes of each request that the page has made, by its path."""
    sizes = page.evaluate("() => performance.getEntries().map((entry) => [entry.name, entry.transferSize])")
    return {urlsplit(url)._replace(scheme="", netloc="").geturl(): size for url, size in sizes if size}


def _first_load(browser: Browser, site: Site) -> Iterator[Figure]:
    page = _open(browser, site.url)
    for name, most in (("first", 2.5), ("second", None)):
        page.wait_for_timeout(1500)
        sizes = _on_the_wire(page)
        yield Figure(
            f"{name} load on the wire, in {len(sizes)} requests", sum(sizes.values()) / 1e6, "MB", most
        )
        page.reload()
    page.context.close()


@contextmanager
def _chromium() -> Iterator[Browser]:
    if not find_chromium():
        raise Missing("This part needs Chromium on PATH, or its path in $CHROMIUM.")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=find_chromium(), args=BROWSER_FLAGS)


def first_load(site: Site, query: str = "", ready: str = _EXPLORE_IS_DRAWN) -> dict[str, int]:
    """What a browser with an empty cache asks for."""
    with _chromium() as browser:
        return _on_the_wire(_open(browser, f"{site.url}/?{query}", ready))


def _first_paints(browser: Browser, site: Site) -> Iterator[Figure]:
    """The visit starts on a view without a plot, so the first time includes the loading of plotly.js."""
    page = _open(browser, f"{site.url}/?view=about&alpha=1.7&q=0.8&L=1e12", "#about h2")
    for title, plots in _FIRST_PLOTS.items():
        page.evaluate(_STOPWATCH, ["click", plots])
        page.locator("header nav").get_by_role("button", name=title, exact=True).click()
        yield Figure(
            f"first paint of {title} at L = 10¹², cold cache", page.evaluate("() => lap"), "ms", 1000
        )
        page.wait_for_timeout(2500)
    page.context.close()


def _first_simulated_curve(browser: Browser, site: Site) -> Iterator[Figure]:
    page = _open(browser, f"{site.url}/?view=tradeoffs", "#time-graph .trace")
    start = time.perf_counter()
    page.get_by_role("button", name="Other rules").click()
    wait_for(lambda: page.locator("#rules-graph .errorbar").count())
    taken = time.perf_counter() - start
    yield Figure("first simulated curve of Other rules, cold cache", taken, "s", 3)
    page.wait_for_timeout(3000)  # for that view's jobs to end
    start = time.perf_counter()
    page.get_by_role("button", name="Other laws").click()
    wait_for(lambda: page.locator("#laws-graph .errorbar").count())
    yield Figure("both curves of Other laws, cold cache", time.perf_counter() - start, "s", 3)
    page.context.close()


def measure() -> Iterator[Figure]:
    with _chromium() as browser, Site() as site:
        yield from _first_paints(browser, site)
        yield from _first_simulated_curve(browser, site)
        yield from _first_load(browser, site)
        yield from _slider(browser, site)
