"""The exact distribution of steps from r = ⌊L/4⌋, over a histogram of simulated routes."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from navsw.model import SIDE, Model
from navsw.notation import exact, rounded
from navsw.solvers import simulation
from navsw.solvers.work import Estimate, Floats, Progress, stage
from navsw.studies.steps import Distribution, distribution, estimate_distribution
from navsw.web.page.counting import EXACT_WITHIN, is_estimate
from navsw.web.page.plots import Axis, Json, Plot, Series, colour, joined, line
from navsw.web.page.tasks import total, work

ROUTES = 10_000
_LARGEST_ESTIMATED = 2048  # the shell equation's probabilities take a time that grows as L³
_VISIBLE = 0.002  # of a curve's peak
_CROWDED = 70  # steps on show, beyond which marks would touch

solved = lru_cache(maxsize=64)(distribution)


def at_quick_size(model: Model) -> Model:
    """The model itself, or at the largest power of two whose exact distribution suits a first paint."""
    while SIDE.low < model.L and estimate_distribution(model).seconds > EXACT_WITHIN:
        model = model.resized(2 ** min((model.L - 1).bit_length() - 1, 12))
    return model


def _estimate(model: Model, seed: int) -> Estimate:
    routes = simulation.estimate(model, ROUTES, r=model.L // 4, quickest=True)
    return total([estimate_distribution(model), routes])


@work(_estimate)
def exact_and_simulated(model: Model, progress: Progress, seed: int) -> Json:
    chances = distribution(model, progress=stage(progress, 0, 0.9)).probabilities
    report = stage(progress, 0.9, 1)
    run = simulation.simulate(model, ROUTES, seed, r=model.L // 4, quickest=True, progress=report)
    steps, counts = np.unique(run.steps, return_counts=True)
    sample = {"steps": steps.tolist(), "counts": counts.tolist(), "mean": run.mean, "stderr": run.stderr}
    return {"chances": chances.tolist(), "sample": sample}


def _curve(name: str, found: Distribution, look: Json) -> Series:
    steps = np.flatnonzero(found.probabilities)
    return Series(name, found.method, steps.tolist(), found.probabilities[steps].tolist(), look, found.model)


def _visible(chances: Floats) -> list[int]:
    return [int(n) for n in np.flatnonzero(chances > _VISIBLE * chances.max())[[0, -1]]]


def _bars(model: Model, sample: Json) -> Series:
    look: Json = {"type": "bar", "width": [0.85] * len(sample["steps"])}
    look["marker"] = {"color": colour("simulation"), "opacity": 0.55}
    shares = [count / ROUTES for count in sample["counts"]]
    bars = Series(
        "simulated", "simulation", sample["steps"], shares, look, model, {"routes": sample["counts"]}
    )
    return replace(bars, label="simulated", label_at=0.15)


def histogram_plot(model: Model, found: Distribution, sample: Json | None = None) -> Plot:
    """`found` is exact, and may be of a smaller side than the model's. Then an estimate stands beside it."""
    smaller, side = found.model.L != model.L, exact(found.model.L)
    estimates = [solved(model, "shells")] if smaller and model.L <= _LARGEST_ESTIMATED else []
    ends = [end for one in (found, *estimates) for end in _visible(one.probabilities)]
    low, high = max(min(ends) - 1.5, 0), max(ends) + 1.5
    look = joined("ink", "circle", 5, 1.5) if high - low < _CROWDED or found.std < 1 else line("ink", 2)
    series = [replace(_curve("exact", found, look), label=f"exact, L = {side}", label_at=0.6)]
    words = [f"Drawn at L = {side}, where the exact answer is quick."] * smaller
    words.append(f"Exact: mean {rounded(found.mean, 4)}, standard deviation {rounded(found.std)}.")
    if sample:
        series.insert(0, _bars(found.model, sample))
        mean = f"{rounded(sample['mean'], 4)} ± {rounded(sample['stderr'], 2)}"
        words.append(f"Bars: {ROUTES:,} simulated routes, each on a fresh network, with mean {mean}.")
    for estimate in estimates:
        label = f"your L = {exact(model.L)}" + ",<br>estimated" * is_estimate(model.d, "shells")
        look = (
            line("lattice", 2, "dash")
            if estimate.std >= 1
            else joined("lattice", "circle-open", 7, 2, "dash")
        )
        series.append(replace(_curve("shell equation", estimate, look), label=label, label_at=0.7))
    ticks = {"dtick": 1} if high - low < 9 else {}
    top = 1.15 * max(max(one.y) for one in series)
    return Plot(
        Axis("steps to the target", "steps", options={"range": [low, high], **ticks}),
        Axis("share of routes", "probability", options={"range": [0, top]}),
        series,
        " ".join(words),
    )
