"""A cover of all possible shortcuts by O(log L) cells, within each of which l^−α varies little."""

from dataclasses import dataclass
from functools import lru_cache, reduce

import numpy as np
from numpy.typing import NDArray

from navsw.solvers.simulation.alias import AliasTable
from navsw.solvers.simulation.integers import coordinate_type, raw_bits
from navsw.solvers.simulation.metrics import length
from navsw.solvers.work import Floats, Ints

FINENESS = {1: 32, 2: 8, 3: 3, 4: 2}
"""By dimension, how many of its own sides a cell lies from the origin. Finer cells waste fewer draws."""

_TICKETS = 2**16


@dataclass(frozen=True, eq=False)
class Cells:
    """Boxes with powers of two for sides, which cover each non-zero offset in [low, high]^d once.

    Cell i holds the offsets from `corner[:, i]` to `corner[:, i] + mask[:, i]`. Over it l^−α is at most
    `shortest[i]`^−α, and at least `floor[i]` times that. So each cell has two slabs: slab 2i lies under the
    floor and needs no test, and slab 2i+1 lies above and needs one. Slabs are chosen by volume. `tickets`
    are equal parts of the whole volume, each naming the cell under whose floor it lies; those marked −1
    stand for all that is left over, among which `table` chooses.
    """

    alpha: float
    low: int
    high: int
    corner: Ints
    mask: Ints
    shortest: Floats
    floor: Floats
    tickets: Ints
    table: AliasTable
    distance: str

    def propose(self, rng: np.random.Generator, count: int) -> Ints:
        """The survivors of `count` proposals: independent offsets, one a column, distributed as l^−α."""
        cell = self.tickets.take(raw_bits(rng, (count,), np.uint16)).astype(np.int64)
        left_over = np.flatnonzero(cell < 0)
        slab = self.table.draw(rng, len(left_over))
        cell[left_over] = slab >> 1
        # Raw bits rather than scaled floats, so that the last digit of a long offset is uniform too.
        mask = self.mask.take(cell, axis=1)
        mask &= raw_bits(rng, mask.shape, mask.dtype)
        offsets = self.corner.take(cell, axis=1)
        offsets += mask

        doubtful = left_over.compress((slab & 1).astype(bool))
        accepted = self.accepts(
            cell.take(doubtful), offsets.take(doubtful, axis=1), rng.random(len(doubtful))
        )
        return _without(offsets, doubtful.compress(~accepted))

    def accepts(self, cell: Ints, offsets: Ints, uniforms: Floats) -> NDArray[np.bool_]:
        """The test of offsets that were proposed from the slabs above their cells' floors."""
        floor = self.floor.take(cell)
        height = floor + (1 - floor) * uniforms
        density = (self.shortest.take(cell) / length(offsets, self.distance)) ** self.alpha
        inside = ((offsets >= self.low) & (offsets <= self.high)).all(axis=0)
        return np.asarray(inside & (height < density))


def _without(offsets: Ints, rejected: Ints) -> Ints:
    """Drop the columns at the sorted indices `rejected`. Filling them from the end moves the least data."""
    kept = offsets.shape[1] - len(rejected)
    holes, at_end = np.split(rejected, [np.searchsorted(rejected, kept)])
    usable = np.ones(len(rejected), dtype=bool)
    usable[at_end - kept] = False
    for row in offsets:
        row[holes] = row[kept:].compress(usable)
    return offsets[:, :kept]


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
    width = np.minimum(width, full)  # past 2⁵³, frexp's argument can round up to the next power
    return np.where(first < 0, first + full - width, first), width


@lru_cache(maxsize=4)
def cover(d: int, alpha: float, L: int, distance: str = "l1") -> Cells:
    """The cells for a torus of side L: one offset to every other site, the short way round."""
    fineness, low, high = FINENESS[d], -(L // 2), (L - 1) // 2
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
    shortest = length(np.maximum(first, -last).take(interval).astype(np.float64), distance)
    longest = length(np.maximum(-first, last).take(interval).astype(np.float64), distance)
    inside = ((first >= low) & (last <= high)).take(interval).all(axis=0)
    floor = inside * (shortest / longest) ** alpha
    volume = sides.prod(axis=0, dtype=np.float64) * shortest**-alpha
    volume *= _TICKETS / volume.sum()
    whole = (volume * floor * (1 - 1e-9)).astype(np.int64)  # so that the table is never empty
    names = np.append(np.arange(len(whole)), -1).astype(np.min_scalar_type(-len(whole)))
    tickets = names.repeat(np.append(whole, _TICKETS - whole.sum()))
    table = AliasTable.of(np.column_stack([volume * floor - whole, volume * (1 - floor)]).ravel())
    corner, mask = (array.astype(coordinate_type(d, L)) for array in (first.take(interval), sides - 1))
    return Cells(alpha, low, high, corner, mask, shortest, floor, tickets, table, distance)
