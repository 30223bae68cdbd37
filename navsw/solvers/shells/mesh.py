"""The mesh, and how a sum Σ_{t<r} H(r,t)·G(t) is taken on it. None of this depends on d, α, q or L.

The first few whole distances, the *head*, are all nodes. Beyond them each *panel* is an octave, on which G is
a polynomial through `order` whole distances near the Radau points. Each node r has one sum, in three parts.

- *Far*: the head, and the panels below the one before r's own. H is smooth there, so the nodes serve as
  points.
- *Near*: r's own panel and the one before, cut into *pieces* at every octave of the lag r − t.
- *Local*: lags below about r/4000. There G(t) is G(r) and H has stopped changing with r, so each piece is
  kept from the last node at which it was near.
"""

import threading
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.polynomial import legendre

from navsw.model import SIDE, Model
from navsw.solvers.shells.sums import centred, gauss_sum, lagrange, powers, running_sums
from navsw.solvers.work import Floats, Ints

HEAD_PANELS = 4
# From this panel on, a further one is the last with every distance doubled: single sites no longer show.
DISTINCT_PANELS = HEAD_PANELS + 20
_LOCAL_FROM = HEAD_PANELS + 8  # the first panel whose shortest piece becomes local
_PIECES = 14


@dataclass(frozen=True)
class Near:
    """The near points of each node from the head's end to the last distinct panel, in order of rising t."""

    lags: Floats  # (node, piece, point)
    weights: Floats  # (node, piece, point): zero for padding
    running: Floats  # (node, piece, point, point): values at a piece's points → its sums up to each of them
    on_nodes: Floats  # (node, piece·point, 2·order): H → weights on G in the panel before, then the own


