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

LARGEST_ENTRY = 64_000
_RECENT_BYTES = 4e6
_OVERWRITE = os.O_WRONLY | os.O_CREAT | getattr(os, "O_BINARY", 0)  # the last is for Windows
_LIFETIME = 7 * 24 * 3600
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
    """A file for each slot, written in place: a half-written entry fails its checksum, and is a miss.

    Flask-Caching's own would retry a folder that has lost its permissions for ten seconds.
    """

    def __init__(self, folder: Path) -> None:
        super().__init__()
        self._folder = folder

    def _file(self, key: str) -> Path:
        return self._folder / key.replace(":", "-")

    def get(self, key: str) -> bytes | None:
        try:
            with self._file(key).open("rb") as file:
                return file.read(LARGEST_ENTRY)
        except OSError:
            return None

    def set(self, key: str, value: Any, timeout: Any = None) -> bool:
        try:
            if not self._folder.exists():  # a short-lived disk may have been swept
                make_private(self._folder)
            # Emptying a file first costs more than the write, and zlib ignores what is left at the end.
            with os.fdopen(os.open(self._file(key), _OVERWRITE, 0o600), "wb", 0) as file:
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
        namespace, _, slot = key.partition(":")
        if slot:
            # The account comes first, so that a failure in between leaves no entry that it does not know of.
            self._make_room(namespace, key, int(len(value) * _ALLOCATED_PER_BYTE) + _BYTES_FOR_A_KEY)
        return super().set(key, value, timeout)

    def _make_room(self, namespace: str, key: str, size: int) -> None:
        queue, total = f"{CACHE_PREFIX}queue-{namespace}", f"{CACHE_PREFIX}total-{namespace}"
        entering = self._client.pipeline().incrby(total, size).rpush(queue, f"{size} {key}")
        held, *_ = entering.expire(total, _LIFETIME).expire(queue, _LIFETIME).execute()
        while held > self._namespace_bytes:
            if (oldest := self._client.lpop(queue)) is None:  # a process died between two of these commands
                self._client.delete(total)
                return
            freed, _, evicted = oldest.decode().partition(" ")
            _, held = (
                self._client.pipeline().delete(CACHE_PREFIX + evicted).decrby(total, int(freed)).execute()
            )


def _key_digest(namespace: str, key: str) -> bytes:
    return digest(code_version(), namespace, key).encode()


class ResultCache:
    """Bytes by key. Each `namespace` has its own slots, so cheap answers never evict costly ones."""

    def __init__(self, backend: FolderBackend | RedisBackend | None, slots: int) -> None:
        self._backend, self._slots = backend or NullCache(), slots
        self.kind = "memory" if backend is None else "redis" if isinstance(backend, RedisBackend) else "files"
        self.computed = 0
        name = f"The cache ({self.kind})"
        self._breaker = redis_breaker(name) if self.kind == "redis" else CircuitBreaker(name)
        self._recent = SharedLRUCache(_RECENT_BYTES)
        self._under_way: dict[str, Future[bytes]] = {}
        self._lock = threading.Lock()

    @classmethod
    def open(cls, settings: Settings) -> "ResultCache":
        if settings.redis_url:
            client = connect_redis(redis_address(settings), False)
            return cls(
                RedisBackend(client, settings.cache_megabytes * 1e6 / _NAMESPACES), settings.cache_entries
            )
        folder = private_folder(settings.cache_dir)
        return cls(FolderBackend(folder) if folder else None, settings.cache_entries)

    def get(self, namespace: str, key: str) -> bytes | None:
        key_digest = _key_digest(namespace, key)
        entry = self._recent.get(key_digest)
        if entry is None:
            with suppress(Unavailable), self._breaker.attempt():
                entry = self._backend.get(self._slot(namespace, key))
        try:
            value = zlib.decompress(entry or b"")  # zlib checks its own checksum
        except zlib.error:
            return None
        if entry is None or not value.startswith(key_digest):
            return None
        self._remember(key_digest, entry)
        return value[len(key_digest) :]

    def put(self, namespace: str, key: str, value: bytes) -> None:
        key_digest = _key_digest(namespace, key)
        # Room is dear in Redis. Elsewhere time is, and level 0 only adds the checksum.
        squeezed = self.kind == "redis" or len(value) > LARGEST_ENTRY - 1000
        entry = zlib.compress(key_digest + value, 1 if squeezed else 0)
        if len(entry) <= LARGEST_ENTRY:
            self._remember(key_digest, entry)
            self._write(self._slot(namespace, key), entry)

    def fetch(self, namespace: str, key: str, compute: Callable[[], bytes]) -> bytes:
        """The stored value, or else a fresh one. Threads that ask at the same time share one computation."""
        mine: Future[bytes] = Future()
        with self._lock:
            shared = self._under_way.setdefault(key, mine)
        if shared is mine:
            try:
                if (value := self.get(namespace, key)) is None:
                    value = compute()
                    self.computed += 1
                    self.put(namespace, key, value)
                mine.set_result(value)
            except BaseException as error:
                mine.set_exception(error)
            finally:
                with self._lock:
                    del self._under_way[key]
        return shared.result()

    def works(self) -> bool:
        """Whether the shared backend takes a write just now."""
        return self.kind != "memory" and self._write("probe", b"probe")

    def _slot(self, namespace: str, key: str) -> str:
        return f"{namespace}:{zlib.crc32(key.encode()) % self._slots}"

    def _write(self, slot: str, entry: bytes) -> bool:
        with suppress(Unavailable), self._breaker.attempt():
            if not self._backend.set(slot, entry):
                raise OSError("the entry could not be written")
            return True
        return False

    def _remember(self, key_digest: bytes, entry: bytes) -> None:
        self._recent.put(key_digest, memoryview(entry))
