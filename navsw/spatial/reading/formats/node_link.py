"""Node-link JSON, as networkx, d3, Cytoscape, graphology and vis write it: its two lists, as tables."""

from collections.abc import Mapping
from typing import Any

from navsw.spatial.reading import names
from navsw.spatial.reading.context import Reading
from navsw.spatial.reading.errors import ReadError
from navsw.spatial.reading.formats.files import File
from navsw.spatial.reading.parts import Graph, Part
from navsw.spatial.reading.records import Records, flattened

NODE_LISTS, LINK_LISTS = ("nodes", "vertices"), ("links", "edges")
LISTS = (*NODE_LISTS, *LINK_LISTS, "adjacency", "elements")
# In a mixed graph of graphology's, a link is one-way unless it says that it is undirected.
_ONE_WAY = {"true": True, "directed": True, "mixed": True, "false": False, "undirected": False}


def _direction(arrows: Any) -> str:
    """vis draws arrows "to", "from" or both, named in a text or switched on in an object."""
    if isinstance(arrows, dict):
        ends = {
            end for end, on in arrows.items() if (on.get("enabled", True) if isinstance(on, dict) else on)
        }
    else:
        ends = set(names.words(str(arrows)))
    forward, backward = bool(ends & {"to", "middle"}), "from" in ends
    return "both" if forward == backward else "forward" if forward else "backward"


def _link_cells(item: dict[str, Any]) -> dict[str, str]:
    """Of a node that a link holds whole, as d3 leaves it, only the id and the place in the list are kept."""
    slim: dict[str, Any] = {}
    for key, value in item.items():
        if key == "arrows":
            slim["direction"] = _direction(value)
        elif key in ("source", "target") and isinstance(value, dict):
            slim[key] = {name: value[name] for name in ("id", "index") if name in value} or value
        else:
            slim[key] = value
    return flattened(slim)


class NodeLink:
    def __init__(self, file: File, reading: Reading) -> None:
        self._file, self._budget = file, reading.budget
        self.nodes, self.links, self._adjacent = Records("id"), Records(), 0

    def _add_link(self, number: int, held: Mapping[str, str]) -> None:
        self.links.add(number, (), held)
        self._budget.check("links", len(self.links.rows), self._file.name)

    def _add_neighbours(self, number: int, item: Any) -> None:
        """networkx's other form: the neighbours of each node in turn."""
        if not isinstance(item, list) or self._adjacent >= len(self.nodes.rows):
            cause = '"adjacency" must follow "nodes", with a list for each.'
            raise ReadError.at(self._file.name, cause, number, "item")
        source, self._adjacent = self.nodes.rows[self._adjacent][0], self._adjacent + 1
        for held in (flattened(other if isinstance(other, dict) else {"id": other}) for other in item):
            self._add_link(number, {"source": source, "target": held.pop("id", "")} | held)

    def add(self, number: int, kind: str, key: str | None, item: Any) -> None:
        if kind == "adjacency":
            self._add_neighbours(number, item)
            return
        if not isinstance(item, dict):
            is_pair = kind in LINK_LISTS and isinstance(item, list)
            item = dict(zip(("source", "target", "weight"), item, strict=False)) if is_pair else {"id": item}
        if kind in LINK_LISTS or (kind not in NODE_LISTS and names.end_columns(list(flattened(item)))):
            self._add_link(number, _link_cells(item))
            return
        held = flattened(item)
        name = held.pop("id", None) or held.pop("key", None) or key or str(len(self.nodes.rows))
        self.nodes.add(number, [name.strip()], held)
        self._budget.check("nodes", len(self.nodes.rows), self._file.name)
        self._budget.check("cells", self.nodes.cells, self._file.name)

    def parts(self, about: Mapping[str, Any]) -> list[Part]:
        name, key, said = self._file.name, self._file.key, flattened(about)
        nodes, links = (records.table(name, key, "item") for records in (self.nodes, self.links))
        links.one_way = _ONE_WAY.get(said.get("directed", said.get("options type", "")).lower())
        match about:
            case {"options": {"edges": {"arrows": arrows}}}:
                links.one_way = _direction(arrows) == "forward"
        if nodes.rows and links.rows:
            return [Graph(name, key, nodes, links, said.get("crs", ""), fixes_columns=False)]
        return [table for table in (nodes, links) if table.rows]
