"""The offsets of the endless lattice in order of length, weighted by l^−α, and the torus's own total."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from navsw.solvers.lattice.shortcuts import shell_sizes
from navsw.solvers.work import Floats, Ints

LISTED = {1: 1, 2: 32, 3: 16, 4: 9}
"""By dimension, the length up to which offsets are picked from a list. Cutting wastes draws on short ones."""

TABULATED = 2**12
"""The length up to which masses are summed. Beyond it they are integrated."""

_LONGEST = {np.int64: 2.0**62, np.float64: 1e32}


def _rise(log_ratio: Floats | float, power: float) -> Floats:
    """∫ x^(power−1) dx from 1 to exp(`log_ratio`)."""
    return np.asarray(np.expm1(power * log_ratio) / power if power else log_ratio)


def _log_ratio(rise: Floats, power: float) -> Floats:
    """The inverse of `_rise`."""
    return np.log1p(np.maximum(power * rise, 1e-16 - 1)) / power if power else rise


def _cuts(d: int, lengths: Floats) -> Floats:
    """The equally likely outcomes of `Spheres._cut` at each length, of which each offset is one."""
    return np.asarray(2**d / math.factorial(d - 1) * (lengths + d - 1) ** (d - 1))


@lru_cache(maxsize=4)
def _short_offsets(d: int) -> tuple[Ints, Ints]:
    """The offsets up to length LISTED, shortest first, and the column at which each length starts."""
    cube = np.indices((2 * LISTED[d] + 1,) * d).reshape(d, -1) - LISTED[d]
    lengths = np.abs(cube).sum(axis=0)
    first = np.append(0, np.cumsum(np.bincount(lengths)[: LISTED[d] + 1]))
    return cube[:, np.argsort(lengths, kind="stable")[: first[-1]]], first


@dataclass(frozen=True, eq=False)
class Spheres:
    """A line on which each length l has the stretch from `level(l − 1)` to `level(l)`.

    A uniform point of the line, put through `length` and then `offsets`, is kept as a given offset with
    density l^−α exactly. The origin has weight 1. Levels count from the end at which the stretches are
    narrowest, so that those keep their precision: up from 0 for α ≤ d + 0.1, and otherwise up to 0.
    """

    d: int
    alpha: float
    levels: Floats
    """Those of lengths −1 to TABULATED."""
    density: float
    """Beyond the table the line has this much, times (l/TABULATED)^(d−α), for each unit of ln l."""
    kind: Any = np.int64
    """The type of the offsets. Floats hold lengths beyond 64 bits."""

    @property
    def _from_afar(self) -> bool:
        return bool(self.levels[0] < 0)

    def level(self, lengths: Ints) -> Floats:
        power, log_ratio = self.d - self.alpha, np.log(np.maximum(lengths / TABULATED, 1))
        if self._from_afar:
            far = self.density / power * np.exp(power * log_ratio)
        else:
            far = self.levels[-1] + self.density * _rise(log_ratio, power)
        listed = np.minimum(lengths, TABULATED).astype(np.int64)
        return np.where(lengths > TABULATED, far, self.levels.take(listed + 1, mode="clip"))

    def length(self, levels: Floats) -> Floats:
        """The length whose stretch holds each level, once rounded up."""
        far = levels > self.levels[-1]
        lengths = np.empty(len(levels))
        lengths[~far] = np.searchsorted(self.levels[1:], levels[~far])
        power = self.d - self.alpha
        if self._from_afar:
            log_ratio = np.log(levels[far] * (power / self.density)) / power
        else:
            log_ratio = _log_ratio((levels[far] - self.levels[-1]) / self.density, power)
        lengths[far] = TABULATED * np.exp(np.minimum(log_ratio, math.log(_LONGEST[self.kind] / TABULATED)))
        return lengths

    def offsets(self, rng: np.random.Generator, lengths: Floats) -> tuple[Ints, NDArray[np.bool_]]:
        """A random offset of each length, one a column, and whether it is kept."""
        whole = np.ceil(lengths).astype(self.kind)
        short = whole <= LISTED[self.d]
        if not short.any():
            return self._cut(rng, lengths, whole)
        offsets, kept = np.empty((self.d, len(whole)), dtype=self.kind), np.ones(len(whole), dtype=bool)
        listed, first = _short_offsets(self.d)
        (picked,), (rest,) = short.nonzero(), (~short).nonzero()
        shell = whole.take(picked).astype(np.int64)
        start, stop = first.take(shell), first.take(shell + 1)
        start += (rng.random(len(start)) * (stop - start)).astype(np.int64)
        offsets[:, picked] = listed.take(start, axis=1)
        if rest.size:
            offsets[:, rest], kept[rest] = self._cut(rng, lengths.take(rest), whole.take(rest))
        return offsets, kept

    def _cut(self, rng: np.random.Generator, lengths: Floats, whole: Ints) -> tuple[Ints, NDArray[np.bool_]]:
        """Cut each length into d parts, as stars and bars, and give them signs."""
        d, count = self.d, len(whole)
        bars = np.empty((d + 1, count), dtype=self.kind)
        bars[0], bars[d] = -1, whole + (d - 1)
        bars[1:d] = np.floor(rng.random((d - 1, count)) * bars[d])
        for last in range(d - 1, 1, -1):  # np.sort is slow along so short an axis
            for i in range(1, last):
                bars[i], bars[i + 1] = np.minimum(bars[i], bars[i + 1]), np.maximum(bars[i], bars[i + 1])
        parts = bars[1:] - bars[:-1] - 1
        negative = rng.integers(2, size=(d, count), dtype=np.bool_)
        kept = np.asarray((parts >= negative).all(axis=0))  # no two bars in one place, and no −0

        # Past the table the line is a little too generous. The excess is small, so few need the test.
        chance = rng.random(count)
        (doubtful,) = ((chance > 1 - 20 / TABULATED) & (whole > TABULATED)).nonzero()
        exact, smooth = whole.take(doubtful).astype(np.float64), lengths.take(doubtful)
        given = self.density / smooth * (smooth / TABULATED) ** (d - self.alpha)
        kept[doubtful] &= chance.take(doubtful) * given < _cuts(d, exact) * exact**-self.alpha
        parts *= 1 - 2 * negative.view(np.int8)
        return parts, kept


@lru_cache(maxsize=8)
def spheres(d: int, alpha: float, kind: Any = np.int64) -> Spheres:
    lengths = np.arange(TABULATED + 1.0)
    outcomes = _cuts(d, lengths)
    outcomes[: LISTED[d] + 1] = np.diff(_short_offsets(d)[1])
    masses = outcomes * np.maximum(lengths, 1) ** -alpha
    density = float(_cuts(d, lengths[-1:] + 1)[0] * TABULATED ** (1 - alpha))
    if alpha <= d + 0.1:
        return Spheres(d, alpha, np.append(0, np.cumsum(masses)), density, kind)
    return Spheres(d, alpha, -np.cumsum(np.append(density / (alpha - d), masses[::-1]))[::-1], density, kind)


@lru_cache(maxsize=8)
def torus_mass(d: int, alpha: float, L: int) -> float:
    """1/𝒩: the sum of l^−α over the other sites of the torus, to a relative 10⁻⁸ at any L."""
    summed = 2**14
    if 4 * summed >= L:
        sizes = shell_sizes(d, L)[1:]
        return float(sizes @ np.arange(1.0, len(sizes) + 1) ** -alpha)
    sizes = shell_sizes(d, 2 * summed + 1)[1 : summed + 1]
    # Further out a shell is a slice of the cube, whose area is a polynomial between multiples of L/2.
    edges = np.append(np.geomspace(summed + 0.5, L / 2, 64), L / 2 * np.arange(2, d + 1))
    nodes, weights = np.polynomial.legendre.leggauss(12)
    widths = np.diff(edges)[:, None] / 2
    lengths = edges[:-1, None] + widths * (1 + nodes)
    area = sum(
        (-1) ** k * math.comb(d, k) * (lengths > k * L / 2) * (lengths - k * L / 2) ** (d - 1)
        for k in range(d)
    )
    far = 2**d / math.factorial(d - 1) * (area * lengths**-alpha * widths * weights).sum()
    return float(sizes @ np.arange(1.0, summed + 1) ** -alpha + far)
