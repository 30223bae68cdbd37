"""d = 2, any q, r ≤ L/4: the sums of `best_shortcut` as one matrix product per shell.

Seen from (a, b) at distance s + g, every site of shell s lies at g + 2j for some j from 0 to s. Site
(a′, b′), of either sign, has 2j = s − a′ − b′, plus 2(a′−a) if a′ > a, or plus 2(b′−b) if b′ > b. Since
the two corrections never apply together and mirror each other,

    Σ k·τ = f[g, a] + f[g, b],    f[g, a] = Σ_j k(g + 2j)·W[j, a],

where W depends on the shell alone and a counts as s once it is larger.
"""

from collections.abc import Iterator

import numpy as np

from navsw.model import Model
from navsw.solvers.lattice.best_shortcut import recurse
from navsw.solvers.lattice.meter import batches
from navsw.solvers.lattice.orthant import Orthant, representative_count
from navsw.solvers.lattice.ring import strided
from navsw.solvers.lattice.shortcuts import Shortcuts
from navsw.solvers.work import Estimate, Floats, Progress

SHELLS_AT_ONCE = 64
SITE_SECONDS = 4e-8
PRODUCT_SECONDS = 1e-10


def _write_weights(shell: Floats, out: Floats) -> None:
    """Wᵀ, of shape (s+1, s+1), for the values `shell[a′]` at (±a′, ±(s−a′))."""
    size = len(shell)
    # Per sign of b′, which at b′ = 0 are one site.
    values = np.zeros(2 * size)
    values[:size] = shell
    values[size - 1] /= 2
    beyond = np.cumsum(values[size:0:-1])[::-1]
    mirrored = values[size - 1 :: -1]
    # The corrections. Each site with a′ > a leaves j = 0 for a′ − a if b′ ≥ 0, and j = |b′| for s − a if
    # b′ ≤ 0.
    index = np.arange(size)
    np.multiply(index < index[::-1, None], -mirrored, out=out)
    out[:, 1:] += strided(values, 1, (size, size - 1), 1)
    out[:, 0] -= beyond
    out[index, index[::-1]] += beyond
    # The uncorrected shell, by quadrant. Half goes with a and half with b.
    whole = mirrored.copy()
    whole[0] += values[0] + beyond[0]
    whole[1:] += values[1:size]
    whole[-1] += beyond[0]
    out += whole / 2


class MatrixSums:
    def __init__(self, shortcuts: Shortcuts, orthant: Orthant) -> None:
        self._orthant = orthant
        self._kernel = shortcuts.kernel(2 * orthant.reach)
        self._distances = orthant.sites.sum(axis=0)

    def seconds_per_site(self, s: int) -> float:
        return SITE_SECONDS + PRODUCT_SECONDS * s * s / (s + self._orthant.reach) * 4

    def over(self, s: int, fields: Floats) -> Iterator[tuple[slice, Floats, Floats]]:
        orthant, size = self._orthant, s + 1
        index = np.arange(size)
        weights = np.empty((1 + len(fields), size, size))
        _write_weights(np.ones(size), weights[0])
        for field, out in zip(fields, weights[1:], strict=True):
            _write_weights(field[index, s - index], out)
        for shells in batches(s + 2, orthant.reach + 1, SHELLS_AT_ONCE):
            kernel = strided(self._kernel, shells.start - s, (shells.stop - shells.start, size), 2).copy()
            f = (kernel @ weights.reshape(-1, size).T).ravel()
            part = slice(orthant.starts[shells.start], orthant.starts[shells.stop])
            places = np.minimum(orthant.sites[:, part], s)
            places += (self._distances[part] - shells.start) * (len(weights) * size)
            sums = np.empty((len(weights), places.shape[1]))
            for row, out in enumerate(sums):
                with_a, with_b = f[row * size :].take(places)
                np.add(with_a, with_b, out=out)
            yield part, sums[0], sums[1:]


def fill(shortcuts: Shortcuts, reach: int, progress: Progress) -> Orthant:
    """τ at every site up to distance `reach`."""
    orthant = Orthant(shortcuts.model, reach)
    return recurse(shortcuts, orthant, MatrixSums(shortcuts, orthant), progress)


def estimate(model: Model, reach: int) -> Estimate:
    seconds = 1.5e-4 * reach + SITE_SECONDS * reach**3 / 6 + PRODUCT_SECONDS * reach**4 / 12
    return Estimate(seconds, 28.0 * reach**2 + 80 * representative_count(model, reach) + 8000 * reach)
