"""Draw networks a stack at a time, and measure paths on each."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from navsw.model import Model
from navsw.solvers.paths.effort import DEEP, NARROW, PAIRS, TRACED, stack_size
from navsw.solvers.paths.greedy import greedy_steps
from navsw.solvers.paths.networks import Builder, Networks
from navsw.solvers.paths.search import WORD, Search, backward_graph, distances_to, flood, trace
from navsw.solvers.seeds import generator
from navsw.solvers.work import Floats, Ints, Progress, stage


@dataclass(frozen=True, eq=False)
class Survey:
    """For each network, the mean shortest path from every site to `targets` of them.

    `shortest` and `greedy` are each network's means over `pairs` sampled pairs, if those were asked for.
    """

    targets: int
    means: Floats
    pairs: int
    shortest: Floats
    greedy: Floats
    mean_saving: float


def choose_search(stack: Networks) -> tuple[Search, int]:
    """The quicker search and its number of targets, judged by the depth of the first network."""
    d, L = len(stack.shape) - 1, stack.shape[1]
    hop = 1 + len(stack.repeats) ** (1 / d) // 3  # the common offsets reach at least this far
    depth = d * (L // 2) / hop
    if depth > DEEP:
        first = Networks((1, *stack.shape[1:]), stack.ends[:, : stack.sites], stack.repeats[:, : stack.sites])
        depth = distances_to(backward_graph(first), np.zeros(1, dtype=np.int64)).max()
    if depth <= DEEP:
        return flood, min(WORD, stack.sites)
    return partial(trace, narrow=stack.count * stack.sites < NARROW * depth), TRACED


def _targets(rng: np.random.Generator, stack: Networks, count: int) -> Ints:
    """One target from each of `count` equal runs of sites. Every site is equally likely."""
    spots = np.arange(count) * stack.sites + rng.integers(stack.sites, size=(stack.count, count))
    return spots // count + stack.sites * np.arange(stack.count)[:, None]


def survey(model: Model, networks: int, seed: int, greedy: bool, progress: Progress) -> Survey:
    """The networks and their targets depend on the seed alone, not on `greedy`."""
    progress(0.0)
    builder, step = Builder(model), stack_size(model)
    rng, pair_rng = generator(seed), generator(seed, 1)
    means, shortest, routed = np.zeros((3, networks))
    for start in range(0, networks, step):
        part = slice(start, min(start + step, networks))
        report = stage(progress, part.start / networks, part.stop / networks)
        stack = builder.draw(rng, part.stop - part.start)
        if start == 0:
            search, count = choose_search(stack)
            each = PAIRS // count if greedy else 0
        targets = _targets(rng, stack, count)
        sources = pair_rng.integers(stack.sites, size=(stack.count, count, each))
        sources += stack.sites * np.arange(stack.count)[:, None, None]
        totals, distances = search(stack, targets, sources, stage(report, 0, 0.5 if greedy else 1))
        means[part] = totals / (count * stack.sites)
        if greedy:
            steps = greedy_steps(
                stack, sources.ravel(), targets.repeat(each), pair_rng, stage(report, 0.5, 1)
            )
            shortest[part] = distances.mean(axis=(1, 2))
            routed[part] = steps.reshape(stack.count, -1).mean(axis=1)
        del stack  # or two would be alive while the next is drawn
    progress(1.0)
    return Survey(count, means, count * each, shortest, routed, builder.mean_saving)
