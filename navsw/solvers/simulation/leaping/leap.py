"""One leap: a route drifts until it meets a long shortcut that helps, and takes it."""

import math
from dataclasses import dataclass

import numpy as np

from navsw.solvers.simulation.leaping.faces import descending
from navsw.solvers.simulation.leaping.wide import WideTorus
from navsw.solvers.work import Floats, Ints

_DRAWS = 2**12
"""Candidates worth drawing in one round, however few the routes: numpy's cost per call is as much."""


def long_chance(torus: WideTorus, r: Floats, cut: Floats) -> Floats:
    """The chance that a shortcut is a candidate: longer than `cut`, and not sure to end further away.

    Where nothing wraps, only the half whose coordinates add up to less than 0 can help.
    """
    return np.asarray((torus.level(2 * r) - torus.level(cut)) * np.where(r > torus.L / 4, 1, 0.5))


class _Course:
    """Where the drift takes each route: down all its far axes alike, until the shortest of them reaches 0."""

    def __init__(self, sites: Floats, speeds: Floats) -> None:
        self.sites = descending(sites)
        self._falls = speeds / np.arange(1, len(sites) + 1)[:, None]
        self._spans = -np.diff(self.sites, axis=0, append=0) / self._falls
        self._starts = np.zeros_like(self._spans)
        self._starts[:-1] = self._spans[:0:-1].cumsum(axis=0)[::-1]

    def steps_on_faces(self, routes: Ints, steps: Floats) -> Floats:
        since = np.maximum(steps - self._starts.take(routes, axis=1), 0)
        return np.asarray(np.minimum(since, self._spans.take(routes, axis=1)))

    def after(self, routes: Ints, steps: Floats) -> Floats:
        fallen = (self.steps_on_faces(routes, steps) * self._falls.take(routes, axis=1)).sum(axis=0)
        return np.asarray(np.maximum(self.sites.take(routes, axis=1) - fallen, 0))


def _meetings(torus: WideTorus, chance: Floats, horizon: Floats) -> tuple[Ints, Floats, Floats]:
    """The route and the step, from 1, of each candidate met; and the steps that this covers for each route.

    A site has ⌈q⌉ slots, each of which holds a candidate by the same chance.
    """
    rng, slots = torus.rng, float(math.ceil(torus.q))
    chance = np.maximum(chance * torus.q, 1e-200) / slots
    hazard = -np.log1p(-chance) * slots
    batch = min(max(_DRAWS // len(chance), torus.d + 1), 8 * torus.d)
    waits = rng.standard_exponential((len(chance), batch)) / hazard[:, None]
    steps = (np.floor(waits) + 1).cumsum(axis=1)
    covered = np.minimum(steps[:, -1], horizon)
    # Where most steps have candidates, a few steps are enough to find one that helps.
    covered = np.minimum(covered, np.ceil(batch / hazard))
    inside = steps <= covered[:, None]
    routes, steps = np.arange(len(chance)).repeat(inside.sum(axis=1)), steps[inside]
    if slots == 1:
        return routes, steps, covered
    later_slots = np.maximum(np.ceil(slots * (1 - waits[inside] % 1)) - 1, 0)
    if slots > 1e6:
        counts = 1 + rng.poisson(later_slots * chance.take(routes))
    else:
        counts = 1 + rng.binomial(later_slots.astype(np.int64), chance.take(routes))
    return routes.repeat(counts), steps.repeat(counts), covered


@dataclass(frozen=True, eq=False)
class Leap:
    ends: Floats
    steps: Floats
    steps_on_faces: Floats


def leap(torus: WideTorus, sites: Floats, cut: Floats, speeds: Floats) -> Leap:
    """Move each route to the end of its next long shortcut, or some way on if none comes soon."""
    course, everyone = _Course(sites, speeds), np.arange(sites.shape[1])
    r = course.sites.sum(axis=0)
    horizon = np.ceil(r / 3 / speeds.max(axis=0))
    routes, when, steps = _meetings(torus, long_chance(torus, r, cut), horizon)

    low, high = torus.level(cut), torus.level(2 * r)
    jumps, kept = torus.candidates(
        high.take(routes) - (high - low).take(routes) * torus.rng.random(len(routes))
    )
    wraps = (r > torus.L / 4).take(routes)
    jumps *= np.where((jumps.sum(axis=0) > 0) & ~wraps, -1, 1)
    # Unless it wraps, a jump that would not help now will not help after any drift.
    hopeful = np.abs(course.sites.take(routes, axis=1) + jumps).sum(axis=0) < r.take(routes)
    (hopeful,) = (kept & (hopeful | wraps)).nonzero()
    routes, when = routes.take(hopeful), when.take(hopeful)
    starts = course.after(routes, when - 1)
    landings = torus.fold(starts + jumps.take(hopeful, axis=1))
    gains = starts.sum(axis=0) - landings.sum(axis=0)

    (helps,) = (gains > 0.5).nonzero()
    np.minimum.at(steps, routes.take(helps), when.take(helps))
    first = helps.compress(when.take(helps) == steps.take(routes.take(helps)))
    best = np.zeros(len(r))
    np.maximum.at(best, routes.take(first), gains.take(first))
    taken = first.compress(gains.take(first) == best.take(routes.take(first)))

    ends = course.after(everyone, steps)
    ends[:, routes.take(taken)] = landings.take(taken, axis=1)
    return Leap(ends, steps, course.steps_on_faces(everyone, steps - (best > 0)))
