"""What a simulation takes besides the model, and the checks on it."""

from collections.abc import Iterable, Sequence
from typing import TypeAlias

import numpy as np

from navsw.model import Model, ParameterError, Range, check_flag, choose, excerpt
from navsw.notation import exact
from navsw.solvers.work import Ints

Site: TypeAlias = int | Sequence[int]
"""A site of the torus: its d coordinates, or its flat index in C order. The target is 0."""

LARGEST_L = 10**18
"""Twice the longest distance still fits in 64 bits."""

MOST_DRAWN = 1000
"""The largest q at which a site's shortcuts are all drawn."""

ROUTES = Range("routes", 1, 10**7, whole=True)
LOCAL_RANGE = Range("p", 1, LARGEST_L, whole=True)


def describe(model: Model, law: str = "") -> str:
    """The parameters that the lattice has, for a result to print. Under another `law` it has no α."""
    if law:
        return f"d={model.d}, q={model.q:g}, L={exact(model.L)}"
    return f"d={model.d}, α={model.alpha:g}, q={model.q:g}, L={exact(model.L)}"


def check_boundary(boundary: object) -> str:
    return choose("boundary", boundary, ("torus", "open"))


def check_leap(leap: object, boundary: str, p: int) -> bool:
    if check_flag("leap", leap) and (boundary, p) != ("torus", 1):
        raise ParameterError(
            f'leap = True needs boundary="torus" and p = 1, not boundary="{boundary}" and p = {exact(p)}.',
            "leap",
        )
    return bool(leap)


def require_torus(name: str, value: object, boundary: str) -> None:
    if boundary != "torus":
        raise ParameterError(
            f'{name} = {excerpt(value)} needs boundary="torus": on the open grid the source and the '
            "target are both drawn uniformly.",
            name,
        )


def check_distance(model: Model, r: object) -> int:
    return int(Range("r", 0, model.d * (model.L // 2), whole=True).check(r))


def as_list(value: object) -> list[object] | None:
    """The items of a collection, or None for a single number or a string."""
    if isinstance(value, np.ndarray):
        value = value.tolist()
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str | bytes) else None


def check_source(model: Model, source: object, name: str = "source") -> tuple[int, ...]:
    """The coordinates of one site, given as them or as its flat index. As in `field`, −1 means L−1."""
    coordinate = Range(name, -model.L, model.L - 1, whole=True)
    coordinates = as_list(source)
    if coordinates is None and not isinstance(source, str | bytes):
        index = Range(name, 0, model.L**model.d - 1, whole=True).check(source)
        return tuple(index // model.L**axis % model.L for axis in reversed(range(model.d)))
    if coordinates is None or len(coordinates) != model.d:
        raise ParameterError(
            f"{name} = {excerpt(source)} is not a site: {name} must be a sequence of length d = {model.d}, "
            f"each coordinate {coordinate.describe()}, or a site's flat index.",
            name,
        )
    return tuple(coordinate.check(x) % model.L for x in coordinates)


def distance_of(model: Model, site: tuple[int, ...]) -> int:
    """From the target."""
    return sum(min(x, model.L - x) for x in site)


def site_coordinates(model: Model) -> Ints:
    """A row for each axis, and a column for each site by flat index."""
    return np.indices((model.L,) * model.d).reshape(model.d, -1)


def site_distances(model: Model) -> Ints:
    """Of every site from the target, by flat index."""
    sites = site_coordinates(model)
    return np.asarray(np.minimum(sites, model.L - sites).sum(axis=0))
