"""Narrow integers, of which the processor handles several at once."""

import math
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray


def coordinate_type(d: int, L: int) -> Any:
    """The narrowest type that holds any distance, and the difference of any two positions."""
    return next(kind for kind in (np.int16, np.int32, np.int64) if max(d, 2) * L < np.iinfo(kind).max)


def raw_bits(rng: np.random.Generator, shape: tuple[int, ...], kind: DTypeLike) -> NDArray[Any]:
    """Integers in which every bit is random."""
    size = math.prod(shape)
    words = rng.bit_generator.random_raw(-(-size * np.dtype(kind).itemsize // 8))
    return words.view(kind)[:size].reshape(shape)
