"""Local exponents: how fast T grows with L at a finite size."""

import math

from navsw.model import SIDE, Model, Range
from navsw.solvers import solve
from navsw.solvers.work import Progress, silent, stage
from navsw.studies.policies import rescale

HALVABLE_SIDE = Range("L", 2 * SIDE.low, SIDE.high, whole=True)


def exponent(
    model: Model, method: str = "continuum", *, policy: str = "fixed", progress: Progress = silent
) -> float:
    """The local β in T ~ L^β, from the sides L and ⌊L/2⌋, with q rescaled by `policy` at each.

    It is taken against the true ratio of the two starting distances, so plain walking gives 1 at every L.
    """
    half = model.replace(L=HALVABLE_SIDE.check(model.L) // 2)
    model, half = (rescale(sized, policy, method) for sized in (model, half))
    share = 1 / (1 + 0.5**model.d)
    far = solve(model, method, progress=stage(progress, 0, share))
    near = solve(half, method, progress=stage(progress, share, 1))
    ratio = model.L / half.L if method == "continuum" else (model.L // 4) / (half.L // 4)
    return math.log(far.time / near.time) / math.log(ratio)
