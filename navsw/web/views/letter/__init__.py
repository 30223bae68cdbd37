"""The letter game. It is a view, and an extension too, since a lesson's step can show it in place of a plot.

The game has routes of its own, because what a player does is in no link and no cache.
"""

from pathlib import Path
from typing import Any

from dash import html

from navsw.language import gettext_noop
from navsw.plotting.letters import doublings_plot, letters_plot
from navsw.web.page import widgets
from navsw.web.page.extension import Extension, Invitation
from navsw.web.page.markup import Templates
from navsw.web.page.state import MORE, SEED, State
from navsw.web.page.view import BEHIND_MORE, LEARN, Page, PlotSpec, View
from navsw.web.views.letter import game

render = Templates(__file__)

_PLOTS = {"letters": letters_plot, "doublings": doublings_plot}


def _layout() -> list[Any]:
    return [
        widgets.answer("letter-answer"),
        html.Div(id="letter-holder"),
        widgets.more(
            gettext_noop("What the model predicts, and why"),
            widgets.row(
                widgets.plot_panel("letters", gettext_noop("How near letters get")),
                widgets.plot_panel("doublings", gettext_noop("How long shortcuts are")),
            ),
        ),
    ]


def _draw(state: State) -> Page:
    plots = {name: make() for name, make in _PLOTS.items()} if state[MORE] else {}
    return Page(plots, {"letter-answer": render("words:answer")})


VIEW = View(
    "letter",
    gettext_noop("Carry the letter"),
    LEARN,
    Path(__file__).parent,
    _layout,
    _draw,
    parameters=(),
    settings=(SEED, MORE),
    plots=dict.fromkeys(_PLOTS, PlotSpec(needs=BEHIND_MORE)),
)


EXTENSION = Extension(
    "letter",
    Invitation("Play the game", "view=letter", is_primary=True),
    script=Path(__file__).with_name("extension.mjs"),
    runs_in=("letter", "lessons"),
    routes=lambda services: game.ROUTES,
)
