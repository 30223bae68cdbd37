"""Joins the nodes and the links of all the parts into a network, counting what is lost on the way."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from navsw.model import ParameterError, excerpt
from navsw.solvers.work import Ints
from navsw.spatial.network import ASYMMETRIC, Report, SpatialNetwork, counted, is_symmetric, tidy
from navsw.spatial.reading import cells, names
from navsw.spatial.reading.context import Reading
from navsw.spatial.reading.coordinates import read_positions, with_points_split
from navsw.spatial.reading.ends import ROW_NUMBERS, Keys, pick_ends
from navsw.spatial.reading.errors import ReadError
from navsw.spatial.reading.header import chosen_table
from navsw.spatial.reading.matrix import Matrix, read_matrix
from navsw.spatial.reading.nodes import NO_ID, UNKNOWN, Nodes, build_nodes, check_offset, first_index, pick_id
from navsw.spatial.reading.roles import assign_roles
from navsw.spatial.reading.table import Graph, Grid, Part, Table

DIRECTIONS = {"two-way": "Two-way", "one-way": "One-way, from source to target"}
SPELLINGS = {"yes": "one-way", "directed": "one-way", "no": "two-way", "undirected": "two-way"}
KINDS = {"directed", "undirected", "mutual"}


@dataclass(eq=False)
class Links:
    pairs: Ints  # indices of nodes, or NO_ID or UNKNOWN
    one_way: NDArray[np.bool_]  # for each, as its file has it
    mirrored: bool = False  # from a symmetric matrix, which lists each link both ways


def assemble(parts: Sequence[Part], reading: Reading) -> SpatialNetwork:
    roles = assign_roles(parts, reading)
    _pick_direction([], reading)  # on record from the start, for a page that has to ask about something else
    holder = next(part for part in parts if roles[part] in ("nodes", "network"))
    grids = [part for part in parts if isinstance(part, Grid)]
    table = with_points_split(holder.nodes if isinstance(holder, Graph) else chosen_table(holder, reading))
    reading.budget.check("nodes", len(table.rows), table.name)
    matrices = [read_matrix(grid, reading) for grid in grids if roles[grid] == "matrix"]
    crs = holder.crs if isinstance(holder, Graph) else ""
    positions, geographic, axes = read_positions(table, reading, crs, by_order=bool(matrices))
    reading.progress(1)

    keys = Keys(table, axes)
    own = roles[holder] == "network"
    said = 0 if own else pick_id(keys, reading, None)
    if said is None:
        del reading.choices["id"]  # it follows from the links, so it is not yet a question
    known = keys if said is None else Keys(table, axes, said)
    linking = [part for part in parts if roles[part] in ("links", "network")]
    tables = [_link_table(part, known, part is holder, reading) for part in linking]
    ends = [(links, links.column(index)) for links, pair in tables for index in pair]
    id_column = said
    if id_column is None:
        sample = [cell for links, pair in tables for index in pair for cell in links.sampled(index)]
        id_column = keys.guess(sample) if sample else _id_for_matrices(keys, matrices)
        pick_id(keys, reading, id_column)
        if id_column != ROW_NUMBERS:
            check_offset(table, id_column, ends, reading)
    labels = _separate_labels([grid for grid in grids if roles[grid] == "labels"], matrices, table, id_column)
    if id_column == ROW_NUMBERS:
        first = first_index(table, ends, reading)
        ids = [str(number) for number in range(first, first + len(table.rows))]
    else:
        table.check_lengths(max(id_column, *axes))
        ids = table.column(id_column)
    nodes = build_nodes(keys, id_column, ids, labels, positions, reading)
    reading.sources.append(_describe_nodes(table, id_column, axes, geographic, ids))

    found = [_table_links(links, pair, nodes, reading) for links, pair in tables]
    found += [_matrix_links(matrix, nodes, table, reading) for matrix in matrices]
    pairs, directed = _directed_pairs(found, reading)
    absent, unknown = (pairs == NO_ID).any(axis=1), (pairs == UNKNOWN).any(axis=1)
    usable = pairs[~(absent | unknown)]
    _check_clashes(nodes, usable, table)
    for keyword in reading.unused():
        reading.note(f"The keyword {keyword} does not apply to these files, and was not used.")
    without_id = int((nodes.of_row == NO_ID).sum())
    report = Report(
        sources=tuple(reading.sources),
        nodes_read=len(ids),
        nodes_without_id=without_id,
        nodes_repeated=len(ids) - without_id - len(nodes.names),
        links_read=len(pairs),
        links_without_id=int(absent.sum()),
        links_to_unknown_nodes=int((unknown & ~absent).sum()),
        notes=tuple(reading.notes),
        choices=reading.listed_choices(),
    )
    raw = SpatialNetwork(
        tuple(nodes.names), tuple(nodes.labels), nodes.positions, usable, directed, geographic
    )
    try:
        return tidy(replace(raw, report=report))
    except ParameterError as error:
        listed = ", ".join(part.name for part in parts if roles[part] != "ignore")
        strangers = [note for note in reading.notes if "not among the nodes" in note]
        cause = " ".join([str(error)[0].lower() + str(error)[1:], *strangers])
        raise ReadError.at(listed, cause) from None


def _link_table(part: Part, keys: Keys, own: bool, reading: Reading) -> tuple[Table, tuple[int, int]]:
    if isinstance(part, Grid):
        links = chosen_table(part, reading, keys)
        reading.budget.spend("links", len(links.rows), part.name)
        return links, pick_ends(links, keys, reading)
    reading.budget.spend("links", len(part.links.rows), part.name)
    label = names.ranked(part.nodes.header, names.LABELS)[:1]
    if own or not label:
        return part.links, (0, 1)
    # GML and Pajek number their nodes, so a table from elsewhere may know them by their labels.
    labels = dict(zip(part.nodes.column(0), part.nodes.column(label[0]), strict=True))
    if keys.best_share(part.nodes.sampled(label[0])) < max(keys.best_share(part.nodes.sampled(0)), 0.5):
        return part.links, (0, 1)
    rows = [(labels.get(start, start), labels.get(end, end), kind) for start, end, kind in part.links.rows]
    return replace(part.links, rows=list(rows), _columns={}), (0, 1)


def _id_for_matrices(keys: Keys, matrices: list[Matrix]) -> int:
    labels = [label for matrix in matrices for label in matrix.labels]
    shares = {index: keys.share(index, labels) for index in keys.columns}
    best = max(shares, key=lambda index: shares[index], default=None)
    return best if best is not None and shares[best] > 0.5 else keys.guess(())


def _separate_labels(grids: list[Grid], matrices: list[Matrix], nodes: Table, id_column: int) -> list[str]:
    size = len(nodes.rows)
    for grid in grids:
        if len(grid.rows) not in (size, size + 1):
            raise grid.error(f"there are {len(grid.rows):,} names for the {size:,} rows of {nodes.name}.")
        return cells.comparable(" ".join(row).strip() for row in grid.rows[-size:])
    listed = [matrix.labels for matrix in matrices if len(matrix.labels) == size]
    return listed[0] if listed and id_column == ROW_NUMBERS and not cells.is_count(listed[0]) else []


def _describe_nodes(table: Table, id_column: int, axes: list[int], geographic: bool, ids: list[str]) -> str:
    kinds = ("longitude", "latitude") if geographic else "xyz"
    places = ", ".join(f"{kind} from {table.title(index)}" for kind, index in zip(kinds, axes, strict=False))
    named = f"ids from {table.title(id_column)}" if id_column >= 0 else f"numbered from {ids[0]}"
    distance = "great-circle" if geographic else "Euclidean"
    return f"{table.name}: {counted(len(ids), 'node')}, {named}, {places}; {distance} distance."


def _table_links(links: Table, pair: tuple[int, int], nodes: Nodes, reading: Reading) -> Links:
    columns = [links.column(index) for index in pair]
    pairs = nodes.find(columns[0] + columns[1], links.name, reading).reshape(2, -1).T
    for row, side in np.argwhere(pairs == UNKNOWN)[:1].tolist():
        reading.note(
            f"The first id in {links.name} that is not among the nodes is {excerpt(columns[side][row])}, "
            f"on {links.unit} {links.lines[row]}."
        )
    one_way = np.zeros(len(pairs), bool)
    for index in names.ranked(links.header[: links.width], ("type",)):  # as Gephi writes it
        kinds = [cell.lower() for cell in links.column(index)]
        if set(kinds) - {""} <= KINDS:
            one_way |= np.fromiter((kind == "directed" for kind in kinds), bool, len(kinds))
    ends = "" if links.typed and links.header else f", from {' to '.join(map(links.title, pair))}"
    reading.sources.append(f"{links.name}: {counted(len(pairs), 'link')}{ends}.")
    return Links(pairs, one_way)


def _matrix_links(matrix: Matrix, nodes: Nodes, table: Table, reading: Reading) -> Links:
    name, labels = matrix.grid.name, matrix.labels
    index, how = nodes.of_row, "in the order of the nodes"
    if labels and not nodes.numbered:
        found = nodes.find(labels, name, reading)
        share, same_size = np.mean(found >= 0), matrix.size == len(table.rows)
        if share == 1 or (share > 0.5 and not (same_size and cells.is_count(labels))):
            index, how = found, "matched to the nodes by its labels"
            for stranger in np.flatnonzero(found == UNKNOWN)[:1]:
                reading.note(
                    f"The first label of {name} that is not among the nodes is {excerpt(labels[stranger])}."
                )
        elif not cells.is_count(labels):
            reading.note(f"The labels of {name} are not the nodes' ids, so its rows were taken in order.")
    if len(index) != matrix.size:
        raise matrix.grid.error(
            f"the matrix has {matrix.size:,} rows, but {table.name} has {counted(len(table.rows), 'node')}. "
            "Check that they belong together, and the header of each."
        )
    symmetric = is_symmetric(matrix.entries, matrix.size)
    rows, columns = matrix.entries.T
    reading.budget.spend("links", int((rows <= columns).sum()) if symmetric else len(rows), name)
    if not symmetric and reading.choices["direction"].value == "two-way" and reading.given("direction"):
        reading.note(f"{name} is not symmetric, and an entry on either side was taken as a two-way link.")
    elif not symmetric:
        reading.note(ASYMMETRIC)
        if (rows <= columns).all() or (rows >= columns).all():
            reading.note(f"Only one triangle of {name} is filled. If that stands for both, choose two-way.")
    reading.sources.append(f"{name}: a {matrix.size:,} × {matrix.size:,} matrix, {how}.")
    return Links(index[matrix.entries], np.full(len(rows), not symmetric), symmetric)


def _pick_direction(found: list[Links], reading: Reading) -> str | None:
    some = any(links.one_way.any() for links in found)
    mixed = some and not all(links.one_way.all() for links in found)
    options = DIRECTIONS | ({"mixed": "Each as the file says"} if mixed else {})
    guess = "mixed" if mixed else "one-way" if some else "two-way"
    spellings = SPELLINGS | {"mixed": "mixed"}
    return reading.pick("direction", "Are the links two-way or one-way?", options, guess, "", spellings.get)


def _directed_pairs(found: list[Links], reading: Reading) -> tuple[Ints, bool]:
    direction = _pick_direction(found, reading)
    pieces = []
    for links in found:
        pairs = links.pairs
        if links.mirrored and direction == "two-way":
            pairs = pairs[pairs[:, 0] <= pairs[:, 1]]
        elif direction == "mixed" and not links.mirrored:
            back = pairs[~links.one_way & (pairs[:, 0] != pairs[:, 1]), ::-1]
            pairs = np.concatenate([pairs, back])
            reading.note("Some links are one-way, so each two-way link counts as one in each direction.")
        pieces.append(pairs)
    return np.concatenate(pieces), direction != "two-way"


def _check_clashes(nodes: Nodes, pairs: Ints, table: Table) -> None:
    """An id at two places matters only if a link uses it."""
    clashing = np.array(list(nodes.clashes), np.int64)
    for node in clashing[np.isin(clashing, pairs)][:1].tolist():
        first, second = nodes.clashes[node]
        raise table.error(
            f"the id {excerpt(nodes.names[node])} is also on {table.unit} {table.lines[first]}, at another "
            "place. Give each node an id of its own, or choose another id column.",
            second,
        )
