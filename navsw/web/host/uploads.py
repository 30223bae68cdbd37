"""Visitors' own files, and what is derived from them. Only the holder of an upload's handle can reach it.

A store sees a digest of the handle, and a file's name is only ever data. Any method may raise Unavailable.
"""

import json
import re
import secrets
import time
from collections.abc import Sequence

from navsw.model import ParameterError, Range
from navsw.web.host.locker import PINNED_SHARE, Locker
from navsw.web.host.release import code_version, digest
from navsw.web.host.settings import Settings
from navsw.web.host.stores import can_share, open_store

File = tuple[str, bytes]

MOST_FILES = 8
_LONGEST_NAME = 120
_PLACES = 1000


class Expired(ParameterError):
    def __init__(self) -> None:
        super().__init__("Your files have expired or were removed. Open them again to carry on.", "upload")


def tag_of(handle: str) -> str:
    """Tells one upload from another in an address, and gives no access to it."""
    return digest("tag", handle)[:8] if handle else ""


def _plain_name(name: str) -> str:
    """Without folders or control characters. The end is kept, because it tells the format."""
    last = re.split(r"[/\\]", name)[-1]
    return "".join(filter(str.isprintable, last))[-_LONGEST_NAME:] or "file"


class Uploads:
    def __init__(self, settings: Settings, version: str = "") -> None:
        """Derived data is read only by the `version` of the code that kept it."""
        self.enabled = settings.uploads and can_share(settings)
        # What is offered must fit an empty store, even if it cannot be compressed.
        storable = 0.99 * PINNED_SHARE * settings.upload_total_megabytes
        self.largest = round(min(settings.upload_megabytes, int(storable) or 0.6) * 10**6)
        self.too_large = f"The files together must be at most {self.largest / 1e6:g} MB. They may be zipped."
        self.lifetime = settings.upload_minutes * 60
        self.job_budget = settings.job_budget  # which decides how much the files may hold
        self._version = version or code_version()
        self._store = open_store(settings, "uploads", bulky=True)
        self._locker = Locker(self._store, settings.upload_total_megabytes * 1e6, _PLACES)

    def add(self, files: Sequence[File], beside: str = "") -> str:
        """Gives the new upload's handle. Raises Full if all uploads together would pass their bound.

        With the handle of an upload to go `beside`, it has those files too, but for any of the same name.
        """
        if not self.enabled:
            raise ParameterError("This site does not take uploads.", "files")
        if beside and files:
            new = {_plain_name(name) for name, _ in files}
            files = [*(file for file in self.files(beside) if file[0] not in new), *files]
        if not 1 <= len(files) <= MOST_FILES:
            raise ParameterError(f"An upload is 1 to {MOST_FILES} files, not {len(files)}.", "files")
        if sum(len(data) for _, data in files) > self.largest:
            raise ParameterError(self.too_large, "files")
        handle, until = secrets.token_urlsafe(24), time.time() + self.lifetime
        index = json.dumps([(_plain_name(name), len(data)) for name, data in files]).encode()
        bundle = b"".join([index, b"\n", *(data for _, data in files)])
        self._locker.put(f"{digest(handle)}:files", bundle, until, pinned=True)
        self._store.put(f"{digest(handle)}:until", repr(until).encode(), self.lifetime)
        return handle

    def without(self, handle: str, place: int) -> str:
        """Return the handle of a new upload that has these files, but for the one at `place`, from 1."""
        files = self.files(handle)
        if len(files) == 1:
            raise ParameterError("That is the only file. Remove the whole upload instead.", "without")
        del files[Range("without", 1, len(files), whole=True).check(place) - 1]
        return self.add(files)

    def names(self, handle: str) -> list[str]:
        """Return the files' names in alphabetical order, which is how the reader's keywords number them."""
        return sorted((name for name, _ in self.files(handle)), key=lambda name: (name.casefold(), name))

    def until(self, handle: str) -> float:
        """When the upload expires, as time.time() counts. Raises Expired if it has."""
        (stored,) = self._store.get(f"{digest(handle)}:until") if self.enabled else [None]
        try:
            return float(stored or "")
        except ValueError:
            raise Expired from None

    def files(self, handle: str) -> list[File]:
        """The names and contents, in the order given. Raises Expired."""
        bundle = self._locker.get(f"{digest(handle)}:files") if self.enabled else None
        if bundle is None:
            raise Expired
        files, start = [], bundle.index(b"\n") + 1
        for name, size in json.loads(bundle[:start]):
            files.append((name, bundle[start : start + size]))
            start += size
        return files

    def keep(self, handle: str, name: str, data: bytes | bytearray) -> None:
        """Keeps derived data until the upload goes, or until its room is needed. Raises Expired or Full."""
        self._locker.put(self._key(handle, name), data, self.until(handle))
        try:
            self.until(handle)
        except Expired:  # removed meanwhile
            self._store.delete(self._key(handle, name))
            raise

    def kept(self, handle: str, name: str) -> bytes | None:
        """What `keep` was given, or None. Raises Expired."""
        self.until(handle)
        return self._locker.get(self._key(handle, name))

    def forget(self, handle: str, name: str) -> None:
        self._locker.remove(self._key(handle, name))

    def remove(self, handle: str) -> None:
        self._store.delete(f"{digest(handle)}:until")
        self._locker.remove(f"{digest(handle)}:")

    def sweep(self) -> None:
        self._store.sweep()

    def _key(self, handle: str, name: str) -> str:
        return f"{digest(handle)}:{digest(self._version, name)}"


_current: Uploads | None = None


def use(uploads: Uploads) -> None:
    """Says what `store` gives in this process. The application and a job's child call it."""
    global _current
    _current = uploads


def store() -> Uploads:
    """The site's uploads, for views and tasks."""
    global _current
    _current = _current or Uploads(Settings.from_environment())
    return _current
