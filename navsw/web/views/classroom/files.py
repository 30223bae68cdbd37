"""What a teacher can save. A student is a number, by the order of joining."""

from collections.abc import Iterator, Sequence

from navsw.plotting.plots import Verbatim
from navsw.studies.letters import WORLDS, distance
from navsw.web.host.stores import Document
from navsw.web.page.downloads import Download
from navsw.web.page.exports import Record, csv_text, download
from navsw.web.views.classroom.rooms import letters_in

_VOTE_COLUMNS = "lesson", "round", "student", "choice", "option", "correct", "question"
_ROUTE_COLUMNS = "student", "letter", "world", "alpha", "seed", "fate", "step", "x", "y", "distance"


def _vote_rows(room: Document, records: Sequence[Document]) -> Iterator[Record]:
    for name, poll in room["polls"].items():
        for record in records:
            for number, (choice, _) in record.get("votes", {}).get(name, {}).items():
                # A lesson can be edited between two rounds.
                option = Verbatim("".join(poll["options"][choice - 1 : choice]))
                correct = choice == poll["answer"] if poll["answer"] else None
                cells = Verbatim(name), int(number), record["seat"], choice, option, correct
                yield dict(zip(_VOTE_COLUMNS, (*cells, Verbatim(poll["question"])), strict=True))


def votes(code: str, room: Document, records: Sequence[Document]) -> Download:
    return download("votes.csv", {"name": code}, csv_text(_vote_rows(room, records), _VOTE_COLUMNS))


def _route_rows(records: Sequence[Document]) -> Iterator[Record]:
    for record in records:
        for number, letter in enumerate(letters_in(record), 1):
            about = record["seat"], number, letter.world, WORLDS[letter.world].alpha, letter.seed, letter.fate
            for step, place in enumerate(letter.places):
                yield dict(zip(_ROUTE_COLUMNS, (*about, step, *place, distance(place)), strict=True))


def routes(code: str, records: Sequence[Document]) -> Download:
    return download("routes.csv", {"name": code}, csv_text(_route_rows(records), _ROUTE_COLUMNS))
