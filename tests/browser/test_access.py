"""Themes, screen sizes, the keyboard, and axe-core."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from navsw.web.state import VIEW_NAMES

PAGES = [*(f"view={view}" for view in VIEW_NAMES), "lesson=special", "q=lots&L=1e9&alpha=3.5"]


def serious_violations(visitor):
    found = Axe().run(visitor.page).response["violations"]
    return [
        (violation["id"], [node["html"][:150] for node in violation["nodes"][:3]])
        for violation in found
        if violation["impact"] in ("serious", "critical")
    ]


def overflow(visitor):
    return visitor.page.evaluate("() => document.documentElement.scrollWidth - innerWidth")


@pytest.mark.parametrize(("theme", "width"), [("light", 1024), ("dark", 390)])
@pytest.mark.parametrize("query", PAGES)
def test_no_serious_violation_and_no_sideways_scrolling(visit, query, theme, width):
    visitor = visit(query, width=width, color_scheme=theme)
    assert serious_violations(visitor) == []
    assert overflow(visitor) <= 0
    for plot in visitor.page.locator(".plot:visible").all():
        assert len(plot.get_attribute("aria-label")) > 15


@pytest.mark.parametrize("menu", ["Share", "Settings"])
def test_the_menus_work_by_keyboard_and_fit_a_phone(visit, menu):
    visitor = visit(width=390)
    summary = visitor.page.get_by_text(menu, exact=True)
    summary.press("Enter")
    expect(visitor.page.locator(".sheet:visible")).to_be_in_viewport(ratio=1)
    assert serious_violations(visitor) == []
    visitor.page.keyboard.press("Tab")
    visitor.page.keyboard.press("Escape")
    expect(summary).to_be_focused()
    expect(visitor.page.locator(".sheet:visible")).to_have_count(0)


def test_the_tab_key_reaches_every_control(visit):
    visitor = visit("view=routes")
    controls = visitor.page.locator(":is(button, input, summary, a, [role=slider]):visible")
    visitor.page.evaluate("() => addEventListener('focusin', (event) => (event.target.reached = true))")
    for _ in range(controls.count() + 3):
        visitor.page.keyboard.press("Tab")
    assert controls.evaluate_all("all => all.filter((one) => !one.reached).map((one) => one.outerHTML)") == []


def test_plots_follow_the_systems_theme_unless_one_is_chosen(visit):
    def paper(visitor):
        return visitor.page.eval_on_selector(
            "#tau-graph .js-plotly-plot", "plot => plot.layout.paper_bgcolor"
        )

    visitor = visit(color_scheme="light")
    light = paper(visitor)
    visitor.page.emulate_media(color_scheme="dark")
    visitor.until(lambda: paper(visitor) != light)
    assert paper(visitor) == visitor.page.evaluate("() => getComputedStyle(document.body).backgroundColor")
    assert paper(visit("theme=light", color_scheme="dark")) == light


def test_with_reduced_motion_nothing_moves_by_itself(visit):
    visitor = visit("view=routes", reduced_motion="reduce")
    visitor.thumb("alpha").press("ArrowRight")
    assert visitor.page.evaluate("() => document.getAnimations().length") == 0
    visitor.reaches(alpha="2.05")
    expect(visitor.page.locator("#player-caption")).to_contain_text("Arrived")


def test_the_first_screen_holds_the_sliders_the_answer_and_both_plots(visit):
    page = visit().page
    for name in ("d-slider", "alpha-slider", "q-slider", "L-slider", "answer", "tau-graph", "collapse-graph"):
        expect(page.locator(f"#{name}")).to_be_in_viewport(ratio=1)
    page.locator("#verdicts").scroll_into_view_if_needed()
    expect(page.locator("#alpha-slider")).to_be_in_viewport(ratio=1)
