"""How small a world is: the mean shortest path, its scale, and how much of it greedy routing finds."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import permutations
from typing import ClassVar

import numpy as np
from scipy.special import lambertw

from navsw.model import Model, check_model
from navsw.notation import rounded
from navsw.results import Json, Result
from navsw.solvers.paths.effort import MOST_LINKS, NETWORKS, admit_search, estimate, links
from navsw.solvers.paths.survey import Survey, survey
from navsw.solvers.progress_bar import ProgressOption, callback
from navsw.solvers.seeds import Seed, whole_seed
from navsw.solvers.simulation.settings import describe
from navsw.solvers.simulation.uncertainty import standard_error
from navsw.solvers.work import LIMIT, Floats, Progress, silent
from navsw.theory import is_small_world, settled

__all__ = [
    "LIMIT",
    "MOST_LINKS",
    "GreedyAndShortest",
    "Mean",
    "MeanPath",
    "collapse_gap",
    "crossover_length",
    "crossover_q",
    "estimate",
    "greedy_and_shortest",
    "lattice_path",
    "links",
    "mean_path",
]


@dataclass(frozen=True, repr=False)
class Mean:
    """A mean over networks and its standard error, which is NaN if there was only one."""

    mean: float
    stderr: float

    @classmethod
    def of(cls, sample: Floats, jump: float) -> "Mean":
        return cls(float(sample.mean()), standard_error(sample, jump))

    @property
    def time(self) -> float:
        return self.mean

    def exceeds(self, other: "Mean") -> bool:
        """By more than chance would explain. The errors come from few networks, so the margin is wide."""
        return self.mean - other.mean > max(3 * (self.stderr + other.stderr), 0.005 * other.mean)

    def __repr__(self) -> str:
        return rounded(self.mean, 4) + ("" if math.isnan(self.stderr) else f" ± {rounded(self.stderr, 2)}")


@dataclass(frozen=True, repr=False)
class MeanPath(Result):
    """⟨ℓ⟩, from every site to `targets` sites of each of `networks` networks.

    `stderr` comes from the scatter between networks, so it includes the sampling of targets. One network
    cannot give it, and gives NaN.
    """

    _REPORTED = "time", "stderr", "networks", "targets"
    method: ClassVar[str] = "breadth-first search"
    model: Model
    mean: float
    stderr: float
    networks: int
    targets: int
    seed: int

    @property
    def time(self) -> float:
        return self.mean

    def __repr__(self) -> str:
        return (
            f"<MeanPath: {Mean(self.mean, self.stderr)} steps by {self.method}, networks={self.networks}, "
            f"seed={self.seed}, {describe(self.model)}>"
        )


@dataclass(frozen=True, repr=False)
class GreedyAndShortest(Result):
    """Greedy routes and shortest paths between the same `pairs` pairs on each network.

    `excess` is their difference, pair by pair. `mean_path` is what the function of that name gives for
    the same seed: the same networks and targets, with every source.
    """

    method: ClassVar[str] = "greedy routes and breadth-first search"
    greedy: Mean
    shortest: Mean
    excess: Mean
    pairs: int
    mean_path: MeanPath

    @property
    def model(self) -> Model:
        return self.mean_path.model

    @property
    def seed(self) -> int:
        return self.mean_path.seed

    @property
    def time(self) -> float:
        """Of the greedy routes."""
        return self.greedy.mean

    def _report(self) -> Json:
        means = {"time": self.greedy, "shortest": self.shortest, "excess": self.excess}
        errors = {f"{name}_stderr": found.stderr for name, found in means.items()}
        return {name: found.mean for name, found in means.items()} | errors | {"pairs": self.pairs}

    def __repr__(self) -> str:
        path = self.mean_path
        return (
            f"<GreedyAndShortest: greedy {self.greedy}, shortest {self.shortest}, networks={path.networks}, "
            f"seed={path.seed}, {describe(path.model)}>"
        )


def lattice_path(model: Model) -> float:
    """⟨ℓ⟩ without shortcuts, exactly."""
    return model.d * (model.L**2 // 4) / model.L


def _measure(
    model: Model, networks: int, seed: Seed, greedy: bool, progress: Progress
) -> tuple[MeanPath, Survey]:
    networks, seed = NETWORKS.check(networks), whole_seed(seed)
    admit_search(model, networks, greedy)
    found, sites = survey(model, networks, seed, greedy, progress), model.L**model.d
    # What the networks could all have missed: one pair's step, or if most are bare, a shortcut. That saves
    # about an eighth of ⟨ℓ⟩ at best, and the expected saving of all shortcuts is a bound too.
    jump = 1 / (found.targets * sites) if model.q else 0.0
    if 2 * (found.means == lattice_path(model)).sum() > networks:
        expected = model.q * sites * networks
        jump = min(lattice_path(model) / 8 * min(expected, 1), expected * found.mean_saving)
    path = Mean.of(found.means, jump)
    return MeanPath(model, path.mean, path.stderr, networks, found.targets, seed), found


def mean_path(
    model: Model, networks: int = 20, seed: Seed = 0, *, progress: ProgressOption = silent
) -> MeanPath:
    """⟨ℓ⟩: the fewest moves between two sites, with the whole network in view.

    The mean is over random networks on the torus and all ordered pairs of sites, a site with itself included.
    Shortcuts go one way only.

    Parameters
    ----------
    model : Model
        The network's parameters.
    networks : int
        How many random networks to search.
    seed : int, SeedSequence, Generator or None
        Names the random numbers. None takes fresh ones, and the result records which.
    progress : bool or callable, optional
        True shows a bar. A function is called with the fraction done, and stops the call if it raises.

    Returns
    -------
    MeanPath
        `time` is the mean, and `stderr` its standard error.

    Raises
    ------
    TooLargeError
        Before any work, if the job is too large for its method.

    Examples
    --------
    >>> import navsw
    >>> round(navsw.mean_path(navsw.Model(L=32)).time)
    6
    """
    model, progress = check_model(model), callback(progress, "mean_path")
    return _measure(model, networks, seed, False, progress)[0]


def greedy_and_shortest(
    model: Model, networks: int = 20, seed: Seed = 0, *, progress: ProgressOption = silent
) -> GreedyAndShortest:
    """The greedy time beside the shortest path, between the same uniform pairs on the same networks.

    Parameters
    ----------
    model : Model
        The network's parameters.
    networks : int
        How many random networks to search.
    seed : int, SeedSequence, Generator or None
        Names the random numbers. None takes fresh ones, and the result records which.
    progress : bool or callable, optional
        True shows a bar. A function is called with the fraction done, and stops the call if it raises.

    Returns
    -------
    GreedyAndShortest
        The means `greedy`, `shortest` and `excess`, each with its `stderr`.

    Raises
    ------
    TooLargeError
        Before any work, if the job is too large for its method.

    Examples
    --------
    >>> import navsw
    >>> both = navsw.greedy_and_shortest(navsw.Model(L=32))
    >>> round(both.greedy.time / both.shortest.time, 1)
    1.7
    """
    model, progress = check_model(model), callback(progress, "greedy_and_shortest")
    path, found = _measure(model, networks, seed, True, progress)
    step = 1 / found.pairs
    excess = Mean.of(found.greedy - found.shortest, step if model.q else 0.0)
    return GreedyAndShortest(
        Mean.of(found.greedy, step), Mean.of(found.shortest, step), excess, found.pairs, path
    )


def crossover_q(d: int, alpha: float, L: float) -> float | None:
    """The q at which a lattice of side L turns small, by the law of [1]_.

    Parameters
    ----------
    d : int
        The dimension, from 1 to 4.
    alpha : float
        The exponent of the shortcuts' lengths.
    L : int
        The side.

    Returns
    -------
    float or None
        L^−d below α = d, L^−d·ln L at d, and L^(α−2d) above; None beyond α = 2d. These are scales, with no
        prefactor.

    References
    ----------
    .. [1] T. Petermann and P. De Los Rios, "Physical realizability of small-world networks", Phys. Rev. E 73,
       026114, 2006.

    Examples
    --------
    >>> import navsw
    >>> round(navsw.crossover_q(2, 3, 100), 9)
    0.01
    """
    model = Model(d, alpha, 0, L)
    d, alpha, side = model.d, settled(model.alpha), float(model.L)
    if not is_small_world(d, alpha):
        return None
    return float(side ** (max(alpha, d) - 2 * d) * (math.log(side) if alpha == d else 1))


def crossover_length(model: Model) -> float | None:
    """L*, the side at which the model's q is `crossover_q`, so that ⟨ℓ⟩ = L*·F(L/L*).

    Parameters
    ----------
    model : Model
        The network's parameters.

    Returns
    -------
    float or None
        None at q = 0, from α = 2d up, and where a float cannot hold it.

    Examples
    --------
    >>> import navsw
    >>> round(navsw.crossover_length(navsw.Model(alpha=1, q=0.01)), 9)
    10.0
    """
    check_model(model)
    d, alpha, q = model.d, settled(model.alpha), model.q
    if q == 0 or alpha >= 2 * d:
        return None
    log_length = -math.log(q) / (2 * d - max(alpha, d))
    if alpha == d:
        # q·L^d = ln L has no root past q = 1/(e·d), where ln L* is 1/d. The logarithm is held there.
        log_length = (-lambertw(-q * d, -1).real if q * d < 1 / math.e else -math.log(q * d)) / d
    return math.exp(log_length) if abs(log_length) < 600 else None


def collapse_gap(curves: Sequence[Floats]) -> float | None:
    """The most by which one curve, a row of x over a row of y, lies above another, as a share.

    It is None if no two overlap.
    """
    gaps = [
        abs(y - np.interp(x, *other))
        for one, other in permutations([np.log(curve) for curve in curves if curve.size], 2)
        for x, y in one.T
        if other[0, 0] - 1e-9 <= x <= other[0, -1] + 1e-9
    ]
    return math.expm1(max(gaps)) if gaps else None
