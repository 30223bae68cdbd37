"""Random pairs of nodes at every distance, without listing all N² of them.

Distances are cut into shells, each twice as far out as the last. A shell's pairs lie in the same or touching
cells of a grid as coarse as the shell is far. Those candidates can be numbered, so any share of them can be
picked directly, and the ones at other distances discarded.
"""

import itertools
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from navsw.solvers.work import Floats, Ints
from navsw.spatial.spacing import FINEST, SLACK, LogBins, Spacing

_CHUNK = 2**17
_MOST_LISTED = 2**17  # a shell with no more candidates than this keeps a list of its pairs


@dataclass(frozen=True, eq=False)
class Pairs:
    """Unordered pairs of different nodes. In a sample, each stands for `weight` pairs."""

    first: NDArray[np.int32]
    second: NDArray[np.int32]
    lengths: Floats
    weight: float = 1.0

    def __getitem__(self, chosen: Ints | NDArray[np.bool_]) -> "Pairs":
        return Pairs(self.first[chosen], self.second[chosen], self.lengths[chosen], self.weight)


def _picks(count: int, rate: float, rng: np.random.Generator) -> Iterator[Ints]:
    """Each number below `count` with chance `rate`, in increasing chunks."""
    if rate >= 1:
        yield from (np.arange(start, min(start + _CHUNK, count)) for start in range(0, count, _CHUNK))
        return
    last = -1.0
    while last < count and rate > 1e-100:
        expected = (count - last) * rate
        size = min(_CHUNK, int(expected + 4 * math.sqrt(expected)) + 4)
        numbers = last + np.cumsum(np.floor(rng.standard_exponential(size) / -math.log1p(-rate)) + 1)
        last = numbers[-1]
        yield numbers[numbers < count].astype(np.int64)


def _cells(points: Floats, side: float) -> tuple[Ints, list[int]]:
    """A number for each point's cell, and what to add to it for the cell itself and half of those around."""
    axes = []
    for axis in points.T:
        taken, index = np.unique(np.floor((axis - axis.min()) / side), return_inverse=True)
        # Closing up the empty stretches keeps the numbers small.
        axes.append(np.cumsum(np.append(1, np.minimum(np.diff(taken), 2))).astype(np.int64)[index])
    shape = [int(axis.max()) + 2 for axis in axes]
    strides = [math.prod(shape[axis + 1 :]) for axis in range(len(shape))]
    shifts = (int(np.dot(step, strides)) for step in itertools.product((-1, 0, 1), repeat=len(shape)))
    return np.asarray(np.ravel_multi_index(axes, shape)), [shift for shift in shifts if shift >= 0]


class Shell:
    """The pairs more than `low` and at most `high` apart."""

    def __init__(self, spacing: Spacing, low: float, high: float) -> None:
        self.low, self.high, self._net = low, high, spacing.net
        cells, shifts = _cells(self._net.points, spacing.chord(high) * SLACK)
        self._order = np.argsort(cells, kind="stable").astype(np.int32)
        taken, starts, sizes = np.unique(cells[self._order], return_index=True, return_counts=True)
        touching = []
        for shift in shifts:
            found = np.minimum(np.searchsorted(taken, taken + shift), len(taken) - 1)
            these = np.flatnonzero(taken[found] == taken + shift if shift else sizes > 1)
            touching.append((these, found[these]))
        these, those = np.concatenate(touching, axis=1)
        self._rows, self._columns = starts[these].astype(np.int32), starts[those].astype(np.int32)
        self._widths = sizes[those].astype(np.int32)
        self._before = np.append(0, np.cumsum(sizes[these] * sizes[those]))
        self.candidates = int(self._before[-1])

    def _pairs(self, numbers: Ints) -> tuple[NDArray[np.int32], NDArray[np.int32], Floats]:
        block = np.searchsorted(self._before, numbers, side="right") - 1
        row, column = np.divmod(numbers - self._before[block], self._widths[block])
        row, column = row + self._rows[block], column + self._columns[block]
        once = np.flatnonzero(row < column)
        first, second = self._order[row[once]], self._order[column[once]]
        lengths = self._net.distance(first, second)
        inside = np.flatnonzero((self.low < lengths) & (lengths <= self.high))
        return first[inside], second[inside], lengths[inside]

    @cached_property
    def _listed(self) -> Pairs:
        return Pairs(*self._pairs(np.arange(self.candidates)))

    def sample(self, rate: float, rng: np.random.Generator) -> Iterator[Pairs]:
        """Each of the shell's pairs with chance `rate`, independently."""
        if self.candidates > _MOST_LISTED:
            for numbers in _picks(self.candidates, rate, rng):
                yield Pairs(*self._pairs(numbers), 1 / rate)
            return
        listed = self._listed
        for numbers in _picks(len(listed.lengths), rate, rng):
            yield Pairs(listed.first[numbers], listed.second[numbers], listed.lengths[numbers], 1 / rate)

    def survey(self, most: float, rng: np.random.Generator) -> Iterator[Pairs]:
        """All the pairs, or a sample if there are more than `most` candidates."""
        return self.sample(min(1, most / max(self.candidates, 1)), rng)


def shell_edges(spacing: Spacing) -> list[tuple[float, float]]:
    """Shells that hold every pair once. The first includes the nodes that share a place."""
    count = max(1, math.ceil(math.log2(spacing.extent / spacing.nearest)))
    return list(itertools.pairwise([-1.0, *(spacing.nearest * SLACK * 2.0**k for k in range(1, count + 1))]))


@dataclass(frozen=True, eq=False)
class PairCounts:
    """Pairs in bins of distance: how many, their mean length, and the mean of its logarithm."""

    counts: Floats
    lengths: Floats
    logs: Floats

    @classmethod
    def of(cls, sample: Iterable[Pairs], bins: LogBins) -> "PairCounts":
        sums = np.zeros((3, bins.count))
        for pairs in sample:
            index = bins.index(pairs.lengths)
            logs = np.log(np.maximum(pairs.lengths, 1e-300))
            for total, terms in zip(sums, (None, pairs.lengths, logs), strict=True):
                total += pairs.weight * np.bincount(index, terms, bins.count)
        return cls(sums[0], *sums[1:] / np.maximum(sums[0], 1))

    @classmethod
    def narrow(cls, sample: Iterable[Pairs], spacing: Spacing, shortest: float = math.inf) -> "PairCounts":
        """In bins about 1% wide, from the nodes' spacing or from `shortest`, without the empty ones."""
        span = spacing.bins(2)
        low = min(span.low, max(shortest, FINEST * span.high))
        full = cls.of(sample, LogBins(low, span.high, 2 + int(100 * math.log(span.high / low))))
        return cls(*(values[full.counts > 0] for values in (full.counts, full.lengths, full.logs)))
