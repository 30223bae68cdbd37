"""The catalogue, the languages that come with navsw, and those that a teacher adds."""

import re
import tomllib

import pytest
from babel.messages.pofile import read_po

from navsw.language import ngettext, using_language
from navsw.locale import reading
from navsw.studies.letters import greedy_letter
from tests.web.views import made_up
from tests.web.views.lessons import CATALOGUE
from tests.web.views.pages import catalogue_text

HEADER = 'msgid ""\nmsgstr "Plural-Forms: nplurals=3; plural=(n==1 ? 0 : n%10==2 ? 1 : 2);\\n"\n\n'


def english_of(catalogue):
    return {each.id if isinstance(each.id, str) else each.id[0] for each in catalogue if each.id}


def test_the_template_is_up_to_date_and_spanish_is_whole():
    with reading.TEMPLATE.open("rb") as file:
        stored, fresh = read_po(file), made_up.catalogue()
    places = [
        {each.id: {path for path, _ in each.locations} for each in one if each.id} for one in (stored, fresh)
    ]
    assert places[0] == places[1], "Run make words."
    spanish, left_out = reading.read_language("es", reading.SHIPPED["es"].read_bytes())
    assert left_out == [] and set(spanish.messages) == english_of(fresh)
    for english, forms in spanish.messages.items():  # no number is lost in translation
        assert set(re.findall(r"\{[^{}]*\}", english)) <= set(re.findall(r"\{[^{}]*\}", forms[0])), english


@pytest.mark.parametrize("name", CATALOGUE.lessons)
def test_no_word_of_a_lesson_bypasses_the_catalogue(teach, name):
    site = teach(made_up.as_file(), "xx.po")
    for n in range(1, len(CATALOGUE.lessons[name].steps) + 1):
        reply = site.view(
            f"lesson={name}&step={n}&lang=xx&guess={int(bool(CATALOGUE.lessons[name].question))}"
        )
        markup = "".join(reply["html"].values())
        shown = [reply["figures"], reply["captions"], reply["title"], re.sub("<math.*?</math>", "", markup)]
        shown += re.findall('(?:title|aria-label)="([^"]*)"', markup)
        for layer in reply["layers"]:
            shown += [layer["label"], layer["words"]]
            if layer["state"] == "pending":
                done = site.get(f"/api/layer?{layer['address']}").json
                shown += [done["figures"], done["traces"], done["words"]]
        assert made_up.english_texts(*shown) == []


def test_the_games_replies_and_a_rooms_refusals_are_translated(teach):
    site = teach(made_up.as_file(), "xx.po")
    letters = [{"world": world, "seed": 1, "path": greedy_letter(world, 1).path} for world in "ABC"]

    def post(route, **body):
        return site.http.post(f"/api/letter/{route}", json=body | {"language": "xx"})

    endings = [post("ending", **each).json for each in (*letters, letters[0] | {"path": [], "isOver": True})]
    shown = [ending[part] for ending in endings for part in ("verdict", "words")]
    shown += [
        post("comparison", letters=letters).json["words"],
        post("figure", letters=letters).json["traces"],
    ]
    shown += [
        post("attend", room="BBBBB", student="0" * 32).text,
        *site.view("view=lessons&lang=xx")["html"].values(),
    ]
    assert made_up.english_texts(*shown) == []


def test_which_language_is_shown(teach):
    site = teach('title = "Next"\nlanguage = "es"\n[[step]]')

    def code(query):
        return site.view(query)["language"]["code"]

    assert [code(f"lesson=mine{more}") for more in ("", "&lang=en", "&lang=ES_mx")] == ["es", "en", "es"]
    assert site.view("lesson=mine")["title"] == "Next"  # its own words are not looked up
    assert (code("view=letter&lang=es"), code("view=routes&lang=es"), code("lesson=greedy")) == (
        "es",
        "en",
        "en",
    )
    assert site.view("view=routes&lang=es")["figures"] == site.view("view=routes")["figures"]
    assert (
        '<html lang="es">' in site.get("/?lesson=mine").text
        and "six degrees" not in site.get("/?lesson=mine").text.partition("<body>")[2]
    )
    assert '<html lang="es">' in site.get("/?room=BCDFG&lang=es").text
    assert "modelo de lenguaje" in site.view("view=lessons&lang=es")["html"]["lesson-catalogue"]
    (problem,) = site.view("lesson=greedy&lang=fr")["problems"]
    assert "There are: en, es" in problem["message"]


def test_a_copy_in_spanish_is_a_spanish_lesson(teach):
    site = teach("")
    copy = site.get("/export/lesson.toml?lesson=fair&lang=es").text
    assert tomllib.loads(copy)["language"] == "es"
    ours, theirs = (teach(copy).view(query) for query in ("lesson=fair&lang=es", "lesson=mine"))
    assert theirs["figures"] == ours["figures"] and "¿Fue justa" in theirs["html"]["lesson-words"]


def test_a_partial_language_falls_back_to_english_and_shows_its_edits(teach):
    for word in ("Wszystko", "<i>Wszystkie"):
        site = teach(
            f'{HEADER}msgid "Predict."\nmsgstr "{word}"\n\nmsgid "All lessons"\nmsgstr "a & b"\n', "pl.po"
        )
        reply = site.view("lesson=greedy&lang=pl")
        assert ("Wszystko" in reply["html"]["lesson-words"]) == (word == "Wszystko")
    assert "Predict." in reply["html"]["lesson-words"] and "a &amp; b" in reply["html"]["lesson-place"]
    assert "pl.po: The translation of 'Predict.' is left out" in catalogue_text(site)
    teach('msgid "Next"\nmsgstr "Sigue"\n', "es.po")
    words = site.get("/api/words?lang=es").json["messages"]
    assert (words["Next"], words["Previous"]) == (["Sigue"], ["Anterior"])


def test_plurals_follow_the_languages_own_rule():
    forms = "".join(f'msgstr[{n}] "{{n}} {word}"\n' for n, word in enumerate(["krok", "kroki", "kroków"]))
    language, _ = reading.read_language(
        "pl", f'{HEADER}msgid "{{n}} step"\nmsgid_plural "{{n}} steps"\n{forms}'.encode()
    )
    with using_language(language):
        assert [ngettext("{n} step", "{n} steps", n) for n in (1, 22, 5)] == [
            "1 krok",
            "22 kroki",
            "5 kroków",
        ]
        assert ngettext("{n} site", "{n} sites", 22) == "22 sites"
    assert reading.for_browser(language)["plurals"][:4] == [2, 0, 1, 2]


@pytest.mark.parametrize(
    ("filename", "data", "message"),
    [
        ("my language.po", b"", "must be the code of its language"),
        ("fr.po", 'msgid "a"\nmsgstr "é"'.encode("cp1252"), "in UTF-8"),
        ("fr.po", b'msgid "a"\nmsgstring "b"', "Line 2 is not as in a .po file"),
        ("fr.po", HEADER.replace("n==1", "n/0").encode(), "Plural-Forms"),
        ("fr.po", b"#" * 1_000_001, "larger than 1000 kB"),
        ("fr.po", b'msgid "Step {step} of {steps}"\nmsgstr "{step.__class__}"', "is not in the English"),
    ],
    ids=range(6),
)
def test_a_mistake_in_a_language_is_named_and_the_lessons_work(teach, filename, data, message):
    site = teach(data, filename)
    assert message in catalogue_text(site)
    assert "Step 1 of 4" in site.view("lesson=greedy&lang=fr")["html"]["lesson-place"]
