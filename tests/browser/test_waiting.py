"""Slow replies, none at all, and failures."""

import pandas as pd
import pytest
from playwright.sync_api import expect

DIMMED = """(part) => {
    for (; part; part = part.parentElement) if (getComputedStyle(part).opacity < 0.5) return true;
    return false;
}"""


def expect_waiting(visitor, part):
    expect(visitor.page.locator("#connection")).to_contain_text("Loading")
    expect(visitor.page.locator("#connection")).to_be_in_viewport(ratio=1)
    assert visitor.page.locator(part).evaluate(DIMMED)


def test_a_slow_step_is_seen_to_be_coming_and_presses_made_meanwhile_count_once(visit):
    visitor = visit("lesson=milgram&step=5&present=1")
    keys, release = visitor.page.keyboard, visitor.hold("view")
    keys.press("PageDown")
    expect_waiting(visitor, "#lesson-words")
    keys.press("PageDown")
    visitor.press("Next")
    release()
    visitor.reaches(lesson="collapse", step=None)
    expect(visitor.page.locator("#connection")).to_be_empty()

    # A turn that follows a vote waits for it, and takes it along.
    release = visitor.hold("view")
    visitor.press("Never")
    expect(visitor.page.get_by_role("button", name="Never")).to_have_attribute("aria-pressed", "true")
    for _ in range(3):
        keys.press("PageDown")
    release()
    visitor.reaches(lesson="collapse", step="2", guess="1")


def test_numbers_that_the_sliders_have_left_behind_are_dimmed(visit):
    visitor = visit()
    visitor.press("Options")
    release = visitor.hold("view")
    visitor.thumb("alpha").press("ArrowRight")
    expect(visitor.page.locator("#alpha-box")).to_have_value("2.05")
    for _ in range(2):
        visitor.press("Checks")
    for part in ("#answer", "#tau-graph", "#verdicts", "#compare-table"):
        expect_waiting(visitor, part)
    release()
    visitor.reaches(alpha="2.05", checks="1")
    assert not visitor.page.locator("#answer").evaluate(DIMMED)


@pytest.mark.parametrize(
    ("query", "place", "waiting", "done"),
    [
        ("view=tradeoffs", "#tradeoffs-answer", "Finding the best α", "α ≈ 2.9"),
        ("view=explore", "#verdicts [data-policy=fixed]", "Finding the best α", "α ≈ 1.72"),
        ("view=explore", "#compare-table", "Computing", "52.7"),
        ("view=spread", "#spread-answer", "…", "give or take 20"),
        ("view=smallness&L=32", "#smallness-answer", "With them", "Two sites are"),
        ("view=routes&flow=1&L=32", "#routes-answer", "Where may", "Over all networks"),
        ("view=routes&L=32", "[data-plot=histogram]", "Computing", "The mean is"),
    ],
)
def test_a_failed_layer_says_so_where_its_answer_would_be_and_can_be_tried_again(
    visit, query, place, waiting, done
):
    visitor = visit("view=about", faults=True)
    visitor.intercept("**/api/layer?*", lambda route: route.fulfill(status=500, body="No."))
    visitor.go(query)
    part = visitor.page.locator(place)
    expect(part).to_contain_text("could not be computed", use_inner_text=True)
    expect(part).not_to_contain_text(waiting, use_inner_text=True)
    visitor.page.unroute("**/api/layer?*")
    part.get_by_role("button", name="Try again").click()
    expect(part).to_contain_text(done)
    expect(part).not_to_contain_text("could not be computed", use_inner_text=True)


@pytest.mark.parametrize(
    ("view", "label"),
    [
        ("explore", "Download the table as CSV"),
        ("explore", "Download Time τ(r) as SVG"),
        ("smallness", "Download Greedy against shortest as CSV"),
    ],
)
def test_a_download_straight_after_typing_has_the_typed_value_and_comes_once(visit, view, label):
    visitor, files = visit(f"view={view}&L=32"), []
    page, release = visitor.page, visitor.hold("view")
    button = page.get_by_label(label, exact=True)
    button.evaluate("button => button.closest('details')?.setAttribute('open', '')")
    page.on("download", listener := lambda file: files.append(file))
    page.fill("#L-box", "16")
    button.dblclick()
    expect(button).to_have_attribute("aria-busy", "true")
    release()
    visitor.until(lambda: files)
    visitor.reaches(L="16")
    page.remove_listener("download", listener)
    (file,) = files
    assert "_L16." in file.suggested_filename
    if label.endswith("CSV"):
        assert set(pd.read_csv(file.path()).L) == {16}


def test_a_download_that_is_refused_says_why(visit):
    visitor = visit("view=tradeoffs&q=0&more=1", faults=True)
    visitor.page.get_by_label("Save Best α as the network grows").click()
    visitor.page.get_by_label("Download Best α as the network grows as CSV").click()
    expect(visitor.page.locator("#problems")).to_contain_text("no α is best")


def test_a_press_before_the_views_script_has_come_is_not_lost(visit):
    visitor = visit("view=about")
    page, held = visitor.page, []
    for script in ("network/view.mjs", "lessons/view.mjs"):
        visitor.intercept(f"**/{script}*", lambda request: held.append(request))

    visitor.enter("Your network")
    visitor.press("Open your files…")
    with page.expect_file_chooser():
        visitor.until(lambda: held).pop().continue_()

    visitor.head_for("lesson=milgram")
    visitor.until(lambda: visitor.settings.get("lesson") == "milgram")
    visitor.press("Next")
    visitor.until(lambda: held).pop().continue_()
    visitor.reaches(lesson="milgram", step="2")


def test_an_early_press_is_dropped_once_the_visitor_has_gone_elsewhere(visit):
    visitor = visit("view=about")
    page, held = visitor.page, []
    visitor.intercept("**/network/view.mjs*", lambda request: held.append(request))
    visitor.enter("Your network")
    visitor.press("Formats and privacy")
    visitor.go("view=about")
    visitor.until(lambda: held).pop().continue_()
    page.wait_for_selector("#network-files", state="attached")
    assert page.locator("#network-terms").get_attribute("open") is None
