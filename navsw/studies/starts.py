"""Where the search for the best α in counted steps can start, from a table over q and L.

The table only says where to look: the search still solves there, and on both sides. It has no entry where α
ties, and is not used where neighbouring entries differ much, as when one valley gives way to another.
`make table` remakes it by `python -m navsw.studies.starts`, from the full search, which has no randomness.
"""

import math
from functools import cache
from itertools import product
from pathlib import Path

import numpy as np

from navsw.model import Model
from navsw.solvers.equations import CALIBRATED
from navsw.solvers.work import Floats
from navsw.studies.policies import POLICIES
from navsw.studies.search import NO_ANSWER, TIE_WIDTH, AlphaSearch, SearchProblem
from navsw.studies.sweeps import highest_alpha

FILE = Path(__file__).with_name("data") / "best-alphas.npz"
STEP = 0.25  # of both logarithms, which cover the sliders
LOG_Q, LOG_L = np.arange(-4, 2 + STEP, STEP), np.arange(1, 12 + STEP, STEP)
PER_UNIT = 100  # the table serves searches among hundredths of α
_UNIT, _NONE = 1000, -1  # entries are thousandths
_MOST_SPREAD = 0.3


@cache
def _table() -> Floats:
    """By d − 1, policy, q and L."""
    with np.load(FILE) as stored:
        return np.where(stored["alpha"] == _NONE, np.nan, stored["alpha"] / _UNIT)


def likely_best(model: Model, policy: str) -> float | None:
    if not model.q:
        return None
    places = (math.log10(model.q) - LOG_Q[0]) / STEP, (math.log10(model.L) - LOG_L[0]) / STEP
    sizes = len(LOG_Q), len(LOG_L)
    if not all(0 <= place <= size - 1 for place, size in zip(places, sizes, strict=True)):
        return None
    row, column = (min(int(place), size - 2) for place, size in zip(places, sizes, strict=True))
    corners = _table()[model.d - 1, POLICIES.index(policy), row : row + 2, column : column + 2]
    if not np.ptp(corners) <= _MOST_SPREAD:
        return None
    down, across = places[0] - row, places[1] - column
    return float(np.array([1 - down, down]) @ corners @ [1 - across, across])


def start_for(problem: SearchProblem, per_unit: int | None) -> float | None:
    """Return where this search can start, if it asks the question that the table answers."""
    if problem.method is not CALIBRATED or per_unit != PER_UNIT or problem.cost is not None or problem.loss:
        return None
    start, tabulated_up_to = likely_best(problem.model, problem.policy), highest_alpha(problem.model.d)
    if start is None or problem.highest < tabulated_up_to:
        return None
    if problem.highest > tabulated_up_to and start > tabulated_up_to - TIE_WIDTH:
        return None  # beyond the table's range there may be a better α, or a tie
    return start


def entry(model: Model, policy: str) -> int:
    """The floor of the parabola through the best hundredth and its two neighbours."""
    search = AlphaSearch(SearchProblem(model, policy, CALIBRATED, highest_alpha(model.d)))
    alpha = search.best(PER_UNIT)
    if search.tied(alpha) or search.tried[alpha] == NO_ANSWER:
        return _NONE
    around = [search.measured.get(round(alpha + step, 2), math.nan) for step in (-0.01, 0, 0.01)]
    below, at, above = around
    shift = (below - above) / (2 * bend) if (bend := below - 2 * at + above) > 0 else 0
    return round(_UNIT * (alpha + 0.01 * shift))


def make() -> None:
    grid = product(range(1, 5), POLICIES, LOG_Q.tolist(), LOG_L.tolist())
    entries = [entry(Model(d, d, 10**q, round(10**L)), policy) for d, policy, q, L in grid]
    np.savez_compressed(FILE, alpha=np.array(entries, np.int16).reshape(4, -1, len(LOG_Q), len(LOG_L)))


if __name__ == "__main__":
    make()
