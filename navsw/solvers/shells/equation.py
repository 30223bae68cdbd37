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
    """A, on the panels that reach ⌊L/4⌋, in strips of rows. Each stops at its last node: A is zero beyond."""
    size, order = mesh.size(model.L // 4), mesh.order
    table, local = tables(model.d, model.alpha, mesh, size), 0.0
    for start, end in mesh.strips(size):
        first = max(start, mesh.head)  # the head has no near part
        far, near = (
            table.far[mesh.far_starts[start] : mesh.far_starts[end]],
            table.near[first - mesh.head : end - mesh.head],
        )
        hits = _hits(model, mesh, np.concatenate([far, near.ravel()]))
        rows = np.zeros((end - start, end))
        rows[mesh.is_far[start:end, :end]] = hits[: len(far)]
        rows *= mesh.weights[:end]
        diagonal = rows.reshape(-1)[start :: end + 1]
        diagonal += 1
        if end > first:
            blocks, leaving = mesh.near_sums(hits[len(far) :].reshape(near.shape), first)
            # A view of the blocks on and just left of the diagonal.
            corner, strides = (first - start) * end + first - order, (8 * order * (end + 1), 8 * end, 8)
            band = np.ndarray(blocks.shape, np.float64, rows, 8 * corner, strides)
            band += blocks
            totals = local + leaving.cumsum()
            diagonal[first - start :] += (totals - leaving).repeat(order)
            local = totals[-1]
        yield rows


def _hits(model: Model, mesh: Mesh, masses: Floats) -> Floats:
    """H from F/𝒩, in place."""
    links = shortcuts(model)
    if model.q < _POISSON:
        masses *= links.normalisation
        # The head can reach round a small torus. Those rows lie beyond ⌊L/4⌋, and need only stay finite.
        return links.hit_in_place(np.minimum(masses, 0.999) if 4 * mesh.head > model.L else masses)
    masses *= -model.q * links.normalisation
    return np.negative(np.expm1(masses, out=masses), out=masses)


def march(mesh: Mesh, strips: Iterable[Floats], right: Floats) -> Floats:
    """G from A·G = right, a few panels at a time. A comes in strips, of any whole number of panels."""
    found, step = np.zeros(len(right)), _BLOCK - _BLOCK % mesh.order
    for strip in strips:
        height, end = strip.shape
        known = found[:end]
        for top in range(0, height, step):
            rows = strip[top : top + step]
            block = slice(end - height + top, end - height + top + len(rows))
            found[block] = dgesv(rows[:, block], right[block] - rows.dot(known), False, True)[2]
    return found
