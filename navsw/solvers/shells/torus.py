"""The torus's own normalisation and mean shortcut length, at any L."""

from functools import cache, lru_cache
from math import comb

import numpy as np

from navsw.model import SIDE, Model
from navsw.solvers.lattice.shortcuts import Shortcuts, shell_sizes
from navsw.solvers.shells.counting import shell_size
from navsw.solvers.shells.sums import gauss_sum, smooth_sum
from navsw.solvers.work import Floats

_POINTS = 12
_SHORT = 512  # up to this side every length is taken as it is
_OCTAVES = np.array([0, *(_POINTS * 2.0 ** np.arange(int(SIDE.high).bit_length()))])


@cache
def _unwrapped(d: int) -> tuple[Floats, Floats]:
    """Return some lengths in each octave, and the sites that each stands for on an endless lattice."""
    x, weights = gauss_sum(np.diff(_OCTAVES), _POINTS)
    lengths = (_OCTAVES[:-1, None] + x).ravel()
    return lengths, weights.ravel() * shell_size(d, lengths)


def _wrapped(d: int, L: int, start: int) -> tuple[Floats, Floats]:
    """Return the same as `_unwrapped` for the lengths beyond `start`, where the cube cuts the shells.

    The shells' sizes are the coefficients of ((1 + x − x^a − x^b)/(1 − x))^d, with a = ⌊L/2⌋ + 1 and
    b = ⌊(L+1)/2⌋. So they are a polynomial between one sum of a's and b's and the next.
    """
    longest = d * (L // 2)
    terms, kinks = [], {start, longest}
    for a in range(d + 1):
        for b in range(d + 1 - a):
            shift, rest = a * (L // 2 + 1) + b * ((L + 1) // 2), d - a - b
            kinks.add(min(max(shift - 1, start), longest))
            factor = (-1) ** (a + b) * comb(d, a) * comb(d - a, b)
            terms += [(shift, shift + i, factor * comb(rest, i)) for i in range(rest + 1)]
    onsets, powers, factors = np.array(terms, dtype=np.float64).T
    edges = np.array(sorted(set(map(float, kinks))))
    x, weights = smooth_sum(edges[1:] - edges[:-1])
    lengths = (edges[:-1, None] + x).reshape(-1, 1)
    # The coefficient of xˡ in xᵖ/(1 − x)^d is C(l − p + d − 1, d − 1), from the term's onset on.
    ways = (lengths > onsets - 0.5).astype(np.float64)
    beyond = lengths - powers
    for k in range(1, d):
        ways *= beyond / k + 1
    return lengths.ravel(), weights.ravel() * (ways @ factors)


@lru_cache(maxsize=64)  # at most 30 kB each
def _lengths(d: int, L: int) -> tuple[Floats, Floats]:
    """Return ln l, and as two rows the weights that turn l^−α into its total and its first moment."""
    if L <= _SHORT:
        sites = shell_sizes(d, L)[1:]
        lengths = np.arange(1.0, len(sites) + 1)
    else:
        # The octaves that end within L/2 are those of an endless lattice.
        whole_octaves = int(_OCTAVES.searchsorted(float(L // 2 - 2))) - 1
        inner_lengths, inner_sites = _unwrapped(d)
        outer_lengths, outer_sites = _wrapped(d, L, int(_OCTAVES[whole_octaves]))
        inner = slice(whole_octaves * _POINTS)
        lengths = np.concatenate([inner_lengths[inner], outer_lengths])
        sites = np.concatenate([inner_sites[inner], outer_sites])
    return np.log(lengths), np.array([sites, sites * lengths])


@lru_cache(maxsize=1024)
def _moments(d: int, alpha: float, L: int) -> tuple[float, float]:
    """Return 𝒩 and l̄."""
    log_lengths, weights = _lengths(d, L)
    mass, moment = weights.dot(np.exp(-alpha * log_lengths)).tolist()
    return 1 / mass, moment / mass


def shortcuts(model: Model) -> Shortcuts:
    """Return the exact lattice's shortcuts, without a pass over every length."""
    return Shortcuts(model, *_moments(model.d, model.alpha, model.L))


def normalisation(model: Model) -> float:
    """Return 𝒩, from 1/𝒩 = Σ l^−α over the other sites of the torus."""
    return _moments(model.d, model.alpha, model.L)[0]


def mean_length(model: Model) -> float:
    """Return l̄, the mean length of a shortcut on the torus."""
    return _moments(model.d, model.alpha, model.L)[1]
