"""A lecture hall, on the Procfile's server and on the command. The students share the server's cores."""

import itertools
import socket
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, nullcontext

import numpy as np
import psutil

from benchmarks.browser import first_load
from benchmarks.harness import Site, classroom_command, procfile_command, wait_for
from benchmarks.report import Figure
from benchmarks.students import PAUSE, exploring, following

MINUTE = 60.0
SETTLING = 8.0  # the class comes in after the workers have filled their tables
FULL_HALL = 300
WITH_LAYERS = 150
WITH_JOBS = 60
CROWD, STAYING = 600, 100
_SLOTS = 2
SERVERS: dict[str, Callable[[int], list[str]] | None] = {
    "Procfile": None,
    "navsw": classroom_command,
    "gthread": lambda port: [*procfile_command("web", port), "--worker-class", "gthread"],
}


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


def _percentile(waits: Sequence[float]) -> float:
    return 1e3 * float(np.percentile(waits, 95))


def _missing(arrivals: list[bool]) -> float:
    return 100 * (1 - float(np.mean(arrivals)))


@contextmanager
def _ready(server: str) -> Iterator[tuple[Site, str]]:
    with Site(SERVERS[server], NAVSW_JOB_SLOTS=str(_SLOTS)) as site:
        release = site.health()["release"]
        time.sleep(SETTLING)
        yield site, release


def hall(server: str, size: int, layers: bool = False, jobs: bool = False) -> Iterator[Figure]:
    with _ready(server) as (site, release), _every_slot_filled(site) if jobs else nullcontext():
        theirs, ours = site.processor_seconds(), time.process_time()
        psutil.cpu_times_percent()
        record = exploring(site.port, release, [MINUTE] * size, layers)
        stolen = getattr(psutil.cpu_times_percent(), "steal", 0.0)
        theirs, ours = site.processor_seconds() - theirs, time.process_time() - ours
        memory = max(worker.memory_info().rss for worker in site.process.children()) / 1e6
    title = (
        f"{server}, {size} students" + (", layers" if layers else "") + (", job slots full" if jobs else "")
    )
    yield Figure(f"{title}: 95th percentile", _percentile(record.waits), "ms", 600 if jobs else 300)
    yield Figure("    errors", record.errors, "", 0)
    if layers:
        yield Figure(
            "    rests without the table and the best α 2 s after the move", _missing(record.answers), "%", 5
        )
    yield Figure("    the server's processor time for a move", 1e3 * theirs / len(record.waits), "ms")
    yield Figure("    the students' own", 1e3 * ours / len(record.waits), "ms")
    yield Figure("    the largest process at the end", memory, "MB")
    yield Figure("    processor time taken by a virtual machine's neighbours", stolen, "%")


def measure() -> Iterator[Figure]:
    for size in (FULL_HALL, 4 * FULL_HALL // 5):
        yield from hall("Procfile", size)
    for size in (FULL_HALL, 200, WITH_LAYERS, 120):
        yield from hall("Procfile", size, layers=True)
    yield from hall("navsw", WITH_LAYERS, layers=True)
    yield from hall("Procfile", WITH_JOBS, layers=True, jobs=True)


def capacity() -> Iterator[Figure]:
    """Far more students than fit, all with layers, of whom most leave after half a minute."""
    stays = [MINUTE] * STAYING + [MINUTE / 2] * (CROWD - STAYING)
    with _ready("Procfile") as (site, release):
        record = exploring(site.port, release, stays, with_layers=True)
    dues, waits = np.array(record.dues), np.array(record.waits)
    for start, end in ((0, 10), (10, 20), (20, 30), (30, 32), (32, 34), (34, 40), (40, 60)):
        students = CROWD if end <= MINUTE / 2 else STAYING
        during = waits[(start <= dues) & (dues < end)].tolist()
        yield Figure(
            f"{students} students, from {start} to {end} s: 95th percentile", _percentile(during), "ms"
        )
    yield Figure("errors", record.errors, "", 0)


def lecture() -> Iterator[Figure]:
    with _ready("navsw") as (site, release):
        addresses = list(first_load(site))
        loads, record = following(site.port, release, FULL_HALL, addresses)
    yield Figure(
        f"{FULL_HALL} open one link at once, {len(addresses)} requests each: the last", max(loads), "s"
    )
    yield Figure("all drag α: 95th percentile", _percentile(record.waits), "ms")
    yield Figure("    without the table and the best α 2 s after the drag", _missing(record.answers), "%", 5)
    yield Figure("    errors", record.errors, "", 0)


def _arrival(server: str) -> tuple[float, float]:
    """The 95th percentile of a class's first moves, and the share of its connections that one worker got."""
    with _ready(server) as (site, release), ExitStack() as stack:
        for _ in range(WITH_LAYERS):  # a browser opens a connection ahead of need, and may send nothing on it
            stack.enter_context(socket.create_connection(("127.0.0.1", site.port)))
        time.sleep(0.5)
        held = [len(worker.net_connections()) for worker in site.process.children()]
        record = exploring(site.port, release, [4 * PAUSE] * WITH_LAYERS, with_layers=False)
    return _percentile(record.waits), 100 * max(held) / sum(held)


def worker() -> Iterator[Figure]:
    """Our subclass of gunicorn's threaded worker, against that worker as it is."""
    for name, server in (("our worker", "Procfile"), ("gunicorn's own", "gthread")):
        wait, share = _arrival(server)
        yield Figure(f"{WITH_LAYERS} students arrive at {name}: 95th percentile", wait, "ms")
        yield Figure("    connections on the busier of the two processes", share, "%")
