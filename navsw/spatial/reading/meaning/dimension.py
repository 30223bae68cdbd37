"""Whether three untitled columns are x, y and z, or a plane beside some other number such as a population."""

import numpy as np

from navsw.spatial.reading import cells
from navsw.spatial.reading.meaning.coordinates import Coordinates, is_brainnet
from navsw.spatial.reading.meaning.evidence import DECISIVE, Shortness
from navsw.spatial.reading.meaning.inquiry import Inquiry
from navsw.spatial.reading.meaning.ranking import best
from navsw.spatial.reading.steps.nodes import Placing

_SPACE = Placing("euclidean", (0, 1, 2))
_OTHER_SCALE = 10  # the ratio of two columns' ranges beyond which they seem to be in different units


def _signs_against(axis: int, found: Coordinates, shortness: Shortness) -> list[str]:
    """Return the signs that one of three axes is not a coordinate, each as a clause about its column."""
    others = tuple(each for each in _SPACE.axes if each != axis)
    lead_of_plane = shortness.lead(Placing("euclidean", others), _SPACE)
    if lead_of_plane < -DECISIVE:
        return []  # the links keep short along it, whatever its values look like
    signs = []
    if lead_of_plane > DECISIVE:
        signs.append("the links are shorter without it")

    ranges = np.nanmax(found.values, axis=0) - np.nanmin(found.values, axis=0)
    if all(ranges[axis] > _OTHER_SCALE * ranges[other] for other in others):
        signs.append("its range is far larger than the others'")
    if all(_OTHER_SCALE * ranges[axis] < ranges[other] for other in others):
        signs.append("its range is far smaller than the others'")

    table, column = found.table, found.columns[axis]
    if not table.fractional(column) and all(table.has_fractions(found.columns[other]) for other in others):
        signs.append("it alone holds whole numbers")
    if min(abs(column - found.columns[other]) for other in others) > 1:
        signs.append("it stands apart from the others")
    return signs


def _could_be_ids(values: list[str]) -> bool:
    return len(set(values)) == len(values) and all(cells.whole(cell) is not None for cell in values)


def doubt_third_dimension(
    found: Coordinates, placing: Placing, shortness: Shortness, inquiry: Inquiry
) -> None:
    """Ask about the column that looks least like a coordinate, if any does.

    All three stay in use until the caller answers, since a real z can show every one of the signs.
    """
    table = found.table
    is_stated = bool(found.titles) or table.typed or is_brainnet(table)
    is_answered = inquiry.given("x") and inquiry.given("y")
    if placing != _SPACE or is_stated or is_answered:
        return
    signs = {axis: _signs_against(axis, found, shortness) for axis in (2, 0, 1)}  # z first, to win a tie
    axis = best({axis: len(each) for axis, each in signs.items()}, None)
    if axis is None:
        return
    column = found.columns[axis]
    taken = (
        f"In {table.name}, {table.title(column)} was taken as {_SPACE.titles[axis]}, but {signs[axis][0]}."
    )
    if axis == 2:
        inquiry.doubt("z", f"{taken} It may not be a coordinate.")
    elif column == table.filled[0] and _could_be_ids(table.column(column)) and not inquiry.given("id"):
        inquiry.doubt("id", f"{taken} It may hold the nodes' ids.")
    else:
        inquiry.doubt("x", f"{taken} If it is not a coordinate, choose the other two as x and y.")
