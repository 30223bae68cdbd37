"""The exact rings that stand for the paper's Figure 2."""

from functools import cache, lru_cache

import numpy as np

from navsw.model import Model
from navsw.studies.tail import LatticeCollapse, lattice_collapse
from navsw.theory import collapses

ALPHAS = 0.0, 0.5, 1.0, 1.5
# As (q, L). A small q puts many sites in the unit 1/K, which is when the grid's graininess stops mattering.
SIZES = (0.3, 20_000), (0.1, 100_000), (0.03, 50_000)
LEAST_X = 0.05  # nearer the target the curves are too close to tell apart

Family = dict[float, tuple[LatticeCollapse, ...]]


@lru_cache(maxsize=64)
def rings_at(alpha: float) -> tuple[LatticeCollapse, ...]:
    """Those of the rings that are long enough to show. Towards α = 2 the unit 1/K outgrows them all."""
    rings = [lattice_collapse(Model(1, alpha, q, L)) for q, L in SIZES if collapses(1, alpha)]
    return tuple(ring for ring in rings if ring.x[-1] > 2 * LEAST_X)


def family(model: Model) -> Family:
    """Rings by α. In d = 1 the reader's own α takes the place of the nearest."""
    alphas = list(ALPHAS)
    if model.d == 1 and rings_at(model.alpha):
        alphas[int(np.argmin([abs(alpha - model.alpha) for alpha in alphas]))] = model.alpha
    return {alpha: rings_at(alpha) for alpha in alphas}


@cache
def crowded_ring() -> LatticeCollapse:
    """One with too many shortcuts to collapse."""
    return lattice_collapse(Model(1, 1.8, 1, 20_000))
