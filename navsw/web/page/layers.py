"""The slower parts of a view, which the page asks for once the sliders rest."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from navsw.language import gettext, gettext_noop
from navsw.model import Model
from navsw.notation import exact, rounded
from navsw.plotting.plots import Plot, Series, figure, traces
from navsw.results import Json
from navsw.solvers.work import Estimate, largest_side
from navsw.studies.sweeps import at_sides, highest_alpha
from navsw.web.page.state import CHECKS, Setting, State
from navsw.web.page.tasks import Option, Task, Work, any_alpha

INSTANT = 0.1
SHORT_WAIT = 0.5
LONG_WAIT = 12.0
_CHILD_START_SECONDS = 0.5


def shorter(budget: Estimate, seconds: float) -> Estimate:
    return Estimate(min(budget.seconds, seconds), budget.bytes)


def duration(seconds: float) -> str:
    return f"{rounded(max(seconds, 1), 1 if seconds < 10 else 2)} s"


@dataclass(frozen=True)
class Overlay:
    """What a layer adds to the first paint. Later layers win where they fill the same place."""

    series: dict[str, list[Series]] = field(default_factory=dict)  # added to the plot of that name
    html: dict[str, str] = field(default_factory=dict)
    note: str = ""
    plots: dict[str, Plot] = field(default_factory=dict)  # in place of the plot of that name
    data: Json = field(default_factory=dict)


@dataclass(frozen=True)
class Layer:
    """It comes by itself if it takes at most `patience` seconds, and otherwise as a job, when asked.

    `same_at` is the state with defaults for all that the layer does not depend on. Its address comes from
    that, so that the page can keep it while those sliders move. Likewise it outlasts a press of Checks or
    More, unless it `follows` that switch.
    """

    name: str
    label: str
    task: Task
    draw: Callable[[Any], Overlay]
    patience: float = INSTANT
    replaces: str = ""
    same_at: State | None = None
    starts_itself: bool = False  # as a job, without waiting to be asked
    fills: tuple[str, ...] = ()  # the plots that wait for it, and show its progress; a check has none
    always_exported: bool = False  # whether it brings the main series of those plots
    exported_if_named: bool = False  # whether a file leaves it out, unless `include` has its name
    low_priority: bool = False  # a check, which a busy server leaves until it has time to spare
    follows: tuple[Setting[bool], ...] = ()
    button: str = gettext_noop("Compute")  # that starts its job; two jobs of one figure need different words
    address: str = ""  # its query, which the dashboard fills in

    @property
    def is_quick(self) -> bool:
        """Whether the web process computes it. Work on an upload never runs there."""
        return not self.task.upload and self.task.estimate().seconds <= self.patience

    def may_add_to(self, plot: str) -> bool:
        """To that plot, or without one to the view."""
        return not (plot and self.fills) or plot in self.fills

    def is_worth_waiting_for(self, budget: Estimate) -> bool:
        """Whether a download starts its job, and waits. A slow check has to be asked for on the page."""
        is_check = not (self.fills or self.starts_itself or self.replaces)
        return not (self.task.upload or is_check) and self.task.estimate().within(shorter(budget, LONG_WAIT))

    def _report(self, state: str, words: str) -> Json:
        identity = {
            "name": self.name,
            "label": gettext(self.label),
            "address": self.address,
            "fills": self.fills,
        }
        return identity | {
            "replaces": self.replaces,
            "isCheck": self.low_priority or CHECKS in self.follows,
            "state": state,
            "words": words,
        }

    def describe(self, budget: Estimate) -> Json:
        """How the layer can be had, without computing it."""
        size = self.task.estimate()
        if self.is_quick:
            return self._report("pending", gettext("Computing…"))
        if size.within(budget):
            words = gettext("Takes about {time}.", time=duration(size.seconds + _CHILD_START_SECONDS))
            return self._report("offer", words) | {
                "startsItself": self.starts_itself,
                "button": gettext(self.button),
            }
        report = self._report("too-large", gettext("Too large to compute here."))
        if side := self.task.largest_side(budget):
            report["offer"] = {"query": f"L={side}", "label": gettext("Use L = {side}", side=exact(side))}
        return report

    def drawn(self, result: Any) -> Json:
        overlay = self.draw(result)
        return self._report("done", overlay.note) | {
            "traces": {plot: traces(series) for plot, series in overlay.series.items()},
            "figures": {name: figure(plot) for name, plot in overlay.plots.items()},
            "html": overlay.html,
            "data": overlay.data,
        }


def filling(
    name: str,
    label: str,
    task: Task,
    draw: Callable[[Any], Overlay],
    *plots: str,
    same_at: State | None = None,
) -> Layer:
    """A layer that `plots` wait for. It comes by itself, unless that would be a long wait."""
    unasked = task.estimate().seconds <= LONG_WAIT
    return Layer(name, label, task, draw, SHORT_WAIT, same_at=same_at, starts_itself=unasked, fills=plots)


def checking(
    name: str, label: str, task: Task, draw: Callable[[Any], Overlay], patience: float = SHORT_WAIT
) -> Layer:
    """A layer that checks the view's answer by another method. A view lists it only if CHECKS is on."""
    return Layer(name, label, task, draw, patience, low_priority=True)


def lattice_sweep_layers(
    sweep: Work, state: State, budget: Estimate, draw: Callable[[Model, Any], Overlay], *options: Option
) -> list[Layer]:
    """A check across α on the exact lattice: at a side that fits a short wait, and on request at a larger.

    `sweep` takes the highest α and then any `options`, and `draw` the model at the side that was used.
    """
    model, highest = any_alpha(state.model), highest_alpha(state.model.d)
    largest = max(model.L // 8 * 8, 16)
    # Multiples of eight keep a quarter of L/2 whole, and an exponent needs the model at L/2 as well.
    halves = at_sides(model, [2**power for power in range(3, 24) if 2**power < largest // 2] + [largest // 2])
    sides = [2 * half.L for half in halves]
    quick, larger = (
        largest_side(model, lambda sized: sweep(sized, highest, *options).estimate(), limit, sides)
        for limit in (shorter(budget, SHORT_WAIT), budget)
    )

    def layer(name: str, L: int, replaces: str) -> Layer:
        task = sweep(model.replace(L=L), highest, *options)
        label = gettext("Exact lattice at L = {side}", side=exact(L))
        drawing = partial(draw, task.model)
        return Layer(name, label, task, drawing, SHORT_WAIT, replaces, state.at(model), low_priority=True)

    layers = [layer("lattice", quick, "")] if quick else []
    if larger and larger != quick:
        layers.append(layer("larger-lattice", larger, "lattice"))
    return layers
