"""The yardstick for a slider: a Dash app with two graphs and a table, and no solver."""

import sys
from typing import Any

from dash import Dash, Input, Output, dcc, html
from waitress import serve

app = Dash(__name__)
app.layout = html.Div(
    [
        dcc.Slider(0, 5, 0.05, value=2, id="alpha-slider", updatemode="drag", marks=None),
        html.Div([dcc.Graph(id="tau-graph"), dcc.Graph(id="collapse-graph")], style={"display": "flex"}),
        html.Table(id="compare-table"),
    ]
)


@app.callback(
    Output("tau-graph", "figure"),
    Output("collapse-graph", "figure"),
    Output("compare-table", "children"),
    Input("alpha-slider", "value"),
)
def draw(alpha: float) -> tuple[Any, Any, Any]:
    x = list(range(1, 61))
    lines = [{"x": x, "y": [n * value**alpha for value in x], "mode": "lines"} for n in (1, 2, 3)]
    figure = {"data": lines, "layout": {"xaxis": {"type": "log"}, "yaxis": {"type": "log"}}}
    rows = [html.Tr([html.Td(f"{alpha * row * column:.3g}") for column in range(6)]) for row in range(6)]
    return figure, figure, html.Tbody(rows)


if __name__ == "__main__":
    serve(app.server, host="127.0.0.1", port=int(sys.argv[1]))
