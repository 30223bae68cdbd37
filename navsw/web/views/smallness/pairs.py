"""The shortest path beside the greedy route, between the same pairs, across α."""

from dataclasses import replace

from navsw.notation import exact, rounded
from navsw.studies.smallness import Mean, lattice_path
from navsw.web.page.plots import Axis, Plot, alpha_axis, joined, setting_alpha
from navsw.web.views.smallness.curves import SEARCHING, bare
from navsw.web.views.smallness.searches import Point, exceeds, series_of

_STEPS = Axis("mean steps", "steps", True)


def _summary(points: list[Point]) -> str:
    model = points[0].model
    words = f"At L = {exact(model.L)} and q = {rounded(model.q)}"
    if model.q == 0:
        return f"{words} there are no shortcuts, and every greedy route is a shortest path."
    greedy: dict[float, Mean] = {point.model.alpha: point.greedy for point in points if point.greedy}
    ratio = max(greedy[point.model.alpha].mean / point.path.mean for point in points)
    if ratio < 1.05:
        words += ", greedy routes are within 5% of the shortest at every α drawn."
    else:
        best = min(greedy, key=lambda alpha: greedy[alpha].mean)
        words += f", greedy routes are up to {rounded(ratio, 2)} times as long"
        words += f", and quickest near α = {exact(best)}." if exceeds(greedy[model.d], greedy[best]) else "."
    return (
        f"{words} As L grows at fixed q, short paths exist for every α < 2d (Petermann and De Los Rios), but "
        "greedy finds them only at α = d (Kleinberg)."
    )


def pairs_plot(d: int, points: list[Point]) -> Plot:
    if not points:
        return Plot(alpha_axis(d), _STEPS, [], SEARCHING)
    model, alphas = points[0].model, [point.model.alpha for point in points]
    measured = [
        series_of("greedy route", points, "alpha", joined("simulation", "square"), greedy=True),
        series_of("shortest path", points, "alpha", joined("shortest", "diamond")),
    ]
    series = [replace(found, clicks=setting_alpha(alphas), label_at=0.25) for found in measured]
    level = replace(bare([0, alphas[-1]], [lattice_path(model)] * 2, model), label_at=0.1)
    return Plot(alpha_axis(d), _STEPS, [level, *series], _summary(points))
