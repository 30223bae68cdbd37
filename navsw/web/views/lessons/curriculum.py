"""The lessons, read from lessons.toml."""

import tomllib
from dataclasses import dataclass
from importlib.resources import files
from typing import Any


@dataclass(frozen=True)
class Step:
    settings: str  # a URL query
    text: str  # with {name} for a fact
    facts: dict[str, str]  # name → the quantity to compute at this step's settings


@dataclass(frozen=True)
class Lesson:
    title: str
    summary: str
    question: str
    options: list[str]
    answer: int  # counted from 1
    claims: list[str]  # comparisons between facts, which the tests check
    steps: list[Step]


def _lesson(entry: dict[str, Any]) -> Lesson:
    steps = [Step(step["set"], step["text"], step.get("facts", {})) for step in entry.pop("step")]
    return Lesson(**entry, steps=steps)


LESSONS = {
    name: _lesson(entry)
    for name, entry in tomllib.loads(files("navsw.web").joinpath("lessons.toml").read_text("utf-8")).items()
}
