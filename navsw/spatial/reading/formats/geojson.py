"""GeoJSON: its points as one table, and its lines as another that holds the places of both ends."""

from array import array
from collections import Counter
from collections.abc import Mapping
from functools import lru_cache
from itertools import pairwise
from typing import Any

import numpy as np

from navsw.solvers.work import Floats, Ints
from navsw.spatial.matrices import distinct, unordered_codes
from navsw.spatial.reading import names
from navsw.spatial.reading.context import Reading
from navsw.spatial.reading.errors import ReadError
from navsw.spatial.reading.formats.files import File
from navsw.spatial.reading.parts import Part, Table
from navsw.spatial.reading.records import Records, flattened
from navsw.spatial.reading.rows import Rows
from navsw.spatial.report import counted

JUNCTIONS = {"ends": "Only at their ends", "vertices": "Also where they cross or touch at a vertex"}


def _is_cut(end: list[float], start: list[float]) -> bool:
    return abs(end[0]) == 180 and end[0] == -start[0] and abs(end[1] - start[1]) < 1e-6


def _rejoined(pieces: list[Any]) -> list[Any]:
    """RFC 7946 has a line that crosses the antimeridian cut there. Its pieces are one link."""
    lines: list[Any] = []
    for piece in filter(None, pieces):
        if lines and _is_cut(lines[-1][-1], piece[0]):
            lines[-1] = lines[-1][:-1] + piece[1:]
        elif lines and _is_cut(piece[-1], lines[-1][0]):
            lines[-1] = piece[:-1] + lines[-1][1:]
        else:
            lines.append(piece)
    return lines


def _without_repeats(line: list[Any]) -> list[Any]:
    """Drop each vertex that is where the one before it is, as rounding leaves some."""
    kept = line[:1] + [vertex for before, vertex in pairwise(line) if vertex[:2] != before[:2]]
    return kept if len(kept) > 1 else line[:2]


