"""Chains of letters: those of Travers and Milgram, and those of a model that loses some."""

from navsw.language import gettext, gettext_noop
from navsw.plotting.plots import Axis, Plot, Series, bars, colour
from navsw.results import Json
from navsw.web.views.lessons.facts.loss import LETTERS_ARRIVED, LETTERS_GIVEN, LETTERS_SENT, chain_lengths
from navsw.web.views.lessons.scene import Scene

_SENT = 1000


def _bars(count: int, arrived: bool) -> Json:
    return bars("lattice", count, solid=True) if arrived else bars("fixed", count)


def milgram_letters(scene: Scene) -> Plot:
    counts = {
        gettext_noop("arrived"): LETTERS_ARRIVED,
        gettext_noop("were lost"): LETTERS_SENT - LETTERS_ARRIVED,
        gettext_noop("never set out"): LETTERS_GIVEN - LETTERS_SENT,
    }
    series = []
    for place, (name, count) in enumerate(counts.items()):
        look = _bars(1, name == "arrived") | {"text": [count], "textposition": "outside"}
        series.append(Series(name, "experiment", [place], [count], look, None))
    names = {"tickvals": [0, 1, 2], "ticktext": list(map(gettext, counts)), "range": [-0.7, 2.7]}
    x = Axis(gettext("of {count} letters", count=LETTERS_GIVEN), "fate", options=names)
    y = Axis(gettext("letters"), "letters", options={"range": [0, 1.2 * max(counts.values())]})
    return Plot(x, y, series, "", {"barmode": "overlay"})


def chain_fates(scene: Scene) -> Plot:
    steps, chances, arriving = chain_lengths(scene)
    series, names = [], []
    for name, part, ink in (
        (gettext_noop("sent"), chances, "fixed"),
        (gettext_noop("arrive"), arriving, "ink"),
    ):
        look = _bars(len(steps), name == "arrive")
        series.append(Series(name, "lattice", steps.tolist(), (_SENT * part).tolist(), look, scene.model))
        # Each is named above its tallest bar, which for the arrivals lies within the other's bars.
        peak = {"x": int(steps[part.argmax()]), "y": _SENT * float(part.max()), "yanchor": "bottom"}
        names.append(
            {"text": f"<b>{gettext(name)}</b>", "showarrow": False, "font": {"color": colour(ink)}, **peak}
        )
    x = Axis(gettext("steps that the chain needs"), "steps")
    y = Axis(
        gettext("letters in {count}", count=_SENT), "letters", options={"range": [0, 1.15 * max(series[0].y)]}
    )
    return Plot(x, y, series, "", {"barmode": "overlay", "annotations": names})
