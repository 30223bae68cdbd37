"""One entry point for the deterministic solvers."""

from navsw.model import Model, choose
from navsw.solvers import continuum, lattice, shells
from navsw.solvers.curve import Curve
from navsw.solvers.work import Progress, silent

_SOLVERS = {"continuum": continuum, "lattice": lattice, "shells": shells}
METHODS = tuple(_SOLVERS)


def solve(model: Model, method: str = "continuum", *, progress: Progress = silent) -> Curve:
    """The mean greedy time τ(r), by the paper's equation, the exact lattice recursion or the shell equation.

    In the "continuum" a shortcut takes no time. "lattice" and "shells" count every step, and "shells" reaches
    any L.
    """
    curve: Curve = _SOLVERS[choose("method", method, METHODS)].solve(model, progress)
    return curve
