"""The main evidence about a table: whether its columns name the nodes of another."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from navsw.solvers.work import Floats, Ints
from navsw.spatial.matrices import among
from navsw.spatial.reading import cells, names
from navsw.spatial.reading.meaning.ranking import best
from navsw.spatial.reading.parts import NO_COLUMN, Table

MOST = 0.5
"""A column names the nodes if at least this share of its cells do."""

_DISTINCT = 0.8  # the least share of its values that differ, in a column of ids
# What a column gains by looking like ids. The share of the ends that it finds gives up to 1.
_EVIDENT, _LIKELIEST = 0.05, 0.1


def _hashes(ids: Iterable[str]) -> Ints:
    """They take a twentieth of the memory of a set of the ids."""
    return np.fromiter((hash(cells.loosely(cell)) for cell in ids if cell not in cells.NO_ID), np.int64)


@dataclass(eq=False)
class Keys:
    """The ways that links may refer to the nodes: by a column, or with NO_COLUMN by the row's number."""

    table: Table
    coordinates: Collection[int] = ()
    only: int | None = None  # the column of ids, if that is settled
    places: Floats | None = None  # the coordinates of each row, if those are settled

    @cached_property
    def named(self) -> list[int]:
        return names.ranked(self.table.titles, names.IDS)

    def _could_hold_ids(self, index: int) -> bool:
        if self.only is not None:
            return index == self.only
        sample = [cell for cell in self.table.sampled(index) if cell not in cells.NO_ID]
        is_distinct = len(set(sample)) >= min(_DISTINCT * len(sample), len(sample) - 1)
        return bool(sample) and index not in self.coordinates and (is_distinct or index in self.named[:1])

    @cached_property
    def columns(self) -> dict[int, Ints]:
        """The sorted hashes of each column that could hold ids, the likeliest column first."""
        likely = filter(self._could_hold_ids, dict.fromkeys(self.named + self.table.filled))
        # Cell by cell, since a column of long texts can take four times the memory of its file.
        return {
            index: np.sort(_hashes(map(cells.composed, self.table.rows.cells(index)))) for index in likely
        }

    def __contains__(self, cell: object) -> bool:
        key = _hashes([str(cell)])
        return any(among(values, key).any() for values in self.columns.values())

    def __bool__(self) -> bool:
        return bool(self.columns)

    def shares(self, ends: Sequence[str]) -> dict[int, float]:
        """Return, for each way to refer to the nodes, the share of `ends` that it finds."""
        hashes = _hashes(ends)
        found = {index: int(among(values, hashes).sum()) for index, values in self.columns.items()}
        numbers = map(cells.whole, ends)
        found[NO_COLUMN] = sum(
            number is not None and 0 <= number <= len(self.table.rows) for number in numbers
        )
        return {key: count / (len(hashes) or 1) for key, count in found.items()}

    def best_share(self, ends: Sequence[str]) -> float:
        return max(self.shares(ends).values())

    @cached_property
    def _evident(self) -> list[int]:
        """The columns that look like ids by themselves: named so, first, or text."""
        table = self.table
        return [i for i in self.columns if i in self.named or i == table.filled[0] or i not in table.numeric]

    def likeliest(self, ends: Sequence[str] = ()) -> int:
        """Return the column that `ends` refer to. With no ends, it is the first with an id for each row."""
        if not ends:
            unique = (i for i in self._evident if len(set(self.table.column(i))) == len(self.table.rows))
            return next(unique, NO_COLUMN)
        scores = self.shares(ends)
        # Numbered ids that the ends miss may be off by one, which is for a person to settle.
        has_numbered_ids = any(
            i in self.table.numeric and (i in self.named or scores[i]) for i in self._evident
        )
        if has_numbered_ids or scores[NO_COLUMN] <= MOST:
            scores[NO_COLUMN] = 0
        for index in self._evident[:1]:
            scores[index] += _LIKELIEST
        for index in self._evident[1:]:
            scores[index] += _EVIDENT
        return best(scores, NO_COLUMN)

    def ids(self, ends: Sequence[str]) -> set[str]:
        """Return all the ids of the kind that `ends` are."""
        column = self.likeliest(ends)
        if column == NO_COLUMN:
            return set()
        return set(self.table.column(column)) - cells.NO_ID

    def rows_of(self, starts: Sequence[str], ends: Sequence[str]) -> Ints:
        """Return the rows of the two nodes of each link, leaving out links that name no node."""
        column = self.likeliest([*starts, *ends])
        if column == NO_COLUMN:
            first = 0 if "0" in (*starts, *ends) else 1
            row_of = {str(first + row): row for row in range(len(self.table.rows))}
        else:
            row_of = {name: row for row, name in enumerate(self.table.column(column))}
        links = zip(starts, ends, strict=True)
        rows = [(row_of[start], row_of[end]) for start, end in links if start in row_of and end in row_of]
        return np.array(rows, np.int64).reshape(-1, 2)
