"""Whole routes: leaps where they are valid, and exact steps elsewhere."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from navsw.model import Model
from navsw.solvers import shells
from navsw.solvers.simulation.leaping.drift import Drift, measure
from navsw.solvers.simulation.leaping.faces import prices
from navsw.solvers.simulation.leaping.leap import leap, long_chance
from navsw.solvers.simulation.leaping.wide import WideTorus
from navsw.solvers.work import Floats, Progress, silent

# These are resolutions, and nothing is fitted: the method becomes exact as each is refined.

SHORTEST_CUT = 12
"""The least length up to which the walkers measure the drift."""

THIN = 0.3
"""They measure it at least as far as the length where a step has this many candidates per e-fold."""

MARGIN = 8
"""A route leaps only from this many times that length."""

CROWD = 4.0
"""A route takes exact steps where a step has more long candidates than this."""

FEW_JUMPS = 64
"""However short they are, a route's longest candidates are drawn, up to about this many."""

COARSEST_SHARE, LAST_STRETCH = 1 / 8, 0.02
"""Once only this share of the time is left, the coarsest cut-off will do."""


def cut_share(model: Model) -> float:
    """The length from which jumps are drawn, over the distance left.

    The shorter jumps make a share of the progress that goes as its power d + 1 − α. In d = 4 a route stays
    off the faces for longest, so the drift is least exact there.
    """
    share = np.interp(model.alpha - model.d, [-1, 0, 0.4], [COARSEST_SHARE, 1 / 20, 1 / 64])
    return float(share / 2 if model.d == 4 else share)


@dataclass(frozen=True, eq=False)
class Leaped:
    """Each route's steps and the distance at which it stopped; and the relative standard error that the
    routes share, from the measured drift."""

    steps: Floats
    left: Floats
    error: float


