"""The lessons, read from the files in course/, whose __init__.py explains the format."""

import importlib
import tomllib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

_COURSE = Path(__file__).parent / "course"


@dataclass(frozen=True)
class Step:
    title: str
    set: str
    text: str
    caption: str
    plot: str = ""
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


@dataclass(frozen=True)
class Lesson:
    name: str
    title: str
    summary: str
    minutes: int
    question: str
    options: list[str]
    answer: int
    claims: list[str]
    steps: list[Step]
    answered: int

    def function(self, name: str) -> Callable[..., Any]:
        """The lesson's own, or else one that all lessons share."""
        own = importlib.import_module(f"{__package__}.course.{self.name}")
        found: Callable[..., Any] = getattr(own, name, None) or getattr(
            importlib.import_module(f"{__package__}.quantities"), name
        )
        return found


def _lesson(path: Path) -> Lesson:
    entry = tomllib.loads(path.read_text("utf-8"))
    steps = [Step(**step) for step in entry.pop("step")]
    entry.setdefault("answered", len(steps))
    return Lesson(path.stem.partition("-")[2], **entry, steps=steps)


_FILES = sorted(_COURSE.glob("*.toml"), key=lambda path: int(path.stem.partition("-")[0]))
LESSONS = {lesson.name: lesson for lesson in map(_lesson, _FILES)}