class Features:
    def __init__(self, file: File, reading: Reading) -> None:
        self._name, self._key, self._reading = file.name, file.key, reading
        self._points, self._lines = Records(), Records()
        self._places, self._vertices, self._starts = array("d"), array("d"), array("q", [0])
        self._skipped: Counter[str] = Counter()
        self._has_heights = False

    def add(self, number: int, feature: Any) -> None:
        try:
            held = flattened(feature.get("properties") or {})
            # The geometry gives the place, whatever the properties are called.
            held = {title: cell for title, cell in held.items() if not _names_axis(title)}
            if "id" in feature:
                held["feature id" if "id" in held else "id"] = str(feature["id"])
            self._add_shape(number, feature.get("geometry", feature), held)
        except ReadError:
            raise
        except (AttributeError, TypeError, ValueError, LookupError, OverflowError):
            raise ReadError.at(self._name, "this is not a sound GeoJSON feature.", number, "item") from None

    def _flat(self, positions: list[Any]) -> "array[float]":
        self._has_heights |= any(len(position) > 2 and position[2] for position in positions[:1])
        return array("d", [float(position[axis]) for position in positions for axis in (0, 1)])

    def _add_shape(self, number: int, shape: Any, held: Mapping[str, str]) -> None:
        kind, budget = shape["type"] if shape else "empty", self._reading.budget
        if kind == "GeometryCollection":
            for member in shape["geometries"]:
                self._add_shape(number, member, held)
        elif kind in ("Point", "MultiPoint") and shape["coordinates"]:
            for position in [shape["coordinates"]] if kind == "Point" else shape["coordinates"]:
                self._places += self._flat([position])
                self._points.add(number, (), held)
            budget.check("nodes", len(self._points.rows), self._name)
        elif kind in ("LineString", "MultiLineString") and shape["coordinates"]:
            for line in [shape["coordinates"]] if kind == "LineString" else _rejoined(shape["coordinates"]):
                if len(line) > 1:
                    self._vertices += self._flat(_without_repeats(line))
                    self._starts.append(len(self._vertices) // 2)
                    self._lines.add(number, (), held)
            budget.check("links", len(self._lines.rows), self._name)
        else:
            self._skipped[str(kind)[:20]] += 1

    def _junctions(self, vertices: Floats, places: Floats, is_end: np.ndarray) -> np.ndarray:
        """Which vertices inside a line are a point, another line's end, or where lines branch."""
        _, spot = np.unique(np.append(vertices, places).view(np.complex128), return_inverse=True)
        here, count = spot[: len(vertices)], int(spot.max()) + 1
        joined = np.ones(len(here) - 1, bool)
        joined[np.array(self._starts[1:-1], np.int64) - 1] = False
        steps = distinct(unordered_codes(here[:-1], here[1:], count)[joined & (here[:-1] != here[1:])])
        is_node = (
            np.bincount(steps // count, minlength=count) + np.bincount(steps % count, minlength=count) > 2
        )
        is_node[here[is_end]] = is_node[spot[len(vertices) :]] = True
        return np.asarray(is_node[here] & ~is_end)

    def _pieces(self, vertices: Floats, places: Floats, header: tuple[str, ...]) -> tuple[Ints, Ints, Ints]:
        """For each link, its line and its first and last vertex."""
        starts, reading = np.array(self._starts), self._reading
        is_stop = np.zeros(len(vertices), bool)
        is_stop[starts[:-1]] = is_stop[starts[1:] - 1] = True
        has_ids = names.end_columns(header, (*names.ENDS, ("u", "v")))
        if not has_ids and (inside := self._junctions(vertices, places, is_stop)).any():
            if reading.pick("junctions", "Where do the lines join?", JUNCTIONS, "ends") == "vertices":
                is_stop |= inside
            doubt = f"The lines of {self._name} also meet between their ends, and were not joined there."
            reading.doubt("junctions", doubt)
        stops = np.flatnonzero(is_stop)
        lines = starts.searchsorted(stops, "right") - 1
        within = lines[:-1] == lines[1:]
        return lines[:-1][within], stops[:-1][within], stops[1:][within]

    def _table(self, records: Records, kind: str, titles: list[str], places: Floats, rows: Ints) -> Table:
        name, key = self._name, self._key
        if self._points.rows and self._lines.rows:
            name, key = f"{name} [{kind}]", f"{key}_{1 if kind == 'points' else 2}"
        given = records.table(name, key, "item")
        cells = Rows(
            [*map(repr, place.tolist()), *given.rows[row]] for place, row in zip(places, rows, strict=True)
        )
        lines = array("q", (given.lines[row] for row in rows))
        return Table(name, key, cells, lines, unit="item", typed=True, header=(*titles, *given.header))

    def parts(self, about: Mapping[str, Any]) -> list[Part]:
        places, vertices = (np.array(values).reshape(-1, 2) for values in (self._places, self._vertices))
        stated = str(about.get("crs") or "4326")
        fits = all((np.abs(values) <= (360, 90)).all() for values in (places, vertices))
        axes = ["longitude", "latitude"] if fits and names.DEGREES_CRS.search(stated) else ["x", "y"]
        parts: list[Part] = []
        if len(places):
            parts.append(self._table(self._points, "points", axes, places, np.arange(len(places))))
        if len(vertices):
            lines, first, last = self._pieces(vertices, places, self._lines.table("", "", "").header)
            self._reading.budget.check("links", len(lines), self._name)
            titles = [f"{end} {axis}" for end in ("start", "end") for axis in axes]
            parts.append(
                self._table(self._lines, "lines", titles, np.hstack([vertices[first], vertices[last]]), lines)
            )
        for kind, count in self._skipped.items():
            self._reading.note(
                f"Ignored {counted(count, f'{kind} feature')} of {self._name}: neither points nor lines."
            )
        if self._has_heights:
            self._reading.note(f"The heights in {self._name} are not used.")
        return parts


@lru_cache(maxsize=1024)
def _names_axis(title: str) -> bool:
    return any(spellings.intersection(names.words(title)) for spellings in names.AXES.values())
