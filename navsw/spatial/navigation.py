"""Greedy routing between all pairs of a spatial network's nodes.

docs/network-methods.md has the definitions.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, TypeAlias

import numpy as np

from navsw.model import Range, choose
from navsw.notation import rounded
from navsw.results import Json, Plottable, attributes
from navsw.solvers.progress_bar import ProgressOption, callback
from navsw.solvers.seeds import Seed, generator, whole_seed
from navsw.solvers.simulation import Network
from navsw.solvers.work import Estimate, Floats, Ints, silent
from navsw.spatial import tallies
from navsw.spatial.detours import Detours, detours
from navsw.spatial.greedy import RULES, Neighbours
from navsw.spatial.network import SpatialNetwork, TorusNetwork
from navsw.spatial.routes import SpatialRoute, route
from navsw.spatial.spacing import Spacing, require_network

Targets: TypeAlias = int | Literal["all"] | None

TARGETS = Range("targets", 2, 10**9, whole=True)
FEWEST_TARGETS = 128
DISTANCE_BINS = 16

# Work is counted in links looked at. A node costs as much as several.
_NODE_WORK = 16
_MOST_EXACT_WORK = 10**9
_SAMPLED_WORK = 3 * 10**8
_SECONDS_PER_WORK = 7e-9


@dataclass(frozen=True, eq=False, repr=False)
class Breakdown:
    """The measures of groups of routes, an entry per group. A mean over no routes is nan."""

    pairs: Ints
    success: Floats
    hops: Floats
    efficiency: Floats
    speed: Floats
    connected: Floats

    @property
    def time(self) -> Floats:
        return self.hops

    def __repr__(self) -> str:
        return f"{type(self).__name__}({len(self.pairs)} groups: {', '.join(vars(self))})"


@dataclass(frozen=True, eq=False, repr=False)
class ByDistance(Breakdown):
    """Pairs from `low` up to `high` apart, at a mean `distance`. `stderr` has an array for each measure."""

    low: Floats
    high: Floats
    distance: Floats
    stderr: dict[str, Floats]


@dataclass(frozen=True, eq=False, repr=False)
class Measures:
    """Means over ordered pairs of different nodes. `stderr` has the standard error of each.

    `success` is the share that arrive and `hops` their mean steps. `efficiency` is the mean of
    shortest/greedy steps and `speed` that of 1/steps, both with 0 for a failure. `connected` is the share
    that any path joins.
    """

    success: float
    hops: float
    efficiency: float
    speed: float
    connected: float
    stderr: dict[str, float]

    @property
    def time(self) -> float:
        """The mean steps of the routes that arrive."""
        return self.hops

    def _summary(self) -> str:
        def shown(name: str) -> str:
            error = f" ± {rounded(self.stderr[name], 2)}" if self.stderr[name] > 0 else ""
            return f"{name} {rounded(getattr(self, name), 4)}{error}"

        return ", ".join(map(shown, ("success", "hops", "efficiency")))

    def __repr__(self) -> str:
        return f"Measures({self._summary()})"


@dataclass(frozen=True, eq=False, repr=False)
class Navigation(Measures, Plottable):
    """The measures of all routes to `targets`. Their standard errors are 0 unless those are a sample.

    `stuck` counts, for each node, the failed routes that are stuck there.
    """

    _REPORTED = (
        "time",
        *tallies.MEASURES,
        "stderr",
        "sampled",
        "stuck",
        "by_distance",
        "by_source",
        "by_target",
    )
    network: SpatialNetwork
    rule: str
    seed: int
    targets: Ints
    by_distance: ByDistance
    by_source: Breakdown
    by_target: Breakdown
    stuck: Ints

    @property
    def sampled(self) -> bool:
        return len(self.targets) < len(self.stuck)

    @property
    def pairs(self) -> int:
        return len(self.targets) * (len(self.stuck) - 1)

    @property
    def method(self) -> str:
        pairs = f"all routes to {len(self.targets)} sampled targets" if self.sampled else "all pairs"
        return f"greedy, rule {self.rule}, {pairs}"

    def detours(self, most_targets: Targets = None, progress: ProgressOption = silent) -> Detours:
        """The `distance_efficiency` with its error, from at most so many of the targets."""
        progress = callback(progress, "detours")
        count = len(self.targets) if most_targets is None else check_targets(len(self.targets), most_targets)
        chosen = generator(self.seed, 2).permutation(self.targets)[:count]
        found = detours(self.network, chosen, self.rule, progress)
        progress(1.0)
        return found

    def _columns(self) -> Json:
        return attributes(self.by_distance, "distance", "low", "high", "pairs", "time", *tallies.MEASURES)

    @cached_property
    def _detours(self) -> Detours:
        return self.detours()

    @property
    def distance_efficiency(self) -> float:
        """The mean of the shortest path's length over the greedy route's, with 0 for a failure.

        It takes longer than all the rest, so it is computed when first read.
        """
        return self._detours.efficiency

    @property
    def distance_efficiency_stderr(self) -> float:
        return self._detours.stderr

    def route(self, source: int | str, target: int | str) -> SpatialRoute:
        """The route between any two nodes, given by name or by index."""
        return route(self.network, source, target, self.rule)

    def __repr__(self) -> str:
        return f"Navigation({self.method}: {self._summary()})"


def work_per_target(nodes: int, links: int) -> int:
    """As if every link were two-way, so that the counts alone decide it."""
    return _NODE_WORK * nodes + 2 * links


def check_targets(nodes: int, targets: int | str) -> int:
    """The number that `targets` stands for, among so many nodes."""
    if isinstance(targets, str):
        choose("targets", targets, ("all",))
        return nodes
    return min(nodes, int(TARGETS.check(targets)))


def target_count(nodes: int, links: int, targets: Targets = None) -> int:
    """How many targets `navigate` routes to."""
    if targets is not None:
        return check_targets(nodes, targets)
    work = work_per_target(nodes, links)
    if nodes * work <= _MOST_EXACT_WORK:
        return nodes
    return min(nodes, max(FEWEST_TARGETS, _SAMPLED_WORK // work))


def estimate(nodes: int, links: int, targets: Targets = None) -> Estimate:
    """What `navigate` takes on a network of this size."""
    count = target_count(nodes, links, targets)
    seconds = 0.01 + _SECONDS_PER_WORK * (count + 20) * work_per_target(nodes, links)
    return Estimate(seconds, 2e7 + 1500 * nodes + 120 * links + 1500 * count)


def _breakdown(sums: Floats) -> Breakdown:
    return Breakdown(sums[tallies.PAIRS].astype(np.int64), **tallies.means(sums))


def _by_distance(sums: Floats, lengths: Floats, edges: Floats, sampled: float) -> ByDistance:
    filled = np.flatnonzero(sums[tallies.PAIRS].sum(axis=0))
    totals = sums.sum(axis=1)[:, filled]
    return ByDistance(
        **vars(_breakdown(totals)),
        low=edges[filled],
        high=edges[filled + 1],
        distance=lengths[filled] / totals[tallies.PAIRS],
        stderr=tallies.standard_errors(sums[:, :, filled], sampled),
    )


def navigate(
    net: SpatialNetwork | Network,
    rule: str = "nearest",
    *,
    targets: Targets = None,
    seed: Seed = 0,
    progress: ProgressOption = silent,
) -> Navigation:
    """Route greedily, as in [1]_, from every node to every other or to a sample of targets.

    Parameters
    ----------
    net : SpatialNetwork or Network
        A real network, or one from `draw_network`.
    rule : {"nearest", "closer", "lookahead"}
        By "nearest" a message goes to the out-neighbour nearest the target, and fails on a revisit. By
        "closer" that neighbour must also be strictly nearer, or be the target. By "lookahead" it goes to the
        neighbour that is, or links to, the node nearest the target. Ties go to the node listed first.
    targets : int or "all", optional
        How many to sample. By default all, unless that would take long.
    seed : int, SeedSequence, Generator or None
        Names the random numbers. None takes fresh ones, and the result records which.
    progress : bool or callable, optional
        True shows a bar. A function is called with the fraction done, and stops the call if it raises.

    Returns
    -------
    Navigation
        The share of `success`, the mean `time` of the routes that arrive, and their `efficiency`.

    References
    ----------
    .. [1] M. Boguñá, D. Krioukov and K. C. Claffy, "Navigability of complex networks", Nature Physics 5, 74,
       2009.

    Examples
    --------
    >>> import navsw
    >>> routes = navsw.navigate(navsw.us_flights())
    >>> round(routes.success, 3), round(routes.time, 2)
    (0.806, 2.56)
    """
    progress = callback(progress, "navigate")
    if isinstance(net, Network):
        net = TorusNetwork.of(net)
    elif not isinstance(net, TorusNetwork):
        require_network(net)
    rule, seed = choose("rule", rule, RULES), whole_seed(seed)
    nodes = len(net.names)
    count = target_count(nodes, len(net.links), targets)
    chosen = np.sort(generator(seed).choice(nodes, count, replace=False))
    progress(0.0)

    everyone = np.arange(nodes)
    bins = Spacing(net).bins(DISTANCE_BINS)
    kinds = len(tallies.MEASURES) + 1
    as_source, binned = np.zeros((kinds, nodes)), np.zeros((kinds, count, bins.count))
    lengths, stuck = np.zeros(bins.count), np.zeros(nodes, dtype=np.int64)
    neighbours, done = Neighbours(nodes, net.links, net.directed), 0
    for block in tallies.blocks(neighbours, chosen, lambda to: net.distance(everyone, to[:, None]), rule):
        rows = len(block.targets)
        index = bins.index(block.distances)
        lengths += np.bincount(index.ravel(), block.distances.ravel(), bins.count)
        cells = (index + bins.count * np.arange(rows)[:, None]).ravel()
        for sums, terms in zip(binned, block.terms, strict=True):
            sums[done : done + rows] = np.bincount(cells, terms.ravel(), rows * bins.count).reshape(rows, -1)
        as_source += block.terms.sum(axis=1)
        stuck += np.bincount(block.ends[block.ends != block.targets[:, None]], minlength=nodes)
        done += rows
        progress(done / count)

    as_target = np.zeros((kinds, nodes))
    as_target[:, chosen] = binned.sum(axis=2)
    errors = tallies.standard_errors(as_target[:, chosen], count / nodes)
    return Navigation(
        network=net,
        rule=rule,
        seed=seed,
        targets=chosen,
        **{name: float(mean) for name, mean in tallies.means(as_target.sum(axis=1)).items()},
        stderr={name: float(error) for name, error in errors.items()},
        by_distance=_by_distance(binned, lengths, bins.edges, count / nodes),
        by_source=_breakdown(as_source),
        by_target=_breakdown(as_target),
        stuck=stuck,
    )
