"""What arrives at the reader's own setting: by the shell equation, on the exact lattice, and simulated."""

from functools import lru_cache

from navsw.model import Model, ParameterError
from navsw.solvers import simulation, solve
from navsw.solvers.work import Estimate, Progress, silent, stage
from navsw.studies.steps import delivery, estimate_delivery, estimate_shell_solves
from navsw.web.page.counting import EXACT_WITHIN
from navsw.web.page.plots import Json
from navsw.web.page.tasks import total, work

ROUTES = 20_000


def first_method(model: Model) -> str:
    return "lattice" if estimate_delivery(model).seconds <= EXACT_WITHIN else "shells"


def _solved(model: Model, loss: float, method: str, progress: Progress = silent) -> Json:
    found = delivery(model, loss, method, progress=stage(progress, 0, 0.6))
    mean = solve(model, method, progress=stage(progress, 0.6, 1)).time
    # Two solvers give the two times, and their last digits must not put them in the wrong order.
    time = min(found.time, mean) if loss else mean
    return {"log_arrival": found.log_arrival, "time": time, "mean": mean, "method": method}


arrivals = lru_cache(maxsize=256)(_solved)


@work(lambda model, loss: Estimate(1.6 * estimate_delivery(model).seconds, estimate_delivery(model).bytes))
def exact_arrivals(model: Model, progress: Progress, loss: float) -> Json:
    return _solved(model, loss, "lattice", progress)


def _estimate_simulated(model: Model, loss: float, seed: int) -> Estimate:
    routes = simulation.estimate(model, ROUTES, r=model.L // 4, quickest=True)
    return total([routes, estimate_shell_solves(model, 2)])


@work(_estimate_simulated)
def simulated_arrivals(model: Model, progress: Progress, loss: float, seed: int) -> Json:
    """Empty if the arrivals would rest on too few routes."""
    try:
        found = delivery(model, loss, "simulation", routes=ROUTES, seed=seed, progress=progress)
    except ParameterError as error:
        if error.parameter != "routes":
            raise
        return {}
    return {key: getattr(found, key) for key in ("log_arrival", "time", "log_arrival_stderr", "time_stderr")}
