"""A lecture hall on the Procfile's server. The students run on the same cores as the server."""

import itertools
import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, nullcontext

import numpy as np
from navsw.web.settings import Settings

from benchmarks.harness import Site, wait_for
from benchmarks.report import Figure
from benchmarks.students import Student

MINUTE = 60.0
STUDENTS = 60
MORE_STUDENTS = 15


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


def _lecture(size: int, target: float, with_jobs: bool = False) -> list[Figure]:
    with Site() as site, _every_slot_filled(site) if with_jobs else nullcontext():
        students = [Student(site.port, seed) for seed in range(size)]
        with ThreadPoolExecutor(size) as pool:
            list(pool.map(lambda student: student.attend(MINUTE), students))
    wait = np.percentile([wait for student in students for wait in student.waits], 95)
    served = np.mean([served for student in students for served in student.layers_served])
    return [
        Figure(f"{size} students{', job slots full' * with_jobs}: 95th percentile", 1e3 * wait, "ms", target),
        Figure("    errors", sum(student.errors for student in students), "", 0),
        Figure("    slower layers served at the first asking", 100 * served, "%"),
    ]


def measure() -> Iterator[Figure]:
    yield from _lecture(STUDENTS, 300)
    yield from _lecture(STUDENTS, 600, with_jobs=True)


def capacity() -> Iterator[Figure]:
    """Adds students until the 95th percentile passes 300 ms, or a request fails."""
    for size in itertools.count(STUDENTS + MORE_STUDENTS, MORE_STUDENTS):
        figures = _lecture(size, 300)
        yield from figures
        if any(figure.missed for figure in figures):
            return
