"""Which columns place the nodes."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np

from navsw.solvers.work import Floats, Ints
from navsw.spatial.reading import cells, names
from navsw.spatial.reading.meaning.evidence import Shortness
from navsw.spatial.reading.meaning.inquiry import Inquiry, check_lengths
from navsw.spatial.reading.meaning.ranking import first_of, leaders
from navsw.spatial.reading.parts import MOST_COLUMNS, NO_COLUMN, Table
from navsw.spatial.reading.steps.nodes import Placing, row_of_each_node
from navsw.spatial.reading.steps.numbers import Numbers
from navsw.spatial.reading.steps.shaping import PointSplit

Axes = tuple[int, ...]

_QUESTIONS = {
    "x": "Which column is x, the longitude or the radius?",
    "y": "Which column is y, the latitude or the angle?",
    "z": "Which column is z?",
}
_DRAWING_WORDS = {"graphics", "viz", "drawn", "layout"}
_GEPHI_STYLE = {"r", "g", "b", "size"}  # which it writes beside its layout's plain x and y
# The scores of a set of axes by its names. Links that make sense in it add 1.
_DRAWN, _PLAIN, _IN_DEGREES = 1.0, 3.0, 5.0
_SAME_MAP = 0.95  # the correlation of distances from which two sets of coordinates are no rivals


@dataclass(frozen=True, eq=False)
class Coordinates:
    """The `values` that `step` reads, a row for each of the table's, with NaN where it has none."""

    table: Table
    step: Numbers
    values: Floats

    @property
    def columns(self) -> Axes:
        return self.step.columns

    @property
    def titles(self) -> list[str]:
        """These are none if the table does not name its columns."""
        if names.is_generic(self.table.header):
            return []
        return [self.table.header[index] for index in self.columns]


def _is_drawn(table: Table, column: int) -> bool:
    """Tell whether a drawing program wrote this coordinate, to lay the graph out on a page."""
    words = names.words(table.heading(column))
    return bool(_DRAWING_WORDS.intersection(words)) or (len(words) == 1 and set(table.titles) >= _GEPHI_STYLE)


def named_axes(table: Table) -> Axes | None:
    """Return the columns x, y, z, or longitude and latitude, or radius and angle, if the header is plain."""
    if not names.names_axes(table.titles) and (polar := names.polar_columns(table.titles)):
        return tuple(polar)
    axes = names.axis_columns(table.titles)
    lengths = {axis: len(names.words(table.header[found[0]])) for axis, found in axes.items()}
    if lengths.get("z") != lengths.get("x"):
        axes.pop("z", None)  # a z score, beside plain x and y
    for wanted in (("longitude", "latitude"), "xyz", "xy"):
        if all(axis in axes for axis in wanted):
            if any(len(axes[axis]) > 1 for axis in wanted):
                return None  # two columns have equally plain names
            return tuple(axes[axis][0] for axis in wanted)
    if lengths.keys() == {"x"} and len(axes["x"]) == 1 and axes["x"][0] in table.numeric:
        return (axes["x"][0],)
    return None


def _point_columns(table: Table) -> list[int]:
    """Return those that are named like a point, or else a graph's ids if they are written as tuples."""
    named = [i for i, title in enumerate(table.header) if names.POINTS.intersection(names.words(title))]
    has_graph_ids = table.typed and table.heading(0) == "id"
    if named or not has_graph_ids or names.names_axes(table.header):
        return named
    if all(cell[0] in "([" for cell in table.sampled(0)):
        return [0]
    return []


def point_split(table: Table) -> PointSplit | None:
    """Find coordinates that share a cell, in a table that has no others but a drawing's."""
    real = [title for index, title in enumerate(table.titles) if not _is_drawn(table, index)]
    if names.names_axes(real) or len(table.header) > MOST_COLUMNS - 3:
        return None
    for index in _point_columns(table):
        points = [cells.point(cell) for cell in table.sampled(index)]
        dimension = max(map(len, points), default=0)
        is_plain = dimension > 1 or len(names.words(table.header[index])) == 1
        if is_plain and 2 * sum(map(bool, points)) > len(points):
            return PointSplit(table.step, index, dimension)
    return None


