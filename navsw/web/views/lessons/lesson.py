"""A lesson, as its file gives it. docs/lesson-files.md explains every key."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches

from navsw.model import excerpt


@dataclass(frozen=True)
class Tolerance:
    amount: float
    is_relative: bool = False

    def around(self, answer: float) -> float:
        """Return how far a right answer may be from this one."""
        return self.amount * abs(answer) if self.is_relative else self.amount


@dataclass(frozen=True)
class Step:
    title: str = ""
    text: str = ""
    set: str = ""
    plot: str = ""
    caption: str = ""
    layers: Sequence[str] = ()
    figure: str = ""
    highlight: Sequence[str] = ()
    hide: Sequence[str] = ()
    labels: Mapping[str, str] = field(default_factory=dict)
    controls: Sequence[str] = ()
    plays: bool = False
    game: bool = False
    reveal: str = ""
    facts: Mapping[str, str] = field(default_factory=dict)
    picture: str = ""
    alt: str = ""
    question: str = ""
    options: Sequence[str] = ()
    answer: float | str | None = None  # the right option, counted from 1; or a number, or a fact
    tolerance: Tolerance | None = None
    vary: Mapping[str, Sequence[str]] = field(default_factory=dict)  # the values that a setting may take
    hides_answer: bool = False  # whether its `set` had hide=answer


@dataclass(frozen=True, eq=False)
class Lesson:
    """`source` is the text of its file."""

    name: str
    title: str
    steps: Sequence[Step]
    summary: str = ""
    minutes: int = 0
    question: str = ""
    options: Sequence[str] = ()
    answer: int = 0  # 0 for a question without a right answer
    answered: int = 0
    format: int = 1
    language: str = ""
    source: str = ""


class Mistake(ValueError):
    """What is wrong with a lesson's file, and where."""

    def __init__(self, words: str, key: str = "", step: int = 0, line: int = 0) -> None:
        super().__init__(words)
        self.key, self.step, self.line = key, step, line

    def in_file(self, filename: str) -> str:
        places = [filename]
        if self.step:
            places.append(f"step {self.step}")
        if self.line:
            places.append(f"line {self.line}")
        if self.key:
            places.append(f"key {excerpt(self.key)}")
        return f"{', '.join(places)}: {self}"


def not_known(word: str, known: Sequence[str], kind: str) -> str:
    """Says that `word` is no such `kind`, with its likely spelling or else with all that there are."""
    by_lower = {each.lower(): each for each in known}
    opening = f"{excerpt(word)} is not {kind}."
    if likely := get_close_matches(word.lower()[:80], by_lower, 1):
        return f"{opening} Did you mean {excerpt(by_lower[likely[0]])}?"
    return f"{opening} There are: {', '.join(known)}." if known else f"{opening} There are none."
