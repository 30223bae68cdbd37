"""Where a grid's header is, and where its data start and end."""

import math
from collections.abc import Container

from navsw.spatial.reading import cells, names
from navsw.spatial.reading.context import Reading
from navsw.spatial.reading.meaning.conditions import with_rows_that_count
from navsw.spatial.reading.parts import MOST_COLUMNS, RawRows, Table
from navsw.spatial.reading.rows import Row

SEARCHED = 40  # rows


def _filled(row: Row) -> int:
    return sum(map(bool, row[:MOST_COLUMNS]))


def _table(grid: RawRows, header: int | None, start: int, end: int | None = None) -> Table:
    return Table(
        grid.name,
        grid.key,
        grid.rows[start:end],
        grid.lines[start:end],
        grid.separator,
        grid.unit,
        grid.typed,
        flaw=grid.flaw,
        one_way=grid.one_way,
        header=() if header is None else grid.rows[header],
    )


def _named_header(grid: RawRows) -> int | None:
    """The first row that names coordinates or the ends of links."""
    for index, row in enumerate(grid.rows[:SEARCHED]):
        if len(row) > MOST_COLUMNS or (grid.separator == "space" and len(row) != grid.usual_length):
            continue
        if names.end_columns(row):
            return index
        axes = names.axis_columns(row) if names.names_axes(row) else {}
        columns = [found[0] for found in axes.values()] or names.polar_columns(row)
        # Nodes too may be called x and y, but then no numbers follow.
        below = [r for r in grid.rows[index + 1 : index + SEARCHED] if len(r) > max(columns, default=0)]
        numbers = {i for i in columns for r in below if cells.is_number(r[i]) or cells.is_blank(r[i])}
        if len(numbers) > 1 or (columns and index == len(grid.rows) - 1 == 0):
            return index
    return None


