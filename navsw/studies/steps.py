"""The distribution of the number of steps, and the flow toward the target. It also exports lost messages."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

from navsw.model import Model, choose
from navsw.notation import rounded
from navsw.solvers import shells
from navsw.solvers.simulation.settings import check_source
from navsw.solvers.steps import master, shell_averages
from navsw.solvers.steps.lattice_loss import estimate_delivery
from navsw.solvers.steps.master import estimate_distribution, estimate_flow
from navsw.solvers.work import Floats, Progress, silent
from navsw.studies.loss import (
    DELIVERY_METHODS,
    LOSS,
    Delivery,
    delivery,
    estimate_shell_solves,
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

DISTRIBUTION_METHODS = ("lattice", "shells")


@dataclass(frozen=True, eq=False, repr=False)
class Distribution:
    """The number of steps to the target: `probabilities[n]` is the chance of exactly n."""

    model: Model
    mean: float
    std: float
    method: str
    _known: Floats | None = None

    @classmethod
    def of(cls, model: Model, probabilities: Floats) -> "Distribution":
        """From the lattice's exact probabilities."""
        # About the likeliest number, so that a tiny spread is not lost in the rounding of the mean.
        mode = int(probabilities.argmax())
        beyond = np.arange(len(probabilities), dtype=np.float64) - mode
        shift = float(probabilities @ beyond)
        std = math.sqrt(probabilities @ (beyond - shift) ** 2)
        return cls(model, mode + shift, std, "lattice", probabilities)

    @cached_property
    def probabilities(self) -> Floats:
        """By the shell equation they are worked out when first read, or refused if L is too large."""
        chances = master.shell_probabilities(self.model) if self._known is None else self._known
        chances.flags.writeable = False
        return chances

    def __repr__(self) -> str:
        return f"Distribution({self.method}: mean {rounded(self.mean, 4)} steps, std {rounded(self.std, 4)})"


@dataclass(frozen=True, eq=False, repr=False)
class Flow:
    """Where a message from `source` may be after each step, with the target at index 0.

    `probabilities[t]` has shape (L,)*d and sums to 1, since a message that has arrived stays. `distribution`
    is that of its number of steps.
    """

    method: ClassVar[str] = "lattice"
    model: Model
    source: tuple[int, ...]
    probabilities: Floats
    distribution: Distribution

    def __repr__(self) -> str:
        return f"Flow(from {self.source}, t = 0 to {len(self.probabilities) - 1}: {self.distribution})"


def distribution(model: Model, method: str = "lattice", *, progress: Progress = silent) -> Distribution:
    """The distribution of the number of steps from r = ⌊L/4⌋.

    "lattice" is exact. "shells" serves any L and is exact in d = 1. Above that, read its mean and its std as
    lower bounds: the std can be dozens of times too small, and is a little too large only where shortcuts are
    rare. `spread` gives a real network's.
    """
    if choose("method", method, DISTRIBUTION_METHODS) == "lattice":
        return Distribution.of(model, master.probabilities(model, progress))
    _, std = shell_averages.spread(model, progress)
    return Distribution(model, shells.solve(model).time, std, method)


def flow(model: Model, source: Sequence[int], *, progress: Progress = silent) -> Flow:
    """The master equation's P_k(t) on the whole torus, exactly. `source` is d coordinates."""
    site = check_source(model, source)
    frames = master.frames(model, site, progress)
    at_target = frames.reshape(len(frames), -1)[:, 0]
    steps = Distribution.of(model, at_target.copy())
    at_target[:] = np.minimum(at_target.cumsum(), 1)
    frames.flags.writeable = False
    return Flow(model, site, frames, steps)
