"""Lost messages, and the spread of the number of steps, by the shell equation at any L."""

import math

import numpy as np

from navsw.model import Model
from navsw.solvers.shells.torus import shortcuts
from navsw.solvers.steps.shell_march import MarchPanel, march
from navsw.solvers.steps.shell_moves import NEAREST_ENDS
from navsw.solvers.work import Estimate, Floats, Progress, silent


def arrival(model: Model, loss: float, progress: Progress = silent) -> tuple[float, float]:
    """ln of the chance of arriving from r = ⌊L/4⌋, and the mean time of the messages that do.

    With z = 1 − loss, A = E[z^steps] obeys A(r) = z·Σ p·A(s), and B = E[steps·z^steps] obeys
    B(r) = A(r) + z·Σ p·B(s). The past holds ln A and B/A. On each panel the power of r by which A was last
    falling is divided out of both, which follows an exponential fall as well as a power law.
    """
    log_z, odds = math.log1p(-loss), loss / (1 - loss)
    if model.q == 0:
        progress(1.0)
        return log_z * (model.L // 4), float(model.L // 4)

    def rule(panel: MarchPanel, smooth: bool) -> tuple[Floats, Floats]:
        moves, (log_start, start_time) = panel.moves, panel.past.values
        power = panel.past.slopes[0] if smooth else 0.0
        log_unit = log_start + power * panel.rise
        chances = np.exp(moves.log_chances)
        inside = np.where(panel.behind, 0, chances)
        growth = inside * np.expm1(power * np.where(panel.behind, 0, moves.lags))
        solve = panel.solver(odds + (chances - inside - growth).sum(axis=1), inside + growth)
        logs = moves.log_chances + panel.known[0] - log_unit[:, None]
        gained = np.exp(logs, out=np.zeros(logs.shape), where=panel.behind)
        arrived = solve(gained.sum(axis=1), 1.0)
        time = solve(arrived / (1 - loss) + (gained * panel.known[1]).sum(axis=1), start_time) / arrived
        return np.array([log_unit + np.log(arrived), time]), np.array([1, np.abs(time).min()])

    # Over the first distances A must stay within float64.
    head = min(NEAREST_ENDS - 1, int(600 / max(-log_z, 1)))
    log_arrival, time = march(shortcuts(model), rule, progress, head).tolist()
    time = min(max(time, 1.0), float(model.L // 4))
    # So near 1, A has lost its digits to rounding, and ln A is ln z times the mean time.
    return (log_z * time if log_arrival > -1e-6 else log_arrival), time


def spread(model: Model, progress: Progress = silent) -> tuple[float, float]:
    """The mean and the standard deviation of the number of steps from r = ⌊L/4⌋.

    The variance obeys v(r) = Σ p·v(s) + the variance of τ(s) over the next move. All its terms are positive,
    where E[steps²] − τ² would cancel.
    """
    if model.q == 0:
        progress(1.0)
        return float(model.L // 4), 0.0

    def rule(panel: MarchPanel, smooth: bool) -> tuple[Floats, Floats]:
        start_tau, start_variance = panel.past.values
        chances = np.exp(panel.moves.log_chances)
        leaving = chances * panel.behind
        solve = panel.solver(leaving.sum(axis=1), chances - leaving)
        carried = (leaving * panel.known).sum(axis=2)
        tau = solve(1 + carried[0], start_tau)
        saved = np.where(panel.behind, tau[:, None] - panel.known[0], panel.falls(tau, start_tau))
        saved -= saved[:, -1:].copy()  # against a plain step, so that rare shortcuts keep their digits
        saved -= np.average(saved, axis=1, weights=chances)[:, None]
        variance = solve((chances * saved**2).sum(axis=1) + carried[1], start_variance)
        floor = 1e-4 * max(min(model.q, 1), 1e-200)
        return np.array([tau, variance]), np.array([np.abs(tau).min(), np.abs(variance).min() + floor])

    mean, variance = march(shortcuts(model), rule, progress).tolist()
    return mean, math.sqrt(max(variance, 0))


def estimate_shell_solves(model: Model, count: int = 1) -> Estimate:
    """The time and the extra peak memory of `count` deliveries, or spreads, by the shell equation."""
    each = 1.1e-3 * max(math.log10(model.L) - 0.7, 0.5) * (2 if model.q > 1 else 1)
    return Estimate(count * each, 2e7)
