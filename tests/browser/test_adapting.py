"""A teacher's lesson of format 2: edited, answered, in a class, in a saved file, and in another language."""

import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.browser.test_access import serious_violations
from tests.browser.test_class import corner
from tests.browser.test_game import make_a_move, wait_for_player
from tests.browser.visitor import Visitor
from tests.web.views import made_up
from tests.web.views.test_adapting import FORMAT_2, PNG

PHONE = {"width": 390, "height": 844, "touch": True}
# All that can be seen or is read out, with every menu open. Formulas and addresses are in no language.
WORDS = """() => {
    const menus = [...document.querySelectorAll("details:not([open])")];
    for (const menu of menus) menu.open = true;
    const shown = [...document.querySelectorAll("body *")].filter((each) => each.getClientRects().length);
    const worded = shown.filter((each) => !each.closest("math, [data-link], #lesson-join b"));
    const texts = worded.flatMap((each) => [
        ...[...each.childNodes].filter((node) => node.nodeType === 3).map((node) => node.data),
        ...["aria-label", "title", "alt"].map((name) => each.getAttribute(name) ?? ""),
    ]);
    for (const menu of menus) menu.open = false;
    return [document.title, ...texts];
}"""


@pytest.fixture
def write(lesson_folder):
    def save(filename, data):
        (lesson_folder / filename).write_bytes(data if isinstance(data, bytes) else data.encode())

    save("map.png", PNG)
    save("two.toml", FORMAT_2)
    yield save
    for path in lesson_folder.iterdir():
        path.unlink()


def verdict(visitor):
    return visitor.page.locator("#lesson-verdict")


def answer(visitor, text):
    visitor.page.fill("#lesson-answer", text)
    visitor.page.press("#lesson-answer", "Enter")


def shows_picture(visitor):
    visitor.until(
        lambda: visitor.page.evaluate("document.querySelector('#lesson-picture img')?.naturalWidth")
    )


def test_an_edit_and_a_mended_mistake_show_on_reload_and_four_sliders_have_room(visit, write):
    lesson = (
        'title = "T"\n[[step]]\n[[step]]\nset = "{}"\ntext = "{{time}}"\ncontrols = ["d", "alpha", "q", "L"]'
    )
    write("two.toml", lesson.format("alpha=4&L=1e6"))
    teacher = visit("lesson=two&step=2&present=1", width=1280, height=720)
    for control in teacher.page.locator(".control:visible").all():
        assert control.bounding_box()["width"] > 190
        expect(control).to_be_in_viewport(ratio=1)
    write("two.toml", lesson.format("alpha=40"))
    teacher.page.reload()
    expect(teacher.page.locator("#problems")).to_contain_text("step 2, key 'set'")
    teacher.settle()
    write("two.toml", lesson.format("alpha=2&L=1000"))
    teacher.page.reload()
    teacher.settle()
    expect(teacher.page.locator("#lesson-words")).to_contain_text("56.2")
    assert teacher.points("lesson", "counted")[1][-1] == pytest.approx(56.2, abs=0.1)


def test_a_student_answers_an_exercise_on_a_phone(visit):
    phone = visit("lesson=fit&alpha=0.5", **PHONE)  # β is near (2 − α)/(3 − α) = 0.6
    for text, words in (
        ("0.5", "not close enough"),
        ("1,000", "only one way"),
        ("0,61", "Right"),
        ("3/5", "Right"),
    ):
        answer(phone, text)
        expect(verdict(phone)).to_contain_text(words)
    assert serious_violations(phone) == []
    assert phone.download("Download Figure as CSV")[0].endswith(".csv")
    phone.page.reload()
    expect(phone.page.locator("#lesson-answer")).to_have_value("3/5")

    phone.go("lesson=best-alpha")
    phone.page.fill("#lesson-answer", "3.")
    phone.thumb("alpha").press("ArrowRight")
    phone.reaches(alpha="1.55")
    expect(phone.page.locator("#lesson-answer")).to_have_value("3.")


