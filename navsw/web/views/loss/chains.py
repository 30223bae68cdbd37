"""The lengths of the chains that arrive, beside those of all chains."""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np
from scipy.special import logsumexp

from navsw.model import Model
from navsw.notation import exact, rounded
from navsw.solvers.work import Floats
from navsw.studies.steps import Distribution, distribution, estimate_distribution
from navsw.web.page.counting import EXACT_WITHIN
from navsw.web.page.plots import Axis, Json, Plot, Series, joined, line
from navsw.web.views.loss.arrivals import arrivals
from navsw.web.views.loss.parts import estimated

LARGEST_DRAWN = 2048  # the shell equation's probabilities take a time that grows as L³
_VISIBLE = 0.003  # of a curve's peak
_CROWDED = 45  # steps on show, beyond which marks would touch


@lru_cache(maxsize=64)
def _lengths(model: Model) -> Distribution:
    if estimate_distribution(model).seconds <= EXACT_WITHIN:
        return distribution(model)
    return distribution(model.resized(min(model.L, LARGEST_DRAWN)), "shells")


def _of_arrivals(lengths: Distribution, loss: float) -> Floats | None:
    """None if they are routes so rare that the master equation has dropped them."""
    chances = lengths.probabilities
    logs = np.log(chances, out=np.full(len(chances), -np.inf), where=chances > 0)
    logs += math.log1p(-loss) * np.arange(len(chances))
    log_arrival = logsumexp(logs)
    if log_arrival < -300 and log_arrival < arrivals(lengths.model, loss, "shells")["log_arrival"] - 0.01:
        return None
    shares: Floats = np.exp(logs - log_arrival)
    return shares


def _summary(model: Model, loss: float, lengths: Distribution, found: Json, drawn: bool) -> str:
    if not drawn:
        point = "Those that arrive take routes too rare to draw."
    elif loss == 0:
        point = "With no loss all chains arrive, and the two curves are one."
    elif model.q == 0:
        point = "All chains are equally long, so those that arrive are no shorter."
    elif found["time"] > 0.99 * found["mean"]:
        point = "Here those that arrive are less than 1% shorter than all chains."
    else:
        point = "A long chain has more chances to be lost, so those that arrive are a short sample."
    how = "estimated by the shell equation" if estimated(model, lengths.method) else "exact"
    means = "exact means" if found["method"] != lengths.method else "means"
    size = f"Drawn at L = {exact(lengths.model.L)}, as yours is too large to draw. " * (
        lengths.model.L != model.L
    )
    return f"{size}{point} Each curve sums to 1, and is {how}. Dashes mark the {means}."


def chains_plot(model: Model, loss: float, found: Json) -> Plot:
    """The means that are marked are those of the answer, `found`, unless the size drawn is smaller."""
    lengths = _lengths(model)
    sized = lengths.model
    if sized.L != model.L:
        found = arrivals(lengths.model, loss, lengths.method)
    groups = [("all chains", "fixed", "circle-open", lengths.probabilities, found["mean"])]
    if (arrived := _of_arrivals(lengths, loss)) is not None:
        groups.append(("chains that arrive", "lattice", "circle", arrived, found["time"]))
    last = max(int(np.flatnonzero(shares > _VISIBLE * shares.max())[-1]) for *_, shares, _ in groups)
    series, size = [], f"<br>at L = {exact(sized.L)}" * (sized.L != model.L)
    for name, shade, symbol, shares, mean in groups:
        steps = np.arange(1, np.flatnonzero(shares)[-1] + 1)
        steps = steps[shares[steps] > 0]
        look = joined(shade, symbol, 7, 2.5) if last < _CROWDED or len(steps) < 3 else line(shade, 3)
        if name != "all chains":
            look |= {"fill": "tozeroy", "fillcolor": "var(--warning-wash)"}
        columns = {"loss": [loss] * len(steps)}
        curve = Series(name, lengths.method, steps.tolist(), shares[steps].tolist(), look, sized, columns)
        height = float(np.interp(mean, np.arange(len(shares)), shares))
        mark = Series(
            f"{name}: mean",
            found["method"],
            [mean] * 2,
            [0, height],
            line(shade, 1.6, "dash"),
            sized,
            {"loss": [loss] * 2},
        )
        about = "≈ " * estimated(model, found["method"])
        label = f"{name}<br>mean {about}{rounded(mean)}{size * (name == 'all chains')}"
        series += [replace(curve, label=label, label_at=0.7 if name == "all chains" else 0.25), mark]
    ticks = {"dtick": 1} if last < 8 else {}
    top = 1.3 * max(float(shares.max()) for *_, shares, _ in groups)  # with room for the labels
    return Plot(
        Axis("steps to the target", "steps", options={"range": [0, 1.03 * last + 1], **ticks}),
        Axis("share of chains", "probability", options={"range": [0, top]}),
        # The filled curve goes first, or it would hide the other.
        series[2:] + series[:2],
        _summary(model, loss, lengths, found, arrived is not None),
    )
