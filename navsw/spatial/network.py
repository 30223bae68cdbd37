"""A network whose nodes have places."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from navsw.model import ParameterError, choose, excerpt
from navsw.results import optional
from navsw.solvers.simulation import Network
from navsw.solvers.work import Floats, Ints
from navsw.spatial.draft import Draft, tidy
from navsw.spatial.geometry import EARTH_RADIUS_KM, GEOMETRIES, Geometry, torus
from navsw.spatial.matrices import ASYMMETRIC, is_symmetric, matrix_entries
from navsw.spatial.report import Choice, Option, Report, counted

__all__ = ["ASYMMETRIC", "EARTH_RADIUS_KM", "Choice", "Option", "Report", "SpatialNetwork"]


@dataclass(frozen=True, eq=False, repr=False)
class SpatialNetwork:
    """N nodes with places, and M links. Make one with `read_network`, `from_arrays` or `from_networkx`.

    `names` are the ids and `labels` the readable names. `positions` is N × 1–3; or latitude then
    longitude in degrees if `geographic`; or radius then angle in radians if `hyperbolic`. `links` is M × 2
    indices, sorted, with no repeat or self-loop; a two-way link is stored once, the lower index first. The
    constructor itself checks nothing.

    `details` serves to search for a node. It is empty, or has for each node the cells of its other text
    columns, such as a city or a code, with tabs between them. `to_bytes` does not store it.
    """

    names: tuple[str, ...]
    labels: tuple[str, ...]
    positions: Floats
    links: Ints
    directed: bool = False
    geographic: bool = False
    report: Report = field(default_factory=Report)
    hyperbolic: bool = False
    details: Sequence[str] = field(default=(), kw_only=True)

    def __repr__(self) -> str:
        links = counted(len(self.links), "one-way link" if self.directed else "two-way link")
        metric = self.geometry.name if self.geometry.is_curved else f"{self.positions.shape[1]}-D Euclidean"
        return f"SpatialNetwork({counted(len(self.names), 'node')}, {links}, {metric} distance)"

    @property
    def geometry(self) -> Geometry:
        return GEOMETRIES[
            "hyperbolic" if self.hyperbolic else "great-circle" if self.geographic else "euclidean"
        ]

    @cached_property
    def adjacency(self) -> "sparse.csr_array[np.bool_]":
        """Row i lists the out-neighbours of node i, in increasing order."""
        links = self.links if self.directed else np.concatenate([self.links, self.links[:, ::-1]])
        size = len(self.names)
        matrix = sparse.csr_array((np.ones(len(links), bool), (links[:, 0], links[:, 1])), shape=(size, size))
        matrix.sort_indices()
        return matrix

    @cached_property
    def points(self) -> Floats:
        """The places as `geometry` measures between them. On the globe they are unit vectors."""
        return self.geometry.points(self.positions)

    def distance(self, i: ArrayLike, j: ArrayLike) -> Floats:
        """Between the nodes with indices i and j, which broadcast. On the globe it is in km."""
        return self.geometry.between(self.points, np.asarray(i), np.asarray(j))

    def to_networkx(self) -> Any:
        """A networkx graph on the names. A node has its `label` and coordinates, and an edge its `length`."""
        networkx = optional("networkx", "to_networkx()")
        graph = networkx.DiGraph() if self.directed else networkx.Graph()
        for name, label, place in zip(self.names, self.labels, self.positions.tolist(), strict=True):
            graph.add_node(name, label=label, **dict(zip(self.geometry.axes, place, strict=False)))
        lengths = self.distance(*self.links.T).tolist()
        for (tail, head), length in zip(self.links.tolist(), lengths, strict=True):
            graph.add_edge(self.names[tail], self.names[head], length=length)
        return graph

    @classmethod
    def from_arrays(
        cls,
        positions: ArrayLike,
        links: Any,
        *,
        names: Sequence[object] | None = None,
        labels: Sequence[object] | None = None,
        directed: bool | None = None,
        geographic: bool = False,
        distance: str | None = None,
    ) -> "SpatialNetwork":
        """From N positions, and M × 2 indices from 0 or an N × N matrix, dense or sparse.

        Unless `directed` says otherwise, pairs are two-way and a matrix is one-way if it is not symmetric.
        Nodes with a NaN coordinate or no links are dropped, so indices may shift: `names` keeps the old ones.
        `distance` is "euclidean", "great-circle" (the same as `geographic`) or "hyperbolic".
        """
        places = _checked_positions(positions)
        size = len(places)
        ids = _texts("names", range(size) if names is None else names, size)
        if len(set(ids)) < size:
            raise ParameterError("names must all be different.", "names")
        pairs, one_way, notes = _checked_links(links, size, directed)
        shown = ids if labels is None else _texts("labels", labels, size)
        report = Report(nodes_read=size, links_read=len(pairs), notes=notes)
        distance = _checked_distance(distance, geographic) or "euclidean"
        return cls.from_draft(tidy(Draft(ids, shown, places, pairs, one_way, distance, report)))

    @classmethod
    def from_networkx(
        cls,
        graph: Any,
        position: str | Sequence[str] | None = None,
        *,
        label: str | None = None,
        directed: bool | None = None,
        geographic: bool | None = None,
        distance: str | None = None,
    ) -> "SpatialNetwork":
        """From a networkx graph. `position` names one attribute that holds a point, or one per coordinate.

        By default that is latitude and longitude, x, y and z, `pos`, or else the nodes themselves if they are
        tuples of numbers. Unless `distance` or `geographic` says, distance is great-circle for latitude and
        longitude, or if the graph's `crs` is in degrees. On the globe, two attributes are latitude then
        longitude, and a point is longitude then latitude, as networkx draws it.
        """
        from navsw.spatial.reading.stages import read_graph

        distance = _checked_distance(distance, geographic)
        return cls.from_draft(read_graph(graph, position, label, directed, distance))

    @classmethod
    def from_draft(cls, draft: Draft, leave_packed: bool = False) -> "SpatialNetwork":
        """From a draft that has been tidied. Where memory is short, its labels can stay `PackedTexts`."""
        labels = cast("tuple[str, ...]", draft.labels) if leave_packed else tuple(draft.labels)
        fields = draft.names, labels, draft.positions, draft.links, draft.directed
        geographic, hyperbolic = draft.distance == "great-circle", draft.distance == "hyperbolic"
        return cls(*fields, geographic, draft.report, hyperbolic, details=draft.details)


@dataclass(frozen=True, eq=False, repr=False)
class TorusNetwork(SpatialNetwork):
    """One of the model's networks, in the form that `navigate` takes. Its nodes are the sites, in order."""

    side: int = 0

    @classmethod
    def of(cls, drawn: Network) -> "TorusNetwork":
        names = tuple(map(str, range(drawn.size)))
        return cls(names, names, drawn.coordinates.astype(float), drawn.links, True, side=drawn.model.L)

    @property
    def geometry(self) -> Geometry:
        return torus(self.side)


