"""Node-link JSON, as networkx, d3, Cytoscape, graphology and vis write it."""

from collections.abc import Mapping
from typing import Any

from navsw.spatial.reading import cells
from navsw.spatial.reading.context import Reading
from navsw.spatial.reading.formats.files import File
from navsw.spatial.reading.parts import Part, Table
from navsw.spatial.reading.records import GraphBuilder, as_text

_WRAPPERS = ("data", "attributes", "properties", "metadata")
_ENDS = (("source", "target"), ("from", "to"), ("src", "dst"))


def flattened(item: Mapping[str, Any]) -> dict[str, str]:
    """An object's values as cells, with those of the objects in it."""
    found: dict[str, str] = {}
    for key, value in item.items():
        if isinstance(value, dict):
            prefix = "" if key in _WRAPPERS else "drawn " if key == "position" else f"{key} "
            found |= {
                prefix + inner: as_text(cell) for inner, cell in value.items() if not isinstance(cell, dict)
            }
        else:
            found[key] = as_text(value)
    return found


class NodeLink:
    def __init__(self, file: File, reading: Reading) -> None:
        self._builder = GraphBuilder(file.name, file.key, reading, unit="item")
        self._adjacent = 0

    def add(self, number: int, kind: str, key: str | None, item: Any) -> None:
        builder = self._builder
        if kind == "adjacency":  # networkx's other form: the neighbours of each node in turn
            if not isinstance(item, list) or self._adjacent >= len(builder.nodes.rows):
                raise builder.error('"adjacency" must follow "nodes", with a list for each.', number)
            source, self._adjacent = builder.nodes.rows[self._adjacent][0], self._adjacent + 1
            for held in (flattened(other if isinstance(other, dict) else {"id": other}) for other in item):
                builder.add_link(number, source, held.pop("id", None), None, held)
            return
        if not isinstance(item, dict):
            is_pair = kind in ("links", "edges") and isinstance(item, list)
            item = dict(zip(("source", "target", "weight"), item, strict=False)) if is_pair else {"id": item}
        held = flattened(item)
        # Once d3 has run, a link holds its two nodes whole.
        spellings = [(f"{s}{tail}", f"{t}{tail}") for s, t in _ENDS for tail in ("", " id", " index")]
        ends = next((pair for pair in spellings if set(pair) <= held.keys()), None)
        if kind in ("links", "edges") or (kind in ("", "elements") and ends):
            if not ends:
                raise builder.error('this link has no "source" and "target".', number)
            source, target = map(held.pop, ends)
            held = {
                title: cell for title, cell in held.items() if not title.startswith(("source ", "target "))
            }
            builder.add_link(number, source, target, None, held)
        else:
            name = held.pop("id", None) or held.pop("key", None) or key
            builder.add_node(number, str(len(builder.nodes.rows)) if name is None else name, held)

    def _rename(self, nodes: Table, links: Table) -> None:
        """Older writers link the nodes by their place in the list, or by a name where they have no ids."""
        ends = {*links.column(0), *links.column(1)}
        if ends <= set(ids := nodes.column(0)):
            return
        columns = [nodes.column(i) for i, title in enumerate(nodes.header) if title in ("name", "label")]
        if all(end.isdecimal() and cells.whole(end) in range(len(ids)) for end in ends):
            columns = [list(map(str, range(len(ids))))]
        for column in (column for column in columns if ends <= set(column)):
            known = dict(zip(column, ids, strict=True))
            for index, row in enumerate(links.rows):
                source, target = cells.comparable(row[:2])
                links.rows[index] = known[source], known[target], *row[2:]
            return

    def parts(self, about: Mapping[str, Any]) -> list[Part]:
        builder = self._builder
        said = flattened(about)
        one_way = said.get("directed", said.get("options type", "")).lower()
        builder.directed = {"true": True, "directed": True, "false": False, "undirected": False}.get(one_way)
        builder.crs = said.get("crs", "")
        if not builder.nodes.rows:
            links = builder.links.table(builder.name, builder.key, builder.unit)
            links.one_way = builder.directed
            return [links] if links.rows else []
        graph = builder.graph()
        if not graph.links.rows:
            return [graph.nodes]
        self._rename(graph.nodes, graph.links)
        return [graph]
