"""Quadrature tables that depend on the dimension alone.

With s = r·u, l = r·y and κ(l) = k(l)·l^(d+1), the integral in the equation is

    ∫₀^r G(r,s) g(s) ds = ∫ κ(ry) dy/y² ∫ cap(y,u) g(ru) du,     |1−y| < u < 1,

where cap is the solid angle under which a shortcut of length y ends within u of the target. It is split by u.
*Near* is the node's own panel and the one before, where G is singular. *Far* is all the rest, where
G/u^d is analytic in u², so that a few running moments of g carry the whole history.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial, chebyshev
from scipy.special import betainc

from navsw.solvers.continuum.panels import (
    NODES,
    ORDER,
    WIDTH,
    cardinal,
    clustered_gauss,
    gauss,
    panel_moments,
)
from navsw.solvers.work import Floats
from navsw.theory import sphere_area

FAR_TERMS = 14
_FAR_SAMPLES = 18
# Shortcuts shorter than r·exp(LOG_LOCAL) see g as constant, and are summed in closed form.
LOG_LOCAL = -21.0


@dataclass(frozen=True)
class Quadrature:
    """The weights hold κ's factor y^(d+1), so they apply to samples of k(ry)·r^(d+1)."""

    near_log_y: Floats  # (node, sample): where the near part samples κ
    near_weights: Floats  # (node, sample, 2·ORDER): on g in the own panel, then in the one before
    far_log_y: Floats  # (sample,)
    far_series: Floats  # (sample, term): samples of κ → Chebyshev series of G/u^d in u²
    far_monomials: Floats  # (node, term, term): that series → weights on the running moments
    moment_decay: Floats  # (term,): what one panel does to a moment
    moment_gain: Floats  # (term, ORDER): what it adds


def _cap(d: int, y: Floats, v: Floats) -> Floats:
    """Return the solid angle under which a shortcut of length y ends within u of the target.

    It takes v = 1−u itself, so that short shortcuts lose no digits.
    """
    x = np.maximum((y - v) * (2 - v - y) / (4 * y), 0)
    if d == 1:  # one of the two directions
        return np.full_like(x, sphere_area(d) / 2)
    return np.asarray(sphere_area(d) * betainc((d - 1) / 2, (d - 1) / 2, x))


def _near_lengths(own: float, before: float) -> tuple[Floats, Floats]:
    """Return points and weights in ln y, broken where a shortcut begins or ceases to reach a panel."""
    grading = np.log(own) + (LOG_LOCAL - np.log(own)) * np.linspace(1, 0, 10) ** 1.3
    breaks = np.log([own, before, 2 - before, 2 - own, 2])
    pieces = [gauss(grading[:-1], grading[1:], 8)]
    pieces += [clustered_gauss(breaks[n], breaks[n + 1], size) for n, size in enumerate((26, 24, 16, 12))]
    return np.concatenate([t.ravel() for t, _ in pieces]), np.concatenate([w.ravel() for _, w in pieces])


def _near_tables(d: int, node: float) -> tuple[Floats, Floats]:
    """Return the samples of ln y for one node of a panel, and their weights on g in the two near panels."""
    edges = -np.expm1(-WIDTH * np.array([0, node, node + 1]))  # values of v = 1−u
    log_y, weight = _near_lengths(edges[1], edges[2])
    y = np.exp(log_y)
    reach = np.minimum(y, 2 - y)
    blocks = []
    for back in (0, 1):
        # v = reach − z² absorbs the square root with which the cap opens.
        low, high = (np.sqrt(np.maximum(reach - edge, 0)) for edge in (edges[back + 1], edges[back]))
        z, z_weight = gauss(low, high, 2 * ORDER)
        v = np.clip(reach[:, None] - z**2, edges[back], edges[back + 1])
        shapes = cardinal(node + back + np.log1p(-v) / WIDTH)
        blocks.append(np.einsum("yz,yzj->yj", 2 * z * z_weight * _cap(d, y[:, None], v), shapes))
    return log_y, np.hstack(blocks) * (weight / y)[:, None]


def _far_tables(d: int, largest_u: float) -> tuple[Floats, Floats]:
    """Return the samples of ln y for the far part, and the matrix that turns them into a series in u²."""
    low, high = np.log1p([-largest_u, largest_u])
    samples, terms = chebyshev.chebpts1(_FAR_SAMPLES), chebyshev.chebpts1(FAR_TERMS)
    u = largest_u * np.sqrt((terms + 1) / 2)
    y, weight = clustered_gauss(1 - u, 1 + u, 48)
    shapes = chebyshev.chebvander((2 * np.log(y) - low - high) / (high - low), _FAR_SAMPLES - 1)
    shapes = shapes @ np.linalg.inv(chebyshev.chebvander(samples, _FAR_SAMPLES - 1))
    mass = np.einsum("uy,uyn->un", weight * _cap(d, y, 1 - u[:, None]) / y**2, shapes) / u[:, None] ** d
    series = np.linalg.solve(chebyshev.chebvander(terms, FAR_TERMS - 1), mass)
    return low + (high - low) * (samples + 1) / 2, series.T


@cache
def geometry(d: int) -> Quadrature:
    """Return the quadrature tables of dimension d. They are made once in each process."""
    near = [_near_tables(d, node) for node in NODES]
    largest_u = np.exp(-WIDTH)
    # Kept apart from far_series: their product would amplify rounding by the monomials' condition number.
    monomials = np.zeros((FAR_TERMS, FAR_TERMS))
    for n in range(FAR_TERMS):
        monomials[n, : n + 1] = Chebyshev.basis(n, domain=[0, largest_u**2]).convert(kind=Polynomial).coef
    powers = d + 1 + 2 * np.arange(FAR_TERMS)
    far_log_y, far_series = _far_tables(d, largest_u)
    return Quadrature(
        near_log_y=np.array([log_y for log_y, _ in near]),
        near_weights=np.array([weights * np.exp((d + 1) * log_y)[:, None] for log_y, weights in near]),
        far_log_y=far_log_y,
        far_series=far_series * np.exp((d + 1) * far_log_y)[:, None],
        far_monomials=monomials * np.exp(-WIDTH * np.outer(1 + NODES, powers))[:, None, :],
        moment_decay=np.exp(-WIDTH * powers),
        moment_gain=panel_moments(powers),
    )
