"""Sums over the routes to each target, and the means and standard errors that follow from them."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from navsw.solvers.work import Floats, Ints
from navsw.spatial.greedy import Neighbours, follow, next_steps
from navsw.spatial.shortest import WORD, Search

PAIRS, ARRIVED, HOPS, EFFICIENCY, SPEED, JOINED = range(6)

MEASURES = {  # each is a ratio of two sums
    "success": (ARRIVED, PAIRS),
    "hops": (HOPS, ARRIVED),
    "efficiency": (EFFICIENCY, PAIRS),
    "speed": (SPEED, PAIRS),
    "connected": (JOINED, PAIRS),
}

_BLOCK = 2**19  # nodes and links, times targets: small enough to stay in the processor's cache

Distances: TypeAlias = Callable[[Ints], Floats]
"""From every node to each of these targets, a row per target."""


@dataclass(frozen=True, eq=False)
class Block:
    """The routes to a few targets. `terms` has what each route adds to each sum: sum × target × source."""

    targets: Ints
    distances: Floats
    ends: Ints
    terms: Floats


def blocks(neighbours: Neighbours, targets: Ints, distances_to: Distances, rule: str) -> Iterator[Block]:
    search = Search(neighbours)
    most = max(1, _BLOCK // (4 * neighbours.nodes + len(neighbours.heads)))
    for start in range(0, len(targets), WORD):
        searched = targets[start : start + WORD]
        fewest = search.steps(searched)
        for rows in np.array_split(np.arange(len(searched)), -(-len(searched) // most)):
            chosen, shortest = searched[rows], fewest[rows]
            distances = distances_to(chosen)
            routes = follow(next_steps(neighbours, chosen, distances, rule), distances)
            terms = np.empty((6, *distances.shape))
            terms[PAIRS] = 1
            terms[ARRIVED] = routes.ends == chosen[:, None]
            terms[:HOPS, np.arange(len(chosen)), chosen] = 0  # a node and itself are no pair
            np.multiply(terms[ARRIVED], routes.hops, out=terms[HOPS])
            np.divide(terms[ARRIVED], np.maximum(routes.hops, 1), out=terms[SPEED])
            np.multiply(terms[SPEED], shortest, out=terms[EFFICIENCY])
            terms[JOINED] = shortest > 0
            yield Block(chosen, distances, routes.ends, terms)


def ratio(top: Floats, bottom: Floats) -> Floats:
    """The quotient, and nan where there is nothing to average."""
    return np.asarray(np.divide(top, bottom, out=np.full(np.shape(top), np.nan), where=bottom > 0))


def means(sums: Floats) -> dict[str, Floats]:
    """Each measure, from sums along the first axis."""
    return {name: ratio(sums[top], sums[bottom]) for name, (top, bottom) in MEASURES.items()}


def standard_errors(sums: Floats, sampled: float) -> dict[str, Floats]:
    """Of each measure, from sum × unit × …, where the units are the share `sampled` of all there are.

    Routes to one target stand or fall together, so the unit is never the single route.
    """
    units = sums.shape[1]
    errors = {}
    for name, (top, bottom) in MEASURES.items():
        total = sums[bottom].sum(axis=0)
        residuals = sums[top] - ratio(sums[top].sum(axis=0), total) * sums[bottom]
        variance = (1 - sampled) * units / max(units - 1, 1) * (residuals**2).sum(axis=0)
        errors[name] = ratio(np.sqrt(variance), total)
        if sampled < 1:  # one unit shows no spread
            errors[name] = np.where(np.count_nonzero(sums[bottom], axis=0) > 1, errors[name], np.nan)
    return errors
