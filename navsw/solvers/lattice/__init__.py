"""The exact recursion for greedy routing on a torus. docs/lattice.md describes the methods."""

from navsw.solvers.lattice.solver import LIMIT, LatticeCurve, estimate, estimate_field, field, solve

__all__ = ["LIMIT", "LatticeCurve", "estimate", "estimate_field", "field", "solve"]
