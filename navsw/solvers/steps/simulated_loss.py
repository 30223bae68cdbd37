"""Lost messages by simulation. A route counts by its chance of surviving, which beats losing it or not."""

import math

import numpy as np

from navsw.model import Model, ParameterError
from navsw.notation import exact
from navsw.solvers.seeds import Seed
from navsw.solvers.simulation import simulate
from navsw.solvers.simulation.settings import ROUTES
from navsw.solvers.steps import shell_averages
from navsw.solvers.work import Progress

FEWEST_THAT_COUNT = 10


def _log_share_that_counts(model: Model, loss: float) -> float:
    """ln E[w]²/E[w²] for the weights w = z^steps, by the shell equation.

    A sample cannot tell this itself: with none of the rare short routes in it, it looks precise and is wrong.
    """
    if model.q == 0:
        return 0.0
    twice = min(loss * (2 - loss), math.nextafter(1, 0))
    return 2 * shell_averages.arrival(model, loss)[0] - shell_averages.arrival(model, twice)[0]


def arrival(
    model: Model, loss: float, routes: int, seed: Seed, progress: Progress
) -> tuple[float, float, float, float]:
    """ln of the chance of arriving from r = ⌊L/4⌋, the time of those that do, and the standard errors."""
    routes, log_z = ROUTES.check(routes), math.log1p(-loss)
    if math.log(routes / FEWEST_THAT_COUNT) + _log_share_that_counts(model, loss) < 0:
        raise ParameterError(
            f"routes = {exact(routes)} is too few at loss = {exact(loss)}: the arrivals would rest on fewer "
            f'than {FEWEST_THAT_COUNT} of them. Use more routes, or method="shells".',
            "routes",
        )
    sample = simulate(model, routes, seed, r=model.L // 4, quickest=True, progress=progress)
    steps, fewest = sample.steps, int(sample.steps.min())
    if fewest == steps.max():  # no scatter to go by, but `stderr` allows for routes that were missed
        return log_z * fewest, float(fewest), -log_z * sample.stderr, sample.stderr
    weights = np.exp(log_z * (steps - fewest))
    shortfalls = np.expm1(log_z * (steps - fewest))  # they keep the digits of a tiny loss
    shares = weights / weights.sum()
    time = float(shares @ steps)
    return (
        log_z * fewest + math.log1p(shortfalls.mean()),
        time,
        float(shortfalls.std(ddof=1) / weights.mean() / math.sqrt(routes)),
        float(np.linalg.norm(shares * (steps - time))),
    )
