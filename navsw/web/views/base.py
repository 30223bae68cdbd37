"""What a view is made of."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from navsw.model import Model
from navsw.notation import exact
from navsw.solvers.work import Estimate
from navsw.studies.sweeps import at_sides
from navsw.web.plots import MARGIN, Axis, Plot, Series
from navsw.web.state import State, highest_alpha
from navsw.web.tasks import Task

INSTANT = 0.1
SHORT_WAIT = 0.5


@dataclass(frozen=True)
class Page:
    """A view's first paint."""

    plots: dict[str, Plot] = field(default_factory=dict)
    html: dict[str, str] = field(default_factory=dict)  # by element id
    python: str = ""  # empty on views without numbers
    captions: list[str] = field(default_factory=list)  # one for each step of an animation


@dataclass(frozen=True)
class Overlay:
    """What a layer adds to a page."""

    series: dict[str, list[Series]] = field(default_factory=dict)  # by plot name
    html: dict[str, str] = field(default_factory=dict)
    note: str = ""


@dataclass(frozen=True)
class Layer:
    """A slower part of a view. It comes by itself if it takes at most `patience` seconds."""

    name: str
    label: str
    task: Task
    draw: Callable[[Any], Overlay]
    patience: float = INSTANT
    replaces: str = ""

    @property
    def is_quick(self) -> bool:
        return self.task.estimate().seconds <= self.patience


@dataclass(frozen=True)
class View:
    title: str
    settings: tuple[str, ...]  # all that `draw` depends on
    plots: tuple[str, ...]
    layout: Callable[[], list[Any]]
    draw: Callable[[State], Page]
    layers: Callable[[State, Estimate], list[Layer]] = lambda state, budget: []


def any_alpha(model: Model) -> Model:
    """The key of a sweep over α, which does not depend on the current α."""
    return model.replace(alpha=model.d)


def on_lattice(model: Model) -> Model:
    """The key of a lattice result, which does not depend on ε."""
    return model.replace(epsilon=Model().epsilon)


def alpha_axis(d: int) -> Axis:
    ticks = list(range(highest_alpha(d) + 1))
    names = {2 * d: "2d", d + 1: "d+1", d: "d"}
    text = [f"{tick}<br>{names[tick]}" if tick in names else str(tick) for tick in ticks]
    options = {"tickvals": ticks, "ticktext": text, "tickangle": 0, "range": [-0.1, ticks[-1] + 0.1]}
    return Axis("exponent α", "alpha", options=options)


ALPHA_MARGIN = {"margin": MARGIN | {"b": 62}}


def sweep_layers(
    kind: str, model: Model, budget: Estimate, draw: Callable[[Model, Any], Overlay]
) -> list[Layer]:
    """An exact-lattice sweep over α at a side that fits a short wait, and at a larger one as a long job."""
    largest = max(model.L // 8 * 8, 16)
    sides = [2**power for power in range(4, 25) if 2**power < largest] + [largest]
    fitting = []
    # Multiples of eight keep a quarter of L/2 whole, and an exponent needs the model at L/2 as well.
    for half in at_sides(any_alpha(model), [L // 2 for L in sides]):
        task = Task(kind, half.replace(L=2 * half.L), (highest_alpha(model.d),))
        if not task.estimate().within(budget):
            break
        fitting.append(task)
    quick = [task for task in fitting if task.estimate().seconds <= SHORT_WAIT]

    def layer(name: str, task: Task, replaces: str) -> Layer:
        label = f"Exact lattice at L = {exact(task.model.L)}"
        return Layer(name, label, task, lambda result: draw(task.model, result), SHORT_WAIT, replaces)

    layers = [layer("lattice", task, "") for task in quick[-1:]]
    return layers + [layer("larger-lattice", task, "lattice") for task in fitting[len(quick) :][-1:]]


def python_snippet(model: Model, *lines: str) -> str:
    return "\n".join(["import navsw", "", f"m = navsw.{model!r}", *lines, ""])
