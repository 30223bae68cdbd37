"""What the tables and graphs mean: which are the nodes and the links, by which columns, in which geometry.

Each module settles one question, and checks its guess against the data. `interpret` asks them in turn.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from navsw.solvers.work import Floats
from navsw.spatial.reading import cells, names
from navsw.spatial.reading.context import Reading
from navsw.spatial.reading.meaning.columns import check_lengths, unused_columns
from navsw.spatial.reading.meaning.coordinates import Coordinates, read_coordinates, with_points_split
from navsw.spatial.reading.meaning.direction import pick_direction
from navsw.spatial.reading.meaning.distance import Placing, pick_distance, settle_distance
from navsw.spatial.reading.meaning.endpoints import with_ends_as_nodes
from navsw.spatial.reading.meaning.ends import ROW_NUMBERS, Keys, pick_ends
from navsw.spatial.reading.meaning.header import chosen_table
from navsw.spatial.reading.meaning.links import Links, matrix_links, table_links
from navsw.spatial.reading.meaning.matrix import Matrix, read_matrix
from navsw.spatial.reading.meaning.nodes import (
    Nodes,
    build_nodes,
    check_clashes,
    check_offset,
    first_index,
    pick_id,
)
from navsw.spatial.reading.meaning.roles import answer_named, assign_roles
from navsw.spatial.reading.meaning.vectors import with_vectors_joined
from navsw.spatial.reading.meaning.weights import Cut, pick_cut
from navsw.spatial.reading.parts import Graph, Part, RawRows, Table
from navsw.spatial.reading.rows import Rows
from navsw.spatial.report import counted


@dataclass(frozen=True, eq=False)
class Meaning:
    """A density is a share of the pairs of `pairs_of` nodes. `files` names those used."""

    nodes: Nodes
    positions: Floats
    distance: str
    links: list[Links]
    direction: str
    cut: Cut
    pairs_of: int
    files: str


def interpret(parts: Sequence[Part], reading: Reading) -> Meaning:
    cut = pick_cut(reading)
    answer_named(parts, reading)
    parts = with_ends_as_nodes(with_vectors_joined(parts, reading), reading)
    roles = assign_roles(parts, reading)
    # These are on record from the start, for a page that has to ask about something else.
    pick_direction([], reading)
    distance = pick_distance(reading, "euclidean")
    said_distance = distance if reading.given("distance") else None

    holder = next(part for part in parts if roles[part] in ("nodes", "network"))
    grids = [part for part in parts if isinstance(part, RawRows)]
    table = with_points_split(holder.nodes if isinstance(holder, Graph) else chosen_table(holder, reading))
    reading.budget.check("nodes", len(table.rows), table.name)
    matrices = [read_matrix(grid, cut, reading) for grid in grids if roles[grid] == "matrix"]
    found = read_coordinates(table, reading, said_distance, by_order=bool(matrices))
    reading.progress(1)

    keys = Keys(table, found.columns)
    id_column = 0 if roles[holder] == "network" else pick_id(keys, reading, None)
    if id_column is None:
        del reading.choices["id"]  # it follows from the links, so it is not yet a question
    known = keys if id_column is None else Keys(table, found.columns, id_column)
    linking = [part for part in parts if roles[part] in ("links", "network")]
    tables = [_link_table(part, known, part is holder, reading) for part in linking]
    id_column, ids = _ids(keys, id_column, tables, matrices, reading)
    labels = _separate_labels([grid for grid in grids if roles[grid] == "labels"], matrices, table, id_column)
    nodes = build_nodes(keys, id_column, ids, labels, found.values, reading)

    described = len(reading.sources)
    links = [table_links(each, ends, nodes, cut, reading) for each, ends in tables]
    links += [matrix_links(matrix, nodes, table, reading) for matrix in matrices]
    direction = pick_direction([each.one_way for each in links], reading)
    pairs = np.concatenate([each.pairs[(each.pairs >= 0).all(axis=1)] for each in links])
    check_clashes(nodes, pairs, table)
    crs = holder.crs if isinstance(holder, Graph) else ""
    placing = settle_distance(found, nodes.values, pairs, said_distance, crs, reading)
    reading.sources.insert(described, _describe_nodes(found, placing, nodes, id_column))
    size = max((matrix.size for matrix in matrices), default=len(nodes.names))
    files = ", ".join(part.name for part in parts if roles[part] != "ignore")
    return Meaning(
        nodes, placing.positions(nodes.values), placing.distance, links, direction, cut, size, files
    )


def _ids(
    keys: Keys,
    column: int | None,
    tables: list[tuple[Table, tuple[int, int]]],
    matrices: list[Matrix],
    reading: Reading,
) -> tuple[int, list[str]]:
    """The column of the nodes that the links refer to, unless it is given, and each row's id."""
    table, ends = keys.table, [(links, links.column(index)) for links, pair in tables for index in pair]
    if column is None:
        sample = [cell for links, pair in tables for index in pair for cell in links.sampled(index)]
        column = keys.guess(sample) if sample else _id_for_matrices(keys, matrices)
        pick_id(keys, reading, column)
        if column != ROW_NUMBERS:
            check_offset(table, column, ends, reading)
    if column == ROW_NUMBERS:
        first = first_index(table, ends, reading)
        return column, [str(number) for number in range(first, first + len(table.rows))]
    check_lengths(table, max(column, *keys.coordinates))
    return column, table.column(column)


