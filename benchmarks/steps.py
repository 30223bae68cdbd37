"""Time of the master equation, the flow and lost messages, on one core."""

from collections.abc import Iterator
from functools import partial
from statistics import median

from benchmarks.report import Figure, seconds
from navsw import Model, solve
from navsw.notation import exact
from navsw.studies.steps import best_alpha_with_loss, delivery, distribution, flow

# Routes that mostly walk have the most steps to follow, and q > 1 has the dearest moves.
HARDEST = [(2, 1), (4, 0.1), (4, 2.5), (10, 1e5)]


def measure() -> Iterator[Figure]:
    for d, L in ((1, 10**4), (2, 256)):
        slowest = max(seconds(partial(distribution, Model(d, alpha, q, L))) for alpha, q in HARDEST)
        yield Figure(f"distribution, d = {d}, L = {exact(L)}, slowest α and q", slowest, "s", 3)
    yield Figure("distribution, default model", seconds(partial(distribution, Model())), "s")
    for L, limit in ((64, 0.3), (128, 3)):
        call = partial(flow, Model(2, 2, 2.5, L), (L // 2, L // 2))
        yield Figure(f"flow from the furthest site, d = 2, q = 2.5, L = {L}", seconds(call), "s", limit)
    yield Figure("exact delivery, default model", seconds(partial(delivery, Model(), 0.1)), "s", 1)
    model = Model(q=2.5)
    ratio = seconds(partial(delivery, model, 0.1)) / seconds(partial(solve, model, "lattice"))
    yield Figure("    against the mean time alone, at q = 2.5", ratio, "×")
    for L in (10**3, 10**6, 10**12, 10**30):
        # The α differ from size to size, so that no table is reused.
        sweep = [Model(2, n / 6 + L**-0.1, 1, L) for n in range(25)]
        times = [seconds(partial(delivery, each, 0.1, "shells")) for each in sweep]
        yield Figure(f"delivery by shells, new α at L = {exact(L)}", 1e3 * median(times), "ms")
    call_best = partial(best_alpha_with_loss, Model(L=10**6), 0.1, highest=4)
    yield Figure("best α with loss, up to 4, at L = 10⁶", seconds(call_best), "s")
