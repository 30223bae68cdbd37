"""The shell equation: greedy routing on the torus, with all the sites at one distance taken as one state.

With G(t) = τ(t) − τ(t−1), and H(r,t) the chance that a site at distance r has a shortcut that ends nearer the
target than t, it reads G(r) + Σ_{t<r} H(r,t)·G(t) = 1. Every move takes one step.

`mesh` chooses the distances at which G is solved for, `table` gives the chances of one shortcut there, and
`equation` makes and solves the linear system. docs/shells.md describes the method and its accuracy.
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
    """Return τ held between one step and r steps, which a polynomial can overshoot by a hair."""
    if model.q == 0:
        return r.copy()
    return np.minimum(np.maximum(tau, 1), r)


@dataclass(frozen=True, eq=False)
class ShellCurve(Curve):
    """τ(r) by the shell equation. `slopes` is G at the nodes of the model's mesh."""

    method = "shells"
    slopes: Floats

    def _evaluate(self, r: Floats) -> Floats:
        return _bounded(self.model, r, mesh_for(self.model).sums_at(self.slopes, r))


def _slopes(model: Model, mesh: Mesh) -> Floats:
    """Solve the equation for G, at the nodes of the panels that reach ⌊L/4⌋."""
    one_step_each = np.ones(mesh.size(model.L // 4))
    return march(mesh, operator(model, mesh), one_step_each)


def time(model: Model) -> float:
    """Return `solve(model).time`, without making the rest of the curve."""
    reach = model.L // 4
    if model.q == 0:
        return float(reach)
    mesh = mesh_for(model)
    slopes = _slopes(model, mesh)
    steps = mesh.sum_to(slopes, mesh.sums(slopes), reach)
    return min(max(steps, 1.0), float(reach))


def solve(model: Model, progress: Progress = silent) -> ShellCurve:
    """Return the mean steps from each distance up to ⌊L/4⌋: exact in d = 1, and an estimate above it."""
    progress(0.0)
    mesh, reach = mesh_for(model), model.L // 4
    slopes = _slopes(model, mesh)
    tau_at_nodes = mesh.sums(slopes)

    # The curve has the target, every node nearer than ⌊L/4⌋, and that distance itself.
    inside = int(mesh.nodes.searchsorted(float(reach)))
    r = np.concatenate([[0.0], mesh.nodes[:inside], [float(reach)]])
    tau = np.concatenate([[0.0], tau_at_nodes[:inside], [mesh.sum_to(slopes, tau_at_nodes, reach)]])
    progress(1.0)
    return ShellCurve(model, r, _bounded(model, r, tau), model.q * mean_length(model), slopes)
