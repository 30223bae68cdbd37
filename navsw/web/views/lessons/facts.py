"""The facts that any lesson can quote. Each is the number that the views give at the step's settings."""

from collections.abc import Callable

from navsw.model import Model, ParameterError
from navsw.solvers import solve
from navsw.studies import exponents
from navsw.studies.best_alphas import fastest
from navsw.studies.optimum import Optimum
from navsw.studies.policies import budget_of, rescale
from navsw.web.page.counting import COUNTED_STEPS, PAPERS_EQUATION, method_of
from navsw.web.page.state import COST
from navsw.web.views.lessons.scene import Scene


def journey(model: Model) -> float:
    """The counted steps across a quarter of the side."""
    return solve(model, COUNTED_STEPS).time


def scaled(model: Model) -> Model:
    return rescale(model, "small-world")


def at_equal_cost(model: Model) -> Model:
    return rescale(model, "equal-cost", COUNTED_STEPS)


def _under(scene: Scene, policy: str) -> Model:
    return rescale(scene.model, policy, method_of(scene.state), cost=budget_of(policy, scene.state[COST]))


def _time(scene: Scene, policy: str) -> float:
    return solve(_under(scene, policy), method_of(scene.state)).time


def _best(scene: Scene, policy: str) -> Optimum:
    best = fastest(scene.model, policy, method_of(scene.state), cost=budget_of(policy, scene.state[COST]))
    if best.tied or best.time is None:
        raise ParameterError("No single α is best.")
    return best


def _steps_of(scene: Scene, route: str) -> int:
    """Of one of the routes that Routes draws."""
    if "distance" not in scene.page.plots:
        raise ParameterError("It needs view=routes, with no race or flow.")
    return len(scene.series("distance", route).x) - 1


FACTS: dict[str, Callable[[Scene], float | None]] = {
    "d": lambda scene: scene.model.d,
    "alpha": lambda scene: scene.model.alpha,
    "q": lambda scene: scene.model.q,
    "L": lambda scene: scene.model.L,
    "time": lambda scene: _time(scene, "fixed"),
    "paper_time": lambda scene: solve(scene.model, PAPERS_EQUATION).time,
    "walk": lambda scene: scene.model.L // 4,
    "cost": lambda scene: solve(scene.model, method_of(scene.state)).cost,
    "exponent": lambda scene: exponents.exponent(scene.model, method_of(scene.state)),
    "greedy_steps": lambda scene: _steps_of(scene, "greedy route"),
    "shortest_steps": lambda scene: _steps_of(scene, "shortest path"),
    "best_alpha": lambda scene: _best(scene, "fixed").alpha,
    "best_time": lambda scene: _best(scene, "fixed").time,
    "scaled_q": lambda scene: _under(scene, "small-world").q,
    "scaled_time": lambda scene: _time(scene, "small-world"),
    "equal_cost_q": lambda scene: _under(scene, "equal-cost").q,
    "equal_cost_time": lambda scene: _time(scene, "equal-cost"),
    "equal_cost_best_alpha": lambda scene: _best(scene, "equal-cost").alpha,
    "equal_cost_best_q": lambda scene: _best(scene, "equal-cost").outcome.q,
    "equal_cost_best_time": lambda scene: _best(scene, "equal-cost").time,
}
