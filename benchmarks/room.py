"""A class in a room: 300 phones behind one address arrive together, vote, and then play.

As a browser does, each phone loads the page on six connections, and keeps them all open.
"""

import asyncio
import csv
import io
import json
import random
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from benchmarks.browser import first_load
from benchmarks.hall import FULL_HALL, SETTLING
from benchmarks.harness import Redis, Site, classroom_command
from benchmarks.report import Figure
from benchmarks.students import Connection, download_all
from navsw.studies.letters import HAND_OVERS, MODEL_LETTERS, distance
from navsw.web.host.machine import allow_connections

ARRIVING, VOTING, TAPPING = 5.0, 5.0, 40.0
CONNECTIONS = 6
# Seconds between a phone's taps. The page shows each choice for 1.1 s, so nobody can be as fast as the first.
FLAT_OUT, BRISK = 1.0, 3.0
MISJUDGED = 0.15  # the share of choices in which a player takes the second-nearest contact
WALKING_STEP = 0.13  # seconds, as in game.mjs
KEY = "f" * 32
POLL = {"name": "letter", "question": "Which?", "options": ["A", "B", "C"], "answer": 2, "round": 1}


@dataclass
class Log:
    """The waits of each kind of request, counted from when it was due, and what the class truly did."""

    waits: dict[str, list[float]] = field(default_factory=dict)
    errors: int = 0
    choices: Counter[int] = field(default_factory=Counter)
    hand_overs: int = 0
    joined: list[float] = field(default_factory=list)
    followed: list[float] = field(default_factory=list)

    async def call(self, connection: Connection, kind: str, route: str, body: Any, due: float) -> Any:
        try:
            answer = await connection.get(f"/api/letter/{route}", body)
        except (OSError, EOFError):
            self.errors += 1
            return None
        self.waits.setdefault(kind, []).append(time.monotonic() - due)
        return answer


async def _until(moment: float) -> float:
    await asyncio.sleep(moment - time.monotonic())
    return moment


class Phone:
    """As the page's scripts: it asks the room every second, unless a tap has just done so."""

    def __init__(self, site: Site, code: str, number: int, log: Log) -> None:
        self._log, self._rng = log, random.Random(number)
        self._connections = [Connection(site.port) for _ in range(CONNECTIONS)]
        self._room, self._game = self._connections[:2]
        self._who = {"room": code, "student": f"{number:032x}"}
        self._unsent: dict[int, Any] = {}
        self._next_poll = 0.0
        self._place: str | None = None

    async def _attend(self, kind: str, due: float, **news: Any) -> Any:
        letters, self._unsent = list(self._unsent.values()), {}
        wait = 1.4 if "look" in news else 1.0
        began = time.monotonic()
        self._next_poll = began + wait
        room = await self._log.call(self._room, kind, "attend", self._who | {"letters": letters} | news, due)
        when_crowded = min(4 * (time.monotonic() - began), 5)  # as in polling.mjs
        self._next_poll = time.monotonic() + max(wait, when_crowded)
        return room

    async def join(self, files: list[str], start: float) -> None:
        due = await _until(start + self._rng.uniform(0, ARRIVING))
        failed = await download_all(self._connections, files)
        self._log.errors += failed
        self._place = (await self._attend("join", time.monotonic()) or {}).get("place")
        self._log.joined.append(time.monotonic() - due)

    async def follow(self, turned: list[float], release: str, is_over: asyncio.Event) -> None:
        while self._unsent or not is_over.is_set():
            due = await _until(self._next_poll)
            if due != self._next_poll:  # a tap has asked meanwhile
                continue
            room = await self._attend("poll", due)
            if room and room["place"] != self._place:
                self._place = room["place"]
                await self._game.download(f"/api/view?{self._place}&v={release}&light=1")
                self._log.followed.append(time.monotonic() - turned[-1])

    async def vote(self, start: float) -> None:
        due, choice = await _until(start + self._rng.uniform(0, VOTING)), self._rng.randint(1, 3)
        self._log.choices[choice] += 1
        await self._attend("vote", due, votes=[{"poll": "letter", "round": 1, "choice": choice, "at": 1}])

    async def play(self, start: float, pace: float) -> None:
        """A tap every `pace` seconds, except while the page shows a letter walking by itself."""
        letter: dict[str, Any] = {}
        seeds = self._rng.sample(range(MODEL_LETTERS), int(TAPPING))
        sight, due = None, start + pace * self._rng.random()
        while await _until(due) < start + TAPPING:
            moves: list[list[int]] = []
            if sight is None:
                letter = {"world": self._rng.choice("ABC"), "seed": seeds.pop(), "path": []}
            else:
                ranked = sorted(sight["contacts"], key=distance)
                moves = sight["walk"] or [ranked[1 if self._rng.random() < MISJUDGED else 0]]
                letter = letter | {"path": [*letter["path"], *moves]}
                self._unsent[letter["seed"]] = letter
                self._log.hand_overs += len(moves)
            if len(letter["path"]) == HAND_OVERS or [0, 0] in letter["path"]:
                await self._log.call(self._game, "tap", "ending", letter, due)
                sight = None
            else:
                sight = (await self._attend("tap", due, look=letter | {"walk": True}) or {}).get("sight")
            due += max(pace, WALKING_STEP * len(moves))


