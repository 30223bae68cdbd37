"""Simulation under another law, beside the tuned power."""

from collections.abc import Iterator
from functools import partial

from benchmarks.report import Figure
from benchmarks.solvers import best_time, peak_megabytes
from navsw import Model, simulate
from navsw.solvers.shortcut_law import ShortcutLaw
from navsw.solvers.work import Floats
from navsw.studies.exponentials import Exponential


def _navigable_power(d: int, lengths: Floats) -> Floats:
    return lengths ** -float(d)


def _seconds_per_step(model: Model, law: ShortcutLaw | None) -> float:
    routes = partial(simulate, model, 4000, r=model.L // 4, law=law)
    return best_time(routes) / float(routes().steps.sum())


def measure() -> Iterator[Figure]:
    for d in range(1, 5):
        model = Model(d, d, 1, 10**6)
        best_length = (model.L / 4) ** ((d + 1) / (2 * d + 1))
        laws: dict[str, ShortcutLaw] = {
            "an exponential": Exponential(best_length),
            "l^−d as a law": partial(_navigable_power, d),
        }
        tuned = _seconds_per_step(model, None)
        for name, law in laws.items():
            ratio = _seconds_per_step(model, law) / tuned
            yield Figure(f"a step with {name}, over one with the power, d = {d}, L = 10⁶", ratio, "×", 3)
    for d in (2, 4):
        routes = partial(
            simulate, Model(d, d, 1, 10**7), 4000, r=10**7 // 4, law=partial(_navigable_power, d)
        )
        yield Figure(f"4000 routes under a law, d = {d}, L = 10⁷", best_time(routes), "s")
        yield Figure("    peak memory", peak_megabytes(routes), "MB", 2000)