class Mesh:
    """`nodes`, panel by panel, reach past the largest ⌊L/4⌋. A solve uses as many panels as it needs."""

    def __init__(self, order: int, points: int) -> None:
        """`points` to a piece must be at least half the order, or the march is unstable."""
        self.order, self.head, self.distinct = order, HEAD_PANELS * order, DISTINCT_PANELS * order
        octaves = (int(SIDE.high) // 4 // self.head).bit_length()
        self.edges: Floats = order * np.array(
            [*range(HEAD_PANELS), *(HEAD_PANELS * 2.0 ** np.arange(octaves + 1))]
        )
        self.widths = np.diff(self.edges)
        # Radau points end on the panel's edge, which keeps the march stable however many steps are shortcuts.
        radau = (1 + legendre.legroots([0] * (order - 1) + [-1, 1]).real) / 2
        x = np.round(0.5 + np.outer(self.widths - 0.5, radau)).astype(np.float64)
        x[:HEAD_PANELS], x[:, -1] = np.arange(1, order + 1), self.widths
        self.nodes: Floats = (self.edges[:-1, None] + x).ravel()
        self._shapes = lagrange(x, self.widths)
        self._sum_series = running_sums(self._shapes, self.widths)
        # (panel, node, node): values at a panel's nodes → its sums up to each of them
        self._running = powers(centred(x, self.widths[:, None]), order + 1) @ self._sum_series
        self._running[:HEAD_PANELS] = np.tri(order)
        self.weights: Floats = self._running[:, -1].ravel()
        panel = np.arange(len(self.nodes)) // order
        # How many nodes, counted from the first, are far from each.
        self.far_counts: Ints = np.minimum(np.arange(len(panel)), np.maximum(order * (panel - 1), self.head))
        self.is_far = np.arange(len(panel)) < self.far_counts[:, None]
        self.far_starts: list[int] = [0, *self.far_counts.cumsum().tolist()]
        self.near = self._near(points)
        # (panel, point): the weights of the piece that becomes local after the panel's last node
        self._leaving = np.outer(self.widths / self.widths[DISTINCT_PANELS - 1], self.near.weights[-1, -1])
        self._leaving[HEAD_PANELS:DISTINCT_PANELS] = self.near.weights[order - 1 :: order, -1]
        self._leaving[:_LOCAL_FROM] = 0

    def _near(self, points: int) -> Near:
        rows = np.arange(self.head, self.distinct)
        r, panel = self.nodes[rows, None], rows[:, None] // self.order
        octave = np.maximum(panel - _LOCAL_FROM, 0) + np.arange(_PIECES)
        own = r - self.edges[panel] - 1
        cuts = np.column_stack([np.where(octave > 0, points * 2.0 ** (octave - 1), 0), own])
        cuts = -np.sort(-np.minimum(cuts, r - self.nodes[self.far_counts[rows] - 1, None] - 1))
        counts = -np.diff(cuts)
        x, weights = gauss_sum(counts, points)
        lags = cuts[:, :-1, None] + 1 - x
        spans = np.maximum(counts, points)
        running = powers(centred(x, spans[..., None]), points + 1) @ running_sums(lagrange(x, spans), spans)
        on_nodes = np.empty((len(rows), _PIECES * points, 2 * self.order))
        for n, (node, own_panel) in enumerate(zip(r, panel[:, 0], strict=True)):
            t = node - lags[n].ravel()
            for side, home in enumerate((own_panel - 1, own_panel)):
                y = centred(t - self.edges[home], self.widths[home])
                inside = weights[n].ravel() * ((y > -1) & (y <= 1))
                shapes = powers(y, self.order) @ self._shapes[home]
                on_nodes[n, :, side * self.order : (side + 1) * self.order] = inside[:, None] * shapes
        return Near(lags, weights, running, on_nodes)

    def size(self, reach: int) -> int:
        """The number of nodes in the panels that hold every distance up to `reach`, and the head."""
        return self.order * max(int(self.edges.searchsorted(float(reach))), HEAD_PANELS)

    def strips(self, size: int) -> list[tuple[int, int]]:
        """Ranges of nodes to work on at once, to save memory. The first is that of the distinct panels."""
        return [(start, min(start + self.distinct, size)) for start in range(0, size, self.distinct)]

    def near_sums(self, hits: Floats, first: int) -> tuple[Floats, Floats]:
        """From H at the near points of a strip's nodes, which begin at `first`: the weights on G, of shape
        (panel, node, 2·order), and what each panel adds to the local sum of all later ones.
        """
        order, on_nodes = self.order, self.near.on_nodes
        panels = slice(first // order, (first + len(hits)) // order)
        if first < self.distinct:
            blocks = (hits[:, None] @ on_nodes[: len(hits)]).reshape(-1, order, 2 * order)
        else:
            blocks = (hits.reshape(-1, order, hits.shape[1]).swapaxes(0, 1) @ on_nodes[-order:]).swapaxes(
                0, 1
            )
            blocks *= self.widths[panels, None, None] / self.widths[DISTINCT_PANELS - 1]
        weights = self._leaving[panels]
        return blocks, (hits[order - 1 :: order, -weights.shape[1] :] * weights).sum(axis=1)

    def sums(self, values: Floats) -> Floats:
        """Σ_{t≤r} G(t) at each node r, given G at the nodes of the first panels, along the last axis."""
        panels = values.shape[-1] // self.order
        totals = self._running[:panels] @ values.T.reshape(panels, self.order, -1)
        totals[1:] += totals[:-1, -1:].cumsum(axis=0)
        return np.asarray(totals.reshape(values.T.shape).T)

    def sum_to(self, values: Floats, sums: Floats, reach: int) -> float:
        """`sums_at` for the whole distance that the panels were chosen to reach, given their `sums`."""
        if reach <= self.head:
            return float(sums[reach - 1])
        panel = len(values) // self.order - 1
        y, total = 2 * (reach - self.edges.item(panel)) / self.widths.item(panel) - 1, 0.0
        for coefficient in self._sum_series[panel].dot(values[-self.order :]).tolist()[::-1]:
            total = total * y + coefficient
        return float(total + sums.item(-self.order - 1))

    def sums_at(self, values: Floats, r: Floats) -> Floats:
        """Σ_{t≤r} G(t) at any distances in those panels. Straight lines join the nodes of the head."""
        by_panel = values.reshape(-1, self.order)
        at_nodes = np.concatenate([[0], self.sums(values)])
        panel = np.clip(self.edges.searchsorted(r) - 1, 0, len(by_panel) - 1)
        series = np.einsum("kpn,kn->kp", self._sum_series[: len(by_panel)], by_panel)
        y = powers(centred(r - self.edges[panel], self.widths[panel]), self.order + 1)
        smooth = at_nodes[panel * self.order] + np.einsum("rp,rp->r", y, series[panel])
        straight = np.interp(r, np.arange(self.head + 1), at_nodes[: self.head + 1])
        return np.asarray(np.where(r > self.head, smooth, straight))


_built, _building = cache(Mesh), threading.Lock()


def _mesh(order: int, points: int) -> Mesh:
    with _building:  # tables are kept by mesh, so two threads must not each make their own
        return _built(order, points)


def mesh_for(model: Model) -> Mesh:
    """The coarsest mesh that will do.

    With many shortcuts τ is a staircase whose edges are 1/α wide in ln r. With few, its steps lie in the
    head.
    """
    if model.alpha <= 4 or model.q <= 1e3:
        return _mesh(6, 4)
    return _mesh(9, 5) if model.alpha <= 6.25 or model.q <= 1e4 else _mesh(14, 7)
