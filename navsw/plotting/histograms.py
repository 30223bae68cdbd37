"""How many steps routes take: simulated bars, and the exact curve over them."""

from dataclasses import replace

import numpy as np

from navsw.language import gettext, gettext_noop
from navsw.model import Model
from navsw.notation import rounded
from navsw.plotting.plots import Axis, Plot, Series, bars, joined, line, whole_steps
from navsw.solvers.equations import LATTICE
from navsw.studies.spread import Histogram

STEPS_TAKEN = Axis(gettext_noop("steps to the target"), "steps")
SHARE = Axis(gettext_noop("share of routes"), "probability", options={"rangemode": "tozero"})

_VISIBLE = 0.002  # of the peak
_CROWDED = 70  # steps on show, beyond which marks would touch


def drawn_range(lengths: Histogram) -> tuple[float, float]:
    """The steps that have a share large enough to see, with a margin."""
    low, high = lengths.steps[lengths.shares > _VISIBLE * lengths.shares.max()][[0, -1]].tolist()
    return max(low - 1.5 * lengths.width, -0.5), high + 1.5 * lengths.width


def steps_axis(lengths: Histogram) -> Axis:
    return whole_steps(STEPS_TAKEN.title, STEPS_TAKEN.column, *drawn_range(lengths))


def exact_curve(model: Model | None, lengths: Histogram, scale: float = 1) -> Series:
    """It is drawn `scale` times higher, to match bars that are wide or that count. A file has the chances."""
    crowded = np.count_nonzero(lengths.shares > _VISIBLE * lengths.shares.max(initial=0)) > _CROWDED
    look = line("ink", 2) if crowded else joined("ink", "circle", 5, 1.5)
    steps, heights = lengths.steps.astype(int).tolist(), (scale * lengths.shares).tolist()
    # The columns of the simulated bars, so that one file can hold both.
    columns = {
        "probability": lengths.shares.tolist(),
        "routes": [None] * len(steps),
        "width": [lengths.width] * len(steps),
    }
    name = gettext_noop("exact") if lengths.method == LATTICE.name else gettext_noop("shell equation")
    return Series(
        name, lengths.method, steps, heights, look, model, columns, label=gettext(name), label_at=0.6
    )


def simulated_bars(model: Model | None, lengths: Histogram) -> Series:
    seen = lengths.shares > 0
    steps, shares = lengths.steps[seen].tolist(), lengths.shares[seen]
    columns = {
        "routes": np.rint(shares * lengths.routes).astype(int).tolist(),
        "width": [lengths.width] * len(steps),
    }
    look = bars("simulation", len(steps), lengths.width)
    return Series(
        gettext_noop("simulated"), lengths.method, steps, shares.tolist(), look, model, columns, label_at=0.15
    )


def histogram_plot(model: Model | None, lengths: Histogram | None) -> Plot:
    """Until there are `lengths`, the place for them."""
    if lengths is None:
        return Plot(STEPS_TAKEN, SHARE, [], gettext("The share of routes that take each number of steps."))
    if lengths.routes:
        series = simulated_bars(model, lengths)
        summary = gettext(
            "The lengths of {count} simulated routes, each on a fresh network.",
            count=format(lengths.routes, ","),
        )
        if lengths.width > 1:
            summary += " " + gettext("A bar is {width} steps wide.", width=rounded(lengths.width))
    else:
        series = exact_curve(model, lengths)
        if lengths.method == LATTICE.name:
            summary = gettext("The exact share of routes that take each number of steps.")
        else:
            summary = gettext("The share of routes that take each number of steps.")
    x = steps_axis(lengths)
    return Plot(x, replace(SHARE, options={"range": [0, 1.15 * max(series.y)]}), [series], summary)
