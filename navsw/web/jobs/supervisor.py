"""Runs jobs: takes each from the board, runs its child process, and holds that to its limits."""

import json
import logging
import os
import subprocess
import sys
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any

import psutil

from navsw.language import gettext_noop
from navsw.model import ParameterError
from navsw.solvers.table_cache import RARELY_NEEDED, TABLES
from navsw.web.host.release import code_version
from navsw.web.host.settings import Settings
from navsw.web.host.storage import Unavailable
from navsw.web.jobs.board import SILENT_AFTER, Board
from navsw.web.jobs.results import Results

log = logging.getLogger(__name__)

TOO_LONG = gettext_noop("The job passed its deadline of {number} s.")
TOO_LARGE = gettext_noop("The job needed more than {number} MB of memory.")

_ROOT = Path(__file__).parents[3]  # where this very copy of navsw is found, installed or not
_TABLE_BYTES_BESIDE_JOB = 5e6
_TICK = 0.1
_REPORT_EVERY = 0.5


class _Failure(Exception):
    """Why a job ended, in words for the page."""


def _start_child(order: dict[str, Any]) -> "subprocess.Popen[str]":
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1", "MKL_NUM_THREADS": "1"}
    if order["upload"]:  # or glibc keeps the large blocks that were freed, and they count against the job
        environment["MALLOC_MMAP_THRESHOLD_"] = str(2**18)
    child = subprocess.Popen(
        [sys.executable, "-m", "navsw.web.jobs.child"],
        cwd=_ROOT,
        env=environment,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    )
    with suppress(psutil.Error):  # the sliders come first
        psutil.Process(child.pid).nice(getattr(psutil, "BELOW_NORMAL_PRIORITY_CLASS", 10))
    assert child.stdin
    with suppress(OSError), child.stdin:  # a child that has died is reported like any other
        json.dump(order, child.stdin)
    return child


def _listen(lines: Iterable[str], news: dict[str, Any]) -> None:
    for line in lines:
        with suppress(ValueError, TypeError):  # a killed child may leave half a line
            news.update(json.loads(line))


def _descendants(pid: int) -> list[psutil.Process]:
    """Such as the reader of a workbook, or in a Windows venv the interpreter itself."""
    try:
        return psutil.Process(pid).children(recursive=True)
    except psutil.Error:
        return []


def _megabytes(pid: int) -> float:
    total = 0
    for member in (pid, *(child.pid for child in _descendants(pid))):
        with suppress(psutil.Error):
            total += psutil.Process(member).memory_info().rss
    return total / 1e6


class Supervisor:
    def __init__(self, settings: Settings, board: Board, results: Results) -> None:
        self._settings, self._board, self._results = settings, board, results
        self._running_jobs = 0
        self._lock = threading.Lock()

    def work(self) -> None:
        """Run jobs for as long as one waits and a slot is free. Several threads may do this at once."""
        try:
            while claimed := self._board.claim():
                run, task = claimed
                with self._lending_memory():
                    self._board.finish(run, self._run_job(run, *json.loads(task)))
        except Unavailable:
            log.warning("A job was dropped: its store cannot be reached")

    @contextmanager
    def _lending_memory(self) -> Iterator[None]:
        """On a host that is short of memory, keep the solvers' tables small until the last job here ends."""
        if not self._settings.is_short_of_memory:
            yield
            return
        with self._lock:
            self._running_jobs += 1
            TABLES.resize(_TABLE_BYTES_BESIDE_JOB)
            RARELY_NEEDED.clear()
        try:
            yield
        finally:
            with self._lock:
                self._running_jobs -= 1
                if self._running_jobs == 0:
                    TABLES.resize(self._settings.table_megabytes * 1e6)

    def _run_job(self, run: str, key: str, upload: str) -> str:
        """Why the job failed, or nothing if its result is stored."""
        failure = logged = ""
        try:
            self._results.put(key, upload, self._compute(run, key, upload).encode())
        except _Failure as error:
            failure = logged = str(error)
        except ParameterError as error:
            failure, logged = str(error), "refused"  # the message may quote an upload
        except OSError as error:
            failure, logged = gettext_noop("The job could not be started."), str(error)
        log.info("Job %s: %s", "on an upload" if upload else key, logged or "done")
        return failure

    def _compute(self, run: str, key: str, upload: str) -> str:
        order = {"key": key, "upload": upload, "settings": asdict(self._settings), "version": code_version()}
        news: dict[str, Any] = {"progress": 0.0}
        with _start_child(order) as child:
            listener = threading.Thread(target=_listen, args=(child.stdout, news), daemon=True)
            listener.start()
            try:
                self._watch(run, child.pid, listener, news)
            finally:
                for member in _descendants(child.pid):
                    with suppress(psutil.Error):
                        member.kill()
                child.kill()
                listener.join()
        if "failure" in news:
            raise ParameterError(news["failure"])
        if "result" not in news:
            raise _Failure(gettext_noop("The job's process stopped before it had an answer."))
        return str(news["result"])

    def _watch(self, run: str, pid: int, listener: threading.Thread, news: dict[str, Any]) -> None:
        seconds, megabytes = self._settings.job_seconds, self._settings.job_megabytes
        started = heard = time.monotonic()
        while listener.is_alive():
            now = time.monotonic()
            if now - started > seconds:
                raise _Failure(TOO_LONG.format(number=seconds))
            if _megabytes(pid) > megabytes:
                raise _Failure(TOO_LARGE.format(number=megabytes))
            if now - heard > _REPORT_EVERY:
                try:
                    if not self._board.report(run, news["progress"], now - started):
                        raise _Failure(gettext_noop("The job is no longer wanted."))
                    heard = now
                except Unavailable:
                    if now - heard > SILENT_AFTER:
                        raise
            listener.join(_TICK)
