"""What a simulation takes besides the model, and the checks on it."""

from collections.abc import Iterable

import numpy as np

from navsw.model import Model, ParameterError, Range, check_flag, choose, excerpt
from navsw.notation import exact

LARGEST_L = 10**18
"""Twice the longest distance still fits in 64 bits."""

MOST_DRAWN = 1000
"""The largest q at which a site's shortcuts are all drawn."""

ROUTES = Range("routes", 1, 10**7, whole=True)
LOCAL_RANGE = Range("p", 1, LARGEST_L, whole=True)


def describe(model: Model) -> str:
    """The parameters that a real network has, for a result to print."""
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


def check_source(model: Model, source: object) -> tuple[int, ...]:
    """The coordinates of one site. As with an index into `field`, −1 means L−1."""
    coordinate = Range("source", -model.L, model.L - 1, whole=True)
    coordinates = as_list(source)
    if coordinates is None or len(coordinates) != model.d:
        raise ParameterError(
            f"source = {excerpt(source)} is not a site: source must be a sequence of length d = {model.d}, "
            f"each coordinate {coordinate.describe()}.",
            "source",
        )
    return tuple(coordinate.check(x) % model.L for x in coordinates)
