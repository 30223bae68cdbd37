"""The paper's table, computed: every regime under every policy."""

from dataclasses import dataclass
from functools import cached_property

from navsw.model import Model
from navsw.studies.policies import POLICIES, Outcome, outcome
from navsw.theory import Regime, regime, settled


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
        return (
            f"Row(alpha={self.alpha:g}{', current' * self.current}, {listed}, method={self.fixed.method!r})"
        )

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


def regime_alphas(d: int) -> tuple[float, ...]:
    """An α that stands for each regime."""
    return d / 2, float(d), d + 0.5, d + 1.0, d + 1.5


def row_at(model: Model, method: str, current: bool = False) -> Row:
    fixed, small_world, equal_cost = (outcome(model, policy, method) for policy in POLICIES)
    return Row(regime(model.d, model.alpha), model.alpha, current, fixed, small_world, equal_cost)


def compare(model: Model, method: str = "continuum") -> list[Row]:
    """The five regimes, each at a representative α, and the model's own α, marked `current`; sorted by α.

    The model's q is read as q(d). There are always six rows, so the current α may appear twice.
    """
    rows = [row_at(model.replace(alpha=alpha), method) for alpha in regime_alphas(model.d)]
    return sorted([*rows, row_at(model, method, current=True)], key=lambda row: settled(row.alpha))
