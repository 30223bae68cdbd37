"""An upload's network as it waits in the store. Its texts stay bytes until one is asked for.

One emoji makes Python hold a whole label at four bytes a letter, and a page shows only a few labels.
"""

import json
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, cast

import numpy as np

from navsw.spatial.network import SpatialNetwork
from navsw.spatial.reading import from_bytes, to_bytes

_ERRORS = "surrogatepass"  # JSON can spell half an emoji


class PackedTexts(Sequence[str]):
    """Stands in for a network's tuple of names or labels. It takes no slices."""

    def __init__(self, data: memoryview, ends: Sequence[int]) -> None:
        self._data, self._ends = data, ends

    def __len__(self) -> int:
        return len(self._ends) - 1

    def __getitem__(self, index: Any) -> Any:
        index = range(len(self))[index]
        return str(self._data[self._ends[index] : self._ends[index + 1]], "utf-8", _ERRORS)

    def __iter__(self) -> Iterator[str]:
        return map(self.__getitem__, range(len(self)))


def pack(net: SpatialNetwork) -> bytearray:
    """The network without its texts, then where each text ends, then the texts."""
    blank = ("",) * len(net.names)
    bare = to_bytes(replace(net, names=blank, labels=blank))
    texts = net.names if net.labels == net.names else (*net.names, *net.labels)
    ends = np.cumsum([0, *(len(text.encode(errors=_ERRORS)) for text in texts)], dtype="<u4")
    packed = bytearray(b"".join([json.dumps([len(bare), len(ends)]).encode(), b"\n", bare, ends.tobytes()]))
    for text in texts:
        packed += text.encode(errors=_ERRORS)
    return packed


def unpack(packed: bytes) -> SpatialNetwork:
    start = packed.index(b"\n") + 1
    size, count = json.loads(packed[:start])
    net = from_bytes(packed[start : start + size])
    ends = np.frombuffer(packed, "<u4", count, start + size)
    data, nodes = memoryview(packed)[start + size + ends.nbytes :], len(net.names)
    names = labels = cast("tuple[str, ...]", PackedTexts(data, ends[: nodes + 1].tolist()))
    if count > nodes + 1:
        labels = cast("tuple[str, ...]", PackedTexts(data, ends[nodes:].tolist()))
    return replace(net, names=names, labels=labels)
