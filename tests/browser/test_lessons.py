import pytest
from playwright.sync_api import expect

from navsw.web.curriculum import LESSONS
from navsw.web.lessons import step_text
from navsw.web.state import step_state


@pytest.mark.parametrize("name", LESSONS)
def test_a_lesson_asks_sets_the_real_controls_and_answers(visit, name):
    visitor, lesson = visit("view=lessons"), LESSONS[name]
    card = visitor.page.locator("#lesson")
    visitor.press(f"Start: {lesson.title}")
    visitor.press(lesson.options[lesson.answer - 1])
    for step in range(1, len(lesson.steps) + 1):
        if step > 1:
            visitor.press("Next")
        expect(card).to_contain_text(step_text(name, step))
        texts = step_state(name, step).texts()
        visitor.reaches(**{key: texts[key] for key in ("d", "alpha", "q", "L")})
        expect(visitor.page.locator("#L-box")).to_have_value(texts["L"])
        expect(visitor.thumb("alpha")).to_have_attribute("aria-valuenow", texts["alpha"])
        expect(visitor.page.locator(f"[data-view={texts['view']}]")).to_be_visible()
    expect(card).to_contain_text("You predicted it.")
    visitor.press("Close lesson")
    expect(card).to_be_empty()


def test_a_step_that_was_played_with_can_be_restored(visit):
    visitor = visit("lesson=special&step=2")
    visitor.type("alpha", "1")
    visitor.press("Restore this step's settings")
    expect(visitor.page.locator("#alpha-box")).to_have_value("0")


def test_only_a_first_visit_offers_the_first_lesson(visit):
    visitor = visit()
    visitor.press("Start the first lesson")
    visitor.reaches(lesson=next(iter(LESSONS)))
    visitor.open(visitor.page.url.partition("?")[0])
    expect(visitor.page.locator("#welcome")).to_be_hidden()
