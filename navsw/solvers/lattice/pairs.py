"""d ≥ 2, any q, any distance: the sums of `best_shortcut`, pair by pair. Work is quadratic in sites."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from navsw.model import Model
from navsw.solvers.lattice.best_shortcut import recurse
from navsw.solvers.lattice.meter import batches
from navsw.solvers.lattice.orthant import Orthant, representative_count, side_of
from navsw.solvers.lattice.shortcuts import Shortcuts, shell_sizes
from navsw.solvers.work import Estimate, Floats, Progress

PAIRS_AT_ONCE = 2**16
PAIR_SECONDS = 2.3e-9
SITE_SECONDS = 4e-8


class _PairSums:
    # Coordinates are int16, which is several times faster. The time limit keeps L far below its range.

    def __init__(self, shortcuts: Shortcuts, orthant: Orthant) -> None:
        d, L = shortcuts.model.d, shortcuts.model.L
        self._orthant = orthant
        self._wraps = orthant.reach > L // 4
        self._kernel = shortcuts.kernel(d * (L // 2))
        self._sizes = shell_sizes(d, L)
        self._targets = orthant.sites.astype(np.int16)
        self._ahead, self._behind = orthant.side - 1, min(orthant.side - 1, (L - 1) // 2)
        # All but the last coordinate of every source, by distance. The shell then fixes the last.
        heads = np.indices((self._ahead + self._behind + 1,) * (d - 1), dtype=np.int16).reshape(d - 1, -1)
        heads -= self._behind
        distances = np.abs(heads).sum(axis=0, dtype=np.int16)
        order = np.argsort(distances, kind="stable")
        self._heads = np.vstack([heads, distances]).take(order, axis=1)
        self._starts = np.searchsorted(self._heads[-1], np.arange(orthant.reach + 1)).tolist()
        # Reused, because fresh arrays of this size cost more in page faults than in arithmetic.
        size = max(PAIRS_AT_ONCE, int(self._sizes[: orthant.reach].max()))
        self._buffers: list[NDArray[Any]] = [
            np.empty(size, dtype) for dtype in (np.int16, np.int16, np.int16, np.intp, np.float64)
        ]

    def _sources(self, s: int) -> NDArray[np.int16]:
        """Every site of shell s, of shape (d, sites), in signed coordinates."""
        ahead = self._heads[:, self._starts[max(s - self._ahead, 0)] : self._starts[s + 1]]
        behind = self._heads[:, self._starts[max(s - self._behind, 0)] : self._starts[s]]
        sources = np.concatenate([ahead, behind], axis=1)
        sources[-1] -= s
        sources[-1, : ahead.shape[1]] *= -1
        return sources

    def seconds_per_site(self, s: int) -> float:
        return float(SITE_SECONDS + PAIR_SECONDS * self._sizes[s])

    def over(self, s: int) -> Iterator[tuple[slice, Floats, Floats]]:
        orthant, sources = self._orthant, self._sources(s)
        count = sources.shape[1]
        values = np.ones((2, count))
        values[1] = orthant.tau.ravel()[orthant.strides @ np.abs(sources)]
        for part in batches(orthant.starts[s + 2], orthant.starts[-1], max(PAIRS_AT_ONCE // count, 1)):
            chances = self._chances(self._targets[:, part, None], sources)
            yield part, chances @ values[0], chances @ values[1]

    def _chances(self, targets: NDArray[np.int16], sources: NDArray[np.int16]) -> Floats:
        """The kernel between every target and every source, valid until the next call."""
        shape = (targets.shape[1], sources.shape[1])
        lengths, gap, other_way, index, chances = (
            buffer[: shape[0] * shape[1]].reshape(shape) for buffer in self._buffers
        )
        lengths.fill(0)
        for target, source in zip(targets, sources, strict=True):
            np.abs(np.subtract(target, source, out=gap), out=gap)
            if self._wraps:
                np.minimum(gap, np.subtract(self._orthant.model.L, gap, out=other_way), out=gap)
            lengths += gap
        np.copyto(index, lengths)
        # No length is out of range: "clip" only spares the check.
        return np.asarray(self._kernel.take(index, mode="clip", out=chances))


def fill(shortcuts: Shortcuts, reach: int, progress: Progress) -> Orthant:
    """τ at every site up to distance `reach`."""
    orthant = Orthant(shortcuts.model, reach)
    return recurse(shortcuts, orthant, _PairSums(shortcuts, orthant), progress)


def estimate(model: Model, reach: int) -> Estimate:
    d, side = model.d, side_of(model, reach)
    targets = representative_count(model, reach)
    # Pairs that may wrap round take a third longer.
    sources = 4 / 3 * model.L**d if reach > model.L // 2 else (2 * reach - 2) ** d / math.factorial(d)
    seconds = 7e-5 * reach + targets * (PAIR_SECONDS * sources + SITE_SECONDS * reach) / 2
    heads = min(2 * side, model.L) ** (d - 1)
    return Estimate(seconds, 8.0 * side**d + 40 * d * targets + 200 * heads)
