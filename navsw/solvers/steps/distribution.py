"""The distribution of the number of steps, as a result."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from navsw.model import Model
from navsw.notation import rounded
from navsw.results import Json, Plottable, attributes
from navsw.solvers.steps import master
from navsw.solvers.work import Floats


@dataclass(frozen=True, eq=False, repr=False)
class Distribution(Plottable):
    """The number of steps to the target: `probabilities[n]` is the chance of exactly n.

    From a simulation, which has a `seed`, it is the share of the routes that took n.
    """

    model: Model
    mean: float
    std: float
    method: str
    _known: Floats | None = None
    seed: int | None = None
    law: str = ""  # its name, if it is not the model's power

    @classmethod
    def of(
        cls,
        model: Model,
        probabilities: Floats,
        method: str = "lattice",
        seed: int | None = None,
        law: str = "",
    ) -> "Distribution":
        """Return the distribution with these probabilities, and their mean and standard deviation."""
        # About the likeliest number, so that a tiny spread is not lost in the rounding of the mean.
        mode = int(probabilities.argmax())
        beyond = np.arange(len(probabilities), dtype=np.float64) - mode
        shift = float(probabilities @ beyond)
        std = math.sqrt(probabilities @ (beyond - shift) ** 2)
        return cls(model, mode + shift, std, method, probabilities, seed, law)

    @property
    def time(self) -> float:
        return self.mean

    def _report(self) -> Json:
        within_reach = self._known is not None or self.model.L <= master.LARGEST_SHELL_L
        return attributes(self, "time", "std") | {
            "probabilities": self.probabilities if within_reach else None
        }

    def _columns(self) -> Json:
        return {"steps": np.arange(len(self.probabilities)), "probability": self.probabilities}

    @cached_property
    def probabilities(self) -> Floats:
        """By the shell equation they are worked out when first read, or refused if L is too large."""
        chances = master.shell_probabilities(self.model) if self._known is None else self._known
        chances.flags.writeable = False
        return chances

    def __repr__(self) -> str:
        return f"Distribution({self.method}: mean {rounded(self.mean, 4)} steps, std {rounded(self.std, 4)})"
