"""Collocation of g(r) = 1 − q𝒩 ∫₀^r G(r,s) g(s) ds for g = τ′, panel by panel."""

from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np
from scipy.linalg.lapack import dgesv

from navsw.solvers.continuum.geometry import FAR_TERMS, LOG_LOCAL, geometry
from navsw.solvers.continuum.kernel import Kernel
from navsw.solvers.continuum.panels import NODES, ORDER, WIDTH, cardinal, log_nodes, panel_moments
from navsw.solvers.kept import TABLES
from navsw.solvers.work import Floats
from navsw.theory import ball_volume

_CHUNK = 16
_STATE = ORDER + FAR_TERMS + 1
_IDENTITY = np.eye(ORDER)
_NODE_GAINS = panel_moments(1.0, NODES)
# What a panel adds to τ/r up to any position in it, as a polynomial in that position.
_FINE = np.polynomial.chebyshev.chebpts1(ORDER + 8)
_PARTIAL_SERIES = np.linalg.solve(np.vander(_FINE), panel_moments(1.0, (_FINE + 1) / 2))
_AT_START = cardinal(np.zeros(1))[0]


@lru_cache(maxsize=28)  # at most 260 kB each
def _log_growth(d: int, epsilon: float, first: int, count: int) -> tuple[Floats, Floats]:
    """ln((ε + ry)/(ε + r)) at the near and the far samples. It holds no α, which leaves a new α one exp."""
    tables, r = geometry(d), np.exp(log_nodes(first, count)).T[:, :, None]
    near, far = np.exp(tables.near_log_y[:, None, :]), np.exp(tables.far_log_y)
    return np.log((epsilon + r * near) / (epsilon + r)), np.log((epsilon + r * far) / (epsilon + r))


def assemble(kernel: Kernel, first: int, count: int) -> Floats:
    """The integral at each node as weights on (own panel, panel before, far moments).

    The shape is (count, ORDER, 2·ORDER + FAR_TERMS). It holds neither q nor L.
    """
    tables, power = geometry(kernel.d), kernel.d + 1
    t = log_nodes(first, count)
    near, far = (-kernel.alpha * logs for logs in _log_growth(kernel.d, kernel.epsilon, first, count))
    near = np.exp(near, out=near) @ tables.near_weights
    far = np.exp(far, out=far) @ tables.far_series @ tables.far_monomials
    rows = np.concatenate([near, far], axis=-1).swapaxes(0, 1)
    rows = np.asarray(np.multiply(rows, kernel.weighted(t, power)[:, :, None], order="C"))
    local = ball_volume(kernel.d - 1) * kernel.moments(power, t.ravel() + LOG_LOCAL)
    rows[:, range(ORDER), range(ORDER)] += local.reshape(t.shape)
    return rows


def _chunk(kernel: Kernel, index: int) -> Floats:
    rows: Floats | None = TABLES.get((kernel, index))
    if rows is None:
        TABLES.put((kernel, index), rows := assemble(kernel, index * _CHUNK, _CHUNK))
    return rows


def operator(kernel: Kernel, first: int, count: int, strength: float) -> Floats:
    """`assemble` times q𝒩, from remembered chunks of the fixed mesh, so that a new q or L reuses them."""
    chunks = [_chunk(kernel, n) for n in range(first // _CHUNK, (first + count - 1) // _CHUNK + 1)]
    rows = np.concatenate(chunks)[first % _CHUNK :][:count]
    rows *= strength
    return rows


@dataclass(frozen=True, eq=False)
class Profile:
    """A solution, as the mean slope τ(r)/r: it stays within float64 where r and τ do not."""

    first: int
    slopes: Floats  # (panel, node): g
    entering: Floats  # (panel,): τ/r at each panel's start

    def mean_slope(self, log_r: Floats) -> Floats:
        offset = np.maximum(log_r / WIDTH - self.first, 0)
        panel = np.minimum(offset.astype(int), len(self.entering) - 1)
        position = offset - panel
        weights = np.vander(np.minimum(2 * position - 1, 1), len(_FINE)) @ _PARTIAL_SERIES
        inside = (weights * self.slopes[panel]).sum(axis=1)
        return np.asarray(self.entering[panel] * np.exp(-WIDTH * position) + inside)

    def at_nodes(self) -> tuple[Floats, Floats]:
        """ln r and τ/r at every node."""
        mean_slopes = np.outer(self.entering, np.exp(-WIDTH * NODES)) + self.slopes @ _NODE_GAINS.T
        return log_nodes(self.first, len(self.entering)).ravel(), mean_slopes.ravel()


@cache
def _ageing(d: int) -> Floats:
    """What every panel's step shares: it moves the far moments on by one panel."""
    tables = geometry(d)
    step = np.zeros((_STATE, _STATE))
    step[ORDER:-1, :-1] = np.hstack([tables.moment_gain, np.diag(tables.moment_decay)])
    step[:ORDER, -1] = step[-1, -1] = 1
    return step


def march(d: int, first: int, rows: Floats) -> Profile:
    """Solve from panel `first` upward, given the operator's rows times q𝒩. Lower panels are neglected."""
    # A state is g on the panel before, the far moments, and a one. One product gives the next state with the
    # panel's right-hand side in place of g.
    steps = np.empty((len(rows), _STATE, _STATE))
    steps[:] = _ageing(d)
    np.negative(rows[:, :, ORDER:], out=steps[:, :ORDER, :-1])
    own = np.add(rows[:, :, :ORDER].swapaxes(1, 2), _IDENTITY, order="C").swapaxes(1, 2)  # in Fortran order
    states = np.zeros((len(rows) + 1, _STATE))
    states[0, -1] = 1
    slopes, state = states[1:, :ORDER], states[0]
    for step, matrix, following, g in zip(steps, own, states[1:], slopes, strict=True):
        state = step.dot(state, following)
        g[:] = dgesv(matrix, g, True, True)[2]
    entering = [float(slopes[0] @ _AT_START)]
    shrink = float(np.exp(-WIDTH))
    for gain in (slopes[:-1] @ _NODE_GAINS[-1]).tolist():
        entering.append(entering[-1] * shrink + gain)
    return Profile(first, slopes, np.array(entering))
