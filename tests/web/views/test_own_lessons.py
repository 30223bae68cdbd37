"""A teacher's own lessons: the format, its mistakes, edits, and the guide that explains them."""

import json
import re
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import navsw
from benchmarks.harness import ROOT
from navsw.web.host.settings import Settings
from navsw.web.views import DASHBOARD
from navsw.web.views.lessons.curriculum import MOST_FILES
from navsw.web.views.lessons.facts import FACTS
from navsw.web.views.lessons.figures import FIGURES
from navsw.web.views.lessons.lesson import Mistake
from navsw.web.views.lessons.resolution import resolve_lesson
from navsw.web.views.lessons.schema import read_lesson
from tests.web.views.lessons import SCRIPT
from tests.web.views.pages import catalogue_text, plain, trace, whole_page

FORMAT_1 = Path(__file__).with_name("lesson-format-1.toml").read_text("utf-8")
GUIDE = (ROOT / "docs/lessons.md").read_text("utf-8")
REFERENCE = (ROOT / "docs/lesson-files.md").read_text("utf-8")
OPENING = 'title = "T"\n[[step]]\ntext = "fine"\n[[step]]\n'
PLOTS = [plot for view in SCRIPT.views.values() for plot in view.plots]


def words(site, query="lesson=mine"):
    reply = site.view(query)
    assert reply["problems"] == []
    return plain(reply["html"]["lesson-words"])


def caption(reply):
    return reply["figures"]["lesson"]["layout"]["meta"]["summary"].replace("\u00a0", " ")


def test_a_file_of_format_1_opens_whole(teach):
    site, model = teach(FORMAT_1), navsw.Model(2, 3, 1, 1000)
    curve, best = navsw.solve(model, "calibrated"), navsw.optimum(model, method="calibrated", digits=2)
    assert "5 steps, 7 minutes" in site.view("view=lessons")["html"]["lesson-catalogue"]
    assert words(site) == (
        f"Every key of format 1 At α = 3 It takes {curve.time:.0f} steps, at a cost of {curve.cost:.2g}."
        f"A second paragraph, with {{braces}}. Predict. "
        f"Is {curve.time:.0f} steps the best that a million sites can do? Yes No 42"
    )
    moved = site.view("lesson=mine&alpha=2")
    assert (caption(moved), moved["controls"]) == ("Now 56.2 steps.", ["alpha"])
    assert "describe the step’s own settings" in moved["html"]["lesson-words"]
    second, layers = whole_page(site, "lesson=mine&step=2&guess=2")
    assert f"At α = {best.alpha} it takes {best.time:.3g}, with q = 1." in plain(
        second["html"]["lesson-words"]
    )
    assert "No. You predicted it." in plain(second["html"]["lesson-words"])
    assert trace(second["figures"]["lesson"]["data"], "fixed q")["meta"]["label"] == "one each"
    assert trace(layers["optima"]["traces"]["lesson"], "best α at fixed q")["x"] == [best.alpha]
    assert site.view("lesson=mine&step=3")["captions"] and "It took 21 steps" in words(
        site, "lesson=mine&step=3"
    )
    assert site.view("lesson=mine&step=4")["data"]["shows"] == {
        "view": "letter",
        "plot": "letters",
        "game": True,
    }
    last = site.view("lesson=mine&step=5")
    assert (last["figures"], last["data"]["links"]["next"]) == ({}, "view=lessons")


def test_only_a_title_and_a_step_are_needed(teach):
    site = teach('title = "Least"\n[[step]]\n', "Week 10.TOML")
    teach('title = "Earlier"\n[[step]]\n', "Week 2.toml")
    assert site.view("lesson=week-10")["data"]["prediction"] is None
    assert site.view("lesson=week-2")["data"]["links"]["next"] == "lesson=week-10&step=1"


def finished_figure(site, query, plot):
    """With the layers that it waits for, as far as they come at once."""
    reply = site.view(query)
    figure, added, data = reply["figures"][plot], [], reply["data"]
    for layer in reply["layers"]:
        if plot in layer["fills"] and layer["state"] == "pending":
            done = site.get(f"/api/layer?{layer['address']}").json
            figure, data = done["figures"].get(plot, figure), data | done["data"]
            added += done["traces"].get(plot, [])
    traces = [{key: each.get(key) for key in ("name", "x", "y")} for each in (*figure["data"], *added)]
    metas = [each["meta"] for each in (*figure["data"], *added)]
    is_animated = any(meta.get("frames") or meta.get("stills") for meta in metas)
    return reply, traces, is_animated, reply["captions"] or data.get("captions")


