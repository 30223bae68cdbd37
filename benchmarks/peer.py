"""The simulation against the warmed-up numba loop of kleinberg-grid-simulator, on Kleinberg's open grid."""

import importlib
import importlib.util
import sys
from collections.abc import Iterator
from functools import partial
from types import ModuleType
from typing import Any

from benchmarks.report import Figure, Missing, seconds
from navsw.model import Model
from navsw.solvers.simulation import simulate

PEER = "kleinberg_grid_simulator"
INSTALL = "pip install numba && pip install --no-deps --ignore-requires-python kleinberg-grid-simulator"
REPEATS = 5

CASES = [  # the model, the local range p and the number of routes
    (Model(d=2, alpha=2, q=1, L=1000), 1, 10_000),
    (Model(d=2, alpha=1, q=1, L=1000), 1, 10_000),
    (Model(d=2, alpha=3, q=1, L=1000), 1, 10_000),
    (Model(d=2, alpha=2, q=1, L=20_000), 1, 10_000),
    (Model(d=2, alpha=2, q=1, L=10**9), 1, 10_000),
    (Model(d=2, alpha=2, q=600, L=8500), 1, 1000),
    (Model(d=2, alpha=2, q=120, L=8500), 15, 4000),
    (Model(d=2, alpha=2, q=1, L=1000), 1, 1000),  # too few routes to spread numpy's cost per call
]


def _import_peer() -> tuple[ModuleType, ModuleType, ModuleType]:
    """numba, and the peer's modules of shortcut generators and of the routing loop."""
    spec = importlib.util.find_spec(PEER)
    if spec is None or importlib.util.find_spec("numba") is None:
        raise Missing(f"The comparison needs kleinberg-grid-simulator and numba: {INSTALL}")
    # The package's own __init__ starts Julia, so register the package without running it.
    sys.modules.setdefault(PEER, importlib.util.module_from_spec(spec))
    return (
        importlib.import_module("numba"),
        importlib.import_module(f"{PEER}.python_implementation.shortcuts"),
        importlib.import_module(f"{PEER}.python_implementation.greedy_walk"),
    )


def _generator(shortcuts: ModuleType, model: Model) -> Any:
    if model.alpha == 1:
        return shortcuts.draw_r_eq_1(model.L)
    if model.alpha == 2:
        return shortcuts.draw_r_eq_2(model.L)
    return shortcuts.draw_2_lt_r(model.L, model.alpha)


def measure() -> Iterator[Figure]:
    """Our time over the peer's, from the best of a few runs taken in turn."""
    numba, shortcuts, greedy_walk = _import_peer()
    loop = numba.njit(greedy_walk.edt_gen)
    for model, p, routes in CASES:
        ours = partial(simulate, model, boundary="open", p=p)
        theirs = partial(loop, numba.njit(_generator(shortcuts, model)), model.L, p, int(model.q))
        ours(1)
        theirs(1)  # compiles it
        times = [(seconds(partial(ours, routes)), seconds(partial(theirs, routes))) for _ in range(REPEATS)]
        label = f"L = {model.L}, α = {model.alpha:g}, q = {model.q:g}, p = {p}, {routes} routes"
        our_time, their_time = map(min, zip(*times, strict=True))
        yield Figure(label, our_time / their_time, "× peer", 1)
