"""One stored network on the torus, small enough to draw."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from navsw.model import SIDE, Model, check_model
from navsw.results import Json, Plottable, optional
from navsw.solvers.seeds import Seed, generator, whole_seed
from navsw.solvers.shortcut_law import ShortcutLaw, check_law, name_of_law
from navsw.solvers.simulation.law_table import LawTable
from navsw.solvers.simulation.rules import Sites, best_contacts, greedy
from navsw.solvers.simulation.sampler import sampler_for
from navsw.solvers.simulation.settings import Site, check_source, describe, site_coordinates, site_distances
from navsw.solvers.work import Ints, too_large

MOST_SITES = 2**14
MOST_SHORTCUTS = 2**21


@dataclass(frozen=True, eq=False, repr=False)
class Route(Plottable):
    """The sites visited, from the source to the target, and for each move whether it was a shortcut."""

    _REPORTED = "time", "sites", "by_shortcut"
    sites: Ints
    by_shortcut: NDArray[np.bool_]
    method: str = "greedy"
    seed: int | None = None
    network: "Network | None" = None

    @property
    def time(self) -> int:
        return self.steps

    @property
    def steps(self) -> int:
        return len(self.by_shortcut)

    def _columns(self) -> Json:
        return {"site": self.sites, "by_shortcut": np.append(False, self.by_shortcut)}

    def __repr__(self) -> str:
        return (
            f"<Route from site {self.sites[0]} to site {self.sites[-1]}: steps={self.steps}, "
            f"{np.count_nonzero(self.by_shortcut)} by shortcut>"
        )


@dataclass(frozen=True, eq=False, repr=False)
class Network:
    """Sites are flat C-order indices into the torus, and the target is site 0.

    The shortcuts of site i end at `ends[first[i]:first[i + 1]]`. Two of them may end at the same site.
    If they follow another law than the model's power, `law` names it.
    """

    model: Model
    seed: int
    first: Ints
    ends: Ints
    law: str = ""

    @property
    def size(self) -> int:
        return len(self.first) - 1

    def __repr__(self) -> str:
        counts = f"sites={self.size}, shortcuts={len(self.ends)}"
        if self.law:
            counts += f", law={self.law!r}"
        return f"<Network: {counts}, seed={self.seed}, {describe(self.model, self.law)}>"

    @cached_property
    def distances(self) -> Ints:
        """The lattice distance from each site to the target."""
        return site_distances(self.model)

    @property
    def coordinates(self) -> Ints:
        """Of each site, a row per site."""
        return site_coordinates(self.model).T

    @property
    def cost(self) -> float:
        """The total length of the shortcuts, for each site."""
        gaps = np.abs(self.coordinates[self._starts] - self.coordinates[self.ends])
        return float(np.minimum(gaps, self.model.L - gaps).sum() / self.size)

    @property
    def links(self) -> Ints:
        """Every one-way link, to a neighbour or by a shortcut, once, as a row of two sites."""
        lattice = np.arange(self.size)[:, None] * self.size + self.neighbours
        codes = np.unique(np.append(lattice, self._starts * self.size + self.ends))
        return np.column_stack(np.divmod(codes, self.size))

    @property
    def _starts(self) -> Ints:
        return np.arange(self.size).repeat(np.diff(self.first))

    def to_networkx(self) -> Any:
        """A `networkx.DiGraph` on the flat indices. Nodes have a `pos`, and edges a flag, `shortcut`."""
        graph = optional("networkx", "to_networkx()").DiGraph(**vars(self.model), seed=self.seed)
        if self.law:
            del graph.graph["alpha"]
            graph.graph["law"] = self.law
        graph.add_nodes_from((site, {"pos": tuple(at)}) for site, at in enumerate(self.coordinates.tolist()))
        neighbours = self.neighbours.tolist()
        graph.add_edges_from((a, b, {"shortcut": b not in neighbours[a]}) for a, b in self.links.tolist())
        return graph

    @cached_property
    def neighbours(self) -> Ints:
        """The 2d lattice neighbours of each site, a row per site."""
        sites = np.arange(self.size).reshape((self.model.L,) * self.model.d)
        shifted = [np.roll(sites, shift, axis).ravel() for axis in range(self.model.d) for shift in (1, -1)]
        return np.stack(shifted, axis=1)

    def shortcuts(self, site: Site) -> Ints:
        """The sites at which this site's shortcuts end."""
        return self._ends_of(self._check("site", site)).copy()

    def greedy_route(self, source: Site) -> Route:
        """The route of a message that sees only the site it is at. The seed and the source settle ties."""
        site = self._check("source", source)
        rng = generator(self.seed, site, 1)  # the 1 keeps this stream apart from the network's own
        sites, by_shortcut = [site], []
        while sites[-1]:
            here = Sites(_OneMessage(self), np.array([sites[-1:]]))
            tied = np.flatnonzero(best_contacts(greedy, here))
            chosen = tied[rng.integers(len(tied)) if len(tied) > 1 else 0]
            sites.append(here.contacts.places.item(chosen))
            by_shortcut.append(here.contacts.is_shortcut.item(chosen))
        return Route(np.array(sites), np.array(by_shortcut, dtype=bool), "greedy", self.seed, self)

    def shortest_path(self, source: Site) -> Route:
        """A path of fewest moves, found with the whole network in view. Shortcuts go one way only."""
        # Imported here because it is slow to load, and only this needs it.
        from scipy.sparse import csgraph, csr_array

        source = self._check("source", source)
        shape, degree = (self.size, self.size), self.neighbours.shape[1]
        rows = degree * np.arange(self.size + 1)
        lattice = csr_array((np.ones(self.neighbours.size), self.neighbours.ravel(), rows), shape)
        shortcuts = csr_array((np.ones(len(self.ends)), self.ends, self.first), shape)
        _, previous = csgraph.breadth_first_order(lattice + shortcuts, source, return_predecessors=True)
        sites = [0]
        while sites[-1] != source:
            sites.append(int(previous[sites[-1]]))
        path = np.array(sites[::-1])
        by_shortcut = (self.neighbours[path[:-1]] != path[1:, None]).all(axis=1)
        return Route(path, by_shortcut, "breadth-first search", self.seed, self)

    def _check(self, name: str, site: object) -> int:
        return int(np.ravel_multi_index(check_source(self.model, site, name), (self.model.L,) * self.model.d))

    def _ends_of(self, site: int) -> Ints:
        return self.ends[self.first[site] : self.first[site + 1]]


