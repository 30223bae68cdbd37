"""The model's parameters, their ranges, and the errors that bad input raises."""

import numbers
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from typing import Any

import numpy as np

from navsw.notation import exact


class ParameterError(ValueError):
    """A value that cannot be used. The message names the parameter, the value and the range."""

    def __init__(self, message: str, parameter: str = "") -> None:
        super().__init__(message)
        self.parameter = parameter


class TooLargeError(ParameterError):
    """A job too large for its method. `largest_L` is the largest side that fits, if there is one."""

    def __init__(self, message: str, largest_L: int | None = None) -> None:
        super().__init__(message, "L")
        self.largest_L = largest_L


def excerpt(value: object) -> str:
    """A rejected value, short enough to quote in a message."""
    if isinstance(value, int) and abs(value) > 10**40:
        return f"{Decimal(value):.3e}"
    text = repr(value) if isinstance(value, str) else str(value)
    return text if len(text) <= 42 else text[:41] + "…"


def _rounding_error(value: object) -> Decimal:
    """How far, relatively, a few operations such as exp(log(x)) can move a number of this type."""
    if isinstance(value, np.float32 | np.float16):
        return Decimal("2e-6")
    return Decimal("3e-14") if isinstance(value, float | np.floating) else Decimal(0)


@dataclass(frozen=True)
class Range:
    """The values one parameter may take. It converts, validates and describes them."""

    name: str
    low: float
    high: float
    whole: bool = False
    symbol: str = ""

    def describe(self) -> str:
        kind = "a whole number" if self.whole else "a number"
        return f"{kind} from {exact(self.low)} to {exact(self.high)}"

    def refusal(self, value: object, reason: str) -> ParameterError:
        label = f"{self.symbol} ({self.name})" if self.symbol else self.name
        return ParameterError(
            f"{label} = {excerpt(value)} {reason}: {self.symbol or self.name} must be {self.describe()}.",
            self.name,
        )

    def check(self, value: object) -> Any:
        """`value` as a plain int (in a whole range) or float.

        A 0-d array is a number, and a float within rounding error of a whole number is that number.
        """
        if type(value) is (int if self.whole else float) and self.low <= value <= self.high:
            return value + 0  # the usual case, which needs no conversion but that of −0.0
        if isinstance(value, np.ndarray) and value.ndim == 0:
            value = value[()]
        if isinstance(value, bool) or not isinstance(value, numbers.Real | Decimal):
            raise self.refusal(value, "is not a number")
        if isinstance(value, numbers.Integral):
            number = Decimal(int(value))
        else:
            # By way of the shortest decimal, so that the float 1e30 means exactly 10³⁰.
            number = value if isinstance(value, Decimal) else Decimal(repr(float(value)))
        if number.is_nan():
            raise self.refusal(value, "is not a number")
        low, high = Decimal(repr(self.low)), Decimal(repr(self.high))
        if self.whole and number.is_finite() and (slack := _rounding_error(value)):
            nearest = min(max(number.to_integral_value(), low), high)
            number = nearest if abs(number - nearest) <= slack * abs(nearest) else number
        if not low <= number <= high:
            raise self.refusal(value, "is out of range")
        if not self.whole:
            return float(number) + 0.0  # adding zero turns −0.0 into 0.0
        if number != number.to_integral_value():
            raise self.refusal(value, "is not whole")
        return int(number)


DIMENSION = Range("d", 1, 4, whole=True)
ALPHA = Range("alpha", 0, 10, symbol="α")
SIDE = Range("L", 8, 10**30, whole=True)
EPSILON = Range("epsilon", 1e-3, 10, symbol="ε")


@lru_cache(maxsize=256)
def shortcut_range(d: int, L: int) -> Range:
    """The range of q: up to 1000·L^d, which holds the small-world-scaled q of any q(d) up to 1000."""
    return Range("q", 0, float(1000 * L**d))


def check_flag(name: str, value: object) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise ParameterError(f"{name} = {excerpt(value)} is neither True nor False.", name)
    return bool(value)


def choose(name: str, value: object, options: tuple[str, ...]) -> str:
    """`value`, if it is one of `options`."""
    if not isinstance(value, str) or value not in options:
        raise ParameterError(
            f"{name} = {excerpt(value)} is not known: {name} must be one of {', '.join(options)}.", name
        )
    return str(value)


@dataclass(frozen=True, init=False)
class Model:
    """A d-dimensional lattice of side L whose sites each have q shortcuts, with lengths l ~ l^−α.

    It is frozen and hashable. A value out of range raises `ParameterError`.

    Parameters
    ----------
    d : int
        The dimension, from 1 to 4.
    alpha : float
        From 0 to 10. A larger α makes shortcuts shorter.
    q : float
        Shortcuts per site, from 0 to 1000·L^d. A fraction is the chance of one more.
    L : int
        Sites along a side, from 8 to 10³⁰.
    epsilon : float
        The continuum's short-distance cutoff, from 10⁻³ to 10. Every other method ignores it.

    Examples
    --------
    >>> import navsw
    >>> navsw.Model(alpha=2.5).replace(L=1e6)
    Model(d=2, alpha=2.5, q=1.0, L=1000000, epsilon=0.5)
    """

    d: int
    alpha: float
    q: float
    L: int
    epsilon: float

    def __init__(
        self, d: int = 2, alpha: float = 2.0, q: float = 1.0, L: float = 1024, epsilon: float = 0.5
    ) -> None:
        d, alpha, L, epsilon = DIMENSION.check(d), ALPHA.check(alpha), SIDE.check(L), EPSILON.check(epsilon)
        vars(self).update(d=d, alpha=alpha, L=L, epsilon=epsilon, q=shortcut_range(d, L).check(q))

    def replace(self, **changes: Any) -> "Model":
        """A validated copy with some parameters changed."""
        return Model(**vars(self) | changes)

    def resized(self, L: int) -> "Model":
        """A copy of side L, with q cut down to the most that this side allows."""
        return self.replace(L=L, q=min(self.q, shortcut_range(self.d, L).high))

    @property
    def gamma(self) -> float:
        """γ = d + 1 − α."""
        return self.d + 1 - self.alpha


def check_model(model: object) -> Model:
    if not isinstance(model, Model):
        raise ParameterError(
            f"model = {excerpt(model)} is not a Model: make one with navsw.Model(d, alpha, q, L).", "model"
        )
    return model
