"""One question asked across α, q or L."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from navsw.model import ALPHA, SIDE, Model, ParameterError, check_model, excerpt, shortcut_range
from navsw.results import Json, Plottable, attributes
from navsw.solvers.defaults import DEFAULT_METHOD, warn_if_unchosen
from navsw.solvers.equations import MethodOption, as_method
from navsw.solvers.method import Method
from navsw.solvers.progress_bar import ProgressOption, callback
from navsw.solvers.shortcut_law import name_of_law
from navsw.solvers.simulation.settings import as_list
from navsw.solvers.work import Floats, in_turn, silent, warn_if_long
from navsw.studies.exponents import exponent
from navsw.studies.policies import OUT_OF_RANGE, Outcome, check_budget, is_misleading, network_under, outcome

T = TypeVar("T")


@dataclass(frozen=True, repr=False)
class Sweep(Plottable):
    """A row for each of the `values` of the parameter `over`.

    `alpha`, `q`, `L`, `time`, `stderr` and `cost` are its columns, where q is the policy's. In a row without
    a network the results are NaN, and its entry of `outcomes` says why. `budget` is any `cost=` that was
    given.
    """

    model: Model
    over: str
    values: tuple[Any, ...]
    outcomes: tuple[Outcome, ...]
    policy: str
    method: str
    budget: float | None = None
    _solver: Method | None = field(default=None, compare=False)

    @property
    def solver(self) -> Method:
        """The method itself, of which `method` is the name."""
        return self._solver or as_method(self.method)

    @property
    def law(self) -> str:
        """The name of the method's law of shortcuts. It is empty for the model's own power."""
        return name_of_law(self.solver.shortcut_law)

    @property
    def seed(self) -> int | None:
        return self.solver.seed

    def __len__(self) -> int:
        return len(self.values)

    def __repr__(self) -> str:
        return f"Sweep({len(self)} values of {self.over}, policy={self.policy!r}, method={self.method!r})"

    def _setting(self, name: str) -> list[Any]:
        return list(self.values) if self.over == name else [getattr(self.model, name)] * len(self)

    def _result(self, name: str) -> Floats:
        return np.array([getattr(found, name) for found in self.outcomes], dtype=np.float64)

    @property
    def alpha(self) -> Floats:
        return np.array(self._setting("alpha"), dtype=np.float64)

    @property
    def L(self) -> NDArray[Any]:
        """Whole numbers, or floats if any is beyond 64 bits."""
        sides = self._setting("L")
        return np.array(sides, dtype=np.int64 if max(sides, default=0) < 2**63 else np.float64)

    @property
    def q(self) -> Floats:
        return self._result("q")

    @property
    def time(self) -> Floats:
        return self._result("time")

    @property
    def stderr(self) -> Floats:
        """Of the times. It is 0 unless the method is random."""
        return np.where(np.isnan(self.time), np.nan, self._result("stderr"))

    @property
    def cost(self) -> Floats:
        return self._result("cost")

    def _columns(self) -> Json:
        errors = ["stderr"] if self.is_simulated else []
        alpha = [] if self.law else ["alpha"]
        return attributes(self, *alpha, "q", "L", "time", *errors, "cost")

    def _report(self) -> Json:
        return {"policy": self.policy} | self._columns() | {"L": self._setting("L")}

    def answered(self) -> "Sweep":
        """Without the rows that have no network."""
        rows = [n for n, found in enumerate(self.outcomes) if found.time is not None]
        return replace(
            self, values=tuple(self.values[n] for n in rows), outcomes=tuple(self.outcomes[n] for n in rows)
        )

    @property
    def networks(self) -> list[Model]:
        """Those of the rows that have one, with the policy's q."""
        rows = zip(self.values, self.outcomes, strict=True)
        return [
            self.model.replace(**{self.over: value, "q": row.q}) for value, row in rows if row.q is not None
        ]

    def each(
        self, question: Callable[..., T], *, progress: ProgressOption = silent, **options: Any
    ) -> list[T]:
        """Another question, such as `spread` or `exponent`, asked of each of the `networks`."""
        progress = callback(progress, "each")
        answers = [question(m, progress=report, **options) for m, report in in_turn(self.networks, progress)]
        progress(1.0)
        return answers

    def exponents(self, progress: ProgressOption = silent) -> list[float]:
        """The local `exponent` of each row that has a network, by the sweep's own policy and method."""
        options: Json = {"policy": self.policy, "cost": self.budget}
        warn_if_long(_admit_all(self.solver, self.networks, "fixed", None), "sweep of exponents")
        turns = in_turn(self.answered().values, callback(progress, "exponents"))
        return [
            exponent(self.model.replace(**{self.over: value}), self.solver, progress=report, **options)
            for value, report in turns
        ]


