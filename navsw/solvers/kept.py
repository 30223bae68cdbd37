"""The solvers' tables for the values of α used last. With one at hand, a solve is several times quicker."""

import threading
from collections import OrderedDict
from collections.abc import Hashable
from typing import Any

USUAL_BYTES = 35e6


class Kept:
    """Values that have `nbytes`, up to `room` in all."""

    def __init__(self, room: float) -> None:
        self.room, self.nbytes = room, 0
        self._values: OrderedDict[Hashable, Any] = OrderedDict()
        self._lock = threading.Lock()

    def get(self, key: Hashable) -> Any:
        with self._lock:
            if (found := self._values.get(key)) is not None:
                self._values.move_to_end(key)
        return found

    def put(self, key: Hashable, value: Any) -> None:
        with self._lock:
            if (old := self._values.pop(key, None)) is not None:
                self.nbytes -= old.nbytes
            self._values[key] = value
            self.nbytes += value.nbytes
            self._fit()

    def resize(self, room: float) -> None:
        with self._lock:
            self.room = room
            self._fit()

    def _fit(self) -> None:
        while self.nbytes > self.room:
            self.nbytes -= self._values.popitem(last=False)[1].nbytes


TABLES = Kept(USUAL_BYTES)

RARELY_NEEDED: dict[Hashable, Any] = {}
"""Set-ups that take about a second to make again. A process that is short of memory may clear it."""
