"""Every lesson in the course: its figures, and the links that open its steps."""

import re

import plotly.graph_objects as go
import pytest

from benchmarks.harness import ROOT
from navsw import solve
from navsw.model import Model
from navsw.web.views import DASHBOARD
from navsw.web.views.lessons.figures import FIGURES
from navsw.web.views.lessons.scene import matches
from navsw.web.views.lessons.validation import validate_lesson
from tests.web.views.lessons import CATALOGUE, CORE, EXERCISES, LESSONS, SCRIPT, SECOND, STEPS, fact
from tests.web.views.pages import plain, table, whole_page

NUMBER = re.compile(r"\d+(?:\.\d+)?")


@pytest.mark.parametrize("name", CATALOGUE.lessons)
def test_ours_pass_the_checks_that_a_teachers_own_must(name):
    assert validate_lesson(CATALOGUE.lessons[name], SCRIPT) == []


@pytest.mark.parametrize(("name", "n"), STEPS)
def test_a_step_has_one_figure_that_points_at_its_subject(client, name, n):
    step, scene = LESSONS[name].steps[n - 1], SCRIPT.planned(LESSONS[name], n)
    reply, layers = whole_page(client, f"lesson={name}&step={n}")
    assert (reply["view"], list(reply["figures"])) == ("lessons", ["lesson"])
    assert reply["controls"] == list(step.controls)
    assert list(layers) == list(step.layers)
    assert all(layer["state"] == "done" or layer["startsItself"] for layer in layers.values())
    assert go.Figure(reply["figures"]["lesson"]).layout.meta["summary"]
    assert not re.search(r"[{}*]|Restore|\b(left|right) plot", plain(reply["html"]["lesson-words"]))
    plot = FIGURES[step.figure].at(scene) if step.figure else scene.plot(step.plot, *step.layers)
    for pattern in (*step.highlight, *step.hide):
        assert any(matches(series, pattern) for series in plot.series), pattern
    shown = reply["figures"]["lesson"]["data"]
    if step.highlight and shown:
        assert {trace.get("opacity", 1) < 0.3 for trace in shown} == {True, False}


@pytest.mark.parametrize(("name", "n"), STEPS)
def test_a_marked_number_is_the_one_in_the_words(name, n):
    state, steps = DASHBOARD.read_strictly(f"lesson={name}&step={n}"), LESSONS[name].steps
    words = " ".join(SCRIPT.words(LESSONS[name], n).plain(step.text) for n, step in enumerate(steps[:n], 1))
    for series in DASHBOARD.views["lessons"].draw(state).plots["lesson"].series:
        if matches(series, "spot*") and not steps[n - 1].controls:
            assert set(NUMBER.findall(series.label)) <= set(NUMBER.findall(words)), series.label


# Other ways to say each lesson's answer than by its option.
GIVEAWAYS = {
    "letter": r"\b(in|world) B\b|α.=.d|Kleinberg",
    "milgram": r"longer|long chains|surviv|bias",
    "greedy": r"seldom|miss|beats",
    "special": r"α.=.d\b[^.]*\b(fastest|wins|best)|Kleinberg|\bmix",
    "finite": r"below|less than|smaller|\b1\.\d",
    "collapse": r"d\+1|one curve|fall on",
    "fair": r"larger α|above d|α.=.(2\.\d|[3-9])",
    "cost": r"broken|breaks down|artefact|in fact|no time",
    "flights": r"\b8\d%|four (times )?in five|most routes",
    "small-world": r"times as|\b3\d.steps|would do|hidden|cannot be found",
    "laws": r"faster|beats|wins|\b3\d.steps|is enough",
}


def gives_away(lesson, reply):
    """By what the first step says apart from its question, or by its caption."""
    words = re.sub(
        r'(?s)<div class="vote".*?</div>|<p class="reveal".*?</p>', "", reply["html"]["lesson-words"]
    )
    said = f"{lesson.summary} {plain(words)} {reply['figures']['lesson']['layout']['meta']['summary']}"
    option = re.escape(lesson.options[lesson.answer - 1]).replace(r"\ ", ".")
    return re.search(f"{option}|{GIVEAWAYS[lesson.name]}", said, re.IGNORECASE)


