"""The entry points: check the settings, refuse the job or run it batch by batch."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from navsw.model import Model, ParameterError, Range, check_flag, check_model, excerpt
from navsw.notation import rounded
from navsw.results import Json, Plottable
from navsw.solvers.lattice.meter import never_falling
from navsw.solvers.progress_bar import ProgressOption, callback
from navsw.solvers.seeds import Seed, generator, whole_seed
from navsw.solvers.shortcut_law import ShortcutLaw, name_of_law
from navsw.solvers.simulation import settings
from navsw.solvers.simulation.effort import LEAPING_BATCH, Pace, admit_leaps, admitted_law_pace, admitted_pace
from navsw.solvers.simulation.grids import Grid, OpenGrid, Torus
from navsw.solvers.simulation.law_table import LawTable
from navsw.solvers.simulation.leaping import Router, sources
from navsw.solvers.simulation.ranked import RankedShortcuts
from navsw.solvers.simulation.routing import route
from navsw.solvers.simulation.rules import RULES, Rule
from navsw.solvers.simulation.settings import LARGEST_L, LOCAL_RANGE, ROUTES, Site, distance_of
from navsw.solvers.simulation.tracker import Tracker
from navsw.solvers.simulation.uncertainty import standard_error
from navsw.solvers.simulation.variants import USUAL, Variant, admit_variant, run_variant
from navsw.solvers.work import Ints, Progress, in_turn, silent, stage


@dataclass(frozen=True, eq=False, repr=False)
class Simulation(Plottable):
    """The number of moves that each route took, in `steps`, and the settings that produced them.

    Beyond L = 10¹⁸ the steps are floats. Leaping routes share one measured drift, and routes with two-way
    shortcuts share networks. `shared_error` is the relative standard error that this gives them all.
    """

    _REPORTED = "time", "stderr", "std", "routes", "boundary", "p", "r", "source", "leap", "steps"
    method: ClassVar[str] = "simulation"
    model: Model
    steps: NDArray[Any]
    seed: int
    boundary: str = "torus"
    p: int = 1
    r: int | None = None
    source: tuple[int, ...] | None = None
    leap: bool = False
    shared_error: float = 0.0
    variant: Variant = USUAL

    def __post_init__(self) -> None:
        self.steps.flags.writeable = False

    @property
    def routes(self) -> int:
        return len(self.steps)

    @property
    def law(self) -> str:
        """The name of the law of shortcuts. It is empty for the model's own power."""
        return name_of_law(self.variant.law)

    @property
    def mean(self) -> float:
        return float(self.steps.mean())

    @property
    def time(self) -> float:
        return self.mean

    @property
    def std(self) -> float:
        """The standard deviation of the steps. One route gives NaN."""
        # Subtracting first keeps huge counts apart.
        return float((self.steps - self.steps[0]).std(ddof=1)) if self.routes > 1 else math.nan

    @property
    def stderr(self) -> float:
        """The standard error of the mean, which is zero only if the mean is certain.

        Where nearly all routes are equally long it allows for rare ones that the sample may have missed.
        One route cannot give it, and gives NaN.
        """
        r = self.r if self.source is None else distance_of(self.model, self.source)
        is_direct = self.variant.rule in RULES.values()  # a user's rule may wander without shortcuts too
        certain = is_direct and r is not None and (self.model.q == 0 or r <= self.p)
        # A rare shortcut saves at most all moves but one, and a rare miss costs at least one.
        own = standard_error(self.steps, 0.0 if certain else max(float(np.median(self.steps)) - 1, 1))
        return math.hypot(own, self.shared_error * self.mean)

    def _report(self) -> Json:
        return super()._report() | self.variant.changes

    def _columns(self) -> Json:
        return {"steps": self.steps}

    def __repr__(self) -> str:
        error = f" ± {rounded(self.stderr, 2)}" if self.routes > 1 else ""
        chosen = {
            "r": self.r,
            "source": self.source,
            "p": self.p,
            "boundary": self.boundary,
            "leap": self.leap,
            **self.variant.changes,
        }
        usual = {"p": 1, "boundary": "torus", "leap": False}
        options = "".join(f", {key}={value!r}" for key, value in chosen.items() if value != usual.get(key))
        return (
            f"<Simulation: {rounded(self.mean, 4)}{error} steps, routes={self.routes}{options}, "
            f"seed={self.seed}, {settings.describe(self.model, self.law)}>"
        )


