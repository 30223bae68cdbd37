"""The lengths that a network's nodes set: from one to the next, and across them all."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from navsw.model import ParameterError
from navsw.solvers.work import Floats, Ints
from navsw.spatial.network import EARTH_RADIUS_KM, SpatialNetwork

if TYPE_CHECKING:
    from scipy.spatial import KDTree

SLACK = 1 + 1e-6
"""Lengths within this ratio count as equal, so that rounding does not split a lattice's equal lengths."""

FINEST = 1e-12  # of the extent: a shorter length is rounding error


def require_network(net: object) -> None:
    if not isinstance(net, SpatialNetwork):
        raise ParameterError(
            f"net is a {type(net).__name__}: it must be a SpatialNetwork, from read_network, "
            "SpatialNetwork.from_arrays or SpatialNetwork.from_networkx.",
            "net",
        )


@dataclass(frozen=True)
class LogBins:
    """A bin from 0 to `low`, and `count` − 1 of equal ratio from there to `high`."""

    low: float
    high: float
    count: int

    @property
    def edges(self) -> Floats:
        return np.append(0, np.geomspace(self.low, self.high, self.count))

    def index(self, lengths: Floats) -> Ints:
        places = np.log(np.maximum(lengths / self.low, 1e-300))
        places *= (self.count - 1) / np.log(self.high / self.low)
        return np.asarray(np.clip(places + 1, 0, self.count - 1).astype(np.int64))


class Spacing:
    def __init__(self, net: SpatialNetwork) -> None:
        self.net = net

    def chord(self, length: float) -> float:
        """The straight distance between `net.points` that are this far apart."""
        if not self.net.geographic:
            return length
        return float(2 * np.sin(min(length / EARTH_RADIUS_KM, np.pi) / 2))

    def _length(self, chord: float) -> float:
        return float(2 * EARTH_RADIUS_KM * np.arcsin(min(chord / 2, 1)) if self.net.geographic else chord)

    @cached_property
    def _places(self) -> "KDTree":
        """Of the different places, since nodes may share one."""
        from scipy.spatial import KDTree  # slow to load

        points = self.net.points[np.lexsort(self.net.points.T)]
        return KDTree(points[np.append(True, np.diff(points, axis=0).any(axis=1))])

    @cached_property
    def extent(self) -> float:
        """No two nodes are farther apart than this. It is 1 if they all share a place."""
        return self._length(float(np.linalg.norm(np.ptp(self.net.points, axis=0)))) or 1.0

    @cached_property
    def nearest(self) -> float:
        """The median distance from a place to the nearest other one."""
        chords, _ = self._places.query(self._places.data, k=[2])
        return float(np.clip(self._length(float(np.median(chords))), FINEST * self.extent, self.extent))

    def bins(self, count: int) -> LogBins:
        low = self.nearest * SLACK
        return LogBins(low, max(self.extent * SLACK, 2 * low), count)

    def local(self, links: Ints) -> NDArray[np.bool_]:
        """Whether the ball with each link as its diameter holds no other place, even on its surface.

        Such links belong to the Gabriel graph, which on a square lattice is the lattice itself.
        """
        tails, heads = self.net.points[links.T]
        third, _ = self._places.query((tails + heads) / 2, k=[3])
        return np.asarray(np.ravel(third) > SLACK * np.linalg.norm(tails - heads, axis=1) / 2)
