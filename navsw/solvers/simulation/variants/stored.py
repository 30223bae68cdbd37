"""Networks with two-way shortcuts. They are stored, since a site must know which shortcuts end at it."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from navsw.model import Model
from navsw.solvers.lattice.meter import batches
from navsw.solvers.simulation.integers import coordinate_type
from navsw.solvers.simulation.law_table import LawTable
from navsw.solvers.simulation.sampler import sampler_for
from navsw.solvers.simulation.variants.tori import Tori
from navsw.solvers.work import Ints, Progress

STORED_BYTES_PER_CONTACT = 120
_CHUNK = 2**16


def _flat(model: Model, networks: Ints, coordinates: Ints) -> Ints:
    """The numbers of sites, through all the networks. Coordinates lie along the last axis but one."""
    flat = networks
    for axis in range(model.d):
        flat = flat * model.L + coordinates[..., axis, :] % model.L
    return flat


@dataclass(frozen=True, eq=False)
class Stack:
    """Several whole networks. Shortcut k of site i has the number k·sites + i, and its offset in that column.

    The numbers of the shortcuts that end at site i are `incoming[first[i]:first[i + 1]]`. A shortcut that a
    site lacks has the offset 0, and one more such column at the end serves as padding.
    """

    offsets: Ints
    incoming: NDArray[np.int32]
    first: NDArray[np.int32]

    @classmethod
    def draw(
        cls,
        model: Model,
        metric: str,
        count: int,
        rng: np.random.Generator,
        progress: Progress,
        table: LawTable | None = None,
    ) -> "Stack":
        from scipy.sparse import csr_array  # slow to load

        shape = (count, *[model.L] * model.d)
        sites, sampler = math.prod(shape), sampler_for(model, rng, table, metric)
        shortcuts = math.ceil(model.q) * sites
        offsets = np.zeros((model.d, shortcuts + 1), dtype=coordinate_type(model.d, model.L))
        ends = np.empty(shortcuts, dtype=np.int32)
        for part in batches(0, shortcuts, _CHUNK):
            progress(part.start / shortcuts)
            rank, site = np.divmod(np.arange(part.start, part.stop), sites)
            offsets[:, part] = sampler.draw(len(site)) * (rng.random(len(site)) < model.q - rank)
            network, *coordinates = np.unravel_index(site, shape)
            ends[part] = _flat(model, network, np.array(coordinates) + offsets[:, part])
        # Transposing a matrix of shortcuts by ends sorts them in linear time.
        rows = np.arange(shortcuts + 1, dtype=np.int32)
        by_end = csr_array((np.ones(shortcuts, dtype=np.int8), ends, rows), (shortcuts, sites)).tocsc()
        return cls(offsets, by_end.indices, by_end.indptr)


@dataclass(frozen=True, eq=False)
class StoredTori(Tori):
    """Each message has the number of its network in the stack, and a column of `targets`."""

    stack: Stack
    networks: Ints
    targets: Ints

    @property
    def bytes_per_contact(self) -> int:
        return STORED_BYTES_PER_CONTACT

    def only(self, messages: Ints) -> Self:
        return replace(
            self, networks=self.networks.take(messages), targets=self.targets.take(messages, axis=1)
        )

    def shortcuts(self, places: Ints) -> Ints:
        stack, sites = self.stack, _flat(self.model, self.networks, places + self.targets)
        if not stack.incoming.size:
            return np.empty((0, *places.shape), dtype=places.dtype)
        outgoing = np.add.outer(np.arange(0, len(stack.incoming), len(stack.first) - 1), sites)
        start, stop = stack.first.take(sites), stack.first.take(sites + 1)
        entries = np.add.outer(np.arange((stop - start).max()), start)
        incoming = np.where(entries < stop, stack.incoming.take(entries, mode="clip"), -1)
        offsets = np.concatenate(
            [stack.offsets.take(outgoing, axis=1), -stack.offsets.take(incoming, axis=1)], 1
        )
        return np.moveaxis(offsets, 0, -2)
