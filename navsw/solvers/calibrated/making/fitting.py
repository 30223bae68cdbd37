"""From scattered, noisy measurements to the table, by Gaussian-process regression.

The process is a sum of Matérn terms. Their scales are those under which the measurements are likeliest, so
nothing is set by hand but the choice of coordinates.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import cho_factor, cho_solve
from scipy.ndimage import spline_filter
from scipy.optimize import brentq, minimize
from scipy.spatial.distance import cdist
from scipy.special import expit

from navsw.solvers.calibrated import table
from navsw.solvers.calibrated.making.measuring import Measurement
from navsw.solvers.work import Floats

_ITERATIONS = 40
_PAIRS_AT_ONCE = 50_000


@dataclass(frozen=True, eq=False)
class _Term:
    """One part of the process at some points: its coordinates, a column each, and its share of the size."""

    coordinates: Floats
    weight: Floats


def _terms(d: int, alpha: Floats, a: Floats, b: Floats) -> list[_Term]:
    excess, steps, speed = alpha - d, np.log1p(a), np.log(b + 0.3)
    # The laws change at α = d and d + 1, more sharply the faster and the longer the route.
    changes = [np.arcsinh(excess * b), np.arcsinh((excess - 1) * a), np.tanh(excess - 0.5)]
    broad = [alpha / 3, steps, speed, *changes, 1 / (1 + a / 2), np.tanh(b / 2), np.arcsinh(excess * a)]
    steep, sites = expit(2 * (excess - 1)), np.exp(np.minimum(b, 20))
    return [
        _Term(np.column_stack(broad), np.ones_like(a)),
        # Where a step gains only a few sites there is a swell, and at a large α a ripple for each site.
        _Term(np.column_stack([alpha / 3, 2 / (1 + a / 2), 4 * speed]), steep * np.exp(-b / 2)),
        _Term(np.column_stack([alpha, 6 / (1 + a / 2), 6 * sites]), expit(excess - 4) / sites),
        # Where a route has only a few steps there are stairs.
        _Term(np.column_stack([alpha / 3, 4 * steps, speed]), steep * np.exp(-a / 2)),
    ]


def _matern(one: Floats, other: Floats) -> tuple[Floats, Floats]:
    """The correlation of smoothness 5/2, and −2 times its derivative by the squared distance."""
    distance = np.sqrt(5 * cdist(one, other, "sqeuclidean"))
    decay = np.exp(-distance)
    return (1 + distance + distance**2 / 3) * decay, 5 / 3 * (1 + distance) * decay


def _scaled(terms: list[_Term], logs: Floats) -> list[_Term]:
    """`logs` has each term's size and lengths in turn, and last the noise that every measurement has."""
    parts = np.split(np.exp(logs), np.cumsum([1 + term.coordinates.shape[1] for term in terms]))
    return [
        _Term(t.coordinates / part[1:], t.weight * part[0]) for t, part in zip(terms, parts, strict=False)
    ]


