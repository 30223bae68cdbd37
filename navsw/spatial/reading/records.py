"""Gathers records with named attributes, such as a graph file's nodes and links, into tables."""

from array import array
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from navsw.spatial.reading import cells
from navsw.spatial.reading.errors import ReadError
from navsw.spatial.reading.limits import Budget
from navsw.spatial.reading.parts import MOST_COLUMNS, Graph, Table
from navsw.spatial.reading.rows import Rows

_WRAPPERS = ("data", "attributes", "properties", "metadata")
_WAYS = {True: "1", False: "0", None: ""}


def as_text(value: object) -> str:
    """An attribute as a cell. A list reads as a tuple does, so that an id is the same either way."""
    if isinstance(value, list | tuple | np.ndarray):
        is_ids = all(isinstance(item, str | int) for item in value[:8])  # a long shape would only take room
        return f"({', '.join(map(as_text, value if is_ids else value[:8]))})"
    return "" if value is None else str(value)


def flattened(item: Mapping[str, Any], depth: int = 3) -> dict[str, str]:
    """An object's values as cells, with those of the objects in it: {"geo": {"lat": 1}} has "geo lat"."""
    found: dict[str, str] = {}
    for key, value in item.items():
        if not isinstance(value, dict):
            found[key] = as_text(value)
        elif depth:
            prefix = "" if key in _WRAPPERS else "drawn " if key == "position" else f"{key} "
            found |= {prefix + inner: cell for inner, cell in flattened(value, depth - 1).items()}
    return found


class Records:
    """Each record fills the first columns, `fixed`, and may bring new ones."""

    def __init__(self, *fixed: str) -> None:
        self._fixed, self._titles = fixed, dict[str, None]()
        self.rows, self.lines = Rows(), array("q")

    def add(self, line: int, fixed: Sequence[str], attributes: Mapping[str, str]) -> None:
        if not attributes.keys() <= self._titles.keys():
            titles = list(self._titles | dict.fromkeys(attributes))
            self._titles = dict.fromkeys(titles[: MOST_COLUMNS - 4 - len(self._fixed)])
        self.rows.append(
            [*fixed, *[cells.shortened(attributes.get(title, "").strip()) for title in self._titles]]
        )
        self.lines.append(line)

    @property
    def cells(self) -> int:
        return len(self.rows) * len(self._titles)

    def table(self, name: str, key: str, unit: str) -> Table:
        header = (*self._fixed, *(title.encode("utf-8", "replace").decode() for title in self._titles))
        return Table(name, key, self.rows, self.lines, unit=unit, typed=True, header=header)


class GraphBuilder:
    def __init__(self, name: str, key: str, budget: Budget, unit: str = "line") -> None:
        self.name, self.key, self.unit, self.budget = name, key, unit, budget
        self.directed: bool | None = None  # for links that do not say
        self.crs = ""
        self.nodes, self.links = Records("id"), Records("source", "target", "directed")

    def error(self, cause: str, line: int | None = None) -> ReadError:
        return ReadError.at(self.name, cause, line, self.unit)

    def add_node(self, line: int, name: str | None, attributes: Mapping[str, str]) -> None:
        if name is None:
            raise self.error("this node has no id.", line)
        if len(self.nodes.rows) >= self.budget.limits.nodes:
            raise self.budget.refusal("nodes", self.name)
        self.nodes.add(line, [name.strip()], attributes)
        self.budget.check("cells", self.nodes.cells, self.name)

    def add_link(
        self,
        line: int,
        source: str | None,
        target: str | None,
        directed: bool | None = None,
        attributes: Mapping[str, str] | None = None,
    ) -> None:
        if len(self.links.rows) >= self.budget.limits.links:
            raise self.budget.refusal("links", self.name)
        self.links.add(
            line, [(source or "").strip(), (target or "").strip(), _WAYS[directed]], attributes or {}
        )

    def graph(self) -> Graph:
        if not self.nodes.rows:
            raise self.error("there are no nodes.")
        nodes, links = (records.table(self.name, self.key, self.unit) for records in (self.nodes, self.links))
        links.one_way = self.directed
        return Graph(self.name, self.key, nodes, links, self.crs)
