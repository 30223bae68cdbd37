"""Steps that make the nodes: their ids, their places and their labels."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import repeat

import numpy as np

from navsw.model import excerpt
from navsw.solvers.work import Floats, Ints
from navsw.spatial.geometry import GEOMETRIES, polar_to_plane
from navsw.spatial.reading import cells
from navsw.spatial.reading.parts import NO_COLUMN, RawRows, Table
from navsw.spatial.reading.rows import Row
from navsw.spatial.reading.steps.numbers import Numbers
from navsw.spatial.reading.tables import PlanStep, Tables
from navsw.spatial.report import counted, span_of
from navsw.spatial.texts import PackedTexts, join_details

NO_ID, UNKNOWN = -1, -2  # what an end becomes when it is no node
FULL_TURN = 2 * math.pi + 0.01  # with room for rounding
_CONTROLS = re.compile(r"\x1b\[[\d;]*m|[\x00-\x08\x0e-\x1b\x7f]")


@dataclass(frozen=True, eq=False)
class Lookup:
    """The node that each of some ids means, or NO_ID or UNKNOWN, and what the report should say of that."""

    nodes: Ints
    notes: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class NodeNames:
    """The distinct ids, and the node that each row of the table became, or NO_ID."""

    names: list[str]
    of_row: Ints
    are_row_numbers: bool

    def find(self, ids: Sequence[str], source: str) -> Lookup:
        """Look up the ids that `source` uses: exactly, or else as a spreadsheet may spell them."""
        index = dict.fromkeys(cells.NO_ID, NO_ID) | {name: node for node, name in enumerate(self.names)}
        respelled = self._respelled(set(ids).difference(index))
        index |= respelled
        nodes = np.fromiter(map(index.get, ids, repeat(UNKNOWN)), np.int64, len(ids))
        if not respelled or self.are_row_numbers:
            return Lookup(nodes)
        first = min(respelled)
        example = f"{excerpt(first)} is {excerpt(self.names[respelled[first]])}"
        return Lookup(nodes, (f"{source} spells some ids in another way, and they were matched: {example}.",))

    def _respelled(self, strangers: set[str]) -> dict[str, int]:
        if not strangers:
            return {}
        hashes = [hash(cells.loosely(name)) for name in self.names]  # or long ids would be held twice
        counts = Counter(hashes)
        unique = {key: node for node, key in enumerate(hashes) if counts[key] == 1}
        spelling = (lambda text: str(cells.whole(text))) if self.are_row_numbers else cells.loosely
        return {text: unique[key] for text in strangers if (key := hash(spelling(text))) in unique}


@dataclass(frozen=True)
class Ids(PlanStep[NodeNames]):
    """The ids in a column. With NO_COLUMN the rows are numbered, from `first`."""

    table: PlanStep[Table]
    column: int
    first: int = 1

    def run(self, tables: Tables) -> NodeNames:
        table = tables.make(self.table)
        rows = range(len(table.rows))
        if self.column == NO_COLUMN:
            return NodeNames([str(self.first + row) for row in rows], np.array(rows, np.int64), True)
        index: dict[str, int] = {}
        of_row = np.full(len(rows), NO_ID)
        for row, name in enumerate(table.column(self.column)):
            if len(name) > cells.LONGEST_CELL:
                cause = f"the id {excerpt(name)} is longer than {cells.LONGEST_CELL} characters."
                raise table.error(cause, row)
            if name not in cells.NO_ID:
                of_row[row] = index.setdefault(name, len(index))
        return NodeNames(list(index), of_row, False)


def row_of_each_node(of_row: Ints, values: Floats, repeated: str = "first") -> Ints:
    """Return the "first" or the "last" row that gives each node coordinates, or else any row of the node."""
    rows = np.flatnonzero(of_row != NO_ID)
    if repeated == "last":
        rows = rows[::-1]
    placed_first = rows[np.argsort(np.isnan(values[rows]).any(axis=1), kind="stable")]
    return placed_first[np.unique(of_row[placed_first], return_index=True)[1]]


@dataclass(frozen=True)
class Placing:
    """`axes` are x, y, z, or longitude and latitude, or if `polar` radius and angle, by their indices."""

    distance: str
    axes: tuple[int, ...]
    polar: bool = False

    @property
    def titles(self) -> tuple[str, ...]:
        if self.distance == "great-circle":
            return "longitude", "latitude"
        return ("radius", "angle") if self.polar else ("x", "y", "z")

    def in_degrees(self, values: Floats) -> bool:
        return self.polar and bool(np.nanmax(np.abs(values[:, self.axes[1]])) > FULL_TURN)

    def positions(self, values: Floats) -> Floats:
        chosen = values[:, self.axes]
        if self.in_degrees(values):
            chosen = chosen * (1, math.pi / 180)
        if self.distance == "great-circle":
            return chosen[:, ::-1]
        if self.polar and self.distance == "euclidean":
            return polar_to_plane(chosen)
        return chosen

    def fits(self, values: Floats) -> bool:
        return GEOMETRIES[self.distance].first_stray(self.positions(values)) is None


@dataclass(frozen=True)
class NameList(PlanStep[list[str]]):
    """The last `size` rows of a grid that holds the nodes' names, in order."""

    grid: PlanStep[RawRows]
    size: int

    def run(self, tables: Tables) -> list[str]:
        return cells.comparable(" ".join(row).strip() for row in tables.make(self.grid).rows[-self.size :])


