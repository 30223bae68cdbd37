"""The forms that every file is parsed into: a raw `Grid`, a `Table` with columns, or a `Graph`."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from navsw.model import excerpt
from navsw.solvers.work import Floats
from navsw.spatial.reading import cells
from navsw.spatial.reading.context import Reading
from navsw.spatial.reading.errors import ReadError

Row: TypeAlias = tuple[str, ...]

MOST_COLUMNS = 200  # that are guessed among, or offered
MARKS = {"point": "A point: 1.5", "comma": "A comma: 1,5"}


@dataclass(eq=False)
class Grid:
    """Rows of trimmed cells, none empty, with the line or row that each came from."""

    name: str
    key: str
    rows: list[Row]
    lines: Sequence[int]
    separator: str = ""  # none in a sheet or an array, whose cells cannot slip
    unit: str = "line"
    typed: bool = False  # an array or a graph file, whose header is not in doubt
    array: Any = None  # a square array, dense or sparse. Only a small one has rows too
    flaw: ReadError | None = None  # raised only if the file is used

    def error(self, cause: str, row: int | None = None) -> ReadError:
        line = self.lines[row] if row is not None and row < len(self.lines) else None
        return ReadError.at(self.name, cause, line, self.unit)

    @cached_property
    def sample(self) -> list[Row]:
        """Rows from all through the grid, to guess from."""
        return self.rows[:: len(self.rows) // 500 + 1]

    @cached_property
    def usual_length(self) -> int:
        counts = Counter(map(len, self.sample))
        return max(counts, key=lambda length: (length > 1, counts[length], length), default=0)


@dataclass(eq=False)
class Table(Grid):
    """The data rows of a grid, under their header if there is one."""

    header: Row = ()
    _columns: dict[int, list[str]] = field(default_factory=dict)

    @cached_property
    def width(self) -> int:
        return min(len(self.header) or self.usual_length, MOST_COLUMNS)

    def column(self, index: int) -> list[str]:
        if index not in self._columns:
            self._columns[index] = cells.comparable(r[index] if index < len(r) else "" for r in self.rows)
        return self._columns[index]

    def sampled(self, index: int) -> list[str]:
        return cells.comparable(row[index] for row in self.sample if index < len(row) and row[index])

    @cached_property
    def filled(self) -> list[int]:
        return [index for index in range(self.width) if self.sampled(index)]

    @cached_property
    def numeric(self) -> list[int]:
        """The columns that hold mostly numbers."""
        known = {i: [cell for cell in self.sampled(i) if not cells.is_blank(cell)] for i in self.filled}
        return [i for i, column in known.items() if sum(map(cells.is_number, column)) > 0.6 * len(column)]

    def fractional(self, index: int) -> float:
        """The share of a column's cells that are numbers but not whole."""
        column = self.sampled(index)
        return sum(cells.is_number(cell) and cells.whole(cell) is None for cell in column) / (
            len(column) or 1
        )

    def title(self, index: int) -> str:
        named = index < len(self.header) and self.header[index]
        return excerpt(self.header[index]) if named else f"column {index + 1}"

    @cached_property
    def options(self) -> dict[str, str]:
        """Each column by its number, with its name and first values."""
        found = {}
        for index in range(self.width):
            values = ", ".join(row[index][:20] for row in self.rows[:3] if index < len(row) and row[index])
            name = self.header[index][:30] if self.header else ""
            found[str(index + 1)] = f"{index + 1}: {name} ({values})" if name else f"{index + 1}: {values}"
        return found

    def pick(
        self, reading: Reading, name: str, question: str, guess: int | None, key: str = "", without: str = ""
    ) -> int | None:
        """Asks for a column. `without` describes the answer "none", which is −1; None is no answer."""

        def by_name(answer: str) -> str | None:
            for fold in (str, str.casefold):
                names = [fold(title) for title in cells.comparable(self.header[: self.width])]
                if fold(answer.strip()) in names:
                    return str(names.index(fold(answer.strip())) + 1)
            return "none" if without and answer.lower() in ("no", "row") else None

        options = {**self.options, "none": without} if without else self.options
        guessed = None if guess is None else "none" if guess < 0 else str(guess + 1)
        value = reading.pick(name, question, options, guessed, key, by_name)
        return None if value is None else -1 if value == "none" else int(value) - 1

    def check_lengths(self, last_needed: int) -> None:
        """Refuses a row whose cells may have slipped into the wrong columns."""
        if self.flaw:
            raise self.flaw
        expected = len(self.header) or self.usual_length
        for index, row in enumerate(self.rows if self.separator else ()):
            if len(row) == expected:
                continue
            if self.separator == "space":
                if len(row) > last_needed and all(map(cells.is_number, row[: last_needed + 1])):
                    continue
            elif not any(row[expected:]):
                continue
            raise self.error(
                f"the number of fields is {len(row)}, but {expected} in "
                f"{'the header' if self.header else 'most lines'}. Put quotes around text that holds the "
                "separator, and fill any gap, or choose another separator or header.",
                index,
            )

    def numbers(self, columns: Sequence[int], reading: Reading) -> Floats:
        """These columns side by side, with NaN where a cell says that it has no number."""
        texts = [self.column(index) for index in columns]
        plain = [cells.plain_numbers(text) for text in texts]
        mark = "." if self.typed and all(p is not None for p in plain) else self._mark(texts, reading)
        values = np.empty((len(self.rows), len(columns)))
        for axis, (index, text, fast) in enumerate(zip(columns, texts, plain, strict=True)):
            parsed = fast if fast is not None and mark == "." else [cells.number(c, mark) for c in text]
            unread = [parsed.index(None)] if isinstance(parsed, list) and None in parsed else []
            values[:, axis] = np.nan if unread else parsed
            for row in unread or np.flatnonzero(np.abs(values[:, axis]) > 1e100)[:1].tolist():
                fault = "is not a number" if unread else "is too large"
                raise self.error(
                    f"{excerpt(text[row])} in {self.title(index)} {fault}. Correct it, empty the cell, "
                    "or choose another column.",
                    row,
                )
        return values

    def _mark(self, texts: list[list[str]], reading: Reading) -> str:
        guess: str | None = "point"
        doubtful = []
        if any("," in "".join(text) for text in texts):
            found = [
                (row, c) for text in texts for row, c in enumerate(text) if cells.NUMBER.fullmatch(c[:400])
            ]
            shown = {cells.mark_shown(cell) for _, cell in found} - {None}
            either = [(row, cell) for row, cell in found if cells.EITHER_MARK.fullmatch(cell)]
            grouped = any(cell.count(".") + cell.count(",") > 1 for _, cell in found)
            mark = "," if shown == {","} or (not shown and self.separator == "semicolon") else "."
            doubtful = [(row, cell) for row, cell in either if mark not in cell]
            if doubtful and not (grouped and len(shown) == 1):
                guess = None
            elif mark == ",":
                guess = "comma"
        question = f"What marks the decimals in {self.name}?"
        value = reading.pick("decimal", question, MARKS, guess, self.key, {".": "point", ",": "comma"}.get)
        if value is None:
            row, cell = doubtful[0]
            raise self.error(
                f"the mark in {excerpt(cell)} may set off decimals or thousands. "
                "Choose the decimal mark: point or comma.",
                row,
            )
        return "," if value == "comma" else "."


@dataclass(eq=False)
class Graph:
    """A graph file. The nodes' first column is the id; the links' are source, target and type."""

    name: str
    key: str
    nodes: Table
    links: Table
    crs: str = ""  # the coordinate reference system, if the file states one


Part: TypeAlias = Grid | Graph
