"""What each file, sheet or variable holds. The nodes are chosen first, and the rest is scored by them."""

import math
from collections.abc import Mapping, Sequence

from navsw.spatial.reading import names
from navsw.spatial.reading.errors import ReadError
from navsw.spatial.reading.meaning.candidates import Candidate, key_columns, own_links, sampled_ends
from navsw.spatial.reading.meaning.coordinates import named_axes
from navsw.spatial.reading.meaning.inquiry import Inquiry
from navsw.spatial.reading.meaning.keys import MOST
from navsw.spatial.reading.meaning.lines import with_lines_gathered
from navsw.spatial.reading.meaning.matrix import is_damaged_matrix
from navsw.spatial.reading.meaning.ranking import first_of, leaders
from navsw.spatial.reading.parts import SMALL_SQUARE, Table

Roles = dict[Candidate, str]

HOLDING_NODES = ("nodes", "network")
LISTING_LINKS = ("links", "network", "neighbours")
_HOLDING_LINKS = (*LISTING_LINKS, "matrix")

# The kinds of evidence that a part holds the nodes, each of which outweighs all that is less.
_ENDS_OF_LINES, _PLACED, _GRAPH, _NUMBERS, _PLACED_LINKS = 50.0, 40.0, 30.0, 20.0, 10.0
_REFERRED_TO = 1.5  # what a part gains if all the ends of some links are its nodes
# The scores of any other role: the file states it, the data fit it, or it is only not ruled out.
_STATED, _FITTING, _POSSIBLE = 2.0, MOST, 0.1
_CLOSE = 0.1
_MOST_COMPARED = 8  # tables, each of which is tried against the others
_APART = 0.9  # the share of their ids that must be in only one, for tables of nodes to add up
_DEMAND_WORDS = {"demand", "trips"}
_WHICH_IS_WHICH = "it is not clear which holds the nodes and which the links. Choose the role of one."
_RIVALS = "more than one holds {}. Choose the role of the one to use, or ignore the others."


class _Unclear(Exception):
    """The scores cannot choose among these `rivals`. The `roles` are those settled so far."""

    def __init__(self, rivals: Sequence[Candidate], cause: str, roles: Roles) -> None:
        super().__init__(cause)
        self.rivals, self.roles = rivals, roles


def having(roles: Mapping[Candidate, str], *wanted: str) -> list[Candidate]:
    return [each for each, role in roles.items() if role in wanted]


def _score_of_numbers(each: Candidate) -> float:
    """Score a table that names no coordinates as the nodes: places are mostly two columns of fractions."""
    table = each.nodes
    if not table.numeric or (each.is_plainly_matrix and each.hint <= 0):
        return 0
    fractional = sum(table.fractional(index) > 0 for index in table.numeric)
    return _NUMBERS + 0.5 * (len(table.numeric) > 1) + 0.6 * (fractional > 1) + 0.3 * each.hint


def _node_score(each: Candidate, used: Sequence[Candidate]) -> float:
    """Score a part as the nodes, by what it shows alone."""
    if each.is_gathered:
        return _ENDS_OF_LINES
    if each.is_graph:
        return _PLACED if each.is_placed else _GRAPH
    if each.names_ends:  # from and to may be years, or one table may be both the nodes and the links
        has_links = sum(other.names_ends for other in used) > 1 or own_links(each.nodes)
        if has_links and len(named_axes(each.nodes) or ()) > 1:
            return _PLACED_LINKS
        return 0
    if each.is_large_matrix:
        return 0
    if each.is_placed:
        return _PLACED
    return _score_of_numbers(each)


def _reference(other: Candidate, nodes: Candidate) -> float:
    """Return how well another part refers to these nodes, from 0 to 1."""
    if other.is_graph or nodes.is_graph:
        return 1  # a graph's links may go by its labels, so their ids prove nothing
    if other.is_plainly_matrix:
        return other.layout.width == len(nodes.nodes.rows) > 2
    # Small whole coordinates pass for links too, but they would leave most of the nodes out.
    naming = other.naming(nodes)
    return naming.fit * min(2 * naming.coverage, 1)