@pytest.mark.parametrize("plot", PLOTS)
def test_a_step_has_the_figure_that_was_on_show_with_its_animation_and_true_words(teach, plot):
    site, query = teach(""), f"figure={plot}&L=16&seed=3"
    step = site.get(f"/export/step.toml?{query}&title=A+%22b%22&include=lattice")
    reply, drawn, _, captions = finished_figure(teach(f'title = "T"\n{step.text}'), "lesson=mine", "lesson")
    assert reply["problems"] == [] and reply["title"] == 'A "b"'
    own, theirs, is_animated, their_captions = finished_figure(site, query, plot)
    assert drawn == theirs and (drawn or reply["layers"])
    assert {layer["name"] for layer in own["layers"] if plot in layer["fills"]} <= {
        layer["name"] for layer in reply["layers"]
    }
    assert (captions or None) == (their_captions if is_animated else None)
    numbers = list(map(float, re.findall(r"\d[\d.]*", reply["html"]["lesson-words"].partition("</h2>")[2])))
    if plot == "tau":
        assert numbers == [pytest.approx(trace(drawn, "counted steps")["y"][-1], rel=0.005)]
    elif plot in ("route", "distance"):
        assert numbers == [len(own["captions"]) - 1]
    else:
        assert numbers == []


@pytest.mark.parametrize(
    "query", ["figure=tau&hide=views,answer", "lesson=best-alpha", "lesson=ten-networks"]
)
def test_a_copied_step_goes_on_hiding_the_answer(client, query):
    (step,) = tomllib.loads(client.get(f"/export/step.toml?{query}").text)["step"]
    assert step["set"].endswith("&hide=answer") and step["text"] == "Your words."


def test_a_wrong_series_name_is_reported_even_if_a_layer_brings_the_series(teach):
    step = '[[step]]\nset = "view=tradeoffs&L=100"\nlayers = ["optima"]\nhide = ["{}"]\n'
    site = teach('title = "T"\n' + step.format("best α at fixed q") + step.format("bset α at fixed q"))
    listed = catalogue_text(site)
    assert re.findall(r"mine.toml, step (\d), key 'hide'.*?Did you mean '(.*?)'", listed) == [
        ("2", "best α at fixed q")
    ]
    assert site.view("lesson=mine&step=2")["problems"] == []  # such a file opened in the first release


def test_an_address_follows_an_edit_and_keeps_only_what_the_reader_moved(teach):
    lesson = (
        'title = "T"\n[[step]]\n[[step]]\nset = "{}"\ncontrols = ["d", "alpha", "q", "L"]\ntext = "{{time}}"'
    )
    site = teach(lesson.format("alpha=4&L=1e6&axes=linear"))
    untouched, moved = (site.view(f"lesson=mine&step=2{more}") for more in ("&theme=dark", "&q=3&axes=log"))
    assert (untouched["query"], moved["query"]) == (
        "lesson=mine&step=2&theme=dark",
        "lesson=mine&step=2&q=3&axes=log",
    )
    assert site.view("lesson=mine&step=2&d=1&alpha=1&q=2&L=99")["settings"]["axes"] == "linear"
    while_broken = teach(lesson.format("alpha=40")).view(untouched["query"])
    assert while_broken["problems"] and while_broken["query"] == untouched["query"]
    teach(lesson.format("alpha=2&L=1000"))
    assert "56.2" in words(site, untouched["query"]) and "Restore" not in words(site, untouched["query"])
    assert [site.view(moved["data"]["links"]["join"])["settings"][key] for key in ("L", "q")] == ["1000", "3"]


