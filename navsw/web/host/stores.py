"""Values that expire, shared between processes through SQLite or Redis.

Jobs, uploads and what views keep need transactions, and a value that is lost is an error. The cache needs
neither, and a transaction would make each of its writes several times as slow, so it is not kept here.
"""

import json
import logging
import os
import sqlite3
import threading
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar

from navsw.web.host.settings import Settings
from navsw.web.host.storage import (
    CACHE_PREFIX,
    Unavailable,
    connect_redis,
    make_private,
    private_folder,
    redis_address,
    redis_breaker,
)

log = logging.getLogger(__name__)

T = TypeVar("T")
Document = dict[str, Any]

_TABLE = "CREATE TABLE IF NOT EXISTS entries (key TEXT PRIMARY KEY, until REAL, value BLOB)"
_PRAGMAS = "PRAGMA synchronous=OFF; PRAGMA secure_delete=ON; PRAGMA cache_size=-256"
_INDEX = "CREATE INDEX IF NOT EXISTS expiry ON entries (until)"  # or every write would read every row


def parse(text: bytes | None) -> Document:
    """A stored JSON object. A missing or spoilt one is empty."""
    try:
        document = json.loads(text or "{}")
    except ValueError:
        return {}
    return document if isinstance(document, dict) else {}


class Store(ABC):
    """Every method may raise Unavailable."""

    @abstractmethod
    def get(self, *keys: str) -> list[bytes | None]: ...

    @abstractmethod
    def put(self, key: str, value: bytes, seconds: float) -> None: ...

    @abstractmethod
    def delete(self, *keys: str) -> None: ...

    @abstractmethod
    def update(self, key: str, change: Callable[[Document], T], seconds: float) -> T:
        """Runs `change`, which edits a JSON object in place, as one transaction. It may run again."""

    @abstractmethod
    def sweep(self) -> None:
        """Erases what has expired."""


class _Connection(sqlite3.Connection):
    def __del__(self) -> None:
        """From Python 3.13, one that is dropped while open gives a warning."""
        with suppress(sqlite3.Error):  # it may never have opened
            self.close()


