"""Simulated students, who ask a server for what the page would ask. They share one thread, to stay light."""

import asyncio
import gzip
import random
import re
import time
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import parse_qsl, urlencode

import orjson

PAUSE = 2.0
REST = 0.25  # as in assets/layers.mjs
RETRY = (1.0, 2.0)
DRAG_STEP = 0.15  # seconds between the notches of a drag, about what a browser takes to repaint
_PATIENCE = 15.0


def moved(query: str, rng: random.Random) -> str:
    """The query after one slider has moved to one of its positions."""
    settings: dict[str, object] = dict(parse_qsl(query))
    moves = {
        "alpha": round(0.05 * rng.randint(0, 20 * (2 * int(str(settings.get("d", 2))) + 1)), 2),
        "q": float(f"{10 ** (rng.randint(-80, 40) / 20):.3g}"),
        "L": round(float(f"{10 ** (rng.randint(10, 120) / 10):.3g}")),
        "d": rng.randint(1, 4),
    }
    (name,) = rng.choices(list(moves), weights=(8, 5, 5, 1))
    if name == "d" and "alpha" in settings:  # the α slider shrinks with d, as in assets/page.mjs
        settings["alpha"] = min(float(str(settings["alpha"])), 2 * moves["d"] + 1)
    return urlencode(settings | {name: moves[name]})


class Connection:
    """One kept-alive connection to the loopback, with one request in flight."""

    def __init__(self, port: int) -> None:
        self.port, self._turn = port, asyncio.Lock()
        self._streams: tuple[asyncio.StreamReader, asyncio.StreamWriter] | None = None

    async def get(self, path: str, posted: Any = None) -> Any:
        head, body = await self.download(path, posted)
        return orjson.loads(gzip.decompress(body) if b"content-encoding: gzip" in head else body)

    async def download(self, path: str, posted: Any = None) -> tuple[bytes, bytes]:
        async with self._turn:
            if self._streams and self._streams[0].at_eof():  # closed while idle, so a browser opens another
                self.close()
            try:
                return await asyncio.wait_for(self._exchange(path, posted), _PATIENCE)
            except (OSError, EOFError):
                self.close()
                raise

    async def _exchange(self, path: str, posted: Any) -> tuple[bytes, bytes]:
        self._streams = self._streams or await asyncio.open_connection("127.0.0.1", self.port)
        reader, writer = self._streams
        request, body = (
            f"{path} HTTP/1.1\r\nHost: localhost\r\nAccept-Encoding: gzip\r\n",
            orjson.dumps(posted),
        )
        if posted is None:
            writer.write(f"GET {request}\r\n".encode())
        else:
            request += f"Content-Type: application/json\r\nContent-Length: {len(body)}\r\n"
            writer.write(f"POST {request}\r\n".encode() + body)
        head = (await reader.readuntil(b"\r\n\r\n")).lower()
        length = re.search(rb"content-length: (\d+)", head)
        if not (head.startswith(b"http/1.1 200") and length):
            raise ConnectionError(head.partition(b"\r")[0].decode())
        return head, await reader.readexactly(int(length[1]))

    def close(self) -> None:
        if self._streams:
            self._streams[1].close()
        self._streams = None


async def download_all(connections: list[Connection], addresses: list[str]) -> int:
    """Share the files among the connections, as a browser does. Return how many failed."""
    left, failed = deque(addresses), []

    async def fetch(connection: Connection) -> None:
        while left:
            address = left.popleft()
            try:
                await connection.download(address)
            except (OSError, EOFError):
                failed.append(address)

    await asyncio.gather(*map(fetch, connections))
    return len(failed)


@dataclass
class Record:
    """What happened to a hall.

    `waits` has an entry for each move, and `dues` the time at which it was due. `answers` has one for each
    rest: whether the whole table and the best α were there in time.
    """

    dues: list[float] = field(default_factory=list)
    waits: list[float] = field(default_factory=list)
    answers: list[bool] = field(default_factory=list)
    errors: int = 0


