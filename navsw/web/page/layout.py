"""The page's fixed skeleton. Replies from the server fill it."""

from typing import Any

from dash import dcc, html

from navsw.model import Model
from navsw.web.page.controls import Slider, sliders
from navsw.web.page.state import HIDEABLE
from navsw.web.page.view import View
from navsw.web.page.widgets import action, attributes, slot, switch, text_box, toggle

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


def _navigation(views: list[View]) -> html.Nav:
    """The views, grouped by the question that they answer. On a narrow screen a button unfolds them."""
    groups = [
        html.Div(
            [html.Span(question), *(_tab(view) for view in views if view.question == question)],
            role="group",
            **attributes(aria_label=question),
        )
        for question in dict.fromkeys(view.question for view in views)
    ]
    unfold = action("Views", "unfold-views", id="unfold-views", **attributes(aria_expanded="false"))
    return html.Nav(
        [unfold, html.Div(groups, className="tabs")], **attributes(aria_label="Views", data_part="views")
    )


def _tab(view: View) -> html.Button:
    return html.Button(view.title, **attributes(data_tab=view.name))


def _header(views: list[View], cutoff: html.Div) -> html.Header:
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
    return html.Header([html.H1("navsw"), _navigation(views), html.Div([share, settings], className="menus")])


def page_layout(views: list[View], uploads: bool) -> html.Div:
    model = Model()
    controls = {
        name: _control(name, slider, getattr(model, name))
        for name, slider in sliders(model.d, views[0].largest_side).items()
    }
    header = _header(views, controls.pop("epsilon"))
    notices = [slot(name, role="alert") for name in ("problems", "connection", "plot-trouble")]
    bar = [html.Div(list(controls.values()), className="controls"), html.Div(notices, className="notices")]
    bodies = [html.Div(view.layout(), hidden=True, **attributes(data_view=view.name)) for view in views]
    return html.Div(
        [
            header,
            html.Section(bar, className="bar", **attributes(aria_label="Parameters")),
            html.Main(bodies),
        ],
        id="page",
        **attributes(data_uploads=str(uploads).lower()),
    )
