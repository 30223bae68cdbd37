"""Facts about the best exponential law of shortcuts, for a step in the view of other laws."""

from collections.abc import Callable

from navsw.model import ParameterError
from navsw.web.views.lessons.scene import Scene


def _best_exponential(scene: Scene, key: str) -> float:
    layer = scene.layers().get("exponentials")
    if layer is None:
        raise ParameterError("There are no shortcuts.")
    if not layer.is_quick:
        raise ParameterError("The best exponential takes too long to find at this size.")
    return float(scene.result("exponentials")["best_exponential"][key])


FACTS: dict[str, Callable[[Scene], float]] = {
    "exponential_time": lambda scene: _best_exponential(scene, "time"),
    "exponential_length": lambda scene: _best_exponential(scene, "parameter"),
}
