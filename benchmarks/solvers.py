"""Time, peak memory and growth of the three solvers, on one core."""

import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial
from statistics import median

from benchmarks.report import Figure, seconds
from navsw import Model, field, simulate, solve
from navsw.notation import exact

LATTICE_CASES = [  # d, q, L and the target in seconds
    (1, 1, 10**6, 0.4),
    (1, 1, 10**7, 5),
    (2, 1, 1024, 0.25),
    (2, 1, 4096, 2),
    (3, 1, 128, 0.3),
    (1, 2.5, 16384, 1),
    (2, 2.5, 128, 1),
    (3, 2.5, 32, 1),
]
TENFOLD_SITES = [(1, 10**6, 10**7), (2, 1296, 4096), (3, 128, 276)]


def best_time(call: Callable[[], object]) -> float:
    return min(seconds(call) for _ in range(3))


def peak_megabytes(call: Callable[[], object]) -> float:
    tracemalloc.start()
    call()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def _step_seconds(model: Model, quickest: bool = False) -> float:
    call = partial(simulate, model, 4000, r=model.L // 4, quickest=quickest)
    return best_time(call) / int(call().steps.sum())


def _exact(d: int, q: float, L: int) -> Callable[[], object]:
    return partial(solve, Model(d, d, q, L), "lattice")


def continuum() -> Iterator[Figure]:
    """Run first, or the set-up has already been paid for."""
    set_ups = [seconds(partial(solve, Model(d, d, 1, 1e12))) for d in range(1, 5)]
    yield Figure("set-up and first solve, slowest d", 1e3 * max(set_ups), "ms", 500)
    changes: dict[str, Callable[[int], Model]] = {
        "new α at L = 10¹²": lambda n: Model(2, 0.01 + n / 10, 1, 1e12),
        "new q at L = 10¹²": lambda n: Model(2, 2, 0.01 + n / 10, 1e12),
        "new L near 10¹²": lambda n: Model(2, 2, 1, 10**12 - n * 10**10),
        "new α at L = 10¹¹": lambda n: Model(2, 0.02 + n / 10, 1, 1e11),
        "new α at L = 10³⁰": lambda n: Model(2, 0.03 + n / 10, 1, 1e30),
    }
    for name, model in changes.items():
        times = [seconds(partial(solve, model(n))) for n in range(50)]
        yield Figure(name, 1e3 * median(times), "ms", 15 if "10¹²" in name else None)
    yield Figure("peak memory at L = 10³⁰", peak_megabytes(partial(solve, Model(2, 1.234, 1, 1e30))), "MB")


def lattice() -> Iterator[Figure]:
    calls = [
        (f"d = {d}, q = {q}, L = {exact(L)}", _exact(d, q, L), limit) for d, q, L, limit in LATTICE_CASES
    ]
    calls.append(("field, d = 2, q = 1, L = 256", partial(field, Model(2, 2, 1, 256)), 0.5))
    for name, call, limit in calls:
        yield Figure(name, best_time(call), "s", limit)
        yield Figure("    peak memory", peak_megabytes(call), "MB", 1000)
    for d, small, large in TENFOLD_SITES:
        growth = best_time(_exact(d, 1, large)) / best_time(_exact(d, 1, small))
        yield Figure(f"time at ten times the sites, d = {d}, from L = {exact(small)}", growth, "×")


def simulation() -> Iterator[Figure]:
    for L in (10**3, 10**4, 10**12):
        call = partial(simulate, Model(2, 2, 1, L))
        yield Figure(f"10⁴ routes, d = α = 2, L = {exact(L)}", best_time(call), "s")
        yield Figure("    peak memory", peak_megabytes(call), "MB")
    call = partial(simulate, Model(2, 3, 3.6e10, 10**12), 4000, r=10**12 // 4)
    yield Figure("4000 routes, d = 2, α = 3, q = 3.6 × 10¹⁰, L = 10¹²", best_time(call), "s", 1)
    yield Figure("    peak memory", peak_megabytes(call), "MB")
    # L follows q, so that most steps are shortcuts at both.
    for d, alpha in ((2, 3), (4, 6)):
        small, large = (_step_seconds(Model(d, alpha, (L / 100) ** (alpha - d), L)) for L in (10**6, 10**18))
        name = f"a step at q = {exact(10 ** (16 * (alpha - d)))} over one at {exact(10 ** (4 * (alpha - d)))}"
        yield Figure(f"{name}, d = {d}, α = {alpha}", large / small, "×", 1.5)
    model = Model(2, 2, 1000, 10**6)
    gain = _step_seconds(model) / _step_seconds(model, quickest=True)
    yield Figure("speed-up from quickest=True at q = 1000, d = α = 2", gain, "×")
