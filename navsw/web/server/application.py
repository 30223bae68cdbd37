"""Puts the Dash application together."""

import ctypes
import itertools
import logging
import platform
import threading
import time
from pathlib import Path

from dash import Dash
from flask import Flask, Response, g, request
from threadpoolctl import threadpool_limits

from navsw.version import __version__
from navsw.web.host.counts import SAMPLE_EVERY, Counts
from navsw.web.host.logs import log_to_stdout
from navsw.web.host.settings import Settings
from navsw.web.page.dashboard import Dashboard
from navsw.web.server.documents import TITLE, index_for_dash, preview_tags, serve_documents
from navsw.web.server.guards import guard
from navsw.web.server.lean_dash import LeanDash, has_callbacks
from navsw.web.server.routes import routes
from navsw.web.server.site import Site
from navsw.web.server.static import DashFiles
from navsw.web.views import DASHBOARD

log = logging.getLogger(__name__)

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD, _M_ARENA_MAX = -1, -3, -8
_LARGE_BLOCK = 2**22
_TRIM_EVERY = 2.0
_SWEEP_EVERY = 60.0


def _give_memory_back(server: Flask) -> None:
    """glibc would keep a heap of freed arrays for every thread, and the holes between remembered tables."""
    if platform.libc_ver()[0] != "glibc":
        return
    libc, due = ctypes.CDLL(None), 0.0
    libc.mallopt(_M_ARENA_MAX, 1)
    libc.mallopt(_M_MMAP_THRESHOLD, _LARGE_BLOCK)  # such as an upload: it goes back as soon as it is freed
    libc.mallopt(_M_TRIM_THRESHOLD, 2 * _LARGE_BLOCK)

    def trim(error: BaseException | None) -> None:
        nonlocal due
        if time.monotonic() > due:
            due = time.monotonic() + _TRIM_EVERY
            libc.malloc_trim(0)

    server.teardown_request(trim)


def _remember_dash_files(app: Dash, files: DashFiles) -> None:
    def before() -> Response | None:
        if request.blueprint == routes.name or request.routing_exception or request.method == "OPTIONS":
            return None
        if request.method == "POST" and has_callbacks(app):
            return None  # a view's ordinary callback
        response = files.recall()
        g.from_dash = response is None
        return response

    app.server.before_request(before)
    app.server.after_request(lambda response: files.learn(response) if g.get("from_dash") else response)


def _keep_house(server: Flask, site: Site) -> None:
    """Even on an idle site. The thread starts at the first request, because it would not survive a fork."""
    started = threading.Lock()

    def rounds() -> None:
        for turn in itertools.count():
            if turn % round(_SWEEP_EVERY / SAMPLE_EVERY) == 0:
                site.sweep()
            site.counts.watch()
            time.sleep(SAMPLE_EVERY)

    def start() -> None:
        if started.acquire(blocking=False):
            threading.Thread(target=rounds, daemon=True).start()

    server.before_request(start)


def _count_replies(server: Flask, counts: Counts) -> None:
    def count(response: Response) -> Response:
        if request.path != "/healthz":  # a monitor is no visitor
            counts.add("requests")
        if response.status_code >= 500:
            counts.add("busy" if response.status_code == 503 else "errors")
        return response

    server.after_request(count)


def create_app(settings: Settings | None = None, dashboard: Dashboard = DASHBOARD) -> Dash:
    settings = settings or Settings.from_environment()
    log_to_stdout()
    threadpool_limits(1)  # the matrices are small, and BLAS threads would only fight the workers
    dashboard = dashboard.on_site(settings)
    site, prefix = Site(dashboard, settings), settings.prefix
    server = Flask("navsw", static_folder=None)
    server.extensions["navsw"] = site
    server.register_blueprint(routes)
    _keep_house(server, site)
    _count_replies(server, site.counts)
    _give_memory_back(server)
    app = LeanDash(
        "navsw",
        server=server,  # type: ignore[arg-type]
        title=TITLE,
        meta_tags=preview_tags(dashboard.story),
        update_title=None,
        index_string=index_for_dash(site),
        assets_folder=str(Path(__file__).with_name("no-assets")),  # Dash would address them by their dates
        include_assets_files=False,
        routes_pathname_prefix="/",
        requests_pathname_prefix=f"{prefix}/",
        add_log_handler=False,
    )
    app.layout = dashboard.layout(site.uploads.enabled)
    dashboard.connect(app)
    guard(app, settings, site.release)
    dash_files = DashFiles(app)
    serve_documents(server, site, dash_files.stamped_index)
    # Flask runs the last after_request first, so the guards see the answers of this one.
    _remember_dash_files(app, dash_files)
    jobs = f"{site.jobs.kind} jobs, {settings.job_slots} at once of {settings.job_megabytes} MB"
    log.info("navsw %s: cache in %s; %s", __version__, site.cache.kind, jobs)
    return app
