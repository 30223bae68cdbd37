"""Watts and Strogatz's small world: a ring in which some links have been moved at random."""

import numpy as np

from navsw.model import ParameterError, Range
from navsw.solvers.seeds import Seed, generator
from navsw.solvers.work import Floats, Ints
from navsw.spatial.network import SpatialNetwork

NODES = Range("n", 3, 10**6, whole=True)
NEIGHBOURS = Range("k", 2, 200, whole=True)
REWIRING = Range("p", 0, 1)
MOST_LINKS = 10**6


class RewiredRing:
    """A ring lattice whose links can be moved, one at a time.

    Link number (s − 1)·n + i leaves node i, and at first ends s nodes further round. Only its end moves.
    """

    def __init__(self, n: int, k: int) -> None:
        self.n = n
        steps, self._tails = np.divmod(np.arange(n * k // 2), n)
        self._heads = (self._tails + steps + 1) % n
        self._degrees = [k] * n
        self._pairs = set(map(self._code, self._tails.tolist(), self._heads.tolist()))

    @property
    def links(self) -> Ints:
        return np.column_stack([self._tails, self._heads])

    def _code(self, one: int, other: int) -> int:
        return min(one, other) * self.n + max(one, other)

    def move(self, link: int, new_head: int, rng: np.random.Generator) -> None:
        """Move the link's end to `new_head`, or to a random node if that would make a loop or a repeat."""
        tail, old_head = int(self._tails[link]), int(self._heads[link])
        if self._degrees[tail] == self.n - 1:
            return  # The tail is linked to every node, so the link has nowhere to go.
        while new_head == tail or self._code(tail, new_head) in self._pairs:
            new_head = int(rng.integers(self.n))
        self._pairs.remove(self._code(tail, old_head))
        self._pairs.add(self._code(tail, new_head))
        self._degrees[old_head] -= 1
        self._degrees[new_head] += 1
        self._heads[link] = new_head


def _circle(n: int) -> Floats:
    """Return n points in order round a circle about the origin, each at distance 1 from the next."""
    angles = 2 * np.pi * np.arange(n) / n
    radius = 0.5 / np.sin(np.pi / n)
    return np.asarray(radius * np.column_stack([np.cos(angles), np.sin(angles)]))


def _check_size(n: int, k: int) -> None:
    if k % 2:
        raise ParameterError(
            f"k = {k} is odd: k must be even, with half of the neighbours on each side.", "k"
        )
    if k >= n:
        raise ParameterError(f"k = {k} is too large for a ring of {n} nodes: k must be less than n.", "k")
    if n * k // 2 > MOST_LINKS:
        raise ParameterError(
            f"n = {n:,} and k = {k} make {n * k // 2:,} links: n·k/2 must be at most {MOST_LINKS:,}.", "n"
        )


def watts_strogatz(n: int = 1000, k: int = 10, p: float = 0.01, seed: Seed = 0) -> SpatialNetwork:
    """Draw the small world of Watts and Strogatz [1]_: a ring lattice with some links moved at random.

    Each node starts with links to its `k` nearest nodes. Each link then has one end moved, with chance `p`,
    to a uniformly random node that makes no loop and no repeat. With one seed, a link that moves at some `p`
    also moves at any larger `p`, and usually to the same node.

    Parameters
    ----------
    n : int
        The number of nodes, from 3 to 10⁶. The number of links, n·k/2, may be at most 10⁶.
    k : int
        The neighbours of each node before rewiring: an even number from 2 to 200, and less than `n`.
    p : float
        The chance that a link is moved, from 0 to 1.
    seed : int, SeedSequence, Generator or None
        Names the random numbers. None takes fresh ones.

    Returns
    -------
    SpatialNetwork
        Nodes "0", "1", … in order round a circle, each at distance 1 from the next, with two-way links.
        Distance is the straight line, which puts nodes in the same order as the way round the ring does.

    References
    ----------
    .. [1] D. J. Watts and S. H. Strogatz, "Collective dynamics of 'small-world' networks", Nature 393, 440,
       1998.

    Examples
    --------
    >>> import navsw
    >>> ring = navsw.watts_strogatz(n=1000, k=10, p=0.01)
    >>> ring
    SpatialNetwork(1,000 nodes, 5,000 two-way links, 2-D Euclidean distance)
    >>> navsw.navigate(ring).time > 25  # although the shortest paths take about 9 steps
    True
    """
    n, k, p = NODES.check(n), NEIGHBOURS.check(k), REWIRING.check(p)
    _check_size(n, k)
    rng = generator(seed)
    # Every link gets its numbers whatever p is, so that a curve against p follows one ring as it changes.
    thresholds = rng.random(n * k // 2)
    new_heads = rng.integers(n, size=n * k // 2)
    ring = RewiredRing(n, k)
    for link in np.flatnonzero(thresholds < p).tolist():
        ring.move(link, int(new_heads[link]), rng)
    return SpatialNetwork.from_arrays(_circle(n), ring.links)
