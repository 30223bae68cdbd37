"""Where the ratio is measured. Point `index` of a dimension is always the same network and distance.

They are Halton points, which crowd where the ratio changes quickly: round α = d and d+1, on routes of a few
steps, and where a step gains only a few sites.
"""

import math
from functools import cache

import numpy as np
from scipy.optimize import brentq
from scipy.stats import qmc

from navsw.model import ALPHA, SIDE, Model, shortcut_range
from navsw.solvers import shells

LARGEST_R = int(SIDE.high) // 4

# The regions take turns. Each has its range of α, of ln n and of ln(r/n), for n steps from distance r.
_TURNS = (
    *("anywhere", "changing", "few sites") * 2,
    *("at d", "at d + 1", "few sites", "few steps", "near"),
)


def _region(d: int, name: str) -> tuple[tuple[float, float], float, float]:
    far = math.log(LARGEST_R)
    return {
        "anywhere": ((0.1, ALPHA.high), far, far),
        # The laws change at d and d + 1, sharply in large networks.
        "changing": ((d - 0.7, d + 1.9), far, far),
        "at d": ((d - 0.15, d + 0.5), 10.0, far),
        "at d + 1": ((d + 0.7, d + 1.4), far, far),
        # A step gains 1, 2, 3... sites, and the ratio ripples.
        "few sites": ((d + 1, ALPHA.high), 14.0, 2.6),
        # τ is a staircase.
        "few steps": ((d - 1, ALPHA.high), 2.5, 20.0),
        "near": ((0.5, ALPHA.high), 2.5, 1.5),
    }[name]


@cache
def _unit_points(d: int, turn: int) -> np.ndarray:
    """Evenly spread points of the unit cube, stretched so that some lie on its far faces."""
    return np.minimum(qmc.Halton(3, rng=100 * d + turn).random(4096) * 1.04, 1)


def _network(d: int, alpha: float, r: int, steps: float) -> Model:
    """The smallest torus on which the shell equation takes `steps` from `r`, or as few as any q allows."""
    L = max(4 * r, int(SIDE.low))

    def excess(log_q: float) -> float:
        return math.log(shells.solve(Model(d, alpha, math.exp(log_q), L)).at(r) / steps)

    while excess(most := math.log(0.999 * shortcut_range(d, L).high)) > 0:
        if SIDE.high <= L:
            return Model(d, alpha, float(f"{math.exp(most):.5g}"), L)
        L = min(L * max(2, L // r), int(SIDE.high))
    return Model(d, alpha, float(f"{math.exp(brentq(excess, -80, most, xtol=1e-3)):.3g}"), L)


def aim(d: int, index: int) -> tuple[float, int, float]:
    """α, the distance, and the steps that the shell equation should take from there."""
    number, turn = divmod(index, len(_TURNS))
    (low, high), longest, fastest = _region(d, _TURNS[turn])
    x, y, z = _unit_points(d, turn)[number].tolist()
    log_steps = 0.03 + (1 + longest) ** y - 1
    scale = {"few sites": 3.0, "at d": 5.0}.get(_TURNS[turn], 0.5)  # up to which ln(r/n) is spread evenly
    log_speed = 0.02 + scale * ((1 + fastest / scale) ** z - 1)
    shrink = min(math.log(LARGEST_R) / (log_steps + log_speed), 1)
    r = min(max(round(float(f"{math.exp(shrink * (log_steps + log_speed)):.3g}")), 3), LARGEST_R)
    steps = max(r * math.exp(-shrink * log_speed), 1.03)
    return round(low + (high - low) * x, 3), r, steps


def is_reachable(d: int, alpha: float, r: int, steps: float) -> bool:
    """Roughly, whether any q in range is that fast: a step gains about q^(1/(α−d)) sites."""
    return (alpha - d) * math.log(r / steps) < math.log(shortcut_range(d, int(SIDE.high)).high)


def point(d: int, index: int) -> tuple[Model, int]:
    alpha, r, steps = aim(d, index)
    return _network(d, alpha, r, steps), r
