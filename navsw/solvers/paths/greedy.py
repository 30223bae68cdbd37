"""Greedy routes on stored networks, in lock step."""

import numpy as np

from navsw.solvers.paths.networks import Networks
from navsw.solvers.work import Ints, Progress


def greedy_steps(
    networks: Networks, sources: Ints, targets: Ints, rng: np.random.Generator, progress: Progress
) -> Ints:
    """The moves from each source to its target, by the rule of docs/lattice.md."""
    d, L = len(networks.shape) - 1, networks.shape[1]
    strides = L ** np.arange(d)[:, None]

    def distance(sites: Ints, goals: Ints) -> Ints:
        """From rows of flat indices to a goal for each column, given by its coordinates."""
        total = np.zeros_like(sites)
        for goal in goals:
            higher = sites // L
            gap = np.abs(sites - higher * L - goal)
            total += np.minimum(gap, L - gap)
            sites = higher
        return total

    steps, travelling = np.zeros_like(sources), np.arange(len(sources))
    here, goals = sources, targets // strides % L
    r = distance(here, goals)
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
        place = here // strides % L
        neighbours = [here + ((place + shift) % L - place) * strides for shift in (1, -1)]
        contacts = np.concatenate([*neighbours, networks.ends.take(here, axis=1)])
        left = distance(contacts, goals)
        left[2 * d :] += left[2 * d :] == r - 1  # a shortcut must beat a step
        r = left.min(axis=0)
        # A tie is broken at random, and an end that m shortcuts share is m times as likely.
        speed = (left == r).astype(np.float64)
        speed[2 * d : 2 * d + len(networks.repeats)] *= networks.repeats.take(here, axis=1)
        winner = (speed / (rng.standard_exponential(speed.shape) + 1e-300)).argmax(axis=0)
        here = contacts[winner, np.arange(len(here))]
        moves += 1
