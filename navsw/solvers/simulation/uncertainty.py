"""A standard error that stays honest when nearly every sample is the same."""

import math

import numpy as np

from navsw.solvers.work import Floats, Ints

UNSEEN = 4
"""With this many imagined exceptions, one, two and three errors cover a Poisson count of 0 as they should."""

ENOUGH = 20
"""The exceptions from which the sample speaks for itself."""


def standard_error(sample: Ints | Floats, jump: float) -> float:
    """The standard error of a mean, where a rare sample could differ from the usual one by `jump`.

    If most samples are equal, the error rests on the few that are not, and with none the mean would claim
    to be exact. So up to UNSEEN imagined exceptions are added, fewer as real ones appear. One sample
    gives NaN.
    """
    size = len(sample)
    if size == 1:
        return math.nan
    usual = np.partition(sample, size // 2)[size // 2]
    exceptions = np.count_nonzero(sample != usual)
    rare = exceptions < min(ENOUGH, size / 2)
    # Subtracting first keeps equal samples at exactly 0, and huge counts apart.
    spread = float((sample - usual if rare or usual > 2**40 else sample).std(ddof=1) / math.sqrt(size))
    return math.hypot(spread, math.sqrt(UNSEEN * (1 - exceptions / ENOUGH)) * jump / size) if rare else spread
