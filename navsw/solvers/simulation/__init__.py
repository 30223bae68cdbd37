"""Seeded greedy routes on random networks. docs/simulation.md describes the method."""

from navsw.solvers.seeds import SEED
from navsw.solvers.simulation.effort import estimate
from navsw.solvers.simulation.network import Network, Route, draw_network
from navsw.solvers.simulation.simulator import Simulation, simulate, simulate_from
from navsw.solvers.work import LIMIT

__all__ = [
    "LIMIT",
    "SEED",
    "Network",
    "Route",
    "Simulation",
    "draw_network",
    "estimate",
    "simulate",
    "simulate_from",
]
