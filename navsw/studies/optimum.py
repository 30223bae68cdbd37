"""Which α is best at a finite size."""

import math
import warnings
from dataclasses import dataclass, field, replace
from typing import Any

from navsw.model import ALPHA, SIDE, Model, ParameterError, Range, check_model, shortcut_range
from navsw.notation import exact, rounded
from navsw.results import Json, Plottable, Uncertain, attributes, stderr_of
from navsw.solvers.defaults import ADVICE, DEFAULT_METHOD, MethodWarning, warn_if_unchosen
from navsw.solvers.equations import MethodOption, as_method
from navsw.solvers.progress_bar import ProgressOption, callback
from navsw.solvers.work import Progress, silent, warn_if_long
from navsw.studies import starts
from navsw.studies.loss import LOSS
from navsw.studies.noisy_search import NoisySearch
from navsw.studies.policies import Outcome, check_budget, is_misleading
from navsw.studies.search import AlphaSearch, SearchProblem

DIGITS = Range("digits", 0, 6, whole=True)


@dataclass(frozen=True, repr=False)
class Optimum(Plottable):
    """The best `alpha` and its network's `outcome`. If no single α is best, `tied` has the ends of the
    stretch that does as well. If no α has a network, as on too large a budget, `alpha` is NaN.

    From a random method `stderr` is the standard error of α, and `outcome.stderr` that of the time.
    `contest` says what was searched, and `tried` has ln T at each α that the search measured.
    """

    alpha: float
    tied: tuple[float, float] | None
    outcome: Outcome
    stderr: float = 0.0
    contest: SearchProblem | None = field(default=None, compare=False)
    tried: dict[float, float] = field(default_factory=dict, compare=False)
    is_from_table: bool = field(default=False, compare=False)  # it then tried only the floor of the valley

    @property
    def method(self) -> str:
        return self.outcome.method

    @property
    def seed(self) -> int | None:
        return self.contest.method.seed if self.contest else None

    def _report(self) -> Json:
        found = attributes(self, "alpha", "tied") | attributes(self.outcome, "q", "time", "cost", "warnings")
        if self.is_simulated:
            found |= {"stderr": self.stderr, "time_stderr": self.outcome.stderr}
        return found

    @property
    def time(self) -> float | None:
        return self.outcome.time

    def across_the_valley(self) -> dict[float, float]:
        """Return ln T at enough values of α to draw the valley."""
        if not (self.is_from_table and self.contest):
            return self.tried
        search = AlphaSearch(self.contest)
        search.best(starts.PER_UNIT)
        return search.measured | self.tried

    def __repr__(self) -> str:
        if self.tied:
            return f"Optimum(tied=({self.tied[0]:g}, {self.tied[1]:g}), {self.outcome})"
        alpha = Uncertain(self.alpha, self.stderr) if self.stderr else f"{self.alpha:.6g}"
        return f"Optimum(alpha={alpha}, {self.outcome})"


def _problem(
    model: Model, policy: str, method: MethodOption, highest: float, cost: Any, loss: Any = 0.0
) -> SearchProblem:
    budget = check_budget(policy, cost)
    model, loss = check_model(model), LOSS.check(loss)
    solver = as_method(method, "arrival" if loss else None)
    solver.require_alpha("a search for the best α")
    return SearchProblem(model, policy, solver, ALPHA.check(highest), budget, loss)


def _exact_optimum(search: AlphaSearch, digits: int | None) -> Optimum:
    problem, per_unit = search.problem, None if digits is None else 10**digits
    # Where a table knows the valley, three solves confirm it.
    start = starts.start_for(problem, per_unit)
    if start is not None and (alpha := search.best_near(start, starts.PER_UNIT)) is not None:
        return Optimum(alpha, None, search.outcomes[alpha], 0.0, problem, search.measured, is_from_table=True)
    alpha = search.best(per_unit)
    found = search.outcomes.get(alpha) or problem.outcome(alpha)
    return Optimum(alpha, search.tied(alpha), found, 0.0, problem, search.measured)


