"""The distribution of one shortcut on the torus, and the chance that a site has a useful one.

(1 − F)^q goes through `log1p` and `expm1`, because q·F can matter where 1 − F rounds to 1.
"""

import math
from dataclasses import dataclass, field

import numpy as np

from navsw.model import Model
from navsw.solvers.lattice.meter import batches
from navsw.solvers.shortcut_law import ShortcutLaw, longest_shortcut, tabulate
from navsw.solvers.work import Floats, Ints, Progress, silent

BATCH = 2**14

_ALMOST_CERTAIN = 1 - 1e-13
"""What a law's chances add up to. A law can make a useful shortcut certain, and ln(1 − F) needs F < 1."""


def _with_one_more_axis(sizes: Ints, L: int) -> Ints:
    """A further axis adds 0..⌊L/2⌋ or 1..⌊(L−1)/2⌋ to the distance, which makes two moving sums."""
    ahead, behind = L // 2, (L - 1) // 2
    running = np.cumsum(np.concatenate([sizes, np.zeros(ahead, dtype=np.int64)]))
    sizes = running.copy()
    sizes[1:] += running[:-1]
    sizes[ahead + 1 :] -= running[: -ahead - 1]
    sizes[behind + 1 :] -= running[: -behind - 1]
    return sizes


def shell_sizes(d: int, L: int) -> Floats:
    """The number of sites of the torus at each distance from 0 to d·⌊L/2⌋."""
    sizes = np.ones(1, dtype=np.int64)
    for _ in range(d - 1):
        sizes = _with_one_more_axis(sizes, L)
    if L ** (d - 1) < 2**62:
        return _with_one_more_axis(sizes, L).astype(np.float64)
    # The counts outgrow 64 bits. The sums are linear, so the high and the low bits can be summed apart.
    counts: Floats = _with_one_more_axis(sizes >> 24, L).astype(np.float64)
    counts *= 2**24
    counts += _with_one_more_axis(sizes & (2**24 - 1), L)
    return counts


def _ring_sizes(L: int, lengths: Floats) -> Floats:
    return np.where(2 * lengths == L, 1.0, 2.0)


def _weights(model: Model, table: Floats | None, lengths: Floats) -> Floats:
    if table is None:
        return lengths**-model.alpha
    return table.take(lengths.astype(np.intp))


@dataclass(frozen=True)
class Shortcuts:
    """Each shortcut ends on a given site at distance l with probability 𝒩·w(l).

    The weight w is l^−α, unless another law's weights are in `table`.
    """

    model: Model
    normalisation: float
    mean_length: float
    table: Floats | None = field(default=None, compare=False)

    @classmethod
    def of(cls, model: Model, progress: Progress = silent, law: ShortcutLaw | None = None) -> "Shortcuts":
        longest = longest_shortcut(model)
        table = None if law is None else tabulate(law, model)
        # A ring can be too long for a table of its shells.
        shells = shell_sizes(model.d, model.L) if model.d > 1 else None
        mass = moment = 0.0
        for part in batches(1, longest + 1, BATCH):
            lengths = np.arange(part.start, part.stop, dtype=np.float64)
            sizes = _ring_sizes(model.L, lengths) if shells is None else shells[part]
            weights = sizes * _weights(model, table, lengths)
            mass += float(weights.sum())
            moment += float(weights @ lengths)
            progress((part.stop - 1) / longest)
        if table is None:
            return cls(model, 1 / mass, moment / mass)
        return cls(model, _ALMOST_CERTAIN / mass, moment / mass, table)

    def weights(self, lengths: Floats) -> Floats:
        """Return w(l) at these whole lengths."""
        return _weights(self.model, self.table, lengths)

    def kernel(self, longest: int) -> Floats:
        """𝒩·w(l) for l = 0..longest. Lengths below 2 are never taken, and are given as 0."""
        values = np.zeros(longest + 1)
        values[2:] = self.normalisation * self.weights(np.arange(2.0, longest + 1))
        return values

    def share_of(self, amount: Floats, mass: Floats) -> Floats:
        """Return amount/mass, where `mass` is the kernel's sum over a shell.

        A law may give a shell no weight at all. No shortcut ends there, so its term is 0.
        """
        if self.table is None:
            return amount / mass
        return np.divide(amount, mass, out=np.zeros_like(amount), where=mass > 0)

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
