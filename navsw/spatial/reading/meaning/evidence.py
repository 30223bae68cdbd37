"""The main evidence about coordinates and ends: whether they make the links short."""

import math
from collections.abc import Mapping

import numpy as np

from navsw.solvers.work import Floats, Ints
from navsw.spatial.geometry import GEOMETRIES
from navsw.spatial.reading.meaning.ranking import T
from navsw.spatial.reading.steps.nodes import Placing

DECISIVE = 3.0  # standard errors
_SAMPLED_LINKS, _SAMPLED_NODES = 400, 1000
_FEWEST_LINKS, _FEWEST_NODES = 100, 50  # to tell that links are random
_RANDOM = 0.45  # a random link has half of the nodes nearer than its other end
FEWEST_COMPARED = 20  # links, to choose between two readings of them
_CLEARLY_SHORTER = 0.7


def clearly_shortest(readings: Mapping[T, Ints], values: Floats) -> T | None:
    """Return the reading, of two or more, whose pairs of rows are far nearer each other than any other's."""

    def mean_length(reading: T) -> float:
        starts, ends = readings[reading].T
        lengths = np.linalg.norm(values[starts] - values[ends], axis=1)
        lengths = lengths[lengths > 0]  # a column that repeats another gives no links
        if not len(lengths):
            return math.inf
        return float(lengths.mean())

    first, second = sorted(readings, key=mean_length)[:2]
    if mean_length(first) < _CLEARLY_SHORTER * mean_length(second):
        return first
    return None


class Shortness:
    """In the right geometry, few nodes lie nearer to one end of a link than its other end does."""

    def __init__(self, values: Floats, pairs: Ints) -> None:
        placed = ~np.isnan(values.sum(axis=1))
        pairs = pairs[placed[pairs].all(axis=1) & (pairs[:, 0] != pairs[:, 1])]
        rng = np.random.default_rng(0)
        self._values = values
        self.pairs = pairs[rng.choice(len(pairs), min(len(pairs), _SAMPLED_LINKS), replace=False)]
        self._nodes = rng.permutation(np.flatnonzero(placed))[:_SAMPLED_NODES]
        self._known_ranks: dict[Placing, Floats] = {}  # one placing is compared with several others

    def _ranks(self, placing: Placing) -> Floats:
        if placing not in self._known_ranks:
            self._known_ranks[placing] = self._measure_ranks(placing)
        return self._known_ranks[placing]

    def _measure_ranks(self, placing: Placing) -> Floats:
        """Return, for each end of each link, the share of the nodes that are nearer than the other end."""
        geometry = GEOMETRIES[placing.distance]
        points = geometry.points(placing.positions(self._values))
        lengths = geometry.between(points, self.pairs[:, 0], self.pairs[:, 1])[:, None]
        around = (geometry.between(points, ends[:, None], self._nodes) for ends in self.pairs.T)
        return np.array([(distances <= lengths * (1 + 1e-9)).mean(axis=1) for distances in around])

    def lead(self, one: Placing, other: Placing) -> float:
        """Return by how many standard errors the links are shorter in the one."""
        if len(self.pairs) < 2:
            return 0.0
        floor = 1 / len(self._nodes)
        gains = np.log((self._ranks(other) + floor) / (self._ranks(one) + floor)).mean(axis=0)
        return float(gains.mean() / (gains.std() + 0.01) * math.sqrt(len(gains) - 1))

    def best(self, placings: list[Placing]) -> Placing:
        """Return the first, unless another is clearly better."""
        leads = {other: self.lead(other, placings[0]) for other in placings[1:]}
        leads[placings[0]] = DECISIVE
        return max(placings, key=leads.__getitem__)

    def are_links_random(self, placing: Placing) -> bool:
        can_tell = len(self.pairs) >= _FEWEST_LINKS and len(self._nodes) >= _FEWEST_NODES
        return can_tell and bool(self._ranks(placing).mean() > _RANDOM)
