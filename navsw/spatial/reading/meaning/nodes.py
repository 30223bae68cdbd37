"""The nodes, and how the ends of links are looked up among them."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import repeat

import numpy as np

from navsw.model import excerpt
from navsw.solvers.work import Floats, Ints
from navsw.spatial.reading import cells, names
from navsw.spatial.reading.context import Reading
from navsw.spatial.reading.meaning.columns import pick_column
from navsw.spatial.reading.meaning.ends import ROW_NUMBERS, Keys, loosely
from navsw.spatial.reading.parts import RawRows, Table
from navsw.spatial.texts import PackedTexts

NO_ID, UNKNOWN = -1, -2  # what an end becomes when it is no node
CONTROLS = re.compile(r"\x1b\[[\d;]*m|[\x00-\x08\x0e-\x1b\x7f]")
FIRST_INDICES = {"0": "From 0, as in Python", "1": "From 1, as in MATLAB and R"}


@dataclass(eq=False)
class Nodes:
    names: list[str]
    labels: Sequence[str]
    values: Floats  # their coordinates, as the table has them
    of_row: Ints  # the node that each row of the table became, or NO_ID
    numbered: bool
    label_column: int
    clashes: dict[int, tuple[int, int]]  # the two rows of each id that is listed at two places

    def find(self, ends: Sequence[str], name: str, reading: Reading) -> Ints:
        """The index of each end, or NO_ID or UNKNOWN."""
        index = dict.fromkeys(cells.NO_ID, NO_ID) | {node: i for i, node in enumerate(self.names)}
        if strangers := set(ends).difference(index):
            hashes = [hash(loosely(name)) for name in self.names]  # or long ids would be held twice
            counts = Counter(hashes)
            loose = {key: i for i, key in enumerate(hashes) if counts[key] == 1}
            key = (lambda end: str(cells.whole(end))) if self.numbered else loosely
            matched = {end: loose[found] for end in strangers if (found := hash(key(end))) in loose}
            if matched and not self.numbered:
                end = min(matched)
                reading.note(
                    f"{name} spells some ids in another way, and they were matched: "
                    f"{excerpt(end)} is {excerpt(self.names[matched[end]])}."
                )
            index |= matched
        return np.fromiter(map(index.get, ends, repeat(UNKNOWN)), np.int64, len(ends))


def pick_id(keys: Keys, reading: Reading, guess: int | None) -> int | None:
    question = "Which column holds the ids that the links use?"
    return pick_column(
        keys.table, reading, "id", question, guess, keys.table.scope, "None: the nodes go by their order"
    )


def first_index(table: Table, ends: Sequence[tuple[RawRows, Sequence[str]]], reading: Reading) -> int:
    """Whether the links count the nodes from 0 or from 1."""
    size = len(table.rows)
    numbers = {number for _, column in ends for number in map(cells.whole, set(column)) if number is not None}
    guess = "0" if 0 in numbers else "1" if size in numbers or not numbers else None
    if not ends:
        return 1
    if len(table.lines) and table.lines[-1] - table.lines[0] >= size:
        reading.note(f"The nodes of {table.name} are numbered in order, not counting its empty rows.")
    question = "From which number do the links count the nodes?"
    value = reading.pick("first_index", question, FIRST_INDICES, guess)
    if value is None and max(numbers) < size and min(numbers) > 0:
        raise ends[0][0].error(
            f"the links use the numbers {min(numbers)} to {max(numbers)} for {size:,} nodes, so they may "
            "count from 0 or from 1. Choose the first index.",
            0,
        )
    first = int(value or 1)
    for grid, column in ends:
        wrong = {
            end
            for end in set(column) - cells.NO_ID
            if not cells.is_blank(end)
            and (cells.whole(end) is None or cells.whole(end) not in range(first, size + first))
        }
        for row in (row for row, end in enumerate(column) if end in wrong) if wrong else ():
            raise grid.error(
                f"{excerpt(column[row])} is not a node. {table.name} has no ids that the links use, so its "
                f"rows are numbered {first} to {size + first - 1}. Check the id column, the header and "
                "the first index.",
                row,
            )
    return first


def check_offset(
    table: Table, column: int, ends: Sequence[tuple[RawRows, Sequence[str]]], reading: Reading
) -> None:
    """Refuses ids that count from 0 beside links from 1, or the reverse: nearly all would match wrongly."""
    ids = table.column(column)
    used = {cells.whole(end) for _, values in ends for end in set(values) - cells.NO_ID}
    size = len(ids)
    beyond, unused = (size, 0) if cells.whole(ids[0]) == 0 else (0, size)
    if beyond in used and unused not in used and all(n is not None and 0 <= n <= size for n in used):
        reading.reopen("id")
        grid, row = next(
            (g, r) for g, values in ends for r, end in enumerate(values) if cells.whole(end) == beyond
        )
        raise grid.error(
            f"the links seem to count from {int(beyond > 0)}, but {table.title(column)} of {table.name} "
            f"counts from {ids[0]}. Choose that column as the id all the same, or none to go by the order "
            "of the rows.",
            row,
        )


def pick_label(keys: Keys, reading: Reading, guess: int) -> int | None:
    question = "Which column holds the nodes' names?"
    return pick_column(keys.table, reading, "label", question, guess, keys.table.scope, "None")


def guess_label(keys: Keys, id_column: int) -> int:
    table = keys.table
    named = [i for i in names.ranked(table.header[: table.width], names.LABELS) if i in table.filled]
    if named:
        return min(named, key=lambda index: index in table.numeric)
    worded = [index for index in keys.columns if index not in table.numeric]
    return worded[0] if worded and (id_column < 0 or id_column in table.numeric) and not table.header else -1


def _readable(label: str) -> str:
    """A label on one line, without a terminal's colour codes."""
    readable = " ".join(CONTROLS.sub("", label[: cells.LONGEST_CELL]).split())
    return label if readable == label else readable  # a copy of each would double their memory


