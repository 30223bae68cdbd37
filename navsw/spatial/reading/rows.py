"""Rows of text cells, packed so that they take little more memory than their file."""

from collections.abc import Iterable, Iterator, Sequence
from typing import TypeAlias, overload

Row: TypeAlias = tuple[str, ...]


def _packed(row: Sequence[str]) -> bytes:
    joined = "\0".join(row)
    if joined.count("\0") >= len(row):
        joined = "\0".join(cell.replace("\0", "") for cell in row)
    return joined.encode("utf-8", "replace")


def _unpacked(packed: bytes) -> Row:
    return tuple(packed.decode().split("\0"))


class Rows(Sequence[Row]):
    def __init__(self, rows: Iterable[Sequence[str]] = ()) -> None:
        self._packed = list(map(_packed, rows))

    def _holding(self, packed: list[bytes]) -> "Rows":
        rows = Rows()
        rows._packed = packed
        return rows

    def __len__(self) -> int:
        return len(self._packed)

    @overload
    def __getitem__(self, index: int) -> Row: ...
    @overload
    def __getitem__(self, index: slice) -> "Rows": ...
    def __getitem__(self, index: int | slice) -> "Row | Rows":
        return (
            self._holding(self._packed[index]) if isinstance(index, slice) else _unpacked(self._packed[index])
        )

    def __setitem__(self, index: int, row: Row) -> None:
        self._packed[index] = _packed(row)

    def __iter__(self) -> Iterator[Row]:
        return map(_unpacked, self._packed)

    def append(self, row: Sequence[str]) -> None:
        self._packed.append(_packed(row))

    def take(self, indices: Iterable[int]) -> "Rows":
        return self._holding([self._packed[index] for index in indices])

    def starting(self, marks: tuple[str, ...]) -> list[int]:
        """The indices of the rows that begin with one of the marks."""
        starts = tuple(mark.encode() for mark in marks)
        return [index for index, packed in enumerate(self._packed) if packed.startswith(starts)]

    def lengths(self) -> list[int]:
        return [packed.count(b"\0") + 1 for packed in self._packed]

    def cell(self, row: int, index: int) -> str:
        """Empty where the row is too short."""
        return "".join(self[row][index : index + 1])

    def cells(self, index: int) -> Iterator[str]:
        """Of one column, and empty where a row is too short."""
        split = (packed.split(b"\0", index + 1) for packed in self._packed)
        return (row[index].decode() if index < len(row) else "" for row in split)

    def column(self, index: int, longest: int | None = None) -> list[str]:
        """Ids repeat, and one copy of each takes far less memory."""
        seen: dict[str, str] = {}
        return [seen.setdefault(cell := whole[:longest], cell) for whole in self.cells(index)]
