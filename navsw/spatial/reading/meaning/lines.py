"""Tables whose rows hold the places of both ends: which columns those are, and which name the ends."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import permutations

import numpy as np

from navsw.spatial.reading import cells, names
from navsw.spatial.reading.meaning.candidates import Candidate, graph_candidate
from navsw.spatial.reading.meaning.coordinates import named_axes, with_points_split
from navsw.spatial.reading.meaning.ends import Pair
from navsw.spatial.reading.meaning.header import choose_table
from navsw.spatial.reading.meaning.inquiry import Inquiry, check_lengths
from navsw.spatial.reading.meaning.keys import MOST, Keys
from navsw.spatial.reading.meaning.ranking import best, first_of, leaders
from navsw.spatial.reading.parts import NO_COLUMN, Table
from navsw.spatial.reading.steps.lines import EndPlaces, Gathered, LineTable, PointTable, Sides, spots
from navsw.spatial.report import counted

_AXES = {"x": "x or longitude", "y": "y or latitude", "z": "z"}
_MAY_BE_LINES = (None, "links", "network", "lines")  # by the caller's role
_AGREEING = 0.8  # the share of the ends at which a name and a place must go together
_NEAR = 0.25  # of a typical line's length
_FEWEST_REPEATS = 3  # of an id, to tell by them
_TRIED_ROWS, _TRIED_COLUMNS = 2000, 12


def _paired_columns(table: Table) -> Sides | None:
    pairs = {}
    for axis, spellings in names.AXES.items():
        named = [i for i, title in enumerate(table.titles) if spellings.intersection(names.words(title))]
        if len(named) == 2 and set(named) <= set(table.numeric):
            if names.end_columns([table.header[i] for i in named], names.ALL_ENDS)[:1] == [(1, 0)]:
                named.reverse()  # the target's column comes first
            pairs[axis] = named
    for axes in (("longitude", "latitude"), ("x", "y", "z"), ("x", "y")):
        if all(axis in pairs for axis in axes):
            return Sides(axes, tuple(pairs[axis][side] for side in (0, 1) for axis in axes))
    return None


def _in_cells(table: Table) -> Sides | None:
    """Find a line's shape in one cell, or its two ends as points in two."""
    first = {index: table.sampled(index)[0] for index in table.filled}
    for index, cell in first.items():
        if dimension := len(cells.line_ends(cell)[0]):
            return Sides(tuple("xyz"[:dimension]), (index,))
    points = [i for i, cell in first.items() if len(cells.point(cell)) > 1 and cell[-1] in ")]"]
    if len(points) == 2 and (not table.header or names.end_columns(table.header, names.ALL_ENDS)):
        return Sides(tuple("xyz"[: len(cells.point(first[points[0]]))]), tuple(points))
    return None


def _find_sides(table: Table, is_alone: bool) -> Sides | None:
    """Find the places of both ends. Four unnamed numbers are those only if the table `is_alone`."""
    if is_alone and names.is_generic(table.header) and table.filled == table.numeric == [0, 1, 2, 3]:
        starts, ends = ({row[side : side + 2] for row in table.sample} for side in (0, 2))
        if starts.isdisjoint(ends):
            return None
        return Sides(("location x", "location y"), (0, 1, 2, 3))
    return _paired_columns(table) or _in_cells(table)


def _choose_sides(table: Table, guess: Sides | None, inquiry: Inquiry) -> Sides:
    """Where each coordinate has a column, the caller may name them."""
    if guess and not guess.has_own_columns and not inquiry.given("source_x", table.key):
        check_lengths(table, max(guess.columns))
        return guess
    if not (guess and guess.has_own_columns):
        guess = Sides(tuple("xyz" if inquiry.given("source_z", table.key) else "xy"), ())
    guessed, columns = iter(guess.columns), []
    for name, end in (("source", "start"), ("target", "end")):
        for axis in "xyz"[: len(guess.axes)]:
            question = f"Which column is the {_AXES[axis]} of a link's {end}?"
            columns.append(
                inquiry.pick_column(table, f"{name}_{axis}", question, next(guessed, None), table.key)
            )
    if None in columns:
        raise table.error("it is not clear which columns place the two ends. Choose x and y for each.", 0)
    numbers = inquiry.numbers(table, [index for index in columns if index is not None])
    return replace(guess, columns=numbers.columns, decimal=numbers.decimal)


