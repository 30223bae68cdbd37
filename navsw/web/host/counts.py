"""How much a site has done since it started, for /healthz and a daily line in the log. It knows no visitor.

The numbers lie in memory that is shared by the workers forked from this process. Each writes only its own
row.
"""

import itertools
import logging
import mmap
import os
import threading
import time
from collections.abc import Sequence
from contextlib import suppress

import psutil

log = logging.getLogger(__name__)

_ROWS = 256  # a later worker adds to the row of one that is long gone
_PEAK, _SAMPLED_AT, _LOGGED_AT = range(3)
SAMPLE_EVERY = 3.0
_DAY = 24 * 3600

_forks, _row = itertools.count(1), 0


def _next_row() -> None:
    global _row
    _row = next(_forks) % _ROWS


def _first_row() -> None:
    global _row
    _row = 0


if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_next_row, after_in_parent=_first_row)


def _shared(numbers: int) -> "memoryview[float]":
    return memoryview(mmap.mmap(-1, 8 * numbers)).cast("d")


def _megabytes(root: psutil.Process) -> float:
    """Of a process and all under it. Where the system can tell, a page that they share counts once."""
    total = 0
    for member in (root, *root.children(recursive=True)):
        with suppress(psutil.Error):
            facts = member.memory_full_info() if psutil.LINUX else member.memory_info()
            total += getattr(facts, "pss", facts.rss)
    return total / 1e6


class Counts:
    def __init__(self, more: Sequence[str] = ()) -> None:
        self._names = ("requests", "errors", "busy", "jobs", *more)
        self._rows, self._state = _shared(_ROWS * len(self._names)), _shared(3)
        self._at_last_line = _shared(len(self._names))
        self._state[_LOGGED_AT] = time.time()
        self._root, self._lock = psutil.Process(), threading.Lock()

    def add(self, name: str) -> None:
        with self._lock:
            self._rows[_row * len(self._names) + self._names.index(name)] += 1

    def totals(self) -> dict[str, int]:
        return {name: round(sum(self._rows[n :: len(self._names)])) for n, name in enumerate(self._names)}

    @property
    def peak_megabytes(self) -> int:
        if not self._state[_PEAK]:  # asked before the first sample is in
            self._sample()
        return round(self._state[_PEAK])

    def _sample(self) -> None:
        with suppress(psutil.Error):
            self._state[_PEAK] = max(_megabytes(self._root), self._state[_PEAK])

    def watch(self) -> None:
        """Any worker may call it at any time. It samples the memory, and writes the day's line, when due."""
        now = time.time()
        if abs(now - self._state[_SAMPLED_AT]) >= SAMPLE_EVERY:
            self._state[_SAMPLED_AT] = now
            self._sample()
        if now // _DAY > self._state[_LOGGED_AT] // _DAY:
            hours, self._state[_LOGGED_AT] = (now - self._state[_LOGGED_AT]) / 3600, now
            parts = []
            for n, (name, total) in enumerate(self.totals().items()):
                parts.append(f"{name} {total - self._at_last_line[n]:.0f}")
                self._at_last_line[n] = total
            log.info(
                "In the last %.0f h: %s; peak memory %.0f MB", hours, ", ".join(parts), self._state[_PEAK]
            )
