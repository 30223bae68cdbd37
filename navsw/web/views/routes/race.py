"""Three messages from one source, on networks that differ in α. No word names the winner before the end."""

from dataclasses import replace

from navsw.language import gettext, gettext_noop, ngettext
from navsw.model import Model
from navsw.plotting.charts import chart_of
from navsw.plotting.plots import Plot, Series, markers
from navsw.plotting.route_map import descent, distance_axes, growing, route_map, strokes_of
from navsw.results import Json
from navsw.solvers import lattice, solve
from navsw.solvers.work import Estimate, Progress, total
from navsw.studies.journeys import Journey, Stage, journey
from navsw.studies.optimum import winning_side
from navsw.web.page.counting import COUNTED_STEPS
from navsw.web.page.layers import SHORT_WAIT, Layer, Overlay
from navsw.web.page.markup import Templates
from navsw.web.page.state import MORE, SEED, State
from navsw.web.page.tasks import any_alpha, work
from navsw.web.page.view import Page, python_snippet, shown
from navsw.web.views.routes.paint import for_player, heat_layer, key_words, mean_steps
from navsw.web.views.routes.stage import FRAME, HEAT, facts

render = Templates(__file__)

LANES = {"race-uniform": "α = 0", "race-navigable": "α = d", "race-local": "α = 2d"}
PLOTS = ("race", *LANES)
_LOOKS = (
    ("regime-1", "square", "solid"),
    ("regime-3", "circle", "solid"),
    ("regime-4", "triangle-up", "solid"),
)
_SHORTCUTS = (
    gettext_noop("A shortcut may end anywhere, with equal chance."),
    gettext_noop("Each doubling of length holds about as many shortcuts."),
    gettext_noop("Most shortcuts are short."),
)
_CLEAR_LEAD = 2


def racers(model: Model) -> list[Model]:
    return [model.replace(alpha=n * model.d) for n in range(len(LANES))]


def _lanes(stage: Stage) -> list[Stage]:
    return [replace(stage, model=model) for model in racers(stage.model)]


@work(lambda model, *source: total([lattice.estimate_field(racer) for racer in racers(model)]))
def race_means(model: Model, progress: Progress, *source: int) -> list[float]:
    return [float(mean_steps(racer)[source]) for racer in racers(model)]


@work(lambda model: Estimate(0.15, 3e7))
def clear_win(model: Model, progress: Progress) -> Json:
    """A side at which α = d has a clear lead, if there is one, and the racers' times there."""
    side = winning_side(model, _CLEAR_LEAD, method=COUNTED_STEPS)
    times = [solve(racer, COUNTED_STEPS).time for racer in racers(model.resized(side))] if side else []
    return {"side": side, "times": times}


def _race_plot(lanes: list[Stage], trips: list[Journey]) -> Plot:
    longest = max(trip.greedy.steps for trip in trips)
    curves: list[Series] = []
    heads: list[Series] = []
    for name, lane, trip, look in zip(LANES.values(), lanes, trips, _LOOKS, strict=True):
        steps = trip.greedy.steps
        curve = replace(descent(lane, name, trip.greedy, look, longest), frames=growing(steps + 1))
        taken = ngettext("{n} step", "{n} steps", steps, n=format(steps, ","))
        curves.append(for_player(curve, lastLabel=f"{name}: {taken}"))
        head = replace(curve, style=markers(look[0], look[1], 13), label="", data=False)
        heads.append(replace(head, frames=[(n, n + 1) for n in range(steps + 1)]))
    summary = gettext(
        "Three greedy messages start together, each on a network of its own. The first to arrive wins."
    )
    return Plot(*distance_axes(longest, lanes[0].reach), [*curves, *heads], summary)


def _captions(left: dict[str, list[int]]) -> list[str]:
    def standing(name: str, step: int) -> str:
        steps = len(left[name]) - 1
        if step < steps:
            return gettext("{racer} is {distance} away", racer=name, distance=left[name][step])
        return gettext("{racer} arrived in {steps}", racer=name, steps=steps)

    start, *_ = next(iter(left.values()))
    captions = [gettext("Step 0: all three are {distance} from the target.", distance=start)]
    for step in range(1, max(map(len, left.values()))):
        standings = "; ".join(standing(name, step) for name in left)
        captions.append(gettext("Step {step}: {standings}.", step=step, standings=standings))
    return captions


def _maps(state: State, lanes: list[Stage], trips: list[Journey]) -> tuple[dict[str, Plot], str]:
    """Each racer's map, and how to read them. They have one frame, so that they can be compared."""
    chart, plots = chart_of(lanes[0]), {}
    box = chart.frame(state[FRAME], strokes_of(chart, [trip.greedy for trip in trips]))
    for name, lane, trip, look, words in zip(LANES, lanes, trips, _LOOKS, _SHORTCUTS, strict=True):
        summary = gettext(words) if lane.model.q else gettext("No shortcuts.")
        plots[name] = route_map(chart_of(lane), trip, box, summary, look[0])
    return plots, render("routes:race_key", model=lanes[0].model, legend=key_words(state, chart, box))


def draw(state: State, stage: Stage) -> Page:
    lanes = _lanes(stage)
    trips = [journey(lane, state[SEED]) for lane in lanes]
    plots, key = _maps(state, lanes, trips) if state[MORE] else ({}, "")
    plots = {"race": _race_plot(lanes, trips), **plots}
    left = {name: stage.distances(trip.greedy) for name, trip in zip(LANES.values(), trips, strict=True)}
    steps = {name: len(distances) - 1 for name, distances in left.items()}
    words_by_slot = {
        "routes-answer": render("routes:race", steps=steps, **facts(state, stage)),
        "race-notes": render("routes:race_notes", model=stage.model),
        "race-key": key,
        "race-means": render("routes:race_means", means=None),
        "race-lead": "",
    }
    python = python_snippet(
        any_alpha(stage.model),
        "routes = []",
        f"for alpha in {[lane.model.alpha for lane in lanes]}:",
        "    racer = m.replace(alpha=alpha)",
        f"    route = navsw.draw_network(racer, seed={state[SEED]}).greedy_route({stage.source})",
        f'    print("steps:", route.steps, "exact mean:", navsw.field(racer)[{stage.source}])',
        "    routes.append(route)",
        *shown('navsw.plot(*routes, y="distance")'),
    )
    return Page(plots, words_by_slot, python, _captions(left), {"rewound": True}, controls=("d", "q", "L"))


def layers(state: State, stage: Stage) -> list[Layer]:
    model = any_alpha(stage.model)

    def draw_means(means: list[float]) -> Overlay:
        by_name = dict(zip(LANES.values(), means, strict=True))
        return Overlay(html={"race-means": render("routes:race_means", means=by_name)})

    def draw_lead(found: Json) -> Overlay:
        return Overlay(html={"race-lead": render("routes:race_lead", model=model, **found)})

    found = []
    if state[HEAT] and state[MORE]:
        found += [heat_layer(name, chart_of(lane)) for name, lane in zip(LANES, _lanes(stage), strict=True)]
    found.append(
        Layer("race", gettext_noop("Exact means"), race_means(model, *stage.source), draw_means, SHORT_WAIT)
    )
    if model.q > 0:
        found.append(
            Layer(
                "clear-win",
                gettext_noop("A size at which α = d wins clearly"),
                clear_win(model.replace(L=1024)),
                draw_lead,
                SHORT_WAIT,
            )
        )
    return found
