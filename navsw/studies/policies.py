"""Three ways to let q follow α, and what each leads to."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache

from navsw.model import Model, ParameterError, choose
from navsw.solvers import METHODS, calibrated, continuum, lattice, shells, solve
from navsw.solvers.curve import Curve
from navsw.solvers.work import Estimate, Progress, admit, silent
from navsw.theory import is_small_world, small_world_factor

POLICIES = ("fixed", "small-world", "equal-cost")

OPTIMISTIC = "optimistic"
UNPHYSICAL = "unphysical"
NOT_SMALL_WORLD = "not a small world"
OUT_OF_RANGE = "q out of range"


def rescale(model: Model, policy: str, method: str = "continuum") -> Model:
    """The model with a policy's q(α) in place of its q.

    Parameters
    ----------
    model : Model
        Its q is read as q(d), the value at α = d.
    policy : {"fixed", "small-world", "equal-cost"}
        "fixed" keeps q, "small-world" is the rule of [1]_ for an equally small world (α ≤ 2d), and
        "equal-cost" keeps 𝓛 = q·l̄, as in [2]_.
    method : {"continuum", "calibrated", "shells", "lattice"}
        Whose cost is kept. Except in the continuum it is the torus's own, which has no ε.

    Returns
    -------
    Model
        The same but for q.

    References
    ----------
    .. [1] C. Caretta Cartozo and P. De Los Rios, "Extended navigability of small world networks: exact
       results and new insights", 2009.
    .. [2] G. Li et al., "Towards design principles for optimal transport networks", Phys. Rev. Lett. 104,
       018701, 2010.

    Examples
    --------
    >>> import navsw
    >>> round(navsw.rescale(navsw.Model(alpha=3), "equal-cost", "calibrated").q)
    23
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
    faults = {OPTIMISTIC: q > 1, UNPHYSICAL: time < 1}
    return tuple(fault for fault, applies in faults.items() if applies)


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


def is_misleading(found: Outcome, policy: str) -> bool:
    """Whether the continuum's time is impossible, or flatters a policy that hands out more shortcuts."""
    return UNPHYSICAL in found.warnings or (policy != "fixed" and OPTIMISTIC in found.warnings)


def admit_on_lattice(
    model: Model,
    alphas: Sequence[float],
    policies: Sequence[str],
    estimate: Callable[[Model], Estimate] = lattice.estimate,
) -> None:
    """Refuses at once if the network at any of these α, under any of the policies, is too large."""

    def largest(sized: Model) -> Estimate:
        networks = (network_under(sized.replace(alpha=a), p, "lattice") for a in alphas for p in policies)
        sizes = [Estimate(0, 0), *map(estimate, filter(None, networks))]
        return Estimate(max(size.seconds for size in sizes), max(size.bytes for size in sizes))

    admit(model, largest, "for the exact lattice solver", 'Use method="calibrated".')


def outcome(model: Model, policy: str, method: str = "continuum", *, progress: Progress = silent) -> Outcome:
    method = choose("method", method, METHODS)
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


def outcome_of(curve: Curve) -> Outcome:
    warnings = cautions(curve.model.q, curve.time) if curve.method == "continuum" else ()
    return Outcome(curve.model.q, curve.time, curve.cost, warnings, curve.method)


def _solved(model: Model, method: str, progress: Progress = silent) -> Outcome:
    if method == "calibrated":  # a search or a table takes dozens of these
        return Outcome(model.q, calibrated.time(model), model.q * shells.mean_length(model), (), method)
    return outcome_of(solve(model, method, progress=progress))


_remembered = lru_cache(maxsize=4096)(_solved)  # the table's five regimes stay put while α moves
