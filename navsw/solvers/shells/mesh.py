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


def _node_offsets(order: int, widths: Floats) -> Floats:
    """Return the whole distances from each panel's start to its nodes, with a row for each panel."""
    # Radau points end on the panel's edge, which keeps the march stable however many steps are shortcuts.
    radau = (1 + legendre.legroots([0] * (order - 1) + [-1, 1]).real) / 2
    offsets: Floats = np.round(0.5 + np.outer(widths - 0.5, radau)).astype(np.float64)
    offsets[:HEAD_PANELS] = np.arange(1, order + 1)
    offsets[:, -1] = widths
    return offsets


class Mesh:
    """`nodes`, panel by panel, reach past the largest ⌊L/4⌋. A solve uses as many panels as it needs."""

    def __init__(self, order: int, points: int) -> None:
        """Make a mesh with `order` nodes to a panel, and `points` to a piece.

        There must be at least half as many points as nodes, or the march is unstable.
        """
        self.order = order
        self.head = HEAD_PANELS * order  # the number of nodes in the head, which is also its last distance
        self.distinct = DISTINCT_PANELS * order

        # The panels, and the nodes in them.
        octaves = (int(SIDE.high) // 4 // self.head).bit_length()
        octave_edges = HEAD_PANELS * 2.0 ** np.arange(octaves + 1)
        self.edges: Floats = order * np.array([*range(HEAD_PANELS), *octave_edges])
        self.widths = np.diff(self.edges)
        offsets = _node_offsets(order, self.widths)
        self.nodes: Floats = (self.edges[:-1, None] + offsets).ravel()

        # Sums of G over whole distances, from its values at the nodes.
        self._shapes = lagrange(offsets, self.widths)
        self._sum_series = running_sums(self._shapes, self.widths)
        # (panel, node, node): values at a panel's nodes → its sums up to each of them
        self._running = powers(centred(offsets, self.widths[:, None]), order + 1) @ self._sum_series
        self._running[:HEAD_PANELS] = np.tri(order)
        self.weights: Floats = self._running[:, -1].ravel()

        # The far part: how many nodes, counted from the first, are far from each.
        node = np.arange(len(self.nodes))
        start_of_panel_before = order * (node // order - 1)
        self.far_counts: Ints = np.minimum(node, np.maximum(start_of_panel_before, self.head))
        self.is_far = node < self.far_counts[:, None]
        self.far_starts: list[int] = [0, *self.far_counts.cumsum().tolist()]

        self.near = self._near(points)
        # (panel, point): the weights of the piece that becomes local after the panel's last node
        self._leaving = np.outer(self.widths / self.widths[DISTINCT_PANELS - 1], self.near.weights[-1, -1])
        self._leaving[HEAD_PANELS:DISTINCT_PANELS] = self.near.weights[order - 1 :: order, -1]
        self._leaving[:_LOCAL_FROM] = 0

    def _cuts(self, points: int) -> Floats:
        """Return the lags at which each node's near part is cut into pieces, longest first.

        It is cut at every octave of the lag, and at the edge between the node's panel and the one before.
        """
        rows = np.arange(self.head, self.distinct)
        r, panel = self.nodes[rows, None], rows[:, None] // self.order
        octave = np.maximum(panel - _LOCAL_FROM, 0) + np.arange(_PIECES)
        at_octaves = np.where(octave > 0, points * 2.0 ** (octave - 1), 0)
        at_panel_edge = r - self.edges[panel] - 1
        longest_lag = r - self.nodes[self.far_counts[rows] - 1, None] - 1
        cuts = np.minimum(np.column_stack([at_octaves, at_panel_edge]), longest_lag)
        return np.sort(cuts)[:, ::-1]

    def _near(self, points: int) -> Near:
        """Place the points of every piece, and work out how H at those points weights G at the nodes."""
        cuts = self._cuts(points)
        counts = cuts[:, :-1] - cuts[:, 1:]  # the whole distances in each piece
        x, weights = gauss_sum(counts, points)
        lags = cuts[:, :-1, None] + 1 - x
        spans = np.maximum(counts, points)
        running = powers(centred(x, spans[..., None]), points + 1) @ running_sums(lagrange(x, spans), spans)

        on_nodes = np.empty((len(cuts), _PIECES * points, 2 * self.order))
        for row, node in enumerate(range(self.head, self.distinct)):
            t = self.nodes[node] - lags[row].ravel()
            own_panel = node // self.order
            for side, panel in enumerate((own_panel - 1, own_panel)):
                # G at a point is interpolated from the nodes of whichever panel the point lies in.
                y = centred(t - self.edges[panel], self.widths[panel])
                inside = weights[row].ravel() * ((y > -1) & (y <= 1))
                shapes = powers(y, self.order) @ self._shapes[panel]
                on_nodes[row, :, side * self.order : (side + 1) * self.order] = inside[:, None] * shapes
        return Near(lags, weights, running, on_nodes)

    def size(self, reach: int) -> int:
        """Return the number of nodes in the panels that hold every distance up to `reach`, and the head."""
        return self.order * max(int(self.edges.searchsorted(float(reach))), HEAD_PANELS)

    def strips(self, size: int) -> list[tuple[int, int]]:
        """Return ranges of nodes to work on at once, to save memory. The first has the distinct panels."""
        return [(start, min(start + self.distinct, size)) for start in range(0, size, self.distinct)]

    def near_sums(self, hits: Floats, first: int) -> tuple[Floats, Floats]:
        """Sum H over the near points of a strip's nodes, which begin at node `first`.

        Return the weights on G, of shape (panel, node, 2·order), and what each panel adds to the local sum
        of all later panels.
        """
        order, on_nodes = self.order, self.near.on_nodes
        panels = slice(first // order, (first + len(hits)) // order)
        if first < self.distinct:
            blocks = (hits[:, None] @ on_nodes[: len(hits)]).reshape(-1, order, 2 * order)
        else:
            # These panels are the last distinct one, enlarged, so they share its weights.
            by_node = hits.reshape(-1, order, hits.shape[1]).swapaxes(0, 1)
            blocks = (by_node @ on_nodes[-order:]).swapaxes(0, 1)
            blocks *= self.widths[panels, None, None] / self.widths[DISTINCT_PANELS - 1]
        weights = self._leaving[panels]
        shortest_piece_of_last_nodes = hits[order - 1 :: order, -weights.shape[1] :]
        return blocks, (shortest_piece_of_last_nodes * weights).sum(axis=1)

    def sums(self, values: Floats) -> Floats:
        """Return Σ_{t≤r} G(t) at each node r, given G at the first panels' nodes along the last axis."""
        panels = values.shape[-1] // self.order
        totals = self._running[:panels] @ values.T.reshape(panels, self.order, -1)
        totals[1:] += totals[:-1, -1:].cumsum(axis=0)
        return np.asarray(totals.reshape(values.T.shape).T)

    def sum_to(self, values: Floats, sums: Floats, reach: int) -> float:
        """Return `sums_at` for the distance that the panels were chosen to reach, given their `sums`."""
        if reach <= self.head:
            return float(sums[reach - 1])
        panel = len(values) // self.order - 1
        y = 2 * (reach - self.edges.item(panel)) / self.widths.item(panel) - 1
        coefficients = self._sum_series[panel].dot(values[-self.order :]).tolist()
        # Horner's rule in plain floats, which for one point is quicker than numpy.
        within_panel = 0.0
        for coefficient in reversed(coefficients):
            within_panel = within_panel * y + coefficient
        before_panel = sums.item(-self.order - 1)
        return float(within_panel + before_panel)

    def sums_at(self, values: Floats, r: Floats) -> Floats:
        """Return Σ_{t≤r} G(t) at any distances in those panels. Straight lines join the nodes of the head."""
        by_panel = values.reshape(-1, self.order)
        at_nodes = np.concatenate([[0], self.sums(values)])
        panel = np.clip(self.edges.searchsorted(r) - 1, 0, len(by_panel) - 1)
        series = np.einsum("kpn,kn->kp", self._sum_series[: len(by_panel)], by_panel)
        y = powers(centred(r - self.edges[panel], self.widths[panel]), self.order + 1)
        smooth = at_nodes[panel * self.order] + np.einsum("rp,rp->r", y, series[panel])
        straight = np.interp(r, np.arange(self.head + 1), at_nodes[: self.head + 1])
        return np.asarray(np.where(r > self.head, smooth, straight))


_cached_mesh = cache(Mesh)
_building = threading.Lock()


def _mesh(order: int, points: int) -> Mesh:
    with _building:  # tables are kept by mesh, so two threads must not each make their own
        return _cached_mesh(order, points)


def mesh_for(model: Model) -> Mesh:
    """Return the coarsest mesh that will do for this model.

    With many shortcuts τ is a staircase whose edges are 1/α wide in ln r. With few, its steps lie in the
    head.
    """
    if model.alpha <= 4 or model.q <= 1e3:
        return _mesh(6, 4)
    if model.alpha <= 6.25 or model.q <= 1e4:
        return _mesh(9, 5)
    return _mesh(14, 7)
