"""A standard error that stays honest when nearly every sample is the same."""

import math

import numpy as np

from navsw.solvers.work import Ints

UNSEEN = 4
"""With this many imagined exceptions, one, two and three errors cover a Poisson count of 0 as they should."""

ENOUGH = 20
"""The exceptions from which the sample speaks for itself."""


def standard_error(steps: Ints) -> float:
    """The standard error of the mean of two or more route lengths, whose true spread is not zero.

    If most routes took the same number of steps, the error rests on the few that did not, and a sample
    with none would claim to be exact. So up to UNSEEN imagined routes are added, fewer as real exceptions
    appear. Each differs by as much as a shortcut could save, and by at least one step.
    """
    routes = len(steps)
    usual = int(np.partition(steps, routes // 2)[routes // 2])
    exceptions = np.count_nonzero(steps != usual)
    if exceptions >= min(ENOUGH, routes / 2):
        # Past 2⁵³ a float cannot tell neighbouring counts apart.
        return float((steps - usual * (usual > 2**40)).std(ddof=1) / math.sqrt(routes))
    imagined = UNSEEN * (1 - exceptions / ENOUGH) * (max(usual - 1, 1) / routes) ** 2
    return math.sqrt((steps - usual).var(ddof=1) / routes + imagined)
