"""The best α across policies, sides and losses, searched alike so that one network has one answer."""

import math
from collections.abc import Iterable

from navsw.model import Model
from navsw.results import Json
from navsw.solvers.equations import as_method
from navsw.solvers.steps.shell_averages import estimate_shell_solves
from navsw.solvers.work import Estimate, Progress, in_turn, silent
from navsw.studies.optimum import Optimum, optimum
from navsw.studies.policies import POLICIES, budget_of
from navsw.studies.search import last_alpha
from navsw.studies.sweeps import at_sides, highest_alpha


def search_options(d: int, method: str) -> Json:
    """The keywords of `optimum`. Counted steps fix the best α to two decimals, and no finer."""
    return {
        "method": method,
        "highest": highest_alpha(d),
        "digits": 2 if as_method(method).counts_steps else None,
    }


def simulated_search_options(d: int) -> Json:
    """Return the keywords of `optimum` for a search by simulation, apart from its method.

    It covers the same range as `search_options`. The third decimal is for comparing with a standard error.
    """
    return {"highest": highest_alpha(d), "digits": 3}


def loss_options(d: int, loss: float) -> Json:
    """With no loss, the usual search. With one, the shell equation is good to one decimal."""
    if loss == 0:
        return search_options(d, "calibrated")
    return search_options(d, "shells") | {"digits": 2 if d == 1 else 1, "loss": loss}


def fastest(
    model: Model,
    policy: str = "fixed",
    method: str = "calibrated",
    progress: Progress = silent,
    cost: float | None = None,
) -> Optimum:
    """Return the `optimum` with the `search_options`."""
    return optimum(model, policy, cost=cost, progress=progress, **search_options(model.d, method))


def is_end_of_range(d: int, policy: str, alpha: float) -> bool:
    """Return whether a best α is only the last that `fastest` tries."""
    return alpha == last_alpha(d, policy, highest_alpha(d))


def estimate_by_policy(model: Model) -> Estimate:
    return Estimate(0.015 + 0.002 * math.log10(model.L), 1e7)


def best_by_policy(
    model: Model, method: str, progress: Progress = silent, cost: float | None = None
) -> dict[str, Optimum]:
    return {
        policy: fastest(model, policy, method, report, budget_of(policy, cost))
        for policy, report in in_turn(POLICIES, progress)
    }


def best_by_side(
    model: Model,
    sides: Iterable[int],
    method: str,
    progress: Progress = silent,
    policy: str = "fixed",
    cost: float | None = None,
) -> dict[int, float]:
    """For those of the sides at which a single α is best."""
    turns = in_turn(at_sides(model, list(sides)), progress)
    optima = {sized.L: fastest(sized, policy, method, report, cost) for sized, report in turns}
    return {L: best.alpha for L, best in optima.items() if best.time and not best.tied}


def estimate_with_loss(model: Model, searches: int) -> Estimate:
    return estimate_shell_solves(model, searches * (4 * highest_alpha(model.d) + 7))


def best_with_loss(model: Model, loss: float, policy: str, progress: Progress = silent) -> float | None:
    """None if no single α delivers the most."""
    best = optimum(model, policy, progress=progress, **loss_options(model.d, loss))
    return None if best.tied else best.alpha


def best_by_loss(
    model: Model, losses: list[float], policy: str, progress: Progress = silent
) -> dict[float, float]:
    """For those of the losses at which a single α delivers the most."""
    found = {loss: best_with_loss(model, loss, policy, report) for loss, report in in_turn(losses, progress)}
    return {loss: alpha for loss, alpha in found.items() if alpha is not None}
