"""How long a simulation takes, and which are refused."""

import math
from dataclasses import dataclass

import numpy as np

from navsw.model import Model, TooLargeError
from navsw.notation import exact
from navsw.solvers.simulation.cells import FINENESS
from navsw.solvers.simulation.forecast import OCTAVES, moves_from
from navsw.solvers.simulation.routing import SPARSE_Q, batch_size
from navsw.solvers.simulation.settings import (
    LARGEST_L,
    LARGEST_Q,
    LOCAL_RANGE,
    ROUTES,
    check_boundary,
    check_distance,
    require_torus,
)
from navsw.solvers.work import Estimate, Floats, Ints, largest_side

LIMIT = Estimate(seconds=600.0, bytes=2e9)
"""The largest job that `simulate` and `simulate_from` accept."""

WORKSPACE_BYTES = 40e6
"""A batch and the sampler's cells, whatever the size."""


@dataclass(frozen=True, eq=False)
class Pace:
    """What routing costs: seconds for each round of lock step, and for each message that moves in it."""

    per_round: float
    per_message: float
    log_rounds: Floats

    @classmethod
    def of(cls, model: Model, boundary: str, p: int) -> "Pace":
        d, q = model.d, model.q
        rounds = moves_from(d, model.alpha, q, model.L * d / 4, p)
        walks = (q < SPARSE_Q) + (p > 1)
        moving = 1 + walks * (0.3 if d == 1 else 0.6 * d)
        drawing = (1e-8 + 7e-9 * d**1.6) * max(1, math.ceil(q)) * (1 if boundary == "torus" else 1.6)
        log_rounds = np.log(1 + q * rounds if q < SPARSE_Q else rounds)
        return cls((3e-5 + 2e-5 * d) * moving, drawing + 1e-8 * d * moving**2, log_rounds)

    def rounds(self, r: Ints | Floats) -> Floats:
        """The mean rounds to the target from each distance."""
        return np.asarray(np.exp(np.interp(np.log2(np.maximum(r, 1)), OCTAVES, self.log_rounds)))

    def seconds(self, r: Ints | Floats, routes: int, batches: int) -> float:
        """The time for `routes` routes that start from distances like `r`."""
        rounds = self.rounds(r)
        return float(routes * rounds.mean() * self.per_message + batches * rounds.max() * self.per_round)


def _size_up(model: Model, routes: int, boundary: str, p: int, distances: list[int] | None) -> Estimate:
    memory = WORKSPACE_BYTES + 16.0 * routes
    if model.L > LARGEST_L or model.q > LARGEST_Q:
        return Estimate(math.inf, memory)
    if distances is None:
        r = model.d * model.L / (4 if boundary == "torus" else 3) * np.array([0.4, 1.0, 1.6])
    else:
        r = np.minimum(distances, model.d * (model.L // 2))
    cells = (4 * FINENESS[model.d]) ** model.d * math.log2(model.L / 4)
    routing = Pace.of(model, boundary, p).seconds(r, routes, math.ceil(routes / batch_size(model.q)))
    return Estimate(5e-4 + 1e-7 * cells + routing, memory)


def estimate(
    model: Model, routes: int = 10_000, boundary: str = "torus", p: int = 1, *, r: int | None = None
) -> Estimate:
    """The time and the extra peak memory of `simulate`; the time is infinite beyond the limits on L and q.

    For `simulate_from`, give the total of the routes and the largest of the distances.
    """
    routes, boundary, p = ROUTES.check(routes), check_boundary(boundary), LOCAL_RANGE.check(p)
    if r is None:
        return _size_up(model, routes, boundary, p, None)
    require_torus("r", r, boundary)
    return _size_up(model, routes, boundary, p, [check_distance(model, r)])


def admit(model: Model, routes: int, boundary: str, p: int, distances: list[int] | None) -> None:
    """Refuse a job beyond the limits. `distances` are where the routes start, or None for anywhere."""

    def size_up(resized: Model) -> Estimate:
        return _size_up(resized, routes, boundary, p, distances)

    if size_up(model).within(LIMIT):
        return
    if model.q > LARGEST_Q:
        raise TooLargeError(
            f"q = {exact(model.q)} is too large to simulate at any L: q must be at most {LARGEST_Q}. "
            'Use solve with method="lattice" or method="continuum" instead.'
        )
    largest = largest_side(model, size_up, LIMIT)
    fits = "no L fits" if largest is None else f"the largest L that fits is {largest}"
    fewer = "" if largest == LARGEST_L else "fewer routes, or "
    raise TooLargeError(
        f"L = {exact(model.L)} is too large to simulate {exact(routes)} routes at d = {model.d}, "
        f"α = {exact(model.alpha)}, q = {exact(model.q)}: {fits}. "
        f'Use {fewer}solve with method="continuum" instead.',
        largest,
    )
