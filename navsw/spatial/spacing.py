"""The lengths that a network's nodes set: from one to the next, and across them all."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from navsw.model import ParameterError
from navsw.solvers.simulation import Network
from navsw.solvers.work import Floats, Ints
from navsw.spatial.geometry import EARTH_RADIUS_KM
from navsw.spatial.matrices import distinct, unordered_codes
from navsw.spatial.network import SpatialNetwork, TorusNetwork

if TYPE_CHECKING:
    from scipy.spatial import KDTree

SLACK = 1 + 1e-6
"""Lengths within this ratio count as equal, so that rounding does not split a lattice's equal lengths."""

_CHUNK = 2**15
_NEAREST = 8
FINEST = 1e-12  # of the extent: a shorter length is rounding error


def require_network(net: object) -> None:
    if isinstance(net, Network | TorusNetwork):
        raise ParameterError(
            "net lies on the model's torus, which only navigate takes. For other α, use sweep on its model.",
            "net",
        )
    if not isinstance(net, SpatialNetwork):
        raise ParameterError(
            f"net is a {type(net).__name__}: it must be a SpatialNetwork, from read_network, "
            "SpatialNetwork.from_arrays or SpatialNetwork.from_networkx.",
            "net",
        )


def require_alpha(net: SpatialNetwork) -> None:
    require_network(net)
    if net.hyperbolic:
        raise ParameterError(
            "net has hyperbolic distance, where space grows exponentially: α and the dimension have no "
            'meaning there. Use navigate, fit_links with by="rank", or compare_network for its shuffled '
            "places.",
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

    def length(self, chords: Floats | float) -> Floats:
        """The inverse of `chord`."""
        if not self.net.geographic:
            return np.asarray(chords)
        return np.asarray(2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(chords / 2, 1)))

    @cached_property
    def _places(self) -> "KDTree":
        """Of the different places, since nodes may share one."""
        from scipy.spatial import KDTree  # slow to load

        points = self.net.points[np.lexsort(self.net.points.T)]
        return KDTree(points[np.append(True, np.diff(points, axis=0).any(axis=1))])

    @cached_property
    def extent(self) -> float:
        """No two nodes are farther apart than this. It is 1 if they all share a place."""
        if isinstance(self.net, TorusNetwork):
            return float(self.net.positions.shape[1] * (self.net.side // 2))
        if self.net.hyperbolic:
            return 2 * float(self.net.positions[:, 0].max()) or 1.0
        return float(self.length(float(np.linalg.norm(np.ptp(self.net.points, axis=0))))) or 1.0

    @cached_property
    def nearest(self) -> float:
        """The median distance from a place to the nearest other one."""
        if self.net.hyperbolic:  # no tree serves there, so it is taken from a few of the nodes
            everyone = np.arange(len(self.net.names))
            rows = (self.net.distance(node, everyone) for node in everyone[:: len(everyone) // 64 + 1])
            median = float(np.median([row.min(where=row > 0, initial=self.extent) for row in rows]))
        else:
            chords, _ = self._places.query(self._places.data, k=[2])
            median = float(self.length(float(np.median(chords))))
        return float(np.clip(median, FINEST * self.extent, self.extent))

    def bins(self, count: int) -> LogBins:
        low = self.nearest * SLACK
        return LogBins(low, max(self.extent * SLACK, 2 * low), count)

    def local(self, links: Ints) -> NDArray[np.bool_]:
        """Whether the ball with each link as its diameter holds no other place, even on its surface.

        Such links belong to the Gabriel graph, which on a square lattice is the lattice itself.
        """
        found = np.empty(len(links), bool)
        for at in range(0, len(links), _CHUNK):
            tails, heads = self.net.points[links[at : at + _CHUNK].T]
            middles, radii = (tails + heads) / 2, SLACK * np.linalg.norm(tails - heads, axis=1) / 2
            # From the middle of a circle or a sphere all places are about as far, and the tree must try them
            # all. But a long link's ball nearly always holds a neighbour of its end, which is quick to find.
            is_open = self._is_empty_near_tail(tails, heads, middles, radii)
            third, _ = self._places.query(middles[is_open], k=[3])
            is_open[is_open] = np.ravel(third) > radii[is_open]
            found[at : at + _CHUNK] = is_open
        return found

    def _is_empty_near_tail(
        self, tails: Floats, heads: Floats, middles: Floats, radii: Floats
    ) -> NDArray[np.bool_]:
        """Whether each ball holds no third place among the few that are nearest to its tail."""
        _, nearest = self._places.query(tails, k=list(range(1, min(_NEAREST, self._places.n) + 1)))
        near = self._places.data[nearest]
        is_end = (near == tails[:, None]).all(axis=2) | (near == heads[:, None]).all(axis=2)
        is_inside = np.linalg.norm(near - middles[:, None], axis=2) <= radii[:, None]
        return np.asarray(~(is_inside & ~is_end).any(axis=1))

    def neighbours(self, count: int) -> Ints:
        """The `unordered_codes` of each node and its nearest `count`."""
        from scipy.spatial import KDTree

        nodes = len(self.net.names)
        _, nearest = KDTree(self.net.points).query(self.net.points, k=min(count + 1, nodes))
        tails, heads = np.arange(nodes).repeat(nearest.shape[1]), np.ravel(nearest)
        return distinct(unordered_codes(tails, heads, nodes)[tails != heads])
