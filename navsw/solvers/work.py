"""What the solvers share about long calls: progress, stopping, estimates of size, and refusal."""

import math
import warnings
from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from navsw.model import SIDE, Model, TooLargeError
from navsw.notation import exact, rounded

T = TypeVar("T")
Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]

Progress: TypeAlias = Callable[[float], object]
"""Called now and then with the fraction done, from 0 to 1. Any exception it raises stops the call."""


class Stopped(Exception):
    """For a progress callback to raise when it wants the call to stop."""


class LongJobWarning(UserWarning):
    """A study that solves many networks, each within the limit, is estimated to take longer than that."""


def silent(fraction: float) -> None:
    """The progress callback of a caller who is not watching."""


def stage(progress: Progress, start: float, end: float) -> Progress:
    """The callback for a part of the work that runs from `start` to `end` of the whole."""
    if progress is silent:  # callers tell by this that nobody is watching
        return silent
    return lambda fraction: progress(start + (end - start) * fraction)


def in_turn(items: Sequence[T], progress: Progress) -> Iterator[tuple[T, Progress]]:
    """Each item, with the callback for its equal share of the progress."""
    for n, item in enumerate(items):
        yield item, stage(progress, n / len(items), (n + 1) / len(items))


@dataclass(frozen=True)
class Estimate:
    """Rough time on one core and peak memory of a call, known before any work."""

    seconds: float
    bytes: float

    def within(self, budget: "Estimate") -> bool:
        return self.seconds <= budget.seconds and self.bytes <= budget.bytes


LIMIT = Estimate(seconds=600.0, bytes=2e9)
"""The largest job that any call accepts."""


def total(estimates: Sequence[Estimate]) -> Estimate:
    """Of parts that run one after another."""
    return Estimate(sum(part.seconds for part in estimates), max((p.bytes for p in estimates), default=0))


def largest_side(
    model: Model, estimate: Callable[[Model], Estimate], budget: Estimate, among: Sequence[int] | None = None
) -> int | None:
    """The largest L whose estimate is within the budget: of the rising sides `among`, or of all up to the
    model's own."""
    if among is not None:
        fitting = bisect_left(among, True, key=lambda L: not estimate(model.resized(L)).within(budget))
        return among[fitting - 1] if fitting else None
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


def too_large(model: Model, job: str, largest: int | None, advice: str) -> TooLargeError:
    """The refusal of a `job`, such as "to draw", with the largest L that fits and what to do instead."""
    fits = "no L fits" if largest is None else f"the largest L that fits is {largest}"
    setting = f"d = {model.d}, α = {exact(model.alpha)}, q = {exact(model.q)}"
    return TooLargeError(f"L = {exact(model.L)} is too large {job} at {setting}: {fits}. {advice}", largest)


def admit(model: Model, estimate: Callable[[Model], Estimate], job: str, advice: str) -> float:
    """The seconds that a job should take. Beyond the limit it is refused."""
    size = estimate(model)
    if not size.within(LIMIT):
        raise too_large(model, job, largest_side(model, estimate, LIMIT), advice)
    return size.seconds


def warn_if_long(seconds: float, study: str, stacklevel: int = 3) -> None:
    """Warn before a `study` that will outlast the limit for one network. It points at the study's caller."""
    if seconds <= LIMIT.seconds:
        return
    if seconds < 2 * 3600:
        duration = f"{rounded(seconds / 60, 2)} minutes"
    else:
        duration = f"{rounded(seconds / 3600, 2)} hours"
    warnings.warn(
        f"This {study} is estimated to take {duration}, since the limit of ten minutes holds for each "
        "network on its own. Interrupt it if that is too long, or watch it with progress=True.",
        LongJobWarning,
        stacklevel=stacklevel,
    )
