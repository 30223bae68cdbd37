"""JSON, an item at a time, since a whole file of objects takes ten times its size.

Every list of records or of rows is a table, whatever its name. `node_link` and `geojson` know what some hold.
"""

import json
import re
from collections.abc import Iterator
from itertools import islice, zip_longest
from typing import Any

from navsw.spatial.reading import names
from navsw.spatial.reading.context import Reading
from navsw.spatial.reading.errors import ReadError
from navsw.spatial.reading.formats.geojson import Features
from navsw.spatial.reading.formats.node_link import LISTS, NodeLink
from navsw.spatial.reading.formats.text import Text
from navsw.spatial.reading.parts import MOST_COLUMNS, Graph, Part, Table
from navsw.spatial.reading.records import Records, as_text, flattened
from navsw.spatial.reading.rows import Rows

_MARK = re.compile(r"[^ \t\n]")
_ONE_TO_A_LINE = re.compile(r"\s*\{.*\}[ \t]*\n\{")
COMMENTS = r"(?:\s*+(?://.*\n|#.*\n|/\*(?s:.*?)\*/))*+"  # which JSON does not have, but people put above it
_WHOLE = ("coordinates", "geometry", "geometries", "crs", "options", "properties")  # never searched for lists
_SHAPES = ("Feature", "GeometryCollection", "Point", "MultiPoint", "LineString", "MultiLineString")
_DEEPEST = 4


