"""The tabulated ratio of the lattice's τ(r) to the shell equation's n.

Nothing wraps within L/4, so q and L act only through n. The ratio is then a smooth function of d, α,
a = ln n and b = ln(r/n). The table holds the coefficients of a cubic spline for ln(ratio)/`envelope`.
"""

import math
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import map_coordinates

from navsw.model import ALPHA, SIDE
from navsw.solvers.work import Floats

FOLDER = Path(__file__).parent / "data"
TABLE_FILE = "ratios.npz"
DIMENSIONS = 2, 3, 4

SHAPE = 72, 44, 96
"""The nodes along α, a and b. The outer MARGIN lie beyond the range, to keep the spline's ends out of it."""
MARGIN = 2

UNIT = 1e-4
"""The file holds the coefficients as whole multiples of this."""

_LONGEST = math.log(SIDE.high / 4)


def envelope(alpha: Floats | float, a: Floats | float, b: Floats | float) -> Floats:
    """Return the factor of ln(ratio) that is known in advance.

    It is 0 where the shell equation is exact: at α = 0, on routes of one step, and without shortcuts.
    """
    return np.asarray(np.expm1(-a) * np.expm1(-b) * (alpha / (1 + alpha)))


def _stretched_alpha(d: int, alpha: float) -> float:
    """Stretch α so that nodes crowd round d and d + 1, where T changes within about 1/ln r."""
    return 1.5 * alpha + math.asinh((alpha - d) / 0.05) + math.asinh((alpha - d - 1) / 0.05)


def _stretched_steps(a: Any) -> Any:
    """Stretch a = ln n so that nodes crowd on routes of a few steps, where the ratio has a stair for each."""
    return np.log1p(a) + 5 * np.tanh(a / 2.5)


def _stretched_speed(b: Any) -> Any:
    """Stretch b = ln(r/n) so that nodes crowd where a step gains a few sites. The ratio ripples there."""
    return np.log1p(b) + 10 * b / (b + 2)


_INNER = [count - 1 - 2 * MARGIN for count in SHAPE]
_STEPS_DENSITY = _INNER[1] / _stretched_steps(_LONGEST)
_SPEED_DENSITY = _INNER[2] / _stretched_speed(_LONGEST)


@cache
def _alpha_ends(d: int) -> tuple[float, float]:
    return _stretched_alpha(d, ALPHA.low), _stretched_alpha(d, ALPHA.high)


def places(d: int, alpha: float, a: Floats | float, b: Floats | float) -> Floats:
    """Return where these points lie in the table, counted in nodes, with a row for each of its axes."""
    low, high = _alpha_ends(d)
    found = np.empty((3, np.size(a)))
    found[0] = _INNER[0] * (_stretched_alpha(d, alpha) - low) / (high - low)
    found[1] = _stretched_steps(a) * _STEPS_DENSITY
    found[2] = _stretched_speed(b) * _SPEED_DENSITY
    found += MARGIN
    return found


@cache
def _shipped(d: int) -> NDArray[np.float32]:
    """Return the spline's coefficients for dimension d, from the file that ships with navsw."""
    with np.load(FOLDER / TABLE_FILE) as tables:
        return np.asarray(tables[f"d{d}"] * UNIT, dtype=np.float32)


def ratio(d: int, alpha: float, r: Floats | float, steps: Floats | float) -> Floats:
    """Return the lattice's time over the shell equation's, at distances `r` from which that takes `steps`."""
    a, b = np.log(steps), np.log(r / steps)
    spline = map_coordinates(_shipped(d), places(d, alpha, a, b), np.float64, mode="mirror", prefilter=False)
    log_ratio = spline * envelope(alpha, a, b)
    return np.asarray(np.exp(np.maximum(log_ratio, 0)))  # no measured ratio has been below 1
