"""One message on one seeded network, beside many from the same source."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from navsw.language import gettext, gettext_noop, ngettext
from navsw.model import Model
from navsw.notation import rounded
from navsw.plotting.charts import chart_of
from navsw.plotting.histograms import STEPS_TAKEN, exact_curve, simulated_bars, steps_axis
from navsw.plotting.plots import Axis, Plot, Series, held, line
from navsw.plotting.route_map import descent, distance_axes, growing, route_map, strokes_of
from navsw.results import Json, plain
from navsw.solvers import simulation
from navsw.solvers.steps import master
from navsw.solvers.work import Estimate, Progress, total
from navsw.studies.journeys import MOST_OFFERS, Journey, Offer, Stage, journey
from navsw.studies.spread import Histogram
from navsw.studies.steps import distribution
from navsw.web.page.layers import Layer, Overlay, filling
from navsw.web.page.markup import Templates
from navsw.web.page.state import CHECKS, SEED, State
from navsw.web.page.tasks import work
from navsw.web.page.view import Page, python_snippet, shown
from navsw.web.views.routes.paint import heat_layer, key_words
from navsw.web.views.routes.stage import FRAME, HEAT, facts

render = Templates(__file__)

ROUTES = 1000
_MANY = gettext_noop(
    "The curve is the exact distribution of steps from this source, over all random networks."
)


def _estimate(model: Model, routes: int, *options: int) -> Estimate:
    exact = master.estimate_from_site(model)
    return total([exact, simulation.estimate(model, routes)]) if routes else exact


@work(_estimate)
def many_routes(model: Model, progress: Progress, routes: int, seed: int, *source: int) -> Json:
    """The exact distribution, and any simulated `routes` that check it."""
    found: Json = {"exact": distribution(model, source=source, progress=progress)}
    if routes:
        run = simulation.simulate(model, routes, seed, source=source)
        found["simulated"] = {
            "lengths": Histogram.of_sample(run, width=1),
            "time": run.time,
            "stderr": run.stderr,
        }
    return dict(plain(found))


def _histogram(model: Model, chances: list[float], summary: str) -> Plot:
    """The exact distribution, in expected routes."""
    lengths = Histogram(np.arange(len(chances), dtype=np.float64), np.array(chances), 1.0, "lattice")
    curve = replace(exact_curve(model, lengths, ROUTES), columns={"probability": chances})
    curve = replace(curve, name="exact distribution", extra="distribution")
    x = steps_axis(lengths) if chances else STEPS_TAKEN
    y = Axis(gettext("routes in {count}", count=ROUTES), "routes")
    return Plot(x, y, [curve], summary, shows=held(model))


def _histogram_layer(state: State, stage: Stage) -> Layer:
    model = stage.model

    def draw(result: Json) -> Overlay:
        exact, added = result["exact"], []
        time, tallest = exact["time"], ROUTES * max(exact["probabilities"])
        spread = gettext(
            "The mean is {mean}, give or take {spread}.", mean=rounded(time), spread=rounded(exact["std"], 2)
        )
        sentences = [gettext(_MANY), spread]
        if simulated := result.get("simulated"):
            mean = f"{rounded(simulated['time'], 4)} ± {rounded(simulated['stderr'], 2)}"
            sentences.append(
                gettext("The bars are {count} simulated routes, with mean {mean}.", count=ROUTES, mean=mean)
            )
            bars = simulated_bars(model, Histogram.from_dict(simulated["lengths"]))
            counts, tallest = bars.columns["routes"], max(bars.columns["routes"])
            added.append(
                replace(
                    bars, name=f"simulated: mean {mean}", y=counts, columns={}, label=gettext("simulated")
                )
            )
        name, look = f"exact lattice mean: {rounded(time, 4)}", line("lattice", 2, "dash")
        label = gettext("mean {steps}", steps=rounded(time))
        added.append(Series(name, "lattice", [time] * 2, [0, 1.08 * tallest], look, model, label=label))
        plot = _histogram(model, exact["probabilities"], " ".join(sentences))
        return Overlay({"histogram": added}, plots={"histogram": plot})

    task = many_routes(model, ROUTES if state[CHECKS] else 0, state[SEED], *stage.source)
    layer = filling("histogram", gettext_noop("Many routes"), task, draw, "histogram")
    return replace(layer, follows=(CHECKS,))


def _distance_plot(stage: Stage, trip: Journey) -> Plot:
    steps = trip.greedy.steps
    greedy = descent(stage, "greedy route", trip.greedy, ("simulation", "circle", "solid"), steps)
    shortest = descent(stage, "shortest path", trip.shortest, ("shortest", "diamond", "dot"), steps)
    summary = gettext("A greedy message takes whichever link of its site ends nearest the target.")
    if any(after > before for before, after in pairwise(shortest.y)):
        summary += " " + gettext("This shortest path also moves away from it.")
    series = [
        replace(shortest, label=gettext("shortest path"), label_at=0.8),
        replace(greedy, frames=growing(steps + 1), label=gettext("greedy route"), label_at=0.6),
    ]
    return Plot(*distance_axes(steps, max(shortest.y)), series, summary)


def _only_shortcut(left: int, jump: bool) -> str:
    if left and jump:
        return gettext("Its shortcut ends {distance} away, so the message takes it.", distance=left)
    if left:
        return gettext(
            "Its shortcut ends {distance} away, so a neighbour is at least as good.", distance=left
        )
    if jump:
        return gettext("Its shortcut ends on the target, so the message takes it.")
    return gettext("Its shortcut ends on the target, so a neighbour is at least as good.")


def _best_shortcut(count: int, left: int, jump: bool) -> str:
    shortcuts = ngettext("{n} shortcut", "{n} shortcuts", count)
    if count > MOST_OFFERS:
        shortcuts = gettext("{shortcuts} ({count} are drawn)", shortcuts=shortcuts, count=MOST_OFFERS)
    values = {"shortcuts": shortcuts, "distance": left}
    if left and jump:
        return gettext("The best of its {shortcuts} ends {distance} away, so the message takes it.", **values)
    if left:
        return gettext(
            "The best of its {shortcuts} ends {distance} away, so a neighbour is at least as good.", **values
        )
    if jump:
        return gettext("The best of its {shortcuts} ends on the target, so the message takes it.", **values)
    return gettext(
        "The best of its {shortcuts} ends on the target, so a neighbour is at least as good.", **values
    )


def _choice(stage: Stage, offer: Offer, jump: bool) -> str:
    if not offer.count:
        return gettext("This site has no shortcut, so the message steps to a neighbour.")
    left = stage.distance(offer.ends[0])
    return _only_shortcut(left, jump) if offer.count == 1 else _best_shortcut(offer.count, left, jump)


def _arrival(steps: int, jumps: int) -> str:
    if not steps:
        return gettext("There is no way to go.")
    taken = ngettext("{n} step", "{n} steps", steps, n=format(steps, ","))
    if jumps:
        arrived = gettext("Arrived after {steps}, {count} by shortcut.", steps=taken, count=jumps)
    else:
        arrived = gettext("Arrived after {steps}, none by shortcut.", steps=taken)
    return " ".join([arrived, gettext("Press Play to watch the journey.")])


def _captions(stage: Stage, trip: Journey) -> list[str]:
    jumps, captions = trip.greedy.by_shortcut.tolist(), []
    moves = zip(stage.distances(trip.greedy), trip.offers, jumps, strict=False)
    for step, (left, offer, jump) in enumerate(moves):
        place = gettext("Step {step}: {distance} from the target.", step=step, distance=left)
        captions.append(f"{place} {_choice(stage, offer, jump)}")
    return [*captions, _arrival(trip.greedy.steps, sum(jumps))]


def draw(state: State, stage: Stage) -> Page:
    chart, trip = chart_of(stage), journey(stage, state[SEED])
    box = chart.frame(state[FRAME], strokes_of(chart, [trip.greedy, trip.shortest]))
    plots = {
        "route": route_map(chart, trip, box, key_words(state, chart, box)),
        "distance": _distance_plot(stage, trip),
        "histogram": _histogram(stage.model, [], gettext(_MANY)),
    }
    counts = {"greedy": trip.greedy.steps, "shortest": trip.shortest.steps}
    python = python_snippet(
        stage.model,
        f"source = {stage.source}",
        f"network = navsw.draw_network(m, seed={state[SEED]})",
        "routes = network.greedy_route(source), network.shortest_path(source)",
        'print("greedy and shortest steps:", *(route.steps for route in routes))',
        f"print(navsw.simulate(m, {ROUTES}, seed={state[SEED]}, source=source))",
        "print(navsw.distribution(m, source=source))  # .probabilities[n] is the chance of n steps",
        *shown(
            "routes[0].plot()",
            'navsw.plot(*routes, y="distance")',
            "navsw.distribution(m, source=source).plot()",
        ),
    )
    words = {"routes-answer": render("routes:single", **counts, **facts(state, stage)), "race-notes": ""}
    return Page(plots, words, python, _captions(stage, trip))


def layers(state: State, stage: Stage) -> list[Layer]:
    heat = [heat_layer("route", chart_of(stage), gettext("mean steps, τ"))] if state[HEAT] else []
    return [*heat, _histogram_layer(state, stage)]
