"""What one process serves from: the dashboard, with a cache, jobs and uploads behind it."""

import gc
import json
import math
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any
from urllib.parse import parse_qs, urlencode

from navsw.language import ENGLISH, Language, using_language
from navsw.results import Json
from navsw.solvers import table_cache
from navsw.version import __version__
from navsw.web.host import uploads
from navsw.web.host.counts import Counts
from navsw.web.host.release import code_version, digest
from navsw.web.host.settings import Settings
from navsw.web.host.storage import Unavailable
from navsw.web.host.stores import Store, can_share, open_store
from navsw.web.jobs.board import Visitor
from navsw.web.jobs.runners import Jobs
from navsw.web.page.calls import Services
from navsw.web.page.dashboard import Dashboard
from navsw.web.page.downloads import Download, ExportRequest
from navsw.web.page.layers import Layer
from navsw.web.page.query import split
from navsw.web.page.state import State
from navsw.web.server.cache import ResultCache
from navsw.web.server.delivery import ResponseCache, encode
from navsw.web.server.layers import LayerRunner
from navsw.web.server.scheduler import Busy, Scheduler
from navsw.web.server.static import StaticFiles

_EXPORT_SECONDS = 25.0  # many hosts cut a request off at 30
# Warming up fills at most this share of the tables' room. On a small host the typical states take that much.
_FILLED_AT_START = 0.5


def _join_objects(first: bytes, second: bytes) -> bytes:
    """Join two encoded JSON objects that have no key in common, without decoding them."""
    return first[:-1] + b"," + second[1:]


def _included_names(query: str) -> list[str]:
    """Return the names in an export's `include` keys. A query may have several, each with a list."""
    names = []
    for text in parse_qs(query).get("include", []):
        names += [name for name in text.split(",") if name]
    return names


