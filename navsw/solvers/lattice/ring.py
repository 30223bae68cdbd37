"""The recursion in d = 1, which all of its methods solve.

With g[i] = τ(i+1) − τ(i), summing by parts gives the triangular system

    g[i] = 1 − Σ_{j<i} hit(F[i,j])·g[j],    F[i,j] = H[i+1−j] − H[i+j+2],

where F[i,j] is the chance that one shortcut from distance i+1 ends within j of the target and H is the
kernel's tail sum. Round-off does not build up in g as it would in τ, which reaches 10⁸.
"""

import numpy as np
from scipy.linalg.blas import dtrsv

from navsw.solvers.lattice.meter import batches
from navsw.solvers.lattice.shortcuts import BATCH, Shortcuts
from navsw.solvers.work import Floats, Progress


def accumulate(values: Floats, progress: Progress) -> None:
    """A running sum in place, in two levels so that its round-off does not grow with the length."""
    total = 0.0
    for part in batches(0, len(values), BATCH):
        values[part] = total + np.cumsum(values[part])
        total = values[part.stop - 1]
        progress(part.stop / len(values))


def tail_sums(shortcuts: Shortcuts, reach: int, progress: Progress) -> Floats:
    """H[n] = Σ 𝒩·w(l) over n ≤ l ≤ L/2, continued round the ring, for n = 1..2·reach at least.

    Its zero is at the antipode, where a power is least, so differences keep their relative accuracy.
    """
    L = shortcuts.model.L
    half = L // 2
    tails = np.zeros(max(half + 2, 2 * reach + 1))
    total = 0.0
    for part in batches(0, half, BATCH):
        lengths = np.arange(half - part.start, half - part.stop, -1, dtype=np.float64)
        running = total + np.cumsum(shortcuts.weights(lengths))
        total = running[-1]
        tails[half:0:-1][part] = shortcuts.normalisation * running
        progress(part.stop / len(tails))
    for part in batches(half + 2, len(tails), BATCH):
        tails[part] = tails[L - half] - tails[L + 1 - part.start : L + 1 - part.stop : -1]
        progress(part.stop / len(tails))
    return tails


def strided(values: Floats, first: int, shape: tuple[int, int], across: int) -> Floats:
    """The view M[i,j] = values[first + i + across·j]: Hankel for across = 1, Toeplitz for −1."""
    size = values.itemsize
    return np.ndarray(shape, values.dtype, values.data, first * size, (size, across * size))


class DiagonalBlocks:
    """Solves the system within blocks of at most `width` unknowns, once earlier ones are accounted for."""

    def __init__(self, shortcuts: Shortcuts, tails: Floats, width: int) -> None:
        self._shortcuts = shortcuts
        self._tails = tails
        index = np.arange(width)
        # Entries on and above the diagonal are never read, but must be valid probabilities.
        self._toeplitz = tails[np.clip(index[:, None] + 1 - index, 2, len(tails) - 1)]
        self._matrix = np.empty((width, width))

    def solve(self, g: Floats, block: slice) -> None:
        size = block.stop - block.start
        matrix = self._matrix[:size, :size]
        # Copied first, because arithmetic on a view with overlapping rows is slow.
        np.copyto(matrix, strided(self._tails, 2 * block.start + 2, (size, size), 1))
        np.subtract(self._toeplitz[:size, :size], matrix, out=matrix)
        # Transposed, because BLAS reads columns.
        g[block] = dtrsv(self._shortcuts.hit_in_place(matrix).T, g[block], trans=1, diag=1)
