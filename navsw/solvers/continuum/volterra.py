"""Collocation of g(r) = 1 − q𝒩 ∫₀^r G(r,s) g(s) ds for g = τ′, panel by panel."""

from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np
from scipy.linalg.lapack import dgesv

from navsw.solvers.continuum.geometry import FAR_TERMS, LOG_LOCAL, geometry
from navsw.solvers.continuum.kernel import Kernel
from navsw.solvers.continuum.panels import NODES, ORDER, WIDTH, cardinal, log_nodes, panel_moments
from navsw.solvers.table_cache import TABLES
from navsw.solvers.work import Floats
from navsw.theory import ball_volume

_CHUNK = 16
_STATE = ORDER + FAR_TERMS + 1
_FEEBLEST = 2.0**-900  # a q𝒩 that changes no digit of g, and whose inverse is exact
_SHRINK = float(np.exp(-WIDTH))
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


@cache
def _ageing(d: int) -> Floats:
    """What every panel's step shares: it moves the far moments on by one panel."""
    tables = geometry(d)
    step = np.zeros((_STATE, _STATE))
    step[ORDER:-1, :-1] = np.hstack([tables.moment_gain, np.diag(tables.moment_decay)])
    step[:ORDER, -1] = step[-1, -1] = 1
    return step


@dataclass(frozen=True, eq=False)
class Panels:
    """The rows of `assemble`, laid out for the march. The equation is divided by q𝒩, so they serve any q.

    A state is g on the panel before, the far moments, and 1/q𝒩. A panel's step times the state gives the next
    state, with the panel's right-hand side in place of g.
    """

    steps: list[Floats]
    own: Floats  # (panel, column, row): transposed, as LAPACK wants them

    @classmethod
    def of(cls, d: int, rows: Floats) -> "Panels":
        steps = np.empty((len(rows), _STATE, _STATE))
        steps[:] = _ageing(d)
        np.negative(rows[:, :, ORDER:], out=steps[:, :ORDER, :-1])
        return cls(list(steps), rows[:, :, :ORDER].swapaxes(1, 2).copy())


@lru_cache(maxsize=12)  # 110 kB each, and enough for the curves of one plot
def _chunk(kernel: Kernel, index: int) -> Panels:
    rows: Floats | None = TABLES.get((kernel, index))
    if rows is None:
        TABLES.put((kernel, index), rows := assemble(kernel, index * _CHUNK, _CHUNK))
    return Panels.of(kernel.d, rows)


def operator(kernel: Kernel, first: int, count: int) -> Panels:
    """From remembered chunks of the fixed mesh, so that a new q or L reuses them."""
    chunks = [_chunk(kernel, n) for n in range(first // _CHUNK, (first + count - 1) // _CHUNK + 1)]
    wanted = slice(first % _CHUNK, first % _CHUNK + count)
    steps = [step for chunk in chunks for step in chunk.steps]
    return Panels(steps[wanted], np.concatenate([chunk.own for chunk in chunks])[wanted])


@dataclass(frozen=True, eq=False)
class Profile:
    """A solution, as the mean slope τ(r)/r: it stays within float64 where r and τ do not."""

    first: int
    slopes: Floats  # (panel, node): g
    entering: Floats  # (panel,): τ/r at each panel's start

    @property
    def nbytes(self) -> int:
        return self.slopes.nbytes + self.entering.nbytes

    def mean_slope(self, log_r: Floats) -> Floats:
        offset = np.maximum(log_r / WIDTH - self.first, 0)
        panel = np.minimum(offset.astype(int), len(self.entering) - 1)
        position = offset - panel
        weights = np.vander(np.minimum(2 * position - 1, 1), len(_FINE)).dot(_PARTIAL_SERIES)
        inside = np.einsum("rn,rn->r", weights, self.slopes.take(panel, axis=0))
        return np.asarray(self.entering[panel] * np.exp(-WIDTH * position) + inside)

    def at_nodes(self) -> tuple[Floats, Floats]:
        """ln r and τ/r at every node."""
        mean_slopes = np.outer(self.entering, np.exp(-WIDTH * NODES)) + self.slopes @ _NODE_GAINS.T
        return log_nodes(self.first, len(self.entering)).ravel(), mean_slopes.ravel()


def march(first: int, panels: Panels, strength: float = 1.0) -> Profile:
    """Solve from panel `first` upward, for q𝒩 = `strength`. Lower panels are neglected."""
    weakness = 1 / max(strength, _FEEBLEST)
    own = panels.own.copy()
    own.reshape(len(own), -1)[:, :: ORDER + 1] += weakness
    states = np.zeros((len(own) + 1, _STATE))
    states[0, -1] = weakness
    slopes, state = states[1:, :ORDER], states[0]
    for step, matrix, following, g in zip(panels.steps, own.swapaxes(1, 2), states[1:], slopes, strict=True):
        state = step.dot(state, following)
        g[:] = dgesv(matrix, g, True, True)[2]
    entering = [float(slopes[0] @ _AT_START)]
    for gain in (slopes[:-1] @ _NODE_GAINS[-1]).tolist():
        entering.append(entering[-1] * _SHRINK + gain)
    return Profile(first, slopes, np.array(entering))


def march_universal(d: int, alpha: float, first: int, count: int) -> Profile:
    """For ε = 0 and q𝒩 = 1, where every panel is the first one times r^γ."""
    strengths = np.exp((d + 1 - alpha) * WIDTH * np.arange(first, first + count))
    return march(first, Panels.of(d, strengths[:, None, None] * assemble(Kernel(d, alpha, 0.0), 0, 1)))
