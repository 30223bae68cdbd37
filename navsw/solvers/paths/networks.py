"""Whole random networks on the torus, stored in a space that follows their distinct links, not q.

An offset that a site draws three times or more on average is *common*: it is counted, by a multinomial, and
stored once. The others come from an alias table.
"""

import math
from dataclasses import dataclass
from functools import reduce

import numpy as np
from numpy.typing import NDArray

from navsw.model import Model
from navsw.solvers.lattice.shortcuts import shell_sizes
from navsw.solvers.simulation.alias import AliasTable
from navsw.solvers.simulation.spheres import torus_mass
from navsw.solvers.work import Ints

COMMON = 3.0
"""An offset that a site draws this often, on average, is counted rather than drawn again and again."""

CHUNK = 2**16
"""Shortcuts placed at once, which keeps the scratch arrays in the cache."""


def shortcuts_kept(model: Model) -> tuple[int, float]:
    """For one site: the common offsets, and the mean number of other shortcuts longer than 1."""
    sizes = shell_sizes(model.d, min(model.L, 2**14))[1:]  # a longer ring cannot hold more common ones
    mass = torus_mass(model.d, model.alpha, model.L)
    chances = np.arange(1.0, len(sizes) + 1) ** -model.alpha / mass
    common = model.q * chances >= COMMON
    common[0] = True
    return int(sizes[1:] @ common[1:]), model.q * max(1 - float(sizes @ (chances * common)), 0)


@dataclass(frozen=True, eq=False)
class Networks:
    """Several networks, stacked so that one pass searches them all.

    Sites are flat indices into `shape`, whose first axis picks the network. Column i of `ends` holds the
    ends of site i's shortcuts, padded with i itself. The first rows stand for `repeats` shortcuts each,
    and the rest for one. Shortcuts of length 1 are left out, since the lattice has those links.
    """

    shape: tuple[int, ...]
    ends: Ints
    repeats: NDArray[np.float32]

    @property
    def count(self) -> int:
        return self.shape[0]

    @property
    def sites(self) -> int:
        """Those of one network."""
        return math.prod(self.shape[1:])


class Builder:
    """Draws networks from the model's exact law."""

    def __init__(self, model: Model) -> None:
        self._model = model
        axis = np.minimum(np.arange(model.L), model.L - np.arange(model.L))
        lengths = reduce(np.add.outer, [axis] * model.d).ravel()
        chances = np.append(0, np.arange(1.0, lengths.max() + 1) ** -model.alpha).take(lengths)
        chances /= chances.sum()
        self.mean_saving = float(chances @ (lengths - 1.0))
        """The mean of l − 1."""
        chances[lengths == 1] = 0
        (common,) = (model.q * chances >= COMMON).nonzero()
        self._common = common.take(np.argsort(chances.take(common), kind="stable"))
        shares = chances.take(self._common)
        chances[common] = 0
        # Least first, since the multinomial subtracts as it goes. The last, for length 1, is what remains.
        self._shares = np.concatenate([[chances.sum()], shares, [0]])
        self._rare = AliasTable.of(chances) if chances.any() else None

    def draw(self, rng: np.random.Generator, count: int) -> Networks:
        model, common = self._model, len(self._common)
        size = count * model.L**model.d
        repeats, rare = np.empty((common, size), dtype=np.float32), np.empty(size, dtype=np.int32)
        for part in _parts(size, 2 + common):
            shortcuts = math.floor(model.q) + (rng.random(part.stop - part.start) < model.q % 1)
            counts = rng.multinomial(shortcuts, self._shares).T
            rare[part], repeats[:, part] = counts[0], counts[1:-1]

        ends = np.empty((common + rare.max(), size), dtype=np.int64)
        for part in _parts(size, len(ends)):
            offsets = np.zeros(ends[:, part].shape, dtype=np.int32)
            offsets[:common] = self._common[:, None] * (repeats[:, part] > 0)
            if self._rare is not None:
                present = np.arange(len(ends) - common)[:, None] < rare[part]
                offsets[common:][present] = self._rare.draw(rng, int(rare[part].sum()))
            ends[:, part] = self._shifted(np.arange(part.start, part.stop, dtype=np.int32), offsets)
        return Networks((count,) + (model.L,) * model.d, ends, repeats)

    def _shifted(self, sites: NDArray[np.int32], offsets: NDArray[np.int32]) -> NDArray[np.int32]:
        """Add flat indices as vectors on the torus: an ordinary sum, with every carry taken back."""
        ends, L = sites + offsets, self._model.L
        for axis in range(self._model.d):
            higher_sites, higher_offsets = sites // L, offsets // L
            carries = offsets - higher_offsets * L >= L - (sites - higher_sites * L)
            ends -= carries * np.int32(L ** (axis + 1))
            sites, offsets = higher_sites, higher_offsets
        return ends


def _parts(size: int, rows: int) -> list[slice]:
    step = max(CHUNK // max(rows, 1), 1)
    return [slice(start, min(start + step, size)) for start in range(0, size, step)]
