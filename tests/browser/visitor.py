from urllib.parse import parse_qsl, urlsplit

import numpy as np

from benchmarks.harness import wait_for
from navsw.web.views import DASHBOARD

# Every view with all that it has, at a size whose layers are quick, and a lesson.
TOUR = [*(f"view={view}&L=32&checks=1&more=1" for view in DASHBOARD.views), "lesson=special&step=2"]


def module(name):
    return f"import(new URL('{name}.mjs', document.querySelector('script[type=module]').src))"


_SETTLED = f"""async () => {{
    const [page, layers] = [await {module("page")}, await {module("layers")}];
    const waiting = (layer) => ["pending", "busy"].includes(layer.state)
        || (layer.startsItself && ["offer", "queued", "running"].includes(layer.state));
    const sliders = "light" in document.documentElement.dataset ? 0 : 5;
    const settled = () => Boolean(page.reply()) && page.isResting()
        && location.search.replace(/&?(room|plots)=\\w*/g, "") === `?${{page.reply().query}}`
        && document.querySelectorAll(".control [role=slider][aria-valuetext]").length === sliders
        && !layers.everyLayer().some(waiting)
        && Object.entries(layers.content().figures).every(([name, figure]) => {{
            const graph = document.querySelector(`#${{name}}-graph .js-plotly-plot`);
            const {{ game, figure: alone }} = document.documentElement.dataset;
            const captions = [figure.layout.meta.summary, figure.layout.meta.unanswered];
            const isCovered = alone ? name !== alone : name === "lesson" && game !== undefined;
            return isCovered || captions.includes(graph?.layout?.meta?.summary ?? null);
        }});
    // Waiting in the page is cheaper than being asked again and again.
    for (let n = 0; n < 50 && !settled(); n++) await new Promise((resolve) => setTimeout(resolve, 20));
    if (!settled()) return false;

    // A key that is pressed before the view's own scripts have started would go unheard.
    const {{ site }} = await {module("api")};
    const main = document.querySelector("script[type=module]").src;
    const {{ isNeeded }} = await import(main);
    const needed = site.scripts.filter((script) => isNeeded(script, page.reply().view));
    await Promise.allSettled(needed.map(({{ address }}) => import(new URL(address, main))));
    await new Promise((resolve) => setTimeout(resolve));
    return settled();
}}"""


class Visitor:
    """One person at the page."""

    def __init__(self, page, origin):
        self.page, self.errors, self.outside, self.requests = page, [], [], []
        self._allowed = (origin, "data:", "blob:")
        self._listeners = {
            "console": self._note_error,
            "pageerror": lambda error: self.errors.append(str(error)),
            "request": lambda request: self._note(request.url),
        }
        for event, listener in self._listeners.items():
            page.on(event, listener)

    def _note_error(self, message):
        if message.type == "error":
            # A failed request's message does not say which request it was.
            self.errors.append(f"{message.text} ({message.location['url']})")

    def _note(self, url):
        self.requests.append(url)
        if not url.startswith(self._allowed):
            self.outside.append(url)

    def leave(self):
        for event, listener in self._listeners.items():
            self.page.remove_listener(event, listener)

    def until(self, probe):
        # Playwright's own waiting evaluates strings, which the content security policy forbids.
        return wait_for(lambda: self.page.wait_for_timeout(30) or probe(), seconds=40, pause=0)

    def open(self, url):
        self.page.goto(url)
        self.settle()

    def head_for(self, query):
        """Follows a link, and does not wait."""
        self.page.evaluate(f"async (query) => (await {module('page')}).open(query)", query)

    def go(self, query):
        """Follows a link without loading the page anew, which is several times quicker."""
        self.head_for(query)
        self.settle()

    def settle(self):
        """Until the reply's plots are drawn, its quick layers are in, and its view's scripts have started."""
        self.until(lambda: self.page.evaluate(_SETTLED))

    def reply(self):
        """The first paint on show."""
        return self.page.evaluate(f"async () => (await {module('page')}).reply()")

    @property
    def settings(self):
        return dict(parse_qsl(urlsplit(self.page.url).query))

    def reaches(self, **settings):
        """Waits until the address holds these settings; None means absent."""
        self.until(lambda: all(self.settings.get(key) == value for key, value in settings.items()))
        self.settle()

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()

    def enter(self, entry):
        """Presses one of the entries at the top."""
        self.page.locator("header nav").get_by_role("button", name=entry, exact=True).click()

    def intercept(self, pattern, handler, times=None):
        """As `page.route`, but returns only once it works: Chromium can miss a request made just after it."""
        probe = "**/healthz?probe"
        self.page.route(pattern, handler, times=times)
        self.page.route(probe, lambda route: route.fulfill(body="intercepted"))
        ask = "async () => (await fetch('healthz?probe')).text()"
        self.until(lambda: self.page.evaluate(ask) == "intercepted")
        self.page.unroute(probe)

    def hold(self, route, query="?*"):
        """Keeps back the replies from one of the server's routes, until the function returned is called."""
        held, pattern = [], f"**/api/{route}{query}"
        self.intercept(pattern, lambda request: held.append(request))

        def release():
            self.until(lambda: held)
            self.page.unroute(pattern)  # which lets them go

        return release

    def type(self, box, text):
        self.page.fill(f"#{box}-box", text)
        self.page.press(f"#{box}-box", "Enter")

    def thumb(self, slider):
        return self.page.locator(f"#{slider}-slider [role=slider]")

    def traces(self, plot):
        script = (
            "graph => graph.data.map(({name, x, y, z, type, error_y}) => ({name, x, y, z, type, error_y}))"
        )
        return {
            trace["name"]: trace
            for trace in self.page.eval_on_selector(f"#{plot}-graph .js-plotly-plot", script)
        }

    def points(self, plot, name):
        trace = next(trace for key, trace in self.traces(plot).items() if key.startswith(name))
        return np.array(trace["x"], dtype=float), np.array(trace["y"], dtype=float)

    def layer(self, name):
        return self.page.locator(f"[data-view]:not([hidden]) [data-layer={name}]")

    def download(self, label):
        button = self.page.get_by_label(label, exact=True)
        button.evaluate("button => button.closest('details')?.setAttribute('open', '')")
        with self.page.expect_download() as waiting:
            button.click()
        return waiting.value.suggested_filename, waiting.value.path()
