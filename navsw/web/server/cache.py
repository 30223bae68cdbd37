"""Computed answers, shared between workers through Flask-Caching.

A key is hashed to one of a fixed number of slots, and the entry there carries a digest of its key. So a
folder is bounded without ever being pruned, and a collision, like a corrupt entry, is just a miss.
"""

import os
import threading
import zlib
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from pathlib import Path
from typing import Any

from flask_caching.backends import NullCache, RedisCache
from flask_caching.backends.base import BaseCache

from navsw.lru import SharedLRUCache
from navsw.web.host.release import code_version, digest
from navsw.web.host.settings import Settings
from navsw.web.host.storage import (
    CACHE_PREFIX,
    CircuitBreaker,
    Unavailable,
    connect_redis,
    make_private,
    private_folder,
    redis_address,
    redis_breaker,
)

LARGEST_ENTRY = 64_000  # bytes
_RECENT_BYTES = 4e6  # of entries that each process also holds in its own memory
_OVERWRITE = os.O_WRONLY | os.O_CREAT | getattr(os, "O_BINARY", 0)  # the last is for Windows
_LIFETIME = 7 * 24 * 3600  # seconds
_NAMESPACES = 2  # views and layers
# What Redis holds beyond an entry's own bytes. Its allocator rounds a size up by as much as a quarter.
_ALLOCATED_PER_BYTE, _BYTES_FOR_A_KEY = 1.25, 200


class _Bytes:
    """Stores bytes as they are. The backend's own serializer would unpickle whatever it finds."""

    def dumps(self, value: bytes) -> bytes:
        return value

    def loads(self, value: bytes | None) -> bytes | None:
        return value


class FolderBackend(BaseCache):
    """Keeps a file for each slot, and writes it in place. A half-written entry fails its checksum.

    Flask-Caching's own backend would retry a folder that has lost its permissions for ten seconds.
    """

    def __init__(self, folder: Path) -> None:
        super().__init__()
        self._folder = folder

    def _file(self, key: str) -> Path:
        """Return the path of a slot's file. Windows allows no colon in its name."""
        return self._folder / key.replace(":", "-")

    def get(self, key: str) -> bytes | None:
        """Return the entry in a slot, or None if its file cannot be read."""
        try:
            with self._file(key).open("rb") as file:
                return file.read(LARGEST_ENTRY)
        except OSError:
            return None

    def set(self, key: str, value: Any, timeout: Any = None) -> bool:
        """Write an entry into a slot, and return whether all of it was written."""
        try:
            if not self._folder.exists():  # a short-lived disk may have been swept
                make_private(self._folder)
            # Emptying a file first costs more than the write, and zlib ignores what is left at the end.
            descriptor = os.open(self._file(key), _OVERWRITE, 0o600)
            with os.fdopen(descriptor, "wb", 0) as file:  # unbuffered, so that a full disk fails here
                return bool(file.write(value) == len(value))
        except OSError:
            with suppress(OSError):
                self._file(key).unlink()
            raise


class RedisBackend(RedisCache):
    """Keeps each namespace within `namespace_bytes`, since a small Redis evicts nothing by itself.

    Rooms and jobs need the rest of the space. Beside its entries a namespace has a queue of their keys and
    sizes, and a total. The oldest entries are evicted first.
    """

    serializer: Any = _Bytes()

    def __init__(self, client: Any, namespace_bytes: float) -> None:
        super().__init__(client, key_prefix=CACHE_PREFIX, default_timeout=_LIFETIME)
        self._client, self._namespace_bytes = client, namespace_bytes

    def set(self, key: str, value: Any, timeout: Any = None) -> Any:
        """Write an entry into a slot, after evicting as many old entries as it needs."""
        namespace, _, slot = key.partition(":")
        if slot:  # the health check's probe is in no namespace
            size = int(len(value) * _ALLOCATED_PER_BYTE) + _BYTES_FOR_A_KEY
            # The account comes first, so that a failure in between leaves no entry that it does not know of.
            self._make_room(namespace, key, size)
        return super().set(key, value, timeout)

    def _make_room(self, namespace: str, key: str, size: int) -> None:
        """Add a new entry to the namespace's account, and evict the oldest until the total fits."""
        queue = f"{CACHE_PREFIX}queue-{namespace}"
        total = f"{CACHE_PREFIX}total-{namespace}"

        adding = self._client.pipeline()
        adding.incrby(total, size)
        adding.rpush(queue, f"{size} {key}")
        adding.expire(total, _LIFETIME)
        adding.expire(queue, _LIFETIME)
        bytes_held = adding.execute()[0]

        while bytes_held > self._namespace_bytes:
            oldest = self._client.lpop(queue)
            if oldest is None:  # a process died between two of these commands, so the total is wrong
                self._client.delete(total)
                return
            oldest_size, _, oldest_key = oldest.decode().partition(" ")
            evicting = self._client.pipeline()
            evicting.delete(CACHE_PREFIX + oldest_key)
            evicting.decrby(total, int(oldest_size))
            bytes_held = evicting.execute()[-1]


