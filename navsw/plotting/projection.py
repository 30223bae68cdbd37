"""A network laid flat: where each node is drawn, which links are, and what the frame holds."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from navsw.language import gettext, gettext_noop
from navsw.solvers.work import Floats, Ints
from navsw.spatial.geometry import polar_to_plane
from navsw.spatial.network import SpatialNetwork

MOST_NODES = 3500
MOST_LINKS = 3000

_REACH = 1.3  # of the frame beyond the middle half of the nodes, in widths of that half
_MOST_OUTSIDE = 0.12
_WORTHWHILE = 0.65
_PADDING = 0.05

Stroke = list[float | None]


def _sample(count: int, most: int) -> Ints:
    if count <= most:
        return np.arange(count)
    return np.sort(np.random.default_rng(0).choice(count, most, replace=False))


def _unwrapped(longitudes: Floats) -> Floats:
    """Cut where the nodes leave the widest gap, so that the date line splits no region."""
    turned = (longitudes + 180) % 360 - 180
    ordered = np.sort(turned)
    gaps = np.diff(ordered, prepend=ordered[-1] - 360)
    west = ordered[gaps.argmax() if gaps.max() > 30 else 0]  # a network all round the world looks as usual
    return np.where(turned < west, turned + 360, turned)


@dataclass(frozen=True, eq=False)
class Projection:
    """`places` is N × 2. A unit upwards is drawn `stretch` times as long as one across."""

    net: SpatialNetwork
    places: Floats
    stretch: float = 1.0
    remark: str = ""  # untranslated, since a projection may be kept for readers of any language
    unseen_axis: str = ""

    @property
    def note(self) -> str:
        return gettext(self.remark, axis=self.unseen_axis)

    @classmethod
    def of(cls, net: SpatialNetwork) -> "Projection":
        positions = net.positions
        if net.geographic:
            latitudes, longitudes = positions[:, 0], _unwrapped(positions[:, 1])
            middle = math.radians(min(abs(float(np.median(latitudes))), 75))
            return cls(net, np.column_stack([longitudes, latitudes]), 1 / math.cos(middle))
        if net.hyperbolic:
            remark = gettext_noop(
                "Drawn by radius and angle: near the rim, nodes are much further apart than they look."
            )
            return cls(net, polar_to_plane(positions), remark=remark)
        if positions.shape[1] == 1:  # on a straight line every link would hide the others
            angles = 1.7 * math.pi * ((positions[:, 0] - positions.min()) / (np.ptp(positions) or 1) - 0.5)
            bent = np.column_stack([np.sin(angles), np.cos(angles)])
            return cls(net, bent, remark=gettext_noop("The line of nodes is bent into an arc."))
        if positions.shape[1] == 3:
            thinnest = int(positions.std(axis=0).argmin())
            remark = gettext_noop("Seen along {axis}; distances use all three coordinates.")
            return cls(
                net, np.delete(positions, thinnest, axis=1), remark=remark, unseen_axis="xyz"[thinnest]
            )
        return cls(net, positions)

    def middle(self) -> NDArray[np.bool_]:
        """All the nodes, or all but a few far ones that would crowd the rest into a corner."""
        drawn = self.places * (1, self.stretch)
        low, high = np.percentile(drawn, (25, 75), axis=0)
        reach = _REACH * np.maximum(high - low, (high - low).max() / 3)
        near = np.asarray(((low - reach <= drawn) & (drawn <= high + reach)).all(axis=1))
        if near.mean() >= 1 - _MOST_OUTSIDE:
            shrunk, whole = np.ptp(drawn[near], axis=0), np.ptp(drawn, axis=0)
            if 0 < shrunk.max() < _WORTHWHILE * whole.max():
                return near
        return np.ones(len(drawn), dtype=bool)

    def ranges(self, inside: NDArray[np.bool_]) -> tuple[list[float], list[float]]:
        low, high = self.places[inside].min(axis=0), self.places[inside].max(axis=0)
        room = _PADDING * (float(((high - low) * (1, self.stretch)).max()) or 1) / np.array([1, self.stretch])
        across, up = np.column_stack([low - room, high + room]).tolist()
        return across, up

    def nodes(self) -> Ints:
        return _sample(len(self.places), MOST_NODES)

    def links(self) -> tuple[Ints, bool]:
        """The pairs of nodes to join, and whether they are only a sample."""
        links, size = self.net.links, len(self.places)
        chosen = np.sort(links[_sample(len(links), 2 * MOST_LINKS)], axis=1)
        pairs = np.column_stack(np.divmod(np.unique(chosen[:, 0] * size + chosen[:, 1]), size))
        return pairs[_sample(len(pairs), MOST_LINKS)], len(links) > 2 * MOST_LINKS or len(pairs) > MOST_LINKS

    def strokes(self, pairs: Ints) -> tuple[Stroke, Stroke]:
        """Lines with gaps between. One that crosses the map's cut leaves at one side, for the other."""
        xs: Stroke = []
        ys: Stroke = []
        west, east = float(self.places[:, 0].min()), float(self.places[:, 0].max())
        for (x0, y0), (x1, y1) in self.places[pairs].tolist():
            if self.net.geographic and abs(x1 - x0) > 180:
                (x0, y0), (x1, y1) = sorted([(x0, y0), (x1, y1)])
                cut = (west + east - 360) / 2
                y = y0 + (y1 - y0) * (x0 - cut) / (x0 - x1 + 360)
                xs += [x0, cut, None, cut + 360, x1, None]
                ys += [y0, y, None, y, y1, None]
            else:
                xs += [x0, x1, None]
                ys += [y0, y1, None]
        return xs, ys
