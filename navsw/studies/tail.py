"""The slope of the universal curve and its tail f′(x) → C/x^γ, and the exact ring's collapse onto f."""

import math
from dataclasses import dataclass
from typing import ClassVar, overload

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import zeta

from navsw.model import ALPHA, DIMENSION, Model, ParameterError, check_model
from navsw.notation import exact
from navsw.results import Json, Plottable, attributes
from navsw.solvers import lattice
from navsw.solvers.continuum.panels import WIDTH, cardinal
from navsw.solvers.continuum.volterra import march_universal
from navsw.solvers.curve import distances
from navsw.solvers.lattice.shortcuts import Shortcuts
from navsw.solvers.progress_bar import ProgressOption, callback
from navsw.solvers.work import Floats, silent
from navsw.studies.collapse import universal
from navsw.theory import ball_volume, collapses

_TERMS = 2048
_RUN_UP = 52.0  # in ln x: after so long, f′ has forgotten where its solve began
_LEAST_SOLVED_ALPHA = 1e-6
_CURVE_POINTS = 200


def tail_constant(d: int, alpha: float) -> float:
    """C in f′(x) → C/x^γ, which [1]_ leaves open.

    Parameters
    ----------
    d : int
        The dimension, from 1 to 4.
    alpha : float
        Above 0 and below d+1.

    Returns
    -------
    float
        1/C = V_d ∫₀¹ u^(α−1) ₂F₁(α/2, α/2+1−d/2; d/2+1; u²) du, integrated term by term.

    References
    ----------
    .. [1] C. Caretta Cartozo and P. De Los Rios, "Extended navigability of small world networks: exact
       results and new insights", 2009.

    Examples
    --------
    >>> import navsw
    >>> round(navsw.tail_constant(2, 2), 4)
    0.387
    """
    d, alpha = DIMENSION.check(d), ALPHA.check(alpha)
    if alpha == 0 or not collapses(d, alpha):
        raise ParameterError(
            f"α (alpha) = {alpha} has no tail C/x^γ: α must be above 0 and below d+1 = {d + 1}.", "alpha"
        )
    n = np.arange(1.0, _TERMS + 1)
    terms = np.cumprod((n - 1 + alpha / 2) * (n + (alpha - d) / 2) / ((n + d / 2) * n)) / (alpha + 2 * n)
    # They fall only as n^(−1−γ), times a series in 1/n, which is fitted and summed by Hurwitz's ζ.
    powers, fitted = d + 2 - alpha + np.arange(4), _TERMS // 2 ** np.arange(4)
    series = np.linalg.solve((_TERMS / fitted[:, None]) ** powers, terms[fitted - 1])
    rest = series @ (_TERMS**powers * zeta(powers, _TERMS + 1))
    return float(alpha / (1 + alpha * (terms.sum() + rest)) / ball_volume(d))


def _solved_slopes(d: int, alpha: float, log_x: Floats) -> Floats:
    """The collocation polynomials themselves: differences of f would lose a small slope."""
    gamma = d + 1 - alpha
    start = log_x.min() if gamma < 0.5 else min(log_x.min(), 0)
    first = math.floor((start - _RUN_UP) / WIDTH)
    panel, position = np.divmod(log_x / WIDTH - first, 1)
    profile = march_universal(d, alpha, first, int(panel.max()) + 1)
    return np.asarray(np.clip((cardinal(position) * profile.slopes[panel.astype(int)]).sum(axis=1), 0, 1))


