"""The links of each part as one table with two ends, and what those ends refer to among the nodes."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from navsw.spatial.reading import cells, names
from navsw.spatial.reading.context import Reading
from navsw.spatial.reading.meaning.coordinates import Coordinates
from navsw.spatial.reading.meaning.ends import Keys, pick_ends
from navsw.spatial.reading.meaning.header import chosen_table
from navsw.spatial.reading.meaning.traits import own_links
from navsw.spatial.reading.parts import Graph, Part, Table
from navsw.spatial.reading.rows import Rows

LinkTable = tuple[Table, tuple[int, int]]

_FEWEST_TO_TELL, _CLEARLY_SHORTER = 20, 0.7
# Once d3 has run, a link holds its two nodes whole.
_USUAL_ENDS = [
    (f"{source}{tail}", f"{target}{tail}")
    for source, target in (("source", "target"), ("from", "to"), ("src", "dst"))
    for tail in ("", " id", " index")
]


def _renamed(links: Table, ends: tuple[int, int], new: dict[str, str]) -> Table:
    def changed(row: tuple[str, ...]) -> list[str]:
        return [
            new.get(cells.comparable([cell])[0], cell) if n in ends else cell for n, cell in enumerate(row)
        ]

    return replace(links, rows=Rows(map(changed, links.rows)))


def _by_ids(nodes: Table, links: Table, ends: tuple[int, int]) -> Table:
    """Older writers link the nodes by their place in the list, or by a name where they have no ids."""
    used, ids = {*links.column(ends[0]), *links.column(ends[1])}, nodes.column(0)
    if used <= set(ids):
        return links
    columns = [nodes.column(i) for i, title in enumerate(nodes.header) if title in ("name", "label")]
    if all(end.isdecimal() and cells.whole(end) in range(len(ids)) for end in used):
        columns = [list(map(str, range(len(ids))))]
    known = next((column for column in columns if used <= set(column)), None)
    return _renamed(links, ends, dict(zip(known, ids, strict=True))) if known else links


def _of_graph(graph: Graph, keys: Keys, is_own: bool, reading: Reading) -> LinkTable:
    links, ends = graph.links, (0, 1)
    if not graph.fixes_columns:
        header = links.header
        usual = [(header.index(a), header.index(b)) for a, b in _USUAL_ENDS if a in header and b in header]
        own = keys if is_own else Keys(graph.nodes)
        links = _with_pair_split(links, own)
        ends = pick_ends(links, own, reading, usual[0] if usual else None)
        if not (is_own and reading.given("id")):
            links = _by_ids(graph.nodes, links, ends)
    label = names.ranked(graph.nodes.header, names.LABELS)[:1]
    if is_own or not label:
        return links, ends
    # GML and Pajek number their nodes, so a table from elsewhere may know them by their labels.
    if keys.best_share(graph.nodes.sampled(label[0])) < max(keys.best_share(graph.nodes.sampled(0)), 0.5):
        return links, ends
    return _renamed(
        links, ends, dict(zip(graph.nodes.column(0), graph.nodes.column(label[0]), strict=True))
    ), ends


def _one_to_a_row(table: Table, start: int, others: slice, keys: Keys, reading: Reading) -> LinkTable:
    """From rows that have a node and its neighbours, which may share a cell."""
    rows, lines = Rows(), []
    for row, line in zip(table.rows, table.lines, strict=True):
        for cell in filter(None, row[others]):
            is_list = any(mark in cell for mark in ",;| ([") and cell not in keys
            for other in cells.items(cell) if is_list else [cell]:
                rows.append((row[start].removesuffix(":"), other))
                lines.append(line)
        reading.budget.check("links", len(rows), table.name)
    return replace(table, rows=rows, lines=lines, header=("node", "neighbour"), separator=""), (0, 1)


def _with_pair_split(links: Table, keys: Keys) -> Table:
    """Adds two columns where both ends share a cell, as in "(a, b)"."""
    header = links.header
    for index in links.filled if header and not names.end_columns(header) else ():
        sample = links.sampled(index)[:20]
        pairs = [cells.items(cell) for cell in sample if cell[0] in "([" and cell not in keys]
        if len(pairs) == len(sample) and all(len(pair) == 2 and keys.best_share(pair) == 1 for pair in pairs):
            both = ([*cells.items(cell), "", ""][:2] for cell in links.column(index))
            rows = Rows((*pair, *row) for pair, row in zip(both, links.rows, strict=True))
            return replace(links, rows=rows, header=(f"{header[index]} from", f"{header[index]} to", *header))
    return links


def link_table(part: Part, role: str, keys: Keys, reading: Reading) -> LinkTable:
    if isinstance(part, Graph):
        return _of_graph(part, keys, role == "network", reading)
    links = (
        chosen_table(part, reading) if role == "network" else chosen_table(part, reading, keys, keys.table)
    )
    if role == "neighbours":
        return _one_to_a_row(links, 0, slice(1, None), keys, reading)
    reading.budget.check("links", len(links.rows), part.name)
    if role == "links":
        links = _with_pair_split(links, keys)
        return links, pick_ends(links, keys, reading)
    start, end = pick_ends(links, keys, reading, own_links(links))
    ids = Keys(links, only=start)
    if any(cells.items(cell) != [cell] and cell not in ids for cell in links.sampled(end)):
        return _one_to_a_row(links, start, slice(end, end + 1), ids, reading)
    return links, (start, end)


def go_by_order(
    found: Coordinates, column: int, tables: Sequence[LinkTable], is_listed: bool, reading: Reading
) -> bool:
    """Ids that are the numbers of the rows in another order leave open which of the two the links use.

    The wrong reading gives links as long as chance. Where the nodes are a JSON list (`is_listed`), writers
    have used both, so it is asked unless the ids are clearly right.
    """
    nodes = found.table
    if any(cells.whole(cell) is None for cell in nodes.sampled(column)):
        return False
    ids = [cells.whole(cell) for cell in nodes.column(column)]
    known = range(0 if 0 in ids else 1, len(ids) + (0 not in ids))
    if ids == list(known) or set(ids) != set(known):
        return False
    rows = (
        (cells.whole(row[a]), cells.whole(row[b]))
        for table, (a, b) in tables
        for row in table.sample
        if len(row) > max(a, b)
    )
    pairs = [pair for pair in rows if all(end is not None and end in known for end in pair)]
    if len(pairs) < (1 if is_listed else _FEWEST_TO_TELL):
        return False
    in_order = np.array(pairs) - known[0]
    by_order, by_id = (
        np.nansum(np.linalg.norm(found.values[ends[:, 0]] - found.values[ends[:, 1]], axis=1))
        for ends in (in_order, np.argsort(np.array(ids))[in_order])
    )
    is_shorter = bool(by_order < _CLEARLY_SHORTER * by_id) and len(pairs) >= _FEWEST_TO_TELL
    if is_shorter or (is_listed and by_id >= _CLEARLY_SHORTER * by_order):
        doubt = f"The links' ends could be the ids of {nodes.name}, or places in its list."
        reading.doubt("id", f"{doubt} They were taken as {'places' if is_shorter and is_listed else 'ids'}.")
    return is_shorter and is_listed
