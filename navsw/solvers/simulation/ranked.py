"""The best of a site's shortcuts on the torus, in a time that does not grow with their number.

A site's n shortcuts are n uniform numbers, which can be generated in increasing order. The unit interval
is laid out with the useful ends first, and the search stops once no later number can do better:

1. a ball round the target, nearest site first, under a constant envelope and thinned to l^−α;
2. offsets from the source, longest first, without those that end in the ball. A shortcut gains no more
   than its length, so this stops at lengths below the best gain.

A number that is thinned away, or lies beyond both parts, is a shortcut of no use.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from navsw.solvers.simulation.grids import Torus
from navsw.solvers.simulation.spheres import spheres, torus_mass
from navsw.solvers.work import Floats, Ints

BATCH = 2**13
"""Messages moved together."""

FEWEST_DRAWS, MOST_DRAWS = 2**11, 2**14
"""Numbers generated in one pass: enough to spread numpy's cost per call, few enough to stay in the cache."""


def ball_share(d: int, alpha: float) -> float:
    """The ball's radius over the distance to the target. A steeper kernel needs a smaller ball."""
    return 1 / (1 + alpha / (1 + d / 2))


@dataclass(frozen=True, eq=False)
class _Best:
    """The best end found for each message. Of ends equally close, the one with the lowest `lot` wins."""

    ends: Ints
    distances: Ints
    lot: Floats

    def offer(self, rng: np.random.Generator, owners: Ints, ends: Ints, distances: Ints) -> None:
        before = self.distances.take(owners)
        np.minimum.at(self.distances, owners, distances)
        self.lot[owners.compress(distances < before)] = 1
        lot = rng.random(len(owners)) + 2 * (distances > self.distances.take(owners))
        np.minimum.at(self.lot, owners, lot)
        (winners,) = (lot == self.lot.take(owners)).nonzero()
        self.ends[:, owners.take(winners)] = ends.take(winners, axis=1)


