"""What the ends of the links refer to: a column of the nodes, or their order."""

from collections.abc import Sequence

import numpy as np

from navsw.model import excerpt
from navsw.spatial.reading import cells
from navsw.spatial.reading.meaning.candidates import Candidate, own_links
from navsw.spatial.reading.meaning.coordinates import Coordinates
from navsw.spatial.reading.meaning.evidence import FEWEST_COMPARED, clearly_shortest
from navsw.spatial.reading.meaning.inquiry import Inquiry, check_lengths
from navsw.spatial.reading.meaning.keys import MOST, Keys
from navsw.spatial.reading.meaning.links import LinkList
from navsw.spatial.reading.meaning.nodes import ask_id
from navsw.spatial.reading.meaning.ranking import best
from navsw.spatial.reading.parts import NO_COLUMN, Table
from navsw.spatial.reading.steps.nodes import Ids

_FIRST_INDICES = {"0": "From 0, as in Python", "1": "From 1, as in MATLAB and R"}


def _numbers_used(lists: Sequence[LinkList]) -> dict[str, int | None]:
    """Return each distinct end, with the whole number that it is."""
    ends = {cell for table, pair in lists for index in pair for cell in table.column(index)} - cells.NO_ID
    return {end: cells.whole(end) for end in ends}


def _refusal_at(lists: Sequence[LinkList], wrong: set[str], cause: str) -> Exception:
    """Return an error at the first of the `wrong` ends, which stands for {} in the cause."""
    table, row, end = next(
        (table, row, end)
        for table, pair in lists
        for i in pair
        for row, end in enumerate(table.column(i))
        if end in wrong
    )
    return table.error(cause.replace("{}", excerpt(end), 1), row)


def _choose_first_index(nodes: Table, lists: Sequence[LinkList], inquiry: Inquiry) -> int:
    """Return whether the links count the nodes from 0 or from 1."""
    size, used = len(nodes.rows), _numbers_used(lists)
    numbers = {number for number in used.values() if number is not None}
    if nodes.lines[-1] - nodes.lines[0] >= size:
        inquiry.note(f"The nodes of {nodes.name} are numbered in order, not counting its empty rows.")
    guess = best({"0": 0 in numbers, "1": size in numbers or not numbers}, None)
    value = inquiry.pick(
        "first_index", "From which number do the links count the nodes?", _FIRST_INDICES, guess
    )
    if value is None and numbers <= set(range(size)):
        cause = f"the links use the numbers {min(numbers)} to {max(numbers)} for {size:,} nodes"
        raise lists[0].table.error(f"{cause}, so they may count from 0 or from 1. Choose the first index.", 0)
    first = int(value or 1)
    known = set(range(first, first + size))
    if wrong := {end for end, number in used.items() if number not in known and not cells.is_blank(end)}:
        raise _refusal_at(
            lists,
            wrong,
            f"{{}} is not a node. {nodes.name} has no ids that the links use, so its rows are numbered "
            f"{first} to {size + first - 1}. Check the id column, the header and the first index.",
        )
    return first


def _check_offset(nodes: Table, column: int, lists: Sequence[LinkList], inquiry: Inquiry) -> None:
    """Refuse ids that count from 0 beside links from 1, or the reverse: nearly all would match wrongly."""
    ids = nodes.column(column)
    if not cells.is_count(ids):
        return
    used, size = _numbers_used(lists), len(ids)
    numbers = set(used.values())
    # Links that count from the other number would use one number that is no id, and leave one id unused.
    if cells.whole(ids[0]) == 0:
        beyond, unused = size, 0
    else:
        beyond, unused = 0, size
    if beyond in numbers and unused not in numbers and numbers <= set(range(size + 1)):
        inquiry.reopen("id")
        raise _refusal_at(
            lists,
            {end for end, number in used.items() if number == beyond},
            f"the links seem to count from {int(beyond > 0)}, but {nodes.title(column)} of {nodes.name} "
            f"counts from {ids[0]}. Choose that column as the id all the same, or none to go by the order "
            "of the rows.",
        )


def _shuffled_numbers(table: Table, column: int) -> dict[int, int]:
    """Return the row of each id, if the ids are the numbers of the rows in another order."""
    if None in map(cells.whole, table.sampled(column)):
        return {}
    ids = [cells.whole(cell) for cell in table.column(column)]
    first = 0 if 0 in ids else 1
    in_order = list(range(first, first + len(ids)))
    if ids == in_order or set(ids) != set(in_order):
        return {}
    return {number or 0: row for row, number in enumerate(ids)}


def _go_by_order(
    found: Coordinates, column: int, lists: Sequence[LinkList], is_listed: bool, inquiry: Inquiry
) -> bool:
    """Ids that are the numbers of the rows in another order leave open which of the two the links use.

    The wrong reading gives links as long as chance. Where the nodes are a JSON list (`is_listed`), writers
    have used both, so it is asked unless the ids are clearly right.
    """
    row_of = _shuffled_numbers(found.table, column)
    pairs = [pair for each in lists for pair in each.sampled_numbers() if row_of.keys() >= set(pair)]
    if not pairs:
        return False
    readings = {"places": np.array(pairs) - min(row_of), "ids": np.vectorize(row_of.get)(pairs)}
    shortest = clearly_shortest(readings, found.values)
    is_shorter = shortest == "places" and len(pairs) >= FEWEST_COMPARED
    doubt = f"The links' ends could be the ids of {found.table.name}, or places in its list."
    if is_shorter and is_listed:
        inquiry.doubt("id", f"{doubt} They were taken as places.")
        return True
    if is_shorter or (is_listed and shortest != "ids"):
        inquiry.doubt("id", f"{doubt} They were taken as ids.")
    return False


def _guess_id(keys: Keys, whole: Candidate | None, lists: Sequence[LinkList], labels: list[str]) -> int:
    """Return the column in which the ends of the links are found, or else the `labels` of a matrix."""
    if whole and whole.is_graph:
        # Its own ids, in the first column, may be only the rows' numbers, which miss just one of ids from 1.
        shares = keys.shares(list(_numbers_used(lists)))
        gains = {index: shares[index] - shares.get(0, 1) for index in keys.columns}
        return best({index: gain for index, gain in gains.items() if gain > MOST or shares[index] == 1}, 0)
    if whole and (own := own_links(keys.table)):
        return own[0]
    if ends := [cell for table, pair in lists for index in pair for cell in table.sampled(index)]:
        return keys.likeliest(ends)
    shares = keys.shares(labels)
    return best({index: shares[index] - MOST for index in keys.columns}, keys.likeliest())


def choose_id_column(
    found: Coordinates,
    keys: Keys,
    whole: Candidate | None,
    lists: Sequence[LinkList],
    labels: list[str],
    inquiry: Inquiry,
) -> int:
    """`whole` is any part that holds both the nodes and their links."""
    column = _guess_id(keys, whole, lists, labels)
    if column != NO_COLUMN and _go_by_order(found, column, lists, bool(whole and whole.is_graph), inquiry):
        column = NO_COLUMN
    ask_id(keys.table, column, inquiry)
    if column != NO_COLUMN and not whole:
        _check_offset(keys.table, column, lists, inquiry)
    return column


def plan_ids(found: Coordinates, column: int, lists: Sequence[LinkList], inquiry: Inquiry) -> Ids:
    if column != NO_COLUMN:
        check_lengths(found.table, max(column, *found.columns))
        return Ids(found.table.step, column)
    if lists:
        return Ids(found.table.step, column, _choose_first_index(found.table, lists, inquiry))
    return Ids(found.table.step, column, 1)
