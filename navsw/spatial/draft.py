"""A network as it was given, and the tidying that every network goes through."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from navsw.model import ParameterError, excerpt
from navsw.solvers.work import Floats, Ints
from navsw.spatial.geometry import GEOMETRIES
from navsw.spatial.matrices import distinct
from navsw.spatial.report import Report
from navsw.spatial.texts import PackedTexts


@dataclass(frozen=True, eq=False)
class Draft:
    """`distance` is a key of `GEOMETRIES`. The other fields are those of `SpatialNetwork`."""

    names: tuple[str, ...]
    labels: Sequence[str]
    positions: Floats
    links: Ints
    directed: bool
    distance: str
    report: Report
    details: Sequence[str] = ()


def _check_places(raw: Draft) -> None:
    geometry = GEOMETRIES[raw.distance]
    if geometry.is_curved and raw.positions.shape[1] != 2:
        needed = ", ".join(geometry.axes)
        raise ParameterError(
            f"{raw.distance.capitalize()} distance needs two coordinates: {needed}.", "positions"
        )
    if stray := geometry.first_stray(raw.positions):
        node, axis = stray
        name = geometry.axes[axis] if geometry.is_curved else "coordinate"
        raise ParameterError(
            f"Node {excerpt(raw.names[node])} has {name} {raw.positions[node, axis]:g}: "
            f"it must be {geometry.range_of(axis)}.",
            "positions",
        )


def tidy(raw: Draft, also_kept: NDArray[np.bool_] | bool = False) -> Draft:
    """`raw` without unplaced or unlinked nodes, self-loops and parallel links, each counted in its report."""
    _check_places(raw)
    size = len(raw.names)
    placed = ~np.isnan(raw.positions.sum(axis=1))
    between_placed = raw.links[placed[raw.links].all(axis=1)]
    proper = between_placed[between_placed[:, 0] != between_placed[:, 1]]
    if not raw.directed:
        proper = np.sort(proper, axis=1)
    merged = np.column_stack(np.divmod(distinct(proper[:, 0] * size + proper[:, 1]), max(size, 1)))
    kept = (np.bincount(merged.ravel(), minlength=size) > 0) | also_kept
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
    names, shown = tuple([raw.names[i] for i in indices]), (raw.labels[i] for i in indices)
    labels = PackedTexts.of(shown) if isinstance(raw.labels, PackedTexts) else tuple(shown)
    details = PackedTexts.of(raw.details[i] for i in indices) if raw.details else ()
    return Draft(names, labels, positions, links, raw.directed, raw.distance, report, details)
