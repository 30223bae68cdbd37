"""Two breadth-first searches for the distances to given targets, which give the same answers.

Both take `targets` of shape (networks, targets) and `sources` of shape (networks, targets, sources). They
return each network's sum of distances from all its sites to its targets, and the distance from each of
`sources` to its target.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from navsw.solvers.paths.networks import Networks
from navsw.solvers.work import Ints, Progress

if TYPE_CHECKING:
    from scipy.sparse import csr_array

Search: TypeAlias = Callable[[Networks, Ints, Ints, Progress], tuple[Ints, Ints]]

WORD = 64
"""The targets of one flood."""


def flood(networks: Networks, targets: Ints, sources: Ints, progress: Progress) -> tuple[Ints, Ints]:
    """All targets at once, a bit each. Every level passes over every link, so it suits small worlds."""
    bits = np.uint64(1) << np.arange(targets.shape[1], dtype=np.uint64)
    reached = np.zeros(networks.count * networks.sites, dtype=np.uint64)
    np.bitwise_or.at(reached, targets.ravel(), np.tile(bits, networks.count))
    before, linked = np.empty_like(reached), np.empty_like(reached)
    totals, distances = np.zeros(networks.count, dtype=np.int64), np.zeros_like(sources)
    pairs = networks.sites * len(bits)
    while True:
        found = np.bitwise_count(reached).reshape(networks.count, -1).sum(axis=1, dtype=np.int64)
        progress(float(found.mean()) / pairs)
        if (found == pairs).all():
            return totals, distances
        totals += pairs - found
        distances += (reached.take(sources) & bits[:, None]) == 0
        before[:] = reached
        for axis in range(1, len(networks.shape)):
            new, old = (words.reshape(networks.shape).swapaxes(0, axis) for words in (reached, before))
            new[1:] |= old[:-1]
            new[:-1] |= old[1:]
            new[0] |= old[-1]
            new[-1] |= old[0]
        for row in networks.ends:
            reached |= before.take(row, out=linked, mode="wrap")  # "raise" would buffer the output


def trace(
    networks: Networks, targets: Ints, sources: Ints, progress: Progress, narrow: bool = False
) -> tuple[Ints, Ints]:
    """One target of each network at a time. It follows each link once, however long the paths.

    `narrow` says that each level holds only a few sites, as on a nearly bare ring.
    """
    graph = backward_graph(networks)
    if narrow:
        graph.data = graph.data.copy()
    totals, distances = np.zeros(networks.count, dtype=np.int64), np.zeros_like(sources)
    for turn in range(targets.shape[1]):
        progress(turn / targets.shape[1])
        depths = (_by_dijkstra if narrow else distances_to)(graph, targets[:, turn])
        totals += depths.reshape(networks.count, -1).sum(axis=1)
        distances[:, turn] = depths.take(sources[:, turn])
    return totals, distances


def backward_graph(networks: Networks) -> "csr_array":
    """Every link reversed, and one extra site whose link to each network `distances_to` aims."""
    from scipy.sparse import csr_array  # slow to load, and small worlds do without it

    size, d = networks.count * networks.sites, len(networks.shape) - 1
    sites = np.arange(size, dtype=np.int32)
    links = np.empty((size, 2 * d + len(networks.ends)), dtype=np.int32)
    for column in range(2 * d):
        links[:, column] = np.roll(sites.reshape(networks.shape), (-1) ** column, 1 + column // 2).ravel()
    links[:, 2 * d :] = networks.ends.T
    real = links != sites[:, None]
    first = np.zeros(size + 1, dtype=np.int32)
    np.cumsum(real.sum(axis=1), out=first[1:])
    back = csr_array((np.ones(first[-1], dtype=np.int8), links[real], first), (size, size)).tocsc()
    del links, real
    starts = np.append(back.indices, sites[:: networks.sites])
    first = np.append(back.indptr, np.int32(len(starts)))
    # csgraph wants a float for each link, which a breadth-first search never reads.
    return csr_array((np.broadcast_to(1.0, len(starts)), starts, first), (size + 1, size + 1))


def _by_dijkstra(graph: "csr_array", targets: Ints) -> Ints:
    """`distances_to` with no loop over levels. Its heap costs little while they are narrow."""
    from scipy.sparse.csgraph import dijkstra

    return np.asarray(dijkstra(graph, indices=targets, min_only=True)[:-1], dtype=np.int64)


def distances_to(graph: "csr_array", targets: Ints) -> Ints:
    """The distance from each site to its own network's target."""
    from scipy.sparse.csgraph import breadth_first_order

    root = graph.shape[0] - 1
    graph.indices[-len(targets) :] = targets
    order, parents = breadth_first_order(graph, root, return_predecessors=True)
    # The children of the first k sites visited are the next sites visited, which says where each level ends.
    children = np.bincount(parents[:root], minlength=root + 1).take(order)
    last_child = np.cumsum(children, out=children).data
    ends, end = [0], 0
    while end < root:
        end = last_child[end]
        ends.append(end)
    depths = np.empty(root, dtype=np.int64)
    depths[order[1:]] = np.arange(len(ends) - 1).repeat(np.diff(ends))
    return depths
