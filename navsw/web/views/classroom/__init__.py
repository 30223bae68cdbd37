"""The class takes part: the letter game, and rooms in which phones follow a teacher, vote and play.

The game and the room have routes of their own, since what people do is in no link and no cache. The scripts
run beside any lesson, and know it only by the `shows` and `prediction` in its reply.
"""

from pathlib import Path
from typing import Any

from dash import html

from navsw.plotting.letters import doublings_plot, letters_plot
from navsw.web.page import widgets
from navsw.web.page.calls import Routes, Services
from navsw.web.page.markup import Templates
from navsw.web.page.state import MORE, SEED, State
from navsw.web.page.view import LEARN, Page, View, behind_more
from navsw.web.views.classroom import game
from navsw.web.views.classroom.room_routes import RoomRoutes

render = Templates(__file__)

_PLOTS = {"letters": letters_plot, "doublings": doublings_plot}


def _layout() -> list[Any]:
    return [
        widgets.answer("letter-answer"),
        html.Div(id="letter-holder"),
        widgets.more(
            "What the model predicts, and why",
            widgets.row(
                widgets.plot_panel("letters", "How near letters get"),
                widgets.plot_panel("doublings", "How long shortcuts are"),
            ),
        ),
    ]


def _draw(state: State) -> Page:
    plots = {name: make() for name, make in _PLOTS.items()} if state[MORE] else {}
    return Page(plots, {"letter-answer": render("words:answer")})


def _routes(services: Services) -> Routes:
    return {**game.ROUTES, **RoomRoutes(services).by_name()}


VIEW = View(
    "letter",
    "Carry the letter",
    LEARN,
    Path(__file__).parent,
    _layout,
    _draw,
    parameters=(),
    settings=(SEED, MORE),
    plots=tuple(_PLOTS),
    showing=behind_more(*_PLOTS),
    routes=_routes,
    counts=("rooms",),
    carries={"room": "view=lessons"},
    wakes_on=("room", "lesson", "present"),
)
