"""A cover of all possible shortcuts by O(log L) cells, within each of which l^−α varies little."""

from dataclasses import dataclass
from functools import lru_cache, reduce

import numpy as np

from navsw.solvers.simulation.alias import AliasTable
from navsw.solvers.work import Floats, Ints

FINENESS = {1: 32, 2: 8, 3: 3, 4: 2}
"""By dimension, how many of its own sides a cell lies from the origin. Finer cells waste fewer draws."""


@dataclass(frozen=True, eq=False)
class Cells:
    """Boxes with powers of two for sides, which cover each non-zero offset in [low, high]^d once.

    Cell i holds the offsets from `corner[:, i]` to `corner[:, i] + mask[:, i]`, the shortest of length
    `shortest[i]`. `table` chooses it in proportion to its volume times that length to the power −α.
    A point in it is accepted with probability at least `certain[i]`.
    """

    alpha: float
    low: int
    high: int
    corner: Ints
    mask: Ints
    shortest: Floats
    certain: Floats
    table: AliasTable

    def propose(self, rng: np.random.Generator, count: int) -> Ints:
        """The survivors of `count` proposals: independent offsets, one a column, distributed as l^−α."""
        cell = self.table.draw(rng, count)
        # Raw bits rather than scaled floats, so that the last digit of a long offset is uniform too.
        offsets = rng.bit_generator.random_raw((len(self.corner), count)).view(np.int64)
        offsets &= self.mask.take(cell, axis=1)
        offsets += self.corner.take(cell, axis=1)

        luck = rng.random(count)
        accepted = luck < self.certain.take(cell)
        doubtful = np.flatnonzero(~accepted)
        tested = offsets.take(doubtful, axis=1)
        chance = (self.shortest.take(cell.take(doubtful)) / np.abs(tested).sum(axis=0)) ** self.alpha
        inside = ((tested >= self.low) & (tested <= self.high)).all(axis=0)
        accepted[doubtful] = inside & (luck.take(doubtful) < chance)
        return offsets.compress(accepted, axis=1)


def _intervals(fineness: int, low: int, high: int) -> tuple[Ints, Ints]:
    """The first coordinate and the width of the cells along one axis, with a row per level.

    Level j has 4·fineness intervals of width 2^j. One that crosses `low` or `high` shrinks to the least
    power of two that serves, and one beyond them has width 0.
    """
    levels = 1 + (max(-low - 1, high) // (2 * fineness)).bit_length()
    full = 1 << np.arange(levels)[:, None]
    first = np.arange(-2 * fineness, 2 * fineness) * full
    needed = np.minimum(first + full - 1, high) - np.maximum(first, low) + 1
    width = np.where(needed > 0, 1 << np.frexp(needed - 1)[1].astype(np.int64), 0)
    return np.where(first < 0, first + full - width, first), width


@lru_cache(maxsize=4)
def cover(d: int, alpha: float, low: int, high: int) -> Cells:
    """The cells for offsets whose coordinates run from `low` to `high`."""
    fineness = FINENESS[d]
    first, width = _intervals(fineness, low, high)
    last = first + width - 1

    # Each level is a hollow cube of cells that the finer levels fill; the finest lacks only the origin.
    grid = np.indices((4 * fineness,) * d).reshape(d, -1)
    wanted = reduce(np.logical_and, ((width > 0).take(index, axis=1) for index in grid))
    wanted[1:] &= ((grid < fineness) | (grid >= 3 * fineness)).any(axis=0)
    wanted[0] &= (grid != 2 * fineness).any(axis=0)
    level, position = np.nonzero(wanted)
    interval = grid.take(position, axis=1) + 4 * fineness * level

    sides = width.take(interval)
    shortest = np.maximum(first, -last).take(interval).sum(axis=0, dtype=np.float64)
    longest = np.maximum(-first, last).take(interval).sum(axis=0, dtype=np.float64)
    inside = ((first >= low) & (last <= high)).take(interval).all(axis=0)
    certain = inside * (shortest / longest) ** alpha
    table = AliasTable.of(sides.prod(axis=0, dtype=np.float64) * shortest**-alpha)
    return Cells(alpha, low, high, first.take(interval), sides - 1, shortest, certain, table)
