"""Puts the Dash application together."""

import ctypes
import logging
import platform
from pathlib import Path
from typing import Any

from dash import Dash, Input, Output
from flask import Response, request
from threadpoolctl import threadpool_limits

from navsw.version import __version__
from navsw.web.dashboard import Dashboard
from navsw.web.delivery import deliver_quickly
from navsw.web.exports import export
from navsw.web.guards import guard
from navsw.web.layout import page_layout
from navsw.web.logs import log_to_stdout
from navsw.web.settings import Settings
from navsw.web.state import MODEL_KEYS

log = logging.getLogger(__name__)

_M_ARENA_MAX = -8
_INDEX = """<!DOCTYPE html>
<html lang="en">
<head>{%metas%}<title>{%title%}</title><link rel="icon" href="PREFIX/assets/icon.svg">{%css%}</head>
<body><noscript>This page needs JavaScript.</noscript>{%app_entry%}{%config%}{%scripts%}{%renderer%}</body>
</html>"""


def _assets_folder() -> Path:
    """A wheel carries the assets inside the package; a checkout keeps them beside it."""
    package = Path(__file__).parents[1]
    return package / "assets" if (package / "assets").is_dir() else package.parent / "assets"


def _tune_process() -> None:
    threadpool_limits(1)  # the matrices are small, and BLAS threads would only fight the workers
    if platform.libc_ver()[0] == "glibc":  # which would keep a heap of freed arrays for every thread
        ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 1)


def _connect(app: Dash, dashboard: Dashboard) -> None:
    for channel, answer in (("view", dashboard.view), ("layer", dashboard.layer)):
        app.callback(Output(f"{channel}-reply", "data"), Input(f"{channel}-request", "data"))(answer)
    for name in MODEL_KEYS:
        app.clientside_callback(
            f"(at) => navsw.controls.slid('{name}', at)", Input(f"{name}-slider", "value")
        )
    app.clientside_callback("() => navsw.start()", Input("welcome", "id"), prevent_initial_call=False)


def create_app(settings: Settings | None = None) -> Dash:
    settings = settings or Settings.from_environment()
    log_to_stdout()
    _tune_process()
    dashboard = Dashboard(settings)
    app = Dash(
        "navsw",
        title="navsw: finding the way in a small world",
        update_title=None,
        index_string=_INDEX.replace("PREFIX", settings.prefix),
        assets_folder=str(_assets_folder()),
        routes_pathname_prefix="/",
        requests_pathname_prefix=f"{settings.prefix}/",
        prevent_initial_callbacks=True,
        add_log_handler=False,
    )
    app.layout = page_layout()
    _connect(app, dashboard)

    def healthz() -> dict[str, Any]:
        return {"version": __version__, **dashboard.health()}

    def download(filename: str) -> Response:
        return export(dashboard, filename, request.query_string.decode(errors="replace"))

    app.server.add_url_rule("/healthz", view_func=healthz)
    app.server.add_url_rule("/export/<filename>", view_func=download)
    app.server.extensions["navsw"] = dashboard
    guard(app, settings)
    deliver_quickly(app.server)
    log.info("navsw %s: cache in %s, %s jobs", __version__, dashboard.cache.kind, dashboard.jobs.kind)
    return app
