"""What each file, sheet or variable holds: the nodes, links, a matrix, labels, or nothing of use."""

from collections.abc import Callable, Sequence

from navsw.model import excerpt
from navsw.spatial.reading import cells, names
from navsw.spatial.reading.context import Reading
from navsw.spatial.reading.errors import ReadError
from navsw.spatial.reading.meaning.coordinates import named_axes, with_points_split
from navsw.spatial.reading.meaning.ends import Keys, matching_columns
from navsw.spatial.reading.meaning.header import guessed_table
from navsw.spatial.reading.meaning.matrix import find_layout, is_plainly_matrix
from navsw.spatial.reading.parts import MOST_COLUMNS, SMALL_SQUARE, Graph, Part, RawRows, Table

IGNORE = {"ignore": "Nothing: ignore it"}
GRID_ROLES = {
    "nodes": "The nodes and their coordinates",
    "links": "Links, one to a row",
    "matrix": "Links, as a matrix",
    "labels": "The nodes' names, in order",
} | IGNORE
GRAPH_ROLES = {"network": "Nodes and links", "nodes": "Only the nodes", "links": "Only the links"} | IGNORE
NODE_WORDS = {"node", "nodes", "vertex", "vertices", "coor", "centres", "centers", "centroids", "places"}
NODE_WORDS |= names.POINTS
LINK_WORDS = {"edge", "edges", "edgelist", "link", "links", "arcs", "routes", "adjacency", "adj", "matrix"}


def ask_role(name: str, key: str, options: dict[str, str], guess: str | None, reading: Reading) -> str | None:
    return reading.pick("role", f"What does {name} hold?", options, guess, key)


def named_role(name: str, reading: Reading) -> tuple[str, str] | None:
    """The role given by a keyword such as nodes="buses.csv", and the text that named it."""
    file, _, inner = name.removesuffix("]").partition(" [")
    spellings = {text.casefold() for text in (name, file, inner, file.rpartition(".")[0]) if text}
    for role in ("ignore", "nodes", "matrix", "links"):
        for text in _listed(role, reading):
            if text.replace("\\", "/").rpartition("/")[2].casefold() in spellings:
                return role, text
    return None


def _listed(role: str, reading: Reading) -> list[str]:
    return [text.strip() for text in (reading.given(role) or "").split(",") if text.strip()]


def check_named(found: Sequence[str], reading: Reading) -> None:
    matched = {named_role(name, reading) for name in found}
    for role in ("ignore", "nodes", "matrix", "links"):
        for text in _listed(role, reading):
            if (role, text) not in matched:
                raise ReadError(f"{role} = {excerpt(text)} is none of these: {', '.join(found)}.", role)


def answer_named(parts: Sequence[Part], reading: Reading) -> None:
    for part in parts:
        if named := named_role(part.name, reading):
            reading.answer(f"role_{part.key}", named[0])


def _hint(part: Part) -> str | None:
    said = set(names.words(part.name.rpartition(" [")[2]))
    return "links" if said & LINK_WORDS else "nodes" if said & NODE_WORDS else None


def has_coordinates(table: Table) -> bool:
    header = table.header[: table.width]
    weak = names.end_columns(header, names.WEAK_ENDS)
    if names.names_axes(header):
        return not weak or named_axes(table) is not None  # lat1 and lat2 are the two ends of a link
    # A power line's reactance is called x, and its shape geometry.
    return not weak and named_axes(with_points_split(table)) is not None


def _evident_role(grid: RawRows, table: Table) -> str | None:
    if names.end_columns(table.header):
        return "links"
    plainly_matrix = is_plainly_matrix(grid)
    layout = find_layout(grid)
    if plainly_matrix and layout.width > SMALL_SQUARE:
        return "matrix"
    if has_coordinates(table):
        return "nodes"
    return "matrix" if plainly_matrix and _hint(grid) != "nodes" else None


def _narrowed(grids: list[RawRows], test: Callable[[RawRows], bool]) -> list[RawRows]:
    return [grid for grid in grids if test(grid)] or grids


