"""What a table looks like, alone or beside another. The rules of `casting` go by these."""

from collections.abc import Sequence

from navsw.spatial.reading import cells, names
from navsw.spatial.reading.meaning.coordinates import named_axes, with_points_split
from navsw.spatial.reading.meaning.ends import Keys, matching_columns
from navsw.spatial.reading.meaning.matrix import find_layout, is_plainly_matrix
from navsw.spatial.reading.parts import MOST_COLUMNS, SMALL_SQUARE, Part, RawRows, Table

NODE_WORDS = {"node", "nodes", "vertex", "vertices", "coor", "centres", "centers", "centroids", "places"}
NODE_WORDS |= names.POINTS
LINK_WORDS = {"edge", "edges", "edgelist", "link", "links", "arcs", "routes", "adjacency", "adj", "matrix"}
_ONWARD_WORDS = {"next", "previous", "prev", "parent", "to", "target", "downstream", "upstream", "successor"}
_ONWARD_WORDS |= {"neighbour", "neighbours", "neighbor", "neighbors", "adjacent", "children", "links"}


def is_aside(part: Part) -> bool:
    return isinstance(part, Table) and part.is_aside


def hint(part: Part) -> str | None:
    said = set(names.words(part.name.rpartition(" [")[2]))
    return "links" if said & LINK_WORDS else "nodes" if said & NODE_WORDS else None


def has_coordinates(table: Table) -> bool:
    header = table.header[: table.width]
    weak = names.end_columns(header, names.WEAK_ENDS)
    if names.names_axes(header):
        return not weak or named_axes(table) is not None  # lat1 and lat2 are the two ends of a link
    # A power line's reactance is called x, and its shape geometry.
    return not weak and named_axes(with_points_split(table)) is not None


def evident_role(grid: RawRows, table: Table) -> str | None:
    if names.end_columns(table.header):
        return "links"
    plainly_matrix = is_plainly_matrix(grid)
    layout = find_layout(grid)
    if plainly_matrix and layout.width > SMALL_SQUARE:
        return "matrix"
    if has_coordinates(table):
        return "nodes"
    return "matrix" if plainly_matrix and hint(grid) != "nodes" else None


def keys_of(nodes: Table) -> Keys:
    """Before its coordinates are chosen."""
    named = named_axes(nodes) or ()
    return Keys(nodes, [index for index in nodes.numeric if nodes.fractional(index) or index in named])


def link_fit(table: Table, nodes: Table) -> float:
    """How well two of the table's columns refer to these nodes, from 0 to 1."""
    shares = sorted(matching_columns(table, keys_of(nodes)).values())
    return shares[-2] if len(shares) > 1 else 0


def resembles_matrix(table: Table, nodes: Table) -> bool:
    """Even if it is not square: the 0s and 1s of a damaged matrix must not pass for the ends of links."""
    size = len(table.numeric)
    near = any(abs(size - min(len(other.rows), MOST_COLUMNS)) <= 2 for other in (table, nodes))
    zeros = sum(cells.number(cell) == 0 for row in table.sample[:20] for cell in row[:20])
    return (
        size >= 4 and near and zeros >= min(len(table.rows), 20) - 1 and not names.end_columns(table.header)
    )


def is_list_of_names(grid: RawRows, table: Table, nodes: Table) -> bool:
    one_text = not table.numeric and (len(table.filled) == 1 or min(map(len, table.sample), default=0) == 1)
    return one_text and len(grid.rows) - len(nodes.rows) in (0, 1) and not link_fit(table, nodes)


def link_ends(tables: Sequence[Table]) -> list[str]:
    """A sample of the ids that these links use, as far as can be told before their ends are chosen."""
    found = []
    for table in tables:
        named = names.end_columns(table.header, (*names.ENDS, *names.WEAK_ENDS))
        found += [
            cell for index in (named[0] if named else table.filled[:2]) for cell in table.sampled(index)
        ]
    return found


def ids_of(nodes: Table, ends: Sequence[str]) -> set[str]:
    column = keys_of(nodes).guess(ends)
    return set(nodes.column(column)) - cells.NO_ID if column >= 0 else set()


def key_column(table: Table, places: Table) -> tuple[int, int] | None:
    """The column of the table that holds ids of the places, and theirs. Its own ids are the last resort."""
    keys, own = keys_of(places), keys_of(table).guess(())
    titled = names.ranked(table.header[: table.width], names.IDS)
    for index in sorted(table.filled, key=lambda index: (index == own, index not in titled)):
        is_plain_number = index in table.numeric and index != own and index not in titled
        for key in () if is_plain_number else keys.columns:
            if keys.share(key, table.sampled(index)) > 0.8:
                return index, key
    return None


def own_links(table: Table) -> tuple[int, int] | None:
    """The column of a table's ids and one that names another of its rows, as a stop's next stop."""
    axes = named_axes(table) or ()
    free = [index for index in table.filled if index not in axes and not table.fractional(index)]
    titles = table.header[: table.width]
    onward = [index for index, title in enumerate(titles) if _ONWARD_WORDS.intersection(names.words(title))]
    starts = [start for start, _ in names.end_columns(titles)]
    likeliest = [*starts, *names.ranked(titles, names.IDS), *free]
    own = next((index for index in likeliest if index in free and index not in onward), None)
    if own is None:
        return None
    ids = set(table.column(own))
    for index in free:
        others = [
            row[index]
            for row in table.sample
            if max(index, own) < len(row) and row[index] not in ("", row[own])
        ]
        others = [other for cell in others for other in ([cell] if cell in ids else cells.items(cell))]
        is_likely = index in onward or index not in table.numeric
        if index != own and is_likely and 2 * sum(map(ids.__contains__, others)) > len(others):
            return own, index
    return None


def other_titles(links: Table) -> set[str]:
    """Those of the ends count only beside others: from and to may as well be source and target."""
    header = links.header[: links.width]
    ends = [*names.end_columns(header, (*names.ENDS, *names.WEAK_ENDS)), ()][0]
    return {" ".join(names.words(title)) for title in header} if len(header) > len(ends) else set()
