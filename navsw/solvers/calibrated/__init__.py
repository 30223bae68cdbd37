"""The lattice's mean time at any size: the shell equation, times a ratio that was measured once.

docs/calibrated.md says how the ratio is made, and how far it can be trusted.
"""

from dataclasses import dataclass

import numpy as np

from navsw.model import Model
from navsw.solvers import shells
from navsw.solvers.calibrated.table import ratio
from navsw.solvers.curve import Curve
from navsw.solvers.work import Floats, Progress, silent

__all__ = ["ACCURACY", "CalibratedCurve", "solve", "time"]

ACCURACY = 0.02
"""The relative error that no time exceeds."""


@dataclass(frozen=True, eq=False)
class CalibratedCurve(Curve):
    """`shells` is the curve that was calibrated."""

    method = "calibrated"
    shells: shells.ShellCurve

    def _evaluate(self, r: Floats) -> Floats:
        return self.calibrate(r, self.shells.at(r))

    def calibrate(self, r: Floats, steps: Floats) -> Floats:
        """`at(r)`, for one who has the `steps` of `shells.at(r)` already."""
        ratios = np.interp(np.log(np.maximum(r, 1)), np.log(self.r[1:]), self.tau[1:] / self.shells.tau[1:])
        return np.asarray(np.minimum(steps * ratios, r))


def _is_exact(model: Model) -> bool:
    return model.d == 1 or model.q == 0 or model.alpha == 0


def time(model: Model) -> float:
    """`solve(model).time`, without the rest of the curve."""
    steps, r = shells.time(model), float(model.L // 4)
    if _is_exact(model):
        return steps
    return min(steps * ratio(model.d, model.alpha, r, steps).item(), r)


def solve(model: Model, progress: Progress = silent) -> CalibratedCurve:
    """The mean number of steps from each distance up to ⌊L/4⌋: exact in d = 1, and within 2% above it."""
    curve = shells.solve(model, progress)
    tau = curve.tau.copy()
    if not _is_exact(model):
        r, steps = curve.r[1:], curve.tau[1:]
        # Where τ has levelled off, the table's noise must not make it fall.
        tau[:0:-1] = np.minimum.accumulate(np.minimum(steps * ratio(model.d, model.alpha, r, steps), r)[::-1])
    return CalibratedCurve(model, curve.r, tau, curve.cost, curve)