def _drawn_near(table: Table, sides: Sides) -> dict[Pair, float]:
    """Score pairs of columns as the ids of ends that are drawn only near their nodes, by the share near.

    A pair has no score if every end with one id is at one place: the shapes then join as the ids would.
    """
    head = table.framed(None, 0, _TRIED_ROWS)
    places = sides.places(head.rows).clip(-1e50, 1e50)
    lengths = np.nan_to_num(np.linalg.norm(places[:, 0] - places[:, 1], axis=1))
    free = [i for i in table.filled if i not in sides.columns and not table.fractional(i)]
    ids = {index: head.column(index) for index in free[:_TRIED_COLUMNS]}
    ends, scores = np.concatenate([places[:, 0], places[:, 1]]), {}
    for start, end in permutations(ids, 2):
        if not set(ids[start]) & set(ids[end]) - cells.NO_ID:
            continue
        first_at: dict[str, int] = {}
        firsts = [first_at.setdefault(name, at) for at, name in enumerate(ids[start] + ids[end])]
        gaps = np.linalg.norm(ends - ends[firsts], axis=1)[np.arange(len(ends)) != firsts]
        if len(gaps) >= _FEWEST_REPEATS and np.nan_to_num(gaps).any():
            scores[start, end] = float(np.mean(gaps <= _NEAR * np.median(lengths))) - _AGREEING
    return scores


def _agreement(table: Table, pair: Pair, at: list[list[str]]) -> float:
    """Return how nearly each name in these columns has one place, and each place one name."""
    found = {
        both
        for index, own in zip(pair, at, strict=True)
        for both in zip(table.column(index), own, strict=True)
    }
    return min(len(set(each)) for each in zip(*found, strict=True)) / len(found)


def _choose_ids(table: Table, places: EndPlaces, axes: tuple[str, ...], inquiry: Inquiry) -> Pair | None:
    """Return the columns that name the ends: those in which a name and a place nearly always agree."""
    titled = [
        pair
        for pair in names.end_columns(table.header, names.ALL_ENDS)
        if not set(pair) & set(places.sides.columns)
    ]
    at = [spots(inquiry.make(places)[:, side], axes) for side in (0, 1) if titled]
    exact = {pair: _agreement(table, pair, at) - _AGREEING for pair in titled}
    guess = best(exact, best(_drawn_near(table, places.sides), (NO_COLUMN, NO_COLUMN)))
    question, without = f"Which column of {table.name} names a link's", "None: its place"
    source = inquiry.pick_optional_column(table, "source", f"{question} start?", guess[0], table.key, without)
    target = inquiry.pick_optional_column(table, "target", f"{question} end?", guess[1], table.key, without)
    if NO_COLUMN in (source, target):
        return None
    return source, target


def _name_nodes(lines: Candidate, sides: Sides, nodes: Candidate) -> bool:
    """Tell whether the rows also give their ends by these nodes' ids."""
    table, naming = lines.links, lines.naming(nodes)
    # Small counts pass for ids too, but they tell too few places apart.
    fewest = MOST * len(set(spots(sides.places(table.sample)[:, 0], sides.axes)))
    titled = [pair for pair in naming.titled if pair[0] not in sides.columns]
    likely = [pair for pair in titled if len(set(table.sampled(pair[0]))) >= fewest]
    return any(naming.share(pair) >= MOST for pair in likely + leaders(_drawn_near(table, sides))[:1])


def _point_table(points: Candidate, dimension: int, inquiry: Inquiry) -> PointTable:
    points.ask_role("nodes", inquiry)
    table = with_points_split(choose_table(points.grid, inquiry), inquiry)
    columns = (named_axes(table) or ())[:dimension]
    if len(columns) < dimension:
        raise table.error("under this header no columns are named as coordinates. Choose another header.")
    label = first_of(names.ranked(table.titles, names.LABELS), NO_COLUMN)
    return PointTable(inquiry.numbers(table, columns), Keys(table, columns).likeliest(), label)


