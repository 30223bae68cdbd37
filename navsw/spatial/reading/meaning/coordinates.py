"""Which columns place the nodes, and whether they are degrees on the globe."""

import re
from dataclasses import replace

import numpy as np

from navsw.solvers.work import Floats
from navsw.spatial.reading import cells, names
from navsw.spatial.reading.context import Reading
from navsw.spatial.reading.table import MOST_COLUMNS, Table

DISTANCES = {"euclidean": "Straight (Euclidean)", "great-circle": "On the globe (great-circle, in km)"}
SPELLINGS = {"yes": "great-circle", "geographic": "great-circle", "great circle": "great-circle"}
SPELLINGS |= {"haversine": "great-circle", "no": "euclidean"}
QUESTIONS = {
    "x": "Which column is x, or the longitude?",
    "y": "Which column is y, or the latitude?",
    "z": "Which column is z?",
}
POINT = re.compile(r"(?:SRID=\d+;)?(?:POINT ?Z? ?|array|c)?[(\[{ ]*([^()\[\]{}]*)[)\]} ]*", re.IGNORECASE)
# In one cell under these names, maps put the latitude first and GeoJSON the longitude.
EITHER_ORDER = ("location x", "coordinates x", "coords x", "position x")
DEGREES_CRS = re.compile(r"4326|4269|4258|crs84|longlat|^wgs ?84$", re.IGNORECASE)


def _point(cell: str) -> list[str]:
    match = POINT.fullmatch(cell.replace("np.float64", "").replace("(", " ").replace(")", " ").strip()[:200])
    parts = re.split(r"[,; ]+", match[1].strip()) if match else []
    return parts if 1 <= len(parts) <= 3 and all(map(cells.is_number, parts)) else []


def with_points_split(table: Table) -> Table:
    """Adds x, y and z columns where the only coordinates share one cell, as in "POINT (8.5 47.4)"."""
    header = table.header
    if names.names_coordinates(header) or len(header) > MOST_COLUMNS - 3:
        return table
    for index in table.filled if header else ():
        title = names.words(header[index])
        found = [_point(cell) for cell in table.sampled(index)] if names.POINTS.intersection(title) else []
        size = max(map(len, found), default=0)
        if size and 2 * sum(map(bool, found)) > len(found) and (size > 1 or len(title) == 1):
            table.check_lengths(index)
            rows = []
            for row, cell in zip(table.rows, table.column(index), strict=True):
                point = _point(cell)
                parts = point if len(point) == size else [cell] * size  # a blank, or refused as no number
                rows.append((*row[: len(header)], *[""] * (len(header) - len(row)), *parts))
            added = tuple(f"{header[index]} {axis}" for axis in "xyz"[:size])
            return replace(table, rows=rows, header=header + added, _columns={})
    return table


def named_axes(table: Table) -> list[int] | None:
    """The columns x, y, z, or longitude and latitude, where the header leaves no doubt."""
    axes = names.axis_columns(table.header[: table.width])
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
    if table.name.lower().removesuffix(".gz").endswith(".node") and numeric[:3] == [0, 1, 2]:
        return [0, 1, 2]  # BrainNet Viewer: x, y, z, colour, size, label
    said = (reading.given("id") or "").lower()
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


def _could_be_degrees(x: Floats, y: Floats) -> bool:
    return bool(np.abs(x).max() <= 180 and np.abs(y).max() <= 90)


def _look_like_degrees(x: Floats, y: Floats) -> bool:
    """Drawings and models start at the origin or centre on it; a region of the globe seldom does."""
    if not _could_be_degrees(x, y) or (np.all(x % 1 == 0) and np.all(y % 1 == 0)):
        return False
    apart = any(max(axis.min(), -axis.max()) > max(10, np.ptp(axis) / 2) for axis in (x, y))
    return apart or bool(np.ptp(x) > max(200, 1.5 * np.ptp(y)))


