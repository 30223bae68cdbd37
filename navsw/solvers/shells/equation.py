"""The shell equation as a linear system on the mesh, and its solution.

With G(t) = τ(t) − τ(t−1) it is (A·G)(r) = 1, where (A·G)(r) = G(r) + Σ_{t<r} H(r,t)·G(t). For any function φ
of the distance, with G its differences, A·G is the mean fall of φ in one move. So other averages over a route
obey the same system with another right-hand side, or with a multiple of `Mesh.sums` added to A.
"""

from functools import cache

import numpy as np
from scipy.linalg.lapack import dgesv

from navsw.model import Model
from navsw.solvers.shells.mesh import HEAD_PANELS, LOCAL_FROM, Mesh
from navsw.solvers.shells.table import tables
from navsw.solvers.shells.torus import shortcuts
from navsw.solvers.work import Floats


@cache
def _is_far(mesh: Mesh) -> Floats:
    return np.asarray(np.arange(len(mesh.nodes)) < mesh.far_counts[:, None])


def operator(model: Model, mesh: Mesh) -> Floats:
    """A, on the nodes of the panels that reach ⌊L/4⌋. It is zero above the panels' diagonal blocks."""
    size, order = mesh.size(model.L // 4), mesh.order
    table, links = tables(model.d, model.alpha, mesh, size), shortcuts(model)
    count = int(mesh.far_counts[:size].sum())
    chances = np.concatenate([table.far[:count], table.near[: size - mesh.head].ravel()])
    chances *= links.normalisation
    hits = links.hit_in_place(chances)
    matrix = np.zeros((size, size))
    matrix[_is_far(mesh)[:size, :size]] = hits[:count]
    matrix *= mesh.weights[:size]
    diagonal = matrix.reshape(-1)[:: size + 1]
    if size > mesh.head:
        near, local = _near_sums(mesh, hits[count:].reshape(size - mesh.head, -1))
        blocks = matrix.reshape(-1, order, size // order, order)
        panels = np.arange(HEAD_PANELS, size // order)
        blocks[panels, :, panels - 1] += near[..., :order]
        blocks[panels, :, panels] = near[..., order:]
        diagonal[(LOCAL_FROM + 1) * order :] += local.repeat(order)
    diagonal += 1
    return matrix


def _near_sums(mesh: Mesh, hits: Floats) -> tuple[Floats, Floats]:
    """Weights on G, of shape (panel, node, 2·order), and the local sum of each panel past `LOCAL_FROM`."""
    order, near = mesh.order, mesh.near
    distinct = min(len(hits), len(near.on_nodes))
    blocks = (hits[:distinct, None] @ near.on_nodes[:distinct]).reshape(-1, order, 2 * order)
    leaving = slice((LOCAL_FROM - HEAD_PANELS + 1) * order - 1, len(hits) - 1, order)
    weights = near.weights[leaving, -1]
    if len(hits) > distinct:
        doubled = 2.0 ** np.arange(1, (len(hits) - distinct) // order + 1)
        similar = hits[distinct:].reshape(-1, order, hits.shape[1]).swapaxes(0, 1) @ near.on_nodes[-order:]
        blocks = np.concatenate([blocks, similar.swapaxes(0, 1) * doubled[:, None, None]])
        weights = np.concatenate([weights, np.outer(doubled[:-1], weights[-1])])
    return blocks, (hits[leaving, -weights.shape[1] :] * weights).sum(axis=1).cumsum()


def march(mesh: Mesh, matrix: Floats, right: Floats) -> Floats:
    """G from matrix·G = right, panel by panel outwards."""
    found = np.zeros(len(matrix))
    start = 0
    for end in range(mesh.head, len(matrix) + 1, mesh.order):
        rows = matrix[start:end]
        found[start:end] = dgesv(rows[:, start:end], right[start:end] - rows.dot(found))[2]
        start = end
    return found
