"""Whether a grid is a matrix, where its numbers lie, and which nodes its rows are."""

import numpy as np

from navsw.spatial.matrices import ASYMMETRIC
from navsw.spatial.reading import cells, names
from navsw.spatial.reading.meaning.direction import Statement
from navsw.spatial.reading.meaning.header import SEARCHED, ask_header
from navsw.spatial.reading.meaning.inquiry import Inquiry
from navsw.spatial.reading.meaning.keys import MOST
from navsw.spatial.reading.meaning.weights import ask_density, differ, offer_density
from navsw.spatial.reading.parts import MOST_COLUMNS, SMALL_SQUARE, RawRows, Table
from navsw.spatial.reading.rows import Row
from navsw.spatial.reading.steps.links import Cut
from navsw.spatial.reading.steps.matrix import Layout, MatrixLabels, MatrixLinks, MatrixValues, entry
from navsw.spatial.reading.steps.nodes import Ids
from navsw.spatial.report import counted

_CORNER = 20  # the rows and columns that are looked at


def _is_title(row: Row, grid: RawRows) -> bool:
    filled, length = [cell for cell in row if cell], grid.usual_length
    if not filled or entry(filled[0]) is not None:
        return False
    is_ragged = grid.separator == "space" and not 0 <= length - len(row) <= 1
    return len(filled) == 1 or (len(filled) == 2 and length > 4) or is_ragged


def _are_words(texts: Row | list[str]) -> bool:
    return sum(entry(text) is None for text in texts) > len(texts) / 2


def _margins(body: list[Row], height: int, length: int) -> tuple[int, int]:
    """Return the first column of a matrix and the one past its last, without the empty ones around it."""
    first = body[0]
    has_no_labels = all(entry(cell) is not None for cell in (*first[:_CORNER], *(row[0] for row in body)))
    if height == length and has_no_labels and (first[0] or not all(first[1:])):
        return 0, length  # empty cells at its edges belong to it
    filled = [[index for index, cell in enumerate(row) if cell] for row in body]
    return min(row[0] for row in filled), max(row[-1] for row in filled) + 1


def _labelled_layout(grid: RawRows, top: int, left: int, right: int, has_header: bool | None) -> Layout:
    """Find the labels in the first row and column. If `has_header` is None, the row itself must show it."""
    height = len(grid.rows) - top
    first, side = grid.rows[top][left:right], grid.rows[top + 1 :][:right].column(left)
    repeats_side = len(set(side)) == len(side) and sorted(side) in (sorted(first[1:]), sorted(first))
    has_corner = repeats_side and not cells.is_number("".join(first[:1]))
    labelled = has_corner or _are_words(side)
    width = right - left - labelled
    if has_header is None:
        is_numbered = height == width + 1 and (labelled or width > 3) and cells.is_count(first[-width:])
        has_header = has_corner or _are_words(first[-width:]) or is_numbered
    return Layout(top + has_header, left + labelled, width, height - has_header, has_header, labelled)


def find_layout(grid: RawRows, header: int | None = None, has_header: bool | None = None) -> Layout:
    """Return how the grid lies if it is a matrix. The caller may know its `header`, or that it has none."""
    if grid.array is not None:
        return Layout(0, 0, grid.array.shape[1], grid.array.shape[0])
    rows, top = grid.rows, header or 0
    while header is None and top < min(len(rows), SEARCHED) and _is_title(rows[top], grid):
        top += 1
    body = [*rows[top : top + _CORNER], *rows[top + _CORNER :][-_CORNER:]]
    if len(body) < 2 or not all(map(any, body)):
        return Layout(top, 0, grid.usual_length, len(body))
    return _labelled_layout(grid, top, *_margins(body, len(rows) - top, grid.usual_length), has_header)


def is_plainly_matrix(grid: RawRows, layout: Layout) -> bool:
    """Tell whether a grid is a square of numbers that is not likely to be a short table."""
    if not layout.square or not grid.rows:
        return layout.square or (grid.array is not None and not grid.rows)
    corner = [row[layout.left :][: min(layout.width, _CORNER)] for row in grid.rows[layout.top :][:_CORNER]]
    values = [[entry(cell) for cell in row] for row in corner]
    if layout.width > SMALL_SQUARE:
        return sum(row.count(None) for row in values) <= 2
    if any(None in row or len(row) < layout.width for row in values):
        return False
    square = np.nan_to_num(np.array(values, float))
    return bool(
        np.array_equal(square, square.T) or np.isin(square, (0, 1)).all() or not square.diagonal().any()
    )


