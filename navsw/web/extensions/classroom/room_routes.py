"""What a teacher's browser and a student's ask of a room. Keys and tokens travel only in the body."""

import re

from navsw.language import gettext
from navsw.model import ParameterError, Range
from navsw.plotting.letters import carried_series
from navsw.plotting.plots import traces
from navsw.results import Json
from navsw.web.extensions.classroom import files, rooms
from navsw.web.extensions.classroom.records import (
    MOST_LETTERS,
    MOST_POLLS,
    MOST_ROUNDS,
    Poll,
    Round,
    StudentRecord,
    Vote,
    choice_in,
    count_votes,
    letters_in,
)
from navsw.web.extensions.classroom.rooms import Rooms
from navsw.web.page import bodies
from navsw.web.page.calls import Refused, Routes, Services
from navsw.web.page.downloads import Download
from navsw.web.views.letter import game, reading

_MOST_OPTIONS = 12
_LONGEST_WORDS = 300
_TYPED = Range("typed", -1e300, 1e300)


def _code(body: Json) -> str:
    code = body.get("room")
    if not (isinstance(code, str) and re.fullmatch(f"[A-Za-z]{{{rooms.CODE_LENGTH}}}", code.strip())):
        raise rooms.no_such_room()
    return code.strip().upper()


def _lesson(body: Json) -> str:
    """The lesson whose question is on the asker's screen. The reply then has its rounds, with their words."""
    return bodies.text(body.get("lesson", ""), "lesson", 80)


def _poll(given: Json) -> Poll:
    options = [
        bodies.text(each, "option", _LONGEST_WORDS) for each in bodies.listed(given, "options", _MOST_OPTIONS)
    ]
    return Poll(
        bodies.text(given.get("name"), "name", 80),
        bodies.text(given.get("question"), "question", _LONGEST_WORDS),
        options,
        bodies.whole(given, "answer", 0, len(options)),
        bodies.whole(given, "round", 1, MOST_ROUNDS),
        given.get("revealed") is True,
    )


def _vote(given: Json) -> Vote:
    option = bodies.text(given["option"], "option", _LONGEST_WORDS) if "option" in given else None
    return Vote(
        bodies.text(given.get("poll"), "poll", 80),
        bodies.whole(given, "round", 1, MOST_ROUNDS),
        bodies.whole(given, "choice", 1, _MOST_OPTIONS),
        bodies.whole(given, "at", 0, 2**53),
        option,
        _TYPED.check(given["typed"]) if "typed" in given else None,
    )


def _public(asked: Round) -> Json:
    """How the votes fell is in no reply until it is revealed."""
    return {"round": asked["number"], "revealed": asked["tally"] is not None, "tally": asked["tally"]}


def _voted(poll: str, asked: Round, students: list[StudentRecord]) -> int:
    """A closed round has been counted already."""
    return sum(asked["tally"] or count_votes(poll, asked, students))


class RoomRoutes:
    def __init__(self, services: Services) -> None:
        self._rooms = Rooms(services.store) if services.store and services.settings.rooms else None
        self._count = services.count

    def by_name(self) -> Routes:
        routes = self.offer, self.start, self.lead, self.attend, self.save, self.end
        return {f"letter/{route.__name__}": route for route in routes}  # the addresses of the first release

    @property
    def rooms(self) -> Rooms:
        if self._rooms is None:
            raise Refused(gettext("This site does not hold classes."), 403)
        return self._rooms

    def offer(self, body: Json) -> Json:
        """Whether a class can be started, and the room that a `key` teaches already."""
        if self._rooms is None:
            return {"enabled": False, "room": None}
        return {
            "enabled": True,
            "room": self._rooms.code_of(bodies.secret(body, "key")) if body.get("key") else None,
        }

    def start(self, body: Json) -> Json:
        key = bodies.secret(body, "key")
        code = self.rooms.code_of(key)  # resuming needs no write, which a full store would refuse
        if code is None:
            code = self.rooms.start(key)
            self._count("rooms")
            game.prepare()
        return {"room": code}

    def lead(self, body: Json) -> Json:
        place = None if body.get("place") is None else bodies.text(body["place"], "place", 200)
        lang = bodies.text(body.get("lang", ""), "lang", 40)
        polls = list(map(_poll, bodies.objects(body, "polls", MOST_POLLS)))
        room, records = self.rooms.lead(_code(body), bodies.secret(body, "key"), place, lang, polls)
        found = {
            "joined": len(records),
            "polls": {
                name: _public(rounds[-1]) | {"voted": _voted(name, rounds[-1], records)}
                for name, rounds in room["polls"].items()
            },
            "place": room["place"],
            "rounds": room["polls"].get(_lesson(body), []),
            "mostRounds": MOST_ROUNDS,
            "hours": rooms.HOURS,
        }
        if body.get("figure"):
            found["traces"] = traces(carried_series([each for one in records for each in letters_in(one)]))
        return found

    def attend(self, body: Json) -> Json:
        votes = list(map(_vote, bodies.objects(body, "votes", MOST_POLLS)))
        letters = list(map(reading.letter, bodies.objects(body, "letters", MOST_LETTERS)))
        room, record = self.rooms.attend(_code(body), bodies.secret(body, "student"), votes, letters)
        return {
            # A tap needs the game's answer too, and a second request would cost as much as both.
            "sight": game.contacts(body["look"]) if isinstance(body.get("look"), dict) else None,
            "place": room["place"],
            "lang": room["lang"],
            "seat": record["seat"],
            "polls": {
                name: _public(rounds[-1]) | {"yours": choice_in(record, name, rounds[-1]["number"])}
                for name, rounds in room["polls"].items()
            },
            "rounds": room["polls"].get(_lesson(body), [])[-1:],
            "lettersLeft": MOST_LETTERS - len(record["letters"]),
        }

    def save(self, body: Json) -> Download:
        code = _code(body)
        room, records = self.rooms.taught_by(code, bodies.secret(body, "key")), self.rooms.records(code)
        match body.get("file"):
            case "votes":
                return files.votes(code, room, records)
            case "routes":
                return files.routes(code, records)
        raise ParameterError("file must be votes or routes.", "file")

    def end(self, body: Json) -> Json:
        self.rooms.end(_code(body), bodies.secret(body, "key"))
        return {"ended": True}