def _run(
    model: Model,
    grid: Grid,
    pace: Pace,
    p: int,
    routes: int,
    start: Callable[[Ints], Ints],
    progress: Progress,
) -> Ints:
    """The moves of every route. `start` makes the batch for an array of route numbers."""
    steps = np.empty(routes, dtype=np.int64)
    ranked = RankedShortcuts(grid, model.q, p) if pace.ranked and isinstance(grid, Torus) else None
    batches = math.ceil(routes / pace.batch)
    for index in range(batches):
        first, stop = routes * index // batches, routes * (index + 1) // batches
        report = stage(progress, index / batches, (index + 1) / batches)
        report(0.0)
        batch = start(np.arange(first, stop))
        steps[first:stop] = route(grid, batch, model.q, p, Tracker(pace, report), ranked)
    progress(1.0)
    return steps


def _leaping(
    model: Model, routes: int, seed: int, r: int | None, site: tuple[int, ...] | None, progress: Progress
) -> Simulation:
    reach = r if site is None else distance_of(model, site)
    admit_leaps(model, routes, reach)
    rng, runs = generator(seed), []
    router = Router(model, rng, model.d * (model.L // 2) if reach is None else reach)
    for first, report in in_turn(range(0, routes, LEAPING_BATCH), progress):
        report(0.0)
        runs.append(
            router.run(sources(model, rng, min(LEAPING_BATCH, routes - first), r, site), progress=report)
        )
    steps = np.concatenate([run.steps for run in runs]).astype(
        np.int64 if model.L <= LARGEST_L else np.float64
    )
    if reach is not None:  # floats have lost the last digits of a long distance
        steps = np.minimum(steps, reach) if model.q else np.full_like(steps, reach)
    progress(1.0)
    return Simulation(model, steps, seed, r=r, source=site, leap=True, shared_error=runs[0].error)


def simulate(
    model: Model,
    routes: int = 10_000,
    seed: Seed = 0,
    boundary: str = "torus",
    p: int = 1,
    *,
    r: int | None = None,
    source: Site | None = None,
    quickest: bool = False,
    leap: bool = False,
    rule: str | Rule = "greedy",
    two_way: bool = False,
    distance: str = "l1",
    law: ShortcutLaw | None = None,
    progress: ProgressOption = silent,
) -> Simulation:
    """Run routes on random networks: each on one of its own, unless shortcuts are two-way.

    Unless `r` or `source` says otherwise, sources are uniform over all sites, the target included.

    Parameters
    ----------
    model : Model
        The network's parameters.
    routes : int
        How many to run.
    seed : int, SeedSequence, Generator or None
        Names the random numbers. None takes fresh ones, and the result records which.
    boundary : {"torus", "open"}
        "open" is the grid with edges of [1]_.
    p : int
        The lattice steps that a plain move covers.
    r : int, optional
        On the torus, start uniformly among the sites at this distance.
    source : sequence of int, or int, optional
        On the torus, start from this site, given as its d coordinates or its flat index.
    quickest : bool
        Use the sampler of large q wherever it saves time. The routes follow the same law, but are not those
        that the seed gives without it.
    leap : bool
        Draw only the longer jumps. That serves routes of any length on the torus, up to L = 10³⁰, and gives
        the mean to 2% and the standard deviation to 10%.
    rule : {"greedy", "lookahead"} or callable
        By "lookahead" a site also knows its contacts' contacts, as in [2]_. A function of `Sites` is a rule
        of your own.
    two_way : bool
        Let a shortcut be used from both ends.
    distance : {"l1", "euclidean"}
        By which a shortcut's chance falls, and a site is nearer. `r` is always along the lattice's links.
    law : callable, optional
        The weight of each distance, in place of l^−α, as in `Lattice`. It reaches L = 10⁷ on the torus, and
        cannot be joined with `leap` or Euclidean distance.
    progress : bool or callable, optional
        True shows a bar. A function is called with the fraction done, and stops the call if it raises.

    Returns
    -------
    Simulation
        `steps` has each route's number of moves, and `time` and `stderr` their mean and its error.

    Raises
    ------
    TooLargeError
        Before any work, if the job is too large for its method.

    References
    ----------
    .. [1] J. Kleinberg, "Navigation in a small world", Nature 406, 845, 2000.
    .. [2] G. S. Manku, M. Naor and U. Wieder, "Know thy neighbor's neighbor: the power of lookahead in
       randomized P2P networks", STOC 2004.

    Examples
    --------
    >>> import navsw
    >>> run = navsw.simulate(navsw.Model(L=1024), 10_000, r=256)
    >>> abs(run.time - 56.824) < 3 * run.stderr  # the exact lattice's mean
    True
    """
    model, progress = check_model(model), callback(progress, "simulate")
    routes, seed, p = ROUTES.check(routes), whole_seed(seed), LOCAL_RANGE.check(p)
    boundary = settings.check_boundary(boundary)
    site, distances = None, None
    if r is not None and source is not None:
        raise ParameterError(f"r = {excerpt(r)} and source = {excerpt(source)}: give only one of them.", "r")
    if r is not None:
        settings.require_torus("r", r, boundary)
        r = settings.check_distance(model, r)
        distances = [r]
    if source is not None:
        settings.require_torus("source", source, boundary)
        site = settings.check_source(model, source)
        distances = [distance_of(model, site)]
    quickest = check_flag("quickest", quickest)
    leap, variant = settings.check_leap(leap, boundary, p), Variant.of(rule, two_way, distance, law)
    variant.check_with(boundary, p, leap)
    if leap:
        return _leaping(model, routes, seed, r, site, never_falling(progress))

    reach = None if distances is None else distances[0]
    pace = None  # of the tuned router, which other rules and networks cannot use
    if not variant.is_plain_greedy:
        admit_variant(model, variant, routes, reach)
    elif law is None:
        pace = admitted_pace(model, routes, boundary, p, distances, quickest)
    else:
        pace = admitted_law_pace(model, routes, p, reach, law)

    table = None if law is None else LawTable.of(law, model)
    grid = (Torus if boundary == "torus" else OpenGrid)(model, generator(seed), table)

    def start(numbers: Ints) -> Ints:
        if isinstance(grid, Torus) and r is not None:
            return grid.at_distances(np.full(len(numbers), r))
        if isinstance(grid, Torus) and site is not None:
            return grid.at_site(site, len(numbers))
        return grid.anywhere(len(numbers))

    if pace is None:
        steps, shared = run_variant(grid, variant, routes, reach, start, never_falling(progress))
        return Simulation(model, steps, seed, r=r, source=site, shared_error=shared, variant=variant)
    steps = _run(model, grid, pace, p, routes, start, progress)
    return Simulation(model, steps, seed, boundary, p, r, site, variant=variant)


def simulate_from(
    model: Model,
    distances: Iterable[int],
    routes: int,
    seed: Seed = 0,
    progress: ProgressOption = silent,
    *,
    quickest: bool = False,
) -> list[Simulation]:
    """Run `routes` routes on the torus from each of `distances`, all in one pass."""
    progress = callback(progress, "simulate_from")
    given = settings.as_list(distances)
    if given is None:
        raise ParameterError(
            f"distances = {excerpt(distances)} is not a sequence: distances must list values of r.",
            "distances",
        )
    starts = [settings.check_distance(model, r) for r in given]
    routes = Range("routes", 1, ROUTES.high // max(len(starts), 1), whole=True).check(routes)
    seed = whole_seed(seed)
    if not starts:
        progress(1.0)
        return []
    total = routes * len(starts)
    pace = admitted_pace(model, total, "torus", 1, starts, check_flag("quickest", quickest))

    torus, radii = Torus(model, generator(seed)), np.array(starts)

    def start(numbers: Ints) -> Ints:
        # The distances take turns, so that every batch costs the same and progress is even.
        return torus.at_distances(radii[numbers % len(radii)])

    steps = _run(model, torus, pace, 1, total, start, progress)
    return [Simulation(model, steps[i :: len(starts)].copy(), seed, r=r) for i, r in enumerate(starts)]
