"""Exercises, and their question banks."""

import io
import re
from html import unescape
from xml.etree import ElementTree

import pandas as pd
import pytest

import navsw
from navsw.notation import rounded
from navsw.web.views.lessons.questions import accepted_range
from tests.web.views.lessons import CATALOGUE, EXERCISES, SCRIPT
from tests.web.views.pages import plain

NUMERICAL = [
    (lesson, n) for lesson in EXERCISES.values() for n, step in enumerate(lesson.steps, 1) if step.tolerance
]


def key(site, query):
    return pd.read_csv(io.BytesIO(site.get(f"/export/questions.csv?{query}").data))


@pytest.mark.parametrize("name", EXERCISES)
def test_the_bank_is_as_moodle_reads_it_and_agrees_with_the_key_and_with_each_link(client, name):
    query = f"lesson={name}&variants=30&site=https://physics.example.org/navsw"
    text, rows = client.get(f"/export/questions.xml?{query}").text, key(client, query)
    assert text.startswith("<?xml") and ElementTree.fromstring(text).tag == "quiz"
    questions, categories = [], []
    for element in ElementTree.fromstring(text):
        if element.get("type") == "category":
            categories.append(element.findtext("category/text"))
        else:
            questions.append(element)
    assert len(set(categories)) == len(EXERCISES[name].steps) and categories[0].startswith("$course$/")
    assert len({each.findtext("name/text") for each in questions}) == len(rows) == rows.link.nunique()
    for question, row in zip(questions, rows.itertuples(), strict=True):
        (link,) = re.findall('href="([^"]+)"', question.findtext("questiontext[@format='html']/text"))
        assert unescape(link) == row.link and link.startswith("https://physics.example.org/navsw/?")
        (right,) = question.findall("answer[@fraction='100']")
        if question.get("type") == "multichoice":
            assert question.findall("answer").index(right) + 1 == row.answer
            continue
        assert (rows.step == row.step).sum() == 30
        assert [float(right.findtext(tag)) for tag in ("text", "tolerance")] == [row.answer, row.tolerance]
        if row.variant % 10 == 0:
            reply = client.view(row.link.partition("?")[2])
            assert [float(reply["settings"][key]) for key in ("d", "alpha", "q", "L")] == [
                row.d,
                row.alpha,
                row.q,
                row.L,
            ]
            accepts = [row.answer - row.tolerance, row.answer + row.tolerance]
            assert reply["data"]["prediction"]["accepts"] == pytest.approx(accepts, rel=1e-4)
            assert (
                client.view(reply["data"]["place"])["settings"] == reply["settings"]
            )  # where a class follows
            assert "Restore" not in reply["html"]["lesson-words"]
    for _, variants in rows[rows.tolerance > 0].groupby("step"):  # no one answer serves most of a class
        assert max(((variants.answer - x).abs() <= variants.tolerance).mean() for x in variants.answer) < 0.5


def test_the_answers_are_the_librarys(client):
    for row in key(client, "lesson=best-alpha&variants=4").itertuples():
        model = navsw.Model(row.d, row.alpha, row.q, row.L)
        assert row.answer == navsw.optimum(model, method="calibrated", digits=2).alpha
    for row in key(client, "lesson=fit&variants=4").itertuples():
        assert row.answer == pytest.approx((2 - row.alpha) / (3 - row.alpha), abs=0.02)
    for row in key(client, "lesson=ten-networks&variants=2").itertuples():
        model, source = navsw.Model(2, 2, row.q, row.L), (-3 * row.L // 8 % row.L, row.L // 4)
        assert row.answer == pytest.approx(navsw.simulate(model, 4000, source=source).mean, rel=0.03)


def test_no_lesson_prints_the_answer_to_an_exercise(client):
    printed = []
    for name, lesson in CATALOGUE.lessons.items():
        for n in range(1, len(lesson.steps) + 1):
            reply = client.view(f"lesson={name}&step={n}")
            figure = reply["figures"]["lesson"]
            labels = [each["meta"].get("label", "") for each in figure["data"]]
            printed += [plain(reply["html"]["lesson-words"]), figure["layout"]["meta"]["summary"], *labels]
    numbers = set(re.findall(r"\d+(?:\.\d+)?", " ".join(printed)))
    assert "1.72" in numbers and len(NUMERICAL) == 5
    for lesson, n in NUMERICAL:
        low, high = accepted_range(SCRIPT, lesson, n)
        assert low < SCRIPT.answer(lesson, n) < high and rounded(SCRIPT.answer(lesson, n)) not in numbers


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("lesson=greedy", "No step of greedy has a question"),
        ("lesson=fit&variants=100", "Ask for variants=35"),
        ("lesson=fit&variants=1000", "out of range"),
        ("lesson=fit&site=ftp://x", "site must be"),
        ("variants=3", "lesson must be one of"),
    ],
)
def test_a_bank_that_cannot_be_made_says_why(client, query, message):
    refusal = client.get(f"/export/questions.xml?{query}")
    assert refusal.status_code == 400 and message in refusal.text


def test_a_teachers_words_stay_text_in_the_bank_and_the_key(teach):
    site = teach('format = 2\ntitle = "a/b ]]>"\n[[step]]\nquestion = "=1 <b>"\nanswer = 2.5\ntolerance = 0')
    category, question = ElementTree.fromstring(site.get("/export/questions.xml?lesson=mine").text)
    assert category.findtext("category/text").count("/") == 2
    assert "=1 &lt;b&gt;" in question.findtext("questiontext/text")
    assert key(site, "lesson=mine")[["question", "answer"]].to_numpy().tolist() == [["'=1 <b>", 2.5]]
