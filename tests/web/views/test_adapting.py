"""A teacher adapts our lessons: copies, public figures and facts, the catalogue, and format 2."""

import base64
import re
from pathlib import Path

import pytest

import navsw
from navsw.model import ParameterError
from navsw.web.page.offline import joined_modules
from navsw.web.server import site as server
from navsw.web.views.lessons import saved
from navsw.web.views.lessons.facts import FACTS
from navsw.web.views.lessons.figures import FIGURES
from navsw.web.views.lessons.pictures import LARGEST_PICTURE
from tests.web.views.lessons import CATALOGUE, SCRIPT
from tests.web.views.pages import catalogue_text, plain

FORMAT_2 = Path(__file__).with_name("lesson-format-2.toml").read_text("utf-8")
PNG = base64.b64decode(
    "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg=="
)
OPENING = 'format = 2\ntitle = "T"\n[[step]]\n[[step]]\n'


def listed(site):
    return re.findall(r'data-open="lesson=([^"]+)"', site.view("view=lessons")["html"]["lesson-catalogue"])


@pytest.mark.parametrize("name", CATALOGUE.lessons)
def test_a_copy_of_ours_works_unchanged_under_another_name(teach, name):
    site = teach(OPENING, "other.toml")
    teach(site.get(f"/export/lesson.toml?lesson={name}").data, "Week 3.toml")
    for n in range(1, len(CATALOGUE.lessons[name].steps) + 1):
        ours, copy = (site.view(f"lesson={each}&step={n}") for each in (name, "week-3"))
        assert copy["problems"] == [] and copy["figures"] == ours["figures"]
        assert (
            copy["html"]["lesson-words"].partition("</p>")[2]
            == ours["html"]["lesson-words"].partition("</p>")[2]
        )


def test_a_file_with_one_of_our_names_takes_its_place_and_a_catalogue_chooses(teach):
    site = teach('title = "Mine"\n[[step]]', "greedy.toml")
    teach(OPENING, "extra.toml")
    assert listed(site)[:4] == ["extra", "letter", "greedy", "special"]
    assert site.view("lesson=greedy")["data"]["links"]["next"] == "lesson=special&step=1"
    assert site.view("lesson=greedy")["title"] == "Mine"

    teach('[[section]]\ntitle = "<Week> 1"\nlessons = ["finite", "Extra.toml"]', "catalogue.toml")
    assert listed(site) == ["finite", "extra"]
    assert "&lt;Week&gt; 1" in site.view("view=lessons")["html"]["lesson-catalogue"]
    assert site.view("lesson=finite&step=4")["data"]["links"]["next"] == "lesson=extra&step=1"
    assert site.view("lesson=cost&step=6")["data"]["links"]["next"] == "view=lessons"  # it opens by its link

    teach('[[section]]\nlessons = ["finit"]', "catalogue.toml")
    assert "Did you mean 'finite'" in catalogue_text(site)
    assert "letter" in listed(site)
    teach('title = "A lesson of this name"\n[[step]]', "catalogue.toml")
    assert "catalogue" in listed(site)


@pytest.mark.parametrize(
    "settings", ["d=1&alpha=0.5&q=2&L=64", "d=3&alpha=5&L=20&steps=paper&cost=9", "q=0&L=8"]
)
def test_every_public_figure_and_fact_works_at_other_settings_or_says_why_not(settings):
    def works(named):
        scene = SCRIPT.scene(SCRIPT.queries.read_strictly(f"view={named.view or 'explore'}&{settings}"))
        try:
            return named.at(scene) is not None
        except ParameterError as error:
            assert len(str(error)) > 15
            return False

    quick = [each for each in (*FIGURES.values(), *FACTS.values()) if each.view != "network"]
    assert sum(map(works, quick)) > 0.6 * len(quick)


def test_the_distance_at_which_alpha_d_overtakes_is_where_the_curves_cross():
    r = FACTS["overtaking_distance"].at(SCRIPT.scene(SCRIPT.queries.read_strictly("alpha=2.5&L=512")))
    steep, at_d = (navsw.solve(navsw.Model(2, alpha, 1, 512), "lattice") for alpha in (2.5, 2))
    assert steep.at(round(0.8 * r)) < at_d.at(round(0.8 * r)) and steep.at(round(1.2 * r)) > at_d.at(
        round(1.2 * r)
    )


