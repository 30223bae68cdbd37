"""JSON, an item at a time, since a whole file of objects takes ten times its size.

The items go to `node_link` or `geojson`. A plain list of records or of rows is a table.
"""

import json
import re
from collections.abc import Iterator
from itertools import islice
from typing import Any

from navsw.spatial.reading.context import Reading
from navsw.spatial.reading.errors import ReadError
from navsw.spatial.reading.formats.geojson import Features
from navsw.spatial.reading.formats.node_link import NodeLink, flattened
from navsw.spatial.reading.formats.text import Text
from navsw.spatial.reading.parts import Part, RawRows
from navsw.spatial.reading.records import Records, as_text
from navsw.spatial.reading.rows import Rows

_MARK = re.compile(r"[^ \t\n]")
_ONE_TO_A_LINE = re.compile(r"\s*\{.*\}[ \t]*\n\{")
_LISTS = ("nodes", "vertices", "links", "edges", "adjacency", "features", "elements")


class _Cursor:
    """Walks the outer objects and arrays. Whoever iterates over one must take each of its values."""

    def __init__(self, text: Text) -> None:
        self._name, self._pieces, self._decoder = (
            text.file.name,
            text.pieces(),
            json.JSONDecoder(strict=False),
        )
        self._text, self._at, self._line = "", 0, 1

    def _read_more(self) -> bool:
        """At least doubles what is unread, so that a long value is not tried again and again."""
        unread = self._text[self._at :]
        more = "".join(islice(self._pieces, 1 + len(unread) // 100_000))
        if more:
            self._line += self._text.count("\n", 0, self._at)
            self._text, self._at = unread + more, 0
        return bool(more)

    def damage(self, at: int | None = None) -> ReadError:
        line = self._line + self._text.count("\n", 0, self._at if at is None else at)
        return ReadError.at(self._name, "the JSON is damaged or cut short.", line)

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


class _Contents:
    def __init__(self, text: Text, reading: Reading) -> None:
        self._file, self._items = text.file, 0
        self.graph, self.features = NodeLink(text.file, reading), Features(text.file, reading)
        self.records, self.rows = Records(), Rows()
        self.about: dict[str, Any] = {}

    def add(self, kind: str, key: str | None, item: Any) -> None:
        self._items += 1
        is_object = isinstance(item, dict)
        if kind == "features" or (is_object and item.get("type") == "Feature"):
            self.features.add(self._items, item)
        elif kind or (is_object and isinstance(item.get("data"), dict)):
            self.graph.add(self._items, kind, key, item)
        elif is_object:
            self.records.add(self._items, (), flattened(item))
        else:
            self.rows.append(list(map(as_text, item if isinstance(item, list) and item else [item])))

    def walk(self, cursor: _Cursor) -> None:
        for key in cursor.members():
            if key is None:
                self.add("", None, cursor.value())
            elif key in ("graph", "elements") and cursor.peek() == "{":
                self.walk(cursor)
            elif key in _LISTS and cursor.peek() in ("[", "{"):
                for name in cursor.members():
                    self.add(key, name, cursor.value())
            else:
                self.about[key] = cursor.value()

    def parts(self) -> list[Part]:
        name, key = self._file.name, self._file.key
        if "geometry" in self.about or "coordinates" in self.about:
            self.features.add(1, self.about)
        parts: list[Part] = [*self.graph.parts(self.about), *self.features.parts(self.about)]
        if self.records.cells:
            parts.append(self.records.table(name, key, "item"))
        if self.rows:
            parts.append(RawRows(name, key, self.rows, range(1, len(self.rows) + 1), unit="item", typed=True))
        if not parts:
            cause = 'this JSON has no "nodes" with "links" or "edges", and no GeoJSON points or lines.'
            raise ReadError.at(name, cause)
        return parts


def read_json(text: Text, reading: Reading) -> list[Part]:
    name, contents = text.file.name, _Contents(text, reading)
    reading.budget.spend("cells", text.file.data.count(b",") + 1, name)
    cursor = _Cursor(text)
    try:
        if _ONE_TO_A_LINE.match(text.start):
            while cursor.peek():
                contents.add("", None, cursor.value())
        else:
            contents.walk(cursor)
            if cursor.peek():
                raise cursor.damage()
    except ReadError:
        raise
    except (RecursionError, ValueError):
        raise ReadError.at(name, "the JSON is nested too deeply, or has a number that is too long.") from None
    return contents.parts()
