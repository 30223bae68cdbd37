"""Where a finished job's result waits: with its upload if it has one, and otherwise where anyone finds it."""

import time

from navsw.web.host.blob_store import BlobStore
from navsw.web.host.release import code_version, digest
from navsw.web.host.settings import Settings
from navsw.web.host.stores import open_store
from navsw.web.host.uploads import Uploads

_LIFETIME = 7 * 24 * 3600
_MOST_RESULTS = 4096  # the blob store's ledger is rewritten for each


class Results:
    """JSON, as bytes, by a task's key and its upload's handle. May raise Unavailable, Expired or Full."""

    def __init__(self, settings: Settings, uploads: Uploads) -> None:
        max_bytes = 5e6 if settings.redis_url else 64e6
        max_entries = min(settings.cache_entries, _MOST_RESULTS)
        self._public = BlobStore(open_store(settings, "results", bulky=True), max_bytes, max_entries)
        self._uploads = uploads

    def get(self, key: str, upload: str) -> bytes | None:
        return self._uploads.kept(upload, key) if upload else self._public.get(digest(code_version(), key))

    def put(self, key: str, upload: str, result: bytes) -> None:
        if upload:
            self._uploads.keep(upload, key, result)
        else:
            self._public.put(digest(code_version(), key), result, time.time() + _LIFETIME)
