"""Makes the network from what the files were found to mean, counting what is lost on the way."""

import math

import numpy as np
from numpy.typing import NDArray

from navsw.model import ParameterError
from navsw.solvers.work import Floats, Ints
from navsw.spatial.draft import Draft, tidy
from navsw.spatial.matrices import among, unordered_codes
from navsw.spatial.reading.context import Reading
from navsw.spatial.reading.errors import ReadError
from navsw.spatial.reading.meaning import Meaning
from navsw.spatial.reading.meaning.links import Links
from navsw.spatial.reading.meaning.nodes import NO_ID, UNKNOWN
from navsw.spatial.report import Report, counted


def _each_way(links: Links, direction: str) -> tuple[Ints, Floats]:
    """The pairs and their weights. Where some links are one-way, a two-way link is one in each direction."""
    if direction == "two-way" or (direction == "one-way" and not links.mirrored):
        return links.pairs, links.weights
    back = ~links.one_way & (links.pairs[:, 0] != links.pairs[:, 1])
    return np.concatenate([links.pairs, links.pairs[back, ::-1]]), np.append(
        links.weights, links.weights[back]
    )


def _strongest(pairs: Ints, weights: Floats, meaning: Meaning, reading: Reading) -> np.ndarray:
    """Which links are among the strongest `density` of all pairs. Parallel links count as their strongest."""
    size, directed = len(meaning.nodes.names), meaning.direction != "two-way"
    share = meaning.cut.density * meaning.pairs_of * (meaning.pairs_of - 1) / (1 if directed else 2)
    wanted = math.floor(round(share, 6) + 0.5)  # halves go up, as in the Brain Connectivity Toolbox
    codes = pairs @ (size, 1) if directed else unordered_codes(pairs[:, 0], pairs[:, 1], size)
    order = np.argsort(-weights, kind="stable")
    order = order[pairs[order, 0] != pairs[order, 1]]
    ranked = order[np.sort(np.unique(codes[order], return_index=True)[1])]
    if wanted > len(ranked):
        reading.note("The links are fewer than the density asks for, so all were kept.")
    elif 0 < wanted < len(ranked) and weights[ranked[wanted - 1]] == weights[ranked[wanted]]:
        tied = counted(int(np.sum(weights[ranked] == weights[ranked[wanted]])), "link")
        reading.note(
            f"{tied} tie at the weakest weight kept, {weights[ranked[wanted]]:g}: the first were kept."
        )
    return np.asarray(among(np.sort(codes[ranked[:wanted]]), codes) | (pairs[:, 0] == pairs[:, 1]))


def _thinned_out(usable: Ints, strong: Ints, meaning: Meaning, reading: Reading) -> NDArray[np.bool_]:
    """The nodes that lost all their links as too weak. They stay, so that densities can be compared."""
    placed = ~np.isnan(meaning.positions.sum(axis=1))
    is_alone = np.zeros(len(placed), bool)
    if not meaning.cut.is_given:
        return is_alone
    before, after = (
        pairs[placed[pairs].all(axis=1) & (pairs[:, 0] != pairs[:, 1])] for pairs in (usable, strong)
    )
    for had_links in (before.ravel(), *(links.before_cut for links in meaning.links)):
        if had_links is not None:
            is_alone[had_links[had_links >= 0]] = True
    is_alone[after.ravel()] = False
    is_alone &= placed
    if count := int(is_alone.sum()):
        reading.note(f"Kept {counted(count, 'node')} with only weak links. Routes to and from them fail.")
    return is_alone


def build(meaning: Meaning, reading: Reading) -> Draft:
    nodes, cut = meaning.nodes, meaning.cut
    pairs, weights = map(
        np.concatenate, zip(*(_each_way(links, meaning.direction) for links in meaning.links), strict=True)
    )
    absent, unknown = (pairs == NO_ID).any(axis=1), (pairs == UNKNOWN).any(axis=1)
    usable, weights = pairs[~(absent | unknown)], weights[~(absent | unknown)]
    if cut.density < 1:
        strong = usable[_strongest(usable, weights, meaning, reading)]
    else:
        strong = usable if cut.threshold is None else usable[weights >= cut.threshold]
    is_alone = _thinned_out(usable, strong, meaning, reading)
    for keyword in reading.unused():
        reading.note(f"The keyword {keyword} does not apply to these files, and was not used.")
    without_id, left_out = int((nodes.of_row == NO_ID).sum()), sum(links.left_out for links in meaning.links)
    report = Report(
        sources=tuple(reading.sources),
        nodes_read=len(nodes.of_row),
        nodes_without_id=without_id,
        nodes_repeated=len(nodes.of_row) - without_id - len(nodes.names),
        links_read=len(pairs) + left_out,
        links_without_id=int(absent.sum()),
        links_to_unknown_nodes=int((unknown & ~absent).sum()),
        links_too_weak=left_out + len(usable) - len(strong),
        notes=tuple(reading.notes),
        choices=reading.listed_choices(),
    )
    texts, directed = (tuple(nodes.names), nodes.labels), meaning.direction != "two-way"
    try:
        return tidy(Draft(*texts, meaning.positions, strong, directed, meaning.distance, report), is_alone)
    except ParameterError as error:
        strangers = [note for note in reading.notes if "not among the nodes" in note]
        raise ReadError.at(
            meaning.files, " ".join([str(error)[0].lower() + str(error)[1:], *strangers])
        ) from None
