"""Facts about Watts and Strogatz's rings, at the size that they chose. They follow no setting of a step."""

from collections.abc import Callable
from functools import cache

from navsw.spatial.rewired_rings import RingMeasures, sweep_rewiring
from navsw.spatial.routes import SpatialRoute, route
from navsw.spatial.watts_strogatz import watts_strogatz
from navsw.web.views.lessons.scene import Scene

NODES, NEIGHBOURS, RINGS = 1000, 10, 20
FEW_MOVED = 0.01  # a p at which the ring is both clustered and small
_TARGET = 162  # from node 0, both routes to it have about the mean length


@cache
def measured(p: float) -> RingMeasures:
    (measures,) = sweep_rewiring([p], NODES, NEIGHBOURS, RINGS)
    return measures


@cache
def example_route() -> SpatialRoute:
    return route(watts_strogatz(NODES, NEIGHBOURS, FEW_MOVED), 0, _TARGET)


FACTS: dict[str, Callable[[Scene], float | None]] = {
    "ring_clustering": lambda scene: measured(0).clustering,
    "ring_path": lambda scene: measured(0).shortest,
    "rewired_ring_clustering": lambda scene: measured(FEW_MOVED).clustering,
    "rewired_ring_path": lambda scene: measured(FEW_MOVED).shortest,
    "rewired_ring_greedy": lambda scene: measured(FEW_MOVED).greedy,
    "random_ring_path": lambda scene: measured(1).shortest,
    "random_ring_arrival": lambda scene: measured(1).arrival,
    "ring_route_greedy": lambda scene: example_route().hops,
    "ring_route_shortest": lambda scene: example_route().shortest_hops,
}
