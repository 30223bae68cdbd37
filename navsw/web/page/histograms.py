"""What the plots of route lengths share."""

import numpy as np

from navsw.studies.spread import Histogram
from navsw.web.page.plots import Axis, Json

STEPS_TAKEN = Axis("steps to the target", "steps")

_VISIBLE = 0.002  # of the peak


def to_json(lengths: Histogram | None) -> Json | None:
    if lengths is None:
        return None
    return vars(lengths) | {"steps": lengths.steps.tolist(), "shares": lengths.shares.tolist()}


def from_json(found: Json) -> Histogram:
    arrays: Json = {name: np.array(found[name]) for name in ("steps", "shares")}
    return Histogram(**found | arrays)


def drawn_range(lengths: Histogram) -> tuple[float, float]:
    """The steps that have a share large enough to see, with a margin."""
    low, high = lengths.steps[lengths.shares > _VISIBLE * lengths.shares.max()][[0, -1]].tolist()
    return max(low - 1.5 * lengths.width, 0), high + 1.5 * lengths.width
