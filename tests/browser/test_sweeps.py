"""Trade-offs, Exponents and the Universal curve in a browser."""

import pandas as pd
import pytest
from playwright.sync_api import expect


def is_on_the_first_screen(visitor, *plots):
    boxes = [visitor.page.locator(f"#{plot}-graph").bounding_box() for plot in plots]
    return all(box["y"] + box["height"] <= visitor.page.viewport_size["height"] for box in boxes)


def test_tradeoffs_answers_on_its_first_screen_and_exports_what_it_shows(revisit):
    visitor = revisit("view=tradeoffs&d=1")
    answer = visitor.page.locator("#tradeoffs-answer")
    expect(answer).to_contain_text("of shortcuts it is α = 1.7")
    assert is_on_the_first_screen(visitor, "time", "cost")
    for switch in ("More", "Checks"):
        visitor.press(switch)
    visitor.reaches(more="1", checks="1")
    _, path = visitor.download("Download Growth with size at scaled q as CSV")
    assert set(pd.read_csv(path).method) == {"calibrated", "continuum", "simulation"}

    visitor.press("Paper’s equation")
    visitor.reaches(steps="paper")
    expect(answer).to_contain_text("When every move is counted, that network takes")
    assert visitor.points("check", "scaled q: lattice")[1].min() > 1

    visitor.page.set_viewport_size({"width": 360, "height": 740})
    visitor.until(lambda: visitor.page.evaluate("document.documentElement.scrollWidth <= innerWidth"))


def test_exponents_and_the_universal_curve_fit_a_projector(revisit):
    visitor = revisit("view=exponents&d=1&alpha=1.5&L=1e30&present=1", width=1280, height=720)
    expect(visitor.page.locator("#exponents-answer")).to_contain_text("β = 0.5.")
    assert is_on_the_first_screen(visitor, "exponents", "growth")

    visitor.page.get_by_text("Universal curve", exact=True).locator("visible=true").click()
    visitor.reaches(view="universal")
    assert is_on_the_first_screen(visitor, "ring-collapse", "slope")
    expect(visitor.thumb("q")).to_be_hidden()
    assert visitor.points("ring-collapse", "α = 1.5: q = 0.3")[0].max() < 100
    visitor.press("Unscaled")
    visitor.reaches(rings="unscaled")
    assert visitor.points("ring-collapse", "α = 1.5: q = 0.3")[0].max() == 5000


def test_other_rules_add_their_curves_and_a_budget_can_be_typed_and_cleared(revisit):
    visitor = revisit("view=rules&L=48")
    assert is_on_the_first_screen(visitor, "rules")
    visitor.press("Two-way")
    visitor.reaches(twoway="1")
    expect(visitor.page.locator("#rules-verdicts .found")).to_contain_text(
        ["Fastest at α =", "Fastest at α ="]
    )
    assert visitor.points("rules", "two-way")[1].min() < visitor.points("rules", "greedy")[1].min()
    visitor.press("Lookahead")
    visitor.reaches(lookahead="0")
    assert "lookahead" not in visitor.traces("rules")
    _, path = visitor.download("Download Time against α, by rule as CSV")
    assert set(pd.read_csv(path).method) == {"calibrated", "simulation (two-way)"}

    visitor.press("Trade-offs")
    visitor.reaches(view="tradeoffs")
    visitor.type("cost", "1e3")
    visitor.reaches(cost="1000")
    assert visitor.points("cost", "equal cost")[1] == pytest.approx(1000)
    visitor.type("cost", "")
    visitor.reaches(cost=None)
    expect(visitor.page.locator("#tradeoffs-answer")).to_contain_text("the same total length")


def test_other_laws_draws_both_families_on_the_first_screen_and_their_crossing_under_more(revisit):
    visitor = revisit("view=laws&d=1&L=2000")
    assert is_on_the_first_screen(visitor, "laws")
    expect(visitor.page.locator("#laws-answer")).to_contain_text("one typical length is faster")
    assert visitor.points("laws", "exponentials")[1].min() < visitor.points("laws", "powers")[1].min()
    visitor.press("More")
    visitor.reaches(more="1")
    expect(visitor.page.locator("[data-plot=laws-size]")).to_contain_text(
        "overtakes the exponential near L ="
    )
