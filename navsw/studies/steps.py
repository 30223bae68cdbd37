"""The distribution of the number of steps, the flow toward the target, and lost messages."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np
from scipy.optimize import minimize_scalar

from navsw.model import ALPHA, Model, ParameterError, Range, choose
from navsw.notation import exact, power_of_ten, rounded
from navsw.solvers import shells
from navsw.solvers.lattice.meter import never_falling
from navsw.solvers.seeds import Seed
from navsw.solvers.simulation.settings import check_source
from navsw.solvers.steps import lattice_loss, master, shell_averages, simulated_loss
from navsw.solvers.steps.lattice_loss import estimate_delivery
from navsw.solvers.steps.master import estimate_distribution, estimate_flow
from navsw.solvers.work import Estimate, Floats, Progress, silent, stage
from navsw.studies.optimum import NO_ANSWER, Search, best_alpha
from navsw.studies.policies import POLICIES, rescale

__all__ = [
    "DELIVERY_METHODS",
    "DISTRIBUTION_METHODS",
    "LOSS",
    "Delivery",
    "Distribution",
    "Flow",
    "best_alpha_with_loss",
    "delivery",
    "distribution",
    "estimate_delivery",
    "estimate_distribution",
    "estimate_flow",
    "estimate_shell_solves",
    "flow",
    "rounded_chance",
]

DISTRIBUTION_METHODS = ("lattice", "shells")
DELIVERY_METHODS = ("lattice", "shells", "simulation")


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
    if log_chance > -700:
        return rounded(math.exp(log_chance), digits)
    power = log_chance / math.log(10)
    if power < -1e9:  # the mantissa is lost in the rounding of the exponent
        return f"10^({rounded(power, digits)})"
    mantissa, carry = f"{10 ** (power % 1):.{digits - 1}e}".split("e")
    scale = power_of_ten(math.floor(power) + int(carry))
    return scale if float(mantissa) == 1 else f"{float(mantissa):g} × {scale}"


def estimate_shell_solves(model: Model, count: int = 1) -> Estimate:
    """The time and the extra peak memory of `count` deliveries, or spreads, by the shell equation."""
    each = 1.1e-3 * max(math.log10(model.L) - 0.7, 0.5) * (2 if model.q > 1 else 1)
    return Estimate(count * each, 2e7)


@dataclass(frozen=True, eq=False, repr=False)
class Distribution:
    """The number of steps to the target: `probabilities[n]` is the chance of exactly n."""

    model: Model
    mean: float
    std: float
    method: str
    _known: Floats | None = None

    @classmethod
    def of(cls, model: Model, probabilities: Floats) -> "Distribution":
        """From the lattice's exact probabilities."""
        # About the likeliest number, so that a tiny spread is not lost in the rounding of the mean.
        mode = int(probabilities.argmax())
        beyond = np.arange(len(probabilities), dtype=np.float64) - mode
        shift = float(probabilities @ beyond)
        std = math.sqrt(probabilities @ (beyond - shift) ** 2)
        return cls(model, mode + shift, std, "lattice", probabilities)

    @cached_property
    def probabilities(self) -> Floats:
        """By the shell equation they are worked out when first read, or refused if L is too large."""
        chances = master.shell_probabilities(self.model) if self._known is None else self._known
        chances.flags.writeable = False
        return chances

    def __repr__(self) -> str:
        return f"Distribution({self.method}: mean {rounded(self.mean, 4)} steps, std {rounded(self.std, 4)})"


@dataclass(frozen=True, eq=False, repr=False)
class Flow:
    """Where a message from `source` may be after each step, with the target at index 0.

    `probabilities[t]` has shape (L,)*d and sums to 1, since a message that has arrived stays. `distribution`
    is that of its number of steps.
    """

    method: ClassVar[str] = "lattice"
    model: Model
    source: tuple[int, ...]
    probabilities: Floats
    distribution: Distribution

    def __repr__(self) -> str:
        return f"Flow(from {self.source}, t = 0 to {len(self.probabilities) - 1}: {self.distribution})"


