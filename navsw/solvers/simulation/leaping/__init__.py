"""Routes of any length, at a cost that does not grow with them. docs/leaping.md describes the method."""

from navsw.solvers.simulation.leaping.router import Leaped, Router
from navsw.solvers.simulation.leaping.wide import sources

__all__ = ["Leaped", "Router", "sources"]
