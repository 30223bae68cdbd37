"""How long a simulation takes, which sampler it uses, and which are refused."""

import math
from dataclasses import dataclass

import numpy as np

from navsw.model import Model, TooLargeError, check_flag
from navsw.notation import exact
from navsw.solvers.shortcut_law import ShortcutLaw, with_table
from navsw.solvers.simulation.cells import FINENESS
from navsw.solvers.simulation.forecast import OCTAVES, moves_under
from navsw.solvers.simulation.ranked import BATCH
from navsw.solvers.simulation.routing import SPARSE_Q, batch_size
from navsw.solvers.simulation.settings import (
    LARGEST_L,
    LOCAL_RANGE,
    MOST_DRAWN,
    ROUTES,
    check_boundary,
    check_distance,
    check_leap,
    require_torus,
)
from navsw.solvers.work import LIMIT, Estimate, Floats, Ints, admit, largest_side, too_large

WORKSPACE_BYTES = {1: 40e6, 2: 40e6, 3: 40e6, 4: 80e6}
"""By dimension, a batch and the sampler's cells, whatever the size."""

LEAPING_BATCH = 2**13

LAW_ADVICE = (
    "A law needs a table of every length, and its time grows with q and the routes. "
    "Use fewer routes, or on a small lattice method=navsw.Lattice(law=law)."
)
_BYTES_PER_DRAW = 32  # for each coordinate of a shortcut, with its copies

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
    def of(
        cls, model: Model, boundary: str, p: int, quickest: bool, law: ShortcutLaw | None = None
    ) -> "Pace":
        d, q = model.d, model.q
        rounds = moves_under(law, model, q, p)
        if law is None and is_ranked(model, boundary, quickest):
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


def _starts(model: Model, boundary: str, distances: list[int] | None) -> Floats:
    """Return the distances from which routes start, or typical ones if they start anywhere."""
    if distances is None:
        typical = model.d * model.L / (4 if boundary == "torus" else 3)
        return np.array([0.4 * typical, typical, 1.6 * typical])
    farthest = model.d * (model.L // 2)
    return np.array([min(distance, farthest) for distance in distances])


def _size_up(
    model: Model, routes: int, boundary: str, p: int, distances: list[int] | None, quickest: bool
) -> Estimate:
    memory = WORKSPACE_BYTES[model.d] + 16.0 * routes
    if model.L > LARGEST_L or _too_many_shortcuts(model, boundary):
        return Estimate(math.inf, memory)
    r = _starts(model, boundary, distances)
    pace = Pace.of(model, boundary, p, quickest)
    cells = (4 * FINENESS[model.d]) ** model.d * math.log2(model.L / 4)
    return Estimate(5e-4 + 1e-7 * cells + pace.seconds(r, routes, math.ceil(routes / pace.batch)), memory)


def size_up_law(model: Model, routes: int, p: int, r: int | None, law: ShortcutLaw) -> Estimate:
    """The estimate under another law. No sampler ranks its shortcuts, so all that a route meets are drawn."""
    size = Estimate(math.inf, WORKSPACE_BYTES[model.d] + 16.0 * routes + _BYTES_PER_DRAW * model.d * model.q)
    if model.L <= LARGEST_L:
        distances = None if r is None else [r]
        pace = Pace.of(model, "torus", p, quickest=False, law=law)
        seconds = pace.seconds(_starts(model, "torus", distances), routes, math.ceil(routes / pace.batch))
        size = Estimate(1e-3 + seconds, size.bytes)
    return with_table(size, model, law)


def admitted_law_pace(model: Model, routes: int, p: int, r: int | None, law: ShortcutLaw) -> Pace:
    """The pace of a job under another law, which is refused if it is beyond the limits."""
    job = f"to simulate {exact(routes)} routes under this law"
    admit(model, lambda sized: size_up_law(sized, routes, p, r, law), job, LAW_ADVICE)
    return Pace.of(model, "torus", p, quickest=False, law=law)


def _size_up_leaps(model: Model, routes: int, r: int | None) -> Estimate:
    """The rounds grow with the e-folds of the distance, and most quickly where α is near d + 1."""
    d, folds = model.d, math.log(max(min(r or math.inf, model.d * model.L / 4), 2))
    per_fold = float(np.interp(model.alpha - d, [-1, 0, 0.7, 1.2, 3], [d, 5 * d, 6 * d, 6 * d, 6 * d]))
    rounds = min(40 + per_fold * folds, math.exp(folds))
    walkers = 0.04 * d if model.q > 16 and model.alpha > d else 0.01 * d
    seconds = walkers + rounds * (4e-4 * math.ceil(routes / LEAPING_BATCH) + 1.3e-7 * d * routes)
    return Estimate(seconds, WORKSPACE_BYTES[d] + 16.0 * routes)


def estimate(
    model: Model,
    routes: int = 10_000,
    boundary: str = "torus",
    p: int = 1,
    *,
    r: int | None = None,
    quickest: bool = False,
    leap: bool = False,
) -> Estimate:
    """The time and the extra peak memory of `simulate`; the time is infinite beyond the limits on L and q.

    For `simulate_from`, give the total of the routes and the largest of the distances.
    """
    routes, boundary, p = ROUTES.check(routes), check_boundary(boundary), LOCAL_RANGE.check(p)
    if r is not None:
        require_torus("r", r, boundary)
    distances = None if r is None else [check_distance(model, r)]
    if check_leap(leap, boundary, p):
        return _size_up_leaps(model, routes, None if distances is None else distances[0])
    return _size_up(model, routes, boundary, p, distances, check_flag("quickest", quickest))


def admitted_pace(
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
    ways = ["leap=True"] if boundary == "torus" and p == 1 else []
    if _size_up(model, routes, boundary, p, distances, quickest=True).within(LIMIT):
        ways.append("quickest=True")
    if largest != LARGEST_L:
        ways.append("fewer routes")
    advice = "Use " + ", or ".join([*ways, 'solve with method="calibrated" or method="continuum".'])
    raise too_large(model, f"to simulate {exact(routes)} routes", largest, advice)


def admit_leaps(model: Model, routes: int, r: int | None) -> None:
    job = f"to simulate {exact(routes)} leaping routes"
    admit(model, lambda resized: _size_up_leaps(resized, routes, r), job, "Use fewer routes.")
