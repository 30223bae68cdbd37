"""Sees one job through: waits for a slot, runs the child process, and holds it to its limits."""

import json
import logging
import os
import subprocess
import sys
import threading
import time
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil

from navsw.web.jobs.board import SILENT_AFTER, Board
from navsw.web.settings import Settings
from navsw.web.storage import Unavailable

log = logging.getLogger(__name__)

_TICK = 0.2


def _start_child(key: str) -> "subprocess.Popen[str]":
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1", "MKL_NUM_THREADS": "1"}
    child = subprocess.Popen(
        [sys.executable, "-m", "navsw.web.jobs.child", key],
        cwd=Path(__file__).parents[3],  # where this very copy of navsw is found, installed or not
        env=environment,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        text=True,
    )
    with suppress(psutil.Error):  # the sliders come first
        psutil.Process(child.pid).nice(getattr(psutil, "BELOW_NORMAL_PRIORITY_CLASS", 10))
    return child


def _listen(lines: Iterable[str], news: dict[str, Any]) -> None:
    for line in lines:
        with suppress(ValueError):  # a killed child may leave half a line
            news.update(json.loads(line))


def _megabytes(pid: int) -> float:
    try:
        process = psutil.Process(pid)
        # In a Windows venv the interpreter is a child of the process that was started.
        family = [process, *process.children()] if psutil.WINDOWS else [process]
        return float(sum(member.memory_info().rss for member in family) / 1e6)
    except psutil.Error:
        return 0.0


def _run(board: Board, run: str, key: str, settings: Settings) -> dict[str, Any] | None:
    """The job's final news, or None if it is no longer wanted."""
    news: dict[str, Any] = {"progress": 0.0}
    started = heard = time.monotonic()
    with _start_child(key) as child:
        listener = threading.Thread(target=_listen, args=(child.stdout, news), daemon=True)
        listener.start()
        try:
            while listener.is_alive():
                if time.monotonic() - started > settings.job_seconds:
                    return _failure(f"The job passed its deadline of {settings.job_seconds} s.")
                if _megabytes(child.pid) > settings.job_megabytes:
                    return _failure(f"The job needed more than {settings.job_megabytes} MB of memory.")
                try:
                    if not board.report(run, progress=news["progress"], elapsed=time.monotonic() - started):
                        return None
                    heard = time.monotonic()
                except Unavailable:
                    if time.monotonic() - heard > SILENT_AFTER:
                        raise
                listener.join(_TICK)
        finally:
            child.kill()
            listener.join()
    if "result" not in news:
        return _failure("The job's process stopped before it had an answer.")
    return {"state": "done", "result": news["result"]}


def _failure(message: str) -> dict[str, Any]:
    return {"state": "failed", "message": message}


def supervise(board: Board, run: str, key: str, settings: Settings) -> None:
    try:
        while (granted := board.claim(run)) is False:
            time.sleep(_TICK)
        if not granted:
            return
        try:
            ending = _run(board, run, key, settings)
        except OSError as error:
            log.warning("Job %s could not start: %s", key, error)
            ending = _failure("The job could not be started.")
        log.info("Job %s: %s", key, ending.get("message", "done") if ending else "no longer wanted")
        if ending:
            board.report(run, **ending)
    except Unavailable:
        log.warning("Job %s was dropped: the job board cannot be reached", key)
