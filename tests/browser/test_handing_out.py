"""What a teacher hands out: lessons of their own, a saved lesson, one figure in a frame, and homework."""

import re
import tomllib
from html import unescape

import pytest
from playwright.sync_api import expect

from tests.browser.test_access import serious_violations
from tests.browser.visitor import Visitor
from tests.web.views.test_own_lessons import FORMAT_1

FITS = """(plot) => {
    const parts = [...document.querySelectorAll("[data-alone], .control")];
    const boxes = parts.map((part) => part.getBoundingClientRect());
    const graph = document.querySelector(`#${plot}-graph .main-svg`).getBoundingClientRect();
    const room = document.querySelector(`#${plot}-graph`).getBoundingClientRect();
    const root = document.documentElement;
    const inside = boxes.every((box) => box.bottom <= innerHeight + 1 && box.right <= innerWidth + 1);
    const still = root.scrollHeight <= innerHeight && root.scrollWidth <= innerWidth;
    const others = [...document.querySelectorAll(".plot")].filter((each) => each.clientHeight).length - 1;
    const isDrawn = Math.abs(graph.height - room.height) < 2;
    return isDrawn && [inside, still, others, graph.height > 0.35 * innerHeight];
}"""


@pytest.fixture
def own_lesson(lesson_folder):
    path = lesson_folder / "mine.toml"
    path.write_text(FORMAT_1, "utf-8")
    yield path
    path.unlink()


def copied(visitor, button):
    visitor.press(button)
    box = visitor.page.locator("#copied textarea")
    expect(box).to_have_value(re.compile("iframe" if "iframe" in button else "step"))
    return box.input_value()


def test_a_teachers_lesson_is_mended_on_reload_and_leads_a_class(visit, own_lesson):
    own_lesson.write_text(FORMAT_1.replace("caption", "captoin"), "utf-8")
    teacher = visit("lesson=mine&present=1")
    expect(teacher.page.locator("#problems")).to_contain_text("mine.toml, step 1, key 'captoin'")
    expect(teacher.page.locator("#problems")).to_be_in_viewport()
    own_lesson.write_text(FORMAT_1, "utf-8")
    teacher.page.reload()
    teacher.press("Start a class")
    phone = visit(f"room={teacher.until(lambda: teacher.settings.get('room'))}", width=390, height=844)
    phone.press("42")
    expect(teacher.page.locator("#class-corner")).to_contain_text("1 of 1 has voted")
    teacher.page.keyboard.press("Escape")
    teacher.press("Next")
    expect(phone.page.locator(".tally .votes")).to_have_text(["0", "0", "1"])
    teacher.go("lesson=mine&step=4")
    expect(phone.page.locator(".board button").first).to_be_visible()


