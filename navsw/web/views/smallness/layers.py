"""The view's layers: one answer, for the reader's own network, and figures that take many smaller ones."""

from collections.abc import Callable
from dataclasses import replace

from navsw.language import gettext, gettext_noop
from navsw.model import Model
from navsw.notation import exact
from navsw.solvers.work import LIMIT, Estimate, Progress
from navsw.studies.path_sweeps import (
    MOST_Q,
    PLANS,
    Means,
    Point,
    affordable,
    estimate_plan,
    ladder,
    networks_for,
    points_of,
    search_plan,
)
from navsw.web.page.layers import LONG_WAIT, SHORT_WAIT, Layer, Overlay, filling, shorter
from navsw.web.page.markup import Templates
from navsw.web.page.state import MORE, SEED, State
from navsw.web.page.tasks import Task, any_alpha, on_lattice, work
from navsw.web.page.view import arguments, python_snippet, shown
from navsw.web.views.smallness.claims import equality_plot, levelling_plot, pairs_plot
from navsw.web.views.smallness.curves import AGAINST, PathPlot, turning_plot

render = Templates(__file__)

Draw = Callable[[Model, list[list[Point]]], Overlay]

_STAND_IN_SECONDS = 3.0
_BRIEF_SECONDS = 0.25
_EXTEND = gettext_noop("Extend the shortest paths to L = {side}")
_COMPARE_AGAIN = gettext_noop("Compare every α again at L = {side}")


@work(lambda model, plan, seed: estimate_plan(model, plan))
def search(model: Model, progress: Progress, plan: str, seed: int) -> Means:
    return search_plan(model, plan, seed, progress)


def fitting(model: Model, plan: str, seed: int, limit: Estimate) -> Task:
    return search(affordable(model, plan, limit), plan, seed)


def _swept(model: Model) -> Model:
    """The model as the sweeps take it: with a q that every side allows."""
    return on_lattice(model.replace(q=min(model.q, MOST_Q)))


def answer_task(state: State, budget: Estimate) -> Task:
    """The reader's own network, unless that is out of reach."""
    model, seed = on_lattice(state.model), state[SEED]
    own = search(model, "answer", seed)
    if own.estimate().within(shorter(budget, LONG_WAIT)):
        return own
    return fitting(_swept(model), "answer", seed, shorter(budget, _STAND_IN_SECONDS))


def _roomy(state: State) -> Model:
    """For the plot of ⟨ℓ⟩, whose collapse needs a few sides even where the reader's own is the smallest."""
    model = _swept(state.model)
    return model.replace(L=max(model.L, ladder(model.d)[2]), q=model.q if state[AGAINST] == "size" else 1)


def _paths_python(state: State) -> list[str]:
    plan = state[AGAINST]
    curves = PLANS[plan](fitting(_roomy(state), plan, state[SEED], shorter(LIMIT, _BRIEF_SECONDS)).model)
    return [
        "points = [  # L, q and the number of networks",
        *(f"    {', '.join(str((m.L, m.q, networks_for(m))) for m in curve)}," for curve in curves),
        "]",
        f"paths = [navsw.mean_path(m.replace(L=L, q=q), n, seed={state[SEED]}) for L, q, n in points]",
        *shown(f"navsw.plot(*paths, {arguments(x='L' if plan == 'size' else 'q')})"),
    ]


def python_for(state: State, searched: Model) -> str:
    model = on_lattice(state.model)
    sized = "m" if searched == model else f"m.replace(L={searched.L}, q={searched.q!r})"
    return python_snippet(
        model,
        f"found = navsw.greedy_and_shortest({sized}, {networks_for(searched)}, seed={state[SEED]})",
        "print(found, found.mean_path)",
        'print("L* =", navsw.crossover_length(m))',
        'print("turns small at q =", navsw.crossover_q(m.d, m.alpha, m.L))',
        *_paths_python(state),
    )


def _drawing(task: Task, draw: Draw) -> Callable[[Means], Overlay]:
    plan, seed = task.options
    return lambda found: draw(task.model, points_of(task.model, str(plan), int(seed or 0), found))


