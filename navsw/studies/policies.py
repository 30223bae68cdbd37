"""Three ways to let q follow α, and what each leads to."""

from dataclasses import dataclass
from functools import lru_cache

from navsw.model import Model, ParameterError, choose
from navsw.solvers import METHODS, continuum, shells, solve
from navsw.solvers.work import Progress, silent
from navsw.theory import is_small_world, small_world_factor

POLICIES = ("fixed", "small-world", "equal-cost")

OPTIMISTIC = "optimistic"
UNPHYSICAL = "unphysical"
NOT_SMALL_WORLD = "not a small world"
OUT_OF_RANGE = "q out of range"


def rescale(model: Model, policy: str, method: str = "continuum") -> Model:
    """The model with q(α) in place of q, which is read as q(d).

    "fixed" keeps q, "small-world" is the paper's rule for an equally small world (α ≤ 2d), and "equal-cost"
    keeps 𝓛 = q·l̄. The cost kept is the one that `method` reports: except in the continuum the torus's own,
    which has no ε.
    """
    mean_length = (
        continuum.mean_length if choose("method", method, METHODS) == "continuum" else shells.mean_length
    )
    if choose("policy", policy, POLICIES) == "fixed":
        return model
    if policy == "equal-cost":
        factor = mean_length(model.replace(alpha=model.d)) / mean_length(model)
    elif is_small_world(model.d, model.alpha):
        factor = small_world_factor(model.d, model.alpha, model.L)
    else:
        raise ParameterError(
            f"α (alpha) = {model.alpha} is {NOT_SMALL_WORLD}: "
            f"to scale q, α must be from 0 to 2d = {2 * model.d}.",
            "alpha",
        )
    return model.replace(q=model.q * factor)


def network_under(model: Model, policy: str, method: str) -> Model | None:
    """As `rescale`, but None where the policy has no network."""
    try:
        return rescale(model, policy, method)
    except ParameterError as error:
        if error.parameter in ("policy", "method"):
            raise
        return None


def cautions(q: float, time: float) -> tuple[str, ...]:
    """Why a continuum T should not be taken at face value: there a shortcut takes no time."""
    return (OPTIMISTIC,) * (q > 1) + (UNPHYSICAL,) * (time < 1)


@dataclass(frozen=True)
class Outcome:
    """One method's answer under one policy. Without one the numbers are None, and a warning says why."""

    q: float | None
    time: float | None
    cost: float | None
    warnings: tuple[str, ...]
    method: str = "continuum"

    def __repr__(self) -> str:
        q, time, cost = (None if x is None else f"{x:.6g}" for x in (self.q, self.time, self.cost))
        return f"Outcome(q={q}, time={time}, cost={cost}, warnings={self.warnings}, method={self.method!r})"


def outcome(model: Model, policy: str, method: str = "continuum", *, progress: Progress = silent) -> Outcome:
    try:
        scaled = rescale(model, policy, method)
    except ParameterError as error:
        if error.parameter in ("policy", "method"):
            raise
        return Outcome(
            None, None, None, (OUT_OF_RANGE if error.parameter == "q" else NOT_SMALL_WORLD,), method
        )
    # Only the lattice is slow enough to be watched, and to be stopped half way.
    watched = method == "lattice" and progress is not silent
    return _solved(scaled, method, progress) if watched else _remembered(scaled, method)


def _solved(model: Model, method: str, progress: Progress = silent) -> Outcome:
    curve = solve(model, method, progress=progress)
    warnings = cautions(model.q, curve.time) if method == "continuum" else ()
    return Outcome(model.q, curve.time, curve.cost, warnings, method)


_remembered = lru_cache(maxsize=4096)(_solved)  # the table's five regimes stay put while α moves
