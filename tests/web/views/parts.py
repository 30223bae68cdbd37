"""A view's first paint with its cheap layers, without a server."""

import re

from navsw.solvers.work import Estimate
from navsw.web.views import DASHBOARD

BUDGET = Estimate(60, 1e9)


def finite_parts(query, seconds):
    """The paint, then each layer estimated at under `seconds`. No number in them may be NaN or infinite."""
    state = DASHBOARD.read_strictly(query.replace("e+", "e")).unfolded()
    cheap = [one for one in DASHBOARD.layers(state, BUDGET).values() if one.task.estimate().seconds < seconds]
    parts = [DASHBOARD.paint(state), *(one.drawn(one.task.run()) for one in cheap)]
    assert not re.search(r"\b(nan|inf)\b", repr(parts)), query
    return parts
