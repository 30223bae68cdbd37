"""The mesh: equal panels in t = ln r, on each of which a function is a polynomial through Radau IIA nodes."""

from functools import cache

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import ArrayLike

from navsw.solvers.work import Floats

WIDTH = 0.5
ORDER = 12

# Radau IIA nodes end on the panel's edge, which keeps the march stable however stiff the equation gets.
NODES: Floats = (1 + legendre.legroots([0] * (ORDER - 1) + [-1, 1]).real) / 2
NODES[-1] = 1.0
_TO_LEGENDRE = np.linalg.inv(legendre.legvander(2 * NODES - 1, ORDER - 1))


def cardinal(position: Floats) -> Floats:
    """Return the nodes' Lagrange polynomials at positions from 0 to 1 in a panel, along a new last axis."""
    return np.asarray(legendre.legvander(2 * position - 1, ORDER - 1) @ _TO_LEGENDRE)


def log_nodes(first: int, count: int) -> Floats:
    """Return ln r at the nodes of `count` panels, with a row for each. Panel k begins at ln r = k·WIDTH."""
    return WIDTH * (np.arange(first, first + count)[:, None] + NODES)


@cache
def _unit_gauss(points: int) -> tuple[Floats, Floats]:
    x, w = legendre.leggauss(points)
    return (x + 1) / 2, w / 2


def gauss(start: ArrayLike, end: ArrayLike, points: int) -> tuple[Floats, Floats]:
    """Return Gauss–Legendre points and weights on each interval, along a new last axis."""
    x, w = _unit_gauss(points)
    span = np.subtract(end, start)[..., None]
    return np.asarray(start)[..., None] + span * x, span * w


def clustered_gauss(start: ArrayLike, end: ArrayLike, points: int) -> tuple[Floats, Floats]:
    """Like `gauss`, in the angle of a half circle, which absorbs square-root behaviour at both ends."""
    angle, weight = gauss(0, np.pi, points)
    span = np.subtract(end, start)[..., None]
    return np.asarray(start)[..., None] + span * np.sin(angle / 2) ** 2, span * np.sin(angle) / 2 * weight


def panel_moments(powers: ArrayLike, until: ArrayLike = 1.0) -> Floats:
    """Return ∫ φⱼ(s) (s/r)^p ds/s from a panel's start to r, which lies at position `until` in the panel.

    φⱼ is the Lagrange polynomial of node j, and j is the last axis of the result.
    """
    position, weight = gauss(0, until, 2 * ORDER)
    lag = WIDTH * (position - np.asarray(until)[..., None])
    factor = WIDTH * weight * np.exp(np.asarray(powers)[..., None] * lag)
    return np.asarray(np.einsum("...n,...nj->...j", factor, cardinal(position)))
