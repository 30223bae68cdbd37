"""Which two columns of a table are the ends of its links."""

import math
from functools import cached_property
from itertools import combinations
from typing import NoReturn

from navsw.spatial.reading import cells, names
from navsw.spatial.reading.meaning.evidence import FEWEST_COMPARED, clearly_shortest
from navsw.spatial.reading.meaning.inquiry import Inquiry, check_lengths
from navsw.spatial.reading.meaning.keys import MOST, Keys
from navsw.spatial.reading.meaning.ranking import best, leaders
from navsw.spatial.reading.parts import Table
from navsw.spatial.reading.rows import Rows

Pair = tuple[int, int]

_MOST_PAIRED = 12  # columns
# What a pair gains by its names. The data give up to 1.
_PLAINLY_NAMED, _NAMED_ALIKE = 1.0, 0.5
_CLOSE, _VERY_CLOSE = 0.2, 0.1


class Naming:
    """How well the columns of `links` name the nodes that have these `keys`."""

    def __init__(self, links: Table, keys: Keys) -> None:
        self.links, self.keys = links, keys
        self._shares = {index: keys.shares(links.sampled(index)) for index in links.filled}
        self.matching = [index for index, shares in self._shares.items() if max(shares.values()) >= MOST]

    def share(self, pair: Pair) -> float:
        """Return the share of ends that are nodes in the worse column, where both go by the same key."""
        first, second = (self._shares.get(index, {}) for index in pair)
        return max((min(first[key], second[key]) for key in first.keys() & second.keys()), default=0)

    def variety(self, column: int) -> int:
        return min(len(set(self.links.sampled(column))), len(self.keys.table.rows))

    def _fresh(self, pair: Pair) -> float:
        """Return the share of the rows that join two different nodes for the first time."""
        rows = [(row[pair[0]], row[pair[1]]) for row in self.links.sample if len(row) > max(pair)]
        joined = {(start, end) for start, end in rows if start != end}
        return len(joined) / max(len(rows), 2)  # a single row shows little

    def _is_measure(self, column: int) -> bool:
        return not names.MEASURES.isdisjoint(names.words(self.links.heading(column)))

    @cached_property
    def titled(self) -> dict[Pair, float]:
        """What the pairs that are named like ends gain by their names."""
        alike = sorted(names.end_columns(self.links.header, names.WEAK_ENDS))
        plain = dict.fromkeys(names.end_columns(self.links.header), _PLAINLY_NAMED)
        return plain | {pair: _NAMED_ALIKE for pair in alike if not self._is_measure(pair[0])}

    def _are_flags(self, pair: Pair) -> bool:
        return len({*self.links.sampled(pair[0]), *self.links.sampled(pair[1])}) <= 2 < len(self.links.rows)

    @cached_property
    def pairs(self) -> list[Pair]:
        """Those that name the nodes, the titled ones first."""
        others = combinations([i for i in self.matching if not self._is_measure(i)][:_MOST_PAIRED], 2)
        untitled = [pair for pair in others if pair[::-1] not in self.titled and not self._are_flags(pair)]
        return [pair for pair in dict.fromkeys([*self.titled, *untitled]) if self.share(pair) >= MOST]

    @cached_property
    def customary(self) -> Pair | None:
        """The first two columns of a list with no header, if it can be source, target, weight."""
        links = self.links
        if (
            not names.is_generic(links.header)
            or len(links.filled) < 3
            or links.filled[2] not in links.numeric
        ):
            return None
        first, second, third = links.filled[:3]
        if self.variety(third) > 1 and cells.is_count(links.sampled(first)):
            return None  # the first column numbers the rows
        return first, second

    @cached_property
    def scores(self) -> dict[Pair, float]:
        """Each pair's score as the ends. Counts and costs pass for ids too, but leave most nodes out."""
        reach = {pair: sum(map(self.variety, pair)) for pair in self.pairs}
        by_name, found = {self.customary: _NAMED_ALIKE} | self.titled, {}
        for pair in self.pairs:
            by_data = round(self.share(pair), 1)  # so that a few missing ids decide nothing
            if by_name.get(pair) != _PLAINLY_NAMED:
                by_data *= reach[pair] / max(reach.values())
            found[pair] = by_data + by_name.get(pair, 0)
        return found

    @cached_property
    def fit(self) -> float:
        """How surely the table lists links between these nodes: 0, or from MOST to 1.

        The entries of a matrix can be small whole numbers too, but their pairs repeat.
        """
        return max((max(self.share(pair) * self._fresh(pair), MOST) for pair in self.pairs), default=0)

    @cached_property
    def coverage(self) -> float:
        """The share of the nodes that the likeliest ends reach, as far as a sample can."""
        ends = best(self.scores, ())
        reached = {cell for index in ends for cell in self.links.sampled(index)}
        could_reach = len(self.keys.table.rows)
        if len(self.links.sample) < len(self.links.rows):
            could_reach = min(could_reach, len(self.links.sample))
        return min(len(reached) / (could_reach or 1), 1)

    @cached_property
    def may_list_neighbours(self) -> bool:
        """Whether three or more columns hold ids. Small weights seem to, but then ids repeat."""
        links = self.links
        if not 2 < len(links.filled) == len(self.matching):
            return False
        if not links.numeric:
            return True
        first = links.sampled(links.filled[0])
        numbers_rows = links.header and not {"node", "vertex"}.intersection(names.words(links.header[0]))
        are_others = all(len(set(row) - {""}) == sum(map(bool, row)) for row in links.sample)
        return are_others and len(set(first)) == len(first) and not numbers_rows


