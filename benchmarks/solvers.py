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


def _best_time(call: Callable[[], object]) -> float:
    return min(seconds(call) for _ in range(3))


def _peak_megabytes(call: Callable[[], object]) -> float:
    tracemalloc.start()
    call()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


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
    yield Figure("peak memory at L = 10³⁰", _peak_megabytes(partial(solve, Model(2, 1.234, 1, 1e30))), "MB")


def lattice() -> Iterator[Figure]:
    calls = [
        (f"d = {d}, q = {q}, L = {exact(L)}", _exact(d, q, L), limit) for d, q, L, limit in LATTICE_CASES
    ]
    calls.append(("field, d = 2, q = 1, L = 256", partial(field, Model(2, 2, 1, 256)), 0.5))
    for name, call, limit in calls:
        yield Figure(name, _best_time(call), "s", limit)
        yield Figure("    peak memory", _peak_megabytes(call), "MB", 1000)
    for d, small, large in TENFOLD_SITES:
        growth = _best_time(_exact(d, 1, large)) / _best_time(_exact(d, 1, small))
        yield Figure(f"time at ten times the sites, d = {d}, from L = {exact(small)}", growth, "×")


def simulation() -> Iterator[Figure]:
    for L in (10**3, 10**4, 10**12):
        call = partial(simulate, Model(2, 2, 1, L))
        yield Figure(f"10⁴ routes, d = α = 2, L = {exact(L)}", _best_time(call), "s")
        yield Figure("    peak memory", _peak_megabytes(call), "MB")