class Student:
    def __init__(self, port: int, release: str, seed: int, record: Record) -> None:
        self._for_views, self._for_layers = Connection(port), Connection(port)
        self._release, self._record = release, record
        self._rng, self._pauses = random.Random(seed), random.Random(-seed)
        self._held: set[str] = set()
        self.query = ""

    async def follow(
        self, dues: list[float], move: Callable[[str, random.Random], str], with_layers: bool
    ) -> None:
        """Moves at each of the `dues`. As on the page, moves made while a reply is awaited go out together.

        A wait counts from when its move was due, so a slow server cannot hide by slowing the student.
        """
        left = deque(dues)
        async with asyncio.TaskGroup() as resting:
            while left:
                await asyncio.sleep(left[0] - time.monotonic())
                made = [left.popleft()]
                while left and left[0] <= time.monotonic():
                    made.append(left.popleft())
                query = self.query
                for _ in made:
                    query = move(query, self._rng)
                try:
                    reply = await self._for_views.get(f"/api/view?{query}&v={self._release}")
                except (OSError, EOFError):
                    self._record.errors += 1
                    continue
                self._record.dues += made
                self._record.waits += [time.monotonic() - due for due in made]
                self.query = reply["query"]
                if with_layers and (not left or left[0] - made[-1] > REST):
                    resting.create_task(self._rest(reply["layers"], made[-1] + PAUSE))

    async def open(self, addresses: list[str]) -> float:
        """The seconds that it takes to load these files on six connections, as a browser does."""
        start, others = time.monotonic(), [Connection(self._for_views.port) for _ in range(4)]
        failed = await download_all([self._for_views, self._for_layers, *others], addresses)
        self._record.errors += failed
        for connection in others:
            connection.close()
        return time.monotonic() - start

    def leave(self) -> None:
        self._for_views.close()
        self._for_layers.close()

    async def _rest(self, layers: list[Any], next_move: float) -> None:
        pending = [layer for layer in layers if layer["state"] == "pending"]
        missing = {layer["address"]: time.monotonic() + REST for layer in pending}
        missing = {address: due for address, due in missing.items() if address not in self._held}
        while missing:
            address = min(missing, key=missing.__getitem__)
            if max(missing[address], time.monotonic()) >= next_move:
                break
            await asyncio.sleep(missing[address] - time.monotonic())
            try:
                state = (await self._for_layers.get(f"/api/layer?{address}&v={self._release}"))["state"]
            except (OSError, EOFError):
                state = "failed"
            self._record.errors += state == "failed"
            if state != "done":
                missing = dict.fromkeys(missing, time.monotonic() + self._pauses.uniform(*RETRY))
            elif time.monotonic() <= next_move:
                self._held.add(address)
                del missing[address]
        self._record.answers.append(not missing)


def exploring(port: int, release: str, stays: list[float], with_layers: bool) -> Record:
    """Each student moves a random slider every two seconds, and leaves after the seconds given in `stays`."""
    record, start = Record(), time.monotonic()

    async def attend(seed: int, seconds: float) -> None:
        student, first = Student(port, release, seed, record), start + random.Random(seed).uniform(0, PAUSE)
        dues = [first + PAUSE * n for n in range(int(seconds / PAUSE))]
        with suppress(TimeoutError):  # one who leaves before the others does not wait for a last reply
            await asyncio.wait_for(
                student.follow(dues, moved, with_layers), seconds if seconds < max(stays) else None
            )
        student.leave()

    async def hall() -> None:
        await asyncio.gather(*(attend(seed + 1, seconds) for seed, seconds in enumerate(stays)))

    asyncio.run(hall())
    record.dues = [due - start for due in record.dues]
    return record


def following(port: int, release: str, size: int, addresses: list[str]) -> tuple[list[float], Record]:
    """Everyone opens one link at once. Then all drag α from 2 to 3, each starting within five seconds.

    Gives the seconds that each first load took, and what happened to the drag.
    """
    record = Record()

    def dragged(query: str, rng: random.Random) -> str:
        settings = dict(parse_qsl(query))
        return urlencode(settings | {"alpha": round(float(settings.get("alpha", 2)) + 0.05, 2)})

    async def hall() -> list[float]:
        students = [Student(port, release, seed + 1, record) for seed in range(size)]
        loads = await asyncio.gather(*(student.open(addresses) for student in students))
        rng = random.Random(0)
        starts = [time.monotonic() + rng.uniform(0, 5) for _ in students]
        drags = ([start + DRAG_STEP * n for n in range(20)] for start in starts)
        await asyncio.gather(
            *(s.follow(dues, dragged, True) for s, dues in zip(students, drags, strict=True))
        )
        for student in students:
            student.leave()
        return loads

    return asyncio.run(hall()), record
