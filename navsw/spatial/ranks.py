"""The ranks of a network's links: how many nodes are nearer to one end of a link than its other end is."""

from dataclasses import dataclass

import numpy as np

from navsw.solvers.work import Floats, Ints, Progress
from navsw.spatial.network import SpatialNetwork
from navsw.spatial.spacing import FINEST, SLACK

# Work is counted in nodes that a k-d tree passes over, which take a few nanoseconds each.
_WORK_OF_A_QUERY = 2500
_WORK_OF_A_HYPERBOLIC_DISTANCE = 4
_LINKS_AT_ONCE = 256
SECONDS_PER_WORK = 4e-9


@dataclass(frozen=True, eq=False)
class RankedLinks:
    """The ranks of `links`, which are all of a network's or a random sample.

    `first` and `last` have a row for each link. It has one column, for the head's rank from the tail, or for
    a two-way link a second column for the reverse. Nodes at one distance share the ranks from first to last.
    """

    links: Ints
    first: Ints
    last: Ints


class TreeRanker:
    """Counts with a k-d tree. On the globe, chords put nodes in the same order as great circles do."""

    def __init__(self, net: SpatialNetwork) -> None:
        from scipy.spatial import KDTree  # slow to load

        self._points = net.points
        self._tree = KDTree(net.points, leafsize=64)
        self._rounding = FINEST * float(np.linalg.norm(np.ptp(net.points, axis=0)))
        self.work = 0

    def _within(self, centres: Floats, radii: Floats) -> Ints:
        return np.asarray(self._tree.query_ball_point(centres, radii, return_length=True), np.int64)

    def count(self, tails: Ints, heads: Ints) -> tuple[Ints, Ints]:
        """Return how many nodes are nearer to each tail than its head is, and how many are no farther."""
        centres = self._points[tails]
        lengths = np.linalg.norm(centres - self._points[heads], axis=1)
        inner, outer = lengths / SLACK - self._rounding, lengths * SLACK + self._rounding
        nearer = np.where(inner > 0, self._within(centres, np.maximum(inner, 0)), 0)
        no_farther = self._within(centres, outer)
        self.work += int(no_farther.sum()) + _WORK_OF_A_QUERY * len(tails)
        return nearer, no_farther


class HyperbolicRanker:
    """Measures from each tail to every node, since a k-d tree cannot hold hyperbolic distances."""

    def __init__(self, net: SpatialNetwork) -> None:
        self._net, self._everyone = net, np.arange(len(net.names))
        self.work = 0

    def count(self, tails: Ints, heads: Ints) -> tuple[Ints, Ints]:
        """Return how many nodes are nearer to each tail than its head is, and how many are no farther."""
        nearer, no_farther = np.empty_like(tails), np.empty_like(tails)
        for row, (tail, head) in enumerate(zip(tails, heads, strict=True)):
            lengths = self._net.distance(tail, self._everyone)
            nearer[row] = np.count_nonzero(lengths < lengths[head] / SLACK)
            no_farther[row] = np.count_nonzero(lengths <= lengths[head] * SLACK)
        self.work += len(tails) * (_WORK_OF_A_HYPERBOLIC_DISTANCE * len(self._everyone) + _WORK_OF_A_QUERY)
        return nearer, no_farther


def most_work(nodes: int, links: int) -> int:
    """Return the work of ranking all the links from both ends, in the costliest case."""
    return 2 * links * (_WORK_OF_A_HYPERBOLIC_DISTANCE * nodes + _WORK_OF_A_QUERY)


def rank_links(
    net: SpatialNetwork, budget: float, rng: np.random.Generator, progress: Progress
) -> RankedLinks:
    """Find the exact ranks of links, in a random order, until all are done or the budget of work is spent."""
    ranker = HyperbolicRanker(net) if net.hyperbolic else TreeRanker(net)
    order = rng.permutation(len(net.links))
    ways = 1 if net.directed else 2
    first, last = np.empty((2, len(order), ways), np.int64)
    done = 0
    while done < len(order) and ranker.work < budget:
        rows = slice(done, done + _LINKS_AT_ONCE)
        ends = net.links[order[rows]]
        for way in range(ways):
            nearer, no_farther = ranker.count(ends[:, way], ends[:, 1 - way])
            # Both counts include the node that looks out, unless the other end is at its very place.
            first[rows, way] = np.maximum(nearer, 1)
            last[rows, way] = no_farther - 1
        done += len(ends)
        progress(min(max(done / len(order), ranker.work / budget), 1))
    return RankedLinks(net.links[order[:done]], first[:done], last[:done])
