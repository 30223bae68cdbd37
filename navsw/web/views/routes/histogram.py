"""The steps of many simulated routes from one source, under their exact distribution."""

from dataclasses import replace

import numpy as np

from navsw.model import Model
from navsw.notation import rounded
from navsw.solvers import lattice, simulation
from navsw.solvers.work import Estimate, Progress, total
from navsw.web.page.layers import SHORT_WAIT, Layer, Overlay
from navsw.web.page.plots import Axis, Json, Plot, Series, bars, joined, line
from navsw.web.page.tasks import work
from navsw.web.views.routes.distance import whole_steps
from navsw.web.views.routes.exact import estimate_steps, mean_steps, steps_from
from navsw.web.views.routes.stage import Stage

ROUTES = 1000
_VISIBLE = 0.05  # expected routes


def _estimate(model: Model, *options: int) -> Estimate:
    return total([lattice.estimate_field(model), estimate_steps(model), simulation.estimate(model, ROUTES)])


@work(_estimate)
def many_routes(model: Model, progress: Progress, seed: int, *source: int) -> Json:
    run = simulation.simulate(model, ROUTES, seed, source=source, progress=progress)
    steps, counts = np.unique(run.steps, return_counts=True)
    exact = steps_from(Stage(model, source))
    return {
        "steps": steps.tolist(),
        "counts": counts.tolist(),
        "mean": run.mean,
        "stderr": run.stderr,
        "exact": float(mean_steps(model)[source]),
        "std": exact.std,
        "chances": exact.probabilities.tolist(),
    }


def _distribution(model: Model, chances: list[float]) -> Series:
    look = joined("ink", "circle", 4, 1.5)
    expected = [ROUTES * chance for chance in chances]
    series = Series("exact distribution", "lattice", range(len(chances)), expected, look, model)
    return replace(series, columns={"probability": chances}, extra="distribution", label="exact")


def empty_histogram(stage: Stage) -> Plot:
    summary = f"{ROUTES} simulated routes from this source, each on a fresh network."
    x, y = whole_steps("steps taken", "steps", -0.5, stage.reach + 0.5), Axis(f"routes in {ROUTES}", "routes")
    return Plot(x, y, [_distribution(stage.model, [])], summary, {"bargap": 0.1})


def histogram_layer(stage: Stage, seed: int) -> Layer:
    model = stage.model

    def draw(result: Json) -> Overlay:
        mean, exact = (
            f"{rounded(result['mean'], 4)} ± {rounded(result['stderr'], 2)}",
            rounded(result["exact"], 4),
        )
        expected = ROUTES * np.array(result["chances"])
        shown = [*result["steps"], *np.flatnonzero(expected > _VISIBLE).tolist()]
        low, high, top = min(shown) - 1.5, max(shown) + 1.5, 1.08 * max(result["counts"])
        look = bars("simulation", len(result["steps"]))
        simulated = Series(
            f"simulated: mean {mean}", "simulation", result["steps"], result["counts"], look, model
        )
        marked = Series(
            f"exact lattice mean: {exact}",
            "lattice",
            [result["exact"]] * 2,
            [0, top],
            line("lattice", 2, "dash"),
            model,
        )
        summary = (
            f"Bars: {ROUTES} simulated routes from this source, each on a fresh network (mean {mean}). "
            f"Dots: the exact distribution (mean {exact}, standard deviation {rounded(result['std'])})."
        )
        empty = empty_histogram(stage)
        curve = _distribution(model, result["chances"])
        plot = replace(
            empty,
            x=whole_steps(empty.x.title, empty.x.column, max(low, -0.5), high),
            series=[replace(curve, label_at=0.65)],
            summary=summary,
        )
        added = [
            replace(simulated, label="simulated", label_at=0.2),
            replace(marked, label=f"mean {rounded(result['exact'])}"),
        ]
        return Overlay({"histogram": added}, plots={"histogram": plot})

    return Layer("histogram", "Many routes", many_routes(model, seed, *stage.source), draw, SHORT_WAIT)
