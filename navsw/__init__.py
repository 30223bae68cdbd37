"""How fast a message finds its target in a small-world network. See docs/python.md."""

from navsw.model import Model, ParameterError, TooLargeError
from navsw.solvers import solve
from navsw.solvers.curve import Curve
from navsw.solvers.lattice import field
from navsw.solvers.simulation import Simulation, draw_network, simulate
from navsw.solvers.work import Stopped
from navsw.studies.collapse import log_scale, scale, universal
from navsw.studies.comparison import compare
from navsw.studies.exponents import exponent
from navsw.studies.optimum import best_alpha
from navsw.studies.policies import rescale
from navsw.version import __version__

__all__ = [
    "Curve",
    "Model",
    "ParameterError",
    "Simulation",
    "Stopped",
    "TooLargeError",
    "__version__",
    "best_alpha",
    "compare",
    "draw_network",
    "exponent",
    "field",
    "log_scale",
    "rescale",
    "scale",
    "simulate",
    "solve",
    "universal",
]
