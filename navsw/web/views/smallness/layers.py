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
from navsw.web.views.smallness.searches import QUICK_SECONDS, Point, growing, largest, points_of, search

render = Templates(__file__)

Draw = Callable[[Model, list[list[Point]]], Overlay]

_QUICK_ANSWER_SECONDS = 0.05
_UNASKED_SECONDS = 3.0
_UNASKED_ANSWER_SECONDS = 6.0  # which admits the default network


def swept(model: Model) -> Model:
    """The model as the sweeps take it: with a q that every side allows."""
    return on_lattice(model.replace(q=min(model.q, MOST_Q)))


def _chain(
    name: str, label: str, tasks: list[Task], draw: Draw, unasked: float, plainer: State | None = None
) -> list[Layer]:
    """Layers for the quick, the larger and the largest task, each in place of the one before."""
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
    return layers


def _sweep(
    name: str, label: str, plan: str, model: Model, plainer: State, draw: Draw, limit: Estimate
) -> list[Layer]:
    tasks = growing(model, plan, plainer[SEED], limit)
    chosen = [largest(tasks, QUICK_SECONDS), largest(tasks, _UNASKED_SECONDS), tasks[-1]]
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
        words = render("answer", model=state.model, point=point)
        note = f"{networks_for(model)} networks, with about 256 random pairs of sites in each."
        return Overlay({"shortest": PathPlot(state).yours(point) * own}, {"smallness-answer": words}, note)

    if state.model.q == 0:
        return []
    return _chain("answer", "Your α at", answer_tasks(state, budget), draw, _UNASKED_ANSWER_SECONDS)


def layers(state: State, budget: Estimate) -> list[Layer]:
    model, against = swept(state.model), state[AGAINST]
    roomy = model.replace(L=max(model.L, ladder(model.d)[2]))  # a curve against L needs a few sides
    plain = State(view=state.view).having(SEED, state[SEED])

    def curves(at: Model, found: list[list[Point]]) -> Overlay:
        return Overlay(plots={"shortest": PathPlot(state).plot(found)})

    def pairs(at: Model, found: list[list[Point]]) -> Overlay:
        return Overlay(plots={"findable": pairs_plot(at.d, found[0])})

    def turning(at: Model, found: list[list[Point]]) -> Overlay:
        return Overlay(plots={"turning": turning_plot(found)})

    def claims(at: Model, found: list[list[Point]]) -> Overlay:
        plots = {"levelling": levelling_plot(at, found[1:]), "equality": equality_plot(at, found[0])}
        return Overlay(plots=plots)

    own_curves = roomy if against == "size" else roomy.replace(q=1)
    any_q, soon = any_alpha(model).replace(q=1), _within(budget, _UNASKED_SECONDS)
    chains = [
        _answer_layers(state, budget),
        _sweep("paths", "Shortest paths up to", against, own_curves, state, curves, soon),
        _sweep("pairs", "Greedy and shortest at", "pairs", any_alpha(model), plain, pairs, budget),
        _sweep(
            "turning", "Turning small at", "turning", any_q, plain, turning, _within(budget, QUICK_SECONDS)
        ),
        _sweep("claims", "Scaled q up to", "claims", any_alpha(roomy), plain, claims, budget),
    ]
    # Layers are fetched in this order, so every figure shows before any is improved.
    return [chain[n] for n in range(3) for chain in chains if n < len(chain)]
