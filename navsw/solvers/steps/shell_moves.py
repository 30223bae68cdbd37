"""The chance of each move in the shell equation, from any distance r.

The mean time needs these only on the fixed mesh of `solvers.shells`. The arrival can fall by many powers of
ten within one of its panels, so here the same counts are interpolated to wherever they are wanted.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np

from navsw.solvers.lattice.shortcuts import Shortcuts
from navsw.solvers.shells.counting import Landings, shell_size
from navsw.solvers.shells.sums import centred, gauss_sum, lagrange, powers, running_sums
from navsw.solvers.steps.chain import best_on_shell, drop_faint, log_miss
from navsw.solvers.work import Floats

POINTS = 6
NEAREST_ENDS = 36
"""The ends of a move at distances below this are all taken as they are."""
SHORTEST_GAINS = 12
"""So are the moves that gain up to this much."""

_REMOTE = 2.0**11  # a gain this many times the end's distance has the length r, to second order
_LOCAL = 2.0**14  # an end this many times the gain is as good as infinitely far
_SMOOTH = 2.0**18  # past this size of both, single sites no longer show, and the mass scales as a power
_GRID = np.union1d(np.arange(1, 16), np.round(np.exp(np.arange(2.75, math.log(_SMOOTH * _LOCAL) + 0.5, 0.2))))
_LOCAL_GAINS = np.log(np.union1d(np.arange(2, 64), np.geomspace(64, _SMOOTH, 200)))
_LONGEST_RULE = 1024


@cache
def _landings() -> Landings:
    ends, gains = np.meshgrid(_GRID, _GRID[1:], indexing="ij")
    return Landings(ends.ravel(), gains.ravel(), ring=False)


@lru_cache(maxsize=32)  # 120 kB each
def _tables(d: int, alpha: float) -> tuple[Callable[[Floats], Floats], Floats]:
    """ln of the mass against ln of the end and of the gain, and at `_LOCAL_GAINS` for an end far out."""
    from scipy.interpolate import NdBSpline, make_interp_spline  # slow to load

    axis, size = np.log(_GRID), len(_GRID)
    masses = _landings().masses(d, alpha, size * (size - 1)).reshape(size, -1)
    by_gain = make_interp_spline(axis[1:], np.log(masses.T))
    by_end = make_interp_spline(axis, by_gain.c.T)
    spline = NdBSpline((by_end.t, by_gain.t), by_end.c, 3)
    return spline, spline(np.column_stack([_LOCAL_GAINS + math.log(_LOCAL), _LOCAL_GAINS]))


def log_masses(d: int, alpha: float, ends: Floats, gains: Floats) -> Floats:
    """ln Σ l^−α over the sites at distance `ends`, averaged over the sources `gains` ≥ 2 further out."""
    log_gains = np.log(gains)
    if d == 1:
        return np.asarray(np.log1p((ends > 0) * (1 + 2 * ends / gains) ** -alpha) - alpha * log_gains)
    spline, local_masses = _tables(d, alpha)
    logs = np.empty(ends.shape)
    remote, local = ends * _REMOTE < gains, ends > gains * _LOCAL
    logs[remote] = np.log(shell_size(d, ends[remote])) - alpha * np.log((ends + gains)[remote])
    gain = log_gains[local]
    shrink = np.maximum(gain - math.log(_SMOOTH), 0)
    logs[local] = np.interp(gain, _LOCAL_GAINS, local_masses) + (d - 1 - alpha) * shrink
    between = ~(remote | local)
    both = np.array([np.log(ends[between]), log_gains[between]])
    shrink = np.maximum(np.minimum(*both) - math.log(_SMOOTH), 0)
    logs[between] = spline((both - shrink).T) + (d - 1 - alpha) * shrink
    return logs


@cache
def _rules() -> tuple[Floats, Floats, Floats]:
    """For each count: the points, their weights, and the matrix that gives the sum before each point."""
    counts = np.arange(_LONGEST_RULE + 1.0)
    x, weights = gauss_sum(counts, POINTS)
    spans = np.maximum(counts, POINTS)
    before = powers(centred(x - 1, spans[:, None]), POINTS + 1) @ running_sums(lagrange(x, spans), spans)
    before[: POINTS + 1] = np.tri(POINTS, k=-1)
    return x, weights, before


@cache
def _cuts(whole: int, ratio: float) -> Floats:
    """Where sums are cut into pieces: term by term up to `whole`, and then at a constant ratio."""
    widening = np.round(whole * ratio ** np.arange(101 / math.log2(ratio)))
    return np.concatenate([np.arange(0, whole, POINTS), widening])


def _pieces(cuts: Floats, terms: Floats) -> Floats:
    return np.asarray(np.minimum(cuts[: cuts.searchsorted(terms.max()) + 1], terms[:, None]))


@dataclass(frozen=True)
class Moves:
    """A sum over the moves from each of some distances r, as a quadrature. Shapes are (r, point).

    The last point is the step to a neighbour. A move's lag is ln((1 + s)/(1 + r)) for its end s, which keeps
    the digits of one step at r = 10³⁰.
    """

    lags: Floats
    log_chances: Floats

    @classmethod
    def of(cls, shortcuts: Shortcuts, r: Floats) -> "Moves":
        model, source = shortcuts.model, r[:, None, None]
        # Of many shortcuts the best has nearly one length, within a factor of about 1 + 1/(α − d).
        ratio = 2.0 if model.alpha - model.d <= 3 else math.sqrt(2)
        # The inner half of the way is cut by the end's distance, and the outer half by the gain.
        inner = np.minimum(np.maximum(r // 2, NEAREST_ENDS), r - 1)
        by_end = _pieces(_cuts(NEAREST_ENDS, ratio), inner)
        by_gain = _pieces(_cuts(SHORTEST_GAINS, ratio), r - 1 - inner)[:, ::-1]
        counts = np.hstack([by_end[:, 1:] - by_end[:, :-1], by_gain[:, :-1] - by_gain[:, 1:]])
        rule = np.minimum(counts, _LONGEST_RULE).astype(int)
        stretch = np.maximum(counts / _LONGEST_RULE, 1)[..., None]
        points, weights, running = _rules()
        x = (np.minimum(points[rule], np.maximum(rule, 1)[..., None]) - 0.5) * stretch - 0.5
        weights, split = weights[rule] * stretch, by_end.shape[1] - 1
        ends, gains = by_end[:, :-1, None] + x[:, :split], by_gain[:, :-1, None] + 1 - x[:, split:]
        lags = np.hstack([np.log((1 + ends) / (1 + source)), np.log1p(-gains / (1 + source))])
        ends, gains = np.hstack([ends, source - gains]), np.hstack([source - ends, gains])
        log_mass = log_masses(model.d, model.alpha, ends, np.maximum(gains, 2))
        log_mass += math.log(shortcuts.normalisation)
        mass = np.exp(log_mass)
        within = np.zeros((len(r), counts.shape[1] + 1))
        np.cumsum(np.einsum("rpn,rpn->rp", mass, weights), axis=1, out=within[:, 1:])
        with np.errstate(divide="ignore"):
            if model.q <= 1:
                logs = log_mass + math.log(model.q)
            else:
                before = np.einsum("rpmn,rpn->rpm", running[rule], mass) * stretch + (stretch - 1) / 2 * mass
                logs = np.log(best_on_shell(model.q, mass, within[:, :-1, None] + before * (weights > 0)))
            logs += np.log(weights)
        return cls(
            np.column_stack([lags.reshape(len(r), -1), np.log1p(-1 / (1 + r))]),
            np.column_stack([logs.reshape(len(r), -1), log_miss(model.q, within[:, -1])]),
        )


class ShellChain:
    """The shells up to `reach` as the states of a Markov chain, for the master equation."""

    def __init__(self, shortcuts: Shortcuts, reach: int) -> None:
        self._shortcuts = shortcuts
        self.starts = np.arange(reach + 2)
        self.distances = self.starts[:-1]

    def moves(self, block: slice) -> Floats:
        model, r = self._shortcuts.model, self.distances[block]
        gains: Floats = np.subtract.outer(r, np.arange(r[-1]), dtype=np.float64)
        useful = gains >= 2
        mass = np.zeros(gains.shape)
        mass[useful] = np.exp(log_masses(model.d, model.alpha, (r[:, None] - gains)[useful], gains[useful]))
        mass *= self._shortcuts.normalisation
        before = np.zeros(gains.shape)
        np.cumsum(mass[:, :-1], axis=1, out=before[:, 1:])
        moves = best_on_shell(model.q, mass, before)
        moves[np.arange(len(r)), r - 1] = np.exp(log_miss(model.q, before[:, -1]))
        drop_faint(moves)
        return moves
