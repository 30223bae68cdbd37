"""A square of numbers as links, with or without labels along its sides."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from navsw.model import excerpt
from navsw.solvers.work import Floats, Ints
from navsw.spatial.reading import cells
from navsw.spatial.reading.context import Reading
from navsw.spatial.reading.meaning.header import pick_header
from navsw.spatial.reading.meaning.weights import Cut, offer_density
from navsw.spatial.reading.parts import SMALL_SQUARE, RawRows
from navsw.spatial.reading.rows import Row
from navsw.spatial.report import counted

WORDS = {"true": 1.0, "false": 0.0, "inf": np.inf, "-inf": -np.inf, "infinity": np.inf}


@dataclass(frozen=True)
class Layout:
    """Where a matrix lies in a grid: the first row and column of its numbers, and its labels."""

    top: int
    left: int
    width: int
    height: int
    headed: bool = False
    labelled: bool = False

    @property
    def square(self) -> bool:
        return self.height == self.width > 1


@dataclass(frozen=True)
class Matrix:
    grid: RawRows
    size: int
    entries: Ints  # the row and column of each link, and if it is symmetric only on one side
    weights: Floats
    symmetric: bool
    too_weak: int  # links that are not among the entries
    linked_rows: Ints  # those with any link, however weak
    labels: list[str]


def _value(cell: str) -> float | None:
    return WORDS[cell.lower()] if cell.lower() in WORDS else cells.number(cell)


def _is_title(row: Row, length: int, spaced: bool) -> bool:
    filled = [cell for cell in row if cell]
    if not filled or _value(filled[0]) is not None:
        return False
    return (
        len(filled) == 1 or (len(filled) == 2 and length > 4) or (spaced and not 0 <= length - len(row) <= 1)
    )


def find_layout(grid: RawRows, header: int | None = -1) -> Layout:
    """How the grid lies if it is a matrix. `header` is its row, None for none, or −1 to guess."""
    if grid.array is not None:
        return Layout(0, 0, grid.array.shape[1], grid.array.shape[0])
    rows, length = grid.rows, grid.usual_length
    top = header if header is not None and header >= 0 else 0
    while (
        header != top and top < min(len(rows), 40) and _is_title(rows[top], length, grid.separator == "space")
    ):
        top += 1
    body = [*rows[top : top + 20], *rows[top + 20 :][-20:]]
    if len(body) < 2 or not all(map(any, body)):
        return Layout(top, 0, length, len(body))
    left = min(next(i for i, cell in enumerate(row) if cell) for row in body)
    right = max(len(row) - next(i for i, cell in enumerate(reversed(row)) if cell) for row in body)
    if len(rows) - top == length and all(_value(row[0]) is not None for row in body):
        numbers_only = all(_value(cell) is not None for cell in body[0][:20])
        if numbers_only and (body[0][0] or not all(body[0][1:])):  # empty cells at its edges belong to it
            left, right = 0, length
    first, side = (
        body[0][left:right],
        rows[top + 1 :][:right].column(left),
    )
    cornered = not cells.is_number(first[0] if first else "") and (
        len(set(side)) == len(side) and sorted(side) in (sorted(first[1:]), sorted(first))
    )
    labelled = cornered or sum(_value(cell) is None for cell in side) > len(side) / 2
    width = right - left - labelled
    titles = first[-width:]
    worded = sum(_value(cell) is None for cell in titles) > len(titles) / 2
    numbered = len(rows) - top == width + 1 and (labelled or width > 3) and len(set(titles)) == width
    headed = header is not None and (
        header >= 0 or cornered or worded or (numbered and cells.is_count(titles))
    )
    return Layout(top + headed, left + labelled, width, len(rows) - top - headed, headed, labelled)


def is_plainly_matrix(grid: RawRows) -> bool:
    """Whether a grid is a square of numbers that is not likely to be a short table."""
    layout = find_layout(grid)
    if not layout.square or not grid.rows:
        return layout.square or (grid.array is not None and not grid.rows)
    corner = [row[layout.left :][: min(layout.width, 20)] for row in grid.rows[layout.top :][:20]]
    values = [[_value(cell) for cell in row] for row in corner]
    if layout.width > SMALL_SQUARE:
        return sum(row.count(None) for row in values) <= 2
    if any(None in row or len(row) < layout.width for row in values):
        return False
    square = np.nan_to_num(np.array(values, float))
    return bool(
        np.array_equal(square, square.T) or np.isin(square, (0, 1)).all() or not square.diagonal().any()
    )


def read_matrix(grid: RawRows, cut: Cut, reading: Reading) -> Matrix:
    if grid.flaw:
        raise grid.flaw
    layout = find_layout(grid)
    if not grid.typed:
        guess = layout.top - 1 if layout.headed else None
        if (header := pick_header(grid, reading, guess)) != guess:
            layout = find_layout(grid, header)
    if not layout.square:
        cause = f"a matrix must be square, and this has {layout.height:,} rows of {layout.width:,} numbers."
        raise grid.error(cause, layout.top)
    reading.budget.check("nodes", layout.width, grid.name)
    array = grid.array if grid.array is not None else _numbers(grid, layout, reading)
    side = cells.comparable(grid.rows[layout.top :].column(layout.left - 1)) if layout.labelled else []
    top = cells.comparable(_titles(grid.rows[layout.top - 1], layout)) if layout.headed else []
    if side and top != side and sorted(top) == sorted(side) and len(set(side)) == len(side):
        places = {label: index for index, label in enumerate(top)}
        array = array[:, [places[label] for label in side]]
    elif side and top and top != side:
        reading.note(f"The rows and columns of {grid.name} have different labels, and were paired in order.")
    with np.errstate(invalid="ignore"):
        found = _links(grid, array, cut, reading)
    return Matrix(grid, layout.width, *found, side or (top if len(top) == layout.width else []))


def _is_symmetric(matrix: Any, linked: Any, by_weight: bool) -> bool:
    """The strongest links of a matrix are symmetric only if its weights are."""
    is_dense = isinstance(matrix, np.ndarray)
    values = np.where(linked, matrix if is_dense else matrix.data, 0) if by_weight else linked
    whole: Any = values.astype(float if by_weight else np.float32, copy=False)
    whole = whole if is_dense else sparse.csr_array((whole, matrix.coords), shape=matrix.shape)
    return bool((whole - whole.T).max() <= 1e-6 * max(whole.max(), -whole.min()))


def _links(grid: RawRows, array: Any, cut: Cut, reading: Reading) -> tuple[Ints, Floats, bool, int, Ints]:
    """A full matrix is cut before its entries are listed, to save memory and to be within the limits."""
    name, size, is_dense = grid.name, array.shape[0], isinstance(array, np.ndarray)
    matrix: Any = array if is_dense else sparse.coo_array(array)
    if not is_dense:
        matrix.sum_duplicates()
    values = matrix if is_dense else matrix.data
    rows, columns = np.ogrid[:size, :size] if is_dense else matrix.coords
    linked = (values != 0) & np.isfinite(values)
    if unknown := int(values.size - np.count_nonzero(np.isfinite(values))):
        reading.note(f"{name}: took {counted(unknown, 'empty or infinite cell')} as no link.")
    if (negative := int(np.count_nonzero((values < 0) & linked))) and not cut.is_given:
        reading.note(f"{name}: took {counted(negative, 'negative number')} as links, like any other but 0.")
    if symmetric := _is_symmetric(matrix, linked, cut.is_given):
        linked &= rows <= columns
    weights, pairs = values[linked & (rows != columns)], size * (size - 1) // (1 + symmetric)
    read = int(np.count_nonzero(linked))
    offer_density(
        name, weights, size, len(weights) / pairs, cut, reading, read > reading.budget.left("links")
    )
    between = linked & (rows != columns)
    if is_dense:
        linked_rows = np.flatnonzero(between.any(axis=0) | between.any(axis=1))
    else:
        linked_rows = np.union1d(rows[between], columns[between])
    del between
    linked &= values >= cut.floor(weights, pairs)
    del weights
    reading.budget.spend("links", int(np.count_nonzero(linked)), name)
    entries = np.argwhere(linked) if is_dense else np.column_stack([rows[linked], columns[linked]])
    return entries.astype(np.int64), values[linked].astype(float), symmetric, read - len(entries), linked_rows


def _titles(row: Row, layout: Layout) -> Row:
    cornerless = layout.labelled and len(row) < layout.left + layout.width
    return row[layout.left - cornerless :][: layout.width]


def _numbers(grid: RawRows, layout: Layout, reading: Reading) -> Any:
    array = np.empty((layout.height, layout.width))
    end = layout.left + layout.width
    for index, row in enumerate(grid.rows[layout.top :]):
        reading.progress(index / layout.height)
        if len(row) < end or any(row[end:]):
            cause = f"this row of the matrix is {len(row) - layout.left:,} long, not {layout.width:,}."
            raise grid.error(cause, layout.top + index)
        texts = row[layout.left : end]
        values = cells.plain_numbers(texts)
        if values is None:
            known = {text: _value(text) for text in set(texts)}  # only zero matters, so either mark will do
            for text in (text for text in texts if known[text] is None):
                raise grid.error(f"{excerpt(text)} in the matrix is not a number.", layout.top + index)
            values = np.array([known[text] for text in texts], float)
        array[index] = values
    return array
