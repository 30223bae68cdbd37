"""d = 2, q ≤ 1, r ≤ L/4: one sweep over the shells, with work linear in the number of sites.

For a site x = (a, b) at distance r = a + b, with τ̄ the mean over its closer neighbours,

    τ(x) = 1 + τ̄ − q·Σ k(|x−y|)·(τ̄ − τ(y))    over |y| ≤ r − 2.

A source y = (a′, b′), of either sign, lies at distance r − a′ − b′, plus 2(a′−a) if a′ > a, or plus
2(b′−b) if b′ > b. With k(l) = Σ w·z^l, all that must be remembered of the past is therefore

    C[a′, term] = Σ_b′ z^(r−a′−b′)·τ(a′, b′),

and the sum is inside(a) + beyond(a) + beyond(b), where beyond(a) = Σ w Σ_{a′>a} z^(2(a′−a))·C[a′].
"""

import numpy as np

from navsw.model import Model
from navsw.solvers.lattice.exponentials import power_law_terms, powers, term_count
from navsw.solvers.lattice.meter import Meter
from navsw.solvers.lattice.shortcuts import Shortcuts
from navsw.solvers.work import Estimate, Floats, Progress

BLOCK = 16
SHELL_SECONDS = 6e-5
TERM_SECONDS = 3.8e-9


class _Sources:
    """The table C, and the sums Σ k·τ that it gives on the next shell."""

    def __init__(self, rates: Floats, weights: Floats, reach: int) -> None:
        blocks = reach // BLOCK + 1
        self._weights = weights
        self._columns = np.zeros((blocks * BLOCK, len(rates)))
        self._decay = np.tile(np.exp(-rates), (BLOCK, 1))
        # A new shell enters two steps behind, at (a′, b′) and (a′, −b′). Rows run from b′ = reach to 0.
        self._entry = np.exp(-2 * rates) * (1 + powers(rates, np.arange(2.0 * reach, -1, -2)))
        self._entry[-1] /= 2
        offset = np.arange(float(BLOCK))
        lead = offset[:, None] - offset
        within = weights * powers(rates, 2 * np.abs(lead)) * (lead > 0)[:, :, None]
        self._within = within.transpose(0, 2, 1).reshape(-1, BLOCK)
        self._to_start = powers(rates, 2 * offset)
        self._from_next = (weights * powers(rates, 2 * (BLOCK - offset))).T
        self._leaps = powers(rates, 2 * BLOCK * 2.0 ** np.arange(blocks.bit_length()))

    def _blocks(self, r: int) -> Floats:
        count = r // BLOCK + 1
        return self._columns[: count * BLOCK].reshape(count, BLOCK, -1)

    def _beyond(self, blocks: Floats) -> Floats:
        """A first-order recursive filter per term: matrix products within blocks, a scan between them."""
        sums = blocks.reshape(len(blocks), -1) @ self._within
        carried = np.einsum("nbt,bt->nt", blocks[1:], self._to_start)
        for level in range(max(len(carried) - 1, 0).bit_length()):
            carried[: -(1 << level)] += self._leaps[level] * carried[1 << level :]
        sums[:-1] += carried @ self._from_next
        return sums.ravel()

    def advance(self, shell: Floats) -> Floats:
        """Takes in τ on shell r − 2 and returns Σ k·τ on shell r, both indexed by a."""
        r = len(shell) + 1
        blocks = self._blocks(r)
        blocks *= self._decay
        self._columns[: r - 1] += shell[:, None] * self._entry[1 - r :]
        beyond = self._beyond(blocks)[: r + 1]
        column = self._columns[: r + 1] @ self._weights
        # From a − 1 to a the rectangle gains column a and loses row b + 1, the mirror of column b + 1.
        column[1:] -= column[:0:-1]
        column[0] += beyond[0]
        return np.cumsum(column) + beyond + beyond[::-1]


class _Masses:
    """Σ k over the same sources, in closed form from the tail sums H[n] = Σ_{l≥n} k(l)."""

    def __init__(self, kernel: Floats, reach: int) -> None:
        tails = np.cumsum(kernel[::-1])[::-1]
        b = np.arange(reach + 1)
        odd, even = tails[2 * b[2:] - 1], tails[2 * b[2:]]
        # H[2] occurs once per column. It is counted in integers, as nearly all of those terms cancel.
        self._nearest = tails[2]
        self._columns_beyond = np.maximum(b - 2, 0)
        self._side, self._whole = np.zeros((2, reach + 1))
        self._side[3:] = np.cumsum(even + odd)[:-1] - (b[3:] - 2) * odd[1:]
        self._whole[2:] = np.cumsum(even - odd) - even - (b[2:] - 2) * odd

    def on_shell(self, r: int) -> Floats:
        beyond, side = self._columns_beyond[: r + 1], self._side[: r + 1]
        return np.asarray(
            self._nearest * (r - 1 - beyond - beyond[::-1]) + self._whole[r] + side + side[::-1]
        )


def shell_means(shortcuts: Shortcuts, reach: int, progress: Progress) -> Floats:
    """The mean of τ at distances 0..reach."""
    rates, weights = power_law_terms(shortcuts.model.alpha, 2 * reach)
    weights = weights * shortcuts.normalisation
    sources = _Sources(rates, weights, reach)
    # The masses use the approximate kernel too: a mismatch would be multiplied by the number of steps.
    masses = _Masses(powers(rates, np.arange(2.0 * reach + 1)) @ weights, reach)
    means = np.zeros(reach + 1)
    means[1] = 1
    older, previous = np.zeros(1), np.ones(2)
    work = SHELL_SECONDS + TERM_SECONDS * len(rates) * np.arange(reach + 1)
    meter = Meter(progress, work[2:].sum())
    for r in range(2, reach + 1):
        local = np.empty(r + 1)
        local[0] = local[r] = previous[0]
        local[1:r] = (previous[:-1] + previous[1:]) / 2
        shell = 1 + local - shortcuts.model.q * (masses.on_shell(r) * local - sources.advance(older))
        # The sums assume τ(a, b) = τ(b, a), so round-off must not be left to break it.
        shell = (shell + shell[::-1]) / 2
        means[r] = shell[1:].sum() / r
        older, previous = previous, shell
        meter.advance(work[r])
    return means


def estimate(model: Model, reach: int) -> Estimate:
    terms = term_count(model.alpha, 2 * reach)
    return Estimate(5e-4 + SHELL_SECONDS * reach + TERM_SECONDS * terms * reach**2 / 2, 100.0 * terms * reach)
