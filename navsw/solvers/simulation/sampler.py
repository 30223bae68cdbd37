"""A stream of random shortcuts."""

import numpy as np

from navsw.model import Model
from navsw.solvers.simulation.cells import Cells, cover
from navsw.solvers.work import Ints

CHUNK = 2**13
"""Proposals made at once: enough to spread numpy's cost per call, few enough to stay in the cache."""


class ShortcutSampler:
    """Independent lattice offsets whose probability is proportional to their L1 length to the power −α."""

    def __init__(self, cells: Cells, rng: np.random.Generator) -> None:
        self._cells = cells
        self._rng = rng
        self._stock: Ints = np.empty((len(cells.corner), 0), dtype=np.int64)

    @classmethod
    def on_torus(cls, model: Model, rng: np.random.Generator) -> "ShortcutSampler":
        """One offset for every other site, the short way round."""
        return cls(cover(model.d, model.alpha, -(model.L // 2), (model.L - 1) // 2), rng)

    @classmethod
    def on_open_grid(cls, model: Model, rng: np.random.Generator) -> "ShortcutSampler":
        """Every offset that joins two sites. From a given site, some of them leave the grid."""
        return cls(cover(model.d, model.alpha, 1 - model.L, model.L - 1), rng)

    def draw(self, count: int) -> Ints:
        """The next `count` offsets, of shape (d, count). The caller may overwrite them."""
        if self._stock.shape[1] < count:
            parts, stocked = [self._stock], self._stock.shape[1]
            while stocked < count:
                parts.append(self._cells.propose(self._rng, CHUNK))
                stocked += parts[-1].shape[1]
            self._stock = np.concatenate(parts, axis=1)
        offsets, self._stock = self._stock[:, :count], self._stock[:, count:]
        return offsets