@dataclass(frozen=True)
class _OneMessage:
    """A network as a rule sees it, for one site at a time."""

    bytes_per_contact = 16
    network: Network

    @property
    def neighbour_count(self) -> int:
        return 2 * self.network.model.d

    def contacts(self, places: Ints) -> Ints:
        site = places.item()
        return np.append(self.network.neighbours[site], self.network._ends_of(site)).reshape(-1, 1, 1)

    def distance(self, places: Ints) -> Ints:
        return self.network.distances.take(places[..., 0, :])


def _admit(model: Model) -> None:
    sites = int(MOST_SHORTCUTS / max(model.q, MOST_SHORTCUTS / MOST_SITES))
    if model.L**model.d <= sites:
        return
    side = int((sites + 0.5) ** (1 / model.d))
    advice = f"A stored network holds up to {MOST_SITES} sites and {MOST_SHORTCUTS} shortcuts. Use simulate."
    raise too_large(model, "to draw", side if side >= SIDE.low else None, advice)


def draw_network(model: Model, seed: Seed = 0, *, law: ShortcutLaw | None = None) -> Network:
    """One random network on the torus, small enough to store.

    Parameters
    ----------
    model : Model
        The network's parameters.
    seed : int, SeedSequence, Generator or None
        Names the random numbers. None takes fresh ones, and the result records which.
    law : callable, optional
        The weight of each distance, in place of l^−α, as in `Lattice`.

    Returns
    -------
    Network
        It has `greedy_route`, `shortest_path` and `to_networkx`, and `navigate` takes it.

    Raises
    ------
    TooLargeError
        Beyond 2¹⁴ sites or 2²¹ shortcuts.

    Examples
    --------
    >>> import navsw
    >>> network = navsw.draw_network(navsw.Model(L=64), seed=1)
    >>> network.greedy_route((31, 16)).time, network.shortest_path((31, 16)).time
    (18, 9)
    """
    model, seed, law = check_model(model), whole_seed(seed), check_law(law)
    _admit(model)
    table = None if law is None else LawTable.of(law, model)
    rng = generator(seed)
    sites = site_coordinates(model)
    counts = math.floor(model.q) + rng.binomial(1, model.q % 1, size=model.L**model.d)
    ends = sampler_for(model, rng, table).draw(int(counts.sum()))
    ends += sites.repeat(counts, axis=1)
    flat = np.ravel_multi_index(tuple(ends), (model.L,) * model.d, mode="wrap")
    return Network(model, seed, np.append(0, np.cumsum(counts)), np.asarray(flat), name_of_law(law))
