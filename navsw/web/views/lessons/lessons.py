"""A lesson's card, with the numbers in its text computed at the settings of its steps."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from string import Formatter

from navsw.notation import rounded
from navsw.solvers import solve
from navsw.studies.collapse import companions, scale, universal
from navsw.studies.exponents import exponent
from navsw.studies.optimum import best_alpha
from navsw.studies.policies import rescale
from navsw.web.curriculum import LESSONS
from navsw.web.markup import render
from navsw.web.state import State, step_state
from navsw.web.tasks import small_field
from navsw.web.views.stage import Stage, journey


def _collapse_gap(state: State) -> float:
    """In percent, how far from the universal curve the worst of the plotted curves ends."""
    return 100 * max(
        abs(scale(m) * solve(m).time / universal(m.d, m.alpha, scale(m) * m.L / 4) - 1)
        for m in companions(state.model)
    )


def _slope_spread(state: State) -> float:
    slopes = [solve(m).time / m.L for m in companions(state.model)]
    return max(slopes) / min(slopes)


def _shortest_detour(state: State) -> float:
    stage = Stage.of(state)
    return max(map(stage.distance, journey(stage, state.seed).shortest.sites.tolist()))


QUANTITIES: dict[str, Callable[[State], float]] = {
    "time": lambda state: solve(state.model).time,
    "cost": lambda state: solve(state.model).cost,
    "exponent": lambda state: exponent(state.model),
    "best_alpha": lambda state: best_alpha(state.model),
    "best_time": lambda state: solve(state.model.replace(alpha=best_alpha(state.model))).time,
    "scaled_q": lambda state: rescale(state.model, "small-world").q,
    "scaled_time": lambda state: solve(rescale(state.model, "small-world")).time,
    "scaled_cost": lambda state: solve(rescale(state.model, "small-world")).cost,
    "scaled_lattice_time": lambda state: solve(rescale(state.model, "small-world"), "lattice").time,
    "equal_cost_time": lambda state: solve(rescale(state.model, "equal-cost")).time,
    "natural_length": lambda state: 1 / scale(state.model),
    "fastest_companion": lambda state: min(solve(m).time for m in companions(state.model)),
    "slowest_companion": lambda state: max(solve(m).time for m in companions(state.model)),
    "collapse_gap": _collapse_gap,
    "slope_spread": _slope_spread,
    "start_distance": lambda state: Stage.of(state).distance(Stage.of(state).source_site),
    "greedy_steps": lambda state: journey(Stage.of(state), state.seed).greedy.steps,
    "shortest_steps": lambda state: journey(Stage.of(state), state.seed).shortest.steps,
    "shortest_detour": _shortest_detour,
    "exact_mean": lambda state: float(small_field(Stage.of(state).model)[Stage.of(state).source]),
}


@cache
def fact(lesson: str, name: str) -> float:
    number, step = next((n, step) for n, step in enumerate(LESSONS[lesson].steps, 1) if name in step.facts)
    return QUANTITIES[step.facts[name]](step_state(lesson, number))


def step_text(lesson: str, step: int) -> str:
    text = LESSONS[lesson].steps[step - 1].text
    names = [name for _, name, _, _ in Formatter().parse(text) if name]
    return text.format_map({name: rounded(fact(lesson, name)) for name in names})


def lesson_card(state: State) -> str:
    if not state.lesson:
        return ""
    planned = step_state(state.lesson, state.step)
    subject = {key: getattr(state, key) for key in ("model", "view", "seed", "source", "race")}
    names = list(LESSONS)
    number = names.index(state.lesson) + 1
    return render(
        "lessons:card",
        lesson=LESSONS[state.lesson],
        number=number,
        state=state,
        text=step_text(state.lesson, state.step),
        moved=replace(planned, **subject) != planned,
        following=names[number] if number < len(names) else "",
    )
