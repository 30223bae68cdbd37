"""A least-recently-used cache that threads can share, bounded by bytes."""

import threading
from collections.abc import Hashable
from operator import attrgetter
from typing import Any

from cachetools import LRUCache


class SharedLRUCache:
    """Holds values that have an `nbytes`, such as arrays. It adds a lock and resizing to cachetools' own."""

    def __init__(self, max_bytes: float) -> None:
        self._lock = threading.Lock()
        self._cache = self._empty(max_bytes)

    @staticmethod
    def _empty(max_bytes: float) -> "LRUCache[Hashable, Any]":
        return LRUCache(max_bytes, getsizeof=attrgetter("nbytes"))

    @property
    def max_bytes(self) -> float:
        return self._cache.maxsize

    @property
    def nbytes(self) -> float:
        return self._cache.currsize

    def get(self, key: Hashable) -> Any:
        """Return the value of this key, or None."""
        with self._lock:
            return self._cache.get(key)

    def put(self, key: Hashable, value: Any) -> None:
        """Store a value, unless it is larger than the whole cache."""
        with self._lock:
            self._store(key, value)

    def resize(self, max_bytes: float) -> None:
        """Change the bound, and keep the most recently used values that fit it."""
        with self._lock:
            old, self._cache = self._cache, self._empty(max_bytes)
            while old:
                self._store(*old.popitem())  # the least recently used comes first

    def _store(self, key: Hashable, value: Any) -> None:
        if value.nbytes <= self._cache.maxsize:
            self._cache[key] = value
