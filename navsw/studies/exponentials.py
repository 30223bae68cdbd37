"""Shortcuts of one scale, with the weights exp(−l/length): their time, and the length that is fastest."""

import math
from dataclasses import dataclass

import numpy as np

from navsw.model import Model
from navsw.results import Uncertain, stderr_of
from navsw.solvers.equations import Lattice
from navsw.solvers.method import Method
from navsw.solvers.seeds import generator
from navsw.solvers.simulated import Simulated
from navsw.solvers.work import Estimate, Floats, Progress, silent
from navsw.studies.noisy_search import floor_of

_EXACT_SECONDS = 0.03  # a lattice that is solved so quickly is not simulated
_MANY_SHORTCUTS = 10
_ROUTES, _ROUTES_AMONG_MANY = 4000, 400  # with many shortcuts, routes cost more and scatter less
_SHORTEST_OCTAVE = -1  # at a length of ½, nearly every shortcut ends at a neighbour
_SLOWEST_DRAWN = 4.0  # times the best
_LEAST_ERROR = 1e-6  # of ln T, so that an exact time has a finite weight in the fit

SEARCH_SOLVES, CURVE_SOLVES = 8, 20
"""The work of finding the best length, and then of drawing the valley's walls, in solves at the best."""


@dataclass(frozen=True)
class Exponential:
    """The law exp(−l/length)."""

    __name__ = "exponential"  # as results name it
    length: float

    def __call__(self, distances: Floats) -> Floats:
        return np.exp(-distances / self.length)


def _longest_octave(model: Model) -> int:
    """Beyond a length of four sides, shortcuts are as good as uniform."""
    return math.ceil(math.log2(model.L)) + 2


def _likely_octave(model: Model) -> int:
    """Return log₂ of roughly the best length, from a scaling argument.

    Shortcuts of length ℓ cover the distance r in about r/(qℓ) steps. Within ℓ of the target they are as
    good as uniform, and take about (ℓ^d/q)^(1/(d+1)) more. The two are equal near the best length.
    """
    d, r = model.d, model.L // 4
    log_length = ((d + 1) * math.log2(r) - d * math.log2(min(model.q, 1) or 1)) / (2 * d + 1)
    return min(round(log_length), _longest_octave(model))


def method_for(model: Model, length: float, seed: int) -> Method:
    """Return the exact lattice if it is quick, or else a simulation. The settings alone decide."""
    exact = Lattice(Exponential(length))
    if exact.estimate(model).seconds <= _EXACT_SECONDS:
        return exact
    routes = _ROUTES if model.q <= _MANY_SHORTCUTS else _ROUTES_AMONG_MANY
    return Simulated(routes, seed, law=Exponential(length))


def likely_method(model: Model, seed: int = 0) -> Method:
    """Return the method at roughly the best length, for estimates and for its name."""
    return method_for(model, 2.0 ** _likely_octave(model), seed)


def estimate_solves(model: Model, count: int) -> Estimate:
    each = likely_method(model).estimate(model)
    return Estimate(count * each.seconds, each.bytes)


class LengthSearch:
    """T as a function of the exponential's length, which remembers what it has tried.

    Lengths go by their log₂, their octave. `progress` is told the share of `solves` that is done.
    """

    def __init__(self, model: Model, seed: int, solves: int, progress: Progress = silent) -> None:
        self._model, self._seed, self._solves, self._progress = model, seed, solves, progress
        self._longest = _longest_octave(model)
        self.tried: dict[float, Uncertain] = {}

    def time(self, octave: float) -> Uncertain:
        if octave not in self.tried:
            self._progress(min(len(self.tried) / self._solves, 0.99))
            time = method_for(self._model, 2.0**octave, self._seed).time(self._model)
            self.tried[octave] = Uncertain(time, stderr_of(time))
        return self.tried[octave]

    def mean_length(self, octave: float) -> float:
        return Lattice(Exponential(2.0**octave)).mean_length(self._model)

    def _best_whole_octave(self) -> int:
        best = _likely_octave(self._model)
        for step in (1, -1):
            while _SHORTEST_OCTAVE <= best + step <= self._longest and self.time(best + step) < self.time(
                best
            ):
                best += step
        return best

    def best(self) -> float:
        """Return the octave of the fastest length, rounded to two digits of that length.

        It is the floor of a cubic through five points, since the lowest of noisy times is partly luck.
        """
        octaves = self._best_whole_octave() + np.array([-1, -0.5, 0, 0.5, 1])
        times = [self.time(octave) for octave in octaves.tolist()]
        errors = [max(time.stderr / time, _LEAST_ERROR) for time in times]
        floor = floor_of(octaves, np.log(times), np.array(errors), generator(0))
        return math.log2(float(f"{2**floor:.2g}"))

    def climb_from(self, best: float) -> None:
        """Try whole octaves on both sides of the best, until the time is several times as long."""
        shorter = range(math.floor(best), _SHORTEST_OCTAVE - 1, -1)
        longer = range(math.ceil(best), self._longest + 1)
        for outward in (shorter, longer):
            for octave in outward:
                if self.time(octave) > _SLOWEST_DRAWN * self.time(best):
                    break
