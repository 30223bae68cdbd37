"""Rooms, in a store that all the site's processes share.

    rooms           by code, the digest of its teacher's key, and when it expires
    <code>          the teacher's place and polls. Phones read only this
    <code>:seats    the digest of each student's token, in the order of joining
    <code>:<digest> one student's votes and letters

A student writes only their own record, so a hall does not queue for one document. Every write states a result
rather than a change, and a later state always wins: so a request that is repeated, or late, changes nothing.
All that a room has expires with it. Any method may raise Unavailable.
"""

import secrets
import time
from collections import Counter
from collections.abc import Callable, Sequence
from copy import deepcopy
from dataclasses import dataclass
from typing import TypeVar

from navsw.studies.letters import Letter
from navsw.web.host.release import digest
from navsw.web.host.stores import Document, Store, parse
from navsw.web.page.calls import Refused

T = TypeVar("T")

MOST_ROOMS, MOST_STUDENTS, MOST_LETTERS, MOST_POLLS, MOST_ROUNDS = 20, 500, 9, 30, 9
HOURS = 6
ABANDONED_AFTER = 15 * 60
CODE_LENGTH = 5

_LETTERS_OF_CODES = "BCDFGHJKMNPQRSTVWXZ"  # they spell no word, and none looks like a digit
_LEDGER = "rooms"
_SEEN_EVERY = 60.0


def no_such_room() -> Refused:
    return Refused("There is no class with this code. It may have ended, or the code may be mistyped.", 410)


@dataclass(frozen=True)
class Poll:
    """A lesson's prediction. Asking it again begins another `round`."""

    name: str
    question: str
    options: list[str]
    answer: int
    round: int
    revealed: bool


@dataclass(frozen=True)
class Vote:
    """`at` rises with each vote of one browser."""

    poll: str
    round: int
    choice: int
    at: int


def tally(name: str, poll: Document, records: Sequence[Document]) -> list[int]:
    """Of the poll's latest round, the votes for each option."""
    counts = Counter(choice_in(record, name, poll["round"]) for record in records)
    return [counts[option] for option in range(1, len(poll["options"]) + 1)]


def choice_in(record: Document, poll: str, number: int) -> int:
    """In the round of this number. It is 0 without a vote."""
    choice: int = record.get("votes", {}).get(poll, {}).get(str(number), [0])[0]
    return choice


def letters_in(record: Document) -> list[Letter]:
    kept = record.get("letters", [])
    return [Letter(world, seed, tuple(map(tuple, path))) for world, seed, path in kept]


def _add_vote(record: Document, vote: Vote) -> None:
    rounds = record.setdefault("votes", {}).setdefault(vote.poll, {})
    if vote.at > rounds.get(str(vote.round), [0, -1])[1]:
        rounds[str(vote.round)] = [vote.choice, vote.at]


def _add_letter(record: Document, letter: Letter) -> None:
    """A letter can only go further. It cannot be sent again by another way."""
    kept, path = record.setdefault("letters", []), list(map(list, letter.path))
    same = next((each for each in kept if each[:2] == [letter.world, letter.seed]), None)
    if same is None and path and len(kept) < MOST_LETTERS:
        kept.append([letter.world, letter.seed, path])
    elif same is not None and path[: len(same[2])] == same[2]:
        same[2] = path


def _is_open_to(vote: Vote, room: Document) -> bool:
    poll = room["polls"].get(vote.poll)
    return bool(
        poll and poll["round"] == vote.round and not poll["revealed"] and vote.choice <= len(poll["options"])
    )


