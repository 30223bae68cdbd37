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


def compare(model: Model, method: str = "continuum") -> list[Row]:
    """The five regimes, each at a representative α, and the model's own α, marked `current`; sorted by α.

    The model's q is read as q(d). There are always six rows, so the current α may appear twice.
    """
    d = model.d
    entries = [(alpha, False) for alpha in regime_alphas(d)]
    entries.append((model.alpha, True))
    outcomes = {
        alpha: [outcome(model.replace(alpha=alpha), policy, method) for policy in POLICIES]
        for alpha in dict(entries)
    }
    entries.sort(key=lambda entry: settled(entry[0]))
    return [Row(regime(d, alpha), alpha, current, *outcomes[alpha]) for alpha, current in entries]
