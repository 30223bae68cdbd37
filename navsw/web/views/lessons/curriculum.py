"""Reads our own lessons from course/, and a teacher's lessons, languages and catalogue from a folder."""

import logging
import os
import re
import threading
import unicodedata
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from navsw.language import ENGLISH, Language, gettext_noop, using_language
from navsw.locale import reading
from navsw.model import ParameterError
from navsw.web.host.release import digest
from navsw.web.page.state import LANG
from navsw.web.views.lessons.catalogue import FILENAME, Catalogue, Section, read_sections
from navsw.web.views.lessons.evaluator import Evaluator
from navsw.web.views.lessons.lesson import Lesson, Mistake
from navsw.web.views.lessons.pictures import check_pictures
from navsw.web.views.lessons.resolution import resolve_lesson
from navsw.web.views.lessons.schema import lesson_name, read_lesson
from navsw.web.views.lessons.syntax import LARGEST_FILE, decoded, tables
from navsw.web.views.lessons.validation import validate_lesson

log = logging.getLogger(__name__)

MOST_FILES = 100
COURSE = Path(__file__).with_name("course")
_LONGEST_NAME = 60
# Editors leave hidden files and backups beside a file, and may add .txt to its name.
_OF_INTEREST = re.compile(r"(?is)[^.~#].*\.(toml(\.txt|\.rtf|\.docx)?|po)")

Stamp = tuple[int, ...]  # what changes when a file does


@dataclass
class _Found:
    """What one reading of the teacher's folder has come to so far."""

    lessons: dict[str, Lesson] = field(default_factory=dict)
    languages: dict[str, Language] = field(default_factory=dict)
    mistakes: dict[str, str] = field(default_factory=dict)
    warnings: dict[str, list[str]] = field(default_factory=dict)
    validated: dict[tuple[str, bytes], tuple[Lesson, list[Mistake]]] = field(default_factory=dict)
    pictures: set[str] = field(default_factory=set)  # also those that are missing
    sections: bytes | None = None


def _in_order(name: str) -> list[str | int]:
    """So that week-2 comes before week-10."""
    return [int(part) if n % 2 else part for n, part in enumerate(re.split(r"([0-9]+)", name.lower()))]


def _our_own(evaluator: Evaluator) -> Catalogue:
    """They are files like any teacher's. The tests validate them, so that the start need not."""
    paths = [path for path in sorted(COURSE.glob("*.toml")) if path.name != FILENAME]
    lessons = {
        path.stem: resolve_lesson(read_lesson(path.stem, path.read_bytes()), evaluator) for path in paths
    }
    return Catalogue(lessons, read_sections(tables((COURSE / FILENAME).read_text("utf-8")), lessons))


def _stamp(path: Path) -> Stamp:
    with suppress(OSError):
        facts = path.stat()
        return facts.st_size, facts.st_mtime_ns, facts.st_ctime_ns
    return ()


def _name_of(filename: str) -> str:
    stem = re.sub(r"(?i)\.toml(\.\w+)?$", "", filename)
    return lesson_name(unicodedata.normalize("NFC", stem))


def _printable(filename: str) -> str:
    return "".join(letter if letter.isprintable() else "?" for letter in filename)


