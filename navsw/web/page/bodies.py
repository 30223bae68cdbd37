"""The parts of a request's JSON body, checked. Each reader raises a ParameterError that names the part."""

import re
from typing import Any

from navsw.model import ParameterError, Range
from navsw.results import Json


def whole(body: Json, name: str, low: int, high: int) -> int:
    return int(Range(name, low, high, whole=True).check(body.get(name)))


def text(value: object, name: str, longest: int) -> str:
    if not (isinstance(value, str) and len(value) <= longest):
        raise ParameterError(f"{name} must be text of at most {longest} characters.", name)
    return value.encode(errors="replace").decode()  # JSON can hold half of a character, and a file cannot


def secret(body: Json, name: str) -> str:
    """The message leaves the value out, since it may be logged."""
    value = body.get(name)
    if not (isinstance(value, str) and re.fullmatch("[0-9a-f]{32}", value)):
        raise ParameterError(f"{name} must be 32 hexadecimal digits.", name)
    return value


def listed(body: Json, name: str, most: int) -> list[Any]:
    values = body.get(name, [])
    if not (isinstance(values, list) and len(values) <= most):
        raise ParameterError(f"{name} must be a list of at most {most} items.", name)
    return values


def objects(body: Json, name: str, most: int) -> list[Json]:
    values = listed(body, name, most)
    if not all(isinstance(value, dict) for value in values):
        raise ParameterError(f"{name} must be a list of objects.", name)
    return values