@dataclass(frozen=True, eq=False)
class Nodes:
    """`sources` are the report's sentences on the tables that they came from."""

    ids: NodeNames
    labels: Sequence[str]
    details: Sequence[str]
    positions: Floats
    sources: tuple[str, ...]
    notes: tuple[str, ...]


def _readable(label: str) -> str:
    """Return a label on one line, without a terminal's colour codes."""
    readable = " ".join(_CONTROLS.sub("", label[: cells.LONGEST_CELL]).split())
    return label if readable == label else readable  # a copy of each would double their memory


@dataclass(frozen=True)
class NodeTable(PlanStep[Nodes]):
    """The nodes. Their labels are in the column `label`, or else in `listed_labels`, or else are their ids.

    `repeated` says which row places an id that several rows have.
    """

    ids: Ids
    coordinates: Numbers
    placing: Placing
    label: int = NO_COLUMN
    listed_labels: PlanStep[list[str]] | None = None
    repeated: str = "first"

    def run(self, tables: Tables) -> Nodes:
        table, ids, values = tables.make(self.ids.table), tables.make(self.ids), tables.make(self.coordinates)
        rows = row_of_each_node(ids.of_row, values, self.repeated)
        positions = self.placing.positions(values[rows])
        listed = tables.make(self.listed_labels) if self.listed_labels else None

        def label(name: str, row: int) -> str:
            text = listed[row] if listed else name
            if self.label != NO_COLUMN:
                text = cells.composed(table.rows.cell(row, self.label)[: cells.LONGEST_CELL])
            return name if text in cells.NO_ID else _readable(text)

        shown = map(label, ids.names, rows.tolist())
        labels = list(shown) if self.label == NO_COLUMN else PackedTexts.of(shown)  # the ids are held anyway
        sources = (*table.sources, self._description(table, positions))
        return Nodes(ids, labels, self._details(table, rows), positions, sources, table.notes)

    def _used(self, table: Table) -> list[int]:
        """Return the columns that make the nodes. A point in one cell did so by way of its x and y."""
        split = [index for index, title in enumerate(table.header) if f"{title} x" in table.header[-3:]]
        return [
            self.ids.column,
            self.label,
            *(self.coordinates.columns[i] for i in self.placing.axes),
            *split,
        ]

    def _details(self, table: Table, rows: Ints) -> Sequence[str]:
        """Return the cells of each node's other text columns, by which it can be searched for."""
        columns = sorted(set(table.filled) - {*table.numeric, *self._used(table)})
        if not columns:
            return ()

        def details(row: Row) -> str:
            texts = (row[index] for index in columns if index < len(row))
            return join_details(text for text in texts if not cells.is_blank(text))

        return PackedTexts.of(details(table.rows[row]) for row in rows.tolist())

    def _description(self, table: Table, positions: Floats) -> str:
        columns = [self.coordinates.columns[axis] for axis in self.placing.axes]
        facts = [counted(len(table.rows), "node")]
        if self.ids.column == NO_COLUMN:
            facts.append(f"numbered from {self.ids.first}")
        else:
            facts.append(f"ids from {table.title(self.ids.column)}")
        for axis, column in zip(self.placing.titles, columns, strict=False):
            facts.append(f"{axis} from {table.title(column)}")
        distance = self.placing.distance.replace("euclidean", "Euclidean")
        if distance == "great-circle":
            distance = f"{span_of(positions)}; {distance}"
        unused = table.unused(self._used(table))
        return f"{table.name}: {', '.join(facts)}; {distance} distance.{unused}"
