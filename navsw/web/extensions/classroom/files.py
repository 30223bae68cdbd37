"""What a teacher can save. A student is a number, by the order of joining."""

from collections.abc import Iterator, Sequence

from navsw.plotting.plots import Verbatim
from navsw.studies.letters import WORLDS, distance
from navsw.web.extensions.classroom.records import RoomRecord, StudentRecord, choice_in, letters_in
from navsw.web.page.downloads import Download
from navsw.web.page.exports import csv_lines, download

_VOTE_COLUMNS = "lesson", "round", "student", "choice", "option", "correct", "question", "typed"
_ROUTE_COLUMNS = "student", "letter", "world", "alpha", "seed", "fate", "step", "x", "y", "distance"


def _vote_rows(room: RoomRecord, students: Sequence[StudentRecord]) -> Iterator[tuple[object, ...]]:
    for name, rounds in room["polls"].items():
        for student in students:
            for asked in rounds:
                if choice := choice_in(student, name, asked["number"]):
                    option, question = Verbatim(asked["options"][choice - 1]), Verbatim(asked["question"])
                    correct = choice == asked["answer"] if asked["answer"] else None
                    typed = student["votes"][name][str(asked["number"])].get("typed")
                    who = Verbatim(name), asked["number"], student["seat"]
                    yield *who, choice, option, correct, question, typed


def votes(code: str, room: RoomRecord, students: Sequence[StudentRecord]) -> Download:
    is_ascii = all(str(cell).isascii() for row in _vote_rows(room, students) for cell in row)
    has_numbers = any(row[-1] is not None for row in _vote_rows(room, students))
    columns = _VOTE_COLUMNS if has_numbers else _VOTE_COLUMNS[:-1]
    rows = (row[: len(columns)] for row in _vote_rows(room, students))
    return download("votes.csv", {"name": code}, csv_lines(columns, rows, is_ascii))


def _route_rows(students: Sequence[StudentRecord]) -> Iterator[tuple[object, ...]]:
    for student in students:
        for number, letter in enumerate(letters_in(student), 1):
            about = (
                student["seat"],
                number,
                letter.world,
                WORLDS[letter.world].alpha,
                letter.seed,
                letter.fate,
            )
            for step, place in enumerate(letter.places):
                yield *about, step, *place, distance(place)


def routes(code: str, students: Sequence[StudentRecord]) -> Download:
    """A full room has over 100,000 rows, so they are written as they are sent."""
    return download(
        "routes.csv", {"name": code}, csv_lines(_ROUTE_COLUMNS, _route_rows(students), is_ascii=True)
    )