def link_fit(table: Table, nodes: Table) -> float:
    """How well two of the table's columns refer to these nodes, from 0 to 1."""
    fractions = [index for index in nodes.numeric if nodes.fractional(index)]
    shares = sorted(matching_columns(table, Keys(nodes, fractions)).values())
    return shares[-2] if len(shares) > 1 else 0


def _find_nodes(tables: dict[RawRows, Table], roles: dict[Part, str | None]) -> list[RawRows]:
    """Those grids of no evident role that are likeliest to be the nodes."""
    found = [grid for grid, table in tables.items() if roles[grid] is None and table.numeric]
    sizes = {find_layout(grid).width for grid in tables if roles[grid] == "matrix"}
    found = _narrowed(found, lambda grid: len(tables[grid].rows) in sizes)
    found = _narrowed(found, lambda grid: _hint(grid) == "nodes")
    found = _narrowed(found, lambda grid: _hint(grid) != "links")
    found = _narrowed(found, lambda grid: len(tables[grid].numeric) > 1)
    found = _narrowed(
        found, lambda grid: sum(tables[grid].fractional(i) > 0 for i in tables[grid].numeric) > 1
    )
    if not 1 < len(found) <= 6:
        return found
    others = [grid for grid in tables if roles[grid] in (None, "links")][:6]
    fits = {g: max(link_fit(tables[other], tables[g]) for other in others if other is not g) for g in found}
    found = _narrowed(found, lambda grid: fits[grid] == max(fits.values()))
    # Small whole coordinates pass for links too, but they would leave most of the nodes out.
    used = {grid: len({*tables[grid].column(0), *tables[grid].column(1)}) for grid in others}
    return _narrowed(found, lambda g: any(2 * used[o] > len(tables[g].rows) for o in others if o is not g))


def _resembles_matrix(table: Table, nodes: Table) -> bool:
    """Even if it is not square: the 0s and 1s of a damaged matrix must not pass for the ends of links."""
    size = len(table.numeric)
    near = any(abs(size - min(len(other.rows), MOST_COLUMNS)) <= 2 for other in (table, nodes))
    zeros = sum(cells.number(cell) == 0 for row in table.sample[:20] for cell in row[:20])
    return (
        size >= 4 and near and zeros >= min(len(table.rows), 20) - 1 and not names.end_columns(table.header)
    )


def _remaining_role(grid: RawRows, table: Table, nodes: Table, linked: set[str | None]) -> str | None:
    one_text = not table.numeric and (len(table.filled) == 1 or min(map(len, table.sample), default=0) == 1)
    if one_text and len(grid.rows) - len(nodes.rows) in (0, 1) and not link_fit(table, nodes):
        return "labels"
    if "matrix" in linked or "network" in linked:
        return None
    if _resembles_matrix(table, nodes):
        return None if "links" in linked else "matrix"
    layout = find_layout(grid)
    weak = names.end_columns(table.header, names.WEAK_ENDS)
    fit = link_fit(table, nodes)
    if layout.square and layout.width == len(nodes.rows) and fit < 1 and "links" not in linked:
        return "matrix"
    return "links" if fit and (weak or not table.header or "links" not in linked) else None