@overload
def universal_slope(d: int, alpha: float, x: float) -> float: ...
@overload
def universal_slope(d: int, alpha: float, x: ArrayLike) -> Floats: ...
def universal_slope(d: int, alpha: float, x: ArrayLike) -> float | Floats:
    """f′(x), the steps that one more unit of distance costs at x = K·r.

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

    Examples
    --------
    >>> import navsw
    >>> navsw.universal_slope(2, 2, [0, 100]).round(4).tolist()
    [1.0, 0.0039]
    """
    universal(d, alpha, 0.0)  # refuses what has no universal curve
    d, alpha = DIMENSION.check(d), ALPHA.check(alpha)
    points = distances("x", x, 10.0 ** min(300, int(250 / (d + 1 - alpha))))
    slopes = np.ones(points.shape)
    if alpha > 0 and points.any():
        slopes[points > 0] = _solved_slopes(d, max(alpha, _LEAST_SOLVED_ALPHA), np.log(points[points > 0]))
    if alpha < _LEAST_SOLVED_ALPHA:
        # The tail is in proportion to α, and would sink below the solve's rounding. α = 0 has a closed form.
        share = alpha / _LEAST_SOLVED_ALPHA
        slopes = share * slopes + (1 - share) * np.exp(-ball_volume(d) * points ** (d + 1) / (d + 1))
    return slopes if points.ndim else float(slopes)


@dataclass(frozen=True, eq=False, repr=False)
class LatticeCollapse(Plottable):
    """An exact curve of the ring at up to 200 distances `r`, evenly spread in ln r.

    `y` = K·τ against `x` = K·r tends to f, and `slope` = τ(r) − τ(r−1) to f′. `log_scale` is ln K, which
    stays finite near α = 2 where K does not.
    """

    _REPORTED = "time", "log_scale", "gap", "r", "tau", "x", "y", "slope"
    method: ClassVar[str] = "lattice"
    seed: ClassVar[None] = None
    model: Model
    log_scale: float
    r: Floats
    tau: Floats
    slope: Floats

    @property
    def time(self) -> float:
        return float(self.tau[-1])

    def _columns(self) -> Json:
        return attributes(self, "r", "tau", "x", "y", "slope")

    @property
    def x(self) -> Floats:
        return np.exp(self.log_scale + np.log(self.r))

    @property
    def y(self) -> Floats:
        return self.x * (self.tau / self.r)

    @property
    def gap(self) -> float:
        """How far the last point is from f, as a share of f. It is small only where shortcuts are rare."""
        return float(abs(self.y[-1] / universal(1, self.model.alpha, self.x[-1]) - 1))

    def __repr__(self) -> str:
        sizes = ", ".join(f"{name} = {exact(getattr(self.model, name))}" for name in ("alpha", "q", "L"))
        return f"LatticeCollapse({sizes}: ln K = {self.log_scale:.4g})"


def lattice_collapse(model: Model, *, progress: ProgressOption = silent) -> LatticeCollapse:
    """The exact curve of a ring, in the units of the universal curve.

    K = (q𝒩)^(1/γ), with the ring's own 𝒩 = 1/Σ l^−α over its sites.

    Parameters
    ----------
    model : Model
        With d = 1, α < 2 and q > 0.
    progress : bool or callable, optional
        True shows a bar. A function is called with the fraction done, and stops the call if it raises.

    Returns
    -------
    LatticeCollapse
        `y` = K·τ against `x` = K·r, and the `gap` by which it ends away from f.

    Raises
    ------
    TooLargeError
        Before any work, if the job is too large for its method.

    Examples
    --------
    >>> import navsw
    >>> ring = navsw.lattice_collapse(navsw.Model(d=1, alpha=1, q=0.1, L=100_000))
    >>> ring.gap < 0.03
    True
    """
    model, progress = check_model(model), callback(progress, "lattice_collapse")
    if model.d != 1:
        raise ParameterError(
            f"d = {model.d} has no lattice curve that collapses onto f, whose distance is Euclidean: "
            "d must be 1.",
            "d",
        )
    universal(1, model.alpha, 0.0)  # refuses what has no universal curve
    if model.q == 0:
        raise ParameterError("q = 0 has no scale K to collapse by: q must be above 0.", "q")
    tau = lattice.solve(model, progress).tau
    r = np.unique(np.geomspace(1, len(tau) - 1, _CURVE_POINTS).round().astype(int))
    log_scale = (math.log(model.q) + math.log(Shortcuts.of(model).normalisation)) / model.gamma
    return LatticeCollapse(model, log_scale, r.astype(float), tau[r], np.maximum(tau[r] - tau[r - 1], 0))
