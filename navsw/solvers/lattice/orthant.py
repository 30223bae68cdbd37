"""The sites of a torus, up to its symmetries: reflection in each axis and exchange of axes."""

import itertools
import math

import numpy as np

from navsw.model import Model
from navsw.solvers.lattice.meter import batches
from navsw.solvers.work import Floats, Ints, Progress


def _descending_sites(d: int, side: int, reach: int) -> Ints:
    """The sites with side > x₁ ≥ … ≥ x_d ≥ 0 within `reach` of the target, of shape (d, sites)."""
    sites = np.arange(side)[None]
    for _ in range(d - 1):
        choices = np.minimum(sites[-1], reach - sites.sum(axis=0)) + 1
        last = np.arange(choices.sum()) - np.repeat(np.cumsum(choices) - choices, choices)
        sites = np.vstack([np.repeat(sites, choices, axis=1), last])
    return sites


def side_of(model: Model, reach: int) -> int:
    return min(reach, model.L // 2) + 1


def representative_count(model: Model, reach: int) -> float:
    """About how many sites `Orthant` lists, for a reach of L/4 or of the whole torus."""
    d = model.d
    if reach > model.L // 2:
        return float(math.comb(model.L // 2 + d, d))
    return (reach + (d * (d + 1) + 2) / 4) ** d / math.factorial(d) ** 2


class Orthant:
    """τ on the sites with no negative coordinate, filled in shell by shell up to distance `reach`.

    `tau` has shape (side,)*d. `sites`, of shape (d, count), lists one representative of each symmetry
    class in order of distance, and those at distance r are `sites[:, shell(r)]`.
    """

    def __init__(self, model: Model, reach: int) -> None:
        self.model, self.reach = model, reach
        self.side = side_of(model, reach)
        self.tau = np.zeros((self.side,) * model.d)
        self.strides = self.side ** np.arange(model.d - 1, -1, -1)
        self._exchanged_strides = np.array(list(itertools.permutations(self.strides)))
        sites = _descending_sites(model.d, self.side, reach)
        distances = sites.sum(axis=0)
        self.sites = sites.take(np.argsort(distances, kind="stable"), axis=1)
        self.starts: list[int] = [0, *np.cumsum(np.bincount(distances)).tolist()]
        # Closer neighbours along one axis, by coordinate: two at the antipode of an even side.
        coordinate = np.arange(self.side)
        self._ways_closer = (coordinate > 0) + 1.0 * (2 * coordinate == model.L)

    def shell(self, r: int) -> slice:
        return slice(self.starts[r], self.starts[r + 1])

    def images(self, r: int) -> Ints:
        """Flat indices into `tau`, of shape (d!, representatives), of all the sites of shell r."""
        return np.asarray(self._exchanged_strides @ self.sites[:, self.shell(r)])

    def store(self, r: int, values: Floats | float) -> None:
        self.tau.ravel()[self.images(r)] = values

    def local_steps(self, part: slice) -> tuple[Ints, Floats]:
        """Where a step along each axis leads, as flat indices, and in how many ways: each (d, sites)."""
        sites = self.sites[:, part]
        # A step back from coordinate 0 reads some other site, with weight 0.
        return self.strides @ sites - self.strides[:, None], self._ways_closer[sites]

    def after_local_step(self, r: int) -> Floats:
        """The mean of τ over the closer neighbours of each representative of shell r."""
        neighbours, ways = self.local_steps(self.shell(r))
        return np.asarray((ways * self.tau.ravel()[neighbours]).sum(axis=0) / ways.sum(axis=0))

    def weights(self) -> Floats:
        """In proportion to the sites that each representative stands for. The reach must be below L/2."""
        weights = 2.0 ** np.count_nonzero(self.sites, axis=0)
        repeats = np.ones(len(weights))
        for larger, smaller in itertools.pairwise(self.sites):
            repeats = np.where(larger == smaller, repeats + 1, 1)
            weights /= repeats
        return np.asarray(weights)

    def shell_means(self) -> Floats:
        """The mean of τ at each distance."""
        weights = self.weights()
        values = self.tau.ravel()[self.strides @ self.sites]
        return np.add.reduceat(weights * values, self.starts[:-1]) / np.add.reduceat(
            weights, self.starts[:-1]
        )


def unfold(orthant: Floats, L: int, progress: Progress) -> Floats:
    """The whole torus, of shape (L,)*d, from its orthant."""
    d, side = orthant.ndim, len(orthant)
    torus = np.empty((L,) * d)
    halves = ((slice(0, side), slice(0, side)), (slice(L - 1, side - 1, -1), slice(1, L - side + 1)))
    for number, corner in enumerate(itertools.product(halves, repeat=d)):
        target, source = torus[tuple(to for to, _ in corner)], orthant[tuple(of for _, of in corner)]
        for rows in batches(0, len(source), 2**20 // side ** (d - 1) + 1):
            target[rows] = source[rows]
            progress((number + rows.stop / len(source)) / 2**d)
    return torus
