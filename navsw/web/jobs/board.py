"""The state of every long job on the site, and the rules that bound them.

A job is named by what it computes, so people who ask for the same thing share it. It lives only while a page
keeps watching it and its supervisor keeps reporting. Each start has its own `run` token, so that a supervisor
left over from an earlier start finds nothing to act on.
"""

import secrets
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from navsw.web.jobs.stores import Document, Store

T = TypeVar("T")

ABANDONED_AFTER = 15.0
SILENT_AFTER = 8.0
_KEPT_FOR = 60.0
_MOST_ENDED = 32
_MOST_WATCHERS = 100
_TURN_HELD_FOR = 1.0
_LOST = {
    "queued": "No worker took the job.",
    "running": "The job's worker stopped.",
}


@dataclass(frozen=True)
class Status:
    state: str  # queued, running, done, failed, full, or unknown
    progress: float = 0.0
    message: str = ""
    result: Any = None
    elapsed: float = 0.0


def _active(jobs: Document, *states: str) -> list[Document]:
    return [job for job in jobs.values() if job["state"] in (states or ("queued", "running"))]


def _status(job: Document) -> Status:
    return Status(job["state"], job["progress"], job["message"], job["result"], job["elapsed"])


def _by_run(jobs: Document, run: str) -> Document | None:
    return next((job for job in _active(jobs) if job["run"] == run), None)


def _watch(job: Document, watcher: str, now: float) -> None:
    job["watchers"].pop(watcher, None)
    job["watchers"] = dict([*job["watchers"].items(), (watcher, now)][-_MOST_WATCHERS:])


def _sweep(jobs: Document, now: float) -> None:
    reports = [job["seen"] for job in _active(jobs, "running")]
    for key, job in list(jobs.items()):
        job["watchers"] = {who: at for who, at in job["watchers"].items() if now - at < ABANDONED_AFTER}
        if job["state"] == "queued":  # waiting is in order for as long as another job is seen to run
            job["seen"] = max([job["seen"], *reports])
        if job["state"] not in _LOST:
            if now - job["seen"] > _KEPT_FOR:
                del jobs[key]
        elif not job["watchers"]:
            del jobs[key]
        elif now - job["seen"] > SILENT_AFTER:
            job.update(state="failed", message=_LOST[job["state"]], seen=now)
    ended = sorted((job["seen"], key) for key, job in jobs.items() if job["state"] not in _LOST)
    for _, key in ended[:-_MOST_ENDED]:
        del jobs[key]


class Board:
    def __init__(self, store: Store, slots: int, queue: int, clock: Callable[[], float] = time.time) -> None:
        self._store, self._slots, self._queue, self._clock = store, slots, queue, clock

    def _update(self, change: Callable[[Document, float], T]) -> T:
        def swept(jobs: Document) -> T:
            now = self._clock()
            try:
                _sweep(jobs, now)
            except (KeyError, TypeError, AttributeError):  # not a board that this code wrote
                jobs.clear()
            return change(jobs, now)

        return self._store.update(swept)

    def submit(self, key: str, watcher: str) -> tuple[Status, str | None]:
        """Join or start the job. With a start comes the run token, which the caller hands to a supervisor."""

        def change(jobs: Document, now: float) -> tuple[Status, str | None]:
            run = None
            if key not in jobs or jobs[key]["state"] == "failed":
                if len(_active(jobs)) >= self._slots + self._queue:
                    return Status("full"), None
                run = secrets.token_hex(8)
                jobs[key] = {"state": "queued", "run": run, "watchers": {}, "progress": 0.0, "message": ""}
                jobs[key] |= {"result": None, "elapsed": 0.0, "created": now, "seen": now, "asked": 0.0}
            _watch(jobs[key], watcher, now)
            return _status(jobs[key]), run

        return self._update(change)

    def watch(self, key: str, watcher: str) -> Status:
        def change(jobs: Document, now: float) -> Status:
            if key not in jobs:
                return Status("unknown")
            _watch(jobs[key], watcher, now)
            return _status(jobs[key])

        return self._update(change)

    def leave(self, key: str, watcher: str) -> None:
        """Stop watching. The job ends when its last watcher has left."""
        self._update(lambda jobs, _: key in jobs and jobs[key]["watchers"].pop(watcher, None))

    def claim(self, run: str) -> bool | None:
        """True once the job has a slot, False while it must wait, None if it is no longer wanted."""

        def change(jobs: Document, now: float) -> bool | None:
            job = _by_run(jobs, run)
            if job is None or job["state"] != "queued":
                return None
            job.update(asked=now, seen=now)
            ahead = [
                other
                for other in _active(jobs, "queued")
                if other["created"] < job["created"] and now - other["asked"] < _TURN_HELD_FOR
            ]
            if len(_active(jobs, "running")) + len(ahead) >= self._slots:
                return False
            job["state"] = "running"
            return True

        return self._update(change)

    def report(self, run: str, **news: Any) -> bool:
        """Record a supervisor's news: progress, or the final state. False if the job is no longer wanted."""

        def change(jobs: Document, now: float) -> bool:
            job = _by_run(jobs, run)
            if job is not None:
                job.update(news, seen=now)
            return job is not None

        return self._update(change)

    def load(self) -> dict[str, int]:
        return self._update(lambda jobs, _: {state: len(_active(jobs, state)) for state in _LOST})
