"""Greedy routes between the airports of the example network."""

from functools import cache

from navsw.spatial.example import us_flights
from navsw.spatial.fitting import LinkFit, fit_links
from navsw.spatial.navigation import Navigation, navigate
from navsw.web.views.lessons.scene import Scene


@cache
def _routes() -> Navigation:
    return navigate(us_flights())


@cache
def _fit() -> LinkFit:
    return fit_links(us_flights(), hubs=True)


def _rewired(scene: Scene, name: str) -> dict[float, float]:
    series = scene.series("network-rewired", name, "rewired")
    return dict(zip(series.x, series.y, strict=True))


def airports(scene: Scene) -> int:
    return len(us_flights().names)


def stops(scene: Scene) -> str:
    return " ".join(scene.series("network-map", "stops of greedy route").columns["node"])


def fewest_flights(scene: Scene) -> int:
    return len(scene.series("network-map", "stops of fewest steps").x) - 1


def success(scene: Scene) -> float:
    return _routes().success


def connected(scene: Scene) -> float:
    return _routes().connected


def hops(scene: Scene) -> float:
    return _routes().hops


def fitted_alpha(scene: Scene) -> float:
    return _fit().alpha


def alpha_error(scene: Scene) -> float:
    return _fit().alpha_stderr


def alpha_without_hubs(scene: Scene) -> float:
    return (_fit().without_hubs or _fit()).alpha


def dimension(scene: Scene) -> float:
    return _fit().dimension


def at_random(scene: Scene) -> float:
    return _rewired(scene, "same number of links")[0]


def at_steepest(scene: Scene) -> float:
    return _rewired(scene, "same number of links")[5]


def best_redrawn(scene: Scene) -> float:
    curve = _rewired(scene, "same number of links")
    return max(curve, key=curve.__getitem__)