class _Database:
    """One connection to a file, for a process's threads in turn. Opening one costs ten times a small read."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._turn = threading.Lock()  # threads queue here, since SQLite would make them sleep and try again
        self._connection: sqlite3.Connection | None = None
        self._opened_as: tuple[int, int] | None = None

    def _identity(self) -> tuple[int, int] | None:
        """A connection serves neither a forked process, nor a file that has been deleted or replaced."""
        try:
            return os.getpid(), self._path.stat().st_ino
        except FileNotFoundError:
            return None

    def _open(self) -> sqlite3.Connection:
        if self._connection is None or self._opened_as != self._identity():
            self._close()
            make_private(self._path.parent)  # a short-lived disk may have been swept
            self._connection = _Connection(self._path, timeout=3, check_same_thread=False)
            # secure_delete overwrites what is deleted, so that a removed upload is really gone.
            self._connection.executescript(f"{_PRAGMAS}; {_TABLE}; {_INDEX}")
            self._opened_as = self._identity()
        return self._connection

    def _close(self) -> None:
        if self._connection is not None:
            self._connection.close()
        self._connection = None

    def transact(self, work: Callable[[sqlite3.Connection], T], mode: str) -> T:
        with self._turn:
            try:
                with self._open() as database:
                    database.execute(f"BEGIN {mode}")
                    return work(database)
            except (sqlite3.Error, OSError):
                self._close()
                raise


class FileStore(Store):
    """For the processes of one machine: SQLite locks on every OS.

    Memory serves only where there never was a file. If the disk fails, each process would have its own truth.
    """

    def __init__(self, path: Path | None) -> None:
        self._path = path
        self._memory: sqlite3.Connection | None = None
        self._lock = threading.Lock()
        self._file = _Database(path) if path else None

    def get(self, *keys: str) -> list[bytes | None]:
        if self._memory is None and not (self._path and self._path.exists()):
            return [None] * len(keys)
        query = f"SELECT key, value FROM entries WHERE until > ? AND key IN ({','.join('?' * len(keys))})"
        found = self._run(lambda database: dict(database.execute(query, [time.time(), *keys])))
        return [found.get(key) for key in keys]

    def put(self, key: str, value: bytes, seconds: float) -> None:
        self._run(lambda database: self._put(database, key, value, seconds), "IMMEDIATE")

    def delete(self, *keys: str) -> None:
        rows = [[key] for key in keys]
        self._run(
            lambda database: database.executemany("DELETE FROM entries WHERE key = ?", rows), "IMMEDIATE"
        )

    def update(self, key: str, change: Callable[[Document], T], seconds: float) -> T:
        def transaction(database: sqlite3.Connection) -> T:
            query = "SELECT value FROM entries WHERE until > ? AND key = ?"
            row = database.execute(query, [time.time(), key]).fetchone()
            result = change(document := parse(row and row[0]))
            self._put(database, key, json.dumps(document).encode(), seconds)
            return result

        return self._run(transaction, "IMMEDIATE")

    def sweep(self) -> None:
        if self._path and self._path.exists():
            self._run(self._erase_expired, "IMMEDIATE")

    def _erase_expired(self, database: sqlite3.Connection) -> None:
        database.execute("DELETE FROM entries WHERE until <= ?", [time.time()])

    def _put(self, database: sqlite3.Connection, key: str, value: bytes, seconds: float) -> None:
        self._erase_expired(database)
        database.execute("REPLACE INTO entries VALUES (?, ?, ?)", [key, time.time() + seconds, value])

    def _run(self, work: Callable[[sqlite3.Connection], T], mode: str = "DEFERRED") -> T:
        if self._path and self._file:
            try:
                return self._file.transact(work, mode)
            except (sqlite3.Error, OSError) as error:
                log.warning("%s failed: %s", self._path.name, error)
                if type(error) is sqlite3.DatabaseError:  # corrupt, rather than full or locked
                    with suppress(sqlite3.Error, OSError):
                        self._path.unlink()
                        return self._file.transact(work, mode)
                raise Unavailable(self._path.name) from error
        with self._lock:
            self._memory = self._memory or _Connection(":memory:", check_same_thread=False)
            with self._memory as database:
                database.execute(_TABLE)
                return work(database)


class RedisStore(Store):
    """For any number of machines."""

    def __init__(self, client: Any, name: str) -> None:
        self._client, self._prefix = client, f"navsw:{name}:"
        self._breaker = redis_breaker(f"The store of {name} (redis)")
        self._turns = threading.Semaphore(2)

    @contextmanager
    def _attempt(self) -> Iterator[None]:
        """A crowd queues here. In the client's pool a long wait would be taken for a failure of Redis."""
        with self._turns, self._breaker.attempt():
            yield

    def _write(self, command: Callable[[], T]) -> T:
        """If Redis is full, the cache makes way, and the command is tried once more."""
        from redis.exceptions import OutOfMemoryError

        with self._attempt():
            try:
                return command()
            except OutOfMemoryError:
                cached = list(self._client.scan_iter(f"{CACHE_PREFIX}*", count=10_000))
                if not cached:
                    raise
                self._client.delete(*cached)
                return command()

    def get(self, *keys: str) -> list[bytes | None]:
        with self._attempt():
            return list(self._client.mget([self._prefix + key for key in keys]))

    def put(self, key: str, value: bytes, seconds: float) -> None:
        self._write(lambda: self._client.set(self._prefix + key, value, px=max(int(1e3 * seconds), 1)))

    def delete(self, *keys: str) -> None:
        with self._attempt():
            self._client.delete(*(self._prefix + key for key in keys))

    def update(self, key: str, change: Callable[[Document], T], seconds: float) -> T:
        def attempt(pipeline: Any) -> T:
            result = change(document := parse(pipeline.get(self._prefix + key)))
            pipeline.multi()
            pipeline.set(self._prefix + key, json.dumps(document), px=int(1e3 * seconds))
            return result

        result: T = self._write(
            lambda: self._client.transaction(attempt, self._prefix + key, value_from_callable=True)
        )
        return result

    def sweep(self) -> None:
        """Redis does it."""


def can_share(settings: Settings) -> bool:
    """Whether there is any place for a store that all the site's processes see."""
    return bool(settings.redis_url or private_folder(settings.cache_dir))


def count_workers(settings: Settings, default: int) -> int:
    """Return how many web workers to start: as many as the host asks for, or else `default`.

    With no place for a shared store there is only one, since each would have its own board of jobs.
    """
    if not can_share(settings):
        return 1
    return settings.workers or default


def open_store(settings: Settings, name: str, bulky: bool = False) -> Store:
    if settings.redis_url:
        return RedisStore(connect_redis(redis_address(settings), bulky), name)
    folder = private_folder(settings.cache_dir)
    return FileStore(folder and folder / f"{name}.sqlite")