@pytest.mark.parametrize("name", LESSONS)
def test_nothing_gives_the_answer_before_the_vote(client, name):
    lesson = LESSONS[name]
    first = client.view(f"lesson={name}")
    assert plain(first["html"]["lesson-words"]).count(lesson.options[lesson.answer - 1]) == 1
    assert not gives_away(lesson, first)
    assert gives_away(lesson, client.view(f"lesson={name}&step={lesson.answered}"))
    assert first["data"]["rewound"] == bool(first["captions"])
    wrong = lesson.answer % len(lesson.options) + 1
    outcomes = [
        plain(client.view(f"lesson={name}&step={lesson.answered}&guess={guess}")["html"]["lesson-words"])
        for guess in (0, lesson.answer, wrong)
    ]
    assert ["You predicted" in words for words in outcomes] == [False, True, True]
    assert ["You predicted it" in words for words in outcomes] == [False, True, False]


def test_a_figure_that_no_view_shows_links_to_none(client):
    places = [client.view(f"lesson={name}")["html"]["lesson-place"] for name in ("small-world", "greedy")]
    assert ["Open in" in place for place in places] == [False, True]


def test_a_step_that_crops_the_map_says_so(client):
    captions = [
        client.view(f"lesson=flights&step={n}")["figures"]["lesson"]["layout"]["meta"]["summary"]
        for n in (1, 3)
    ]
    assert captions[0].endswith("The frame leaves out 29 nodes.")
    assert captions[1].startswith("All pairs") and "Outside" not in captions[1]


@pytest.mark.parametrize("name", EXERCISES)
def test_an_exercise_shows_its_question_and_not_its_answer(client, name):
    reply, layers = whole_page(client, f"lesson={name}")
    assert "?" in plain(reply["html"]["lesson-words"]) and "Open in" not in reply["html"]["lesson-place"]
    figure = reply["figures"]["lesson"]
    assert not layers and not re.search(
        r"best|β [=≈]", str([figure["layout"]["meta"], *(t["meta"] for t in figure["data"])])
    )


def test_an_exercises_caption_follows_its_slider(client):
    reply, time = client.view("lesson=best-alpha&alpha=2"), solve(Model(3, 2, 1, 1000), "calibrated").time
    assert f"about {time:.3g}" in reply["figures"]["lesson"]["layout"]["meta"]["summary"]


def test_a_step_at_other_settings_waits_for_the_layer_that_fills_its_figure(client):
    _, layers = whole_page(client, "d=2&alpha=2&q=4&L=512&loss=0.1&lesson=milgram&step=5")
    assert layers["answer"]["fills"] == ["lesson"]
    assert layers["answer"]["figures"]["lesson"]["data"]


@pytest.mark.parametrize("lecture", [CORE, SECOND], ids=["core", "second"])
def test_next_and_previous_run_through_a_lecture_that_fits_its_hour(client, lecture):
    assert 40 <= sum(lesson.minutes for lesson in lecture) <= 44 and len(CORE) == 4
    queries = [f"lesson={lesson.name}&step={n + 1}" for lesson in lecture for n in range(len(lesson.steps))]
    links = [client.view(query)["data"]["links"] for query in queries]
    assert [link["next"] for link in links] == [*queries[1:], "view=lessons"]
    assert [link["previous"] for link in links] == ["", *queries[:-1]]
    assert [link["join"] for link in links] == queries


def test_a_link_carries_a_prediction_only_within_its_lesson(client):
    links = client.view("lesson=greedy&step=4&guess=3")["data"]["links"]
    assert (links["previous"], links["next"]) == ("lesson=greedy&step=3&guess=3", "lesson=special&step=1")


