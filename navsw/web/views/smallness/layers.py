"""Each figure at a small side at once, at a larger one soon after, and at the largest when asked."""

from collections.abc import Callable
from dataclasses import replace

from navsw.model import Model
from navsw.notation import exact
from navsw.solvers.work import Estimate
from navsw.web.page.layers import SHORT_WAIT, Layer, Overlay
from navsw.web.page.markup import Templates
from navsw.web.page.state import SEED, State
from navsw.web.page.tasks import Task, any_alpha, on_lattice
from navsw.web.views.smallness.claims import equality_plot, levelling_plot
from navsw.web.views.smallness.curves import AGAINST, PathPlot, turning_plot
from navsw.web.views.smallness.pairs import pairs_plot
from navsw.web.views.smallness.plans import MOST_Q, ladder, networks_for
from navsw.web.views.smallness.searches import Point, growing, largest, points_of, search

render = Templates(__file__)

Draw = Callable[[Model, list[list[Point]]], Overlay]

_QUICK_SECONDS = 0.25
_QUICK_ANSWER_SECONDS = 0.05
_UNASKED_SECONDS = 3.0
_UNASKED_ANSWER_SECONDS = 6.0  # which admits the default network


def swept(model: Model) -> Model:
    """The model as the sweeps take it: with a q that every side allows."""
    return on_lattice(model.replace(q=min(model.q, MOST_Q)))


def _chain(
    name: str, label: str, tasks: list[Task], draw: Draw, unasked: float, plainer: State | None = None
) -> list[Layer]:
    """Layers for the quick, the larger and the largest task, each in place of the one before.

    At most one is a job that starts itself. Three chains can have one, and a visitor may have three.
    """
    layers: list[Layer] = []

    def add(prefix: str, task: Task) -> None:
        layer = Layer(
            prefix + name,
            f"{label} L = {exact(task.model.L)}",
            task,
            lambda result: draw(task.model, points_of(task, result)),
            SHORT_WAIT,
            layers[-1].name if layers else "",
            plainer and plainer.at(task.model),
            task.estimate().seconds <= unasked,
        )
        layers.append(layer)

    for prefix, task in zip(("", "larger-", "largest-"), tasks, strict=False):
        if not layers or task != layers[-1].task:
            add(prefix, task)
    if len(layers) > 1 and layers[1].starts_itself and not layers[0].is_quick:
        return layers[1:]
    return layers


def _sweep(
    name: str, label: str, tasks: list[Task], plainer: State, draw: Draw, quick: float = _QUICK_SECONDS
) -> list[Layer]:
    chosen = [largest(tasks, quick), largest(tasks, _UNASKED_SECONDS), tasks[-1]]
    return _chain(name, label, chosen, draw, _UNASKED_SECONDS, plainer)


def _within(budget: Estimate, seconds: float) -> Estimate:
    return replace(budget, seconds=min(budget.seconds, seconds))


def answer_tasks(state: State, budget: Estimate) -> list[Task]:
    """Smaller networks that stand in for the reader's own, and last that one, however large."""
    model, seed = on_lattice(state.model), state[SEED]
    tasks = growing(swept(model), "answer", seed, _within(budget, _UNASKED_ANSWER_SECONDS))
    own = search(model, "answer", seed)
    soon = own.estimate().within(_within(budget, _UNASKED_ANSWER_SECONDS))
    if own.estimate().seconds <= _QUICK_ANSWER_SECONDS:
        return [own]
    return [largest(tasks, _QUICK_ANSWER_SECONDS), own if soon else tasks[-1], own]


def _answer_layers(state: State, budget: Estimate) -> list[Layer]:
    def draw(model: Model, curves: list[list[Point]]) -> Overlay:
        point, own = curves[0][0], model == on_lattice(state.model)
        words = render("answer", model=state.model, point=point, fits=fits)
        note = f"{networks_for(model)} networks, with about 256 random pairs of sites in each."
        return Overlay({"shortest": PathPlot(state).yours(point) * own}, {"smallness-answer": words}, note)

    if state.model.q == 0:
        return []
    tasks = answer_tasks(state, budget)
    fits = tasks[-1].estimate().within(budget)
    return _chain("answer", "Your α at", tasks, draw, _UNASKED_ANSWER_SECONDS)


def _draw_across(model: Model, curves: list[list[Point]]) -> Overlay:
    fixed, scaled, *growing = curves
    plots = {"findable": pairs_plot(model.d, fixed), "equality": equality_plot(model, scaled)}
    return Overlay(plots=plots | {"levelling": levelling_plot(model, growing)})


def _draw_turning(model: Model, curves: list[list[Point]]) -> Overlay:
    return Overlay(plots={"turning": turning_plot(curves)})


def layers(state: State, budget: Estimate) -> list[Layer]:
    model, against, seed = swept(state.model), state[AGAINST], state[SEED]
    plain = State(view=state.view).having(SEED, seed)

    def draw_paths(model: Model, curves: list[list[Point]]) -> Overlay:
        return Overlay(plots={"shortest": PathPlot(state).plot(curves)})

    # The collapse needs a few sides, even where the reader's own is the smallest.
    roomy = model.replace(L=max(model.L, ladder(model.d)[2]), q=model.q if against == "size" else 1)
    paths = growing(roomy, against, seed, _within(budget, _UNASKED_SECONDS))
    across = growing(any_alpha(model), "across", seed, budget)
    turning = growing(any_alpha(model).replace(q=1), "turning", seed, _within(budget, _QUICK_SECONDS))
    chains = [
        _answer_layers(state, budget),
        _sweep("paths", "Shortest paths up to", paths, state, draw_paths),
        _sweep("across", "Every α at", across, plain, _draw_across, SHORT_WAIT),
        _sweep("turning", "Turning small at", turning, plain, _draw_turning),
    ]
    # Layers are fetched in this order, so every figure shows before any is improved.
    return [chain[n] for n in range(3) for chain in chains if n < len(chain)]