def _add_up(holders: Sequence[Candidate], used: Sequence[Candidate]) -> bool:
    """Tell whether the links use ids of each table, and most of the ids are in only one."""
    ends = sampled_ends([each for each in used if each.names_ends or each.said in LISTING_LINKS])
    if not ends or any(each.is_graph for each in holders):
        return False
    ids = [each.keys.ids(ends) for each in holders]
    return len(set().union(*ids)) > _APART * sum(map(len, ids)) and all(own.intersection(ends) for own in ids)


def _guess_holders(used: Sequence[Candidate], said: Roles) -> list[Candidate]:
    """Return the part that holds the nodes, or several if they add up."""
    scores = {each: _node_score(each, used) for each in used if not each.said}
    rivals = leaders(scores, _PLACED_LINKS / 2)
    if len(rivals) < 2 or _add_up(rivals, used):
        return rivals
    for each in rivals[:_MOST_COMPARED]:
        others = (other for other in used[:_MOST_COMPARED] if other is not each)
        scores[each] += _REFERRED_TO * max(_reference(other, each) for other in others)
    winner, *close = leaders(scores, _CLOSE)
    if _PLACED <= scores[winner] < _PLACED + _REFERRED_TO:
        close = [each for each in rivals if each is not winner]  # they may have the nodes that it lacks
    if not close:
        return [winner]
    tied = [each for each in used if each in (winner, *close)]
    if scores[winner] >= _GRAPH:
        raise _Unclear(tied, _RIVALS.format("nodes"), said)
    raise _Unclear(tied, _WHICH_IS_WHICH, said)


def _matrix_score(each: Candidate, size: int) -> float:
    layout, table = each.layout, each.links
    if len(table.filled) - len(table.numeric) > 1 and not each.is_plainly_matrix:
        return 0  # only its labels can be text
    if layout.square and layout.width == size:
        return _STATED if each.is_plainly_matrix else 0.9
    if each.is_large_matrix:
        return 1.1  # its labels may yet match some of the nodes
    if is_damaged_matrix(table, size):
        return 0.7  # its 0s and 1s must not pass for the ends of links
    is_wide = len(table.numeric) > max(SMALL_SQUARE, len(table.rows) / 2)
    if is_wide or layout.square:
        return 1.5 * _POSSIBLE
    return 0


def _role_scores(each: Candidate, nodes: Candidate) -> dict[str, float]:
    """Score each role that a part could have beside these nodes."""
    if each.is_graph or each.names_ends:
        return {"links": _STATED}
    if each.is_placed and not each.is_large_matrix:
        return {}
    table, size, fit = each.links, len(nodes.nodes.rows), each.naming(nodes).fit
    is_one_text = not table.numeric and (len(table.filled) == 1 or 1 in map(len, table.sample))
    as_links = max(fit, _POSSIBLE)
    if len(table.filled) < 2:
        as_links = _POSSIBLE / 2  # the separator may be wrong
    return {
        "links": as_links,
        "matrix": _matrix_score(each, size),
        "labels": is_one_text and not fit and len(each.grid.rows) - size in (0, 1),
    }


def _linking(likeliest: Roles, strength: Mapping[Candidate, float], settled: Roles) -> list[Candidate]:
    """Return the parts whose score as links is enough. Beside links that are stated, it takes more."""
    stated = [each for each in strength if strength[each] >= _STATED]
    fitting = [each for each in strength if strength[each] >= _FITTING]
    certain = [(likeliest | settled)[each] for each in stated + having(settled, *_HOLDING_LINKS)]
    if not certain:
        return fitting
    if "matrix" in certain or "network" in certain:
        return stated
    more = [each for each in having(likeliest, "links") if each.links.header == () or each.names_ends_alike]
    return [each for each in fitting if each in stated + more]


