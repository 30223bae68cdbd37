"""Puts the application together: a Flask server with the site's own routes, and Dash to lay the page out."""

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

# These are the numbers of mallopt's parameters in glibc's malloc.h.
_M_TRIM_THRESHOLD = -1
_M_MMAP_THRESHOLD = -3
_M_ARENA_MAX = -8

_LARGE_BLOCK = 2**22  # bytes
_TRIM_EVERY = 2.0  # seconds
_SWEEP_EVERY = 60.0  # seconds


def _give_memory_back(server: Flask) -> None:
    """Make glibc return freed memory to the system. With any other C library this does nothing.

    By default glibc keeps a heap of freed arrays for every thread, and the holes between cached tables.
    """
    if platform.libc_ver()[0] != "glibc":
        return
    libc = ctypes.CDLL(None)
    libc.mallopt(_M_ARENA_MAX, 1)
    # A large block, such as an upload, then goes back as soon as it is freed.
    libc.mallopt(_M_MMAP_THRESHOLD, _LARGE_BLOCK)
    libc.mallopt(_M_TRIM_THRESHOLD, 2 * _LARGE_BLOCK)
    next_trim = 0.0

    def trim(error: BaseException | None) -> None:
        nonlocal next_trim
        if time.monotonic() > next_trim:
            next_trim = time.monotonic() + _TRIM_EVERY
            libc.malloc_trim(0)

    server.teardown_request(trim)


def _cache_dash_files(app: Dash, files: DashFiles) -> None:
    """Let Dash make each of its own files once, and answer later requests for that file from memory."""

    def answer_from_memory() -> Response | None:
        if request.blueprint == routes.name or request.routing_exception or request.method == "OPTIONS":
            return None  # this is no request for a file of Dash's
        if request.method == "POST" and has_callbacks(app):
            return None  # a view's ordinary callback must run every time
        response = files.lookup()
        g.from_dash = response is None
        return response

    def store_in_memory(response: Response) -> Response:
        if g.get("from_dash"):
            return files.store(response)
        return response

    app.server.before_request(answer_from_memory)
    app.server.after_request(store_in_memory)


def _schedule_housekeeping(server: Flask, site: Site) -> None:
    """Erase expired data and sample the memory in use at regular times, even while the site is idle."""
    started = threading.Lock()
    samples_per_sweep = round(_SWEEP_EVERY / SAMPLE_EVERY)

    def run_for_ever() -> None:
        for sample in itertools.count():
            if sample % samples_per_sweep == 0:
                site.sweep()
            site.counts.watch()
            time.sleep(SAMPLE_EVERY)

    def start_once() -> None:
        if started.acquire(blocking=False):
            threading.Thread(target=run_for_ever, daemon=True).start()

    # The thread starts at the first request, because it would not survive the fork of a worker.
    server.before_request(start_once)


def _count_replies(server: Flask, counts: Counts) -> None:
    """Count the requests, the refusals for lack of time and the errors, for /healthz to report."""

    def count(response: Response) -> Response:
        if request.path != "/healthz":  # a monitor is no visitor
            counts.add("requests")
        if response.status_code == 503:
            counts.add("busy")
        elif response.status_code >= 500:
            counts.add("errors")
        return response

    server.after_request(count)


def _make_flask_server(site: Site) -> Flask:
    """Return a Flask server with the site's own routes, which find the site in its `extensions`."""
    server = Flask("navsw", static_folder=None)
    server.extensions["navsw"] = site
    server.register_blueprint(routes)
    _schedule_housekeeping(server, site)
    _count_replies(server, site.counts)
    _give_memory_back(server)
    return server


def _make_dash_app(server: Flask, site: Site) -> Dash:
    """Mount Dash on the server, with the page's layout and any callbacks that the views have."""
    app = LeanDash(
        "navsw",
        server=server,  # type: ignore[arg-type]
        title=TITLE,
        meta_tags=preview_tags(site.dashboard.story),
        update_title=None,
        index_string=index_for_dash(site),
        # The site serves its assets itself, by their content. Dash would address them by their dates.
        assets_folder=str(Path(__file__).with_name("no-assets")),
        include_assets_files=False,
        routes_pathname_prefix="/",
        requests_pathname_prefix=f"{site.settings.prefix}/",
        add_log_handler=False,
    )
    app.layout = site.dashboard.layout(site.uploads.enabled)
    site.dashboard.connect(app)
    return app


def create_app(settings: Settings | None = None, dashboard: Dashboard = DASHBOARD) -> Dash:
    """Build the whole application. Without `settings` it reads them from the environment."""
    if settings is None:
        settings = Settings.from_environment()
    log_to_stdout()
    threadpool_limits(1)  # the matrices are small, and BLAS threads would only fight the workers

    site = Site(dashboard.on_site(settings), settings)
    server = _make_flask_server(site)
    app = _make_dash_app(server, site)

    guard(app, settings, site.release)
    dash_files = DashFiles(app)
    serve_documents(server, site, dash_files.stamped_index)
    # Flask runs the last after_request first, so the guards see the answers of this one.
    _cache_dash_files(app, dash_files)

    jobs = f"{site.jobs.kind} jobs, {settings.job_slots} at once of {settings.job_megabytes} MB"
    log.info("navsw %s: cache in %s; %s", __version__, site.cache.kind, jobs)
    return app
