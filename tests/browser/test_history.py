"""Back and Forward."""

import pytest
from playwright.sync_api import expect


def back(visitor, **settings):
    visitor.page.evaluate("() => history.back()")
    visitor.reaches(**settings)


def entries(visitor):
    return visitor.page.evaluate("() => navigation.currentEntry.index")


@pytest.mark.parametrize("pressed_for", [0, 400])
def test_a_value_that_was_typed_just_before_a_link_is_there_on_coming_back(revisit, pressed_for):
    """In a long press, the reply to the value comes while the button is down."""
    visitor = revisit()
    visitor.page.fill("#alpha-box", "2.85")
    visitor.page.get_by_role("link", name="Take a lesson").click(delay=pressed_for)
    visitor.reaches(lesson="letter")
    back(visitor, view=None, alpha="2.85")
    expect(visitor.page.locator("#alpha-box")).to_have_value("2.85")
    expect(visitor.thumb("alpha")).to_have_attribute("aria-valuenow", "2.85")


def test_views_links_and_steps_have_entries_and_drags_have_none(visit):
    visitor = visit("L=32", fresh=True)
    page, first = visitor.page, entries(visitor)
    visitor.enter("Explore")
    visitor.thumb("alpha").drag_to(page.locator("#q-box"))
    visitor.reaches(alpha="5")
    assert entries(visitor) == first

    visitor.enter("Routes")
    visitor.press("Spread")
    visitor.settle()  # the tab before has a More too
    visitor.press("More")
    visitor.press("see which routes survive when steps can fail")
    visitor.reaches(view="loss")
    visitor.enter("Lessons")
    visitor.press("Start: A fairer comparison")
    visitor.press("Yes")
    visitor.press("Next")
    visitor.reaches(step="2", guess="1")
    assert page.title() == "Long shortcuts: fewer will do · navsw"
    page.get_by_text("Settings", exact=True).click()
    visitor.press("Dark")
    visitor.reaches(theme="dark")

    back(visitor, lesson="fair", step=None, guess="1", theme="dark")
    for view in ("lessons", "loss"):
        back(visitor, view=view, lesson=None)
    back(visitor, view="spread", more="1")
    assert page.evaluate("() => scrollY") > 100
    back(visitor, view="routes")
    back(visitor, view=None, alpha="5")
    assert entries(visitor) == first
    page.go_forward()
    visitor.reaches(view="routes", alpha="5")
    page.reload()
    visitor.settle()
    back(visitor, view=None, alpha="5")


def test_back_works_during_a_wait_and_a_second_press_adds_no_entry(visit):
    visitor = visit("alpha=1", faults=True, fresh=True)
    first, release = entries(visitor), visitor.hold("view")
    visitor.type("q", "lots")
    visitor.type("L", "500")
    for _ in range(2):
        visitor.page.get_by_role("link", name="Take a lesson").click()
    assert entries(visitor) == first + 1
    visitor.page.go_back()
    release()
    visitor.reaches(view=None, alpha="1", q="1", L="500")
    expect(visitor.page.locator("#problems")).to_contain_text("q must be")


@pytest.mark.parametrize(("query", "cards"), [("", "#verdicts"), ("view=tradeoffs", "#tradeoffs-verdicts")])
def test_a_best_alpha_leads_to_the_network_with_that_time_and_back(revisit, query, cards):
    visitor = revisit(query)
    card = visitor.page.locator(f"{cards} [data-policy=equal-cost]")
    expect(card).to_contain_text("α ≈ 2.9 with q = 17.7, in about 29.6 steps")
    card.get_by_role("button").click()
    expect(visitor.page.locator("#answer")).to_contain_text("about 29.6 steps")
    expect(visitor.page.locator("#answer")).to_be_in_viewport()
    back(visitor, alpha="2", q="1")


def test_a_tie_is_not_starred(revisit):
    stars = revisit("view=tradeoffs&L=1e6&steps=paper").page.locator("#time-graph .labels > span")
    expect(stars.filter(has_text="α =")).to_have_text(["best: α = 1.93", "still falling: α = 4"])