def _other_roles(others: Sequence[Candidate], nodes: Candidate, settled: Roles, inquiry: Inquiry) -> Roles:
    """Return the parts that hold links or labels. Lists add up, but a matrix stands alone."""
    scores = {each: _role_scores(each, nodes) for each in others}
    likeliest = {each: leaders(own)[0] for each, own in scores.items() if own}
    strength = {each: scores[each][likeliest[each]] for each in having(likeliest, "links", "matrix")}
    roles = settled | dict.fromkeys(having(likeliest, "labels"), "labels")
    chosen, known = _linking(likeliest, strength, settled), having(settled, *_HOLDING_LINKS)
    if not chosen + known:
        if own := _with_own_links(having(settled, "nodes"), inquiry):
            return roles | own
        # With nothing better the best is tried, so that the refusal can say what is wrong with it.
        chosen = leaders({each: min(score, _POSSIBLE) + (each.hint < 0) for each, score in strength.items()})
        if len(chosen) > 1:
            raise _Unclear(chosen, _WHICH_IS_WHICH, roles)
    linked = roles | {each: likeliest[each] for each in chosen}
    if "matrix" not in linked.values() or len(known + chosen) == 1:
        return linked
    if any(each.said for each in known):
        return roles
    raise _Unclear(known + chosen, _RIVALS.format("links"), roles)


def _with_own_links(holders: Sequence[Candidate], inquiry: Inquiry) -> Roles:
    """Return the tables of nodes in which a row names another, as a stop names the next."""
    found = {}
    for each in holders:
        # Otherwise it is a list of links, whose weights would be taken for places.
        has_places = (
            each.is_placed or inquiry.given("x") or (not each.nodes.header and len(each.nodes.numeric) > 1)
        )
        if has_places and not each.said and (ends := own_links(each.nodes)):
            found[each] = "network"
            doubt = (
                f"Each node of {each.name} was taken to link to the one in its {each.nodes.title(ends[1])}."
            )
            inquiry.doubt(f"role_{each.part.key}", doubt)
    return found


def _places_of(holder: Candidate, spare: Sequence[Candidate], inquiry: Inquiry) -> Roles:
    """Return the table with the coordinates, if the caller's nodes have only the keys of their places."""
    if names.is_generic(holder.nodes.header) or holder.is_placed or inquiry.given("x"):
        return {}
    places = [each for each in spare if each.is_placed and key_columns(holder.nodes, each.nodes)]
    return dict.fromkeys(places[:1], "places")


def _nodes_at(
    holder: Candidate, spare: Sequence[Candidate], lists: Sequence[Candidate], inquiry: Inquiry
) -> Roles:
    """Return new roles if the links are between the rows of a spare table, which gives keys to the holder."""
    ends = sampled_ends(lists)
    for each in spare:
        if each.is_graph or each.is_placed:
            continue
        key = key_columns(each.nodes, holder.nodes)
        if not key or key[0] == each.keys.likeliest() or not lists[0].naming(each).fit:
            continue
        if not holder.keys.ids(ends).intersection(ends):
            return {each: "nodes", holder: "places"}
        doubt = (
            f"The links could be between the rows of {each.name}, placed by its {each.nodes.title(key[0])}."
        )
        inquiry.doubt(
            f"role_{each.part.key}", f"{doubt} They were taken to be between those of {holder.name}."
        )
    return {}


def _other_titles(links: Table) -> set[str]:
    """The titles of the ends count only beside others: from and to may as well be source and target."""
    ends = first_of(names.end_columns(links.titles, names.ALL_ENDS), ())
    if len(links.titles) == len(ends):
        return set()
    return {" ".join(names.words(title)) for title in links.titles}


def _doubt_other_pairs(roles: Roles, inquiry: Inquiry) -> None:
    """Ask about each list whose columns are not those of the main one: demand has two ends, as links have."""
    nodes = having(roles, *HOLDING_NODES)[0]
    lists = [each for each in having(roles, "links") if not each.is_graph]

    def as_main(each: Candidate) -> float:
        """The main list reaches most of the nodes with few of their pairs."""
        rows = len(each.links.rows)
        crowding = rows / max(math.comb(len(nodes.nodes.rows), 2), rows, 1)
        is_named = inquiry.keywords.role_by_name(each.name) is not None
        is_demand = bool(_DEMAND_WORDS.intersection(names.words(" ".join(each.links.titles))))
        by_names = 2 * is_named + (each.hint < 0) - is_demand / 2
        return round(each.naming(nodes).coverage, 1) - crowding / 2 + by_names

    if len(lists) < 2:
        return
    main, *others = sorted(lists, key=as_main, reverse=True)
    for each in others:
        if _other_titles(each.links) != _other_titles(main.links):
            inquiry.doubt(
                f"role_{each.part.key}",
                f"{each.name} lists pairs too, with other columns than {main.name}. They were added to the "
                "links, but could be something else, such as demand.",
            )


