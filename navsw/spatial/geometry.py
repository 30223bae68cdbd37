"""The ways to measure the distance between places."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from navsw.solvers.work import Floats, Ints

EARTH_RADIUS_KM = 6371.0088  # the mean radius
_LARGEST = 1e100  # so that no squared distance overflows


@dataclass(frozen=True)
class Geometry:
    """`points` prepares positions once, and `between(points, i, j)` measures by indices that broadcast."""

    name: str
    axes: tuple[str, ...]
    ranges: tuple[tuple[float, float], ...]
    points: Callable[[Floats], Floats]
    between: Callable[[Floats, Ints, Ints], Floats]

    @property
    def is_curved(self) -> bool:
        return self.name != "euclidean"

    def first_stray(self, positions: Floats) -> tuple[int, int] | None:
        """The row and the axis of the first coordinate that is out of range."""
        low, high = np.array(self.ranges[: positions.shape[1]]).T
        return next(((row, axis) for row, axis in np.argwhere((positions < low) | (positions > high))), None)

    def range_of(self, axis: int) -> str:
        return "from {:g} to {:g}".format(*self.ranges[axis]).replace(" -", " −")


def _straight(points: Floats, i: Ints, j: Ints) -> Floats:
    return np.asarray(np.sqrt(sum((axis[i] - axis[j]) ** 2 for axis in points.T)))


def _unit_vectors(positions: Floats) -> Floats:
    latitude, longitude = np.radians(positions).T
    across = np.cos(latitude)
    return np.column_stack([across * np.cos(longitude), across * np.sin(longitude), np.sin(latitude)])


def _great_circle(points: Floats, i: Ints, j: Ints) -> Floats:
    return np.asarray(2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(_straight(points, i, j) / 2, 1)))


def _with_sinh(positions: Floats) -> Floats:
    return np.column_stack([positions, np.sinh(positions[:, 0])])


def _hyperbolic(points: Floats, i: Ints, j: Ints) -> Floats:
    """cosh l = cosh(r − r′) + 2·sinh r·sinh r′·sin²((θ − θ′)/2), in a form that keeps short distances."""
    radius, angle, sinh = points.T
    around = sinh[i] * sinh[j] * np.sin((angle[i] - angle[j]) / 2) ** 2
    return np.asarray(2 * np.arcsinh(np.sqrt(np.sinh((radius[i] - radius[j]) / 2) ** 2 + around)))


def torus(side: int) -> Geometry:
    """The model's own: steps along the axes, the short way round."""

    def between(points: Floats, i: Ints, j: Ints) -> Floats:
        gaps = (np.abs(axis[i] - axis[j]) for axis in points.T)
        return np.asarray(sum(np.minimum(gap, side - gap) for gap in gaps))

    return Geometry("torus", ("x", "y", "z", "w"), ((0, side - 1),) * 4, np.asarray, between)


def polar_to_plane(positions: Floats) -> Floats:
    radius, angle = positions.T
    return np.column_stack([radius * np.cos(angle), radius * np.sin(angle)])


_TURNS = (-round(4 * math.pi, 1), round(4 * math.pi, 1))  # beyond these an angle is not in radians
GEOMETRIES = {
    geometry.name: geometry
    for geometry in (
        Geometry("euclidean", ("x", "y", "z"), ((-_LARGEST, _LARGEST),) * 3, np.asarray, _straight),
        Geometry(
            "great-circle", ("latitude", "longitude"), ((-90, 90), (-360, 360)), _unit_vectors, _great_circle
        ),
        Geometry("hyperbolic", ("radius", "angle"), ((0, 300), _TURNS), _with_sinh, _hyperbolic),
    )
}
