"""Clustering, shortest paths and greedy routes on Watts–Strogatz rings, as more of their links are moved."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from navsw.model import Range
from navsw.results import Uncertain
from navsw.solvers.seeds import Seed, generator, whole_seed
from navsw.solvers.work import Floats, Ints
from navsw.spatial import tallies
from navsw.spatial.clustering import clustering
from navsw.spatial.greedy import Neighbours, follow, next_steps
from navsw.spatial.network import SpatialNetwork
from navsw.spatial.shortest import Search
from navsw.spatial.watts_strogatz import NODES, REWIRING, watts_strogatz

_RINGS = Range("rings", 2, 10_000, whole=True)
_TARGETS = 24  # in each ring. Rings differ more than targets do, so the time is better spent on rings


@dataclass(frozen=True)
class RingMeasures:
    """Means over rings with one `p`. Each has a standard error from the differences between rings.

    `shortest` is the mean over the pairs of nodes that some path joins. `arrival` is the share of greedy
    routes that arrive, by the rule "nearest", and `greedy` is the mean steps of only those routes.
    """

    p: float
    clustering: Uncertain
    shortest: Uncertain
    greedy: Uncertain
    arrival: Uncertain


def _sums(ring: SpatialNetwork, targets: Ints) -> Floats:
    """Return a total and a count for each measure of one ring, in the order of `RingMeasures`."""
    nodes = len(ring.names)
    neighbours = Neighbours(nodes, ring.links, ring.directed)
    fewest = Search(neighbours).steps(targets)
    distances = ring.distance(np.arange(nodes), targets[:, None])
    routes = follow(next_steps(neighbours, targets, distances, "nearest"), distances)
    is_pair = np.arange(nodes) != targets[:, None]
    arrived = is_pair & (routes.ends == targets[:, None])
    return np.array(
        [
            (clustering(ring), 1),
            (fewest.sum(), np.count_nonzero(fewest)),
            (routes.hops[arrived].sum(), arrived.sum()),
            (arrived.sum(), is_pair.sum()),
        ]
    )


def _pooled(totals: Floats, counts: Floats) -> Uncertain:
    """Return the mean over all rings, with the error of a ratio in which each ring is one sample."""
    mean = tallies.ratio(totals.sum(), counts.sum())
    spread = np.sqrt(len(totals)) * np.std(totals - mean * counts, ddof=1)
    return Uncertain(float(mean), float(tallies.ratio(spread, counts.sum())))


def sweep_rewiring(
    chances: Iterable[float], n: int = 1000, k: int = 10, rings: int = 20, seed: Seed = 0
) -> list[RingMeasures]:
    """Measure some rings of `n` nodes and `k` neighbours at each of the `chances` p that a link is moved.

    Clustering is exact for each ring. Paths and routes run from every node to a sample of targets. The same
    rings and targets are followed through every p, which makes the curves smooth and their errors correlated.
    """
    chances, n, seed = list(map(REWIRING.check, chances)), NODES.check(n), whole_seed(seed)
    sums = np.zeros((len(chances), _RINGS.check(rings), 4, 2))
    for number in range(sums.shape[1]):
        rng = generator(seed, number + 1)
        ring_seed, targets = whole_seed(rng), rng.choice(n, min(n, _TARGETS), replace=False)
        for place, p in enumerate(chances):
            sums[place, number] = _sums(watts_strogatz(n, k, p, ring_seed), targets)

    found = []
    for p, of_rings in zip(chances, sums, strict=True):
        totals, counts = of_rings.T  # each has a row for every measure
        found.append(RingMeasures(float(p), *map(_pooled, totals, counts)))
    return found
