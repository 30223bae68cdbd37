"""How a real network's routes scatter about their mean, at any size."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.special import logsumexp

from navsw.model import Model
from navsw.notation import rounded
from navsw.solvers import calibrated
from navsw.solvers.seeds import Seed, whole_seed
from navsw.solvers.simulation import Simulation
from navsw.solvers.steps import shell_averages
from navsw.solvers.steps.simulated_loss import ENOUGH_TO_TELL, share_that_counts, weigh
from navsw.solvers.work import Estimate, Floats, Progress, silent, total
from navsw.studies.loss import estimate_shell_solves
from navsw.studies.sampling import sampling
from navsw.studies.steps import Distribution, distribution, estimate_distribution

_LATTICE_SECONDS, _SAMPLE_SECONDS = 0.04, 0.2

_VAGUEST = 0.035
"""A sample tells the spread if its relative standard error is below this."""

_LEAST_OF_SHELLS = 0.7
"""A sample whose spread is below this share of the shell equation's has missed the routes that matter."""

_FINEST_BY_SHELLS = 1e-3  # steps
_FINEST_IN_FLOATS = 1e-13  # of the mean
_MOST_BINS = 70
_NARROWEST_BIN = 1e-7  # of the most steps, so that bins stay apart when written down

_exact = lru_cache(maxsize=64)(distribution)


def is_exact(model: Model) -> bool:
    """Whether the lattice gives the whole distribution in a moment."""
    return estimate_distribution(model).seconds <= _LATTICE_SECONDS


def _lengths(model: Model, seed: int, progress: Progress) -> Distribution | Simulation:
    return _exact(model) if is_exact(model) else sampling(model, _SAMPLE_SECONDS).run(seed, progress)


def estimate_histogram(model: Model) -> Estimate:
    if is_exact(model):
        return estimate_distribution(model)
    return total([sampling(model, _SAMPLE_SECONDS).estimate, estimate_shell_solves(model, 2)])


def _by_shells(model: Model) -> bool:
    return (model.d == 1 or model.q == 0) and not is_exact(model)


def estimate_spread(model: Model) -> Estimate:
    return estimate_shell_solves(model) if _by_shells(model) else estimate_histogram(model)


@dataclass(frozen=True, repr=False)
class Spread:
    """`mean` is the calibrated T, and `std` the standard deviation of the steps, by `method`.

    `std` is None where it rests on routes too rare to measure. Only a simulation has a `stderr`.
    """

    model: Model
    mean: float
    std: float | None
    method: str
    stderr: float | None = None

    def __repr__(self) -> str:
        std = "unresolved" if self.std is None else rounded(self.std, 4)
        if self.stderr:
            std += f" ± {rounded(self.stderr, 2)}"
        return f"Spread(mean {rounded(self.mean, 4)} steps; std {std}, by {self.method})"


def _sampled_std(sample: Simulation) -> tuple[float, float] | tuple[None, None]:
    std, (_, by_shells) = sample.std, shell_averages.spread(sample.model)
    if std <= max(_LEAST_OF_SHELLS * by_shells, _FINEST_IN_FLOATS * sample.mean):
        return None, None
    kurtosis = float(np.mean(((sample.steps - sample.mean) / std) ** 4))
    error = math.sqrt(max(kurtosis - 1, 0) / (4 * sample.routes))
    return (std, error * std) if error <= _VAGUEST else (None, None)


def spread(model: Model, seed: Seed = 0, *, progress: Progress = silent) -> Spread:
    """The mean and the standard deviation of the steps from r = ⌊L/4⌋, the second within 10% or not at all.

    It is exact on a small lattice and in d = 1, and otherwise comes from simulated routes.
    """
    seed, mean = whole_seed(seed), calibrated.solve(model).time
    if _by_shells(model):
        _, by_shells = shell_averages.spread(model, progress)
        return Spread(
            model, mean, by_shells if by_shells >= _FINEST_BY_SHELLS or not model.q else None, "shells"
        )
    lengths = _lengths(model, seed, progress)
    if isinstance(lengths, Distribution):
        return Spread(model, mean, lengths.std, lengths.method)
    std, stderr = _sampled_std(lengths)
    return Spread(model, mean, std, lengths.method, stderr)


@dataclass(frozen=True, eq=False)
class Histogram:
    """The share of the routes in bins of `width` whole numbers of steps, centred on `steps`.

    `routes` is the number simulated, or 0 if the shares are exact.
    """

    steps: Floats
    shares: Floats
    width: float
    method: str
    routes: int = 0

    @classmethod
    def of_sample(cls, sample: Simulation, loss: float = 0.0, width: float | None = None) -> "Histogram":
        fewest, most = sample.steps.min(), sample.steps.max()
        if width is None:
            bins = min(_MOST_BINS, sample.routes // 60)
            width = float(math.ceil(max((most - fewest + 1) / bins, _NARROWEST_BIN * most)))
        beyond = sample.steps - fewest
        weights = np.bincount((beyond // width).astype(np.int64), np.exp(math.log1p(-loss) * beyond))
        steps = float(fewest) + width * np.arange(len(weights)) + (width - 1) / 2
        return cls(steps, weights / weights.sum(), width, sample.method, sample.routes)

    @classmethod
    def of_distribution(cls, found: Distribution, loss: float = 0.0) -> "Histogram | None":
        steps = np.flatnonzero(found.probabilities)
        logs = np.log(found.probabilities[steps]) + math.log1p(-loss) * steps
        log_arrival = logsumexp(logs)
        # The master equation drops the faintest routes, and at a heavy loss those are the ones that arrive.
        if log_arrival < -300 and log_arrival < shell_averages.arrival(found.model, loss)[0] - 0.01:
            return None
        return cls(steps.astype(np.float64), np.exp(logs - log_arrival), 1.0, found.method)


def histogram(
    model: Model, seed: Seed = 0, loss: float = 0.0, *, progress: Progress = silent
) -> Histogram | None:
    """The steps of the routes that `spread` measures. With a `loss`, those of the messages that arrive, or
    None if they take routes too rare to be seen."""
    lengths = _lengths(model, whole_seed(seed), progress)
    if isinstance(lengths, Distribution):
        return Histogram.of_distribution(lengths, loss)
    if (
        loss
        and min(lengths.routes * share_that_counts(model, loss), weigh(lengths, loss).counting)
        < ENOUGH_TO_TELL
    ):
        return None
    return Histogram.of_sample(lengths, loss)
