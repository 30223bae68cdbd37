"""Local exponents: how fast T grows with L at a finite size."""

import math

from navsw.model import SIDE, Model, Range
from navsw.notation import rounded
from navsw.solvers import lattice, solve
from navsw.solvers.defaults import DEFAULT_METHOD, warn_if_unchosen
from navsw.solvers.progress_bar import ProgressOption, callback
from navsw.solvers.work import Estimate, silent, stage, total
from navsw.studies.policies import rescale

HALVABLE_SIDE = Range("L", 2 * SIDE.low, SIDE.high, whole=True)


def estimate_on_lattice(model: Model) -> Estimate:
    half = model.resized(max(model.L // 2, int(SIDE.low)))
    return total([lattice.estimate(model), lattice.estimate(half)])


def exponent(
    model: Model, method: str = DEFAULT_METHOD, *, policy: str = "fixed", progress: ProgressOption = silent
) -> float:
    """The local β in T ∼ L^β, from the sides L and ⌊L/2⌋.

    Parameters
    ----------
    model : Model
        With L of 16 or more.
    method : {"continuum", "calibrated", "shells", "lattice"}
        As in `solve`. For counted steps use "calibrated".
    policy : {"fixed", "small-world", "equal-cost"}
        How q follows α, as in `rescale`.
    progress : bool or callable, optional
        True shows a bar. A function is called with the fraction done, and stops the call if it raises.

    Returns
    -------
    float
        It is taken against the true ratio of the two starting distances, so plain walking gives 1.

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
    half = model.replace(L=HALVABLE_SIDE.check(model.L) // 2)
    model, half = (rescale(sized, policy, method) for sized in (model, half))
    if policy != "fixed" and model.q > 1:
        warn_if_unchosen(method, f"At q = {rounded(model.q)} this exponent is too low.")
    method, share = str(method), 1 / (1 + 0.5**model.d)
    far = solve(model, method, progress=stage(progress, 0, share))
    near = solve(half, method, progress=stage(progress, share, 1))
    progress(1.0)
    ratio = model.L / half.L if method == "continuum" else (model.L // 4) / (half.L // 4)
    return math.log(far.time / near.time) / math.log(ratio)