class Router:
    """Routes on one torus from distances up to `reach`. `fineness` refines the cut-off, to check it.

    With `mean_only` the drift of short routes is measured less finely than their spread would need.
    """

    def __init__(
        self,
        model: Model,
        rng: np.random.Generator,
        reach: float,
        fineness: float = 1.0,
        mean_only: bool = False,
    ) -> None:
        self._torus, self._mean_only = WideTorus(model, rng), mean_only
        self._reach = max(float(reach), 1.0)
        self._share = cut_share(model) / fineness
        curve = shells.solve(model)
        self._r = np.append(curve.r[curve.r < self._reach], self._reach)
        self._tau = np.maximum.accumulate(curve.at(np.minimum(self._r, curve.r[-1])))
        self._last_stretch = self._r[self._tau <= LAST_STRETCH * self._tau[-1]][-1]
        self._least_cut = self._measured_length()
        self._widest_cut = self._length_of_few_jumps()
        if self._widest_cut == 1:
            self._least_cut = 1.0

    def _measured_length(self) -> float:
        torus = self._torus
        excess = torus.alpha - torus.d
        if excess <= 0:
            return float(SHORTEST_CUT)
        # Below α = d + 1 the shortest jumps make less of the progress, and may be more crowded.
        thin = THIN * MARGIN ** max(1 - excess, 0)
        density = torus.q / torus.mass * 2 ** (torus.d - 1) / math.factorial(torus.d - 1)
        return float(max(round(math.exp(min(math.log(max(density / thin, 1)) / excess, 100))), SHORTEST_CUT))

    def _length_of_few_jumps(self) -> float:
        """Where jumps are rare, the few that a route meets decide its spread, so they are all drawn."""
        lengths = np.floor(np.geomspace(1, 2 * self._reach, 400))
        met = self._tau[-1] * self._torus.q * long_chance(self._torus, np.array(self._reach), lengths)
        if met[0] < min(4 * FEW_JUMPS, self._tau[-1] / 16):
            return 1.0
        return max(float(lengths[np.argmax(met < FEW_JUMPS)]), self._least_cut)

    def _importance(self, speed: float) -> float:
        """The share of the time that a drift of this speed accounts for, by the shell equation."""
        steps = np.diff(self._tau)
        shares = steps * np.minimum(speed * steps / np.diff(self._r), 1)
        # Where long jumps are rare, a leap that starts beyond the margin runs on almost to the target.
        nearest = MARGIN * self._least_cut if self._mean_only else self._least_cut
        return float(shares[self._r[1:] > nearest].sum() / self._tau[-1])

    @cached_property
    def _drift(self) -> Drift:
        if self._least_cut == 1:
            return Drift.of_plain_steps(self._torus.d)
        base = measure(self._torus, self._least_cut, self._importance)
        return Drift.flowing_from(self._torus, self._least_cut, base, self._reach / 2)

    def _cuts(self, r: Floats) -> Floats:
        shares = np.where(r > self._last_stretch, self._share, COARSEST_SHARE)
        return np.asarray(np.clip(shares * r, self._least_cut, self._widest_cut))

    def _may_leap(self, r: Floats) -> np.ndarray:
        torus, nearest = self._torus, MARGIN * max(self._least_cut, SHORTEST_CUT)
        # The tabulated cut-off is a little shorter than the one asked for.
        chance = long_chance(torus, r, np.maximum(np.floor(0.7 * self._cuts(r)), self._least_cut))
        uncrowded = torus.q * chance < min(CROWD, 0.95 * math.ceil(torus.q))
        return np.asarray((r > nearest) & (nearest < torus.L) & uncrowded)

    def _leap(self, sites: Floats) -> tuple[Floats, Floats, Floats, float]:
        """The ends, the steps, the variance that the short moves add on each face, and their shared error."""
        drift, r = self._drift, sites.sum(axis=0)
        columns = drift.columns(self._cuts(r))
        speeds = drift.speeds.take(columns, axis=1)
        done = leap(self._torus, sites, drift.cuts.take(columns), speeds)
        ends = np.where(done.ends.sum(axis=0) < SHORTEST_CUT, np.rint(done.ends), done.ends)
        # A site gained by chance saves less time than the drift would take: the long jumps help too.
        overall = drift.speeds.take(drift.columns(r / 2), axis=1)
        scatter = drift.variances.take(columns, axis=1) * (speeds / overall) ** 2
        error = drift.error * float(done.steps @ (drift.speeds[-1, 0] / overall[-1]))
        return ends, done.steps, done.steps_on_faces * scatter, error

    def _scatter(self, variances: Floats, site: Floats | None) -> Floats:
        """Random steps with these variances, a row for each face.

        From a `site` near a diagonal, an uneven split among the axes costs time whichever axis it favours.
        Among many sources that is too rare to matter.
        """
        rng, whole = self._torus.rng, variances.sum(axis=0)
        if site is None or np.count_nonzero(site) < 2 or not whole.any():
            return np.asarray(np.sqrt(whole) * rng.standard_normal(len(whole)))
        drift, axes = self._drift, np.sort(site[site > 0])[::-1]
        uneven = (variances.T * drift.uneven).sum(axis=1)
        lead = (np.diff(prices(drift.speeds[:, -1]))[: len(axes) - 1] * np.diff(axes)).min() / 2
        noise = np.sqrt([np.maximum(whole - uneven, 0), uneven]) * rng.standard_normal((2, len(whole)))
        return np.asarray(noise[0] + np.maximum(noise[1], -noise[1] - 2 * abs(lead)))

    def run(self, sites: Floats, until: float = 0.0, progress: Progress = silent) -> Leaped:
        """Route from each of `sites` until it is within `until` of the target."""
        torus, sites = self._torus, sites.copy()
        start = sites.sum(axis=0)
        if torus.q == 0:
            return Leaped(np.maximum(start - until, 0), np.minimum(start, until), 0.0)
        site = sites[:, 0].copy() if (sites == sites[:, :1]).all() else None
        left, steps, variances = start.copy(), np.zeros(len(start)), np.zeros(sites.shape)
        total, error = np.log1p(start).sum(), 0.0
        while (going := np.flatnonzero(left > until)).size:
            progress(max(float(1 - np.log1p(left).sum() / total), 0.0))
            may_leap = self._may_leap(left.take(going))
            # A round costs much the same however few routes move, so all wait for the one furthest behind.
            leaping = may_leap[left.take(going).argmax()]
            moving = going.compress(may_leap == leaping)
            if leaping:
                ends, taken, scatter, shared = self._leap(sites.take(moving, axis=1))
                steps[moving] += taken
                variances[:, moving] += scatter
                error += shared
            else:
                ends = np.rint(sites.take(moving, axis=1))
                torus.step(ends)
                steps[moving] += 1
            sites[:, moving], left[moving] = ends, ends.sum(axis=0)
        steps = np.rint(steps + self._scatter(variances, site))
        steps = np.clip(steps, np.minimum(start > until, 1), start)
        return Leaped(steps, left, error / max(float(steps.sum()), 1))
