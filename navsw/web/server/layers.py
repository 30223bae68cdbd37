"""How each slower layer of a view is had: from the cache, at once, as a long job, or not at all."""

import json
import threading
import time
from collections.abc import Callable
from typing import Any

from navsw.language import gettext
from navsw.model import ParameterError
from navsw.results import Json
from navsw.solvers.work import Estimate
from navsw.web.host.counts import Counts
from navsw.web.host.storage import Unavailable
from navsw.web.jobs.board import TOO_MANY, Status, Visitor
from navsw.web.jobs.runners import UNREACHABLE, Jobs
from navsw.web.jobs.supervisor import TOO_LARGE, TOO_LONG
from navsw.web.page.layers import Layer, duration
from navsw.web.server.cache import ResultCache
from navsw.web.server.delivery import encode
from navsw.web.server.scheduler import Busy, Scheduler

ACTIONS = ("start", "keep", "cancel")

_MOST_DOWNLOADS_WAITING = 4  # each holds a thread


class LayerRunner:
    def __init__(
        self, cache: ResultCache, jobs: Jobs, scheduler: Scheduler, budget: Estimate, counts: Counts
    ) -> None:
        self._cache, self._jobs, self._scheduler, self._budget = cache, jobs, scheduler, budget
        self._counts = counts
        self._downloads = threading.Semaphore(_MOST_DOWNLOADS_WAITING)

    def result(self, layer: Layer) -> Any:
        """The layer's result if it is stored or quick, else None. May raise Busy or Unavailable."""
        task = layer.task

        def compute() -> bytes:
            with self._scheduler.for_layer(task.estimate().seconds, layer.low_priority) as yield_to_views:
                return encode(task.run(yield_to_views))

        if layer.is_quick:
            return json.loads(self._cache.fetch("layers", task.key, compute))
        return json.loads(self._jobs.results.get(task.key, task.upload) or "null")

    def wait_for_result(self, layer: Layer, visitor: Visitor, deadline: float) -> Any:
        """As `result`, for a download: a short job is started, and waited for until the `deadline`."""
        if (result := self.result(layer)) is not None or not layer.is_worth_waiting_for(self._budget):
            return result
        if not self._downloads.acquire(blocking=False):
            raise Busy
        try:
            status = self._start(layer, visitor)
            while status.state in ("queued", "running") and time.monotonic() < deadline:
                time.sleep(0.1)
                status = self._jobs.keep(layer.task, visitor)
        finally:
            self._downloads.release()
        if (result := self.result(layer)) is None:
            raise ParameterError(status.message) if status.state == "failed" else Busy
        return result

    def _start(self, layer: Layer, visitor: Visitor) -> Status:
        is_new = self._jobs.look(layer.task).state not in ("queued", "running")
        status = self._jobs.start(layer.task, visitor)
        if is_new and status.state in ("queued", "running"):
            self._counts.add("jobs")
        return status

    def look(self, layer: Layer) -> Json:
        """Computes a quick layer. Of a long job it only reads."""
        return self._report(layer, lambda: self._jobs.look(layer.task))

    def act(self, layer: Layer, action: str, visitor: Visitor) -> Json:
        def status() -> Status:
            if action == "keep":
                return self._jobs.keep(layer.task, visitor)
            if action == "cancel":
                self._jobs.cancel(layer.task, visitor)
                return Status("unknown")
            stored = self._jobs.results.get(layer.task.key, layer.task.upload)
            return Status("done") if stored else self._start(layer, visitor)

        return self._report(layer, status)

    def _report(self, layer: Layer, ask_board: Callable[[], Status]) -> Json:
        described = layer.describe(self._budget) | {"progress": 0.0}
        if described["state"] == "too-large":
            return described
        try:
            status = Status("unknown") if layer.is_quick else ask_board()
            if status.state in ("queued", "running"):
                words = _progress_words(layer, status)
                return described | {"state": status.state, "words": words, "progress": status.progress}
            if (result := self.result(layer)) is not None:
                return layer.drawn(result)
            if status.state not in ("failed", "busy"):
                return described
            state, words = status.state, _translated(status.message)
        except Busy:
            state, words = "busy", gettext("The server is busy. This will fill in when it has a moment.")
        except Unavailable:  # a job may well be running still, so the page should keep asking
            state, words = "busy", gettext(UNREACHABLE)
        except ParameterError as error:
            state, words = "failed", str(error)
        if state == "busy":
            self._counts.add("busy")
        return described | {"state": state, "words": words}


def _translated(message: str) -> str:
    """Readers of any language share a job, so the board has its message in English, with any number in it."""
    for text in (TOO_MANY, TOO_LONG, TOO_LARGE):
        before, after = text.split("{number}")
        if message.startswith(before) and message.endswith(after):
            return gettext(text, number=message.removeprefix(before).removesuffix(after))
    return gettext(message)


def _progress_words(layer: Layer, status: Status) -> str:
    if status.state == "queued":
        return gettext("Starting…") if status.needs_supervisor else gettext("Waiting its turn…")
    # The estimate serves only until the job has shown its pace on this machine.
    whole = status.elapsed / status.progress if status.progress > 0.1 else layer.task.estimate().seconds
    return gettext("About {time} left.", time=duration(whole * (1 - status.progress)))
