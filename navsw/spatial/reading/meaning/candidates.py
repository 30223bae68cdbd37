"""Each part of the files as it first appears, before its role is settled."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from navsw.spatial.reading import cells, names
from navsw.spatial.reading.context import IGNORE
from navsw.spatial.reading.meaning.conditions import choose_rows
from navsw.spatial.reading.meaning.coordinates import named_axes, point_split
from navsw.spatial.reading.meaning.ends import Naming, Pair
from navsw.spatial.reading.meaning.header import guessed_table
from navsw.spatial.reading.meaning.inquiry import Inquiry
from navsw.spatial.reading.meaning.keys import MOST, Keys
from navsw.spatial.reading.meaning.matrix import find_layout, is_plainly_matrix
from navsw.spatial.reading.meaning.ranking import first_of
from navsw.spatial.reading.meaning.weights import AMOUNTS, STRENGTHS
from navsw.spatial.reading.parts import SMALL_SQUARE, Graph, Part, RawRows, Table
from navsw.spatial.reading.steps.matrix import Layout
from navsw.spatial.reading.steps.shaping import FilePart, GraphSide, SideBySide
from navsw.spatial.reading.tables import PlanStep

_GRID_ROLES = {
    "nodes": "Nodes",
    "links": "Links, one to a row",
    "network": "Nodes, each naming those that it links to",
    "lines": "Links, with the places of both ends",
    "neighbours": "Links, as a node and its neighbours",
    "matrix": "Links, as a matrix",
    "places": "Places, to which the nodes refer",
    "labels": "The nodes' names, in order",
} | IGNORE
_GRAPH_ROLES = {"network": "Nodes and links", "nodes": "Only the nodes", "links": "Only the links"} | IGNORE

_NODE_WORDS = {
    "node",
    "nodes",
    "vertex",
    "vertices",
    "coor",
    "centres",
    "centers",
    "centroids",
    "places",
    *names.POINTS,
}
_LINK_WORDS = {"edge", "edges", "edgelist", "link", "links", "arcs", "routes", "adjacency", "adj", "matrix"}
_ONWARD_WORDS = {
    *("next", "previous", "prev", "parent", "to", "target", "downstream", "upstream", "successor"),
    *("neighbour", "neighbours", "neighbor", "neighbors", "adjacent", "children", "links"),
}


def keys_of(nodes: Table) -> Keys:
    """Return the keys of a table whose coordinates are not yet chosen."""
    named = named_axes(nodes) or ()
    return Keys(nodes, [index for index in nodes.numeric if nodes.fractional(index) or index in named])


@dataclass(eq=False)
class Candidate:
    """A grid's `nodes` and `links` are both the grid under its likely header. `said` is the caller's role."""

    part: Part
    nodes: Table
    links: Table
    said: str | None = None

    @property
    def name(self) -> str:
        return self.part.name

    @property
    def is_graph(self) -> bool:
        return isinstance(self.part, Graph)

    @property
    def is_gathered(self) -> bool:
        """Whether it is the graph that was made from tables of lines."""
        return isinstance(self.part, Graph) and self.part.is_gathered

    @property
    def grid(self) -> RawRows:
        if isinstance(self.part, Graph):
            return self.part.links
        return self.part

    def ask_role(self, guess: str | None, inquiry: Inquiry) -> str | None:
        if self.is_gathered:
            return guess  # its tables have been asked about already
        return inquiry.pick_role(
            self.part.name, self.part.key, _GRAPH_ROLES if self.is_graph else _GRID_ROLES, guess
        )

    @cached_property
    def keys(self) -> Keys:
        return keys_of(self.nodes)

    @cached_property
    def layout(self) -> Layout:
        return find_layout(self.grid)

    @cached_property
    def is_plainly_matrix(self) -> bool:
        return not self.is_graph and not self.names_ends and is_plainly_matrix(self.grid, self.layout)

    @cached_property
    def names_ends(self) -> bool:
        return bool(names.end_columns(self.links.header))

    @cached_property
    def names_ends_alike(self) -> bool:
        """Whether two columns have names such as u and v, which other things have too."""
        return bool(names.end_columns(self.nodes.titles, names.WEAK_ENDS))

    @property
    def is_large_matrix(self) -> bool:
        """Whether it is a matrix that cannot be a short table."""
        return self.is_plainly_matrix and (self.layout.width > SMALL_SQUARE or not self.grid.rows)

    @cached_property
    def hint(self) -> int:
        """What its name suggests: 1 for nodes, −1 for links, or 0."""
        words = set(names.words(self.part.name.rpartition(" [")[2]))
        if words & _LINK_WORDS:
            return -1
        if words & _NODE_WORDS:
            return 1
        return 0

    @cached_property
    def is_placed(self) -> bool:
        """Whether it names coordinates. Beside two ends, x may be a reactance, and geometry a shape."""
        table, has_ends = self.nodes, self.names_ends_alike
        if names.names_axes(table.titles):
            return not has_ends or named_axes(table) is not None  # lat1 and lat2 are the two ends of a link
        return not has_ends and bool(named_axes(table) or point_split(table))

    def naming(self, nodes: "Candidate") -> Naming:
        return Naming(self.links, nodes.keys)


def sampled_ends(candidates: Sequence[Candidate]) -> list[str]:
    """Return some of the ids that these links use, as far as can be told before their ends are chosen."""
    found = []
    for table in (each.links for each in candidates):
        ends = first_of(names.end_columns(table.header, names.ALL_ENDS), table.filled[:2])
        found += [cell for index in ends for cell in table.sampled(index)]
    return found


def key_columns(table: Table, places: Table) -> Pair | None:
    """Return a table's column that holds ids of the places, and theirs. Its own ids are the last resort."""
    keys, own, titled = keys_of(places), keys_of(table).likeliest(), names.ranked(table.titles, names.IDS)
    likely = [index for index in table.filled if index not in table.numeric or index in (own, *titled)]
    for index in sorted(likely, key=lambda index: (index == own, index not in titled)):
        shares = keys.shares(table.sampled(index))
        for key in keys.columns:
            if shares[key] > 0.8:
                return index, key
    return None