class Curriculum:
    def __init__(self, evaluator: Evaluator, folder: str = "") -> None:
        self._evaluator, self._folder = evaluator, folder
        self._ours = self._catalogue = _our_own(evaluator)
        self._stamps: dict[str, Stamp] | None = None
        self._found = _Found()
        self._reading = threading.Lock()
        self.current()

    def current(self) -> Catalogue:
        """Looks at the folder every time, and reads again what has changed."""
        if not self._folder:
            return self._ours
        try:
            with os.scandir(self._folder) as entries:
                filenames = [
                    entry.name for entry in entries if _OF_INTEREST.fullmatch(entry.name) and entry.is_file()
                ]
        except OSError as error:
            trouble = f"The folder of lessons cannot be read: {error.strerror}."
            return replace(self._ours, mistakes={"": trouble}, version=digest(trouble))
        with self._reading, using_language(ENGLISH):
            stamps = self._stamps_of(filenames)
            if stamps != self._stamps:
                self._found = self._read(sorted(filenames, key=_in_order))
                # Other pictures may be named now. A file that changed meanwhile keeps its earlier stamp.
                self._stamps = {
                    name: stamps.get(name, now) for name, now in self._stamps_of(filenames).items()
                }
                self._catalogue = self._assemble(self._found, self._stamps)
            return self._catalogue

    def _stamps_of(self, filenames: list[str]) -> dict[str, Stamp]:
        return {name: _stamp(Path(self._folder, name)) for name in (*filenames, *self._found.pictures)}

    def _content(self, filename: str, largest: int) -> bytes:
        try:
            with Path(self._folder, filename).open("rb") as file:
                return file.read(largest + 1)
        except OSError as error:
            raise Mistake(f"It cannot be opened: {error.strerror}.") from None

    def _validate(self, name: str, data: bytes) -> tuple[Lesson, list[Mistake]]:
        try:
            lesson = resolve_lesson(read_lesson(name, data), self._evaluator)
            return lesson, validate_lesson(lesson, self._evaluator)
        except Mistake:
            raise
        except Exception:  # one file must never stop the site
            log.exception("The lesson %s could not be tried", name)
            raise Mistake("navsw failed on it. The server's log says why.") from None

    def _add_lesson(self, filename: str, found: _Found) -> None:
        name = _name_of(filename)
        if not filename.lower().endswith(".toml"):
            raise Mistake("Its name must end in .toml. Rename it, and keep it as plain text.")
        if not re.fullmatch(rf"[\w-]{{1,{_LONGEST_NAME}}}", name):
            raise Mistake(f"Its name may have up to {_LONGEST_NAME} letters, digits and dashes. Rename it.")
        if name in found.lessons:
            raise Mistake(f"There is a lesson called {name} already. Rename it.")
        data = self._content(filename, LARGEST_FILE)
        if filename.lower() == FILENAME and "step" not in tables(decoded(data)):  # or else it is a lesson
            found.sections = data
            return
        lesson, warnings = self._found.validated.get((name, data)) or self._validate(name, data)
        found.validated[name, data] = lesson, warnings
        found.pictures |= {step.picture for step in lesson.steps if step.picture}
        check_pictures(lesson, self._folder)
        found.lessons[name] = lesson
        found.warnings[name] = [warning.in_file(_printable(filename)) for warning in warnings]

    def _add_language(self, filename: str, found: _Found) -> None:
        try:
            code = LANG.read(Path(filename).stem)
        except ParameterError:
            raise Mistake("Its name must be the code of its language, as in fr.po.") from None
        try:
            data = self._content(filename, reading.LARGEST_FILE)
            found.languages[code], left_out = reading.read_language(
                code, data, self._ours.language(code) or ENGLISH
            )
        except ParameterError as error:
            raise Mistake(str(error)) from None
        found.warnings[filename] = [f"{_printable(filename)}: {words}" for words in left_out[:10]]

    def _read(self, filenames: list[str]) -> _Found:
        found = _Found()
        for filename in filenames[:MOST_FILES]:
            is_language = filename.lower().endswith(".po")
            try:
                (self._add_language if is_language else self._add_lesson)(filename, found)
            except Mistake as mistake:
                name = _name_of(filename)
                is_taken = name in found.mistakes or name in found.lessons
                found.mistakes[filename if is_language or is_taken else name] = mistake.in_file(
                    _printable(filename)
                )
        if len(filenames) > MOST_FILES:
            first = _printable(filenames[MOST_FILES])
            found.mistakes[""] = f"{first} and all after it: a folder may have {MOST_FILES} lessons."
        return found

    def _sections(self, found: _Found) -> list[Section]:
        if found.sections is not None:
            try:
                known = [*self._ours.lessons, *found.lessons, *found.mistakes]
                return read_sections(tables(decoded(found.sections)), known)
            except Mistake as mistake:
                found.mistakes[FILENAME] = mistake.in_file(FILENAME)
        added = [name for name in found.lessons if name not in self._ours.lessons]
        return [Section(gettext_noop("Lessons for this course."), added), *self._ours.sections]

    def _assemble(self, found: _Found, stamps: Mapping[str, Stamp]) -> Catalogue:
        # A file takes the place of one of ours even while it has a mistake, so that the mistake shows.
        ours = {name: lesson for name, lesson in self._ours.lessons.items() if name not in found.mistakes}
        sections = self._sections(found)
        # With the contents, since a build may fix every file's date.
        contents = [data for _, data in found.validated] + [found.sections or b""]
        versions = [language.version for language in found.languages.values()]
        version = digest(repr(sorted(stamps.items())), *found.mistakes.values(), *contents, *versions)
        catalogue = Catalogue(
            ours | found.lessons,
            sections,
            self._folder,
            found.languages,
            found.mistakes,
            found.warnings,
            version,
        )
        for name, lesson in found.lessons.items():
            if lesson.language and not catalogue.language(lesson.language):
                found.warnings[name].append(
                    f"{name}: the folder has no {lesson.language}.po, so its buttons are in English."
                )
        earlier = _complaints(self._catalogue)
        for words in _complaints(catalogue):
            if words not in earlier:
                log.warning("In the lessons' folder: %s", words)
        return catalogue


def _complaints(catalogue: Catalogue) -> list[str]:
    return [*catalogue.mistakes.values(), *(words for each in catalogue.warnings.values() for words in each)]