def test_a_saved_lesson_works_from_disk_with_no_network(revisit, browser, own_lesson, tmp_path):
    online = revisit("lesson=mine&alpha=2")
    on_site = online.points("lesson", "counted")
    with online.page.expect_download() as saved:
        online.page.get_by_text("Save lesson").click()
    saved.value.save_as(path := tmp_path / saved.value.suggested_filename)
    assert path.name == "navsw_mine.html" and path.stat().st_size < 8e6

    with browser.new_context(offline=True) as context:
        page, address = context.new_page(), f"{path.as_uri()}?token=kept"
        reader, keys = Visitor(page, path.as_uri()), page.keyboard
        page.goto(address)
        words, caption = page.locator("#lesson-words"), page.locator("#lesson-figure figcaption")
        expect(caption).to_have_text("Now 168 steps.")
        assert serious_violations(reader) == []
        reader.press("No")
        page.get_by_role("slider").fill("20")
        expect(caption).to_have_text("Now 56.2 steps.")
        expect(words).to_contain_text("describe the step’s own settings")
        assert (reader.points("lesson", "counted")[1] == on_site[1]).all()
        x, y = page.evaluate(
            """() => {
                const line = document.querySelector("#lesson-graph .trace:last-child .js-line");
                const middle = line.getPointAtLength(line.getTotalLength() / 2);
                const point = middle.matrixTransform(line.getScreenCTM());
                return [point.x, point.y];
            }"""
        )
        page.mouse.move(x, y)
        expect(page.locator("#lesson-graph .hovertext")).to_be_visible()

        keys.press("PageDown")
        expect(words).to_contain_text("You predicted it.")
        assert "best α at fixed q" in reader.traces("lesson")
        reader.until(lambda: reader.settings.get("step") == "2")
        page.reload()
        expect(words).to_contain_text("You predicted it.")
        assert reader.settings["token"] == "kept"
        expect(page.locator("#lesson-place :is(a, button):visible")).to_have_count(0)
        keys.press("PageDown")
        expect(words.locator(".reveal")).to_have_attribute("hidden", "")
        keys.press("PageDown")
        expect(page.locator(".player-caption")).to_contain_text("Step 1")
        keys.press("PageDown")
        expect(words.locator(".reveal")).to_be_visible()
        route = reader.traces("lesson")
        reader.press("New network")
        reader.until(lambda: reader.traces("lesson") != route)
        reader.press("Next")
        expect(words).to_contain_text("The game needs the site")
        reader.press("Next")
        expect(page.locator("#next-step")).to_be_disabled()
        page.go_back()
        expect(words).to_contain_text("The game needs the site")

        assert len(re.findall(rb"/Type /Page\b", page.pdf())) in (2, 3)
        page.emulate_media(media="print")
        expect(page.locator("#handout section:visible")).to_have_count(5)
        expect(page.locator("#handout .js-plotly-plot:visible")).to_have_count(3)
        assert reader.errors == [] and all(url.startswith(path.as_uri()) for url in reader.requests)


def test_a_plot_fills_a_small_frame_without_scrolling(visit):
    visitor = visit("figure=tau&L=16", width=320, height=400, touch=True)
    for plot in ("route", "race-local", "chains", "frontier", "network-fit", "doublings", "lesson"):
        visitor.go("lesson=fit&figure=lesson" if plot == "lesson" else f"figure={plot}&L=16")
        assert visitor.until(lambda plot=plot: visitor.page.evaluate(FITS, plot)) == [True, True, 0, True], (
            plot
        )
    visitor.go("figure=slope")
    expect(visitor.page.locator(".control:visible")).to_have_count(2)
    visitor.go("figure=route&L=1000")
    expect(visitor.page.locator("#drawn-at")).to_have_text("Drawn at L = 128.")


def test_share_gives_a_step_and_a_frame_for_the_figure_chosen(revisit):
    visitor = revisit("view=tradeoffs&L=500", width=800, height=500)
    visitor.page.get_by_text("Share", exact=True).click()
    (step,) = tomllib.loads(copied(visitor, "Copy as a lesson step"))["step"]
    assert (step["plot"], step["layers"]) == ("time", ["optima"]) and "L=500" in step["set"]
    visitor.page.get_by_label("One figure:").select_option("cost")
    code = copied(visitor, "Copy iframe code")
    expect(visitor.page.locator("#copied")).to_contain_text("does not let other sites frame it")
    visitor.go(unescape(re.search(r'src="[^?]*\?([^"]+)', code)[1]))
    assert visitor.until(lambda: visitor.page.evaluate(FITS, "cost")) == [True, True, 0, True]
    assert serious_violations(visitor) == []


@pytest.mark.parametrize("view", ["explore", "tradeoffs", "exponents", "loss", "rules&lookahead=0"])
def test_homework_hides_the_headline_and_the_best_alpha(revisit, view):
    answer = re.compile(
        r"Best α for|best: α|best α is [^h]|β ≈ |slope β =|most arrive at|fastest α is|star marks"
    )
    visitor = revisit(f"view={view}&alpha=1&L=256&hide=")
    assert answer.search(visitor.page.inner_text("main"))
    visitor.go(f"view={view}&alpha=1&L=256&hide=answer")
    expect(visitor.page.locator(".answer .lead:visible")).to_have_count(0)
    assert not answer.search(visitor.page.inner_text("main"))
