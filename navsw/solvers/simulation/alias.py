"""Walker's alias method: a weighted choice in constant time."""

from dataclasses import dataclass

import numpy as np

from navsw.solvers.work import Floats, Ints


@dataclass(frozen=True, eq=False)
class AliasTable:
    """Equally likely slots. Slot i gives item i with probability `keep[i]`, or else item i + shift[i]."""

    keep: Floats
    shift: Ints

    @classmethod
    def of(cls, weights: Floats) -> "AliasTable":
        keep = weights * (len(weights) / weights.sum())
        alias = np.arange(len(weights))
        is_heavy = keep >= min(1.0, keep.max())  # rounding can leave equal weights all just under 1
        light, heavy = np.flatnonzero(~is_heavy), np.flatnonzero(is_heavy)

        # The heavy items fill the light ones' slots in turn, so running totals say who fills which.
        # A heavy item that gives too much has its own slot filled by the next.
        needed = np.append(0.0, np.cumsum(1 - keep[light]))
        spare = np.cumsum(keep[heavy] - 1)
        alias[light] = heavy[np.minimum(np.searchsorted(spare, needed[:-1], "right"), len(heavy) - 1)]
        given = needed[np.minimum(np.searchsorted(needed, spare), len(light))]
        keep[heavy] = 1 - (given - spare)
        alias[heavy[:-1]] = heavy[1:]
        return cls(keep, alias - np.arange(len(weights)))

    def draw(self, rng: np.random.Generator, count: int) -> Ints:
        return self.pick(rng.random(count))

    def pick(self, spot: Floats) -> Ints:
        """The item for each uniform number. The numbers are overwritten."""
        spot *= len(self.keep)
        slot = spot.astype(np.int64)
        spot -= slot
        slot += self.shift.take(slot) * (spot >= self.keep.take(slot))  # np.where would mispredict
        return slot
