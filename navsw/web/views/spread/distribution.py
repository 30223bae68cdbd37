"""The distribution of steps from r = ⌊L/4⌋: exact on a small lattice, and otherwise from simulated routes."""

from dataclasses import replace

from navsw.language import gettext, gettext_noop
from navsw.model import Model
from navsw.notation import rounded, with_error
from navsw.plotting.histograms import exact_curve, simulated_bars
from navsw.results import Json, plain
from navsw.solvers import simulation
from navsw.solvers.work import Progress, total
from navsw.studies.spread import Histogram, estimate_histogram, histogram, spread
from navsw.studies.steps import distribution, estimate_distribution
from navsw.web.page.layers import Layer, Overlay, checking
from navsw.web.page.tasks import work

CHECK_ROUTES = 10_000


@work(lambda model, seed: estimate_histogram(model))
def measured(model: Model, progress: Progress, seed: int) -> Json:
    lengths, found = histogram(model, seed, progress=progress), spread(model, seed)
    return {"lengths": plain(lengths), "std": found.std, "method": found.method, "seed": found.seed}


@work(lambda model, seed: simulation.estimate(model, CHECK_ROUTES, r=model.L // 4, quickest=True))
def simulated(model: Model, progress: Progress, seed: int) -> Json:
    run = simulation.simulate(model, CHECK_ROUTES, seed, r=model.L // 4, quickest=True, progress=progress)
    return {"lengths": Histogram.of_sample(run, width=1).to_dict(), "mean": run.mean, "stderr": run.stderr}


def simulation_check(model: Model, seed: int) -> Layer:
    def draw(found: Json) -> Overlay:
        bars = simulated_bars(model, Histogram.from_dict(found["lengths"]))
        series = replace(bars, label=gettext("simulated"))
        count, mean = f"{CHECK_ROUTES:,}", with_error(found["mean"], found["stderr"])
        note = gettext("The bars are {count} routes, with mean {mean}.", count=count, mean=mean)
        return Overlay({"distribution": [series]}, note=note)

    check = checking("simulated", gettext_noop("Check by simulation"), simulated(model, seed), draw)
    return replace(check, starts_itself=True)


@work(lambda model, seed: total([estimate_distribution(model), estimate_histogram(model)]))
def exact(model: Model, progress: Progress, seed: int) -> Json:
    found, sampled = distribution(model, progress=progress), histogram(model, seed)
    lengths, width = (
        Histogram.of_probabilities(found.probabilities).to_dict(),
        sampled.width if sampled else 1,
    )
    return {"lengths": lengths, "mean": found.mean, "std": found.std, "width": width}


def lattice_check(model: Model, seed: int) -> Layer:
    def draw(found: Json) -> Overlay:
        series = exact_curve(model, Histogram.from_dict(found["lengths"]), found["width"])
        mean, std = rounded(found["mean"], 5), rounded(found["std"], 4)
        note = gettext("The mean is {mean}, and the standard deviation {spread}.", mean=mean, spread=std)
        return Overlay({"distribution": [series]}, note=note)

    return checking("exact", gettext_noop("Check on the exact lattice"), exact(model, seed), draw)
