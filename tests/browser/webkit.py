"""Drives WebKitGTK, which has Safari's engine, by plain WebDriver."""

import json
import urllib.request
from pathlib import Path

from benchmarks.harness import Process, free_port, wait_for

# A container has no graphics card, and no way for the browser to make a sandbox of its own.
ENVIRONMENT = {
    "WEBKIT_DISABLE_SANDBOX_THIS_IS_DANGEROUS": "1",
    "WEBKIT_DISABLE_COMPOSITING_MODE": "1",
    "WEBKIT_DISABLE_DMABUF_RENDERER": "1",
}


def find_browser():
    return next(Path("/usr/lib").glob("*/webkit2gtk*/MiniBrowser"), None)


class WebKit(Process):
    """The site is its proxy. So the site answers under any name, and nothing else can be reached."""

    def __init__(self, browser, site, home):
        port = free_port()
        self._address = f"http://127.0.0.1:{port}"
        command = ["xvfb-run", "-a", "-s", "-screen 0 1280x1024x24", "WebKitWebDriver", f"--port={port}"]
        super().__init__(command, HOME=str(home), **ENVIRONMENT)
        capabilities = {
            "webkitgtk:browserOptions": {"binary": str(browser), "args": ["--automation"]},
            "proxy": {"proxyType": "manual", "httpProxy": f"127.0.0.1:{site.port}"},
        }
        try:
            wait_for(lambda: self._ask("/status"))
            session = self._ask("/session", {"capabilities": {"alwaysMatch": capabilities}})
        except BaseException:
            self.kill()
            raise
        self._address += f"/session/{session['sessionId']}"
        self._ask("/window/rect", {"width": 450, "height": 900})

    def _ask(self, path, body=None):
        data = None if body is None else json.dumps(body).encode()
        request = urllib.request.Request(self._address + path, data, {"Content-Type": "application/json"})
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request, timeout=60) as reply:
            return json.load(reply)["value"]

    def open(self, url):
        self._ask("/url", {"url": url})

    def run(self, expression):
        return self._ask("/execute/sync", {"script": f"return {expression}", "args": []})

    def until(self, expression):
        return wait_for(lambda: self.run(expression))

    def shows(self, selector, words):
        self.until(
            f"document.querySelector({json.dumps(selector)})?.textContent.includes({json.dumps(words)})"
        )

    def _element(self, selector):
        self.until(f"document.querySelector({json.dumps(selector)}) !== null")
        (element,) = self._ask("/element", {"using": "css selector", "value": selector}).values()
        return f"/element/{element}"

    def click(self, selector):
        self._ask(f"{self._element(selector)}/click", {})

    def type(self, selector, keys):
        self._ask(f"{self._element(selector)}/value", {"text": keys})
