"""The distribution of the number of steps, and the flow toward the target. It also exports lost messages."""

from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

from navsw.model import Model, check_model
from navsw.results import Json, Plottable, attributes
from navsw.solvers.equations import MethodOption, as_method, names_that_can
from navsw.solvers.progress_bar import ProgressOption, callback
from navsw.solvers.simulation.settings import Site, check_source, site_distances
from navsw.solvers.steps import master
from navsw.solvers.steps.distribution import Distribution
from navsw.solvers.steps.lattice_loss import estimate_delivery
from navsw.solvers.steps.master import estimate_distribution, estimate_flow
from navsw.solvers.steps.shell_averages import estimate_shell_solves
from navsw.solvers.work import Floats, silent
from navsw.studies.loss import (
    DELIVERY_METHODS,
    LOSS,
    Delivery,
    delivery,
    rounded_chance,
)
from navsw.studies.optimum import best_alpha_with_loss

__all__ = [
    "DELIVERY_METHODS",
    "DISTRIBUTION_METHODS",
    "LOSS",
    "Delivery",
    "Distribution",
    "Flow",
    "best_alpha_with_loss",
    "delivery",
    "distribution",
    "estimate_delivery",
    "estimate_distribution",
    "estimate_flow",
    "estimate_shell_solves",
    "flow",
    "rounded_chance",
]

DISTRIBUTION_METHODS = names_that_can("distribution")


@dataclass(frozen=True, eq=False, repr=False)
class Flow(Plottable):
    """Where a message from `source` may be after each step, with the target at index 0.

    `probabilities[t]` has shape (L,)*d and sums to 1, since a message that has arrived stays. `distribution`
    is that of its number of steps.
    """

    _REPORTED = "source", "time", "arrived", "mean_distance", "by_distance"
    method: ClassVar[str] = "lattice"
    seed: ClassVar[None] = None
    model: Model
    source: tuple[int, ...]
    probabilities: Floats
    distribution: Distribution

    @property
    def time(self) -> float:
        return self.distribution.mean

    @cached_property
    def by_distance(self) -> Floats:
        """The chance of each distance left, in a row for each step."""
        distances, steps = site_distances(self.model), len(self.probabilities)
        return np.array([np.bincount(distances, frame.ravel())[:steps] for frame in self.probabilities])

    @property
    def arrived(self) -> Floats:
        """The chance of having arrived by each step."""
        return self.by_distance[:, 0]

    @property
    def mean_distance(self) -> Floats:
        """That is left after each step."""
        return np.asarray(self.by_distance @ np.arange(len(self.by_distance)))

    def _columns(self) -> Json:
        return {"step": np.arange(len(self.arrived))} | attributes(self, "arrived", "mean_distance")

    def __repr__(self) -> str:
        return f"Flow(from {self.source}, t = 0 to {len(self.probabilities) - 1}: {self.distribution})"


def distribution(
    model: Model,
    method: MethodOption = "lattice",
    *,
    source: Site | None = None,
    progress: ProgressOption = silent,
) -> Distribution:
    """The chance of each number of steps to the target.

    Parameters
    ----------
    model : Model
        The network's parameters.
    method : {"lattice", "shells", "simulation"} or Method
        "lattice" is exact. "shells" serves any L and is exact in d = 1. Above that, read its mean and its std
        as lower bounds: the std can be dozens of times too small, and is a little too large only where
        shortcuts are rare. `spread` gives the lattice's. A simulation gives the shares of its routes.
    source : sequence of int, or int, optional
        A site, as its d coordinates or its flat index. By default, any at r = ⌊L/4⌋.
    progress : bool or callable, optional
        True shows a bar. A function is called with the fraction done, and stops the call if it raises.

    Returns
    -------
    Distribution
        `probabilities[n]` is the chance of n steps. `time` is their mean, and `std` their standard deviation.

    Raises
    ------
    TooLargeError
        Before any work, if the job is too large for its method.

    Examples
    --------
    >>> import navsw
    >>> found = navsw.distribution(navsw.Model(L=64))
    >>> round(found.time, 2), round(found.std, 2)
    (12.15, 3.08)
    """
    model, progress = check_model(model), callback(progress, "distribution")
    solver = as_method(method, "distribution")
    site = None if source is None else check_source(model, source)
    found = solver.distribution(model, site, progress)
    progress(1.0)
    return found


def flow(model: Model, source: Site, *, progress: ProgressOption = silent) -> Flow:
    """Where a message may be after each step: the master equation of [1]_, solved exactly.

    Parameters
    ----------
    model : Model
        The network's parameters.
    source : sequence of int, or int
        A site, as its d coordinates or its flat index. The target is the origin.
    progress : bool or callable, optional
        True shows a bar. A function is called with the fraction done, and stops the call if it raises.

    Returns
    -------
    Flow
        `probabilities[t]` has the chance of each site after t steps.

    Raises
    ------
    TooLargeError
        Before any work, if the job is too large for its method.

    References
    ----------
    .. [1] C. Caretta Cartozo and P. De Los Rios, "Extended navigability of small world networks: exact
       results and new insights", 2009.

    Examples
    --------
    >>> import navsw
    >>> moving = navsw.flow(navsw.Model(L=16), (4, 2))
    >>> moving.probabilities.shape, round(moving.time, 2)
    ((7, 16, 16), 5.34)
    """
    model, progress = check_model(model), callback(progress, "flow")
    site = check_source(model, source)
    frames = master.frames(model, site, progress)
    at_target = frames.reshape(len(frames), -1)[:, 0]
    steps = Distribution.of(model, at_target.copy())
    at_target[:] = np.minimum(at_target.cumsum(), 1)
    frames.flags.writeable = False
    return Flow(model, site, frames, steps)
