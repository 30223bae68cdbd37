"""The four methods that solve an equation, and the table of all the methods that have a name."""

from functools import lru_cache
from typing import TypeAlias

from navsw.model import Model, ParameterError, excerpt
from navsw.solvers import calibrated, continuum, lattice, shells
from navsw.solvers.curve import Curve
from navsw.solvers.lattice.shortcuts import Shortcuts
from navsw.solvers.method import Ability, Method
from navsw.solvers.shortcut_law import SIMULATE_THE_LAW, ShortcutLaw, check_law, name_of_law, with_law
from navsw.solvers.simulated import Simulated
from navsw.solvers.steps import lattice_loss, master, shell_averages
from navsw.solvers.steps.distribution import Distribution
from navsw.solvers.work import Estimate, Progress, silent


class _Equation(Method):
    """One solve gives the whole curve."""

    is_quick = True
    follows_theory = True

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

    def distribution(self, model: Model, source: tuple[int, ...] | None, progress: Progress) -> Distribution:
        if source is not None:
            raise ParameterError(
                'source needs method="lattice": the shell equation knows no sites.', "source"
            )
        _, std = shell_averages.spread(model, progress)
        return Distribution(model, shells.solve(model).time, std, self.name)


class Lattice(_Equation):
    """The exact recursion on the torus, under any law of shortcuts. `Lattice()` is the method "lattice".

    Parameters
    ----------
    law : callable, optional
        It takes an array of distances l ≥ 1, as floats, and returns their weights, which may be 0. A shortcut
        ends on a given site at distance l with a chance in proportion to that weight. The model's α is then
        ignored, and the cost uses the law's own mean length. By default the weight is l^−α.

    Examples
    --------
    >>> import navsw
    >>> import numpy as np
    >>> curve = navsw.solve(navsw.Model(L=256), navsw.Lattice(law=lambda l: np.exp(-l / 12)))
    >>> round(curve.time, 3), round(curve.cost, 3)
    (21.632, 24.008)
    """

    is_quick = False
    _job = "for the exact lattice solver"

    def __init__(self, law: ShortcutLaw | None = None) -> None:
        self.law = self.shortcut_law = check_law(law)

    @property
    def name(self) -> str:
        return with_law("lattice", name_of_law(self.law))

    def __repr__(self) -> str:
        if self.law is None:
            return "Lattice()"
        return f"Lattice(law={name_of_law(self.law)!r})"

    def _advice(self, model: Model) -> str:
        if self.law is None:
            return 'Use method="calibrated".'
        return SIMULATE_THE_LAW

    def solve(self, model: Model, progress: Progress = silent) -> Curve:
        return lattice.solve(model, progress, self.law)

    def time(self, model: Model, progress: Progress = silent) -> float:
        if self.law is None:
            return super().time(model, progress)
        # A law may read a variable that changes between calls, so its answers are never remembered.
        return self.solve(model, progress).time

    def estimate(self, model: Model) -> Estimate:
        return lattice.estimate(model, self.law)

    def cost(self, model: Model) -> float:
        """Summed over every length, so that it is the curve's own to the last digit."""
        return model.q * Shortcuts.of(model, law=self.law).mean_length

    def accuracy(self, d: int) -> float:
        return 0.0

    def arrival(self, model: Model, loss: float, progress: Progress = silent) -> tuple[float, float]:
        return lattice_loss.arrival(model, loss, progress, self.law)

    def estimate_arrival(self, model: Model) -> Estimate:
        return lattice_loss.estimate_delivery(model)

    def admit_arrival(self, model: Model) -> None:
        lattice_loss.admit_delivery(model, self.law)

    def distribution(self, model: Model, source: tuple[int, ...] | None, progress: Progress) -> Distribution:
        if source is None:
            probabilities = master.probabilities(model, progress, self.law)
        else:
            probabilities = master.probabilities_from(model, source, progress, self.law)
        return Distribution.of(model, probabilities, self.name, law=name_of_law(self.law))


CONTINUUM, LATTICE, SHELLS, CALIBRATED = Continuum(), Lattice(), Shells(), Calibrated()
SIMULATION = Simulated()

_BY_NAME: dict[str, Method] = {
    method.name: method for method in (CONTINUUM, LATTICE, SHELLS, CALIBRATED, SIMULATION)
}
"""Every method that has a name. Each says by `can` what it is able to do."""

METHODS = tuple(name for name, method in _BY_NAME.items() if method.seed is None)
"""The names of those that solve an equation, and so have no noise."""

MethodOption: TypeAlias = str | Method

_LACKING = {"arrival": "has no lost messages", "distribution": "has no distribution of the steps"}


def names_that_can(ability: Ability | None) -> tuple[str, ...]:
    """Return the names of the methods that have this ability, or of all."""
    return tuple(name for name, method in _BY_NAME.items() if ability is None or method.can(ability))


def as_method(method: object, ability: Ability | None = None) -> Method:
    """Return the method that a `method=` stands for. If the study needs an `ability`, it must have it."""
    if isinstance(method, type) and issubclass(method, Method):
        raise ParameterError(
            f"method = {method.__name__} is a class: call it, as in {method.__name__}().", "method"
        )
    if isinstance(method, str):
        method = _BY_NAME.get(method, method)
    if not isinstance(method, Method):
        raise ParameterError(
            f"method = {excerpt(method)} is not known: method must be one of "
            f"{', '.join(names_that_can(ability))}, or a navsw.Method such as navsw.Simulated().",
            "method",
        )
    if ability and not method.can(ability):
        raise ParameterError(
            f"method = {method.name!r} {_LACKING[ability]}: method must be one of "
            f"{', '.join(names_that_can(ability))}, or a navsw.Method that defines `{ability}`.",
            "method",
        )
    return method