def _checked_distance(distance: str | None, geographic: bool | None) -> str | None:
    if distance is None:
        return None if geographic is None else "great-circle" if geographic else "euclidean"
    if choose("distance", distance, tuple(GEOMETRIES)) != "great-circle" and geographic:
        raise ParameterError(f"distance = {distance!r} contradicts geographic = True.", "distance")
    return distance


def _texts(name: str, values: Sequence[object], size: int) -> tuple[str, ...]:
    if len(values) != size:
        raise ParameterError(f"There are {len(values):,} {name} for {counted(size, 'position')}.", name)
    return tuple(map(str, values))


def _checked_positions(positions: ArrayLike) -> Floats:
    try:
        places = np.array(positions, dtype=float)
    except (TypeError, ValueError):
        raise ParameterError("positions must be numbers, in rows of equal length.", "positions") from None
    if places.ndim == 1:
        places = places[:, None]
    if places.ndim != 2 or not 1 <= places.shape[1] <= 3:
        raise ParameterError(
            f"positions has shape {places.shape}: it needs a row per node and 1 to 3 columns.", "positions"
        )
    return places


def _checked_links(links: Any, size: int, directed: bool | None) -> tuple[Ints, bool, tuple[str, ...]]:
    if not sparse.issparse(links):
        try:
            links = np.asarray(links)
            links = links if links.dtype.kind in "biuf" else links.astype(float)
        except (TypeError, ValueError):
            raise ParameterError("links must be numbers, in rows of equal length.", "links") from None
        if not links.size:
            links = np.empty((0, 2))
        if links.ndim == 2 and links.shape[1] == 2:
            wrong = ~((links >= 0) & (links < size) & (links == np.floor(links)))
            if not wrong.any():
                return links.astype(np.int64), bool(directed), ()
            if links.shape != (size, size):
                raise ParameterError(
                    f"links holds {excerpt(links[wrong][0])}: an index must be whole, from 0 to {size - 1}.",
                    "links",
                )
    if links.shape != (size, size):
        raise ParameterError(
            f"links has shape {links.shape}: it must be M × 2 indices or a {size} × {size} matrix.", "links"
        )
    pairs = matrix_entries(links)
    symmetric = is_symmetric(pairs, size)
    one_way = not symmetric if directed is None else bool(directed)
    if symmetric and not one_way:
        pairs = pairs[pairs[:, 0] <= pairs[:, 1]]
    return pairs, one_way, (ASYMMETRIC,) if one_way and not symmetric else ()
