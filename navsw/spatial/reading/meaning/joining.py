"""Several tables as the one table of nodes: more nodes below the first, and their places beside them."""

from collections.abc import Sequence
from dataclasses import replace

from navsw.spatial.reading import names
from navsw.spatial.reading.context import Reading
from navsw.spatial.reading.meaning.columns import pick_column
from navsw.spatial.reading.meaning.coordinates import Coordinates, read_coordinates, with_points_split
from navsw.spatial.reading.meaning.ends import Keys, loosely
from navsw.spatial.reading.meaning.nodes import guess_label, pick_id, pick_label
from navsw.spatial.reading.meaning.traits import key_column
from navsw.spatial.reading.parts import Table
from navsw.spatial.reading.rows import Rows
from navsw.spatial.report import counted


def _placed(table: Table, reading: Reading) -> Coordinates:
    return read_coordinates(with_points_split(table), reading, reading.given("distance"), by_order=False)


def _as_cells(found: Coordinates) -> list[list[str]]:
    return [list(map(repr, place)) for place in found.values.tolist()]


def _columns(found: Coordinates, ends: Sequence[str], reading: Reading) -> tuple[int, int]:
    """Those of the ids and the labels, or −1."""
    keys = Keys(found.table, found.columns)
    id_column = pick_id(keys, reading, keys.guess(ends))
    id_column = -1 if id_column is None else id_column
    label = pick_label(keys, reading, guess_label(keys, id_column))
    return id_column, -1 if label is None else label


def _laid_out_as(first: Table, other: Table, ends: Sequence[str], reading: Reading) -> list[list[str]]:
    """The other table's ids, labels and coordinates, in the columns that the first has them in."""
    ours, theirs = _placed(first, reading), _placed(replace(other, scope=other.key), reading)
    if len(theirs.columns) != len(ours.columns):
        cause = f"its nodes have {counted(len(theirs.columns), 'coordinate')}, and those of {first.name} "
        raise other.error(f"{cause}{len(ours.columns)}. Choose as many for each.")
    if len(ours.columns) > 1 and not (ours.titles and theirs.titles):
        doubt = (
            f"The coordinates of {other.name} were taken to be in the same order as those of {first.name}."
        )
        reading.doubt(f"x_{other.key}", doubt)
    (our_id, our_label), (their_id, their_label) = (_columns(each, ends, reading) for each in (ours, theirs))
    rows = [[""] * ours.table.width for _ in other.rows]
    for at, source in (our_label, their_label), (our_id, their_id):
        for row, cell in zip(rows, other.column(source), strict=True) if min(at, source) >= 0 else ():
            row[at] = cell
    for row, place in zip(rows, _as_cells(theirs), strict=True):
        for at, cell in zip(ours.columns, place, strict=True):
            row[at] = cell
    return rows


def stacked(tables: Sequence[Table], ends: Sequence[str], reading: Reading) -> Table:
    """A table with the same columns as the first follows its choices. Any other has keywords of its own."""
    first, *others = map(with_points_split, tables)
    if not others:
        return first
    rows, lines = Rows(first.rows), list(first.lines)
    for other in others:
        is_alike = (other.header, other.width, other.separator) == (
            first.header,
            first.width,
            first.separator,
        )
        for row in other.rows if is_alike else _laid_out_as(first, other, ends, reading):
            rows.append(row)
        lines += other.lines
    return replace(first, name=" + ".join(table.name for table in tables)[:200], rows=rows, lines=lines)


def with_places(nodes: Table, places: Table, reading: Reading) -> Table:
    """Adds to each node the coordinates of the place whose key it gives."""
    found, guess = _placed(replace(places, scope=places.key), reading), key_column(nodes, places)
    question = f"Which column of {nodes.name} gives the key of a node's place?"
    column = pick_column(nodes, reading, "place", question, guess[0] if guess else None)
    question = f"Which column of {places.name} holds those keys?"
    key = pick_column(places, reading, "id", question, guess[1] if guess else None, places.key)
    if column is None or key is None:
        raise nodes.error(f"it is not clear by which key it refers to {places.name}. Choose both columns.", 0)
    by_key = dict(zip(map(loosely, places.column(key)), _as_cells(found), strict=True))
    nowhere, header = [""] * len(found.columns), nodes.header or ("",) * nodes.width
    padded = ((*row, *[""] * len(header))[: len(header)] for row in nodes.rows)
    rows = Rows(
        (*row, *by_key.get(loosely(cell), nowhere))
        for row, cell in zip(padded, nodes.column(column), strict=True)
    )
    # Under the name "location", it stays open which is the latitude.
    is_named = names.names_coordinates(found.titles)
    titles = found.titles if is_named else [f"location {axis}" for axis in "xyz"[: len(nowhere)]]
    reading.sources.append(
        f"{places.name}: {counted(len(by_key), 'place')}, found by {nodes.title(column)} of {nodes.name}."
    )
    return replace(nodes, rows=rows, header=(*header, *titles))
