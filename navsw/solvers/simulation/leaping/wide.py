"""The torus in floats, which hold a side of 10³⁰, and the exact greedy step on it."""

import math
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from navsw.model import SIDE, Model
from navsw.solvers.simulation.grids import Torus
from navsw.solvers.simulation.ranked import RankedShortcuts
from navsw.solvers.simulation.routing import greedy_step
from navsw.solvers.simulation.sampler import CHUNK, ShortcutSampler
from navsw.solvers.simulation.settings import LARGEST_L
from navsw.solvers.simulation.spheres import spheres, torus_mass
from navsw.solvers.work import Floats

Sites: TypeAlias = NDArray[Any]
"""Coordinates or distances in floats. The exact step's own code knows them as whole numbers."""

FEW = 16
"""Up to this q, drawing every shortcut can be quicker than ranking them."""


class WideTorus(Torus):
    """With `longest`, longer shortcuts do not exist, and the others keep their chances."""

    def __init__(self, model: Model, rng: np.random.Generator, longest: float | None = None) -> None:
        super().__init__(model, rng)
        self.q, self.longest = model.q, longest
        self.diameter = float(model.d * (model.L // 2))
        self.mass = torus_mass(model.d, model.alpha, model.L)
        self._line = spheres(model.d, model.alpha, np.float64)
        self._ranked = RankedShortcuts(self, model.q, 1, longest)

    @cached_property
    def dtype(self) -> Any:
        return np.float64

    @cached_property
    def sampler(self) -> ShortcutSampler:
        return _WideSampler(self)

    def level(self, lengths: Sites | float) -> Floats:
        """Between two levels lies the chance that a shortcut is a candidate between those two lengths."""
        return self._line.level(np.minimum(lengths, self.diameter)) / self.mass

    def candidates(self, levels: Floats) -> tuple[Sites, NDArray[np.bool_]]:
        """The offset at each level, and whether it is a real shortcut's. Uniform levels give l^−α."""
        offsets, kept = self._line.offsets(self.rng, self._line.length(levels * self.mass))
        return offsets, kept & self.holds(offsets)

    def step(self, sites: Sites) -> None:
        """One exact move from each site, in place."""
        r = self.distances(sites)
        # Ranking skips the shortcuts that are too long to help, but is slow if few are and q is small.
        helpful = self.level(self.longest or 2.0 * r.max()) - self.level(1.0)
        greedy_step(self, sites, r, self.q, 1, self._ranked if self.q > FEW or helpful < 0.1 else None)


class _WideSampler(ShortcutSampler):
    def __init__(self, torus: WideTorus) -> None:
        super().__init__(torus.model, torus.rng)
        self._torus = torus

    def _more(self) -> Sites:
        torus = self._torus
        low, high = torus.level(0.0), torus.level(math.inf)
        offsets, kept = torus.candidates(high - (high - low) * torus.rng.random(CHUNK))
        offsets = offsets.compress(kept, axis=1)
        if torus.longest is not None:
            offsets *= np.abs(offsets).sum(axis=0) <= torus.longest
        return offsets


def sources(
    model: Model, rng: np.random.Generator, count: int, r: int | None, site: tuple[int, ...] | None = None
) -> Sites:
    """Folded sources: at `site`, or uniform over the sites at distance `r`, or else over all sites."""
    if site is not None:
        return np.array([[float(min(x, model.L - x))] for x in site]).repeat(count, axis=1)
    # Nothing wraps within a quarter of the side, so a smaller torus has the same sites at that distance.
    side = model.L if r is None else min(model.L, max(4 * r, int(SIDE.low)))
    scale = -(-side // LARGEST_L)
    torus = Torus(model.replace(q=0, L=side // scale), rng)
    if r is None:
        return torus.anywhere(count) * float(scale)
    return torus.at_distances(np.full(count, min(r // scale, torus.d * (torus.L // 2)))) * float(scale)
