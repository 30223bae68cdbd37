"""Steps that make a graph of tables whose rows hold the places of both ends. Those ends are its nodes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from navsw.solvers.work import Floats
from navsw.spatial.reading import cells
from navsw.spatial.reading.parts import NO_COLUMN, Graph, Table
from navsw.spatial.reading.records import GraphBuilder
from navsw.spatial.reading.steps.numbers import Numbers
from navsw.spatial.reading.tables import PlanStep, Tables
from navsw.spatial.report import counted

_DIGITS = 10  # to which two ends must agree to be one place


@dataclass(frozen=True)
class Sides:
    """The `columns` of the start's coordinates and then the end's, or the one or two cells that hold them."""

    axes: tuple[str, ...]
    columns: tuple[int, ...]
    decimal: str = "."

    @property
    def has_own_columns(self) -> bool:
        return len(self.columns) > 2

    def _texts(self, row: Sequence[str]) -> list[str]:
        texts = [row[index] if index < len(row) else "" for index in self.columns]
        if self.has_own_columns:
            return texts
        points = cells.line_ends(texts[0]) if len(texts) == 1 else map(cells.point, texts)
        return [cell for point in points for cell in [*point, "", "", ""][: len(self.axes)]]

    def places(self, rows: Sequence[Sequence[str]]) -> Floats:
        """Return row × side × axis, with NaN for what is no number."""
        found = (cells.number(cell, self.decimal) for row in rows for cell in self._texts(row))
        values = np.fromiter((np.nan if value is None else value for value in found), float)
        return values.reshape(len(rows), 2, len(self.axes))


def spots(places: Floats, axes: Sequence[str]) -> list[str]:
    """Return each place as text, which is its name, or nothing where a coordinate is missing."""
    places = places[:, : len(axes)] + 0.0  # a copy, in which −0 is 0
    if axes[0] == "longitude":  # the two sides of the antimeridian are one place
        places[places[:, 0] == -180, 0] = 180
    seen: dict[str, str] = {}
    texts = (" ".join(f"{value:.{_DIGITS}g}" for value in place.tolist()) for place in places)
    return [seen.setdefault(text, "" if "nan" in text else text) for text in texts]


@dataclass(frozen=True)
class EndPlaces(PlanStep[Floats]):
    """The places of both ends, as row × side × axis."""

    table: PlanStep[Table]
    sides: Sides

    def run(self, tables: Tables) -> Floats:
        if not self.sides.has_own_columns:
            return self.sides.places(tables.make(self.table).rows)
        values = Numbers(self.table, self.sides.columns, self.sides.decimal).run(tables)
        return values.reshape(len(values), 2, len(self.sides.axes))


@dataclass(frozen=True)
class LineTable:
    """`ids` are the columns that name the two ends. Without them, each place is one node."""

    places: EndPlaces
    ids: tuple[int, int] | None


@dataclass(frozen=True)
class PointTable:
    """Points that give their ids and labels to the ends that lie on them."""

    coordinates: Numbers
    id: int
    label: int


class _Gathering:
    """A graph as it grows, first by its points and then by its lines."""

    def __init__(self, first: Table, axes: tuple[str, ...], tables: Tables) -> None:
        self.builder = GraphBuilder(first.name, first.key, tables.budget, first.unit)
        self.notes: list[str] = []
        self.sources: list[str] = []
        self._axes, self._tables = axes, tables
        self._point_at: dict[str, str] = {}
        self._spot_of: dict[str, str] = {}
        self._moved: set[str] = set()  # the ids that one table has at several places

    def _add_node(self, line: int, name: str, spot: str, attributes: dict[str, str]) -> None:
        self._spot_of[name] = spot
        self.builder.add_node(line, name, dict(zip(self._axes, spot.split(), strict=False)) | attributes)

    def add_points(self, points: PointTable) -> None:
        table = self._tables.make(points.coordinates.table)
        places = spots(self._tables.make(points.coordinates), self._axes)
        ids = places if points.id == NO_COLUMN else table.column(points.id)
        labels = ids if points.label == NO_COLUMN else table.column(points.label, cells.LONGEST_CELL)
        lost = 0
        for line, spot, name, label in zip(table.lines, places, ids, labels, strict=True):
            if spot and spot not in self._point_at:
                self._point_at[spot] = name or spot
                self._add_node(line, name or spot, spot, {"label": label})
            else:
                lost += 1
        matched = f"{table.name}: {counted(len(places), 'point')}, matched to the lines' ends by place."
        self.notes += table.notes
        self.sources.append(matched)
        if lost:
            self.notes.append(
                f"Left out {counted(lost, 'point')} of {table.name}, at no place or at another's."
            )

    def _end(self, line: int, name: str, spot: str) -> str:
        """Return the name of an end, whose node is added if it is new."""
        if name and spot and name not in self._spot_of:
            self._add_node(line, name, spot, {})
        elif name and spot and self._spot_of[name] != spot:
            self._moved.add(name)
        return name

    def add_lines(self, lines: LineTable) -> None:
        table, places = self._tables.make(lines.places.table), self._tables.make(lines.places)
        at = [spots(places[:, side], self._axes) for side in (0, 1)]
        if lines.ids:
            ids = [table.column(index) for index in lines.ids]
        else:
            ids = [[self._point_at.get(spot, spot) for spot in side] for side in at]
        others = sorted(set(table.filled) - {*lines.places.sides.columns, *(lines.ids or ())})
        titles = [table.header[index] if table.header else f"column {index + 1}" for index in others]
        before, self._moved = len(self._spot_of), set()
        for number, (row, line) in enumerate(zip(table.rows, table.lines, strict=True)):
            source, target = (self._end(line, ids[side][number], at[side][number]) for side in (0, 1))
            attributes = {title: row[i] for i, title in zip(others, titles, strict=True) if i < len(row)}
            self.builder.add_link(line, source, target, None, attributes)
        self.builder.directed = table.one_way
        self._remark_on(table, lines, len(self._moved), len(self._spot_of) - before)

    def _remark_on(self, table: Table, lines: LineTable, moved: int, new: int) -> None:
        self.notes += table.notes
        if lines.ids and moved:
            named = f"In {table.name}, the ends are named by {' and '.join(map(table.title, lines.ids))}."
            self.notes.append(f"{named} {counted(moved, 'id')} had several places, and the first was kept.")
        if self._point_at and new:
            self.notes.append(
                f"{counted(new, 'end')} of the lines in {table.name} lay at no point, and became nodes."
            )


@dataclass(frozen=True)
class Gathered(PlanStep[Graph]):
    lines: tuple[LineTable, ...]
    points: tuple[PointTable, ...]
    axes: tuple[str, ...]

    def run(self, tables: Tables) -> Graph:
        gathering = _Gathering(tables.make(self.lines[0].places.table), self.axes, tables)
        for points in self.points:
            gathering.add_points(points)
        for lines in self.lines:
            gathering.add_lines(lines)
        graph = gathering.builder.graph()
        nodes = replace(graph.nodes, notes=tuple(gathering.notes), sources=tuple(gathering.sources))
        return replace(graph, nodes=nodes, is_gathered=True)
