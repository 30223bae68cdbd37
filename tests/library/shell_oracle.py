"""The shell equation summed term by term, with no mesh. It shares no code with the solver."""

import itertools
import math
from functools import lru_cache

import numpy as np
from scipy.signal import convolve
from scipy.special import comb


def torus_shells(d, L):
    """The number of sites at each distance."""
    axis = np.bincount(np.minimum(np.arange(L), L - np.arange(L))).astype(float)
    sizes = np.ones(1)
    for _ in range(d):
        sizes = np.convolve(sizes, axis)
    return sizes


@lru_cache(maxsize=4)
def _coefficients(d):
    axis = np.array([[[1, 2], [2, 2]], [[2, 2], [2, 0]]])
    product = np.ones((1, 1, 1), dtype=int)
    for _ in range(d):
        product = convolve(product, axis, method="direct")
    return product


@lru_cache(maxsize=2)
def counted_masses(d, alpha, reach):
    """[r, s]: Σ l^−α over the sites at distance s ≤ r − 2, averaged over those at distance r."""
    n = np.arange(reach + 1)
    ways = np.column_stack([n == 0, *(comb(n - 1, p - 1) for p in range(1, d + 1))])
    sizes = torus_shells(d, 2 * reach + 1)
    kernel = np.concatenate([[0], np.arange(1.0, 2 * reach + 1) ** -alpha])
    masses = np.zeros((reach + 1, reach + 1))
    for m in range(reach - 1):
        k = n[: reach + 1 - m]
        pairs = ways[k] @ (_coefficients(d) @ ways[m]) @ ways[k].T
        masses[m:, m:] += pairs * np.lib.stride_tricks.sliding_window_view(kernel, len(k))[: len(k)]
    return np.tril(masses, -2) / sizes[: reach + 1, None]


def enumerated_masses(d, alpha, reach):
    """The same, from every pair of sites."""
    sites = np.array(
        [x for x in itertools.product(range(-reach, reach + 1), repeat=d) if sum(map(abs, x)) <= reach]
    )
    radii = abs(sites).sum(axis=1)
    masses = np.zeros((reach + 1, reach + 1))
    for site, r in zip(sites, radii, strict=True):
        nearer = radii <= r - 2
        lengths = abs(sites[nearer] - site).sum(axis=1).astype(float)
        masses[r] += np.bincount(radii[nearer], lengths**-alpha, reach + 1)
    return masses / np.bincount(radii)[:, None]


def times(model):
    """τ at r = 0..⌊L/4⌋."""
    reach, sizes = model.L // 4, torus_shells(model.d, model.L)
    total = sizes[1:] @ np.arange(1.0, len(sizes)) ** -model.alpha
    chances = counted_masses(model.d, model.alpha, reach).cumsum(axis=1) / total
    fraction, whole = math.modf(model.q)
    hits = -np.expm1(whole * np.log1p(-chances) + np.log1p(-fraction * chances))
    g = np.ones(reach)
    for r in range(2, reach + 1):
        g[r - 1] = 1 - hits[r, : r - 1] @ g[: r - 1]
    return np.concatenate([[0], g.cumsum()])
