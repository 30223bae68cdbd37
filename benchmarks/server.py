"""The Procfile's server on its own: start-up, time per request, shared work, and memory on a small host."""

import random
import shutil
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any

from benchmarks.harness import Process, Redis, Site, procfile_command, wait_for
from benchmarks.report import Figure, Missing, seconds
from benchmarks.students import moved
from navsw.web.host.stores import FileStore
from navsw.web.server.cache import FolderBackend
from navsw.web.views import DASHBOARD

REQUESTS = 5000
POLLS = 300


def _requests(site: Site) -> Iterator[Figure]:
    for side in ("1024", "1e12"):
        moves = [partial(site.view, f"L={side}&alpha={0.001 + n / 20}") for n in range(100)]
        yield Figure(f"a new α at L = {side}, cold", 1e3 * median(map(seconds, moves)), "ms", 40)
        yield Figure("    cached", 1e3 * median(map(seconds, moves)), "ms", 10)


def _same_link(site: Site) -> Figure:
    before = site.health()["cache"]["computed"]
    with ThreadPoolExecutor(60) as pool:
        list(pool.map(site.view, ["L=777"] * 60))
    return Figure(
        "computations for 60 people on one link", site.health()["cache"]["computed"] - before, "", 1
    )


def _cache_writes() -> Figure:
    """Why the cache keeps files of its own, and not a Store."""
    rng = random.Random(0)
    with tempfile.TemporaryDirectory() as folder:
        files, store = FolderBackend(Path(folder)), FileStore(Path(folder, "store.sqlite"))
        in_files = in_store = 0.0
        for _ in range(3000):
            key, first_paint = str(rng.randrange(1024)), rng.randbytes(22_000)
            in_files += seconds(partial(files.set, key, first_paint))
            in_store += seconds(partial(store.put, key, first_paint, 60))
    return Figure("a write to a Store, over one to the cache's files", in_store / in_files, "")


def fetch_layers(site: Site, reply: Any) -> None:
    for layer in reply["layers"]:
        if layer["state"] == "pending":
            site.get(f"/api/layer?{layer['address']}")


def _every_dimension(site: Site) -> Figure:
    (worker,) = site.process.children()
    for d in range(1, 5):
        for alpha in range(11):
            fetch_layers(site, site.view(f"d={d}&alpha={alpha}&q=1e6&L=1e30"))
    return Figure("a worker that has seen every d at L = 10³⁰", worker.memory_info().rss / 1e6, "MB", 250)


def _memory(site: Site) -> Iterator[Figure]:
    """One request in five is followed by its layers, and one in fifty goes to another view."""
    (worker,) = site.process.children()
    rng, query, sizes = random.Random(1), "", []
    for count in range(REQUESTS):
        if count % 50 == 0:
            fetch_layers(site, site.view(f"{query}&view={rng.choice(list(DASHBOARD.views))}"))
            query += f"&epsilon={0.4 + count / 1e5}"
        reply = site.view(moved(query, rng))
        query = reply["query"]
        if count % 5 == 0:
            fetch_layers(site, reply)
        sizes.append(worker.memory_info().rss / 1e6)
    fifth = REQUESTS // 5
    yield Figure(f"a worker's peak over {REQUESTS} distinct requests", max(sizes), "MB", 250)
    yield Figure("    median over the second thousand", median(sizes[fifth : 2 * fifth]), "MB")
    yield Figure("    median over the last thousand", median(sizes[-fifth:]), "MB")


def _watching(site: Site, redis: Redis) -> Iterator[Figure]:
    query = "d=2&L=40000"
    with Process(procfile_command("worker"), REDIS_URL=redis.url) as worker:
        wait_for(lambda: "ready" in worker.output())
        site.job(query, "start")
        wait_for(lambda: site.job(query, "look")["state"] == "running")
        worker.process.suspend()  # so that its own reports are not counted
        for action, name, most in (("look", "poll of a running job", 0), ("keep", "request to keep it", 1)):
            before = redis.writes()
            running = [site.job(query, action)["state"] for _ in range(POLLS)].count("running")
            yield Figure(f"Redis writes for each {name}", (redis.writes() - before) / running, "", most)


def without_redis() -> Iterator[Figure]:
    """With Redis, and then while it hangs."""
    if not shutil.which("redis-server"):
        raise Missing("This part needs redis-server on PATH.")
    with Redis() as redis, Site(REDIS_URL=redis.url, WEB_CONCURRENCY="1") as site:
        yield from _watching(site, redis)
        redis.process.suspend()
        waits = [seconds(partial(site.view, f"alpha={n / 100}")) for n in range(400)]
    yield Figure("a slider while Redis hangs: slowest of 400", 1e3 * max(waits), "ms", 1000)
    yield Figure("    median", 1e3 * median(waits), "ms")


def measure() -> Iterator[Figure]:
    yield _cache_writes()
    launched = time.perf_counter()
    with Site(WEB_CONCURRENCY="1", NAVSW_TABLE_MEGABYTES="35") as site:
        site.view("")
        yield Figure("from launch to the first computed answer", time.perf_counter() - launched, "s", 3)
        yield from _requests(site)
        yield _same_link(site)
        yield _every_dimension(site)
        yield from _memory(site)
