"""Gets the result of a view's slower layer: from the cache, by computing it at once, or by a long job."""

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
_POLL_EVERY = 0.1  # seconds between a waiting download's looks at its job


def _is_active(status: Status) -> bool:
    """Return whether a job has been started and has not yet ended."""
    return status.state in ("queued", "running")


class LayerRunner:
    """Runs layers, and reports on them in the JSON that assets/layers.mjs reads."""

    def __init__(
        self, cache: ResultCache, jobs: Jobs, scheduler: Scheduler, budget: Estimate, counts: Counts
    ) -> None:
        self._cache = cache
        self._jobs = jobs
        self._scheduler = scheduler
        self._budget = budget
        self._counts = counts
        self._downloads = threading.Semaphore(_MOST_DOWNLOADS_WAITING)

    def result(self, layer: Layer) -> Any:
        """Return the layer's result if it is quick or its job is done, and otherwise None.

        It may raise Busy or Unavailable.
        """
        task = layer.task

        def compute() -> bytes:
            with self._scheduler.for_layer(task.estimate().seconds, layer.low_priority) as yield_to_views:
                return encode(task.run(yield_to_views))

        if layer.is_quick:
            return json.loads(self._cache.fetch("layers", task.key, compute))
        stored = self._jobs.results.get(task.key, task.upload)
        if not stored:
            return None
        return json.loads(stored)

    def wait_for_result(self, layer: Layer, visitor: Visitor, deadline: float) -> Any:
        """Return the layer's result for a download, or None if its job is too long to wait for.

        A short job is started and waited for. If it is not done by the `deadline`, this raises Busy.
        """
        result = self.result(layer)
        if result is not None or not layer.is_worth_waiting_for(self._budget):
            return result

        status = self._run_job_until(deadline, layer, visitor)
        result = self.result(layer)
        if result is not None:
            return result
        if status.state == "failed":
            raise ParameterError(status.message)
        raise Busy

    def _run_job_until(self, deadline: float, layer: Layer, visitor: Visitor) -> Status:
        """Start the layer's job, and return its status once it has ended or the deadline has passed."""
        if not self._downloads.acquire(blocking=False):
            raise Busy
        try:
            status = self._start(layer, visitor)
            while _is_active(status) and time.monotonic() < deadline:
                time.sleep(_POLL_EVERY)
                status = self._jobs.keep(layer.task, visitor)
            return status
        finally:
            self._downloads.release()

    def _start(self, layer: Layer, visitor: Visitor) -> Status:
        """Start the layer's job, or join it if someone else has started it. Only a new job is counted."""
        was_active = _is_active(self._jobs.look(layer.task))
        status = self._jobs.start(layer.task, visitor)
        if _is_active(status) and not was_active:
            self._counts.add("jobs")
        return status

    def look(self, layer: Layer) -> Json:
        """Return a report on the layer. A quick layer is computed, but a job is never started."""
        return self._report(layer, lambda: self._jobs.look(layer.task))

    def act(self, layer: Layer, action: str, visitor: Visitor) -> Json:
        """Apply one of the ACTIONS to the layer's job, and return a report on the layer."""

        def apply_action() -> Status:
            if action == "keep":
                return self._jobs.keep(layer.task, visitor)
            if action == "cancel":
                self._jobs.cancel(layer.task, visitor)
                return Status("unknown")
            if self._jobs.results.get(layer.task.key, layer.task.upload):
                return Status("done")
            return self._start(layer, visitor)

        return self._report(layer, apply_action)

    def _report(self, layer: Layer, ask_board: Callable[[], Status]) -> Json:
        """Return the drawn layer if its result can be had, and otherwise its state with the reason.

        `ask_board` gives the status of the layer's job. It is not called for a quick layer, which has none.
        """
        description = layer.describe(self._budget) | {"progress": 0.0}
        if description["state"] == "too-large":
            return description

        def unfinished(state: str, words: str) -> Json:
            if state == "busy":
                self._counts.add("busy")
            return description | {"state": state, "words": words}

        try:
            status = Status("unknown") if layer.is_quick else ask_board()
            if _is_active(status):
                words = _progress_words(layer, status)
                return unfinished(status.state, words) | {"progress": status.progress}
            result = self.result(layer)
            if result is not None:
                return layer.drawn(result)
            if status.state in ("failed", "busy"):
                return unfinished(status.state, _translated(status.message))
            return description  # nobody has started the job, so the page offers it
        except Busy:
            return unfinished("busy", gettext("The server is busy. This will fill in when it has a moment."))
        except Unavailable:  # a job may well be running still, so the page should keep asking
            return unfinished("busy", gettext(UNREACHABLE))
        except ParameterError as error:
            return unfinished("failed", str(error))


def _translated(message: str) -> str:
    """Translate the message of a job that failed or was refused.

    Readers of any language share a job, so the board holds the message in English, with its number filled in.
    """
    for text in (TOO_MANY, TOO_LONG, TOO_LARGE):
        before, after = text.split("{number}")
        if message.startswith(before) and message.endswith(after):
            return gettext(text, number=message.removeprefix(before).removesuffix(after))
    return gettext(message)


def _progress_words(layer: Layer, status: Status) -> str:
    """Return the words that tell the reader how an active job is getting on."""
    if status.state == "queued":
        if status.needs_supervisor:
            return gettext("Starting…")
        return gettext("Waiting its turn…")
    # The estimate serves only until the job has shown its pace on this machine.
    if status.progress > 0.1:
        total_seconds = status.elapsed / status.progress
    else:
        total_seconds = layer.task.estimate().seconds
    return gettext("About {time} left.", time=duration(total_seconds * (1 - status.progress)))
