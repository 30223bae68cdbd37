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


@dataclass(frozen=True)
class Kernel:
    d: int
    alpha: float
    epsilon: float

    @classmethod
    def of(cls, model: Model) -> "Kernel":
        return cls(model.d, model.alpha, model.epsilon)

    def weighted(self, log_l: Floats, power: int) -> Floats:
        """k(l)·l^power, formed in logarithms because either factor alone can leave float64."""
        return np.asarray(np.exp(power * log_l - self.alpha * np.log(np.exp(log_l) + self.epsilon)))

    def moment(self, power: int, log_length: float) -> float:
        """∫₀^l k(l)·l^(power−1) dl, by quadrature in ln l: closed forms cancel badly near α = power."""
        if self.epsilon == 0:
            return math.exp((power - self.alpha) * log_length) / (power - self.alpha)
        start = min(log_length, math.log(self.epsilon)) - 38 / power
        edges = np.linspace(start, log_length, math.ceil(log_length - start) + 1)
        t, weight = gauss(edges[:-1], edges[1:], 12)
        return float(np.vdot(self.weighted(t, power), weight))

    def moments(self, power: int, log_lengths: Floats) -> Floats:
        """`moment` at closely spaced, increasing lengths."""
        t, weight = gauss(log_lengths[:-1], log_lengths[1:], 4)
        gains = (self.weighted(t, power) * weight).sum(axis=-1)
        return np.asarray(self.moment(power, log_lengths[0]) + np.concatenate([[0], np.cumsum(gains)]))


def _gains(kernel: Kernel, start: ArrayLike, end: ArrayLike) -> Floats:
    """What the lengths from ln l = start to end add to the moments of power d and d+1, along a first axis."""
    t, weight = gauss(start, end, 12)
    mass = kernel.weighted(t, kernel.d) * weight
    return np.asarray(np.array([mass, mass * np.exp(t)]).sum(axis=-1))


@lru_cache(maxsize=1024)  # 2 kB each
def _running_moments(kernel: Kernel) -> tuple[int, Floats]:
    """The first whole ln l that matters, and those moments up to each after it, so that a new L is cheap."""
    first = math.floor(min(math.log(kernel.epsilon), 0) - 38 / kernel.d)
    edges = np.arange(first, math.log(SIDE.high))
    return first, _gains(kernel, edges[:-1], edges[1:]).cumsum(axis=1)


@lru_cache(maxsize=256)
def _whole_moments(kernel: Kernel, L: int) -> list[float]:
    first, running = _running_moments(kernel)
    end = math.log(L / 2)
    moments: list[float] = (running[:, int(end) - first - 1] + _gains(kernel, int(end), end)).tolist()
    return moments


def normalisation(model: Model) -> float:
    """𝒩, from 1/𝒩 = S_d ∫₀^{L/2} k(l) l^(d−1) dl."""
    return 1 / (sphere_area(model.d) * _whole_moments(Kernel.of(model), model.L)[0])


def mean_length(model: Model) -> float:
    """l̄, the mean length of a shortcut."""
    mass, moment = _whole_moments(Kernel.of(model), model.L)
    return moment / mass
