"""The computations too slow for a slider. Each has a cost estimate and a JSON result, and runs anywhere."""

import json
from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from dataclasses import astuple, dataclass
from functools import lru_cache
from typing import Any, TypeVar

import numpy as np

from navsw.model import Model
from navsw.solvers import continuum, lattice, simulation
from navsw.solvers.work import Estimate, Floats, Progress, silent, stage
from navsw.studies.exponents import exponent
from navsw.studies.optimum import best_alpha
from navsw.studies.policies import POLICIES, outcome
from navsw.studies.sweeps import alpha_grid, at_sides, under_policy

T = TypeVar("T")

ROUTES_PER_POINT = 200
HISTOGRAM_ROUTES = 1000
_ROUND_SIDES = [8, 9, *(digits * 10**power for power in range(29) for digits in range(10, 100))]


@dataclass(frozen=True)
class Task:
    kind: str
    model: Model
    options: tuple[int, ...] = ()

    @property
    def key(self) -> str:
        return json.dumps([self.kind, astuple(self.model), self.options])

    @classmethod
    def from_key(cls, key: str) -> "Task":
        kind, parameters, options = json.loads(key)
        return cls(kind, Model(*parameters), tuple(options))

    def estimate(self) -> Estimate:
        return _estimate(self.kind, self.model, self.options)

    def largest_side(self, budget: Estimate) -> int | None:
        """The largest L, to two digits, at which this task would fit the budget with the same q."""
        side = _largest_side(self, budget)
        return side if side and at_sides(self.model, [side]) else None

    def run(self, progress: Progress = silent) -> Any:
        return _KINDS[self.kind][1](self.model, progress, *self.options)


@lru_cache(maxsize=1024)
def _estimate(kind: str, model: Model, options: tuple[int, ...]) -> Estimate:
    return _KINDS[kind][0](model, *options)


@lru_cache(maxsize=1024)
def _largest_side(task: Task, budget: Estimate) -> int | None:
    def too_large(L: int) -> bool:
        return not _KINDS[task.kind][0](task.model.resized(L), *task.options).within(budget)

    fitting = bisect_left(_ROUND_SIDES, True, hi=bisect_left(_ROUND_SIDES, task.model.L), key=too_large)
    return _ROUND_SIDES[fitting - 1] if fitting else None


def _total(estimates: Sequence[Estimate]) -> Estimate:
    return Estimate(sum(part.seconds for part in estimates), max(part.bytes for part in estimates))


def _in_turn(items: Sequence[T], progress: Progress) -> Iterator[tuple[T, Progress]]:
    for n, item in enumerate(items):
        yield item, stage(progress, n / len(items), (n + 1) / len(items))


