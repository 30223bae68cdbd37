"""d = 1, q ≤ 1, any distance: divide and conquer on the Toeplitz-minus-Hankel system of `ring`.

Whenever a stretch of 2^k leaves is complete, one FFT convolution subtracts its effect from the next
stretch of that length. Work grows as L·log²L.
"""

import math

import numpy as np
from numpy.fft import irfft, rfft
from numpy.typing import NDArray

from navsw.model import Model
from navsw.solvers.lattice.meter import Meter, batches
from navsw.solvers.lattice.ring import DiagonalBlocks, accumulate, tail_sums
from navsw.solvers.lattice.shortcuts import Shortcuts
from navsw.solvers.work import Estimate, Floats, Progress, stage

LEAF = 128
WIDEST = 2**19
"""Stretches stop doubling here, so that no FFT holds up a progress report or takes much memory."""


def _targets(end: int, reach: int) -> list[slice]:
    """The stretches that the one ending at `end` acts on. Their length is its own, uncut by `reach`."""
    width = min(end & -end, WIDEST)
    last = reach if width == WIDEST else min(end + width, reach)
    return [slice(start, start + width) for start in range(end, last, width)]


def _work(width: int) -> float:
    """The time of one convolution, counted in unknowns convolved."""
    return 500 + width * math.log2(width) / 10


class _Convolver:
    def __init__(self, tails: Floats) -> None:
        self._tails = tails
        self._adjacent: dict[int, NDArray[np.complex128]] = {}

    def _toeplitz(self, gap: int, width: int) -> NDArray[np.complex128]:
        if gap == 0 and width in self._adjacent:
            return self._adjacent[width]
        column = np.zeros(2 * width)
        known = self._tails[gap + 2 : gap + 2 + 2 * width]
        column[: len(known)] = known
        spectrum = rfft(np.roll(column, 1 - width))
        if gap == 0:
            self._adjacent[width] = spectrum
        return spectrum

    def effect(self, source: NDArray[np.complex128], end: int, target: slice) -> Floats:
        """Σ_j F[i,j]·g[j] for i in `target`, given the spectrum of the stretch of g that ends at `end`."""
        width = target.stop - target.start
        corner = target.start + end - width + 2
        spectrum = source * self._toeplitz(target.start - end, width)
        spectrum -= source.conj() * rfft(self._tails[corner : corner + 2 * width], 2 * width)
        return irfft(spectrum)[:width]


def times(shortcuts: Shortcuts, reach: int, progress: Progress) -> Floats:
    """τ at distances 0..reach."""
    tails = tail_sums(shortcuts, reach, stage(progress, 0, 0.04))
    diagonal = DiagonalBlocks(shortcuts, tails, LEAF)
    convolver = _Convolver(tails)
    tau = np.zeros(reach + 1)
    g = tau[1:]
    meter = Meter(stage(progress, 0.04, 0.99), _total_work(reach))
    for leaf in batches(0, reach, LEAF):
        g[leaf] += 1
        diagonal.solve(g, leaf)
        meter.advance(_work(LEAF))
        end = leaf.stop
        targets = _targets(end, reach)
        if targets:
            width = targets[0].stop - end
            source = shortcuts.model.q * rfft(g[end - width : end], 2 * width)
        for target in targets:
            g[target] -= convolver.effect(source, end, target)[: reach - target.start]
            meter.advance(_work(width))
    accumulate(tau, stage(progress, 0.99, 1))
    return tau


def _total_work(reach: int) -> float:
    total = math.ceil(reach / LEAF) * _work(LEAF)
    width = LEAF
    while width < min(reach, WIDEST):
        total += (reach - 1 + width) // (2 * width) * _work(width)
        width *= 2
    return total + math.comb(math.ceil(reach / WIDEST), 2) * _work(WIDEST)


def estimate(model: Model, reach: int) -> Estimate:
    return Estimate(3e-4 + 5.5e-8 * _total_work(reach), 32.0 * reach + 300.0 * min(reach, WIDEST))
