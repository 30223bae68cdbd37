"""What the steps of one reading share: the caller's keywords, the guesses made, notes and limits."""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace

from navsw.model import excerpt
from navsw.solvers.work import Progress, silent
from navsw.spatial.reading.errors import ReadError
from navsw.spatial.reading.limits import Budget, Limits
from navsw.spatial.reading.previews import Previews
from navsw.spatial.report import Choice, Option

# With no suffix these are about the first table of nodes alone, and the next about every file.
OF_NODES = ("id", "label", "x", "y", "z", "latitude", "longitude", "radius", "angle", "place")
OF_SIDES = tuple(f"{end}_{axis}" for end in ("source", "target") for axis in "xyz")
PER_FILE = (
    "role",
    "encoding",
    "separator",
    "quote",
    "decimal",
    "header",
    "rows",
    "source",
    "target",
    "weight",
    *OF_SIDES,
)
OVERALL = (
    *("nodes", "links", "matrix", "ignore"),
    *("distance", "geographic", "direction", "directed", "first_index"),
    *("density", "threshold", "junctions"),
)
KEYWORD = re.compile(rf"({'|'.join((*PER_FILE, *OF_NODES))})(_[0-9]{{1,4}}){{0,2}}|{'|'.join(OVERALL)}")
SHORTHANDS = {"latitude": "y", "longitude": "x", "radius": "x", "angle": "y"}
SHORTHANDS |= {"geographic": "distance", "directed": "direction"}
_ORDER = (
    *("direction", "distance", "density", "threshold", "junctions", "role", "id", "label", "place", *"xyz"),
    *(
        "source",
        *OF_SIDES,
        "weight",
        "rows",
        "first_index",
        "header",
        "separator",
        "quote",
        "decimal",
        "encoding",
    ),
)


def name_of(keyword: str) -> str:
    """Without the suffix that says which table it is about."""
    return keyword.rstrip("_0123456789")


def is_keyword(name: str) -> bool:
    """Whether `read_network` takes `name` as the answer to a guess."""
    return KEYWORD.fullmatch(name) is not None


def _as_text(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return ",".join(map(str, value)) if isinstance(value, list | tuple) else str(value)


class Reading:
    """A `key` says which file or sheet a question is about: "2" is the second file, "2_1" its first sheet."""

    def __init__(self, overrides: Mapping[str, object], limits: Limits) -> None:
        self.budget = Budget(limits)
        self.progress: Progress = silent
        self.notes: list[str] = []
        self.sources: list[str] = []
        self.choices: dict[str, Choice] = {}
        self.previews = Previews()
        self.conditions_met: set[str] = set()  # the answers about rows that named a column of some table
        self._answers: dict[str, str] = {}
        self._used: set[str] = set()
        self._doubts: dict[str, str] = {}
        for keyword, value in overrides.items():
            if not is_keyword(keyword):
                known = ", ".join(PER_FILE + OF_NODES + OVERALL)
                raise ReadError(f"{excerpt(keyword)} is not a keyword. These are: {known}.", keyword)
            if value is not None and _as_text(value) not in ("", "auto"):
                name = name_of(keyword)
                self._answers[SHORTHANDS.get(name, name) + keyword[len(name) :]] = _as_text(value)
        said = {name_of(keyword) for keyword, value in overrides.items() if value}
        if said & {"latitude", "longitude"}:
            self._answers.setdefault("distance", "great-circle")
        if said & {"radius", "angle"}:
            self._answers.setdefault("distance", "hyperbolic")

    def given(self, name: str, key: str = "") -> str | None:
        """The caller's answer for this sheet, else for its file, else for all files."""
        keywords = [f"{name}_{key}", f"{name}_{key.partition('_')[0]}", name]
        for keyword in keywords[:2] if key and name in OF_NODES else keywords:
            if keyword in self._answers:
                self._used.add(keyword)
                return self._answers[keyword]
        return None

    def answers_to(self, name: str) -> dict[str, str]:
        """By keyword, whichever tables they are about."""
        return {keyword: text for keyword, text in self._answers.items() if name_of(keyword) == name}

    def answer(self, keyword: str, value: str) -> None:
        """Takes `value` as the caller's own, unless the caller gave that keyword too."""
        self._answers.setdefault(keyword, value)

    def pick(
        self,
        name: str,
        question: str,
        options: Mapping[str, str],
        guess: str | None,
        key: str = "",
        resolve: Callable[[str], str | None] = lambda text: None,
    ) -> str | None:
        """The caller's answer or else the guess, put on record. `resolve` knows other spellings."""
        keyword = f"{name}_{key}" if key else name
        answer = self.given(name, key)
        value = guess
        if answer is not None:
            plain = answer.strip().lower()
            value = plain if plain in options else resolve(answer)
        listed = {**options, value: value} if value is not None and value not in options else options
        self.choices[keyword] = Choice(
            keyword, question, value, tuple(Option(*item) for item in listed.items()), answer is not None
        )
        if answer is not None and value is None:
            shown = [
                label if label.startswith(f"{option}: ") else option for option, label in options.items()
            ]
            raise ReadError(
                f"{name} = {excerpt(answer)} does not answer “{question}” "
                f"It can be {'; '.join(shown[:16])}{'; …' if len(shown) > 16 else ''}.",
                keyword,
            )
        return value

    def reopen(self, keyword: str) -> None:
        """Withdraws a guess that turned out doubtful, so that a page asks for it."""
        choice = self.choices[keyword]
        self.choices[keyword] = Choice(keyword, choice.question, None, choice.options)

    def is_doubted(self, keyword: str) -> bool:
        return keyword in self._doubts

    def doubt(self, keyword: str, sentence: str) -> None:
        """Keeps a guess that the files cannot settle, and has the caller told unless they answered."""
        self._doubts.setdefault(keyword, sentence)

    def note(self, sentence: str) -> None:
        if sentence not in self.notes:
            self.notes.append(sentence)

    def unused(self) -> list[str]:
        return sorted(self._answers.keys() - self._used)

    def listed_choices(self) -> tuple[Choice, ...]:
        """The guesses, with those that people most often change first."""

        def rank(choice: Choice) -> tuple[int, str]:
            name = name_of(choice.keyword)
            return _ORDER.index("source" if name == "target" else name), choice.keyword[len(name) :]

        return tuple(
            choice if choice.given else replace(choice, doubt=self._doubts.get(choice.keyword, ""))
            for choice in sorted(self.choices.values(), key=rank)
        )
