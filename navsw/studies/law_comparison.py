"""Must shortcuts follow a power? The best power against the best exponential, at one size and across sizes.

These are measurements of our own. The paper considers only powers.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import numpy as np

from navsw.model import SIDE, Model, ParameterError, check_model, excerpt
from navsw.notation import exact, rounded
from navsw.results import Json, Plottable, Uncertain, attributes
from navsw.solvers.equations import CALIBRATED
from navsw.solvers.progress_bar import ProgressOption, callback
from navsw.solvers.seeds import Seed, whole_seed
from navsw.solvers.simulation.settings import as_list
from navsw.solvers.work import Estimate, admit, in_turn, silent, total, warn_if_long
from navsw.studies.exponentials import (
    CURVE_SOLVES,
    SEARCH_SOLVES,
    LengthSearch,
    estimate_solves,
    likely_method,
)
from navsw.studies.other_rules import fine_valley, greedy_best
from navsw.studies.sweeps import at_sides

POWER, EXPONENTIAL = "power", "exponential"

_USUAL_SIDES = [4**power for power in range(2, 11)]
_USUAL_SECONDS = 10.0  # for all of the usual sides that are tried
_LEAST_LEAD = 0.005  # a smaller one is not worth a claim, even where both times are exact


@dataclass(frozen=True)
class LawPoint:
    """One network of a family of laws. Its `parameter` is the power's α, or the exponential's length."""

    parameter: float
    mean_length: float
    time: float
    stderr: float
    method: str


def _power(model: Model, alpha: float) -> LawPoint:
    network = model.replace(alpha=alpha)
    return LawPoint(alpha, CALIBRATED.mean_length(network), CALIBRATED.time(network), 0.0, CALIBRATED.name)


def best_power(model: Model) -> LawPoint:
    """Return the fastest power, in counted steps."""
    return _power(model, greedy_best(model).alpha)


def powers(model: Model) -> list[LawPoint]:
    """Return the powers round the fastest, in counted steps."""
    return [_power(model, alpha) for alpha in fine_valley(model)]


def _exponential(search: LengthSearch, octave: float, method: str) -> LawPoint:
    time, length = search.time(octave), float(f"{2**octave:.12g}")
    return LawPoint(length, search.mean_length(octave), float(time), time.stderr, method)


def _faster(d: int, power: LawPoint, exponential: LawPoint) -> str | None:
    """Return the family that is faster by more than the errors of the two methods, or None."""
    margin = CALIBRATED.accuracy(d) + 2 * exponential.stderr / exponential.time + _LEAST_LEAD
    lead = math.log(power.time / exponential.time)
    if abs(lead) <= margin:
        return None
    return EXPONENTIAL if lead > 0 else POWER


class _OfBothFamilies(Plottable):
    model: Model

    def _source(self) -> Json:
        """The model's α and ε play no part."""
        return attributes(self, "method", "seed") | attributes(self.model, "d", "q")


@dataclass(frozen=True, repr=False)
class LawComparison(_OfBothFamilies):
    """T against the mean length of a shortcut, for `powers` and for `exponentials`, with the best of each.

    Each is a `LawPoint`, with a `parameter`, `mean_length`, `time`, `stderr` and `method`.
    """

    _REPORTED = "faster", "best_power", "best_exponential", "powers", "exponentials"
    model: Model
    powers: list[LawPoint]
    exponentials: list[LawPoint]
    best_power: LawPoint
    best_exponential: LawPoint
    seed: int | None

    @property
    def method(self) -> str:
        return f"{self.best_power.method} and {self.best_exponential.method}"

    @property
    def faster(self) -> str | None:
        """The winner, "power" or "exponential", or None if the methods' errors could explain its lead."""
        return _faster(self.model.d, self.best_power, self.best_exponential)

    def _source(self) -> Json:
        return super()._source() | {"L": self.model.L}

    def _columns(self) -> Json:
        families = [POWER] * len(self.powers) + [EXPONENTIAL] * len(self.exponentials)
        points = [*self.powers, *self.exponentials]
        return {"law": families} | {key: [vars(point)[key] for point in points] for key in vars(points[0])}

    def __repr__(self) -> str:
        power, exponential = self.best_power, self.best_exponential
        time = (
            Uncertain(exponential.time, exponential.stderr)
            if exponential.stderr
            else rounded(exponential.time)
        )
        return (
            f"LawComparison(power: T={rounded(power.time)} at alpha={power.parameter:g}; "
            f"exponential: T={time} at length={exponential.parameter:g})"
        )


