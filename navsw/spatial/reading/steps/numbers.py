"""Steps that read columns as numbers, and those that move coordinates from one table to another."""

from dataclasses import dataclass, replace

import numpy as np

from navsw.model import excerpt
from navsw.solvers.work import Floats
from navsw.spatial.reading import cells
from navsw.spatial.reading.parts import Table
from navsw.spatial.reading.rows import Row, Rows
from navsw.spatial.reading.steps.shaping import padded
from navsw.spatial.reading.tables import PlanStep, Tables
from navsw.spatial.report import counted

FLAGS = {"true": 1.0, "yes": 1.0, "false": 0.0, "no": 0.0}
_LARGEST = 1e100


@dataclass(frozen=True)
class Numbers(PlanStep[Floats]):
    """Some columns side by side, with NaN where a cell says that it has no number. Other text is refused."""

    table: PlanStep[Table]
    columns: tuple[int, ...]
    decimal: str = "."

    def run(self, tables: Tables) -> Floats:
        table = tables.make(self.table)
        return np.column_stack([self._column(table, index) for index in self.columns])

    def _column(self, table: Table, index: int) -> Floats:
        texts = table.column(index)

        def refusal(row: int, fault: str) -> Exception:
            advice = "Correct it, empty the cell, or choose another column."
            return table.error(f"{excerpt(texts[row])} in {table.title(index)} {fault}. {advice}", row)

        values = cells.plain_numbers(texts) if self.decimal == "." else None
        if values is None:
            parsed = [cells.number(text, self.decimal) for text in texts]
            if None in parsed:
                raise refusal(parsed.index(None), "is not a number")
            values = np.array(parsed, float)
        if (is_huge := np.abs(values) > _LARGEST).any():
            raise refusal(int(is_huge.argmax()), "is too large")
        return values


@dataclass(frozen=True)
class Amounts(PlanStep[Floats]):
    """A column as numbers, with NaN for any other text: a weight that nobody asked for must stop nothing."""

    table: PlanStep[Table]
    column: int
    decimal: str = "."

    def run(self, tables: Tables) -> Floats:
        texts = tables.make(self.table).column(self.column)
        if (plain := cells.plain_numbers(texts)) is not None:
            return plain
        known = {text: FLAGS.get(text.lower(), cells.number(text, self.decimal)) for text in set(texts)}
        return np.array([known[text] for text in texts], float)


def _as_cells(values: Floats) -> list[list[str]]:
    return [list(map(repr, place)) for place in values.tolist()]


@dataclass(frozen=True)
class Realigned(PlanStep[Table]):
    """A table of nodes laid out as another is. Each of `texts` is a column here and its place there."""

    coordinates: Numbers
    places: tuple[int, ...]  # where the coordinates go
    texts: tuple[tuple[int, int], ...]
    width: int

    def run(self, tables: Tables) -> Table:
        table, rows = tables.make(self.coordinates.table), Rows()
        for row, point in zip(table.rows, _as_cells(tables.make(self.coordinates)), strict=True):
            old = padded(row, table.width)
            new = {place: old[column] for column, place in self.texts}
            new.update(zip(self.places, point, strict=True))
            rows.append([new.get(place, "") for place in range(self.width)])
        return replace(table, rows=rows)


@dataclass(frozen=True)
class WithPlaces(PlanStep[Table]):
    """A table of nodes with coordinates added: those of the place whose `key` a node gives in `column`."""

    nodes: PlanStep[Table]
    column: int
    coordinates: Numbers
    key: int
    titles: Row

    def run(self, tables: Tables) -> Table:
        nodes, places = tables.make(self.nodes), tables.make(self.coordinates.table)
        keys = map(cells.loosely, places.column(self.key))
        by_key = dict(zip(keys, _as_cells(tables.make(self.coordinates)), strict=True))
        nowhere, header = [""] * len(self.titles), nodes.header or ("",) * nodes.width
        rows = Rows(
            (*padded(row, len(header)), *by_key.get(cells.loosely(cell), nowhere))
            for row, cell in zip(nodes.rows, nodes.column(self.column), strict=True)
        )
        found_by = f"found by {nodes.title(self.column)} of {nodes.name}"
        sources = (f"{places.name}: {counted(len(by_key), 'place')}, {found_by}.",)
        notes = nodes.notes + places.notes
        return replace(nodes, rows=rows, header=(*header, *self.titles), notes=notes, sources=sources)
