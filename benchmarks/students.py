"""Simulated students, who ask a server for what the page would ask. They share one thread, to stay light."""

import asyncio
import gzip
import json
import random
import re
import time
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import parse_qsl, urlencode

PAUSE = 2.0
REST = 0.25  # as in assets/layers.mjs
RETRY = (1.0, 2.0)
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
        self._port, self._turn = port, asyncio.Lock()
        self._streams: tuple[asyncio.StreamReader, asyncio.StreamWriter] | None = None

    async def get(self, path: str) -> Any:
        async with self._turn:
            if self._streams and self._streams[0].at_eof():  # closed while idle, so a browser opens another
                self.close()
            try:
                return await asyncio.wait_for(self._exchange(path), _PATIENCE)
            except (OSError, EOFError):
                self.close()
                raise

    async def _exchange(self, path: str) -> Any:
        self._streams = self._streams or await asyncio.open_connection("127.0.0.1", self._port)
        reader, writer = self._streams
        writer.write(f"GET {path} HTTP/1.1\r\nHost: localhost\r\nAccept-Encoding: gzip\r\n\r\n".encode())
        head = (await reader.readuntil(b"\r\n\r\n")).lower()
        length = re.search(rb"content-length: (\d+)", head)
        if not (head.startswith(b"http/1.1 200") and length):
            raise ConnectionError(head.partition(b"\r")[0].decode())
        body = await reader.readexactly(int(length[1]))
        return json.loads(gzip.decompress(body) if b"content-encoding: gzip" in head else body)

    def close(self) -> None:
        if self._streams:
            self._streams[1].close()
        self._streams = None


@dataclass
class Record:
    """What happened to a hall. `arrivals` has an entry for each quick layer that a student did not hold."""

    waits: list[float] = field(default_factory=list)
    arrivals: list[bool] = field(default_factory=list)
    errors: int = 0


class Student:
    def __init__(self, port: int, release: str, seed: int, record: Record, with_layers: bool) -> None:
        self._for_views, self._for_layers = Connection(port), Connection(port)
        self._release, self._rng, self._record, self._with_layers = (
            release,
            random.Random(seed),
            record,
            with_layers,
        )
        self._held: set[str] = set()

    async def attend(self, seconds: float) -> None:
        """A wait counts from when the move was due, so a slow server cannot hide by slowing the student."""
        start, query, pauses = (
            time.monotonic() + self._rng.uniform(0, PAUSE),
            "",
            random.Random(self._rng.random()),
        )
        async with asyncio.TaskGroup() as resting:
            for turn in range(int(seconds / PAUSE)):
                due = start + turn * PAUSE
                await asyncio.sleep(due - time.monotonic())
                try:
                    reply = await self._for_views.get(
                        f"/api/view?{moved(query, self._rng)}&v={self._release}"
                    )
                except (OSError, EOFError):
                    self._record.errors += 1
                    continue
                self._record.waits.append(time.monotonic() - due)
                query = reply["query"]
                if self._with_layers:
                    resting.create_task(self._rest(reply["layers"], due + PAUSE, pauses))
        self._for_views.close()
        self._for_layers.close()

    async def _rest(self, layers: list[Any], next_move: float, pauses: random.Random) -> None:
        pending = {
            layer["address"]: time.monotonic() + REST for layer in layers if layer["state"] == "pending"
        }
        wanted = {address: due for address, due in pending.items() if address not in self._held}
        missing = dict(wanted)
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
                missing = dict.fromkeys(missing, time.monotonic() + pauses.uniform(*RETRY))
            elif time.monotonic() <= next_move:
                self._held.add(address)
                del missing[address]
        self._record.arrivals += [address not in missing for address in wanted]


def lecture(port: int, release: str, size: int, seconds: float, with_layers: bool) -> Record:
    record = Record()

    async def hall() -> None:
        students = [Student(port, release, seed, record, with_layers) for seed in range(size)]
        await asyncio.gather(*(student.attend(seconds) for student in students))

    asyncio.run(hall())
    return record
