"""Three ways to let q follow α, and what each leads to."""

from dataclasses import dataclass
from functools import lru_cache

from navsw.model import Model, ParameterError, choose
from navsw.solvers import continuum
from navsw.theory import is_small_world, small_world_factor

POLICIES = ("fixed", "small-world", "equal-cost")

OPTIMISTIC = "optimistic"
UNPHYSICAL = "unphysical"
NOT_SMALL_WORLD = "not a small world"
OUT_OF_RANGE = "q out of range"


def rescale(model: Model, policy: str) -> Model:
    """The model with q(α) in place of q, which is read as q(d).

    "fixed" keeps q, "small-world" keeps the network equally small (α ≤ 2d), and "equal-cost" keeps 𝓛 = q·l̄.
    """
    if choose("policy", policy, POLICIES) == "fixed":
        return model
    if policy == "equal-cost":
        factor = continuum.mean_length(model.replace(alpha=model.d)) / continuum.mean_length(model)
    elif is_small_world(model.d, model.alpha):
        factor = small_world_factor(model.d, model.alpha, model.L)
    else:
        raise ParameterError(
            f"α (alpha) = {model.alpha} is {NOT_SMALL_WORLD}: "
            f"to scale q, α must be from 0 to 2d = {2 * model.d}.",
            "alpha",
        )
    return model.replace(q=model.q * factor)


def cautions(q: float, time: float) -> tuple[str, ...]:
    """Why a continuum T should not be taken at face value: there a shortcut takes no time."""
    return (OPTIMISTIC,) * (q > 1) + (UNPHYSICAL,) * (time < 1)


@dataclass(frozen=True)
class Outcome:
    """The continuum's answer under one policy. Without one the numbers are None, and a warning says why."""

    q: float | None
    time: float | None
    cost: float | None
    warnings: tuple[str, ...]


def outcome(model: Model, policy: str) -> Outcome:
    try:
        scaled = rescale(model, policy)
    except ParameterError as error:
        if error.parameter == "policy":
            raise
        return Outcome(None, None, None, (OUT_OF_RANGE if error.parameter == "q" else NOT_SMALL_WORLD,))
    return _solved(scaled)


@lru_cache(maxsize=1024)  # the table's five regimes stay put while α moves
def _solved(model: Model) -> Outcome:
    curve = continuum.solve(model)
    return Outcome(model.q, curve.time, curve.cost, cautions(model.q, curve.time))
