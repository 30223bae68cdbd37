"""The chance of arriving across α and across the loss: an upper bound, and real values where they tell."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from navsw.model import ALPHA, Model
from navsw.solvers.calibrated import ACCURACY
from navsw.solvers.work import Estimate, Progress, in_turn, silent, stage, total
from navsw.studies.best_alphas import best_with_loss
from navsw.studies.loss import Delivery, bound_is_exact, delivery, estimate_auto_delivery, has_only_bound
from navsw.studies.sweeps import alpha_grid, highest_alpha, sweep

Trial = tuple[Model, float]  # a network, and the loss on it

_MEASURED_LOSSES = (0.01, 0.05, 0.1, 0.25, 0.5, 0.75, 0.9)


def least_log_arrival(model: Model, loss: float) -> float:
    """At any α. A message can always walk, or take one shortcut straight to the target."""
    log_z, log_q = math.log1p(-loss), math.log(min(model.q, 1)) if model.q else -math.inf
    return max(log_z * (model.L // 4), log_z + log_q - ALPHA.high * math.log(model.L))


def is_hardly_shorter(found: Delivery, mean: float) -> bool:
    """Whether the arrivals' time is within the errors of the `mean` of all chains."""
    if found.is_bound:
        return found.time > 0.9 * mean
    return found.time > (1 - (1e-3 if found.model.d == 1 else ACCURACY)) * mean


@dataclass(frozen=True)
class BoundAcrossAlpha:
    """ln of the bound at each α. Most arrive at `best`, and `fastest` is the best α with no loss."""

    alphas: list[float]
    logs: list[float]
    best: float | None
    fastest: float | None


def bound_across_alpha(model: Model, loss: float, progress: Progress = silent) -> BoundAcrossAlpha:
    best = best_with_loss(model, loss, "fixed", stage(progress, 0, 0.5))
    fastest = best_with_loss(model, 0.0, "fixed", stage(progress, 0.5, 0.6))
    alphas = sorted({*alpha_grid(highest_alpha(model.d), 0.25), best or 0.0})
    swept = sweep(model, alpha=alphas, method="shells")
    found = swept.each(delivery, loss=loss, method="shells", progress=stage(progress, 0.6, 1))
    return BoundAcrossAlpha(alphas, [one.log_arrival for one in found], best, fastest)


def bound_across_loss(model: Model, losses: Sequence[float], progress: Progress = silent) -> list[float]:
    """ln of the bound at each loss."""
    turns = in_turn(losses, progress)
    return [delivery(model, loss, "shells", progress=report).log_arrival for loss, report in turns]


def _measurable(trials: list[Trial]) -> list[Trial]:
    return [(m, loss) for m, loss in trials if loss and not (bound_is_exact(m) or has_only_bound(m, loss))]


def measurable_alphas(model: Model, loss: float) -> list[Trial]:
    """Those at which a real value may add to the bound. They are closer together near d."""
    alphas = [a for a in alpha_grid(highest_alpha(model.d), 0.5) if a % 1 == 0 or abs(a - model.d) < 1]
    return _measurable([(model.replace(alpha=alpha), loss) for alpha in alphas])


def measurable_losses(model: Model) -> list[Trial]:
    return _measurable([(model, loss) for loss in _MEASURED_LOSSES])


def estimate_real_arrivals(trials: list[Trial]) -> Estimate:
    """One sample of routes serves every loss on its network."""
    losses: dict[Model, list[float]] = {}
    for model, loss in trials:
        losses.setdefault(model, []).append(loss)
    return total([estimate_auto_delivery(model, *its_losses) for model, its_losses in losses.items()])


def real_arrivals(trials: list[Trial], seed: int, progress: Progress = silent) -> list[Delivery]:
    """Exact or simulated, at those of the trials where either can tell."""
    turns = in_turn(trials, progress)
    found = [delivery(model, loss, "auto", seed=seed, progress=report) for (model, loss), report in turns]
    return [one for one in found if not one.is_bound]