def library_facts(model, method, budget):
    """Return the facts that the library's public functions give, by a method and with a budget or None."""
    scaled = navsw.rescale(model, "small-world")
    equal = navsw.rescale(model, "equal-cost", method, cost=budget)
    search = {"method": method, "highest": 5, "digits": {"calibrated": 2, "continuum": None}[method]}
    best = navsw.optimum(model, "fixed", **search)
    bought = navsw.optimum(model, "equal-cost", cost=budget, **search)
    time = navsw.solve(model, method).time
    return {
        **{"d": model.d, "alpha": model.alpha, "q": model.q, "L": model.L, "walk": model.L // 4},
        "time": time,
        "stride": model.L // 4 / time,
        "paper_time": navsw.solve(model, "continuum").time,
        "cost": navsw.solve(model, method).cost,
        "exponent": navsw.exponent(model, method),
        **{"best_alpha": best.alpha, "best_time": best.time, "best_gain": 1 - best.time / time},
        "scaled_q": scaled.q,
        "scaled_time": navsw.solve(scaled, method).time,
        "scaled_cost": navsw.solve(scaled, method).cost,
        **{"equal_cost_q": equal.q, "equal_cost_time": navsw.solve(equal, method).time},
        "equal_cost_best_alpha": bought.alpha,
        **{"equal_cost_best_q": bought.outcome.q, "equal_cost_best_time": bought.time},
    }


@pytest.mark.parametrize("budget", [None, 50])
@pytest.mark.parametrize(("steps", "method"), [("counted", "calibrated"), ("paper", "continuum")])
def test_the_facts_are_the_librarys_by_the_steps_method_and_budget(teach, steps, method, budget):
    expected = library_facts(navsw.Model(2, 2.5, 2, 4096), method, budget)
    text = " ".join(f"{{{name}:6}}" for name in expected)
    query = f"view=tradeoffs&alpha=2.5&q=2&L=4096&steps={steps}&cost={budget or 'auto'}"
    site = teach(f'title = "T"\n[[step]]\nset = "{query}"\ntext = "{text}"\ncaption = "{text}"')
    for numbers in words(site).split()[1:], caption(site.view("lesson=mine")).split():
        assert dict(zip(expected, map(float, numbers), strict=True)) == pytest.approx(expected, rel=1e-5)


def fact_at(name, query):
    return FACTS[name].at(SCRIPT.scene(SCRIPT.queries.read_strictly(query)))


def test_the_overtaking_distance_with_steps_paper_is_where_the_papers_curves_cross():
    r = fact_at("overtaking_distance", "alpha=2.2&L=4096&steps=paper")
    steep, at_d = (navsw.solve(navsw.Model(2, alpha, 1, 4096), "continuum") for alpha in (2.2, 2))
    nearer = 0.98 * r  # the distances that the fact tries are 1.8% apart
    assert steep.at(nearer) < at_d.at(nearer) and steep.at(r) > at_d.at(r)


def test_every_other_fact_about_the_sliders_network_ignores_steps_and_cost():
    """A new fact belongs in this list or in `library_facts`, so none can ignore a setting unnoticed."""
    others = {"mean_path", "scaled_mean_path", "natural_length", "collapse_excess", "five_networks_ratio"}
    checked = {*library_facts(navsw.Model(L=16), "continuum", None), "overtaking_distance"}
    assert checked | others == {name for name, fact in FACTS.items() if fact.needs_sliders}
    for name in others:
        assert fact_at(name, "alpha=1.5&L=16") == fact_at(name, "alpha=1.5&L=16&steps=paper&cost=50"), name


def test_a_caption_says_if_the_figure_is_of_a_smaller_network(teach):
    site = teach('title = "T"\n[[step]]\nset = "view=routes&L=1000"\ncaption = "A route."')
    assert caption(site.view("lesson=mine")) == "A route. Drawn at L = 128."


def test_an_edit_shows_at_once_and_no_cache_hides_it(teach):
    site = teach('title = "One"\n[[step]]')
    address, plain_view = (f"/api/view?{query}&v={site.site.release}" for query in ("lesson=mine", "L=64"))
    first = site.get(address, headers={"Accept-Encoding": "gzip"})
    asking = {"Accept-Encoding": "gzip", "If-None-Match": first.headers["ETag"]}
    assert (
        "no-cache" in first.headers["Cache-Control"] and site.get(address, headers=asking).status_code == 304
    )
    teach('title = "Two"\n[[step]]')
    assert site.get(address, headers=asking).status_code == 200 and words(site) == "Two"
    assert "immutable" in site.get(plain_view).headers["Cache-Control"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (OPENING + 'captoin = "x"', "step 2, key 'captoin': .* Did you mean 'caption'"),
        (OPENING + 'plot = "colapse"', "step 2, key 'plot': .* Did you mean 'collapse'"),
        (OPENING + 'plot = "tau"\nset = "view=loss"', "step 2, key 'plot': tau is a plot of view=explore"),
        (OPENING + 'set = "aplha=2"', "step 2, key 'set': .* Did you mean 'alpha'"),
        (OPENING + 'set = "alpha=2, L=9"', "step 2, key 'set': Put & between"),
        (OPENING + 'set = "alpha=20"', "step 2, key 'set': .* out of range"),
        (OPENING + 'set = "view=lessons"', "step 2, key 'set': 'lessons' is not a view"),
        (OPENING + "set = { alpha = 2 }", "step 2, key 'set': It must be one text"),
        (OPENING + 'text = "{tmie}"', "step 2, key 'text': .* Did you mean 'time'"),
        (OPENING + 'text = "{time:.2f}"', "step 2, key 'text': After the colon"),
        (OPENING + 'set = "q=0"\ntext = "{best_alpha}"', "step 2, key 'text': .* No single α"),
        (OPENING + 'plot = "network-map"\ntext = "{time}"', "step 2, key 'text': .* no sliders"),
        (OPENING + 'facts = { x = "__import__" }', "step 2, key 'facts': '__import__' is not a fact"),
        (OPENING + 'figure = "vally"', "step 2, key 'figure': .* Did you mean 'valley'"),
        (OPENING + 'plot = "time"\nlayers = ["optimum"]', "step 2, key 'layers': .* Did you mean 'optima'"),
        (OPENING + 'plot = "time"\nhide = ["fixed"]', "step 2, key 'hide': .* Did you mean 'fixed q'"),
        (OPENING + 'controls = ["alfa"]', "step 2, key 'controls': .* Did you mean 'alpha'"),
        (OPENING + 'plot = "tau"\nplays = true', "step 2, key 'plays': .* no animation"),
        (OPENING + 'question = "Why?"', "step 2, key 'question': .* above the first"),
        (OPENING + "text = “curly”", "step 2, line 5, key 'text': It has curly quotes"),
        (OPENING + '\u00a0text = "x"', "step 2, line 5, key 'text': It has a non-breaking"),
        (OPENING + "text = bare words", "step 2, line 5, key 'text': A text needs quotes"),
        (OPENING + 'text = "one\ntwo"', "step 2, line 5, key 'text': A text is not closed"),
        (OPENING + "plays = True", "step 2, line 5, key 'plays': Write true or false"),
        (OPENING + r'text = "\alpha"', "step 2, line 5, key 'text': A backslash"),
        (OPENING + r'text = "\beta"', "step 2, key 'text': A backslash"),
        (OPENING + 'text = "a"\ntext = "b"', "step 2, line 6, key 'text': It is given twice"),
        (OPENING + f'text = "{"x" * 2001}"', "step 2, key 'text': It has 2001 characters"),
        (OPENING + "[[step]]\n" * 39, "key 'step': There are 41 steps"),
        ('title = "T"\n[[steps]]', "key 'steps': .* Did you mean 'step'"),
        ('title = "T"\n[step]', "key 'step': .* double brackets"),
        ("[[step]]", "key 'title': It is missing"),
        ('format = 3\nnew = 1\ntitle = "T"', "key 'format': .* needs a newer one"),
        ('question = "?"\noptions = ["a", "b"]\nanswer = 3\n' + OPENING, "key 'answer': .* from 1 to 2"),
        ('question = "?"\n' + OPENING, "key 'options': A question needs"),
        ("x = " + "[" * 5000, "nested too deeply"),
        ("#" * 64_001, "larger than 64 kB"),
        ("{\\rtf1", "rich text"),
        ('title = "代々木"'.encode("cp932"), "characters cannot be read"),
        ('title = "T"'.encode("utf-16-le"), "characters cannot be read"),
        ("", "It is empty"),
    ],
    ids=range(41),
)
def test_a_mistake_is_named_and_the_rest_works(teach, text, message):
    teach('title = "Good"\n[[step]]', "good.toml")
    site = teach(text)
    (problem,) = site.view("lesson=mine")["problems"]
    assert re.match(rf"mine\.toml\b.*{message}", problem["message"]), problem["message"]
    assert "mine.toml" in site.view("view=lessons")["html"]["lesson-catalogue"]
    assert words(site, "lesson=good") == "Good"


