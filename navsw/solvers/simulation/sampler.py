"""A stream of random shortcuts."""

from functools import cached_property

import numpy as np

from navsw.model import Model
from navsw.solvers.simulation.cells import Cells, cover
from navsw.solvers.simulation.law_table import LawTable
from navsw.solvers.work import Ints

CHUNK = 2**14
"""Proposals made at once: enough to spread numpy's cost per call, few enough to stay in the cache."""


class ShortcutSampler:
    """Independent offsets to the other sites of the torus, with probability proportional to l^−α."""

    def __init__(self, model: Model, rng: np.random.Generator, distance: str = "l1") -> None:
        self._model, self._rng, self._distance = model, rng, distance
        self._stock: Ints = np.empty((model.d, 0), dtype=np.int8)

    @cached_property
    def _cells(self) -> Cells:
        return cover(self._model.d, self._model.alpha, self._model.L, self._distance)

    def _more(self) -> Ints:
        return self._cells.propose(self._rng, CHUNK)

    def draw(self, count: int) -> Ints:
        """The next `count` offsets, of shape (d, count). The caller may overwrite them."""
        if self._stock.shape[1] < count:
            parts, stocked = [self._stock], self._stock.shape[1]
            while stocked < count:
                parts.append(self._more())
                stocked += parts[-1].shape[1]
            self._stock = np.concatenate(parts, axis=1)
        offsets, self._stock = self._stock[:, :count], self._stock[:, count:]
        return offsets


class LawSampler(ShortcutSampler):
    """The same stream, under another law."""

    def __init__(self, table: LawTable, rng: np.random.Generator) -> None:
        super().__init__(table.model, rng)
        self._table = table

    def _more(self) -> Ints:
        offsets, accepted = self._table.propose(self._rng.random((self._table.uniforms_needed, CHUNK)))
        return offsets.compress(accepted, axis=1)


def sampler_for(
    model: Model, rng: np.random.Generator, table: LawTable | None, distance: str = "l1"
) -> ShortcutSampler:
    """Return a sampler of the law in `table`, or without one of the model's own power."""
    if table is None:
        return ShortcutSampler(model, rng, distance)
    return LawSampler(table, rng)
