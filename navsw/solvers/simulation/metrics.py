"""The two ways to measure an offset: along the lattice's links, or in a straight line."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

DISTANCES = ("l1", "euclidean")


def length(offsets: NDArray[Any], distance: str) -> NDArray[Any]:
    """Of offsets whose coordinates lie along the last axis but one."""
    if distance == "euclidean":
        return np.asarray(np.sqrt(np.square(offsets, dtype=np.float64).sum(axis=-2)))
    return np.asarray(np.abs(offsets).sum(axis=-2, dtype=offsets.dtype))