def _scan(
    rng: np.random.Generator,
    left: Floats,
    room: Callable[[Ints], Floats],
    visit: Callable[[Ints, Floats], None],
    active: Ints,
) -> None:
    """Visit, in increasing order, each message's `left` uniform numbers, as far as its `room`.

    The room may shrink as numbers are visited. `left` is reduced by those that were.
    """
    reached = np.zeros(len(active))  # as −ln(1 − u), in which the gaps are independent and exponential
    limit, block = room(active), 1
    while active.size:
        block = max(min(2 * block, MOST_DRAWS // len(active)), min(FEWEST_DRAWS // len(active), 64), 1)
        waiting = left.take(active)[:, None] - np.arange(block)
        gaps = rng.standard_exponential(waiting.shape) / np.maximum(waiting, 1e-200)
        gaps[:, 0] += reached
        depth = np.cumsum(gaps, axis=1)
        numbers = -np.expm1(-depth)
        within = numbers < limit[:, None]
        counts = within.sum(axis=1)
        if not counts.any():
            return
        left[active] -= counts
        visit(active.repeat(counts), numbers[within])
        (going,) = within[:, -1].nonzero()
        limit = room(active.take(going))
        still = numbers[going, -1] < limit
        going, limit = going.compress(still), limit.compress(still)
        active, reached = active.take(going), depth[going, -1]


class RankedShortcuts:
    """Gives, for messages at distances `r`, the end of the best shortcut and its distance.

    That distance is r − p or more where no shortcut is worth taking. With `longest`, longer shortcuts are
    ignored.
    """

    def __init__(self, torus: Torus, q: float, p: int, longest: float | None = None) -> None:
        self._torus, self._q, self._p = torus, q, min(p, torus.d * torus.L)
        self._rng, self._longest = torus.rng, longest
        self._kind: Any = np.float64 if torus.dtype is np.float64 else np.int64
        self._mass = torus_mass(torus.d, torus.alpha, torus.L)
        self._round_target = spheres(torus.d, 0.0, self._kind)
        self._round_source = spheres(torus.d, torus.alpha, self._kind)

    def __call__(self, batch: Ints, r: Ints) -> tuple[Ints, Ints]:
        sources, r = batch.astype(self._kind), r.astype(self._kind)
        shortcuts: Floats = np.asarray(float(math.floor(self._q)) + (self._rng.random(len(r)) < self._q % 1))
        best, left = _Best(sources.copy(), r.copy(), np.ones(len(r))), shortcuts.copy()
        if self._longest is None:
            radius, used = self._search_ball(sources, r, left, best)
        else:
            radius, used = np.full_like(r, -1), np.zeros(len(r))
        seen = self._search_offsets(sources, r, left, best, radius, 1 - used)
        for message in np.flatnonzero((best.distances > seen) & (seen < r - self._p - 1)).tolist():
            self._draw_all(sources, message, int(shortcuts[message]), seen[message], best)
        return best.ends.astype(batch.dtype), best.distances

    def _whole(self, lengths: ArrayLike) -> Ints:
        return np.asarray(np.floor(lengths), dtype=self._kind)

    def _search_ball(self, sources: Ints, r: Ints, left: Floats, best: _Best) -> tuple[Ints, Floats]:
        """Returns each ball's radius, and the share of the unit interval that it took."""
        torus, ball = self._torus, self._round_target
        radius = np.minimum(self._whole(r * ball_share(torus.d, torus.alpha)), r - self._p - 1)
        nearest = (r - radius).astype(np.float64)
        envelope = nearest**-torus.alpha / self._mass
        radius = np.minimum(radius, self._whole(ball.length(0.5 / envelope)) - 1)
        share = envelope * ball.level(radius)

        def visit(owners: Ints, numbers: Floats) -> None:
            ends, kept = ball.offsets(self._rng, ball.length(numbers / envelope.take(owners)))
            kept &= torus.holds(ends)
            owners, ends = owners.compress(kept), ends.compress(kept, axis=1)
            lengths = torus.fold(ends - sources.take(owners, axis=1)).sum(axis=0)
            kept = (
                self._rng.random(len(owners)) < (nearest.take(owners) / np.maximum(lengths, 1)) ** torus.alpha
            )
            ends = np.abs(ends.compress(kept, axis=1))
            best.offer(self._rng, owners.compress(kept), ends, ends.sum(axis=0))

        def room(active: Ints) -> Floats:
            return np.asarray(share.take(active) * (best.distances.take(active) == r.take(active)))

        _scan(self._rng, left, room, visit, np.flatnonzero(radius >= 0))
        return radius, share

    def _search_offsets(
        self, sources: Ints, r: Ints, left: Floats, best: _Best, radius: Ints, free: Floats
    ) -> Ints:
        """Returns the distance from the target up to which no end can have been missed."""
        torus, line = self._torus, self._round_source
        useful = r - self._p - 1
        top = line.level(np.minimum(r + useful, self._longest or torus.d * (torus.L // 2)))
        span = free * self._mass  # what is left of the unit interval, measured along the line
        shortest = np.full_like(r, self._p + 1)
        (cramped,) = (top - line.level(shortest - 1) > span).nonzero()
        shortest[cramped] = self._whole(np.ceil(line.length((top - span).take(cramped)))) + 1

        def visit(owners: Ints, numbers: Floats) -> None:
            lengths = line.length(top.take(owners) - numbers * span.take(owners))
            offsets, kept = line.offsets(self._rng, lengths)
            ends = torus.fold(offsets + sources.take(owners, axis=1))
            distances = ends.sum(axis=0)
            (found,) = (kept & (distances <= np.minimum(best.distances, useful).take(owners))).nonzero()
            outside = distances.take(found) > radius.take(owners.take(found))
            found = found.compress(outside & torus.holds(offsets.take(found, axis=1)))
            best.offer(self._rng, owners.take(found), ends.take(found, axis=1), distances.take(found))

        def room(active: Ints) -> Floats:
            least = np.maximum(r.take(active) - best.distances.take(active), shortest.take(active))
            return np.asarray((top.take(active) - line.level(least - 1)) / span.take(active))

        _scan(self._rng, left, room, visit, np.flatnonzero((best.distances == r) & (radius < useful)))
        return np.asarray(np.maximum(radius, r - shortest))

    def _draw_all(self, sources: Ints, message: int, count: int, empty: int, best: _Best) -> None:
        """Draw a message's shortcuts one by one, given that none ends within `empty` of the target.

        This keeps the law exact when the unit interval runs out, a chance that falls exponentially with q.
        """
        torus = self._torus
        ends = np.empty((torus.d, 0), dtype=self._kind)
        while ends.shape[1] < count:
            more = torus.fold(sources[:, [message]] + torus.sampler.draw(count - ends.shape[1]))
            ends = np.hstack([ends, more[:, more.sum(axis=0) > empty]])
        closest = ends[:, ends.sum(axis=0).argmin()]
        best.ends[:, message], best.distances[message] = closest, closest.sum()
