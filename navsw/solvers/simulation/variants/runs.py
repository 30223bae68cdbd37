"""Routes by any rule, a batch of messages in lock step."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from navsw.model import ParameterError
from navsw.solvers.lattice.meter import batches
from navsw.solvers.simulation.grids import Grid
from navsw.solvers.simulation.rules import Rule, Sites, choose_contacts, name_of
from navsw.solvers.simulation.tracker import Tracker
from navsw.solvers.simulation.variants.effort import ENOUGH_NETWORKS, Plan, plan
from navsw.solvers.simulation.variants.keyed import KeyedTori
from navsw.solvers.simulation.variants.stored import Stack, StoredTori
from navsw.solvers.simulation.variants.tori import Tori, wrapped
from navsw.solvers.simulation.variants.variant import Variant
from navsw.solvers.work import Ints, Progress, in_turn, stage

PATIENCE = 1000
"""A rule is taken to have failed if a route makes this many steps without coming nearer than it has been."""

Batch = tuple[Ints, Tori, Progress]  # the numbers of some routes, their networks, and their share of progress


def route(
    tori: Tori, places: Ints, rule: Rule, rng: np.random.Generator, watch: Callable[[Ints], None]
) -> Ints:
    """The number of moves that each message takes. `watch` sees the distances left before every round."""
    steps, travelling = np.zeros(places.shape[1], dtype=np.int64), np.flatnonzero(places.any(axis=0))
    tori = tori.only(travelling)
    here, moves = Sites(tori, places.take(travelling, axis=1)), 0
    nearest, stalled = here.distance, np.zeros(len(travelling), dtype=np.int64)
    while travelling.size:
        watch(here.distance)
        chosen = choose_contacts(rule, here, rng)
        left = here.contacts.distance[chosen, np.arange(len(chosen))]
        nearest, stalled = np.minimum(nearest, left), (stalled + 1) * (left >= nearest)
        if stalled.max() > PATIENCE:
            raise ParameterError(
                f"The rule {name_of(rule)} does not arrive: a route came no nearer in {PATIENCE} steps.",
                "rule",
            )
        moves += 1
        steps[travelling] = moves
        rest = np.flatnonzero(left)
        tori, travelling, nearest, stalled = tori.only(rest), travelling[rest], nearest[rest], stalled[rest]
        here = here.moved(chosen[rest], rest, tori)
    return steps


def _parts(numbers: Ints, size: int, progress: Progress) -> Iterator[tuple[Ints, Progress]]:
    return in_turn(np.array_split(numbers, math.ceil(len(numbers) / size)), progress)


def _on_keyed(grid: Grid, metric: str, routes: int, planned: Plan, progress: Progress) -> Iterator[Batch]:
    for numbers, report in _parts(np.arange(routes), planned.pace.batch, progress):
        keys = grid.rng.integers(2**64, size=len(numbers), dtype=np.uint64)
        yield numbers, KeyedTori(grid.model, metric, keys, grid.table), report


def _on_stored(grid: Grid, metric: str, routes: int, planned: Plan, progress: Progress) -> Iterator[Batch]:
    """The networks take the routes in turn, each to a target of its own."""
    model, rng = grid.model, grid.rng
    network_of = np.arange(routes) % planned.networks
    built = planned.building.seconds / planned.estimate.seconds
    for group, report in in_turn(list(batches(0, planned.networks, planned.stacked)), progress):
        stack = Stack.draw(model, metric, group.stop - group.start, rng, stage(report, 0, built), grid.table)
        on_stack = np.flatnonzero((group.start <= network_of) & (network_of < group.stop))
        for numbers, part in _parts(on_stack, planned.pace.batch, stage(report, built, 1)):
            targets = rng.integers(model.L, size=(model.d, len(numbers)))
            yield numbers, StoredTori(model, metric, stack, network_of[numbers] - group.start, targets), part
        del stack  # before the next is drawn


def _shared_error(steps: Ints, networks: int) -> float:
    """The relative error that routes share through their networks, beyond that of independent routes."""
    if not (ENOUGH_NETWORKS <= networks < len(steps) and steps.any()):
        return 0.0
    residuals = np.bincount(np.arange(len(steps)) % networks, steps - steps.mean())
    between = networks / (networks - 1) * (residuals @ residuals) / len(steps) ** 2
    return math.sqrt(max(between - steps.var(ddof=1) / len(steps), 0)) / float(steps.mean())


def run_variant(
    grid: Grid,
    variant: Variant,
    routes: int,
    r: int | None,
    start: Callable[[Ints], Ints],
    progress: Progress,
) -> tuple[Ints, float]:
    """The moves of every route, and their shared error. `start` gives the sources of some routes."""
    model, rng = grid.model, grid.rng
    planned, steps = plan(model, variant, routes, r), np.empty(routes, dtype=np.int64)
    on_networks = _on_stored if variant.two_way else _on_keyed
    for numbers, tori, report in on_networks(grid, variant.distance, routes, planned, progress):
        report(0.0)
        places = start(numbers)
        # Routes that share a network would meet more often if all came from one side.
        places *= rng.choice(np.array([-1, 1], dtype=places.dtype), places.shape)
        steps[numbers] = route(
            tori, wrapped(places, model.L), variant.rule, rng, Tracker(planned.pace, report)
        )
        del tori  # it holds the stack
    progress(1.0)
    return steps, _shared_error(steps, planned.networks)
