"""One message on one seeded network, or a race between three."""

from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any

from dash import html

from navsw.model import Model
from navsw.notation import rounded
from navsw.solvers.work import Estimate
from navsw.studies.optimum import winning_side
from navsw.web.page.layers import SHORT_WAIT, Layer, Overlay
from navsw.web.page.markup import Templates
from navsw.web.page.plots import Axis, Json, Plot, Series, colour, joined, line, markers
from navsw.web.page.state import SEED, State
from navsw.web.page.tasks import any_alpha
from navsw.web.page.view import HOW_FAST, Page, View, python_snippet
from navsw.web.page.widgets import (
    action,
    layer_strip,
    player,
    plot_panel,
    row,
    slot,
    switch,
    text_field,
    toggle,
)
from navsw.web.views.routes.route_map import heat_series, route_map
from navsw.web.views.routes.settings import HEAT, RACE, SOURCE
from navsw.web.views.routes.stage import MOST_SHORTCUTS_PER_SITE, Journey, Stage, drawable, journey
from navsw.web.views.routes.tasks import HISTOGRAM_ROUTES, heat_map, many_routes, race_means, racers

render = Templates(__file__)

_RACERS = {"race-uniform": "α = 0", "race-navigable": "α = d", "race-local": "α = 2d"}


def _layout() -> list[Any]:
    bar = [
        switch("Mode", "race", {"0": "One route", "1": "Race"}),
        action("New network", "reseed"),
        toggle("Heat map", "heat"),
        text_field("Source", "source"),
    ]
    side = html.Div([plot_panel("distance", "Distance left"), plot_panel("histogram", "Many routes")])
    return [
        slot("routes-answer", "answer"),
        player(*bar),
        html.Div([plot_panel("route", "The network"), side], className="panels"),
        plot_panel("race", "The race"),
        row(*(plot_panel(name, title) for name, title in _RACERS.items())),
        slot("race-notes", "prose"),
        layer_strip("routes"),
    ]


def _distance_plot(stage: Stage, trip: Journey) -> Plot:
    def series(name: str, sites: list[int], style: Json) -> Series:
        left = [stage.distance(site) for site in sites]
        return Series(
            name, "network", list(range(len(sites))), left, style | {"mode": "lines+markers"}, stage.model
        )

    greedy = series(
        "greedy route", trip.greedy.sites.tolist(), line("simulation") | markers("simulation", "circle", 5)
    )
    style = line("shortest", 2, "dot") | markers("shortest", "diamond", 6)
    shortest = series("shortest path", trip.shortest.sites.tolist(), style)
    steps, farthest = max(trip.greedy.steps, 1), max(*shortest.y, 1)
    x = Axis("step", "step", options={"range": [-0.02 * steps, 1.03 * steps]})
    y = Axis("distance left", "distance", options={"range": [-0.05 * farthest, 1.08 * farthest]})
    summary = "The greedy message always gets closer. The shortest path may first move away."
    return Plot(x, y, [shortest, replace(greedy, frames=[(0, n + 1) for n in greedy.x])], summary)


def _captions(stage: Stage, trip: Journey) -> list[str]:
    left = [stage.distance(site) for site in trip.greedy.sites.tolist()]
    captions = []
    for step, (ends, jump) in enumerate(zip(trip.offers, trip.greedy.by_shortcut, strict=True)):
        best = "Its shortcut" if len(ends) == 1 else f"The best of its {len(ends)} shortcuts"
        if not ends:
            choice = "This site has no shortcut, so the message steps to a neighbour."
        elif jump:
            choice = f"{best} ends {left[step + 1]} from the target, so the message takes it."
        else:
            closest = min(map(stage.distance, ends))
            choice = f"{best} ends {closest} from the target, so a neighbour does as well or better."
        captions.append(f"Step {step}: {left[step]} from the target. {choice}")
    return [*captions, f"Arrived after {len(captions)} steps. Press Play to watch the journey."]


def _single(state: State, stage: Stage, facts: Json) -> Page:
    trip = journey(stage, state[SEED])
    greedy, shortest = trip.greedy.steps, trip.shortest.steps
    summary = (
        f"A greedy route of {greedy} steps and the shortest path, of {shortest}. Click to choose the source."
    )
    summary += " Opposite edges are joined: a move that leaves at a label returns at its twin." * (
        stage.model.d == 2
    )
    spread = f"{HISTOGRAM_ROUTES} routes from this source, each on a fresh network, against the exact mean."
    plots = {
        "route": route_map(stage, trip, summary, shortest=True),
        "distance": _distance_plot(stage, trip),
        "histogram": Plot(
            Axis("steps taken", "steps"), Axis("routes", "routes"), [], spread, {"bargap": 0.1}
        ),
    }
    answer = render("routes:single", greedy=greedy, shortest=shortest, **facts)
    return Page(plots, {"routes-answer": answer, "race-notes": ""}, captions=_captions(stage, trip))


@lru_cache(maxsize=32)
def _clear_win(model: Model) -> int | None:
    # A lead of two over a quarter of the side is still a win from the farthest source.
    return winning_side(model, lead=2, method="shells")


