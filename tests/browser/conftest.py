from contextlib import ExitStack

import pytest
from playwright.sync_api import expect, sync_playwright

from benchmarks.harness import BROWSER_FLAGS, Site, find_chromium, navsw_command
from tests.browser.visitor import Visitor
from tests.needs import need

expect.set_options(timeout=30_000)


@pytest.fixture(scope="package")
def browser():
    path = need(find_chromium(), "Chromium on PATH, or its path in $CHROMIUM")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=BROWSER_FLAGS)


@pytest.fixture(scope="package")
def site(browser):
    with Site(navsw_command) as running:
        yield running


@pytest.fixture
def visit(browser, site):
    """Opens a link. Afterwards there must have been no console error and no request to another host."""
    visitors = []
    with ExitStack() as stack:

        def opener(query="", at=site, path="/", width=1366, height=768, faults=False, **options):
            context = stack.enter_context(
                browser.new_context(viewport={"width": width, "height": height}, **options)
            )
            visitor = Visitor(context.new_page(), at.url)
            visitors.append((visitor, faults))
            visitor.open(f"{at.url}{path}?{query}")
            return visitor

        yield opener
    for visitor, faults in visitors:
        assert visitor.outside == []
        assert faults or visitor.errors == []


@pytest.fixture(scope="package")
def open_tab(browser, site):
    with browser.new_context() as context:
        visitor = Visitor(context.new_page(), site.url)
        visitor.open(f"{site.url}/?view=about")
        yield visitor


@pytest.fixture
def revisit(open_tab):
    """As `visit`, in a tab that stays open, for a test that does not mind what the page has seen before."""

    def opener(query="", width=1366, height=768):
        open_tab.page.set_viewport_size({"width": width, "height": height})
        open_tab.page.mouse.click(0, 0)  # closes any menu, and takes the focus
        open_tab.requests.clear()
        open_tab.go(query)
        return open_tab

    open_tab.errors.clear()
    yield opener
    open_tab.go("view=about&theme=system&present=0&hide=")  # where nothing moves and takes the processor
    assert (open_tab.outside, open_tab.errors) == ([], [])
