"""Drives a stock Firefox through its own Marionette port. Playwright needs a patched one."""

import json
import socket

from benchmarks.harness import Process, free_port, wait_for

DRAWN = """/alpha=|lesson=/.test(location.search)
    && document.querySelector("[data-view]:not([hidden])")?.innerText
    && [...document.querySelectorAll("[data-plot]:not([hidden])")]
        .every((panel) => !panel.offsetParent || panel.querySelector(".main-svg"))"""
PREFERENCES = {
    # Nothing but the page under test is fetched: every other address goes to a closed local port.
    "network.proxy.type": 1,
    "network.proxy.http": "127.0.0.1",
    "network.proxy.ssl": "127.0.0.1",
    "network.proxy.failover_direct": False,
    "network.proxy.allow_bypass": False,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
    "network.dns.disablePrefetch": True,
    "network.trr.mode": 5,
}


class Firefox(Process):
    def __init__(self, program, profile):
        port, closed = free_port(), free_port()
        ports = {"marionette.port": port, "network.proxy.http_port": closed, "network.proxy.ssl_port": closed}
        lines = (f"user_pref({json.dumps(k)}, {json.dumps(v)});" for k, v in (PREFERENCES | ports).items())
        (profile / "user.js").write_text("\n".join(lines))
        super().__init__(
            [program, "--headless", "--marionette", "--profile", str(profile)], HOME=str(profile)
        )
        self._socket = wait_for(lambda: socket.create_connection(("127.0.0.1", port), timeout=60))
        self._stream = self._socket.makefile("rb")
        self._receive()
        self._ask("NewSession")

    def __exit__(self, *details):
        self._stream.close()
        self._socket.close()
        super().__exit__(*details)

    def _receive(self):
        length = b"".join(iter(lambda: self._stream.read(1) or b":", b":"))
        return json.loads(self._stream.read(int(length)))

    def _ask(self, name, **parameters):
        message = json.dumps([0, 1, f"WebDriver:{name}", parameters]).encode()
        self._socket.sendall(b"%d:%s" % (len(message), message))
        *_, error, result = self._receive()
        assert error is None, error
        return result.get("value")

    def run(self, expression):
        return self._ask("ExecuteScript", script=f"return {expression}", args=[])

    def until(self, expression):
        wait_for(lambda: self.run(expression))

    def open(self, url):
        self._ask("Navigate", url=url)
        self.until(DRAWN)

    def go(self, query, view):
        """Follows a link to another view, without loading the page anew."""
        button = "Object.assign(document.createElement('button'), { id: 'go' })"
        self.run(f"void (document.querySelector('#page').appendChild({button}).dataset.open = '{query}')")
        self.run("(document.querySelector('#go').click(), document.querySelector('#go').remove())")
        self.until(f"document.querySelector('[data-view={view}]:not([hidden])') !== null")
        self.until(DRAWN)

    def press(self, selector, key):
        (element,) = self._ask("FindElement", using="css selector", value=selector).values()
        self._ask("ElementSendKeys", id=element, text=key)
