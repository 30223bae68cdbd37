"""Three ways to let q follow α, and what each leads to."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from navsw.model import Model, ParameterError, Range, check_model, choose
from navsw.notation import exact
from navsw.results import Uncertain, stderr_of
from navsw.solvers.curve import Curve
from navsw.solvers.equations import MethodOption, as_method
from navsw.solvers.method import Method, check_time
from navsw.solvers.work import Estimate, Progress, silent
from navsw.theory import is_small_world, small_world_factor

POLICIES = ("fixed", "small-world", "equal-cost")
COST = Range("cost", 0, 1e150)

OPTIMISTIC = "optimistic"
UNPHYSICAL = "unphysical"
NOT_SMALL_WORLD = "not a small world"
OUT_OF_RANGE = "q out of range"


def check_budget(policy: str, cost: float | None) -> float | None:
    """Checks a policy, and gives the `cost` that goes with it."""
    choose("policy", policy, POLICIES)
    if cost is None:
        return None
    budget = float(COST.check(cost))
    if policy != "equal-cost":
        raise ParameterError(
            f'cost = {exact(budget)} is a budget for policy="equal-cost", not "{policy}".', "cost"
        )
    return budget


def budget_of(policy: str, cost: float | None) -> float | None:
    """Where all the policies are compared, a `cost` is that of one."""
    return cost if policy == "equal-cost" else None


def rescale(
    model: Model, policy: str, method: MethodOption = "continuum", *, cost: float | None = None
) -> Model:
    """The model with a policy's q(α) in place of its q.

    Parameters
    ----------
    model : Model
        Its q is read as q(d), the value at α = d.
    policy : {"fixed", "small-world", "equal-cost"}
        "fixed" keeps q, "small-world" is the rule of [1]_ for an equally small world (α ≤ 2d), and
        "equal-cost" keeps 𝓛 = q·l̄, as in [2]_.
    method : {"continuum", "calibrated", "shells", "lattice"} or Method
        Whose cost is kept. Except in the continuum it is the torus's own, which has no ε. Under a
        `law` it is the law's own, and the power with α = d still sets the usual budget.
    cost : float, optional
        For "equal-cost", the length of shortcuts that a site may have. By default it is that of the model's q
        at α = d, which grows with L.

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
    model, solver = check_model(model), as_method(method)
    if (cost := check_budget(policy, cost)) is not None:
        return model.replace(q=cost / solver.mean_length(model))
    if policy == "fixed":
        return model
    if policy == "equal-cost":
        factor = solver.mean_length_at_d(model) / solver.mean_length(model)
    elif solver.shortcut_law is not None:
        raise ParameterError(
            f'policy = "small-world" scales q by α, which the law of method = {solver.name!r} does not have. '
            'Use "fixed" or "equal-cost".',
            "policy",
        )
    elif is_small_world(model.d, model.alpha):
        factor = small_world_factor(model.d, model.alpha, model.L)
    else:
        raise ParameterError(
            f"α (alpha) = {model.alpha} is {NOT_SMALL_WORLD}: "
            f"to scale q, α must be from 0 to 2d = {2 * model.d}.",
            "alpha",
        )
    return model.replace(q=model.q * factor)


def q_at_d(model: Model, policy: str, method: MethodOption, cost: float | None = None) -> float:
    """Return q(d), the q that a policy gives at α = d. It is the model's q, unless a budget sets it."""
    budget = budget_of(policy, cost)
    if budget is None:
        return model.q
    return budget / as_method(method).mean_length_at_d(model)


def _network_or_reason(model: Model, policy: str, method: MethodOption, cost: float | None) -> Model | str:
    try:
        return rescale(model, policy, method, cost=cost)
    except ParameterError as error:
        if error.parameter not in ("q", "alpha"):
            raise
        return OUT_OF_RANGE if error.parameter == "q" else NOT_SMALL_WORLD


def network_under(model: Model, policy: str, method: MethodOption, cost: float | None = None) -> Model | None:
    """As `rescale`, but None where the policy has no network."""
    found = _network_or_reason(model, policy, method, cost)
    return found if isinstance(found, Model) else None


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
    stderr: float = 0.0  # of the time

    def __repr__(self) -> str:
        q, time, cost = (None if x is None else f"{x:.6g}" for x in (self.q, self.time, self.cost))
        if self.time and self.stderr:
            time = repr(Uncertain(self.time, self.stderr))
        return f"Outcome(q={q}, time={time}, cost={cost}, warnings={self.warnings}, method={self.method!r})"


def is_misleading(found: Outcome, policy: str) -> bool:
    """Whether the continuum's time is impossible, or flatters a policy that hands out more shortcuts."""
    return UNPHYSICAL in found.warnings or (policy != "fixed" and OPTIMISTIC in found.warnings)


def admit_under(
    method: Method,
    model: Model,
    alphas: Sequence[float],
    policies: Sequence[str],
    cost: float | None = None,
    estimate: Callable[[Model], Estimate] | None = None,
) -> float:
    """Refuse at once if the method cannot solve the network at one of these α, under one of the policies.

    Return the seconds that it would take to solve them all, which count as 0 for a quick method.
    """
    if method.is_quick:
        return 0.0

    def networks(sized: Model) -> list[Model]:
        at_alphas = [sized.replace(alpha=alpha) for alpha in alphas]
        return [
            m for at in at_alphas for p in policies if (m := network_under(at, p, method, budget_of(p, cost)))
        ]

    def largest(sized: Model) -> Estimate:
        sizes = [Estimate(0, 0), *map(estimate or method.estimate, networks(sized))]
        return Estimate(max(size.seconds for size in sizes), max(size.bytes for size in sizes))

    for network in networks(model):
        method.check(network)
    method.admit(model, largest)
    return sum((estimate or method.estimate)(network).seconds for network in networks(model))


def _outcome(network: Model, method: Method, time: float, stderr: float, cost: float) -> Outcome:
    warnings = () if method.counts_steps else cautions(network.q, time)
    return Outcome(network.q, time, cost, warnings, method.name, stderr)


def outcome(
    model: Model,
    policy: str,
    method: MethodOption = "continuum",
    *,
    cost: float | None = None,
    progress: Progress = silent,
) -> Outcome:
    method = as_method(method)
    network = _network_or_reason(model, policy, method, cost)
    if not isinstance(network, Model):
        return Outcome(None, None, None, (network,), method.name)
    time = check_time(method, method.time(network, progress))
    return _outcome(network, method, float(time), stderr_of(time), method.cost(network))


def outcome_of(curve: Curve) -> Outcome:
    """For a curve by one of the methods that have a name."""
    return _outcome(curve.model, as_method(curve.method), curve.time, curve.stderr, curve.cost)
