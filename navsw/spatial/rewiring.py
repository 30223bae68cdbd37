"""The same nodes with their shortcuts drawn afresh, at a chance that goes as l^−α."""

import math
from functools import cached_property

import numpy as np

from navsw.model import ALPHA, ParameterError, choose
from navsw.notation import rounded
from navsw.solvers.seeds import Seed, generator
from navsw.solvers.work import Floats, Ints, Progress, silent, stage
from navsw.spatial.network import SpatialNetwork
from navsw.spatial.pairs import Histogram, Pairs, Shell, shell_edges
from navsw.spatial.spacing import Spacing, require_network

HOLDS = ("links", "length")
KEEPS = ("local", "none")

_SURVEYED = 10**5
_TOPPED_UP = 8  # the most links added out of turn to close the gap in total length


def most_links(links: int) -> int:
    """Short links are cheap, so equal length at a high α can take more of them than is worth drawing."""
    return max(8 * links, 200_000)


class Rewiring:
    """Every free pair gets the key U·l^α, with U uniform, and pairs are linked in the order of their keys.

    So a pair is linked with chance min(1, c·l^−α), where c is the last key taken. Only pairs whose keys are
    below a bound are ever generated. Lengths below the median distance to the nearest node count as that.
    """

    def __init__(
        self, net: SpatialNetwork, keep: str, rng: np.random.Generator, progress: Progress = silent
    ) -> None:
        self.net, self._spacing = net, Spacing(net)
        local = self._spacing.local(net.links) if keep == "local" else np.zeros(len(net.links), dtype=bool)
        self.kept = net.links[local]
        self.shortcuts = len(net.links) - len(self.kept)
        lengths = net.distance(*net.links.T)
        self._kept_length, self._length = float(lengths[local].sum()), float(lengths[~local].sum())
        self._shells: list[Shell] = []
        survey: list[Pairs] = []
        edges = shell_edges(self._spacing)
        for done, (low, high) in enumerate(edges):
            progress(done / len(edges))
            self._shells.append(Shell(self._spacing, low, high))
            survey += self._shells[-1].survey(_SURVEYED, rng)
        self._histogram = Histogram.narrow(survey, self._spacing)

    def _codes(self, links: Ints) -> Ints:
        return np.asarray(links[:, 0] * len(self.net.names) + links[:, 1])

    @cached_property
    def _kept_codes(self) -> Ints:
        """In order, with one more that is beyond them all."""
        return np.append(np.sort(self._codes(self.kept)), len(self.net.names) ** 2)

    def _cost(self, lengths: Floats | float, alpha: float) -> Floats:
        return np.asarray(np.maximum(lengths / self._spacing.nearest, 1) ** alpha)

    def _bound(self, alpha: float, hold: str, margin: float) -> tuple[float, float]:
        """A key with room below it for the kept links and `margin` times the rest; and the pairs there."""
        pairs, cost = self._histogram, self._cost(self._histogram.lengths, alpha)
        counts = pairs.counts * (1 + self.net.directed)
        if hold == "links":
            worth, needed = counts, len(self.kept) + margin * self.shortcuts
        else:
            worth, needed = counts * pairs.lengths, self._kept_length + margin * self._length
        # What lies below a key is linear in it, between the keys at which a bin's pairs are all linked.
        below = np.cumsum(worth) + cost * np.append(np.cumsum((worth / cost)[::-1])[-2::-1], 0)
        bound = float(np.interp(needed, np.append(0, below), np.append(0, cost), right=math.inf))
        return bound, float(counts @ np.minimum(bound / cost, 1))

    def _queue(
        self, alpha: float, bound: float, rng: np.random.Generator, progress: Progress
    ) -> tuple[Ints, Floats]:
        """The free pairs whose keys are below the bound, in the order of their keys, and their lengths."""
        found = [(np.empty((0, 2), dtype=np.int64), np.empty(0), np.empty(0))]
        for done, shell in enumerate(self._shells):
            rate = min(1.0, bound / float(self._cost(shell.low, alpha)))
            for way in range(1 + self.net.directed):
                for pairs in shell.sample(rate, rng):
                    progress(done / len(self._shells))
                    keys = rate * rng.random(len(pairs.lengths)) * self._cost(pairs.lengths, alpha)
                    below = np.flatnonzero(keys <= bound)
                    ends = pairs.first[below], pairs.second[below]
                    ordered = np.column_stack([np.minimum(*ends), np.maximum(*ends)])
                    found.append((ordered[:, ::-1] if way else ordered, pairs.lengths[below], keys[below]))
        links, lengths, keys = map(np.concatenate, zip(*found, strict=True))
        codes = self._codes(links)
        free = np.flatnonzero(self._kept_codes[np.searchsorted(self._kept_codes, codes)] != codes)
        order = free[np.argsort(keys[free])]
        return links[order], lengths[order]

    def _within_length(self, lengths: Floats) -> Ints:
        """The head of the queue, and then the next few that still fit."""
        budget = self._length * (1 + 1e-12)
        head = int(np.searchsorted(np.cumsum(lengths), budget, side="right"))
        taken, left, start = [], budget - lengths[:head].sum(), head
        for _ in range(_TOPPED_UP):
            fitting = np.flatnonzero((lengths[start:] > 0) & (lengths[start:] <= left))
            if not len(fitting):
                break
            taken.append(start + fitting[0])
            left, start = left - lengths[taken[-1]], taken[-1] + 1
        return np.append(np.arange(head), np.array(taken, dtype=np.int64))

    def draw(
        self, alpha: float, hold: str, rng: np.random.Generator, progress: Progress = silent
    ) -> Ints | None:
        """The kept links and the new ones, or None if equal length would take too many links."""
        if not (self.shortcuts if hold == "links" else self._length):
            return self.net.links
        if hold == "length" and self._bound(alpha, hold, 1)[1] > most_links(len(self.net.links)):
            return None
        margin = 1.1 + 5 / math.sqrt(self.shortcuts)
        while True:
            bound, _ = self._bound(alpha, hold, margin)
            links, lengths = self._queue(alpha, bound, rng, progress)
            if hold == "links" and len(links) >= self.shortcuts:
                return np.concatenate([self.kept, links[: self.shortcuts]])
            if hold == "length" and (lengths.sum() >= self._length or bound == math.inf):
                return np.concatenate([self.kept, links[self._within_length(lengths)]])
            margin, progress = 2 * margin, stage(progress, 1, 1)


def rewire(
    net: SpatialNetwork, alpha: float, hold: str = "links", *, keep: str = "local", seed: Seed = 0
) -> SpatialNetwork:
    """One rewired network, with the same number of "links" or the same total "length".

    It has all the nodes of `net` in the same order, even any that are left without a link.
    """
    require_network(net)
    alpha, hold, keep = ALPHA.check(alpha), choose("hold", hold, HOLDS), choose("keep", keep, KEEPS)
    rng = generator(seed)
    links = Rewiring(net, keep, rng).draw(alpha, hold, rng)
    if links is None:
        raise ParameterError(
            f"α (alpha) = {rounded(alpha)} is too high for this network: the same total length would take "
            f"more than {most_links(len(net.links)):,} links.",
            "alpha",
        )
    ordered = links[np.lexsort(links.T[::-1])]
    return SpatialNetwork(net.names, net.labels, net.positions, ordered, net.directed, net.geographic)
