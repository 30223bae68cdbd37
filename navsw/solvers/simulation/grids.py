"""The torus and the open grid, as a batch of messages sees them.

A batch is an integer array with a column per message. Its first d rows are the message's position
relative to its target, and a grid may keep further rows of its own below.
"""

from abc import ABC, abstractmethod

import numpy as np
from numpy.typing import NDArray

from navsw.model import Model
from navsw.solvers.simulation.sampler import ShortcutSampler
from navsw.solvers.work import Ints

SPARE_DRAWS = 512
"""Drawing this many shortcuts costs about as much as one more round of numpy calls."""


class Grid(ABC):
    def __init__(self, model: Model, sampler: ShortcutSampler, rng: np.random.Generator) -> None:
        self.d = model.d
        self.L = model.L
        self.sampler = sampler
        self.rng = rng

    @abstractmethod
    def anywhere(self, count: int) -> Ints:
        """A batch of messages from uniform sources."""

    @abstractmethod
    def shortcut_ends(self, batch: Ints) -> Ints:
        """For each message, the position at the end of one new shortcut."""

    @abstractmethod
    def closer_neighbours(self, positions: Ints) -> NDArray[np.int8]:
        """How many neighbours along each axis are closer to the target."""

    def distances(self, batch: Ints) -> Ints:
        return np.add.reduce(np.abs(batch[: self.d]))  # type: ignore[no-any-return]


class Torus(Grid):
    """Reflecting an axis changes nothing, so positions are kept folded into 0..⌊L/2⌋."""

    def __init__(self, model: Model, rng: np.random.Generator) -> None:
        super().__init__(model, ShortcutSampler.on_torus(model, rng), rng)

    def fold(self, sites: Ints) -> Ints:
        """Fold coordinates from −L to L, in place."""
        np.abs(sites, out=sites)
        return np.minimum(sites, self.L - sites, out=sites)

    def anywhere(self, count: int) -> Ints:
        return self.fold(self.rng.integers(self.L, size=(self.d, count)))

    def at_site(self, site: tuple[int, ...], count: int) -> Ints:
        return self.fold(np.array(site, dtype=np.int64)[:, None].repeat(count, axis=1))

    def at_distances(self, r: Ints) -> Ints:
        """A batch whose i-th source is uniform over the sites at distance r[i]."""
        half = self.L // 2
        batch = np.empty((self.d, len(r)), dtype=np.int64)
        pending = np.arange(len(r))
        while pending.size:
            owners = pending.repeat(1 + SPARE_DRAWS // pending.size)
            total = r[owners]
            low, high = np.maximum(total - (self.d - 1) * half, 0), np.minimum(total, half)
            free = self.rng.integers(low, high + 1, size=(self.d - 1, len(owners)))
            sites = np.vstack([free, total - free.sum(axis=0)])
            # A folded site stands for 2^d true ones, halved for each axis on which it is its own image.
            own_images = ((sites == 0) | (2 * sites == self.L)).sum(axis=0)
            lucky = self.rng.random(len(owners)) < 0.5**own_images
            found = np.flatnonzero(lucky & (sites[-1] >= 0) & (sites[-1] <= half))
            found, pending = _one_each(found, owners, pending)
            batch[:, owners[found]] = sites[:, found]
        return batch

    def shortcut_ends(self, batch: Ints) -> Ints:
        return self.fold(batch + self.sampler.draw(batch.shape[1]))

    def closer_neighbours(self, positions: Ints) -> NDArray[np.int8]:
        count: NDArray[np.int8] = (positions != 0).view(np.int8)
        if self.L % 2 == 0:
            count += (positions == self.L // 2).view(np.int8)  # half way round, both ways lead closer
        return count

    def distances(self, batch: Ints) -> Ints:
        return np.add.reduce(batch)  # type: ignore[no-any-return]


class OpenGrid(Grid):
    """The edges matter, so a batch has d more rows: the target's coordinates."""

    def __init__(self, model: Model, rng: np.random.Generator) -> None:
        super().__init__(model, ShortcutSampler.on_open_grid(model, rng), rng)

    def anywhere(self, count: int) -> Ints:
        batch = self.rng.integers(self.L, size=(2 * self.d, count))
        batch[: self.d] -= batch[self.d :]
        return batch

    def _outside(self, sites: Ints) -> NDArray[np.bool_]:
        # Read as unsigned, a negative coordinate is huge, so one comparison tests both edges.
        return np.logical_or.reduce(sites.view(np.uint64) >= self.L)  # type: ignore[no-any-return]

    def shortcut_ends(self, batch: Ints) -> Ints:
        """Drawing again when a shortcut leaves the grid normalises each site over the sites there are."""
        targets = batch[self.d :]
        sites = batch[: self.d] + targets
        ends = sites + self.sampler.draw(sites.shape[1])
        pending = np.flatnonzero(self._outside(ends))
        while pending.size:
            owners = pending.repeat(1 + SPARE_DRAWS // pending.size)
            tries = sites.take(owners, axis=1)
            tries += self.sampler.draw(len(owners))
            found, pending = _one_each(np.flatnonzero(~self._outside(tries)), owners, pending)
            served = owners.take(found)
            for end, coordinate in zip(ends, tries, strict=True):
                end[served] = coordinate.take(found)
        ends -= targets
        return ends

    def closer_neighbours(self, positions: Ints) -> NDArray[np.int8]:
        return (positions != 0).view(np.int8)  # type: ignore[no-any-return]


def _one_each(successes: Ints, owners: Ints, pending: Ints) -> tuple[Ints, Ints]:
    """One successful try for each owner that has any, and the owners that have none.

    `owners` is `pending` with every item repeated equally often, and `successes` indexes it.
    """
    choice = np.full(len(pending), -1)
    choice[successes // (len(owners) // len(pending))] = successes
    failed = choice < 0
    return choice.compress(~failed), pending.compress(failed)
