"""How fast a message finds its target in a small-world network. See docs/python.md."""

from navsw.model import Model, ParameterError, TooLargeError
from navsw.plotting.notebook import plot
from navsw.results import Result, Uncertain
from navsw.solvers import solve
from navsw.solvers.curve import Curve
from navsw.solvers.defaults import MethodWarning
from navsw.solvers.lattice import field
from navsw.solvers.method import Method
from navsw.solvers.simulated import Simulated
from navsw.solvers.simulation import Network, Route, Simulation, draw_network, simulate
from navsw.solvers.simulation.rules import Sites
from navsw.solvers.work import Estimate, Stopped
from navsw.spatial.clustering import clustering
from navsw.spatial.example import us_flights
from navsw.spatial.fitting import LinkFit, fit_links
from navsw.spatial.navigation import Navigation, navigate
from navsw.spatial.network import SpatialNetwork
from navsw.spatial.nulls import NetworkComparison, compare_network
from navsw.spatial.rank_fit import RankFit
from navsw.spatial.reading import (
    LimitError,
    Limits,
    ReadError,
    ReadWarning,
    from_bytes,
    read_network,
    to_bytes,
)
from navsw.spatial.rewiring import rewire
from navsw.spatial.routes import SpatialRoute, route
from navsw.spatial.watts_strogatz import watts_strogatz
from navsw.studies.collapse import log_scale, scale, universal
from navsw.studies.comparison import Comparison, compare
from navsw.studies.exponents import exponent
from navsw.studies.optimum import Optimum, best_alpha, best_alpha_with_loss, optimum
from navsw.studies.policies import rescale
from navsw.studies.smallness import (
    GreedyAndShortest,
    MeanPath,
    crossover_length,
    crossover_q,
    greedy_and_shortest,
    mean_path,
)
from navsw.studies.spread import Histogram, Spread, histogram, spread
from navsw.studies.steps import Delivery, Distribution, Flow, delivery, distribution, flow
from navsw.studies.sweeps import Sweep, sweep
from navsw.studies.tail import LatticeCollapse, lattice_collapse, tail_constant, universal_slope
from navsw.version import __version__

__all__ = [
    "Comparison",
    "Curve",
    "Delivery",
    "Distribution",
    "Estimate",
    "Flow",
    "GreedyAndShortest",
    "Histogram",
    "LatticeCollapse",
    "LimitError",
    "Limits",
    "LinkFit",
    "MeanPath",
    "Method",
    "MethodWarning",
    "Model",
    "Navigation",
    "Network",
    "NetworkComparison",
    "Optimum",
    "ParameterError",
    "RankFit",
    "ReadError",
    "ReadWarning",
    "Result",
    "Route",
    "Simulated",
    "Simulation",
    "Sites",
    "SpatialNetwork",
    "SpatialRoute",
    "Spread",
    "Stopped",
    "Sweep",
    "TooLargeError",
    "Uncertain",
    "__version__",
    "best_alpha",
    "best_alpha_with_loss",
    "clustering",
    "compare",
    "compare_network",
    "crossover_length",
    "crossover_q",
    "delivery",
    "distribution",
    "draw_network",
    "exponent",
    "field",
    "fit_links",
    "flow",
    "from_bytes",
    "greedy_and_shortest",
    "histogram",
    "lattice_collapse",
    "log_scale",
    "mean_path",
    "navigate",
    "optimum",
    "plot",
    "read_network",
    "rescale",
    "rewire",
    "route",
    "scale",
    "simulate",
    "solve",
    "spread",
    "sweep",
    "tail_constant",
    "to_bytes",
    "universal",
    "universal_slope",
    "us_flights",
    "watts_strogatz",
]