def test_format_2_works_in_a_class_and_in_a_saved_file(visit, write, tmp_path):
    teacher = visit("lesson=two&step=2&present=1", width=1280, height=720, fresh=True)
    shows_picture(teacher)
    teacher.press("Start a class")
    phone = visit(f"room={teacher.until(lambda: teacher.settings.get('room'))}&lang=es", **PHONE)
    teacher.page.keyboard.press("Escape")
    phone.press("A map")
    expect(corner(teacher)).to_contain_text("1 of 1 has voted")
    assert not any("picture?" in address for address in phone.requests)
    expect(verdict(phone)).to_have_text("")
    phone.press("Ver la imagen aquí")
    shows_picture(phone)
    teacher.press("Reveal")
    for visitor in teacher, phone:
        expect(visitor.page.locator(".vote .votes")).to_have_text(["1", "0"])
        expect(visitor.page.locator("[data-right]")).to_contain_text("A map")

    teacher.press("Next")
    phone.reaches(step="3")
    answer(phone, "55")
    expect(corner(phone)).to_contain_text("Voto contado")
    expect(verdict(phone)).to_have_text("")
    teacher.press("Reveal")
    expect(teacher.page.locator(".tally .votes")).to_have_text(["0", "1", "0"])
    expect(verdict(phone)).to_contain_text("Correcto")
    teacher.page.get_by_text(f"Class {teacher.settings['room']}").click()
    with teacher.page.expect_download() as votes:
        teacher.press("Save votes")
    rows = pd.read_csv(votes.value.path()).fillna({"typed": -1})
    assert rows[["lesson", "correct", "typed"]].to_numpy().tolist() == [
        ["two/2", True, -1],
        ["two/3", True, 55],
    ]

    file = tmp_path / "lesson.html"
    file.write_bytes(
        teacher.page.request.get(teacher.page.url.partition("?")[0] + "export/lesson.html?lesson=two").body()
    )
    with teacher.page.context.browser.new_context(java_script_enabled=False) as preview:
        page = preview.new_page()
        page.goto(file.as_uri())
        expect(page.get_by_text("download the file and open it")).to_be_in_viewport()
        expect(page.get_by_text("How many steps?")).to_be_visible()
    with teacher.page.context.browser.new_context() as context:
        reader = Visitor(context.new_page(), "file:")
        reader.page.goto(file.as_uri())
        expect(reader.page.locator("#lesson-words mfrac")).to_be_visible()
        reader.press("Next")
        shows_picture(reader)
        reader.press("A map")
        expect(verdict(reader)).to_have_text("Right.")
        reader.press("Next")
        answer(reader, "70")
        expect(verdict(reader)).to_contain_text("not close enough")
        assert reader.errors == reader.outside == []


def test_no_word_on_the_projector_or_a_phone_bypasses_the_catalogue(visit, write, lesson_folder):
    (lesson_folder / "two.toml").unlink()
    write("xx.po", made_up.as_file())
    teacher, code, english = (
        visit("view=lessons&present=1&lang=xx", width=1280, height=720, fresh=True),
        "",
        set(),
    )

    def read(*visitors):
        for visitor in visitors:
            english.update(
                made_up.english_texts([text.replace(code, "") for text in visitor.page.evaluate(WORDS)])
            )

    def press(visitor, words):
        visitor.press(made_up.garbled(words))

    read(teacher)
    press(teacher, "Start a class")
    code = teacher.until(lambda: teacher.settings.get("room"))
    expect(teacher.page.locator("#lesson-poster")).to_be_visible()
    phone = visit(f"room={code}", **PHONE)
    phone.reaches(lang="xx")
    read(teacher, phone)
    teacher.page.keyboard.press("Escape")
    teacher.go("lesson=letter")
    for turn in ("Reveal", "Ask again", "Reveal"):
        if turn == "Reveal":
            expect(corner(phone)).to_contain_text(made_up.garbled("Vote now"))
            phone.page.locator(".vote button:enabled").first.click()
            expect(corner(phone)).to_contain_text(made_up.garbled("Vote counted"))
        press(teacher, turn)
        read(teacher, phone)
    teacher.go("lesson=letter&step=2")
    while wait_for_player(phone) == "choosing":
        read(phone)
        make_a_move(phone)
    for query in ("lesson=letter&step=3", "lesson=greedy&step=2", "lesson=greedy&step=3", "lesson=fit"):
        read(teacher, phone)
        teacher.go(query)
        phone.until(lambda: phone.settings.get("lesson") == teacher.settings["lesson"])
    answer(phone, "much")
    read(teacher, phone)
    teacher.go("view=letter&more=1&present=0")
    read(teacher)
    assert english == set()

    teacher.go("view=routes")
    expect(teacher.page.locator("html")).to_have_attribute("lang", "en")
    expect(teacher.page.get_by_text("Settings", exact=True)).to_be_visible()
