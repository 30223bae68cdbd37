"""One message on a drawn network, and how typical its journey is."""

import numpy as np

from navsw.solvers import lattice, simulation
from navsw.web.views.lessons.scene import Scene

NETWORKS = 200


def _left(scene: Scene, route: str) -> list[int]:
    return list(scene.series("distance", route).y)


def _site(scene: Scene) -> int:
    return int(scene.series("route", "greedy route").columns["site"][0])


def _source(scene: Scene) -> tuple[int, int]:
    return divmod(_site(scene), scene.model.L)


def start_distance(scene: Scene) -> int:
    return _left(scene, "greedy route")[0]


def greedy_steps(scene: Scene) -> int:
    return len(_left(scene, "greedy route")) - 1


def shortest_steps(scene: Scene) -> int:
    return len(_left(scene, "shortest path")) - 1


def shortest_detour(scene: Scene) -> int:
    return max(_left(scene, "shortest path"))


def exact_mean(scene: Scene) -> float:
    return float(lattice.field(scene.model)[_source(scene)])


def simulated_mean(scene: Scene) -> float:
    return simulation.simulate(scene.model, 4000, source=_source(scene)).mean


def missed(scene: Scene, first_seed: int = 0) -> float:
    """The share of networks on which some path is shorter than the greedy route."""
    site = _site(scene)
    networks = (simulation.draw_network(scene.model, first_seed + n) for n in range(NETWORKS))
    return float(np.mean([n.shortest_path(site).steps < n.greedy_route(site).steps for n in networks]))


def missed_in_others(scene: Scene) -> float:
    return missed(scene, NETWORKS)
