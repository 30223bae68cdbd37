"""Which α is best at a finite size."""

import math
from collections.abc import Iterator

import numpy as np
from scipy.optimize import minimize_scalar

from navsw.model import ALPHA, SIDE, Model, choose
from navsw.solvers import METHODS, solve
from navsw.solvers.work import Progress, silent, stage
from navsw.studies.policies import outcome

GRID = 20
"""`best_on_grid` tries the multiples of 1/GRID."""

NO_ANSWER = 1e3  # a ln T above any that float64 holds, and finite, which the minimiser needs
# Besides the lowest dip of a scan, up to two more are searched if their ln T is within this of it.
_RIVALRY = 0.25


class Search:
    """ln T as a function of α, which remembers what it has tried and reports its progress."""

    def __init__(self, model: Model, policy: str, method: str, progress: Progress, expected: int) -> None:
        self.model, self.policy, self.method = model, policy, method
        self.progress, self.expected = progress, expected
        self.tried: dict[float, float] = {}

    def __call__(self, alpha: float) -> float:
        if alpha not in self.tried:
            start, end = (min((len(self.tried) + n) / self.expected, 0.99) for n in (0, 1))
            self.progress(start)
            model, report = self.model.replace(alpha=alpha), stage(self.progress, start, end)
            time = outcome(model, self.policy, self.method, progress=report).time
            self.tried[alpha] = NO_ANSWER if time is None else math.log(time)
        return self.tried[alpha]

    def dips(self, scan: list[float], step: float) -> Iterator[tuple[float, float, float]]:
        """Each local minimum of the scan that is worth refining, between its two neighbours."""
        if self.policy == "small-world":
            # The scaled q ends at 2d. At d alone it is ln L times larger, so d is a candidate apart.
            d = self.model.d
            scan = [alpha for alpha in scan if alpha <= 2 * d]
            if d in scan:
                for alpha in scan[: scan.index(d) + 1]:
                    self(alpha)
                scan[scan.index(d)] = round(d - step, 12)
                scan = sorted(set(scan))
        if self.method == "continuum":  # it levels off long before q leaves its range
            scan = [alpha for alpha in scan if self(alpha) < NO_ANSWER]
        values = [self(alpha) for alpha in scan]
        around = [(max(n - 1, 0), n, min(n + 1, len(scan) - 1)) for n in range(len(scan))]
        lowest = [
            (a, n, b) for a, n, b in around if (a == n or values[n] < values[a]) and values[n] <= values[b]
        ]
        for places in sorted(lowest, key=lambda places: values[places[1]])[:3]:
            low, best, high = (scan[n] for n in places)
            if low == high or self(best) > min(min(values) + _RIVALRY, NO_ANSWER / 2):
                continue
            # At an end of the range, one step inward tells whether the end itself is the minimum.
            inward = min(max(round(best + math.copysign(step, low + high - 2 * best), 12), low), high)
            if low < best < high or self(inward) < self(best):
                yield low, best, high

    def finish(self) -> float:
        """The best α tried, and the first of those that tie."""
        self.progress(1.0)
        return float(min(self.tried, key=self.tried.__getitem__))


def best_alpha(
    model: Model,
    policy: str = "fixed",
    *,
    method: str = "continuum",
    highest: float = ALPHA.high,
    progress: Progress = silent,
) -> float:
    """The α from 0 to `highest` that minimises the method's T at this d, q and L, to about 10⁻⁴.

    At q = 0 every α ties, and the answer is 0.
    """
    highest = ALPHA.check(highest)
    # Counted in whole steps, T can dip more than once.
    spacing = 0.5 if choose("method", method, METHODS) == "continuum" else 0.25
    scan = [*np.arange(0, highest, spacing).tolist(), highest] if model.q else [0.0]
    search = Search(model, policy, method, progress, len(scan) + 12)
    for low, _, high in search.dips(scan, 1e-4):
        minimize_scalar(search, bounds=(low, high), method="bounded", options={"xatol": 1e-4})
    return search.finish()


def best_on_grid(
    model: Model, policy: str, method: str, highest: float, progress: Progress = silent
) -> float:
    """The best α among the multiples of 0.05 up to `highest`, from a dozen or so solves.

    Whole α come first, then ever finer steps, so the same few values recur and their tables are reused.
    """
    last = math.floor(ALPHA.check(highest) * GRID + 1e-9)
    scan = [n / GRID for n in (*range(0, last, GRID), last)] if model.q else [0.0]
    search = Search(model, policy, method, progress, len(scan) + 8)
    for dip in search.dips(scan, 1 / GRID):
        low, best, high = (round(alpha * GRID) for alpha in dip)
        while max(best - low, high - best) > 1:
            probe = (low + best) // 2 if best - low > high - best else (best + high) // 2
            if search(probe / GRID) < search(best / GRID):
                best, probe = probe, best
            low, high = (probe, high) if probe < best else (low, probe)
    return search.finish()


def winning_side(model: Model, lead: float = 1.0, method: str = "continuum") -> int | None:
    """The smallest power of two from which α = d is more than `lead` times as fast as both α = 0 and α = 2d.

    By the method's T at this d and q. None if no L in range will do. The lattice is tried from the smallest
    side up, and raises TooLargeError if it runs out first.
    """

    def wins(power: int) -> bool:
        sized = model.resized(2**power)
        navigable, *rivals = (solve(sized.replace(alpha=n * model.d), method).time for n in (1, 0, 2))
        return lead * navigable * (1 + 1e-6) < min(rivals)

    loses, winner = int(math.log2(SIDE.low)) - 1, int(math.log2(SIDE.high))
    if method == "lattice":
        return next((2**power for power in range(loses + 1, winner) if model.q and wins(power)), None)
    if not wins(winner):
        return None
    while winner - loses > 1:
        middle = (loses + winner) // 2
        loses, winner = (loses, middle) if wins(middle) else (middle, winner)
    return int(2**winner)
