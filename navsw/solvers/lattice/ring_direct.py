"""d = 1, any q: forward substitution in the system of `ring`, a tile at a time. Work grows as L²."""

import numpy as np

from navsw.model import Model
from navsw.solvers.lattice.meter import Meter, batches
from navsw.solvers.lattice.ring import DiagonalBlocks, accumulate, strided, tail_sums
from navsw.solvers.lattice.shortcuts import Shortcuts
from navsw.solvers.work import Estimate, Floats, Progress, silent

ROWS = 32
COLUMNS = 384


def times(shortcuts: Shortcuts, reach: int, progress: Progress) -> Floats:
    """τ at distances 0..reach."""
    tails = tail_sums(shortcuts, reach, silent)
    diagonal = DiagonalBlocks(shortcuts, tails, ROWS)
    tau = np.ones(reach + 1)
    tau[0] = 0
    g = tau[1:]
    meter = Meter(progress, sum(rows.stop for rows in batches(0, reach, ROWS)))
    for rows in batches(0, reach, ROWS):
        for columns in batches(0, rows.start, COLUMNS):
            shape = (rows.stop - rows.start, columns.stop - columns.start)
            toeplitz = strided(tails, rows.start + 1 - columns.start, shape, -1)
            hankel = strided(tails, rows.start + 2 + columns.start, shape, 1)
            g[rows] -= shortcuts.hit_in_place(toeplitz - hankel) @ g[columns]
        diagonal.solve(g, rows)
        meter.advance(rows.stop)
    accumulate(tau, silent)
    return tau


def estimate(model: Model, reach: int) -> Estimate:
    pair_seconds = 2e-9 if model.q <= 1 else 7e-9
    return Estimate(1e-6 * reach + pair_seconds * reach**2 / 2, 32.0 * reach)
