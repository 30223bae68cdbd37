"""The form that says how files are read: each table's first rows, with the choices that are about it."""

from dataclasses import dataclass, field

from navsw.spatial.reading import Preview
from navsw.spatial.report import Choice

_OF_TEXT = ("header", "separator", "quote", "decimal", "encoding")
_MARKS = {"label": "name", "source": "start", "target": "end", "place": "key of place"}


@dataclass
class Sheet:
    """One file's or sheet's part of the form. `of_text` are the choices that seldom need a change."""

    previews: list[Preview] = field(default_factory=list)
    choices: list[Choice] = field(default_factory=list)
    of_text: list[Choice] = field(default_factory=list)


def _parts(keyword: str) -> tuple[str, str]:
    name = keyword.rstrip("_0123456789")
    return name, keyword[len(name) + 1 :]


def marks(preview: Preview) -> dict[int, str]:
    """What each column was taken for."""
    found: dict[int, str] = {}
    for keyword, column in preview.taken.items():
        name = _parts(keyword)[0]
        words = " ".join(_MARKS.get(word, word) for word in name.split("_"))
        found[column] = f"{found[column]}, {words}" if column in found else words
    return found


def sheets(previews: tuple[Preview, ...], choices: tuple[Choice, ...]) -> list[Sheet]:
    """Those with open questions come first. One with no preview has the choices about the whole network."""
    by_key = {preview.key: Sheet() for preview in previews} | {"": Sheet()}
    for preview in previews:
        by_key[preview.key].previews.append(preview)
    for choice in choices:
        name, key = _parts(choice.keyword)
        key = next((preview.key for preview in previews if choice.keyword in preview.taken), key)
        sheet = by_key.get(key, by_key[""])
        is_routine = name in _OF_TEXT and choice.value is not None and not (choice.given or choice.doubt)
        (sheet.of_text if is_routine else sheet.choices).append(choice)
    return sorted(by_key.values(), key=lambda sheet: all(choice.value for choice in sheet.choices))
