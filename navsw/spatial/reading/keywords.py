"""The keywords with which a caller answers the reader's questions."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from navsw.model import excerpt
from navsw.spatial.reading.errors import ReadError

OF_SIDES = tuple(f"{end}_{axis}" for end in ("source", "target") for axis in "xyz")
# With no suffix these are about the first table of nodes alone.
OF_NODES = ("id", "label", "x", "y", "z", "latitude", "longitude", "radius", "angle", "place")
# With no suffix these are about every file.
PER_FILE = (
    *("role", "encoding", "separator", "quote", "decimal", "header", "rows"),
    *("source", "target", "weight", *OF_SIDES),
)
OVERALL = (
    *("nodes", "links", "matrix", "ignore"),
    *("distance", "geographic", "direction", "directed", "first_index"),
    *("density", "threshold", "junctions", "repeated"),
)
_KEYWORD = re.compile(rf"({'|'.join((*PER_FILE, *OF_NODES))})(_[0-9]{{1,4}}){{0,2}}|{'|'.join(OVERALL)}")
_SHORTHANDS = {
    **{"latitude": "y", "longitude": "x", "radius": "x", "angle": "y"},
    **{"geographic": "distance", "directed": "direction"},
}
_IMPLIED_DISTANCES = {"great-circle": {"latitude", "longitude"}, "hyperbolic": {"radius", "angle"}}
_NAMED_ROLES = ("ignore", "nodes", "matrix", "links")


def name_of(keyword: str) -> str:
    """Return a keyword without the suffix that says which table it is about."""
    return keyword.rstrip("_0123456789")


def keyword_for(name: str, key: str) -> str:
    """Return the keyword with the suffix for one file or sheet, if a `key` names one."""
    if key:
        return f"{name}_{key}"
    return name


def is_keyword(name: str) -> bool:
    """Whether `read_network` takes `name` as the answer to a guess."""
    return _KEYWORD.fullmatch(name) is not None


def _as_text(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list | tuple):
        return ",".join(map(str, value))
    return str(value)


def _is_called(name: str, text: str) -> bool:
    """Tell whether `text` means the part with this name, such as "grid.xlsx [buses]"."""
    file, _, inner = name.removesuffix("]").partition(" [")
    spellings = {each.casefold() for each in (name, file, inner, file.rpartition(".")[0]) if each}
    return text.replace("\\", "/").rpartition("/")[2].casefold() in spellings


@dataclass(frozen=True)
class Keywords:
    """The caller's answers as text, with the shorthands spelled out.

    A `key` says which file or sheet a question is about: "2" is the second file, and "2_1" its first sheet.
    """

    answers: Mapping[str, str]

    @classmethod
    def of(cls, overrides: Mapping[str, object]) -> "Keywords":
        answers = {}
        for keyword, value in overrides.items():
            if not is_keyword(keyword):
                known = ", ".join(PER_FILE + OF_NODES + OVERALL)
                raise ReadError(f"{excerpt(keyword)} is not a keyword. These are: {known}.", keyword)
            if value is not None and _as_text(value) not in ("", "auto"):
                name = name_of(keyword)
                answers[_SHORTHANDS.get(name, name) + keyword[len(name) :]] = _as_text(value)
        said = {name_of(keyword) for keyword, value in overrides.items() if value}
        for distance, axes in _IMPLIED_DISTANCES.items():
            if said & axes:
                answers.setdefault("distance", distance)
        return cls(answers)

    def answering(self, name: str, key: str = "") -> str | None:
        """Return the keyword that answers for this sheet, else for its file, else for all files."""
        keywords = [f"{name}_{key}", f"{name}_{key.partition('_')[0]}"]
        if not key or name not in OF_NODES:
            keywords.append(name)
        return next((keyword for keyword in keywords if keyword in self.answers), None)

    def with_defaults(self, defaults: Mapping[str, str]) -> "Keywords":
        return Keywords({**defaults, **self.answers})

    def _listed(self, role: str) -> list[str]:
        return [text.strip() for text in self.answers.get(role, "").split(",") if text.strip()]

    def role_by_name(self, name: str) -> str | None:
        """Return the role that keywords such as nodes="buses.csv" give to the part with this name."""
        roles = [role for role in _NAMED_ROLES if any(_is_called(name, text) for text in self._listed(role))]
        if roles == ["nodes", "links"]:
            return "network"
        return roles[0] if roles else None

    def check_names(self, found: list[str]) -> None:
        """Refuse a keyword such as nodes="buses.csv" that names none of the files and sheets found."""
        for role in _NAMED_ROLES:
            for text in self._listed(role):
                if not any(_is_called(name, text) for name in found):
                    raise ReadError(f"{role} = {excerpt(text)} is none of these: {', '.join(found)}.", role)

    def unused(self, used: set[str]) -> list[str]:
        return sorted(self.answers.keys() - used - set(_NAMED_ROLES))
