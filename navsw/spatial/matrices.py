"""Links as the entries of a matrix, and as codes: row × size + column."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from navsw.solvers.work import Ints

ASYMMETRIC = "The matrix is not symmetric, so each link is one-way, from its row to its column."


def matrix_entries(matrix: Any) -> Ints:
    """The row and column of every entry that is a link: any finite number but 0."""
    if isinstance(matrix, np.ndarray):
        return np.argwhere((matrix != 0) & np.isfinite(matrix)).astype(np.int64)
    entries = sparse.coo_array(matrix)
    linked = (entries.data != 0) & np.isfinite(entries.data)
    return np.column_stack([entries.row[linked], entries.col[linked]]).astype(np.int64)


def is_symmetric(pairs: Ints, size: int) -> bool:
    """Whether every link also appears the other way round."""
    rows, columns = pairs.T
    return np.array_equal(distinct(rows * size + columns), distinct(columns * size + rows))


def unordered_codes(tails: NDArray[Any], heads: NDArray[Any], size: int) -> Ints:
    """With the lower index as the row."""
    return np.asarray(np.minimum(tails, heads).astype(np.int64) * size + np.maximum(tails, heads))


def among(ordered: Ints, codes: Ints) -> NDArray[np.bool_]:
    """As np.isin, for `ordered` codes."""
    if not len(ordered):
        return np.zeros(len(codes), bool)
    return np.asarray(ordered.take(ordered.searchsorted(codes), mode="clip") == codes)


def distinct(codes: Ints) -> Ints:
    # Sorting is many times faster than np.unique's hashing on millions of integers.
    ordered = np.sort(codes)
    return np.compress(np.diff(ordered, prepend=-1) != 0, ordered)