def marker_distances(L: int, axes: str) -> list[int]:
    """Whole distances up to L/4 that lie evenly on an axis."""
    spread = np.geomspace(1, L // 4, 16) if axes == "log" else np.linspace(0, L // 4, 17)[1:]
    return sorted({max(round(r), 1) for r in spread})


def _lattice(model: Model, progress: Progress) -> Any:
    curve = lattice.solve(model, progress)
    distances = {axes: marker_distances(model.L, axes) for axes in ("log", "linear")}
    return {axes: {"r": r, "tau": curve.tau[r].tolist()} for axes, r in distances.items()}


def _simulated_distances(L: int) -> list[int]:
    return sorted({round(r) for r in np.geomspace(2, max(L // 8, 2), 5)} | {L // 4})


def _simulation_estimate(model: Model, seed: int) -> Estimate:
    return simulation.estimate(model, ROUTES_PER_POINT * 6)


def _simulation(model: Model, progress: Progress, seed: int) -> Any:
    distances = _simulated_distances(model.L)
    runs = simulation.simulate_from(model, distances, ROUTES_PER_POINT, seed, progress)
    return {"r": distances, "tau": [run.mean for run in runs], "stderr": [run.stderr for run in runs]}


def _optima(model: Model, progress: Progress, highest: int) -> Any:
    found = {}
    for policy, report in _in_turn(POLICIES, progress):
        alpha = best_alpha(model, policy, highest=highest, progress=report)
        best = outcome(model.replace(alpha=alpha), policy)
        found[policy] = {"alpha": alpha, **vars(best), "warnings": list(best.warnings)}
    return found


def _drift(model: Model, progress: Progress, highest: int) -> Any:
    sized = at_sides(model, [10**power for power in (2, 3, 4, 6, 9, 12, 18, 24, 30)])
    best = [best_alpha(m, highest=highest, progress=report) for m, report in _in_turn(sized, progress)]
    return {"L": [m.L for m in sized], "alpha": best}


def _exponent_models(model: Model, highest: int) -> list[Model]:
    return [model.replace(alpha=alpha) for alpha in alpha_grid(highest, 0.25 if model.d == 1 else 0.5)]


def _exponents_estimate(model: Model, highest: int) -> Estimate:
    models = _exponent_models(model, highest)
    return _total([lattice.estimate(m.resized(L)) for m in models for L in (m.L, max(m.L // 2, 8))])


def _exponents(model: Model, progress: Progress, highest: int) -> Any:
    models = _exponent_models(model, highest)
    betas = [exponent(m, "lattice", progress=report) for m, report in _in_turn(models, progress)]
    return {"alpha": [m.alpha for m in models], "beta": betas}


def _policy_models(model: Model, highest: int) -> list[tuple[str, Model]]:
    alphas = alpha_grid(highest, 0.5)
    return [(policy, scaled) for policy in POLICIES for scaled in under_policy(model, policy, alphas)]


def _policies_estimate(model: Model, highest: int) -> Estimate:
    return _total([lattice.estimate(scaled) for _, scaled in _policy_models(model, highest)])


def _policies(model: Model, progress: Progress, highest: int) -> Any:
    found: dict[str, list[dict[str, float]]] = {policy: [] for policy in POLICIES}
    for (policy, scaled), report in _in_turn(_policy_models(model, highest), progress):
        times = {"lattice": lattice.solve(scaled, report).time, "continuum": continuum.solve(scaled).time}
        found[policy].append({"alpha": scaled.alpha, "q": scaled.q, **times})
    return found


@lru_cache(maxsize=8)
def small_field(model: Model) -> Floats:
    """`field`, remembered while someone clicks about on a drawn network."""
    return lattice.field(model)


def _heat(model: Model, progress: Progress) -> Any:
    """One orthant of the field; the rest follows by reflection."""
    return small_field(model)[(slice(model.L // 2 + 1),) * model.d].tolist()


def _histogram_estimate(model: Model, *options: int) -> Estimate:
    return _total([lattice.estimate_field(model), simulation.estimate(model, HISTOGRAM_ROUTES)])


def _histogram(model: Model, progress: Progress, seed: int, *source: int) -> Any:
    run = simulation.simulate(model, HISTOGRAM_ROUTES, seed, source=source, progress=progress)
    steps, counts = np.unique(run.steps, return_counts=True)
    summary = {"mean": run.mean, "stderr": run.stderr, "exact": float(small_field(model)[source])}
    return {"steps": steps.tolist(), "counts": counts.tolist(), **summary}


def racers(model: Model) -> list[Model]:
    return [model.replace(alpha=n * model.d) for n in range(3)]


def _race_estimate(model: Model, *source: int) -> Estimate:
    return _total([lattice.estimate_field(racer) for racer in racers(model)])


def _race(model: Model, progress: Progress, *source: int) -> Any:
    return [float(small_field(racer)[source]) for racer in racers(model)]


_KINDS: dict[str, tuple[Callable[..., Estimate], Callable[..., Any]]] = {
    "lattice": (lattice.estimate, _lattice),
    "simulation": (_simulation_estimate, _simulation),
    "optima": (lambda *_: Estimate(0.06, 1e7), _optima),
    "drift": (lambda *_: Estimate(0.4, 1e7), _drift),
    "exponents": (_exponents_estimate, _exponents),
    "policies": (_policies_estimate, _policies),
    "heat": (lattice.estimate_field, _heat),
    "histogram": (_histogram_estimate, _histogram),
    "race": (_race_estimate, _race),
}