def estimate_comparison(model: Model) -> Estimate:
    return estimate_solves(model, SEARCH_SOLVES + CURVE_SOLVES)


def _check_shortcuts(model: Model) -> Model:
    if check_model(model).q == 0:
        raise ParameterError("q = 0 gives no shortcuts, so every law walks: q must be above 0.", "q")
    return model.replace(alpha=model.d)


def _admit(model: Model, solves: int) -> float:
    job = "to search for the best exponential"
    return admit(model, lambda sized: estimate_solves(sized, solves), job, "Use a smaller L or q.")


def compare_laws(model: Model, seed: Seed = 0, *, progress: ProgressOption = silent) -> LawComparison:
    """The time with shortcuts that follow a power, and with shortcuts of one scale, at the same q.

    The powers l^−α are in counted steps. The exponentials exp(−l/length) are exact on a small lattice, and
    simulated on a large one.

    Parameters
    ----------
    model : Model
        Its α plays no part.
    seed : int, SeedSequence, Generator or None
        Names the random numbers. None takes fresh ones, and the result records which.
    progress : bool or callable, optional
        True shows a bar. A function is called with the fraction done, and stops the call if it raises.

    Returns
    -------
    LawComparison
        It has the `best_power` and the `best_exponential`, and `faster` says which of them wins.

    Raises
    ------
    TooLargeError
        Before any work, if the job is too large for its method.

    Examples
    --------
    >>> import navsw
    >>> found = navsw.compare_laws(navsw.Model(L=128))
    >>> found.faster, round(found.best_exponential.time), round(found.best_power.time)
    ('exponential', 15, 19)
    """
    model, seed, progress = _check_shortcuts(model), whole_seed(seed), callback(progress, "compare_laws")
    _admit(model, SEARCH_SOLVES + CURVE_SOLVES)
    method, search = likely_method(model, seed), LengthSearch(model, seed, 2 * SEARCH_SOLVES, progress)
    best = search.best()
    search.climb_from(best)
    curve = {octave: _exponential(search, octave, method.name) for octave in sorted(search.tried)}
    progress(1.0)
    return LawComparison(
        model, powers(model), list(curve.values()), best_power(model), curve[best], method.seed
    )


