"""What one process serves from: the dashboard, with a cache, jobs and uploads behind it."""

import gc
import json
import math
import time
from collections.abc import Callable
from contextlib import nullcontext, suppress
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
from navsw.web.server.cache import ResultCache
from navsw.web.server.delivery import ResponseCache, encode
from navsw.web.server.layers import LayerRunner
from navsw.web.server.scheduler import Busy, Scheduler
from navsw.web.server.static import StaticFiles

_EXPORT_SECONDS = 25.0  # many hosts cut a request off at 30
_FILLED_AT_START = 0.5  # of the room for tables, which on a small host the typical states already take


class Site:
    def __init__(self, dashboard: Dashboard, settings: Settings) -> None:
        self.dashboard, self.settings, self.budget = dashboard, settings, settings.job_budget
        self.static = StaticFiles(dashboard.static_files())
        self.cache = ResultCache.open(settings)
        self.uploads = uploads.Uploads(settings)
        self.jobs = Jobs(settings, self.uploads)
        self.counts = Counts([name for extension in dashboard.extensions for name in extension.counts])
        self._stores: list[Store] = []
        self.routes: dict[str, Callable[[Json], Any]] = {}
        for extension in dashboard.extensions:
            if extension.routes:
                self.routes |= extension.routes(self._services(extension.name))
        self.scheduler, self.responses = Scheduler(), ResponseCache()
        table_cache.TABLES.resize(settings.table_megabytes * 1e6)
        self.layers = LayerRunner(self.cache, self.jobs, self.scheduler, self.budget, self.counts)
        # Pages reload when this changes, so it holds nothing that differs between one site's machines.
        told = (
            self.budget,
            settings.prefix,
            settings.frame_ancestors,
            bool(settings.lessons),
            settings.rooms,
            self.uploads.enabled,
            self.uploads.largest,
            self.uploads.lifetime,
        )
        self.release = digest(code_version(), self.static.hash, repr(told))[:16]
        uploads.use(self.uploads)

    def _services(self, extension: str) -> Services:
        if not can_share(self.settings):
            return Services(self.settings, None)
        self._stores.append(open_store(self.settings, extension))
        return Services(self.settings, self._stores[-1], self.counts.add)

    def sweep(self) -> None:
        """Erases whatever visitors left that has expired."""
        for erase in (self.uploads.sweep, *(store.sweep for store in self._stores)):
            with suppress(Unavailable):
                erase()

    def view(self, query: str, upload: str = "") -> bytes:
        """A first paint, as JSON. With an upload it is kept nowhere."""
        content_version = self.dashboard.content_version(
            query
        )  # first, so that an edit meanwhile is never filed as current
        state, problems = self.dashboard.read(query, upload)

        language = self.dashboard.language(state)

        def draw() -> bytes:
            with nullcontext() if state.upload else self.scheduler.for_view():  # an upload's has its own turn
                return encode(self.dashboard.paint(state))

        key = self.dashboard.paint_key(state) + content_version
        with using_language(language):
            paint = draw() if state.upload else self.cache.fetch("views", key, draw)
            frame = encode(self.dashboard.frame(state, problems, self.budget) | {"release": self.release})
        return b",".join([paint[:-1], frame[1:]])  # two objects with no key in common, made one

    def language(self, query: str) -> Language:
        """Return the language of a query's replies, without reading a query that cannot have one."""
        if not {"lang", "lesson"} & split(query).keys():
            return ENGLISH
        return self.dashboard.language(self.dashboard.read(query)[0])

    def language_named(self, code: object) -> Language:
        """For a script's requests, which are made beside a lesson. An unknown language is English."""
        if not isinstance(code, str) or code in ("", ENGLISH.code):
            return ENGLISH
        return self.language(urlencode({"view": "lessons", "lang": code[:40]}))

    def light_view(self, query: str) -> bytes:
        """A first paint for the light page: its words, and the names of the plots that it does without."""
        reply = json.loads(self.view(query))
        left_out: Json = {"figures": {}, "layers": [], "captions": [], "controls": []}
        left_out["sliders"] = dict.fromkeys(reply["sliders"])  # the page needs their names, to hide them
        data = {key: value for key, value in reply["data"].items() if key != "captions"}
        return encode(reply | left_out | {"data": data, "withheld": list(reply["figures"])})

    def warm_up(self) -> None:
        """Compiles the templates and fills the solvers' tables, or a whole hall would wait for them."""
        done = set()
        for state in self.dashboard.typical_states():
            with self.scheduler.for_view():
                self.dashboard.paint(state)
            for layer in self.dashboard.layers(state, self.budget).values():
                if layer.is_quick and not layer.low_priority and layer.task not in done:
                    done.add(layer.task)
                    with (
                        suppress(Busy),
                        self.scheduler.for_layer(layer.task.estimate().seconds) as yield_to_views,
                    ):
                        layer.task.run(yield_to_views)
        gc.freeze()  # a full collection would stop every request for a tenth of a second
        for state in self.dashboard.alpha_slider_states():
            if table_cache.TABLES.nbytes > _FILLED_AT_START * table_cache.TABLES.max_bytes:
                break
            with suppress(Busy), self.scheduler.for_layer(math.inf):  # in time that nothing else wants
                self.dashboard.paint(state)

    def layer(self, query: str, name: str, upload: str = "") -> Layer:
        return self.dashboard.layer(self.dashboard.read_strictly(query, upload), name, self.budget)

    def export(
        self, filename: str, query: str, visitor: Visitor, site_address: Callable[[], str], upload: str = ""
    ) -> Download:
        view, export = self.dashboard.find_export(filename)
        deadline = time.monotonic() + _EXPORT_SECONDS
        result_of = partial(self.layers.wait_for_result, visitor=visitor, deadline=deadline)

        def finished_layer(address: str) -> Json | None:
            layer = self.layer(address, split(address)["layer"])
            result = result_of(layer)
            return None if result is None else dict(json.loads(encode(layer.drawn(result))))

        lists = parse_qs(query).get("include", [])
        request = ExportRequest(
            state=self.dashboard.read_strictly(query, upload if view.takes_upload else ""),
            given=split(query),
            included=[word for words in lists for word in words.split(",") if word],
            budget=self.budget,
            deadline=deadline,
            site_address=site_address,
            first_paint=lambda other: json.loads(self.view(other)),
            finished_layer=finished_layer,
            result_of=result_of,
        )
        return export.make(request)

    def health(self) -> Json:
        cache_works, counted = self.cache.works(), self.counts.totals()
        jobs: dict[str, Any] = {"runner": self.jobs.kind, "started": counted.pop("jobs")}
        try:
            self.jobs.probe()
            jobs |= {"state": "ok", **self.jobs.board.load()}
        except Unavailable:
            jobs["state"] = "down"
        return {
            "version": __version__,
            "release": self.release,
            "status": "ok" if cache_works and jobs["state"] == "ok" else "degraded",
            "cache": {
                "backend": self.cache.kind,
                "state": "ok" if cache_works else "down",
                "computed": self.cache.computed,
            },
            "jobs": jobs,
            **counted,
            "peak_megabytes": self.counts.peak_megabytes,
        }
