"""Tables whose rows hold the places of both ends. The nodes are then those ends."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from navsw.solvers.work import Floats
from navsw.spatial.reading import cells, names
from navsw.spatial.reading.context import Reading
from navsw.spatial.reading.meaning.columns import check_lengths, numbers, pick_column
from navsw.spatial.reading.meaning.coordinates import named_axes, with_points_split
from navsw.spatial.reading.meaning.ends import Keys, named_ends
from navsw.spatial.reading.meaning.header import chosen_table, guessed_table
from navsw.spatial.reading.meaning.roles import GRID_ROLES, ask_role
from navsw.spatial.reading.meaning.traits import has_coordinates, is_aside, link_fit
from navsw.spatial.reading.parts import Graph, Part, RawRows, Table
from navsw.spatial.reading.records import GraphBuilder
from navsw.spatial.report import counted

_ALL_ENDS = (*names.ENDS, *names.WEAK_ENDS)
_AXES = {"x": "x or longitude", "y": "y or latitude", "z": "z"}
_DIGITS = 10  # to which two ends must agree to be one place


@dataclass(frozen=True)
class Sides:
    """The `columns` of the start's coordinates and then the end's; or the one or two cells that hold them."""

    axes: tuple[str, ...]
    columns: tuple[int, ...]

    def coordinates(self, row: Sequence[str]) -> list[str]:
        texts = [row[index] if index < len(row) else "" for index in self.columns]
        if len(texts) > 2:
            return texts
        points = cells.line_ends(texts[0]) if len(texts) == 1 else map(cells.point, texts)
        return [cell for point in points for cell in [*point, "", "", ""][: len(self.axes)]]

    def places(self, table: Table, reading: Reading) -> Floats:
        """Row × side × axis."""
        check_lengths(table, max(self.columns))
        if len(self.columns) > 2:
            values = numbers(table, self.columns, reading)
        else:
            found = (cells.number(cell) for row in table.rows for cell in self.coordinates(row))
            values = np.fromiter((np.nan if value is None else value for value in found), float)
        return values.reshape(len(table.rows), 2, len(self.axes))


def _paired_columns(table: Table) -> Sides | None:
    header, pairs = table.header[: table.width], {}
    for axis, spellings in names.AXES.items():
        named = [i for i, title in enumerate(header) if spellings.intersection(names.words(title))]
        if len(named) == 2 and set(named) <= set(table.numeric):
            is_backward = names.end_columns([header[index] for index in named], _ALL_ENDS)[:1] == [(1, 0)]
            pairs[axis] = named[::-1] if is_backward else named
    for axes in (("longitude", "latitude"), tuple("xyz"), tuple("xy")):
        if all(axis in pairs for axis in axes):
            return Sides(axes, tuple(pairs[axis][side] for side in (0, 1) for axis in axes))
    return None


def _sides(table: Table, is_alone: bool) -> Sides | None:
    if table.header and (paired := _paired_columns(table)):
        return paired
    first = {index: table.sampled(index)[0] for index in table.filled}
    for index, cell in first.items():
        if size := len(cells.line_ends(cell)[0]):
            return Sides(tuple("xyz"[:size]), (index,))
    points = [i for i, cell in first.items() if len(cells.point(cell)) > 1 and cell[-1] in ")]"]
    if len(points) == 2 and (not table.header or names.end_columns(table.header, _ALL_ENDS)):
        return Sides(tuple("xyz"[: len(cells.point(first[points[0]]))]), tuple(points))
    if is_alone and names.is_generic(table.header) and table.filled == table.numeric == [0, 1, 2, 3]:
        starts, ends = ({row[side : side + 2] for row in table.sample} for side in (0, 2))
        return Sides(("location x", "location y"), (0, 1, 2, 3)) if starts & ends else None
    return None


def _picked_sides(table: Table, guess: Sides | None, reading: Reading) -> Sides:
    """Where each coordinate has a column, the caller may name them."""
    if guess and len(guess.columns) <= 2 and not reading.given("source_x", table.key):
        return guess
    axes = (
        guess.axes
        if guess and len(guess.columns) > 2
        else tuple("xyz" if reading.given("source_z", table.key) else "xy")
    )
    guessed = guess.columns if guess and len(guess.columns) > 2 else [None] * 2 * len(axes)
    sides = [
        (name, end, letter)
        for name, end in (("source", "start"), ("target", "end"))
        for letter in "xyz"[: len(axes)]
    ]
    columns = [
        pick_column(
            table,
            reading,
            f"{name}_{letter}",
            f"Which column is the {_AXES[letter]} of a link's {end}?",
            index,
            table.key,
        )
        for (name, end, letter), index in zip(sides, guessed, strict=True)
    ]
    if None in columns:
        raise table.error("it is not clear which columns place the two ends. Choose x and y for each.", 0)
    return Sides(axes, tuple(index for index in columns if index is not None))


def _spots(places: Floats) -> list[str]:
    """Each place as text, which is its name; or nothing, where a coordinate is missing."""
    seen: dict[str, str] = {}
    texts = (" ".join(f"{value + 0.0:.{_DIGITS}g}" for value in place.tolist()) for place in places)
    return [seen.setdefault(text, "" if "nan" in text else text) for text in texts]


def _id_columns(
    table: Table, sides: Sides, spots: list[list[str]], reading: Reading
) -> tuple[int, int] | None:
    """The columns that name the ends: those in which, nearly always, a name and a place go together."""

    def agreement(pair: tuple[int, int]) -> float:
        found = {
            both
            for index, own in zip(pair, spots, strict=True)
            for both in zip(table.column(index), own, strict=True)
        }
        return min(len(set(each)) for each in zip(*found, strict=True)) / len(found)

    pairs = [
        pair for pair in names.end_columns(table.header, _ALL_ENDS) if not set(pair) & set(sides.columns)
    ]
    guess = max(pairs := [pair for pair in pairs if agreement(pair) > 0.8], key=agreement, default=(-1, -1))
    source, target = (
        pick_column(
            table,
            reading,
            name,
            f"Which column of {table.name} names a link's {end}?",
            index,
            table.key,
            "None: its place",
        )
        for name, end, index in zip(("source", "target"), ("start", "end"), guess, strict=True)
    )
    return None if source is None or target is None or min(source, target) < 0 else (source, target)


def _names_nodes(table: Table, sides: Sides, nodes: Table) -> bool:
    """Whether the rows also give their ends by these nodes' ids. Small counts tell too few places apart."""
    places = {tuple(sides.coordinates(row)[: len(sides.axes)]) for row in table.sample}
    pairs = named_ends(table, Keys(nodes, named_axes(with_points_split(nodes)) or ()))
    return any(
        source not in sides.columns and len(set(table.sampled(source))) >= 0.5 * len(places)
        for source, _ in pairs
    )


