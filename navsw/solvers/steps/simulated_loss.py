"""Lost messages by simulation. A route counts by its chance of surviving, which beats losing it or not."""

import math
from dataclasses import dataclass

import numpy as np

from navsw.model import Model, ParameterError
from navsw.notation import exact
from navsw.solvers.seeds import Seed
from navsw.solvers.simulation import Simulation, simulate
from navsw.solvers.simulation.settings import ROUTES
from navsw.solvers.steps import shell_averages
from navsw.solvers.work import Progress

FEWEST_THAT_COUNT = 10
"""With fewer routes that count, a simulation is refused."""

ENOUGH_TO_TELL = 50

_LEAPING_BIAS = 0.005
"""The relative error in the steps of a leaping route, which the arrival magnifies."""


def share_that_counts(model: Model, loss: float) -> float:
    """E[w]²/E[w²] for the weights w = z^steps, by the shell equation.

    A sample cannot tell this itself: with none of the rare short routes in it, it looks precise and is wrong.
    """
    if model.q == 0:
        return 1.0
    twice = min(loss * (2 - loss), math.nextafter(1, 0))
    log_share = 2 * shell_averages.arrival(model, loss)[0] - shell_averages.arrival(model, twice)[0]
    return math.exp(min(log_share, 0))


@dataclass(frozen=True)
class WeightedSample:
    """What a sample of routes says of lost messages, once each is weighted by its chance of surviving.

    It has ln of the chance of arriving, the time of those that do, and the effective sample size.
    """

    log_arrival: float
    time: float
    log_arrival_stderr: float
    time_stderr: float
    effective_size: float


def weight_by_survival(sample: Simulation, loss: float) -> WeightedSample:
    log_z, steps, fewest = math.log1p(-loss), sample.steps, float(sample.steps.min())
    if fewest == steps.max():  # no scatter to go by, but `stderr` allows for routes that were missed
        return WeightedSample(log_z * fewest, fewest, -log_z * sample.stderr, sample.stderr, sample.routes)
    weights = np.exp(log_z * (steps - steps.min()))
    shortfalls = np.expm1(log_z * (steps - steps.min()))  # they keep the digits of a tiny loss
    shares = weights / weights.sum()
    time = float(shares @ steps)
    log_arrival = log_z * fewest + math.log1p(shortfalls.mean())
    shared = 0.0
    if sample.leap:  # its bias lies in the steps that shortcuts save, and a walk has none
        shared = math.hypot(sample.shared_error, _LEAPING_BIAS * min(sample.model.L // 4 / time - 1, 1))
    return WeightedSample(
        log_arrival,
        time,
        math.hypot(shortfalls.std(ddof=1) / weights.mean() / math.sqrt(sample.routes), shared * log_z * time),
        math.hypot(np.linalg.norm(shares * (steps - time)), shared * time),
        float(1 / (shares @ shares)),
    )


def _too_few(routes: int, loss: float, fewest: int, advice: str) -> ParameterError:
    return ParameterError(
        f"routes = {exact(routes)} is too few at loss = {exact(loss)}: the arrivals would rest on fewer "
        f"than {fewest} of them. Use more routes, or {advice}.",
        "routes",
    )


def admit_routes(model: Model, loss: float, routes: int) -> None:
    """Refuse a simulation of the model's own network that would miss the routes that arrive."""
    if routes * share_that_counts(model, loss) < FEWEST_THAT_COUNT:
        raise _too_few(routes, loss, FEWEST_THAT_COUNT, 'method="shells"')


def check_sample(sample: Simulation, loss: float, weighted: WeightedSample) -> None:
    """Refuse a sample by another rule, network or law, if it shows signs of having missed such routes.

    No equation tells beforehand how many routes will count, so more are asked for. If the routes that arrive
    are all equally long, the sample has not seen the shortcuts that would let others arrive more often.
    """
    one_missed = math.log1p(-loss) - math.log(sample.routes)  # what a route of one step would add
    could_hide_more = sample.std == 0 < sample.stderr and one_missed > weighted.log_arrival
    if loss and (weighted.effective_size < ENOUGH_TO_TELL or could_hide_more):
        raise _too_few(sample.routes, loss, ENOUGH_TO_TELL, "a smaller loss")


def arrival(
    model: Model, loss: float, routes: int, seed: Seed, leap: bool, progress: Progress
) -> WeightedSample:
    """From r = ⌊L/4⌋, on the routes that `simulate` gives for this seed."""
    routes = ROUTES.check(routes)
    admit_routes(model, loss, routes)
    return weight_by_survival(
        simulate(model, routes, seed, r=model.L // 4, quickest=True, leap=leap, progress=progress), loss
    )
