"""One entry point for every method."""

from navsw.model import Model, check_model
from navsw.notation import rounded
from navsw.solvers.curve import Curve
from navsw.solvers.defaults import DEFAULT_METHOD, warn_if_unchosen
from navsw.solvers.equations import METHODS, MethodOption, as_method
from navsw.solvers.progress_bar import ProgressOption, callback
from navsw.solvers.work import silent

__all__ = ["METHODS", "solve"]


def solve(model: Model, method: MethodOption = DEFAULT_METHOD, *, progress: ProgressOption = silent) -> Curve:
    """The mean number of steps τ(r) from each distance up to L/4.

    Parameters
    ----------
    model : Model
        The network's parameters.
    method : {"continuum", "calibrated", "shells", "lattice", "simulation"} or Method
        "calibrated" is within 2% of the lattice at any L, and "lattice" is exact on small ones. "shells",
        the equation that is calibrated, is exact in d = 1 and low above it. The "continuum" is the equation
        of [1]_, in which a shortcut takes no time. `Simulated` runs random routes, by other rules too.
        It and `Lattice` take any `law` of shortcuts.
    progress : bool or callable, optional
        True shows a bar. A function is called with the fraction done, and stops the call if it raises.

    Returns
    -------
    Curve
        `time` is T = τ(L/4), `stderr` its error, `cost` is 𝓛, and `at(r)` gives τ anywhere on the curve.

    Raises
    ------
    TooLargeError
        Before any work, if the job is too large for its method.

    Warns
    -----
    MethodWarning
        If `method` is left at its default, and the answer is one that no lattice has.

    References
    ----------
    .. [1] C. Caretta Cartozo and P. De Los Rios, "Extended navigability of small world networks: exact
       results and new insights", 2009.

    Examples
    --------
    >>> import navsw
    >>> curve = navsw.solve(navsw.Model(d=2, alpha=2, q=1, L=1024), "calibrated")
    >>> round(curve.time, 1), round(curve.at(100))
    (56.8, 40)
    """
    progress = callback(progress, "solve")
    curve = as_method(method).solve(check_model(model), progress)
    if curve.time < 1:
        warn_if_unchosen(method, f"T = {rounded(curve.time)} is under one step.")
    return curve
