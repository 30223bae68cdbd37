"""What happens to one message on one seeded network: its route, the shortest, and the choices on the way."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from navsw.model import Model
from navsw.solvers.simulation import Network, Route, draw_network
from navsw.solvers.simulation.settings import distance_of

MOST_OFFERS = 12


@dataclass(frozen=True)
class Stage:
    """A torus with the target at site 0, and the source of its messages."""

    model: Model
    source: tuple[int, ...]  # coordinates from 0 to L−1

    @property
    def source_site(self) -> int:
        return int(np.ravel_multi_index(self.source, (self.model.L,) * self.model.d))

    @property
    def reach(self) -> int:
        """The distance from the source to the target, which is the most steps that a route can take."""
        return distance_of(self.model, self.source)

    def centred(self, coordinate: int) -> int:
        half = self.model.L // 2
        return (coordinate + half) % self.model.L - half

    def offset(self, site: int) -> tuple[int, ...]:
        """From the target, the short way round."""
        return tuple(self.centred(site // self.model.L**axis) for axis in reversed(range(self.model.d)))

    def distance(self, site: int) -> int:
        return sum(map(abs, self.offset(site)))

    def distances(self, route: Route) -> list[int]:
        return [self.distance(site) for site in route.sites.tolist()]


@dataclass(frozen=True)
class Offer:
    """A site's `count` shortcuts: the `ends` of the best, and of an even sample of the rest, best first."""

    count: int
    ends: list[int]


@dataclass(frozen=True)
class Journey:
    """Both routes on one seeded network, and what the greedy one was offered at each step."""

    greedy: Route
    shortest: Route
    offers: list[Offer]


@lru_cache(maxsize=16)
def journey(stage: Stage, seed: int) -> Journey:
    """Return the journey on the model's network of this seed."""
    return journey_on(draw_network(stage.model, seed), stage)


def journey_on(network: Network, stage: Stage) -> Journey:
    """Return the journey from the stage's source on a network that is already drawn."""
    greedy = network.greedy_route(stage.source_site)

    def offer(site: int, chosen: int) -> Offer:
        ends = network.shortcuts(site)
        ranked = ends[np.lexsort((ends != chosen, network.distances[ends]))]
        sample = np.linspace(0, len(ends) - 1, min(len(ends), MOST_OFFERS)).round().astype(int)
        return Offer(len(ends), ranked[sample].tolist())

    offers = list(map(offer, greedy.sites[:-1].tolist(), greedy.sites[1:].tolist()))
    return Journey(greedy, network.shortest_path(stage.source_site), offers)
