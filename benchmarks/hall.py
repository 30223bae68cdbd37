"""A lecture hall, on the Procfile's server and on the command. The students share the server's cores."""

import itertools
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, nullcontext

import numpy as np
import psutil

from benchmarks.harness import Site, classroom_command, wait_for
from benchmarks.report import Figure
from benchmarks.students import lecture

MINUTE = 60.0
SETTLING = 8.0  # the class comes in after the workers have filled their tables
FULL_HALL = 150
WITH_LAYERS = 100
WITH_JOBS = 60
FEWER_STUDENTS = 20
_SLOTS = 2
SERVERS: dict[str, Callable[[int], list[str]] | None] = {"Procfile": None, "navsw": classroom_command}


@contextmanager
def _every_slot_filled(site: Site) -> Iterator[None]:
    over, sides = threading.Event(), itertools.count(40_000)

    def keep_one_going(watcher: str) -> None:
        while not over.is_set():
            query = f"d=2&L={next(sides)}"
            state, actions = (
                site.job(query, "start", watcher)["state"],
                itertools.cycle(["look"] * 11 + ["keep"]),
            )
            while not over.wait(0.4) and state in ("queued", "running"):
                state = site.job(query, next(actions), watcher)["state"]

    with ThreadPoolExecutor(_SLOTS + 1) as pool:  # one more waits in the queue
        keepers = [pool.submit(keep_one_going, str(n)) for n in range(_SLOTS + 1)]
        try:
            wait_for(lambda: len(site.jobs()) == _SLOTS)
            yield
        finally:
            over.set()
        for keeper in keepers:
            keeper.result()


def _processor_seconds(site: Site) -> float:
    return sum(sum(member.cpu_times()[:2]) for member in [site.process, *site.process.children()])


def hall(
    server: str, size: int, layers: bool = False, jobs: bool = False, seconds: float = MINUTE
) -> list[Figure]:
    with (
        Site(SERVERS[server], NAVSW_JOB_SLOTS=str(_SLOTS)) as site,
        _every_slot_filled(site) if jobs else nullcontext(),
    ):
        release = site.health()["release"]
        time.sleep(SETTLING)
        theirs, ours = _processor_seconds(site), time.process_time()
        psutil.cpu_times_percent()
        record = lecture(site.port, release, size, seconds, layers)
        stolen = getattr(psutil.cpu_times_percent(), "steal", 0.0)
        theirs, ours = _processor_seconds(site) - theirs, time.process_time() - ours
    title = f"{server}, {size} students{', layers' * layers}{', job slots full' * jobs}"
    figures = [
        Figure(
            f"{title}: 95th percentile", 1e3 * np.percentile(record.waits, 95), "ms", 600 if jobs else 300
        ),
        Figure("    errors", record.errors, "", 0),
    ]
    if layers:
        missing = 100 * (1 - float(np.mean(record.arrivals)))
        name = f"    of {len(record.arrivals)} quick layers, missing 2 s after the move"
        figures.append(Figure(name, missing, "%", None if jobs else 20))
    return [
        *figures,
        Figure("    the server's processor time for a move", 1e3 * theirs / len(record.waits), "ms"),
        Figure("    the students' own", 1e3 * ours / len(record.waits), "ms"),
        Figure("    processor time taken by a virtual machine's neighbours", stolen, "%"),
    ]


def measure() -> Iterator[Figure]:
    for server in SERVERS:
        yield from hall(server, FULL_HALL)
        yield from hall(server, WITH_LAYERS, layers=True)
    yield from hall("Procfile", WITH_JOBS, layers=True, jobs=True)


def capacity() -> Iterator[Figure]:
    """Ever smaller halls, with layers, until every target is met."""
    for size in range(WITH_LAYERS - FEWER_STUDENTS, 0, -FEWER_STUDENTS):
        figures = hall("Procfile", size, layers=True)
        yield from figures
        if not any(figure.missed for figure in figures):
            return
