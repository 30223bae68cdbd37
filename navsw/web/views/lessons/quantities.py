"""Facts that any lesson can quote or check."""

from functools import lru_cache
from typing import NamedTuple

from navsw.model import Model
from navsw.solvers import lattice, simulation, solve
from navsw.studies.policies import rescale
from navsw.web.views.lessons.scene import Scene

ROUTES = 1000
_PATIENCE = 0.5  # estimated seconds


class Journey(NamedTuple):
    """The mean steps across a quarter of the side, and the method that found them."""

    steps: float
    method: str


def simulated(model: Model, routes: int = ROUTES, seed: int = 1) -> float:
    """A check takes the default seed, and so other routes than the page's."""
    return simulation.simulate(model, routes, seed, r=model.L // 4, quickest=True).mean


@lru_cache(maxsize=256)
def journey(model: Model) -> Journey:
    """By the truest method that is quick: exact, else simulated, else the shell equation's estimate."""
    if lattice.estimate(model).seconds <= _PATIENCE:
        return Journey(solve(model, "lattice").time, "lattice")
    if simulation.estimate(model, ROUTES, r=model.L // 4, quickest=True).seconds <= _PATIENCE:
        return Journey(simulated(model, seed=0), "simulation")
    return Journey(solve(model, "shells").time, "shells")


def scaled(model: Model) -> Model:
    return rescale(model, "small-world")


def at_equal_cost(model: Model) -> Model:
    return rescale(model, "equal-cost", "lattice")


def real_time(scene: Scene) -> float:
    return journey(scene.model).steps


def exact_time(scene: Scene) -> float:
    return solve(scene.model, "lattice").time


def shell_time(scene: Scene) -> float:
    return solve(scene.model, "shells").time


def simulated_time(scene: Scene) -> float:
    return simulated(scene.model)


def scaled_q(scene: Scene) -> float:
    return scaled(scene.model).q


def scaled_time(scene: Scene) -> float:
    return journey(scaled(scene.model)).steps


def scaled_time_simulated(scene: Scene) -> float:
    return simulated(scaled(scene.model))