class _Gatherer:
    def __init__(self, first: RawRows, axes: tuple[str, ...], reading: Reading) -> None:
        self._builder, self._axes, self._reading = (
            GraphBuilder(first.name, first.key, reading, first.unit),
            axes,
            reading,
        )
        self._at: dict[str, str] = {}  # the node at each place
        self._spot_of: dict[str, str] = {}

    def _add_node(self, line: int, name: str, spot: str, attributes: dict[str, str]) -> None:
        self._spot_of[name] = spot
        self._builder.add_node(line, name, dict(zip(self._axes, spot.split(), strict=False)) | attributes)

    def _spots(self, places: Floats) -> list[str]:
        if self._axes[0] == "longitude":  # the two sides of the antimeridian are one place
            places[places[:, 0] == -180, 0] = 180
        return _spots(places)

    def add_points(self, grid: RawRows) -> None:
        table = with_points_split(chosen_table(grid, self._reading))
        columns = (named_axes(table) or [])[: len(self._axes)]
        spots, key = self._spots(numbers(table, columns, self._reading)), Keys(table, columns).guess(())
        labelled = names.ranked(table.header[: table.width], names.LABELS)
        ids = table.column(key) if key >= 0 else spots
        labels = table.column(labelled[0], cells.LONGEST_CELL) if labelled else ids
        before = len(self._at)
        for line, spot, name, label in zip(table.lines, spots, ids, labels, strict=True):
            if spot and spot not in self._at:
                self._at[spot] = name or spot
                self._add_node(line, name or spot, spot, {"label": label})
        if lost := len(spots) - len(self._at) + before:
            self._reading.note(
                f"Left out {counted(lost, 'point')} of {table.name}, at no place or at another's."
            )
        self._reading.sources.append(
            f"{table.name}: {counted(len(spots), 'point')}, matched to the lines' ends by place."
        )

    def add_lines(self, table: Table, sides: Sides) -> None:
        places, has_points = sides.places(table, self._reading)[:, :, : len(self._axes)], bool(self._at)
        spots = [self._spots(places[:, side]) for side in (0, 1)]
        named = None if has_points else _id_columns(table, sides, spots, self._reading)
        ids = (
            [table.column(index) for index in named]
            if named
            else [[self._at.get(s, s) for s in own] for own in spots]
        )
        others = [i for i in table.filled if i not in (*sides.columns, *(named or ()))]
        titles = {index: table.header[index] if table.header else f"column {index + 1}" for index in others}
        before, moved = len(self._spot_of), set()
        for number, (row, line) in enumerate(zip(table.rows, table.lines, strict=True)):
            ends = ids[0][number], ids[1][number]
            for name, spot in zip(ends, (spots[0][number], spots[1][number]), strict=True):
                if name and spot and name not in self._spot_of:
                    self._add_node(line, name, spot, {})
                elif name and spot and self._spot_of[name] != spot:
                    moved.add(name)
            self._builder.add_link(line, *ends, None, {titles[i]: row[i] for i in others if i < len(row)})
        self._builder.directed = table.one_way
        if moved:
            self._reading.note(
                f"In {table.name}, {counted(len(moved), 'id')} had several places, and the first was kept."
            )
        if named and (twins := len(self._spot_of) - len(set(self._spot_of.values()))):
            doubt = (
                f"In {table.name}, {counted(twins, 'id')} shared another's place, and stayed apart from it."
            )
            self._reading.doubt(f"source_{table.key}", f"{doubt} Without names, each place is one node.")
        if has_points and (new := len(self._spot_of) - before):
            self._reading.note(
                f"{counted(new, 'end')} of the lines in {table.name} lay at no point, and became nodes."
            )

    def graph(self) -> Graph:
        return replace(self._builder.graph(), is_gathered=True)


