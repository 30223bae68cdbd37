"""The processor time of Explore's first paint, in turn with that of an earlier release."""

import asyncio
import io
import random
import subprocess
import tarfile
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path

from benchmarks.harness import ROOT, Site
from benchmarks.report import Figure, Missing
from benchmarks.students import Connection, moved

YARDSTICK = "9f4c7e6"
STUDENTS, WARMING, ROUNDS = 100, 15, 15


def _unpack_yardstick(folder: str) -> Path:
    try:
        archive = subprocess.run(
            ["git", "archive", YARDSTICK], cwd=ROOT, capture_output=True, check=True
        ).stdout
    except (OSError, subprocess.CalledProcessError):
        raise Missing(f"This part needs a git clone that has commit {YARDSTICK}.") from None
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
    return Path(folder)


def _cost(site: Site, paths: list[str]) -> float:
    """The server's milliseconds for each request."""

    async def ask() -> None:
        connection = Connection(site.port)
        for path in paths:
            await connection.download(path)
        connection.close()

    before = site.processor_seconds()
    asyncio.run(ask())
    return 1e3 * (site.processor_seconds() - before) / len(paths)


def measure() -> Iterator[Figure]:
    with ExitStack() as stack:
        earlier = _unpack_yardstick(stack.enter_context(tempfile.TemporaryDirectory()))
        theirs, ours, small = sites = [
            stack.enter_context(site)
            for site in (
                Site(cwd=earlier, WEB_CONCURRENCY="1", PYTHONPATH=str(earlier)),
                Site(WEB_CONCURRENCY="1"),
                Site(WEB_CONCURRENCY="1", NAVSW_TABLE_MEGABYTES="35"),
            )
        ]
        rng, queries = random.Random(1), ["d=2&alpha=2&q=1&L=1024"] * STUDENTS
        costs = dict.fromkeys(sites, 0.0)
        for turn in range(-WARMING, ROUNDS):
            queries = [moved(query, rng) for query in queries]
            for site in sites:
                cost = _cost(site, [f"/api/view?{query}" for query in queries])
                costs[site] += cost / ROUNDS if turn >= 0 else 0
        yield Figure(f"a first paint after a random move, in {YARDSTICK}", costs[theirs], "ms")
        yield Figure("    now, over that", costs[ours] / costs[theirs], "×", 0.5)
        yield Figure("    with a small host's room for tables", costs[small] / costs[theirs], "×")
        cached, trivial = 0.0, 0.0
        for _ in range(5):
            cached += _cost(ours, [f"/api/view?{query}" for query in queries] * 4) / 5
            trivial += _cost(ours, ["/static/any/assets/icon.svg"] * 400) / 5
        yield Figure("a cached first paint", cached, "ms")
        yield Figure("    over a tiny file's from memory", cached / trivial, "×", 2)
