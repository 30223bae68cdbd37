"""The mean shortest path: growth with the links, the search against scipy's, and the view's sweeps."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from scipy.sparse import csgraph

from benchmarks.report import Figure, seconds
from benchmarks.solvers import best_time, peak_megabytes
from navsw import Model, rescale
from navsw.notation import exact
from navsw.solvers.paths.networks import Builder
from navsw.solvers.paths.search import backward_graph
from navsw.solvers.paths.survey import choose_search
from navsw.solvers.seeds import generator
from navsw.solvers.work import silent
from navsw.studies.smallness import greedy_and_shortest, links, mean_path

GROWTH = [
    ("the sites, d = 2", Model(2, 2, 1, 1000), Model(2, 2, 1, 2000)),
    ("the sites, nearly bare ring", Model(1, 1, 1e-4, 10**6), Model(1, 1, 1e-4, 4 * 10**6)),
    ("the shortcuts, d = 2", Model(2, 2, 10, 300), Model(2, 2, 50, 300)),
]
SEARCHED = [Model(1, 1, 1e-6, 10**6), Model(2, 6, 1, 1000), Model(2, 2, 1, 1000), Model(4, 4, 1, 30)]


def _growth() -> Iterator[Figure]:
    for name, *models in GROWTH:
        calls = [partial(mean_path, model, 1) for model in models]
        times, peaks = [best_time(call) for call in calls], [peak_megabytes(call) for call in calls]
        more = links(models[1]) / links(models[0])
        yield Figure(
            f"time per link at {more:.1f} times the links, by {name}", times[1] / times[0] / more, "×", 1.5
        )
        yield Figure("    memory per link", peaks[1] / peaks[0] / more, "×", 1.1)
        yield Figure(f"    one network of {exact(models[1].L ** models[1].d)} sites", times[1], "s")
        yield Figure("    its peak memory", peaks[1], "MB")


def _against_scipy(model: Model) -> Figure:
    """The distances from every site to one target. Each side is charged its share of building a graph."""
    networks = Builder(model).draw(generator(0), 1)
    search, count = choose_search(networks)
    targets = np.arange(count)[None] * (networks.sites // count)
    ours = best_time(partial(search, networks, targets, np.zeros((1, count, 0), dtype=np.int64), silent))

    def scipys() -> object:
        return csgraph.shortest_path(graph, unweighted=True, indices=targets[0, :8])

    graph = backward_graph(networks).copy()
    theirs = best_time(scipys) / 8 + best_time(partial(backward_graph, networks)) / count
    name = f"a search over csgraph's, d = {model.d}, α = {exact(model.alpha)}, q = {exact(model.q)}"
    return Figure(f"{name}, L = {exact(model.L)}", ours / count / theirs, "×", 1.1)


def measure() -> Iterator[Figure]:
    sizes = [Model(2, 2, 1, L) for L in (8, 12, 16, 24, 32, 48, 64, 96)]
    yield Figure("⟨ℓ⟩ at 8 sizes up to L = 96", seconds(lambda: [mean_path(m) for m in sizes]), "s", 0.5)
    scaled = [rescale(Model(2, alpha / 2, 1, 32), "small-world") for alpha in range(9)]
    sweep = seconds(lambda: [greedy_and_shortest(model) for model in scaled])
    yield Figure("greedy and shortest at 9 values of α, scaled q, L = 32", sweep, "s", 0.5)
    yield from _growth()
    yield from map(_against_scipy, SEARCHED)