def _are_linked_by_id(
    lines: dict[RawRows, Sides | None], tables: dict[RawRows, Table], points: list[RawRows], reading: Reading
) -> bool:
    """Whether the lines, or other tables, refer to a table of nodes by its ids."""
    if any(reading.given("role", grid.key) == "lines" for grid in lines):
        return False
    others = [grid for grid in tables if grid not in lines]
    has_nodes = points or any(reading.given("role", grid.key) == "nodes" for grid in others)
    if has_nodes and any(reading.given("source", grid.key) not in (None, "none") for grid in lines):
        return True
    for nodes in points or [grid for grid in others if len(tables[grid].numeric) > 1]:
        if any(sides and _names_nodes(tables[grid], sides, tables[nodes]) for grid, sides in lines.items()):
            return True
        rest = [grid for grid in others if grid not in (nodes, *points)]
        if any(grid.array is not None or link_fit(tables[grid], tables[nodes]) for grid in rest):
            return True
    return False


def with_ends_as_nodes(parts: Sequence[Part], reading: Reading) -> list[Part]:
    """Such tables become one graph, unless they or other tables link the nodes of a table by id."""
    roles = {part: reading.given("role", part.key) for part in parts}
    used = [part for part in parts if roles[part] != "ignore" and (roles[part] or not is_aside(part))]
    tables = {part: guessed_table(part) for part in used if isinstance(part, RawRows)}
    guesses = {
        grid: _sides(table, len(tables) == 1)
        for grid, table in tables.items()
        if roles[grid] in (None, "links", "network", "lines")
    }
    lines = {grid: sides for grid, sides in guesses.items() if sides or roles[grid] == "lines"}
    points = [
        g for g in tables if g not in lines and roles[g] in (None, "nodes") and has_coordinates(tables[g])
    ]
    has_graph = any(isinstance(part, Graph) for part in used) and "lines" not in roles.values()
    if not lines or has_graph or _are_linked_by_id(lines, tables, points, reading):
        return list(parts)
    found = []
    for grid in lines:
        ask_role(grid.name, grid.key, GRID_ROLES, "lines", reading)
        table = chosen_table(grid, reading)
        if (sides := _sides(table, len(tables) == 1)) or roles[grid] == "lines":
            found.append((table, _picked_sides(table, sides, reading)))
    if not found:
        return list(parts)
    axes = min((sides.axes for _, sides in found), key=len)
    points = [grid for grid in points if len(named_axes(with_points_split(tables[grid])) or ()) >= len(axes)]
    gatherer = _Gatherer(next(iter(lines)), axes, reading)
    for grid in points:
        ask_role(grid.name, grid.key, GRID_ROLES, "nodes", reading)
        gatherer.add_points(grid)
    for table, sides in found:
        gatherer.add_lines(table, sides)
    return [gatherer.graph(), *(part for part in parts if part not in (*lines, *points))]
