"""Facts about the network and the source that view=routes draws."""

from collections.abc import Callable

import numpy as np

from navsw.model import Model, ParameterError
from navsw.solvers import lattice
from navsw.studies.races import share_with_shorter_path, shares_of_wins
from navsw.web.views.lessons.scene import Scene

_NETWORKS, _RACES = 200, 4000
_MOST_LINKS_SEARCHED = 100_000  # in each of those networks


def _distances_left(scene: Scene, route: str) -> list[int]:
    if "distance" not in scene.page.plots:
        raise ParameterError("It needs view=routes, with no race or flow.")
    return list(scene.series("distance", route).y)


def _drawn(scene: Scene, plot: str) -> tuple[Model, tuple[int, ...]]:
    """Return the model of a map, which may be smaller than the step's, and its source."""
    route = scene.series(plot, "greedy route")
    model = route.model or scene.model
    source = np.unravel_index(int(route.columns["site"][0]), (model.L,) * model.d)
    return model, tuple(map(int, source))


def _source_time(scene: Scene) -> float:
    model, source = _drawn(scene, "route")
    return float(lattice.field(model)[source])


def _share_not_shortest(scene: Scene) -> float:
    model, source = _drawn(scene, "route")
    if (1 + model.q) * model.L**model.d > _MOST_LINKS_SEARCHED:
        raise ParameterError(f"It takes a search of {_NETWORKS} networks, so it needs a smaller L or q.")
    return share_with_shorter_path(model, source, _NETWORKS)


def _race_winner(scene: Scene) -> str:
    first, second, _ = sorted((len(each.x), each.name) for each in scene.plot("race").series if each.data)
    if first[0] == second[0]:
        raise ParameterError("This race is a tie. Try another seed.")
    return first[1]


def _uniform_wins(scene: Scene) -> float:
    model, source = _drawn(scene, "race-uniform")
    racers = [model.replace(alpha=alpha) for alpha in (0, model.d, 2 * model.d)]
    return shares_of_wins(racers, source, _RACES)[0]


FACTS: dict[str, Callable[[Scene], float | str]] = {
    "greedy_steps": lambda scene: len(_distances_left(scene, "greedy route")) - 1,
    "shortest_steps": lambda scene: len(_distances_left(scene, "shortest path")) - 1,
    "source_distance": lambda scene: _distances_left(scene, "greedy route")[0],
    "shortest_detour": lambda scene: max(_distances_left(scene, "shortest path")),
    "source_time": _source_time,
    "share_not_shortest": _share_not_shortest,
    "race_winner": _race_winner,
    "uniform_wins": _uniform_wins,
}
