"""What the tables and graphs mean: which are the nodes and the links, by which columns, in which geometry.

Each module settles one question, and checks its guess against the data. `interpret` asks them in turn.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from navsw.solvers.work import Floats
from navsw.spatial.reading import cells
from navsw.spatial.reading.context import OF_NODES, Reading
from navsw.spatial.reading.meaning.columns import check_lengths, unused_columns
from navsw.spatial.reading.meaning.conditions import check_conditions, with_rows_that_count
from navsw.spatial.reading.meaning.coordinates import Coordinates, read_coordinates
from navsw.spatial.reading.meaning.direction import pick_direction
from navsw.spatial.reading.meaning.distance import Placing, pick_distance, settle_distance
from navsw.spatial.reading.meaning.endpoints import with_ends_as_nodes
from navsw.spatial.reading.meaning.ends import ROW_NUMBERS, Keys
from navsw.spatial.reading.meaning.header import chosen_table, guessed_table
from navsw.spatial.reading.meaning.joining import stacked, with_places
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
from navsw.spatial.reading.meaning.references import LinkTable, go_by_order, link_table
from navsw.spatial.reading.meaning.roles import HOLDING_LINKS, HOLDING_NODES, answer_named, assign_roles
from navsw.spatial.reading.meaning.traits import link_ends, own_links
from navsw.spatial.reading.meaning.vectors import with_vectors_joined
from navsw.spatial.reading.meaning.weights import Cut, pick_cut
from navsw.spatial.reading.parts import Graph, Part, RawRows, Table
from navsw.spatial.report import counted, span_of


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


def _shown(parts: Sequence[Part], reading: Reading) -> Iterator[Part]:
    """Previews each part. A graph loses here the rows that do not count, and a grid once it has a header."""
    for part in parts:
        if isinstance(part, RawRows):
            reading.previews.show(guessed_table(part))
            yield part
            continue
        reading.previews.show(part.nodes, "nodes")
        reading.previews.show(part.links, "links")
        links, nodes = with_rows_that_count(reading, part.links, part.nodes)
        yield replace(part, nodes=nodes, links=links)


def _table_of_nodes(roles: Mapping[Part, str], reading: Reading) -> Table:
    def tables(*wanted: str) -> list[Table]:
        chosen = [part for part, role in roles.items() if role in wanted]
        return [part.nodes if isinstance(part, Graph) else chosen_table(part, reading) for part in chosen]

    first, *others = tables(*HOLDING_NODES)
    for name in OF_NODES:  # the first table's keywords need no suffix, but may have one
        if answer := reading.given(name, first.key):
            reading.answer(name, answer)
    for places in tables("places")[:1]:
        first = with_places(first, places, reading)
    linking = [part for part, role in roles.items() if others and role in HOLDING_LINKS]
    ends = link_ends([part.links if isinstance(part, Graph) else guessed_table(part) for part in linking])
    table = stacked([first, *others], ends, reading)
    reading.budget.check("nodes", len(table.rows), table.name)
    return table


def interpret(parts: Sequence[Part], reading: Reading) -> Meaning:
    parts = list(_shown(parts, reading))
    cut = pick_cut(reading)
    answer_named(parts, reading)
    parts = with_ends_as_nodes(with_vectors_joined(parts, reading), reading)
    roles = assign_roles(parts, reading)
    # These are on record from the start, for a page that has to ask about something else.
    pick_direction([], {}, reading)
    distance = pick_distance(reading, "euclidean")
    said_distance = distance if reading.given("distance") else None

    holder = next(part for part in parts if roles[part] in HOLDING_NODES)
    grids = [part for part in parts if isinstance(part, RawRows)]
    table = _table_of_nodes(roles, reading)
    matrices = [read_matrix(grid, cut, reading) for grid in grids if roles[grid] == "matrix"]
    found = read_coordinates(table, reading, said_distance, by_order=bool(matrices))
    reading.progress(1)

    keys = Keys(table, found.columns)
    is_whole = roles[holder] == "network"
    id_column = (
        0 if is_whole and isinstance(holder, Graph) and holder.fixes_columns else _said_id(keys, reading)
    )
    known = keys if id_column is None else Keys(table, found.columns, id_column)
    linking = [part for part in parts if roles[part] in HOLDING_LINKS and roles[part] != "matrix"]
    tables = [link_table(part, roles[part], known, reading) for part in linking]
    if id_column is None:
        id_column = _guessed_id(keys, holder if is_whole else None, tables, matrices, reading)
        is_listed = is_whole and isinstance(holder, Graph)
        if id_column != ROW_NUMBERS and go_by_order(found, id_column, tables, is_listed, reading):
            pick_id(keys, reading, id_column := ROW_NUMBERS)
    ids = _ids(keys, id_column, tables, reading)
    labels = _separate_labels([grid for grid in grids if roles[grid] == "labels"], matrices, table, id_column)
    nodes = build_nodes(keys, id_column, ids, labels, found.values, reading)

    described = len(reading.sources)
    links = [table_links(each, ends, nodes, cut, reading) for each, ends in tables]
    links += [matrix_links(matrix, nodes, table, reading) for matrix in matrices]
    conditions = {text: words for each in links for text, words in each.conditions.items()}
    direction = pick_direction([each.one_way for each in links], conditions, reading)
    check_conditions(reading)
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


def _said_id(keys: Keys, reading: Reading) -> int | None:
    column = pick_id(keys, reading, None)
    if column is None:
        del reading.choices["id"]  # it follows from the links, so it is not yet a question
    return column


def _ends(tables: Sequence[LinkTable]) -> list[tuple[Table, list[str]]]:
    return [(links, links.column(index)) for links, pair in tables for index in pair]


def _guessed_id(
    keys: Keys, whole: Part | None, tables: Sequence[LinkTable], matrices: list[Matrix], reading: Reading
) -> int:
    """The column that the links refer to. `whole` is any part that holds both nodes and links."""
    sample = [cell for links, pair in tables for index in pair for cell in links.sampled(index)]
    if isinstance(whole, Graph):
        shares = {index: keys.share(index, sample) for index in keys.columns}
        column = (
            max(shares, key=shares.__getitem__)
            if max(shares.values(), default=0) > shares.get(0, 1) + 0.5
            else 0
        )
    elif whole and (ends := own_links(keys.table)):
        column = ends[0]
    else:
        column = keys.guess(sample) if sample else _id_for_matrices(keys, matrices)
    pick_id(keys, reading, column)
    if column != ROW_NUMBERS and not whole and cells.is_count(keys.table.column(column)):
        check_offset(keys.table, column, _ends(tables), reading)
    return column


def _ids(keys: Keys, column: int, tables: Sequence[LinkTable], reading: Reading) -> list[str]:
    table = keys.table
    if column == ROW_NUMBERS:
        first = first_index(table, _ends(tables), reading)
        return [str(number) for number in range(first, first + len(table.rows))]
    check_lengths(table, max(column, *keys.coordinates))
    return table.column(column)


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
    if placing.distance == "great-circle":
        distance = f"{span_of(placing.positions(nodes.values))}; {distance}"
    # A point in one cell was used by way of the columns that it was split into.
    whole = [i for i, title in enumerate(table.header) if f"{title} x" in table.header[-3:]]
    unused = unused_columns(table, [id_column, nodes.label_column, *columns, *whole])
    return (
        f"{table.name}: {counted(len(table.rows), 'node')}, {named}, {places}; {distance} distance.{unused}"
    )
