"""How many shortcuts of each length lead from one shell to another. None of this depends on α.

For a source at distance r, an end at distance s and a length l, write r = i+m, s = j+m and l = i+j. The
number of such pairs of sites is N(i,j,m) = Σ c_abe·w(i,a)·w(j,b)·w(m,e), where w(n,p) counts the ways to
write n as p positive parts, and c_abe is the coefficient of AᵃBᵇEᵉ in (1 + 2A + 2B + 2E + 2AB + 2AE + 2BE)^d.
"""

import itertools
from collections import Counter
from dataclasses import dataclass
from functools import cache
from math import comb

import numpy as np

from navsw.solvers.shells.sums import gauss_sum
from navsw.solvers.work import Floats, Ints

_POINTS = 4
# Where the sum over j is cut, as multiples of its shortest length. A large α needs the first cuts close.
_CUTS = np.array([1, 1.4, 2, 3, *(5 * 2.5 ** np.arange(9)), np.inf])
_BATCH = 1024


def _compositions(n: Floats, most: int) -> list[Floats]:
    """w(n,p) = C(n−1, p−1) for p = 0..most, as polynomials in n wherever n > 0."""
    ways = [(n == 0).astype(np.float64), (n > 0).astype(np.float64)]
    for p in range(1, most):
        ways.append(ways[-1] * (n - p) / p)
    return ways


def shell_size(d: int, r: Floats) -> Floats:
    """n(r), the number of sites at distance r where nothing wraps."""
    return np.asarray(sum(2**p * comb(d, p) * ways for p, ways in enumerate(_compositions(r, d))))


@cache
def _coefficients(d: int) -> Counter[tuple[int, ...]]:
    # On one axis, at most two of i, j and m are positive.
    kinds = [kind for kind in itertools.product((0, 1), repeat=3) if sum(kind) < 3]
    found: Counter[tuple[int, ...]] = Counter()
    for axes in itertools.product(kinds, repeat=d):
        found[tuple(map(sum, zip(*axes, strict=True)))] += 2 ** sum(map(any, axes))
    return found


def pairs(d: int, i: Floats, j: Floats, m: Floats) -> Floats:
    """N(i,j,m), for i > 0."""
    wi, wj, wm = (_compositions(n, d) for n in (i, j, m))
    return np.asarray(sum(c * wi[a] * wj[b] * wm[e] for (a, b, e), c in _coefficients(d).items() if a))


def _terms(d: int, s: Floats, gain: Floats) -> tuple[Floats, Floats, Ints]:
    """For `Landings`: ln l, the weights, and how many of them each landing has."""
    # N is a polynomial in j, except at j = 0 and j = s, which are taken as they are.
    last = np.maximum(s - 1, 0)[:, None]
    cuts = np.maximum(np.floor(gain[:, None] * (_CUTS - 1) / 2), _POINTS * np.arange(len(_CUTS)))
    cuts[:, 1:] = np.where(cuts[:, 1:] > last - _POINTS, last, cuts[:, 1:])
    x, inner = gauss_sum(np.diff(cuts), _POINTS)
    j = np.column_stack([0 * s, s, (cuts[:, :-1, None] + x).reshape(len(s), -1)])
    weights = np.column_stack([np.ones_like(s), s > 0, inner.reshape(len(s), -1) * (d > 1)])
    used = weights > 0
    landing = np.nonzero(used)[0]
    j, i = j[used], j[used] + gain[landing]
    shares = pairs(d, i, j, s[landing] - j) / shell_size(d, s + gain)[landing]
    return np.log(i + j), weights[used] * shares, used.sum(axis=1)


@dataclass(frozen=True)
class Landings:
    """For many pairs of shells, Σ l^−α over the sites of the nearer, averaged over those of the further."""

    log_lengths: Floats
    weights: Floats
    starts: Ints  # where each pair's terms begin, and then where the last ends

    @classmethod
    def of(cls, d: int, s: Floats, gain: Floats) -> "Landings":
        """From distance s + gain to distance s."""
        parts = [_terms(d, s[n : n + _BATCH], gain[n : n + _BATCH]) for n in range(0, len(s), _BATCH)]
        log_lengths, weights, counts = (np.concatenate(arrays) for arrays in zip(*parts, strict=True))
        return cls(log_lengths, weights, np.concatenate([[0], np.cumsum(counts)]))

    def masses(self, alpha: float, count: int) -> Floats:
        """The sums for the first `count` pairs."""
        terms = self.log_lengths[: self.starts[count]] * -alpha
        np.exp(terms, out=terms)
        terms *= self.weights[: len(terms)]
        return np.add.reduceat(terms, self.starts[:count])
