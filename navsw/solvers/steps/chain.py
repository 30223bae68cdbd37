"""Greedy routing as a Markov chain on the torus: its states, and the chance p_{j→k} of each move."""

import math

import numpy as np

from navsw.model import Model
from navsw.solvers.lattice.meter import batches
from navsw.solvers.lattice.pairs import PAIRS_AT_ONCE, PairKernel
from navsw.solvers.lattice.shortcuts import Shortcuts
from navsw.solvers.work import Floats, Ints

FAINTEST = 1e-150
"""Smaller chances are dropped, so that no product of two is subnormal: those are a hundred times slower."""


def drop_faint(chances: Floats) -> None:
    np.copyto(chances, 0.0, where=chances < FAINTEST)


def log_miss(q: float, chance: Floats) -> Floats:
    """ln of the chance that no shortcut ends in a set that each reaches with this chance."""
    fraction, whole = math.modf(q)
    logs = whole * np.log1p(-chance)
    return logs + np.log1p(-fraction * chance) if fraction else logs


def best_on_shell(q: float, mass: Floats, before: Floats) -> Floats:
    """The chance that the best shortcut ends on a shell, given one's chances of ending on it and inside it.

    A product, since a difference of two cumulative chances can be negative or lose all its digits.
    """
    fraction, whole = math.modf(q)
    logs = whole * np.log1p(mass / (before - 1))
    if fraction:
        logs += np.log1p(fraction * mass / (fraction * before - 1))
    return np.asarray(-np.expm1(logs) * np.exp(np.maximum(log_miss(q, before), -700)))


def _ball(model: Model, reach: int) -> Ints:
    """The sites within `reach` of the target, of shape (d, sites), in signed coordinates."""
    sites = np.zeros((0, 1), dtype=np.int64)
    for _ in range(model.d):
        left = reach - np.abs(sites).sum(axis=0)
        behind = np.minimum(left, (model.L - 1) // 2)
        choices = behind + np.minimum(left, model.L // 2) + 1
        last = np.arange(choices.sum()) - np.repeat(np.cumsum(choices) - choices + behind, choices)
        sites = np.vstack([np.repeat(sites, choices, axis=1), last])
    return sites


class Chain:
    """The sites within `reach` of the target, as states in order of distance.

    If `lumped`, sites that are images of each other under the torus's symmetries share one state. `sites`
    holds a site of each state, `sizes` how many it stands for, and shell r begins at state `starts[r]`.
    """

    def __init__(self, shortcuts: Shortcuts, reach: int, lumped: bool) -> None:
        self._model, self._lumped = shortcuts.model, lumped
        ball = _ball(self._model, reach)
        keys = self._key(ball)
        order = np.argsort(keys, kind="stable")
        self._keys, self._first_site, self.sizes = np.unique(
            keys[order], return_index=True, return_counts=True
        )
        self._kernel = PairKernel(shortcuts, reach, max(PAIRS_AT_ONCE, len(keys)))
        self._ends = ball.take(order, axis=1).astype(self._kernel.coordinate)
        self.sites = self._ends.take(self._first_site, axis=1)
        self.distances = np.abs(self.sites).sum(axis=0)
        self.starts: Ints = np.searchsorted(self.distances, np.arange(reach + 2))

    def _key(self, sites: Ints) -> Ints:
        """A number for each site's state, which rises with distance."""
        L = self._model.L
        ahead = sites % L
        folded = np.minimum(ahead, L - ahead)
        digits = np.sort(folded, axis=0) if self._lumped else ahead
        key = folded.sum(axis=0)
        for digit in digits:
            key = key * L + digit
        return np.asarray(key)

    def state_of(self, sites: Ints) -> Ints:
        return np.searchsorted(self._keys, self._key(sites))

    def _one_shortcut(self, block: slice, out: Floats) -> None:
        """The chance that a given shortcut from each state of the block ends in each of the first states."""
        first, ends = self._first_site[: out.shape[1]], self._ends[:, : self._first_site[out.shape[1]]]
        for rows in batches(0, len(out), max(PAIRS_AT_ONCE // ends.shape[1], 1)):
            chances = self._kernel.between(self.sites[:, block][:, rows], ends)
            if self._lumped:
                np.add.reduceat(chances, first, axis=1, out=out[rows])
            else:
                out[rows] = chances

    def _best_shortcut(self, r: Ints, chances: Floats) -> Floats:
        """Turns one shortcut's chances into the best one's, in place. Returns the chance of no useful one."""
        q, starts = self._model.q, self.starts[: r[-1]]
        too_far = starts[max(r[0] - 1, 0)]
        chances[:, too_far:] *= self.distances[too_far : starts[-1]] <= r[:, None] - 2
        if q <= 1:
            chances *= q if q > FAINTEST else 0.0
            return np.asarray(1 - chances.sum(axis=1))
        mass = np.add.reduceat(chances, starts[:-1], axis=1)
        within = np.zeros((len(r), len(starts)))
        np.cumsum(mass, axis=1, out=within[:, 1:])
        best = best_on_shell(q, mass, within[:, :-1])
        drop_faint(best)
        # Shortcuts that tie are alike, so the one taken is spread over its shell as any one is.
        chances *= np.repeat(best / np.maximum(mass, FAINTEST), np.diff(starts), axis=1)
        return np.exp(log_miss(q, within[:, -1]))

    def moves(self, block: slice) -> Floats:
        """p_{j→k} for the states j of a block without the target, and all k nearer than the last of them."""
        r, sites = self.distances[block], self.sites[:, block].astype(np.int64)
        moves, walks = np.zeros((len(r), self.starts[r[-1]])), np.ones(len(r))
        if r[-1] > 1:
            by_shortcut = moves[:, : self.starts[r[-1] - 1]]
            self._one_shortcut(block, by_shortcut)
            walks = self._best_shortcut(r, by_shortcut)
            drop_faint(walks)
        # From the antipode of an even side, both ways along an axis lead closer.
        antipodal = 2 * sites == self._model.L
        share = walks / (np.count_nonzero(sites, axis=0) + antipodal.sum(axis=0))
        for axis, coordinates in enumerate(sites):
            for way, closer in ((-1, coordinates > 0), (1, (coordinates < 0) | antipodal[axis])):
                (rows,) = closer.nonzero()
                neighbours = sites[:, rows]
                neighbours[axis] += way
                moves[rows, self.state_of(neighbours)] += share[rows]
        return moves
