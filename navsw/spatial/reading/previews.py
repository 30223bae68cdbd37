"""The first rows of each table, and what its columns were taken for, so that a form can show them."""

from dataclasses import dataclass, field

from navsw.spatial.reading.parts import Table

_ROWS, _COLUMNS, _LETTERS = 3, 30, 24


@dataclass
class Preview:
    """`key` is the suffix of its keywords. `taken` has, by keyword, the column that answers it, from 0."""

    key: str
    name: str
    header: list[str]
    rows: list[list[str]]
    count: int
    taken: dict[str, int] = field(default_factory=dict)


def _cut(row: tuple[str, ...]) -> list[str]:
    return [cell if len(cell) <= _LETTERS else f"{cell[: _LETTERS - 1]}…" for cell in row[:_COLUMNS]]


class Previews:
    def __init__(self) -> None:
        self.found: dict[tuple[str, str], Preview] = {}

    def show(self, table: Table, side: str = "") -> None:
        """A graph file has two `side`s. A table that is shown again replaces the first guess at it."""
        name = f"{table.name}: {side}" if side else table.name
        rows = list(map(_cut, table.rows[:_ROWS]))
        self.found[table.key, side] = Preview(table.key, name, _cut(table.header), rows, len(table.rows))

    def mark(self, table: Table, keyword: str, column: int) -> None:
        """Columns that were added to a table, such as a point's x and y, are past the end of its preview."""
        for preview in self.found.values():
            if preview.key == table.key and _cut(table.header)[: len(preview.header)] == preview.header:
                preview.taken[keyword] = column
