"""A network beside what it might have been: its positions shuffled, and its shortcuts redrawn at other α."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache

import numpy as np

from navsw.model import ALPHA, ParameterError, Range, check_flag, choose, excerpt
from navsw.notation import rounded
from navsw.results import Json, Plottable, attributes
from navsw.solvers.progress_bar import ProgressOption, callback
from navsw.solvers.seeds import Seed, generator, whole_seed
from navsw.solvers.work import Estimate, Floats, Ints, Progress, in_turn, silent, stage
from navsw.spatial import navigation, rewiring, tallies
from navsw.spatial.greedy import RULES, Neighbours
from navsw.spatial.hubs import WHOLE_PANEL, panel_size
from navsw.spatial.navigation import Measures, Navigation, Targets, check_targets, navigate, work_per_target
from navsw.spatial.network import SpatialNetwork
from navsw.spatial.rewiring import HOLDS, KEEPS, redrawing
from navsw.spatial.spacing import require_network

ALPHAS = (0.0, 0.5, 1.0, 1.5, 2.0, 2.5, 3.0, 3.5, 4.0, 5.0)
MOST_ALPHAS = 101
REPEATS = Range("repeats", 2, 1000, whole=True)
MOST_LINKS = Range("most_links", 1, 10**10, whole=True)
RANKED = ("speed", "success", "efficiency")

_WORK = 2 * 10**6  # of routing on each drawn network, as `work_per_target` counts it
_FEWEST_TARGETS = 8
_SUMS = len(tallies.MEASURES) + 1


@dataclass(frozen=True, eq=False, repr=False)
class Rewirings:
    """The measures of `Navigation` at each of `alphas`, with the mean number of `links` and total `length`.

    All are nan at an α where equal length would take too many links, and with hyperbolic distance. `draws`
    has each measure for each drawn network, a row per repeat.
    """

    hold: str
    alphas: Floats
    success: Floats
    hops: Floats
    efficiency: Floats
    speed: Floats
    connected: Floats
    stderr: dict[str, Floats]
    links: Floats
    length: Floats
    draws: dict[str, Floats]

    @property
    def time(self) -> Floats:
        return self.hops

    @property
    def best_alpha(self) -> float | None:
        """The α of the highest speed, which counts both failures and long routes against a network."""
        return self.best("speed")

    def best(self, measure: str = "speed") -> float | None:
        """The α at which a measure is highest, or None if α makes no difference to it."""
        values = getattr(self, choose("measure", measure, RANKED))
        drawn = values[np.isfinite(values)]
        if not len(drawn) or (len(drawn) > 1 and not np.ptp(drawn)):
            return None
        return float(self.alphas[np.nanargmax(values)])

    def near_best(self, measure: str = "speed") -> tuple[float, ...]:
        """The best α and those that the repeats cannot tell from it, by a paired t test at 95%."""
        from scipy.special import stdtrit  # slow to load

        best = self.best(measure)
        if best is None:
            return ()
        gaps = self.draws[measure][:, self.alphas == best] - self.draws[measure]
        allowed = stdtrit(len(gaps) - 1, 0.975) * gaps.std(axis=0, ddof=1) / math.sqrt(len(gaps))
        return tuple(self.alphas[gaps.mean(axis=0) <= allowed].tolist())

    def __repr__(self) -> str:
        return f"Rewirings({len(self.alphas)} values of α, {_best(self)})"


Sweep = Rewirings  # programs may import it by this name


def _best(sweep: Rewirings) -> str:
    best = "no best α" if sweep.best_alpha is None else f"best α = {rounded(sweep.best_alpha)}"
    return f"{best} at the same {sweep.hold}"


@dataclass(frozen=True, eq=False, repr=False)
class NetworkComparison(Plottable):
    """`kept` links stayed in every rewired network, and the other `rewired` were drawn afresh.

    Each null model was drawn `repeats` times, and routed from every node to `targets` targets.
    """

    observed: Navigation
    shuffled: Measures
    same_links: Rewirings
    same_length: Rewirings
    kept: int
    rewired: int
    repeats: int
    targets: int
    seed: int
    hubs: bool = False

    @property
    def time(self) -> float:
        """Of the network as it is."""
        return self.observed.time

    def _report(self) -> Json:
        def rewired(sweep: Rewirings) -> Json:
            return attributes(sweep, *tallies.MEASURES, "stderr", "alphas", "links", "length") | {
                "best": {measure: sweep.best(measure) for measure in RANKED},
                "near_best": {measure: sweep.near_best(measure) for measure in RANKED},
            }

        return attributes(self, "time", "kept", "rewired", "repeats", "targets", "hubs", "shuffled") | {
            "observed": attributes(self.observed, "method", *tallies.MEASURES, "stderr"),
            "same_links": rewired(self.same_links),
            "same_length": rewired(self.same_length),
        }

    def _columns(self) -> Json:
        """A row for the network, one for its shuffled places, and one for each rewiring."""
        parts = {"observed": self.observed, "shuffled": self.shuffled}
        sweeps = {f"same {sweep.hold}": sweep for sweep in (self.same_links, self.same_length)}
        names = [*parts, *(name for name, sweep in sweeps.items() for _ in sweep.alphas)]
        columns = {
            "network": names,
            "alpha": np.hstack([np.nan, np.nan, *(s.alphas for s in sweeps.values())]),
        }
        every = *parts.values(), *sweeps.values()
        return columns | {
            name: np.hstack([getattr(part, name) for part in every]) for name in ("time", *tallies.MEASURES)
        }

    @property
    def method(self) -> str:
        draws = f"{self.repeats} draws of {self.targets} targets each"
        return f"greedy, rule {self.observed.rule}, {draws}{', hubs kept' if self.hubs else ''}"

    def __repr__(self) -> str:
        return (
            f"NetworkComparison({self.method}: success {rounded(self.observed.success)}, shuffled "
            f"{rounded(self.shuffled.success)}; {_best(self.same_links)}, {_best(self.same_length)})"
        )


def _checked_alphas(alphas: Iterable[float]) -> Floats:
    if isinstance(alphas, np.ndarray):
        alphas = alphas.tolist()
    listed = list(alphas) if isinstance(alphas, Iterable) and not isinstance(alphas, str | bytes) else []
    if not 0 < len(listed) <= MOST_ALPHAS:
        raise ParameterError(
            f"alphas = {excerpt(alphas)} cannot be used: it must be a list of 1 to {MOST_ALPHAS} numbers.",
            "alphas",
        )
    return np.unique([ALPHA.check(alpha) for alpha in listed])


def _plan(nodes: int, links: int, repeats: int | None, targets: Targets) -> tuple[int, int]:
    """The repeats, and the targets in each. Small networks vary most from draw to draw, and cost least."""
    work = work_per_target(nodes, links)
    if repeats is None:
        repeats = min(max(8 * 10**6 // (work * min(nodes, 64)), 4), 16)
    targets = max(_FEWEST_TARGETS, _WORK // work) if targets is None else targets
    return REPEATS.check(repeats), check_targets(nodes, targets)


def estimate(
    nodes: int,
    links: int,
    alphas: Iterable[float] = ALPHAS,
    repeats: int | None = None,
    targets: Targets = None,
    hubs: bool = False,
    most_links: int | None = None,
) -> Estimate:
    """What `compare_network` takes on a network of this size."""
    repeats, targets = _plan(nodes, links, repeats, targets)
    observed = navigation.estimate(nodes, links)
    size = nodes + links
    drawing = size * min(7e-7 + 5e-12 * size, 2.5e-6)  # slower once the arrays outgrow the cache
    each = 0.002 + drawing + 5e-9 * targets * work_per_target(nodes, links)
    networks = repeats * (1 + len(HOLDS) * len(_checked_alphas(alphas)))
    most = min(most_links or rewiring.most_links(links), nodes**2)
    panel = panel_size(nodes, links) if hubs else 0
    fitting = len(_checked_alphas(alphas)) * panel * (8e-7 if nodes**2 <= WHOLE_PANEL else 4e-6)
    seconds = observed.seconds + networks * each + fitting
    return Estimate(seconds, observed.bytes + 500 * nodes + 80 * most + 70 * panel)


def _route(
    net: SpatialNetwork, links: Ints, places: Ints, targets: Ints, rule: str, progress: Progress
) -> Floats:
    """The sums over all routes to the targets, when node i stands where node `places[i]` does."""
    sums, done = np.zeros(_SUMS), 0
    neighbours = Neighbours(len(places), links, net.directed)
    for block in tallies.blocks(neighbours, targets, lambda to: net.distance(places, places[to, None]), rule):
        sums += block.terms.sum(axis=(1, 2))
        done += len(block.targets)
        progress(done / len(targets))
    return sums


def _sweep(hold: str, alphas: Floats, sums: Floats, sizes: Floats) -> Rewirings:
    links, length = sizes.mean(axis=1)
    return Rewirings(
        hold,
        alphas,
        **tallies.means(sums.sum(axis=1)),
        stderr=tallies.standard_errors(sums, 0),
        links=links,
        length=length,
        draws=tallies.means(sums),
    )


def compare_network(
    net: SpatialNetwork,
    rule: str = "nearest",
    *,
    alphas: Iterable[float] = ALPHAS,
    keep: str = "local",
    hubs: bool = False,
    repeats: int | None = None,
    targets: Targets = None,
    most_links: int | None = None,
    seed: Seed = 0,
    progress: ProgressOption = silent,
) -> NetworkComparison:
    """Navigate a network, the same links with shuffled places, and the same nodes rewired at each α.

    With hyperbolic distance there is no α, and only the places are shuffled.

    Parameters
    ----------
    net : SpatialNetwork
        From `read_network`, or one of the class's constructors.
    rule : {"nearest", "closer", "lookahead"}
        As in `navigate`.
    alphas : sequence of float
        At which to rewire.
    keep : {"local", "none"}
        Whether the links between adjacent nodes stay, as the model's lattice does.
    hubs : bool
        Whether each node keeps its expected degree, or at equal length its factor in the odds of a link.
    repeats : int, optional
        How many times each null model is drawn. By default 4 to 16, by the network's size.
    targets : int or "all", optional
        To how many each drawn network is routed.
    most_links : int, optional
        An α at which equal length would take more links is left out.
    seed : int, SeedSequence, Generator or None
        Names the random numbers. None takes fresh ones, and the result records which.
    progress : bool or callable, optional
        True shows a bar. A function is called with the fraction done, and stops the call if it raises.

    Returns
    -------
    NetworkComparison
        `observed`, `shuffled`, and the rewirings with the `same_links` and with the `same_length`.

    Examples
    --------
    >>> import navsw
    >>> found = navsw.compare_network(navsw.us_flights(), alphas=[0, 2], repeats=2, targets=32)
    >>> found.observed.success > found.shuffled.success
    True
    """
    progress = callback(progress, "compare_network")
    require_network(net)
    rule, keep, grid = choose("rule", rule, RULES), choose("keep", keep, KEEPS), _checked_alphas(alphas)
    hubs, most = check_flag("hubs", hubs), None if most_links is None else int(MOST_LINKS.check(most_links))
    nodes, links = len(net.names), len(net.links)
    repeats, count = _plan(nodes, links, repeats, targets)
    start = (
        navigation.estimate(nodes, links).seconds / estimate(nodes, links, grid, repeats, count, hubs).seconds
    )
    seed = whole_seed(seed)
    rng = generator(seed, 1)
    observed = navigate(net, rule, seed=seed, progress=stage(progress, 0, start))
    drawer = None if net.hyperbolic else redrawing(net, keep, hubs, rng, lambda _: progress(start), most)

    everyone, shuffled = np.arange(nodes), np.zeros((_SUMS, repeats))
    sums = np.zeros((len(HOLDS), _SUMS, repeats, len(grid)))
    sizes = np.full((len(HOLDS), 2, repeats, len(grid)), np.nan)
    draws = list(np.ndindex(repeats, len(HOLDS), len(grid) if drawer else 0))
    if hubs:  # the factors take long to find and much room to keep, so each α is finished in its turn
        draws.sort(key=lambda draw: draw[2])
    stages = (report for _, report in in_turn(range(repeats + len(draws)), stage(progress, start, 1)))

    @cache
    def targets_of(repeat: int) -> Ints:
        """All α share a repeat's targets, so that the choice of targets does not decide which is best."""
        chosen = rng.choice(nodes, count, replace=False)
        shuffled[:, repeat] = _route(net, net.links, rng.permutation(nodes), chosen, rule, next(stages))
        return chosen

    for repeat, row, column in draws:
        assert drawer
        chosen, watcher = targets_of(repeat), next(stages)
        drawn = drawer.draw(float(grid[column]), HOLDS[row], rng, stage(watcher, 0, 0.5))
        if drawn is not None:
            sums[row, :, repeat, column] = _route(net, drawn, everyone, chosen, rule, stage(watcher, 0.5, 1))
            sizes[row, :, repeat, column] = len(drawn), net.distance(*drawn.T).sum()
        del drawn
    for repeat in range(repeats):
        targets_of(repeat)
    progress(1.0)

    return NetworkComparison(
        observed,
        Measures(
            **{name: float(mean) for name, mean in tallies.means(shuffled.sum(axis=1)).items()},
            stderr={name: float(error) for name, error in tallies.standard_errors(shuffled, 0).items()},
        ),
        same_links=_sweep("links", grid, sums[0], sizes[0]),
        same_length=_sweep("length", grid, sums[1], sizes[1]),
        kept=len(drawer.kept) if drawer else links,
        rewired=drawer.shortcuts if drawer else 0,
        repeats=repeats,
        targets=count,
        seed=seed,
        hubs=hubs,
    )
