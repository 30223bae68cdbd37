"""The exact recursion for greedy routing on a torus. docs/lattice.md derives it."""

from navsw.solvers.lattice.solver import LatticeCurve, estimate, estimate_field, field, solve
from navsw.solvers.work import LIMIT

__all__ = ["LIMIT", "LatticeCurve", "estimate", "estimate_field", "field", "solve"]
