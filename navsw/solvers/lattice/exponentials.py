"""A power law as a short sum of exponentials."""

import math

import numpy as np

from navsw.solvers.work import Floats

JACOBI_NODES = 8


def _gauss(diagonal: Floats, beside: Floats) -> tuple[Floats, Floats]:
    """Nodes, and weights that sum to 1, from a Jacobi matrix (Golub and Welsch)."""
    nodes, vectors = np.linalg.eigh(np.diag(diagonal) + np.diag(beside, -1))
    return nodes, vectors[0] ** 2


def _legendre(count: int) -> tuple[Floats, Floats]:
    """The Gauss rule for the uniform density on [0, 1]."""
    k = np.arange(1.0, count)
    return _gauss(np.full(count, 0.5), k / np.sqrt(16 * k**2 - 4))


def _jacobi(count: int, alpha: float) -> tuple[Floats, Floats]:
    """The Gauss rule for the density α·t^(α−1) on [0, 1].

    Written in α itself: a library rule takes the exponent α − 1, in which a tiny α is lost.
    """
    k = np.arange(1.0, count)
    odd = np.append(alpha / (1 + alpha), (k + alpha) ** 2 / ((2 * k + alpha) * (2 * k + 1 + alpha)))
    even = np.append(0.0, k**2 / ((2 * k - 1 + alpha) * (2 * k + alpha)))
    return _gauss(odd + even, np.sqrt(odd[:-1] * even[1:]))


def _legendre_nodes(alpha: float, longest: int) -> int:
    return math.ceil((5 + 0.3 * alpha) * (math.log(longest) + 1.5) + alpha) + 2


def term_count(alpha: float, longest: int) -> int:
    return JACOBI_NODES + _legendre_nodes(alpha, longest)


def power_law_terms(alpha: float, longest: int) -> tuple[Floats, Floats]:
    """Rates t and weights w ≥ 0 with l^−α = Σ w·exp(−t·l) to a relative 10⁻¹² for 2 ≤ l ≤ longest.

    They are a quadrature of Γ(α)·l^−α = ∫ t^(α−1)·exp(−t·l) dt: Gauss–Jacobi while exp(−t·l) is
    nearly a polynomial for every l, then Gauss–Legendre in ln t.
    """
    split, end = 3 / longest, 15 + 1.5 * alpha
    span = math.log(end / split)
    slow, slow_weights = _jacobi(JACOBI_NODES, alpha)
    nodes, fast_weights = _legendre(_legendre_nodes(alpha, longest))
    fast = split * np.exp(span * nodes)
    weights = np.append(split**alpha * slow_weights, alpha * span * fast**alpha * fast_weights)
    # At α = 0 the first node is 0, or round-off about it, and callers divide by 1 − z.
    return np.append(split * np.maximum(slow, 1e-30), fast), weights / math.gamma(1 + alpha)


def powers(rates: Floats, exponents: Floats) -> Floats:
    """z^exponent for z = exp(−t), of shape (*exponents.shape, terms). Cut off early: subnormals are slow."""
    logarithms = np.multiply.outer(exponents, rates)
    return np.where(logarithms < 200, np.exp(-np.minimum(logarithms, 200)), 0.0)
