import json
from contextlib import ExitStack

import pytest
from playwright.sync_api import expect, sync_playwright

from benchmarks.harness import BROWSER_FLAGS, Site, find_chromium, navsw_command, wait_for
from tests.browser.visitor import Visitor
from tests.needs import need
from tests.web.views.lessons import LESSONS

expect.set_options(timeout=30_000)

KEY = "ef" * 16
POLL = {"name": "letter", "question": "Which?", "options": LESSONS["letter"].options, "answer": 2, "round": 1}
USUAL_MEDIA = {
    "media": "null",
    "color_scheme": "light",
    "forced_colors": "none",
    "reduced_motion": "reduce",  # the moving message takes a sixth of a core
}


@pytest.fixture(scope="package")
def browser():
    path = need(find_chromium(), "Chromium on PATH, or its path in $CHROMIUM")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=BROWSER_FLAGS)


@pytest.fixture(scope="package")
def lesson_folder(tmp_path_factory):
    return tmp_path_factory.mktemp("lessons")


@pytest.fixture(scope="package")
def site(browser, lesson_folder):
    with Site(lambda port: [*navsw_command(port), "--lessons", str(lesson_folder)]) as running:
        yield running


@pytest.fixture
def no_earlier_jobs(site):
    """Waits for any job that an earlier test left running, which a test would take for its own."""
    wait_for(lambda: not site.jobs())


@pytest.fixture(scope="package")
def spare_pages():
    """Those of finished tests. A page loads three times as fast in a tab that has compiled plotly.js."""
    return []


def wipe(page, site):
    """Leaves nothing of a test in its tab."""
    page.unroute_all(behavior="ignoreErrors")
    page.goto(f"{site.url}/healthz")
    page.evaluate("() => [sessionStorage.clear(), localStorage.clear()]")
    page.context.clear_permissions()


@pytest.fixture
def visit(browser, site, spare_pages):
    """Loads a link. Afterwards there must have been no console error and no request to another host.

    A `fresh` browser has an empty cache, and is thrown away, as is a phone's with `touch`.
    `media` are as for `emulate_media`.
    """
    visitors = []
    with ExitStack() as stack:

        def opener(
            query="",
            at=site,
            path="/",
            width=1366,
            height=768,
            faults=False,
            fresh=False,
            touch=False,
            **media,
        ):
            fresh = fresh or touch
            page = (
                spare_pages.pop()
                if spare_pages and not fresh
                else browser.new_page(has_touch=touch, is_mobile=touch)
            )
            if fresh:
                stack.callback(page.close)
            else:
                stack.callback(spare_pages.append, page)
                stack.callback(wipe, page, site)
            page.set_viewport_size({"width": width, "height": height})
            page.emulate_media(**USUAL_MEDIA | media)
            visitor = Visitor(page, at.url)
            stack.callback(visitor.leave)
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
        open_tab.page.evaluate("() => sessionStorage.clear()")  # an earlier test's predictions
        open_tab.requests.clear()
        open_tab.go(query)
        return open_tab

    open_tab.errors.clear()
    yield opener
    open_tab.go("view=about&theme=system&present=0&hide=")  # where nothing moves and takes the processor
    assert (open_tab.outside, open_tab.errors) == ([], [])


class Room:
    """Led without a browser."""

    def __init__(self, site):
        self._site, self.code = site, json.loads(site.get("/api/letter/start", {"key": KEY}))["room"]
        self.ask("lead", place="lesson=letter&step=1", polls=[POLL])

    def ask(self, route, **body):
        return self._site.get(f"/api/letter/{route}", {"room": self.code, "key": KEY} | body)


@pytest.fixture
def room(site):
    started = Room(site)
    yield started
    started.ask("end")
