"""One entry point for the deterministic solvers."""

from navsw.model import Model, choose
from navsw.notation import rounded
from navsw.solvers import calibrated, continuum, lattice, shells
from navsw.solvers.curve import Curve
from navsw.solvers.defaults import DEFAULT_METHOD, warn_if_unchosen
from navsw.solvers.progress_bar import ProgressOption, callback
from navsw.solvers.work import silent

_SOLVERS = {"continuum": continuum, "lattice": lattice, "shells": shells, "calibrated": calibrated}
METHODS = tuple(_SOLVERS)


def solve(model: Model, method: str = DEFAULT_METHOD, *, progress: ProgressOption = silent) -> Curve:
    """The mean number of greedy steps τ(r) from each distance up to L/4.

    Parameters
    ----------
    model : Model
        The network's parameters.
    method : {"continuum", "calibrated", "shells", "lattice"}
        "calibrated" is within 2% of the lattice at any L, and "lattice" is exact on small ones. "shells",
        the equation that is calibrated, is exact in d = 1 and low above it. The "continuum" is the equation
        of [1]_, in which a shortcut takes no time.
    progress : bool or callable, optional
        True shows a bar. A function is called with the fraction done, and stops the call if it raises.

    Returns
    -------
    Curve
        `time` is T = τ(L/4), `cost` is 𝓛, and `at(r)` gives τ anywhere on the curve.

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
    curve: Curve = _SOLVERS[choose("method", method, METHODS)].solve(model, progress)
    if curve.time < 1:
        warn_if_unchosen(method, f"T = {rounded(curve.time)} is under one step.")
    return curve
