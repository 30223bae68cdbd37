"""Plain steps: each goes to one of the closer neighbours, chosen uniformly."""

import numpy as np
from numpy.typing import NDArray

from navsw.solvers.simulation.grids import Grid
from navsw.solvers.work import Ints


def step(grid: Grid, positions: Ints) -> None:
    """Take one step, in place. A message at its target stays there."""
    if grid.d == 1:
        positions -= np.sign(positions)
        return
    cumulative = grid.closer_neighbours(positions)
    for axis in range(1, grid.d):
        cumulative[axis] += cumulative[axis - 1]
    ticket = (grid.rng.random(positions.shape[1]) * cumulative[-1]).astype(np.int8)
    chosen: NDArray[np.bool_] = ticket < cumulative
    chosen[1:] ^= chosen[:-1].copy()
    positions -= np.sign(positions) * chosen


def walk(grid: Grid, positions: Ints, counts: Ints) -> None:
    """Take `counts` steps, in place, with work that does not grow with them. None may pass the target."""
    if grid.d == 1:
        positions -= np.sign(positions) * counts
        return
    counts = counts.copy()
    # An axis with two closer neighbours loses one at its first step, so those steps go singly.
    while (opposite := (grid.closer_neighbours(positions) > 1).any(axis=0) & (counts > 0)).any():
        stepped = positions[:, opposite]
        step(grid, stepped)
        positions[:, opposite] = stepped
        counts -= opposite

    # Share the steps among the unfinished axes, and share again those that an axis had no room for.
    # Each round but the last finishes an axis, so there are at most d.
    while counts.any():
        room = np.abs(positions)
        unfinished = room > 0
        sharers = unfinished.sum(axis=0)
        unshared = counts.copy()
        for axis in range(grid.d):
            share = unshared
            if axis < grid.d - 1:
                share = grid.rng.binomial(unshared, unfinished[axis] / np.maximum(sharers, 1))
            taken = np.minimum(share, room[axis])
            positions[axis] -= np.sign(positions[axis]) * taken
            counts -= taken
            unshared -= share
            sharers -= unfinished[axis]