def _race_notes(state: State, means: list[float] | None) -> str:
    side = _clear_win(any_alpha(state.model).replace(L=1024))
    return render("routes:race_notes", model=state.model, means=means, side=side)


def _race(state: State, stage: Stage, facts: Json) -> Page:
    plots, left = {}, {}
    for (name, title), model in zip(_RACERS.items(), racers(stage.model), strict=True):
        lane = replace(stage, model=model)
        trip = journey(lane, state[SEED])
        left[title] = [lane.distance(site) for site in trip.greedy.sites.tolist()]
        plots[name] = route_map(lane, trip, f"{title}: {trip.greedy.steps} steps.", shortest=False)
    steps = {title: len(distances) - 1 for title, distances in left.items()}
    captions = [
        f"Step {step}. "
        + "; ".join(
            f"{title} is {left[title][step]} away" if step < total else f"{title} arrived in {total}"
            for title, total in steps.items()
        )
        + "."
        for step in range(max(steps.values()) + 1)
    ]
    lanes = [
        Series(
            t,
            "network",
            list(range(len(y))),
            y,
            joined(f"regime-{n}", "circle"),
            model,
            label=t,
            frames=[(0, k + 1) for k in range(len(y))],
        )
        for (t, y), n, model in zip(left.items(), (1, 3, 5), racers(stage.model), strict=True)
    ]
    x = Axis("step", "step", options={"range": [0, max(*steps.values(), 1)]})
    y = Axis("distance left", "distance", options={"range": [0, stage.distance(stage.source_site) + 1]})
    plots["race"] = Plot(x, y, lanes, "Three messages leave the same site.")
    answer = render("routes:race", steps=steps, **facts)
    return Page(
        plots,
        {"routes-answer": answer, "race-notes": _race_notes(state, None)},
        captions=captions,
        data={"rewound": True},
    )


def _draw(state: State) -> Page:
    if not drawable(state.model):
        answer = render("routes:undrawable", model=state.model, most=MOST_SHORTCUTS_PER_SITE)
        return Page(html={"routes-answer": answer, "race-notes": ""})
    stage = Stage.of(state)
    facts = {
        "drawn": stage.model,
        "chosen": state.model,
        "seed": state[SEED],
        "start": stage.offset(stage.source_site),
    }
    page = (_race if state[RACE] else _single)(state, stage, facts)
    python = python_snippet(
        stage.model,
        f"for alpha in {[m.alpha for m in (racers(stage.model) if state[RACE] else [stage.model])]}:",
        f"    network = navsw.draw_network(m.replace(alpha=alpha), seed={state[SEED]})",
        f"    routes = network.greedy_route({stage.source_site}), network.shortest_path({stage.source_site})",
        '    print("greedy and shortest steps:", *(route.steps for route in routes))',
        f'    print("exact mean:", navsw.field(m.replace(alpha=alpha))[{stage.source}])',
    )
    return replace(page, python=python)


def _layers(state: State, budget: Estimate) -> list[Layer]:
    if not drawable(state.model):
        return []
    stage = Stage.of(state)
    model = stage.model

    def draw_histogram(result: Json) -> Overlay:
        bars = {"type": "bar", "marker": {"color": colour("simulation")}}
        name = f"simulated: mean {rounded(result['mean'], 4)} ± {rounded(result['stderr'], 2)}"
        exact = ([result["exact"]] * 2, [0, 1.08 * max(result["counts"])])
        series = [
            Series(name, "simulation", result["steps"], result["counts"], bars, model),
            Series(
                f"exact lattice mean: {rounded(result['exact'], 4)}",
                "lattice",
                *exact,
                line("lattice", 3),
                model,
            ),
        ]
        return Overlay({"histogram": series})

    def heat(plot: str, lane: Model) -> Layer:
        def draw(result: Any) -> Overlay:
            return Overlay({plot: heat_series(replace(stage, model=lane), result)})

        return Layer(f"heat-{plot}", "Heat map", heat_map(lane), draw, SHORT_WAIT)

    if state[RACE]:
        task = race_means(any_alpha(model), *stage.source)
        main = Layer(
            "race",
            "Exact means",
            task,
            lambda means: Overlay(html={"race-notes": _race_notes(state, means)}),
            SHORT_WAIT,
        )
    else:
        task = many_routes(model, state[SEED], *stage.source)
        main = Layer("histogram", "Many routes", task, draw_histogram, SHORT_WAIT)
    lanes = dict(zip(_RACERS, racers(model), strict=True)) if state[RACE] else {"route": model}
    return [*(heat(plot, lane) for plot, lane in lanes.items() if state[HEAT]), main]


VIEW = View(
    "routes",
    "Routes",
    HOW_FAST,
    Path(__file__).parent,
    _layout,
    _draw,
    _layers,
    settings=(SEED, SOURCE, HEAT, RACE),
    plots=("route", "distance", "histogram", "race", *_RACERS),
    showing=lambda plot, state: state.having(RACE, plot.startswith("race")),
)
