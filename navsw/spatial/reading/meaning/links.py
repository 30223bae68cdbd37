"""The links of each part as one table with two ends, and then their directions and weights."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from navsw.model import excerpt
from navsw.solvers.work import Ints
from navsw.spatial.matrices import distinct, unordered_codes
from navsw.spatial.reading import cells, names
from navsw.spatial.reading.keywords import name_of
from navsw.spatial.reading.meaning.candidates import Candidate, own_links
from navsw.spatial.reading.meaning.direction import (
    Statement,
    direction_columns,
    doubt_from_returns,
    statement_of,
)
from navsw.spatial.reading.meaning.ends import Pair, choose_ends
from navsw.spatial.reading.meaning.header import choose_table
from navsw.spatial.reading.meaning.inquiry import Inquiry
from navsw.spatial.reading.meaning.keys import MOST, Keys
from navsw.spatial.reading.meaning.weights import (
    choose_weights,
    is_crowded,
    offer_density,
    possible_weights,
    weight_scores,
)
from navsw.spatial.reading.parts import Graph, Table
from navsw.spatial.reading.steps.links import Cut, Ends, TableLinks, Ways
from navsw.spatial.reading.steps.nodes import UNKNOWN, Ids
from navsw.spatial.reading.steps.shaping import OneLinkToARow, PairSplit, Renamed

_FEW_LINKS, _MANY_UNKNOWN = 20, 0.2


class LinkList(NamedTuple):
    """A table with one link to a row, and the columns of its two ends."""

    table: Table
    ends: Pair

    def sampled_numbers(self) -> list[list[int | None]]:
        rows = [row for row in self.table.sample if len(row) > max(self.ends)]
        return [[cells.whole(row[index]) for index in self.ends] for row in rows]


def _with_pair_split(links: Table, keys: Keys, inquiry: Inquiry) -> Table:
    """Add two columns where both ends share a cell, as in "(a, b)"."""
    if links.header and not names.end_columns(links.header):
        for index in links.filled:
            sample = links.sampled(index)[:20]
            pairs = [cells.items(cell) for cell in sample if cell[0] in "([" and cell not in keys]
            if len(pairs) == len(sample) and all(
                len(pair) == 2 and keys.best_share(pair) == 1 for pair in pairs
            ):
                return inquiry.make(PairSplit(links.step, index))
    return links


def _by_own_ids(nodes: Table, links: Table, ends: Pair, inquiry: Inquiry) -> Table:
    """Older writers of JSON link the nodes by their place in the list, or else by a name."""
    used = {*links.column(ends[0]), *links.column(ends[1])}
    if used <= set(nodes.column(0)):
        return links
    if used <= set(map(str, range(len(nodes.rows)))):
        return inquiry.make(Renamed(links.step, ends, nodes.step, None, 0))
    for index, title in enumerate(nodes.header):
        if title in ("name", "label") and used <= set(nodes.column(index)):
            return inquiry.make(Renamed(links.step, ends, nodes.step, index, 0))
    return links


def _of_graph(graph: Candidate, keys: Keys, is_own: bool, inquiry: Inquiry) -> LinkList:
    """If the nodes are the graph's own, `is_own` is true."""
    nodes, links, ends = graph.nodes, graph.links, (0, 1)
    if isinstance(graph.part, Graph) and not graph.part.fixes_columns:
        own = keys if is_own else Keys(nodes)
        links = _with_pair_split(links, own, inquiry)
        ends = choose_ends(links, own, inquiry)
        if not (is_own and inquiry.given("id")):
            links = _by_own_ids(nodes, links, ends, inquiry)
    # GML and Pajek number their nodes, so a table from elsewhere may know them by their labels.
    if not is_own and (labels := names.ranked(nodes.header, names.LABELS)):
        by_label, by_id = (keys.best_share(nodes.sampled(column)) for column in (labels[0], 0))
        if by_label >= max(by_id, MOST):
            links = inquiry.make(Renamed(links.step, ends, nodes.step, 0, labels[0]))
    return LinkList(links, ends)


