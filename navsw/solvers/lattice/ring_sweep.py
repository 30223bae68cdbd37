"""d = 1, q ≤ 1, r ≤ L/4: one sweep along the system of `ring`, with work linear in L.

With k(l) = Σ w·z^l and G(n) = (1 − z^n)/(1 − z), the matrix is F[i,j] = Σ w·z^(i+1−j)·G(2j+1). A block that
starts at i₀ therefore needs only one number per term from all earlier blocks: Σ_{j<i₀} z^(i₀−j)·G(2j+1)·g[j].
"""

import numpy as np

from navsw.model import Model
from navsw.solvers.lattice.exponentials import power_law_terms, powers
from navsw.solvers.lattice.meter import batches
from navsw.solvers.lattice.ring import DiagonalBlocks, accumulate, tail_sums
from navsw.solvers.lattice.shortcuts import Shortcuts
from navsw.solvers.work import Estimate, Floats, Progress, stage

BLOCK = 128


def times(shortcuts: Shortcuts, reach: int, progress: Progress) -> Floats:
    """τ at distances 0..reach."""
    diagonal = DiagonalBlocks(shortcuts, tail_sums(shortcuts, reach, stage(progress, 0, 0.12)), BLOCK)
    rates, weights = power_law_terms(shortcuts.model.alpha, 2 * reach)
    offset = np.arange(float(BLOCK))
    effect = shortcuts.model.q * shortcuts.normalisation * weights * powers(rates, offset + 1)
    # G(2j+1) = G(2i₀) + z^(2i₀)·G(2(j−i₀)+1), so two fixed matrices take in every block.
    to_end, unit = powers(rates, BLOCK - offset), np.expm1(-rates)
    intake = np.hstack([to_end, to_end * np.expm1(-np.outer(2 * offset + 1, rates))]) / np.tile(unit, 2)
    decay = np.exp(-BLOCK * rates)
    past = np.zeros(len(rates))
    tau = np.zeros(reach + 1)
    g = tau[1:]
    for block in batches(0, reach, BLOCK):
        size = block.stop - block.start
        np.subtract(1, effect[:size] @ past, out=g[block])
        diagonal.solve(g, block)
        plain, spread = (g[block] @ intake[:size]).reshape(2, -1)
        past = decay * past + spread + np.expm1(-2 * block.start * rates) * (plain + spread)
        progress(0.12 + 0.85 * block.stop / reach)
    accumulate(tau, stage(progress, 0.97, 1))
    return tau


def estimate(model: Model, reach: int) -> Estimate:
    return Estimate(1e-3 + 2.8e-7 * reach, 26.0 * reach)
