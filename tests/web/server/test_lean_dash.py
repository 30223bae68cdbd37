import pytest
from dash import Input, Output, dcc, html

from navsw.web.server.lean_dash import LeanDash


@pytest.mark.parametrize(
    ("part", "with_callback", "kept"),
    [(dcc.Slider(0, 1), False, False), (dcc.Graph(), False, True), ("words", True, True)],
)
def test_the_polyfill_stays_wherever_a_component_may_need_it(part, with_callback, kept):
    app = LeanDash("lean")
    app.layout = html.Div([html.P(id="in"), html.Div(part, id="out")])
    if with_callback:
        app.callback(Output("out", "children"), Input("in", "n_clicks"))(lambda clicks: dcc.Graph())
    assert ("polyfill" in app.server.test_client().get("/").text) == kept
