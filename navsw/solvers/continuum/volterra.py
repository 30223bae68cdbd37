"""Collocation of g(r) = 1 − q𝒩 ∫₀^r G(r,s) g(s) ds for g = τ′, panel by panel.

On each panel g is a polynomial, and the equation is required to hold at that panel's nodes. The integral
reaches only toward the target, so each panel is one small linear system, given the panels before it.
"""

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

_CHUNK = 16  # panels that are assembled and cached together
_STATE = ORDER + FAR_TERMS + 1  # the length of what one panel hands on to the next: see `Panels`
_FEEBLEST = 2.0**-900  # a q𝒩 that changes no digit of g, and whose inverse is exact
_SHRINK = float(np.exp(-WIDTH))  # r at a panel's start, over r at its end
_NODE_GAINS = panel_moments(1.0, NODES)  # turns g at a panel's nodes into what it adds to τ/r at each
# What a panel adds to τ/r up to any position in it, as a polynomial in that position.
_FINE = np.polynomial.chebyshev.chebpts1(ORDER + 8)
_PARTIAL_SERIES = np.linalg.solve(np.vander(_FINE), panel_moments(1.0, (_FINE + 1) / 2))
_AT_START = cardinal(np.zeros(1))[0]


@lru_cache(maxsize=28)  # at most 260 kB each
def _log_growth(d: int, epsilon: float, first: int, count: int) -> tuple[Floats, Floats]:
    """Return ln((ε + ry)/(ε + r)) at the near and at the far samples of y.

    It does not depend on α, so a move of the α slider costs only one exponential of it.
    """
    tables = geometry(d)
    r = np.exp(log_nodes(first, count)).T[:, :, None]
    near = np.exp(tables.near_log_y[:, None, :])
    far = np.exp(tables.far_log_y)
    return np.log((epsilon + r * near) / (epsilon + r)), np.log((epsilon + r * far) / (epsilon + r))


def assemble(kernel: Kernel, first: int, count: int) -> Floats:
    """Return the integral at each node, as weights on g in its panel, g in the last, and the far moments.

    The shape is (count, ORDER, 2·ORDER + FAR_TERMS). It holds neither q nor L.
    """
    tables = geometry(kernel.d)
    power = kernel.d + 1
    log_r = log_nodes(first, count)

    # Sample the kernel at lengths r·y, relative to its value at r, and integrate over y.
    near_growth, far_growth = _log_growth(kernel.d, kernel.epsilon, first, count)
    near_samples = -kernel.alpha * near_growth
    far_samples = -kernel.alpha * far_growth
    near = np.exp(near_samples, out=near_samples) @ tables.near_weights
    far = np.exp(far_samples, out=far_samples) @ tables.far_series @ tables.far_monomials
    relative = np.concatenate([near, far], axis=-1).swapaxes(0, 1)
    rows = np.asarray(np.multiply(relative, kernel.weighted(log_r, power)[:, :, None], order="C"))

    # The shortest shortcuts see g as constant, so they add only to each node's weight on itself.
    local = ball_volume(kernel.d - 1) * kernel.moments(power, log_r.ravel() + LOG_LOCAL)
    rows[:, range(ORDER), range(ORDER)] += local.reshape(log_r.shape)
    return rows


@cache
def _ageing(d: int) -> Floats:
    """Return the part of a step that every panel shares, which moves the far moments on by one panel."""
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
    """Return one chunk of the mesh's panels. Its rows are assembled only if the cache has lost them."""
    rows: Floats | None = TABLES.get((kernel, index))
    if rows is None:
        rows = assemble(kernel, index * _CHUNK, _CHUNK)
        TABLES.put((kernel, index), rows)
    return Panels.of(kernel.d, rows)


def operator(kernel: Kernel, first: int, count: int) -> Panels:
    """Return `count` panels from `first` on. They come from cached chunks, which a new q or L reuses."""
    first_chunk, skipped = divmod(first, _CHUNK)
    last_chunk = (first + count - 1) // _CHUNK
    chunks = [_chunk(kernel, index) for index in range(first_chunk, last_chunk + 1)]
    wanted = slice(skipped, skipped + count)
    steps = [step for chunk in chunks for step in chunk.steps]
    return Panels(steps[wanted], np.concatenate([chunk.own for chunk in chunks])[wanted])


@dataclass(frozen=True, eq=False)
class Profile:
    """A solution, as the mean slope τ(r)/r: it stays within float64 where r and τ do not."""

    first: int  # the number of its first panel
    slopes: Floats  # (panel, node): g
    entering: Floats  # (panel,): τ/r at each panel's start

    @property
    def nbytes(self) -> int:
        return self.slopes.nbytes + self.entering.nbytes

    def mean_slope(self, log_r: Floats) -> Floats:
        """Return τ/r at any ln r: what enters its panel, plus what the panel adds up to there."""
        offset = np.maximum(log_r / WIDTH - self.first, 0)
        panel = np.minimum(offset.astype(int), len(self.entering) - 1)
        position = offset - panel
        weights = np.vander(np.minimum(2 * position - 1, 1), len(_FINE)).dot(_PARTIAL_SERIES)
        inside = np.einsum("rn,rn->r", weights, self.slopes.take(panel, axis=0))
        return np.asarray(self.entering[panel] * np.exp(-WIDTH * position) + inside)

    def at_nodes(self) -> tuple[Floats, Floats]:
        """Return ln r and τ/r at every node."""
        mean_slopes = np.outer(self.entering, np.exp(-WIDTH * NODES)) + self.slopes @ _NODE_GAINS.T
        return log_nodes(self.first, len(self.entering)).ravel(), mean_slopes.ravel()


def march(first: int, panels: Panels, strength: float = 1.0) -> Profile:
    """Solve from panel `first` upward, for q𝒩 = `strength`. Lower panels are neglected."""
    # Divided by q𝒩, the equation has 1/q𝒩 on its diagonal and on its right-hand side.
    weakness = 1 / max(strength, _FEEBLEST)
    own = panels.own.copy()
    diagonals = own.reshape(len(own), -1)[:, :: ORDER + 1]
    diagonals += weakness

    # Each step writes a panel's right-hand side into the next state, and the solve replaces that by g.
    # This loop is most of a slider's wait, so it works in place and calls LAPACK directly.
    states = np.zeros((len(own) + 1, _STATE))
    states[0, -1] = weakness
    slopes = states[1:, :ORDER]
    state = states[0]
    for step, matrix, following, g in zip(panels.steps, own.swapaxes(1, 2), states[1:], slopes, strict=True):
        state = step.dot(state, following)
        _, _, g[:], _ = dgesv(matrix, g, True, True)  # which may overwrite both arguments
    return Profile(first, slopes, _entering_slopes(slopes))


def _entering_slopes(slopes: Floats) -> Floats:
    """Return τ/r at the start of each panel, by integrating g over the panels before it."""
    entering = [float(slopes[0] @ _AT_START)]
    for gain in (slopes[:-1] @ _NODE_GAINS[-1]).tolist():
        entering.append(entering[-1] * _SHRINK + gain)
    return np.array(entering)


def march_universal(d: int, alpha: float, first: int, count: int) -> Profile:
    """Solve for ε = 0 and q𝒩 = 1. The weights of every panel are then those of panel 0, times r^γ."""
    strengths = np.exp((d + 1 - alpha) * WIDTH * np.arange(first, first + count))
    panel_zero = assemble(Kernel(d, alpha, 0.0), 0, 1)
    return march(first, Panels.of(d, strengths[:, None, None] * panel_zero))
