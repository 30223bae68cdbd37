"""Many texts that stay bytes until one is asked for.

One emoji makes Python hold a whole text at four bytes a letter.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

_ERRORS = "surrogatepass"  # JSON can spell half an emoji

LONGEST_DETAIL = 60  # letters of one cell
MOST_DETAIL_BYTES = 200  # of all of one node's cells


class PackedTexts(Sequence[str]):
    """Text n is `data` from `ends[n]` to `ends[n + 1]`. It takes no slices."""

    def __init__(self, data: bytearray | memoryview, ends: Sequence[int]) -> None:
        self.data, self.ends = data, ends

    @classmethod
    def of(cls, texts: Iterable[str]) -> "PackedTexts":
        data, ends = bytearray(), [0]
        for text in texts:
            data += text.encode(errors=_ERRORS)
            ends.append(len(data))
        return cls(data, ends)

    def __len__(self) -> int:
        return len(self.ends) - 1

    def __getitem__(self, index: Any) -> Any:
        index = range(len(self))[index]
        return str(self.data[self.ends[index] : self.ends[index + 1]], "utf-8", _ERRORS)

    def __iter__(self) -> Iterator[str]:
        return map(self.__getitem__, range(len(self)))


def join_details(cells: Iterable[str]) -> str:
    """Return one node's entry in `SpatialNetwork.details`: its different cells, with tabs between them.

    A long cell is cut. A cell that no longer fits is left out, and a shorter one after it may still fit.
    """
    kept: list[str] = []
    room = MOST_DETAIL_BYTES
    for cell in cells:
        text = " ".join(cell[:LONGEST_DETAIL].split())
        size = len(text.encode(errors=_ERRORS))
        if text and text.isprintable() and text not in kept and size <= room:
            kept.append(text)
            room -= size + 1
    return "\t".join(kept)