# The α, q and L of every step that has been published.
RELEASED = {
    "greedy": [(2, 0, 64), (2, 1, 64), (2, 1, 64), (2, 1, 64)],
    "special": [(2, 1, 64), (0, 1, 10**9), (4, 1, 10**9), (2, 1, 10**9), (2, 1, 10**30)],
    "finite": [(2, 1, 1000), (2, 1, 1000), (2, 1, 10**6), (2, 1, 10**12)],
    "collapse": [(1, 1, 10**6), (1, 1, 10**6), (3.5, 1, 10**6)],
    "fair": [(2, 1, 10**6), (1.5, 1, 10**6), (2.75, 1, 10**6)],
    "cost": [(3.5, 1, 64), (2, 1, 64), (2.75, 1, 64), (3.5, 1, 64)],
}


@pytest.mark.parametrize("name", RELEASED)
def test_released_links_open_the_step_that_they_named(name):
    for n, parameters in enumerate(RELEASED[name], 1):
        assert DASHBOARD.read_strictly(f"lesson={name}&step={n}").model == Model(2, *parameters)


def test_a_whole_link_keeps_its_settings_and_offers_the_steps_own(client):
    whole = "d=2&alpha=0&q=1&L=1e9&lesson=special&step=2"
    assert client.view(whole)["figures"] == client.view("lesson=special&step=2")["figures"]
    assert client.view(f"{whole}&view=about")["figures"] == client.view(whole)["figures"]
    reply = client.view(whole.replace("alpha=0", "alpha=1"))
    assert reply["settings"]["alpha"] == "1"
    assert 'data-open="lesson=special&amp;step=2">Restore' in reply["html"]["lesson-words"]
    assert client.view(reply["data"]["links"]["join"])["figures"] == reply["figures"]


@pytest.mark.parametrize(
    "settings", ["d=1&alpha=10&q=0&L=8", "d=4&alpha=0&q=1e-300&L=1e30&race=1&flow=1&steps=paper"]
)
def test_every_step_draws_whatever_a_whole_link_holds(client, settings):
    for name, n in STEPS:
        assert client.view(f"{settings}&lesson={name}&step={n}")["figures"]["lesson"]


def test_a_steps_sliders_can_go_to_their_ends(client):
    ends = {"d": (1, 4), "alpha": (0, 10), "q": (0, 1000), "L": (8, 17, "1e30")}
    for name, n in STEPS:
        for key in LESSONS[name].steps[n - 1].controls:
            for value in ends[key]:
                reply, layers = whole_page(client, f"lesson={name}&step={n}&{key}={value}")
                assert float(reply["settings"][key]) == float(value)
                assert reply["figures"]["lesson"]["data"] or any(
                    layer.get("figures") for layer in layers.values()
                )


@pytest.mark.parametrize(
    ("query", "key"),
    [("lesson=x", "lesson"), ("lesson=fair&step=4", "step"), ("lesson=cost&guess=3", "guess")],
)
def test_a_bad_link_says_what_is_wrong(client, query, key):
    assert [problem["parameter"] for problem in client.view(query)["problems"]] == [key]


def test_a_steps_figure_exports(client):
    rows = table(client, "lesson.csv?lesson=finite&step=2&steps=counted")
    assert rows["T"].min() == pytest.approx(fact("finite", "best"))


@pytest.mark.parametrize(("step", "column", "name"), [(3, "steps", "greedy"), (5, "arrival", "arrive")])
def test_the_rings_export_the_numbers_that_the_words_quote(client, step, column, name):
    rows = table(client, f"lesson.csv?lesson=small-world&step={step}")
    assert rows[rows.series.str.startswith("spot")][column].iloc[0] == pytest.approx(
        fact("small-world", name)
    )


def test_the_teachers_guide_has_every_lesson():
    guide = (ROOT / "docs/teaching.md").read_text("utf-8")
    for name, lesson in LESSONS.items():
        assert f"| {lesson.minutes} | `/?lesson={name}` |" in guide
    for name in EXERCISES:
        assert f"`/?lesson={name}`" in guide
