"""Chances of arriving, in words and on an axis, however near 0 or 1. They come as natural logarithms."""

import math
from dataclasses import dataclass, replace

from navsw.language import gettext, gettext_noop
from navsw.model import Model
from navsw.notation import rounded
from navsw.plotting.plots import Axis, Series
from navsw.studies.arrivals import least_log_arrival
from navsw.studies.loss import Delivery, rounded_chance

_FAINTEST_DRAWN = math.log(1e-250)  # a log axis needs room below its data, within float64


def written(log_chance: float, digits: int = 3) -> str:
    """Never "0", and "1" only for a certainty."""
    if -(10.0**-digits) < log_chance < 0:
        return f"1 − {rounded(-math.expm1(log_chance), digits)}"
    return rounded_chance(log_chance, digits)


def written_chance(found: Delivery) -> str:
    """With the digits that its method can vouch for."""
    if found.is_bound:
        return f"at most about {written(found.log_arrival, 1)}"
    if found.log_arrival_stderr is None:
        return written(found.log_arrival)
    return f"about {written(found.log_arrival, 2 if found.log_arrival_stderr < 0.06 else 1)}"


def written_time(found: Delivery) -> str:
    if found.is_bound:
        return gettext("roughly {number}", number=rounded(found.time, 1))
    if found.is_simulated:
        return gettext("about {number}", number=rounded(found.time, 2))
    return rounded(found.time)


@dataclass(frozen=True)
class ChanceScale:
    """A log axis of chances, or where they may leave float64, a plain axis of their logarithms."""

    in_powers: bool

    @classmethod
    def for_any_alpha(cls, model: Model, loss: float) -> "ChanceScale":
        return cls(least_log_arrival(model, loss) < _FAINTEST_DRAWN)

    @property
    def axis(self) -> Axis:
        if self.in_powers:
            return Axis(gettext_noop("log₁₀ of the chance of arriving"), "log10_arrival")
        return Axis(gettext_noop("chance of arriving"), "arrival", True)

    def drawn(self, series: Series) -> Series:
        """From y in natural logarithms. A CSV file has `arrival` and `log10_arrival` on either axis."""
        logs, powers = series.y, [log / math.log(10) for log in series.y]
        if not self.in_powers:
            chances = [math.exp(log) for log in logs]
            return replace(series, y=chances, columns={**series.columns, "log10_arrival": powers})
        # The faintest as text, which a spreadsheet cannot round to 0.
        cells = [math.exp(log) if log > -700 else rounded_chance(log, 4) for log in logs]
        return replace(series, y=powers, columns={**series.columns, "arrival": cells})
