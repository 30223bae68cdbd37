"""Routing, fitting and null models on spatial networks, and routing against bctpy's `navigation_wu`."""

import importlib
import importlib.util
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from benchmarks.report import Figure, Missing, seconds
from navsw.solvers.seeds import generator
from navsw.spatial.example import us_flights
from navsw.spatial.fitting import fit_links
from navsw.spatial.navigation import navigate
from navsw.spatial.network import SpatialNetwork
from navsw.spatial.nulls import compare_network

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
        ("compare_network at 3 α, twice", partial(compare_network, alphas=(1, 2, 3), repeats=2), None),
    ]
    for name, call, limit in calls:
        yield Figure(f"{name}, 10⁵ nodes", seconds(partial(call, large)), "s", limit)
        yield Figure(f"{name}, 10⁵ nodes, peak memory", _megabytes(partial(call, large)), "MB", 500)
    yield Figure("compare_network, US flights", _best(partial(compare_network, us_flights())), "s", 2.5)
    yield against_peer(small)
