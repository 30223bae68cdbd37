"""The distribution of steps from r = ⌊L/4⌋: exact on a small lattice, and otherwise from simulated routes."""

from dataclasses import replace

import numpy as np

from navsw.model import Model
from navsw.notation import rounded, with_error
from navsw.solvers import simulation
from navsw.solvers.work import Progress, total
from navsw.studies.spread import Histogram, estimate_histogram, histogram, spread
from navsw.studies.steps import distribution, estimate_distribution
from navsw.web.page.histograms import STEPS_TAKEN, drawn_range, from_json, to_json
from navsw.web.page.layers import SHORT_WAIT, Layer, Overlay
from navsw.web.page.plots import Axis, Json, Plot, Series, bars, joined, line
from navsw.web.page.tasks import work

CHECK_ROUTES = 10_000
_SHARE = Axis("share of routes", "probability", options={"rangemode": "tozero"})
_CROWDED = 70  # steps on show, beyond which marks would touch


@work(lambda model, seed: estimate_histogram(model))
def measured(model: Model, progress: Progress, seed: int) -> Json:
    lengths, found = histogram(model, seed, progress=progress), spread(model, seed)
    return {"lengths": to_json(lengths), "std": found.std, "method": found.method}


def _exact_curve(
    model: Model, steps: list[float], chances: list[float], crowded: bool, width: float = 1
) -> Series:
    """Over bars that are `width` steps wide it is drawn that many times higher. A file has the chances."""
    look = line("ink", 2) if crowded else joined("ink", "circle", 5, 1.5)
    heights, columns = [chance * width for chance in chances], {"probability": chances}
    return Series(
        "exact", "lattice", list(map(int, steps)), heights, look, model, columns, label="exact", label_at=0.6
    )


def _bars(model: Model, lengths: Histogram) -> Series:
    seen = lengths.shares > 0
    steps, shares = lengths.steps[seen].tolist(), lengths.shares[seen]
    columns = {
        "routes": np.rint(shares * lengths.routes).astype(int).tolist(),
        "width": [lengths.width] * len(steps),
    }
    look = bars("simulation", len(steps), lengths.width)
    return Series("simulated", lengths.method, steps, shares.tolist(), look, model, columns)


def histogram_plot(model: Model, lengths: Histogram | None) -> Plot:
    """Until there are `lengths`, the place for them."""
    if lengths is None:
        return Plot(STEPS_TAKEN, _SHARE, [], "The share of routes that take each number of steps.")
    low, high = drawn_range(lengths)
    if lengths.routes:
        series = _bars(model, lengths)
        summary = (
            f"The lengths of {lengths.routes:,} simulated routes, each on a fresh network with your settings."
        )
        if lengths.width > 1:
            summary += f" A bar is {rounded(lengths.width)} steps wide."
    else:
        series = _exact_curve(model, lengths.steps.tolist(), lengths.shares.tolist(), high - low > _CROWDED)
        summary = "The exact share of routes that take each number of steps."
    x = replace(STEPS_TAKEN, options={"range": [low, high], **({"dtick": 1} if high - low < 9 else {})})
    return Plot(x, replace(_SHARE, options={"range": [0, 1.15 * max(series.y)]}), [series], summary)


@work(lambda model, seed: simulation.estimate(model, CHECK_ROUTES, r=model.L // 4, quickest=True))
def simulated(model: Model, progress: Progress, seed: int) -> Json:
    run = simulation.simulate(model, CHECK_ROUTES, seed, r=model.L // 4, quickest=True, progress=progress)
    return {"lengths": to_json(Histogram.of_sample(run, width=1)), "mean": run.mean, "stderr": run.stderr}


def simulation_check(model: Model, seed: int) -> Layer:
    def draw(found: Json) -> Overlay:
        series = replace(_bars(model, from_json(found["lengths"])), label="simulated", label_at=0.15)
        note = (
            f"The bars are {CHECK_ROUTES:,} routes, with mean {with_error(found['mean'], found['stderr'])}."
        )
        return Overlay({"distribution": [series]}, note=note)

    return Layer(
        "simulated", "Check by simulation", simulated(model, seed), draw, SHORT_WAIT, starts_itself=True
    )


@work(lambda model, seed: total([estimate_distribution(model), estimate_histogram(model)]))
def exact(model: Model, progress: Progress, seed: int) -> Json:
    found, sampled = distribution(model, progress=progress), histogram(model, seed)
    steps = np.flatnonzero(found.probabilities)
    chances = found.probabilities[steps].tolist()
    width = sampled.width if sampled else 1
    return {"steps": steps.tolist(), "chances": chances, "mean": found.mean, "std": found.std, "width": width}


def lattice_check(model: Model, seed: int) -> Layer:
    def draw(found: Json) -> Overlay:
        series = _exact_curve(
            model, found["steps"], found["chances"], 6 * found["std"] > _CROWDED, found["width"]
        )
        note = (
            f"The mean is {rounded(found['mean'], 5)}, and the standard deviation {rounded(found['std'], 4)}."
        )
        return Overlay({"distribution": [series]}, note=note)

    return Layer("exact", "Check on the exact lattice", exact(model, seed), draw, SHORT_WAIT)
