"""The paper's table, computed: every regime under every policy."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from navsw.model import Model, check_model
from navsw.results import Json, Plottable
from navsw.solvers.curve import Curve
from navsw.solvers.equations import CONTINUUM, MethodOption, as_method
from navsw.solvers.progress_bar import ProgressOption, callback
from navsw.solvers.work import Floats, Progress, in_turn, silent, warn_if_long
from navsw.studies.policies import (
    POLICIES,
    Outcome,
    admit_under,
    budget_of,
    check_budget,
    outcome,
    outcome_of,
)
from navsw.theory import Regime, is_small_world, regime, settled


@dataclass(frozen=True)
class Row:
    regime: Regime
    alpha: float
    current: bool
    fixed: Outcome
    small_world: Outcome
    equal_cost: Outcome

    def __repr__(self) -> str:
        times = {
            policy: "None" if cell.time is None else f"{cell.time:.4g}"
            for policy, cell in self.outcomes.items()
        }
        listed = ", ".join(f"{policy} T={time}" for policy, time in times.items())
        current = ", current" if self.current else ""
        return f"Row(alpha={self.alpha:g}{current}, {listed}, method={self.fixed.method!r})"

    @cached_property
    def outcomes(self) -> dict[str, Outcome]:
        return dict(zip(POLICIES, (self.fixed, self.small_world, self.equal_cost), strict=True))

    def law(self, policy: str) -> str:
        """How T grows with L, by the paper. It gives no law for equal cost, and there is none without a T.

        Without shortcuts T is L/4, whatever the regime.
        """
        if self.outcomes[policy].q == 0:
            return "L"
        laws = {"fixed": self.regime.value.fixed_time, "small-world": self.regime.value.scaled_time}
        return laws.get(policy, "") if self.outcomes[policy].time is not None else ""

    def growth(self, policy: str) -> str:
        """As `law`, by the row's own method. The paper's laws fail where most counted steps are shortcuts."""
        cell, papers = self.outcomes[policy], self.law(policy)
        if cell.method == CONTINUUM.name or not papers or cell.q == 0:
            return papers
        if policy == "small-world":
            return self.regime.value.real_scaled_time
        return "L" if self.regime is Regime.LOCAL else papers


def regime_alphas(d: int) -> tuple[float, ...]:
    """An α that stands for each regime."""
    return d / 2, float(d), d + 0.5, d + 1.0, d + 1.5


def scalable_alphas(d: int) -> list[float]:
    """Those of `regime_alphas` that have a scaled q. On a ring it ends at d+1, so there are four."""
    return [alpha for alpha in regime_alphas(d) if is_small_world(d, alpha)]


class Comparison(list[Row], Plottable):
    """A list of rows, whose table has a line for each row and policy."""

    def __init__(self, model: Model, method: MethodOption, rows: list[Row]) -> None:
        super().__init__(rows)
        self.model, self.solver = model, as_method(method)
        self.method, self.seed = self.solver.name, self.solver.seed

    @property
    def stderr(self) -> Floats:
        """Of the times, with a column for each policy. It is 0 unless the method is random."""
        return np.array([[cell.stderr for cell in row.outcomes.values()] for row in self])

    def __repr__(self) -> str:
        return (
            f"Comparison({len(self)} values of alpha under {len(POLICIES)} policies, method={self.method!r})"
        )

    def _columns(self) -> Json:
        cells = [(row, policy, cell) for row in self for policy, cell in row.outcomes.items()]
        errors = {"stderr": self.stderr.ravel()} if self.is_simulated else {}
        return {
            "alpha": [row.alpha for row, _, _ in cells],
            "current": [row.current for row, _, _ in cells],
            "policy": [policy for _, policy, _ in cells],
            **{name: [getattr(cell, name) for _, _, cell in cells] for name in ("q", "time", "cost")},
            **errors,
            "warnings": [" and ".join(cell.warnings) for _, _, cell in cells],
        }

    _report = _columns


def row_at(
    model: Model,
    method: MethodOption,
    current: bool = False,
    progress: Progress = silent,
    cost: float | None = None,
) -> Row:
    cells = [
        outcome(model, policy, method, cost=budget_of(policy, cost), progress=report)
        for policy, report in in_turn(POLICIES, progress)
    ]
    return Row(regime(model.d, model.alpha), model.alpha, current, *cells)


def row_of(curve: Curve, cost: float | None = None) -> Row:
    """`row_at` the model of a curve that is already solved."""
    model = curve.model
    others = [outcome(model, policy, curve.method, cost=budget_of(policy, cost)) for policy in POLICIES[1:]]
    return Row(regime(model.d, model.alpha), model.alpha, False, outcome_of(curve), *others)


def compare(
    model: Model,
    method: MethodOption = "continuum",
    *,
    cost: float | None = None,
    progress: ProgressOption = silent,
) -> Comparison:
    """The table of [1]_, computed: each regime of α under each policy.

    Parameters
    ----------
    model : Model
        Its q is read as q(d), the value at α = d.
    method : {"continuum", "calibrated", "shells", "lattice"} or Method
        As in `solve`. For counted steps use "calibrated".
    cost : float, optional
        The budget of the column at equal cost, as in `rescale`.
    progress : bool or callable, optional
        True shows a bar. A function is called with the fraction done, and stops the call if it raises.

    Returns
    -------
    Comparison
        A list of six rows, sorted by α: one for each regime, and the model's own, which is marked `current`
        and may repeat another. A row has the outcomes `fixed`, `small_world` and `equal_cost`.

    Raises
    ------
    TooLargeError
        Before any work, if the job is too large for its method.

    References
    ----------
    .. [1] C. Caretta Cartozo and P. De Los Rios, "Extended navigability of small world networks: exact
       results and new insights", 2009.

    Examples
    --------
    >>> import navsw
    >>> rows = navsw.compare(navsw.Model(alpha=2.9), "calibrated")
    >>> [round(row.equal_cost.time) for row in rows]
    [120, 57, 35, 30, 30, 41]
    """
    progress = callback(progress, "compare")
    model, method, cost = check_model(model), as_method(method), check_budget("equal-cost", cost)
    alphas = [*regime_alphas(model.d), model.alpha]
    method.require_alpha("the table")
    warn_if_long(admit_under(method, model, sorted(set(alphas)), POLICIES, cost), "comparison")
    rows = {
        alpha: row_at(model.replace(alpha=alpha), method, progress=report, cost=cost)
        for alpha, report in in_turn(list(dict.fromkeys(alphas)), progress)
    }
    listed = [*(rows[alpha] for alpha in alphas[:-1]), replace(rows[model.alpha], current=True)]
    progress(1.0)
    return Comparison(model, method, sorted(listed, key=lambda row: settled(row.alpha)))
