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


_ALWAYS_NEEDED: dict[Hashable, _Geometry] = {}


def _geometry(mesh: Mesh, ring: bool) -> _Geometry:
    """Return the landings on this mesh, which are worked out once."""
    # Only a large α with a huge q needs the finer meshes. They take 25 MB here, so they may be dropped.
    is_usual_mesh = mesh is mesh_for(Model())
    store = _ALWAYS_NEEDED if is_usual_mesh else RARELY_NEEDED
    geometry: _Geometry | None = store.get((mesh, ring))
    if geometry is None:
        geometry = _landings_on(mesh, ring)
        store[mesh, ring] = geometry
    return geometry


def _landings_on(mesh: Mesh, ring: bool) -> _Geometry:
    """List the pairs of shells between which shortcuts must be counted: from a node to each of its points."""
    t = mesh.nodes[: mesh.distinct]
    is_remote = t * _REMOTE <= t[:, None]
    rows, columns = np.nonzero(mesh.is_far[: len(t), : len(t)] & ~is_remote)
    far = Landings(t[columns] - 1, t[rows] - t[columns] + 1, ring)

    is_used = mesh.near.weights > 0
    starts = t[mesh.head + np.nonzero(is_used)[0]]
    gains = mesh.near.lags[is_used] + 1
    near = Landings(starts - gains, gains, ring)
    return _Geometry(rows, columns, far, np.flatnonzero(is_used), near)


def _far(d: int, alpha: float, mesh: Mesh, size: int) -> Floats:
    """Return F/𝒩 at the far points of the first `size` nodes, one node after another."""
    geometry, order = _geometry(mesh, d == 1), mesh.order
    # A remote shell's mass is its number of sites, times the kernel at the whole distance r.
    sites = shell_size(d, mesh.nodes[:size] - 1)
    kernel = mesh.nodes[:size] ** -alpha
    # The other shells of the distinct panels are counted.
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
        totals = mesh.sums(masses)
        values[mesh.far_starts[start] : mesh.far_starts[end]] = totals[mesh.is_far[start:end, :end]]
    return values


def _near(d: int, alpha: float, mesh: Mesh, below: Floats) -> Floats:
    """Return F/𝒩 at the near points of the distinct panels' nodes, given each one's far total `below`."""
    geometry, weights = _geometry(mesh, d == 1), mesh.near.weights[: len(below)]
    count = int(geometry.near_places.searchsorted(weights.size))
    masses = np.zeros(weights.shape)
    masses.ravel()[geometry.near_places[:count]] = geometry.near.masses(d, alpha, count)
    by_piece = np.einsum("rpn,rpn->rp", masses, weights)
    before_piece = np.column_stack([below, by_piece[:, :-1]]).cumsum(axis=1)
    within_piece = np.einsum("rpmn,rpn->rpm", mesh.near.running[: len(below)], masses)
    values = before_piece[..., None] + within_piece
    return np.asarray(values.reshape(len(below), -1))


def build(d: int, alpha: float, mesh: Mesh, size: int) -> MassTable:
    """Compute the table for the first `size` nodes."""
    far = _far(d, alpha, mesh, size)
    row_ends = np.array(mesh.far_starts[mesh.head + 1 : min(size, mesh.distinct) + 1]) - 1
    near = _near(d, alpha, mesh, far[row_ends])
    # Each panel beyond the distinct ones is the one before, with its masses multiplied by 2^(d−α).
    doublings = np.arange(1, (size - mesh.distinct) // mesh.order + 1)
    similar = np.multiply.outer(2.0 ** ((d - alpha) * doublings), near[-mesh.order :])
    return MassTable(size, far, np.concatenate([near, similar.reshape(-1, near.shape[1])]))


_building = threading.Lock()


def tables(d: int, alpha: float, mesh: Mesh, size: int) -> MassTable:
    """Return a table of at least `size` nodes, from the cache if it has one."""
    key = d, alpha, mesh
    with _building:  # or threads would each pay for the same set-up, in time and in memory
        table: MassTable | None = TABLES.get(key)
        if table is not None and table.size >= size:
            return table
        spare_panels = 1  # so that a table always reaches past the head
        if table is not None:
            spare_panels = 4  # L has been seen to grow, and may grow again
        panels = size // mesh.order + spare_panels
        table = build(d, alpha, mesh, min(panels * mesh.order, len(mesh.nodes)))
        TABLES.put(key, table)
        return table
