"""The distribution of one shortcut on the torus, and the chance that a site has a useful one.

(1 − F)^q goes through `log1p` and `expm1`, because q·F can matter where 1 − F rounds to 1.
"""

import math
from dataclasses import dataclass

import numpy as np

from navsw.model import Model
from navsw.solvers.lattice.meter import batches
from navsw.solvers.work import Floats, Progress, silent

BATCH = 2**14


def shell_sizes(d: int, L: int) -> Floats:
    """The number of sites of the torus at each distance from 0 to d·⌊L/2⌋."""
    ahead, behind = L // 2, (L - 1) // 2
    sizes = np.ones(1, dtype=np.int64)
    for _ in range(d):
        # A further axis adds 0..ahead or 1..behind to the distance: two moving sums.
        running = np.cumsum(np.concatenate([sizes, np.zeros(ahead, dtype=np.int64)]))
        sizes = running.copy()
        sizes[1:] += running[:-1]
        sizes[ahead + 1 :] -= running[: -ahead - 1]
        sizes[behind + 1 :] -= running[: -behind - 1]
    return sizes.astype(np.float64)


def _ring_sizes(L: int, lengths: Floats) -> Floats:
    return np.where(2 * lengths == L, 1.0, 2.0)


@dataclass(frozen=True)
class Shortcuts:
    """Each shortcut ends on a given site at distance l with probability 𝒩·l^−α."""

    model: Model
    normalisation: float
    mean_length: float

    @classmethod
    def of(cls, model: Model, progress: Progress = silent) -> "Shortcuts":
        longest = model.d * (model.L // 2)
        # A ring can be too long for a table of its shells.
        table = shell_sizes(model.d, model.L) if model.d > 1 else None
        mass = moment = 0.0
        for part in batches(1, longest + 1, BATCH):
            lengths = np.arange(part.start, part.stop, dtype=np.float64)
            sizes = _ring_sizes(model.L, lengths) if table is None else table[part]
            weights = sizes * lengths**-model.alpha
            mass += float(weights.sum())
            moment += float(weights @ lengths)
            progress((part.stop - 1) / longest)
        return cls(model, 1 / mass, moment / mass)

    def kernel(self, longest: int) -> Floats:
        """𝒩·l^−α for l = 0..longest. Lengths below 2 are never taken, and are given as 0."""
        values = np.zeros(longest + 1)
        values[2:] = self.normalisation * np.arange(2.0, longest + 1) ** -self.model.alpha
        return values

    def hit_in_place(self, chance: Floats) -> Floats:
        """1 − (1−F)^⌊q⌋·(1 − (q−⌊q⌋)·F): some shortcut ends in a set that each reaches with chance F.

        By way of logarithms, since q·F matters even where 1 − F rounds to 1. Overwrites `chance`.
        """
        q = self.model.q
        if q <= 1:
            return chance if q == 1 else np.multiply(chance, q, out=chance)
        fraction, whole = math.modf(q)
        extra = fraction * chance if fraction else None
        np.log1p(np.negative(chance, out=chance), out=chance)
        chance *= whole
        np.negative(np.expm1(chance, out=chance), out=chance)
        if extra is not None:
            extra *= 1 - chance
            chance += extra
        return chance