def _noisy_optimum(search: NoisySearch, digits: int | None) -> Optimum:
    problem = search.problem
    floor, tied = search.best()
    alpha = min(round(floor, 4 if digits is None else digits), problem.highest)
    return Optimum(alpha, tied, problem.outcome(alpha), stderr_of(floor), problem, dict(search.tried))


def _search(problem: SearchProblem, digits: int | None, progress: Progress) -> Optimum:
    """To be called by a public function, whose caller a warning points at."""
    search = (AlphaSearch if problem.method.seed is None else NoisySearch)(problem, progress)
    warn_if_long(search.seconds, "search", stacklevel=4)
    if isinstance(search, AlphaSearch):
        best = _exact_optimum(search, digits)
    else:
        best = _noisy_optimum(search, digits)
    progress(1.0)
    if best.time is None:
        return replace(best, alpha=math.nan)
    return best


def _alpha_alone(best: Optimum, problem: SearchProblem) -> float:
    """Return the best α for a function that gives nothing else, and so cannot say that there is none."""
    if best.time is None:
        most = shortcut_range(problem.model.d, problem.model.L).high
        if problem.cost is None:
            cause, parameter = f'policy = "{problem.policy}" at q = {exact(problem.model.q)}', "q"
        else:
            cause, parameter = f"cost = {exact(problem.cost)}", "cost"
        raise ParameterError(
            f"No α from 0 to {problem.highest:g} has a network with {cause}: each would need more than the "
            f"{exact(most)} shortcuts per site that L = {exact(problem.model.L)} allows.",
            parameter,
        )
    if best.is_simulated:
        return Uncertain(best.alpha, best.stderr)
    return best.alpha


def _too_good(best: Optimum) -> str:
    return f"α = {rounded(best.alpha)} looks best by a time that no lattice has."


def optimum(
    model: Model,
    policy: str = "fixed",
    *,
    method: MethodOption = DEFAULT_METHOD,
    cost: float | None = None,
    highest: float = ALPHA.high,
    digits: int | None = None,
    loss: float = 0.0,
    progress: ProgressOption = silent,
) -> Optimum:
    """The α with the shortest time at this d, q and L, and whether others tie with it.

    Parameters
    ----------
    model : Model
        Its q is read as q(d), the value at α = d.
    policy : {"fixed", "small-world", "equal-cost"}
        How q follows α, as in `rescale`.
    method : {"continuum", "calibrated", "shells", "lattice"} or Method
        As in `solve`. For counted steps use "calibrated".
    cost : float, optional
        The budget of "equal-cost", as in `rescale`.
    highest : float
        Where the search ends. It begins at α = 0.
    digits : int, optional
        Search only the α with so many decimals. Otherwise it is found to about 10⁻⁴.
    loss : float
        With a loss at each move, find the α at which most messages arrive, by a method of `delivery`.
    progress : bool or callable, optional
        True shows a bar. A function is called with the fraction done, and stops the call if it raises.

    Returns
    -------
    Optimum
        Its `alpha`, `time` and `outcome`. If no single α is best, `tied` has the ends of the stretch that
        does as well. From a random method, `stderr` is the standard error of α.

    Raises
    ------
    TooLargeError
        Before any work, if the job is too large for its method.

    Warns
    -----
    MethodWarning
        If `method` is left at its default, and the answer is one that no lattice has.

    Examples
    --------
    >>> import navsw
    >>> best = navsw.optimum(navsw.Model(L=1024), "equal-cost", method="calibrated", digits=1)
    >>> best.alpha, round(best.time)
    (2.9, 30)
    """
    progress = callback(progress, "optimum")
    problem = _problem(model, policy, method, highest, cost, loss)
    best = _search(problem, None if digits is None else DIGITS.check(digits), progress)
    if is_misleading(best.outcome, policy):
        warn_if_unchosen(method, _too_good(best))
    return best