async def _lecture(site: Site, code: str, files: list[str], log: Log, pace: float) -> None:
    """Each part waits for the one before, as a teacher would."""
    start, release, is_over = time.monotonic(), site.health()["release"], asyncio.Event()
    phones = [Phone(site, code, number, log) for number in range(1, FULL_HALL + 1)]
    teacher, leading, turned = Connection(site.port), {"room": code, "key": KEY}, [start]

    async def lead() -> None:
        while not is_over.is_set():
            due = await _until(time.monotonic() + 1)
            await log.call(teacher, "teacher", "lead", leading | {"figure": len(turned) > 1}, due)

    async with asyncio.TaskGroup() as polling:

        async def come(phone: Phone) -> None:
            await phone.join(files, start)
            polling.create_task(phone.follow(turned, release, is_over))

        polling.create_task(lead())
        await asyncio.gather(*map(come, phones))
        log.waits = {}  # the joining is timed as a whole
        await asyncio.gather(*(phone.vote(time.monotonic() + 1) for phone in phones))
        turned.append(time.monotonic())
        await teacher.download(f"/api/view?lesson=letter&step=2&v={release}")  # the projector has it first
        await log.call(teacher, "teacher", "lead", leading | {"place": "lesson=letter&step=2"}, turned[-1])
        await asyncio.gather(*(phone.play(turned[-1] + 3, pace) for phone in phones))
        is_over.set()


def _class(name: str, site: Site, pace: float) -> Iterator[Figure]:
    def ask(route: str, **body: Any) -> bytes:
        return site.get(f"/api/letter/{route}", {"key": KEY} | body)

    def open_room() -> str:
        code = str(json.loads(ask("start"))["room"])
        ask("lead", room=code, place="lesson=letter&step=1", polls=[POLL])
        return code

    rehearsal = open_room()
    sizes = first_load(site, f"room={rehearsal}", ".vote")
    ask("end", room=rehearsal)
    files, log = [address for address in sizes if "/api/letter/" not in address], Log()
    time.sleep(SETTLING)
    code = open_room()
    asyncio.run(_lecture(site, code, files, log, pace))
    room = json.loads(ask("lead", room=code, polls=[POLL | {"revealed": True}]))
    rows = list(csv.DictReader(io.StringIO(ask("save", room=code, file="routes").decode())))
    counted = [room["joined"], *room["polls"]["letter"]["tally"], sum(row["step"] != "0" for row in rows)]
    true = [FULL_HALL, *(log.choices[choice] for choice in (1, 2, 3)), log.hand_overs]
    yield Figure(f"{name}, a tap every {pace:g} s: requests that failed", log.errors, "", 0)
    yield Figure(
        f"    of {sum(true)} joins, votes and hand-overs, those miscounted",
        np.abs(np.subtract(counted, true)).sum(),
        "",
        0,
    )
    yield Figure(f"    a phone's first load, in {len(sizes)} requests", sum(sizes.values()) / 1e3, "kB", 400)
    yield Figure("    from opening the link until it has joined, for the slowest phone", max(log.joined), "s")
    for kind, waits in log.waits.items():
        yield Figure(
            f"    {kind}: 95th percentile of {len(waits)}", 1e3 * float(np.percentile(waits, 95)), "ms", 300
        )
    yield Figure("    from the teacher's turn until the last phone has the step", max(log.followed), "s", 2)


def measure() -> Iterator[Figure]:
    allow_connections()  # for the phones' side of them
    for pace in (BRISK, FLAT_OUT):
        with Site(classroom_command) as site:
            yield from _class("gunicorn, on SQLite", site, pace)
        with Site(classroom_command, WEB_CONCURRENCY="1") as site:  # as on Windows and macOS
            yield from _class("waitress, on SQLite", site, pace)
    with suppress(FileNotFoundError), Redis() as redis, Site(REDIS_URL=redis.url) as site:
        yield from _class("gunicorn, on Redis", site, BRISK)
