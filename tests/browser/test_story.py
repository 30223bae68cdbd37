"""What a newcomer meets: the story, the way to the reasons, and a citation."""

import pytest
from playwright.sync_api import expect

from navsw.web.views import DASHBOARD
from tests.browser.test_explore import PICTURE
from tests.browser.test_touch import centre, swipe


@pytest.mark.parametrize(("width", "height"), [(360, 640), (390, 844)])
def test_a_phone_opens_on_the_story_and_the_network_and_alpha_changes_it_and_the_answer(visit, width, height):
    phone = visit(width=width, height=height, touch=True)
    page = phone.page
    parts = [
        page.locator(name)
        for name in (".story", ".invitations > :last-child", "#sketch", "#answer", "#alpha-slider")
    ]
    for part in parts:
        expect(part).to_be_in_viewport(ratio=1)
    tops = [part.bounding_box()["y"] for part in parts]
    assert tops == sorted(tops)

    before = page.evaluate(PICTURE)[0]
    swipe(page, centre(phone.thumb("alpha")), (width - 1, centre(phone.thumb("alpha"))[1]))
    phone.reaches(alpha="5")
    expect(page.locator("#answer")).to_contain_text("about 250 steps")
    phone.until(lambda: page.evaluate(PICTURE)[0] != before)
    for query in ("d=4&L=3.16e11&q=0.000112", "steps=paper&q=100&L=10", "q=0"):  # the longest sentences
        phone.go(query)
        assert parts[-1].bounding_box()["y"] == tops[-1]
        assert page.locator("#answer").evaluate("answer => answer.scrollHeight <= answer.clientHeight")

    page.locator("#collapse-graph").scroll_into_view_if_needed()
    expect(parts[-1]).to_be_in_viewport(ratio=1)


def test_on_a_slow_link_the_story_comes_first_then_the_network_and_then_the_plots(visit, site):
    visitor = visit("view=about", width=390, height=844)
    page, held = visitor.page, {"**/_dash-layout": [], "**/plotly.min.js": []}
    for pattern, requests in held.items():
        page.route(pattern, lambda route, _, requests=requests: requests.append(route))
    page.goto(site.url)
    visitor.until(lambda: held["**/_dash-layout"])
    expect(page.get_by_text(DASHBOARD.story)).to_be_in_viewport(ratio=1)
    assert "Loading" not in page.locator("body").inner_text()

    held["**/_dash-layout"][0].continue_()
    expect(page.locator("#answer")).to_contain_text("56.8 steps")
    expect(page.locator("#sketch canvas").first).to_be_visible()
    expect(page.get_by_text(DASHBOARD.story)).to_have_count(1)
    visitor.thumb("alpha").press("End")
    expect(page.locator("#answer")).to_contain_text("250 steps")
    held["**/plotly.min.js"][0].continue_()
    visitor.reaches(alpha="5")
    assert visitor.points("tau", "counted")[1][-1] == pytest.approx(250, abs=1)


def test_take_a_lesson_starts_one_and_a_link_with_an_option_shows_its_switch(visit):
    visitor = visit("steps=paper")
    expect(visitor.page.get_by_role("button", name="Counted steps")).to_be_visible()
    visitor.page.get_by_role("link", name="Take a lesson").click()
    visitor.reaches(lesson="letter")
    expect(visitor.page.locator("#lesson-words")).to_contain_text("Predict.")
    expect(visitor.page.locator(".story")).to_be_hidden()


@pytest.mark.parametrize(
    ("query", "link"),
    [
        ("alpha=1&L=1e6", "[data-plot=collapse] figcaption a"),
        ("alpha=1&L=1e6", "#collapse-graph .xtitle"),
        ("view=universal&alpha=1&L=1e6", "[data-plot=slope] figcaption a"),
        ("lesson=collapse&step=2", "#lesson-words a"),
    ],
)
def test_a_k_leads_to_its_explanation_at_the_same_settings_and_back_returns(revisit, query, link):
    visitor = revisit(query)
    start = visitor.settings
    visitor.page.locator(link).click()
    visitor.reaches(view="why", alpha="1", L="1e6", lesson=None)
    expect(visitor.page.locator("#why-argument")).to_contain_text("1/K = 1770")
    visitor.page.go_back()
    visitor.reaches(**start | {"view": start.get("view")})


@pytest.mark.parametrize(("size", "present"), [((1366, 768), 0), ((1280, 720), 1)])
def test_the_figure_and_the_five_steps_share_the_first_screen_and_follow_the_sliders(revisit, size, present):
    visitor = revisit(f"view=why&L=1e6&present={present}", *size)
    steps = visitor.page.locator("#why-argument li")
    expect(steps).to_have_count(5)
    for part in (visitor.page.locator("#halvings-graph"), steps.last):
        expect(part).to_be_in_viewport(ratio=1)
    before = visitor.points("halvings", "1/K")[0][0], steps.nth(2).inner_text()
    visitor.thumb("q").press("ArrowRight")
    visitor.reaches(q="1.12")
    assert visitor.points("halvings", "1/K")[0][0] == pytest.approx(before[0] / 1.12)
    assert steps.nth(2).inner_text() != before[1]


def test_about_copies_a_citation(visit):
    page = visit("view=about").page
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    for style, words in (
        ("citation", "Physical Review Letters 102, 238703 (2009)."),
        ("BibTeX", "@article{"),
    ):
        page.get_by_role("button", name=f"Copy {style}").click()
        expect(page.locator(".citation", has_text=words)).to_contain_text("Copied.")
        assert words in page.evaluate("() => navigator.clipboard.readText()")
