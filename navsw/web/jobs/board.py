"""The state of every long job on the site, and the rules that bound them.

A job is named by what it computes, so people who ask for the same thing share it. It lives only while a page
keeps asking for it and its supervisor keeps reporting. Each start has its own `run` token, so that a
supervisor left over from an earlier start finds nothing to act on.

The board is one document, which changes only when a job starts, is joined or ends. What changes often,
a job's progress and when it was last wanted, is written beside it, without a transaction.
"""

import json
import secrets
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeVar

from navsw.language import gettext_noop
from navsw.web.host.stores import Document, Store, parse

T = TypeVar("T")

ABANDONED_AFTER = 90.0  # a browser may wake a background tab only once a minute
SILENT_AFTER = 8.0
MOST_PER_PAGE = 3
_KEPT_FOR = 120.0
_LIFETIME = 900.0
_MOST_ENDED = 32
_MOST_WATCHERS = 200
_LOST = {
    "queued": gettext_noop("No worker took the job."),
    "running": gettext_noop("The job's worker stopped."),
}
_QUEUE_FULL = gettext_noop("The server is busy: its queue of long jobs is full.")
TOO_MANY = gettext_noop("The server is busy with {number} of your jobs. This one starts when another ends.")


class Visitor(NamedTuple):
    """A whole class may share an address, and one person may claim to be many pages."""

    address: str
    page: str


@dataclass(frozen=True)
class Status:
    state: str  # queued, running, failed, done, unknown, or busy for a start that must wait
    progress: float = 0.0
    message: str = ""
    elapsed: float = 0.0
    needs_supervisor: bool = False


def _active(jobs: Document, *states: str) -> list[Document]:
    return [job for job in jobs.values() if job["state"] in (states or _LOST)]


def _by_run(jobs: Document, run: str) -> Document | None:
    return next((job for job in _active(jobs) if job["run"] == run), None)


def _owned(jobs: list[Document], owner: list[str]) -> list[Document]:
    """The jobs of an [address] or of an [address, page]."""
    return [job for job in jobs if job["owner"][: len(owner)] == owner]


def _end(job: Document, now: float, state: str, message: str = "") -> None:
    job.update(state=state, message=message, seen=now, task="", watchers=[])


def _join(job: Document, page: str, now: float) -> None:
    job.update(watchers=[*(other for other in job["watchers"] if other != page), page][-_MOST_WATCHERS:])
    job.update(wanted=now)


def _sweep(jobs: Document, now: float) -> None:
    for job in _active(jobs, "running"):
        if now - job["seen"] > SILENT_AFTER:
            _end(job, job["seen"] + SILENT_AFTER, "failed", _LOST["running"])
    reports = [job["seen"] for job in jobs.values() if job["started"]]
    for job in _active(jobs, "queued"):  # waiting is in order for as long as another job is seen to run
        job["seen"] = max([job["seen"], *reports])
        if now - job["seen"] > SILENT_AFTER:
            _end(job, job["seen"] + SILENT_AFTER, "failed", _LOST["queued"])
    for job in _active(jobs):
        if now - job["wanted"] > ABANDONED_AFTER:
            _end(job, now, "unknown")
    ended = sorted((job["seen"], name) for name, job in jobs.items() if job["state"] not in _LOST)
    for rank, (seen, name) in enumerate(reversed(ended)):
        if rank >= _MOST_ENDED or now - seen > _KEPT_FOR:
            del jobs[name]


def _job_to_evict(jobs: Document, visitor: Visitor) -> Document | None:
    """In a full queue: the last job of whichever address, or else page of this address, has most to spare."""
    active, waiting = _active(jobs), _active(jobs, "queued")
    for depth in (1, 2):
        held = {job["run"]: len(_owned(active, job["owner"][:depth])) for job in active}
        rivals = _owned(waiting, list(visitor[: depth - 1]))
        last = max(rivals, key=lambda job: (held[job["run"]], job["created"]), default=None)
        if last and held[last["run"]] > len(_owned(active, list(visitor[:depth]))) + 1:
            return last
    return None


def _next_in_turn(jobs: Document) -> Document | None:
    """Addresses take turns, and so do the pages of one address."""

    def served(owner: list[str]) -> float:
        return float(max(job["started"] for job in _owned(list(jobs.values()), owner)))

    def place(job: Document) -> tuple[float, ...]:
        return served(job["owner"][:1]), served(job["owner"]), job["created"]

    return min(_active(jobs, "queued"), key=place, default=None)


