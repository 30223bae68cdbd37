"""The lengths of the chains that arrive, beside those of all chains."""

from dataclasses import replace

import numpy as np

from navsw.language import gettext, gettext_noop
from navsw.model import Model
from navsw.notation import rounded
from navsw.plotting.histograms import STEPS_TAKEN, drawn_range
from navsw.plotting.plots import Axis, Plot, Series, joined, line, whole_steps
from navsw.studies.arrivals import is_hardly_shorter
from navsw.studies.loss import Delivery
from navsw.studies.spread import Histogram
from navsw.web.page.counting import COUNTED_STEPS
from navsw.web.views.loss.chances import written_time

_SHARE = Axis(gettext_noop("share of chains"), "probability")
_CROWDED = 45  # steps on show, beyond which marks would touch
_LOOKS = {"all chains": ("fixed", "circle-open"), "chains that arrive": ("lattice", "circle")}


def _shares_words(sent: Histogram) -> str:
    routes, width = f"{sent.routes:,}", rounded(sent.width)
    if sent.routes and sent.width > 1:
        return gettext(
            "Shares are from {count} simulated routes, in bins of {width} steps.", count=routes, width=width
        )
    if sent.routes:
        return gettext("Shares are from {count} simulated routes.", count=routes)
    if sent.width > 1:
        return gettext("Shares are exact, in bins of {width} steps.", width=width)
    return gettext("Shares are exact.")


def _summary(found: Delivery, mean: float, sent: Histogram, drawn: bool) -> str:
    if found.loss == 0:
        point = gettext("With no loss all chains arrive, and the two curves are one.")
    elif found.model.q == 0:
        point = gettext("All chains are equally long, so those that arrive are no shorter.")
    elif not drawn:
        point = gettext("Those that arrive take routes too rare to draw, so only their mean is marked.")
    elif is_hardly_shorter(found, mean):
        point = gettext("Here those that arrive are hardly shorter than all chains.")
    else:
        point = gettext(
            "A long chain has more chances to be lost, so those that arrive are shorter than most."
        )
    chain, dashes = gettext("A chain is one message’s route."), gettext("Dashes mark the means.")
    return " ".join([chain, point, _shares_words(sent), dashes])


def _with_mean(label: str, steps: str) -> str:
    return "<br>".join([label, gettext("mean {steps}", steps=steps)])


def _curve(name: str, lengths: Histogram, found: Delivery, crowded: bool) -> Series:
    shade, symbol = _LOOKS[name]
    look = line(shade, 3) if crowded and len(lengths.steps) > 2 else joined(shade, symbol, 7, 2.5)
    if name != "all chains":
        look |= {"fill": "tozeroy", "fillcolor": "var(--warning-wash)"}
    steps = lengths.steps.tolist() if lengths.routes else lengths.steps.astype(int).tolist()
    columns = {"loss": [found.loss] * len(steps), "width": [lengths.width] * len(steps)}
    return Series(name, lengths.method, steps, lengths.shares.tolist(), look, found.model, columns)


def _mark(name: str, steps: float, height: float, method: str, model: Model, loss: float) -> Series:
    look = line(_LOOKS[name][0], 1.6, "dash")
    return Series(f"{name}: mean", method, [steps] * 2, [0, height], look, model, {"loss": [loss] * 2})


def waiting_plot() -> Plot:
    return Plot(STEPS_TAKEN, _SHARE, [], gettext("The lengths of all chains, and of those that arrive."))


def chains_plot(found: Delivery, mean: float, sent: Histogram, arrived: Histogram | None) -> Plot:
    """The means that are marked are those of the answer."""
    model, last = found.model, drawn_range(sent)[1]
    about = "≈ " if model.d > 1 and model.q else ""
    everyone = _curve("all chains", sent, found, last > _CROWDED)
    height = float(np.interp(mean, everyone.x, everyone.y))
    series = [
        replace(everyone, label=_with_mean(gettext("all chains"), about + rounded(mean)), label_at=0.7),
        _mark("all chains", mean, height, COUNTED_STEPS, model, found.loss),
    ]
    name = gettext_noop("chains that arrive")
    label = gettext(name)
    if not is_hardly_shorter(found, mean):
        label = _with_mean(label, written_time(found))
    if arrived is None:
        mark = _mark(name, found.time, max(everyone.y), found.method, model, found.loss)
        series.insert(0, replace(mark, label=label))
    else:
        curve = replace(_curve(name, arrived, found, last > _CROWDED), label=label, label_at=0.25)
        height = float(np.interp(found.time, curve.x, curve.y))
        # The filled curve goes first, or it would hide the other.
        series[:0] = [curve, _mark(name, found.time, height, found.method, model, found.loss)]
    x = whole_steps(STEPS_TAKEN.title, STEPS_TAKEN.column, 0, 1.03 * last)
    top = 1.3 * max(max(one.y) for one in series)  # with room for the labels
    return Plot(
        x, replace(_SHARE, options={"range": [0, top]}), series, _summary(found, mean, sent, bool(arrived))
    )
