"""The view in docs/development.md, which uses an ordinary callback and a dcc.Graph."""

import re
import threading
from pathlib import Path

import pytest
from dash import Input, Output, dcc
from werkzeug.serving import make_server

import navsw
from benchmarks.harness import ROOT
from navsw.web.host.settings import Settings
from navsw.web.page import view, widgets
from navsw.web.page.dashboard import Dashboard
from navsw.web.page.query import read_model
from navsw.web.views import explore
from tests.web.client import create_app


@pytest.fixture
def extended(tmp_path):
    names = {"Input": Input, "Output": Output, "dcc": dcc, "navsw": navsw, "Path": Path, "widgets": widgets}
    names |= vars(view) | {"read_model": read_model, "__file__": str(tmp_path / "__init__.py")}
    exec(re.search(r"```python\n(.*?)```", (ROOT / "docs/development.md").read_text("utf-8"), re.S)[1], names)
    app = create_app(Settings(cache_dir=str(tmp_path)), Dashboard([explore.VIEW, names["VIEW"]]))
    server = make_server("127.0.0.1", 0, app.server, threaded=True)
    server.url = f"http://127.0.0.1:{server.port}"
    threading.Thread(target=server.serve_forever, daemon=True).start()
    yield server
    server.shutdown()
    server.server_close()


def test_a_callback_draws_a_graph_that_follows_the_sliders(visit, extended):
    visitor = visit("view=mine&L=1e6", at=extended)

    def shows(model):
        time = visitor.page.evaluate(
            "() => document.querySelector('#mine .js-plotly-plot')?.data?.[0]?.y.at(-1)"
        )
        return time == pytest.approx(navsw.solve(model, "calibrated").time)

    assert visitor.until(lambda: shows(navsw.Model(L=1e6)))
    visitor.thumb("alpha").press("ArrowRight")
    assert visitor.until(lambda: shows(navsw.Model(alpha=2.05, L=1e6)))
    visitor.go("view=explore")
    assert visitor.points("tau", "counted")[1][-1] == pytest.approx(56.8, abs=0.1)
