"""What every way of finding the mean time has in common. The studies know a method by this alone."""

import math
import numbers
from abc import ABC, abstractmethod
from collections.abc import Callable

import numpy as np

from navsw.model import Model, ParameterError, excerpt
from navsw.results import Uncertain, stderr_of
from navsw.solvers import shells
from navsw.solvers.curve import Curve, SampledCurve
from navsw.solvers.work import Estimate, Progress, admit, in_turn, silent, total

_CURVE_POINTS = 12


class Method(ABC):
    """A way to find the mean number of steps, for the `method=` of `solve`, `sweep`, `optimum` and the rest.

    A subclass needs only `mean_steps`. The other members have defaults that suit the model's own lattice.

    Attributes
    ----------
    name : str
        What results call it. By default it is the name of the class.
    seed : int or None
        A method with random answers has one. Its answers for different networks must be independent.
    counts_steps : bool
        Whether every move takes one step. In the paper's continuum a shortcut takes no time.
    """

    seed: int | None = None
    counts_steps = True
    is_quick = False  # whether it takes milliseconds at any size, so that a study need not ask its cost
    _job, _advice = "for this method", "Use a smaller network."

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
        return shells.mean_length(model)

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
        return SampledCurve(model, r, tau, self.cost(model), errors, self.name, self.seed)

    def arrival(self, model: Model, loss: float, progress: Progress = silent) -> tuple[float, float]:
        """With a loss at each move: ln of the chance of arriving, and the mean steps of those that do."""
        raise self._has_no_loss()

    def estimate_arrival(self, model: Model) -> Estimate:
        raise self._has_no_loss()

    def _has_no_loss(self) -> ParameterError:
        return ParameterError(
            f'method = {self.name!r} has no lost messages: use "shells" or "lattice".', "method"
        )

    def admit(self, model: Model, estimate: Callable[[Model], Estimate] | None = None) -> None:
        """Refuses a model that it cannot solve, or a job that is too large: by default, `time`."""
        self.check(model)
        admit(model, estimate or self.estimate, self._job, self._advice)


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
