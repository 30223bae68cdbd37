"""Gathers the nodes and links of a graph file, or of a networkx graph, into tables."""

from array import array
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from navsw.model import ParameterError
from navsw.spatial.network import SpatialNetwork
from navsw.spatial.reading.assembly import assemble
from navsw.spatial.reading.context import Reading
from navsw.spatial.reading.errors import ReadError
from navsw.spatial.reading.limits import Limits
from navsw.spatial.reading.names import axis_columns
from navsw.spatial.reading.table import MOST_COLUMNS, Graph, Row, Table


class GraphBuilder:
    def __init__(self, name: str, key: str, reading: Reading, unit: str = "line") -> None:
        self.name, self.key, self.unit, self.budget = name, key, unit, reading.budget
        self.directed = False  # for links that do not say
        self.crs = ""
        self.defaults: dict[str, str] = {}
        self._nodes: list[tuple[str, Mapping[str, str]]] = []
        self._links: list[tuple[str, str, bool | None]] = []
        self._node_lines, self._link_lines = array("q"), array("q")

    def error(self, cause: str, line: int | None = None) -> ReadError:
        return ReadError.at(self.name, cause, line, self.unit)

    def add_node(self, line: int, name: str | None, attributes: Mapping[str, str]) -> None:
        if name is None:
            raise self.error("this node has no id.", line)
        if len(self._nodes) >= self.budget.limits.nodes:
            raise self.budget.refusal("nodes", self.name)
        self._nodes.append((name.strip(), attributes))
        self._node_lines.append(line)

    def add_link(
        self, line: int, source: str | None, target: str | None, directed: bool | None = None
    ) -> None:
        if len(self._links) >= self.budget.limits.links:
            raise self.budget.refusal("links", self.name)
        self._links.append(((source or "").strip(), (target or "").strip(), directed))
        self._link_lines.append(line)

    def graph(self) -> Graph:
        if not self._nodes:
            raise self.error("there are no nodes.")
        titles = list(dict.fromkeys(title for _, held in self._nodes for title in held) | self.defaults)
        titles = titles[: MOST_COLUMNS - 4]
        self.budget.spend("cells", len(self._nodes) * len(titles), self.name)
        defaults = [(title, self.defaults.get(title, "")) for title in titles]
        nodes = [(name, *[held.get(*default).strip() for default in defaults]) for name, held in self._nodes]
        kinds = {True: "directed", False: "undirected", None: "directed" if self.directed else "undirected"}
        links = [(source, target, kinds[directed]) for source, target, directed in self._links]
        return Graph(
            self.name,
            self.key,
            self._table(("id", *titles), nodes, self._node_lines),
            self._table(("source", "target", "type"), links, self._link_lines),
            self.crs,
        )

    def _table(self, header: Row, rows: Sequence[Row], lines: Sequence[int]) -> Table:
        return Table(self.name, self.key, list(rows), lines, unit=self.unit, typed=True, header=header)


def _text(value: object) -> str:
    if isinstance(value, list | tuple | np.ndarray):
        return " ".join(map(str, value))
    return "" if value is None else str(value)


def from_networkx(
    graph: Any,
    position: str | Sequence[str] | None,
    label: str | None,
    directed: bool | None,
    geographic: bool | None,
) -> SpatialNetwork:
    if not hasattr(graph, "is_directed"):
        raise ParameterError(f"graph must be a networkx graph, not a {type(graph).__name__}.", "graph")
    if len(set(map(str, graph))) < len(graph):
        raise ParameterError("Two nodes have the same name once written as text, as 1 and '1' do.", "graph")
    wanted = [position] if isinstance(position, str) else list(position or ())
    if len(wanted) > 3:
        raise ParameterError("position names more than three attributes.", "position")
    answers: dict[str, object] = {"label": label, "directed": directed, "geographic": geographic}
    unlimited = Limits(nodes=len(graph), links=graph.number_of_edges(), cells=len(graph) * MOST_COLUMNS)
    if len(wanted) > 1:
        axes = axis_columns(wanted)
        if "latitude" in axes and "longitude" in axes:
            wanted = [wanted[axes["longitude"][0]], wanted[axes["latitude"][0]]]
        elif geographic and "x" not in axes:
            wanted.reverse()
        answers |= dict(zip("xyz", [*wanted, "none"], strict=False))
    reading = Reading(answers, unlimited)
    builder = GraphBuilder("The graph", "1", reading, unit="item")
    builder.directed, builder.crs = graph.is_directed(), str(graph.graph.get("crs") or "plane")
    for number, (node, held) in enumerate(graph.nodes(data=True), 1):
        if len(wanted) == 1:
            held = {key: held[key] for key in (label, "label", "name") if key in held} | {
                "pos": held.get(wanted[0])
            }
        builder.add_node(number, str(node), {str(key): _text(value) for key, value in held.items()})
    for number, (source, target) in enumerate(graph.edges(), 1):
        builder.add_link(number, str(source), str(target))
    return assemble([builder.graph()], reading)
