"""One message on one seeded network."""

from dataclasses import replace
from itertools import pairwise

from navsw.web.page.layers import Layer
from navsw.web.page.markup import Templates
from navsw.web.page.plots import Plot
from navsw.web.page.state import SEED, State
from navsw.web.page.view import Page, python_snippet
from navsw.web.views.routes.charts import chart_of
from navsw.web.views.routes.distance import descent, distance_axes
from navsw.web.views.routes.histogram import ROUTES, empty_histogram, histogram_layer
from navsw.web.views.routes.paint import HEAT_WORDS, heat_layer
from navsw.web.views.routes.route_map import growing, route_map, strokes_of
from navsw.web.views.routes.settings import FRAME, HEAT
from navsw.web.views.routes.stage import MOST_OFFERS, Journey, Offer, Stage, facts, journey

render = Templates(__file__)


def _distance_plot(stage: Stage, trip: Journey) -> Plot:
    steps = trip.greedy.steps
    greedy = descent(stage, "greedy route", trip.greedy, ("simulation", "circle", "solid"), steps)
    shortest = descent(stage, "shortest path", trip.shortest, ("shortest", "diamond", "dot"), steps)
    summary = "A greedy message takes whichever link of its site ends nearest the target."
    if any(after > before for before, after in pairwise(shortest.y)):
        summary += " This shortest path also moves away from it."
    series = [replace(shortest, label_at=0.8), replace(greedy, frames=growing(steps + 1), label_at=0.6)]
    return Plot(*distance_axes(steps, max(shortest.y)), series, summary)


def _choice(stage: Stage, offer: Offer, jump: bool) -> str:
    if not offer.count:
        return "This site has no shortcut, so the message steps to a neighbour."
    best = "Its shortcut" if offer.count == 1 else f"The best of its {offer.count} shortcuts"
    best += f" ({MOST_OFFERS} are drawn)" * (offer.count > MOST_OFFERS)
    left = stage.distance(offer.ends[0])
    verdict = "the message takes it" if jump else "a neighbour is at least as good"
    return f"{best} ends {f'{left} away' if left else 'on the target'}, so {verdict}."


def _captions(stage: Stage, trip: Journey) -> list[str]:
    steps, jumps = trip.greedy.steps, trip.greedy.by_shortcut.tolist()
    captions = [
        f"Step {step}: {left} from the target. {_choice(stage, offer, jump)}"
        for step, (left, offer, jump) in enumerate(
            zip(stage.distances(trip.greedy), trip.offers, jumps, strict=False)
        )
    ]
    arrived = f"Arrived after {steps} step{'s' * (steps != 1)}, {sum(jumps) or 'none'} by shortcut."
    return [*captions, f"{arrived} Press Play to watch the journey." if steps else "There is no way to go."]


def draw(state: State, stage: Stage) -> Page:
    chart, trip = chart_of(stage), journey(stage, state[SEED])
    box = chart.frame(state[FRAME], strokes_of(chart, [trip.greedy, trip.shortest]))
    plots = {
        "route": route_map(chart, trip, box, chart.words(box) + HEAT_WORDS * state[HEAT]),
        "distance": _distance_plot(stage, trip),
        "histogram": empty_histogram(stage),
    }
    counts = {"greedy": trip.greedy.steps, "shortest": trip.shortest.steps}
    python = python_snippet(
        stage.model,
        f"site, source = {stage.source_site}, {stage.source}",
        f"network = navsw.draw_network(m, seed={state[SEED]})",
        "routes = network.greedy_route(site), network.shortest_path(site)",
        'print("greedy and shortest steps:", *(route.steps for route in routes))',
        f"print(navsw.simulate(m, {ROUTES}, seed={state[SEED]}, source=source))",
        "from navsw.studies import steps",
        "print(steps.flow(m, source).distribution)  # .probabilities[n] is the chance of n steps",
    )
    words = {"routes-answer": render("routes:single", **counts, **facts(state, stage)), "race-notes": ""}
    return Page(plots, words, python, _captions(stage, trip))


def layers(state: State, stage: Stage) -> list[Layer]:
    return [
        *[heat_layer("route", chart_of(stage), "mean steps, τ")] * state[HEAT],
        histogram_layer(stage, state[SEED]),
    ]