class Site:
    """Answers what the routes ask. It takes queries and returns bytes or JSON, and never sees a request."""

    def __init__(self, dashboard: Dashboard, settings: Settings) -> None:
        self.dashboard = dashboard
        self.settings = settings
        self.budget = settings.job_budget
        self.static = StaticFiles(dashboard.static_files())
        self.cache = ResultCache.open(settings)
        self.responses = ResponseCache()
        self.scheduler = Scheduler()
        self.uploads = uploads.Uploads(settings)
        self.jobs = Jobs(settings, self.uploads)
        self.counts = Counts([name for extension in dashboard.extensions for name in extension.counts])
        self.layers = LayerRunner(self.cache, self.jobs, self.scheduler, self.budget, self.counts)
        self.release = self._release_digest()

        # An extension may have routes of its own, and then it gets a store of its own.
        self._stores: list[Store] = []
        self.routes: dict[str, Callable[[Json], Any]] = {}
        for extension in dashboard.extensions:
            if extension.routes:
                self.routes |= extension.routes(self._services(extension.name))

        # These two belong to the whole process, since the solvers and the views know no site.
        table_cache.TABLES.resize(settings.table_megabytes * 1e6)
        uploads.use(self.uploads)

    def _release_digest(self) -> str:
        """Return a digest of the code, the static files and the settings that a page can notice.

        Open pages reload when it changes, so it holds nothing that differs between one site's machines.
        """
        visible_settings = (
            self.budget,
            self.settings.prefix,
            self.settings.frame_ancestors,
            bool(self.settings.lessons),
            self.settings.rooms,
            self.uploads.enabled,
            self.uploads.largest,
            self.uploads.lifetime,
        )
        return digest(code_version(), self.static.hash, repr(visible_settings))[:16]

    def _services(self, extension: str) -> Services:
        """Return what an extension's routes may use. They get a store only if all workers can share it."""
        if not can_share(self.settings):
            return Services(self.settings, None)
        store = open_store(self.settings, extension)
        self._stores.append(store)
        return Services(self.settings, store, self.counts.add)

    def sweep(self) -> None:
        """Erase whatever visitors left that has expired. A store that is down waits for the next sweep."""
        with suppress(Unavailable):
            self.uploads.sweep()
        for store in self._stores:
            with suppress(Unavailable):
                store.sweep()

    def view(self, query: str, upload: str = "") -> bytes:
        """Return the reply to /api/view as JSON: the view's first paint, and the frame around it."""
        # The version is read first, so that a lesson edited meanwhile is never cached as the current one.
        content_version = self.dashboard.content_version(query)
        state, problems = self.dashboard.read(query, upload)
        with using_language(self.dashboard.language(state)):
            paint = self._first_paint(state, content_version)
            frame = self.dashboard.frame(state, problems, self.budget)
            frame["release"] = self.release
            return _join_objects(paint, encode(frame))

    def _first_paint(self, state: State, content_version: str) -> bytes:
        """Return the view's figures and words as JSON, from the cache if they are there."""
        if state.upload:
            # What comes from a visitor's files is never cached. The route has scheduled it already.
            return encode(self.dashboard.paint(state))

        def compute() -> bytes:
            with self.scheduler.for_view():
                return encode(self.dashboard.paint(state))

        key = self.dashboard.paint_key(state) + content_version
        return self.cache.fetch("views", key, compute)

    def language(self, query: str) -> Language:
        """Return the language in which to answer a query."""
        given = split(query)
        if "lang" not in given and "lesson" not in given:
            return ENGLISH  # which saves reading the whole query
        return self.dashboard.language(self.dashboard.read(query).state)

    def language_named(self, code: object) -> Language:
        """Return the language with this code, as the lessons have it. An unknown code gives English."""
        if not isinstance(code, str) or code in ("", ENGLISH.code):
            return ENGLISH
        return self.language(urlencode({"view": "lessons", "lang": code[:40]}))

    def light_view(self, query: str) -> bytes:
        """Return the reply to /api/view for the light page, which shows words but no plots or sliders."""
        reply = json.loads(self.view(query))
        reply["withheld"] = list(reply["figures"])
        reply.update(figures={}, layers=[], captions=[], controls=[])
        reply["sliders"] = dict.fromkeys(reply["sliders"])  # the page needs their names, to hide them
        reply["data"].pop("captions", None)
        return encode(reply)

    def warm_up(self) -> None:
        """Compile the templates and fill the solvers' tables, or a whole class would wait for them."""
        self._warm_up_typical_states()
        gc.freeze()  # a full collection would stop every request for a tenth of a second
        self._warm_up_alpha_slider()

    def _warm_up_typical_states(self) -> None:
        """Draw the states that most visitors ask for, and run their quick layers once each."""
        done = set()
        for state in self.dashboard.typical_states():
            with self.scheduler.for_view():
                self.dashboard.paint(state)
            for layer in self.dashboard.layers(state, self.budget).values():
                if not layer.is_quick or layer.low_priority or layer.task in done:
                    continue
                done.add(layer.task)
                seconds = layer.task.estimate().seconds
                with suppress(Busy), self.scheduler.for_layer(seconds) as yield_to_views:
                    layer.task.run(yield_to_views)

    def _warm_up_alpha_slider(self) -> None:
        """Fill the tables for each position of the α slider, for as long as there is room."""
        tables = table_cache.TABLES
        for state in self.dashboard.alpha_slider_states():
            if tables.nbytes > _FILLED_AT_START * tables.max_bytes:
                break
            # An endless estimate puts this behind any visitor's layer, except the checks.
            with suppress(Busy), self.scheduler.for_layer(math.inf):
                self.dashboard.paint(state)

    def layer(self, query: str, name: str, upload: str = "") -> Layer:
        """Return the named layer of the query's view, without computing it."""
        state = self.dashboard.read_strictly(query, upload)
        return self.dashboard.layer(state, name, self.budget)

    def export(
        self, filename: str, query: str, visitor: Visitor, site_address: Callable[[], str], upload: str = ""
    ) -> Download:
        """Make the file at /export/<filename>. It waits a limited time for any layers that it needs."""
        view, export = self.dashboard.find_export(filename)
        deadline = time.monotonic() + _EXPORT_SECONDS
        result_of = partial(self.layers.wait_for_result, visitor=visitor, deadline=deadline)

        def finished_layer(address: str) -> Json | None:
            layer = self.layer(address, split(address)["layer"])
            result = result_of(layer)
            if result is None:
                return None
            # Encoding turns arrays and tuples into the plain lists that a browser would get.
            return dict(json.loads(encode(layer.drawn(result))))

        if not view.takes_upload:
            upload = ""
        request = ExportRequest(
            state=self.dashboard.read_strictly(query, upload),
            given=split(query),
            included=_included_names(query),
            budget=self.budget,
            deadline=deadline,
            site_address=site_address,
            first_paint=lambda other: json.loads(self.view(other)),
            finished_layer=finished_layer,
            result_of=result_of,
        )
        return export.make(request)

    def health(self) -> Json:
        """Return the reply to /healthz: whether the cache and the jobs work, and the site's counts."""
        cache_works = self.cache.works()
        totals = self.counts.totals()
        jobs = self._health_of_jobs(started=totals.pop("jobs"))
        all_works = cache_works and jobs["state"] == "ok"
        return {
            "version": __version__,
            "release": self.release,
            "status": "ok" if all_works else "degraded",
            "cache": {
                "backend": self.cache.kind,
                "state": "ok" if cache_works else "down",
                "computed": self.cache.computed,
            },
            "jobs": jobs,
            **totals,
            "peak_megabytes": self.counts.peak_megabytes,
        }

    def _health_of_jobs(self, started: int) -> Json:
        """Return the part of /healthz about jobs. They are down if their store takes no write."""
        report: Json = {"runner": self.jobs.kind, "started": started}
        try:
            self.jobs.probe()
            load = self.jobs.board.load()
        except Unavailable:
            return report | {"state": "down"}
        return report | {"state": "ok", **load}
