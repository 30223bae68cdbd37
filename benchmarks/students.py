"""Simulated students, who ask a server for what the page would ask."""

import gzip
import http.client
import json
import random
import time
from dataclasses import dataclass, field
from typing import Any

from benchmarks.harness import CALLBACK_PATH, callback_body

PAUSE = 2.0
REST = 0.25  # as in assets/layers.js


def slider_move(rng: random.Random, d: int) -> str:
    """One slider, moved to one of its positions."""
    moves = {
        "alpha": round(0.05 * rng.randint(0, 20 * (2 * d + 1)), 2),
        "q": float(f"{10 ** (rng.randint(-80, 40) / 20):.3g}"),
        "L": round(float(f"{10 ** (rng.randint(10, 120) / 10):.3g}")),
        "d": rng.randint(1, 4),
    }
    (name,) = rng.choices(list(moves), weights=(8, 5, 5, 1))
    return f"{name}={moves[name]}"


@dataclass
class Student:
    port: int
    seed: int
    waits: list[float] = field(default_factory=list)
    errors: int = 0
    layers_served: list[bool] = field(default_factory=list)

    def __post_init__(self) -> None:
        self._connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=15)
        self._rng = random.Random(self.seed)
        self._reply: Any = {"query": "", "settings": {"d": "2"}, "layers": []}

    def _post(self, body: str) -> Any:
        headers = {"Content-Type": "application/json", "Accept-Encoding": "gzip"}
        self._connection.request("POST", CALLBACK_PATH, body, headers)
        response = self._connection.getresponse()
        data = response.read()
        if response.status != 200:
            raise http.client.HTTPException(response.status)
        return json.loads(gzip.decompress(data) if response.getheader("Content-Encoding") else data)

    def ask(self, channel: str, **request: str) -> Any:
        body = json.dumps(callback_body(channel, **request))
        try:
            reply = self._post(body)
        except ConnectionError:  # the server closed an idle connection, which a browser reopens too
            self._connection.close()
            reply = self._post(body)
        return reply["response"][f"{channel}-reply"]["data"]

    def change(self, changes: str) -> None:
        self._reply = self.ask("view", settings=self._reply["query"], changes=changes)

    def move(self) -> None:
        self.change(slider_move(self._rng, int(self._reply["settings"]["d"])))

    def fetch_layers(self, until: float = float("inf")) -> None:
        for layer in self._reply["layers"]:
            if layer["state"] == "pending" and time.monotonic() < until:
                request = {"settings": self._reply["query"], "name": layer["name"], "watcher": "student"}
                self.layers_served.append(self.ask("layer", action="look", **request)["state"] == "done")

    def attend(self, seconds: float) -> None:
        """A wait counts from when the move was due, so a slow server cannot hide by slowing the student."""
        start = time.monotonic() + self._rng.uniform(0, PAUSE)
        for turn in range(int(seconds / PAUSE)):
            due = start + turn * PAUSE
            time.sleep(max(due - time.monotonic(), 0))
            try:
                self.move()
                self.waits.append(time.monotonic() - due)
                time.sleep(min(REST, max(due + PAUSE - time.monotonic(), 0)))
                self.fetch_layers(until=due + PAUSE)
            except (OSError, http.client.HTTPException):
                self.errors += 1
                self._connection.close()
        self._connection.close()
