"""Efficiency by distance: how much further greedy routes travel than they need to."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from navsw.solvers.work import Floats, Ints, Progress, silent
from navsw.spatial.greedy import Neighbours, next_steps
from navsw.spatial.network import SpatialNetwork

_BLOCK = 2**19  # nodes and links, times targets


@dataclass(frozen=True)
class Detours:
    """`stderr` is 0 unless the `targets` are a sample."""

    efficiency: float
    stderr: float
    targets: int


def seconds_per_target(nodes: int, links: int) -> float:
    return 3e-7 * nodes + 5e-8 * links


def _travelled(net: SpatialNetwork, steps: Ints, targets: Ints) -> Floats:
    """The length of each greedy route, by pointer doubling. It is infinite if the route fails."""
    offsets = steps.shape[1] * np.arange(len(steps))[:, None]
    lengths, ahead = net.distance(np.arange(steps.shape[1]), steps).ravel(), (steps + offsets).ravel()
    goals = np.broadcast_to(targets[:, None] + offsets, steps.shape).ravel()
    arrived = -1
    # If a round brings no more routes to their target, there is no longer route that arrives.
    while arrived < (arrived := int(np.count_nonzero(ahead == goals))):
        lengths += lengths[ahead]
        ahead = ahead[ahead]
    return np.where(ahead == goals, lengths, np.inf).reshape(steps.shape)


def detours(net: SpatialNetwork, targets: Ints, rule: str, progress: Progress = silent) -> Detours:
    """Over the routes from every other node to each of the targets."""
    from scipy.sparse import csgraph  # slow to load

    nodes, means = len(net.names), []
    neighbours = Neighbours(nodes, net.links, net.directed)
    ends = neighbours.heads.astype(np.int32), neighbours.tails.astype(np.int32)
    backwards = sparse.csr_array((net.distance(*ends), ends), shape=(nodes, nodes))  # a stored 0 is a link
    rows = max(1, _BLOCK // (4 * nodes + len(neighbours.heads)))
    for start in range(0, len(targets), rows):
        progress(start / len(targets))
        chosen = targets[start : start + rows]
        steps = next_steps(neighbours, chosen, net.distance(np.arange(nodes), chosen[:, None]), rule)
        greedy, shortest = _travelled(net, steps, chosen), csgraph.dijkstra(backwards, indices=chosen)
        ratios = np.divide(shortest, greedy, out=(greedy == 0) * 1.0, where=(greedy > 0) & (greedy < np.inf))
        means += ((ratios.sum(axis=1) - 1) / (nodes - 1)).tolist()
    unsampled = 1 - len(targets) / nodes
    return Detours(
        float(np.mean(means)), math.sqrt(unsampled * np.var(means, ddof=1) / len(targets)), len(targets)
    )
