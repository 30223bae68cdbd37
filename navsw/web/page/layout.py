"""The page's fixed skeleton. Replies from the server fill it."""

from collections.abc import Sequence
from typing import Any

from dash import dcc, html

from navsw.language import gettext, gettext_noop
from navsw.model import Model
from navsw.web.page.controls import Slider, sliders
from navsw.web.page.extension import Extension, Invitation
from navsw.web.page.paper import paper_credit
from navsw.web.page.state import HIDEABLE
from navsw.web.page.view import BACKGROUND, View
from navsw.web.page.widgets import action, attributes, slot, switch, text_box, toggle

_PART_NAMES = {
    "answer": gettext_noop("the answer"),
    "alpha": "α",
    "epsilon": "ε",
    "table": gettext_noop("table"),
    "downloads": gettext_noop("downloads"),
    "views": gettext_noop("view tabs"),
    "share": gettext_noop("this menu"),
}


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


def _tab(words: str, view: View, **more: str) -> html.Button:
    return html.Button(words, **attributes(data_tab=view.name, **more))


def _by_question(views: list[View]) -> dict[str, list[View]]:
    found: dict[str, list[View]] = {}
    for view in views:
        found.setdefault(view.question, []).append(view)
    return found


def _entries(questions: dict[str, list[View]]) -> html.Nav:
    """Each leads to the first of its views. On a narrow screen a button unfolds them."""
    entries = [
        _tab(question, views[0], data_covers=" ".join(view.name for view in views))
        for question, views in questions.items()
    ]
    unfold = action(
        gettext_noop("Views"), "unfold-views", id="unfold-views", **attributes(aria_expanded="false")
    )
    return html.Nav(
        [unfold, html.Div(entries, className="tabs")],
        **attributes(aria_label=gettext_noop("Views"), data_part="views"),
    )


def _second_level(questions: dict[str, list[View]]) -> html.Div:
    """The views of the entry on show. They are below the sliders, so that those never move."""
    rows = [
        html.Nav(
            [_tab(view.title, view) for view in views],
            hidden=True,
            **attributes(aria_label=question, data_covers=" ".join(view.name for view in views)),
        )
        for question, views in questions.items()
        if [view.title for view in views] != [question]
    ]
    return html.Div(rows, className="subtabs", **attributes(data_part="views"))


def _figure_sharing(views: list[View]) -> html.Div:
    """figure-sharing.mjs lists the figures on show."""
    copies = [
        html.Button(export.copy_label, **attributes(data_action="copy-download", data_file=export.filename))
        for view in views
        for export in view.exports
        if export.copy_label
    ]
    chooser = [
        html.Label(gettext_noop("One figure:"), htmlFor="figure-choice", className="hint"),
        html.Select(id="figure-choice"),
    ]
    buttons = [action(gettext_noop("Copy iframe code"), "copy-frame"), *copies]
    return html.Div([*chooser, *buttons], id="figure-sharing", className="toolbar")


def _header(views: list[View], entries: html.Nav, cutoff: html.Div) -> html.Header:
    hiders = [
        html.Button(_PART_NAMES.get(part, part), **attributes(data_hide=part, aria_pressed="false"))
        for part in HIDEABLE
    ]
    share = _menu(
        gettext_noop("Share"),
        "share",
        html.Div(
            [
                action(gettext_noop("Copy link"), "copy-link", className="primary"),
                action(gettext_noop("Copy as Python"), "copy-python"),
            ],
            className="toolbar",
        ),
        _figure_sharing(views),
        slot("copied", "note", role="status"),
        html.P(gettext_noop("Hide in the copied link:"), className="hint"),
        html.Div(
            hiders,
            className="toolbar",
            role="group",
            **attributes(aria_label=gettext_noop("Hide in the copied link")),
        ),
    )
    theme = switch(
        gettext_noop("Theme"),
        "theme",
        {"system": gettext_noop("System"), "light": gettext_noop("Light"), "dark": gettext_noop("Dark")},
    )
    settings = _menu(
        gettext_noop("Settings"),
        "settings",
        html.Div([toggle(gettext_noop("Presenter mode"), "present"), theme], className="toolbar"),
        html.P(gettext_noop("Advanced"), className="hint", **attributes(data_part="epsilon")),
        cutoff,
    )
    return html.Header([html.H1("navsw"), entries, html.Div([share, settings], className="menus")])


def _invitation_link(invitation: Invitation, loads_light_page: bool) -> html.A:
    """A true link, so that it works before the scripts have loaded."""
    look = "button primary" if invitation.is_primary else "button"
    # Loading another page also stops this one's download of plotly.js.
    within_page = {} if loads_light_page else attributes(data_open=invitation.query)
    return html.A(invitation.words, href=f"?{invitation.query}", className=look, **within_page)


def opening(story: str, extensions: Sequence[Extension]) -> list[Any]:
    """What a visitor reads first. It is empty on a site without a story."""
    if not story:
        return []
    links = [_invitation_link(each.invitation, bool(each.carries)) for each in extensions if each.invitation]
    return [
        html.P(story, className="story"),
        html.Div(links, className="toolbar invitations", **attributes(data_part="views")),
        paper_credit(),
    ]


def _opening_section(view: View, content: Sequence[Any], **options: Any) -> list[html.Section]:
    """It is not hidden at first, so that it stays on show from the splash until the first reply."""
    if not content:
        return []
    marks = attributes(data_opens=view.name, aria_label="Introduction")
    return [html.Section(list(content), className="opening", **marks, **options)]


def splash(view: View, story: Sequence[Any]) -> html.Div:
    """What the first HTML reply shows, until main.mjs finds that the page has been laid out."""
    note = html.P(gettext("The rest of the page is on its way."), className="note")
    return html.Div([html.Header(html.H1("navsw")), *_opening_section(view, story), note], id="splash")


def page_layout(views: list[View], uploads: bool, story: Sequence[Any] = ()) -> html.Div:
    model = Model()
    controls = {
        name: _control(name, slider, getattr(model, name))
        for name, slider in sliders(model.d, views[0].largest_side).items()
    }
    questions = _by_question(views)
    footnotes = [_tab(view.title, view) for view in questions.pop(BACKGROUND, [])]
    header = _header(views, _entries(questions), controls.pop("epsilon"))
    notices = [slot(name, role="alert") for name in ("problems", "plot-trouble")]
    bar = [html.Div(list(controls.values()), className="controls"), html.Div(notices, className="notices")]
    bodies = [html.Div(view.layout(), hidden=True, **attributes(data_view=view.name)) for view in views]
    return html.Div(
        [
            header,
            *_opening_section(views[0], story, id="opening"),
            html.Section(bar, className="bar", **attributes(aria_label=gettext_noop("Parameters"))),
            html.Main([_second_level(questions), *bodies]),
            html.Footer([*footnotes, paper_credit()], **attributes(data_part="views")),
            slot("connection", role="status"),
        ],
        id="page",
        **attributes(data_uploads=str(uploads).lower()),
    )
