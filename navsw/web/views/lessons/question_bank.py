"""A lesson's questions for a course site: as Moodle XML, and the same key as CSV."""

import math
import random
import re
import time
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from urllib.parse import urlencode
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from markupsafe import Markup

from navsw.language import gettext
from navsw.model import ParameterError, Range
from navsw.numerals import read_number
from navsw.plotting.plots import Verbatim
from navsw.web.page.calls import Refused
from navsw.web.page.downloads import Download, ExportRequest
from navsw.web.page.exports import csv_text
from navsw.web.page.state import LANG
from navsw.web.views.lessons.catalogue import Catalogue
from navsw.web.views.lessons.evaluator import Evaluator, Words, with_settings
from navsw.web.views.lessons.files import ascii_name, asked_lesson
from navsw.web.views.lessons.lesson import Lesson, Step
from navsw.web.views.lessons.slides import link_to

_VARIANTS = Range("variants", 1, 200, whole=True)
_USUAL_VARIANTS = 30
_NOT_IN_XML = re.compile("[\ufffe\uffff]")


@dataclass(frozen=True)
class BankQuestion:
    """One question of the bank. For a question with options, `answer` counts them from 1."""

    step_number: int
    number: int
    step: Step
    words: Words
    settings: Mapping[str, str]  # all of the step's, with the variant's among them
    link: str
    answer: float
    tolerance: float


def _combinations(vary: Mapping[str, Sequence[str]], count: int) -> Iterator[dict[str, str]]:
    """Different ones, drawn from a fixed seed, so that the bank and its key agree."""
    total = math.prod(len(set(values)) for values in vary.values())
    for index in random.Random(0).sample(range(total), count):
        settings = {}
        for key, values in vary.items():
            different = list(dict.fromkeys(values))
            index, place = divmod(index, len(different))
            settings[key] = different[place]
        yield settings


def _count_variants(step: Step, number: int, asked: str) -> int:
    if step.options and not step.vary:
        return 1
    possible = math.prod(len(set(values)) for values in step.vary.values())
    if not asked:
        return min(possible, _USUAL_VARIANTS)
    count = int(read_number(asked, _VARIANTS))
    if count > possible:
        advice = f"Ask for variants={possible}, or give that step more values in its `vary`."
        raise ParameterError(f"Step {number} cannot have {count} different variants. {advice}", "variants")
    return count


def _site(request: ExportRequest) -> str:
    site = request.given.get("site") or request.site_address()
    if not re.fullmatch(r"https?://[^\s?#]+", site):
        raise ParameterError("site must be the address of navsw, beginning with http:// or https://.", "site")
    return f"{site.rstrip('/')}/"


def _variants(evaluator: Evaluator, lesson: Lesson, request: ExportRequest) -> Iterator[BankQuestion]:
    marked = {n: step for n, step in enumerate(lesson.steps, 1) if step.answer is not None}
    if not marked:
        raise ParameterError(f"No step of {lesson.name} has a question with an answer.", "lesson")
    counts = {n: _count_variants(step, n, request.given.get("variants", "")) for n, step in marked.items()}
    site, language = _site(request), {LANG.name: request.state[LANG]} if request.state[LANG] else {}
    for step_number, step in marked.items():
        for number, chosen in enumerate(_combinations(step.vary, counts[step_number]), 1):
            if time.monotonic() > request.deadline:
                raise Refused("The answers take long to compute. Ask again, and it goes on from here.", 503)
            variant = with_settings(lesson, step_number, chosen)
            try:
                answer = evaluator.answer(variant, step_number)
            except ParameterError as error:
                raise ParameterError(
                    f"Step {step_number} has no answer at {urlencode(chosen)}. {error}"
                ) from None
            query = "&".join(filter(None, [link_to(lesson, step_number), urlencode(chosen | language)]))
            yield BankQuestion(
                step_number=step_number,
                number=number,
                step=step,
                words=evaluator.words(variant, step_number),
                settings=evaluator.settings(evaluator.planned(variant, step_number)),
                link=f"{site}?{query}",
                answer=float(f"{answer:.6g}"),
                tolerance=float(f"{step.tolerance.around(answer):.6g}") if step.tolerance else 0.0,
            )


def _add_text(parent: Element, tag: str, text: str, **attributes: str) -> Element:
    """Moodle wants each text in an element of its own."""
    element = SubElement(parent, tag, attributes)
    SubElement(element, "text").text = _NOT_IN_XML.sub("", str(text))
    return element


def _question_text(variant: BankQuestion) -> Markup:
    step, words = variant.step, variant.words
    site = variant.link.partition("?")[0]
    text = Markup(str(words.paragraphs(step.text)).replace('href="?', Markup('href="{}?').format(site)))
    link = Markup('<p><a href="{}" target="_blank" rel="noopener">{}</a></p>')
    question = Markup("<p><strong>{}</strong></p>").format(words.inline(step.question))
    return text + link.format(variant.link, gettext("Open your own version of this exercise.")) + question


def _add_question(quiz: Element, title: str, variant: BankQuestion) -> None:
    question = SubElement(quiz, "question", type="multichoice" if variant.step.options else "numerical")
    _add_text(question, "name", f"{title} {variant.step_number}.{variant.number:03d}")
    _add_text(question, "questiontext", _question_text(variant), format="html")
    SubElement(question, "defaultgrade").text = "1"
    if not variant.step.options:
        answer = _add_text(question, "answer", repr(variant.answer), fraction="100")
        SubElement(answer, "tolerance").text = repr(variant.tolerance)
        return
    SubElement(question, "single").text = "true"
    for number, option in enumerate(variant.step.options, 1):
        fraction = "100" if number == variant.answer else "0"
        _add_text(question, "answer", variant.words.inline(option), fraction=fraction, format="html")


def moodle_file(evaluator: Evaluator, catalogue: Catalogue, request: ExportRequest) -> Download:
    """Each step has a category, from which a quiz can draw one variant at random."""
    lesson, quiz = asked_lesson(catalogue, request), Element("quiz")
    title = evaluator.words(lesson).plain(lesson.title)
    for variant in _variants(evaluator, lesson, request):
        if variant.number == 1:
            # A slash would begin a further category.
            path = f"$course$/top/{title.replace('/', '∕')} {variant.step_number}"
            _add_text(SubElement(quiz, "question", type="category"), "category", path)
        _add_question(quiz, title, variant)
    indent(quiz)
    text = f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(quiz, encoding="unicode")}\n'
    return Download(f"navsw_{ascii_name(lesson)}_questions.xml", "application/xml", text)


def key_file(evaluator: Evaluator, catalogue: Catalogue, request: ExportRequest) -> Download:
    lesson, rows = asked_lesson(catalogue, request), []
    for variant in _variants(evaluator, lesson, request):
        step = variant.step
        rows.append(
            {"step": variant.step_number, "variant": variant.number}
            | {
                key: variant.settings[key]
                for key in ("d", "alpha", "q", "L", *step.vary)
                if key in variant.settings
            }
            | {"question": Verbatim(variant.words.plain(step.question))}
            | {"answer": variant.answer, "tolerance": variant.tolerance, "link": Verbatim(variant.link)}
        )
    return Download(f"navsw_{ascii_name(lesson)}_questions.csv", "text/csv", csv_text(rows, first=()))