@dataclass(frozen=True, repr=False)
class LawCrossover(_OfBothFamilies):
    """At each of the `sides`, the best of the `powers` and the best of the `exponentials`, as `LawPoint`s."""

    _REPORTED = "crossover", "sides", "faster", "powers", "exponentials"
    model: Model
    sides: list[int]
    powers: list[LawPoint]
    exponentials: list[LawPoint]
    seed: int | None

    @property
    def method(self) -> str:
        return " and ".join(dict.fromkeys(point.method for point in (*self.powers, *self.exponentials)))

    @property
    def faster(self) -> list[str | None]:
        """At each side "power" or "exponential", or None if the errors could explain the difference."""
        return [_faster(self.model.d, *pair) for pair in zip(self.powers, self.exponentials, strict=True)]

    @property
    def crossover(self) -> float | None:
        """The L beyond which the best power is the faster, or None if no such change was seen.

        The exponential must clearly win at one side, and the power at a larger one. Between them the ratio
        of the two times is interpolated on log axes, which gives L to about 20%.
        """
        clear = [(row, family) for row, family in enumerate(self.faster) if family]
        changes = [(a, b) for (a, won), (b, then) in pairwise(clear) if (won, then) == (EXPONENTIAL, POWER)]
        if not changes:
            return None
        first, last = changes[-1]
        leads = [math.log(p.time / e.time) for p, e in zip(self.powers, self.exponentials, strict=True)]
        after = next(row for row in range(first + 1, last + 1) if leads[row] <= 0)
        log_sides = np.log([float(self.sides[after]), float(self.sides[after - 1])])
        return math.exp(np.interp(0, [leads[after], leads[after - 1]], log_sides))

    def _columns(self) -> Json:
        return {
            "L": self.sides,
            "alpha": [point.parameter for point in self.powers],
            "power_time": [point.time for point in self.powers],
            "length": [point.parameter for point in self.exponentials],
            "exponential_time": [point.time for point in self.exponentials],
            "exponential_stderr": [point.stderr for point in self.exponentials],
            "faster": self.faster,
        }

    def __repr__(self) -> str:
        crossover = "None" if self.crossover is None else f"{self.crossover:.2g}"
        return f"LawCrossover(crossover={crossover}, L from {self.sides[0]} to {exact(self.sides[-1])})"


@lru_cache(maxsize=64)
def usual_networks(model: Model) -> list[Model]:
    """Return the model at the powers of four from L = 16 to 2²⁰, as far as about ten seconds reach."""
    networks: list[Model] = []
    seconds = 0.0
    for network in at_sides(model, _USUAL_SIDES):
        seconds += estimate_solves(network, SEARCH_SOLVES).seconds
        if networks and seconds > _USUAL_SECONDS:
            break
        networks.append(network)
    return networks


def estimate_crossover(model: Model) -> Estimate:
    return total([estimate_solves(network, SEARCH_SOLVES) for network in usual_networks(model)])


def _networks(model: Model, sides: Iterable[float] | None) -> list[Model]:
    if sides is None:
        return usual_networks(model) or [model]
    listed = as_list(sides)
    if not listed:
        raise ParameterError(f"L = {excerpt(sides)} lists no sides: give a sequence of them.", "L")
    return [model.replace(L=side) for side in sorted({SIDE.check(side) for side in listed})]


def law_crossover(
    model: Model, seed: Seed = 0, *, L: Iterable[float] | None = None, progress: ProgressOption = silent
) -> LawCrossover:
    """The two bests of `compare_laws` as the world grows, and the size at which the power takes the lead.

    Parameters
    ----------
    model : Model
        Only its d and q count.
    seed : int, SeedSequence, Generator or None
        Names the random numbers. None takes fresh ones, and the result records which.
    L : sequence of int, optional
        The sides to try. By default they are the powers of four from 16 to 2²⁰, as far as about ten seconds
        reach.
    progress : bool or callable, optional
        True shows a bar. A function is called with the fraction done, and stops the call if it raises.

    Returns
    -------
    LawCrossover
        Its `crossover` is that side, to about 20%, or None if the lead did not change among these sides.

    Raises
    ------
    TooLargeError
        Before any work, if the job is too large for its method.

    Examples
    --------
    >>> import navsw
    >>> navsw.law_crossover(navsw.Model(d=2), L=[1000, 300_000]).faster
    ['exponential', 'power']
    """
    model, seed, progress = _check_shortcuts(model), whole_seed(seed), callback(progress, "law_crossover")
    networks = _networks(model, L)
    warn_if_long(sum(_admit(network, SEARCH_SOLVES) for network in networks), "search")
    exponentials = []
    for network, report in in_turn(networks, progress):
        search = LengthSearch(network, seed, SEARCH_SOLVES, report)
        exponentials.append(_exponential(search, search.best(), likely_method(network).name))
    progress(1.0)
    sides, used_seed = [network.L for network in networks], likely_method(networks[-1], seed).seed
    return LawCrossover(model, sides, list(map(best_power, networks)), exponentials, used_seed)
