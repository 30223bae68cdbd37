"""The network that the Routes view draws: its size, and where its sites and moves lie in the picture."""

import math
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import numpy as np

from navsw.model import Model
from navsw.solvers.simulation import Route, draw_network
from navsw.web.page.state import State
from navsw.web.page.tasks import on_lattice
from navsw.web.views.routes.settings import SOURCE

Point = tuple[float, float]

MOST_SHORTCUTS_PER_SITE = 1000
_LARGEST_SIDE = 128
_MOST_SHORTCUTS = 300_000


def drawable(model: Model) -> bool:
    return model.d <= 2 and model.q <= MOST_SHORTCUTS_PER_SITE


def drawn_model(model: Model) -> Model:
    """The model at the largest side that can be stored, and whose exact field is quick enough for a race."""
    side = min(model.L, _LARGEST_SIDE)
    while side > 16 and (model.q * side**model.d > _MOST_SHORTCUTS):
        side = (side - 1) // 16 * 16
    return on_lattice(model).replace(L=side)


@dataclass(frozen=True)
class Stage:
    """A ring with the target at the top, or a grid with the target in the middle."""

    model: Model
    source: tuple[int, ...]  # coordinates from 0 to L−1

    @classmethod
    def of(cls, state: State) -> "Stage":
        model = drawn_model(state.model)
        offset = (*state[SOURCE], 0) if state[SOURCE] else (-3 * model.L // 8, model.L // 4)
        return cls(model, tuple(part % model.L for part in offset[: model.d]))

    @property
    def source_site(self) -> int:
        return int(np.ravel_multi_index(self.source, (self.model.L,) * self.model.d))

    def centred(self, coordinate: int) -> int:
        half = self.model.L // 2
        return (coordinate + half) % self.model.L - half

    def offset(self, site: int) -> tuple[int, ...]:
        """From the target, the short way round."""
        coordinates = divmod(site, self.model.L) if self.model.d == 2 else (site,)
        return tuple(map(self.centred, coordinates))

    def distance(self, site: int) -> int:
        return sum(map(abs, self.offset(site)))

    def point(self, site: int) -> Point:
        if self.model.d == 1:
            angle = 2 * math.pi * site / self.model.L
            return round(math.sin(angle), 4), round(math.cos(angle), 4)
        x, y = self.offset(site)
        return x, y

    @property
    def extent(self) -> tuple[float, float]:
        low = -(self.model.L // 2) - 0.5
        return (-1.0, 1.0) if self.model.d == 1 else (low, low + self.model.L)

    def strokes(self, start: int, end: int) -> list[tuple[Point, Point]]:
        """A move the short way round. Where it leaves the grid, a stroke begins on the opposite edge."""
        here, there = self.point(start), self.point(end)
        if self.model.d == 1:
            return [(here, there)]
        low, high = self.extent
        move = [self.centred(int(b - a)) for a, b in zip(here, there, strict=True)]
        crossings = [
            ((high if step > 0 else low) - a) / step
            for a, step in zip(here, move, strict=True)
            if not low < a + step < high
        ]
        cuts = sorted({0.0, *crossings, 1.0})
        found = []
        for begin, finish in pairwise(cuts):
            middle = [a + step * (begin + finish) / 2 for a, step in zip(here, move, strict=True)]
            shift = [(value - low) // self.model.L * self.model.L for value in middle]
            first, last = (
                (round(here[0] + move[0] * t - shift[0], 2), round(here[1] + move[1] * t - shift[1], 2))
                for t in (begin, finish)
            )
            found.append((first, last))
        return found


@dataclass(frozen=True)
class Journey:
    """What happens on one seeded network: both routes, and the shortcuts that the greedy one was offered."""

    greedy: Route
    shortest: Route
    offers: list[list[int]]


@lru_cache(maxsize=16)
def journey(stage: Stage, seed: int) -> Journey:
    network = draw_network(stage.model, seed)
    greedy = network.greedy_route(stage.source_site)
    offers = [np.unique(network.shortcuts(int(site))).tolist() for site in greedy.sites[:-1]]
    return Journey(greedy, network.shortest_path(stage.source_site), offers)