class Board:
    def __init__(
        self, store: Store, name: str, slots: int, queue: int, clock: Callable[[], float] = time.time
    ) -> None:
        self._store, self._name, self._slots, self._queue, self._clock = store, name, slots, queue, clock

    def _news(self, jobs: Document) -> dict[str, Document]:
        """What has been written beside the board, by run."""
        runs = [job["run"] for job in _active(jobs)]
        notes = (
            self._store.get(*(f"{kind}:{run}" for run in runs for kind in ("seen", "wanted"))) if runs else []
        )
        return {run: parse(notes[2 * n]) | parse(notes[2 * n + 1]) for n, run in enumerate(runs)}

    def _freshen(self, jobs: Document, news: dict[str, Document]) -> None:
        for job in _active(jobs):
            note = news.get(job["run"], {})
            job.update(note | {key: max(job[key], note.get(key, 0)) for key in ("seen", "wanted")})
        _sweep(jobs, self._clock())

    def _read(self) -> tuple[Document, dict[str, Document]]:
        jobs = parse(self._store.get(self._name)[0])
        news = self._news(jobs)
        self._freshen(jobs, news)
        return jobs, news

    def _update(self, change: Callable[[Document, float], T]) -> T:
        _, news = self._read()

        def freshened(jobs: Document) -> T:
            self._freshen(jobs, news)
            return change(jobs, self._clock())

        return self._store.update(self._name, freshened, _LIFETIME)

    def _note(self, kind: str, run: str, **news: float) -> None:
        self._store.put(f"{kind}:{run}", json.dumps(news | {kind: self._clock()}).encode(), _LIFETIME)

    def _status(self, jobs: Document, name: str) -> Status:
        if (job := jobs.get(name)) is None:
            return Status("unknown")
        stranded = job["state"] == "queued" and len(_active(jobs, "running")) < self._slots
        return Status(job["state"], job["progress"], job["message"], job["elapsed"], stranded)

    def look(self, name: str) -> Status:
        """Writes nothing."""
        return self._status(self._read()[0], name)

    def load(self) -> dict[str, int]:
        jobs, _ = self._read()
        return {state: len(_active(jobs, state)) for state in _LOST}

    def submit(self, name: str, task: str, visitor: Visitor) -> Status:
        """Joins the job, or queues it."""

        def change(jobs: Document, now: float) -> Status:
            if name not in jobs or jobs[name]["state"] not in _LOST:
                if len(_owned(_active(jobs), list(visitor))) >= MOST_PER_PAGE:
                    return Status("busy", message=TOO_MANY.format(number=MOST_PER_PAGE))
                if len(_active(jobs)) >= self._slots + self._queue:
                    if (other := _job_to_evict(jobs, visitor)) is None:
                        return Status("failed", message=_QUEUE_FULL)
                    _end(other, now, "failed", _QUEUE_FULL)
                job: dict[str, Any] = {"task": task, "run": secrets.token_hex(8), "owner": list(visitor)}
                job |= {"state": "queued", "watchers": [], "progress": 0.0, "elapsed": 0.0, "message": ""}
                jobs[name] = job | {"created": now, "seen": now, "started": 0.0}
            _join(jobs[name], visitor.page, now)
            return self._status(jobs, name)

        return self._update(change)

    def keep(self, name: str, page: str) -> Status:
        """Says that the job is still wanted."""

        def join(jobs: Document, now: float) -> None:
            if name in jobs and jobs[name]["state"] in _LOST:
                _join(jobs[name], page, now)

        jobs, _ = self._read()
        if (status := self._status(jobs, name)).state in _LOST:
            if page in jobs[name]["watchers"]:
                self._note("wanted", jobs[name]["run"])
            else:
                self._update(join)
        return status

    def leave(self, name: str, page: str) -> None:
        """The job ends when its last watcher has left."""

        def change(jobs: Document, now: float) -> None:
            if name in jobs and page in jobs[name]["watchers"]:
                jobs[name]["watchers"].remove(page)
                if not jobs[name]["watchers"]:
                    _end(jobs[name], now, "unknown")

        self._update(change)

    def withdraw(self, name: str, message: str) -> None:
        """Fails a job that no supervisor will come for."""

        def change(jobs: Document, now: float) -> None:
            if name in jobs and jobs[name]["state"] == "queued":
                _end(jobs[name], now, "failed", message)

        self._update(change)

    def claim(self) -> tuple[str, str] | None:
        """The run token and the task of the job whose turn it is, if there is one and a slot is free."""

        def change(jobs: Document, now: float) -> tuple[str, str] | None:
            job = _next_in_turn(jobs)
            if job is None or len(_active(jobs, "running")) >= self._slots:
                return None
            job.update(state="running", started=now, seen=now)
            return job["run"], job["task"]

        return self._update(change)

    def report(self, run: str, progress: float = 0.0, elapsed: float = 0.0) -> bool:
        """Records a supervisor's news. False if the job is no longer wanted."""
        self._note("seen", run, progress=progress, elapsed=elapsed)
        return _by_run(self._read()[0], run) is not None

    def finish(self, run: str, failure: str = "") -> None:
        def change(jobs: Document, now: float) -> None:
            if job := _by_run(jobs, run):
                _end(job, now, "failed" if failure else "done", failure)

        self._update(change)