@pytest.mark.parametrize(
    ("filename", "message"),
    [
        ("a.toml.txt", "must end in .toml"),
        ("a&b.toml", "Its name may"),
    ],
)
def test_a_name_that_cannot_be_used_is_explained(teach, filename, message):
    site = teach(OPENING, filename)
    teach("not TOML", "._mine.toml")
    listed = site.view("view=lessons")["html"]["lesson-catalogue"]
    assert message in listed and "._mine" not in listed
    assert "A long walk" in words(site, "lesson=greedy")


def test_a_folder_has_a_limit_and_may_vanish(tmp_path):
    for n in range(MOST_FILES + 1):
        (tmp_path / f"{n}.toml").write_text('title = "T"\n[[step]]')
    full, missing = (DASHBOARD.on_site(Settings(lessons=str(path))) for path in (tmp_path, tmp_path / "x"))
    assert "100.toml and all after it" in str(full.paint(full.read_strictly("view=lessons")))
    assert "cannot be read" in str(missing.paint(missing.read_strictly("view=lessons")))


def test_the_command_refuses_a_folder_that_is_not_there(tmp_path):
    ended = subprocess.run(
        [sys.executable, "app.py", "--lessons", tmp_path / "x"], cwd=ROOT, capture_output=True, text=True
    )
    assert ended.returncode == 2 and "must be in a folder" in ended.stderr


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_a_file_is_read_as_people_save_it(encoding, ending):
    text = 'title = "L’été – “5 €”"\n[[step]]\ntext = """one\n\ntwo"""\n'.replace("\n", ending)
    lesson = read_lesson("x", text.encode(encoding))
    assert (lesson.title, lesson.steps[0].text) == ("L’été – “5 €”", "one\n\ntwo")


