"""Greedy routes to a block of targets at once. For one target every node's next step is fixed.

Arrays have a row per target and a column per node. The rules are those of `solvers.simulation.rules`, in the
form that serves all nodes at once. Here a route can fail, and ties go to the node listed first.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from navsw.solvers.work import Floats, Ints

RULES = ("nearest", "closer", "lookahead")


class Neighbours:
    """Each node's out-neighbours, in the order in which the nodes are listed."""

    def __init__(self, nodes: int, links: Ints, directed: bool) -> None:
        tails, heads = np.asarray(links, dtype=np.int64).T
        keys = tails * nodes + heads
        keys = np.sort(keys if directed else np.concatenate([keys, heads * nodes + tails]))
        self.nodes = nodes
        self.tails, self.heads = np.divmod(keys, nodes)
        self.degrees = np.bincount(self.tails, minlength=nodes)
        self.first = np.append(0, np.cumsum(self.degrees))

    @cached_property
    def tables(self) -> list[tuple[Ints, Ints]]:
        """Nodes of like degree, and their neighbours as one rectangle, padded by repeating the last."""
        tables, low, high = [], 0, 1
        while low < self.degrees.max():
            members = np.flatnonzero((low < self.degrees) & (self.degrees <= high))
            if len(members):
                degrees = self.degrees[members, None]
                slots = np.minimum(np.arange(degrees.max()), degrees - 1)
                tables.append((members, self.heads[self.first[members, None] + slots]))
            low, high = high, high + 1 + high // 4
        return tables


def _nearest_known(neighbours: Neighbours, distances: Floats) -> Floats:
    """For each node, the least distance of itself and its neighbours."""
    known = distances.copy()
    for members, table in neighbours.tables:
        known[:, members] = np.minimum(known[:, members], distances.take(table, axis=1).min(axis=2))
    return known


def next_steps(neighbours: Neighbours, targets: Ints, distances: Floats, rule: str) -> Ints:
    """Where each node sends a message. The target, and a node with nowhere to send it, keep it."""
    here = np.arange(neighbours.nodes)
    steps = np.tile(here, (len(targets), 1))
    known = _nearest_known(neighbours, distances) if rule == "lookahead" else None
    for members, table in neighbours.tables:
        left = distances.take(table, axis=1)
        if known is not None:
            scores = known.take(table, axis=1)
            left[scores > scores.min(axis=2, keepdims=True)] = np.inf
        slots = left.argmin(axis=2)  # the first of equals
        steps[:, members] = table.take(slots + table.shape[1] * np.arange(len(members)))
    if rule == "closer":
        nearer = np.take_along_axis(distances, steps, axis=1) < distances
        steps = np.where(nearer | (steps == targets[:, None]), steps, here)
    steps[np.arange(len(targets)), targets] = targets
    return steps


@dataclass(frozen=True, eq=False)
class Outcomes:
    """For each route, the target if it arrives or else the node where it is stuck; and its steps."""

    ends: Ints
    hops: NDArray[np.int32]


def follow(steps: Ints, distances: Floats) -> Outcomes:
    """Follows all routes to their ends. One that loops is stuck at the loop's node nearest the target."""
    offsets = steps.shape[1] * np.arange(len(steps))[:, None]
    step, distance = (steps + offsets).ravel(), distances.ravel()
    here = np.arange(len(step))

    # Two-way links allow no loop longer than two, so ending these first usually leaves none.
    paired = np.flatnonzero(step[step] == here)
    nearer = paired[_precedes(paired, step[paired], distance)]
    step[nearer] = nearer
    is_end = step == here

    # Pointer doubling. If a round brings no route to an end, there is no longer route that has one.
    ahead, hops = step, (~is_end).astype(np.int32)
    settled, ended = -1, is_end[ahead]
    while settled < (settled := int(np.count_nonzero(ended))) < len(step):
        hops += hops[ahead]
        ahead = ahead[ahead]
        ended = is_end[ahead]
    if settled < len(step):
        looping = np.flatnonzero(~ended)
        ahead[looping] = _loop_ends(looping, step, distance, steps.shape[1])
    return Outcomes(ahead.reshape(steps.shape) - offsets, hops.reshape(steps.shape))


def _precedes(these: Ints, those: Ints, distance: Floats) -> NDArray[np.bool_]:
    """Whether each of these is nearer the target, or as near and listed first."""
    mine, theirs = distance[these], distance[those]
    return np.asarray((mine < theirs) | ((mine == theirs) & (these < those)))


def _loop_ends(looping: Ints, step: Ints, distance: Floats, nodes: int) -> Ints:
    """For routes that never end, the node nearest the target in the loop that each one enters."""
    ahead, best = np.searchsorted(looping, step[looping]), looping
    for _ in range(min(nodes, len(looping)).bit_length()):
        best = np.where(_precedes(best[ahead], best, distance), best[ahead], best)
        ahead = ahead[ahead]
    return best[ahead]
