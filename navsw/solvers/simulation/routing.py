"""Greedy routing of a batch of messages in lock step.

A greedy route never returns to a site, so shortcuts are drawn as they are met and no network is stored.
"""

import math
from collections.abc import Callable

import numpy as np

from navsw.solvers.simulation.grids import Grid
from navsw.solvers.simulation.walking import step, walk
from navsw.solvers.work import Ints

SPARSE_Q = 0.2
"""Below this q it is quicker to leap from one site with a shortcut to the next than to visit each."""

_NO_SHORTCUT = 2**62


def batch_size(q: float) -> int:
    """Messages moved together: enough to spread numpy's cost per call, with a bound on their shortcuts."""
    return min(2**14, 2**15 // max(math.ceil(q), 1))


def _best_shortcut(grid: Grid, batch: Ints, q: float) -> tuple[Ints, Ints]:
    """Of a new site's shortcuts, the end that is closest to the target, and its distance."""
    count, most = batch.shape[1], math.ceil(q)
    ends = grid.shortcut_ends(batch.repeat(most, axis=1) if most > 1 else batch)
    distances = grid.distances(ends)
    if q < most:
        distances[::most] += (grid.rng.random(count) < most - q) * _NO_SHORTCUT
    if most == 1:
        return ends, distances
    # The shortcuts are independent and alike, so the first of a tie is a random one.
    best = distances.reshape(count, most).argmin(axis=1) + np.arange(0, count * most, most)
    return ends.take(best, axis=1), distances.take(best)


def _move(grid: Grid, batch: Ints, r: Ints, q: float, p: int) -> None:
    """Make one greedy move, in place, from distances `r`."""
    ends, distances = _best_shortcut(grid, batch, q)
    positions = batch[: grid.d]
    if p == 1:
        step(grid, positions)
    else:
        walk(grid, positions, np.minimum(r, p))
    jumping = np.flatnonzero(distances < r - p)
    for position, end in zip(positions, ends, strict=True):
        position[jumping] = end.take(jumping)


def _leap(grid: Grid, batch: Ints, q: float, p: int) -> Ints:
    """Walk, in place, to the next site that has a shortcut or to the target. Returns the moves made."""
    r = grid.distances(batch)
    moves = -(-r // p)
    if q > 0:
        moves = np.minimum(moves, grid.rng.geometric(q, len(r)) - 1)
    walk(grid, batch[: grid.d], np.minimum(moves * p, r))
    return moves


def route(grid: Grid, batch: Ints, q: float, p: int, watch: Callable[[Ints], None]) -> Ints:
    """The number of moves each message takes. `watch` sees the remaining distances before every round."""
    sparse = q < SPARSE_Q
    steps = np.zeros(batch.shape[1], dtype=np.int64)
    travelling = np.arange(batch.shape[1])
    rounds = 0
    while True:
        if sparse:
            steps[travelling] += _leap(grid, batch, q, p)
        r = grid.distances(batch)
        if not r.all():
            arrived = r == 0
            steps[travelling.compress(arrived)] += rounds
            rest = np.flatnonzero(~arrived)
            if not rest.size:
                return steps
            batch, travelling, r = batch.take(rest, axis=1), travelling.take(rest), r.take(rest)
        watch(r)
        _move(grid, batch, r, 1.0 if sparse else q, p)
        rounds += 1