def _gather(lines: Mapping[Table, Sides], points: Sequence[Candidate], inquiry: Inquiry) -> Candidate:
    """Return the graph whose nodes are the ends of these lines."""
    axes = min((sides.axes for sides in lines.values()), key=len)
    point_tables, line_tables = tuple(_point_table(each, len(axes), inquiry) for each in points), {}
    for table, sides in lines.items():
        places = EndPlaces(table.step, sides)
        if points:
            line_tables[table] = LineTable(places, None)  # the points name the nodes
        else:
            line_tables[table] = LineTable(places, _choose_ids(table, places, axes, inquiry))
    graph = graph_candidate(Gathered(tuple(line_tables.values()), point_tables, axes), inquiry)
    twins = len(graph.nodes.rows) - len({row[1:] for row in graph.nodes.rows})
    for table, step in line_tables.items():
        if step.ids and twins:
            doubt = (
                f"In {table.name}, {counted(twins, 'id')} shared another's place, and stayed apart from it."
            )
            inquiry.doubt(f"source_{table.key}", f"{doubt} Without names, each place is one node.")
    return graph


def _is_referred_to(
    nodes: Candidate, lines: Mapping[Candidate, Sides | None], rest: Sequence[Candidate], inquiry: Inquiry
) -> bool:
    """Tell whether the lines, or the rest of the tables, refer to these nodes by their ids."""
    are_ends_given = any(inquiry.given("source", each.part.key) not in (None, "none") for each in lines)
    return (
        (are_ends_given and (nodes.is_placed or nodes.said == "nodes"))
        or any(_name_nodes(each, sides, nodes) for each, sides in lines.items() if sides)
        or any(each.grid.array is not None or each.naming(nodes).fit for each in rest if each is not nodes)
    )


def _are_nodes(each: Candidate, sides: Sides, grids: Sequence[Candidate]) -> bool:
    """Tell whether two sets of coordinates are two placings of a node, because links refer to the rows."""
    titles = [each.nodes.header[index] for index in sides.columns if each.nodes.header]
    if each.said == "links" or not sides.has_own_columns or names.end_columns(titles, names.ALL_ENDS):
        return False
    others = [other for other in grids if other is not each and not other.is_placed]
    return any(other.is_plainly_matrix or other.naming(each).fit for other in others)


def _lines_among(used: Sequence[Candidate], inquiry: Inquiry) -> list[Candidate]:
    """Return the tables whose ends become the nodes: none if there are nodes that are referred to by id."""
    grids, lines = [each for each in used if not each.is_graph], {}
    for each in grids:
        if each.said not in _MAY_BE_LINES:
            continue
        sides = _find_sides(each.links, len(grids) == 1)
        if each.said == "lines" or (sides and not _are_nodes(each, sides, grids)):
            lines[each] = sides
    if not lines or "lines" in [each.said for each in lines]:
        return list(lines)
    if len(grids) < len(used) or _have_nodes([each for each in grids if each not in lines], lines, inquiry):
        return []
    return list(lines)


def _have_nodes(
    others: Sequence[Candidate], lines: Mapping[Candidate, Sides | None], inquiry: Inquiry
) -> bool:
    points = [each for each in others if _are_points(each)]
    rest = [each for each in others if each not in points]
    possible = points or [each for each in rest if len(each.nodes.numeric) > 1 or each.said == "nodes"]
    return any(_is_referred_to(nodes, lines, rest, inquiry) for nodes in possible)


def _are_points(each: Candidate) -> bool:
    return not each.is_graph and each.said in (None, "nodes") and each.is_placed


def with_lines_gathered(used: list[Candidate], inquiry: Inquiry) -> list[Candidate]:
    """Make one graph of the tables that place both ends of their links, and of any points beside them."""
    lines, found = _lines_among(used, inquiry), {}
    for each in lines:
        each.ask_role("lines", inquiry)
        table = choose_table(each.grid, inquiry)  # the caller's header may show that they are no lines
        if (sides := _find_sides(table, len(used) == 1)) or each.said == "lines":
            found[table] = _choose_sides(table, sides, inquiry)
    if not found:
        return used
    dimension = min(len(sides.axes) for sides in found.values())
    points = [each for each in used if each not in lines and _are_points(each)]
    points = [
        each for each in points if len(named_axes(with_points_split(each.nodes, inquiry)) or ()) >= dimension
    ]
    return [_gather(found, points, inquiry), *(each for each in used if each not in lines + points)]
