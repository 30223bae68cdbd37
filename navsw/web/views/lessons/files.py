"""A lesson's own files, as exports: its text for a teacher to adapt, and a step's picture."""

import unicodedata
from functools import partial

from navsw.language import ENGLISH, current_language
from navsw.locale.lessons import with_texts_changed
from navsw.model import ParameterError
from navsw.web.page.downloads import Download, ExportRequest
from navsw.web.views.lessons.catalogue import Catalogue
from navsw.web.views.lessons.evaluator import Evaluator, translated
from navsw.web.views.lessons.lesson import Lesson, Mistake
from navsw.web.views.lessons.pictures import PictureFile, read_picture
from navsw.web.views.lessons.settings import LESSON, STEP
from navsw.web.views.lessons.syntax import as_lines, tables


def asked_lesson(catalogue: Catalogue, request: ExportRequest) -> Lesson:
    if request.state[LESSON] not in catalogue.lessons:
        raise ParameterError(f"lesson must be one of {', '.join(catalogue.lessons)}.", LESSON.name)
    return catalogue.lessons[request.state[LESSON]]


def ascii_name(lesson: Lesson) -> str:
    return unicodedata.normalize("NFKD", lesson.name).encode("ascii", "ignore").decode() or "lesson"


def _in_readers_language(lesson: Lesson) -> str:
    language = current_language()
    if language is ENGLISH or language.code == lesson.language:
        return lesson.source
    whole, translate = tables(lesson.source), partial(translated, lesson)
    steps = [with_texts_changed(step, translate) for step in whole.pop("step")]
    opening = as_lines(with_texts_changed(whole, translate) | {"language": language.code})
    return opening + "".join(f"\n[[step]]\n{as_lines(step)}" for step in steps)


def source_file(evaluator: Evaluator, catalogue: Catalogue, request: ExportRequest) -> Download:
    """The copy gets a name of its own, so that it takes the original's place only if it is renamed."""
    lesson = asked_lesson(catalogue, request)
    return Download(f"my-{ascii_name(lesson)}.toml", "application/toml", _in_readers_language(lesson))


def picture_of(catalogue: Catalogue, lesson: Lesson, number: int) -> PictureFile:
    """A request names a step and never a file, so only what a lesson shows can be fetched."""
    if not (name := lesson.steps[number - 1].picture):
        raise ParameterError(f"Step {number} has no picture.", STEP.name)
    try:
        return read_picture(catalogue.folder, name)
    except Mistake as mistake:
        raise ParameterError(str(mistake)) from None


def picture_file(evaluator: Evaluator, catalogue: Catalogue, request: ExportRequest) -> Download:
    picture = picture_of(catalogue, asked_lesson(catalogue, request), request.state[STEP])
    ending = picture.mimetype.removeprefix("image/").removesuffix("+xml")
    return Download(f"picture.{ending}", picture.mimetype, picture.data)
