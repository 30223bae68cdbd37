"""Makes the network that a plan describes, counting what is lost on the way. Nothing here guesses."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from navsw.model import ParameterError
from navsw.solvers.work import Floats, Ints
from navsw.spatial.draft import Draft, tidy
from navsw.spatial.matrices import among, unordered_codes
from navsw.spatial.reading.errors import ReadError
from navsw.spatial.reading.plan import ReadingPlan
from navsw.spatial.reading.steps.links import Links
from navsw.spatial.reading.steps.matrix import MatrixLinks
from navsw.spatial.reading.steps.nodes import NO_ID, UNKNOWN
from navsw.spatial.reading.tables import Tables
from navsw.spatial.report import Report, counted


@dataclass(frozen=True, eq=False)
class _Thinning:
    """The pairs that are strong enough, and what the report should say of the choice."""

    pairs: Ints
    notes: tuple[str, ...] = ()


def _each_way(links: Links, direction: str) -> tuple[Ints, Floats]:
    """Return the pairs and their weights. Beside one-way links, a two-way link is one in each direction."""
    if direction == "two-way" or (direction == "one-way" and not links.mirrored):
        return links.pairs, links.weights
    back = ~links.one_way & (links.pairs[:, 0] != links.pairs[:, 1])
    pairs = np.concatenate([links.pairs, links.pairs[back, ::-1]])
    return pairs, np.append(links.weights, links.weights[back])


def _strongest(pairs: Ints, weights: Floats, size: int, plan: ReadingPlan) -> _Thinning:
    """Keep the links that pass the plan's cut. Parallel links count as their strongest."""
    if plan.cut.threshold is not None:
        return _Thinning(pairs[weights >= plan.cut.threshold])
    if plan.cut.density == 1:
        return _Thinning(pairs)
    # A density is a share of the pairs in the matrix, if there is one, even where some rows are no node.
    side = max(
        (each.values.layout.width for each in plan.links if isinstance(each, MatrixLinks)), default=size
    )
    share = plan.cut.density * side * (side - 1)
    if plan.direction == "two-way":
        share, codes = share / 2, unordered_codes(pairs[:, 0], pairs[:, 1], size)
    else:
        codes = pairs @ (size, 1)
    wanted = math.floor(round(share, 6) + 0.5)  # halves go up, as in the Brain Connectivity Toolbox
    order = np.argsort(-weights, kind="stable")
    order = order[pairs[order, 0] != pairs[order, 1]]
    ranked = order[np.sort(np.unique(codes[order], return_index=True)[1])]
    kept = pairs[among(np.sort(codes[ranked[:wanted]]), codes) | (pairs[:, 0] == pairs[:, 1])]
    if wanted > len(ranked):
        return _Thinning(kept, ("The links are fewer than the density asks for, so all were kept.",))
    if 0 < wanted < len(ranked) and weights[ranked[wanted - 1]] == (weakest := weights[ranked[wanted]]):
        tied = counted(int(np.sum(weights[ranked] == weakest)), "link")
        return _Thinning(kept, (f"{tied} tie at the weakest weight kept, {weakest:g}: the first were kept.",))
    return _Thinning(kept)


def _thinned_out(usable: Ints, strong: Ints, links: Iterable[Links], positions: Floats) -> NDArray[np.bool_]:
    """Return which nodes lost all their links as too weak. They stay, so that densities can be compared."""
    placed = ~np.isnan(positions.sum(axis=1))
    before, after = (
        pairs[placed[pairs].all(axis=1) & (pairs[:, 0] != pairs[:, 1])] for pairs in (usable, strong)
    )
    is_alone = np.zeros(len(placed), bool)
    for had_links in (before.ravel(), *(each.before_cut for each in links)):
        if had_links is not None:
            is_alone[had_links[had_links >= 0]] = True
    is_alone[after.ravel()] = False
    return np.asarray(is_alone & placed)


def build(tables: Tables, plan: ReadingPlan) -> Draft:
    nodes, links = tables.make(plan.nodes), [tables.make(step) for step in plan.links]
    tables.budget.check("links", sum(len(each.pairs) for each in links), links[-1].source)
    names, of_row = nodes.ids.names, nodes.ids.of_row
    pairs, weights = map(
        np.concatenate, zip(*(_each_way(each, plan.direction) for each in links), strict=True)
    )
    absent, unknown = (pairs == NO_ID).any(axis=1), (pairs == UNKNOWN).any(axis=1)
    usable = pairs[~(absent | unknown)]
    strong = _strongest(usable, weights[~(absent | unknown)], len(names), plan)

    notes = [
        *tables.notes,
        *plan.notes,
        *nodes.notes,
        *(note for each in links for note in each.notes),
        *strong.notes,
    ]
    is_alone = np.zeros(len(names), bool)
    if plan.cut.is_given:
        is_alone = _thinned_out(usable, strong.pairs, links, nodes.positions)
    if is_alone.any():
        notes.append(
            f"Kept {counted(int(is_alone.sum()), 'node')} with only weak links. Routes to and from them fail."
        )

    without_id, left_out = int((of_row == NO_ID).sum()), sum(each.left_out for each in links)
    report = Report(
        sources=(*tables.sources, *nodes.sources, *(each.description for each in links)),
        nodes_read=len(of_row),
        nodes_without_id=without_id,
        nodes_repeated=len(of_row) - without_id - len(names),
        links_read=len(pairs) + left_out,
        links_without_id=int(absent.sum()),
        links_to_unknown_nodes=int((unknown & ~absent).sum()),
        links_too_weak=left_out + len(usable) - len(strong.pairs),
        notes=tuple(dict.fromkeys(notes)),
        choices=plan.choices,
    )
    directed, distance = plan.direction != "two-way", plan.nodes.placing.distance
    raw = Draft(
        tuple(names), nodes.labels, nodes.positions, strong.pairs, directed, distance, report, nodes.details
    )
    try:
        return tidy(raw, is_alone)
    except ParameterError as error:
        files = ", ".join(name for name, role in plan.roles if role != "ignore")
        strangers = [note for note in report.notes if "not among the nodes" in note]
        raise ReadError.at(files, " ".join([str(error)[0].lower() + str(error)[1:], *strangers])) from None