def _names_other_rows(table: Table, own: int, ids: set[str], column: int) -> bool:
    """Tell whether most of a column's cells are, or list, ids of other rows."""
    others = []
    for row in table.sample:
        if len(row) <= max(column, own) or row[column] in ("", row[own]):
            continue
        if row[column] in ids:
            others.append(row[column])
        else:
            others.extend(cells.items(row[column]))
    return sum(other in ids for other in others) > MOST * len(others)


def own_links(table: Table) -> Pair | None:
    """Return the column of a table's ids and one that names another of its rows, as a stop's next stop."""
    axes = named_axes(table) or ()
    free = [index for index in table.filled if index not in axes and not table.fractional(index)]
    onward = {i for i, title in enumerate(table.titles) if _ONWARD_WORDS.intersection(names.words(title))}
    starts = [start for start, _ in names.end_columns(table.titles)]
    likeliest = starts + names.ranked(table.titles, names.IDS) + free
    own = first_of((index for index in likeliest if index in free and index not in onward), None)
    if own is None:
        return None
    ids = set(table.column(own))
    for index in free:
        # Small numbers pass for ids, so a column of numbers needs a title such as "next".
        could_name = index in onward or index not in table.numeric
        if could_name and _names_other_rows(table, own, ids, index):
            return own, index
    return None


def graph_candidate(step: PlanStep[Graph], inquiry: Inquiry) -> Candidate:
    nodes, links = (inquiry.make(GraphSide(step, side)) for side in ("nodes", "links"))
    return Candidate(inquiry.make(step), nodes, links)


def _candidate(step: FilePart, inquiry: Inquiry) -> Candidate:
    part = inquiry.make(step)
    if isinstance(part, Graph):
        graph = graph_candidate(step, inquiry)
        inquiry.show(graph.nodes, "nodes")
        inquiry.show(graph.links, "links")
        links, nodes = choose_rows(inquiry, graph.links, graph.nodes)
        return Candidate(part, nodes, links)
    table = guessed_table(part, inquiry)
    inquiry.show(table)
    return Candidate(part, table, table)


def _vector_title(table: Table) -> str:
    """Return its header, or else the name of its variable or its file."""
    if table.header:
        return table.header[0]
    if variable := re.search(r"([^.\[]+)\]$", table.name):
        return variable[1]
    return table.name.partition(".")[0]


def _vector_groups(vectors: list[Candidate], has_rival: bool) -> list[list[Candidate]]:
    """Group vectors of one length into the ends of links with their weights, and the coordinates."""
    titles = [_vector_title(each.nodes) for each in vectors]
    ends = first_of(names.end_columns(titles, names.ALL_ENDS), ())
    of_links = []
    if ends and not any(vectors[index].nodes.fractional(0) for index in ends):
        of_links = [*ends, *names.ranked(titles, (*STRENGTHS, *AMOUNTS, "directed", "oneway"))]
    of_nodes = [index for index in range(len(vectors)) if index not in of_links]
    if (has_rival or of_links) and not names.names_coordinates([titles[index] for index in of_nodes]):
        of_nodes = []
    return [[vectors[index] for index in group] for group in (of_links, of_nodes) if len(group) > 1]


def _joined(vectors: list[Candidate], inquiry: Inquiry) -> Candidate:
    columns = [each.nodes for each in vectors]
    table = inquiry.make(SideBySide(tuple(each.step for each in columns), tuple(map(_vector_title, columns))))
    inquiry.show(table)
    return replace(vectors[0], part=table, nodes=table, links=table)


def _with_vectors_joined(found: list[Candidate], inquiry: Inquiry) -> list[Candidate]:
    """Make one table of columns that were saved apart, such as x and y in two variables."""
    by_length: dict[int, list[Candidate]] = defaultdict(list)
    for each in found:
        if not each.is_graph and each.said in (None, "nodes", "links") and len(each.nodes.rows) > 1:
            by_length[len(each.nodes.rows)].append(each)
    for length, grids in by_length.items():
        vectors = [each for each in grids if each.nodes.width == 1 and each.nodes.numeric]
        has_rival = any(1 < len(each.nodes.numeric) != length for each in grids)
        for group in _vector_groups(vectors, has_rival):
            found[found.index(group[0])] = _joined(group, inquiry)
            found = [each for each in found if each not in group]
    return found


def candidates_of(parts: Sequence[Part], inquiry: Inquiry) -> list[Candidate]:
    """Return the parts that may hold some of the network, each with any role that the caller gave it."""
    found = []
    for index, part in enumerate(parts):
        candidate = _candidate(FilePart(index, part.name), inquiry)
        if inquiry.given("role", part.key):
            candidate.said = candidate.ask_role(None, inquiry)
        if isinstance(part, Table) and part.is_aside and not candidate.said:
            candidate.said = candidate.ask_role("ignore", inquiry)
        found.append(candidate)
    return _with_vectors_joined(found, inquiry)
