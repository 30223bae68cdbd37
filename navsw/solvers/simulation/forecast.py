"""A rough mean route length, in microseconds, for estimates of run time and for progress."""

import math
from functools import lru_cache

import numpy as np

from navsw.solvers.work import Floats

OCTAVES: Floats = np.arange(0, 63.0)
"""log₂ of the distances at which the forecast is made. They are fixed, which keeps it monotone in L."""

_R = 2.0 ** OCTAVES[:, None]
_SHARES = 2.0 ** -(OCTAVES + 1.5)

# A shortcut from distance r (a row) gains g (a column). The columns sample g by octaves up to r/2,
# and then the distance r − g that is left, by octaves down from r/2.
_GAIN = np.hstack([_R * _SHARES, _R * (1 - _SHARES)])
_LEFT = np.hstack([_R * (1 - _SHARES), _R * _SHARES])
_LOG_WIDTH = math.log(2) * np.minimum(_GAIN / _LEFT, 1) * (_LEFT > 0.5)


def _mass(power: float, low: Floats | float, log_ratio: Floats | float) -> Floats:
    """∫ l^(power−1) dl from `low` to `low`·exp(`log_ratio`)."""
    if abs(power) < 1e-9:
        return np.asarray(log_ratio)
    return np.asarray(low**power * np.expm1(power * log_ratio) / power)


@lru_cache(maxsize=8)
def _useful_mass(d: int, alpha: float) -> Floats:
    """The mass of l^−α, per unit of solid angle, that gains more than each of `_GAIN`."""
    lengths = _mass(d - alpha, _GAIN + 0.5, np.log1p(2 * _LEFT / (_GAIN + 0.5)))
    return np.asarray(lengths * 0.5 * (_LEFT / _R) ** (d - 1) / d)


def moves_from(d: int, alpha: float, q: float, reach: float, p: int) -> Floats:
    """The mean moves from each distance 2^OCTAVES, where shortcuts are up to `reach` long.

    It is ∫ d(ln r) / v(r), where v is the mean fall of ln r in one move.
    """
    total = _mass(d - alpha, 0.5, math.log(2 * reach))
    chance = -np.expm1(_useful_mass(d, alpha) * (-q / total))
    speed = np.log1p(p / _R[:, 0]) + (chance * _LOG_WIDTH * (p < _GAIN)).sum(axis=1)
    return np.asarray(1 + np.append(0, np.cumsum(math.log(2) / np.sqrt(speed[:-1] * speed[1:]))))
