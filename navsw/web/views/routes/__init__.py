"""Messages on a network small enough to draw: one route, a race between three, or the flow of all."""

from dataclasses import replace
from pathlib import Path
from types import ModuleType
from typing import Any

from dash import html

from navsw.language import gettext_noop
from navsw.model import ParameterError
from navsw.solvers.work import Estimate
from navsw.web.page import widgets
from navsw.web.page.layers import Layer
from navsw.web.page.state import CHECKS, MORE, SEED, State
from navsw.web.page.view import HOW_FAST, Page, PlotSpec, Texts, View, opening_more
from navsw.web.page.widgets import attributes, plot_panel, setter
from navsw.web.views.routes import flow, race, single
from navsw.web.views.routes.stage import FLOW, FRAME, HEAT, RACE, SOURCE, check_source, stage_of

_TITLES = {
    "route": "The network",
    "distance": "Distance left",
    "histogram": "Many routes",
    "race": "The race",
    "flow": "Where the message may be",
    "flow-distance": "How far it has to go",
}


def _layout() -> list[Any]:
    modes = [setter("One route", "race=0&flow=0"), setter("Race", "race=1"), setter("Flow", "race=0&flow=1")]
    source = [html.Label("Source", htmlFor="source-box", id="source-label"), widgets.text_box("source")]
    tools = [
        widgets.action("New network", "reseed"),
        widgets.switch("Part shown", "frame", {"route": "Route", "target": "Close-up", "whole": "Whole"}),
        widgets.toggle("Heat map", "heat"),
        html.Div(source, className="field"),
        html.Span(
            ["from the target", html.Span(", or pick it on the map", id="source-hint")], className="hint"
        ),
    ]
    return [
        widgets.answer(
            "routes-answer",
            html.Div(modes, className="switch", role="group", **attributes(aria_label="Mode")),
            widgets.checks_switch(),
        ),
        widgets.player(),
        widgets.row(
            *(plot_panel(name, title) for name, title in _TITLES.items()),
            html.Div(tools, className="toolbar"),
        ),
        widgets.slot("race-notes"),
        widgets.layer_strip("routes"),
        widgets.more(
            "Each racer’s route on its own map",
            widgets.action("Play or pause the race", "play"),
            widgets.row(*(plot_panel(name, title) for name, title in race.LANES.items())),
            widgets.slot("race-key"),
        ),
    ]


def _mode(state: State) -> ModuleType:
    return race if state[RACE] else flow if state[FLOW] else single


def _draw(state: State) -> Page:
    stage = stage_of(state)
    page: Page = _mode(state).draw(state, stage)
    label = f"Source {', '.join('xyzw'[: stage.model.d])}"
    hint = ", ".join(map(str, stage.offset(stage.source_site)))
    return replace(page, html=page.html | {"source-label": label}, data=page.data | {"source": hint})


def _layers(state: State, budget: Estimate) -> list[Layer]:
    layers: list[Layer] = _mode(state).layers(state, stage_of(state))
    return layers


def _expand(given: Texts, problems: list[ParameterError]) -> Texts:
    if given.get("view") == VIEW.name and given.get(RACE.name) == "1":
        given = opening_more(given, FRAME, HEAT)
    return check_source(given, problems)


# The view's three modes.
_ONE_ROUTE = {RACE: False, FLOW: False}
_RACE = {RACE: True, FLOW: False}
_FLOW = {RACE: False, FLOW: True}
_LANE = PlotSpec(needs={**_RACE, MORE: True}, varies_with=(SEED, SOURCE, FRAME, HEAT), ignores=("alpha",))

VIEW = View(
    "routes",
    gettext_noop("Routes"),
    HOW_FAST,
    Path(__file__).parent,
    _layout,
    _draw,
    _layers,
    settings=(SEED, SOURCE, FRAME, HEAT, RACE, FLOW, CHECKS, MORE),
    plots={
        "route": PlotSpec(needs=_ONE_ROUTE, varies_with=(SEED, SOURCE, FRAME, HEAT)),
        "distance": PlotSpec(needs=_ONE_ROUTE, varies_with=(SEED, SOURCE)),
        "histogram": PlotSpec(needs=_ONE_ROUTE, varies_with=(SOURCE, CHECKS, SEED)),
        "race": PlotSpec(needs=_RACE, varies_with=(SEED, SOURCE), ignores=("alpha",)),
        "flow": PlotSpec(needs=_FLOW, varies_with=(SOURCE, FRAME)),
        "flow-distance": PlotSpec(needs=_FLOW, varies_with=(SOURCE,)),
        **dict.fromkeys(race.LANES, _LANE),
    },
    expand=_expand,
)
