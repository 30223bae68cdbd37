"""The continuum equation of Caretta Cartozo and De Los Rios (2009, equation 2), solved numerically.

With g = τ′ it reads g(r) = 1 − q𝒩 ∫₀^r G(r,s) g(s) ds, where G(r,s) is the mass of the kernel (ε+l)^−α in the
ball of radius s round the target, seen from distance r.

`solve` works outward from the target. `panels` divides ln r into a mesh, `volterra.operator` turns the
integral into weights on that mesh, and `volterra.march` solves for g one panel at a time.
See docs/continuum.md.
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
_HIGHEST_LOG_START = -3.0  # the mesh always starts well within one site of the target
_STRETCH = 200  # in ln x: points of the universal curve that lie so close are solved together


@dataclass(frozen=True, eq=False)
class ContinuumCurve(Curve):
    """The paper's τ(r). `profile` is the solution itself, from which τ is read at any distance."""

    method = "continuum"
    profile: Profile

    def _evaluate(self, r: Floats) -> Floats:
        return r * self.profile.mean_slope(np.log(np.maximum(r, self.r[1] / 2)))


def _panels_between(log_start: float, log_end: float) -> tuple[int, int]:
    """Return the number of the first panel that this range of ln r needs, and how many it needs."""
    first = math.floor(log_start / WIDTH)
    last = math.floor(log_end / WIDTH)
    return first, last + 1 - first


def _log_start(model: Model, strength: float) -> float:
    """Return an ln r below which shortcuts make no difference, so that g = 1 there."""
    if strength == 0:
        return _HIGHEST_LOG_START
    # Within ε of the target the kernel is flat, and 1 − g grows as q𝒩·ε^−α·r^(d+1).
    log_inverse_growth = model.alpha * math.log(model.epsilon) - math.log(strength)
    return min(_HIGHEST_LOG_START, (log_inverse_growth - _NEGLIGIBLE) / (model.d + 1))


def _profile(model: Model) -> Profile:
    """Solve the equation from the target out to L/4."""
    strength = model.q * normalisation(model)
    first, count = _panels_between(_log_start(model, strength), math.log(model.L / 4))
    return march(first, operator(Kernel.of(model), first, count), strength)


def times(model: Model, r: Floats) -> Floats:
    """Return `solve(model).at(r)` without making the rest of the curve. Each r is above 0 and up to L/4."""
    return r * _profile(model).mean_slope(np.log(r))


def solve(model: Model, progress: Progress = silent) -> ContinuumCurve:
    """Return τ at the target, at every node of the mesh below L/4, and at L/4 itself."""
    progress(0.0)
    profile = _profile(model)
    end = model.L / 4
    log_r, mean_slopes = profile.at_nodes()
    is_inside = log_r < math.log(end) - 1e-9
    r = np.concatenate([[0], np.exp(log_r[is_inside]), [end]])
    slope_at_end = profile.mean_slope(np.log(r[-1:]))
    tau = r * np.concatenate([[1], mean_slopes[is_inside], slope_at_end])
    progress(1.0)
    return ContinuumCurve(model, r, tau, model.q * mean_length(model), profile)


def _universal_profile(d: int, alpha: float, first: int, end: int) -> Profile:
    """Return a universal solution that covers the panels from `first` to before `end`."""
    key = d, alpha, first
    profile: Profile | None = TABLES.get(key)
    if profile is None or first + len(profile.entering) < end:
        profile = march_universal(d, alpha, first, end - first)
        TABLES.put(key, profile)
    return profile


def _universal_log_start(gamma: float, least_log_x: float) -> float:
    """Return the ln x from which to solve, so that the solution is right from `least_log_x` on."""
    if gamma < 0.5:
        # Near α = d+1, g reaches 1 only millions of panels further down. But there it forgets its past
        # quickly, so a short run-up is enough.
        return least_log_x - 2 * _NEGLIGIBLE
    return min(least_log_x, 0) - _NEGLIGIBLE / max(gamma, 1)


def log_universal(d: int, alpha: float, log_x: Floats) -> Floats:
    """Return ln f(x), where f is the solution for ε = 0 and q𝒩 = 1. It needs α < d+1."""
    gamma = d + 1 - alpha
    log_f = np.empty_like(log_x)
    # Near α = d+1 the points can lie millions of panels apart, so each stretch is solved on its own.
    stretches = np.floor(log_x / _STRETCH + 0.5)
    for stretch in np.unique(stretches):
        is_in_stretch = stretches == stretch
        points = log_x[is_in_stretch]
        first, count = _panels_between(_universal_log_start(gamma, points.min()), points.max())
        shared_first = first // _REUSE * _REUSE
        shared_end = (first + count + _REUSE - 1) // _REUSE * _REUSE
        profile = _universal_profile(d, alpha, shared_first, shared_end)
        log_f[is_in_stretch] = points + np.log(profile.mean_slope(points))
    return log_f
