"""The pieces that layouts are built from. Data attributes tell the scripts in assets/ what each does."""

from typing import Any

from dash import dcc, html

from navsw.language import gettext_noop


def attributes(**values: str) -> dict[str, Any]:
    """Keyword arguments for `data-*` and `aria-*` attributes."""
    return {name.replace("_", "-"): value for name, value in values.items()}


def setter(label: str, query: str, **options: Any) -> html.Button:
    """A button that changes settings, and shows as pressed while they hold."""
    return html.Button(label, **attributes(data_set=query, aria_pressed="false"), **options)


def toggle(label: str, key: str) -> html.Button:
    return html.Button(label, **attributes(data_toggle=key, aria_pressed="false"))


def action(label: str, name: str, **options: Any) -> html.Button:
    """A button for which a script has called `onAction`."""
    return html.Button(label, **attributes(data_action=name), **options)


def switch(label: str, key: str, options: dict[str, str]) -> html.Div:
    buttons = [setter(text, f"{key}={value}") for value, text in options.items()]
    return html.Div(buttons, className="switch", role="group", **attributes(aria_label=label))


def steps_switch() -> html.Div:
    return switch("Times shown", "steps", {"counted": "Counted steps", "paper": "Paper’s equation"})


def checks_switch() -> html.Button:
    return html.Button(
        "Checks",
        title="Check the numbers by other methods",
        **attributes(data_toggle="checks", aria_pressed="false"),
    )


def more(hint: str, *content: Any) -> html.Section:
    """What a view does not lead with. The `hint` says in a few words what that is."""
    button = html.Button(
        gettext_noop("More"), className="unfolds", **attributes(data_toggle="more", aria_expanded="false")
    )
    head = html.Div([button, html.Span(hint, className="hint")], className="more-head")
    return html.Section([head, html.Div(list(content), className="more-body", hidden=True)], className="more")


def text_box(name: str, hint: str = "") -> html.Span:
    """Where controls.mjs puts a plain input for a setting. A `dcc.Input` would cost every move a render."""
    return html.Span(**attributes(data_box=name, data_hint=hint))


def text_field(label: str, name: str, hint: str = "") -> html.Div:
    return html.Div([html.Label(label, htmlFor=f"{name}-box"), text_box(name, hint)], className="field")


def slot(name: str, class_name: str = "", **options: Any) -> html.Div:
    """An element that the `html` of a reply fills. In a template, `data-slot` makes one too."""
    return html.Div(id=name, className=class_name, **options)


def settings_store(name: str) -> html.Div:
    """A `dcc.Store` for ordinary callbacks. While its view shows, it holds the settings as in the URL."""
    return html.Div(dcc.Store(id=name), **attributes(data_store=name))


def answer(name: str, *controls: Any) -> html.Div:
    """The sentence at the top of a view, with any controls that change it."""
    tools = [html.Div(list(controls), className="toolbar")] if controls else []
    return html.Div([slot(name, "answer"), *tools], className="headline")


def best_alphas(name: str) -> html.Div:
    """A slot that `hide=answer` hides."""
    return slot(name, **attributes(data_part="answer"))


def layer_strip(view: str) -> html.Div:
    return slot(f"{view}-layers", "layers")


def file_links(what: str, files: dict[str, str]) -> html.Div:
    """Downloads of a view's `files`, by their labels."""
    links = [
        html.A(label, href="#", **attributes(data_export=name, aria_label=f"Download {what} as {label}"))
        for label, name in files.items()
    ]
    return html.Div(links, className="downloads", **attributes(data_part="downloads"))


def plot_panel(name: str, title: str, *controls: Any) -> html.Figure:
    """figures.mjs draws into it, and adds its legend, caption and downloads."""
    return html.Figure(
        [
            html.Div([html.H2(title), *controls], className="panel-head"),
            html.Div(id=f"{name}-graph", className="plot"),
        ],
        hidden=True,
        **attributes(data_plot=name),
    )


def player(*controls: Any) -> html.Div:
    """Plays the frames of the plots on show, with the page's `captions`."""
    buttons = [action(gettext_noop("Rewind"), "rewind"), action(gettext_noop("Back"), "back")]
    buttons += [
        action(gettext_noop("Play"), "play", className="primary"),
        action(gettext_noop("Step"), "forward"),
    ]
    bar = html.Div([html.Div(buttons, className="switch"), *controls], className="toolbar")
    return html.Div([bar, html.Div(className="player-caption", role="status")], className="player")


def row(*panels: Any) -> html.Div:
    return html.Div(list(panels), className="panels")