def test_a_file_of_format_2_opens_whole(teach):
    teach(PNG, "map.png")
    site = teach(FORMAT_2)
    first, second, third = (site.view(f"lesson=mine&step={n}") for n in (1, 2, 3))
    words = first["html"]["lesson-words"]
    assert (
        "<em>format 2</em>" in words
        and "<strong>56.2\u00a0steps</strong>" in words
        and "costs $5 or $6" in words
    )
    assert "<mfrac><mrow><mi>a</mi></mrow><mrow><mi>b</mi></mrow></mfrac>" in words
    assert re.findall('href="([^"]*)"', words) == ["https://arxiv.org/abs/0901.4710?a=1&amp;b=1/K"]
    assert "<li>one &lt;b&gt;item&lt;/b&gt;</li><li>[two](javascript:alert(1))</li>" in words
    assert re.search("<math.*τ.* is 56.2", first["figures"]["lesson"]["layout"]["meta"]["captionMarkup"])

    picture, question = second["data"]["picture"], second["data"]["prediction"]
    assert (picture["alt"], picture["caption"], second["figures"]) == ("A <small> map", "A <em>map</em>.", {})
    fetched = site.get(f"/{picture['address']}")
    assert (fetched.data, fetched.mimetype) == (PNG, "image/png")
    assert (question["name"], question["options"], question["answer"]) == ("mine/2", ["A map", "x^2"], 1)

    slow, time = (navsw.solve(navsw.Model(2, alpha, 1, 1000), "calibrated").time for alpha in (0, 2))
    assert f"against {slow:.3g} steps" in plain(third["html"]["lesson-words"])
    assert third["data"]["prediction"]["accepts"] == pytest.approx([0.95 * time, 1.05 * time])


def test_format_1_sets_none_of_that(teach):
    site = teach("title = 'T'\n[[step]]\ntext = '*a* [b](https://c.org) $x^2$'")
    assert "<p>*a* [b](https://c.org) $x^2$</p>" in site.view("lesson=mine")["html"]["lesson-words"]


@pytest.mark.parametrize(
    "tex",
    [
        r"\text{<img src=x>}",
        r"\href{javascript:x}{y}",
        r"\text{&#60;img src=x&#62;}",
        r'\color{"><img}{x}',
        "a<img",
    ],
)
def test_a_formula_cannot_bring_markup_or_a_link(teach, tex):
    reply = teach(f"{OPENING}text = '${tex}$'").view("lesson=mine&step=2")
    assert not re.search("<img|href=| style=", reply["html"]["lesson-words"])


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ("text = '$\\frac{a$'", "key 'text': The formula"),
        ("text = '$\\alhpa$'", "key 'text': .*alhpa.* is not known"),
        ('text = "$\\beta$"', "key 'text': A backslash must be doubled"),
        ("text = '![a](map.png)'", "key 'text': A picture goes in a key"),
        ('picture = "map.png"', "key 'alt': It is missing"),
        ('picture = "none.png"\nalt = "a"', "key 'picture': .* no file 'none.png'"),
        ('picture = "../outside.png"\nalt = "a"', "key 'picture': .* inside the lessons' folder"),
        ('picture = "link.png"\nalt = "a"', "key 'picture': .* inside the lessons' folder"),
        ('picture = "mine.toml"\nalt = "a"', "key 'picture': .* is not a PNG"),
        ('picture = "large.png"\nalt = "a"', "key 'picture': .* larger than 1000 kB"),
        ('picture = "map.png"\nalt = "a"\nplot = "tau"', "key 'picture': A step has one figure"),
        ('question = "?"', "key 'answer': It is missing"),
        ('question = "?"\nanswer = 3', "key 'tolerance': It is missing"),
        ('question = "?"\nanswer = "tmie"\ntolerance = 1', "key 'answer': .* Did you mean 'time'"),
        ('question = "?"\nanswer = 3\noptions = ["a", "b"]', "key 'answer': .* from 1 to 2"),
        ('question = "?"\nanswer = 1\ntolerance = "much"', "key 'tolerance': It must be a number"),
        ("vary = { alfa = [1] }", "key 'vary': .* Did you mean 'alpha'"),
        ("vary = { alpha = [1, 50] }", "key 'vary': .* out of range"),
        ("vary = { L = { from = 8, to = 1e9, step = 1 } }", "key 'vary': .* at most 200"),
        ('vary = { q = [1] }\ncontrols = ["q"]', "key 'vary': q is one of the step's controls"),
        ('facts = { x = "time with alfa=1" }', "key 'facts': .* Did you mean 'alpha'"),
        ('text = "{arrival}"', "key 'text': .* needs view=loss"),
        ('figure = "valley"\nset = "view=loss"', "key 'figure': valley is drawn from view=tradeoffs"),
        ('figure = "five-networks-collapsed"\nset = "alpha=4"', "key 'figure': .* only if α is below"),
    ],
    ids=range(24),
)
def test_a_mistake_in_format_2_is_named(teach, school, lines, message):
    outside = school[0].parent / "outside.png"
    outside.write_bytes(PNG)
    (school[0] / "link.png").symlink_to(outside)
    teach(PNG, "map.png")
    teach(PNG + bytes(LARGEST_PICTURE), "large.png")
    site = teach(OPENING + lines)
    (problem,) = site.view("lesson=mine")["problems"]
    assert re.match(rf"mine\.toml, step 2, {message}", problem["message"]), problem["message"]
    assert site.get("/export/picture?lesson=mine&step=2").status_code == 400


