"""Every lesson in the course: its claims, its figures, and the links that open its steps."""

import ast
import re

import plotly.graph_objects as go
import pytest

from navsw.web.views import DASHBOARD
from navsw.web.views.lessons.curriculum import LESSONS
from navsw.web.views.lessons.scene import matches
from navsw.web.views.lessons.script import QUOTE, Script
from tests.web.views.pages import plain, whole_page

SCRIPT = Script([view for view in DASHBOARD.views.values() if view.name != "lessons"])
STEPS = [(name, n) for name, lesson in LESSONS.items() for n in range(1, len(lesson.steps) + 1)]


def near(value, reference, share):
    return abs(value - reference) <= share * abs(reference)


def facts_in(claim, lesson):
    known = {fact for step in lesson.steps for fact in step.facts}
    return {node.id for node in ast.walk(ast.parse(claim)) if isinstance(node, ast.Name)} & known


@pytest.mark.parametrize("name", LESSONS)
def test_the_claims_are_true(name):
    for claim in LESSONS[name].claims:
        facts = {fact: SCRIPT.fact(name, fact) for fact in facts_in(claim, LESSONS[name])}
        assert eval(claim, {"near": near, **facts}), (claim, facts)


@pytest.mark.parametrize("name", LESSONS)
def test_every_fact_is_named_once_and_put_to_the_test(name):
    lesson = LESSONS[name]
    facts = [fact for step in lesson.steps for fact in step.facts]
    texts = [text for step in lesson.steps for text in (step.title, step.text, step.reveal, step.caption)]
    assert {quote[1] for text in texts for quote in QUOTE.finditer(text)} <= set(facts)
    assert sorted(facts) == sorted({fact for claim in lesson.claims for fact in facts_in(claim, lesson)})


@pytest.mark.parametrize(("name", "n"), STEPS)
def test_a_step_has_one_figure_that_points_at_its_subject(client, name, n):
    step, scene = LESSONS[name].steps[n - 1], SCRIPT.planned(name, n)
    reply, layers = whole_page(client, f"lesson={name}&step={n}")
    assert (reply["view"], list(reply["figures"])) == ("lessons", ["lesson"])
    assert reply["controls"] == list(step.controls)
    assert list(layers) == list(step.layers)
    assert all(layer["state"] == "done" or layer["startsItself"] for layer in layers.values())
    assert go.Figure(reply["figures"]["lesson"]).layout.meta["summary"]
    assert not re.search(r"[{}*]|Restore|\b(left|right) plot", plain(reply["html"]["lesson-words"]))
    plot = LESSONS[name].function(step.figure)(scene) if step.figure else scene.plot(step.plot, *step.layers)
    for pattern in (*step.highlight, *step.hide):
        assert any(matches(series, pattern) for series in plot.series), pattern
