"""The slow work: which networks each figure searches, and at which sides the page does so.

A plan takes the model at its largest side, and lists its curves.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from navsw.model import Model
from navsw.plotting.plots import Series, highest_alpha
from navsw.results import Json
from navsw.solvers.work import Estimate, Progress, largest_side, stage, total
from navsw.studies import smallness
from navsw.studies.policies import rescale
from navsw.studies.smallness import GreedyAndShortest, Mean, MeanPath, crossover_q
from navsw.web.page.tasks import Task, work

Curves = list[list[Model]]

MOST_Q = 1000.0  # every side allows it, scaled or not

_STRIDES = {1: (8,), 2: (8,), 3: (8, 12), 4: (8, 10, 12)}  # the sides in one octave
_COMPANION_LENGTHS = {1: (4, 16, 64), 2: (4, 8, 16), 3: (2, 4, 8), 4: (2, 3, 5)}  # roughly their L*


def ladder(d: int) -> list[int]:
    """Round sides, to beyond the largest that can be searched."""
    return [side * 2**octave for octave in range(24 // d) for side in _STRIDES[d]]


def sides_up_to(d: int, L: int) -> list[int]:
    return [side for side in ladder(d) if 1.15 * side < L] + [L]


def networks_for(model: Model) -> int:
    """Large networks differ less from one another, so fewer will do."""
    sites: int = model.L**model.d
    return 3 if sites > 2**18 else min(max(2**14 // sites, 4), 32)


def _crossover_power(model: Model) -> float:
    """The power of 1/L in the crossover q, held up where it vanishes."""
    return max(2 * model.d - max(model.alpha, model.d), 0.5)


def _through_sides(model: Model) -> list[Model]:
    return [model.replace(L=L) for L in sides_up_to(model.d, model.L)]


def _through_q(model: Model) -> list[Model]:
    """From a nearly bare lattice to about ten shortcuts a site, by way of the crossover q."""
    turn = crossover_q(model.d, model.alpha, model.L) or 1.0
    # Even steps in L/L*, the same at every side, so that scaled curves can be compared point by point.
    step = min(_crossover_power(model) / 2, 1)
    places = range(-round(1 / step), round(math.log10(10 / turn) / step) + 1)
    return [model.replace(q=turn * 10 ** (n * step)) for n in places]


def _through_alpha(model: Model, highest: int) -> list[Model]:
    per_unit = {1: 4, 2: 2}.get(model.d, 1)
    return [model.replace(alpha=n / per_unit) for n in range(highest * per_unit + 1)]


def _scaled(models: list[Model]) -> list[Model]:
    return [rescale(model, "small-world") for model in models]


def _against_size(model: Model) -> Curves:
    """Round values of q that turn small within reach, and last the model's own."""
    power = _crossover_power(model)
    others = {float(f"{length**-power:.0e}") for length in _COMPANION_LENGTHS[model.d]} - {model.q}
    return [_through_sides(model.replace(q=q)) for q in (*sorted(others), model.q)]


def _against_q(model: Model) -> Curves:
    return [_through_q(sized) for sized in _through_sides(model)[-3:]]


def _turning(model: Model) -> Curves:
    d = model.d
    return [_through_q(model.replace(alpha=alpha)) for alpha in (0, d, 1.5 * d, 2 * d, highest_alpha(d))]


def _across(model: Model) -> Curves:
    """Across α at fixed q and at scaled q, and then against L at scaled q, for three α between d and 2d."""
    growing = [_through_sides(model.replace(alpha=share * model.d)) for share in (1.25, 1.5, 1.75)]
    scaled = [_scaled(curve) for curve in (_through_alpha(model, 2 * model.d), *growing)]
    return [_through_alpha(model, highest_alpha(model.d)), *scaled]


PLANS: dict[str, Callable[[Model], Curves]] = {
    "answer": lambda model: [[model]],
    "size": _against_size,
    "q": _against_q,
    "turning": _turning,
    "across": _across,
}
WITH_GREEDY = ("answer", "across")  # on their first curve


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
