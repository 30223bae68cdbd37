"""One question asked across α or across L."""

from functools import lru_cache

import numpy as np

from navsw.model import SIDE, Model, ParameterError, shortcut_range
from navsw.studies.exponents import exponent
from navsw.studies.policies import POLICIES, Outcome, outcome, rescale


def alpha_grid(highest: float, step: float) -> list[float]:
    return [step * n for n in range(int(highest / step) + 1)]


def at_sides(model: Model, sides: list[int]) -> list[Model]:
    """The model at each of the sides that allows its q."""
    allowed = [L for L in sides if SIDE.low <= L <= SIDE.high and model.q <= shortcut_range(model.d, L).high]
    return [model.replace(L=L) for L in allowed]


def under_policy(model: Model, policy: str, alphas: list[float], method: str = "continuum") -> list[Model]:
    """The model rescaled at each α where the policy has an answer."""
    found = []
    for alpha in alphas:
        try:
            found.append(rescale(model.replace(alpha=alpha), policy, method))
        except ParameterError as error:
            if error.parameter in ("policy", "method"):
                raise
    return found


@lru_cache(maxsize=32)
def exponent_sweep(model: Model, alphas: tuple[float, ...], method: str = "continuum") -> tuple[float, ...]:
    """The local exponent at each α."""
    return tuple(exponent(model.replace(alpha=alpha), method) for alpha in alphas)


@lru_cache(maxsize=32)
def policy_sweep(
    model: Model, alphas: tuple[float, ...], method: str = "continuum"
) -> dict[str, dict[float, Outcome]]:
    """The outcome under each policy, at each α where there is one."""
    found: dict[str, dict[float, Outcome]] = {policy: {} for policy in POLICIES}
    for alpha in alphas:
        for policy in POLICIES:
            if (result := outcome(model.replace(alpha=alpha), policy, method)).time is not None:
                found[policy][alpha] = result
    return found


def growth(
    model: Model, largest: int, points: int = 24, method: str = "continuum", policy: str = "fixed"
) -> dict[int, float]:
    """T at sides from the smallest to `largest`, the model's own among them, where there is one."""
    sides = {int(float(f"{L:.3g}")) for L in np.geomspace(SIDE.low, float(largest), points)[:-1]}
    times = {
        m.L: outcome(m, policy, method).time for m in at_sides(model, sorted(sides | {model.L, largest}))
    }
    return {L: time for L, time in times.items() if time is not None}
