"""The fewest steps from every node to a few targets, with the whole network in view."""

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from navsw.solvers.work import Ints
from navsw.spatial.greedy import Neighbours

if TYPE_CHECKING:
    from scipy.sparse import csr_array

WORD = 64
"""The most targets in one search: a bit for each."""

_LEVELS_PER_TARGET = 6  # a search for one target costs about as much as this many sweeps of all links
_MOST_LEVELS = 255  # so that a level fits in a byte


class Search:
    def __init__(self, neighbours: Neighbours) -> None:
        self._neighbours = neighbours
        self._deep = False

    def steps(self, targets: Ints) -> NDArray[np.int32]:
        """A row per target and a column per source. It is 0 at the target, and where no path leads to it."""
        found = None if self._deep else self._sweep(targets)
        if found is not None:
            return found
        from scipy.sparse import csgraph  # slow to load, and seldom needed

        self._deep = True
        lengths = csgraph.dijkstra(self._reversed, indices=targets, unweighted=True)
        return np.where(np.isfinite(lengths), lengths, 0).astype(np.int32)

    def path(self, source: int, target: int) -> Ints | None:
        """The nodes of a path of fewest steps, if there is one."""
        from scipy.sparse import csgraph

        _, onward = csgraph.breadth_first_order(self._reversed, target, return_predecessors=True)
        nodes = [source]
        while nodes[-1] not in (target, -9999):  # scipy's mark for a node that was not reached
            nodes.append(int(onward[nodes[-1]]))
        return np.array(nodes) if nodes[-1] == target else None

    @cached_property
    def _reversed(self) -> "csr_array[np.float64]":
        from scipy.sparse import csr_array

        links = self._neighbours
        ends = links.heads.astype(np.int32), links.tails.astype(np.int32)
        return csr_array((np.ones(len(links.heads)), ends), shape=(links.nodes, links.nodes))

    def _sweep(self, targets: Ints) -> NDArray[np.int32] | None:
        """Breadth-first search for all the targets together, or None if the network is too deep."""
        links = self._neighbours
        senders = np.flatnonzero(links.degrees)
        starts = links.first[senders]
        reached = np.zeros(links.nodes, dtype="<u8")
        reached[targets] = np.uint64(1) << np.arange(len(targets), dtype=np.uint64)
        digits = np.zeros((_MOST_LEVELS.bit_length(), links.nodes), dtype="<u8")  # of the level, in binary
        for level in range(1, min(_MOST_LEVELS, _LEVELS_PER_TARGET * len(targets)) + 1):
            new = np.zeros_like(reached)
            new[senders] = np.bitwise_or.reduceat(reached[links.heads], starts)
            new &= ~reached
            if not new.any():
                break
            reached |= new
            for place in range(level.bit_length()):
                if level >> place & 1:
                    digits[place] |= new
        else:
            return None
        levels = np.zeros(links.nodes * WORD, dtype=np.uint8)
        for place in range(level.bit_length()):
            levels += np.unpackbits(digits[place].view(np.uint8), bitorder="little") * np.uint8(1 << place)
        return levels.reshape(-1, WORD).T[: len(targets)].astype(np.int32, order="C")