def _with_places_apart(holder: Candidate, roles: Roles, used: Sequence[Candidate], inquiry: Inquiry) -> Roles:
    """Look among the spare tables for the other half of nodes that are listed apart from their places."""
    if having(roles, *HOLDING_NODES, "places") != [holder]:
        return roles
    spare, lists = [each for each in used if each not in roles], having(roles, *LISTING_LINKS)
    if holder.said:
        return roles | _places_of(holder, spare, inquiry)
    if lists and roles[holder] == "nodes":
        return roles | _nodes_at(holder, spare, lists, inquiry)
    return roles


def _guess_roles(used: Sequence[Candidate], inquiry: Inquiry) -> Roles:
    said = {each: each.said for each in used if each.said}
    holders = having(said, *HOLDING_NODES) or _guess_holders(used, said)
    if not holders:
        return _without_nodes(used, said)
    roles = {each: "network" if each.is_graph else "nodes" for each in holders} | said
    others = [each for each in used if each not in roles]
    if "network" in roles.values():  # a graph that is used whole leaves no role for another
        others = [each for each in others if not each.is_graph]
    roles = _other_roles(others, holders[0], roles, inquiry)
    roles = _with_places_apart(holders[0], roles, used, inquiry)
    _doubt_other_pairs(roles, inquiry)
    return roles


def _without_nodes(used: Sequence[Candidate], said: Roles) -> Roles:
    """Return what is plain of parts among which no nodes were found. A small square may yet be those."""
    squares = [each for each in used if each.is_plainly_matrix and not each.said]
    if len(used) > 1 and (small := [each for each in squares if not each.is_large_matrix]):
        raise _Unclear(small, _WHICH_IS_WHICH, said)
    return {each: "links" for each in used if each.names_ends} | dict.fromkeys(squares, "matrix") | said


def _look_like_links(each: Candidate) -> bool:
    """Tell whether a table that was taken for the nodes, for want of another, has two columns of like ids."""
    table = each.nodes
    ends = first_of(names.end_columns(table.header, names.WEAK_ENDS), table.filled[:2])
    if each.said or each.is_placed or len(ends) < 2 or any(map(table.fractional, ends)):
        return False
    starts, targets = (set(table.column(index)) for index in ends)
    return len(starts & targets) >= MOST * min(len(starts), len(targets)) or len(starts) < len(table.rows)


def _check_whole(roles: Roles) -> None:
    """Refuse half a network. Nothing is called missing while there is a table that was not understood."""
    holders = having(roles, *HOLDING_NODES)
    if holders and having(roles, *_HOLDING_LINKS):
        return
    grids = [each for each in having(roles, "ignore") if not each.is_graph]
    for flaw in filter(None, (each.grid.flaw for each in grids)):
        raise flaw
    if strange := [each for each in grids if len(each.links.filled) != 2 or each.grid.unit == "item"]:
        raise _Unclear(
            strange, "it is not clear what this holds. Choose its role, and check its columns.", roles
        )
    missing = "the links are missing. Add a matrix, or a table of source, target."
    if all(map(_look_like_links, holders)):
        missing = "the nodes are missing. Add a table of their coordinates, such as id, x, y."
    raise ReadError.at(", ".join(each.name for each in roles) or "All files are ignored", missing)


def choose_roles(candidates: Sequence[Candidate], inquiry: Inquiry) -> Roles:
    """Return the role of each part that the caller has not left out, in the order of the files."""
    used = with_lines_gathered([each for each in candidates if each.said != "ignore"], inquiry)

    def put_on_record(guesses: Roles) -> Roles:
        return {each: each.ask_role(guesses.get(each, "ignore"), inquiry) or "ignore" for each in used}

    try:
        roles = put_on_record(_guess_roles(used, inquiry))
        _check_whole(roles)
    except _Unclear as unclear:
        put_on_record(unclear.roles)
        for each in unclear.rivals:
            each.ask_role(None, inquiry)
        raise ReadError.at(", ".join(each.name for each in unclear.rivals), str(unclear)) from None
    for each in having(roles, "ignore"):
        inquiry.note(f"Ignored {each.name}. If it is part of the network, choose its role.")
    return roles