def _guess(parts: Sequence[Part], said: dict[Part, str | None]) -> tuple[dict[Part, str | None], list[Part]]:
    """A role for each part, and the parts among which the caller must choose."""
    tables = {part: guessed_table(part) for part in parts if isinstance(part, RawRows)}
    roles = {
        part: said[part] or (_evident_role(part, tables[part]) if isinstance(part, RawRows) else "network")
        for part in parts
    }

    def having(*wanted: str) -> list[Part]:
        return [part for part in parts if roles[part] in wanted]

    for part in having("network"):
        if isinstance(part, Graph) and not said[part] and having("nodes"):
            placed = has_coordinates(part.nodes) and not any(said[other] for other in having("nodes"))
            roles[part] = "network" if placed else "links"
    holders: Sequence[Part] = having("nodes", "network") or _find_nodes(tables, roles)
    if not holders and len(having("links")) > 1:  # from and to may be years
        holders = [g for g in tables if not said[g] and len(named_axes(tables[g]) or ()) > 1][:1]
        roles |= dict.fromkeys(holders, "nodes")
    small = [g for g in tables if roles[g] == "matrix" and not said[g] and 0 < len(g.rows) <= SMALL_SQUARE]
    if not holders:
        return roles, [*small] if len(parts) > 1 else []
    chosen = [part for part in holders if said[part]] or holders
    if len(chosen) > 1:
        return roles, [*chosen]
    for part in holders:
        roles[part] = (roles[part] or "nodes") if part is chosen[0] else None
    nodes = chosen[0].nodes if isinstance(chosen[0], Graph) else tables[chosen[0]]
    for grid in small:
        if find_layout(grid).width != len(nodes.rows):
            roles[grid] = None  # a few links, square by chance
    linked = set(roles.values())
    rest = [grid for grid in tables if roles[grid] is None and grid not in holders]
    for grid in rest:
        roles[grid] = _remaining_role(grid, tables[grid], nodes, linked)
    if not having("links", "matrix", "network"):
        rest = _narrowed([grid for grid in rest if roles[grid] is None], lambda grid: _hint(grid) == "links")
        rest = _narrowed(rest, lambda grid: len(tables[grid].filled) > 1)
        if len(rest) != 1:
            return roles, [*rest]
        wide = len(tables[rest[0]].numeric) > max(SMALL_SQUARE, len(tables[rest[0]].rows) / 2)
        roles[rest[0]] = "matrix" if wide or find_layout(rest[0]).square else "links"
    matrices = [grid for grid in tables if roles[grid] == "matrix"]
    kept = _narrowed(matrices, lambda grid: said[grid] is not None)
    kept = _narrowed(kept, lambda grid: said[grid] is not None or find_layout(grid).width == len(nodes.rows))
    for grid in matrices:
        roles[grid] = "matrix" if grid in kept else None
    rivals = having("matrix", "links", "network")
    if kept and len(rivals) > 1 and any(said[part] for part in rivals):
        for part in rivals:
            roles[part] = roles[part] if said[part] or roles[part] == "network" else None
        return roles, []
    return roles, rivals if kept and len(rivals) > 1 else []


def assign_roles(parts: Sequence[Part], reading: Reading) -> dict[Part, str]:
    def ask(part: Part, guess: str | None) -> str | None:
        options = GRAPH_ROLES if isinstance(part, Graph) else GRID_ROLES
        return ask_role(part.name, part.key, options, guess, reading)

    said = {part: ask(part, None) for part in parts}
    guesses, doubtful = _guess(parts, said)
    roles = {part: ask(part, guesses[part] or "ignore") or "ignore" for part in parts}
    listed = ", ".join(part.name for part in doubtful or parts)
    if doubtful:
        for part in doubtful:
            reading.reopen(f"role_{part.key}")
        kinds = {guesses[part] for part in doubtful}
        cause = "it is not clear which holds the nodes and which the links. Choose the role of each."
        if kinds <= {"nodes", "network"} or ("matrix" in kinds and "nodes" in guesses.values()):
            held = "links" if "matrix" in kinds else "nodes"
            cause = f"more than one holds {held}. Choose the role of the one to use, or ignore the others."
        raise ReadError.at(listed, cause)
    for needed, cause in (
        ({"nodes", "network"}, "the nodes are missing. Add a table of their coordinates, such as id, x, y."),
        (
            {"links", "matrix", "network"},
            "the links are missing. Add a matrix, or a table of source, target.",
        ),
    ):
        if not needed.intersection(roles.values()):
            flaws = [
                part.flaw for part in parts if isinstance(part, RawRows) and part.flaw and not said[part]
            ]
            raise flaws[0] if flaws else ReadError.at(listed or "All files are ignored", cause)
    for part in parts:
        if roles[part] == "ignore" and not said[part]:
            reading.note(f"Ignored {part.name}. If it is part of the network, choose its role.")
    return roles
