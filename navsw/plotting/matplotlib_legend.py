"""Finds a legend room on matplotlib's axes, at the user's own size of type and with every entry.

It goes inside the axes if it covers no data there, and otherwise above them.
"""

import re
from collections.abc import Collection
from typing import Any

import numpy as np
from matplotlib import rcParams
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.path import Path
from matplotlib.transforms import Bbox

_MOST_COLUMNS = 4
_X_LABELS_HEIGHT = 3.5  # in units of the font size
_COMPACT: dict[str, Any] = {"frameon": False, "handletextpad": 0.5, "columnspacing": 1, "labelspacing": 0.3}


def _covers_data(ax: Axes, box: Bbox) -> bool:
    """Tell whether any line, marker, error bar or bar reaches into a box, which is given in pixels."""
    for line in ax.lines:
        path = line.get_transform().transform_path(line.get_path())
        if line.get_linestyle() != "None" and path.intersects_bbox(box, filled=False):
            return True
        if box.count_contains(np.asarray(path.vertices)):
            return True
    for collection in ax.collections:
        paths: list[Path] = [collection.get_transform().transform_path(p) for p in collection.get_paths()]
        if any(path.intersects_bbox(box, filled=False) for path in paths):
            return True
        if box.count_contains(collection.get_offset_transform().transform(collection.get_offsets())):
            return True
    return any(box.overlaps(patch.get_window_extent()) for patch in ax.patches)


def _has_room_inside(ax: Axes, legend: Legend) -> bool:
    box, frame = legend.get_window_extent(), ax.get_window_extent()
    return box.width < frame.width and box.height < frame.height and not _covers_data(ax, box)


def _on_two_lines(label: str) -> str:
    """Break a label at the space nearest its middle that is not inside a formula."""
    breaks = [
        space.start()
        for space in re.finditer(r"(?<=[,:]) ", label)
        if len(re.findall(r"(?<!\\)\$", label[: space.start()])) % 2 == 0
    ]
    if not breaks:
        return label
    middle = min(breaks, key=lambda place: abs(place - len(label) / 2))
    return f"{label[:middle]}\n{label[middle + 1 :]}"


def _legend_above(ax: Axes, handles: list[Any], labels: list[str]) -> Legend:
    """Put a legend above the axes, in as many columns as fit."""
    look: dict[str, Any] = _COMPACT | {"borderaxespad": 0.1, "borderpad": 0.2}
    if ax.axison:  # the legend may reach over the labels of the y axis
        labels_box = ax.yaxis.get_tightbbox() or ax.bbox
        width = ax.bbox.x1 - min(max(labels_box.x0, 0), ax.bbox.x0)
        look |= {"loc": "lower right", "bbox_to_anchor": (1, 1)}
    else:  # a map keeps its proportions, and may fill only the middle of its room
        width = ax.get_position(original=True).width * ax.figure.bbox.width
        look |= {"loc": "lower center", "bbox_to_anchor": (0.5, 1)}
    for columns in range(min(len(labels), _MOST_COLUMNS), 0, -1):
        legend = ax.legend(handles, labels, ncols=columns, **look)
        if legend.get_window_extent().width <= width:
            return legend
    return ax.legend(handles, list(map(_on_two_lines, labels)), **look)


def _make_room_above(ax: Axes, figure: Figure, legend: Legend) -> None:
    """Shrink the axes under a legend, in a figure that has no layout engine to do so.

    Subplots are moved by the figure's margins, since a later `tight_layout` reckons from those.
    """
    needed = (legend.get_window_extent().y1 - ax.bbox.y1) / figure.bbox.height
    cell, margins = ax.get_subplotspec(), figure.subplotpars
    if cell is None:
        frame = ax.get_position(original=True)
        if frame.y0 < 1 - needed < frame.y1:
            ax.set_position((frame.x0, frame.y0, frame.width, 1 - needed - frame.y0))
    elif cell.is_first_row():
        if margins.bottom < 1 - needed < margins.top:
            figure.subplots_adjust(top=1 - needed)
    else:
        # The gap between two rows also holds the upper one's ticks and label.
        gap = needed + _X_LABELS_HEIGHT * rcParams["font.size"] / 72 / figure.get_figheight()
        rows = cell.get_gridspec().nrows
        height = (margins.top - margins.bottom - (rows - 1) * gap) / rows
        if height > 0:
            figure.subplots_adjust(hspace=max(gap / height, margins.hspace))


def add_legend(ax: Axes, last: Collection[object], may_be_inside: bool) -> None:
    """List all that has a label on the axes, the user's own artists too. Those in `last` come at the end."""
    entries = sorted(zip(*ax.get_legend_handles_labels(), strict=True), key=lambda entry: entry[0] in last)
    handles, labels = [handle for handle, _ in entries], [label for _, label in entries]
    if rcParams["legend.loc"] != "best":
        ax.legend(handles, labels, **_COMPACT)
        return

    # Lay the figure out without a legend, to learn how large the axes will be.
    if earlier := ax.get_legend():
        earlier.remove()
    figure = ax.get_figure(root=True)
    assert figure is not None
    engine = figure.get_layout_engine()
    if engine:
        engine.execute(figure)

    if may_be_inside and _has_room_inside(ax, ax.legend(handles, labels, loc="best", **_COMPACT)):
        return
    legend = _legend_above(ax, handles, labels)
    if not engine:
        _make_room_above(ax, figure, legend)
