"""Which α is best at a finite size."""

import itertools
import math

import numpy as np
from scipy.optimize import minimize_scalar

from navsw.model import ALPHA, SIDE, Model
from navsw.solvers import continuum
from navsw.solvers.work import Progress, silent
from navsw.studies.policies import outcome

_NO_ANSWER = 1e3  # a ln T above any that float64 holds, and finite, which the minimiser needs


def best_alpha(
    model: Model, policy: str = "fixed", *, highest: float = ALPHA.high, progress: Progress = silent
) -> float:
    """The α from 0 to `highest` that minimises the continuum's T at this d, q and L, to about 10⁻⁴.

    At q = 0 every α ties, and the answer is 0.
    """

    def log_time(alpha: float) -> float:
        progress(min(next(solves) / (len(scan) + 12), 0.99))
        time = outcome(model.replace(alpha=alpha), policy).time
        return _NO_ANSWER if time is None else math.log(time)

    # The scan holds d and 2d exactly: at one the scaled q jumps, and at the other it ends.
    scan = [*np.arange(0, ALPHA.check(highest), 0.5).tolist(), float(highest)]
    solves = itertools.count()
    values = [log_time(alpha) for alpha in scan]
    at = int(np.argmin(values))
    best = scan[at]
    neighbours = [n for n in (at - 1, at, at + 1) if 0 <= n < len(scan) and values[n] < _NO_ANSWER]
    if model.q > 0 and len(neighbours) > 1:
        low, high = scan[neighbours[0]], scan[neighbours[-1]]
        # At an end of the range, one step inward tells whether the end itself is the minimum.
        if low < best < high or log_time(best + math.copysign(1e-4, low + high - 2 * best)) < values[at]:
            found = minimize_scalar(log_time, bounds=(low, high), method="bounded", options={"xatol": 1e-4})
            best = float(found.x) if found.fun < values[at] else best
    progress(1.0)
    return float(best)


def winning_side(model: Model, lead: float = 1.0) -> int | None:
    """The smallest power of two from which α = d is more than `lead` times as fast as both α = 0 and α = 2d.

    By the continuum's T at this d and q. None if no L in range will do.
    """

    def wins(power: int) -> bool:
        sized = model.resized(2**power)
        navigable, *rivals = (continuum.solve(sized.replace(alpha=n * model.d)).time for n in (1, 0, 2))
        return lead * navigable * (1 + 1e-6) < min(rivals)

    loses, winner = int(math.log2(SIDE.low)) - 1, int(math.log2(SIDE.high))
    if not wins(winner):
        return None
    while winner - loses > 1:
        middle = (loses + winner) // 2
        loses, winner = (loses, middle) if wins(middle) else (middle, winner)
    return int(2**winner)