def _answer_layers(state: State, budget: Estimate) -> list[Layer]:
    model = on_lattice(state.model)
    if model.q == 0:
        return []

    def draw(searched: Model, curves: list[list[Point]]) -> Overlay:
        point = curves[0][0]
        marks = {"shortest": PathPlot(state).yours(point)} if searched == model else {}
        words = render("answer", model=model, point=point, networks=networks_for(searched))
        return Overlay(marks, {"smallness-answer": words}, data={"python": python_for(state, searched)})

    task, own = answer_task(state, budget), search(model, "answer", state[SEED])
    label = gettext("Shortest paths at L = {side}", side=exact(task.model.L))
    layers = [filling("answer", label, task, _drawing(task, draw), "shortest")]
    if task != own:
        label = gettext_noop("Shortest paths at your L")
        layers.append(Layer("largest-answer", label, own, _drawing(own, draw), replaces="answer"))
    return layers


def _draw_across(model: Model, curves: list[list[Point]]) -> Overlay:
    fixed, scaled, *growing = curves
    plots = {"findable": pairs_plot(model.d, fixed), "equality": equality_plot(model, scaled)}
    return Overlay(plots=plots | {"levelling": levelling_plot(model, growing)})


def _draw_turning(model: Model, curves: list[list[Point]]) -> Overlay:
    return Overlay(plots={"turning": turning_plot(curves)})


def _draw_findable(model: Model, curves: list[list[Point]]) -> Overlay:
    return Overlay(plots={"findable": pairs_plot(model.d, curves[0])})


def _figure(name: str, task: Task, draw: Draw, same_at: State, *plots: str) -> Layer:
    label = gettext_noop("Shortest paths")
    return filling(name, label, task, _drawing(task, draw), *plots, same_at=same_at.at(task.model))


def _offer(first: Layer, larger: Task, draw: Draw, same_at: State, words: str) -> list[Layer]:
    """The figures of a layer again, on larger networks, if the reader asks. `words` have a {side}."""
    if larger == first.task:
        return []
    name, label = f"larger-{first.name}", gettext(words, side=exact(larger.model.L))
    return [
        Layer(
            name, label, larger, _drawing(larger, draw), replaces=first.name, same_at=same_at.at(larger.model)
        )
    ]


def layers(state: State, budget: Estimate) -> list[Layer]:
    model, against, seed = _swept(state.model), state[AGAINST], state[SEED]
    plain = State(view=state.view).having(SEED, seed)

    def within(seconds: float, swept: Model, plan: str) -> Task:
        return fitting(swept, plan, seed, shorter(budget, seconds))

    def draw_paths(model: Model, curves: list[list[Point]]) -> Overlay:
        return Overlay(plots={"shortest": PathPlot(state).plot(curves)})

    roomy = _roomy(state)
    paths = _figure("paths", within(_BRIEF_SECONDS, roomy, against), draw_paths, state, "shortest")
    answer, every_alpha = _answer_layers(state, budget), within(SHORT_WAIT, any_alpha(model), "across")
    if not state[MORE]:
        # At the side that it has while More is open, so that opening that changes no number.
        findable = _figure(
            "across", search(every_alpha.model, "fixed q", seed), _draw_findable, plain, "findable"
        )
        return [*answer[:1], paths, findable, *answer[1:]]

    across = _figure("across", every_alpha, _draw_across, plain, "findable", "equality", "levelling")
    turns = within(_BRIEF_SECONDS, any_alpha(model).replace(q=1), "turning")
    return [
        *answer[:1],
        paths,
        replace(across, follows=(MORE,)),
        _figure("turning", turns, _draw_turning, plain, "turning"),
        *answer[1:],
        *_offer(paths, within(LONG_WAIT, roomy, against), draw_paths, state, _EXTEND),
        *_offer(across, within(LONG_WAIT, any_alpha(model), "across"), _draw_across, plain, _COMPARE_AGAIN),
    ]
