"""The one table of nodes, and which of its columns hold their ids and their labels."""

from collections.abc import Sequence

import numpy as np

from navsw.model import excerpt
from navsw.solvers.work import Ints
from navsw.spatial.geometry import GEOMETRIES
from navsw.spatial.reading import cells, names
from navsw.spatial.reading.meaning.candidates import Candidate, key_columns, sampled_ends
from navsw.spatial.reading.meaning.coordinates import (
    Coordinates,
    References,
    axis_sets,
    choose_coordinates,
    with_points_split,
)
from navsw.spatial.reading.meaning.header import choose_table
from navsw.spatial.reading.meaning.inquiry import Inquiry
from navsw.spatial.reading.meaning.keys import Keys
from navsw.spatial.reading.meaning.ranking import first_of
from navsw.spatial.reading.meaning.roles import HOLDING_NODES, LISTING_LINKS, Roles, having
from navsw.spatial.reading.parts import NO_COLUMN, Table
from navsw.spatial.reading.steps.matrix import MatrixLabels
from navsw.spatial.reading.steps.nodes import NO_ID, Ids, NameList, Placing, row_of_each_node
from navsw.spatial.reading.steps.numbers import Realigned, WithPlaces
from navsw.spatial.reading.steps.shaping import Stacked
from navsw.spatial.reading.tables import PlanStep
from navsw.spatial.report import counted

_REPEATED = {"first": "One node, at the first place listed", "last": "One node, at the last place listed"}
_SAME_STOP = 0.1  # of a typical link's length: two places that are no further apart are one node's


def ask_id(table: Table, guess: int | None, inquiry: Inquiry, scope: str = "") -> int:
    question = "Which column holds the ids that the links use?"
    without = "None: the nodes go by their order"
    return inquiry.pick_optional_column(table, "id", question, guess, scope, without)


def choose_label(
    keys: Keys, id_column: int, inquiry: Inquiry, scope: str = "", is_needed: bool = True
) -> int:
    """Return the column that is named like labels. With no header, it is a text beside numbered ids."""
    table = keys.table
    likely = [index for index in names.ranked(table.titles, names.LABELS) if index in table.filled]
    likely.sort(key=lambda index: index in table.numeric)
    if not table.header and id_column in (NO_COLUMN, *table.numeric):
        likely += [index for index in keys.columns if index not in table.numeric]
    guess = NO_COLUMN
    if is_needed:
        guess = first_of(likely, NO_COLUMN)
    return inquiry.pick_optional_column(table, "label", "Which column holds the nodes' names?", guess, scope)


def _coordinates(table: Table, scope: str, inquiry: Inquiry) -> Coordinates:
    table = with_points_split(table, inquiry)
    return choose_coordinates(
        table, scope, axis_sets(table, scope, inquiry.given("distance"), inquiry, References()), inquiry
    )


def _with_places(nodes: Table, places: Table, inquiry: Inquiry) -> Table:
    """Add to each node the coordinates of the place whose key it gives."""
    found = _coordinates(places, places.key, inquiry)
    column, key = key_columns(nodes, places) or (None, None)
    column = inquiry.pick_column(
        nodes, "place", f"Which column of {nodes.name} gives the key of a node's place?", column
    )
    key = inquiry.pick_column(
        places, "id", f"Which column of {places.name} holds those keys?", key, places.key
    )
    if column is None or key is None:
        raise nodes.error(f"it is not clear by which key it refers to {places.name}. Choose both columns.", 0)
    titles = found.titles
    if not names.names_coordinates(titles):  # under the name "location", it stays open which is the latitude
        titles = [f"location {axis}" for axis in "xyz"[: len(found.columns)]]
    return inquiry.make(WithPlaces(nodes.step, column, found.step, key, tuple(titles)))


