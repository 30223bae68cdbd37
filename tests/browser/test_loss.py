"""Lost messages and Spread in a browser."""

import pandas as pd
from playwright.sync_api import expect

from tests.browser.test_sweeps import is_on_the_first_screen


def fits_a_phone(visitor):
    visitor.page.set_viewport_size({"width": 360, "height": 740})
    visitor.until(lambda: visitor.page.evaluate("document.documentElement.scrollWidth <= innerWidth"))


def test_the_loss_is_set_by_a_button_or_typed_and_a_bad_one_is_refused(revisit):
    visitor = revisit("view=loss&d=1&alpha=1&L=64")
    answer = visitor.page.locator("#loss-answer")
    expect(answer).to_contain_text("most arrive at α ≈")
    assert is_on_the_first_screen(visitor, "chains", "arrival")

    visitor.press("0")
    visitor.reaches(loss="0")
    expect(answer).to_contain_text("every message arrives")
    visitor.type("loss", "0,4")
    visitor.reaches(loss="0.4")
    _, path = visitor.download("Download Which α delivers most as CSV")
    rows = pd.read_csv(path)
    assert set(rows.loss) == {0.4}
    assert set(rows.series) == {"your setting", "arrival", "most arrive"}
    visitor.type("loss", "1")
    expect(visitor.page.locator(".notices")).to_contain_text("loss must be a number from 0 to below 1")
    expect(visitor.page.locator("#loss-box")).to_have_attribute("aria-invalid", "true")
    fits_a_phone(visitor)


def test_spread_draws_the_exact_curve_over_the_bars_and_leads_to_the_flow(revisit):
    visitor = revisit("view=spread&L=32&checks=1")
    assert is_on_the_first_screen(visitor, "distribution", "spread-growth")
    assert set(visitor.traces("distribution")) == {"simulated", "exact"}
    _, path = visitor.download("Download How many steps routes take as CSV")
    assert set(pd.read_csv(path).method) == {"lattice", "simulation"}
    fits_a_phone(visitor)
    visitor.press("More")
    visitor.press("Watch the probability flow to the target")
    visitor.reaches(view="routes", flow="1", L="32", more=None)


def test_a_figure_that_waits_shows_its_progress_inside_and_keeps_its_old_data(visit):
    visitor = visit("view=spread&d=1&alpha=1&L=1e5")
    page, held = visitor.page, []
    figure, waiting = page.locator("[data-plot=distribution]"), page.locator("#distribution-graph .waiting")
    before = visitor.traces("distribution")
    expect(waiting).to_be_hidden()

    visitor.intercept("**/api/layer?*", lambda route: held.append(route), times=1)
    visitor.type("L", "1e6")
    expect(waiting).to_contain_text("Simulated routes")
    expect(figure).to_have_attribute("data-old", "")
    assert visitor.traces("distribution") == before
    assert page.locator("#spread-layers > :visible").count() == 0

    visitor.until(lambda: held)[0].continue_()
    visitor.reaches(L="1e6")
    expect(waiting).to_be_hidden()
    assert figure.get_attribute("data-old") is None
    assert visitor.traces("distribution") != before
