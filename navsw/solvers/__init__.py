"""One entry point for the deterministic solvers."""

from navsw.model import Model, choose
from navsw.solvers import calibrated, continuum, lattice, shells
from navsw.solvers.curve import Curve
from navsw.solvers.work import Progress, silent

_SOLVERS = {"continuum": continuum, "lattice": lattice, "shells": shells, "calibrated": calibrated}
METHODS = tuple(_SOLVERS)


def solve(model: Model, method: str = "continuum", *, progress: Progress = silent) -> Curve:
    """The mean greedy time τ(r).

    "calibrated" is within 2% of a real network at any L, and "lattice" is exact on small ones. "shells", the
    equation that is calibrated, is exact in d = 1 and low above it. The "continuum" is the paper's equation,
    in which a shortcut takes no time.
    """
    curve: Curve = _SOLVERS[choose("method", method, METHODS)].solve(model, progress)
    return curve
