"""A network whose nodes have places, and the report of how it was made from the user's data."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from navsw.model import ParameterError, excerpt
from navsw.solvers.work import Floats, Ints

EARTH_RADIUS_KM = 6371.0088  # the mean radius
LARGEST_COORDINATE = 1e100  # so that no squared distance overflows


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


@dataclass(frozen=True)
class Option:
    """One answer to a `Choice`: the keyword's value, and words that let a person recognise it."""

    value: str
    label: str


@dataclass(frozen=True)
class Choice:
    """A guess of the reader's. `read_network(..., keyword=option.value)` changes it.

    `value` is one of the options' values, or None where the reader could not tell. `given` says
    that the caller chose it.
    """

    keyword: str
    question: str
    value: str | None
    options: tuple[Option, ...]
    given: bool = False


@dataclass(frozen=True)
class Report:
    """What was read, dropped and merged. Each count of nodes or links read is kept, or counted once here."""

    sources: tuple[str, ...] = ()
    nodes_read: int = 0
    nodes_without_id: int = 0
    nodes_repeated: int = 0
    nodes_without_position: int = 0
    nodes_without_links: int = 0
    links_read: int = 0
    links_without_id: int = 0
    links_to_unknown_nodes: int = 0
    links_to_dropped_nodes: int = 0
    self_loops: int = 0
    links_merged: int = 0
    notes: tuple[str, ...] = ()
    choices: tuple[Choice, ...] = ()

    @property
    def changes(self) -> tuple[str, ...]:
        """A sentence for each kind of thing that was dropped or merged."""
        kinds = (
            (self.nodes_without_id, "node", "Dropped {} with no id."),
            (self.nodes_repeated, "repeated node", "Merged {}."),
            (self.nodes_without_position, "node", "Dropped {} with no coordinates."),
            (self.nodes_without_links, "node", "Dropped {} with no links."),
            (self.links_without_id, "link", "Dropped {} with a missing id."),
            (self.links_to_unknown_nodes, "link", "Dropped {} to an id that is not among the nodes."),
            (self.links_to_dropped_nodes, "link", "Dropped {} to a node with no coordinates."),
            (self.self_loops, "link", "Dropped {} from a node to itself."),
            (self.links_merged, "parallel link", "Merged {}."),
        )
        return tuple(words.format(counted(count, noun)) for count, noun, words in kinds if count)

    @property
    def keywords(self) -> dict[str, str]:
        """The keywords that the caller gave: with the same files, they repeat the reading."""
        return {choice.keyword: choice.value or "" for choice in self.choices if choice.given}

    def __str__(self) -> str:
        read = f"Read {counted(self.nodes_read, 'node')} and {counted(self.links_read, 'link')}."
        return "\n".join((*self.sources, read, *self.changes, *self.notes))


@dataclass(frozen=True, eq=False, repr=False)
class SpatialNetwork:
    """N nodes with places, and M links. Make one with `read_network`, `from_arrays` or `from_networkx`.

    `names` are the ids and `labels` the readable names. `positions` is N × 1–3, or latitude then
    longitude in degrees if `geographic`. `links` is M × 2 indices, sorted, with no repeat or self-loop; a
    two-way link is stored once, the lower index first. The constructor itself checks nothing.
    """

    names: tuple[str, ...]
    labels: tuple[str, ...]
    positions: Floats
    links: Ints
    directed: bool = False
    geographic: bool = False
    report: Report = field(default_factory=Report)

    def __repr__(self) -> str:
        links = counted(len(self.links), "one-way link" if self.directed else "two-way link")
        metric = (
            "great-circle distance" if self.geographic else f"{self.positions.shape[1]}-D Euclidean distance"
        )
        return f"SpatialNetwork({counted(len(self.names), 'node')}, {links}, {metric})"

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
        """Cartesian places whose straight distances rank as `distance` does: unit vectors if geographic."""
        if not self.geographic:
            return self.positions
        latitude, longitude = np.radians(self.positions).T
        across = np.cos(latitude)
        return np.column_stack([across * np.cos(longitude), across * np.sin(longitude), np.sin(latitude)])

    def distance(self, i: ArrayLike, j: ArrayLike) -> Floats:
        """Between the nodes with indices i and j, which broadcast: Euclidean, or great-circle in km."""
        first, second = np.asarray(i), np.asarray(j)
        chord: Floats = np.sqrt(sum((axis[first] - axis[second]) ** 2 for axis in self.points.T))
        return 2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(chord / 2, 1)) if self.geographic else chord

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
    ) -> "SpatialNetwork":
        """From N positions, and M × 2 indices from 0 or an N × N matrix, dense or sparse.

        Unless `directed` says otherwise, pairs are two-way and a matrix is one-way if it is not symmetric.
        Nodes with a NaN coordinate or no links are dropped, so indices may shift: `names` keeps the old ones.
        """
        places = _checked_positions(positions)
        size = len(places)
        ids = _texts("names", range(size) if names is None else names, size)
        if len(set(ids)) < size:
            raise ParameterError("names must all be different.", "names")
        pairs, one_way, notes = _checked_links(links, size, directed)
        shown = ids if labels is None else _texts("labels", labels, size)
        report = Report(nodes_read=size, links_read=len(pairs), notes=notes)
        return tidy(cls(ids, shown, places, pairs, one_way, bool(geographic), report))

    @classmethod
    def from_networkx(
        cls,
        graph: Any,
        position: str | Sequence[str] | None = None,
        *,
        label: str | None = None,
        directed: bool | None = None,
        geographic: bool | None = None,
    ) -> "SpatialNetwork":
        """From a networkx graph. `position` names one attribute that holds a point, or one per coordinate.

        By default that is latitude and longitude, x, y and z, or `pos`. Unless `geographic` says, distance is
        great-circle for latitude and longitude, or if the graph's `crs` is in degrees. On the globe, two
        attributes are latitude then longitude, and a point is longitude then latitude, as networkx draws it.
        """
        from navsw.spatial.reading.graphs import from_networkx

        return from_networkx(graph, position, label, directed, geographic)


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


