"""The master equation P_k(t+1) = Σ_j p_{j→k}·P_j(t) on the torus, exactly.

Every move leads nearer the target, so the whole history of a state is known once those further out are done.
Taking the states inward, all t at once, makes the work a few large matrix products, and each p_{j→k} is
formed once and never stored. Nothing is subtracted, so no probability is negative.
"""

import itertools
import math

import numpy as np

from navsw.model import Model
from navsw.solvers.lattice.meter import Meter, batches
from navsw.solvers.lattice.orthant import representative_count
from navsw.solvers.lattice.shortcuts import Shortcuts
from navsw.solvers.shells import torus
from navsw.solvers.shortcut_law import SIMULATE_THE_LAW, ShortcutLaw
from navsw.solvers.simulation.settings import distance_of
from navsw.solvers.steps.chain import Chain, drop_faint
from navsw.solvers.steps.shell_moves import ShellChain
from navsw.solvers.work import Estimate, Floats, Progress, admit, silent, too_large

BLOCK = 128
STATES_AT_ONCE = 1024
LARGEST_SHELL_L = 2**14


def _push(history: Floats, senders: slice, moves: Floats, receivers: slice, times: slice) -> None:
    later = slice(times.start + 1, times.stop + 1)
    history[receivers, later] += moves[:, receivers].T @ history[senders, times]


def _propagate(chain: Chain | ShellChain, first: int, start: Floats, progress: Progress) -> Floats:
    """P_k(t), of shape (states, steps + 1), from the chances `start` on the states from `first` on.

    The target's row is the chance of arriving at t.
    """
    reach = int(chain.distances[-1])
    history = np.zeros((len(chain.distances), reach + 1))
    history[first : first + len(start), 0] = start
    outermost = int(chain.starts[reach])
    blocks = [*batches(1, outermost, BLOCK), *batches(max(first, 1), first + len(start), BLOCK)][::-1]
    meter = Meter(progress, sum(block.stop for block in blocks))
    for block in blocks:
        moves = chain.moves(block)
        low, high = chain.distances[block][[0, -1]]
        seen = np.flatnonzero(history[block].any(axis=0))
        if seen.size:
            times = slice(seen[0], min(seen[-1] + high - low + 1, reach))
            drop_faint(history[block, times])
            for inner, outer in itertools.pairwise([*chain.starts[high:low:-1].tolist(), block.start]):
                shell = slice(outer, inner)
                _push(history, slice(inner, block.stop), moves[inner - block.start :], shell, times)
                drop_faint(history[shell, times])
            for receivers in batches(0, min(block.start, moves.shape[1]), STATES_AT_ONCE):
                _push(history, block, moves, receivers, times)
        meter.advance(block.stop)
    drop_faint(history[0])
    return history


def _size(model: Model, reach: int, states: float, sites: float) -> Estimate:
    pairs, by_shell = states * states / 2, states * reach if model.q > 1 else 0
    seconds = (
        2e-3
        + 2e-5 * reach
        + 2e-7 * sites
        + states * sites / 2 * (1.5e-9 + 5e-10 * model.d)
        + pairs * (6e-9 + 2e-11 * reach)
        + 2e-8 * by_shell
    )
    floats = (states + 2 * STATES_AT_ONCE) * (reach + 1) + BLOCK * (3 * states + 8 * reach)
    return Estimate(seconds, 8.0 * floats + (60 + 40 * model.d) * sites + 4e6)


def estimate_distribution(model: Model) -> Estimate:
    """The time and the extra peak memory of `probabilities`."""
    reach = model.L // 4
    sites = (2 * reach + 1) ** model.d / math.factorial(model.d)
    return _size(model, reach, representative_count(model, reach), sites)


def probabilities(model: Model, progress: Progress = silent, law: ShortcutLaw | None = None) -> Floats:
    """The chance of each number of steps from 0 to r, for a source drawn from the shell r = ⌊L/4⌋."""
    advice = 'Use spread or simulate, or method="shells".' if law is None else SIMULATE_THE_LAW
    admit(model, estimate_distribution, "for the exact lattice distribution", advice)
    progress(0.0)
    chain = Chain(Shortcuts.of(model, law=law), model.L // 4, lumped=True)
    first = int(chain.starts[-2])
    return np.array(_propagate(chain, first, chain.sizes[first:] / chain.sizes[first:].sum(), progress)[0])


def shell_probabilities(model: Model) -> Floats:
    """The same with each shell taken as one state."""
    if model.L > LARGEST_SHELL_L:
        job = "for the probability of each number of steps by the shell equation"
        raise too_large(model, job, LARGEST_SHELL_L, "Use its mean and std, or simulate.")
    reach = model.L // 4
    return np.array(_propagate(ShellChain(torus.shortcuts(model), reach), reach, np.ones(1), silent)[0])


def estimate_from_site(model: Model) -> Estimate:
    """Of `probabilities_from` the furthest source."""
    reach = model.d * (model.L // 2)
    return _size(model, reach, representative_count(model, reach), float(model.L**model.d))


def probabilities_from(
    model: Model, source: tuple[int, ...], progress: Progress = silent, law: ShortcutLaw | None = None
) -> Floats:
    """As `probabilities`, from one site. It is quicker than `frames`, since mirror sites share a state."""
    admit(model, estimate_from_site, "for the exact lattice distribution from a site", "Use simulate.")
    progress(0.0)
    chain = Chain(Shortcuts.of(model, law=law), distance_of(model, source), lumped=True)
    first = int(chain.state_of(np.array(source)[:, None])[0])
    return np.array(_propagate(chain, first, np.ones(1), progress)[0])


def _share_within(model: Model, r: int) -> float:
    """Roughly the share of the torus that is within `r` of the target.

    It must not list the sites, since an estimate is also asked of lattices that no memory could hold. A
    site's distance is a sum of d parts, each uniform up to L/2, and so has the Irwin–Hall distribution.
    """
    d, half_sides = model.d, min((r + 0.5) / (model.L / 2), model.d)
    terms = [(-1) ** k * math.comb(d, k) * (half_sides - k) ** d for k in range(int(half_sides) + 1)]
    return float(sum(terms) / math.factorial(d))


def estimate_flow(model: Model, source: tuple[int, ...] | None = None) -> Estimate:
    """The time and the extra peak memory of `flow`, by default from the furthest source."""
    reach, sites = model.d * (model.L // 2), float(model.L**model.d)
    size = _size(model, reach, sites, sites)
    # The work goes as the square of the number of sites that are nearer than the source.
    share = 1.0 if source is None else _share_within(model, distance_of(model, source))
    return Estimate(share**2 * size.seconds, size.bytes + 8 * sites * (reach + 1))


def frames(model: Model, source: tuple[int, ...], progress: Progress = silent) -> Floats:
    """P_k(t) from one site, of shape (r + 1, L, …, L). At the target it is the chance of arriving at t."""
    admit(model, estimate_flow, "for the exact lattice flow", "Use simulate.")
    progress(0.0)
    reach = distance_of(model, source)
    chain = Chain(Shortcuts.of(model), reach, lumped=False)
    history = _propagate(chain, int(chain.state_of(np.array(source)[:, None])[0]), np.ones(1), progress)
    whole = np.zeros((reach + 1, *[model.L] * model.d))
    whole[(slice(None), *chain.sites)] = history.T
    progress(1.0)
    return whole
