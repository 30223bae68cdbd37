"""The forms that every file is parsed into: `RawRows`, a `Table` with columns, or a `Graph`."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

from navsw.model import excerpt
from navsw.spatial.reading import cells
from navsw.spatial.reading.errors import ReadError
from navsw.spatial.reading.rows import Row, Rows

MOST_COLUMNS = 200  # that are guessed among, or offered
SMALL_SQUARE = 6  # up to this size, a square may be a table of nodes or links as well as a matrix
NO_COLUMN = -1
_SAMPLED_ROWS, _SAMPLED_CELLS = 500, 20_000
_MOST_LISTED = 12  # columns, in a sentence


@dataclass(eq=False)
class RawRows:
    """Rows of trimmed cells, with the line or row that each came from."""

    name: str
    key: str
    rows: Rows
    lines: Sequence[int]
    separator: str = ""  # none in a sheet or an array, whose cells cannot slip
    unit: str = "line"
    typed: bool = False  # an array or a graph file, whose header is not in doubt
    array: Any = None  # a square array, dense or sparse. Only a small one has rows too
    flaw: ReadError | None = None  # raised only if the file is used
    one_way: bool | None = None  # what the file says of all its links
    step: Any = None  # how a plan refers to it, once `Tables.make` has made it

    def framed(self, header: int | None, start: int, end: int | None = None) -> "Table":
        """Return the rows from `start` to `end` as a table, under the row `header` if there is one."""
        return Table(
            self.name,
            self.key,
            self.rows[start:end],
            self.lines[start:end],
            self.separator,
            self.unit,
            self.typed,
            flaw=self.flaw,
            one_way=self.one_way,
            header=() if header is None else self.rows[header],
        )

    def error(self, cause: str, row: int | None = None) -> ReadError:
        line = self.lines[row] if row is not None and row < len(self.lines) else None
        return ReadError.at(self.name, cause, line, self.unit)

    @cached_property
    def sample(self) -> list[Row]:
        """Rows from all through the grid, to guess from."""
        width = len(self.rows[len(self.rows) // 2]) if self.rows else 1
        return list(self.rows[:: len(self.rows) // min(max(_SAMPLED_CELLS // width, 20), _SAMPLED_ROWS) + 1])

    @cached_property
    def usual_length(self) -> int:
        counts = Counter(map(len, self.sample))
        return max(counts, key=lambda length: (length > 1, counts[length], length), default=0)


@dataclass(eq=False)
class Table(RawRows):
    """The data rows of a grid, under their header if there is one."""

    header: Row = ()
    notes: tuple[str, ...] = ()  # for the report, on how it was made
    sources: tuple[str, ...] = ()  # likewise, on the other tables that went into it
    is_aside: bool = False  # a list beside a file's own nodes and links, used only if the caller says

    @cached_property
    def width(self) -> int:
        return min(len(self.header) or self.usual_length, MOST_COLUMNS)

    @property
    def titles(self) -> Row:
        """The names of the columns that are guessed among."""
        return self.header[: self.width]

    def heading(self, index: int) -> str:
        """Return a column's cell of the header, which is empty if there is none."""
        if index < len(self.header):
            return self.header[index]
        return ""

    def column(self, index: int, longest: int | None = None) -> list[str]:
        return cells.comparable(self.rows.column(index, longest))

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

    def has_fractions(self, index: int) -> bool:
        """Tell whether most of a column is fractions, as coordinates are."""
        return self.fractional(index) > 0.5

    def title(self, index: int) -> str:
        """Return what a sentence calls a column."""
        if self.heading(index):
            return excerpt(self.heading(index))
        return f"column {index + 1}"

    def unused(self, used: Sequence[int]) -> str:
        """Return a sentence that names the columns that were passed over, or nothing."""
        titles = [self.title(index) for index in self.filled if index not in used]
        more = f" and {len(titles) - _MOST_LISTED} more" if len(titles) > _MOST_LISTED else ""
        return f" Not used: {', '.join(titles[:_MOST_LISTED])}{more}." if titles else ""

    def _first_values(self, index: int) -> str:
        return ", ".join(row[index][:20] for row in self.rows[:3] if index < len(row) and row[index])

    def described(self, columns: Sequence[int]) -> str:
        """Name some columns for a sentence, each with its first values."""
        return ", ".join(f"{self.title(index)} ({self._first_values(index)})" for index in columns[:8])

    @cached_property
    def options(self) -> dict[str, str]:
        """Each column by its number, with its name and first values."""
        found = {}
        for index in range(self.width):
            label = self._first_values(index)
            if name := self.heading(index)[:30]:
                label = f"{name} ({label})"
            found[str(index + 1)] = f"{index + 1}: {label}"
        return found


@dataclass(eq=False)
class Graph:
    """Two tables of which the file itself says that they are nodes and links.

    The nodes' first column is the id. If the format `fixes_columns`, the links' are source, target and
    directed.
    """

    name: str
    key: str
    nodes: Table
    links: Table
    crs: str = ""  # the coordinate reference system, if the file states one
    fixes_columns: bool = True
    is_gathered: bool = False  # from tables that hold the places of both ends


Part: TypeAlias = RawRows | Graph