def with_points_split(table: Table, inquiry: Inquiry) -> Table:
    if split := point_split(table):
        check_lengths(table, split.column)
        return inquiry.make(split)
    return table


def _named_sets(table: Table) -> list[Axes]:
    """Return the plainest set of axes, and then the others whose names differ only in x, y and z."""
    by_stem: dict[tuple[str, ...], dict[str, int]] = defaultdict(dict)
    for index, axis in product(table.numeric, "xyz"):
        words = names.words(table.header[index])
        if names.AXES[axis].intersection(words):
            by_stem[tuple(word for word in words if word not in names.AXES[axis])][axis] = index
    sets = [
        tuple(map(found.__getitem__, sorted(found)))
        for found in by_stem.values()
        if {"x", "y"} <= found.keys()
    ]
    if plainest := named_axes(table):
        return [plainest, *(axes for axes in sets if axes[0] not in plainest)]
    # Names that are equally plain leave it open, unless one set is a drawing's.
    if any(_is_drawn(table, axes[0]) for axes in sets):
        return sets
    return []


class References(NamedTuple):
    """Some of the ids that the links use. A matrix needs none, since it can go `by_order`."""

    ids: Sequence[str] = ()
    by_order: bool = False


def _starts_with_ids(table: Table, references: References) -> bool | None:
    """Tell whether the first column of a table with no header holds numeric ids. None is unclear."""
    first, *others = table.numeric
    values = table.column(first)
    if first != table.filled[0] or table.fractional(first) or len(set(values)) < len(values):
        return False
    if not others:
        return len(table.filled) > 1 and cells.is_count(values)
    if len(others) > 2 or all(map(table.has_fractions, others)):
        return True
    is_numbering = cells.is_count(sorted(values, key=lambda cell: (len(cell), cell)))
    if len(others) == 1:
        return is_numbering and not cells.is_count(values)  # beside one whole number, x may happen to count
    if is_numbering or (references.ids and set(references.ids) <= set(values)):
        return True
    if references.by_order:
        return False
    return None


def _coordinates_among(table: Table, numeric: list[int]) -> Axes:
    """Return those of some untitled columns of numbers that are coordinates, or none if it is unclear."""
    fractional = [index for index in numeric if table.has_fractions(index)]
    if len(numeric) > 3:
        are_adjacent = len(fractional) in (2, 3) and fractional[-1] - fractional[0] < len(fractional)
        if are_adjacent:
            return tuple(fractional)
        return ()
    if len(numeric) == 3 and len(fractional) == 2 and len(table.rows) >= 10:
        return ()  # a whole number beside two fractions is more often a count than a z
    return tuple(numeric)


def is_brainnet(table: Table) -> bool:
    """Tell whether this is a file of BrainNet Viewer, whose columns are x, y, z, colour, size and label."""
    is_named_so = re.search(r"\.node(\.gz|\.bz2|\.xz)?$", table.name.lower()) is not None
    return is_named_so and table.numeric[:3] == [0, 1, 2]


def _unnamed_sets(table: Table, said_id: int | None, references: References) -> list[Axes]:
    """Return the coordinates that the values alone show, if they show any."""
    if is_brainnet(table):
        return [(0, 1, 2)]
    numeric = [index for index in table.numeric if index != said_id]
    if numeric and said_id is None:
        has_ids = _starts_with_ids(table, references)
        if has_ids is None:
            return []
        if has_ids:
            numeric = numeric[1:]
    if axes := _coordinates_among(table, numeric):
        return [axes]
    return []


def _is_constant(table: Table, index: int) -> bool:
    return len({cell for cell in table.column(index) if not cells.is_blank(cell)}) <= 1


