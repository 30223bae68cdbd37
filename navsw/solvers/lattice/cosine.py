"""d ≥ 2, q ≤ 1, any distance: one convolution per shell, by cosine transform.

For a site x at distance r, with τ̄ the mean over its closer neighbours,

    τ(x) = 1 + τ̄ − q·(τ̄·Σ k(|x−y|) − Σ k(|x−y|)·τ(y))    over |y| ≤ r − 2.

Both sums convolve functions that are even in every axis. Until shortcuts wrap round, a period of
4(r − 1) serves as well as L. The transforms are matrix products: these skip the zero padding and the
sites that are not wanted, take the same time for a prime period, and beat an FFT on short axes.
"""

import numpy as np
from numpy.lib.stride_tricks import as_strided

from navsw.model import Model
from navsw.solvers.lattice.meter import batches
from navsw.solvers.lattice.orthant import Orthant, representative_count, side_of
from navsw.solvers.lattice.shortcuts import Shortcuts
from navsw.solvers.work import Estimate, Floats, Ints, Progress, stage

SLAB = 2**15
"""Frequencies are taken in slabs of about this many, which stay in cache."""


def _period(L: int, r: int) -> int:
    """Rounded up, so that one spectrum of the kernel serves several shells."""
    step = 2 ** max(r.bit_length() - 4, 1)
    return min(L, 4 * step * -((1 - r) // step))


def _slab_rows(frequencies: int, d: int) -> int:
    return min(frequencies, max(4, SLAB // frequencies ** (d - 1)))


def _along(matrix: Floats, array: Floats, axis: int) -> Floats:
    """`matrix` applied to one axis of `array`."""
    before, length, after = array.shape[:axis], array.shape[axis], array.shape[axis + 1 :]
    product = matrix @ array.reshape(*before, length, -1) if after else array.reshape(-1, length) @ matrix.T
    return product.reshape(*before, len(matrix), *after)


class _Convolution:
    """Convolution with the kernel on a torus of side `period`, for functions given on its orthant."""

    def __init__(self, shortcuts: Shortcuts, period: int, progress: Progress) -> None:
        self.period = period
        d, size = shortcuts.model.d, period // 2 + 1
        index = np.arange(size)
        copies = np.where(2 * index % period == 0, 1.0, 2.0)
        # Its own inverse, but for a factor `period`.
        self._cosines = copies * np.cos(2 * np.pi / period * (np.outer(index, index) % period))
        self._slabs = list(batches(0, size, _slab_rows(size, d)))
        kernel = shortcuts.kernel(d * (size - 1)) / period**d
        by_rest = self._cosines @ kernel[index[:, None] + np.arange((d - 1) * (size - 1) + 1)]
        partial = as_strided(by_rest, (size,) * d, by_rest.strides + by_rest.strides[1:] * (d - 2))
        self._spectrum = np.empty((size,) * d)
        for slab in self._slabs:
            block = partial[slab].copy()
            for axis in range(1, d):
                block = _along(self._cosines, block, axis)
            self._spectrum[slab] = block
            progress(slab.stop / size)

    def at(self, sources: Floats, sites: Ints, progress: Progress) -> Floats:
        """Convolves `sources`, of shape (2, n, …, n), and reads it at `sites` (d, m): shape (2, m)."""
        d, forward = len(sites), self._cosines[:, : sources.shape[1]]
        low, high = sites.min(axis=1), sites.max(axis=1) + 1
        wanted = (slice(None), slice(None), *(sites - low[:, None])[1:])
        sums = np.zeros((2, sites.shape[1]))
        for slab in self._slabs:
            block = _along(forward[slab], sources, 1)
            for axis in range(1, d):
                block = _along(forward, block, axis + 1)
            block *= self._spectrum[slab]
            for axis in range(d - 1, 0, -1):
                block = _along(self._cosines[low[axis] : high[axis]], block, axis + 1)
            sums += np.einsum("kfm,mf->km", block[wanted], self._cosines[sites[0], slab])
            progress(slab.stop / len(forward))
        return sums


def _seconds(d: int, frequencies: float, extent: float) -> float:
    """The time of one shell whose sources span `extent` sites of each axis."""
    products = sum(frequencies**axes * extent ** (d + 1 - axes) for axes in range(1, d + 1))
    return float(8e-5 + 1e-9 * (2 * frequencies) ** d + 1.1e-10 * products)


def fill(shortcuts: Shortcuts, reach: int, progress: Progress) -> Orthant:
    """τ at every site up to distance `reach`."""
    model = shortcuts.model
    orthant = Orthant(model, reach)
    orthant.store(1, 1.0)
    # The indicator and τ of the sites that a shortcut from the current shell may end on.
    known = np.zeros((2, *orthant.tau.shape))
    shells = [(r, _period(model.L, r), min(r - 1, orthant.side)) for r in range(2, reach + 1)]
    work = [_seconds(model.d, period // 2 + 1, extent) for _, period, extent in shells]
    marks = np.cumsum([0, *work]) / sum(work)
    convolution = None
    for (r, period, extent), start, end in zip(shells, marks.tolist(), marks[1:].tolist(), strict=False):
        if convolution is None or convolution.period != period:
            convolution = None  # frees the old spectrum before the new one is made
            middle = (start + end) / 2
            convolution = _Convolution(shortcuts, period, stage(progress, start, middle))
            start = middle
        images = orthant.images(r - 2)
        known[0].ravel()[images] = 1
        known[1].ravel()[images] = orthant.tau.ravel()[images[0]]
        sources = np.ascontiguousarray(known[(slice(None), *[slice(extent)] * model.d)])
        mass, weighted = convolution.at(
            sources, orthant.sites[:, orthant.shell(r)], stage(progress, start, end)
        )
        local = orthant.after_local_step(r)
        orthant.store(r, 1 + local - model.q * (mass * local - weighted))
    return orthant


def estimate(model: Model, reach: int) -> Estimate:
    d, side = model.d, side_of(model, reach)
    frequencies = model.L // 2 + 1
    # The period stops growing at r = L/4, and the sources at L/2.
    growing, spreading = model.L // 4, side - 1 - model.L // 4
    seconds = (
        8e-5 * growing
        + growing * _seconds(d, frequencies, growing) * 1.5 / (d + 2)
        + spreading * _seconds(d, frequencies, 0.75 * side)
        + (reach + 1 - side) * _seconds(d, frequencies, side)
    )
    slab = max(SLAB, 4 * frequencies ** (d - 1))
    floats = 9 * side**d + frequencies**d + 6 * slab + 8 * frequencies**2
    return Estimate(seconds, 8.0 * floats + 40 * d * representative_count(model, reach))
