"""How fast a message finds its target in a small-world network. See docs/python.md."""

from navsw.model import Model, ParameterError, TooLargeError
from navsw.solvers import solve
from navsw.solvers.curve import Curve
from navsw.solvers.lattice import field
from navsw.solvers.simulation import Simulation, draw_network, simulate
from navsw.solvers.work import Stopped
from navsw.spatial.fitting import LinkFit, fit_links
from navsw.spatial.navigation import Navigation, navigate
from navsw.spatial.network import SpatialNetwork
from navsw.spatial.nulls import compare_network
from navsw.spatial.reading import ReadError, ReadWarning, read_network
from navsw.studies.collapse import log_scale, scale, universal
from navsw.studies.comparison import compare
from navsw.studies.exponents import exponent
from navsw.studies.optimum import Optimum, best_alpha, optimum
from navsw.studies.policies import rescale
from navsw.studies.smallness import MeanPath, mean_path
from navsw.studies.spread import Spread, spread
from navsw.studies.steps import Delivery, Distribution, delivery, distribution, flow
from navsw.studies.sweeps import Sweep, sweep
from navsw.studies.tail import lattice_collapse, tail_constant, universal_slope
from navsw.version import __version__

__all__ = [
    "Curve",
    "Delivery",
    "Distribution",
    "LinkFit",
    "MeanPath",
    "Model",
    "Navigation",
    "Optimum",
    "ParameterError",
    "ReadError",
    "ReadWarning",
    "Simulation",
    "SpatialNetwork",
    "Spread",
    "Stopped",
    "Sweep",
    "TooLargeError",
    "__version__",
    "best_alpha",
    "compare",
    "compare_network",
    "delivery",
    "distribution",
    "draw_network",
    "exponent",
    "field",
    "fit_links",
    "flow",
    "lattice_collapse",
    "log_scale",
    "mean_path",
    "navigate",
    "optimum",
    "read_network",
    "rescale",
    "scale",
    "simulate",
    "solve",
    "spread",
    "sweep",
    "tail_constant",
    "universal",
    "universal_slope",
]
