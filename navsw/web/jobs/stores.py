"""Where the job board is kept: one small JSON document, changed atomically."""

import json
import logging
import sqlite3
import threading
from collections.abc import Callable
from contextlib import closing, suppress
from pathlib import Path
from typing import Any, Protocol, TypeVar

from navsw.web.storage import Breaker

log = logging.getLogger(__name__)

T = TypeVar("T")
Document = dict[str, Any]


class Store(Protocol):
    def update(self, change: Callable[[Document], T]) -> T:
        """Run `change`, which edits the document in place, as one transaction. May raise Unavailable."""


def _parse(text: str | bytes | None) -> Document:
    try:
        document = json.loads(text or "{}")
    except ValueError:
        return {}
    return document if isinstance(document, dict) else {}


class MemoryStore:
    """For one process."""

    def __init__(self) -> None:
        self.document: Document = {}
        self._lock = threading.Lock()

    def update(self, change: Callable[[Document], T]) -> T:
        with self._lock:
            return change(self.document)


class FileStore:
    """For the processes of one machine. SQLite locks on every OS; memory serves if the disk fails."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._spare = MemoryStore()

    def update(self, change: Callable[[Document], T]) -> T:
        if not self._spare.document:
            try:
                return self._transaction(change)
            except sqlite3.Error as error:
                log.warning("The job board's file failed; using memory: %s", error)
                if not isinstance(error, sqlite3.OperationalError):  # corrupt, rather than full or locked
                    with suppress(OSError):
                        self._path.unlink()
        return self._spare.update(change)

    def _transaction(self, change: Callable[[Document], T]) -> T:
        with closing(sqlite3.connect(self._path, timeout=2, isolation_level=None)) as database:
            database.executescript(
                "PRAGMA synchronous=OFF; BEGIN IMMEDIATE;"
                "CREATE TABLE IF NOT EXISTS board (id INTEGER PRIMARY KEY, document TEXT);"
            )
            row = database.execute("SELECT document FROM board").fetchone()
            document = _parse(row and row[0])
            result = change(document)
            database.execute("REPLACE INTO board VALUES (1, ?)", [json.dumps(document)])
            database.execute("COMMIT")
            return result


class RedisStore:
    """For any number of machines."""

    def __init__(self, client: Any, key: str) -> None:
        self._client, self._key = client, key
        self._breaker = Breaker("The job board (redis)")

    def update(self, change: Callable[[Document], T]) -> T:
        def attempt(pipeline: Any) -> T:
            document = _parse(pipeline.get(self._key))
            result = change(document)
            pipeline.multi()
            pipeline.set(self._key, json.dumps(document), ex=3600)
            return result

        with self._breaker.attempt():
            result: T = self._client.transaction(attempt, self._key, value_from_callable=True)
        return result
