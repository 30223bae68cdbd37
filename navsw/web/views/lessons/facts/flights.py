"""Facts about the example network of view=network, which is all that a lesson ever sees of that view."""

from collections.abc import Callable
from functools import cache

from navsw.model import ParameterError
from navsw.spatial.example import us_flights
from navsw.spatial.fitting import LinkFit, fit_links
from navsw.spatial.navigation import Navigation, navigate
from navsw.web.views.lessons.scene import Scene


@cache
def _routes_by(rule: str) -> Navigation:
    return navigate(us_flights(), rule=rule)


def _routes(scene: Scene) -> Navigation:
    return _routes_by(scene.setting("rule"))


@cache
def _fit() -> LinkFit:
    return fit_links(us_flights(), hubs=True)


def _redrawn(scene: Scene) -> dict[float, float]:
    """The step's `score` at each α, with as many links as the real network has."""
    series = scene.series("network-rewired", "same number of links", "rewired")
    return dict(zip(series.x, series.y, strict=True))


def _redrawn_at(scene: Scene, alpha: float) -> float:
    if alpha not in (curve := _redrawn(scene)):
        raise ParameterError(f"The links are not redrawn at α = {alpha}.")
    return curve[alpha]


def _best_redrawn_alpha(scene: Scene) -> float:
    curve = _redrawn(scene)
    return max(curve, key=curve.__getitem__)


FACTS: dict[str, Callable[[Scene], float | str]] = {
    "airports": lambda scene: len(us_flights().names),
    "stops": lambda scene: " ".join(scene.series("network-map", "stops of greedy route").columns["node"]),
    "fewest_flights": lambda scene: len(scene.series("network-map", "stops of fewest steps").x) - 1,
    "success": lambda scene: _routes(scene).success,
    "connected": lambda scene: _routes(scene).connected,
    "hops": lambda scene: _routes(scene).hops,
    "fitted_alpha": lambda scene: _fit().alpha,
    "fitted_alpha_error": lambda scene: _fit().alpha_stderr,
    "alpha_ignoring_hubs": lambda scene: (_fit().without_hubs or _fit()).alpha,
    "dimension": lambda scene: _fit().dimension,
    "redrawn_at_0": lambda scene: _redrawn_at(scene, 0),
    "redrawn_at_5": lambda scene: _redrawn_at(scene, 5),
    "best_redrawn_alpha": _best_redrawn_alpha,
}
