"""An upload's network as it waits in the store. Its texts stay bytes, since a page shows only a few."""

import json
from dataclasses import replace
from itertools import chain
from typing import cast

import numpy as np

from navsw.spatial.network import SpatialNetwork
from navsw.spatial.reading import from_bytes, to_bytes
from navsw.spatial.texts import PackedTexts


def without_texts(net: SpatialNetwork) -> SpatialNetwork:
    blank = ("",) * len(net.names)
    return replace(net, names=blank, labels=blank)


def pack(net: SpatialNetwork) -> bytearray:
    """The network without its texts, then where each text ends, then the texts."""
    bare = to_bytes(without_texts(net))
    texts = PackedTexts.of(net.names if net.labels == net.names else chain(net.names, net.labels))
    sizes = json.dumps([len(bare), len(texts.ends)]).encode()
    packed = cast("bytearray", texts.data)
    packed[:0] = b"".join([sizes, b"\n", bare, np.array(texts.ends, "<u4").tobytes()])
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
