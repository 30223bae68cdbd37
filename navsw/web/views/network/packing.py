"""An upload's network as it waits in the store. Its texts stay bytes, since a page shows only a few."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import chain
from typing import cast

import numpy as np

from navsw.spatial.network import SpatialNetwork
from navsw.spatial.reading import from_bytes, to_bytes
from navsw.spatial.texts import PackedTexts

MOST_DETAILS = 1_000_000
"""The bytes of all the nodes' details together, which the page sends to the browser for its search."""


def without_texts(net: SpatialNetwork) -> SpatialNetwork:
    blank = ("",) * len(net.names)
    return replace(net, names=blank, labels=blank, details=())


def _within_bound(details: Sequence[str]) -> Iterable[str]:
    """Return the details whole, or if they are too many, an equal number of bytes from the start of each."""
    if sum(len(text.encode()) for text in details) <= MOST_DETAILS:
        return details
    share = MOST_DETAILS // len(details)
    return (text.encode()[:share].decode(errors="ignore") for text in details)


def pack(net: SpatialNetwork) -> bytearray:
    """The network without its texts, then where each text ends, then the texts."""
    bare = to_bytes(without_texts(net))
    labels = () if net.labels == net.names else net.labels
    texts = PackedTexts.of(chain(net.names, labels, _within_bound(net.details)))
    sizes = json.dumps([len(bare), len(labels), len(net.details)]).encode()
    packed = cast("bytearray", texts.data)
    packed[:0] = b"".join([sizes, b"\n", bare, np.array(texts.ends, "<u4").tobytes()])
    return packed


def unpack(packed: bytes) -> SpatialNetwork:
    start = packed.index(b"\n") + 1
    size, label_count, detail_count = json.loads(packed[:start])
    net = from_bytes(packed[start : start + size])
    nodes = len(net.names)
    ends = np.frombuffer(packed, "<u4", 1 + nodes + label_count + detail_count, start + size)
    data = memoryview(packed)[start + size + ends.nbytes :]

    def texts(first: int, count: int) -> tuple[str, ...]:
        return cast("tuple[str, ...]", PackedTexts(data, ends[first : first + count + 1].tolist()))

    names = texts(0, nodes)
    labels = texts(nodes, label_count) if label_count else names
    return replace(net, names=names, labels=labels, details=texts(nodes + label_count, detail_count))
