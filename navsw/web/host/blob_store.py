"""Large values in a store, within a bound on them all."""

import time
import zlib
from typing import NamedTuple

from navsw.model import ParameterError
from navsw.web.host.stores import Document, Store

PINNED_SHARE = 2 / 3
_SIZE, _MOST = 4, 2**27  # the bytes that tell a value's size, and the most that they are believed
_LEDGER = "ledger"
_LEDGER_LIFETIME = 8 * 24 * 3600  # longer than any entry's


class Full(ParameterError):
    """There is no room for a value."""


class _Entry(NamedTuple):
    size: int
    until: float
    pinned: bool


def _entries(ledger: Document) -> dict[str, _Entry]:
    try:
        return {key: entry for key, row in ledger.items() if (entry := _Entry(*row)).until > time.time()}
    except TypeError:  # not a ledger that this code wrote
        return {}


class BlobStore:
    """The oldest values make way for new ones, except pinned ones, which may take two thirds of the room.

    `max_bytes` counts compressed bytes, and `max_entries` counts values.
    """

    def __init__(self, store: Store, max_bytes: float, max_entries: int) -> None:
        self.store, self._max_bytes, self._max_entries = store, max_bytes, max_entries

    def get(self, key: str) -> bytes | None:
        (packed,) = self.store.get(key)
        if not packed:
            return None
        try:
            # Told the size, zlib needs no second copy of the value.
            return zlib.decompress(
                memoryview(packed)[_SIZE:], bufsize=min(int.from_bytes(packed[:_SIZE]), _MOST)
            )
        except zlib.error:
            return None

    def put(self, key: str, value: bytes | bytearray, until: float, pinned: bool = False) -> None:
        packed = len(value).to_bytes(_SIZE) + zlib.compress(value, 3)

        def fits(entries: list[_Entry], share: float = 1.0) -> bool:
            size = len(packed) + sum(entry.size for entry in entries)
            return size <= share * self._max_bytes and len(entries) < share * self._max_entries

        def make_room(ledger: Document) -> list[str] | None:
            entries, evicted = _entries(ledger), []
            entries.pop(key, None)
            if not fits([entry for entry in entries.values() if entry.pinned], PINNED_SHARE if pinned else 1):
                return None
            while not fits(list(entries.values())):
                evicted.append(next(other for other, entry in entries.items() if not entry.pinned))
                del entries[evicted[-1]]
            ledger.clear()
            ledger.update(entries | {key: _Entry(len(packed), until, pinned)})
            return evicted

        evicted = self.store.update(_LEDGER, make_room, _LEDGER_LIFETIME)
        if evicted is None:
            raise Full(f"The server has no room just now for {len(packed) / 1e6:.1f} MB, compressed.")
        if evicted:
            self.store.delete(*evicted)
        self.store.put(key, packed, until - time.time())

    def remove(self, prefix: str) -> None:
        """Removes every value whose key begins so."""

        def drop_keys(ledger: Document) -> list[str]:
            keys = [key for key in ledger if key.startswith(prefix)]
            for key in keys:
                del ledger[key]
            return keys

        if keys := self.store.update(_LEDGER, drop_keys, _LEDGER_LIFETIME):
            self.store.delete(*keys)