def build_nodes(
    keys: Keys, id_column: int, ids: Sequence[str], labels: Sequence[str], positions: Floats, reading: Reading
) -> Nodes:
    """One node for each distinct id. `labels` are those from elsewhere, if there are any."""
    table = keys.table
    guess = -1 if labels else guess_label(keys, id_column)
    picked = pick_label(keys, reading, guess)
    column = -1 if picked is None else picked

    def label(row: int) -> str:
        if column >= 0:
            text = cells.composed(table.rows.cell(row, column)[: cells.LONGEST_CELL])
        else:
            text = (labels or ids)[row]
        return ids[row] if text in cells.NO_ID else _readable(text)

    placed = ~np.isnan(positions.sum(axis=1))
    index: dict[str, int] = {}
    rows: list[int] = []
    clashes, of_row = {}, np.full(len(ids), NO_ID)
    for row, name in enumerate(ids):
        if name in cells.NO_ID:
            continue
        if len(name) > cells.LONGEST_CELL:
            raise table.error(f"the id {excerpt(name)} is longer than {cells.LONGEST_CELL} characters.", row)
        node = of_row[row] = index.setdefault(name, len(rows))
        if node == len(rows):
            rows.append(row)
        elif not placed[rows[node]]:
            rows[node] = row
        elif placed[row] and not np.array_equal(positions[row], positions[rows[node]]):
            clashes[node] = rows[node], row
    shown = map(label, rows)
    return Nodes(
        list(index),
        PackedTexts.of(shown) if column >= 0 else list(shown),  # the ids are held anyway
        positions[rows],
        of_row,
        id_column == ROW_NUMBERS,
        column,
        clashes,
    )


def check_clashes(nodes: Nodes, pairs: Ints, table: Table) -> None:
    """An id at two places matters only if a link uses it."""
    clashing = np.array(list(nodes.clashes), np.int64)
    for node in clashing[np.isin(clashing, pairs)][:1].tolist():
        first, second = nodes.clashes[node]
        raise table.error(
            f"the id {excerpt(nodes.names[node])} is also on {table.unit} {table.lines[first]}, at another "
            "place. Give each node an id of its own, or choose another id column.",
            second,
        )