def _pick_axes(table: Table, reading: Reading, guess: list[int] | None) -> list[int]:
    given = [reading.given(axis) is not None for axis in "xyz"]
    defaults: list[int | None] = [*(guess or (None, None)), -1, -1]
    del defaults[3:]

    def ask() -> list[int | None]:
        return [
            table.pick(reading, axis, QUESTIONS[axis], default, without="None" if axis != "x" else "")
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


def read_positions(
    table: Table, reading: Reading, crs: str = "", by_order: bool = False
) -> tuple[Floats, bool, list[int]]:
    """Each row's position (NaN if it has none), whether that is latitude and longitude, and the columns."""
    unnamed = not table.header or names.is_generic(table.header)
    guess = _unnamed_axes(table, reading, by_order) if unnamed else named_axes(table)
    wanted = reading.pick("distance", "How is distance measured?", DISTANCES, "euclidean", "", SPELLINGS.get)
    said = reading.given("distance") is not None
    if guess and len(guess) == 3 and (wanted == "great-circle" or _is_flat(table, guess[2])):
        guess = guess[:2]
    columns = _pick_axes(table, reading, guess)
    table.check_lengths(max(columns))
    positions = table.numbers(columns, reading)
    placed = positions[~np.isnan(positions).any(axis=1)]
    if not len(placed):
        raise table.error(f"no node has coordinates in {' and '.join(map(table.title, columns))}.", 0)
    if len(placed) > 1 and not np.ptp(placed, axis=0).any():
        raise table.error("every node is at the same place, so these are not real coordinates.", 0)
    geographic = wanted == "great-circle"
    if len(columns) > 1:
        x, y = placed.T[:2]
        shared = not unnamed and table.header[columns[0]].lower().startswith(EITHER_ORDER)
        order_open = (unnamed or shared) and not (reading.given("x") or reading.given("y"))
        if not said:
            geographic = _guess_geographic(table, columns, x, y, crs, order_open, reading)
            reading.pick("distance", "How is distance measured?", DISTANCES, [*DISTANCES][geographic])
        if geographic and order_open and np.abs(x).max() <= 90 and len(columns) == 2:
            columns, positions = _pick_axes(table, reading, columns[::-1]), positions[:, ::-1]
    if geographic:
        _check_degrees(table, columns, positions)
    return positions[:, ::-1] if geographic else positions, geographic, columns


def _is_flat(table: Table, index: int) -> bool:
    """Whether a z column says nothing, as the 0.5 that Pajek gives every vertex."""
    return len({cell for cell in table.column(index) if not cells.is_blank(cell)}) <= 1


def _guess_geographic(
    table: Table, columns: list[int], x: Floats, y: Floats, crs: str, order_open: bool, reading: Reading
) -> bool:
    axes = names.axis_columns([table.header[index] for index in columns]) if table.header else {}
    if len(columns) == 2 and {"latitude", "longitude"} <= axes.keys():
        return True
    stated = crs or " ".join(cell[:20] for cell in (*table.header, *table.rows[0]) if "srid" in cell.lower())
    if stated and len(columns) == 2:
        if DEGREES_CRS.search(stated) and _could_be_degrees(x, y):
            reading.note(
                f"{table.name} states that its coordinates are degrees, so distance is great-circle."
            )
            return True
        if crs:
            return False
    both = f"{table.title(columns[0])} and {table.title(columns[1])} of {table.name}"
    straight, swapped = _look_like_degrees(x, y), _look_like_degrees(y, x)
    # With no names, only a value beyond 90 shows which column is the longitude.
    if len(columns) == 2 and (straight != swapped if order_open else straight):
        reading.note(
            f"The values in {both} look like degrees, so distance is great-circle. "
            "If they are not degrees, change the distance to Euclidean."
        )
        return True
    near_origin = max(np.abs(x).max(), np.abs(y).max()) <= 1
    if straight or swapped or (len(columns) == 2 and _could_be_degrees(x, y) and not near_origin):
        reading.note(
            f"Distance is Euclidean. If the values in {both} are degrees, change it to great-circle."
        )
    return False


def _check_degrees(table: Table, columns: list[int], positions: Floats) -> None:
    if len(columns) != 2:
        raise table.error("great-circle distance needs two coordinates: longitude (x) and latitude (y).")
    for row, axis in np.argwhere(np.abs(positions) > (360, 90))[:1].tolist():
        kind = ("longitude, from −360 to 360", "latitude, from −90 to 90")[axis]
        raise table.error(
            f"{positions[row, axis]:g} in {table.title(columns[axis])} cannot be a {kind}. "
            "Correct it, swap the columns, or choose Euclidean distance.",
            row,
        )