def _last_resort(naming: Naming) -> Pair | None:
    """Return ends although they name no nodes, so that the refusal can show an id that is not among them."""
    links = naming.links
    if titled := names.end_columns(links.header):
        return titled[0]
    is_weighted = len(links.filled) == 3 and links.filled[2] in links.numeric and not naming.matching
    if len(links.filled) == 2 or is_weighted:
        return links.filled[0], links.filled[1]
    return None


def _shortest(naming: Naming) -> Pair | None:
    """Return the pair of columns with by far the shortest links. A count or a cost joins nodes at random."""
    links, keys = naming.links, naming.keys
    if keys.places is None or len(naming.pairs) < 2 or naming.may_list_neighbours:
        return None
    rows = Rows(links.sample)
    readings = {
        pair: keys.rows_of(*(cells.comparable(rows.column(i)) for i in pair)) for pair in naming.pairs
    }
    pair = clearly_shortest(readings, keys.places)
    if pair and len(readings[pair]) >= FEWEST_COMPARED:
        return pair
    return None


def _doubt_ends(links: Table, taken: Pair, rival: Pair, inquiry: Inquiry) -> None:
    ours, theirs = (" and ".join(map(links.title, pair)) for pair in (taken, rival))
    doubt = f"The ends of the links in {links.name} were taken from {ours}, but {theirs} hold ids too."
    inquiry.doubt(f"source_{links.key}", doubt)


def _doubt_titled(naming: Naming, taken: Pair, inquiry: Inquiry) -> None:
    """Titles such as u and v settle nothing if two other columns score as well."""
    apart = [pair for pair in leaders(naming.scores, _VERY_CLOSE) if set(pair).isdisjoint(taken)]
    if apart and naming.titled[taken] != _PLAINLY_NAMED:
        _doubt_ends(naming.links, taken, apart[0], inquiry)


def _guess_ends(naming: Naming, inquiry: Inquiry) -> Pair | None:
    """Return the pair with the best score, or among untitled rivals the one with the shortest links."""
    links, scores = naming.links, naming.scores
    close = leaders(scores, _CLOSE)
    if titled := [pair for pair in close if pair in naming.titled]:
        _doubt_titled(naming, titled[0], inquiry)
        return titled[0]
    if not close or len(links.filled) == 2:
        return _last_resort(naming)
    # A column that numbers the rows reaches more nodes than a true end, so reach alone settles nothing.
    # Nor do two columns of small numbers, beside a text that names nodes.
    texts = set(naming.matching) - set(links.numeric)
    if (len(scores) == 1 and texts <= set(close[0])) or close == [naming.customary]:
        return close[0]
    # It stays a doubt, since a third column may name something nearer still, such as a depot.
    if shortest := _shortest(naming):
        _doubt_ends(
            links, shortest, next(pair for pair in leaders(scores, math.inf) if pair != shortest), inquiry
        )
    return shortest


