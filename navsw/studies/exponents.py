"""Local exponents: how fast T grows with L at a finite size."""

import math

from navsw.model import SIDE, Model, Range, check_model
from navsw.notation import rounded
from navsw.results import Uncertain, stderr_of
from navsw.solvers import lattice
from navsw.solvers.defaults import DEFAULT_METHOD, warn_if_unchosen
from navsw.solvers.equations import MethodOption, as_method
from navsw.solvers.method import check_time
from navsw.solvers.progress_bar import ProgressOption, callback
from navsw.solvers.work import Estimate, silent, stage, total
from navsw.studies.policies import rescale

HALVABLE_SIDE = Range("L", 2 * SIDE.low, SIDE.high, whole=True)


def estimate_on_lattice(model: Model) -> Estimate:
    half = model.resized(max(model.L // 2, int(SIDE.low)))
    return total([lattice.estimate(model), lattice.estimate(half)])


def exponent(
    model: Model,
    method: MethodOption = DEFAULT_METHOD,
    *,
    policy: str = "fixed",
    cost: float | None = None,
    progress: ProgressOption = silent,
) -> float:
    """The local β in T ∼ L^β, from the sides L and ⌊L/2⌋.

    Parameters
    ----------
    model : Model
        With L of 16 or more.
    method : {"continuum", "calibrated", "shells", "lattice"} or Method
        As in `solve`. For counted steps use "calibrated".
    policy : {"fixed", "small-world", "equal-cost"}
        How q follows α, as in `rescale`.
    cost : float, optional
        The budget of "equal-cost" at both sides, as in `rescale`.
    progress : bool or callable, optional
        True shows a bar. A function is called with the fraction done, and stops the call if it raises.

    Returns
    -------
    float
        It is taken against the true ratio of the two starting distances, so plain walking gives 1. From a
        random method it is an `Uncertain`, which has a `stderr`.

    Raises
    ------
    TooLargeError
        Before any work, if the job is too large for its method.

    Warns
    -----
    MethodWarning
        If `method` is left at its default, and the answer is one that no lattice has.

    Examples
    --------
    >>> import navsw
    >>> round(navsw.exponent(navsw.Model(alpha=1, L=1e30), "calibrated"), 2)
    0.5
    """
    progress = callback(progress, "exponent")
    solver, sides = as_method(method), (HALVABLE_SIDE.check(check_model(model).L), model.L // 2)
    model, half = (rescale(model.replace(L=L), policy, solver, cost=cost) for L in sides)
    if policy != "fixed" and model.q > 1:
        warn_if_unchosen(method, f"At q = {rounded(model.q)} this exponent is too low.")
    solver.admit(model)
    share = 1 / (1 + 0.5**model.d)
    far = check_time(solver, solver.time(model, stage(progress, 0, share)))
    near = check_time(solver, solver.time(half, stage(progress, share, 1)))
    progress(1.0)
    log_ratio = math.log(solver.reach(model) / solver.reach(half))
    beta = math.log(far / near) / log_ratio
    if solver.seed is None:
        return beta
    return Uncertain(beta, math.hypot(stderr_of(far) / far, stderr_of(near) / near) / log_ratio)