def best_alpha(
    model: Model,
    policy: str = "fixed",
    *,
    method: MethodOption = DEFAULT_METHOD,
    cost: float | None = None,
    highest: float = ALPHA.high,
    progress: ProgressOption = silent,
) -> float:
    """The α with the shortest time at this d, q and L.

    In an endless network at fixed q it is d [1]_.

    Parameters
    ----------
    model : Model
        Its q is read as q(d), the value at α = d.
    policy : {"fixed", "small-world", "equal-cost"}
        How q follows α, as in `rescale`.
    method : {"continuum", "calibrated", "shells", "lattice"} or Method
        As in `solve`. For counted steps use "calibrated".
    cost : float, optional
        The budget of "equal-cost", as in `rescale`.
    highest : float
        Where the search ends. It begins at α = 0.
    progress : bool or callable, optional
        True shows a bar. A function is called with the fraction done, and stops the call if it raises.

    Returns
    -------
    float
        That of `optimum`, to about 10⁻⁴. At q = 0 every α ties, and it is 0. From a random method it is an
        `Uncertain`, which has a `stderr`.

    Raises
    ------
    TooLargeError
        Before any work, if the job is too large for its method.
    ParameterError
        If no α has a network, as on too large a budget.

    Warns
    -----
    MethodWarning
        If the answer is only the end of the range, or the default method misleads.

    References
    ----------
    .. [1] J. Kleinberg, "Navigation in a small world", Nature 406, 845, 2000.

    Examples
    --------
    >>> import navsw
    >>> round(navsw.best_alpha(navsw.Model(L=1e6), "equal-cost", method="calibrated"), 1)
    2.8
    """
    progress = callback(progress, "best_alpha")
    problem = _problem(model, policy, method, highest, cost)
    best = _search(problem, None, progress)
    if best.alpha == highest > 0:
        advice = "A larger α may be faster still." if problem.method.counts_steps else ADVICE
        warnings.warn(
            f"α = {highest:g} is only the end of the range searched. {advice}", MethodWarning, stacklevel=2
        )
    elif is_misleading(best.outcome, policy):
        warn_if_unchosen(method, _too_good(best))
    return _alpha_alone(best, problem)


def best_alpha_with_loss(
    model: Model,
    loss: float,
    policy: str = "fixed",
    method: MethodOption = "shells",
    highest: float = ALPHA.high,
    *,
    progress: ProgressOption = silent,
) -> float:
    """The α at which most messages arrive.

    Parameters
    ----------
    model : Model
        Its q is read as q(d), the value at α = d.
    loss : float
        The chance that a move loses the message, from 0 to below 1.
    policy : {"fixed", "small-world", "equal-cost"}
        How q follows α, as in `rescale`.
    method : {"shells", "lattice", "simulation"} or Method
        As in `delivery`.
    highest : float
        Where the search ends. It begins at α = 0.
    progress : bool or callable, optional
        True shows a bar. A function is called with the fraction done, and stops the call if it raises.

    Returns
    -------
    float
        Without loss all arrive, and it is the α of the shortest time.

    Raises
    ------
    TooLargeError
        Before any work, if the job is too large for its method.

    Examples
    --------
    >>> import navsw
    >>> round(navsw.best_alpha_with_loss(navsw.Model(L=1024), 0.25), 1)
    1.6
    """
    progress = callback(progress, "best_alpha_with_loss")
    problem = _problem(model, policy, as_method(method, "arrival"), highest, None, loss)
    return _alpha_alone(_search(problem, None, progress), problem)


def winning_side(model: Model, lead: float = 1.0, method: MethodOption = "continuum") -> int | None:
    """The smallest power of two from which α = d is more than `lead` times as fast as both α = 0 and α = 2d.

    By the method's T at this d and q. None if no L in range will do. A slow method is tried from the smallest
    side up, and raises TooLargeError if it runs out first.
    """
    solver = as_method(method)

    def wins(power: int) -> bool:
        sized = model.resized(2**power)
        navigable, *rivals = (solver.time(sized.replace(alpha=n * model.d)) for n in (1, 0, 2))
        return lead * navigable * (1 + 1e-6) < min(rivals)

    loses, winner = int(math.log2(SIDE.low)) - 1, int(math.log2(SIDE.high))
    if not solver.is_quick:
        return next((2**power for power in range(loses + 1, winner) if model.q and wins(power)), None)
    if not wins(winner):
        return None
    while winner - loses > 1:
        middle = (loses + winner) // 2
        loses, winner = (loses, middle) if wins(middle) else (middle, winner)
    return int(2**winner)
