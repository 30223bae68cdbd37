"""The page's fixed skeleton. Replies from the server fill it."""

from typing import Any

from dash import dcc, html

from navsw.web.controls import Slider, sliders
from navsw.web.curriculum import LESSONS
from navsw.web.state import HIDEABLE, State
from navsw.web.views import VIEWS
from navsw.web.widgets import action, attributes, setter, slot, switch, text_box, toggle

CHANNELS = ("view", "layer")
_PART_NAMES = {"alpha": "α", "epsilon": "ε", "views": "view tabs", "share": "this menu"}


def _control(name: str, slider: Slider, value: float) -> html.Div:
    label = html.Label([html.I(slider.symbol), " ", html.Span(slider.meaning)], htmlFor=f"{name}-box")
    track = dcc.Slider(
        id=f"{name}-slider", updatemode="drag", allow_direct_input=False, **slider.properties(value)
    )
    return html.Div(
        [html.Div([label, text_box(name)], className="field"), track],
        className="control",
        **attributes(data_part=name, data_log=str(slider.log).lower()),
    )


def _menu(title: str, part: str, *content: Any) -> html.Details:
    sheet = html.Div(list(content), className="sheet")
    return html.Details([html.Summary(title), sheet], className="menu", **attributes(data_part=part))


def _header(cutoff: html.Div) -> html.Header:
    tabs = [setter(view.title, f"view={name}") for name, view in VIEWS.items()]
    hiders = [
        html.Button(_PART_NAMES.get(part, part), **attributes(data_hide=part, aria_pressed="false"))
        for part in HIDEABLE
    ]
    share = _menu(
        "Share",
        "share",
        html.Div(
            [action("Copy link", "copy-link", className="primary"), action("Copy as Python", "copy-python")],
            className="toolbar",
        ),
        slot("copied", "note", role="status"),
        html.P("Hide in the copied link:", className="hint"),
        html.Div(
            hiders, className="toolbar", role="group", **attributes(aria_label="Hide in the copied link")
        ),
    )
    theme = switch("Theme", "theme", {"system": "System", "light": "Light", "dark": "Dark"})
    settings = _menu(
        "Settings",
        "settings",
        html.Div([toggle("Presenter mode", "present"), theme], className="toolbar"),
        html.P("Advanced", className="hint", **attributes(data_part="epsilon")),
        cutoff,
    )
    return html.Header(
        [
            html.H1(["navsw", html.Span("finding the way in a small world")]),
            html.Nav(tabs, **attributes(aria_label="Views", data_part="views")),
            html.Div([share, settings], className="menus"),
        ]
    )


def _welcome() -> html.Div:
    first = next(iter(LESSONS))
    start = html.Button("Start the first lesson", className="link", **attributes(data_go=f"lesson={first}"))
    words = html.Span("New here? See how a message finds its target without a map.")
    return html.Div([words, start, action("Not now", "dismiss", className="link")], id="welcome", hidden=True)


def page_layout() -> html.Div:
    state = State()
    controls = {
        name: _control(name, slider, getattr(state.model, name)) for name, slider in sliders(state).items()
    }
    header = _header(controls.pop("epsilon"))
    notices = html.Div(
        [slot("problems", role="alert"), slot("connection", role="alert")], className="notices"
    )
    views = [
        html.Div(view.layout(), hidden=True, **attributes(data_view=name)) for name, view in VIEWS.items()
    ]
    bar = [html.Div(list(controls.values()), className="controls"), notices]
    return html.Div(
        [
            header,
            html.Section(bar, className="bar", **attributes(aria_label="Parameters")),
            html.Main([_welcome(), slot("lesson", **attributes(aria_live="polite")), *views]),
            *(dcc.Store(id=f"{channel}-{end}") for channel in CHANNELS for end in ("request", "reply")),
        ]
    )
