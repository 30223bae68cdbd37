"""Which columns place the nodes."""

import re
from dataclasses import dataclass, replace

import numpy as np

from navsw.solvers.work import Floats
from navsw.spatial.reading import cells, names
from navsw.spatial.reading.context import Reading
from navsw.spatial.reading.meaning.columns import check_lengths, numbers, pick_column
from navsw.spatial.reading.parts import MOST_COLUMNS, Table
from navsw.spatial.reading.rows import Rows

QUESTIONS = {
    "x": "Which column is x, the longitude or the radius?",
    "y": "Which column is y, the latitude or the angle?",
    "z": "Which column is z?",
}


@dataclass(frozen=True, eq=False)
class Coordinates:
    """The `values` in these `columns`, a row for each of the table's, with NaN where it has none."""

    table: Table
    columns: list[int]
    values: Floats

    @property
    def titles(self) -> list[str]:
        """None if the table does not name its columns."""
        header = self.table.header
        return [] if names.is_generic(header) else [header[index] for index in self.columns]


def _point_columns(table: Table) -> list[int]:
    """Those that are named like a point; or else a graph's ids, if they are written as tuples."""
    named = [i for i, title in enumerate(table.header) if names.POINTS.intersection(names.words(title))]
    as_tuples = (
        table.typed and table.header[:1] == ("id",) and all(cell[0] in "([" for cell in table.sampled(0))
    )
    return [index for index in named or ([0] if as_tuples else []) if index in table.filled]


def with_points_split(table: Table) -> Table:
    """Adds x, y and z columns where the only coordinates share one cell, as in "POINT (8.5 47.4)"."""
    header = table.header
    if names.names_axes(header) or len(header) > MOST_COLUMNS - 3:
        return table
    for index in _point_columns(table):
        found = [cells.point(cell) for cell in table.sampled(index)]
        size = max(map(len, found), default=0)
        if (
            size
            and 2 * sum(map(bool, found)) > len(found)
            and (size > 1 or len(names.words(header[index])) == 1)
        ):
            check_lengths(table, index)
            rows = Rows()
            for row, cell in zip(table.rows, table.column(index), strict=True):
                point = cells.point(cell)
                parts = point if len(point) == size else [cell] * size  # a blank, or refused as no number
                rows.append((*row[: len(header)], *[""] * (len(header) - len(row)), *parts))
            added = tuple(f"{header[index]} {axis}" for axis in "xyz"[:size])
            return replace(table, rows=rows, header=header + added)
    return table


def named_axes(table: Table) -> list[int] | None:
    """The columns x, y, z, or longitude and latitude, or radius and angle, if the header is plain."""
    header = table.header[: table.width]
    if not names.names_axes(header) and (polar := names.polar_columns(header)):
        return polar
    axes = names.axis_columns(header)
    for wanted in (("longitude", "latitude"), "xyz", "xy", "x"):
        if all(axis in axes for axis in wanted):
            if wanted == "xyz" and len(names.words(table.header[axes["z"][0]])) != len(
                names.words(table.header[axes["x"][0]])
            ):
                continue  # a z score, beside plain x and y
            if wanted == "x" and (len(axes) > 1 or axes["x"][0] not in table.numeric):
                return None
            return [axes[axis][0] for axis in wanted] if all(len(axes[a]) == 1 for a in wanted) else None
    return None


def _unnamed_axes(table: Table, reading: Reading, by_order: bool) -> list[int] | None:
    """Coordinates told by their values alone. `by_order` says that links need no ids."""
    numeric = list(table.numeric)
    if re.search(r"\.node(\.gz|\.bz2|\.xz)?$", table.name.lower()) and numeric[:3] == [0, 1, 2]:
        return [0, 1, 2]  # BrainNet Viewer: x, y, z, colour, size, label
    said = (reading.given("id", table.scope) or "").lower()
    if said.isdecimal() and len(said) < 9:
        numeric = [index for index in numeric if index != int(said) - 1]
    elif len(numeric) > 1 and numeric[0] == table.filled[0] and said not in ("none", "no", "row"):
        first = table.column(numeric[0])
        if not table.fractional(numeric[0]) and len(set(first)) == len(first):
            fractions = all(table.fractional(index) > 0.5 for index in numeric[1:3])
            if cells.is_count(first) and len(numeric) == 2 and not fractions:
                return numeric
            counting = cells.is_count(sorted(first, key=lambda cell: cells.whole(cell) or 0))
            if counting or fractions or len(numeric) > 3:
                numeric = numeric[1:]
            elif len(numeric) == 3 and not by_order:
                return None
    elif numeric == table.filled[:1] != table.filled and cells.is_count(table.column(numeric[0])):
        return None  # ids, beside text
    fractional = [index for index in numeric if table.fractional(index) > 0.5]
    if 1 <= len(numeric) <= 2 or (len(numeric) == 3 and (len(fractional) != 2 or len(table.rows) < 10)):
        return numeric
    adjacent = bool(fractional) and fractional[-1] - fractional[0] == len(fractional) - 1
    return fractional if adjacent and len(numeric) > 3 >= len(fractional) > 1 else None


