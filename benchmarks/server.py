"""The Procfile's server on its own: start-up, time per request, shared work and memory."""

import shutil
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from statistics import median

from benchmarks.harness import Redis, Site
from benchmarks.report import Figure, Missing, seconds
from benchmarks.students import Student

REQUESTS = 5000


def _requests(site: Site) -> Iterator[Figure]:
    student = Student(site.port, 0)
    for side in ("1024", "1e12"):
        moves = [partial(student.change, f"L={side}&alpha={0.001 + n / 20}") for n in range(100)]
        yield Figure(f"a new α at L = {side}, cold", 1e3 * median(map(seconds, moves)), "ms", 40)
        yield Figure("    cached", 1e3 * median(map(seconds, moves)), "ms", 10)


def _same_link(site: Site) -> Figure:
    before = site.health()["cache"]["computed"]
    with ThreadPoolExecutor(60) as pool:
        list(pool.map(site.view, ["view=tradeoffs&L=777"] * 60))
    return Figure(
        "computations for 60 people on one link", site.health()["cache"]["computed"] - before, "", 1
    )


def _memory(site: Site) -> Iterator[Figure]:
    """One request in five is followed by its layers, and one in fifty goes to another view."""
    (worker,) = site.process.children()
    student, sizes = Student(site.port, 1), []
    for count in range(REQUESTS):
        if count % 50 == 0:
            student.change(f"view={('exponents', 'tradeoffs', 'routes')[count // 50 % 3]}")
            student.fetch_layers()
            student.change(f"view=explore&epsilon={0.4 + count / 1e5}")
        student.move()
        if count % 5 == 0:
            student.fetch_layers()
        sizes.append(worker.memory_info().rss / 1e6)
    fifth = REQUESTS // 5
    yield Figure(f"a worker's peak over {REQUESTS} distinct requests", max(sizes), "MB", 250)
    yield Figure("    median over the second thousand", median(sizes[fifth : 2 * fifth]), "MB")
    yield Figure("    median over the last thousand", median(sizes[-fifth:]), "MB")


def without_redis() -> Iterator[Figure]:
    if not shutil.which("redis-server"):
        raise Missing("This part needs redis-server on PATH.")
    with Redis() as redis, Site(REDIS_URL=redis.url, WEB_CONCURRENCY="1") as site:
        student = Student(site.port, 2)
        student.move()
        redis.process.suspend()
        waits = [seconds(student.move) for _ in range(400)]
    yield Figure("a slider while Redis hangs: slowest of 400", 1e3 * max(waits), "ms", 1000)
    yield Figure("    median", 1e3 * median(waits), "ms")


def measure() -> Iterator[Figure]:
    launched = time.perf_counter()
    with Site(WEB_CONCURRENCY="1") as site:
        site.view("")
        yield Figure("from launch to the first computed answer", time.perf_counter() - launched, "s", 3)
        yield from _requests(site)
        yield _same_link(site)
        yield from _memory(site)
