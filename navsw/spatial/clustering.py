"""The clustering coefficient: how often two neighbours of a node are neighbours of each other."""

from collections.abc import Iterator
from typing import TypeAlias

import numpy as np
from scipy import sparse

from navsw.solvers.work import Floats, Ints
from navsw.spatial.matrices import distinct, unordered_codes
from navsw.spatial.network import SpatialNetwork
from navsw.spatial.spacing import require_network

Matrix: TypeAlias = "sparse.csr_array[np.int32]"

_PATHS_AT_ONCE = 2**18


def _links_up_by_degree(net: SpatialNetwork) -> tuple[Matrix, Ints]:
    """Return each linked pair once, pointing to its end of higher degree, and every node's degree.

    Pointed that way, no node has more than √(2M) links out, so a hub's pairs of neighbours are never listed.
    """
    size = len(net.names)
    low, high = np.divmod(distinct(unordered_codes(net.links[:, 0], net.links[:, 1], size)), size)
    degrees = np.bincount(low, minlength=size) + np.bincount(high, minlength=size)
    points_up = degrees[low] <= degrees[high]
    tails, heads = np.where(points_up, low, high), np.where(points_up, high, low)
    return sparse.csr_array((np.ones(len(tails), np.int32), (tails, heads)), shape=(size, size)), degrees


def _closed_paths(first: Matrix, upward: Matrix) -> Iterator[tuple[slice, Matrix]]:
    """Count, for each link in `upward`, the paths between its ends by a step of `first` and one of `upward`.

    The counts come a few rows at a time, each batch with the slice of its rows.
    """
    paths_so_far = np.cumsum(first @ np.diff(upward.indptr).astype(np.int64))
    starts = np.flatnonzero(np.diff(paths_so_far // _PATHS_AT_ONCE, prepend=-1)).tolist()
    for start, stop in zip(starts, [*starts[1:], len(paths_so_far)], strict=True):
        rows = slice(start, stop)
        yield rows, sparse.csr_array((first[rows] @ upward).multiply(upward[rows]))


def _triangles(upward: Matrix) -> Floats:
    """Return the number of triangles at each node. Each has a lowest, a middle and a highest corner."""
    triangles = np.zeros(upward.shape[0])
    for rows, counts in _closed_paths(upward, upward):  # from the lowest, by the middle, to the highest
        triangles[rows] += counts.sum(axis=1)
        np.add.at(triangles, counts.indices, counts.data.astype(float))
    for rows, counts in _closed_paths(upward.T.tocsr(), upward):  # from the middle, by way of the lowest
        triangles[rows] += counts.sum(axis=1)
    return triangles


def clustering(net: SpatialNetwork) -> float:
    """Return the mean over nodes of the share of pairs of a node's neighbours that are linked, as in [1]_.

    Directions are ignored: two nodes are neighbours if a link joins them either way. A node with fewer than
    two neighbours counts as 0. Every triangle is counted, so the result is exact. With M links, memory grows
    as M and time at worst as M^1.5, however large the hubs are.

    Parameters
    ----------
    net : SpatialNetwork
        The network. Its places play no part.

    Returns
    -------
    float
        From 0 to 1. It equals networkx's `average_clustering` of the undirected graph.

    References
    ----------
    .. [1] D. J. Watts and S. H. Strogatz, "Collective dynamics of 'small-world' networks", Nature 393, 440,
       1998.

    Examples
    --------
    >>> import navsw
    >>> round(navsw.clustering(navsw.watts_strogatz(n=1000, k=10, p=0)), 3)
    0.667
    """
    require_network(net)
    upward, degrees = _links_up_by_degree(net)
    pairs_of_neighbours = degrees * (degrees - 1) / 2
    return float(np.mean(_triangles(upward) / np.maximum(pairs_of_neighbours, 1)))
