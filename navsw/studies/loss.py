"""Lost messages: the share that arrives when any move can lose one, and how long those take."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

from navsw.model import Model, ParameterError, Range, check_model
from navsw.notation import exact, rounded, rounded_exp
from navsw.results import Result, stderr_of
from navsw.solvers import calibrated
from navsw.solvers.equations import (
    CALIBRATED,
    LATTICE,
    SHELLS,
    SIMULATION,
    MethodOption,
    as_method,
    names_that_can,
)
from navsw.solvers.method import Method, check_arrival
from navsw.solvers.progress_bar import ProgressOption, callback
from navsw.solvers.seeds import Seed, whole_seed
from navsw.solvers.shortcut_law import name_of_law
from navsw.solvers.simulated import Simulated
from navsw.solvers.steps import simulated_loss
from navsw.solvers.work import Estimate, Progress, silent, total
from navsw.studies.sampling import sampling

DELIVERY_METHODS = names_that_can("arrival")
AUTO = "auto"  # not a method, but a choice among them

_LATTICE_SECONDS, _SAMPLE_SECONDS = 0.5, 1.0
_ROUTES = 10_000
_HOPELESS = 100
"""Where a route of the mean length arrives with a chance below e to minus this, no sample is tried."""

_VAGUEST = 0.15
"""A simulation tells the arrival if its relative standard error is below this."""


class _HalfOpen(Range):
    def describe(self) -> str:
        return f"a number from {exact(self.low)} to below {exact(self.high)}"

    def check(self, value: object) -> float:
        number: float = super().check(value)
        if number == self.high:
            raise self.refusal(value, "is out of range")
        return number


LOSS: Range = _HalfOpen("loss", 0, 1)
"""The chance that a move loses the message."""


def rounded_chance(log_chance: float, digits: int = 3) -> str:
    """As `notation.rounded`, from the natural logarithm, so that a tiny chance never reads 0."""
    return rounded_exp(log_chance, digits)


def bound_is_exact(model: Model) -> bool:
    """Whether the shell equation gives the lattice's own arrivals."""
    return SHELLS.accuracy(model.d) == 0 or model.q == 0


@dataclass(frozen=True, repr=False)
class Delivery(Result):
    """The chance of arriving when each move may lose the message, and the mean `time` of those that do.

    `log_arrival` is its natural logarithm, which stays accurate where `arrival` rounds to 0. Only a
    simulation has standard errors.
    """

    _REPORTED = "loss", "arrival", "arrival_stderr", "log_arrival", "is_bound", "time", "time_stderr"
    model: Model
    loss: float
    log_arrival: float
    time: float
    method: str
    log_arrival_stderr: float | None = None
    time_stderr: float | None = None
    seed: int | None = None
    law: str = ""  # its name, if it is not the model's power

    @property
    def arrival(self) -> float:
        return math.exp(self.log_arrival)

    @property
    def arrival_stderr(self) -> float | None:
        return None if self.log_arrival_stderr is None else self.arrival * self.log_arrival_stderr

    @property
    def is_bound(self) -> bool:
        """Whether the lattice delivers at most about this share. `time` is then only a rough guide."""
        return self.method == SHELLS.name and not bound_is_exact(self.model) and self.loss > 0

    def __repr__(self) -> str:
        arrival, time = rounded_chance(self.log_arrival, 4), rounded(self.time, 4)
        if self.log_arrival_stderr and self.time_stderr:
            arrival += f" ± {rounded_chance(self.log_arrival + math.log(self.log_arrival_stderr), 2)}"
            time += f" ± {rounded(self.time_stderr, 2)}"
        if self.is_bound:
            arrival = f"at most about {arrival}"
        return f"Delivery({self.method}, loss {exact(self.loss)}: arrival {arrival}, in {time} steps)"


def _simulated(model: Model, loss: float, weighted: simulated_loss.WeightedSample, seed: int) -> Delivery:
    errors = weighted.log_arrival_stderr, weighted.time_stderr
    return Delivery(model, loss, weighted.log_arrival + 0.0, weighted.time, "simulation", *errors, seed)


@lru_cache(maxsize=1024)
def _affordable_method(model: Model, loss: float) -> Method | None:
    """None stands for a simulation. The settings alone decide, so that a call has one answer."""
    if loss == 0:
        return CALIBRATED
    if bound_is_exact(model):
        return SHELLS
    if LATTICE.estimate_arrival(model).seconds <= _LATTICE_SECONDS:
        return LATTICE
    return SHELLS if -math.log1p(-loss) * calibrated.solve(model).time > _HOPELESS else None


