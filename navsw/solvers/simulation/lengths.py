"""The mean length of a shortcut with Euclidean distance, or on the open grid.

A site's mean is Σ l^(1−α) / Σ l^−α over the other sites. Let u be l, or l² for Euclidean distance: either way
it is a sum over the axes. Each of the two sums is then Σ u^−k for some k ≥ −1, and with s = k + 2,

    Σ u^−k = 1/Γ(s) ∫ t^s Σ u² e^(−tu) d(ln t).

The inner sum splits into sums along single axes. It has only positive terms, and the site itself drops out.
"""

import math
from functools import lru_cache, reduce

import numpy as np

from navsw.solvers.shells.sums import gauss_sum
from navsw.solvers.work import Floats

_STEP = 0.25  # in ln t, at which the trapezium rule is good to 10⁻⁶
_POINTS = 8
_SITE_POINTS = {1: 64, 2: 32, 3: 16, 4: 8}  # along an axis of the open grid


def _along_axis(reach: int, power: int, t: Floats) -> Floats:
    """Σ uⁿ e^(−tu) over the offsets from 1 to `reach`, in a row for each n = 0, 1, 2."""
    edges = np.minimum([0, *(_POINTS * 2.0 ** np.arange(reach.bit_length() + 1))], float(reach))
    x, weights = gauss_sum(np.diff(edges), _POINTS)
    u = (edges[:-1, None] + x).ravel() ** power
    return np.asarray(weights.ravel() * u ** np.arange(3)[:, None] @ np.exp(-np.outer(u, t)))


def _joined(a: Floats, b: Floats) -> Floats:
    """The three sums over some axes and over one more, each of shape (n, site, t), for all pairs of sites."""
    a, b = a[:, :, None], b[:, None]
    sums = [a[0] * b[0], a[0] * b[1] + a[1] * b[0], a[0] * b[2] + 2 * a[1] * b[1] + a[2] * b[0]]
    return np.array(sums).reshape(3, -1, a.shape[-1])


def _places(d: int, L: int) -> tuple[Floats, Floats]:
    """Some distances from the nearer edge of an open grid, and the share of an axis that each stands for."""
    x, weights = gauss_sum(np.array([float((L + 1) // 2)]), _SITE_POINTS[d])
    places = x[weights > 0] - 1
    weights = weights[weights > 0] * np.where(2 * places == L - 1, 0.5, 1)  # the middle has no twin
    return np.rint(places), weights / weights.sum()


@lru_cache(maxsize=256)
def mean_length(d: int, alpha: float, L: int, boundary: str, distance: str) -> float:
    """Good to 10⁻⁵ on the torus. On the open grid it is a mean over a few sites, and good to 1%."""
    power = 2 if distance == "euclidean" else 1
    log_t = np.arange(-power * math.log(d * L) - 14, 4.5, _STEP)
    if boundary == "torus":
        reaches, shares = [(L // 2, (L - 1) // 2)], np.ones(1)
    else:
        places, shares = _places(d, L)
        reaches = [(int(place), L - 1 - int(place)) for place in places]
    both_ways = [sum(_along_axis(reach, power, np.exp(log_t)) for reach in pair) for pair in reaches]
    axis = np.stack(both_ways, axis=1)
    axis[0] += 1  # the offset 0
    squares = reduce(_joined, [axis] * d)[2]
    moment, mass = (
        squares @ np.exp(s * log_t) / math.gamma(s) for s in (2 + (alpha - 1) / power, 2 + alpha / power)
    )
    return float(reduce(np.multiply.outer, [shares] * d).ravel() @ (moment / mass))