def pick_axes(table: Table, reading: Reading, guess: list[int] | None) -> list[int]:
    given = [reading.given(axis, table.scope) is not None for axis in "xyz"]
    defaults: list[int | None] = [*(guess or (None, None)), -1, -1]
    del defaults[3:]

    def ask() -> list[int | None]:
        return [
            pick_column(
                table, reading, axis, QUESTIONS[axis], default, table.scope, "None" if axis != "x" else ""
            )
            for axis, default in zip("xyz", defaults, strict=True)
        ]

    chosen = ask()
    taken = [index for index, own in zip(chosen, given, strict=True) if own]
    if given[0] and given[1] and set(chosen[:2]) != set(defaults[:2]):
        defaults[2] = -1
    for axis in range(3):
        if not given[axis] and defaults[axis] != -1 and defaults[axis] in taken:
            # Taking another axis's column swaps the two.
            free = [index for index in guess or () if index not in chosen]
            defaults[axis] = free[0] if free else -1 if axis else None
    if guess is None and given[0] and not given[1] and table.numeric == chosen[:1]:
        defaults[1] = -1
    chosen = ask()
    if None in chosen:
        listed = "; ".join(table.options[str(index + 1)] for index in table.numeric[:8])
        cause = "it is not clear which columns are the coordinates. Choose x and y, or longitude and latitude"
        if not table.numeric:
            raise table.flaw or table.error("the nodes have no coordinates: no column holds numbers.", 0)
        if table.typed and table.header:
            cause = "the nodes have no coordinates by any known name. Add a table of them, or choose x and y"
        raise table.error(f"{cause}. Numbers are in {listed}.", 0)
    columns = [index for index in chosen if index is not None and index >= 0]
    if len(set(columns)) < len(columns):
        raise table.error("x, y and z must be different columns.")
    return columns


def _refuse_hyperbolic_sphere(table: Table, reading: Reading) -> None:
    """Mercator can place nodes by a hyperbolic radius and a direction in space, which no distance fits."""
    has_radius = names.names_hyperbolic_radius(table.header)
    if has_radius and not names.names_coordinates(table.header) and not reading.given("x", table.scope):
        pick_axes(table, reading, table.numeric[-2:])  # on offer, but no question: none may be right
        raise table.error(
            "it has a hyperbolic radius and no angle, as Mercator writes in more than two dimensions. Only "
            "the hyperbolic plane can be read: embed the network in that, or choose other coordinates."
        )


def read_coordinates(table: Table, reading: Reading, distance: str | None, by_order: bool) -> Coordinates:
    """`distance` is the caller's, if they gave one. `by_order` says that the links need no ids."""
    header = table.header[: table.width]
    guess = _unnamed_axes(table, reading, by_order) if names.is_generic(table.header) else named_axes(table)
    if distance == "hyperbolic" and (polar := names.polar_columns(header)):
        guess = polar
    if guess and len(guess) == 3 and (distance == "great-circle" or _is_flat(table, guess[2])):
        guess = guess[:2]
    _refuse_hyperbolic_sphere(table, reading)
    columns = pick_axes(table, reading, guess)
    check_lengths(table, max(columns))
    values = numbers(table, columns, reading)
    placed = values[~np.isnan(values).any(axis=1)]
    if not len(placed):
        raise table.error(f"no node has coordinates in {' and '.join(map(table.title, columns))}.", 0)
    if len(placed) > 1 and not np.ptp(placed, axis=0).any():
        raise table.error("every node is at the same place, so these are not real coordinates.", 0)
    return Coordinates(table, columns, values)


def _is_flat(table: Table, index: int) -> bool:
    """Whether a z column says nothing, as the 0.5 that Pajek gives every vertex."""
    return len({cell for cell in table.column(index) if not cells.is_blank(cell)}) <= 1
