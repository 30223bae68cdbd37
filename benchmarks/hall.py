"""A lecture hall on the Procfile's server. The students run on the same cores as the server."""

import itertools
import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, nullcontext

import numpy as np

from benchmarks.harness import Site, wait_for
from benchmarks.report import Figure
from benchmarks.students import Student
from navsw.web.settings import Settings

MINUTE = 60.0
STUDENTS = 60
MORE_STUDENTS = 30


@contextmanager
def _every_slot_filled(site: Site) -> Iterator[None]:
    slots, over = Settings().job_slots, threading.Event()
    sides = itertools.count(40_000)

    def keep_one_going() -> None:
        while not over.is_set():
            query = f"d=2&L={next(sides)}"
            state = site.job(query, "start")["state"]
            while state in ("queued", "running") and not over.wait(0.4):
                state = site.job(query, "watch")["state"]

    with ThreadPoolExecutor(slots + 1) as pool:  # one more waits in the queue
        keepers = [pool.submit(keep_one_going) for _ in range(slots + 1)]
        try:
            wait_for(lambda: len(site.jobs()) == slots)
            yield
        finally:
            over.set()
        for keeper in keepers:
            keeper.result()


def _lecture(size: int, with_jobs: bool = False) -> tuple[float, int]:
    """The 95th percentile of the waits in milliseconds, and the number of errors."""
    with Site() as site, _every_slot_filled(site) if with_jobs else nullcontext():
        students = [Student(site.port, seed) for seed in range(size)]
        with ThreadPoolExecutor(size) as pool:
            list(pool.map(lambda student: student.attend(MINUTE), students))
    waits = [wait for student in students for wait in student.waits]
    return 1e3 * float(np.percentile(waits, 95)), sum(student.errors for student in students)


def measure() -> Iterator[Figure]:
    for with_jobs, target in ((False, 300), (True, 600)):
        wait, errors = _lecture(STUDENTS, with_jobs)
        yield Figure(
            f"{STUDENTS} students{', job slots full' * with_jobs}: 95th percentile", wait, "ms", target
        )
        yield Figure("    errors", errors, "", 0)


def capacity() -> Iterator[Figure]:
    """Adds students until the 95th percentile passes 300 ms, or a request fails."""
    for size in itertools.count(STUDENTS + MORE_STUDENTS, MORE_STUDENTS):
        wait, errors = _lecture(size)
        yield Figure(f"{size} students, {errors} errors: 95th percentile", wait, "ms")
        if wait > 300 or errors:
            return
