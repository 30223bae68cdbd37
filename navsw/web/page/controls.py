"""The sliders. Each covers the useful part of a parameter's range; its box accepts the whole range."""

import math
from dataclasses import dataclass
from functools import cache
from typing import Any

from navsw.language import gettext_noop
from navsw.model import ALPHA, DIMENSION, EPSILON
from navsw.notation import power_of_ten
from navsw.studies.sweeps import highest_alpha


@dataclass(frozen=True)
class Slider:
    """On a logarithmic slider the ends, step and marks are powers of ten."""

    symbol: str
    meaning: str
    low: float
    high: float
    step: float
    marks: dict[int, str]
    log: bool = False

    def properties(self, value: float) -> dict[str, Any]:
        """What `dcc.Slider` needs in order to show `value`."""
        position = (math.log10(value) if value else self.low) if self.log else value
        position = min(max(round(position, 4), self.low), self.high)
        marks = {str(at): label for at, label in self.marks.items()}
        return {"min": self.low, "max": self.high, "step": self.step, "marks": marks, "value": position}


def _decades(*powers: int) -> dict[int, str]:
    return {power: {0: "1", 1: "10"}.get(power, power_of_ten(power)) for power in powers}


@cache
def sliders(d: int, largest_side: int) -> dict[str, Slider]:
    alpha_marks = {0: "0", 2 * d: "2d", d + 1: "d+1=2d" if d == 1 else "d+1", d: "d"}
    last = round(math.log10(largest_side))
    spacing = 10 if last > 18 else 3 if last > 4 else 1
    sides = _decades(1, *range(spacing, last, spacing), last)
    dimensions = {n: str(n) for n in range(int(DIMENSION.low), int(DIMENSION.high) + 1)}
    cutoffs = math.log10(EPSILON.low), math.log10(EPSILON.high)
    return {
        "d": Slider("d", gettext_noop("dimensions"), DIMENSION.low, DIMENSION.high, 1, dimensions),
        "alpha": Slider(
            "α", gettext_noop("shortness of shortcuts"), ALPHA.low, highest_alpha(d), 0.05, alpha_marks
        ),
        "q": Slider("q", gettext_noop("shortcuts per site"), -4, 2, 0.05, _decades(-4, -2, 0, 2), log=True),
        "L": Slider("L", gettext_noop("sites along a side"), 1, max(sides), 0.1, sides, log=True),
        "epsilon": Slider(
            "ε",
            gettext_noop("smallest length in the paper’s equation"),
            *cutoffs,
            0.05,
            _decades(-3, -1, 1),
            log=True,
        ),
    }
