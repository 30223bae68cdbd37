"""A step's question, as the page's scripts and a class are told of it."""

from collections.abc import Sequence

from navsw.notation import rounded
from navsw.results import Json
from navsw.web.views.lessons.evaluator import Evaluator, Words
from navsw.web.views.lessons.lesson import Lesson


def accepted_range(evaluator: Evaluator, lesson: Lesson, number: int) -> tuple[float, float]:
    answer, tolerance = evaluator.answer(lesson, number), lesson.steps[number - 1].tolerance
    margin = tolerance.around(answer) if tolerance else 0.0
    return answer - margin, answer + margin


def _worded(words: Words, question: str, options: Sequence[str]) -> Json:
    """The plain words are for a class's files, and the markup for its screens."""
    return {
        "question": words.plain(question),
        "options": [words.plain(option) for option in options],
        "markup": {
            "question": str(words.inline(question, has_links=False)),
            "options": [str(words.inline(option, has_links=False)) for option in options],
        },
    }


def _own_question(evaluator: Evaluator, lesson: Lesson, number: int) -> Json:
    step = lesson.steps[number - 1]
    found = _worded(evaluator.words(lesson, number), step.question, step.options)
    found |= {"name": f"{lesson.name}/{number}", "isOwn": True, "isAsked": True, "isAnswered": False}
    if step.options:
        return found | {"answer": int(step.answer or 0)}
    # A class counts numbers as it counts options: too low, near enough, or too high.
    accepts = accepted_range(evaluator, lesson, number)
    low, high = (rounded(end, 4) for end in accepts)
    return found | {"options": [f"< {low}", f"{low} … {high}", f"> {high}"], "answer": 2, "accepts": accepts}


def question_of(evaluator: Evaluator, lesson: Lesson, number: int) -> Json | None:
    """Return the step's own question, or else the lesson's prediction, which runs through all its steps."""
    if lesson.steps[number - 1].question:
        return _own_question(evaluator, lesson, number)
    if not lesson.question:
        return None
    return _worded(evaluator.words(lesson), lesson.question, lesson.options) | {
        "name": lesson.name,
        "answer": lesson.answer,
        "isAsked": number == 1,
        "isAnswered": number == lesson.answered > 1,
    }
