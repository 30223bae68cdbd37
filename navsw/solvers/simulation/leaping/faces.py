"""What one jump does for a route that is far from the target along k axes, and at zero along the rest.

Such a route is on *face* k. Greedy routes fall onto the faces and stay near them, and the fewer axes are
left, the fewer jumps help. Arrays here have a row for each face, from k = 1.
"""

import itertools
import math
from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np
from numpy.typing import NDArray

from navsw.solvers.seeds import generator
from navsw.solvers.work import Floats

RIVALRY = 32
"""The greatest ratio of lengths at which a shorter shortcut is allowed to beat a longer one."""

_DIRECTIONS, _PAIRS = 20_000, 30_000


def descending(rows: Floats) -> Floats:
    """Each column sorted, largest first. For four rows or fewer this is quicker than np.sort."""
    rows = rows.copy()
    for end in range(len(rows) - 1, 0, -1):
        for i in range(end):
            rows[i], rows[i + 1] = np.maximum(rows[i], rows[i + 1]), np.minimum(rows[i], rows[i + 1])
    return rows


def prices(speeds: Floats) -> Floats:
    """The steps that one site costs along each axis, longest axis first, under the drift alone.

    On face k the distance falls at `speeds[k − 1]`, shared equally among the k axes.
    """
    return np.diff(np.arange(1, len(speeds) + 1) / speeds, prepend=0)


def face_prices(speeds: Floats) -> Floats:
    """`prices` for each face, averaged over its far axes, since a jump favours none of them."""
    return np.where(np.tri(len(speeds), dtype=bool), 1 / speeds[:, None], prices(speeds))


def advantage(
    sites: Floats, jumps: Floats, rivals: Floats, least: float = 0.0
) -> tuple[Floats, NDArray[np.bool_]]:
    """How much lower each sorted coordinate is after a jump than at its rival's end, if the jump ends nearer
    by more than `least`; and whether it does."""
    falls = descending(rivals) - descending(np.abs(sites + jumps))
    wins = falls.sum(axis=0) > least
    return falls * wins, wins


def _parts(cuts: Floats) -> Floats:
    """The d pieces into which d − 1 cuts divide the unit interval."""
    return -np.diff(descending(cuts), axis=0, prepend=1, append=0)


@dataclass(frozen=True, eq=False)
class UnitJump:
    """Means over the directions of a jump of length 1, counting 0 where it does not help."""

    helps: Floats
    """The chance that it ends nearer the target."""
    falls: Floats
    """(face, axis): how far it lowers each coordinate."""
    products: Floats
    """(face, axis, axis): the products of those falls."""


@cache
def unit_jump(d: int) -> UnitJump:
    """Summed over a Kronecker sequence of directions, with every choice of signs along the far axes."""
    parts = _parts(np.outer(np.sqrt([2, 3, 5])[: d - 1], np.arange(1.0, _DIRECTIONS + 1)) % 1)
    helps, means, products = np.zeros(d), np.zeros((d, d)), np.zeros((d, d, d))
    for k in range(1, d + 1):
        raised, weight = descending(parts[k:]), 1 / (2**k * _DIRECTIONS)
        for signs in itertools.product((-1.0, 1.0), repeat=k):
            falls = np.vstack([np.array(signs)[:, None] * parts[:k], -raised])
            falls = falls[:, falls.sum(axis=0) > 0]
            helps[k - 1] += weight * falls.shape[1]
            means[k - 1] += weight * falls.sum(axis=1)
            products[k - 1] += weight * falls @ falls.T
    return UnitJump(helps, means, products)


@lru_cache(maxsize=64)
def upsets(d: int, gamma: float) -> Floats:
    """(face, axis): the falls that are missed by letting the longer of two shortcuts win whenever it helps.

    A jump of length 1 meets one λ times as long, and the sum over λ has the weight λ^(γ−1) dλ/λ.
    """
    rng = generator(0)
    ratios = RIVALRY ** rng.random(_PAIRS)
    short, long = (_parts(rng.random((d - 1, _PAIRS))) * rng.choice([-1, 1], (d, _PAIRS)) for _ in range(2))
    # Turning a jump round if its coordinates add up to more than 0 puts all the samples where it can help.
    short *= -np.sign(short.sum(axis=0))
    long *= -np.sign(long.sum(axis=0)) * ratios
    missed = np.zeros((d, d))
    for k in range(1, d + 1):
        face = (np.arange(d) < k)[:, None] * 4.0 * RIVALRY
        rivals = np.abs(face + long)
        falls, _ = advantage(face, short, rivals)
        weights = (rivals.sum(axis=0) < face.sum()) * ratios ** (gamma - 1)
        missed[k - 1] = falls @ weights * math.log(RIVALRY) / (4 * _PAIRS)
    return missed
