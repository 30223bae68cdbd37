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


class PairKernel:
    """The kernel between two lists of sites, for up to `size` pairs at a time."""

    def __init__(self, shortcuts: Shortcuts, reach: int, size: int) -> None:
        d, self._L = shortcuts.model.d, shortcuts.model.L
        self._wraps = reach > self._L // 4
        self._kernel = shortcuts.kernel(d * (self._L // 2))
        # Several times faster than wider types.
        self.coordinate: type[np.signedinteger[Any]] = np.int16 if d * self._L < 2**15 else np.int32
        # Reused, because fresh arrays of this size cost more in page faults than in arithmetic.
        self._buffers: list[NDArray[Any]] = [
            np.empty(size, dtype) for dtype in (*[self.coordinate] * 3, np.intp, np.float64)
        ]

    def between(self, rows: NDArray[Any], columns: NDArray[Any]) -> Floats:
        """Valid until the next call. The sites have shape (d, count) and the type `coordinate`."""
        shape = (rows.shape[1], columns.shape[1])
        lengths, gap, other_way, index, chances = (
            buffer[: shape[0] * shape[1]].reshape(shape) for buffer in self._buffers
        )
        lengths.fill(0)
        for row, column in zip(rows[:, :, None], columns, strict=True):
            np.abs(np.subtract(row, column, out=gap), out=gap)
            if self._wraps:
                np.minimum(gap, np.subtract(self._L, gap, out=other_way), out=gap)
            lengths += gap
        np.copyto(index, lengths)
        # No length is out of range: "clip" only spares the check.
        return np.asarray(self._kernel.take(index, mode="clip", out=chances))


class PairSums:
    def __init__(self, shortcuts: Shortcuts, orthant: Orthant) -> None:
        d, L = shortcuts.model.d, shortcuts.model.L
        self._orthant = orthant
        self._sizes = shell_sizes(d, L)
        most = max(PAIRS_AT_ONCE, int(self._sizes[: orthant.reach].max()))
        self._kernel = PairKernel(shortcuts, orthant.reach, most)
        narrow = self._kernel.coordinate
        self._targets = orthant.sites.astype(narrow)
        self._ahead, self._behind = orthant.side - 1, min(orthant.side - 1, (L - 1) // 2)
        # All but the last coordinate of every source, by distance. The shell then fixes the last.
        heads = np.indices((self._ahead + self._behind + 1,) * (d - 1), dtype=narrow).reshape(d - 1, -1)
        heads -= self._behind
        distances = np.abs(heads).sum(axis=0, dtype=narrow)
        order = np.argsort(distances, kind="stable")
        self._heads = np.vstack([heads, distances]).take(order, axis=1)
        self._starts = np.searchsorted(self._heads[-1], np.arange(orthant.reach + 1)).tolist()

    def _sources(self, s: int) -> NDArray[Any]:
        """Every site of shell s, of shape (d, sites), in signed coordinates."""
        ahead = self._heads[:, self._starts[max(s - self._ahead, 0)] : self._starts[s + 1]]
        behind = self._heads[:, self._starts[max(s - self._behind, 0)] : self._starts[s]]
        sources = np.concatenate([ahead, behind], axis=1)
        sources[-1] -= s
        sources[-1, : ahead.shape[1]] *= -1
        return sources

    def seconds_per_site(self, s: int) -> float:
        return float(SITE_SECONDS + PAIR_SECONDS * self._sizes[s])

    def over(self, s: int, fields: Floats) -> Iterator[tuple[slice, Floats, Floats]]:
        orthant, sources = self._orthant, self._sources(s)
        count = sources.shape[1]
        values = np.ones((1 + len(fields), count))
        values[1:] = fields.reshape(len(fields), -1)[:, orthant.strides @ np.abs(sources)]
        for part in batches(orthant.starts[s + 2], orthant.starts[-1], max(PAIRS_AT_ONCE // count, 1)):
            chances = self._kernel.between(self._targets[:, part], sources)
            sums = np.array([chances @ each for each in values])
            yield part, sums[0], sums[1:]


def fill(shortcuts: Shortcuts, reach: int, progress: Progress) -> Orthant:
    """τ at every site up to distance `reach`."""
    orthant = Orthant(shortcuts.model, reach)
    return recurse(shortcuts, orthant, PairSums(shortcuts, orthant), progress)


def estimate(model: Model, reach: int) -> Estimate:
    d, side = model.d, side_of(model, reach)
    targets = representative_count(model, reach)
    # Pairs that may wrap round take a third longer.
    sources = 4 / 3 * model.L**d if reach > model.L // 2 else (2 * reach - 2) ** d / math.factorial(d)
    seconds = 7e-5 * reach + targets * (PAIR_SECONDS * sources + SITE_SECONDS * reach) / 2
    heads = min(2 * side, model.L) ** (d - 1)
    return Estimate(seconds, 8.0 * side**d + 40 * d * targets + 200 * heads)
