"""How much a search of whole networks takes, and which are refused."""

import math

import numpy as np

from navsw.model import Model, Range
from navsw.notation import exact
from navsw.solvers.paths.networks import shortcuts_kept
from navsw.solvers.simulation.forecast import OCTAVES, moves_from
from navsw.solvers.work import LIMIT, Estimate, admit

NETWORKS = Range("networks", 1, 10**5, whole=True)

MOST_LINKS = 5 * 10**7
"""In one network, the lattice's included."""

DEEP = 80
"""The length of the longest path from which tracing is quicker than a flood."""

NARROW = 4
"""The sites in a level below which Dijkstra's search is quicker than finding where the levels end."""

TRACED = 8
"""The targets of each network when they are traced one by one."""

PAIRS = 256
"""The greedy routes on each network."""


def links(model: Model) -> float:
    """The links of one network: 2d for each site, and its shortcuts, with the common ones merged."""
    lattice = 2 * model.d * model.L**model.d
    return float(lattice if lattice > MOST_LINKS else lattice + model.L**model.d * sum(shortcuts_kept(model)))


def stack_size(model: Model) -> int:
    """Networks searched together: enough to spread numpy's cost per call, few enough for the cache."""
    return max(min(int(2**19 / links(model)), 64), 1)


def estimate(model: Model, networks: int = 20, *, greedy: bool = False) -> Estimate:
    """The time and extra peak memory of `mean_path`, or with `greedy` of `greedy_and_shortest`.

    The time is infinite beyond the limit on links.
    """
    networks, size = NETWORKS.check(networks), links(model)
    if size > MOST_LINKS:
        return Estimate(math.inf, 20 * size)
    d, sites = model.d, model.L**model.d
    shortcuts, stacks = size / sites - 2 * d, math.ceil(networks / stack_size(model))
    # The greedy time bounds the depth of a search from above.
    forecast = np.log(moves_from(d, model.alpha, model.q, d * model.L / 4, 1))
    moves = math.exp(np.interp(math.log2(d * model.L / 2), OCTAVES, forecast))
    crowding = 1 + math.log10(max(sites / 1e5, 1))  # once a network outgrows the cache
    levels = min(moves, d * model.L / 2, DEEP)
    per_site = 4e-8 + 4e-8 * shortcuts + levels * (2e-9 + 2e-9 * d + 2e-9 * shortcuts)
    seconds = 1e-3 + 1e-7 * sites + stacks * levels * 2e-5 * d + networks * sites * per_site * crowding
    if greedy:
        seconds += moves * (stacks * 1.5e-4 + networks * PAIRS * size / sites * (1.5e-8 + 2e-9 * d))
    rows = min(math.ceil(model.q), shortcuts + 5 * math.sqrt(shortcuts) + 4)  # by the best-linked site
    routes = min(networks, stack_size(model)) * PAIRS * 60 * (2 * d + rows) if greedy else 0
    return Estimate(seconds, 4e7 + sites * (70 + 30 * d + 20 * rows) + routes)


def admit_search(model: Model, networks: int, greedy: bool) -> None:
    limits = (
        f"A network holds up to {exact(MOST_LINKS)} links, and a call may take "
        f"{LIMIT.seconds / 60:g} minutes and {LIMIT.bytes / 1e9:g} GB."
    )
    job = f"to find shortest paths with networks = {networks}"
    admit(model, lambda resized: estimate(resized, networks, greedy=greedy), job, limits)
