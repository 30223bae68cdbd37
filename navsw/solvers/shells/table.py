"""F/𝒩 at the mesh's points. It holds neither q nor L, so one table for each (d, α) serves them all.

F(r,t) is the chance that one shortcut from distance r ends nearer the target than t, averaged over the sites
at distance r. It is the running sum, over the shells below t, of the masses that `counting` gives.
"""

import threading
from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np

from navsw.model import Model
from navsw.solvers.shells.counting import Landings, shell_size
from navsw.solvers.shells.mesh import Mesh, mesh_for
from navsw.solvers.table_cache import RARELY_NEEDED, TABLES
from navsw.solvers.work import Floats, Ints

# To a shell this much nearer the target than r, every length is r: the error is of second order.
_REMOTE = 256


@dataclass(frozen=True)
class MassTable:
    """The values for the first `size` nodes. A smaller problem takes the beginning of each array."""

    size: int
    far: Floats  # each node's far points, end to end
    near: Floats  # (node past the head, piece·point)

    @property
    def nbytes(self) -> int:
        return self.far.nbytes + self.near.nbytes


@dataclass(frozen=True)
class _Geometry:
    """The landings that the distinct panels need, in order of the node that they start from."""

    far_rows: Ints
    far_columns: Ints
    far: Landings
    near_places: Ints
    near: Landings


_usual: dict[Hashable, _Geometry] = {}


def _geometry(mesh: Mesh, ring: bool) -> _Geometry:
    """Only a large α with a huge q needs the finer meshes, which take 25 MB here."""
    kept = _usual if mesh is mesh_for(Model()) else RARELY_NEEDED
    found: _Geometry | None = kept.get((mesh, ring))
    if found is None:
        found = kept[mesh, ring] = _landings_on(mesh, ring)
    return found


def _landings_on(mesh: Mesh, ring: bool) -> _Geometry:
    t = mesh.nodes[: mesh.distinct]
    rows, columns = np.nonzero(mesh.is_far[: len(t), : len(t)] & (t * _REMOTE > t[:, None]))
    far = Landings(t[columns] - 1, t[rows] - t[columns] + 1, ring)
    used = mesh.near.weights > 0
    gains = mesh.near.lags[used] + 1
    near = Landings(t[mesh.head + np.nonzero(used)[0]] - gains, gains, ring)
    return _Geometry(rows, columns, far, np.flatnonzero(used), near)


def _far(d: int, alpha: float, mesh: Mesh, size: int) -> Floats:
    geometry, order = _geometry(mesh, d == 1), mesh.order
    sites, kernel = shell_size(d, mesh.nodes[:size] - 1), mesh.nodes[:size] ** -alpha
    count = int(geometry.far_rows.searchsorted(size))
    rows, columns = geometry.far_rows[:count], geometry.far_columns[:count]
    counted = geometry.far.masses(d, alpha, count)
    # Later panels differ from the remote value by the same factors as the last distinct one.
    last = slice(int(rows.searchsorted(mesh.distinct - order)), None)
    factors = counted[last] / (sites[columns[last]] * kernel[rows[last]])
    values = np.empty(mesh.far_starts[size])
    for start, end in mesh.strips(size):
        masses = np.outer(sites[:end], kernel[start:end]).T  # laid out as `Mesh.sums` works
        if start:
            shifts = np.arange(start, end, order)[:, None] - (mesh.distinct - order)
            masses[rows[last] + shifts - start, columns[last] + shifts] *= factors
        else:
            masses[rows, columns] = counted
        values[mesh.far_starts[start] : mesh.far_starts[end]] = mesh.sums(masses)[
            mesh.is_far[start:end, :end]
        ]
    return values


def _near(d: int, alpha: float, mesh: Mesh, below: Floats) -> Floats:
    """For as many nodes of the distinct panels as there are far totals `below` them."""
    geometry, weights = _geometry(mesh, d == 1), mesh.near.weights[: len(below)]
    count = int(geometry.near_places.searchsorted(weights.size))
    masses = np.zeros(weights.shape)
    masses.ravel()[geometry.near_places[:count]] = geometry.near.masses(d, alpha, count)
    totals = np.column_stack([below, np.einsum("rpn,rpn->rp", masses, weights)[:, :-1]]).cumsum(axis=1)
    values = totals[..., None] + np.einsum("rpmn,rpn->rpm", mesh.near.running[: len(below)], masses)
    return np.asarray(values.reshape(len(below), -1))


def build(d: int, alpha: float, mesh: Mesh, size: int) -> MassTable:
    far = _far(d, alpha, mesh, size)
    row_ends = np.array(mesh.far_starts[mesh.head + 1 : min(size, mesh.distinct) + 1]) - 1
    near = _near(d, alpha, mesh, far[row_ends])
    doublings = np.arange(1, (size - mesh.distinct) // mesh.order + 1)
    similar = np.multiply.outer(2.0 ** ((d - alpha) * doublings), near[-mesh.order :])
    return MassTable(size, far, np.concatenate([near, similar.reshape(-1, near.shape[1])]))


_building = threading.Lock()


def tables(d: int, alpha: float, mesh: Mesh, size: int) -> MassTable:
    """A table of at least `size` nodes."""
    key = d, alpha, mesh
    with _building:  # or threads would each pay for the same set-up, in time and in memory
        found: MassTable | None = TABLES.get(key)
        if found is None or found.size < size:
            # A panel to spare, so that a table always reaches past the head, and more once L is seen to move.
            panels = size // mesh.order + (1 if found is None else 4)
            TABLES.put(key, found := build(d, alpha, mesh, min(panels * mesh.order, len(mesh.nodes))))
        return found
