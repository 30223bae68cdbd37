"""A rough mean route length, in microseconds, for estimates of run time and for progress."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from navsw.solvers.work import Floats, Ints

OCTAVES: Floats = np.arange(0, 63.0)
"""log₂ of the distances at which the forecast is made. They are fixed, which keeps it monotone in L."""


def _mass(power: float, log_low: Floats | float, log_ratio: Floats | float) -> Floats:
    """∫ l^(power−1) dl, from ln l = `log_low` over a further `log_ratio`."""
    if abs(power) < 1e-9:
        return np.asarray(log_ratio)
    return np.asarray(np.exp(power * log_low) * np.expm1(power * log_ratio) / power)


@dataclass(frozen=True)
class _Gains:
    """Samples of the gain g of a shortcut from each distance r. None of this depends on α or q.

    They take g by octaves up to r/2, and then the distance r − g that is left, by octaves down from r/2.
    """

    r: Floats
    row: Ints  # which r each sample is from
    log_shortest: Floats  # of the shortcuts that gain more than g
    log_ratio: Floats  # of the longest of them to the shortest
    aimed: Floats  # the share of their mass that points the right way
    width: Floats  # in ln r, that each sample stands for


@lru_cache(maxsize=32)  # at most 160 kB each
def _gains(d: int, octaves: int, p: int) -> _Gains:
    r, shares = 2.0 ** OCTAVES[:octaves, None], 2.0 ** -(OCTAVES[:octaves] + 1.5)
    gain, left = np.hstack([r * shares, r * (1 - shares)]), np.hstack([r * (1 - shares), r * shares])
    row, column = np.nonzero((left > 0.5) & (p < gain))
    gain, left = gain[row, column], left[row, column]
    aimed, width = 0.5 * (left / r[row, 0]) ** (d - 1) / d, math.log(2) * np.minimum(gain / left, 1)
    return _Gains(r[:, 0], row, np.log(gain + 0.5), np.log1p(2 * left / (gain + 0.5)), aimed, width)


def moves_from(d: int, alpha: float, q: float, reach: float, p: int) -> Floats:
    """The mean moves from each distance 2^OCTAVES, where shortcuts are up to `reach` long.

    It is ∫ d(ln r) / v(r), where v is the mean fall of ln r in one move. It stops well past `reach`.
    """
    total = _mass(d - alpha, math.log(0.5), math.log(2 * reach))
    gains = _gains(d, min(8 * (int(math.log2(reach) + 3) // 8 + 1), len(OCTAVES)), p)
    useful = _mass(d - alpha, gains.log_shortest, gains.log_ratio) * gains.aimed
    falls = np.bincount(gains.row, -np.expm1(useful * (-q / total)) * gains.width, len(gains.r))
    speed = np.log1p(p / gains.r) + falls
    moves = np.zeros(len(OCTAVES))
    moves[1 : len(speed)] = math.log(2) / np.sqrt(speed[:-1] * speed[1:])
    return np.asarray(1 + moves.cumsum())
