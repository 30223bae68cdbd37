"""The links of a table or a matrix, as pairs of nodes with their directions and weights."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from navsw.model import excerpt
from navsw.solvers.work import Floats, Ints
from navsw.spatial.matrices import ASYMMETRIC, distinct, unordered_codes
from navsw.spatial.reading import cells
from navsw.spatial.reading.context import Reading
from navsw.spatial.reading.meaning.columns import unused_columns
from navsw.spatial.reading.meaning.conditions import doubt_flags
from navsw.spatial.reading.meaning.direction import (
    BACK,
    BOTH,
    check_returns,
    direction_columns,
    one_way_conditions,
    stated_ways,
)
from navsw.spatial.reading.meaning.matrix import Matrix
from navsw.spatial.reading.meaning.nodes import UNKNOWN, Nodes
from navsw.spatial.reading.meaning.weights import Cut, offer_density, read_weights
from navsw.spatial.reading.parts import Table
from navsw.spatial.report import counted

_MANY_UNKNOWN = 0.2


@dataclass(eq=False)
class Links:
    pairs: Ints  # indices of nodes, or NO_ID or UNKNOWN
    one_way: NDArray[np.bool_]  # for each, as its file has it
    weights: Floats  # NaN if there are none
    left_out: int = 0  # as too weak
    mirrored: bool = False  # from a symmetric matrix, so that each stands for both ways
    conditions: Mapping[str, str] = field(default_factory=dict)  # that could say which are one-way
    before_cut: Ints | None = None  # the nodes that had links before any were left out


def table_links(links: Table, ends: tuple[int, int], nodes: Nodes, cut: Cut, reading: Reading) -> Links:
    known = {name: name for name in nodes.names}  # so that an id is held once, however long it is
    both = [
        known.setdefault(cell, cell) for end in ends for cell in map(cells.composed, links.rows.cells(end))
    ]
    pairs = nodes.find(both, links.name, reading).reshape(2, -1).T
    for row, side in np.argwhere(pairs == UNKNOWN)[:1].tolist():
        stranger = f"{excerpt(links.rows[row][ends[side]])}, on {links.unit} {links.lines[row]}"
        reading.note(f"The first id in {links.name} that is not among the nodes is {stranger}.")
    if len(pairs) > 20 and (lost := (pairs == UNKNOWN).any(axis=1).mean()) > _MANY_UNKNOWN:
        reading.doubt("id", f"{lost:.0%} of the links in {links.name} use an id that is not among the nodes.")
    ways = stated_ways(links, ends, pairs, reading)
    taken = [*ends, ways.column if ways else -1]
    column, weights = read_weights(links, taken, cut, reading)
    doubt_flags(links, [*taken, column, *direction_columns(links, ends)], reading)
    of_link = ways.of_link if ways else np.full(len(pairs), BOTH)
    kept = weights != 0
    pairs = np.where((of_link == BACK)[:, None], pairs[:, ::-1], pairs)[kept]
    reading.budget.spend("links", len(pairs), links.name)
    if ways is None:
        check_returns(links.name, pairs, reading)
    size = len(nodes.names)
    tails, heads = pairs[(pairs >= 0).all(axis=1)].T
    share = len(distinct(unordered_codes(tails, heads, size))) / max(math.comb(size, 2), 1)
    offer_density(links.name, weights[kept], size, share, cut, reading)

    is_graph = links.typed and links.header[:3] == ("source", "target", "directed")
    how = "" if is_graph else f", from {' to '.join(map(links.title, ends))}"
    if ways and ways.column >= 0 and not (is_graph and ways.column == 2):
        how += f", direction from {links.title(ways.column)}"
    if column >= 0:
        how += f", weight from {links.title(column)}"
    reading.sources.append(
        f"{links.name}: {counted(len(kept), 'link')}{how}.{unused_columns(links, [*taken, column])}"
    )
    return Links(
        pairs,
        (of_link != BOTH)[kept],
        weights[kept],
        len(kept) - len(pairs),
        conditions=one_way_conditions(links, ends),
    )


def _nodes_of_rows(matrix: Matrix, nodes: Nodes, table: Table, reading: Reading) -> tuple[Ints, str]:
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
    return index, how


def matrix_links(matrix: Matrix, nodes: Nodes, table: Table, reading: Reading) -> Links:
    (index, how), name, said = (
        _nodes_of_rows(matrix, nodes, table, reading),
        matrix.grid.name,
        matrix.grid.one_way,
    )
    rows, columns = matrix.entries.T
    one_way = not matrix.symmetric and said is not False
    is_two_way = (
        reading.choices["direction"].value == "two-way" if reading.given("direction") else not one_way
    )
    if not matrix.symmetric and is_two_way:
        reading.note(f"{name} is not symmetric, and an entry on either side was taken as a two-way link.")
    elif one_way:
        reading.note(ASYMMETRIC)
        if said is None and ((rows <= columns).all() or (rows >= columns).all()):
            doubt = f"Only one triangle of {name} is filled, and its links were taken as one-way."
            reading.doubt("direction", f"{doubt} It may stand for both ways.")
    reading.sources.append(f"{name}: a {matrix.size:,} × {matrix.size:,} matrix, {how}.")
    flags = np.full(len(rows), one_way)
    return Links(
        index[matrix.entries],
        flags,
        matrix.weights,
        matrix.too_weak,
        matrix.symmetric,
        before_cut=index[matrix.linked_rows],
    )