def _key_digest(namespace: str, key: str) -> bytes:
    """Return the bytes with which an entry begins. They tie it to its key and to this version of the code."""
    return digest(code_version(), namespace, key).encode()


class ResultCache:
    """Stores bytes by key. Each namespace has its own slots, so cheap answers never evict costly ones.

    It looks in this process's memory first, and then in the backend that all workers share. If the backend
    fails, the cache carries on without it.
    """

    def __init__(self, backend: FolderBackend | RedisBackend | None, slots: int) -> None:
        self._backend = backend or NullCache()
        self._slots = slots
        if backend is None:
            self.kind = "memory"
            self._breaker = CircuitBreaker("The cache (memory)")
        elif isinstance(backend, RedisBackend):
            self.kind = "redis"
            self._breaker = redis_breaker("The cache (redis)")
        else:
            self.kind = "files"
            self._breaker = CircuitBreaker("The cache (files)")
        self.computed = 0  # how many values `fetch` has had to compute
        self._recent = SharedLRUCache(_RECENT_BYTES)
        self._under_way: dict[str, Future[bytes]] = {}
        self._lock = threading.Lock()

    @classmethod
    def open(cls, settings: Settings) -> "ResultCache":
        """Return a cache in Redis if the host has one, else in a private folder, else in memory alone."""
        if settings.redis_url:
            client = connect_redis(redis_address(settings), False)
            namespace_bytes = settings.cache_megabytes * 1e6 / _NAMESPACES
            return cls(RedisBackend(client, namespace_bytes), settings.cache_entries)
        if folder := private_folder(settings.cache_dir):
            return cls(FolderBackend(folder), settings.cache_entries)
        return cls(None, settings.cache_entries)

    def get(self, namespace: str, key: str) -> bytes | None:
        """Return the value of a key, or None if its slot is empty, is corrupt or holds another key."""
        key_digest = _key_digest(namespace, key)
        entry = self._recent.get(key_digest)
        if entry is None:
            with suppress(Unavailable), self._breaker.attempt():
                entry = self._backend.get(self._slot(namespace, key))
        if entry is None:
            return None
        try:
            content = zlib.decompress(entry)  # zlib checks its own checksum
        except zlib.error:
            return None
        if not content.startswith(key_digest):
            return None
        self._remember(key_digest, entry)
        return content[len(key_digest) :]

    def put(self, namespace: str, key: str, value: bytes) -> None:
        """Store a value, unless it is too large for a slot even when compressed."""
        key_digest = _key_digest(namespace, key)
        # Space is scarce in Redis. Elsewhere time matters more, and level 0 only adds the checksum.
        level = 0
        if self.kind == "redis" or len(value) > LARGEST_ENTRY - 1000:
            level = 1
        entry = zlib.compress(key_digest + value, level)
        if len(entry) <= LARGEST_ENTRY:
            self._remember(key_digest, entry)
            self._write(self._slot(namespace, key), entry)

    def fetch(self, namespace: str, key: str, compute: Callable[[], bytes]) -> bytes:
        """Return the stored value, or compute and store it. Threads that ask at once share the work."""
        mine: Future[bytes] = Future()
        with self._lock:
            shared = self._under_way.setdefault(key, mine)
        if shared is mine:
            # This thread asked first. The others wait below for its result, or for its error.
            try:
                mine.set_result(self._get_or_compute(namespace, key, compute))
            except BaseException as error:
                mine.set_exception(error)
            finally:
                with self._lock:
                    del self._under_way[key]
        return shared.result()

    def _get_or_compute(self, namespace: str, key: str, compute: Callable[[], bytes]) -> bytes:
        """Do the work of `fetch`, for the one thread whose job it is."""
        value = self.get(namespace, key)
        if value is None:
            value = compute()
            self.computed += 1
            self.put(namespace, key, value)
        return value

    def works(self) -> bool:
        """Return whether the shared backend takes a write just now."""
        return self.kind != "memory" and self._write("probe", b"probe")

    def _slot(self, namespace: str, key: str) -> str:
        """Return the backend's name for the slot that a key is hashed to."""
        return f"{namespace}:{zlib.crc32(key.encode()) % self._slots}"

    def _write(self, slot: str, entry: bytes) -> bool:
        """Write an entry to the shared backend, and return whether that worked."""
        with suppress(Unavailable), self._breaker.attempt():
            if not self._backend.set(slot, entry):
                raise OSError("the entry could not be written")
            return True
        return False

    def _remember(self, key_digest: bytes, entry: bytes) -> None:
        """Keep an entry in this process's memory, where a memoryview gives the LRU cache its size."""
        self._recent.put(key_digest, memoryview(entry))
