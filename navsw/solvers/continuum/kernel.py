"""The shortcut kernel k(l) = (ε + l)^−α and its moments."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from navsw.model import SIDE, Model
from navsw.solvers.continuum.panels import gauss
from navsw.solvers.work import Floats
from navsw.theory import sphere_area

_DEPTH = 38  # an integral starts where its integrand is e^−38 of its size at ε, which float64 cannot see


@dataclass(frozen=True)
class Kernel:
    """The kernel in d dimensions. It holds neither q nor L, so what is computed from it serves them all."""

    d: int
    alpha: float
    epsilon: float

    @classmethod
    def of(cls, model: Model) -> "Kernel":
        return cls(model.d, model.alpha, model.epsilon)

    def weighted(self, log_l: Floats, power: int) -> Floats:
        """Return k(l)·l^power. It is formed in logarithms, because either factor alone can leave float64."""
        return np.asarray(np.exp(power * log_l - self.alpha * np.log(np.exp(log_l) + self.epsilon)))

    def moment(self, power: int, log_length: float) -> float:
        """Return ∫₀^l k(l)·l^(power−1) dl.

        With a cutoff it is found by quadrature in ln l, since the closed forms cancel badly near α = power.
        """
        if self.epsilon == 0:
            return math.exp((power - self.alpha) * log_length) / (power - self.alpha)
        start = min(log_length, math.log(self.epsilon)) - _DEPTH / power
        edges = np.linspace(start, log_length, math.ceil(log_length - start) + 1)
        t, weight = gauss(edges[:-1], edges[1:], 12)
        return float(np.vdot(self.weighted(t, power), weight))

    def moments(self, power: int, log_lengths: Floats) -> Floats:
        """Return `moment` at closely spaced, increasing lengths."""
        t, weight = gauss(log_lengths[:-1], log_lengths[1:], 4)
        gains = (self.weighted(t, power) * weight).sum(axis=-1)
        return np.asarray(self.moment(power, log_lengths[0]) + np.concatenate([[0], np.cumsum(gains)]))


def _gains(kernel: Kernel, start: ArrayLike, end: ArrayLike) -> Floats:
    """Return what the lengths from ln l = start to end add to the moments of power d and d+1, as two rows."""
    t, weight = gauss(start, end, 12)
    mass = kernel.weighted(t, kernel.d) * weight
    return np.asarray(np.array([mass, mass * np.exp(t)]).sum(axis=-1))


@lru_cache(maxsize=1024)  # 2 kB each
def _running_moments(kernel: Kernel) -> tuple[int, Floats]:
    """Return the first whole ln l that matters, and the two moments up to each whole ln l after it.

    With these at hand, a new L costs one short integral.
    """
    first = math.floor(min(math.log(kernel.epsilon), 0) - _DEPTH / kernel.d)
    edges = np.arange(first, math.log(SIDE.high))
    return first, _gains(kernel, edges[:-1], edges[1:]).cumsum(axis=1)


@lru_cache(maxsize=256)
def _whole_moments(kernel: Kernel, L: int) -> list[float]:
    """Return the moments of power d and d+1 over all shortcuts, which are up to L/2 long."""
    first, running = _running_moments(kernel)
    log_longest = math.log(L / 2)
    whole = int(log_longest)
    up_to_whole = running[:, whole - first - 1]
    moments: list[float] = (up_to_whole + _gains(kernel, whole, log_longest)).tolist()
    return moments


def normalisation(model: Model) -> float:
    """Return 𝒩, from 1/𝒩 = S_d ∫₀^{L/2} k(l) l^(d−1) dl."""
    mass, _ = _whole_moments(Kernel.of(model), model.L)
    return 1 / (sphere_area(model.d) * mass)


def mean_length(model: Model) -> float:
    """Return l̄, the mean length of a shortcut."""
    mass, moment = _whole_moments(Kernel.of(model), model.L)
    return moment / mass
