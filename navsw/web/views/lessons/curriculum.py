"""The lessons on offer: a teacher's own from a folder, the lecture in course/, and exercises/."""

import importlib
import logging
import os
import re
import threading
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from navsw.web.host.release import digest
from navsw.web.views.lessons.lesson import Lesson, Mistake
from navsw.web.views.lessons.schema import lesson_name, read_lesson
from navsw.web.views.lessons.script import Script
from navsw.web.views.lessons.staging import rehearse, staged
from navsw.web.views.lessons.syntax import LARGEST_FILE

log = logging.getLogger(__name__)

MOST_FILES = 100
_LONGEST_NAME = 60
_HERE = Path(__file__).parent

Stamp = tuple[int, ...]  # what changes when a file does


@dataclass(frozen=True)
class Catalogue:
    """`edition` changes whenever the teacher's files do. `mistakes` says why some were left out."""

    lecture: Sequence[Lesson]
    exercises: Sequence[Lesson]
    own: Sequence[Lesson] = ()
    mistakes: Mapping[str, str] = field(default_factory=dict)  # by the name that the lesson would have
    edition: str = ""

    @property
    def lessons(self) -> dict[str, Lesson]:
        return {lesson.name: lesson for lesson in (*self.own, *self.lecture, *self.exercises)}

    def series_of(self, lesson: Lesson) -> Sequence[Lesson]:
        """The lessons that Next runs through. An exercise stands alone."""
        return next((series for series in (self.own, self.lecture) if lesson in series), [lesson])


def _in_order(name: str) -> list[str | int]:
    """So that week-2 comes before week-10."""
    return [int(part) if n % 2 else part for n, part in enumerate(re.split(r"([0-9]+)", name.lower()))]


def _built_in(folder: str, script: Script) -> list[Lesson]:
    """Each is <place>-<name>.toml, and perhaps <name>.py. The tests rehearse them."""
    found = []
    for path in sorted((_HERE / folder).glob("*.toml"), key=lambda path: _in_order(path.name)):
        name, code = path.stem.partition("-")[2], None
        if path.with_name(f"{name}.py").exists():
            code = importlib.import_module(f"{__package__}.{folder}.{name}")
        found.append(staged(read_lesson(name, path.read_bytes(), code), script))
    return found


def _name_of(filename: str) -> str:
    stem = re.sub(r"(?i)\.toml(\.\w+)?$", "", filename)
    return lesson_name(unicodedata.normalize("NFC", stem))


def _printable(filename: str) -> str:
    return "".join(letter if letter.isprintable() else "?" for letter in filename)


class Curriculum:
    def __init__(self, script: Script, folder: str = "") -> None:
        self._script, self._folder = script, folder
        self._ours = self._catalogue = Catalogue(_built_in("course", script), _built_in("exercises", script))
        self._stamps: dict[str, Stamp] | None = None
        self._read: dict[tuple[str, bytes], Lesson] = {}
        self._reading = threading.Lock()
        self.current()

    def current(self) -> Catalogue:
        """Looks at the folder every time, and reads again what has changed."""
        if not self._folder:
            return self._ours
        try:
            stamps = self._look()
        except OSError as error:
            trouble = f"The folder of lessons cannot be read: {error.strerror}."
            return Catalogue(self._ours.lecture, self._ours.exercises, (), {"": trouble}, digest(trouble))
        with self._reading:
            if stamps != self._stamps:
                self._catalogue, self._stamps = self._load(stamps), stamps
            return self._catalogue

    def _look(self) -> dict[str, Stamp]:
        """Editors leave hidden files and backups beside a file, and may add .txt to its name."""
        stamps: dict[str, Stamp] = {}
        with os.scandir(self._folder) as entries:
            for entry in entries:
                if re.fullmatch(r"(?is)[^.~#].*\.toml(\.txt|\.rtf|\.docx)?", entry.name) and entry.is_file():
                    facts = entry.stat()
                    stamps[entry.name] = facts.st_size, facts.st_mtime_ns, facts.st_ctime_ns
        return stamps

    def _content(self, filename: str, taken: Mapping[str, Lesson]) -> bytes:
        name = _name_of(filename)
        if not filename.lower().endswith(".toml"):
            raise Mistake("Its name must end in .toml. Rename it, and keep it as plain text.")
        if not re.fullmatch(rf"[\w-]{{1,{_LONGEST_NAME}}}", name):
            raise Mistake(f"Its name may have up to {_LONGEST_NAME} letters, digits and dashes. Rename it.")
        if name in taken or name in self._ours.lessons:
            raise Mistake(f"There is a lesson called {name} already. Rename it.")
        try:
            with Path(self._folder, filename).open("rb") as file:
                return file.read(LARGEST_FILE + 1)
        except OSError as error:
            raise Mistake(f"It cannot be opened: {error.strerror}.") from None

    def _lesson(self, name: str, data: bytes) -> Lesson:
        try:
            lesson = staged(read_lesson(name, data), self._script)
            rehearse(lesson, self._script)
        except Mistake:
            raise
        except Exception:  # one file must never stop the site
            log.exception("The lesson %s could not be tried", name)
            raise Mistake("navsw failed on it. The server's log says why.") from None
        return lesson

    def _load(self, stamps: Mapping[str, Stamp]) -> Catalogue:
        filenames = sorted(stamps, key=_in_order)
        own: dict[str, Lesson] = {}
        mistakes, read = {}, {}
        for filename in filenames[:MOST_FILES]:
            name = _name_of(filename)
            try:
                key = name, self._content(filename, own)
                own[name] = read[key] = self._read.get(key) or self._lesson(*key)
            except Mistake as mistake:
                mistakes[filename if name in mistakes else name] = mistake.in_file(_printable(filename))
        if len(filenames) > MOST_FILES:
            first = _printable(filenames[MOST_FILES])
            mistakes[""] = f"{first} and all after it: a folder may have {MOST_FILES} lessons."
        for words in mistakes.values():
            if words not in self._catalogue.mistakes.values():
                log.warning("Left out of the lessons: %s", words)
        self._read = read
        # With the contents, since a build may fix every file's date.
        edition = digest(repr(sorted(stamps.items())), *mistakes.values(), *(data for _, data in read))
        return Catalogue(self._ours.lecture, self._ours.exercises, list(own.values()), mistakes, edition)