def has_only_bound(model: Model, loss: float) -> bool:
    """Whether it is plain, without any work, that "auto" can give no more than the shell equation's bound."""
    return not bound_is_exact(model) and _affordable_method(model, loss) is SHELLS


def may_simulate(model: Model, loss: float) -> bool:
    """Whether the answer of "auto" can depend on the seed."""
    return _affordable_method(model, loss) is None


def estimate_auto_delivery(model: Model, *losses: float) -> Estimate:
    """The most time and extra memory that `delivery` by "auto" takes, for all these losses together."""
    methods = [_affordable_method(model, loss) for loss in losses]
    parts = [(LATTICE if method is LATTICE else SHELLS).estimate_arrival(model) for method in methods]
    if None in methods:
        parts.append(sampling(model, _SAMPLE_SECONDS).estimate)
    return total(parts)


def _auto(model: Model, loss: float, seed: int, progress: Progress) -> Delivery:
    method = _affordable_method(model, loss)
    if method and loss == 0:
        return Delivery(model, loss, 0.0, method.solve(model, progress).time, method.name)
    if method:
        return delivery(model, loss, method, progress=progress)
    plan = sampling(model, _SAMPLE_SECONDS)
    if plan.routes * simulated_loss.share_that_counts(model, loss) >= simulated_loss.ENOUGH_TO_TELL:
        weighted = simulated_loss.weight_by_survival(plan.run(seed, progress), loss)
        if (
            weighted.effective_size >= simulated_loss.ENOUGH_TO_TELL
            and weighted.log_arrival_stderr <= _VAGUEST
        ):
            return _simulated(model, loss, weighted, seed)
    return delivery(model, loss, "shells")


def _by_method(model: Model, loss: float, method: Method, progress: Progress) -> Delivery:
    if not method.is_quick:
        method.admit_arrival(model)
    log_arrival, time = check_arrival(method, method.arrival(model, loss, progress))
    found = Delivery(
        model, loss, float(log_arrival), float(time), method.name, law=name_of_law(method.shortcut_law)
    )
    if method.seed is None:
        return found
    return replace(
        found, log_arrival_stderr=stderr_of(log_arrival), time_stderr=stderr_of(time), seed=method.seed
    )


def delivery(
    model: Model,
    loss: float,
    method: MethodOption = "lattice",
    *,
    routes: int = _ROUTES,
    seed: Seed = 0,
    leap: bool = False,
    progress: ProgressOption = silent,
) -> Delivery:
    """What arrives from r = ⌊L/4⌋ if any move may lose the message, as in [1]_.

    Parameters
    ----------
    model : Model
        The network's parameters.
    loss : float
        The chance that a move loses the message, from 0 to below 1.
    method : {"lattice", "shells", "simulation", "auto"} or Method
        "lattice" is exact. "shells" serves any L: it is exact in d = 1, and above that an upper bound on the
        arrival, which can be many times too high. "auto" takes the truest that can tell in about a second,
        and the result's `method` says which.
    routes : int
        For "simulation". A `Simulated` has its own routes, seed and leap.
    seed : int, SeedSequence, Generator or None
        Names the random numbers. None takes fresh ones, and the result records which.
    leap : bool
        For "simulation", as in `simulate`.
    progress : bool or callable, optional
        True shows a bar. A function is called with the fraction done, and stops the call if it raises.

    Returns
    -------
    Delivery
        The chance of `arrival`, and the mean `time` of the messages that arrive.

    Raises
    ------
    TooLargeError
        Before any work, if the job is too large for its method.

    References
    ----------
    .. [1] P. S. Dodds, R. Muhamad and D. J. Watts, "An experimental study of search in global social
       networks", Science 301, 827, 2003.

    Examples
    --------
    >>> import navsw
    >>> found = navsw.delivery(navsw.Model(L=64), 0.25, "auto")
    >>> found.method, round(found.arrival, 3)
    ('lattice', 0.048)
    """
    progress = callback(progress, "delivery")
    model, loss, seed = check_model(model), LOSS.check(loss), whole_seed(seed)
    if isinstance(method, Simulated) and (routes, seed, leap) != (_ROUTES, 0, False):
        raise ParameterError(
            f"method = {method!r} has its own routes, seed and leap: give them to it, not to delivery.",
            "method",
        )
    if isinstance(method, str) and method == AUTO:
        found = _auto(model, loss, seed, progress)
    elif (solver := as_method(method, "arrival")) is SIMULATION:
        weighted = simulated_loss.arrival(model, loss, routes, seed, leap, progress)
        found = _simulated(model, loss, weighted, seed)
    else:
        found = _by_method(model, loss, solver, progress)
    progress(1.0)
    return found
