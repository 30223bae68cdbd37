"""The shape that every result shares."""

import math
from collections.abc import Mapping
from dataclasses import is_dataclass
from functools import singledispatch
from importlib import import_module
from typing import Any, ClassVar, Self

import numpy as np

from navsw.model import Model
from navsw.notation import with_error

Json = dict[str, Any]


class Uncertain(float):
    """A number from random samples, with its standard error in `stderr`. Arithmetic gives plain floats."""

    stderr: float

    def __new__(cls, value: float, stderr: float = 0.0) -> Self:
        number = super().__new__(cls, value)
        number.stderr = float(stderr)
        return number

    def __repr__(self) -> str:
        return with_error(float(self), self.stderr)


def stderr_of(value: float) -> float:
    """It is 0 for a plain number."""
    return value.stderr if isinstance(value, Uncertain) else 0.0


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
    return float(value) if digits is None else float(f"{value:.{digits}g}")


def attributes(source: object, *names: str) -> Json:
    return {name: getattr(source, name) for name in names}


class Result:
    """It prints in one line, and turns into a dict or a table.

    `method` says what made it, and `seed` repeats it, or is None if nothing was random. Wherever there is a
    mean number of steps, it is `time`.
    """

    _REPORTED: ClassVar[tuple[str, ...]] = ()  # the attributes that `to_dict` gives

    @property
    def is_simulated(self) -> bool:
        return getattr(self, "seed", None) is not None

    def _source(self) -> Json:
        model = getattr(self, "model", None)
        source = attributes(self, "method", "seed")
        if isinstance(model, Model):
            source |= vars(model)
            if law := getattr(self, "law", ""):  # it has taken the place of the model's α
                del source["alpha"]
                source["law"] = law
        return source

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


@singledispatch
def figure_of(result: Result, **options: Any) -> Any:
    """The plotting layer, which knows every result, registers the drawing here when navsw is imported."""
    raise NotImplementedError(f"There is no plot of a {type(result).__name__}.")


class Plottable(Result):
    def plot(self, y: str | None = None, *, ax: Any = None) -> Any:
        """Return the result as a Plotly figure, or draw it on matplotlib's axes `ax` and return those.

        `navsw.plot` explains `y`, and joins several results.
        """
        return figure_of(self, y=y, ax=ax)


def optional(package: str, purpose: str) -> Any:
    """A package that navsw does not install."""
    try:
        return import_module(package)
    except ImportError as error:
        raise ImportError(f"{purpose} needs {package}: run pip install {package}.") from error
