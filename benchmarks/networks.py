"""Routing, fitting and null models on spatial networks, and routing against bctpy's `navigation_wu`."""

import importlib
import importlib.util
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial
from itertools import product

import numpy as np

from benchmarks.report import Figure, Missing, seconds
from navsw.solvers.seeds import generator
from navsw.solvers.work import Floats
from navsw.spatial.clustering import clustering
from navsw.spatial.example import us_flights
from navsw.spatial.fitting import fit_links
from navsw.spatial.navigation import navigate
from navsw.spatial.network import SpatialNetwork
from navsw.spatial.nulls import compare_network
from navsw.spatial.rewiring import rewire
from navsw.spatial.spacing import Spacing
from navsw.spatial.tree import Tree

INSTALL = "pip install bctpy"
REPEATS = 3


def small_world(nodes: int) -> SpatialNetwork:
    """Random points in a square, each linked to its four nearest and, at α = 2, to one more."""
    from scipy.spatial import KDTree

    rng = generator(0)
    points = rng.random((nodes, 2))
    tree = KDTree(points)
    jumps = nodes ** -rng.uniform(0, 0.5, nodes) * np.exp(2j * np.pi * rng.random(nodes))
    landings = (points + np.column_stack([jumps.real, jumps.imag])) % 1
    heads = np.column_stack([tree.query(points, k=[2, 3, 4, 5])[1], tree.query(landings)[1]])
    return SpatialNetwork.from_arrays(points, np.column_stack([np.arange(nodes).repeat(5), heads.ravel()]))


def circle(nodes: int) -> SpatialNetwork:
    """A ring with a chord from each node, whose middles are about as far from every node."""
    here = np.arange(nodes)
    far = here + (nodes / 2) ** generator(0).random(nodes) // 1
    points = np.column_stack([np.cos(2 * np.pi * here / nodes), np.sin(2 * np.pi * here / nodes)])
    return SpatialNetwork.from_arrays(
        points, np.column_stack([np.tile(here, 2), np.append(here + 1, far) % nodes])
    )


def with_known_hubs(
    nodes: int, alpha: float, degree: float, directed: bool = False, d: int = 2
) -> SpatialNetwork:
    """Random points, linked by the law with hubs at this α, with about this mean degree."""
    rng, names = generator(7), tuple(map(str, range(nodes)))
    points, out = rng.random((nodes, d)), rng.normal(size=nodes)
    into = rng.normal(size=nodes) if directed else out
    spacing = Spacing(SpatialNetwork(names, names, points, np.array([[0, 1]]), directed))
    tree, level = Tree(spacing, spacing.nearest), -2 - np.log(nodes) * max(0, 1 - alpha / d)
    for _ in range(4):
        links = np.concatenate([np.column_stack(ends) for ends in tree.draw(out + level, into, alpha, rng)])
        level += np.log(degree * nodes / 2 / len(links)) * max(1, alpha / d)
    return SpatialNetwork.from_arrays(points, links, directed=directed)


def measure_hubs() -> Iterator[Figure]:
    """How far the fit with hubs is from the true α on large networks, in its own standard errors."""
    misses = []
    for d, alpha, degree, directed in product((1, 2, 3), (0.5, 1, 1.5, 2), (2, 6), (False, True)):
        fit = fit_links(
            with_known_hubs(40_000, d * alpha, degree, directed, d), hubs=True, most_pairs=500_000
        )
        if not fit.too_few:
            misses.append(abs(fit.alpha - d * alpha) / fit.alpha_stderr)
    name = f"of {len(misses)} fits with hubs on 40,000 nodes"
    yield Figure(f"{name}, those more than two errors off", float(np.sum(np.array(misses) > 2)), "")
    yield Figure(f"{name}, the furthest off", max(misses), "errors", 3)


def towns(rng: np.random.Generator, nodes: int) -> Floats:
    """Return points in twelve towns of many sizes and widths."""
    town = rng.choice(12, nodes, p=rng.dirichlet(np.full(12, 2)))
    widths = rng.uniform(0.01, 0.08, 12)
    return np.asarray(rng.random((12, 2))[town] + widths[town, None] * rng.normal(size=(nodes, 2)))


