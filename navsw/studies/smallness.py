"""How small a world is: the mean shortest path, its scale, and how much of it greedy routing finds."""

import math
from dataclasses import dataclass
from typing import ClassVar

from scipy.special import lambertw

from navsw.model import Model
from navsw.notation import rounded
from navsw.solvers.paths.effort import MOST_LINKS, NETWORKS, admit_search, estimate, links
from navsw.solvers.paths.survey import Survey, survey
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

    def __repr__(self) -> str:
        return rounded(self.mean, 4) + ("" if math.isnan(self.stderr) else f" ± {rounded(self.stderr, 2)}")


@dataclass(frozen=True, repr=False)
class MeanPath:
    """⟨ℓ⟩, from every site to `targets` sites of each of `networks` networks.

    `stderr` comes from the scatter between networks, so it includes the sampling of targets. One network
    cannot give it, and gives NaN.
    """

    method: ClassVar[str] = "breadth-first search"
    model: Model
    mean: float
    stderr: float
    networks: int
    targets: int
    seed: int

    def __repr__(self) -> str:
        return (
            f"<MeanPath: {Mean(self.mean, self.stderr)} steps by {self.method}, networks={self.networks}, "
            f"seed={self.seed}, {describe(self.model)}>"
        )


@dataclass(frozen=True, repr=False)
class GreedyAndShortest:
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


def mean_path(model: Model, networks: int = 20, seed: Seed = 0, *, progress: Progress = silent) -> MeanPath:
    """⟨ℓ⟩: the fewest moves between two sites, with the whole network in view.

    The mean is over random networks on the torus and all ordered pairs of sites, a site with itself
    included. Shortcuts go one way only.
    """
    return _measure(model, networks, seed, False, progress)[0]


def greedy_and_shortest(
    model: Model, networks: int = 20, seed: Seed = 0, *, progress: Progress = silent
) -> GreedyAndShortest:
    """The greedy time beside the shortest path, between the same uniform pairs on the same networks."""
    path, found = _measure(model, networks, seed, True, progress)
    step = 1 / found.pairs
    excess = Mean.of(found.greedy - found.shortest, step if model.q else 0.0)
    return GreedyAndShortest(
        Mean.of(found.greedy, step), Mean.of(found.shortest, step), excess, found.pairs, path
    )


def crossover_q(d: int, alpha: float, L: float) -> float | None:
    """The q at which a lattice of side L turns small, by the paper's law; None beyond α = 2d.

    It is L^−d below α = d, L^−d·ln L at d, and L^(α−2d) above. These are scales, with no prefactor.
    """
    model = Model(d, alpha, 0, L)
    d, alpha, side = model.d, settled(model.alpha), float(model.L)
    if not is_small_world(d, alpha):
        return None
    return float(side ** (max(alpha, d) - 2 * d) * (math.log(side) if alpha == d else 1))


def crossover_length(model: Model) -> float | None:
    """L*, the side at which the model's q is `crossover_q`, so that ⟨ℓ⟩ = L*·F(L/L*).

    It is None where there is no such side: at q = 0, from α = 2d up, and where a float cannot hold it.
    """
    d, alpha, q = model.d, settled(model.alpha), model.q
    if q == 0 or alpha >= 2 * d:
        return None
    log_length = -math.log(q) / (2 * d - max(alpha, d))
    if alpha == d:
        # q·L^d = ln L has no root past q = 1/(e·d), where ln L* is 1/d. The logarithm is held there.
        log_length = (-lambertw(-q * d, -1).real if q * d < 1 / math.e else -math.log(q * d)) / d
    return math.exp(log_length) if abs(log_length) < 600 else None
