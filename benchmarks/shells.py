"""The shell solver: what it costs, and how far its estimate lies from the truth."""

import itertools
import math
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from functools import partial
from statistics import median

import numpy as np
from scipy.optimize import brentq

from benchmarks.report import Figure, seconds
from navsw import Model, simulate, solve
from navsw.model import shortcut_range
from navsw.notation import exact, rounded
from navsw.solvers.equations import CALIBRATED
from navsw.solvers.table_cache import TABLES
from navsw.studies.best_alphas import best_by_policy
from navsw.studies.policies import POLICIES
from navsw.studies.search import AlphaSearch, SearchProblem
from navsw.studies.sweeps import highest_alpha

# (α, q) on each of the three meshes
MESHES = {"α ≈ 2": (2, 3.3), "α ≈ 5, large q": (5, 1e9), "α ≈ 9, large q": (9, 1e9)}
LATTICE_SIDES = {1: (64, 4096), 2: (32, 128, 512), 3: (32, 128), 4: (32, 64)}
ROUTES = 500

# In a process of its own, so that nothing has been paid for already.
_FRESH = """
import time, psutil
from navsw import Model, solve
before, slowest = psutil.Process().memory_info().rss, 0
for d in range(1, 5):
    start = time.process_time()
    for alpha in (2, 5, 9):
        solve(Model(d, alpha, 1e20, 1e30), "shells")
    slowest = max(slowest, time.process_time() - start)
    for alpha in range(20):
        solve(Model(d, alpha / 2, 1e20, 1e30), "shells")
print(slowest, psutil.Process().memory_info().rss - before)
"""


def _milliseconds(call: Callable[[int], object], repeats: int = 25) -> float:
    """The median processor time of call(0), call(1), and so on."""
    times = []
    for n in range(repeats):
        start = time.process_time()
        call(n)
        times.append(time.process_time() - start)
    return 1e3 * median(times)


def _changes(name: str, alpha: float, q: float) -> Iterator[Figure]:
    shells, continuum = (
        _milliseconds(lambda n, method=method: solve(Model(2, alpha - n / 997, q, 1e12), method))  # type: ignore[misc]
        for method in ("shells", "continuum")
    )
    yield Figure(f"{name}: new α at L = 10¹²", shells, "ms")
    yield Figure("    against the continuum's", shells / continuum, "×", 3)
    for L in (10**6, 10**12, 10**30):
        yield from _moves(Model(2, alpha, q, L))


