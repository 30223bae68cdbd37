"""The letter game as plots: distance against hand-over, and shortcuts by their length."""

from collections.abc import Sequence
from dataclasses import replace

from navsw.language import gettext, gettext_noop
from navsw.notation import exact, rounded
from navsw.plotting.plots import BASELINE, Axis, Plot, Series, colour, joined, line, markers, whole_steps
from navsw.results import Json
from navsw.studies.letters import (
    DOUBLINGS,
    HAND_OVERS,
    MODEL_LETTERS,
    SHORTCUTS,
    SIDE,
    WORLDS,
    Letter,
    prediction,
    shortcuts_by_doubling,
)

WORLD_LOOKS = {"A": ("regime-1", "square"), "B": ("regime-3", "circle"), "C": ("regime-4", "triangle-up")}

_ARRIVED = 0.4  # where a distance of 0 is drawn on the logarithmic axis
_MOST_DRAWN = 80  # in each world; more lines would only darken the fan
_SHOWS = {"d": 2, "q": SHORTCUTS, "L": SIDE}
_TICKS = {
    "tickvals": [_ARRIVED, 1, 3, 10, 30, 100, 250],
    "ticktext": ["0", "1", "3", "10", "30", "100", "250"],
}


def world_name(world: str) -> str:
    return f"{world}: α = {exact(WORLDS[world].alpha)}"


def _drawn(distances: Sequence[float]) -> list[float]:
    return [left or _ARRIVED for left in distances]


def _predicted(world: str) -> list[Series]:
    expected, model, shade = prediction(world), WORLDS[world], WORLD_LOOKS[world][0]
    steps = list(range(len(expected.median)))
    outline = _drawn([*expected.high, *expected.low[::-1]])
    band = line(shade, 0) | {"fill": "toself", "fillcolor": colour(shade), "opacity": 0.13}
    columns = {
        "distance": expected.median.tolist(),
        "low": expected.low.tolist(),
        "high": expected.high.tolist(),
    }
    median = _drawn(columns["distance"])
    # The label has a fixed place on the line, since people's letters may leave no free room near it.
    at = 13 if world == "B" else 19
    font = {"color": colour(shade), "shadow": ", ".join([f"0 0 4px {colour('paper')}"] * 6)}
    arriving = gettext("{world}: {percent}% arrive", world=world, percent=rounded(100 * expected.arrived, 2))
    label: Json = {
        "mode": "text",
        "text": [f"<b>{arriving}</b>\u2003"],
        "textfont": font,
        "cliponaxis": False,
    }
    label["textposition"] = "middle left" if world == "B" else "top center"
    on_top = {"zorder": 1}
    return [
        Series(
            f"model {world}, band", "simulation", [*steps, *steps[::-1]], outline, band, model, data=False
        ),
        Series(f"model {world}", "simulation", steps, median, line(shade, 4) | on_top, model, columns),
        Series(
            f"model {world}, label", "simulation", [at], [1.1 * median[at]], label | on_top, model, data=False
        ),
    ]


def letters_plot() -> Plot:
    """With the model's prediction, and room for people's letters."""
    floor = Series("arrived", "theory", [0, HAND_OVERS], [_ARRIVED] * 2, BASELINE, None, data=False)
    series = [replace(floor, label=gettext("arrived"), label_at=0.05)]
    series += [each for world in WORLDS for each in _predicted(world)]
    x = whole_steps(gettext_noop("hand-overs"), "step", -0.4, HAND_OVERS + 0.6)
    y = Axis(gettext_noop("distance to the target"), "distance", True, _TICKS | {"range": [-0.55, 2.8]})
    summary = gettext(
        "A thick line is the median of {count} simulated greedy letters, and its band holds the "
        "middle 80% of them. Any thin lines are your own letters.",
        count=MODEL_LETTERS,
    )
    return Plot(x, y, series, summary, shows=_SHOWS)


def carried_series(letters: Sequence[Letter]) -> list[Series]:
    """A fan of lines for each world, and a mark where each letter is now. The legend counts them all."""
    series = []
    for world, (shade, symbol) in WORLD_LOOKS.items():
        sent = [letter for letter in letters if letter.world == world and letter.path]
        if not sent:
            continue
        arrived = sum(letter.has_arrived for letter in sent)
        percent = f"{100 * arrived / len(sent):.0f}"
        name = f"{world}: {arrived} of {len(sent)} arrived ({percent}%)"
        legend = gettext(
            "{world}: {arrived} of {sent} arrived ({percent}%)",
            world=world,
            arrived=arrived,
            sent=len(sent),
            percent=percent,
        )
        marks = markers(shade, symbol, 8) | {"name": legend}
        routes = [_drawn(letter.distances) for letter in sent[:_MOST_DRAWN]]
        x = [step for route in routes for step in (*range(len(route)), None)]
        y = [left for route in routes for left in (*route, None)]
        fan = line(shade, 1.4) | {"opacity": max(0.85 * len(routes) ** -0.3, 0.2)}
        ends = [len(route) - 1 for route in routes], [route[-1] for route in routes]
        series += [
            Series(f"letters in {world}", "people", x, y, fan, None, data=False),
            Series(name, "people", *ends, marks, None, legend=True, data=False),
        ]
    return series


def doublings_plot() -> Plot:
    series = []
    for world, look in WORLD_LOOKS.items():
        counts, name = shortcuts_by_doubling(world).tolist(), world_name(world)
        curve = Series(
            name, "lattice", DOUBLINGS.tolist(), counts, joined(*look, 9, 3), WORLDS[world], label=name
        )
        series.append(replace(curve, label_at={"A": 0.85, "B": 0.45, "C": 0.05}[world]))
    names = [
        "" if n % 2 else str(length) for n, length in enumerate(DOUBLINGS)
    ]  # a phone has no room for all
    ticks = {"tickvals": DOUBLINGS.tolist(), "ticktext": names, "tickangle": 0}
    x = Axis(gettext_noop("length, from this up to twice this"), "length", True, ticks)
    y = Axis(gettext_noop("shortcuts per site"), "shortcuts", options={"rangemode": "tozero"})
    summary = gettext(
        "These are exact means. In world B each doubling of length holds about as many shortcuts, "
        "except the last, which the size of the grid cuts off."
    )
    return Plot(x, y, series, summary, shows=_SHOWS)