def axis_sets(
    table: Table, scope: str, distance: str | None, inquiry: Inquiry, references: References
) -> dict[Axes, float]:
    """Score each set of columns that could place the nodes.

    Short links are no evidence against a drawing, since shortening them is what a layout does. So the
    names count here: degrees come first, and a drawing's coordinates last.
    """
    if distance == "hyperbolic" and (polar := names.polar_columns(table.titles)):
        sets = [tuple(polar)]
    elif names.is_generic(table.header):
        sets = _unnamed_sets(table, inquiry.given_column(table, "id", scope), references)
    elif inquiry.given("x", scope) and inquiry.given("y", scope):
        # A caller who names both columns gets no z with them, unless it is of the plainest set.
        sets = []
        if plainest := named_axes(table):
            sets = [plainest]
    else:
        sets = _named_sets(table)
    scores = {}
    for axes in sets:
        # Pajek gives every vertex the same z.
        if len(axes) == 3 and (distance == "great-circle" or _is_constant(table, axes[2])):
            axes = axes[:2]
        if "longitude" in names.axis_columns([table.heading(axes[0])]):
            scores[axes] = _IN_DEGREES
        elif _is_drawn(table, axes[0]):
            scores[axes] = _DRAWN
        else:
            scores[axes] = _PLAIN
    return scores


def _defaults(guess: Axes, said: list[int | None]) -> list[int | None]:
    """Return x, y and z as guessed, but for what follows from the columns that the caller gave."""
    defaults: list[int | None] = [*(guess or (None, None)), NO_COLUMN, NO_COLUMN][:3]
    if None not in said[:2] and set(said[:2]) != set(defaults[:2]):
        defaults[2] = NO_COLUMN
    in_use = [default if own is None else own for own, default in zip(said, defaults, strict=True)]
    free = [index for index in guess if index not in in_use]
    for axis, default in enumerate(defaults):
        if said[axis] is None and default in guess and default in said:
            defaults[axis] = first_of(free, NO_COLUMN)  # taking another axis's column swaps the two
    return defaults


def ask_axes(table: Table, scope: str, sets: list[Axes], inquiry: Inquiry) -> Axes:
    """Return the columns that the caller gives, and for the rest those of the first of the `sets`."""
    said = [inquiry.given_column(table, axis, scope) for axis in "xyz"]
    guess = first_of(sets, ())
    if not sets and table.numeric == said[:1]:
        guess = tuple(table.numeric)  # the only column of numbers needs no y
    if said[1] is None:
        guess = first_of((axes for axes in sets if axes[0] == said[0]), guess)  # an x brings its y and z
    x, y, z = _defaults(guess, said)
    chosen = [
        inquiry.pick_column(table, "x", _QUESTIONS["x"], x, scope),
        inquiry.pick_column(table, "y", _QUESTIONS["y"], y, scope, without="None"),
        inquiry.pick_column(table, "z", _QUESTIONS["z"], z, scope, without="None"),
    ]
    if None in chosen:
        raise _unclear(table)
    columns = tuple(index for index in chosen if index is not None and index != NO_COLUMN)
    if len(set(columns)) < len(columns):
        raise table.error("x, y and z must be different columns.")
    return columns


def _unclear(table: Table) -> Exception:
    if not table.numeric:
        return table.flaw or table.error("the nodes have no coordinates: no column holds numbers.", 0)
    cause = "it is not clear which columns are the coordinates. Choose x and y, or longitude and latitude"
    if table.typed and table.header:
        cause = "the nodes have no coordinates by any known name. Add a table of them, or choose x and y"
    return table.error(f"{cause}. Numbers are in {table.described(table.numeric)}.", 0)


