"""Computed answers, shared between workers through Flask-Caching.

A key is hashed to one of a fixed number of slots, and the entry there carries its full key. So the cache is
bounded without ever being pruned, and a collision, like a corrupt entry, is just a miss.
"""

import json
import threading
import zlib
from collections import OrderedDict
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

from flask_caching.backends import FileSystemCache, NullCache, RedisCache

from navsw.version import __version__
from navsw.web.storage import Breaker, Unavailable

LARGEST_ENTRY = 64_000
_RECENT_ENTRIES = 256
_LIFETIME = 7 * 24 * 3600


def _source_fingerprint() -> str:
    """Changes with the code, so that an install from git never reads what another commit cached."""
    package = Path(__file__).parents[1]
    sources = sorted(path for path in package.rglob("*") if path.suffix in {".py", ".html", ".toml"})
    return f"{zlib.crc32(b''.join(path.read_bytes() for path in sources)):08x}"


VERSION = f"{__version__}+{_source_fingerprint()}"


class _Bytes:
    """Stores bytes as they are. The backends' own serializers would unpickle whatever they find."""

    def dumps(self, value: bytes) -> bytes:
        return value

    def loads(self, value: bytes | None) -> bytes | None:
        return value

    def dump(self, value: bytes, file: IO[bytes]) -> None:
        file.write(value)

    def load(self, file: IO[bytes]) -> bytes:
        return file.read(LARGEST_ENTRY)


class FolderBackend(FileSystemCache):
    serializer: Any = _Bytes()

    def __init__(self, folder: Path) -> None:
        super().__init__(str(folder), threshold=0, default_timeout=0)
        self._folder = folder

    def set(self, *arguments: Any, **options: Any) -> bool:
        with suppress(OSError):
            self._folder.mkdir(mode=0o700, exist_ok=True)  # a short-lived disk may have been swept
        if super().set(*arguments, **options):
            return True
        for leftover in self._folder.glob(f"*{self._fs_transaction_suffix}"):
            leftover.unlink(missing_ok=True)
        return False

    def _run_safely(self, fn: Callable[..., Any], *args: Any, **kwargs: Any) -> Any:
        # The base class retries a PermissionError for over ten seconds; recomputing is quicker.
        return fn(*args, **kwargs)


class RedisBackend(RedisCache):
    serializer: Any = _Bytes()

    def __init__(self, client: Any) -> None:
        super().__init__(client, key_prefix="navsw:cache:", default_timeout=_LIFETIME)


class ResultCache:
    """JSON values by key. Each `shelf` has its own slots, so cheap answers never evict costly ones."""

    def __init__(self, backend: FolderBackend | RedisBackend | None, slots: int) -> None:
        self._backend, self._slots = backend or NullCache(), slots
        self.kind = "memory" if backend is None else "redis" if isinstance(backend, RedisBackend) else "files"
        self.computed = 0
        self._breaker = Breaker(f"The cache ({self.kind})")
        self._recent: OrderedDict[str, bytes] = OrderedDict()
        self._under_way: dict[str, Future[Any]] = {}
        self._lock = threading.Lock()

    def get(self, shelf: str, key: str) -> Any:
        """The stored value, or None."""
        with self._lock:
            entry = self._recent.get(key)
        if entry is None:
            with suppress(Unavailable), self._breaker.attempt():
                entry = self._backend.get(self._slot(shelf, key))
        if entry is None:
            return None
        try:
            version, stored_key, value = json.loads(zlib.decompress(entry))  # zlib checks its own checksum
        except (zlib.error, ValueError, TypeError):
            return None
        if (version, stored_key) != (VERSION, key):
            return None
        self._remember(key, entry)
        return value

    def put(self, shelf: str, key: str, value: Any) -> None:
        entry = zlib.compress(json.dumps([VERSION, key, value], allow_nan=False).encode(), 1)
        if len(entry) <= LARGEST_ENTRY:
            self._remember(key, entry)
            self._write(self._slot(shelf, key), entry)

    def fetch(self, shelf: str, key: str, compute: Callable[[], Any]) -> Any:
        """The stored value, or else a fresh one. Threads that ask at the same time share one computation."""
        mine: Future[Any] = Future()
        with self._lock:
            shared = self._under_way.setdefault(key, mine)
        if shared is mine:
            try:
                if (value := self.get(shelf, key)) is None:
                    value = compute()
                    self.computed += 1
                    self.put(shelf, key, value)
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

    def _slot(self, shelf: str, key: str) -> str:
        return f"{shelf}:{zlib.crc32(key.encode()) % self._slots}"

    def _write(self, slot: str, entry: bytes) -> bool:
        with suppress(Unavailable), self._breaker.attempt():
            if not self._backend.set(slot, entry):
                raise OSError("the entry could not be written")
            return True
        return False

    def _remember(self, key: str, entry: bytes) -> None:
        with self._lock:
            self._recent[key] = entry
            self._recent.move_to_end(key)
            if len(self._recent) > _RECENT_ENTRIES:
                self._recent.popitem(last=False)
