"""Draws links by the law with hubs, without visiting all N² pairs.

The nodes are halved again and again into cells. Between two cells the odds have a simple bound. Where it is
tight or small, candidates are drawn from it and thinned to the true odds; elsewhere both cells are split.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from navsw.solvers.work import Floats, Ints
from navsw.spatial.factors import softplus
from navsw.spatial.spacing import Spacing

_LEAF = 4  # the most nodes in a cell that is not split
_SLACK = 1.5  # a bound is tight if its logarithm is within this of the odds
_FEW = 4.0  # candidates between two cells, that are cheaper to draw than the cells are to split
_CELL_PAIRS, _CANDIDATES = 2**13, 2**16  # at a time


@dataclass(frozen=True, eq=False)
class _Level:
    """Cell k holds the nodes from `starts[k]` up to `starts[k + 1]` in the tree's order, within a box."""

    starts: Ints
    low: Floats
    high: Floats


class _Weights:
    """One level's factors: each cell's largest, the logarithm of its sum, and a way to pick by them."""

    def __init__(self, factors: Floats, starts: Ints) -> None:
        self._starts, sizes = starts, np.diff(starts)
        self.largest = np.maximum.reduceat(factors, starts[:-1])
        shares = np.exp(factors - self.largest.repeat(sizes))
        sums = np.add.reduceat(shares, starts[:-1])
        self.total = self.largest + np.log(sums)
        self._ladder = np.cumsum(shares / sums.repeat(sizes))  # cell k spans k to k + 1

    def pick(self, cells: Ints, rng: np.random.Generator) -> Ints:
        found = self._ladder.searchsorted(cells + rng.random(len(cells)))
        return np.asarray(np.clip(found, self._starts[cells], self._starts[cells + 1] - 1))


class Tree:
    def __init__(self, spacing: Spacing, floor: float) -> None:
        self._spacing, self._floor, self._net = spacing, floor, spacing.net
        points, nodes = self._net.points, len(self._net.names)
        self._order = np.arange(nodes)
        self._levels: list[_Level] = []
        for depth in range(max(math.ceil(math.log2(nodes / _LEAF)), 0) + 1):
            starts, placed = nodes * np.arange(2**depth + 1) // 2**depth, points[self._order]
            low, high = (extreme.reduceat(placed, starts[:-1]) for extreme in (np.minimum, np.maximum))
            self._levels.append(_Level(starts, low.T.copy(), high.T.copy()))
            cells = np.arange(2**depth).repeat(np.diff(starts))
            widest = placed[np.arange(nodes), (high - low).argmax(axis=1)[cells]]
            self._order = self._order[np.lexsort((widest, cells))]

    def _logs(self, lengths: Floats) -> Floats:
        return np.asarray(np.log(np.maximum(lengths / self._floor, 1)))

    def _decays(self, level: _Level, a: Ints, b: Ints, rate: float) -> tuple[Floats, Floats]:
        """The least and the most that distance takes from the log odds between two cells."""
        low_a, high_a, low_b, high_b = (
            box.take(c, axis=1) for c in (a, b) for box in (level.low, level.high)
        )
        gaps = np.maximum(np.maximum(low_a - high_b, low_b - high_a), 0)
        spans = np.maximum(high_a - low_b, high_b - low_a)
        near, far = (
            rate * self._logs(self._spacing.length(np.sqrt((v**2).sum(axis=0)))) for v in (gaps, spans)
        )
        return np.minimum(near, far), np.maximum(near, far)

    def draw(
        self, tails: Floats, heads: Floats, rate: float, rng: np.random.Generator
    ) -> Iterator[tuple[Ints, Ints]]:
        """Each pair with the log odds tails[i] + heads[j] − rate·ln l. It may come twice within one chunk."""
        order, directed = self._order, self._net.directed
        out, into = tails[order], heads[order]
        weights = [(_Weights(out, level.starts), _Weights(into, level.starts)) for level in self._levels]

        def log_odds(i: Ints, j: Ints) -> Floats:
            return out[i] + into[j] - rate * self._logs(self._net.distance(order[i], order[j]))

        waiting = [(0, np.zeros(1, np.int64), np.zeros(1, np.int64))]
        while waiting:
            depth, a, b = waiting.pop()
            level, (from_, to) = self._levels[depth], weights[depth]
            least, most = self._decays(level, a, b, rate)
            bound = np.exp(np.minimum(from_.total[a] + to.total[b] - least, 100))
            is_tight = (most - least < _SLACK) & (from_.largest[a] + to.largest[b] - least < 1)
            drawn = (a != b) & ((bound < _FEW) | (is_tight & (bound < _CANDIDATES)))
            counts = rng.poisson(np.where(drawn, bound, 0))
            cuts = np.flatnonzero(np.diff(np.cumsum(counts) // _CANDIDATES)) + 1
            for cells in np.split(np.arange(len(a)), cuts):
                each = cells.repeat(counts[cells])
                i, j = from_.pick(a[each], rng), to.pick(b[each], rng)
                # A pair that is hit ln(1 + odds) times on average is hit at all with just those odds.
                kept = rng.random(len(i)) * np.exp(out[i] + into[j] - least[each]) < softplus(log_odds(i, j))
                yield order[i[kept]], order[j[kept]]
            a, b = a[~drawn], b[~drawn]
            if depth + 1 == len(self._levels):
                i, j = _pairs_within(level.starts, a, b)
                i, j = (ends[i != j if directed else i < j] for ends in (i, j))
                kept = rng.random(len(i)) < expit(log_odds(i, j))
                yield order[i[kept]], order[j[kept]]
                continue
            a, b = (2 * a[:, None] + (0, 0, 1, 1)).ravel(), (2 * b[:, None] + (0, 1, 0, 1)).ravel()
            if not directed:
                a, b = a[a <= b], b[a <= b]
            pieces = range(0, len(a), _CELL_PAIRS)
            waiting += [(depth + 1, a[at : at + _CELL_PAIRS], b[at : at + _CELL_PAIRS]) for at in pieces]


def _pairs_within(starts: Ints, a: Ints, b: Ints) -> tuple[Ints, Ints]:
    rows, columns = np.divmod(np.arange(_LEAF**2), _LEAF)
    i, j = starts[a, None] + rows, starts[b, None] + columns
    inside = (i < starts[a + 1, None]) & (j < starts[b + 1, None])
    return i[inside], j[inside]
