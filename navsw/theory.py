"""What is known in closed form: the five regimes, their asymptotic laws, and Kleinberg's bounds."""

import math
from dataclasses import dataclass
from enum import Enum
from fractions import Fraction


def ball_volume(d: int) -> float:
    """V_d, the volume of the unit ball."""
    return float(math.pi ** (d / 2) / math.gamma(d / 2 + 1))


def sphere_area(d: int) -> float:
    """S_d = d·V_d, its surface."""
    return d * ball_volume(d)


def settled(alpha: float) -> float:
    """α to 12 decimals, so that a slider's 2.0000000000000004 counts as 2."""
    return round(alpha, 12)


@dataclass(frozen=True)
class Laws:
    """A regime's leading behaviour as L → ∞. In the formulas ^{…} is an exponent, and γ = d+1−α.

    `real_scaled_time` is the growth found at scaled q when every step counts. It is a heuristic that the
    shell equation's numbers support, not a theorem. The others are the continuum's.
    """

    condition: str
    name: str
    fixed_time: str
    scaled_q: str
    scaled_time: str
    scaled_cost: str
    real_scaled_time: str = ""


class Regime(Enum):
    BELOW = Laws(
        "α < d",
        "shortcuts too long",
        "(L^{d−α}/q)^{1/γ}",
        "1/ln L",
        "(L^{d−α} ln L)^{1/γ}",
        "L/ln L",
        "(L^{d−α} ln L)^{1/γ}",
    )
    NAVIGABLE = Laws("α = d", "shortcuts at every scale", "(ln L)²/q", "1", "(ln L)²", "L/ln L", "(ln L)²")
    BETWEEN = Laws(
        "d < α < d+1", "shortcuts too short", "L^{α−d}/q", "L^{α−d}/ln L", "ln L", "L/ln L", "ln L"
    )
    MARGINAL = Laws(
        "α = d+1", "shortcuts barely help", "L/(q ln L)", "L/ln L", "constant", "L", "ln L/ln ln L"
    )
    LOCAL = Laws(
        "α > d+1",
        "local shortcuts only",
        "L/(1+cq)",
        "L^{α−d}/ln L",
        "L^{−(α−d−1)} ln L",
        "L^{α−d}/ln L",
        "(ln L)^{1/(α−d)}",
    )

    def __repr__(self) -> str:
        return f"Regime.{self.name}"


def regime(d: int, alpha: float) -> Regime:
    alpha = settled(alpha)
    if alpha <= d:
        return Regime.BELOW if alpha < d else Regime.NAVIGABLE
    if alpha <= d + 1:
        return Regime.BETWEEN if alpha < d + 1 else Regime.MARGINAL
    return Regime.LOCAL


def collapses(d: int, alpha: float) -> bool:
    """Whether a universal curve exists."""
    return settled(alpha) < d + 1


def is_small_world(d: int, alpha: float) -> bool:
    """Whether some q makes the lattice a small world."""
    return settled(alpha) <= 2 * d


def small_world_factor(d: int, alpha: float, L: int) -> float:
    """q(α)/q(d) for networks that are equally small. Needs α ≤ 2d."""
    if regime(d, alpha) is Regime.NAVIGABLE:
        return 1.0
    return float(L ** max(settled(alpha) - d, 0.0) / math.log(L))


def asymptotic_exponent(d: int, alpha: float) -> float:
    """β in T ~ L^β at fixed q, as L → ∞."""
    return (d - alpha) / (d + 1 - alpha) if alpha < d else min(alpha - d, 1.0)


def kleinberg_bound(d: int, alpha: float) -> float:
    """Kleinberg's lower bound on β."""
    return (d - alpha) / (d + 1) if alpha < d else (alpha - d) / (alpha - d + 1)


def _with_numbers(law: str, d: int, alpha: float) -> str:
    """A regime's law at one α."""
    excess = Fraction(alpha) - d
    powers = {"d−α": -excess, "−(α−d−1)": 1 - excess}
    powers |= {name: 1 / value for name, value in (("1/γ", 1 - excess), ("1/(α−d)", excess)) if value}
    for name, value in powers.items():
        law = law.replace(f"^{{{name}}}", "" if value == 1 else f"^{{{value}}}".replace("-", "−"))
    return law


def scaled_laws(d: int, alpha: float) -> tuple[str, str]:
    """How T grows with L at scaled q and this α: by the equation, and as found in counted steps."""
    laws = regime(d, alpha).value
    return _with_numbers(laws.scaled_time, d, alpha), _with_numbers(laws.real_scaled_time, d, alpha)
