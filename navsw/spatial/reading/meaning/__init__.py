"""What the tables mean: which are the nodes and the links, by which columns, in which geometry.

Each module settles one question. It scores the candidates, mainly by two kinds of evidence: whether the
ends name the nodes (`keys`), and whether the links are short (`evidence`). A close score becomes a doubt.
"""

from collections.abc import Sequence

import numpy as np

from navsw.spatial.reading.errors import ReadError
from navsw.spatial.reading.keywords import OF_NODES, Keywords
from navsw.spatial.reading.meaning.candidates import candidates_of, sampled_ends
from navsw.spatial.reading.meaning.conditions import check_conditions
from navsw.spatial.reading.meaning.coordinates import (
    Coordinates,
    References,
    axis_sets,
    choose_coordinates,
    weigh_rivals,
)
from navsw.spatial.reading.meaning.dimension import doubt_third_dimension
from navsw.spatial.reading.meaning.direction import ask_direction, choose_direction
from navsw.spatial.reading.meaning.distance import choose_placing, given_distance
from navsw.spatial.reading.meaning.evidence import Shortness
from navsw.spatial.reading.meaning.ids import choose_id_column, plan_ids
from navsw.spatial.reading.meaning.inquiry import Inquiry
from navsw.spatial.reading.meaning.keys import Keys
from navsw.spatial.reading.meaning.links import LinkList, link_list, plan_list
from navsw.spatial.reading.meaning.matrix import choose_layout, plan_matrix
from navsw.spatial.reading.meaning.nodes import (
    ask_id,
    choose_label,
    choose_repeated,
    listed_labels,
    table_of_nodes,
)
from navsw.spatial.reading.meaning.roles import HOLDING_NODES, LISTING_LINKS, Roles, choose_roles, having
from navsw.spatial.reading.meaning.weights import choose_cut
from navsw.spatial.reading.parts import Graph, Part, Table
from navsw.spatial.reading.plan import ReadingPlan
from navsw.spatial.reading.steps.links import Cut, TableLinks
from navsw.spatial.reading.steps.matrix import MatrixLabels, MatrixLinks, MatrixValues
from navsw.spatial.reading.steps.nodes import Ids, NodeTable, row_of_each_node
from navsw.spatial.reading.tables import Tables


def propose(tables: Tables, keywords: Keywords) -> ReadingPlan:
    """Decide what the tables hold, where the keywords do not say. A refusal carries the choices so far."""
    inquiry = Inquiry(tables, _with_named_roles(keywords, tables.parts))
    try:
        return _plan(tables, inquiry)
    except ReadError as error:
        error.choices, error.previews = inquiry.choices(), tuple(inquiry.previews.values())
        raise


def _with_named_roles(keywords: Keywords, parts: Sequence[Part]) -> Keywords:
    """Turn keywords such as nodes="buses.csv" into the role of each part."""
    roles = {f"role_{part.key}": role for part in parts if (role := keywords.role_by_name(part.name))}
    # A role for a whole file is not meant for a list that stands beside the file's own nodes and links.
    asides = [part for part in parts if isinstance(part, Table) and part.is_aside]
    ignored = {f"role_{part.key}": "ignore" for part in asides if keywords.answering("role", part.key)}
    return keywords.with_defaults(ignored | roles)


def _ids_and_lists(
    found: Coordinates, roles: Roles, labels: list[str], inquiry: Inquiry
) -> tuple[Ids, list[LinkList]]:
    """Settle the nodes' ids and the links' ends together, since each is the evidence for the other."""
    holder, table = having(roles, *HOLDING_NODES)[0], found.table
    whole, column = None, None
    if roles[holder] == "network":
        whole = holder
    if whole and isinstance(whole.part, Graph) and whole.part.fixes_columns:
        column = 0
    elif inquiry.given("id"):
        column = ask_id(table, None, inquiry)
    keys = Keys(table, found.columns, column, found.values)
    lists = [link_list(each, roles[each], keys, inquiry) for each in having(roles, *LISTING_LINKS)]
    if column is None:
        column = choose_id_column(found, keys, whole, lists, labels, inquiry)
    return plan_ids(found, column, lists, inquiry), lists


def _plan_links(
    lists: list[LinkList], matrices: list[MatrixValues], ids: Ids, cut: Cut, inquiry: Inquiry
) -> tuple[tuple[TableLinks | MatrixLinks, ...], str]:
    """Return a step for each table of links, and the direction of them all."""
    said = ask_direction(inquiry)
    steps, statements = zip(
        *(plan_list(each, ids, cut, inquiry) for each in lists),
        *(plan_matrix(each, ids, cut, said, inquiry) for each in matrices),
        strict=True,
    )
    return steps, choose_direction(list(map(inquiry.make, steps)), statements, inquiry)


def _plan(tables: Tables, inquiry: Inquiry) -> ReadingPlan:
    candidates, cut = candidates_of(tables.parts, inquiry), choose_cut(inquiry)
    roles = choose_roles(candidates, inquiry)
    holder = having(roles, *HOLDING_NODES)[0].part
    # The keywords of the first table of nodes need no suffix, but may have one.
    suffixed = {name: answer for name in OF_NODES if (answer := inquiry.given(name, holder.key))}
    inquiry.keywords = inquiry.keywords.with_defaults(suffixed)
    # These two are on record from the start, for a page that has to ask about something else.
    ask_direction(inquiry)
    said_distance = given_distance(inquiry)

    table = table_of_nodes(roles, inquiry)
    matrices = [choose_layout(each.grid, cut, inquiry) for each in having(roles, "matrix")]
    of_matrices = [MatrixLabels(each.grid, each.layout) for each in matrices]
    labels = [text for each in of_matrices for text in inquiry.make(each)]
    references = labels + sampled_ends(having(roles, "links", "neighbours"))
    sets = axis_sets(table, "", said_distance, inquiry, References(references, by_order=bool(matrices)))
    found = choose_coordinates(table, "", sets, inquiry)
    ids, lists = _ids_and_lists(found, roles, labels, inquiry)
    listed = listed_labels(roles, of_matrices, ids, inquiry)
    label = choose_label(Keys(table, found.columns), ids.column, inquiry, is_needed=listed is None)
    links, direction = _plan_links(lists, matrices, ids, cut, inquiry)
    check_conditions(inquiry)

    # With the links known, their lengths can judge the coordinates.
    pairs = np.concatenate([inquiry.make(step).pairs for step in links])
    pairs, of_row = pairs[(pairs >= 0).all(axis=1)], inquiry.make(ids).of_row
    found = weigh_rivals(found, sets, of_row, pairs, inquiry)
    shortness = Shortness(found.values[row_of_each_node(of_row, found.values)], pairs)
    crs = holder.crs if isinstance(holder, Graph) else ""
    placing = choose_placing(found, shortness, said_distance, crs, inquiry)
    doubt_third_dimension(found, placing, shortness, inquiry)
    repeated = choose_repeated(found, ids, placing, pairs, inquiry)
    for keyword in inquiry.keywords.unused(inquiry.used | tables.keywords_used):
        inquiry.note(f"The keyword {keyword} does not apply to these files, and was not used.")
    return ReadingPlan(
        nodes=NodeTable(ids, found.step, placing, label, listed, repeated),
        links=links,
        direction=direction,
        cut=cut,
        roles=tuple((each.name, role) for each, role in roles.items()),
        choices=inquiry.choices(),
        notes=tuple(inquiry.notes),
        previews=tuple(inquiry.previews.values()),
    )