def _first_data_row(grid: RawRows) -> int:
    body = _table(grid, None, min(len(grid.rows) // 2, SEARCHED))
    usual = sorted(map(_filled, body.sample))[len(body.sample) // 2]
    for index, row in enumerate(grid.rows[:SEARCHED]):
        numbers = [row[i] for i in body.numeric if i < len(row)]
        if _filled(row) < min(usual, 2) or (grid.separator == "space" and len(row) < min(usual, 3)):
            continue
        if not body.numeric:
            if grid.separator != "space" or len(row) == body.usual_length:
                return index
        elif any(numbers) and all(cells.is_number(cell) or cells.is_blank(cell) for cell in numbers):
            if 2 * _filled(row) > usual or cells.is_number(next(filter(None, row))):
                return index
        elif len(row) == body.usual_length and 2 * sum(map(cells.is_number, numbers)) >= len(body.numeric):
            return index
    return 0


def counts_columns(row: Row) -> bool:
    """Whether a row reads 0, 1, 2, as pandas writes above unnamed columns."""
    numbers = list(row[1:] if row and not row[0] else row)
    return len(numbers) > 1 and numbers == [str(i) for i in range(len(numbers))]


def _is_numbering(row: Row, body: Table, nodes: Table | None) -> bool:
    """Whether such a row is a header. It could be a link, so the other rows or the nodes must show it."""
    if not counts_columns(row) or not body.rows:
        return False
    if not row[0] or any(body.fractional(i) > 0.5 or i not in body.numeric for i in range(len(row))):
        return True
    if nodes is None:
        return False
    if nodes.header and counts_columns(nodes.header):
        return bool(nodes.header[0])  # both were written without the index
    ends = {*body.column(0), *body.column(1)}
    return "0" not in ends and str(len(nodes.rows)) in ends


def _has_shape(row: Row) -> bool:
    return any(cells.LINE.match(cell) for cell in row[:MOST_COLUMNS])


def _gives_sizes(row: Row, body: Table, nodes: Table | None) -> bool:
    """Whether a first row counts what follows, as "nodes links" or "nodes dimensions" does."""
    sizes, rows = [cells.whole(cell) for cell in row if cell], len(body.rows)
    if None in sizes or not 1 < len(sizes) <= 4 or rows < 2:
        return False
    if nodes is None:
        unlike = len(row) != body.usual_length or all(body.fractional(i) > 0.5 for i in body.filled[1:])
        return unlike and rows in (sizes[0], sizes[-1])
    is_count = sizes[-1] in (rows, rows / 2) and set(sizes[:-1]) == {len(nodes.rows)}
    return is_count or (len(row) != body.usual_length and rows == sizes[-1])


def _layout(grid: RawRows, ids: Container[str], nodes: Table | None = None) -> tuple[int | None, int]:
    """The header's index, if there is one, and that of the first data row. For links, `nodes` are given."""
    if grid.typed or not grid.rows:
        return None, 0
    if (named := _named_header(grid)) is not None:
        return named, named + 1
    if _gives_sizes(grid.rows[0], body := _table(grid, None, 1), nodes):
        return 0 if len(grid.rows[0]) == body.usual_length else None, 1
    start = _first_data_row(grid)
    while start and sum(cell in ids for cell in grid.rows[start - 1]) > 1:
        start -= 1
    first, body = grid.rows[start], _table(grid, None, start + 1)
    if _is_numbering(first, body, nodes) or (
        body.rows and _has_shape(body.rows[0]) and not _has_shape(first)
    ):
        return start, start + 1
    if not body.numeric and not any(cell in ids for cell in cells.comparable(first)):
        known = any(cell in ids for index in body.filled for cell in body.sampled(index))
        if known or (not ids and names.ranked(first[:MOST_COLUMNS], names.IDS + names.LABELS)):
            return start, start + 1
    above = [i for i in range(start) if 2 * _filled(grid.rows[i]) > min(_filled(first), 2 * len(first) - 1)]
    above = [i for i in above if not grid.separator or len(grid.rows[i]) >= len(first) - (not first[-1])]
    above = [i for i in above if grid.separator != "space" or len(grid.rows[i]) == len(first)]
    return (above[-1], above[-1] + 1) if above else (None, start)


def guessed_table(grid: RawRows) -> Table:
    """The grid as it seems to be laid out, for telling what it holds."""
    return grid if isinstance(grid, Table) else _table(grid, *_layout(grid, ()))


def pick_header(grid: RawRows, reading: Reading, guess: int | None) -> int | None:
    """The index of the header row, as the caller says or else as guessed."""
    shown = sorted({*range(min(len(grid.rows), 8)), guess or 0})[: len(grid.rows)]
    options = {"none": "There is no header"} | {
        str(grid.lines[i]): f"{grid.lines[i]}: {', '.join(filter(None, grid.rows[i][:12]))[:60]}"
        for i in shown
    }
    indices = {str(line): index for index, line in enumerate(grid.lines[:1000])}
    spellings = {line: line for line in indices} | {"no": "none", "0": "none"}
    if grid.rows:
        spellings["yes"] = str(grid.lines[_first_data_row(grid) if guess is None else guess])
    question = f"Which {grid.unit} of {grid.name} names the columns?"
    guessed = "none" if guess is None else str(grid.lines[guess])
    return indices.get(reading.pick("header", question, options, guessed, grid.key, spellings.get) or "")


def chosen_table(
    grid: RawRows, reading: Reading, ids: Container[str] = (), nodes: Table | None = None
) -> Table:
    """The grid under its header, without titles, units or totals. The `nodes` and their `ids` tell a link
    from a header.
    """
    if grid.typed:
        if not grid.rows and grid.array is not None:
            raise grid.error("an array of this shape can only be the matrix of links.")
        return with_rows_that_count(reading, guessed_table(grid))[0]
    guess, start = _layout(grid, ids, nodes)
    header = pick_header(grid, reading, guess)
    if (
        guess == header == 0
        and all(map(cells.is_number, first_row := grid.rows[0]))
        and not counts_columns(first_row)
    ):
        sizes = f"{grid.unit.capitalize()} {grid.lines[0]} of {grid.name} was taken to give sizes, not data."
        if nodes is None or (len(first_row) == 2 and (cells.whole(first_row[1]) or 0) <= len(nodes.rows)):
            reading.doubt(f"header_{grid.key}", f"{sizes} It could be a {'link' if nodes else 'node'} too.")
        else:
            reading.note(sizes)
    if header != guess:
        start = header + 1 if header is not None else guess or 0
    if skipped := start if header is None else header:
        first, last = grid.lines[0], grid.lines[skipped - 1]
        span = f"{grid.unit} {first}" if skipped == 1 else f"{grid.unit}s {first}–{last}"
        reading.note(f"Skipped {span} of {grid.name}, above the table.")
    if header is not None and _is_units(_table(grid, header, start, start + SEARCHED), ids):
        reading.note(f"Skipped {grid.unit} {grid.lines[start]} of {grid.name}, which gives units.")
        start += 1
    table = _table(grid, header, start)
    if _ends_in_total(table, ids):
        reading.note(f"Skipped {grid.unit} {grid.lines[-1]} of {grid.name}, which gives totals.")
        table = _table(grid, header, start, -1)
    if not table.rows:
        raise grid.flaw or grid.error("there are no rows of data.", header)
    reading.previews.show(table)
    return with_rows_that_count(reading, table)[0]


def _is_units(table: Table, ids: Container[str]) -> bool:
    if len(table.rows) < 2 or any(cell in ids or cells.is_number(cell) for cell in table.rows[0]):
        return False
    units = [table.rows[0][i] for i in _table(table, None, 1).numeric if i < len(table.rows[0])]
    return not all(map(cells.is_blank, units)) and not any(c.isdigit() for unit in units for c in unit)


def _ends_in_total(table: Table, ids: Container[str]) -> bool:
    last = table.rows[-1] if len(table.rows) > 2 else ("",)
    word = next(filter(None, last), "")
    if word in ids or names.words(word) not in (["total"], ["totals"], ["sum"], ["grand", "total"]):
        return False
    for index in table.numeric:
        *values, total = (cells.number(cell) or 0.0 for cell in table.column(index))
        if total and math.isclose(sum(v for v in values if math.isfinite(v)), total, rel_tol=1e-3):
            return True
    return False