def _laid_out_as(first: Table, other: Table, ends: Sequence[str], inquiry: Inquiry) -> PlanStep[Table]:
    """A table with the same columns as the first follows its choices. Any other has keywords of its own."""
    if (other.header, other.width, other.separator) == (first.header, first.width, first.separator):
        return other.step  # type: ignore[no-any-return]
    ours, theirs = _coordinates(first, "", inquiry), _coordinates(other, other.key, inquiry)
    if len(theirs.columns) != len(ours.columns):
        cause = f"its nodes have {counted(len(theirs.columns), 'coordinate')}, and those of {first.name}"
        raise other.error(f"{cause} {len(ours.columns)}. Choose as many for each.")
    if len(ours.columns) > 1 and not (ours.titles and theirs.titles):
        doubt = (
            f"The coordinates of {other.name} were taken to be in the same order as those of {first.name}."
        )
        inquiry.doubt(f"x_{other.key}", doubt)

    def label_and_id(found: Coordinates, scope: str) -> tuple[int, int]:
        keys = Keys(found.table, found.columns)
        id_column = ask_id(found.table, keys.likeliest(ends), inquiry, scope)
        return choose_label(keys, id_column, inquiry, scope), id_column

    texts = zip(label_and_id(theirs, other.key), label_and_id(ours, ""), strict=True)
    return Realigned(
        theirs.step, ours.columns, tuple(pair for pair in texts if NO_COLUMN not in pair), first.width
    )


def table_of_nodes(roles: Roles, inquiry: Inquiry) -> Table:
    """Return all the nodes as one table, with their places beside them."""

    def table(each: Candidate) -> Table:
        if each.is_graph:
            return each.nodes
        return choose_table(each.grid, inquiry)

    first, *others = map(table, having(roles, *HOLDING_NODES))
    if places := having(roles, "places"):
        first = _with_places(first, table(places[0]), inquiry)
    first = with_points_split(first, inquiry)
    if others:
        ends = sampled_ends(having(roles, *LISTING_LINKS))
        below = (_laid_out_as(first, with_points_split(other, inquiry), ends, inquiry) for other in others)
        first = inquiry.make(Stacked((first.step, *below)))
    inquiry.budget.check("nodes", len(first.rows), first.name)
    return first


def listed_labels(
    roles: Roles, matrices: Sequence[MatrixLabels], ids: Ids, inquiry: Inquiry
) -> PlanStep[list[str]] | None:
    """Return the nodes' names from outside their table: a list of them, or the labels of a matrix."""
    nodes = inquiry.make(ids.table)
    size = len(nodes.rows)
    if lists := having(roles, "labels"):
        grid = lists[0].grid
        if len(grid.rows) not in (size, size + 1):
            raise grid.error(f"there are {len(grid.rows):,} names for the {size:,} rows of {nodes.name}.")
        return NameList(grid.step, size)
    fitting = [each for each in matrices if len(inquiry.make(each)) == size]
    if fitting and ids.column == NO_COLUMN and not cells.is_count(inquiry.make(fitting[0])):
        return fitting[0]
    return None


def choose_repeated(found: Coordinates, ids: Ids, placing: Placing, pairs: Ints, inquiry: Inquiry) -> str:
    """Return which row places an id that is listed at several places. That matters only if a link uses it."""
    table, nodes, values = found.table, inquiry.make(ids), found.values
    first_row = row_of_each_node(nodes.of_row, values)
    rows = np.flatnonzero((nodes.of_row != NO_ID) & ~np.isnan(values).any(axis=1))
    rows = rows[(values[rows] != values[first_row[nodes.of_row[rows]]]).any(axis=1)]
    rows = rows[np.isin(nodes.of_row[rows], pairs)]
    if not len(rows):
        return "first"
    geometry = GEOMETRIES[placing.distance]
    points = geometry.points(placing.positions(values))
    gaps = geometry.between(points, rows, first_row[nodes.of_row[rows]])
    lengths = geometry.between(points, *first_row[pairs].T)
    lengths = lengths[lengths > 0]
    guess = None
    if len(lengths) and gaps.max() <= _SAME_STOP * np.median(lengths):
        guess = "first"
    repeated = inquiry.pick("repeated", "What is an id that is listed at two places?", _REPEATED, guess)
    row = int(rows[gaps.argmax()])
    name, earlier = excerpt(nodes.names[nodes.of_row[row]]), table.lines[first_row[nodes.of_row[row]]]
    if repeated is None:
        cause = f"the id {name} is also on {table.unit} {earlier}, at another place."
        raise table.error(
            f"{cause} Give each node an id of its own, choose another id column, or choose which of its "
            "places a repeated id has.",
            row,
        )
    count = counted(len(set(nodes.of_row[rows].tolist())), "id")
    inquiry.note(f"In {table.name}, {count} had several places, as {name} has, and the {repeated} was kept.")
    return repeated
