"""The shape that every result shares."""

import math
from collections.abc import Mapping
from dataclasses import is_dataclass
from importlib import import_module
from typing import Any, ClassVar

import numpy as np

from navsw.model import Model

Json = dict[str, Any]


def plain(value: Any, digits: int | None = None) -> Any:
    """As JSON can hold it, with None for a number that is missing. Floats are rounded to any `digits`."""
    if isinstance(value, Result):
        value = value.to_dict()
    elif is_dataclass(value):
        value = vars(value)
    elif isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {key: plain(item, digits) for key, item in value.items()}
    if isinstance(value, list | tuple | range):
        return [plain(item, digits) for item in value]
    if not isinstance(value, float):
        return value
    if not math.isfinite(value):
        return None
    return value if digits is None else float(f"{value:.{digits}g}")


def attributes(source: object, *names: str) -> Json:
    return {name: getattr(source, name) for name in names}


class Result:
    """It prints in one line, and turns into a dict or a table.

    `method` says what made it, and `seed` repeats it, or is None if nothing was random. Wherever there is a
    mean number of steps, it is `time`.
    """

    _REPORTED: ClassVar[tuple[str, ...]] = ()  # the attributes that `to_dict` gives

    def _source(self) -> Json:
        model = getattr(self, "model", None)
        return attributes(self, "method", "seed") | (vars(model) if isinstance(model, Model) else {})

    def _report(self) -> Json:
        return attributes(self, *self._REPORTED)

    def _columns(self) -> Json:
        """Of `to_frame`. Unless a result has a table of its own, it is one row."""
        return {name: [value] for name, value in self.to_dict().items()}

    def to_dict(self) -> Json:
        """The method, the seed, any model's parameters and the numbers, as plain values for `json.dumps`."""
        return dict(plain(self._source() | self._report()))

    def to_frame(self) -> Any:
        """The result's table as a `pandas.DataFrame`, with the method, seed and model in its `attrs`."""
        frame = optional("pandas", "to_frame()").DataFrame(self._columns())
        frame.attrs.update(self._source())
        return frame


class Plottable(Result):
    def plot(self) -> Any:
        """The result as a Plotly figure, drawn as the page draws it."""
        return import_module("navsw.plotting.notebook").figure_of(self)  # here, since it imports every result


def optional(package: str, purpose: str) -> Any:
    """A package that navsw does not install."""
    try:
        return import_module(package)
    except ImportError as error:
        raise ImportError(f"{purpose} needs {package}: run pip install {package}.") from error
