"""Facts that any lesson can quote or check."""

from navsw.model import Model
from navsw.solvers import simulation, solve
from navsw.studies.policies import rescale
from navsw.web.page.counting import COUNTED_STEPS
from navsw.web.views.lessons.scene import Scene

ROUTES = 1000


def journey(model: Model) -> float:
    """The mean steps across a quarter of the side, as every view gives them."""
    return solve(model, COUNTED_STEPS).time


def simulated(model: Model, routes: int = ROUTES, leap: bool = False) -> float:
    """For a check, with other routes than the page's."""
    return simulation.simulate(model, routes, 1, r=model.L // 4, quickest=True, leap=leap).mean


def scaled(model: Model) -> Model:
    return rescale(model, "small-world")


def at_equal_cost(model: Model) -> Model:
    return rescale(model, "equal-cost", COUNTED_STEPS)


def real_time(scene: Scene) -> float:
    return journey(scene.model)


def exact_time(scene: Scene) -> float:
    return solve(scene.model, "lattice").time


def leaped_time(scene: Scene) -> float:
    return simulated(scene.model, 4 * ROUTES, leap=True)


def simulated_time(scene: Scene) -> float:
    return simulated(scene.model)


def scaled_q(scene: Scene) -> float:
    return scaled(scene.model).q


def scaled_time(scene: Scene) -> float:
    return journey(scaled(scene.model))


def scaled_time_simulated(scene: Scene) -> float:
    return simulated(scaled(scene.model))
