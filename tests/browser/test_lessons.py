import re
from urllib.parse import quote, unquote

import pytest
from playwright.sync_api import expect

from navsw.web.server.addresses import qr_rows
from tests.browser.visitor import module
from tests.web.views.lessons import LESSONS, STEPS

# Width, height, presenter mode, and the least height of the figure and size of the words.
SCREENS = [(1280, 720, 1, 300, 24), (1024, 768, 1, 300, 24), (1366, 768, 0, 300, 20), (390, 844, 0, 240, 16)]

MEASURE = """() => {
    const box = (selector) => document.querySelector(selector).getBoundingClientRect();
    const root = document.documentElement;
    const isGame = root.hasAttribute("data-game");
    const graph = box(isGame ? ".board" : "#lesson-graph .main-svg");
    const room = box(isGame ? "#letter-game .table" : "#lesson-graph");
    const gaps = [graph.width - room.width, graph.height - room.height].map((gap) => Math.abs(gap) < 2);
    const lowest = Math.max(box("#lesson-figure").bottom, box("#lesson-words").bottom);
    return {
        drawn: isGame ? gaps.some(Boolean) && graph.height < room.height + 2 : gaps.every(Boolean),
        overflow: [root.scrollWidth - innerWidth, root.scrollHeight - innerHeight],
        figure: graph.height,
        covered: lowest - box("#lesson-footer").top,
        type: parseFloat(getComputedStyle(document.querySelector("#lesson-words")).fontSize),
        turns: JSON.stringify([box("#previous-step"), box("#next-step")]),
    };
}"""
QR_ROWS = """(canvas) => {
    const { data } = canvas.getContext("2d").getImageData(4, 4, canvas.width - 8, canvas.height - 8);
    const modules = [...data].filter((_, n) => n % 4 === 0).map((red) => (red ? "0" : "1")).join("");
    return modules.match(new RegExp(`.{${canvas.width - 8}}`, "g"));
}"""


def measured(visitor):
    return visitor.until(lambda: (found := visitor.page.evaluate(MEASURE))["drawn"] and found)


@pytest.mark.parametrize("present", [1, 0])
def test_every_step_is_one_screen(revisit, present):
    visitor, turns = revisit(f"lesson=greedy&present={present}"), {}
    screens = [screen for screen in SCREENS if screen[2] == present]
    for name, n in STEPS:
        wrong = LESSONS[name].answer % len(LESSONS[name].options) + 1  # which adds the most words
        visitor.go(f"lesson={name}&step={n}&guess={wrong}")
        visitor.page.evaluate(f"async () => (await {module('player')}).finish()")
        screens.reverse()  # to begin at the size that the window already has
        for width, height, _, figure, type_size in screens:
            visitor.page.set_viewport_size({"width": width, "height": height})
            found, where = measured(visitor), (name, n, width)
            assert found["overflow"] == [0, 0], where
            assert found["covered"] < 1, where
            assert found["figure"] >= figure, where
            assert found["type"] >= type_size, where
            assert found["turns"] == turns.setdefault(width, found["turns"]), where


def test_a_clicker_drives_the_lecture(revisit):
    visitor = revisit("view=lessons&present=1", width=1280, height=720)
    keys, reveal = visitor.page.keyboard, visitor.page.locator("#lesson-words .reveal")
    visitor.press(f"Start: {LESSONS['greedy'].title}")
    visitor.press(LESSONS["greedy"].options[1])
    visitor.reaches(guess="2")
    keys.press("PageDown")
    visitor.reaches(step="2", guess="2", present="1")
    expect(reveal).to_be_hidden()
    keys.press("PageDown")
    expect(visitor.page.get_by_role("button", name="Pause", exact=True)).to_be_visible()
    keys.press("PageDown")
    expect(reveal).to_be_visible()
    keys.press("ArrowRight")
    visitor.reaches(step="3")

    # A slider with the focus keeps the arrows, but not the clicker's keys.
    visitor.thumb("q").focus()
    keys.press("ArrowRight")
    visitor.reaches(step="3", q="1.12")
    visitor.press("Restore this step")
    visitor.reaches(step="3", q=None, guess="2")
    visitor.thumb("q").focus()
    keys.press("PageDown")
    visitor.reaches(step="4", q=None)
    expect(visitor.page.locator("#lesson-words")).to_contain_text("You predicted it.")

    keys.press("PageDown")
    visitor.reaches(lesson="special", guess=None)
    assert [len(visitor.points("lesson", name)[0]) for name in ("α = 0", "α = d", "α = 2d")] == [1, 1, 1]
    expect(reveal).to_be_hidden()
    for key, step in ("PageUp", "4"), ("ArrowLeft", "3"):
        keys.press(key)
        visitor.reaches(lesson="greedy", step=step, guess="2")
    visitor.press("Previous")
    visitor.reaches(step="2")
    visitor.press("Next")
    visitor.reaches(step="3")


def test_page_up_leads_back_from_the_end_of_the_lecture(revisit):
    name, n = STEPS[-1]
    visitor = revisit(f"lesson={name}&step={n}")
    visitor.press("Next")
    visitor.reaches(view="lessons", lesson=None)
    visitor.page.keyboard.press("PageUp")
    visitor.reaches(lesson=name, step=str(n))


def test_students_can_join(visit, site):
    visitor = visit("lesson=fair&present=1", width=1280, height=720)
    page, classroom = visitor.page, "http://192.168.1.20:8050"
    expect(page.locator("#lesson-join")).to_contain_text("--host 0.0.0.0")
    expect(page.locator("#lesson-join .qr")).to_have_count(0)

    # As if the page had been opened by the address of a laptop in a classroom, which is only ever text here.
    def from_the_classroom(route):
        link = unquote(route.request.url.partition("link=")[2]).replace(site.url, classroom)
        route.fulfill(response=route.fetch(url=f"{site.url}/api/join?link={quote(link, safe='')}"))

    visitor.intercept(re.compile("/api/join"), from_the_classroom)
    visitor.go("lesson=fair&step=2&guess=1")
    link = f"{classroom}/?lesson=fair&step=2"
    expect(page.locator("#lesson-join b")).to_have_text(link.removeprefix("http://"))
    assert measured(visitor)["overflow"] == [0, 0]
    page.keyboard.press("j")
    code = page.locator("#lesson-poster .qr")
    assert code.bounding_box()["height"] > 550
    assert code.evaluate(QR_ROWS) == qr_rows(link)
    page.keyboard.press("PageDown")  # puts the code away, and no more
    expect(code).to_be_hidden()
    visitor.reaches(step="2")

    visitor.go("lesson=greedy&step=3")
    visitor.type("q", "2.5")
    address = page.locator("#lesson-join b")
    expect(address).to_have_text("192.168.1.20:8050/?lesson=greedy&step=3&q=2.5")
    assert address.evaluate("b => b.parentElement.scrollWidth <= b.parentElement.clientWidth")


def test_a_step_prints_with_its_words_and_its_whole_figure(visit):
    visitor = visit("lesson=finite&step=2&theme=dark")
    visitor.page.emulate_media(media="print")
    visitor.page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert measured(visitor)["figure"] >= 300
    expect(visitor.page.locator("#lesson-words")).to_be_visible()
    expect(visitor.page.locator("#lesson-footer")).to_be_hidden()
    assert len(re.findall(rb"/Type /Page\b", visitor.page.pdf())) == 1