class _Cursor:
    """Walks the outer objects and arrays. Whoever iterates over one must take each of its values."""

    def __init__(self, text: Text) -> None:
        self._name, self._pieces, self._decoder = (
            text.file.name,
            text.pieces(),
            json.JSONDecoder(strict=False),
        )
        self._text, self._line = next(self._pieces, ""), 1
        above = re.match(COMMENTS, self._text)
        self._at = above.end() if above else 0

    def _read_more(self) -> bool:
        """At least doubles what is unread, so that a long value is not tried again and again."""
        unread = self._text[self._at :]
        more = "".join(islice(self._pieces, 1 + len(unread) // 100_000))
        if more:
            self._line += self._text.count("\n", 0, self._at)
            self._text, self._at = unread + more, 0
        return bool(more)

    def damage(self, at: int | None = None) -> ReadError:
        at = self._at if at is None else at
        cause = "the JSON is damaged or cut short."
        if self._text.startswith(("//", "/*", "#"), at):
            cause = "JSON cannot have a comment here. Delete it."
        return ReadError.at(self._name, cause, self._line + self._text.count("\n", 0, at))

    def peek(self) -> str:
        while not (found := _MARK.search(self._text, self._at)):
            self._at = len(self._text)
            if not self._read_more():
                return ""
        self._at = found.start()
        return found[0]

    def take(self, marks: str) -> str:
        if not (mark := self.peek()) or mark not in marks:
            raise self.damage()
        self._at += 1
        return mark

    def value(self) -> Any:
        self.peek()
        while True:
            try:
                value, end = self._decoder.raw_decode(self._text, self._at)
            except json.JSONDecodeError as error:
                if self._read_more():
                    continue
                raise self.damage(error.pos) from None
            if end + 3 < len(self._text) or not self._read_more():  # a number may go on in the next piece
                self._at = end
                return value

    def members(self) -> Iterator[str | None]:
        """The keys of an object, or None for each item of an array."""
        closing = "}" if self.take("{[") == "{" else "]"
        if self.peek() == closing:
            self.take(closing)
            return
        while True:
            key = None
            if closing == "}":
                key = str(self.value())
                self.take(":")
            yield key
            if self.take("," + closing) == closing:
                return


class _List:
    """One list of any name, of records or of rows. In an object, each has its key as the first column."""

    def __init__(self, is_keyed: bool) -> None:
        self.records, self.rows, self._is_keyed = Records(*(["id"] if is_keyed else [])), Rows(), is_keyed

    def add(self, number: int, key: str | None, item: Any) -> None:
        first = [key or ""] if self._is_keyed else []
        if isinstance(item, dict):
            self.records.add(number, first, flattened(item))
        else:
            self.rows.append([*first, *map(as_text, item if isinstance(item, list) and item else [item])])

    def tables(self, name: str) -> Iterator[Table]:
        if self.records.cells:
            yield self.records.table(name, "", "item")
        elif self.rows:
            # {"x": [...], "y": [...]} has its columns lying down.
            keys = self.rows.column(0) if len(self.rows) <= MOST_COLUMNS else []
            is_lying = self._is_keyed and (
                names.names_coordinates(keys) or names.end_columns(keys, (*names.ENDS, ("u", "v")))
            )
            rows = Rows(zip_longest(*self.rows, fillvalue="")) if is_lying else self.rows
            header, rows = (rows[0], rows[1:]) if is_lying else ((), rows)
            yield Table(name, "", rows, range(1, len(rows) + 1), unit="item", typed=True, header=header)


class _Contents:
    def __init__(self, text: Text, reading: Reading) -> None:
        self._file, self._budget, self._items = text.file, reading.budget, 0
        self.graph, self.features = NodeLink(text.file, reading), Features(text.file, reading)
        self.lists: dict[str, _List] = {}

    def add(self, kind: str, key: str | None, item: Any) -> None:
        self._items += 1
        is_object = isinstance(item, dict)
        if kind == "features" or (is_object and item.get("type") == "Feature"):
            self.features.add(self._items, item)
        elif kind in LISTS or (not kind and is_object and isinstance(item.get("data"), dict)):
            self.graph.add(self._items, kind, key, item)
        else:
            self._list(kind, key is not None).add(self._items, key, item)

    def _list(self, name: str, is_keyed: bool) -> _List:
        if name not in self.lists and len(self.lists) >= self._budget.limits.files:
            return _List(is_keyed)  # what a file has in so many lists is not its network
        return self.lists.setdefault(name, _List(is_keyed))

    def _take_list(self, cursor: _Cursor, name: str) -> list[Any] | None:
        """A list of plain values is returned. Any other is a table."""
        plain = []
        for key in cursor.members():
            item = cursor.value()
            if isinstance(item, dict | list) or name in (*LISTS, "features"):
                self.add(name, key, item)
            else:
                plain.append(item)
        return plain or None

    def walk(self, cursor: _Cursor, name: str = "", depth: int = 0) -> dict[str, Any]:
        """Takes every list in an object, and returns the rest. An object of records is a list too."""
        about: dict[str, Any] = {}
        keyed, is_list = _List(is_keyed=True), True
        for key in map(str, cursor.members()):
            mark = cursor.peek()
            if key in _WHOLE or mark not in ("[", "{") or depth == _DEEPEST:
                value = cursor.value()
            elif mark == "[" or key in (*LISTS[:-1], "features"):
                value = self._take_list(cursor, key)
            else:
                value = self.walk(cursor, key, depth + 1)
            is_list = is_list and isinstance(value, dict | list)
            if is_list:
                keyed.add(self._items + len(keyed.records.rows) + len(keyed.rows) + 1, key, value)
            if key in ("graph", "elements") and isinstance(value, dict):
                about = value | about
            elif value is not None and len(about) < MOST_COLUMNS:
                about[key] = value
        if (
            is_list
            and len(keyed.records.rows) + len(keyed.rows) > 1
            and len(self.lists) < self._budget.limits.files
        ):
            self.lists.setdefault(name, keyed)
        return about

    def _other_tables(self) -> list[Table]:
        file = self._file.name
        return [
            t
            for name, each in self.lists.items()
            for t in each.tables(f"{file} [{name[:40]}]" if name else file)
        ]

    def parts(self, about: dict[str, Any]) -> list[Part]:
        if str(about.get("type")) in _SHAPES:
            self.features.add(1, about)
        shapes, listed, others = self.features.parts(about), self.graph.parts(about), self._other_tables()
        if not (shapes or listed or others):
            raise ReadError.at(
                self._file.name, "this JSON has no list of records, and no GeoJSON points or lines."
            )
        is_whole = any(isinstance(part, Graph) for part in listed)
        parts: list[Part] = [*listed, *shapes, *others]
        tables = [part for part in (*listed, *others) if isinstance(part, Table)]
        for number, table in enumerate(tables, 3 if shapes else 1):  # points and lines are 1 and 2
            # GeoJSON may have members of its own, such as the links of a web service.
            table.is_aside = is_whole or bool(shapes and not names.end_columns(table.header))
            table.key = self._file.key if len(parts) == 1 else f"{self._file.key}_{number}"
        return parts


def read_json(text: Text, reading: Reading) -> list[Part]:
    name, contents = text.file.name, _Contents(text, reading)
    reading.budget.spend("cells", text.file.data.count(b",") + 1, name)
    cursor, about = _Cursor(text), {}
    try:
        if _ONE_TO_A_LINE.match(text.start):
            while cursor.peek():
                contents.add("", None, cursor.value())
        elif cursor.peek() == "[":
            for _ in cursor.members():
                contents.add("", None, cursor.value())
        else:
            about = contents.walk(cursor)
        if cursor.peek():
            raise cursor.damage()
    except ReadError:
        raise
    except (RecursionError, ValueError):
        raise ReadError.at(name, "the JSON is nested too deeply, or has a number that is too long.") from None
    return contents.parts(about)