def _link_table(part: Part, keys: Keys, own: bool, reading: Reading) -> tuple[Table, tuple[int, int]]:
    if isinstance(part, RawRows):
        links = chosen_table(part, reading, keys, keys.table)
        reading.budget.check("links", len(links.rows), part.name)
        return links, pick_ends(links, keys, reading)
    label = names.ranked(part.nodes.header, names.LABELS)[:1]
    if own or not label:
        return part.links, (0, 1)
    # GML and Pajek number their nodes, so a table from elsewhere may know them by their labels.
    labels = dict(zip(part.nodes.column(0), part.nodes.column(label[0]), strict=True))
    if keys.best_share(part.nodes.sampled(label[0])) < max(keys.best_share(part.nodes.sampled(0)), 0.5):
        return part.links, (0, 1)
    rows = Rows(
        (labels.get(start, start), labels.get(end, end), *rest) for start, end, *rest in part.links.rows
    )
    return replace(part.links, rows=rows), (0, 1)


def _id_for_matrices(keys: Keys, matrices: list[Matrix]) -> int:
    labels = [label for matrix in matrices for label in matrix.labels]
    shares = {index: keys.share(index, labels) for index in keys.columns}
    best = max(shares, key=lambda index: shares[index], default=None)
    return best if best is not None and shares[best] > 0.5 else keys.guess(())


def _separate_labels(grids: list[RawRows], matrices: list[Matrix], nodes: Table, id_column: int) -> list[str]:
    size = len(nodes.rows)
    for grid in grids:
        if len(grid.rows) not in (size, size + 1):
            raise grid.error(f"there are {len(grid.rows):,} names for the {size:,} rows of {nodes.name}.")
        return cells.comparable(" ".join(row).strip() for row in grid.rows[-size:])
    listed = [matrix.labels for matrix in matrices if len(matrix.labels) == size]
    return listed[0] if listed and id_column == ROW_NUMBERS and not cells.is_count(listed[0]) else []


def _describe_nodes(found: Coordinates, placing: Placing, nodes: Nodes, id_column: int) -> str:
    table, columns = found.table, [found.columns[axis] for axis in placing.axes]
    places = ", ".join(
        f"{kind} from {table.title(i)}" for kind, i in zip(placing.titles, columns, strict=False)
    )
    named = f"ids from {table.title(id_column)}" if id_column >= 0 else f"numbered from {nodes.names[0]}"
    distance = "Euclidean" if placing.distance == "euclidean" else placing.distance
    # A point in one cell was used by way of the columns that it was split into.
    whole = [i for i, title in enumerate(table.header) if f"{title} x" in table.header[-3:]]
    unused = unused_columns(table, [id_column, nodes.label_column, *columns, *whole])
    return (
        f"{table.name}: {counted(len(table.rows), 'node')}, {named}, {places}; {distance} distance.{unused}"
    )