def test_a_missing_picture_is_mended_by_adding_it_and_a_new_one_has_a_new_address(teach):
    site = teach(f'{OPENING}picture = "map.png"\nalt = "a"')
    assert site.view("lesson=mine&step=2")["problems"]
    first, second = (teach(data, "map.png").view("lesson=mine&step=2") for data in (PNG, PNG + b"more"))
    assert first["data"]["picture"]["address"] != second["data"]["picture"]["address"]


def test_a_saved_file_has_its_words_without_scripts_its_picture_once_and_its_licences(teach):
    teach(PNG, "map.png")
    text = teach(FORMAT_2).get("/export/lesson.html?lesson=mine").text
    outside_scripts = plain(re.sub(r"(?s)<(script|style)\b.*?</\1>", "", text))
    for words in ("download the file and open it", "56.2 steps", "How many steps?", "The end."):
        assert words in outside_scripts
    assert "Permission is hereby granted" in outside_scripts and "MapLibre contributors" in outside_scripts
    assert text.count(base64.b64encode(PNG).decode()) == 1


def test_saving_refuses_a_layer_that_is_too_large_and_stops_early_at_its_limits(teach, monkeypatch):
    site = teach(f'{OPENING}set = "L=1e9&checks=1"\nlayers = ["lattice"]\ncaption = "The dots are exact."')
    refusal = site.get("/export/lesson.html?lesson=mine")
    assert refusal.status_code == 400 and re.search("Step 2 needs .* too large", refusal.text)

    teach('title = "T"\n' + "".join(f'[[step]]\nset = "view=routes&L=64&seed={n}"\n' for n in range(40)))
    whole = len(site.get("/export/lesson.html?lesson=mine").data)
    monkeypatch.setattr(saved, "LARGEST_FILE", whole - 200_000)
    assert re.match(r"By step [123]\d? this", site.get("/export/lesson.html?lesson=mine").text)
    monkeypatch.setattr(server, "_EXPORT_SECONDS", -1)
    late = site.get("/export/lesson.html?lesson=mine")
    assert late.status_code == 503 and "as far as step 1" in late.text


@pytest.mark.parametrize(
    "line",
    [
        "export let a = 1;",
        "export default 1;",
        "export { a };",
        'import a from "./b.mjs";',
        "export const { a } = b;",
    ],
)
def test_the_bundler_raises_on_what_it_does_not_understand(tmp_path, line):
    (tmp_path / "a.mjs").write_text(f"{line}\n")
    with pytest.raises(ValueError, match="cannot be joined"):
        joined_modules("a.mjs", {"a.mjs": tmp_path / "a.mjs"}, {})


def test_a_flow_that_is_not_played_shows_a_frame_with_something_in_it_and_names_it(teach):
    site = teach(f'{OPENING}set = "view=routes&L=16"\nplot = "flow"\ncaption = "Mine."')
    (layer,) = site.view("lesson=mine&step=2")["layers"]
    done = site.get(f"/api/layer?{layer['address']}").json
    assert done["figures"]["lesson"]["layout"]["meta"]["summary"].startswith(
        f"Mine. Step {done['data']['poster']}"
    )
