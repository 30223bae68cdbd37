import pytest

from navsw.notation import rounded
from navsw.web.curriculum import LESSONS
from navsw.web.lessons import fact, step_text


def facts_of(name):
    return {key: fact(name, key) for step in LESSONS[name].steps for key in step.facts}


@pytest.mark.parametrize(
    ("name", "claim"), [(name, claim) for name, lesson in LESSONS.items() for claim in lesson.claims]
)
def test_the_claim_is_true(name, claim):
    facts = facts_of(name)
    assert eval(claim, {}, facts), facts


@pytest.mark.parametrize("name", LESSONS)
def test_the_text_quotes_every_computed_fact(name):
    text = " ".join(step_text(name, step) for step in range(1, len(LESSONS[name].steps) + 1))
    assert "{" not in text
    assert all(rounded(value) in text for value in facts_of(name).values())


def test_a_lessons_numbers_are_those_on_the_page(client):
    html = client.view("lesson=greedy&step=2")["html"]
    steps = f"{fact('greedy', 'greedy')} steps"
    assert steps in html["lesson"]
    assert steps in html["routes-answer"]