def with_known_ranks(
    rng: np.random.Generator, points: Floats, gamma: float, picks: int, directed: bool, hubs: float = 0
) -> SpatialNetwork:
    """Let each node pick so many others with a chance that goes as rank^−γ. Repeated picks are merged.

    With `hubs`, the chance is also multiplied by a factor for each node, whose logarithm has that spread.
    """
    nodes = len(points)
    chances = np.arange(1.0, nodes) ** -gamma
    pull = rng.lognormal(0, hubs, nodes)
    links = []
    for node in range(nodes):
        others = rng.permutation(np.delete(np.arange(nodes), node))  # so that ties fall in a random order
        by_rank = others[np.argsort(np.linalg.norm(points[others] - points[node], axis=1), kind="stable")]
        weights = chances * pull[by_rank]
        links += [(node, head) for head in rng.choice(by_rank, picks, p=weights / weights.sum())]
    return SpatialNetwork.from_arrays(points, links, directed=directed)


def _rank_coverage(name: str, nodes: int, draws: int, hubs: float = 0, grid: float = 0) -> Iterator[Figure]:
    """Count how often ±1.96 errors hold the true γ. Places are rounded to any `grid`, which makes ties."""
    rng, shares = generator(11), []
    for gamma, picks, directed in product((0.5, 1, 1.5), (1, 5), (True, False)):
        held = 0
        for _ in range(draws):
            points = towns(rng, nodes)
            if grid:
                points = np.round(points / grid)
            fit = fit_links(with_known_ranks(rng, points, gamma, picks, directed, hubs), by="rank")
            held += abs(fit.alpha - gamma) < 1.96 * fit.alpha_stderr
        shares.append(100 * held / draws)
    yield Figure(f"{name}: γ within 1.96 errors, of {draws * len(shares)} fits", float(np.mean(shares)), "%")
    yield Figure(f"    in the worst of {len(shares)} settings", min(shares), "%")


def measure_ranks() -> Iterator[Figure]:
    """The coverage of the error of the exponent of rank, on clustered points."""
    yield from _rank_coverage("400 nodes", 400, 100)
    yield from _rank_coverage("400 nodes that share places", 400, 100, grid=0.05)
    yield from _rank_coverage("400 nodes with hubs", 400, 100, hubs=1)
    yield from _rank_coverage("2000 nodes", 2000, 25)


def _best(call: Callable[[], object]) -> float:
    return min(seconds(call) for _ in range(REPEATS))


def _megabytes(call: Callable[[], object]) -> float:
    tracemalloc.start()
    call()
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak / 1e6


def against_peer(net: SpatialNetwork) -> Figure:
    """bctpy runs once, since it is slow. The network must be two-way: bctpy never leaves a one-way loop."""
    if importlib.util.find_spec("bct") is None:
        raise Missing(f"The comparison needs bctpy: {INSTALL}")
    navigation_wu = importlib.import_module("bct").navigation_wu
    everyone = np.arange(len(net.names))
    matrices = net.adjacency.toarray().astype(float), net.distance(everyone[:, None], everyone)
    successes = []
    theirs = seconds(lambda: successes.append(navigation_wu(*matrices)[0]))
    if not np.isclose(successes[0], navigate(net).success, rtol=1e-12):
        raise RuntimeError("bctpy and navsw disagree on the success, so their times cannot be compared")
    ours = _best(partial(navigate, net))
    return Figure(f"navigate, {len(everyone)} nodes, over bctpy's time", ours / theirs, "× peer", 0.01)


def measure() -> Iterator[Figure]:
    small, large = small_world(1000), small_world(10**5)
    yield Figure("navigate, all pairs of 1000 nodes", _best(partial(navigate, small)), "s", 0.5)
    calls: list[tuple[str, Callable[[SpatialNetwork], object], float | None]] = [
        ("navigate", navigate, 10),
        ("fit_links", fit_links, 10),
        ("fit_links with hubs", partial(fit_links, hubs=True), None),
        ("fit_links by rank", partial(fit_links, by="rank"), 10),
        ("clustering", clustering, None),
        ("compare_network at 3 α, twice", partial(compare_network, alphas=(1, 2, 3), repeats=2), None),
    ]
    for name, call, limit in calls:
        yield Figure(f"{name}, 10⁵ nodes", seconds(partial(call, large)), "s", limit)
        yield Figure(f"{name}, 10⁵ nodes, peak memory", _megabytes(partial(call, large)), "MB", 500)
    rewiring = [_best(partial(rewire, circle(nodes), 1)) for nodes in (10_000, 40_000)]
    yield Figure("rewire on a circle, 40,000 nodes over 10,000", rewiring[1] / rewiring[0], "×", 6)
    yield Figure("compare_network, US flights", _best(partial(compare_network, us_flights())), "s", 2.5)
    yield against_peer(small)
