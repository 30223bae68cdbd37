"""The solvers' tables for the values of α used last. With one at hand, a solve is several times quicker."""

from collections.abc import Hashable
from typing import Any

from navsw.lru import SharedLRUCache

USUAL_BYTES = 35e6

TABLES = SharedLRUCache(USUAL_BYTES)

RARELY_NEEDED: dict[Hashable, Any] = {}
"""Set-ups that take about a second to make again. A process that is short of memory may clear it."""