def is_damaged_matrix(table: Table, size: int) -> bool:
    """Tell whether a table is about as wide as it is long or as the nodes are many, with a 0 to a row."""
    width = len(table.numeric)
    is_near = any(abs(width - min(rows, MOST_COLUMNS)) <= 2 for rows in (len(table.rows), size))
    zeros = sum(cells.number(cell) == 0 for row in table.sample[:_CORNER] for cell in row[:_CORNER])
    return (
        width >= 4
        and is_near
        and zeros >= min(len(table.rows), _CORNER) - 1
        and not names.end_columns(table.header)
    )


def choose_layout(grid: RawRows, cut: Cut, inquiry: Inquiry) -> MatrixValues:
    if grid.flaw:
        raise grid.flaw
    layout = find_layout(grid)
    guess = layout.top - 1 if layout.headed else None
    if not grid.typed and (header := ask_header(grid, guess, inquiry)) != guess:
        layout = find_layout(grid, header, header is not None)
    if not layout.square:
        cause = f"a matrix must be square, and this has {layout.height:,} rows of {layout.width:,} numbers."
        raise grid.error(cause, layout.top)
    inquiry.budget.check("nodes", layout.width, grid.name)
    values = MatrixValues(grid.step, layout, cut.is_given)
    matrix = inquiry.make(values)
    weights = matrix.values[matrix.between()]
    offer_density(grid.name, weights, matrix.size, len(weights) / matrix.pairs, cut, inquiry)
    if (
        not cut.is_given
        and np.count_nonzero(matrix.linked) > inquiry.budget.left("links")
        and differ(weights)
    ):
        ask_density(inquiry, None)  # a density is the way past the limit
    return values


def _choose_labels(values: MatrixValues, ids: Ids, inquiry: Inquiry) -> MatrixLabels | None:
    """Return the matrix's labels if they name the nodes. Otherwise its rows are the nodes in order."""
    grid, table, step = (
        inquiry.make(values.grid),
        inquiry.make(ids.table),
        MatrixLabels(values.grid, values.layout),
    )
    nodes, labels, is_same_size = (
        inquiry.make(ids),
        inquiry.make(step),
        values.layout.width == len(table.rows),
    )
    if labels and not nodes.are_row_numbers:
        share = np.mean(nodes.find(labels, grid.name).nodes >= 0)
        # Labels that count from 0 match all but one of the ids that count from 1.
        if share == 1 or (share > MOST and not (is_same_size and cells.is_count(labels))):
            return step
        if not cells.is_count(labels):
            inquiry.note(
                f"The labels of {grid.name} are not the nodes' ids, so its rows were taken in order."
            )
    if not is_same_size:
        cause = f"the matrix has {values.layout.width:,} rows, but {table.name} has"
        advice = "Check that they belong together, and the header of each."
        raise grid.error(f"{cause} {counted(len(table.rows), 'node')}. {advice}")
    return None


def plan_matrix(
    values: MatrixValues, ids: Ids, cut: Cut, said: str | None, inquiry: Inquiry
) -> tuple[MatrixLinks, Statement]:
    """`said` is the caller's direction, if they gave one."""
    grid, matrix, doubt = inquiry.make(values.grid), inquiry.make(values), ""
    one_way = not matrix.symmetric and grid.one_way is not False
    step = MatrixLinks(values, ids, _choose_labels(values, ids, inquiry), one_way, cut)
    if not matrix.symmetric and (said == "two-way" or not (said or one_way)):
        inquiry.note(
            f"{grid.name} is not symmetric, and an entry on either side was taken as a two-way link."
        )
    elif one_way:
        inquiry.note(ASYMMETRIC)
        sides = (matrix.rows < matrix.columns, matrix.rows > matrix.columns)
        if grid.one_way is None and not all((matrix.linked & side).any() for side in sides):
            doubt = f"Only one triangle of {grid.name} is filled, and its links were taken as one-way."
            doubt += " It may stand for both ways."
    return step, Statement(doubt=doubt)