class Fit:
    """Of one dimension's measurements. `left_out` is each one's error in ln(ratio) when it is not used."""

    def __init__(self, measurements: Sequence[Measurement]) -> None:
        self.d = measurements[0].d
        alpha, r, steps, ratio, stderr = np.array(
            [[m.alpha, m.r, m.shells, m.ratio, m.stderr] for m in measurements], dtype=float
        ).T
        a, b = np.log(steps), np.log(r / steps)
        self._envelope, self._terms = table.envelope(alpha, a, b), _terms(self.d, alpha, a, b)
        self._values, self._noise = np.log(ratio), (stderr / ratio) ** 2
        sizes = zip((0.2, 0.02, 0.02, 0.02), self._terms, strict=True)
        start = np.log([*(x for size, term in sizes for x in (size, *[3] * term.coordinates.shape[1])), 5e-4])
        bounds = [(x - 4, x + 4) for x in start]
        options = {"maxiter": _ITERATIONS}
        self._logs = minimize(
            self._surprise, start, jac=True, method="L-BFGS-B", bounds=bounds, options=options
        ).x  # type: ignore[call-overload]
        inverse, _, _ = self._inverse(self._logs)
        self._precision, self._weights = inverse, inverse @ self._values
        self.left_out: Floats = -self._weights / inverse.diagonal()

    def _inverse(self, logs: Floats) -> tuple[Floats, float, list[tuple[Floats, Floats, Floats]]]:
        """The inverse of the measurements' covariance, half its log determinant, and its parts."""
        parts = []
        for term in _scaled(self._terms, logs):
            sizes = np.outer(term.weight * self._envelope, term.weight * self._envelope)
            correlation, slope = _matern(term.coordinates, term.coordinates)
            parts.append((term.coordinates, sizes * correlation, sizes * slope))
        factor = cho_factor(sum(part[1] for part in parts) + np.diag(self._noise + np.exp(2 * logs[-1])))
        return cho_solve(factor, np.eye(len(self._values))), float(np.log(factor[0].diagonal()).sum()), parts

    def _surprise(self, logs: Floats) -> tuple[float, Floats]:
        """−ln of the likelihood, for each measurement, and its gradient."""
        inverse, half_log_determinant, parts = self._inverse(logs)
        weights = inverse @ self._values
        pull = inverse - np.outer(weights, weights)
        gradient = []
        for x, covariance, slope in parts:
            pulled = pull * slope
            gradient += [
                np.vdot(pull, covariance),
                *(pulled.sum(axis=1) @ x**2 - (x * (pulled @ x)).sum(axis=0)),
            ]
        gradient.append(pull.trace() * np.exp(2 * logs[-1]))
        count = len(weights)
        return (weights @ self._values / 2 + half_log_determinant) / count, np.array(gradient) / count

    def _covariance(self, here: list[_Term], there: list[_Term]) -> Floats:
        """Of ln(ratio)/envelope, before any measurement."""
        pairs = zip(_scaled(here, self._logs), _scaled(there, self._logs), strict=True)
        return np.asarray(
            sum(np.outer(x.weight, y.weight) * _matern(x.coordinates, y.coordinates)[0] for x, y in pairs)
        )

    def least_known(self, alpha: Floats, r: Floats, steps: Floats, count: int, noise: float) -> list[int]:
        """Of these points, each in turn that is the most uncertain once those before it are measured."""
        a, b = np.log(steps), np.log(r / steps)
        terms, envelope = _terms(self.d, alpha, a, b), table.envelope(alpha, a, b)
        shared = self._covariance(terms, self._terms) * self._envelope
        covariance = (self._covariance(terms, terms) - shared @ self._precision @ shared.T) * np.outer(
            envelope, envelope
        )
        variances, told, chosen = covariance.diagonal().copy(), np.zeros((count, len(a))), []
        for n in range(count):
            chosen.append(best := int(variances.argmax()))
            told[n] = (covariance[best] - told[:n, best] @ told[:n]) / np.sqrt(variances[best] + noise**2)
            variances -= told[n] ** 2
            variances[best] = 0
        return chosen

    def _nodes(self, axis: int, low: float, high: float) -> list[float]:
        def miss(value: float, node: int) -> float:
            alpha, a, b = (value if axis == n else 0.0 for n in range(3))
            return float(table.places(self.d, alpha, np.array([a]), np.array([b]))[axis, 0] - node)

        return [brentq(miss, low, high, args=(node,)) for node in range(table.SHAPE[axis])]

    def coefficients(self) -> NDArray[np.int16]:
        axes = self._nodes(0, -5, 15), self._nodes(1, -0.9, 1000), self._nodes(2, -0.25, 1000)
        grid = np.array(np.meshgrid(*axes, indexing="ij")).reshape(3, -1)
        rows = max(_PAIRS_AT_ONCE // len(self._values), 200)
        values = [
            self._covariance(_terms(self.d, *part), self._terms) @ (self._envelope * self._weights)
            for part in np.array_split(grid, grid.shape[1] // rows, axis=1)
        ]
        spline = spline_filter(np.concatenate(values).reshape(table.SHAPE), 3, mode="mirror")
        return np.rint(spline / table.UNIT).astype(np.int16)
