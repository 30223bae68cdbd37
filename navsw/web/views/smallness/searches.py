"""The slow work: carrying out a plan, and the sides at which the page does so."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from navsw.model import Model
from navsw.solvers.work import Estimate, Progress, largest_side, stage, total
from navsw.studies import smallness
from navsw.studies.smallness import GreedyAndShortest, Mean, MeanPath
from navsw.web.page.plots import Json, Series
from navsw.web.page.tasks import Task, work
from navsw.web.views.smallness.plans import PLANS, WITH_GREEDY, networks_for, sides_up_to


@lru_cache(maxsize=8192)
def _cost(model: Model, greedy: bool) -> Estimate:
    return smallness.estimate(model, networks_for(model), greedy=greedy)


def _searches(model: Model, plan: str) -> list[list[tuple[Model, bool]]]:
    """The plan's models, each with whether greedy routes are wanted too."""
    curves = enumerate(PLANS[plan](model))
    return [[(each, n == 0 and plan in WITH_GREEDY) for each in curve] for n, curve in curves]


def _costs(model: Model, plan: str) -> dict[tuple[Model, bool], Estimate]:
    return {each: _cost(*each) for curve in _searches(model, plan) for each in curve}


def _measure(model: Model, greedy: bool, seed: int, progress: Progress) -> list[list[float]]:
    means: list[Mean | MeanPath]
    if greedy:
        both = smallness.greedy_and_shortest(model, networks_for(model), seed, progress=progress)
        means = [both.shortest, both.greedy]
    else:
        means = [smallness.mean_path(model, networks_for(model), seed, progress=progress)]
    return [[found.mean, found.stderr] for found in means]


@work(lambda model, plan, seed: total(list(_costs(model, plan).values())))
def search(model: Model, progress: Progress, plan: str, seed: int) -> Any:
    costs, found, done = _costs(model, plan), {}, 0.0
    whole = total(list(costs.values())).seconds
    for each, cost in costs.items():
        start, done = done, min(done + cost.seconds / whole, 1)
        found[each] = _measure(*each, seed, stage(progress, start, done))
    return [[found[each] for each in curve] for curve in _searches(model, plan)]


def fitting(model: Model, plan: str, seed: int, limit: Estimate) -> Task:
    """The plan at the largest round side, up to the model's, that is within the limit; or at the smallest."""
    sides = sides_up_to(model.d, model.L)
    side = largest_side(model, lambda sized: search(sized, plan, seed).estimate(), limit, sides)
    return search(model.replace(L=side or sides[0]), plan, seed)


@dataclass(frozen=True)
class Point:
    """With a `greedy` time, `path` is the mean over the same sampled pairs."""

    model: Model
    seed: int
    path: Mean
    greedy: Mean | None = None


def points_of(task: Task, result: Any) -> list[list[Point]]:
    plan, seed = task.options
    return [
        [
            Point(model, int(seed), *(Mean(*pair) for pair in means))
            for model, means in zip(*curve, strict=True)
        ]
        for curve in zip(PLANS[str(plan)](task.model), result, strict=True)
    ]


def series_of(name: str, points: list[Point], against: str, style: Json, greedy: bool = False) -> Series:
    """Means against one parameter. Each row of its export holds all that is needed to repeat it."""
    models = [point.model for point in points]
    means = [point.greedy if greedy and point.greedy else point.path for point in points]
    columns = {key: [getattr(model, key) for model in models] for key in ("alpha", "q", "L")}
    columns |= {"networks": list(map(networks_for, models)), "seed": [point.seed for point in points]}
    method = GreedyAndShortest.method if points[0].greedy else MeanPath.method
    y, stderr = [found.mean for found in means], [found.stderr for found in means]
    return Series(name, method, columns[against], y, style, models[0], columns, stderr, label=name)


def exceeds(high: Mean, low: Mean) -> bool:
    """By more than chance would explain. The errors come from few networks, so the margin is wide."""
    return high.mean - low.mean > max(3 * (high.stderr + low.stderr), 0.005 * low.mean)
