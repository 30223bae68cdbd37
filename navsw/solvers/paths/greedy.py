"""Greedy routes on stored networks, in lock step."""

from dataclasses import dataclass

import numpy as np

from navsw.solvers.paths.networks import Networks
from navsw.solvers.simulation.rules import Sites, best_contacts, greedy
from navsw.solvers.work import Ints, Progress


@dataclass(frozen=True)
class _Toward:
    """The networks as a rule sees them. A place is a flat index, and `goals` are coordinates."""

    bytes_per_contact = 16
    networks: Networks
    goals: Ints

    @property
    def neighbour_count(self) -> int:
        return 2 * len(self.goals)

    def contacts(self, places: Ints) -> Ints:
        here, L = places[0], self.networks.shape[1]
        strides = L ** np.arange(len(self.goals))[:, None]
        coordinates = here // strides % L
        neighbours = [here + ((coordinates + shift) % L - coordinates) * strides for shift in (1, -1)]
        return np.concatenate([*neighbours, self.networks.ends.take(here, axis=1)])[:, None]

    def distance(self, places: Ints) -> Ints:
        sites, L = places[..., 0, :], self.networks.shape[1]
        total = np.zeros_like(sites)
        for goal in self.goals:
            higher = sites // L
            gap = np.abs(sites - higher * L - goal)
            total += np.minimum(gap, L - gap)
            sites = higher
        return total


def greedy_steps(
    networks: Networks, sources: Ints, targets: Ints, rng: np.random.Generator, progress: Progress
) -> Ints:
    """The moves from each source to its target."""
    d, L = len(networks.shape) - 1, networks.shape[1]
    steps, travelling = np.zeros_like(sources), np.arange(len(sources))
    here, goals = sources, targets // L ** np.arange(d)[:, None] % L
    r = _Toward(networks, goals).distance(here[None])
    journey, moves = max(int(r.sum()), 1), 0
    while True:
        if not r.all():
            steps[travelling[r == 0]] = moves
            (rest,) = r.nonzero()
            if not rest.size:
                return steps
            here, goals, r, travelling = here[rest], goals[:, rest], r[rest], travelling[rest]
        if moves % 64 == 0:
            progress(1 - int(r.sum()) / journey)
        sites = Sites(_Toward(networks, goals), here[None])
        # A tie is broken at random, and an end that m shortcuts share is m times as likely.
        speed = best_contacts(greedy, sites).astype(np.float64)
        speed[2 * d : 2 * d + len(networks.repeats)] *= networks.repeats.take(here, axis=1)
        winner = (speed / (rng.standard_exponential(speed.shape) + 1e-300)).argmax(axis=0)
        messages = np.arange(len(here))
        here, r = sites.contacts.places[winner, 0, messages], sites.contacts.distance[winner, messages]
        moves += 1
