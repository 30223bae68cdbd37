"""A stream of random shortcuts."""

import numpy as np

from navsw.model import Model
from navsw.solvers.simulation.cells import cover
from navsw.solvers.work import Ints

CHUNK = 2**14
"""Proposals made at once: enough to spread numpy's cost per call, few enough to stay in the cache."""


class ShortcutSampler:
    """Independent offsets to the other sites of the torus, with probability proportional to l^−α."""

    def __init__(self, model: Model, rng: np.random.Generator) -> None:
        self._cells = cover(model.d, model.alpha, model.L)
        self._rng = rng
        self._stock: Ints = self._cells.corner[:, :0]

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
