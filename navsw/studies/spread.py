"""How the lattice's routes scatter about their mean, at any size."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.special import logsumexp

from navsw.model import Model, check_model
from navsw.notation import rounded
from navsw.results import Json, Plottable, Result
from navsw.solvers import calibrated
from navsw.solvers.progress_bar import ProgressOption, callback
from navsw.solvers.seeds import Seed, whole_seed
from navsw.solvers.simulation import Simulation
from navsw.solvers.steps import shell_averages
from navsw.solvers.steps.shell_averages import estimate_shell_solves
from navsw.solvers.steps.simulated_loss import ENOUGH_TO_TELL, share_that_counts, weight_by_survival
from navsw.solvers.work import Estimate, Floats, Progress, silent, total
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
    if not is_exact(model):
        return sampling(model, _SAMPLE_SECONDS).run(seed, progress)
    progress(1.0)
    return _exact(model)


def estimate_histogram(model: Model) -> Estimate:
    if is_exact(model):
        return estimate_distribution(model)
    return total([sampling(model, _SAMPLE_SECONDS).estimate, estimate_shell_solves(model, 2)])


def _by_shells(model: Model) -> bool:
    return (model.d == 1 or model.q == 0) and not is_exact(model)


def estimate_spread(model: Model) -> Estimate:
    return estimate_shell_solves(model) if _by_shells(model) else estimate_histogram(model)


@dataclass(frozen=True, repr=False)
class Spread(Result):
    """`mean` is the calibrated T, and `std` the standard deviation of the steps, by `method`.

    `std` is None where it rests on routes too rare to measure. Only a simulation has a `stderr`.
    """

    _REPORTED = "time", "std", "stderr"
    model: Model
    mean: float
    std: float | None
    method: str
    stderr: float | None = None
    seed: int | None = None

    @property
    def time(self) -> float:
        return self.mean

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


def spread(model: Model, seed: Seed = 0, *, progress: ProgressOption = silent) -> Spread:
    """The mean and the standard deviation of the steps from r = ⌊L/4⌋, at any size.

    It is exact on a small lattice and in d = 1, and otherwise comes from simulated routes.

    Parameters
    ----------
    model : Model
        The network's parameters.
    seed : int, SeedSequence, Generator or None
        Names the random numbers. None takes fresh ones, and the result records which.
    progress : bool or callable, optional
        True shows a bar. A function is called with the fraction done, and stops the call if it raises.

    Returns
    -------
    Spread
        `std` is within 10% of the lattice's, or None where it rests on routes too rare to measure.

    Examples
    --------
    >>> import navsw
    >>> found = navsw.spread(navsw.Model(L=1024))
    >>> round(found.time), round(found.std)
    (57, 20)
    """
    model, progress = check_model(model), callback(progress, "spread")
    seed, mean = whole_seed(seed), calibrated.solve(model).time
    if _by_shells(model):
        _, by_shells = shell_averages.spread(model, progress)
        progress(1.0)
        resolved = by_shells >= _FINEST_BY_SHELLS or not model.q
        return Spread(model, mean, by_shells if resolved else None, "shells")
    lengths = _lengths(model, seed, progress)
    if isinstance(lengths, Distribution):
        return Spread(model, mean, lengths.std, lengths.method)
    std, stderr = _sampled_std(lengths)
    return Spread(model, mean, std, lengths.method, stderr, seed)


@dataclass(frozen=True, eq=False, repr=False)
class Histogram(Plottable):
    """The share of the routes in bins of `width` whole numbers of steps, centred on `steps`.

    `routes` is the number simulated, or 0 if the shares are exact.
    """

    _REPORTED = "steps", "shares", "width", "routes"
    steps: Floats
    shares: Floats
    width: float
    method: str
    routes: int = 0
    seed: int | None = None

    def __repr__(self) -> str:
        return f"Histogram({self.method}: {len(self.steps)} bins of width {rounded(self.width)})"

    def _columns(self) -> Json:
        return {"steps": self.steps, "share": self.shares}

    @classmethod
    def from_dict(cls, found: Json) -> "Histogram":
        """The inverse of `to_dict`."""
        arrays: Json = {name: np.array(found[name]) for name in ("steps", "shares")}
        return cls(**found | arrays)

    @classmethod
    def of_sample(cls, sample: Simulation, loss: float = 0.0, width: float | None = None) -> "Histogram":
        fewest, most = sample.steps.min(), sample.steps.max()
        if width is None:
            bins = min(_MOST_BINS, max(sample.routes // 60, 10))
            width = float(math.ceil(max((most - fewest + 1) / bins, _NARROWEST_BIN * most)))
        beyond = sample.steps - fewest
        weights = np.bincount((beyond // width).astype(np.int64), np.exp(math.log1p(-loss) * beyond))
        steps = float(fewest) + width * np.arange(len(weights)) + (width - 1) / 2
        return cls(steps, weights / weights.sum(), width, sample.method, sample.routes, sample.seed)

    @classmethod
    def of_probabilities(cls, probabilities: Floats, method: str = "lattice") -> "Histogram":
        steps = np.flatnonzero(probabilities)
        return cls(steps.astype(np.float64), probabilities[steps], 1.0, method)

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
    model: Model, seed: Seed = 0, loss: float = 0.0, *, progress: ProgressOption = silent
) -> Histogram | None:
    """The steps of the routes that `spread` measures, in bins.

    Parameters
    ----------
    model : Model
        The network's parameters.
    seed : int, SeedSequence, Generator or None
        Names the random numbers. None takes fresh ones, and the result records which.
    loss : float
        With a loss at each move, only the messages that arrive count.
    progress : bool or callable, optional
        True shows a bar. A function is called with the fraction done, and stops the call if it raises.

    Returns
    -------
    Histogram or None
        None if the messages that arrive take routes too rare to be seen.

    Examples
    --------
    >>> import navsw
    >>> lengths = navsw.histogram(navsw.Model(L=32))
    >>> lengths.method, round(float(lengths.shares.sum()), 9)
    ('lattice', 1.0)
    """
    model, progress = check_model(model), callback(progress, "histogram")
    lengths = _lengths(model, whole_seed(seed), progress)
    if isinstance(lengths, Distribution):
        return Histogram.of_distribution(lengths, loss)
    if (
        loss
        and min(
            lengths.routes * share_that_counts(model, loss), weight_by_survival(lengths, loss).effective_size
        )
        < ENOUGH_TO_TELL
    ):
        return None
    return Histogram.of_sample(lengths, loss)
