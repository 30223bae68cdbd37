"""One entry point for the deterministic solvers."""

from navsw.model import Model, choose
from navsw.solvers import continuum, lattice
from navsw.solvers.curve import Curve
from navsw.solvers.work import Progress, silent

METHODS = ("continuum", "lattice")


def solve(model: Model, method: str = "continuum", *, progress: Progress = silent) -> Curve:
    """The mean greedy time τ(r), from the continuum equation or from the exact lattice recursion."""
    solver = continuum if choose("method", method, METHODS) == "continuum" else lattice
    curve: Curve = solver.solve(model, progress)
    return curve
