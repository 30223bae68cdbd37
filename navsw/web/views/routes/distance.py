"""The distance left against the step, which reads alike in every dimension."""

from navsw.solvers.simulation import Route
from navsw.web.page.plots import Axis, Series, joined
from navsw.web.views.routes.stage import Stage


def whole_steps(title: str, column: str, low: float, high: float) -> Axis:
    """An axis on which no tick falls between two whole numbers."""
    return Axis(title, column, options={"range": [low, high], **({"dtick": 1} if high - low < 9 else {})})


def distance_axes(steps: int, farthest: int) -> tuple[Axis, Axis]:
    steps, farthest = max(steps, 1), max(farthest, 1)
    return (
        whole_steps("step", "step", -0.03 * steps, 1.04 * steps),
        whole_steps("distance left", "distance", -0.04 * farthest, 1.08 * farthest),
    )


def descent(stage: Stage, name: str, route: Route, look: tuple[str, str, str], longest: int) -> Series:
    """`look` is a colour, a symbol and a dash. Marks shrink as the `longest` route crowds them."""
    shade, symbol, dash = look
    style = joined(shade, symbol, min(max(round(170 / max(longest, 1), 1), 2), 8), 2.2, dash)
    return Series(
        name, "network", range(route.steps + 1), stage.distances(route), style, stage.model, label=name
    )
