"""Averages over a route, by the shell equation, on a mesh that adapts to them.

Each obeys  diagonal·w(r) + Σ_s p(r,s)·(w(r) − w(s)) = right(r).  It is solved outwards, a panel at a time.
On a panel w is a polynomial in t = ln(1 + r), collocated at whole distances near the Radau points. A panel
whose last Chebyshev terms are not small is tried again, narrower, and in the end distance by distance.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.polynomial import legendre
from scipy.linalg.lapack import dgesv, dtrtrs

from navsw.model import ParameterError
from navsw.notation import exact
from navsw.solvers.lattice.shortcuts import Shortcuts
from navsw.solvers.shells.sums import powers
from navsw.solvers.steps.shell_moves import NEAREST_ENDS, SHORTEST_GAINS, Moves
from navsw.solvers.work import Floats, Progress

ORDER = 8
TOLERANCE = 1e-4
WIDEST = 3.0
"""In t."""
NARROWEST = 24
"""In distances: fewer would not keep the nodes apart."""
MOST_TRIES = 2000

_RADAU = (1 + legendre.legroots([0] * (ORDER - 1) + [-1, 1]).real) / 2
# The last two terms of a power series are these multiples of Chebyshev polynomials, plus lower ones.
_LAST_TERMS = np.array([2.0 ** (2 - ORDER), 2.0 ** (1 - ORDER)])


class Past:
    """Two functions, zero at the target, as far out as they are known."""

    def __init__(self) -> None:
        self.r = 0.0
        self.values = np.zeros(2)
        self.slopes = np.zeros(2)  # in t
        self._edges = np.zeros(1)
        self._series = np.zeros((ORDER + 1, 2, 0))  # in a variable from −1 to 1 across each panel

    def extend(self, ends: Floats, series: Floats, values: Floats) -> None:
        """By panels that end at these distances, the last with these values."""
        self._edges = np.append(self._edges, np.log1p(ends))
        self._series = np.concatenate([self._series, series], axis=-1)
        self.r, self.values = float(ends[-1]), values
        self.slopes = np.arange(ORDER + 1) @ series[..., -1] * 2 / (self._edges[-1] - self._edges[-2])

    def at(self, t: Floats) -> Floats:
        if not self.r:
            return np.zeros((2, len(t)))
        panel = self._edges[1:-1].searchsorted(t)
        low, high = self._edges[panel], self._edges[panel + 1]
        y, series = 2 * (t - low) / (high - low) - 1, self._series.take(panel, axis=-1)
        values = series[-1]
        for term in series[-2::-1]:
            values *= y
            values += term
        return np.asarray(values)


class MarchPanel(ABC):
    """The next distances `r`, and the moves from them. Arrays of moves have the shape (r, point).

    `behind` marks the moves that end in the past, where `known` holds the two functions. `rise` is t at each
    r less t at the end of the past.
    """

    def __init__(self, shortcuts: Shortcuts, past: Past, r: Floats) -> None:
        self.past, self.r, self.moves = past, r, Moves.of(shortcuts, r)
        self.rise = np.log1p((r - past.r) / (1 + past.r))
        offsets = self.moves.lags + self.rise[:, None]
        self.behind = offsets < 1e-12
        self.known = np.zeros((2, *offsets.shape))
        self.known[:, self.behind] = past.at(offsets[self.behind] + math.log1p(past.r))

    @abstractmethod
    def solver(self, diagonal: Floats, weights: Floats) -> Callable[[Floats, float], Floats]:
        """Solves diagonal·w(r) + Σ weights·(w(r) − w(s)) = right, given right and w at the end of the past.

        The weights must be zero on the moves `behind`.
        """

    @abstractmethod
    def falls(self, w: Floats, start: float) -> Floats:
        """w(r) − w(s), on the moves that are not `behind`."""


class _Whole(MarchPanel):
    """Consecutive distances, so few that every move between them is a point of the quadrature."""

    def __init__(self, shortcuts: Shortcuts, past: Past, r: Floats) -> None:
        super().__init__(shortcuts, past, r)
        ends = np.rint((1 + r[:, None]) * np.exp(self.moves.lags) - 1 - r[0])
        self._ends = np.clip(ends, 0, len(r) - 1).astype(int)

    def solver(self, diagonal: Floats, weights: Floats) -> Callable[[Floats, float], Floats]:
        matrix = np.diag(diagonal + weights.sum(axis=1))
        np.subtract.at(matrix, (np.arange(len(matrix))[:, None], self._ends), weights)
        return lambda right, start: dtrtrs(matrix, right, lower=True)[0]

    def falls(self, w: Floats, start: float) -> Floats:
        return np.asarray(w[:, None] - w[self._ends])

    def join(self, values: Floats) -> None:
        ends = np.column_stack([self.past.values, values])
        series = np.zeros((ORDER + 1, *values.shape))
        series[:2] = (ends[:, 1:] + ends[:, :-1]) / 2, np.diff(ends) / 2
        self.past.extend(self.r, series, values[:, -1])


class _Smooth(MarchPanel):
    """Polynomials are expanded about each node, so that a move far shorter than r keeps its digits."""

    def __init__(self, shortcuts: Shortcuts, past: Past, end: float) -> None:
        width = math.log((1 + end) / (1 + past.r))
        r = past.r + np.maximum(np.round((1 + past.r) * np.expm1(width * _RADAU)), 1)
        r[-1] = end
        super().__init__(shortcuts, past, r)
        y = np.append(-1, 2 * self.rise / self.rise[-1] - 1)
        # About each node and then the middle: (centre, power, node), for values less the one at the start.
        self._taylor = np.linalg.inv(powers(y - np.append(y[1:], 0)[:, None], ORDER + 1))[..., 1:]
        lags = np.where(self.behind, 0, self.moves.lags * (2 / self.rise[-1]))
        self._powers = np.empty((ORDER, *lags.shape))
        self._powers[0] = lags
        for n in range(1, ORDER):
            np.multiply(self._powers[n - 1], lags, out=self._powers[n])

    def solver(self, diagonal: Floats, weights: Floats) -> Callable[[Floats, float], Floats]:
        moments = np.einsum("nrp,rp->rn", self._powers, weights)
        matrix = np.diag(diagonal) - np.einsum("rn,rnj->rj", moments, self._taylor[:-1, 1:])
        return lambda right, start: start + dgesv(matrix, right - diagonal * start)[2]

    def falls(self, w: Floats, start: float) -> Floats:
        return np.asarray(-np.einsum("nrp,rn->rp", self._powers, self._taylor[:-1, 1:] @ (w - start)))

    def join(self, values: Floats, scales: Floats) -> float:
        """The error, in tolerances. The panel joins the past only if that is at most 1."""
        series = self._taylor[-1] @ (values.T - self.past.values)
        error = float((_LAST_TERMS @ np.abs(series[-2:]) / scales).max()) / TOLERANCE
        if error <= 1:
            series[0] += self.past.values
            self.past.extend(self.r[-1:], series[..., None], values[:, -1])
        return math.inf if math.isnan(error) else error


Rule: TypeAlias = Callable[[MarchPanel, bool], tuple[Floats, Floats]]
"""From a panel, and whether it is smooth, to the two functions on it and the scales of their errors."""


def march(shortcuts: Shortcuts, rule: Rule, progress: Progress, head: int = NEAREST_ENDS - 1) -> Floats:
    """The two functions at r = ⌊L/4⌋. The first `head` distances are solved together."""
    past, end, width = Past(), float(shortcuts.model.L // 4), 1.0
    for _ in range(MOST_TRIES):
        progress(math.log1p(past.r) / math.log1p(end))
        if past.r == end:
            return past.values
        # A little further if that reaches the end, so that no sliver is left.
        last = math.log((1 + end) / (1 + past.r)) < 1.2 * width
        stop = end if last else float(round(past.r + (1 + past.r) * math.expm1(width)))
        if past.r < NEAREST_ENDS - 1 or stop - past.r < NARROWEST:
            count = min(SHORTEST_GAINS if past.r else head, end - past.r)
            whole = _Whole(shortcuts, past, past.r + np.arange(1.0, count + 1))
            whole.join(rule(whole, False)[0])
            width = max(width, math.log1p(NARROWEST / past.r))
        else:
            smooth = _Smooth(shortcuts, past, stop)
            with np.errstate(all="ignore"):  # too wide a panel can give anything, and is then not kept
                error = smooth.join(*rule(smooth, True))
            factor = 0.85 * max(error, 1e-3) ** (-1 / (ORDER - 1))
            width = min(smooth.rise[-1] * max(factor if error <= 1 else min(factor, 0.7), 0.3), WIDEST)
    model = shortcuts.model
    raise ParameterError(
        f"L = {exact(model.L)} cannot be solved accurately by shells at α = {exact(model.alpha)}, "
        f"q = {exact(model.q)}: it stalled at r = {past.r:.0f}.",
        "L",
    )
