"""Where a grid's header is, and where its data start and end."""

import math
from collections.abc import Container, Mapping
from statistics import median_high, mode

from navsw.spatial.reading import cells, names
from navsw.spatial.reading.meaning.conditions import choose_rows
from navsw.spatial.reading.meaning.inquiry import Inquiry
from navsw.spatial.reading.meaning.keys import MOST, Keys
from navsw.spatial.reading.parts import MOST_COLUMNS, RawRows, Table
from navsw.spatial.reading.rows import Row
from navsw.spatial.reading.steps.shaping import Framed

SEARCHED = 40  # rows
_COMPARED = 9  # cells of a column, to tell its kind
# What a cell of each kind is worth as a sign of data. A link has two ids, and they may be of no node.
_WORTH = {"number": 2, "shape": 2, "id": 1}


def _filled(row: Row) -> int:
    return sum(map(bool, row[:MOST_COLUMNS]))


def _first_filled(row: Row) -> str:
    return next(filter(None, row), "")


def _is_numeric(cell: str) -> bool:
    return cells.is_number(cell) or cells.is_blank(cell)


def _names_columns(grid: RawRows, index: int) -> bool:
    """Tell whether a row names the ends of links, or coordinates that the rows below it then give."""
    row = grid.rows[index]
    if len(row) > MOST_COLUMNS or (grid.separator == "space" and len(row) != grid.usual_length):
        return False
    if names.end_columns(row):
        return True
    columns = names.polar_columns(row)
    if names.names_axes(row):
        columns = [found[0] for found in names.axis_columns(row).values()]
    # Nodes too may be called x and y, but then no numbers follow.
    below = [each for each in grid.rows[index + 1 : index + SEARCHED] if len(each) > max(columns, default=0)]
    numeric = {column for column in columns for each in below if _is_numeric(each[column])}
    return len(numeric) > 1 or (bool(columns) and len(grid.rows) == 1)


def _kind(cell: str, ids: Container[str]) -> str:
    if _is_numeric(cell):
        return "number"
    if cells.LINE.match(cell):
        return "shape"
    if cells.composed(cell) in ids:
        return "id"
    return "text"


def _likeness(row: Row, kinds: Mapping[int, str], ids: Container[str]) -> float:
    """Return how far a row's cells are of their columns' `kinds`, from 0 to 1."""
    found = {index: _kind(row[index], ids) for index in kinds if index < len(row) and row[index]}
    # Data may have gaps. But a text with gaps beside it is more often a remark, such as "Year, 2020".
    judged: Mapping[int, str] = found
    if _kind(_first_filled(row), ids) == "text":
        judged = kinds
    alike = sum(_WORTH[kind] for index, kind in found.items() if kind == kinds[index])
    return alike / (sum(_WORTH[kinds[index]] for index in judged) or 1)


