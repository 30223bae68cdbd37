"""A rough mean route length, in microseconds, for estimates of run time and for progress."""

import math
from functools import cache

import numpy as np

from navsw.solvers.work import Floats

OCTAVES: Floats = np.arange(0, 63.0)
"""log₂ of the distances at which the forecast is made. They are fixed, which keeps it monotone in L."""


def _mass(power: float, low: Floats | float, log_ratio: Floats | float) -> Floats:
    """∫ l^(power−1) dl from `low` to `low`·exp(`log_ratio`)."""
    if abs(power) < 1e-9:
        return np.asarray(log_ratio)
    return np.asarray(low**power * np.expm1(power * log_ratio) / power)


def _useful_mass(d: int, alpha: float, r: Floats, gain: Floats, left: Floats) -> Floats:
    """The mass of l^−α, per unit of solid angle, that gains more than each `gain`."""
    lengths = _mass(d - alpha, gain + 0.5, np.log1p(2 * left / (gain + 0.5)))
    return np.asarray(lengths * 0.5 * (left / r) ** (d - 1) / d)


@cache
def _samples(octaves: int) -> tuple[Floats, Floats, Floats, Floats]:
    """r, the gain, the distance left, and the width in ln r that each sample stands for.

    A shortcut from distance r (a row) gains g (a column). The columns sample g by octaves up to r/2, and then
    the distance r − g that is left, by octaves down from r/2.
    """
    r, shares = 2.0 ** OCTAVES[:octaves, None], 2.0 ** -(OCTAVES[:octaves] + 1.5)
    gain, left = np.hstack([r * shares, r * (1 - shares)]), np.hstack([r * (1 - shares), r * shares])
    return r, gain, left, math.log(2) * np.minimum(gain / left, 1) * (left > 0.5)


def moves_from(d: int, alpha: float, q: float, reach: float, p: int) -> Floats:
    """The mean moves from each distance 2^OCTAVES, where shortcuts are up to `reach` long.

    It is ∫ d(ln r) / v(r), where v is the mean fall of ln r in one move. It stops well past `reach`.
    """
    total = _mass(d - alpha, 0.5, math.log(2 * reach))
    r, gain, left, width = _samples(min(8 * (int(math.log2(reach) + 3) // 8 + 1), len(OCTAVES)))
    chance = -np.expm1(_useful_mass(d, alpha, r, gain, left) * (-q / total))
    speed = np.log1p(p / r[:, 0]) + (chance * width * (p < gain)).sum(axis=1)
    moves = np.zeros(len(OCTAVES))
    moves[1 : len(speed)] = math.log(2) / np.sqrt(speed[:-1] * speed[1:])
    return np.asarray(1 + moves.cumsum())
