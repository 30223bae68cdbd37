"""The data collapse K·τ(r) → f(Kr)."""

import math
import sys
from typing import overload

import numpy as np
from numpy.typing import ArrayLike

from navsw.model import ALPHA, DIMENSION, SIDE, Model, ParameterError, check_model, shortcut_range
from navsw.notation import rounded
from navsw.solvers import continuum
from navsw.solvers.curve import Curve, distances
from navsw.solvers.work import Floats
from navsw.theory import Regime, collapses, regime


def log_scale(model: Model) -> float:
    """ln K, which stays finite near α = d+1 where K does not.

    Parameters
    ----------
    model : Model
        The network's parameters.

    Returns
    -------
    float
        It is −∞ at q = 0, and 0 for α ≥ d+1.

    Examples
    --------
    >>> import navsw
    >>> round(navsw.log_scale(navsw.Model(alpha=2.999, L=1e6)))
    -1839
    """
    check_model(model)
    if not collapses(model.d, model.alpha):
        return 0.0
    if model.q == 0:
        return -math.inf
    return (math.log(model.q) + math.log(continuum.normalisation(model))) / model.gamma


def scale(model: Model) -> float:
    """K = (q𝒩)^(1/γ), the unit in which the continuum's curves collapse [1]_.

    Parameters
    ----------
    model : Model
        The network's parameters.

    Returns
    -------
    float
        It is 1 for α ≥ d+1. Where it leaves float64 it is 0 or inf: use `log_scale` there.

    References
    ----------
    .. [1] C. Caretta Cartozo and P. De Los Rios, "Extended navigability of small world networks: exact
       results and new insights", 2009.

    Examples
    --------
    >>> import navsw
    >>> round(1 / navsw.scale(navsw.Model(L=1024)), 1)  # in sites
    37.3
    """
    log_K = log_scale(model)
    return math.exp(log_K) if log_K < math.log(sys.float_info.max) else math.inf


@overload
def universal(d: int, alpha: float, x: float) -> float: ...
@overload
def universal(d: int, alpha: float, x: ArrayLike) -> Floats: ...
def universal(d: int, alpha: float, x: ArrayLike) -> float | Floats:
    """f(x), the curve onto which K·τ(r) collapses against x = K·r [1]_.

    Parameters
    ----------
    d : int
        The dimension, from 1 to 4.
    alpha : float
        From 0 to below d+1.
    x : float or array_like
        The scaled distance K·r.

    Returns
    -------
    float or ndarray
        Of the shape of `x`.

    References
    ----------
    .. [1] C. Caretta Cartozo and P. De Los Rios, "Extended navigability of small world networks: exact
       results and new insights", 2009.

    Examples
    --------
    >>> import navsw
    >>> round(navsw.universal(2, 1, 3), 3)
    0.967
    """
    d, alpha = DIMENSION.check(d), ALPHA.check(alpha)
    if not collapses(d, alpha):
        raise ParameterError(
            f"α (alpha) = {alpha} has no universal curve: α must be from 0 to below d+1 = {d + 1}.", "alpha"
        )
    # Further out x^γ leaves float64.
    points = distances("x", x, 10.0 ** min(300, int(250 / (d + 1 - alpha))))
    values = np.zeros(points.shape)
    values[points > 0] = np.exp(continuum.log_universal(d, alpha, np.log(points[points > 0])))
    return values if points.ndim else float(values)


def universal_beside(curve: Curve, log_x: Floats) -> tuple[Floats, float]:
    """ln f at each ln x, and the share by which the curve, once scaled, ends above f."""
    model, log_K = curve.model, log_scale(curve.model)
    log_f = continuum.log_universal(model.d, model.alpha, np.append(log_x, log_K + math.log(curve.r[-1])))
    return log_f[:-1], math.expm1(math.log(curve.time) + log_K - log_f[-1])


def companions(model: Model) -> list[Model]:
    """The model, then up to four (q, L) pairs round it."""
    found = [model]
    # Each pair has its own q, which is all that matters for α > d+1, and ends at its own Kr.
    for q_factor, L in ((0.1, model.L // 10), (0.3, model.L * 30), (3, model.L // 10), (10, model.L * 10)):
        L = int(min(max(round(L, 1 - len(str(L))), SIDE.low), SIDE.high))  # one significant digit
        q = min(float(f"{model.q * q_factor:.12g}"), shortcut_range(model.d, L).high)
        found.append(model.replace(q=q, L=L))
    return list(dict.fromkeys(found))


def far_law(model: Model, r: Floats) -> tuple[str, Floats]:
    """How τ depends on r far from the target, in words and up to a factor."""
    match regime(model.d, model.alpha):
        case Regime.BELOW:
            return "τ levels off", np.ones_like(r)
        case Regime.NAVIGABLE:
            return "τ ∝ ln Kr", np.log1p(math.exp(max(log_scale(model), -300)) * r)
        case Regime.BETWEEN:
            return f"τ ∝ r^{{{rounded(model.alpha - model.d)}}}", r ** (model.alpha - model.d)
        case Regime.MARGINAL:
            return "τ ∝ r/ln r", r / np.log(math.e + r / model.epsilon)
    return "τ ∝ r", r