def _one_to_a_row(
    table: Table, node: int, first: int, stop: int | None, keys: Keys, inquiry: Inquiry
) -> LinkList:
    listlike = {cell for row in table.rows for cell in row[first:stop] if cells.may_be_list(cell)}
    whole = frozenset(cell for cell in listlike if cell in keys)
    return LinkList(inquiry.make(OneLinkToARow(table.step, node, first, stop, whole)), (0, 1))


def link_list(each: Candidate, role: str, keys: Keys, inquiry: Inquiry) -> LinkList:
    if each.is_graph:
        return _of_graph(each, keys, role == "network", inquiry)
    links = choose_table(each.grid, inquiry, None if role == "network" else keys)
    if role == "neighbours":
        return _one_to_a_row(links, 0, 1, None, keys, inquiry)
    inquiry.budget.check("links", len(links.rows), links.name)
    if role == "links":
        links = _with_pair_split(links, keys, inquiry)
        return LinkList(links, choose_ends(links, keys, inquiry))
    # The rows that the caller left out may be the ones that show which column names the others.
    start, end = choose_ends(links, keys, inquiry, own_links(links) or own_links(each.links))
    own = Keys(links, only=start)
    if any(cells.items(cell) != [cell] and cell not in own for cell in links.sampled(end)):
        return _one_to_a_row(links, start, end, end + 1, own, inquiry)
    return LinkList(links, (start, end))


def _doubt_lost_ends(listed: LinkList, pairs: Ints, inquiry: Inquiry) -> None:
    """Ask about the id column if many ends name no node, and about a guessed encoding if accented ones do."""
    table, is_lost = listed.table, pairs == UNKNOWN
    if len(pairs) > _FEW_LINKS and (lost := is_lost.any(axis=1).mean()) > _MANY_UNKNOWN:
        inquiry.doubt("id", f"{lost:.0%} of the links in {table.name} use an id that is not among the nodes.")
    encodings = [each for each in inquiry.choices() if name_of(each.keyword) == "encoding"]
    western = [each.keyword for each in encodings if each.value == "cp1252"]
    if not western:
        return
    for row, side in np.argwhere(is_lost):
        end = table.rows[row][listed.ends[side]]
        if not end.isascii():
            doubt = f"The id {excerpt(end)} of {table.name} is not among the nodes."
            for keyword in western:
                inquiry.doubt(keyword, f"{doubt} A file was taken as Windows-1252, which may be wrong.")
            return


def plan_list(listed: LinkList, ids: Ids, cut: Cut, inquiry: Inquiry) -> tuple[TableLinks, Statement]:
    table, ends = listed.table, Ends(listed.table.step, listed.ends, ids)
    pairs = inquiry.make(ends).nodes
    _doubt_lost_ends(listed, pairs, inquiry)
    statement = statement_of(table, listed.ends, pairs, inquiry)
    ways = statement.ways or Ways()
    scores = weight_scores(table, [*listed.ends, ways.column])
    taken = [*listed.ends, ways.column, *direction_columns(table, listed.ends)]
    step = TableLinks(ends, ways, choose_weights(table, scores, taken, cut, inquiry))

    links, size = inquiry.make(step), len(inquiry.make(ids).names)
    tails, heads = links.pairs[(links.pairs >= 0).all(axis=1)].T
    share = len(distinct(unordered_codes(tails, heads, size))) / max(math.comb(size, 2), 1)
    weights = links.weights
    if is_crowded(share, size) and not (step.weights or cut.is_given or inquiry.given("weight", table.key)):
        weights = possible_weights(table, scores, inquiry)
    offer_density(table.name, weights, size, share, cut, inquiry)
    if statement.ways is None and not statement.doubt:
        statement = replace(statement, doubt=doubt_from_returns(table.name, links.pairs))
    return step, statement