def _settings(
    model: Model, given: dict[str, Iterable[float] | None]
) -> tuple[str, list[Any], list[Model | None]]:
    """What is swept, its checked values, and the model at each: None where a side cannot hold its q."""
    named = [name for name, values in given.items() if values is not None]
    if len(named) != 1:
        raise ParameterError(f"A sweep takes one of alpha=, q= and L=, not {' and '.join(named) or 'none'}.")
    over, values = named[0], as_list(given[named[0]])
    if values is None:
        raise ParameterError(f"{over} = {excerpt(given[over])} is not a sequence: list the values.", over)
    allowed = {"alpha": ALPHA, "q": shortcut_range(model.d, model.L), "L": SIDE}[over]
    checked = [allowed.check(value) for value in values]
    if over == "L":
        return over, checked, [next(iter(at_sides(model, [L])), None) for L in checked]
    return over, checked, [model.replace(**{over: value}) for value in checked]


def _admit_all(solver: Method, models: Sequence[Model | None], policy: str, cost: float | None) -> float:
    """Refuse the sweep if any of its networks is too large. Return the seconds that all should take."""
    if solver.is_quick:
        return 0.0
    seconds = 0.0
    for model in filter(None, models):
        network = network_under(model, policy, solver, cost)
        if network is not None:
            solver.admit(network)
            seconds += solver.estimate(network).seconds
    return seconds


def sweep(
    model: Model,
    *,
    alpha: Iterable[float] | None = None,
    q: Iterable[float] | None = None,
    L: Iterable[float] | None = None,
    policy: str = "fixed",
    method: MethodOption = DEFAULT_METHOD,
    cost: float | None = None,
    progress: ProgressOption = silent,
) -> Sweep:
    """The time and the cost at each value of α, of q or of L.

    Parameters
    ----------
    model : Model
        Its q is read as q(d), the value at α = d.
    alpha : sequence of float, optional
        Give one of `alpha`, `q` and `L`.
    q : sequence of float, optional
        Values of q(d).
    L : sequence of int, optional
        Sides.
    policy : {"fixed", "small-world", "equal-cost"}
        How q follows α, as in `rescale`.
    method : {"continuum", "calibrated", "shells", "lattice"} or Method
        As in `solve`. For counted steps use "calibrated".
    cost : float, optional
        The budget of "equal-cost" in every row, as in `rescale`.
    progress : bool or callable, optional
        True shows a bar. A function is called with the fraction done, and stops the call if it raises.

    Returns
    -------
    Sweep
        Its columns are `alpha`, `q`, `L`, `time`, `stderr` and `cost`, with NaN where the policy has no
        network.

    Raises
    ------
    TooLargeError
        Before any work, if the job is too large for its method.

    Warns
    -----
    MethodWarning
        If `method` is left at its default, and the answer is one that no lattice has.
    LongJobWarning
        Before any work, if all the rows together are estimated at more than ten minutes.

    Examples
    --------
    >>> import navsw
    >>> across = navsw.sweep(navsw.Model(), alpha=[2, 3, 4], policy="equal-cost", method="calibrated")
    >>> across.time.round().tolist()
    [57.0, 30.0, 64.0]
    """
    progress = callback(progress, "sweep")
    model, solver, cost = check_model(model), as_method(method), check_budget(policy, cost)
    if cost is not None and q is not None:
        raise ParameterError("cost= sets q, so q= cannot be swept with it: give only one of them.", "cost")
    over, values, models = _settings(model, {"alpha": alpha, "q": q, "L": L})
    if over == "alpha":
        solver.require_alpha("a sweep over α")
    warn_if_long(_admit_all(solver, models, policy, cost), "sweep")
    outcomes = []
    for each, report in in_turn(models, progress):
        report(0.0)
        if each is None:
            outcomes.append(Outcome(None, None, None, (OUT_OF_RANGE,), solver.name))
        else:
            outcomes.append(outcome(each, policy, solver, cost=cost, progress=report))
    progress(1.0)
    if any(is_misleading(found, policy) for found in outcomes):
        warn_if_unchosen(method, "Some of these times are too short.")
    return Sweep(model, over, tuple(values), tuple(outcomes), policy, solver.name, cost, solver)


def highest_alpha(d: int) -> int:
    """Where the α slider, and the page's sweeps and searches across α, end."""
    return 2 * d + 1


def alpha_grid(highest: float, step: float) -> list[float]:
    return [step * n for n in range(int(highest / step) + 1)]


def side_grid(model: Model, largest: int, points: int = 24) -> list[int]:
    """Round sides from the smallest to `largest`, the model's own among them."""
    sides = {int(float(f"{L:.3g}")) for L in np.geomspace(SIDE.low, float(largest), points)[:-1]}
    return sorted(sides | {model.L, largest})


def at_sides(model: Model, sides: list[int]) -> list[Model]:
    """The model at each of the sides that allows its q."""
    allowed = [L for L in sides if SIDE.low <= L <= SIDE.high and model.q <= shortcut_range(model.d, L).high]
    return [model.replace(L=L) for L in allowed]


def under_policy(
    model: Model,
    policy: str,
    alphas: list[float],
    method: MethodOption = "continuum",
    cost: float | None = None,
) -> list[Model]:
    """The model rescaled at each α where the policy has an answer."""
    return [m for alpha in alphas if (m := network_under(model.replace(alpha=alpha), policy, method, cost))]
