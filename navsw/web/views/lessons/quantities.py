"""Facts that any lesson can quote or check."""

from navsw.solvers import simulation, solve
from navsw.web.views.lessons.scene import Scene


def exact_time(scene: Scene) -> float:
    return solve(scene.model, "lattice").time


def shell_time(scene: Scene) -> float:
    return solve(scene.model, "shells").time


def simulated_time(scene: Scene, routes: int = 2000) -> float:
    model = scene.model
    return simulation.simulate(model, routes, r=model.L // 4, quickest=True).mean