@dataclass(frozen=True, repr=False)
class Delivery:
    """The chance of arriving when each move may lose the message, and the mean `time` of those that do.

    `log_arrival` is its natural logarithm, which stays accurate where `arrival` rounds to 0. Only a
    simulation has standard errors.
    """

    model: Model
    loss: float
    log_arrival: float
    time: float
    method: str
    log_arrival_stderr: float | None = None
    time_stderr: float | None = None

    @property
    def arrival(self) -> float:
        return math.exp(self.log_arrival)

    @property
    def arrival_stderr(self) -> float | None:
        return None if self.log_arrival_stderr is None else self.arrival * self.log_arrival_stderr

    def __repr__(self) -> str:
        arrival, time = rounded_chance(self.log_arrival, 4), rounded(self.time, 4)
        if self.log_arrival_stderr and self.time_stderr:
            arrival += f" ± {rounded_chance(self.log_arrival + math.log(self.log_arrival_stderr), 2)}"
            time += f" ± {rounded(self.time_stderr, 2)}"
        return f"Delivery({self.method}, loss {exact(self.loss)}: arrival {arrival}, in {time} steps)"


def distribution(model: Model, method: str = "lattice", *, progress: Progress = silent) -> Distribution:
    """The distribution of the number of steps from r = ⌊L/4⌋.

    "lattice" is exact. "shells" gives the mean and the spread at any L.
    """
    if choose("method", method, DISTRIBUTION_METHODS) == "lattice":
        return Distribution.of(model, master.probabilities(model, progress))
    _, std = shell_averages.spread(model, progress)
    return Distribution(model, shells.solve(model).time, std, method)


def flow(model: Model, source: Sequence[int], *, progress: Progress = silent) -> Flow:
    """The master equation's P_k(t) on the whole torus, exactly. `source` is d coordinates."""
    site = check_source(model, source)
    frames = master.frames(model, site, progress)
    at_target = frames.reshape(len(frames), -1)[:, 0]
    steps = Distribution.of(model, at_target.copy())
    at_target[:] = np.minimum(at_target.cumsum(), 1)
    frames.flags.writeable = False
    return Flow(model, site, frames, steps)


def delivery(
    model: Model,
    loss: float,
    method: str = "lattice",
    *,
    routes: int = 10_000,
    seed: Seed = 0,
    progress: Progress = silent,
) -> Delivery:
    """What arrives from r = ⌊L/4⌋ if each move loses the message with probability `loss`.

    "lattice" is exact, "shells" serves any L, and "simulation" takes `routes` and `seed`.
    """
    loss = LOSS.check(loss)
    if choose("method", method, DELIVERY_METHODS) == "simulation":
        log_arrival, time, *errors = simulated_loss.arrival(model, loss, routes, seed, progress)
        return Delivery(model, loss, log_arrival + 0.0, time, method, errors[0], errors[1])
    solver = lattice_loss if method == "lattice" else shell_averages
    log_arrival, time = solver.arrival(model, loss, progress)
    return Delivery(model, loss, log_arrival + 0.0, time, method)  # adding zero turns −0.0 into 0.0


class _LossSearch(Search):
    """For T it takes the fixed number of steps that would lose as many, which is T at a vanishing loss."""

    loss: float

    def __call__(self, alpha: float) -> float:
        if alpha not in self.tried:
            start, end = (min((len(self.tried) + n) / self.expected, 0.99) for n in (0, 1))
            try:
                scaled = rescale(self.model.replace(alpha=alpha), self.policy, self.method)
            except ParameterError:
                self.tried[alpha] = NO_ANSWER
            else:
                found = delivery(scaled, self.loss, self.method, progress=stage(self.progress, start, end))
                self.tried[alpha] = math.log(found.log_arrival / math.log1p(-self.loss))
        return self.tried[alpha]


def best_alpha_with_loss(
    model: Model,
    loss: float,
    policy: str = "fixed",
    method: str = "shells",
    highest: float = ALPHA.high,
    *,
    progress: Progress = silent,
) -> float:
    """The α from 0 to `highest` at which most messages arrive, to about 0.01, by "shells" or "lattice".

    Without loss they all do, and the answer is its limit: the α of the shortest mean time.
    """
    loss, highest = LOSS.check(loss), ALPHA.check(highest)
    policy, method = choose("policy", policy, POLICIES), choose("method", method, DISTRIBUTION_METHODS)
    if loss < 1e-100 or model.q == 0:
        return best_alpha(model, policy, method=method, highest=highest, progress=progress)
    scan = [*np.arange(0, highest, 0.25).tolist(), highest]
    search = _LossSearch(model, policy, method, never_falling(progress), len(scan) + 10)
    search.loss = loss
    for low, _, high in search.dips(scan, 1e-3):
        minimize_scalar(search, bounds=(low, high), method="bounded", options={"xatol": 1e-3})
    return search.finish()
