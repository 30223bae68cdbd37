"""How long a simulation takes, which sampler it uses, and which are refused."""

import math
from dataclasses import dataclass

import numpy as np

from navsw.model import Model, TooLargeError
from navsw.notation import exact
from navsw.solvers.simulation.cells import FINENESS
from navsw.solvers.simulation.forecast import OCTAVES, moves_from
from navsw.solvers.simulation.ranked import BATCH
from navsw.solvers.simulation.routing import SPARSE_Q, batch_size
from navsw.solvers.simulation.settings import (
    LARGEST_L,
    LOCAL_RANGE,
    MOST_DRAWN,
    ROUTES,
    check_boundary,
    check_distance,
    check_quickest,
    require_torus,
)
from navsw.solvers.work import Estimate, Floats, Ints, largest_side

LIMIT = Estimate(seconds=600.0, bytes=2e9)
"""The largest job that `simulate` and `simulate_from` accept."""

WORKSPACE_BYTES = {1: 40e6, 2: 40e6, 3: 40e6, 4: 80e6}
"""By dimension, a batch and the sampler's cells, whatever the size."""

RANKED_FROM = {1: 250, 2: 200, 3: 150, 4: 100}
"""By dimension, the q from which ranking shortcuts is quicker than drawing them all."""


def is_ranked(model: Model, boundary: str, quickest: bool) -> bool:
    """The settings alone decide, never a timing, so that a seed always gives the same routes."""
    return boundary == "torus" and model.q > (RANKED_FROM[model.d] if quickest else MOST_DRAWN)


def _crowding(model: Model) -> float:
    """How much slower a plain draw is for the many cells of a large torus, which outgrow the cache."""
    return 1 + {3: 0.1, 4: 0.3}.get(model.d, 0) * max(math.log10(model.L) - 2, 0)


@dataclass(frozen=True, eq=False)
class Pace:
    """What routing costs: seconds for each round of lock step, and for each message that moves in it."""

    per_round: float
    per_message: float
    log_rounds: Floats
    batch: int
    ranked: bool

    @classmethod
    def of(cls, model: Model, boundary: str, p: int, quickest: bool) -> "Pace":
        d, q = model.d, model.q
        rounds = moves_from(d, model.alpha, q, model.L * d / 4, p)
        if is_ranked(model, boundary, quickest):
            steepness = min(model.alpha / d, 1.5)  # a steeper kernel wastes more draws
            per_message = 6e-7 + 4.5e-7 * 2**d * steepness**2
            return cls(3.5e-4 + 2.5e-4 * steepness, per_message, np.log(rounds), BATCH, ranked=True)
        walks = (q < SPARSE_Q) + (p > 1)
        moving = 1 + walks * (0.3 if d == 1 else 0.6 * d)
        drawing = (1e-8 + 7e-9 * d**1.6) * max(1, math.ceil(q)) * (1 if boundary == "torus" else 1.6)
        log_rounds = np.log(1 + q * rounds if q < SPARSE_Q else rounds)
        per_round, per_message = (3e-5 + 2e-5 * d) * moving, drawing * _crowding(model) + 1e-8 * d * moving**2
        return cls(per_round, per_message, log_rounds, batch_size(q), ranked=False)

    def rounds(self, r: Ints | Floats) -> Floats:
        """The mean rounds to the target from each distance."""
        return np.asarray(np.exp(np.interp(np.log2(np.maximum(r, 1)), OCTAVES, self.log_rounds)))

    def seconds(self, r: Ints | Floats, routes: int, batches: int) -> float:
        """The time for `routes` routes that start from distances like `r`."""
        rounds = self.rounds(r)
        return float(routes * rounds.mean() * self.per_message + batches * rounds.max() * self.per_round)


def _too_many_shortcuts(model: Model, boundary: str) -> bool:
    return boundary != "torus" and model.q > MOST_DRAWN


def _size_up(
    model: Model, routes: int, boundary: str, p: int, distances: list[int] | None, quickest: bool
) -> Estimate:
    memory = WORKSPACE_BYTES[model.d] + 16.0 * routes
    if model.L > LARGEST_L or _too_many_shortcuts(model, boundary):
        return Estimate(math.inf, memory)
    farthest = model.d * (model.L // 2)
    if distances is None:
        r = model.d * model.L / (4 if boundary == "torus" else 3) * np.array([0.4, 1.0, 1.6])
    else:
        r = np.array([min(distance, farthest) for distance in distances])
    pace = Pace.of(model, boundary, p, quickest)
    cells = (4 * FINENESS[model.d]) ** model.d * math.log2(model.L / 4)
    return Estimate(5e-4 + 1e-7 * cells + pace.seconds(r, routes, math.ceil(routes / pace.batch)), memory)


def estimate(
    model: Model,
    routes: int = 10_000,
    boundary: str = "torus",
    p: int = 1,
    *,
    r: int | None = None,
    quickest: bool = False,
) -> Estimate:
    """The time and the extra peak memory of `simulate`; the time is infinite beyond the limits on L and q.

    For `simulate_from`, give the total of the routes and the largest of the distances.
    """
    routes, boundary, p = ROUTES.check(routes), check_boundary(boundary), LOCAL_RANGE.check(p)
    if r is not None:
        require_torus("r", r, boundary)
    distances = None if r is None else [check_distance(model, r)]
    return _size_up(model, routes, boundary, p, distances, check_quickest(quickest))


def admit(
    model: Model, routes: int, boundary: str, p: int, distances: list[int] | None, quickest: bool
) -> Pace:
    """The pace of a job, which is refused if it is beyond the limits.

    `distances` are where the routes start, or None for anywhere.
    """

    def size_up(resized: Model) -> Estimate:
        size = _size_up(resized, routes, boundary, p, distances, quickest)
        # Crowding depends on the processor's cache, so no job is refused for it.
        allowance = 1 if is_ranked(resized, boundary, quickest) else _crowding(resized)
        return Estimate(size.seconds / allowance, size.bytes)

    if size_up(model).within(LIMIT):
        return Pace.of(model, boundary, p, quickest)
    if _too_many_shortcuts(model, boundary):
        raise TooLargeError(
            f"q = {exact(model.q)} is too large to simulate on the open grid at any L: q must be at most "
            f'{MOST_DRAWN}. Use boundary="torus", which takes any q.'
        )
    largest = largest_side(model, size_up, LIMIT)
    fits = "no L fits" if largest is None else f"the largest L that fits is {largest}"
    fewer = "" if largest == LARGEST_L else "fewer routes, or "
    if _size_up(model, routes, boundary, p, distances, quickest=True).within(LIMIT):
        fewer = f"quickest=True, {fewer}"
    raise TooLargeError(
        f"L = {exact(model.L)} is too large to simulate {exact(routes)} routes at d = {model.d}, "
        f"α = {exact(model.alpha)}, q = {exact(model.q)}: {fits}. "
        f'Use {fewer}solve with method="shells" or method="continuum" instead.',
        largest,
    )
