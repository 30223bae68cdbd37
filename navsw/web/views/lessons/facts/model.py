"""Facts about the network that a step's d, α, q and L describe. Each is the number that the views give."""

from collections.abc import Callable

import numpy as np

from navsw.model import Model, ParameterError
from navsw.solvers import solve
from navsw.studies import exponents
from navsw.studies.best_alphas import fastest
from navsw.studies.collapse import scale, universal
from navsw.studies.optimum import Optimum
from navsw.studies.policies import budget_of, rescale
from navsw.studies.smallness import mean_path
from navsw.theory import collapses
from navsw.web.page.counting import COUNTED_STEPS, PAPERS_EQUATION, method_of
from navsw.web.page.state import COST
from navsw.web.views.lessons.scene import Scene

_FIVE_NETWORKS = (0.1, 10**6), (1, 10**6), (0.3, 30_000), (3, 30_000), (10, 10_000)  # as (q, L)
_NETWORKS_SEARCHED, _MOST_SITES_SEARCHED, _MOST_SHORTCUTS_SEARCHED = 4, 70_000, 10_000_000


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


def _cost(scene: Scene, policy: str) -> float:
    return solve(_under(scene, policy), method_of(scene.state)).cost


def _gain(scene: Scene) -> float:
    return 1 - (_best(scene, "fixed").time or 0) / _time(scene, "fixed")


def _mean_path(scene: Scene, policy: str) -> float:
    model = _under(scene, policy)
    sites = model.L**model.d
    if sites > _MOST_SITES_SEARCHED or model.q * sites > _MOST_SHORTCUTS_SEARCHED:
        limits = f"{_MOST_SITES_SEARCHED:,} sites and {_MOST_SHORTCUTS_SEARCHED:,} shortcuts"
        raise ParameterError(f"Shortest paths are searched in networks of up to {limits}.")
    return mean_path(model, _NETWORKS_SEARCHED).mean


def _overtaking_distance(scene: Scene) -> float:
    """The least distance from which the network at α = d is faster, where nearer in it is slower."""
    model, method = scene.model, method_of(scene.state)
    r = np.unique(np.geomspace(1, model.L // 4, 400).round())
    lead = solve(model.replace(alpha=model.d), method).at(r) - solve(model, method).at(r)
    ahead = np.flatnonzero(lead > 0)
    if not len(ahead) or ahead[-1] == len(r) - 1:
        raise ParameterError("The network at α = d does not overtake this one within a quarter of the side.")
    return float(r[ahead[-1] + 1])


def five_networks(model: Model) -> list[Model]:
    """Those of the figures about the collapse."""
    return [model.replace(q=q, L=L) for q, L in _FIVE_NETWORKS]


def _five_networks_ratio(scene: Scene) -> float:
    times = [solve(model, PAPERS_EQUATION).time for model in five_networks(scene.model)]
    return max(times) / min(times)


def collapse_unit(model: Model) -> float:
    """Return K, where there is a collapse for it to be the unit of."""
    if not (collapses(model.d, model.alpha) and model.q > 0):
        raise ParameterError("The curves collapse only if α is below d+1, and there are shortcuts.")
    return scale(model)


def _collapse_excess(scene: Scene) -> float:
    """By what share counted steps lie above the universal curve, to the nearest tenth."""
    model, K = scene.model, collapse_unit(scene.model)
    return round(K * journey(model) / universal(model.d, model.alpha, K * model.L / 4) - 1, 1)


FACTS: dict[str, Callable[[Scene], float | None]] = {
    "d": lambda scene: scene.model.d,
    "alpha": lambda scene: scene.model.alpha,
    "q": lambda scene: scene.model.q,
    "L": lambda scene: scene.model.L,
    "time": lambda scene: _time(scene, "fixed"),
    "paper_time": lambda scene: solve(scene.model, PAPERS_EQUATION).time,
    "walk": lambda scene: scene.model.L // 4,
    "stride": lambda scene: scene.model.L // 4 / _time(scene, "fixed"),
    "cost": lambda scene: _cost(scene, "fixed"),
    "exponent": lambda scene: exponents.exponent(scene.model, method_of(scene.state)),
    "mean_path": lambda scene: _mean_path(scene, "fixed"),
    "overtaking_distance": _overtaking_distance,
    "best_alpha": lambda scene: _best(scene, "fixed").alpha,
    "best_time": lambda scene: _best(scene, "fixed").time,
    "best_gain": _gain,
    "scaled_q": lambda scene: _under(scene, "small-world").q,
    "scaled_time": lambda scene: _time(scene, "small-world"),
    "scaled_cost": lambda scene: _cost(scene, "small-world"),
    "scaled_mean_path": lambda scene: _mean_path(scene, "small-world"),
    "equal_cost_q": lambda scene: _under(scene, "equal-cost").q,
    "equal_cost_time": lambda scene: _time(scene, "equal-cost"),
    "equal_cost_best_alpha": lambda scene: _best(scene, "equal-cost").alpha,
    "equal_cost_best_q": lambda scene: _best(scene, "equal-cost").outcome.q,
    "equal_cost_best_time": lambda scene: _best(scene, "equal-cost").time,
    "natural_length": lambda scene: 1 / collapse_unit(scene.model),
    "collapse_excess": _collapse_excess,
    "five_networks_ratio": _five_networks_ratio,
}
