"""Shortest paths across L, q and α: which networks to search, and up to which side.

A plan takes the model at its largest side, and lists its curves.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from navsw.model import Model
from navsw.solvers.work import Estimate, Progress, largest_side, silent, stage, total
from navsw.studies import smallness
from navsw.studies.policies import rescale
from navsw.studies.smallness import Mean, MeanPath, crossover_length, crossover_q
from navsw.studies.sweeps import alpha_grid, highest_alpha

Curves = list[list[Model]]
Means = list[list[list[list[float]]]]  # by curve and point: ⟨ℓ⟩ and any greedy time, each with its error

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
    step = {1: 0.25, 2: 0.5}.get(model.d, 1.0)
    return [model.replace(alpha=alpha) for alpha in alpha_grid(highest, step)]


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


def _at_fixed_q(model: Model) -> Curves:
    return [_through_alpha(model, highest_alpha(model.d))]


def _across(model: Model) -> Curves:
    """Across α at fixed q and at scaled q, and then against L at scaled q, for three α between d and 2d."""
    growing = [_through_sides(model.replace(alpha=share * model.d)) for share in (1.25, 1.5, 1.75)]
    scaled = [_scaled(curve) for curve in (_through_alpha(model, 2 * model.d), *growing)]
    return [*_at_fixed_q(model), *scaled]


PLANS: dict[str, Callable[[Model], Curves]] = {
    "answer": lambda model: [[model]],
    "size": _against_size,
    "q": _against_q,
    "turning": _turning,
    "fixed q": _at_fixed_q,
    "across": _across,
}
WITH_GREEDY = ("answer", "fixed q", "across")  # on their first curve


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


@lru_cache(maxsize=1024)
def estimate_plan(model: Model, plan: str) -> Estimate:
    return total(list(_costs(model, plan).values()))


def search_plan(model: Model, plan: str, seed: int, progress: Progress = silent) -> Means:
    costs, found, done = _costs(model, plan), {}, 0.0
    whole = estimate_plan(model, plan).seconds
    for each, cost in costs.items():
        start, done = done, min(done + cost.seconds / whole, 1)
        found[each] = _measure(*each, seed, stage(progress, start, done))
    return [[found[each] for each in curve] for curve in _searches(model, plan)]


def affordable(model: Model, plan: str, limit: Estimate) -> Model:
    """At the largest round side, up to its own, where the plan is within the limit; or at the smallest."""
    sides = sides_up_to(model.d, model.L)
    side = largest_side(model, lambda sized: estimate_plan(sized, plan), limit, sides)
    return model.replace(L=side or sides[0])


@dataclass(frozen=True)
class Point:
    """With a `greedy` time, `path` is the mean over the same sampled pairs."""

    model: Model
    seed: int
    path: Mean
    greedy: Mean | None = None


def points_of(model: Model, plan: str, seed: int, found: Means) -> list[list[Point]]:
    return [
        [Point(each, seed, *(Mean(*pair) for pair in means)) for each, means in zip(*curve, strict=True)]
        for curve in zip(PLANS[plan](model), found, strict=True)
    ]


def turning_points(curves: list[list[Point]]) -> list[Point]:
    """Those at the q where the paper's law has the world turn small."""
    points = [point for curve in curves for point in curve]
    return [p for p in points if p.model.q == crossover_q(p.model.d, p.model.alpha, p.model.L)]


def passing(sides: Sequence[float], paths: Sequence[float], side: float) -> float:
    """⟨ℓ⟩ at a side between those that were searched, as a power of L."""
    return math.exp(np.interp(math.log(side), np.log(sides), np.log(paths)))


def predicted_fall(curve: list[Point]) -> tuple[list[float], list[float]]:
    """Sides, and ⟨ℓ⟩ by the paper's leading power L^−(α−d)/(2d−α), from the first point well past L*."""
    past = [point for point in curve if 8 * (crossover_length(point.model) or math.inf) <= point.model.L]
    if len(past) < 2:
        return [], []
    first, last = past[0].model, past[-1].model
    power = (first.alpha - first.d) / (2 * first.d - first.alpha)
    sides = [first.L * (last.L / first.L) ** (n / 30) for n in range(31)]
    return sides, [past[0].path.mean * (first.L / L) ** power for L in sides]
