"""What a simulation takes besides the model, and the checks on it."""

from collections.abc import Iterable

import numpy as np

from navsw.model import Model, ParameterError, Range, choose, excerpt

LARGEST_L = 10**12
LARGEST_Q = 1000

ROUTES = Range("routes", 1, 10**7, whole=True)
SEED = Range("seed", 0, 2**64 - 1, whole=True)
LOCAL_RANGE = Range("p", 1, LARGEST_L, whole=True)


def check_boundary(boundary: object) -> str:
    return choose("boundary", boundary, ("torus", "open"))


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


def generator(*seeds: int) -> np.random.Generator:
    # SFC64 is numpy's fastest generator, and naming one keeps seeds valid if the default changes.
    return np.random.Generator(np.random.SFC64(seeds))
