"""From the caller's paths and uploads to named bytes, unpacked within the limits."""

import bz2
import gzip
import io
import lzma
import os
import re
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import TypeAlias

from navsw.model import excerpt
from navsw.spatial.reading.errors import ReadError
from navsw.spatial.reading.limits import Budget

Source: TypeAlias = str | os.PathLike[str] | tuple[str, bytes]

ZIP = b"PK\x03\x04"
_ZIP_ENTRY = b"PK\x01\x02"
PACKED = re.compile(rb"(?P<gzip>\x1f\x8b)|(?P<bz2>BZh\d(1AY&SY|\x17rE8P))|(?P<xz>\xfd7zXZ)")
_OPENERS: dict[str, Callable[[io.BytesIO], io.BufferedIOBase]] = {
    "gzip": gzip.open,
    "bz2": bz2.open,
    "xz": lzma.open,
}
# A zip with one of these is a single document: a workbook, or a sparse matrix of scipy's.
DOCUMENT_MEMBERS = {"[Content_Types].xml", "xl/workbook.xml", "content.xml", "format.npy"}
ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, RuntimeError, OverflowError)


@dataclass(frozen=True)
class File:
    """`name` is only ever shown. `key` is the file's number, in the alphabetical order of the names."""

    name: str
    data: bytes
    key: str

    @property
    def suffix(self) -> str:
        return without_packing(self.name).lower().rpartition(".")[2]


def without_packing(name: str) -> str:
    return re.sub(r"\.(gz|bz2|xz)$", "", name, flags=re.IGNORECASE)


def shown_name(name: str) -> str:
    """The last part of a name, printable and short."""
    last = name.replace("\\", "/").rpartition("/")[2]
    clean = "".join(letter for letter in last[-300:] if letter.isprintable()) or "unnamed"
    return clean if len(clean) <= 80 else f"{clean[:50]}…{clean[-29:]}"


def open_files(sources: Iterable[Source], budget: Budget) -> list[File]:
    packed = [_load(source, budget) for source in sources]
    if not packed:
        raise ReadError("Give at least one file.", "files")
    found = [member for name, data in packed for member in _unpack(name, data, budget)]
    found.sort(key=lambda file: (file[0].casefold(), file))
    return [File(name, data, str(number)) for number, (name, data) in enumerate(found, 1)]


def _load(source: Source, budget: Budget) -> tuple[str, bytes]:
    match source:
        case (str(name), bytes() | bytearray() | memoryview() as content):
            name, data = shown_name(name), bytes(content)
        case str() | os.PathLike():
            path = Path(source)
            name = shown_name(path.name)
            try:
                size = path.stat().st_size
                budget.check("bytes", size, name)
                with path.open("rb") as stream:
                    data = stream.read((size or budget.left("bytes")) + 1)  # a pipe has no size
            except OSError as error:
                raise ReadError.at(name, f"it cannot be opened ({error.strerror}).") from None
        case _:
            raise ReadError(f"{excerpt(source)} is neither a path nor a (name, bytes) pair.", "files")
    budget.spend("files", 1, name)
    budget.spend("bytes", len(data), name)
    return name, data


def _unpack(name: str, data: bytes, budget: Budget, inside: bool = False) -> Iterator[tuple[str, bytes]]:
    if packed := PACKED.match(data):
        data = _decompress(name, data, packed.lastgroup or "", budget)
    elif not inside and not data.startswith(ZIP):
        budget.spend("unpacked_bytes", len(data), name)
    # Python would list the whole of a zip's directory first. A workbook has several members to a sheet.
    if data.startswith(ZIP) and data.count(_ZIP_ENTRY) > 100 * budget.limits.files:
        raise budget.refusal("files", name)
    if inside or not data.startswith(ZIP) or DOCUMENT_MEMBERS & member_paths(name, data):
        yield name, data
        return
    members = [
        (shown_name(path), content)
        for path, content in zip_members(name, data, budget)
        if not shown_name(path).startswith(".")  # the Finder adds these
    ]
    if not members:
        raise ReadError.at(name, "the archive is empty.")
    budget.spend("files", len(members) - 1, name)
    for member, content in members:
        yield from _unpack(member, content, budget, inside=True)


def _decompress(name: str, data: bytes, method: str, budget: Budget) -> bytes:
    unpacked = io.BytesIO()
    try:
        with _OPENERS[method](io.BytesIO(data)) as stream:
            while piece := stream.read(1 << 20):
                budget.spend("unpacked_bytes", len(piece), name)
                unpacked.write(piece)
    except (OSError, EOFError, zlib.error, lzma.LZMAError, MemoryError):
        raise ReadError.at(name, f"the {method} data are damaged or cut short.") from None
    return unpacked.getvalue()


def _archive(name: str, data: bytes) -> zipfile.ZipFile:
    try:
        return zipfile.ZipFile(io.BytesIO(data))
    except ZIP_FAULTS:
        raise ReadError.at(name, "the workbook or archive is damaged or cut short.") from None


def member_paths(name: str, data: bytes) -> set[str]:
    return set(_archive(name, data).namelist())


def zip_members(name: str, data: bytes, budget: Budget) -> Iterator[tuple[str, bytes]]:
    """Each member's path and bytes. No member is unpacked past the size that it declares."""
    archive = _archive(name, data)
    members = [member for member in archive.infolist() if not member.filename.endswith("/")]
    budget.spend("unpacked_bytes", sum(member.file_size for member in members), name)
    for member in members:
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ReadError.at(name, "it is packed by an unusual method. Unpack it first.")
        try:
            with archive.open(member) as stream:
                content = stream.read(member.file_size + 1)
        except ZIP_FAULTS:
            raise ReadError.at(name, "the workbook or archive is damaged, or has a password.") from None
        yield member.filename, content
