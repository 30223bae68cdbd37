"""Rooms, in a store that all the site's processes share.

    ledger          by code, the digest of its teacher's key, and when it expires
    <code>:room     the teacher's place and polls. Phones read only this
    <code>:seats    the digest of each student's token, in the order of joining
    <code>:<digest> one student's votes and letters

A student writes only their own record, so a hall does not queue for one document. records.py says what the
records hold. All that a room has expires with it. Any method may raise Unavailable.
"""

import secrets
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from copy import deepcopy
from typing import Any, TypeVar

from navsw.language import gettext
from navsw.studies.letters import Letter
from navsw.web.extensions.classroom.records import (
    Poll,
    RoomRecord,
    StudentRecord,
    Vote,
    add_letter,
    add_vote,
    recount,
    update_poll,
)
from navsw.web.host.release import digest
from navsw.web.host.storage import Unavailable
from navsw.web.host.stores import Document, Store, parse
from navsw.web.page.calls import Refused

T = TypeVar("T")

MOST_ROOMS, MOST_STUDENTS = 20, 500
HOURS = 6
ABANDONED_AFTER = 15 * 60
CODE_LENGTH = 5

_LETTERS_OF_CODES = "BCDFGHJKMNPQRSTVWXZ"  # they spell no word, and none looks like a digit
# What a student who means a code may type. With a wrong letter, or one too few or too many, it still leads to
# the box in which they can correct it.
TYPED_CODE = f"(?i:[A-Z0-9]{{{CODE_LENGTH}}}|[{_LETTERS_OF_CODES}]{{{CODE_LENGTH - 1},{CODE_LENGTH + 1}}})"
_LEDGER = "ledger"
_SEEN_EVERY = 60.0


def no_such_room() -> Refused:
    return Refused(
        gettext("There is no class with this code. It may have ended, or the code may be mistyped."), 410
    )


def _room_key(code: str) -> str:
    return f"{code}:room"


class Rooms:
    def __init__(self, store: Store) -> None:
        self._store = store

    def _read(self, *keys: str) -> list[Any]:
        """Return the record under each key. One that is missing is an empty dict."""
        return list(map(parse, self._store.get(*keys))) if keys else []

    def _change(self, room: RoomRecord, key: str, change: Callable[[Any], T]) -> T:
        return self._store.update(key, change, max(room["until"] - time.time(), 1))

    def room(self, code: str) -> RoomRecord:
        room: RoomRecord = self._read(_room_key(code))[0]
        if not room:
            raise no_such_room()
        return room

    def code_of(self, key: str) -> str | None:
        """Return the code of the room that this teacher's key leads, or None."""
        (ledger,) = self._read(_LEDGER)
        code = next((code for code, (teacher, _) in ledger.items() if teacher == digest(key)), None)
        return code if code and self._read(_room_key(code))[0] else None

    def _dispensable(self) -> list[str]:
        """The rooms that may make way for a new one: the empty first, then those without a teacher."""
        codes = list(self._read(_LEDGER)[0])
        rooms, seats = self._read(*map(_room_key, codes)), self._read(*(f"{code}:seats" for code in codes))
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
                gettext(
                    "This site already has {count} classes, which is its limit. Try again later.",
                    count=MOST_ROOMS,
                ),
                409,
            )
        if evicted:
            self._erase(evicted)
        fresh = RoomRecord(teacher=teacher, until=now + 3600 * HOURS, seen=now, place="", lang="", polls={})
        (known,) = self._read(_room_key(code))
        self._change(known or fresh, _room_key(code), lambda room: room.update(fresh | room))
        return code

    def taught_by(self, code: str, key: str) -> RoomRecord:
        room = self.room(code)
        if not secrets.compare_digest(room["teacher"], digest(key)):
            raise Refused(gettext("Only the browser that started this class can lead it."), 403)
        return room

    def records(self, code: str) -> list[StudentRecord]:
        """Return one for each student, in the order of joining."""
        found = self._read(*(f"{code}:{student}" for student in self._read(f"{code}:seats")[0]))
        return [record for record in found if record]  # a student gets a seat just before a record

    def lead(
        self, code: str, key: str, place: str | None, lang: str, polls: Sequence[Poll]
    ) -> tuple[RoomRecord, list[StudentRecord]]:
        """Moves the class to any `place`, and brings the polls up to date. Gives the room and its records."""
        room, records = self.taught_by(code, key), self.records(code)

        def change(room: RoomRecord) -> RoomRecord:
            if not room:  # it has just been ended
                return room
            if place is not None:
                room["place"], room["lang"] = place, lang
            for poll in polls:
                update_poll(room, poll, records)
            recount(room, records)
            room["seen"] = time.time()
            return room

        has_news = change(deepcopy(room)) | {"seen": room["seen"]} != room
        if has_news:
            room = self._change(room, _room_key(code), change)
        elif time.time() - room["seen"] > _SEEN_EVERY:
            with suppress(Unavailable):  # a store that takes no writes can still show the class
                room = self._change(room, _room_key(code), change)
        if not room:
            self._store.delete(_room_key(code))
            raise no_such_room()
        return room, records

    def _seat(self, room: RoomRecord, code: str, student: str) -> int:
        def take(seats: Document) -> int:
            if student not in seats and len(seats) < MOST_STUDENTS:
                seats[student] = len(seats) + 1
            return int(seats.get(student, 0))

        seat = self._change(room, f"{code}:seats", take)
        if not self._read(_room_key(code))[0]:
            self._erase(code)  # it ended meanwhile, and the seats were written anew
            raise no_such_room()
        if not seat:
            raise Refused(gettext("This class is full: it has {count} students.", count=MOST_STUDENTS), 409)
        return seat

    def attend(
        self, code: str, token: str, votes: Sequence[Vote], letters: Sequence[Letter]
    ) -> tuple[RoomRecord, StudentRecord]:
        """Joins if need be, and keeps what a student sends. Gives the room and the student's record."""
        student = digest(token)
        room, record = self._read(_room_key(code), f"{code}:{student}")
        if not room:
            raise no_such_room()
        if record and not (votes or letters):
            return room, record
        is_new = not record
        seat = self._seat(room, code, student) if is_new else record["seat"]

        def change(record: StudentRecord) -> StudentRecord:
            if is_new and not record:
                record.update(StudentRecord(seat=seat, votes={}, letters=[]))
            if record:  # or else the class has just been ended
                for vote in votes:
                    add_vote(record, vote, room)
                for letter in letters:
                    add_letter(record, letter)
            return record

        record = self._change(room, f"{code}:{student}", change)
        if not record or (
            is_new and not self._read(_room_key(code))[0]
        ):  # ended meanwhile, so leave nothing behind
            self._store.delete(f"{code}:{student}")
            raise no_such_room()
        return room, record

    def _erase(self, code: str) -> None:
        self._store.delete(_room_key(code))  # first, so that nobody more can join
        (seats,) = self._read(f"{code}:seats")
        self._store.delete(f"{code}:seats", *(f"{code}:{student}" for student in seats))

    def end(self, code: str, key: str) -> None:
        self.taught_by(code, key)
        self._erase(code)
        self._store.update(_LEDGER, lambda ledger: ledger.pop(code, None), 3600 * HOURS)
