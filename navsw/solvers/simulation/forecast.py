"""A rough mean route length, in microseconds, for estimates of run time and for progress."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from navsw.model import Model
from navsw.solvers.shortcut_law import ShortcutLaw, evaluate, longest_shortcut
from navsw.solvers.work import Floats, Ints

OCTAVES: Floats = np.arange(0, 63.0)
"""log₂ of the distances at which the forecast is made. They are fixed, which keeps it monotone in L."""

_SAMPLED_LENGTHS = 2**12


def _mass(power: float, log_low: Floats | float, log_ratio: Floats | float) -> Floats:
    """∫ l^(power−1) dl, from ln l = `log_low` over a further `log_ratio`."""
    if abs(power) < 1e-9:
        return np.asarray(log_ratio)
    return np.asarray(np.exp(power * log_low) * np.expm1(power * log_ratio) / power)


@dataclass(frozen=True)
class _Gains:
    """Samples of the gain g of a shortcut from each distance r. None of this depends on α or q.

    They take g by octaves up to r/2, and then the distance r − g that is left, by octaves down from r/2.
    """

    r: Floats
    row: Ints  # which r each sample is from
    log_shortest: Floats  # of the shortcuts that gain more than g
    log_ratio: Floats  # of the longest of them to the shortest
    aimed: Floats  # the share of their mass that points the right way
    width: Floats  # in ln r, that each sample stands for


@lru_cache(maxsize=32)  # at most 160 kB each
def _gains(d: int, octaves: int, p: int) -> _Gains:
    r, shares = 2.0 ** OCTAVES[:octaves, None], 2.0 ** -(OCTAVES[:octaves] + 1.5)
    gain, left = np.hstack([r * shares, r * (1 - shares)]), np.hstack([r * (1 - shares), r * shares])
    row, column = np.nonzero((left > 0.5) & (p < gain))
    gain, left = gain[row, column], left[row, column]
    aimed, width = 0.5 * (left / r[row, 0]) ** (d - 1) / d, math.log(2) * np.minimum(gain / left, 1)
    return _Gains(r[:, 0], row, np.log(gain + 0.5), np.log1p(2 * left / (gain + 0.5)), aimed, width)


def _shares_by_length(law: ShortcutLaw, model: Model) -> tuple[Floats, Floats]:
    """Return some values of ln l, and roughly the share of the law's shortcuts that are longer than each.

    A forecast must be quick at any L, so far out the law is only sampled. One that is zero wherever it is
    sampled is taken to give no shortcuts.
    """
    longest = float(longest_shortcut(model))
    near = np.arange(1.0, min(longest, _SAMPLED_LENGTHS) + 1)
    lengths = np.union1d(near, np.rint(np.geomspace(near[-1], longest, _SAMPLED_LENGTHS)))
    weights = evaluate(law, lengths)
    log_edges = np.log(np.append(0, lengths) + 0.5)
    if not weights.any():
        return log_edges, np.zeros(len(log_edges))
    sites = np.minimum(lengths, longest + 1 - lengths) ** (model.d - 1) * np.diff(lengths, prepend=0)
    with np.errstate(under="ignore"):
        masses = np.append(weights / weights.max() * sites, 0)
        longer = np.cumsum(masses[::-1])[::-1]
        return log_edges, longer / longer[0]


def moves_under(law: ShortcutLaw | None, model: Model, q: float, p: int) -> Floats:
    """Return `moves_from` on the model's torus with q shortcuts, by a law or else by the model's power."""
    reach = model.L * model.d / 4
    if law is None:
        return moves_from(model.d, model.alpha, q, reach, p)
    log_edges, longer = _shares_by_length(law, model)
    gains = _gains(model.d, _octaves(reach), p)
    long_enough = np.interp(gains.log_shortest, log_edges, longer)
    too_long = np.interp(gains.log_shortest + gains.log_ratio, log_edges, longer)
    return _moves(gains, (long_enough - too_long) * gains.aimed * q, p)


def _octaves(reach: float) -> int:
    return min(8 * (int(math.log2(reach) + 3) // 8 + 1), len(OCTAVES))


def moves_from(d: int, alpha: float, q: float, reach: float, p: int) -> Floats:
    """The mean moves from each distance 2^OCTAVES, where shortcuts are up to `reach` long.

    It is ∫ d(ln r) / v(r), where v is the mean fall of ln r in one move. It stops well past `reach`.
    """
    total = _mass(d - alpha, math.log(0.5), math.log(2 * reach))
    gains = _gains(d, _octaves(reach), p)
    useful = _mass(d - alpha, gains.log_shortest, gains.log_ratio) * gains.aimed
    return _moves(gains, useful * (q / total), p)


def _moves(gains: _Gains, useful: Floats, p: int) -> Floats:
    """`useful` is a site's mean number of shortcuts that give at least each of the gains."""
    falls = np.bincount(gains.row, -np.expm1(-useful) * gains.width, len(gains.r))
    speed = np.log1p(p / gains.r) + falls
    moves = np.zeros(len(OCTAVES))
    moves[1 : len(speed)] = math.log(2) / np.sqrt(speed[:-1] * speed[1:])
    return np.asarray(1 + moves.cumsum())
