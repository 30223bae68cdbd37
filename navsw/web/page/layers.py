"""The slower parts of a view, which the page asks for once the sliders rest."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from navsw.model import Model
from navsw.notation import exact, rounded
from navsw.solvers.work import Estimate
from navsw.studies.sweeps import at_sides
from navsw.web.page.plots import Json, Plot, Series, figure, traces
from navsw.web.page.state import State, highest_alpha
from navsw.web.page.tasks import Task, Work, any_alpha

INSTANT = 0.1
SHORT_WAIT = 0.5
_CHILD_START_SECONDS = 0.5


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

    `same_at` is a plainer state that has this very layer, so that the page can keep it while a slider moves.
    """

    name: str
    label: str
    task: Task
    draw: Callable[[Any], Overlay]
    patience: float = INSTANT
    replaces: str = ""
    same_at: State | None = None
    starts_itself: bool = False  # as a job, without waiting to be asked
    address: str = ""  # its query, which the dashboard fills in

    @property
    def is_quick(self) -> bool:
        """Whether the web process computes it. Work on an upload never runs there."""
        return not self.task.upload and self.task.estimate().seconds <= self.patience

    def _report(self, state: str, words: str) -> Json:
        identity = {"name": self.name, "label": self.label, "address": self.address}
        return identity | {"replaces": self.replaces, "state": state, "words": words}

    def describe(self, budget: Estimate) -> Json:
        """How the layer can be had, without computing it."""
        size = self.task.estimate()
        if self.is_quick:
            return self._report("pending", "Computing…")
        if size.within(budget):
            words = f"Takes about {duration(size.seconds + _CHILD_START_SECONDS)}."
            return self._report("offer", words) | {"startsItself": self.starts_itself}
        report = self._report("too-large", "Too large to compute here.")
        if side := self.task.largest_side(budget):
            report["offer"] = {"query": f"L={side}", "label": f"Use L = {exact(side)}"}
        return report

    def drawn(self, result: Any) -> Json:
        overlay = self.draw(result)
        return self._report("done", overlay.note) | {
            "traces": {plot: traces(series) for plot, series in overlay.series.items()},
            "figures": {name: figure(plot) for name, plot in overlay.plots.items()},
            "html": overlay.html,
            "data": overlay.data,
        }


def sweep_layers(
    sweep: Work, state: State, budget: Estimate, draw: Callable[[Model, Any], Overlay]
) -> list[Layer]:
    """An exact-lattice sweep over α at a side that fits a short wait, and at a larger one as a long job.

    `sweep` takes the highest α as its option, and `draw` the model at the side that was used.
    """
    model = any_alpha(state.model)
    largest = max(model.L // 8 * 8, 16)
    sides = [2**power for power in range(4, 25) if 2**power < largest] + [largest]
    fitting = []
    # Multiples of eight keep a quarter of L/2 whole, and an exponent needs the model at L/2 as well.
    for half in at_sides(model, [L // 2 for L in sides]):
        task = sweep(half.replace(L=2 * half.L), highest_alpha(model.d))
        if not task.estimate().within(budget):
            break
        fitting.append(task)
    quick = [task for task in fitting if task.estimate().seconds <= SHORT_WAIT]

    def layer(name: str, task: Task, replaces: str) -> Layer:
        label = f"Exact lattice at L = {exact(task.model.L)}"
        return Layer(
            name, label, task, lambda result: draw(task.model, result), SHORT_WAIT, replaces, state.at(model)
        )

    layers = [layer("lattice", task, "") for task in quick[-1:]]
    return layers + [layer("larger-lattice", task, "lattice") for task in fitting[len(quick) :][-1:]]
