"""The calibrated times and leaping routes: what they cost, and how near they come to real networks."""

import math
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from statistics import median

import numpy as np

from benchmarks.report import Figure, seconds
from navsw import Model, simulate, solve
from navsw.notation import exact, rounded
from navsw.solvers import lattice, shells, simulation
from navsw.solvers.calibrated.making.design import point
from navsw.solvers.calibrated.making.measuring import leaping_ratio
from navsw.solvers.calibrated.table import DIMENSIONS
from navsw.solvers.seeds import generator

# Points of the table's own design, from beyond those that it could draw on.
HELD_OUT = range(20_000, 20_220)
ROUTES = 8000


def _cost_ratio(model_at: Callable[[int], Model]) -> float:
    """The two methods take turns, each on models of its own, so that neither uses the other's tables."""
    times = defaultdict(list)
    for n in range(400):
        method, model = ("shells", "calibrated")[n % 2], model_at(n)
        start = time.perf_counter()
        solve(model, method)
        times[method].append(time.perf_counter() - start)
    return median(times["calibrated"]) / median(times["shells"])


def _ratios(L: int) -> Iterator[Figure]:
    new_alpha = _cost_ratio(lambda n: Model(2, 2 + n / 997 + 1 / L, 1, L))
    yield Figure(f"calibrated over shells at L = {exact(L)}: a new α", new_alpha, "×", 1.5)
    yield Figure("    a new q", _cost_ratio(lambda n: Model(2, 2, 1 + n / 97, L)), "×", 1.5)


def measure() -> Iterator[Figure]:
    for L in (16, 1024, 10**6, 10**12, 10**30):
        yield from _ratios(L)
    for d in range(1, 5):
        for L in (10**6, 10**30):
            models = [Model(d, d + excess, q, L) for excess in (-1, 0, 0.5, 1, 4) for q in (1, 100, 1e6)]
            times = [seconds(partial(simulate, m, 1000, r=L // 4, leap=True)) for m in models]
            yield Figure(f"1000 leaping routes, d = {d}, L = {exact(L)}: median", median(times), "s")
            yield Figure("    slowest", max(times), "s", 5)


def _summary(name: str, errors: dict[str, float], worst: float, rms: float | None = None) -> Iterator[Figure]:
    furthest = max(errors, key=lambda where: abs(errors[where]))
    yield Figure(
        f"{name}, {len(errors)} networks: rms",
        100 * math.sqrt(np.mean(np.square([*errors.values()]))),
        "%",
        rms,
    )
    yield Figure(f"    worst, at {furthest}", 100 * abs(errors[furthest]), "%", worst)


def accuracy() -> Iterator[Figure]:
    """Each error includes the check's own noise, which is about 0.3% for a simulation."""
    for d in DIMENSIONS:
        errors: dict[str, dict[str, float]] = defaultdict(dict)
        for index in HELD_OUT:
            model, r = point(d, index)
            where = f"α = {model.alpha:g}, q = {rounded(model.q)}, r = {rounded(r)}"
            curve, low = solve(model, "calibrated"), shells.solve(model)
            if lattice.estimate(model).seconds < 1:
                truth = solve(model, "lattice")
                gaps = curve.at(truth.r[1:]) / truth.tau[1:] - 1
                errors["the exact lattice, at each curve's worst r"][where] = float(np.abs(gaps).max())
            elif simulation.estimate(model, ROUTES, r=r, quickest=True).seconds < 3:
                plain, leaping = (
                    simulate(model, ROUTES, index, r=r, quickest=True, leap=leap) for leap in (False, True)
                )
                errors["the plain simulation"][where] = curve.at(r) / plain.mean - 1
                errors["mean"][where] = leaping.mean / plain.mean - 1
                if np.mean((plain.steps - plain.mean) ** 4) < 20 * plain.std**4:  # else no sample can tell
                    errors["spread"][where] = leaping.std / plain.std - 1
            else:
                ratio, _, _ = leaping_ratio(low, r, generator(index), 0.003, ROUTES, fineness=2)
                errors["leaping, twice as fine"][where] = curve.at(r) / (ratio * low.at(r)) - 1
        yield from _summary(f"d = {d}: leaping's mean against the plain one", errors.pop("mean"), 2)
        yield from _summary(f"d = {d}: leaping's spread against the plain one", errors.pop("spread"), 10)
        for check, found in sorted(errors.items()):
            yield from _summary(f"d = {d}: calibrated against {check}", found, 2, 1)
