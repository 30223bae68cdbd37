"""The four methods that solve an equation, and the names that stand for them."""

from functools import lru_cache
from typing import TypeAlias

from navsw.model import Model, ParameterError, excerpt
from navsw.solvers import calibrated, continuum, lattice, shells
from navsw.solvers.curve import Curve
from navsw.solvers.lattice.shortcuts import Shortcuts
from navsw.solvers.method import Method
from navsw.solvers.steps import lattice_loss, shell_averages
from navsw.solvers.work import Estimate, Progress, silent


class _Equation(Method):
    """One solve gives the whole curve."""

    is_quick = True

    def __repr__(self) -> str:
        return repr(self.name)

    def estimate(self, model: Model) -> Estimate:
        return Estimate(0.005, 1e7)

    def mean_steps(self, model: Model, r: int, progress: Progress = silent) -> float:
        return self.solve(model, progress).at(r)

    def time(self, model: Model, progress: Progress = silent) -> float:
        if self.is_quick or progress is silent:
            return _remembered(self, model)
        return self.solve(model, progress).time

    def _time(self, model: Model) -> float:
        return self.solve(model).time


@lru_cache(maxsize=4096)  # the table's five regimes stay put while α moves
def _remembered(method: _Equation, model: Model) -> float:
    return method._time(model)


class Continuum(_Equation):
    name = "continuum"
    counts_steps = False

    def solve(self, model: Model, progress: Progress = silent) -> Curve:
        return continuum.solve(model, progress)

    def mean_length(self, model: Model) -> float:
        return continuum.mean_length(model)

    def reach(self, model: Model) -> float:
        return model.L / 4


class Calibrated(_Equation):
    name = "calibrated"

    def solve(self, model: Model, progress: Progress = silent) -> Curve:
        return calibrated.solve(model, progress)

    def _time(self, model: Model) -> float:
        return calibrated.time(model)

    def accuracy(self, d: int) -> float:
        return 0.0 if d == 1 else calibrated.ACCURACY


class Shells(_Equation):
    name = "shells"

    def solve(self, model: Model, progress: Progress = silent) -> Curve:
        return shells.solve(model, progress)

    def accuracy(self, d: int) -> float | None:
        return 0.0 if d == 1 else None

    def arrival(self, model: Model, loss: float, progress: Progress = silent) -> tuple[float, float]:
        return shell_averages.arrival(model, loss, progress)

    def estimate_arrival(self, model: Model) -> Estimate:
        return shell_averages.estimate_shell_solves(model)


class ExactLattice(_Equation):
    name = "lattice"
    is_quick = False
    _job, _advice = "for the exact lattice solver", 'Use method="calibrated".'

    def solve(self, model: Model, progress: Progress = silent) -> Curve:
        return lattice.solve(model, progress)

    def estimate(self, model: Model) -> Estimate:
        return lattice.estimate(model)

    def cost(self, model: Model) -> float:
        """Summed over every length, so that it is the curve's own to the last digit."""
        return model.q * Shortcuts.of(model).mean_length

    def accuracy(self, d: int) -> float:
        return 0.0

    def arrival(self, model: Model, loss: float, progress: Progress = silent) -> tuple[float, float]:
        return lattice_loss.arrival(model, loss, progress)

    def estimate_arrival(self, model: Model) -> Estimate:
        return lattice_loss.estimate_delivery(model)


CONTINUUM, LATTICE, SHELLS, CALIBRATED = Continuum(), ExactLattice(), Shells(), Calibrated()
_BY_NAME: dict[str, Method] = {method.name: method for method in (CONTINUUM, LATTICE, SHELLS, CALIBRATED)}
METHODS = tuple(_BY_NAME)

MethodOption: TypeAlias = str | Method


def as_method(method: object) -> Method:
    """The method that a `method=` stands for."""
    if isinstance(method, Method):
        return method
    if isinstance(method, str) and method in _BY_NAME:
        return _BY_NAME[method]
    if isinstance(method, type) and issubclass(method, Method):
        raise ParameterError(
            f"method = {method.__name__} is a class: call it, as in {method.__name__}().", "method"
        )
    raise ParameterError(
        f"method = {excerpt(method)} is not known: method must be one of {', '.join(METHODS)}, "
        "or a navsw.Method such as navsw.Simulated().",
        "method",
    )
