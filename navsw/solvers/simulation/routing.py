"""Greedy routing of a batch of messages in lock step.

A greedy route never returns to a site, so shortcuts are drawn as they are met and no network is stored.
This is `rules.greedy` again, tuned: it never lists a site's neighbours, and skips sites without shortcuts.
docs/performance.md has what that saves.
"""

import math
from collections.abc import Callable

import numpy as np

from navsw.solvers.simulation.grids import Grid
from navsw.solvers.simulation.ranked import RankedShortcuts
from navsw.solvers.simulation.walking import step, walk
from navsw.solvers.work import Ints

SPARSE_Q = 0.2
"""Below this q it is quicker to skip from one site with a shortcut to the next than to visit each."""


def batch_size(q: float) -> int:
    """Messages moved together: enough to spread numpy's cost per call, with a bound on their shortcuts."""
    return min(2**14, max(2**15 // max(math.ceil(q), 1), 1))


def _best_shortcut(grid: Grid, batch: Ints, q: float) -> tuple[Ints, Ints]:
    """Of a new site's shortcuts, the end that is closest to the target, and its distance."""
    count, most = batch.shape[1], math.ceil(q)
    ends = grid.shortcut_ends(batch.repeat(most, axis=1) if most > 1 else batch)
    distances = grid.distances(ends)
    if q < most:
        too_far = (grid.rng.random(count) < most - q) * grid.dtype(grid.d * grid.L)
        np.maximum(distances[::most], too_far, out=distances[::most])
    if most == 1:
        return ends, distances
    # The shortcuts are independent and alike, so the first of a tie is a random one.
    best = distances.reshape(count, most).argmin(axis=1) + np.arange(0, count * most, most)
    return ends.take(best, axis=1), distances.take(best)


def _move(grid: Grid, batch: Ints, r: Ints, ends: Ints, distances: Ints, p: int) -> None:
    """Make one greedy move, in place, from distances `r`, given the best shortcuts' ends."""
    positions = batch[: grid.d]
    if p == 1:
        step(grid, positions)
    else:
        walk(grid, positions, np.minimum(r, p))
    taken = distances < r - p
    positions *= ~taken  # quicker than a masked copy, and exact in floats, which a difference is not
    positions += ends * taken


def greedy_step(grid: Grid, batch: Ints, r: Ints, q: float, p: int, ranked: RankedShortcuts | None) -> None:
    """One exact move, in place. Every shortcut is drawn, unless `ranked` is there to find the best."""
    _move(grid, batch, r, *(ranked(batch, r) if ranked else _best_shortcut(grid, batch, q)), p)


def _move_or_wait(grid: Grid, batch: Ints, r: Ints, p: int) -> Ints:
    """A move at q = 1. A message whose shortcut must be drawn again waits, which is quicker than a retry.

    Returns the indices of those that waited.
    """
    ends, waiting = grid.propose(batch)
    held = batch.take(waiting, axis=1)
    _move(grid, batch, r, ends, grid.distances(ends), p)
    for position, coordinate in zip(batch[: grid.d], held, strict=False):
        position[waiting] = coordinate
    return waiting


def _walk_to_shortcut(grid: Grid, batch: Ints, q: float, p: int) -> Ints:
    """Walk, in place, to the next site that has a shortcut or to the target. Returns the moves made."""
    r = grid.distances(batch).astype(np.int64)
    moves = -(-r // p)
    if q > 0:
        moves = np.minimum(moves, grid.rng.geometric(q, len(r)) - 1)
    walk(grid, batch[: grid.d], np.minimum(moves * p, r))
    return moves


def route(
    grid: Grid, batch: Ints, q: float, p: int, watch: Callable[[Ints], None], ranked: RankedShortcuts | None
) -> Ints:
    """The number of moves each message takes. `watch` sees the remaining distances before every round.

    Every shortcut met is drawn, unless `ranked` is there to find the best.
    """
    sparse = q < SPARSE_Q
    p = min(p, grid.d * grid.L)  # which changes nothing, and fits the batch's type
    steps = np.zeros(batch.shape[1], dtype=np.int64)
    travelling = np.arange(batch.shape[1])
    rounds = 0
    while True:
        if sparse:
            steps[travelling] += _walk_to_shortcut(grid, batch, q, p)
        r = grid.distances(batch)
        if not r.all():
            arrived = r == 0
            steps[travelling[arrived]] += rounds
            (rest,) = (~arrived).nonzero()
            if not rest.size:
                return steps
            batch, travelling, r = batch.take(rest, axis=1), travelling.take(rest), r.take(rest)
        watch(r)
        if q == 1 and not ranked:
            steps[travelling.take(_move_or_wait(grid, batch, r, p))] -= 1
        else:
            greedy_step(grid, batch, r, 1.0 if sparse else q, p, ranked)
        rounds += 1