ASYMMETRIC = "The matrix is not symmetric, so each link is one-way, from its row to its column."


def matrix_entries(matrix: Any) -> Ints:
    """The row and column of every entry that is a link: any finite number but 0."""
    if isinstance(matrix, np.ndarray):
        return np.argwhere((matrix != 0) & np.isfinite(matrix)).astype(np.int64)
    entries = sparse.coo_array(matrix)
    linked = (entries.data != 0) & np.isfinite(entries.data)
    return np.column_stack([entries.row[linked], entries.col[linked]]).astype(np.int64)


def is_symmetric(pairs: Ints, size: int) -> bool:
    """Whether every link also appears the other way round."""
    rows, columns = pairs.T
    return np.array_equal(_distinct(rows * size + columns), _distinct(columns * size + rows))


def _distinct(codes: Ints) -> Ints:
    # Sorting is many times faster than np.unique's hashing on millions of integers.
    ordered = np.sort(codes)
    return np.compress(np.diff(ordered, prepend=-1) != 0, ordered)


def _check_places(raw: SpatialNetwork) -> None:
    if raw.geographic and raw.positions.shape[1] != 2:
        raise ParameterError("Great-circle distance needs two coordinates: latitude, longitude.", "positions")
    bounds = {"latitude": 90, "longitude": 360} if raw.geographic else {"coordinate": LARGEST_COORDINATE}
    for node, axis in np.argwhere(np.abs(raw.positions) > list(bounds.values()))[:1]:
        name, bound = list(bounds.items())[axis if raw.geographic else 0]
        raise ParameterError(
            f"Node {excerpt(raw.names[node])} has {name} {raw.positions[node, axis]:g}: "
            f"it must be from −{bound:g} to {bound:g}.",
            "positions",
        )


def tidy(raw: SpatialNetwork) -> SpatialNetwork:
    """`raw` without unplaced or unlinked nodes, self-loops and parallel links, each counted in its report."""
    _check_places(raw)
    size = len(raw.names)
    placed = ~np.isnan(raw.positions.sum(axis=1))
    between_placed = raw.links[placed[raw.links].all(axis=1)]
    proper = between_placed[between_placed[:, 0] != between_placed[:, 1]]
    if not raw.directed:
        proper = np.sort(proper, axis=1)
    merged = np.column_stack(np.divmod(_distinct(proper[:, 0] * size + proper[:, 1]), max(size, 1)))
    kept = np.bincount(merged.ravel(), minlength=size) > 0
    report = replace(
        raw.report,
        nodes_without_position=int(size - placed.sum()),
        nodes_without_links=int(placed.sum() - kept.sum()),
        links_to_dropped_nodes=len(raw.links) - len(between_placed),
        self_loops=len(between_placed) - len(proper),
        links_merged=len(proper) - len(merged),
    )
    if not len(merged):
        raise ParameterError(
            " ".join(("No link joins two different nodes that have coordinates.", *report.changes)), "links"
        )
    positions, links = raw.positions[kept], (np.cumsum(kept) - 1)[merged]
    positions.flags.writeable = links.flags.writeable = False
    indices = np.flatnonzero(kept).tolist()
    names, labels = (tuple([texts[i] for i in indices]) for texts in (raw.names, raw.labels))
    return replace(raw, names=names, labels=labels, positions=positions, links=links, report=report)
