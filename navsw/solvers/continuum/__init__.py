"""The continuum equation of Caretta Cartozo and De Los Rios (2009, equation 2), solved numerically.

With g = τ′ it reads g(r) = 1 − q𝒩 ∫₀^r G(r,s) g(s) ds, where G(r,s) is the mass of the kernel (ε+l)^−α in the
ball of radius s round the target, seen from distance r.
"""

import math
from dataclasses import dataclass

import numpy as np

from navsw.model import Model
from navsw.solvers.continuum.kernel import Kernel, mean_length, normalisation
from navsw.solvers.continuum.panels import WIDTH
from navsw.solvers.continuum.volterra import Profile, march, march_universal, operator
from navsw.solvers.curve import Curve
from navsw.solvers.table_cache import TABLES
from navsw.solvers.work import Floats, Progress, silent

__all__ = ["ContinuumCurve", "log_universal", "mean_length", "normalisation", "solve", "times"]

# The mesh starts where shortcuts have changed g by less than exp(−_NEGLIGIBLE).
_NEGLIGIBLE = 26.0
# A universal curve is solved between multiples of this many panels, so that nearby ranges share it.
_REUSE = 32


@dataclass(frozen=True, eq=False)
class ContinuumCurve(Curve):
    method = "continuum"
    profile: Profile

    def _evaluate(self, r: Floats) -> Floats:
        return r * self.profile.mean_slope(np.log(np.maximum(r, self.r[1] / 2)))


def _panels(log_start: float, log_end: float) -> tuple[int, int]:
    first = math.floor(log_start / WIDTH)
    return first, math.floor(log_end / WIDTH) + 1 - first


def _profile(model: Model) -> Profile:
    strength = model.q * normalisation(model)
    log_start = -3.0
    if strength > 0:
        onset = model.alpha * math.log(model.epsilon) - math.log(strength)
        log_start = min(log_start, (onset - _NEGLIGIBLE) / (model.d + 1))
    first, count = _panels(log_start, math.log(model.L / 4))
    return march(first, operator(Kernel.of(model), first, count), strength)


def times(model: Model, r: Floats) -> Floats:
    """`solve(model).at(r)` without the rest of the curve, for distances above 0 and up to L/4."""
    return r * _profile(model).mean_slope(np.log(r))


def solve(model: Model, progress: Progress = silent) -> ContinuumCurve:
    progress(0.0)
    profile, end = _profile(model), model.L / 4
    log_r, mean_slopes = profile.at_nodes()
    inside = log_r < math.log(end) - 1e-9
    r = np.concatenate([[0], np.exp(log_r[inside]), [end]])
    tau = r * np.concatenate([[1], mean_slopes[inside], profile.mean_slope(np.log(r[-1:]))])
    progress(1.0)
    return ContinuumCurve(model, r, tau, model.q * mean_length(model), profile)


def _universal_profile(d: int, alpha: float, first: int, end: int) -> Profile:
    """One that covers the panels from `first` to before `end`."""
    found: Profile | None = TABLES.get((d, alpha, first))
    if found is None or first + len(found.entering) < end:
        TABLES.put((d, alpha, first), found := march_universal(d, alpha, first, end - first))
    return found


def log_universal(d: int, alpha: float, log_x: Floats) -> Floats:
    """ln f(x), where f is the solution for ε = 0 and q𝒩 = 1. Needs α < d+1."""
    gamma = d + 1 - alpha
    result = np.empty_like(log_x)
    # Near α = d+1 the points can lie millions of panels apart, and g reaches 1 only millions below them.
    # But there g forgets its past quickly, so each stretch of points gets a short run-up of its own.
    stretches = np.floor(log_x / 200 + 0.5)
    for stretch in np.unique(stretches):
        chosen = stretches == stretch
        points = log_x[chosen]
        if gamma < 0.5:
            log_start = points.min() - 2 * _NEGLIGIBLE
        else:
            log_start = min(points.min(), 0) - _NEGLIGIBLE / max(gamma, 1)
        first, count = _panels(log_start, points.max())
        end = first + count
        profile = _universal_profile(d, alpha, first - first % _REUSE, end + -end % _REUSE)
        result[chosen] = points + np.log(profile.mean_slope(points))
    return result
