"""How often one route beats another, on networks drawn from fixed seeds."""

from collections.abc import Sequence

import numpy as np

from navsw.model import Model
from navsw.solvers import simulation


def shares_of_wins(racers: Sequence[Model], source: Sequence[int], races: int) -> list[float]:
    """For each model, the share of races in which its greedy message arrives before all the others."""
    steps = np.array(
        [simulation.simulate(model, races, 2 * n, source=source).steps for n, model in enumerate(racers)]
    )
    is_first = steps == steps.min(axis=0)
    shares: list[float] = (is_first & (is_first.sum(axis=0) == 1)).mean(axis=1).tolist()
    return shares


def share_with_shorter_path(model: Model, source: Sequence[int], networks: int) -> float:
    """The share of networks on which some path is shorter than the greedy route."""
    drawn = (simulation.draw_network(model, seed) for seed in range(networks))
    return float(np.mean([net.shortest_path(source).steps < net.greedy_route(source).steps for net in drawn]))
