"""Sums of a smooth function over x = 1..count, from a few of its values."""

from functools import cache
from math import comb

import numpy as np
from numpy.polynomial import legendre
from scipy.special import bernoulli

from navsw.solvers.work import Floats


def gauss_sum(count: Floats, points: int) -> tuple[Floats, Floats]:
    """Return points and weights, along a new last axis, that sum any polynomial of degree below 2·points.

    This is Gauss quadrature for the discrete Chebyshev polynomials. A short sum is taken term by term, and
    padded with weights of zero. A count above `points` need not be whole.
    """
    k = np.arange(1.0, points + 1)
    x = np.tile(k, (*count.shape, 1))
    weights = (x <= count[..., None]).astype(np.float64)
    long = count > points
    size = count[long][:, None]
    # Scaled to the unit interval, the rule depends on 1/count² alone, and long sums all share one.
    grains, rule = np.unique(np.round(count[long] ** -2.0, 13), return_inverse=True)
    jacobi = np.zeros((len(grains), points, points))
    k = k[:-1]
    jacobi[:, range(1, points), range(points - 1)] = k * np.sqrt(
        (1 - np.outer(grains, k * k)) / (16 * k * k - 4)
    )
    # Golub and Welsch: the points are this matrix's eigenvalues, and its eigenvectors give the weights.
    roots, vectors = np.linalg.eigh(jacobi)
    x[long] = (size + 1) / 2 + size * roots[rule]
    weights[long] = size * (vectors[:, 0] ** 2)[rule]
    return x, weights


@cache
def _euler_maclaurin(points: int = 16) -> tuple[Floats, Floats]:
    """Return Gauss points on the unit interval, and weights for the integral and its first corrections."""
    y, weights = legendre.leggauss(points)
    shapes = np.linalg.inv(legendre.legvander(y, points - 1))
    first, third = (
        legendre.legval(np.array([-1, 1]), legendre.legder(shapes, n, 2)) @ [-1, 1] for n in (1, 3)
    )
    return (y + 1) / 2, np.array([weights / 2, -first / 24, 7 * third / 5760])


def smooth_sum(count: Floats) -> tuple[Floats, Floats]:
    """A quicker `gauss_sum`, for a function that takes a hundred terms or more to change much."""
    x, weights = _euler_maclaurin()
    count = count[:, None]
    factors = count ** np.array([1, -1, -3])
    factors[:, 2:] *= count > 30  # over fewer terms it would be rounding error alone
    return 0.5 + count * x, factors @ weights


def centred(x: Floats, count: Floats) -> Floats:
    """Return the variable of the polynomials below: −1 at x = 0, and 1 at x = count."""
    return 2 * x / count - 1


def powers(y: Floats, terms: int) -> Floats:
    """Return 1, y, y², … along a new last axis."""
    return np.vander(y.ravel(), terms, increasing=True).reshape(*y.shape, terms)


def lagrange(nodes: Floats, count: Floats) -> Floats:
    """Return the nodes' Lagrange polynomials, as coefficients by (…, power of `centred`, node)."""
    return np.asarray(np.linalg.inv(powers(centred(nodes, count[..., None]), nodes.shape[-1])))


@cache
def _faulhaber(terms: int) -> Floats:
    """Return, at [k, n, m], the coefficient of hᵏ⁻¹yⁿ in the sum of yᵐ over steps of h up to y."""
    numbers = bernoulli(terms)
    numbers[1] = 0.5
    table = np.zeros((terms, terms + 1, terms))
    for m in range(terms):
        for k in range(m + 1):
            table[k, m + 1 - k, m] = comb(m + 1, k) * numbers[k] / (m + 1)
    table[:, 0] = -np.einsum("knm,n->km", table, (-1.0) ** np.arange(terms + 1))  # the sum is empty at y = −1
    return table


def running_sums(polynomials: Floats, count: Floats) -> Floats:
    """Return the sums from 1 to x of the polynomials of `lagrange`, as polynomials of one degree more."""
    terms = polynomials.shape[-2]
    steps = powers(2 / count, terms) * count[..., None] / 2
    return np.asarray(np.tensordot(steps, _faulhaber(terms), 1) @ polynomials)
