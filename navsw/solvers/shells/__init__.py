"""The shell equation: greedy routing on the torus, with all the sites at one distance taken as one state.

With G(t) = τ(t) − τ(t−1), and H(r,t) the chance that a site at distance r has a shortcut that ends nearer the
target than t, it reads G(r) + Σ_{t<r} H(r,t)·G(t) = 1. Every move takes one step.
docs/shells.md describes the method and how far it can be trusted.
"""

from dataclasses import dataclass

import numpy as np

from navsw.model import Model
from navsw.solvers.curve import Curve
from navsw.solvers.shells.equation import march, operator
from navsw.solvers.shells.mesh import Mesh, mesh_for
from navsw.solvers.shells.torus import mean_length, normalisation
from navsw.solvers.work import Floats, Progress, silent

__all__ = ["ShellCurve", "mean_length", "normalisation", "solve", "time"]


def _bounded(model: Model, r: Floats, tau: Floats) -> Floats:
    """A route takes at least one step and at most r, which a polynomial can overshoot by a hair."""
    return np.minimum(np.maximum(tau, 1), r) if model.q else r.copy()


@dataclass(frozen=True, eq=False)
class ShellCurve(Curve):
    """`slopes` is G at the nodes of the model's mesh."""

    method = "shells"
    slopes: Floats

    def _evaluate(self, r: Floats) -> Floats:
        return _bounded(self.model, r, mesh_for(self.model).sums_at(self.slopes, r))


def _slopes(model: Model, mesh: Mesh) -> Floats:
    return march(mesh, operator(model, mesh), np.ones(mesh.size(model.L // 4)))


def time(model: Model) -> float:
    """`solve(model).time`, without the rest of the curve."""
    mesh, reach = mesh_for(model), model.L // 4
    if model.q == 0:
        return float(reach)
    slopes = _slopes(model, mesh)
    return min(max(mesh.sum_to(slopes, mesh.sums(slopes), reach), 1.0), float(reach))


def solve(model: Model, progress: Progress = silent) -> ShellCurve:
    """The mean number of steps from each distance up to ⌊L/4⌋: exact in d = 1, and an estimate above it."""
    progress(0.0)
    mesh, reach = mesh_for(model), model.L // 4
    slopes = _slopes(model, mesh)
    sums = mesh.sums(slopes)
    inside = int(mesh.nodes.searchsorted(float(reach)))
    r, tau = np.zeros(inside + 2), np.zeros(inside + 2)
    r[1:-1], r[-1] = mesh.nodes[:inside], reach
    tau[1:-1], tau[-1] = sums[:inside], mesh.sum_to(slopes, sums, reach)
    progress(1.0)
    return ShellCurve(model, r, _bounded(model, r, tau), model.q * mean_length(model), slopes)