class Rooms:
    def __init__(self, store: Store) -> None:
        self._store = store

    def _read(self, *keys: str) -> list[Document]:
        return list(map(parse, self._store.get(*keys))) if keys else []

    def _change(self, room: Document, key: str, change: Callable[[Document], T]) -> T:
        return self._store.update(key, change, max(room["until"] - time.time(), 1))

    def room(self, code: str) -> Document:
        (room,) = self._read(code)
        if not room:
            raise no_such_room()
        return room

    def code_of(self, key: str) -> str | None:
        """That of the room which this key teaches, if there is one."""
        (ledger,) = self._read(_LEDGER)
        code = next((code for code, (teacher, _) in ledger.items() if teacher == digest(key)), None)
        return code if code and self._read(code)[0] else None

    def _dispensable(self) -> list[str]:
        """The rooms that may make way for a new one: the empty first, then those without a teacher."""
        codes = list(self._read(_LEDGER)[0])
        rooms, seats = self._read(*codes), self._read(*(f"{code}:seats" for code in codes))
        ranked = sorted(
            (bool(taken), room.get("seen", 0), code)
            for code, room, taken in zip(codes, rooms, seats, strict=True)
        )
        return [code for is_used, seen, code in ranked if not is_used or time.time() - seen > ABANDONED_AFTER]

    def start(self, key: str) -> str:
        """Gives the new room's code, or that of the room which the key teaches already."""
        dispensable, teacher, now = self._dispensable(), digest(key), time.time()

        def enter(ledger: Document) -> tuple[str | None, str | None]:
            for code in [code for code, (_, until) in ledger.items() if until <= now]:
                del ledger[code]
            if known := next((code for code, entry in ledger.items() if entry[0] == teacher), None):
                return known, None
            evicted = None
            if len(ledger) >= MOST_ROOMS:
                if not (evicted := next(filter(ledger.__contains__, dispensable), None)):
                    return None, None
                del ledger[evicted]
            while (code := "".join(secrets.choice(_LETTERS_OF_CODES) for _ in range(CODE_LENGTH))) in ledger:
                pass
            ledger[code] = [teacher, now + 3600 * HOURS]
            return code, evicted

        code, evicted = self._store.update(_LEDGER, enter, 3600 * HOURS)
        if code is None:
            raise Refused(
                f"This site already has {MOST_ROOMS} classes, which is its limit. Try again later.", 409
            )
        if evicted:
            self._erase(evicted)
        fresh = {"teacher": teacher, "until": now + 3600 * HOURS, "seen": now, "place": "", "polls": {}}
        (known,) = self._read(code)
        self._change(known or fresh, code, lambda room: room.update(fresh | room))
        return code

    def taught_by(self, code: str, key: str) -> Document:
        room = self.room(code)
        if not secrets.compare_digest(room["teacher"], digest(key)):
            raise Refused("Only the browser that started this class can lead it.", 403)
        return room

    def records(self, code: str) -> list[Document]:
        """One for each student, in the order of joining."""
        return self._read(*(f"{code}:{student}" for student in self._read(f"{code}:seats")[0]))

    def lead(
        self, code: str, key: str, place: str | None, polls: Sequence[Poll]
    ) -> tuple[Document, list[Document]]:
        """Moves the class to any `place`, and brings the polls up to date. Gives the room and its records."""
        room, records = self.taught_by(code, key), self.records(code)

        def change(room: Document) -> Document:
            if not room:  # it has just been ended
                return room
            if place is not None:
                room["place"] = place
            for poll in polls:
                known = room["polls"].get(poll.name)
                is_later = known and (poll.round, poll.revealed) > (known["round"], known["revealed"])
                if is_later or (known is None and len(room["polls"]) < MOST_POLLS):
                    room["polls"][poll.name] = {
                        part: value for part, value in vars(poll).items() if part != "name"
                    }
            for name, kept in room["polls"].items():
                if kept["revealed"]:
                    kept["tally"] = tally(name, kept, records)
            if time.time() - room["seen"] > _SEEN_EVERY:
                room["seen"] = time.time()
            return room

        if change(deepcopy(room)) != room and not (room := self._change(room, code, change)):
            self._store.delete(code)
            raise no_such_room()
        return room, records

    def _seat(self, room: Document, code: str, student: str) -> int:
        def take(seats: Document) -> int:
            if student not in seats and len(seats) < MOST_STUDENTS:
                seats[student] = len(seats) + 1
            return int(seats.get(student, 0))

        seat = self._change(room, f"{code}:seats", take)
        if not self._read(code)[0]:
            self._erase(code)  # it ended meanwhile, and the seats were written anew
            raise no_such_room()
        if not seat:
            raise Refused(f"This class is full: it has {MOST_STUDENTS} students.", 409)
        return seat

    def attend(
        self, code: str, token: str, votes: Sequence[Vote], letters: Sequence[Letter]
    ) -> tuple[Document, Document]:
        """Joins if need be, and keeps what a student sends. Gives the room and the student's record."""
        student = digest(token)
        room, record = self._read(code, f"{code}:{student}")
        if not room:
            raise no_such_room()
        if record and not (votes or letters):
            return room, record
        is_new = not record
        seat = self._seat(room, code, student) if is_new else record["seat"]

        def change(record: Document) -> Document:
            if record or is_new:
                record["seat"] = seat
                for vote in votes:
                    if _is_open_to(vote, room):
                        _add_vote(record, vote)
                for letter in letters:
                    _add_letter(record, letter)
            return record

        record = self._change(room, f"{code}:{student}", change)
        if not record or (is_new and not self._read(code)[0]):  # ended meanwhile, so leave nothing behind
            self._store.delete(f"{code}:{student}")
            raise no_such_room()
        return room, record

    def _erase(self, code: str) -> None:
        self._store.delete(code)  # first, so that nobody more can join
        (seats,) = self._read(f"{code}:seats")
        self._store.delete(f"{code}:seats", *(f"{code}:{student}" for student in seats))

    def end(self, code: str, key: str) -> None:
        self.taught_by(code, key)
        self._erase(code)
        self._store.update(_LEDGER, lambda ledger: ledger.pop(code, None), 3600 * HOURS)
