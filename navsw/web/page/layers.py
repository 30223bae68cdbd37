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

# These limits on a layer's estimate are in seconds.
INSTANT = 0.1  # by default, the web process computes no layer that takes longer
SHORT_WAIT = 0.5  # it allows this much for a layer that a plot waits for
MAIN_CURVE_WAIT = 1.0  # and this much for a view's main curve, since a job would take as long again to start
LONG_WAIT = 12.0  # a job that takes longer starts only when the reader asks for it

_CHILD_START_SECONDS = 0.5  # what starting its process adds to a job


def shorter(budget: Estimate, seconds: float) -> Estimate:
    """Return the budget with its time cut to at most this many seconds."""
    return Estimate(min(budget.seconds, seconds), budget.bytes)


def duration(seconds: float) -> str:
    """Write a waiting time for the reader, such as "3 s" or "25 s". It is never less than a second."""
    digits = 1 if seconds < 10 else 2
    return f"{rounded(max(seconds, 1), digits)} s"


@dataclass(frozen=True)
class Overlay:
    """Holds what a layer adds to the first paint. Later layers win where they fill the same place."""

    series: dict[str, list[Series]] = field(default_factory=dict)  # added to the plot of that name
    html: dict[str, str] = field(default_factory=dict)
    note: str = ""
    plots: dict[str, Plot] = field(default_factory=dict)  # in place of the plot of that name
    data: Json = field(default_factory=dict)


@dataclass(frozen=True)
class Layer:
    """Describes a slower part of a view: a task to compute, and a function that draws its result.

    If the task is estimated at no more than `patience` seconds, the web process computes it. Otherwise it
    runs as a job, which the reader starts with a button unless the layer `starts_itself`.

    The page keeps a finished layer for as long as its address stays the same. The address is made from
    `same_at`, which is the state with defaults for all that the layer does not depend on. The address also
    ignores the switches Checks and More, except for any that the layer `follows`.
    """

    name: str
    label: str
    task: Task
    draw: Callable[[Any], Overlay]
    patience: float = INSTANT
    replaces: str = ""  # the name of a layer that this one hides once it is done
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
        """Return whether the web process computes the layer itself. Work on an upload never runs there."""
        return not self.task.upload and self.task.estimate().seconds <= self.patience

    def may_add_to(self, plot: str) -> bool:
        """Return whether the layer is wanted when this plot is shown alone. "" means the whole view."""
        if not plot:
            return True
        if not self.fills:  # such as a check, which may draw on any plot
            return True
        return plot in self.fills

    def is_worth_waiting_for(self, budget: Estimate) -> bool:
        """Return whether a download should start the layer's job and wait for it."""
        is_check = not (self.fills or self.starts_itself or self.replaces)
        if is_check or self.task.upload:  # these jobs have to be started on the page
            return False
        return self.task.estimate().within(shorter(budget, LONG_WAIT))

    def _report(self, state: str, words: str) -> Json:
        """Return what the page is told about the layer in any state."""
        return {
            "name": self.name,
            "label": gettext(self.label),
            "address": self.address,
            "fills": self.fills,
            "replaces": self.replaces,
            "isCheck": self.low_priority or CHECKS in self.follows,
            "state": state,
            "words": words,
        }

    def describe(self, budget: Estimate) -> Json:
        """Report, without computing it, whether the layer is quick, is offered as a job or is too large."""
        if self.is_quick:
            return self._report("pending", gettext("Computing…"))

        estimate = self.task.estimate()
        if estimate.within(budget):
            time = duration(estimate.seconds + _CHILD_START_SECONDS)
            report = self._report("offer", gettext("Takes about {time}.", time=time))
            report["startsItself"] = self.starts_itself
            report["button"] = gettext(self.button)
            return report

        report = self._report("too-large", gettext("Too large to compute here."))
        if side := self.task.largest_side(budget):
            report["offer"] = {"query": f"L={side}", "label": gettext("Use L = {side}", side=exact(side))}
        return report

    def drawn(self, result: Any) -> Json:
        """Draw the task's result, and return the report of the finished layer."""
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
    """Make a layer that `plots` wait for. It starts by itself, unless that would mean a long wait."""
    is_short = task.estimate().seconds <= LONG_WAIT
    return Layer(name, label, task, draw, SHORT_WAIT, same_at=same_at, starts_itself=is_short, fills=plots)


def checking(
    name: str, label: str, task: Task, draw: Callable[[Any], Overlay], patience: float = SHORT_WAIT
) -> Layer:
    """Make a layer that checks the view's answer by another method. A view lists it only if CHECKS is on."""
    return Layer(name, label, task, draw, patience, low_priority=True)


def _sides_for_sweep(model: Model) -> list[int]:
    """Return the sides at which a sweep may be checked: powers of two, and then nearly the model's own."""
    # Multiples of eight keep a quarter of L/2 whole, and an exponent needs the model at L/2 as well.
    largest_half = max(model.L // 8 * 8, 16) // 2
    halves = [2**power for power in range(3, 24) if 2**power < largest_half]
    halves.append(largest_half)
    return [2 * half.L for half in at_sides(model, halves)]


def lattice_sweep_layers(
    sweep: Work, state: State, budget: Estimate, draw: Callable[[Model, Any], Overlay], *options: Option
) -> list[Layer]:
    """Make the layers that check a sweep over α on the exact lattice.

    The first has a side that fits a short wait. The second is a job at the largest side that fits the budget.
    `sweep` takes the highest α and then any `options`. `draw` takes the model at the side that was used.
    """
    model = any_alpha(state.model)
    highest = highest_alpha(model.d)

    def estimate_at(sized: Model) -> Estimate:
        return sweep(sized, highest, *options).estimate()

    def layer_at(L: int, name: str, replaces: str = "") -> Layer:
        task = sweep(model.replace(L=L), highest, *options)
        return Layer(
            name,
            gettext("Exact lattice at L = {side}", side=exact(L)),
            task,
            partial(draw, task.model),
            patience=SHORT_WAIT,
            replaces=replaces,
            same_at=state.at(model),
            low_priority=True,
        )

    sides = _sides_for_sweep(model)
    quick_side = largest_side(model, estimate_at, shorter(budget, SHORT_WAIT), sides)
    larger_side = largest_side(model, estimate_at, budget, sides)
    layers = []
    if quick_side:
        layers.append(layer_at(quick_side, "lattice"))
    if larger_side and larger_side != quick_side:
        layers.append(layer_at(larger_side, "larger-lattice", replaces="lattice"))
    return layers
