"""Where the steps are spent: the time of each halving of the distance, with 1/K marked."""

import math

from navsw.language import gettext, gettext_noop
from navsw.model import Model
from navsw.notation import rounded
from navsw.plotting.curves import DISTANCE
from navsw.plotting.plots import BASELINE, THEORY, Axis, Plot, Series, joined
from navsw.solvers.continuum import ContinuumCurve
from navsw.solvers.curve import Curve
from navsw.studies.halvings import Halvings, log_crossover

_STEPS = Axis(gettext_noop("steps to get from 2r to r"), "steps", options={"rangemode": "tozero"})
_HEADROOM = 1.15  # of the guide lines over the tallest point
_MARGIN = math.log(4)  # by how much 1/K may lie outside the halvings, and still be drawn


def _walking(model: Model, top: float, furthest: int) -> Series:
    """τ(2r) − τ(r) = r, as far as the top of the plot. It is a curve on these axes."""
    end = max(min(top, furthest), 1)
    r = [end ** (n / 60) for n in range(61)]
    return Series(
        "walking", "theory", r, r, BASELINE, model.replace(q=0), label=gettext("walking"), label_at=0.85
    )


def _crossover(model: Model, found: Halvings, top: float) -> list[Series]:
    """The line at 1/K, if there is such a distance and it is near those on show."""
    log_unit = log_crossover(model)
    if log_unit is None or not -_MARGIN < log_unit < math.log(found.r[-1]) + _MARGIN:
        return []
    unit = math.exp(log_unit)
    return [Series("1/K", "theory", [unit, unit], [0, top], THEORY, model, label=f"1/K = {rounded(unit)}")]


def halvings_plot(curve: Curve, found: Halvings) -> Plot:
    model = curve.model
    shade = "continuum" if isinstance(curve, ContinuumCurve) else "lattice"
    look = joined(shade, "circle", 7 if len(found.r) < 45 else 4, 2.5)
    spent = Series("halvings", curve.method, found.r, found.steps.tolist(), look, model)
    top = _HEADROOM * float(found.steps.max())
    guides = [_walking(model, top, found.r[-1])]
    if not curve.law:  # K belongs to a power
        guides += _crossover(model, found, top)
    summary = gettext("Each point is one halving of the distance: τ(2r) − τ(r), the mean steps from 2r to r.")
    return Plot(DISTANCE, _STEPS, [spent, *guides], summary)