@settings(max_examples=150, derandomize=True, deadline=None)
@given(st.integers(0, len(FORMAT_1)), st.integers(0, 12), st.text('"[]{}=\n\\&.1a “', max_size=3))
def test_any_slip_of_the_pen_is_read_or_explained(at, cut, put):
    try:
        lesson = resolve_lesson(
            read_lesson("x", (FORMAT_1[:at] + put + FORMAT_1[at + cut :]).encode()), SCRIPT
        )
    except Mistake as mistake:
        assert mistake.key or mistake.line
    else:
        assert lesson.title and lesson.steps


def test_words_stay_text_on_the_page_and_in_the_saved_file(teach):
    sly = json.dumps("</script><img src=x>")
    site = teach(
        f"title = {sly}\nsummary = {sly}\nquestion = {sly}\noptions = [{sly}, {sly}]\nanswer = 1\n[[step]]\n"
        f"title = {sly}\ntext = {sly}\ncaption = {sly}\nreveal = {sly}\n"
        f'plot = "tau"\nlabels = {{ "*" = {sly} }}',
        "été.toml",
    )
    reply = site.view("lesson=été&guess=1")
    figure = reply["figures"]["lesson"]
    marked_up = [
        reply["html"],
        site.view("view=lessons")["html"],
        figure["data"],
        figure["layout"]["meta"]["title"],
    ]
    assert "<img" not in str(marked_up)
    saved = site.get("/export/lesson.html?lesson=été")
    assert saved.status_code == 200 and b"<img src=x" not in saved.data
    assert saved.headers["Content-Disposition"].isascii()


def test_the_guide_leads_to_a_lesson_of_three_steps(teach):
    blocks, written = re.findall(r"(?s)```toml\n(.*?)```", GUIDE), ""
    for block in blocks:
        written += block
        site = teach(written, "first.toml")
        assert "Step 1 of" in site.view("lesson=first")["html"]["lesson-place"]
    assert "Step 3 of 3" in site.view("lesson=first&step=3")["html"]["lesson-place"]
    assert "You predicted it" in words(site, "lesson=first&step=3&guess=1")
    assert all(f"`{name}`" in REFERENCE for name in (*FACTS, *FIGURES))


@pytest.mark.parametrize("query", ["lesson=nothing", ""])
def test_saving_names_the_lessons_that_there_are(client, query):
    refusal = client.get(f"/export/lesson.html?{query}")
    assert refusal.status_code == 400 and "greedy" in refusal.text
