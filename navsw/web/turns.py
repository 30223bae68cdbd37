"""One computation at a time in a web process, with the sliders first.

Threads that compute side by side hand the interpreter over at every numpy call, which slows them all.
"""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from navsw.solvers.work import Progress


class Busy(Exception):
    """The process has no time to spare just now."""


class Turns:
    """Layers run one at a time, for at most `share` of the time once `burst` seconds are spent."""

    def __init__(self, share: float = 0.2, burst: float = 2.5) -> None:
        self._share, self._burst = share, burst
        self._balance, self._counted_at = burst, time.monotonic()
        self._view, self._layer = threading.Lock(), threading.Lock()
        self._views_waiting = 0
        self._changed = threading.Condition()

    @contextmanager
    def for_view(self) -> Iterator[None]:
        with self._changed:
            self._views_waiting += 1
        try:
            with self._view:
                yield
        finally:
            with self._changed:
                self._views_waiting -= 1
                self._changed.notify_all()

    @contextmanager
    def for_layer(self) -> Iterator[Progress]:
        """Gives the progress callback at which the layer stands aside for views. May raise Busy."""
        if not self._layer.acquire(timeout=0.15):
            raise Busy
        now, started = time.monotonic(), time.thread_time()
        try:
            self._balance = min(self._balance + self._share * (now - self._counted_at), self._burst)
            self._counted_at = now
            if self._balance <= 0:
                raise Busy
            self._stand_aside(0.0)
            yield self._stand_aside
        finally:
            self._balance -= time.thread_time() - started
            self._layer.release()

    def _stand_aside(self, fraction: float) -> None:
        with self._changed:
            if not self._changed.wait_for(lambda: not self._views_waiting, timeout=2):
                raise Busy
