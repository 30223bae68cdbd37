"""The result of a solve."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, ClassVar, overload

import numpy as np
from numpy.typing import ArrayLike

from navsw.model import Model, ParameterError, Range
from navsw.results import Json, Plottable, Uncertain, attributes
from navsw.solvers.work import Floats


def distances(name: str, values: ArrayLike, high: float) -> Floats:
    """`values` as an array of floats from 0 to `high`."""
    allowed = Range(name, 0, high)
    try:
        array = np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        raise allowed.refusal(values, "is not a number") from None
    # The slack lets through the rounding of an end point that came from exp(log(high)).
    outside = ~((array >= 0) & (array <= high * (1 + 1e-12)))
    if outside.any():
        raise allowed.refusal(float(array[outside][0]), "is out of range")
    return np.asarray(np.minimum(array, high))


@dataclass(frozen=True, eq=False)
class Curve(Plottable, ABC):
    """The mean time τ from distance r, for r from 0 to a quarter of the side.

    `r` and `tau` are the solver's own points, `cost` is 𝓛 = q·l̄, and `method` names the solver. If the
    shortcuts followed another law than the model's power, `law` names it, and the model's α played no part.
    """

    _REPORTED: ClassVar[tuple[str, ...]] = "time", "cost", "r", "tau"
    model: Model
    r: Floats
    tau: Floats
    cost: float
    law: str = field(default="", kw_only=True)

    if TYPE_CHECKING:  # constants of most subclasses, and fields of one

        @property
        def method(self) -> str: ...
        @property
        def seed(self) -> int | None: ...
    else:
        seed = None

    def __init_subclass__(cls) -> None:
        # @dataclass would otherwise give each subclass a repr that prints every array.
        cls.__repr__ = cls.__repr__  # type: ignore[method-assign]

    def __repr__(self) -> str:
        time = Uncertain(self.time, self.stderr) if self.stderr else f"{self.time:.6g}"
        network = f"model={self.model}"
        if self.law:
            network = f"d={self.model.d}, q={self.model.q:g}, L={self.model.L}"
        return f"Curve(method={self.method!r}, time={time}, cost={self.cost:.6g}, {network})"

    @property
    def time(self) -> float:
        """The navigation time T, which is τ at the last distance."""
        return float(self.tau[-1])

    @property
    def stderr(self) -> float:
        """The standard error of T. It is 0 unless the method is random."""
        return 0.0

    def _columns(self) -> Json:
        return attributes(self, "r", "tau")

    @overload
    def at(self, r: float) -> float: ...
    @overload
    def at(self, r: ArrayLike) -> Floats: ...
    def at(self, r: ArrayLike) -> float | Floats:
        """τ at any distance, or array of distances, on the curve."""
        points = distances("r", r, float(self.r[-1]))
        values = self._evaluate(points.ravel()).reshape(points.shape)
        return values if points.ndim else float(values)

    @abstractmethod
    def _evaluate(self, r: Floats) -> Floats: ...


@dataclass(frozen=True, eq=False)
class SampledCurve(Curve):
    """τ at a few distances, each with its error in `tau_stderr`, and joined by straight lines on log axes."""

    _REPORTED = (*Curve._REPORTED, "stderr", "tau_stderr")
    tau_stderr: Floats
    method: str = ""
    seed: int | None = None

    @property
    def stderr(self) -> float:
        return float(self.tau_stderr[-1])

    def _columns(self) -> Json:
        return super()._columns() | {"stderr": self.tau_stderr}

    def _evaluate(self, r: Floats) -> Floats:
        if self.r[1] > 1:
            raise ParameterError(f"There is no τ(r) by {self.method}: it gives only the mean, `time`.", "r")
        logs = np.interp(np.log(np.maximum(r, 1)), np.log(self.r[1:]), np.log(self.tau[1:]))
        return np.asarray(np.exp(logs) * np.minimum(r, 1))
