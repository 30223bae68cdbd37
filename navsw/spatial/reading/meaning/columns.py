"""Asking for a table's columns, and reading them as numbers."""

from collections.abc import Sequence

import numpy as np

from navsw.model import excerpt
from navsw.solvers.work import Floats
from navsw.spatial.reading import cells
from navsw.spatial.reading.context import Reading
from navsw.spatial.reading.parts import Table

MARKS = {"point": "A point: 1.5", "comma": "A comma: 1,5"}
_MOST_LISTED = 12


def pick_column(
    table: Table,
    reading: Reading,
    name: str,
    question: str,
    guess: int | None,
    key: str = "",
    without: str = "",
) -> int | None:
    """Asks for a column. `without` describes the answer "none", which is −1; None is no answer."""

    def by_name(answer: str) -> str | None:
        for fold in (str, str.casefold):
            names = [fold(title) for title in cells.comparable(table.header[: table.width])]
            if fold(answer.strip()) in names:
                return str(names.index(fold(answer.strip())) + 1)
        return "none" if without and answer.lower() in ("no", "row") else None

    options = {**table.options, "none": without} if without else table.options
    guessed = None if guess is None else "none" if guess < 0 else str(guess + 1)
    value = reading.pick(name, question, options, guessed, key, by_name)
    column = None if value is None else -1 if value == "none" else int(value) - 1
    reading.previews.mark(table, f"{name}_{key}" if key else name, -1 if column is None else column)
    return column


def check_lengths(table: Table, last_needed: int) -> None:
    """Refuses a row whose cells may have slipped into the wrong columns."""
    if table.flaw:
        raise table.flaw
    expected = len(table.header) or table.usual_length
    for index, row in enumerate(table.rows if table.separator else ()):
        if len(row) == expected:
            continue
        if table.separator == "space":
            if len(row) > last_needed and all(map(cells.is_number, row[: last_needed + 1])):
                continue
        elif not any(row[expected:]):
            continue
        raise table.error(
            f"the number of fields is {len(row)}, but {expected} in "
            f"{'the header' if table.header else 'most lines'}. Put quotes around text that holds the "
            "separator, and fill any gap, or choose another separator or header.",
            index,
        )


def numbers(table: Table, columns: Sequence[int], reading: Reading) -> Floats:
    """These columns side by side, with NaN where a cell says that it has no number."""
    texts = [table.column(index) for index in columns]
    plain = [cells.plain_numbers(text) for text in texts]
    mark = "." if table.typed and all(p is not None for p in plain) else _mark(table, texts, reading)
    values = np.empty((len(table.rows), len(columns)))
    for axis, (index, text, fast) in enumerate(zip(columns, texts, plain, strict=True)):
        parsed = fast if fast is not None and mark == "." else [cells.number(c, mark) for c in text]
        unread = [parsed.index(None)] if isinstance(parsed, list) and None in parsed else []
        values[:, axis] = np.nan if unread else parsed
        for row in unread or np.flatnonzero(np.abs(values[:, axis]) > 1e100)[:1].tolist():
            fault = "is not a number" if unread else "is too large"
            raise table.error(
                f"{excerpt(text[row])} in {table.title(index)} {fault}. Correct it, empty the cell, "
                "or choose another column.",
                row,
            )
    return values


def _mark(table: Table, texts: list[list[str]], reading: Reading) -> str:
    guess: str | None = "point"
    doubtful = []
    if any("," in "".join(text) for text in texts):
        found = [(row, c) for text in texts for row, c in enumerate(text) if cells.NUMBER.fullmatch(c[:400])]
        shown = {cells.mark_shown(cell) for _, cell in found} - {None}
        either = [(row, cell) for row, cell in found if cells.EITHER_MARK.fullmatch(cell)]
        grouped = any(cell.count(".") + cell.count(",") > 1 for _, cell in found)
        mark = "," if shown == {","} or (not shown and table.separator == "semicolon") else "."
        doubtful = [(row, cell) for row, cell in either if mark not in cell]
        if doubtful and not (grouped and len(shown) == 1):
            guess = None
        elif mark == ",":
            guess = "comma"
    question = f"What marks the decimals in {table.name}?"
    value = reading.pick("decimal", question, MARKS, guess, table.key, {".": "point", ",": "comma"}.get)
    if value is None:
        row, cell = doubtful[0]
        raise table.error(
            f"the mark in {excerpt(cell)} may set off decimals or thousands. "
            "Choose the decimal mark: point or comma.",
            row,
        )
    return "," if value == "comma" else "."


def unused_columns(table: Table, used: Sequence[int]) -> str:
    """A sentence that names the columns that were passed over, or nothing."""
    titles = [table.title(index) for index in table.filled if index not in used]
    more = f" and {len(titles) - _MOST_LISTED} more" if len(titles) > _MOST_LISTED else ""
    return f" Not used: {', '.join(titles[:_MOST_LISTED])}{more}." if titles else ""
