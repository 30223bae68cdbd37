"""The pieces that layouts are built from. Data attributes tell the scripts in assets/ what each does."""

from typing import Any

from dash import dcc, html

_GRAPH_CONFIG: Any = {"displayModeBar": False, "showSendToCloud": False, "showTips": False}


def attributes(**values: str) -> dict[str, Any]:
    """Keyword arguments for `data-*` and `aria-*` attributes."""
    return {name.replace("_", "-"): value for name, value in values.items()}


def setter(label: str, query: str, **options: Any) -> html.Button:
    """A button that changes settings, and shows as pressed while they hold."""
    return html.Button(label, **attributes(data_set=query, aria_pressed="false"), **options)


def toggle(label: str, key: str) -> html.Button:
    return html.Button(label, **attributes(data_toggle=key, aria_pressed="false"))


def action(label: str, name: str, **options: Any) -> html.Button:
    return html.Button(label, **attributes(data_action=name), **options)


def switch(label: str, key: str, options: dict[str, str]) -> html.Div:
    buttons = [setter(text, f"{key}={value}") for value, text in options.items()]
    return html.Div(buttons, className="switch", role="group", **attributes(aria_label=label))


def text_box(name: str, hint: str = "") -> html.Span:
    """Where controls.js puts a plain input. Setting a `dcc.Input` would cost every slider move a render."""
    return html.Span(**attributes(data_box=name, data_hint=hint))


def slot(element_id: str, class_name: str = "", **options: Any) -> html.Div:
    """An element that the server's replies fill."""
    return html.Div(id=element_id, className=class_name, **options)


def layer_strip(view: str) -> html.Div:
    return slot(f"{view}-layers", "layers")


def plot_panel(name: str, title: str, *controls: Any) -> html.Figure:
    graph = dcc.Graph(id=f"{name}-graph", config=_GRAPH_CONFIG, responsive=False)
    return html.Figure(
        [
            html.Div([html.H2(title), *controls, html.Div(className="downloads")], className="panel-head"),
            html.Div(graph, className="plot", role="img", **attributes(aria_label=title)),
            html.Div(className="legend"),
            html.Figcaption(),
        ],
        hidden=True,
        **attributes(data_plot=name),
    )


def row(*panels: Any) -> html.Div:
    return html.Div(list(panels), className="panels")