def _refuse_as_neighbours(links: Table, cause: str, row: int, inquiry: Inquiry) -> NoReturn:
    if inquiry.given("role", links.key) is None:
        inquiry.reopen(f"role_{links.key}")
    advice = "Lists of neighbours can be read by choosing that role. If each line is one link, choose"
    raise links.error(f"{cause} {advice} source and target.", row)


def _ask_ends(links: Table, guess: Pair | None, inquiry: Inquiry) -> tuple[int | None, int | None]:
    """Where the caller gives one end, the other follows: it is the partner by name, or the two swap."""
    start, end = guess or (None, None)
    source, target = (inquiry.given_column(links, name, links.key) for name in ("source", "target"))
    partners = dict(names.end_columns(links.header, names.ALL_ENDS))
    if source in partners and source not in (start, end):
        end = partners[source]
    elif guess and (source == end or target == start):
        start, end = end, start
    question = f"Which column of {links.name} says where a link"
    return (
        inquiry.pick_column(links, "source", f"{question} starts?", start, links.key),
        inquiry.pick_column(links, "target", f"{question} ends?", end, links.key),
    )


def _refuse_unclear(naming: Naming, inquiry: Inquiry) -> NoReturn:
    links, cause = naming.links, "it is not clear which columns are the two ends"
    if len(links.filled) < 2:
        raise links.flaw or links.error("a link needs two columns, and this has one. Check the separator.", 0)
    if naming.may_list_neighbours and inquiry.given("role", links.key) is None:
        _ask_ends(links, (links.filled[0], links.filled[1]), inquiry)  # no two columns may be right
        _refuse_as_neighbours(links, f"{cause}: all hold ids.", 0, inquiry)
    listed = links.described(naming.matching or links.filled)
    raise links.flaw or links.error(f"{cause} of a link. Choose source and target from {listed}.", 0)


def choose_ends(links: Table, keys: Keys, inquiry: Inquiry, known: Pair | None = None) -> Pair:
    """Return the columns of the source and the target. `known` are those that the format or role implies."""
    naming = Naming(links, keys)
    source, target = _ask_ends(links, known or _guess_ends(naming, inquiry), inquiry)
    if source is None or target is None or len(links.filled) < 2:
        _refuse_unclear(naming, inquiry)
    if source == target:
        raise links.error("source and target must be different columns.")
    is_stated = names.end_columns(links.header) or inquiry.given("source", links.key)
    if links.header and not is_stated and naming.may_list_neighbours:
        doubt = f"Each row of {links.name} was taken as one link, but could be a node and its neighbours."
        inquiry.doubt(f"role_{links.key}", doubt)
    if links.header or not links.separator or links.flaw:
        check_lengths(links, max(source, target))
    else:
        _check_uneven_lines(links, max(source, target), keys, inquiry)
    return source, target


def _check_uneven_lines(links: Table, last: int, keys: Keys, inquiry: Inquiry) -> None:
    """With no header, lines of many lengths may each list all the neighbours of a node."""

    def are_nodes(texts: tuple[str, ...]) -> bool:
        return all(keys.best_share([text]) for text in texts[:20])

    usual = links.usual_length
    uneven = [index for index, row in enumerate(links.rows) if any(row[usual:]) or last < len(row) < usual]
    for index in uneven:
        longer = max(links.rows[index], links.rows[index - 1], key=len)
        if inquiry.given("source", links.key) is None and are_nodes(tuple(filter(None, longer[last + 1 :]))):
            cause = f"this line has {len(links.rows[index])} fields and most have {usual}."
            _refuse_as_neighbours(links, cause, index, inquiry)
    if not all(are_nodes(links.rows[index][: last + 1]) for index in uneven):
        check_lengths(links, last)
