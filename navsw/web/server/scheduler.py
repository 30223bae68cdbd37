"""One computation at a time in a web process, with the sliders first.

Threads that compute side by side hand the interpreter over at every numpy call, which slows them all.
"""

import math
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from navsw.solvers.work import Progress

_CROWDED = 0.5  # the share of its time that a process computes
_MEMORY, _LONGEST_COUNTED, _BRIEF = 1.0, 0.05, 0.05  # seconds

Priority = tuple[bool, float, float]  # the lowest goes first


class Busy(Exception):
    """The process has no time to spare just now."""


class _Load:
    """The share of the last second or so that was spent computing."""

    def __init__(self) -> None:
        self._share, self._at = 0.0, time.monotonic()

    def share(self) -> float:
        return self._share * math.exp((self._at - time.monotonic()) / _MEMORY)

    @contextmanager
    def counting(self) -> Iterator[None]:
        start = time.thread_time()
        try:
            yield
        finally:
            # One visitor's long computation is no crowd.
            spent = min(time.thread_time() - start, _LONGEST_COUNTED)
            self._share, self._at = self.share() + spent / _MEMORY, time.monotonic()


class Scheduler:
    """Layers run in the time that views leave, the cheapest first, so that a crowd gets as many as it can.

    Of the brief ones the newest goes first: in a long queue, the oldest's visitor has often moved on.
    A layer waits for at most `max_wait` seconds, and only `max_waiting` do, because each holds a thread.
    One of low priority goes after all others, and is turned away at once while the process is crowded.
    """

    def __init__(self, max_wait: float = 1.2, max_waiting: int = 40) -> None:
        self._max_wait, self._max_waiting = max_wait, max_waiting
        self._view, self._upload = threading.Lock(), threading.Lock()
        self._views = 0
        self._no_views = threading.Event()
        self._no_views.set()
        self._layer_runs = False
        self._waiting: dict[threading.Event, Priority] = {}
        self._load = _Load()
        self._lock = threading.Lock()

    @contextmanager
    def prioritize_view(self) -> Iterator[None]:
        """Hold layers back during the whole of a view's request, whether it is computed or cached."""
        with self._lock:
            self._views += 1
            self._no_views.clear()
        try:
            yield
        finally:
            with self._lock:
                self._views -= 1
                if not self._views:
                    self._no_views.set()

    def wait_for_views(self) -> None:
        """Wait briefly for a gap between views, since even reading a layer's request takes time."""
        self._no_views.wait(self._max_wait / 4)

    @contextmanager
    def for_view(self) -> Iterator[None]:
        """Let one view be drawn at a time."""
        with self._view, self._load.counting():
            yield

    @contextmanager
    def for_upload(self) -> Iterator[None]:
        """Let one request about an upload run at a time. It may be slow, so no slider waits for it."""
        with self._upload:
            yield

    @contextmanager
    def for_layer(self, seconds: float, low_priority: bool = False) -> Iterator[Progress]:
        """Wait until a layer estimated at this many seconds may run, or raise Busy.

        This yields a progress callback. Whenever the layer calls it, the layer pauses for any views.
        """
        if low_priority and self._load.share() > _CROWDED:
            raise Busy
        self._wait_in_queue((low_priority, max(seconds, _BRIEF), -time.monotonic()))
        try:
            self._yield_to_views(0.0)
            with self._load.counting():
                yield self._yield_to_views
        finally:
            with self._lock:
                self._layer_runs = bool(self._waiting)
                if self._waiting:
                    first = min(self._waiting, key=self._waiting.__getitem__)
                    del self._waiting[first]
                    first.set()

    def _wait_in_queue(self, priority: Priority) -> None:
        called = threading.Event()
        with self._lock:
            if not self._layer_runs:
                self._layer_runs = True
                return
            if len(self._waiting) >= self._max_waiting:
                raise Busy
            self._waiting[called] = priority
        called.wait(self._max_wait)
        with self._lock:
            if self._waiting.pop(called, None) is not None:
                raise Busy

    def _yield_to_views(self, fraction: float) -> None:
        if not self._no_views.wait(2 * self._max_wait):
            raise Busy
