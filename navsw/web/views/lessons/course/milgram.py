"""Two experiments with chains of messages, and a small model world that loses as many."""

import numpy as np

from navsw.plotting.plots import Axis, Plot, Series, bars, colour
from navsw.results import Json
from navsw.solvers.work import Floats
from navsw.studies.steps import Delivery, delivery
from navsw.web.views.lessons.scene import Scene

# Chains that arrived, and chains that started.
LETTERS = 64, 296  # Travers and Milgram, Sociometry 32, 425 (1969)
EMAILS = 384, 24_163  # Dodds, Muhamad and Watts, Science 301, 827 (2003)
SENT = 1000


def _bars(count: int, arrived: bool) -> Json:
    return bars("lattice", count, solid=True) if arrived else bars("fixed", count)


def letters(scene: Scene) -> Plot:
    arrived, sent = LETTERS
    counts = {"arrived": arrived, "were lost": sent - arrived}
    series = []
    for place, (name, count) in enumerate(counts.items()):
        look = _bars(1, name == "arrived") | {"text": [count], "textposition": "outside"}
        series.append(Series(name, "experiment", [place], [count], look, None))
    names = {"tickvals": [0, 1], "ticktext": list(counts), "range": [-0.8, 1.8]}
    y = Axis("letters", "letters", options={"range": [0, sent]})
    return Plot(Axis(f"of {sent} letters", "fate", options=names), y, series, "", {"barmode": "overlay"})


def _loss(scene: Scene) -> float:
    return float(scene.series("chains", "all chains").columns["loss"][0])


def _lengths(scene: Scene) -> tuple[Floats, Floats, Floats]:
    """Each number of steps, its chance, and the chance of taking that many and arriving."""
    curve = scene.series("chains", "all chains")
    steps, chances = np.array(curve.x), np.array(curve.y)
    return steps, chances, chances * (1 - _loss(scene)) ** steps


def fates(scene: Scene) -> Plot:
    steps, chances, arriving = _lengths(scene)
    series, names = [], []
    for name, part, ink in (("sent", chances, "fixed"), ("arrive", arriving, "ink")):
        look = _bars(len(steps), name == "arrive")
        series.append(Series(name, "lattice", steps.tolist(), (SENT * part).tolist(), look, scene.model))
        # Each is named above its tallest bar, which for the arrivals lies within the other's bars.
        peak = {"x": int(steps[part.argmax()]), "y": SENT * float(part.max()), "yanchor": "bottom"}
        names.append({"text": f"<b>{name}</b>", "showarrow": False, "font": {"color": colour(ink)}, **peak})
    x = Axis("steps that the chain needs", "steps")
    y = Axis(f"letters in {SENT}", "letters", options={"range": [0, 1.15 * max(series[0].y)]})
    return Plot(x, y, series, "", {"barmode": "overlay", "annotations": names})


def _exact(scene: Scene) -> Delivery:
    return delivery(scene.model, _loss(scene), "auto")


def arrival(scene: Scene) -> float:
    return _exact(scene).arrival


def arrival_time(scene: Scene) -> float:
    return _exact(scene).time


def lost_time(scene: Scene) -> float:
    """The mean number of steps that the lost chains would have needed."""
    steps, chances, arriving = _lengths(scene)
    return float(np.average(steps, weights=chances - arriving))


def survives_three(scene: Scene) -> float:
    return (1 - _loss(scene)) ** 3


def survives_twelve(scene: Scene) -> float:
    return (1 - _loss(scene)) ** 12


def letters_share(scene: Scene) -> float:
    return LETTERS[0] / LETTERS[1]


def emails_share(scene: Scene) -> float:
    return EMAILS[0] / EMAILS[1]
