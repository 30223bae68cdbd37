"""A network's pairs of nodes by distance, and the noise in sums over them."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from navsw.solvers.work import Floats, Progress
from navsw.spatial.pairs import Pairs, Shell, shell_edges
from navsw.spatial.spacing import LogBins, Spacing

MOST_COUNTED = 6 * 10**6
"""Up to this many pairs, all are counted by default."""

_SHARES = 6  # otherwise each shell's candidates are sampled down to one of this many shares of that number

OfLength: TypeAlias = Callable[[Floats], Floats]


def sandwich(by_node: Floats, squares: float) -> float:
    """The variance of a sum over pairs, from its part at each node and the sum of its terms' squares.

    Terms that share a node may be correlated, as a hub's are. So this adds the products of all such terms,
    and never gives less than independent pairs would.
    """
    total = float(by_node @ by_node)
    # A sum that rests on ν nodes is itself unsure. Widen it, as Student's t is wider than the normal.
    widening = 1 + 2 * float(np.sum((by_node**2 / total) ** 2)) if total else 1
    return max((total - squares) * widening, squares, 0.0)


@dataclass(frozen=True, eq=False)
class Census:
    """All the unordered pairs, or a weighted sample, and the linked ones with their `ways` (1 or 2)."""

    spacing: Spacing
    sample: list[Pairs]
    linked: Pairs
    ways: Floats

    @classmethod
    def take(
        cls, spacing: Spacing, rng: np.random.Generator, progress: Progress, most_pairs: int = MOST_COUNTED
    ) -> "Census":
        net, edges = spacing.net, shell_edges(spacing)
        nodes = len(net.names)
        most = math.inf if math.comb(nodes, 2) <= most_pairs else most_pairs // _SHARES
        sample = []
        for done, (low, high) in enumerate(edges):
            for pairs in Shell(spacing, low, high).survey(most, rng):
                sample.append(pairs)
                progress(done / len(edges))
        keys, ways = np.unique(net.links.min(axis=1) * nodes + net.links.max(axis=1), return_counts=True)
        first, second = (ends.astype(np.int32) for ends in np.divmod(keys, nodes))
        return cls(spacing, sample, Pairs(first, second, net.distance(first, second)), ways.astype(float))

    @property
    def sampled(self) -> bool:
        return any(pairs.weight > 1 for pairs in self.sample)

    def where(self, test: Callable[[Pairs], NDArray[np.bool_]]) -> "Census":
        def cut(pairs: Pairs) -> Pairs:
            inside = test(pairs)
            return pairs if inside.all() else pairs[inside]

        return Census(
            self.spacing, list(map(cut, self.sample)), cut(self.linked), self.ways[test(self.linked)]
        )

    def between(self, low: float, high: float) -> "Census":
        """Only the pairs more than `low` and at most `high` apart."""
        return self.where(lambda pairs: (low < pairs.lengths) & (pairs.lengths <= high))

    def variance(self, per_link: OfLength, per_pair: OfLength) -> float:
        """Of the sum of `per_link` over links and `per_pair` over pairs, whose mean is 0.

        A sample's own noise is included.
        """
        nodes = len(self.spacing.net.names)
        by_node = np.zeros(nodes)

        def add(pairs: Pairs, terms: Floats) -> float:
            by_node[:] += np.bincount(pairs.first, terms, nodes) + np.bincount(pairs.second, terms, nodes)
            return float(terms @ terms)

        of_links = self.ways * per_link(self.linked.lengths)
        squares = add(self.linked, of_links) + 2 * float(of_links @ per_pair(self.linked.lengths))
        squares += sum(add(pairs, pairs.weight * per_pair(pairs.lengths)) for pairs in self.sample)
        return sandwich(by_node, squares)

    def pairs_in(self, bins: LogBins, term: OfLength) -> Floats:
        """The sum of a term over the pairs in each bin."""
        sums = np.zeros(bins.count)
        for pairs in self.sample:
            sums += pairs.weight * np.bincount(bins.index(pairs.lengths), term(pairs.lengths), bins.count)
        return sums

    def links_in(self, bins: LogBins) -> Floats:
        return np.asarray(np.bincount(bins.index(self.linked.lengths), self.ways, bins.count), dtype=float)