def choose_coordinates(table: Table, scope: str, scores: dict[Axes, float], inquiry: Inquiry) -> Coordinates:
    """`scope` is the suffix of the table's keywords, which is none for the first table of nodes."""
    is_polar_in_space = names.names_hyperbolic_radius(table.header) and not names.names_coordinates(
        table.header
    )
    if is_polar_in_space and not inquiry.given("x", scope):
        ask_axes(table, scope, [tuple(table.numeric[-2:])], inquiry)  # on offer, but none may be right
        raise table.error(
            "it has a hyperbolic radius and no angle, as Mercator writes in more than two dimensions. Only "
            "the hyperbolic plane can be read: embed the network in that, or choose other coordinates."
        )
    step = inquiry.numbers(table, ask_axes(table, scope, leaders(scores, np.inf), inquiry))
    values = inquiry.make(step)
    placed = values[~np.isnan(values).any(axis=1)]
    if not len(placed):
        raise table.error(f"no node has coordinates in {' and '.join(map(table.title, step.columns))}.", 0)
    if len(placed) > 1 and not np.ptp(placed, axis=0).any():
        raise table.error("every node is at the same place, so these are not real coordinates.", 0)
    return Coordinates(table, step, values)


def _are_one_map(first: Floats, second: Floats) -> bool:
    """Tell whether two sets of coordinates give like distances, as a map and its projection do."""
    rows = np.flatnonzero(~np.isnan(first.sum(axis=1) + second.sum(axis=1)))
    rows = rows[:: len(rows) // 50 + 1]
    one, other = (
        np.linalg.norm(each[rows, None] - each[rows], axis=2)[np.triu_indices(len(rows), 1)]
        for each in (first, second)
    )
    return len(rows) > 2 and bool(one.std() and other.std() and np.corrcoef(one, other)[0, 1] >= _SAME_MAP)


def _makes_sense(values: Floats, of_row: Ints, pairs: Ints) -> bool:
    """Tell whether coordinates spread the nodes out, with links that are not known to be random in them."""
    of_nodes = values[row_of_each_node(of_row, values)]
    placed = of_nodes[~np.isnan(of_nodes).any(axis=1)]
    if len(placed) < 2 or not np.ptp(placed, axis=0).any():
        return False
    return not Shortness(of_nodes, pairs).are_links_random(
        Placing("euclidean", tuple(range(values.shape[1])))
    )


def _doubt_drawing(table: Table, inquiry: Inquiry) -> None:
    """Say that the places are a drawing's, and ask if other columns could hold the real ones."""
    drawn = f"The coordinates in {table.name} are a drawing's, which may be a layout and not real places."
    spare = [table.title(i) for i in table.numeric if table.has_fractions(i) and not _is_drawn(table, i)]
    if len(spare) > 1:
        inquiry.doubt("x", f"{drawn} Other numbers are in {', '.join(spare[:6])}.")
    else:
        inquiry.note(drawn)


def _best_set(table: Table, scores: dict[Axes, float], of_row: Ints, pairs: Ints, inquiry: Inquiry) -> Axes:
    """Return the best set of coordinates, and ask if another makes sense too and gives other distances."""
    columns = {axes: [inquiry.make(inquiry.amounts(table, index)) for index in axes] for axes in scores}
    values = {axes: np.column_stack(each).clip(-1e50, 1e50) for axes, each in columns.items()}
    sensible = [axes for axes in scores if _makes_sense(values[axes], of_row, pairs)]
    winner = max(scores, key=lambda axes: scores[axes] + (axes in sensible))
    for rival in sensible:
        if rival != winner and not _are_one_map(values[winner], values[rival]):
            ours, theirs = (", ".join(map(table.title, axes)) for axes in (winner, rival))
            kind = "a drawing's layout" if _is_drawn(table, rival[0]) else "another set of coordinates"
            inquiry.doubt(
                "x", f"The nodes of {table.name} were placed by {ours}. It also has {kind}: {theirs}."
            )
    return winner


def weigh_rivals(
    found: Coordinates, scores: dict[Axes, float], of_row: Ints, pairs: Ints, inquiry: Inquiry
) -> Coordinates:
    """Weigh the sets of coordinates again, now that the links are known."""
    if inquiry.given("x") or inquiry.given("y"):
        return found
    if len(scores) > 1 and max(scores.values()) < _IN_DEGREES:
        winner = _best_set(found.table, scores, of_row, pairs, inquiry)
        found = choose_coordinates(found.table, "", {winner: scores[winner]}, inquiry)
    if _is_drawn(found.table, found.columns[0]):
        _doubt_drawing(found.table, inquiry)
    return found
