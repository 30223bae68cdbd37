"""The Smallness view in a browser."""

import pandas as pd
from playwright.sync_api import expect


def test_smallness_fills_in_switches_and_exports_what_it_shows(revisit):
    visitor = revisit("view=smallness&L=128")
    expect(visitor.page.locator("#smallness-answer")).to_contain_text("Two sites are about")
    for plot in ("shortest", "findable"):
        box = visitor.page.locator(f"#{plot}-graph").bounding_box()
        assert box["y"] + box["height"] <= 768
    expect(visitor.page.locator("#smallness-layers button:visible")).to_have_count(0)
    visitor.press("More")
    visitor.reaches(more="1")
    expect(visitor.page.locator("#levelling-graph")).to_be_in_viewport(ratio=1)
    assert visitor.points("levelling", "α = 3")[0].max() < 128
    visitor.layer("larger-across").get_by_role("button", name="Compute").click()
    visitor.until(lambda: visitor.points("levelling", "α = 3")[0].max() == 128)
    assert visitor.traces("shortest")["q = 1"]["error_y"]["array"]
    assert (visitor.points("findable", "greedy")[1] > visitor.points("findable", "shortest")[1]).all()
    _, path = visitor.download("Download Greedy against shortest as CSV")
    assert set(pd.read_csv(path).L) == {128}

    assert visitor.page.locator("#smallness-layers [data-state=failed]").count() == 0

    visitor.go("view=smallness&L=32")
    visitor.press("vs q")
    visitor.reaches(against="q")
    assert {"L = 8", "L = 32", "turns small, by the law in the paper"} <= set(visitor.traces("shortest"))
    visitor.press("Scaled")
    visitor.reaches(paths="scaled")
    expect(visitor.page.locator("[data-plot=shortest] figcaption")).to_contain_text("differ by up to")

    visitor.page.set_viewport_size({"width": 360, "height": 740})
    visitor.until(lambda: visitor.page.evaluate("document.documentElement.scrollWidth <= innerWidth"))
