"""What a room keeps, and how a question, a vote or a letter changes it. rooms.py stores it all as JSON.

Every message states a result rather than a change, and a later state always wins. So a request that is
repeated, or late, changes nothing.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NotRequired, TypedDict

from navsw.language import gettext
from navsw.model import ParameterError
from navsw.studies.letters import Letter

MOST_LETTERS = 9  # of one student
MOST_POLLS, MOST_ROUNDS, MOST_ROUNDS_IN_ALL = 30, 9, 60


class Round(TypedDict):
    """One asking of a question, in the words that it had then. A lesson may be edited between rounds."""

    number: int
    question: str
    options: list[str]
    answer: int  # the right option, counted from 1, or 0 if there is none
    tally: list[int] | None  # by option; None while the vote is open


class RoomRecord(TypedDict):
    teacher: str  # the digest of their key
    until: float
    seen: float  # when the teacher last asked
    place: str  # the query that phones follow
    lang: str  # the teacher's, which phones take unless they have their own
    polls: dict[str, list[Round]]  # by lesson, or lesson/step for a step's own question; oldest first


class StoredVote(TypedDict):
    choice: int  # of its round's options, counted from 1
    at: int
    typed: NotRequired[float]  # the answer to a question that asks for a number


class StoredLetter(TypedDict):
    world: str
    seed: int
    path: list[list[int]]
    is_given_up: bool


class StudentRecord(TypedDict):
    seat: int
    votes: dict[str, dict[str, StoredVote]]  # by lesson, and then by the round's number
    letters: list[StoredLetter]


@dataclass(frozen=True)
class Poll:
    """A lesson's prediction, as the teacher's browser has it. Asking it again begins another `round`."""

    name: str
    question: str
    options: list[str]
    answer: int
    round: int
    revealed: bool


@dataclass(frozen=True)
class Vote:
    """`at` rises with each vote of one browser. `option` is the text that the student pressed, if known."""

    poll: str
    round: int
    choice: int
    at: int
    option: str | None = None
    typed: float | None = None


def choice_in(student: StudentRecord, poll: str, number: int) -> int:
    """Return a student's choice in the round of this number, or 0 if they did not vote."""
    vote = student["votes"].get(poll, {}).get(str(number))
    return vote["choice"] if vote else 0


def count_votes(poll: str, asked: Round, students: Sequence[StudentRecord]) -> list[int]:
    """Return the votes for each option of a round."""
    counts = Counter(choice_in(student, poll, asked["number"]) for student in students)
    return [counts[option] for option in range(1, len(asked["options"]) + 1)]


def _next_round_number(rounds: list[Round], poll: Poll) -> int | None:
    """Return the number of the round that this news begins, or None if it begins none."""
    if not rounds or poll.round > rounds[-1]["number"]:
        return poll.round
    latest = rounds[-1]
    is_reworded = (poll.question, poll.options) != (latest["question"], latest["options"])
    if poll.round == latest["number"] < MOST_ROUNDS and is_reworded and not poll.revealed:
        return poll.round + 1  # the votes so far were cast on other words
    return None


def update_poll(room: RoomRecord, poll: Poll, students: Sequence[StudentRecord]) -> None:
    """Open, reveal or ask again a lesson's question. A new round closes the one before it."""
    rounds = room["polls"].get(poll.name, [])
    if (number := _next_round_number(rounds, poll)) is not None:
        has_too_many_polls = not rounds and len(room["polls"]) >= MOST_POLLS
        if has_too_many_polls or sum(map(len, room["polls"].values())) >= MOST_ROUNDS_IN_ALL:
            raise ParameterError(
                gettext(
                    "A class can vote on {questions} questions, in {rounds} rounds in all. "
                    "Save the votes, and start another class.",
                    questions=MOST_POLLS,
                    rounds=MOST_ROUNDS_IN_ALL,
                ),
                "polls",
            )
        if rounds:
            rounds[-1]["tally"] = count_votes(poll.name, rounds[-1], students)
        asked = Round(
            number=number, question=poll.question, options=poll.options, answer=poll.answer, tally=None
        )
        rounds = room["polls"][poll.name] = [*rounds, asked]
    if poll.revealed and poll.round == rounds[-1]["number"]:
        rounds[-1]["tally"] = count_votes(poll.name, rounds[-1], students)


def recount(room: RoomRecord, students: Sequence[StudentRecord]) -> None:
    """Count the closed rounds again, for any vote that was being written as its round closed."""
    for name, rounds in room["polls"].items():
        for asked in rounds:
            if asked["tally"] is not None:
                asked["tally"] = count_votes(name, asked, students)


def _choice_among(options: list[str], vote: Vote) -> int | None:
    """A phone may show the options in another order than the round's, so the text decides."""
    if vote.choice <= len(options) and vote.option in (None, options[vote.choice - 1]):
        return vote.choice
    if vote.option in options:
        return options.index(vote.option) + 1
    return None


def add_vote(student: StudentRecord, vote: Vote, room: RoomRecord) -> None:
    """Keep a vote if its round is open, its option is one of that round's, and it is the student's latest."""
    rounds = room["polls"].get(vote.poll)
    if not rounds or rounds[-1]["number"] != vote.round or rounds[-1]["tally"] is not None:
        return
    if (choice := _choice_among(rounds[-1]["options"], vote)) is None:
        return
    votes = student["votes"].setdefault(vote.poll, {})
    earlier = votes.get(str(vote.round))
    if earlier is None or vote.at > earlier["at"]:
        votes[str(vote.round)] = StoredVote(choice=choice, at=vote.at)
        if vote.typed is not None:
            votes[str(vote.round)]["typed"] = vote.typed


def _as_letter(kept: StoredLetter) -> Letter:
    return Letter(kept["world"], kept["seed"], tuple((x, y) for x, y in kept["path"]), kept["is_given_up"])


def letters_in(student: StudentRecord) -> list[Letter]:
    return list(map(_as_letter, student["letters"]))


def _supersedes(letter: Letter, earlier: Letter) -> bool:
    """Whether this is later news of a letter. If two tabs take it two ways, the first to finish counts."""
    if earlier.is_over:
        return False
    if letter.is_over:
        return True
    return not earlier.is_given_up and letter.path[: len(earlier.path)] == earlier.path


def add_letter(student: StudentRecord, letter: Letter) -> None:
    """Keep a letter that has been handed on at least once, or bring the kept one up to date."""
    path = [list(place) for place in letter.path]
    news = StoredLetter(world=letter.world, seed=letter.seed, path=path, is_given_up=letter.is_given_up)
    for kept in student["letters"]:
        if (kept["world"], kept["seed"]) == (letter.world, letter.seed):
            if _supersedes(letter, _as_letter(kept)):
                kept.update(news)
            return
    if path and len(student["letters"]) < MOST_LETTERS:
        student["letters"].append(news)
