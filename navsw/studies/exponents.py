"""Local exponents: how fast T grows with L at a finite size."""

import math

from navsw.model import SIDE, Model, Range
from navsw.solvers import solve
from navsw.solvers.work import Progress, silent, stage

HALVABLE_SIDE = Range("L", 2 * SIDE.low, SIDE.high, whole=True)


def exponent(model: Model, method: str = "continuum", *, progress: Progress = silent) -> float:
    """The local β = log₂(T(L)/T(L/2)) at fixed q. An odd L is compared with ⌊L/2⌋, by their true ratio."""
    half = model.replace(L=HALVABLE_SIDE.check(model.L) // 2)
    share = 1 / (1 + 0.5**model.d)
    time = solve(model, method, progress=stage(progress, 0, share)).time
    half_time = solve(half, method, progress=stage(progress, share, 1)).time
    return math.log(time / half_time) / math.log(model.L / half.L)
