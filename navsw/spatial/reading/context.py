"""The record of the questions that a reading has settled, and what the parsers of the formats share."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace

from navsw.model import excerpt
from navsw.solvers.work import Progress, silent
from navsw.spatial.reading.errors import ReadError
from navsw.spatial.reading.keywords import OF_SIDES, Keywords, keyword_for, name_of
from navsw.spatial.reading.limits import Budget, Limits
from navsw.spatial.report import Choice, Option

IGNORE = {"ignore": "Nothing: ignore it"}

# Those that people most often change come first.
_ORDER = (
    *("direction", "distance", "density", "threshold", "junctions", "repeated", "role"),
    *("id", "label", "place", "x", "y", "z", "source", *OF_SIDES, "weight", "rows", "first_index"),
    *("header", "separator", "quote", "decimal", "encoding"),
)


def _place_in_list(choice: Choice) -> tuple[int, str]:
    name = name_of(choice.keyword)
    return _ORDER.index("source" if name == "target" else name), choice.keyword[len(name) :]


class Questions:
    """Puts each question on record with its answer. No guess reads the record, so none depends on it."""

    def __init__(self, keywords: Keywords, settled: Iterable[Choice] = ()) -> None:
        self.keywords = keywords
        self.notes: list[str] = []
        self.used: set[str] = set()  # the keywords that were looked up
        self._choices = {choice.keyword: choice for choice in settled}
        self._doubts = {keyword: choice.doubt for keyword, choice in self._choices.items() if choice.doubt}

    def given(self, name: str, key: str = "") -> str | None:
        """Return the caller's answer for this sheet, else for its file, else for all files."""
        keyword = self.keywords.answering(name, key)
        if keyword is None:
            return None
        self.used.add(keyword)
        return self.keywords.answers[keyword]

    def pick(
        self,
        name: str,
        question: str,
        options: Mapping[str, str],
        guess: str | None,
        key: str = "",
        resolve: Callable[[str], str | None] = lambda text: None,
    ) -> str | None:
        """Return the caller's answer, or else the guess. `resolve` knows other spellings of an answer."""
        keyword = keyword_for(name, key)
        answer = self.given(name, key)
        if answer is None:
            value = guess
        elif answer.strip().lower() in options:
            value = answer.strip().lower()
        else:
            value = resolve(answer)
        listed = [Option(*item) for item in options.items()]
        if value is not None and value not in options:
            listed.append(Option(value, value))
        self._choices[keyword] = Choice(keyword, question, value, tuple(listed), answer is not None)
        if answer is not None and value is None:
            raise ReadError(
                f"{name} = {excerpt(answer)} does not answer “{question}” {_can_be(listed)}", keyword
            )
        return value

    def pick_role(self, name: str, key: str, options: Mapping[str, str], guess: str | None) -> str | None:
        return self.pick("role", f"What does {name} hold?", options, guess, key)

    def reopen(self, keyword: str) -> None:
        """Withdraw the answer to a question that is about to be refused, so that a page asks it."""
        self._choices[keyword] = replace(self._choices[keyword], value=None, given=False)

    def doubt(self, keyword: str, sentence: str) -> None:
        """Keep a guess that the files cannot settle, and have the caller told unless they answered."""
        self._doubts.setdefault(keyword, sentence)

    def note(self, sentence: str) -> None:
        if sentence not in self.notes:
            self.notes.append(sentence)

    def choices(self) -> tuple[Choice, ...]:
        return tuple(
            replace(choice, doubt="" if choice.given else self._doubts.get(choice.keyword, ""))
            for choice in sorted(self._choices.values(), key=_place_in_list)
        )


def _can_be(options: list[Option]) -> str:
    shown = [each.label if each.label.startswith(f"{each.value}: ") else each.value for each in options]
    if len(shown) > 16:
        shown[16:] = ["…"]
    return f"It can be {'; '.join(shown)}."


class Reading(Questions):
    """What the parsers share. Their questions are about bytes and text, such as the separator."""

    def __init__(self, keywords: Keywords, limits: Limits) -> None:
        super().__init__(keywords)
        self.budget = Budget(limits)
        self.progress: Progress = silent
        self.sources: list[str] = []
