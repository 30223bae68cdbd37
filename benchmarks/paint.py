"""The processor time of Explore's first paint."""

import asyncio
import random
from collections.abc import Iterator

from benchmarks.harness import Site
from benchmarks.report import Figure
from benchmarks.students import Connection, moved

STUDENTS, WARMING, ROUNDS = 100, 15, 15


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
    with Site(WEB_CONCURRENCY="1") as ours, Site(WEB_CONCURRENCY="1", NAVSW_TABLE_MEGABYTES="35") as small:
        sites = ours, small
        rng, queries = random.Random(1), ["d=2&alpha=2&q=1&L=1024"] * STUDENTS
        costs = dict.fromkeys(sites, 0.0)
        for turn in range(-WARMING, ROUNDS):
            queries = [moved(query, rng) for query in queries]
            for site in sites:
                cost = _cost(site, [f"/api/view?{query}" for query in queries])
                costs[site] += cost / ROUNDS if turn >= 0 else 0
        yield Figure("a first paint after a random move", costs[ours], "ms")
        yield Figure("    with a small host's room for tables, over that", costs[small] / costs[ours], "×")
        cached, trivial = 0.0, 0.0
        for _ in range(5):
            cached += _cost(ours, [f"/api/view?{query}" for query in queries] * 4) / 5
            trivial += _cost(ours, ["/static/any/assets/icon.svg"] * 400) / 5
        yield Figure("a cached first paint", cached, "ms")
        yield Figure("    over a tiny file's from memory", cached / trivial, "×", 2)
