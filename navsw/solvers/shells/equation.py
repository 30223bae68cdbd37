"""The shell equation as a linear system on the mesh, and its solution.

With G(t) = τ(t) − τ(t−1) it is (A·G)(r) = 1, where (A·G)(r) = G(r) + Σ_{t<r} H(r,t)·G(t). For any function φ
of the distance, with G its differences, A·G is the mean fall of φ in one move. So other averages over a route
obey the same system with another right-hand side, or with a multiple of `Mesh.sums` added to A.
"""

from collections.abc import Iterable, Iterator

import numpy as np
from scipy.linalg.lapack import dgesv

from navsw.model import Model
from navsw.solvers.shells.mesh import Mesh
from navsw.solvers.shells.table import tables
from navsw.solvers.shells.torus import shortcuts
from navsw.solvers.work import Floats

# With more shortcuts than this, (1 − F)^q is exp(−qF) to 3 × 10⁻⁵.
_POISSON = 1e4
_BLOCK = 28  # nodes solved at once: fewer cost more calls, and more cost more arithmetic


def operator(model: Model, mesh: Mesh) -> Iterator[Floats]:
    """Yield the matrix A on the panels that reach ⌊L/4⌋, in strips of rows.

    A strip has columns only up to its own last node, since A is zero beyond that. `mesh` explains the far,
    near and local parts of each row.
    """
    size = mesh.size(model.L // 4)
    table = tables(model.d, model.alpha, mesh, size)
    local_sum = 0.0  # of all the panels so far
    for start, end in mesh.strips(size):
        first_near = max(start, mesh.head)  # the head has no near part
        far_masses = table.far[mesh.far_starts[start] : mesh.far_starts[end]]
        near_masses = table.near[first_near - mesh.head : end - mesh.head]
        hits = _hits(model, mesh, np.concatenate([far_masses, near_masses.ravel()]))
        far_hits, near_hits = hits[: len(far_masses)], hits[len(far_masses) :]

        # The far part is H at the nodes times their weights, and G(r) itself gives the diagonal.
        rows = np.zeros((end - start, end))
        rows[mesh.is_far[start:end, :end]] = far_hits
        rows *= mesh.weights[:end]
        diagonal = rows.reshape(-1)[start :: end + 1]
        diagonal += 1

        if end > first_near:
            blocks, turning_local = mesh.near_sums(near_hits.reshape(near_masses.shape), first_near)
            band = _near_band(rows, first_near - start, first_near - mesh.order, blocks.shape)
            band += blocks
            # Each panel's local part is what all the panels before it have left behind.
            local_sums = local_sum + turning_local.cumsum()
            diagonal[first_near - start :] += (local_sums - turning_local).repeat(mesh.order)
            local_sum = local_sums[-1]
        yield rows


def _near_band(rows: Floats, row: int, column: int, shape: tuple[int, ...]) -> Floats:
    """Return a view of the blocks on and just left of the diagonal, which starts at this row and column.

    Its shape is (panel, node, 2·order). Each panel's block lies one panel further down and further right.
    """
    order = shape[1]
    down, across = rows.strides
    strides = order * (down + across), down, across
    return np.ndarray(shape, np.float64, rows, row * down + column * across, strides)


def _hits(model: Model, mesh: Mesh, masses: Floats) -> Floats:
    """Turn F/𝒩 into H, the chance that at least one of a site's shortcuts ends so near. It works in place."""
    links = shortcuts(model)
    if model.q >= _POISSON:
        masses *= -model.q * links.normalisation
        np.expm1(masses, out=masses)
        return np.negative(masses, out=masses)
    masses *= links.normalisation
    if 4 * mesh.head > model.L:
        # The head can reach round a small torus. Those rows lie beyond ⌊L/4⌋, and need only stay finite.
        np.minimum(masses, 0.999, out=masses)
    return links.hit_in_place(masses)


def march(mesh: Mesh, strips: Iterable[Floats], right: Floats) -> Floats:
    """Solve A·G = right for G, outward, a few panels at a time. A comes in strips of whole panels."""
    slopes = np.zeros(len(right))
    block_size = _BLOCK - _BLOCK % mesh.order
    for strip in strips:
        height, end = strip.shape
        start = end - height
        known = slopes[:end]  # the nodes that are not solved yet are still 0, and so add nothing
        for top in range(0, height, block_size):
            rows = strip[top : top + block_size]
            block = slice(start + top, start + top + len(rows))
            remainder = right[block] - rows.dot(known)
            _, _, slopes[block], _ = dgesv(rows[:, block], remainder, False, True)
    return slopes
