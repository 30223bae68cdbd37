"""Which columns of a table of links are its two ends, and which column of the nodes they refer to."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NoReturn

import numpy as np

from navsw.solvers.work import Ints
from navsw.spatial.matrices import among
from navsw.spatial.reading import cells, names
from navsw.spatial.reading.context import Reading
from navsw.spatial.reading.meaning.columns import check_lengths, pick_column
from navsw.spatial.reading.parts import Table

ROW_NUMBERS = -1


def loosely(cell: str) -> str:
    """An id without what a spreadsheet may have changed: its letter case, or 12 into 12.0."""
    number = cells.whole(cell) if "." in cell else None
    return cell.casefold() if number is None else str(number)


def _hashes(ids: Iterable[str]) -> Ints:
    """They take a twentieth of the memory of a set of the ids."""
    return np.fromiter((hash(loosely(cell)) for cell in ids if cell not in cells.NO_ID), np.int64)


@dataclass(eq=False)
class Keys:
    """The ways that links may refer to the nodes: by the values of some column, or by row number."""

    table: Table
    coordinates: Collection[int] = ()
    only: int | None = None

    @cached_property
    def named(self) -> list[int]:
        return names.ranked(self.table.header[: self.table.width], names.IDS)

    @cached_property
    def columns(self) -> dict[int, Ints]:
        """The sorted hashes of each column that could hold ids, the likeliest column first."""
        if self.only is not None:
            return {self.only: self._hashed(self.only)} if self.only >= 0 else {}
        found = {}
        for index in dict.fromkeys(self.named + self.table.filled):
            sample = [cell for cell in self.table.sampled(index) if cell not in cells.NO_ID]
            distinct = len(set(sample)) >= min(0.8 * len(sample), len(sample) - 1)
            if sample and index not in self.coordinates and (distinct or index in self.named[:1]):
                found[index] = self._hashed(index)
        return found

    def _hashed(self, index: int) -> Ints:
        """Cell by cell, since a column of long texts can take four times the memory of its file."""
        return np.sort(_hashes(map(cells.composed, self.table.rows.cells(index))))

    def __contains__(self, cell: object) -> bool:
        key = _hashes([str(cell)])
        return any(among(values, key).any() for values in self.columns.values())

    def __bool__(self) -> bool:
        return bool(self.columns)

    def share(self, key: int, ends: Sequence[str]) -> float:
        """The share of `ends` that are found among the nodes, by this column or by ROW_NUMBERS."""
        ends = [end for end in ends if end not in cells.NO_ID]
        if key == ROW_NUMBERS:
            numbers = [cells.whole(end) for end in ends]
            found = sum(number is not None and 0 <= number <= len(self.table.rows) for number in numbers)
        else:
            found = int(among(self.columns[key], _hashes(ends)).sum())
        return found / (len(ends) or 1)

    def best_share(self, ends: Sequence[str]) -> float:
        return max(self.share(key, ends) for key in (*self.columns, ROW_NUMBERS))

    def guess(self, ends: Sequence[str]) -> int:
        """The column that `ends` refer to. With no ends, the one that looks most like ids."""
        table = self.table
        evident = [
            index
            for index in self.columns
            if index in self.named or index == table.filled[0] or index not in table.numeric
        ]
        if not ends:
            unique = [index for index in evident if len(set(table.column(index))) == len(table.rows)]
            return unique[0] if unique else ROW_NUMBERS
        shares = {index: self.share(index, ends) for index in self.columns}
        best = max(shares.values(), default=0)
        by_number = self.share(ROW_NUMBERS, ends)
        for index in [*evident, *shares]:
            # A column of counts may hold many of the row numbers by chance.
            if shares[index] >= 0.95 * best > 0 and (index in evident or shares[index] >= by_number):
                return index
        numbered = [index for index in evident if index in self.named and index in table.numeric]
        if by_number > 0.5 and not numbered:
            return ROW_NUMBERS
        return evident[0] if evident else ROW_NUMBERS


def matching_columns(links: Table, keys: Keys) -> dict[int, float]:
    """The columns whose values are mostly nodes, each with the share that are."""
    shares = {index: keys.best_share(links.sampled(index)) for index in links.filled}
    return {index: share for index, share in shares.items() if share >= 0.5}


def named_ends(links: Table, keys: Keys) -> list[tuple[int, int]]:
    """The pair of columns that is named like ends and holds ids; or several, if they fit as well."""

    def share(pair: tuple[int, int]) -> float:
        return round(keys.best_share(links.sampled(pair[0]) + links.sampled(pair[1])), 1)

    def reach(pair: tuple[int, int]) -> int:
        """Small counts and costs pass for ids too, but they leave most of the nodes out."""
        return sum(len(set(links.sampled(index))) for index in pair)

    if strong := [pair for pair in names.end_columns(links.header) if share(pair) >= 0.5]:
        return [max(strong, key=share)]
    weak = [
        pair
        for pair in dict.fromkeys(names.end_columns(links.header, names.WEAK_ENDS))
        if share(pair) >= 0.5 and not names.MEASURES.intersection(names.words(links.header[pair[0]]))
    ]
    weak.sort(key=lambda pair: (-share(pair) * reach(pair), pair))
    return [pair for pair in weak if share(pair) * reach(pair) >= 0.9 * share(weak[0]) * reach(weak[0])]


def _guess_ends(links: Table, keys: Keys, reading: Reading) -> tuple[int, int] | None:
    if named := named_ends(links, keys):
        if others := [pair for pair in named if not set(pair) & set(named[0])]:
            ours, theirs = (" and ".join(map(links.title, pair)) for pair in (named[0], others[0]))
            doubt = (
                f"The ends of the links in {links.name} were taken from {ours}, but {theirs} hold ids too."
            )
            reading.doubt(f"source_{links.key}", doubt)
        return named[0]
    strong = names.end_columns(links.header)
    if strong and (len(links.filled) == 2 or len(matching_columns(links, keys)) != 2):
        return strong[0]
    shares = matching_columns(links, keys)
    for index in list(shares) if links.header else ():
        if names.MEASURES.intersection(names.words(links.header[index])):
            del shares[index]
    found = list(shares) if len(links.filled) > 2 else links.filled
    used = {cell for index in found[:2] for cell in links.sampled(index)}
    if len(links.filled) > 2 and len(used) <= 2 < len(links.rows):
        return None  # flags, or the entries of a matrix
    if len(found) == 2:
        return found[0], found[1]
    if len(found) > 2 and found[:2] == links.filled[:2] and names.is_generic(links.header):
        # Whole weights may pass for nodes, and so may a first column that numbers or groups the links.
        first, _, third = (len(set(links.sampled(index))) for index in found[:3])
        numbering = cells.is_count(links.column(found[0])) and third > 1
        weights = found[2] in links.numeric and third <= 2 * first
        if weights and not numbering and min(shares[found[0]], shares[found[1]]) >= shares[found[2]] - 0.1:
            return found[0], found[1]
    if not found and len(links.filled) == 3 and links.filled[2] in links.numeric:
        return links.filled[0], links.filled[1]
    return None


def _may_list_neighbours(links: Table, keys: Keys) -> bool:
    """Three or more columns hold ids. Small weights seem to, but then rows begin alike or repeat an id."""
    if not 2 < len(links.filled) == len(matching_columns(links, keys)):
        return False
    if not links.numeric:
        return True
    first = links.sampled(links.filled[0])
    is_numbering = links.header and not {"node", "vertex"}.intersection(names.words(links.header[0]))
    are_others = all(len(set(row) - {""}) == sum(map(bool, row)) for row in links.sample)
    return are_others and len(set(first)) == len(first) and not is_numbering


def _refuse_as_neighbours(links: Table, cause: str, row: int, reading: Reading) -> NoReturn:
    if reading.given("role", links.key) is None:
        reading.reopen(f"role_{links.key}")
    raise links.error(
        f"{cause} Lists of neighbours can be read by choosing that role. If each line is one link, "
        "choose source and target.",
        row,
    )


def pick_ends(
    links: Table, keys: Keys, reading: Reading, guess: tuple[int, int] | None = None
) -> tuple[int, int]:
    guess = guess or _guess_ends(links, keys, reading)
    questions = [f"Which column of {links.name} says where a link {verb}?" for verb in ("starts", "ends")]

    def ask(first: int | None, second: int | None) -> tuple[int | None, int | None]:
        source = pick_column(links, reading, "source", questions[0], first, links.key)
        return source, pick_column(links, reading, "target", questions[1], second, links.key)

    source, target = ask(*guess or (None, None))
    # One end of a pair that is named alike brings the other.
    partners = dict(names.end_columns(links.header, (*names.ENDS, *names.WEAK_ENDS)))
    if source is not None and source in partners and source not in (guess or ()):
        source, target = ask(source, partners[source])
    if guess and source == target:  # taking the other end's column swaps the two
        source, target = ask(guess[1], guess[0])
    if len(links.filled) < 2:
        raise links.flaw or links.error("a link needs two columns, and this has one. Check the separator.", 0)
    if source is None or target is None:
        if _may_list_neighbours(links, keys) and reading.given("role", links.key) is None:
            ask(links.filled[0], links.filled[1])  # not yet a question, since no two columns may be right
            _refuse_as_neighbours(
                links, "it is not clear which columns are the two ends: all hold ids.", 0, reading
            )
        likely = list(matching_columns(links, keys)) or links.filled
        listed = "; ".join(links.options[str(index + 1)] for index in likely[:8])
        raise links.flaw or links.error(
            f"it is not clear which columns are the two ends of a link. Choose source and target: {listed}.",
            0,
        )
    is_unnamed = not (names.end_columns(links.header) or reading.given("source", links.key))
    if is_unnamed and links.header and _may_list_neighbours(links, keys):
        doubt = f"Each row of {links.name} was taken as one link, but could be a node and its neighbours."
        reading.doubt(f"role_{links.key}", doubt)
    if source == target:
        raise links.error("source and target must be different columns.")
    _check_lengths(links, max(source, target), keys, reading)
    return source, target


def _check_lengths(links: Table, last: int, keys: Keys, reading: Reading) -> None:
    if links.header or not links.separator or links.flaw:
        check_lengths(links, last)
        return
    usual = links.usual_length
    uneven = [index for index, row in enumerate(links.rows) if any(row[usual:]) or last < len(row) < usual]
    # Lines of many lengths may each list all the neighbours of a node.
    for index in uneven if reading.given("source", links.key) is None else ():
        longer = max(links.rows[index], links.rows[index - 1], key=len)
        if all(keys.best_share([cell]) for cell in longer[last + 1 :][:20] if cell):
            cause = f"this line has {len(links.rows[index])} fields and most have {links.usual_length}."
            _refuse_as_neighbours(links, cause, index, reading)
    for index in uneven:
        if not all(keys.best_share([cell]) for cell in links.rows[index][: last + 1]):
            check_lengths(links, last)
            return
