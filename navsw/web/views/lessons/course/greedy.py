"""One message on a drawn network, and how typical its journey is."""

from navsw.solvers import lattice
from navsw.studies.races import share_with_shorter_path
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


def shortest_detour(scene: Scene) -> int:
    return max(_left(scene, "shortest path"))


def exact_mean(scene: Scene) -> float:
    return float(lattice.field(scene.model)[_source(scene)])


def missed(scene: Scene) -> float:
    return share_with_shorter_path(scene.model, _source(scene), NETWORKS)
