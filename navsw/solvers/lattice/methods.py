"""Which method solves which model.

Their work grows as L·log L for ring_sweep, L·log²L for ring_fft, L² for ring_direct, L²·log L for
plane_sweep, L³ for plane_shells (and L⁴ in BLAS), L^(d+2) for cosine and L^(2d) for pairs. In the sweeps the
logarithm is the number of exponentials: about 55 at L = 10³, and 90 at 10⁶.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

from navsw.model import Model
from navsw.solvers.lattice import cosine, pairs, plane_shells, plane_sweep, ring_direct, ring_fft, ring_sweep
from navsw.solvers.lattice.orthant import Orthant
from navsw.solvers.lattice.shortcuts import Shortcuts
from navsw.solvers.work import Estimate, Floats, Progress

Run: TypeAlias = Callable[[Shortcuts, int, Progress], Floats]
Fill: TypeAlias = Callable[[Shortcuts, int, Progress], Orthant]


@dataclass(frozen=True)
class Algorithm:
    """`run` and `estimate` take the largest distance wanted."""

    name: str
    dimensions: tuple[int, ...]
    any_q: bool
    run: Run
    estimate: Callable[[Model, int], Estimate]
    needs_power: bool = False  # it writes l^−α as a sum of exponentials

    def applies(self, model: Model) -> bool:
        return model.d in self.dimensions and (self.any_q or model.q <= 1)


def _means(fill: Fill) -> Run:
    return lambda shortcuts, reach, progress: fill(shortcuts, reach, progress).shell_means()


def _sites(fill: Fill) -> Run:
    return lambda shortcuts, reach, progress: fill(shortcuts, reach, progress).tau


CURVE_METHODS = (
    Algorithm("ring_sweep", (1,), False, ring_sweep.times, ring_sweep.estimate, needs_power=True),
    Algorithm("ring_direct", (1,), True, ring_direct.times, ring_direct.estimate),
    Algorithm("plane_sweep", (2,), False, plane_sweep.shell_means, plane_sweep.estimate, needs_power=True),
    Algorithm("plane_shells", (2,), True, _means(plane_shells.fill), plane_shells.estimate),
    # In d = 4 it would run out of memory soon after it overtook `pairs`.
    Algorithm("cosine", (3,), False, _means(cosine.fill), cosine.estimate),
    Algorithm("pairs", (2, 3, 4), True, _means(pairs.fill), pairs.estimate),
)
"""Each returns the shell means up to L/4."""

LAW_CURVE_METHODS = (
    Algorithm("ring_fft", (1,), False, ring_fft.times, ring_fft.estimate),
    *(method for method in CURVE_METHODS if not method.needs_power),
)
"""The same for any law of shortcuts: these need nothing of the kernel but its values."""

FIELD_METHODS = (
    Algorithm("ring_fft", (1,), False, ring_fft.times, ring_fft.estimate),
    Algorithm("ring_direct", (1,), True, ring_direct.times, ring_direct.estimate),
    Algorithm("cosine", (2, 3, 4), False, _sites(cosine.fill), cosine.estimate),
    Algorithm("pairs", (2, 3, 4), True, _sites(pairs.fill), pairs.estimate),
)
"""Each returns τ on one orthant of the torus, of shape (⌊L/2⌋ + 1,)*d."""


def fastest(methods: tuple[Algorithm, ...], model: Model, reach: int) -> tuple[Algorithm, Estimate]:
    options = [(method, method.estimate(model, reach)) for method in methods if method.applies(model)]
    return min(options, key=lambda option: option[1].seconds)
