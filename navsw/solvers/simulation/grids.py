"""The torus and the open grid, as a batch of messages sees them.

A batch is an integer array with a column per message. Its first d rows are the message's position
relative to its target, and a grid may keep further rows of its own below.
"""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from navsw.model import Model
from navsw.solvers.simulation.integers import coordinate_type
from navsw.solvers.simulation.law_table import LawTable
from navsw.solvers.simulation.sampler import ShortcutSampler, sampler_for
from navsw.solvers.work import Ints

SPARE_DRAWS = 512
"""Drawing this many shortcuts costs about as much as one more round of numpy calls."""


class Grid(ABC):
    def __init__(self, model: Model, rng: np.random.Generator, table: LawTable | None = None) -> None:
        self.d = model.d
        self.L = model.L
        self.alpha = model.alpha
        self.model = model
        self.rng = rng
        self.table = table  # of a law other than the model's power

    @cached_property
    def dtype(self) -> Any:
        return coordinate_type(self.d, self.L)

    @cached_property
    def sampler(self) -> ShortcutSampler:
        return sampler_for(self.model, self.rng, self.table)

    @abstractmethod
    def anywhere(self, count: int) -> Ints:
        """A batch of messages from uniform sources."""

    @abstractmethod
    def propose(self, batch: Ints) -> tuple[Ints, Ints]:
        """The end of a new shortcut for each message, and the indices of those that must be drawn again."""

    def shortcut_ends(self, batch: Ints) -> Ints:
        """`propose`, repeated until every message has its shortcut."""
        ends, pending = self.propose(batch)
        while pending.size:
            owners = pending.repeat(1 + min(SPARE_DRAWS // pending.size, 7))
            tries, rejected = self.propose(batch.take(owners, axis=1))
            accepted = np.ones(len(owners), dtype=bool)
            accepted[rejected] = False
            chosen, served = one_try_each(accepted, len(pending))
            for end, coordinate in zip(ends, tries, strict=True):
                end[pending] = coordinate.take(chosen)
            pending = pending.compress(~served)
        return ends

    @abstractmethod
    def closer_neighbours(self, positions: Ints) -> NDArray[np.int8]:
        """How many neighbours along each axis are closer to the target."""

    def distances(self, batch: Ints) -> Ints:
        return np.asarray(np.abs(batch[: self.d]).sum(axis=0, dtype=self.dtype))


class Torus(Grid):
    """Reflecting an axis changes nothing, so positions are kept folded into 0..⌊L/2⌋."""

    def fold(self, sites: Ints) -> Ints:
        """Fold coordinates from −L to L, in place."""
        np.abs(sites, out=sites)
        return np.minimum(sites, self.L - sites, out=sites)

    def holds(self, offsets: Ints) -> NDArray[np.bool_]:
        """Whether each offset is the shortest way round to its site, counting half way round once."""
        return np.asarray(((offsets >= -(self.L // 2)) & (offsets <= (self.L - 1) // 2)).all(axis=0))

    def anywhere(self, count: int) -> Ints:
        return self.fold(self.rng.integers(self.L, size=(self.d, count), dtype=self.dtype))

    def at_site(self, site: tuple[int, ...], count: int) -> Ints:
        return self.fold(np.array(site, dtype=self.dtype)[:, None].repeat(count, axis=1))

    def at_distances(self, r: Ints) -> Ints:
        """A batch whose i-th source is uniform over the sites at distance r[i]."""
        half = self.L // 2
        batch = np.empty((self.d, len(r)), dtype=self.dtype)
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
            chosen, served = one_try_each(lucky & (sites[-1] >= 0) & (sites[-1] <= half), len(pending))
            batch[:, pending] = sites[:, chosen]
            pending = pending.compress(~served)
        return batch

    def propose(self, batch: Ints) -> tuple[Ints, Ints]:
        return self.fold(batch + self.sampler.draw(batch.shape[1])), np.empty(0, dtype=np.int64)

    def closer_neighbours(self, positions: Ints) -> NDArray[np.int8]:
        count = np.not_equal(positions, 0).view(np.int8)
        if self.L % 2 == 0:
            count += (positions == self.L // 2).view(np.int8)  # half way round, both ways lead closer
        return count

    def distances(self, batch: Ints) -> Ints:
        return np.asarray(batch.sum(axis=0, dtype=self.dtype))


class OpenGrid(Grid):
    """The edges matter, so a batch has d more rows: the target's coordinates."""

    def anywhere(self, count: int) -> Ints:
        batch = self.rng.integers(self.L, size=(2 * self.d, count), dtype=self.dtype)
        batch[: self.d] -= batch[self.d :]
        return batch

    def propose(self, batch: Ints) -> tuple[Ints, Ints]:
        # A shortcut on the torus is never longer than the same one on the open grid. Keeping those that
        # wrap round with the ratio of the two weights leaves l^−α, normalised over the grid for each site.
        offsets = self.sampler.draw(batch.shape[1])
        ends = batch[: self.d] + offsets
        sites = ends + batch[self.d :]
        laps = sites // self.L * self.L
        ends -= laps
        short, true = self.distances(offsets), self.distances(offsets - laps)
        (wrapped,) = (short < true).nonzero()
        ratio = short.take(wrapped) / true.take(wrapped)
        return ends, wrapped.compress(self.rng.random(len(wrapped)) >= ratio**self.alpha)

    def closer_neighbours(self, positions: Ints) -> NDArray[np.int8]:
        return np.not_equal(positions, 0).view(np.int8)


def one_try_each(accepted: NDArray[np.bool_], owners: int) -> tuple[Ints, NDArray[np.bool_]]:
    """Of each owner's run of tries, the index of the first accepted, and whether there is one."""
    tries = len(accepted) // owners
    chosen = np.arange(0, len(accepted), tries)
    if tries > 1:
        chosen += accepted.reshape(owners, tries).argmax(axis=1)
    return chosen, accepted.take(chosen)