def _first_data_row(grid: RawRows, ids: Container[str] = ()) -> int:
    """Return the first row that is like the body: as full, and with its numbers, shapes and nodes' `ids`."""
    body = grid.framed(None, min(len(grid.rows) // 2, SEARCHED))
    is_spaced = grid.separator == "space"  # then a title of two words has two cells
    fewest_filled = min(median_high(map(_filled, body.sample)), 3 if is_spaced else 2)
    usual = {i: mode(_kind(cell, ids) for cell in body.sampled(i)[-_COMPARED:]) for i in body.filled}
    kinds = {i: kind for i, kind in usual.items() if kind != "text"} | dict.fromkeys(body.numeric, "number")
    for index, row in enumerate(grid.rows[:SEARCHED]):
        is_even = len(row) == body.usual_length
        if _filled(row) < fewest_filled:
            continue
        if not kinds and (is_even or not is_spaced):
            return index
        likeness = _likeness(row, kinds, ids)
        if likeness >= 1 or (is_even and likeness >= MOST):
            return index
    return 0


def _counts_columns(row: Row) -> bool:
    """Tell whether a row reads 0, 1, 2, as pandas writes above unnamed columns."""
    numbers = list(row)
    if numbers[:1] == [""]:
        del numbers[0]  # the corner above its index
    return len(numbers) > 1 and numbers == [str(i) for i in range(len(numbers))]


def _is_numbering(row: Row, body: Table, keys: Keys | None) -> bool:
    """Tell whether such a row is a header. It could be a link, so other rows or the nodes must show it."""
    if not _counts_columns(row) or not body.rows:
        return False
    if not row[0] or any(body.has_fractions(i) or i not in body.numeric for i in range(len(row))):
        return True
    if keys is None:
        return False
    nodes = keys.table
    if _counts_columns(nodes.header):
        return bool(nodes.header[0])  # both were written without the index
    ends = {*body.column(0), *body.column(1)}
    return "0" not in ends and str(len(nodes.rows)) in ends


def _gives_sizes(row: Row, body: Table, keys: Keys | None) -> bool:
    """Tell whether a first row counts what follows, as "nodes links" or "nodes dimensions" does."""
    sizes, rows = [cells.whole(cell) for cell in row if cell], len(body.rows)
    if None in sizes or not 1 < len(sizes) <= 4 or rows < 2:
        return False
    if keys is None:
        unlike = len(row) != body.usual_length or all(body.has_fractions(i) for i in body.filled[1:])
        return unlike and rows in (sizes[0], sizes[-1])
    counts_both = sizes[-1] in (rows, rows / 2) and set(sizes[:-1]) == {len(keys.table.rows)}
    return counts_both or (len(row) != body.usual_length and rows == sizes[-1])


def _could_head(row: Row, first: Row, separator: str) -> bool:
    """Tell whether a row has about as many cells as the `first` row of data, which a title has not."""
    if separator == "space" and len(row) != len(first):
        return False
    is_long_enough = not separator or len(row) >= len(first) - (not first[-1])
    return is_long_enough and 2 * _filled(row) > _filled(first)


def _is_header_like_data(grid: RawRows, index: int, keys: Keys | None, is_headed: bool) -> bool:
    """Tell whether the first row that looks like data is a header, which an earlier row may be as well."""
    row, body = grid.rows[index], grid.framed(None, index + 1)
    if not body.numeric and not keys and names.ranked(row[:MOST_COLUMNS], names.IDS + names.LABELS):
        return True
    if is_headed and row[0]:
        return False
    return _is_numbering(row, body, keys)


def _guess_frame(grid: RawRows, keys: Keys | None) -> Framed:
    """Find the header and the first row of data. For a table of links, `keys` are those of the nodes."""
    if grid.typed or not grid.rows:
        return Framed(grid.step, None, 0)
    for index in range(min(len(grid.rows), SEARCHED)):
        if _names_columns(grid, index):
            return Framed(grid.step, index, index + 1)
    body = grid.framed(None, 1)
    if _gives_sizes(grid.rows[0], body, keys):
        if len(grid.rows[0]) == body.usual_length:
            return Framed(grid.step, 0, 1)  # as a header, it is a choice that a person can undo
        return Framed(grid.step, None, 1)
    start = _first_data_row(grid, keys or ())
    above = [i for i in range(start) if _could_head(grid.rows[i], grid.rows[start], grid.separator)]
    if _is_header_like_data(grid, start, keys, is_headed=bool(above)):
        return Framed(grid.step, start, start + 1)
    if above:
        return Framed(grid.step, above[-1], above[-1] + 1)
    return Framed(grid.step, None, start)


def guessed_table(grid: RawRows, inquiry: Inquiry) -> Table:
    """Return the grid as it seems to be laid out, for telling what it holds."""
    if isinstance(grid, Table):
        return grid
    return inquiry.make(_guess_frame(grid, None))


def ask_header(grid: RawRows, guess: int | None, inquiry: Inquiry) -> int | None:
    """Return the index of the header row, as the caller says or else as guessed."""
    shown = sorted({*range(min(len(grid.rows), 8)), guess or 0})[: len(grid.rows)]
    options = {"none": "There is no header"} | {
        str(grid.lines[i]): f"{grid.lines[i]}: {', '.join(filter(None, grid.rows[i][:12]))[:60]}"
        for i in shown
    }
    indices = {str(line): index for index, line in enumerate(grid.lines[:1000])}
    spellings = {line: line for line in indices} | {"no": "none", "0": "none"}
    guessed = "none"
    if guess is not None:
        guessed = spellings["yes"] = str(grid.lines[guess])
    elif grid.rows:
        spellings["yes"] = str(grid.lines[_first_data_row(grid)])
    question = f"Which {grid.unit} of {grid.name} names the columns?"
    return indices.get(inquiry.pick("header", question, options, guessed, grid.key, spellings.get) or "")


def _remark_on_sizes(grid: RawRows, keys: Keys | None, inquiry: Inquiry) -> None:
    """Say that a first row of numbers was not taken as data, and ask if it could be."""
    row = grid.rows[0]
    if not all(map(cells.is_number, row)) or _counts_columns(row):
        return
    taken = f"{grid.unit.capitalize()} {grid.lines[0]} of {grid.name} was taken to give sizes, not data."
    if keys is None:
        inquiry.doubt(f"header_{grid.key}", f"{taken} It could be a node too.")
    elif len(row) == 2 and (cells.whole(row[1]) or 0) <= len(keys.table.rows):
        inquiry.doubt(f"header_{grid.key}", f"{taken} It could be a link too.")
    else:
        inquiry.note(taken)


def _remark_on_titles(grid: RawRows, count: int, inquiry: Inquiry) -> None:
    """Say that so many rows above the table were skipped."""
    if count == 1:
        inquiry.note(f"Skipped {grid.unit} {grid.lines[0]} of {grid.name}, above the table.")
    elif count > 1:
        span = f"{grid.lines[0]}–{grid.lines[count - 1]}"
        inquiry.note(f"Skipped {grid.unit}s {span} of {grid.name}, above the table.")


def _starts_with_units(table: Table, ids: Container[str]) -> bool:
    if len(table.rows) < 2 or any(cell in ids or cells.is_number(cell) for cell in table.rows[0]):
        return False
    units = [table.rows[0][i] for i in table.framed(None, 1).numeric if i < len(table.rows[0])]
    return not all(map(cells.is_blank, units)) and not any(map(str.isdigit, "".join(units)))


def _ends_in_total(table: Table, ids: Container[str]) -> bool:
    if len(table.rows) <= 2:
        return False
    word = _first_filled(table.rows[-1])
    if word in ids or " ".join(names.words(word)) not in ("total", "totals", "sum", "grand total"):
        return False
    for index in table.numeric:
        *values, total = (cells.number(cell) or 0.0 for cell in table.column(index))
        if total and math.isclose(sum(filter(math.isfinite, values)), total, rel_tol=1e-3):
            return True
    return False


def _choose_frame(grid: RawRows, keys: Keys | None, inquiry: Inquiry) -> Framed:
    guess, ids = _guess_frame(grid, keys), keys or ()
    header, start, end = ask_header(grid, guess.header, inquiry), guess.start, None
    if header == guess.header:
        if header == 0:
            _remark_on_sizes(grid, keys, inquiry)
    elif header is None:
        start = guess.header or 0  # the row that was guessed to be the header is data
    else:
        start = header + 1
    _remark_on_titles(grid, start if header is None else header, inquiry)
    if header is not None and _starts_with_units(grid.framed(header, start, start + SEARCHED), ids):
        inquiry.note(f"Skipped {grid.unit} {grid.lines[start]} of {grid.name}, which gives units.")
        start += 1
    if _ends_in_total(grid.framed(header, start), ids):
        inquiry.note(f"Skipped {grid.unit} {grid.lines[-1]} of {grid.name}, which gives totals.")
        end = -1
    return Framed(grid.step, header, start, end)


def choose_table(grid: RawRows, inquiry: Inquiry, keys: Keys | None = None) -> Table:
    """Return the rows of a grid that count, under its header. The nodes' `keys` tell a link from a header."""
    if grid.typed:
        if not grid.rows and grid.array is not None:
            raise grid.error("an array of this shape can only be the matrix of links.")
        return choose_rows(inquiry, guessed_table(grid, inquiry))[0]
    frame = _choose_frame(grid, keys, inquiry)
    table = inquiry.make(frame)
    if not table.rows:
        raise grid.flaw or grid.error("there are no rows of data.", frame.header)
    inquiry.show(table)
    return choose_rows(inquiry, table)[0]