def _moves(model: Model) -> Iterator[Figure]:
    target = 2 if model.L <= 10**12 else None
    new_q = _milliseconds(lambda n: solve(model.replace(q=model.q + n), "shells"))
    new_L = _milliseconds(lambda n: solve(model.replace(L=model.L - n * model.L // 997), "shells"))
    yield Figure(f"    new q at L = {exact(model.L)}", new_q, "ms", target)
    yield Figure(f"    new L near {exact(model.L)}", new_L, "ms", target)


def measure() -> Iterator[Figure]:
    set_up, memory = map(float, subprocess.check_output([sys.executable, "-c", _FRESH]).split())
    yield Figure("set-up of all three meshes and first solves, slowest d", set_up, "s", 1)
    yield Figure("memory added by every d and mesh at L = 10³⁰", memory / 1e6, "MB")
    for name, (alpha, q) in MESHES.items():
        yield from _changes(name, alpha, q)
    yield from _best_alphas()


def _search_without_the_table(model: Model) -> None:
    for policy in POLICIES:
        AlphaSearch(SearchProblem(model, policy, CALIBRATED, highest_alpha(model.d))).best(100)


def _best_alphas() -> Iterator[Figure]:
    """The first pass only fills the solver's tables, as a class does."""
    rng = np.random.default_rng(0)

    def anywhere() -> Model:
        d = int(rng.integers(1, 5))
        return Model(d, d, 10 ** rng.uniform(-4, 2), round(10 ** rng.uniform(1, 12)))

    places: dict[str, Callable[[], Model]] = {
        "new q at L = 10⁶": lambda: Model(2, 2, 10 ** rng.uniform(0, 0.1), 10**6),
        "d, q and L anywhere on the sliders": anywhere,
    }
    calls: dict[str, Callable[[Model], object]] = {
        "solve": partial(solve, method="calibrated"),
        "page": partial(best_by_policy, method="calibrated"),
        "search": _search_without_the_table,
    }
    usual_bytes = TABLES.max_bytes
    TABLES.resize(250e6)
    for name, place in places.items():
        for _ in range(2):
            taken = dict.fromkeys(calls, 0.0)
            for _ in range(500):  # in turn, since a machine's speed drifts; each on a new network
                for key, call in calls.items():
                    taken[key] += seconds(partial(call, place()))
        yield Figure(f"the three best α, {name}", taken["page"] / taken["solve"], "solves", 10)
        counts = [
            sum(len(b.tried) for b in best_by_policy(place(), "calibrated").values()) for _ in range(500)
        ]
        yield Figure("    networks solved: median", median(counts), "")
        yield Figure("    mean, with the full search where α ties", float(np.mean(counts)), "")
        yield Figure("    the time of the full search", taken["search"] / taken["solve"], "solves")
    TABLES.resize(usual_bytes)


def _label(model: Model) -> str:
    return f"α = {model.alpha:g}, q = {rounded(model.q, 2)}, L = {exact(model.L)}"


def _lattice_gap(d: int) -> Iterator[Figure]:
    alphas = (0, d / 2, d, d + 0.5, d + 1, d + 1.5, d + 2, d + 4, 10)
    qs = (0.1, 1, 3.5, 10, 30, 100, 300, 1e3, 1e4, 1e6, 1e9)
    models = [
        Model(d, alpha, q, L)
        for L, alpha, q in itertools.product(LATTICE_SIDES[d], alphas, qs)
        if q <= shortcut_range(d, L).high
    ]
    gaps = {model: 100 * (solve(model, "shells").time / solve(model, "lattice").time - 1) for model in models}
    low, high = min(gaps, key=gaps.__getitem__), max(gaps, key=gaps.__getitem__)
    yield Figure(f"d = {d}, {len(gaps)} lattices: median gap", median(map(abs, gaps.values())), "%")
    yield Figure(f"    most below, at {_label(low)}", -gaps[low], "%", 0.2 if d == 1 else None)
    yield Figure(f"    most above, at {_label(high)}", gaps[high], "%", 0.2)


def _taking(steps: float, d: int, alpha: float, L: int) -> Model:
    """The model whose q makes the shell equation give this many steps."""

    def excess(log_q: float) -> float:
        return math.log(solve(Model(d, alpha, np.exp(log_q), L), "shells").time / steps)

    log_q = brentq(excess, -10, math.log(shortcut_range(d, L).high) - 1e-9, xtol=1e-3)
    return Model(d, alpha, math.exp(log_q), L)


def _simulated_gap(d: int) -> Iterator[Figure]:
    """The gap follows the length of a route more than L or q, so the cases are chosen by that."""
    for steps, excesses in ((10, (0, 1, 2)), (100, (0, 0.5, 1, 2)), (2000, (0, 0.5, 1, 1.5))):
        for excess in excesses:
            model = _taking(steps, d, d + excess, 10**12)
            run = simulate(model, ROUTES, r=model.L // 4, quickest=True)
            ratio = solve(model, "shells").time / run.mean
            error = 100 * ratio * run.stderr / run.mean
            yield Figure(
                f"    below the simulation, {steps} steps, {_label(model)}",
                100 * (1 - ratio),
                f"± {error:.1f}%",
            )


def gap() -> Iterator[Figure]:
    """T by the shell equation, against the exact lattice, and beyond its reach against the simulation."""
    for d in LATTICE_SIDES:
        yield from _lattice_gap(d)
        if d > 1:
            yield from _simulated_gap(d)
