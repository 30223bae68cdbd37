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
    """τ(r) in counted steps. `shells` is the shell equation's curve, of which it is a correction."""

    method = "calibrated"
    shells: shells.ShellCurve

    def _evaluate(self, r: Floats) -> Floats:
        return self.calibrate(r, self.shells.at(r))

    def calibrate(self, r: Floats, steps: Floats) -> Floats:
        """Return `at(r)`, for a caller that already has the `steps` of `shells.at(r)`."""
        ratios_at_nodes = self.tau[1:] / self.shells.tau[1:]
        ratios = np.interp(np.log(np.maximum(r, 1)), np.log(self.r[1:]), ratios_at_nodes)
        return np.asarray(np.minimum(steps * ratios, r))


def _is_exact(model: Model) -> bool:
    """Return whether the shell equation needs no correction: all sites at one distance are then alike."""
    return model.d == 1 or model.q == 0 or model.alpha == 0


def time(model: Model) -> float:
    """Return `solve(model).time`, without making the rest of the curve."""
    steps = shells.time(model)
    if _is_exact(model):
        return steps
    r = float(model.L // 4)
    corrected = steps * ratio(model.d, model.alpha, r, steps).item()
    return min(corrected, r)  # a message can always walk


def solve(model: Model, progress: Progress = silent) -> CalibratedCurve:
    """Return the mean steps from each distance up to ⌊L/4⌋: exact in d = 1, and within 2% above it."""
    curve = shells.solve(model, progress)
    tau = curve.tau.copy()
    if not _is_exact(model):
        r, steps = curve.r[1:], curve.tau[1:]
        corrected = np.minimum(steps * ratio(model.d, model.alpha, r, steps), r)
        # Where τ has levelled off, the table's noise must not make it fall. So no τ may exceed a later one.
        tau[1:] = np.minimum.accumulate(corrected[::-1])[::-1]
    return CalibratedCurve(model, curve.r, tau, curve.cost, curve)
