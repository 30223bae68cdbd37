"""The network that a URL names, and what happens to a message on it."""

import re
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from navsw.model import DIMENSION, Model, ParameterError, excerpt
from navsw.solvers.simulation import Route, draw_network
from navsw.web.page.query import read_model
from navsw.web.page.state import SEED, Setting, State, flag, option
from navsw.web.page.tasks import on_lattice
from navsw.web.page.view import Texts

_COUNTS = ("one whole number", "two whole numbers", "three whole numbers", "four whole numbers")
_EXAMPLE = ("-40", "12", "3", "0")


def _read_source(text: str, d: int = 2) -> tuple[int, ...]:
    """Any number of coordinates will do at any d, so that a source outlives a move of the d slider."""
    parts = re.findall(r"[^\s,;()]+", text.replace("−", "-"))
    if len(parts) > DIMENSION.high or not all(re.fullmatch(r"[+-]?[0-9]{1,6}", part) for part in parts):
        raise ParameterError(
            f"source = {excerpt(text)} cannot be read: at d = {d}, source must be {_COUNTS[d - 1]} "
            f"of up to six digits, the offset from the target, such as {', '.join(_EXAMPLE[:d])}.",
            "source",
        )
    return tuple(map(int, parts))


def check_source(given: Texts, problems: list[ParameterError]) -> Texts:
    """Refuses a bad source in the terms of the query's own d, which a setting's reader cannot see."""
    try:
        if "source" in given:
            _read_source(given["source"], read_model(given, []).d)
    except ParameterError as problem:
        problems.append(problem)
        return {key: text for key, text in given.items() if key != "source"}
    return given


SOURCE: Setting[tuple[int, ...]] = Setting("source", (), _read_source)
FRAME = option("frame", "route", "target", "whole")
HEAT = flag("heat")
RACE = flag("race")
FLOW = flag("flow")


# These limits decide which network a link opens, so a change to them would break links.
# By dimension: the largest side, the sides to fall back on (in multiples), and the most shortcuts per site.
_LIMITS = {1: (128, 16, 1000), 2: (128, 16, 1000), 3: (24, 4, 500), 4: (10, 8, 100)}
_MOST_SHORTCUTS = 300_000
MOST_OFFERS = 12


def drawn_model(model: Model) -> Model:
    """The nearest model whose network is small enough to store and to draw at once."""
    largest, multiple, most = _LIMITS[model.d]
    side, q = min(model.L, largest), min(model.q, most)
    while side > max(multiple, 8) and q * side**model.d > _MOST_SHORTCUTS:
        side = (side - 1) // multiple * multiple
    return on_lattice(model).replace(L=side, q=q)


@dataclass(frozen=True)
class Stage:
    """A torus with the target at site 0, and the source of its messages."""

    model: Model
    source: tuple[int, ...]  # coordinates from 0 to L−1

    @classmethod
    def of(cls, state: State) -> "Stage":
        model = drawn_model(state.model)
        offset = (*state[SOURCE], 0, 0, 0) if state[SOURCE] else (-3 * model.L // 8, *[model.L // 4] * 3)
        return cls(model, tuple(part % model.L for part in offset[: model.d]))

    @property
    def source_site(self) -> int:
        return int(np.ravel_multi_index(self.source, (self.model.L,) * self.model.d))

    @property
    def reach(self) -> int:
        """The distance from the source to the target, which is the most steps that a route can take."""
        return self.distance(self.source_site)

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
    network = draw_network(stage.model, seed)
    greedy = network.greedy_route(stage.source_site)

    def offer(site: int, chosen: int) -> Offer:
        ends = network.shortcuts(site)
        ranked = ends[np.lexsort((ends != chosen, network.distances[ends]))]
        sample = np.linspace(0, len(ends) - 1, min(len(ends), MOST_OFFERS)).round().astype(int)
        return Offer(len(ends), ranked[sample].tolist())

    offers = list(map(offer, greedy.sites[:-1].tolist(), greedy.sites[1:].tolist()))
    return Journey(greedy, network.shortest_path(stage.source_site), offers)


def facts(state: State, stage: Stage) -> dict[str, object]:
    """What every sentence of the view says of its network."""
    start = stage.offset(stage.source_site)
    return {"drawn": stage.model, "chosen": state.model, "seed": state[SEED], "start": start}
