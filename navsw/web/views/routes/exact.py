"""Exact results over all networks, for one source."""

from functools import lru_cache

import numpy as np

from navsw.model import Model
from navsw.solvers import lattice
from navsw.solvers.lattice.shortcuts import Shortcuts
from navsw.solvers.steps.chain import Chain, drop_faint
from navsw.solvers.work import Estimate, Floats
from navsw.studies.steps import Distribution
from navsw.web.views.routes.stage import Stage


@lru_cache(maxsize=8)
def mean_steps(model: Model) -> Floats:
    """From every site, remembered while someone clicks about on a drawn network."""
    return lattice.field(model)


def estimate_steps(model: Model) -> Estimate:
    """Of `steps_from` the farthest source."""
    return Estimate(2e-3 + 6e-10 * float(model.L**model.d) ** 2, 4e7)


def steps_from(stage: Stage) -> Distribution:
    """The distribution that `flow` gives, in a fraction of its time, since mirror sites share one state."""
    chain = Chain(Shortcuts.of(stage.model), stage.reach, lumped=True)
    history = np.zeros((len(chain.sizes), stage.reach + 1))
    history[chain.state_of(np.array(stage.source)[:, None]), 0] = 1
    for r in range(stage.reach, 0, -1):
        shell, times = slice(*chain.starts[r : r + 2]), stage.reach - r + 1
        drop_faint(history[shell])
        history[: shell.start, 1 : times + 1] += chain.moves(shell).T @ history[shell, :times]
    return Distribution.of(stage.model, history[0].copy())
