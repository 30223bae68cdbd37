"""The lessons on offer, and the sections in which catalogue.toml lists them."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from navsw.language import ENGLISH, Language
from navsw.locale.reading import SHIPPED, shipped
from navsw.web.views.lessons.lesson import Lesson, Mistake, not_known
from navsw.web.views.lessons.schema import lesson_name

FILENAME = "catalogue.toml"
_KEYS = {"title": str, "lessons": list, "homework": bool}


@dataclass(frozen=True)
class Section:
    """Next runs through its lessons, unless they are homework."""

    title: str
    names: Sequence[str]
    is_homework: bool = False


@dataclass(frozen=True)
class Catalogue:
    lessons: Mapping[str, Lesson]  # also those that no section lists, which open only by a link
    sections: Sequence[Section]
    folder: str = ""
    languages: Mapping[str, Language] = field(default_factory=dict)  # those in the folder
    # Why some files were left out, by the name that a lesson would have, and what is amiss in others.
    mistakes: Mapping[str, str] = field(default_factory=dict)
    warnings: Mapping[str, Sequence[str]] = field(default_factory=dict)
    version: str = ""  # changes whenever the teacher's files do

    def listed(self, section: Section) -> list[Lesson]:
        return [self.lessons[name] for name in section.names if name in self.lessons]

    def series_of(self, name: str) -> Sequence[Lesson]:
        """Return the lessons that Next runs through, this one among them."""
        for section in self.sections:
            if name in section.names and not section.is_homework:
                return self.listed(section)
        return [self.lessons[name]]

    @property
    def language_codes(self) -> list[str]:
        return sorted({ENGLISH.code, *SHIPPED, *self.languages})

    def language(self, code: str) -> Language | None:
        """A regional language, such as es-mx, falls back on its plain one."""
        for tried in (code, code.partition("-")[0]):
            if tried in self.languages:
                return self.languages[tried]
            if tried in SHIPPED:
                return shipped(tried)
            if tried == ENGLISH.code:
                return ENGLISH
        return None


def _section(table: Any, known: Collection[str]) -> Section:
    if not isinstance(table, dict):
        raise Mistake("Each section must begin with a line [[section]], in double brackets.", "section")
    for key, value in table.items():
        if key not in _KEYS:
            raise Mistake(not_known(key, list(_KEYS), "a key of a section"), key)
        if not isinstance(value, _KEYS[key]):
            raise Mistake('Write title = "…", lessons = ["one", "two"] and homework = true.', key)
    names = [lesson_name(str(name).removesuffix(".toml")) for name in table.get("lessons", [])]
    for name in names:
        if name not in known:
            raise Mistake(not_known(name, list(known), "a lesson"), "lessons")
    return Section(table.get("title", "").strip(), list(dict.fromkeys(names)), table.get("homework", False))


def read_sections(given: Mapping[str, Any], known: Collection[str]) -> list[Section]:
    if given.keys() != {"section"} or not isinstance(given["section"], list):
        raise Mistake("It must hold only sections, each beginning with a line [[section]].")
    return [_section(table, known) for table in given["section"]]
