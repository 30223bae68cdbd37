"""What the solvers share about long calls: progress, stopping, and estimates of size."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from navsw.model import SIDE, Model

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]

Progress: TypeAlias = Callable[[float], object]
"""Called now and then with the fraction done, from 0 to 1. Any exception it raises stops the call."""


class Stopped(Exception):
    """For a progress callback to raise when it wants the call to stop."""


def silent(fraction: float) -> None:
    """The progress callback of a caller who is not watching."""


def stage(progress: Progress, start: float, end: float) -> Progress:
    """The callback for a part of the work that runs from `start` to `end` of the whole."""
    return lambda fraction: progress(start + (end - start) * fraction)


@dataclass(frozen=True)
class Estimate:
    """Rough time on one core and peak memory of a call, known before any work."""

    seconds: float
    bytes: float

    def within(self, budget: "Estimate") -> bool:
        return self.seconds <= budget.seconds and self.bytes <= budget.bytes


def largest_side(model: Model, estimate: Callable[[Model], Estimate], budget: Estimate) -> int | None:
    """The largest L, up to the model's own, whose estimate is within the budget."""
    if estimate(model).within(budget):
        return model.L
    fits, too_large = int(SIDE.low), model.L
    if not estimate(model.resized(fits)).within(budget):
        return None
    while too_large - fits > 1:
        middle = max(math.isqrt(fits * too_large), fits + 1)
        if estimate(model.resized(middle)).within(budget):
            fits = middle
        else:
            too_large = middle
    return fits
