"""Other rules beside greedy routing, and whether the error of a noisy best α is honest."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from benchmarks.report import Figure
from benchmarks.solvers import best_time, peak_megabytes
from navsw import Model, Simulated, Sites, navigate, optimum, simulate, us_flights
from navsw.notation import exact
from navsw.solvers.simulation.rules import Scores, best_contacts, greedy
from navsw.solvers.work import Floats, Ints
from navsw.spatial.greedy import Neighbours, next_steps

_COVERED = [
    (Model(2, 2, 1, 32), "fixed"),
    (Model(2, 2, 1, 256), "fixed"),
    (Model(2, 2, 0.1, 256), "fixed"),
    (Model(1, 1, 1, 10**5), "fixed"),
    (Model(3, 3, 1, 48), "fixed"),
    (Model(2, 2, 1, 64), "equal-cost"),
]


def _untuned(here: Sites) -> Scores:
    return greedy(here)


class _Flights:
    """The flights as `Sites` see them: every airport holds a message for one target."""

    neighbour_count = 0
    bytes_per_contact = 16

    def __init__(self, neighbours: Neighbours, distances: Floats) -> None:
        self._distances, slots = distances, np.arange(neighbours.degrees.max())[:, None]
        ends = neighbours.heads.take(neighbours.first[:-1] + slots, mode="clip")
        self._table = np.where(slots < neighbours.degrees, ends, np.arange(neighbours.nodes))

    def contacts(self, places: Ints) -> Ints:
        return self._table.take(places, axis=1)

    def distance(self, places: Ints) -> Floats:
        return self._distances.take(places[..., 0, :])


def _tuned_copies() -> Iterator[Figure]:
    for q in (1, 0.01):
        routes = partial(simulate, Model(q=q, L=10**4), 4000, r=2500)
        gain = best_time(partial(routes, rule=_untuned)) / best_time(routes)
        yield Figure(f"greedy routes by the general rule, over the plain simulation's, q = {q}", gain, "×")
    net = us_flights()
    nodes = np.arange(len(net.names))
    neighbours, distances = (
        Neighbours(len(nodes), net.links, net.directed),
        net.distance(nodes, nodes[:, None]),
    )
    senders = np.flatnonzero(neighbours.degrees)[None]
    terrains = [_Flights(neighbours, row) for row in distances]
    general = best_time(lambda: [best_contacts(greedy, Sites(each, senders)) for each in terrains])
    tuned = best_time(partial(next_steps, neighbours, nodes, distances, "nearest"))
    yield Figure("    and over the form for all pairs, on the flights", general / tuned, "×")
    ahead = best_time(partial(navigate, net, "lookahead")) / best_time(partial(navigate, net))
    yield Figure("navigate with lookahead, over without", ahead, "×")


def measure() -> Iterator[Figure]:
    routes = partial(simulate, Model(L=10**6), 4000, r=10**6 // 4)
    laps = [(best_time(partial(routes, rule="lookahead")), best_time(routes)) for _ in range(5)]
    ratio = float(np.median([ahead / plain for ahead, plain in laps]))
    yield Figure("4000 routes with lookahead, over greedy ones, L = 10⁶", ratio, "×", 5)
    for L, two_way in ((10**6, False), (10**12, False), (2048, True)):
        call = partial(simulate, Model(L=L), 4000, r=L // 4, rule="lookahead", two_way=two_way)
        yield Figure(f"4000 routes with lookahead, L = {exact(L)}, two_way={two_way}", best_time(call), "s")
        yield Figure("    peak memory", peak_megabytes(call), "MB", 1000)
    yield from _tuned_copies()
    misses = []
    for model, policy in _COVERED:
        true = optimum(model, policy, method="lattice", highest=2 * model.d + 1).alpha
        found = [optimum(model, policy, method=Simulated(1000, seed)) for seed in range(100)]
        misses += [abs(best.alpha - true) / best.stderr for best in found]
    for errors in (1, 2, 3):
        share = 100 * float(np.mean(np.array(misses) < errors))
        yield Figure(
            f"of {len(misses)} noisy best α, those within {errors} errors of the lattice's", share, "%"
        )
