"""How many shortcuts of each length lead from one shell to another. None of this depends on α.

For a source at distance r, an end at distance s and a length l, write r = i+m, s = j+m and l = i+j. The
number of such pairs of sites is N(i,j,m) = Σ c_abe·w(i,a)·w(j,b)·w(m,e), where w(n,p) counts the ways to
write n as p positive parts, and c_abe is the coefficient of AᵃBᵇEᵉ in (1 + 2A + 2B + 2E + 2AB + 2AE + 2BE)^d.
"""

import itertools
from collections import Counter
from collections.abc import Iterator
from functools import cache
from math import comb

import numpy as np
from numpy.typing import NDArray

from navsw.solvers.shells.sums import gauss_sum
from navsw.solvers.work import Floats, Ints

_POINTS = 4
# Where the sum over j is cut, as multiples of its shortest length. A large α needs the first cuts close.
_CUTS = np.array([1, 1.4, 2, 3, *(5 * 2.5 ** np.arange(9)), np.inf])
_BATCH = 512


def _compositions(n: Floats, most: int) -> list[Floats]:
    """Return w(n,p) = C(n−1, p−1) for p = 0..most, as polynomials in n wherever n > 0."""
    ways = [(n == 0).astype(np.float64), (n > 0).astype(np.float64)]
    for p in range(1, most):
        ways.append(ways[-1] * (n - p) / p)
    return ways


def shell_size(d: int, r: Floats) -> Floats:
    """Return the number of sites at distance r where nothing wraps."""
    return np.asarray(sum(2**p * comb(d, p) * ways for p, ways in enumerate(_compositions(r, d))))


@cache
def _coefficients(d: int) -> Counter[tuple[int, ...]]:
    """Return the c_abe of the formula above, by their (a, b, e)."""
    # On one axis, at most two of i, j and m are positive.
    kinds = [kind for kind in itertools.product((0, 1), repeat=3) if sum(kind) < 3]
    found: Counter[tuple[int, ...]] = Counter()
    for axes in itertools.product(kinds, repeat=d):
        found[tuple(map(sum, zip(*axes, strict=True)))] += 2 ** sum(map(any, axes))
    return found


def pairs(d: int, i: Floats, j: Floats, m: Floats) -> Floats:
    """Return N(i,j,m), for i > 0."""
    wi, wj, wm = (_compositions(n, d) for n in (i, j, m))
    return np.asarray(sum(c * wi[a] * wj[b] * wm[e] for (a, b, e), c in _coefficients(d).items() if a))


def _terms(s: Floats, gain: Floats, inner: bool) -> Iterator[tuple[Floats, Floats, Ints]]:
    """Yield the terms of the sums over j in batches: each one's j, its weight, and the landing it is of."""
    for start in range(0, len(s), _BATCH):
        ends, least = s[start : start + _BATCH], gain[start : start + _BATCH, None]
        # N is a polynomial in j, except at j = 0 and j = s, which are taken as they are.
        last = np.maximum(ends - 1, 0)[:, None] * inner
        cuts = np.maximum(np.floor(least * (_CUTS - 1) / 2), _POINTS * np.arange(len(_CUTS)))
        cuts = np.where((cuts > 0) & (cuts > last - _POINTS), last, cuts)
        x, between = gauss_sum(np.diff(cuts), _POINTS)
        j = np.column_stack([0 * ends, ends, (cuts[:, :-1, None] + x).reshape(len(ends), -1)])
        weights = np.column_stack([np.ones_like(ends), ends > 0, between.reshape(len(ends), -1)])
        used = weights > 0
        yield j[used], weights[used], start + np.nonzero(used)[0]


class Landings:
    """The weight of the shortcuts that land on shell s from shell s + gain, for many such pairs of shells.

    It is Σ l^−α over the sites of the nearer shell, averaged over the sites of the further.

    The lengths serve every d above 1. On a `ring` a shell is two sites, so all but two terms are left out.
    Terms have seven digits, since they are most of the solver's memory and of the time for a new α.
    """

    def __init__(self, s: Floats, gain: Floats, ring: bool) -> None:
        self._s, self._gain, self._inner = s, gain, not ring
        detours, counts = [], np.zeros(len(s) + 1, dtype=np.int64)
        for j, _, landing in _terms(s, gain, self._inner):
            detours.append(np.log1p(2 * j / gain[landing]).astype(np.float32))
            counts += np.bincount(landing + 1, minlength=len(counts))
        self._log_detours, self._starts = np.concatenate(detours), counts.cumsum()
        self._weights: dict[int, NDArray[np.float32]] = {}

    def _shares(self, d: int) -> NDArray[np.float32]:
        """Return the pairs of sites that each term stands for, over the sites of the further shell."""
        if d not in self._weights:
            s, gain = self._s, self._gain
            sizes = shell_size(d, s + gain)
            parts = [
                (weights * pairs(d, j + gain[n], j, s[n] - j) / sizes[n]).astype(np.float32)
                for j, weights, n in _terms(s, gain, self._inner)
            ]
            self._weights[d] = np.concatenate(parts)
        return self._weights[d]

    def masses(self, d: int, alpha: float, count: int) -> Floats:
        """Return the weights of the first `count` pairs of shells."""
        terms = self._log_detours[: self._starts[count]] * np.float32(-alpha)
        np.exp(terms, out=terms)
        terms *= self._shares(d)[: len(terms)]
        return np.asarray(np.add.reduceat(terms, self._starts[:count]) * self._gain[:count] ** -alpha)
