"""What every way of finding the mean time has in common. The studies know a method by this alone."""

import math
import numbers
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Literal, TypeAlias

import numpy as np

from navsw.model import Model, ParameterError, excerpt
from navsw.results import Uncertain, stderr_of
from navsw.solvers import shells
from navsw.solvers.curve import Curve, SampledCurve
from navsw.solvers.lattice.shortcuts import Shortcuts
from navsw.solvers.shortcut_law import ShortcutLaw, name_of_law
from navsw.solvers.steps.distribution import Distribution
from navsw.solvers.work import Estimate, Progress, admit, in_turn, silent, total

_CURVE_POINTS = 12

Ability: TypeAlias = Literal["arrival", "distribution"]
"""What a method may be able to do, besides finding the mean time."""


class Method(ABC):
    """A way to find the mean number of steps, for the `method=` of `solve`, `sweep`, `optimum` and the rest.

    A subclass needs only `mean_steps`. The other members have defaults that suit the model's own lattice.
    One that also defines `arrival` can be used with lost messages.

    Attributes
    ----------
    name : str
        What results call it. By default it is the name of the class.
    seed : int or None
        A method with random answers has one. Its answers for different networks must be independent.
    counts_steps : bool
        Whether every move takes one step. In the paper's continuum a shortcut takes no time.
    follows_theory : bool
        Whether its best α lies near the theory's, so that `optimum` need only search there. By default the
        whole range is searched.
    shortcut_law : callable or None
        The weights of its shortcuts by distance, if they are not the model's power. It then ignores α.
    """

    seed: int | None = None
    counts_steps = True
    follows_theory = False
    shortcut_law: ShortcutLaw | None = None
    is_quick = False  # whether it takes milliseconds at any size, so that a study need not ask its cost
    _job = "for this method"  # as a refusal names it

    @property
    def name(self) -> str:
        return type(self).__name__

    @abstractmethod
    def mean_steps(self, model: Model, r: int, progress: Progress) -> float:
        """From distance `r`. A random answer is an `Uncertain`. `progress` may be told the fraction done."""

    def check(self, model: Model) -> None:
        """Raises `ParameterError` if the method cannot solve this model at any cost."""
        return

    def estimate(self, model: Model) -> Estimate:
        """The rough seconds and bytes that `time` takes. Beyond ten minutes or 2 GB it is refused."""
        return Estimate(0, 0)

    def accuracy(self, d: int) -> float | None:
        """The most by which it misses the lattice, relatively and apart from noise, if that is known."""
        return None

    def mean_length(self, model: Model) -> float:
        """l̄ of a shortcut, which gives the cost 𝓛 = q·l̄."""
        if self.shortcut_law is not None:
            return Shortcuts.of(model, law=self.shortcut_law).mean_length
        return shells.mean_length(model)

    def mean_length_at_d(self, model: Model) -> float:
        """l̄ of the power with α = d, whose cost is the usual budget of "equal-cost" under any law."""
        at_d = model.replace(alpha=model.d)
        if self.shortcut_law is not None:
            return shells.mean_length(at_d)
        return self.mean_length(at_d)

    def cost(self, model: Model) -> float:
        return model.q * self.mean_length(model)

    def reach(self, model: Model) -> float:
        """The distance that `time` is for."""
        return model.L // 4

    def time(self, model: Model, progress: Progress = silent) -> float:
        """T, the mean steps from a quarter of the side."""
        return self.mean_steps(model, model.L // 4, progress)

    def solve(self, model: Model, progress: Progress = silent) -> Curve:
        """τ at a dozen distances up to a quarter of the side."""
        # Each of the shorter distances is taken to cost at most as much as T.
        self.admit(model, lambda sized: total([self.estimate(sized)] * _CURVE_POINTS))
        shorter = {round(r) for r in np.geomspace(1, float(model.L // 4), _CURVE_POINTS)[:-1]}
        distances = sorted(shorter | {model.L // 4})
        turns = in_turn(distances, progress)
        answers = [check_time(self, self.mean_steps(model, r, report)) for r, report in turns]
        progress(1.0)
        return self._curve(model, distances, answers)

    def _curve(self, model: Model, distances: list[int] | list[float], answers: list[float]) -> SampledCurve:
        r, tau, errors = (
            np.array([0, *values], float) for values in (distances, answers, map(stderr_of, answers))
        )
        law = name_of_law(self.shortcut_law)
        return SampledCurve(model, r, tau, self.cost(model), errors, self.name, self.seed, law=law)

    def arrival(self, model: Model, loss: float, progress: Progress = silent) -> tuple[float, float]:
        """With a loss at each move: ln of the chance of arriving, and the mean steps of those that do.

        Both are from r = ⌊L/4⌋. A random method gives each as an `Uncertain`.
        """
        raise ParameterError(f"method = {self.name!r} has no lost messages.", "method")

    def estimate_arrival(self, model: Model) -> Estimate:
        """The rough seconds and bytes that `arrival` takes: by default, as many as `time`."""
        return self.estimate(model)

    def admit_arrival(self, model: Model) -> None:
        """Refuse a model that it cannot solve, or for which `arrival` is too large a job."""
        self.admit(model, self.estimate_arrival)

    def distribution(self, model: Model, source: tuple[int, ...] | None, progress: Progress) -> Distribution:
        """The chance of each number of steps from a site, or without one from any site at r = ⌊L/4⌋."""
        raise ParameterError(f"method = {self.name!r} has no distribution of the steps.", "method")

    def can(self, ability: Ability) -> bool:
        """Return whether the method defines `arrival`, or `distribution`."""
        return getattr(type(self), ability) is not getattr(Method, ability)

    def admit(self, model: Model, estimate: Callable[[Model], Estimate] | None = None) -> None:
        """Refuses a model that it cannot solve, or a job that is too large: by default, `time`."""
        self.check(model)
        admit(model, estimate or self.estimate, self._job, self._advice(model))

    def _advice(self, model: Model) -> str:
        """What a refusal tells the caller to do instead."""
        return "Use a smaller network."

    def require_alpha(self, study: str) -> None:
        """Refuse a `study` that compares values of α, if the method's law would ignore them."""
        if self.shortcut_law is not None:
            raise ParameterError(
                f"method = {self.name!r} has its own law of shortcuts and ignores α (alpha), so {study} "
                "would compare identical networks. Leave out law=, or loop over the law's own parameter.",
                "law",
            )


def check_time(method: Method, time: object) -> float:
    """A method's answer, which may come from a user's own code."""
    if not (isinstance(time, numbers.Real) and 0 < float(time) < math.inf):
        raise ParameterError(
            f"method = {method.name!r} gave {excerpt(time)} steps: it must give a number above 0.", "method"
        )
    if not isinstance(time, Uncertain):
        return float(time)
    if method.seed is None:
        raise ParameterError(
            f"method = {method.name!r} gave an uncertain answer, so it needs a seed.", "method"
        )
    return time


def check_arrival(method: Method, answer: object) -> tuple[float, float]:
    """Return the answer of a method's `arrival`, which may come from a user's own code."""
    match answer:
        case [log_arrival, time] if isinstance(log_arrival, float | int) and -math.inf < log_arrival <= 0:
            # Adding 0 turns −0.0 into 0.0.
            checked = Uncertain(float(log_arrival) + 0.0, stderr_of(log_arrival))
            return checked, check_time(method, time)
    raise ParameterError(
        f"The arrival of method = {method.name!r} gave {excerpt(answer)}: it must give the natural logarithm "
        "of the chance of arriving, which is 0 or less, and the mean steps of the messages that arrive.",
        "method",
    )
