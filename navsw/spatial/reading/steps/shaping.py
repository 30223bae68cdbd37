"""Steps that make one table of another: by choosing its rows, or by adding or changing columns."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from navsw.model import excerpt
from navsw.spatial.reading import cells
from navsw.spatial.reading.parts import Graph, RawRows, Table
from navsw.spatial.reading.rows import Row, Rows
from navsw.spatial.reading.tables import PlanStep, Tables
from navsw.spatial.report import counted


@dataclass(frozen=True)
class FilePart(PlanStep[Any]):
    """A file, sheet or variable, by its place among the parts. The name is for whoever reads the plan."""

    index: int
    name: str

    def run(self, tables: Tables) -> Any:
        return tables.parts[self.index]


@dataclass(frozen=True)
class GraphSide(PlanStep[Table]):
    """The "nodes" or the "links" of a graph."""

    graph: PlanStep[Graph]
    side: str

    def run(self, tables: Tables) -> Table:
        graph = tables.make(self.graph)
        return graph.nodes if self.side == "nodes" else graph.links


@dataclass(frozen=True)
class Framed(PlanStep[Table]):
    """The rows of a grid from `start` to `end`, under the row `header` if there is one."""

    grid: PlanStep[RawRows]
    header: int | None
    start: int
    end: int | None = None

    def run(self, tables: Tables) -> Table:
        return tables.make(self.grid).framed(self.header, self.start, self.end)


@dataclass(frozen=True)
class Condition:
    """A test such as "kind=rail|tram" or "closed!=yes", on the column that it names."""

    text: str
    column: int

    def met(self, table: Table) -> NDArray[np.bool_]:
        """Return which rows pass. Letter case does not count, nor how a column spells yes and no."""
        title, _, listed = self.text.partition("=")
        wanted = {value.strip().casefold() for value in cells.comparable([listed, *listed.split("|")])}
        column = table.column(self.column)
        found = {cell.casefold() for cell in set(column) if not cells.is_blank(cell)}
        if found <= cells.YES | cells.NO:
            for synonyms in (cells.YES, cells.NO):
                if wanted & synonyms:
                    wanted |= synonyms
        matches = np.array([cell.casefold() in wanted for cell in column], bool)
        return ~matches if title.strip().endswith("!") else matches


@dataclass(frozen=True)
class Filtered(PlanStep[Table]):
    table: PlanStep[Table]
    condition: Condition

    def run(self, tables: Tables) -> Table:
        table, text = tables.make(self.table), excerpt(self.condition.text)
        rows = np.flatnonzero(self.condition.met(table)).tolist()
        values = ", ".join(map(excerpt, sorted(set(table.sampled(self.condition.column)))[:5]))
        holding = f"{table.title(self.condition.column)} has values such as {values}"
        if not rows:
            raise table.error(f"no row has {text}, and {holding}. Choose other rows.")
        if lost := len(table.rows) - len(rows):
            note = f"Left out {counted(lost, 'row')} of {table.name}, by {text}."
        else:
            note = f"No row of {table.name} was left out by {text}: {holding}."
        lines = [table.lines[row] for row in rows]
        return replace(table, rows=table.rows.take(rows), lines=lines, notes=(*table.notes, note))


@dataclass(frozen=True)
class SideBySide(PlanStep[Table]):
    """Columns that were saved apart, such as x and y in two variables, as one table."""

    columns: tuple[PlanStep[Table], ...]
    titles: Row

    def run(self, tables: Tables) -> Table:
        columns = [tables.make(step) for step in self.columns]
        files = {table.name.partition(" [")[0] for table in columns}
        name = " + ".join(table.name for table in columns)
        if len(files) == 1:
            name = f"{files.pop()} [{', '.join(self.titles)}]"
        rows = Rows(zip(*(table.column(0) for table in columns), strict=True))
        return replace(columns[0], name=name[:200], rows=rows, separator="", typed=True, header=self.titles)


def padded(row: Row, length: int) -> Row:
    return (*row, *[""] * (length - len(row)))[:length]


@dataclass(frozen=True)
class PointSplit(PlanStep[Table]):
    """A table with x, y and z columns added, from coordinates that share a cell: "POINT (8.5 47.4)"."""

    table: PlanStep[Table]
    column: int
    dimension: int

    def run(self, tables: Tables) -> Table:
        table, rows = tables.make(self.table), Rows()
        for row, cell in zip(table.rows, table.column(self.column), strict=True):
            point = cells.point(cell)
            if len(point) != self.dimension:
                point = [cell] * self.dimension  # a blank, or text that is later refused as no number
            rows.append((*padded(row, len(table.header)), *point))
        added = tuple(f"{table.header[self.column]} {axis}" for axis in "xyz"[: self.dimension])
        return replace(table, rows=rows, header=table.header + added)


@dataclass(frozen=True)
class PairSplit(PlanStep[Table]):
    """A table with two columns put in front, from the two ends of a link that share a cell: "(a, b)"."""

    table: PlanStep[Table]
    column: int

    def run(self, tables: Tables) -> Table:
        table = tables.make(self.table)
        pairs = (padded(tuple(cells.items(cell)), 2) for cell in table.column(self.column))
        rows = Rows((*pair, *row) for pair, row in zip(pairs, table.rows, strict=True))
        title = table.header[self.column]
        return replace(table, rows=rows, header=(f"{title} from", f"{title} to", *table.header))


@dataclass(frozen=True)
class OneLinkToARow(PlanStep[Table]):
    """The links in rows that have a `node` and its neighbours, in the columns from `first` to `stop`.

    A cell may list several neighbours, unless it is among `whole`: ids that only look like lists.
    """

    table: PlanStep[Table]
    node: int
    first: int
    stop: int | None
    whole: frozenset[str]

    def run(self, tables: Tables) -> Table:
        table, rows, lines = tables.make(self.table), Rows(), []
        for row, line in zip(table.rows, table.lines, strict=True):
            for cell in filter(None, row[self.first : self.stop]):
                is_list = cells.may_be_list(cell) and cell not in self.whole
                for neighbour in cells.items(cell) if is_list else [cell]:
                    rows.append((row[self.node].removesuffix(":"), neighbour))
                    lines.append(line)
            tables.budget.check("links", len(rows), table.name)
        return replace(table, rows=rows, lines=lines, header=("node", "neighbour"), separator="")


@dataclass(frozen=True)
class Renamed(PlanStep[Table]):
    """Links whose `ends` change from one column of the nodes to another. If `old` is None, from the row."""

    links: PlanStep[Table]
    ends: tuple[int, int]
    nodes: PlanStep[Table]
    old: int | None
    new: int

    def run(self, tables: Tables) -> Table:
        links, nodes = tables.make(self.links), tables.make(self.nodes)
        old = map(str, range(len(nodes.rows))) if self.old is None else nodes.column(self.old)
        new_names, rows = dict(zip(old, nodes.column(self.new), strict=True)), Rows()
        for row in map(list, links.rows):
            for end in self.ends:
                if end < len(row):
                    row[end] = new_names.get(cells.composed(row[end]), row[end])
            rows.append(row)
        return replace(links, rows=rows)


@dataclass(frozen=True)
class Stacked(PlanStep[Table]):
    """Tables with the same columns, one below another."""

    parts: tuple[PlanStep[Table], ...]

    def run(self, tables: Tables) -> Table:
        parts = [tables.make(step) for step in self.parts]
        return replace(
            parts[0],
            name=" + ".join(table.name for table in parts)[:200],
            rows=Rows(row for table in parts for row in table.rows),
            lines=[line for table in parts for line in table.lines],
            notes=tuple(note for table in parts for note in table.notes),
        )
