"""The first screen."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect

import navsw
from navsw import Model
from navsw.notation import rounded

PICTURE = "() => [...document.querySelectorAll('#sketch canvas')].map((canvas) => canvas.toDataURL())"
ROUTES = """async ([d, alpha, q]) => {
    const { scripts } = JSON.parse(document.querySelector("meta[name=navsw-site]").content);
    const script = scripts.find(({ views }) => views.includes("explore")).address;
    const { SmallWorld } = await import(new URL("small-world.mjs", new URL(script, location)));
    const world = new SmallWorld(d, alpha, q);
    const source = world.shells.at(-2)[0];
    return [world.side, source, Array.from({ length: 4000 }, (_, n) => world.route(source, n).length)];
}"""


def test_the_first_screen_holds_the_story_a_network_and_both_plots_but_no_switch(visit):
    page = visit(reduced_motion="no-preference").page
    for name in ("d", "alpha", "q", "L"):
        expect(page.locator(f"#{name}-slider")).to_be_in_viewport(ratio=1)
    for name in ("answer", "sketch", "tau-graph", "collapse-graph", "opening"):
        expect(page.locator(f"#{name}")).to_be_in_viewport(ratio=1)
    assert page.locator("main button:visible").all_inner_texts()[:2] == ["Options", "Pause"]
    assert page.locator("[aria-pressed]:visible").count() == 0
    expect(page.locator("#verdicts [data-policy=equal-cost]")).to_contain_text("α ≈ 2.9")
    assert page.locator(".legend span:visible").count() == 0
    labels = page.locator("#tau-graph .labels > span").all()
    assert {"counted steps", "paper’s equation", "no shortcuts"} <= {label.text_content() for label in labels}
    boxes = [label.bounding_box() for label in labels]
    for n, one in enumerate(boxes):
        for other in boxes[:n]:
            apart = [
                abs(one[at] + one[size] / 2 - other[at] - other[size] / 2) - (one[size] + other[size]) / 2
                for at, size in (("x", "width"), ("y", "height"))
            ]
            assert max(apart) > -2
    assert [text.strip() for text in page.locator("#compare-table .current b").all_text_contents()] == [
        rounded(navsw.solve(Model(), "calibrated").time)
    ] * 3
    page.locator("#compare-table .note").scroll_into_view_if_needed()
    expect(page.locator("#alpha-slider")).to_be_in_viewport(ratio=1)


def test_there_are_six_entries_and_every_view_is_one_level_below_or_at_the_foot(revisit):
    visitor, found = revisit("L=32"), {}
    for entry in visitor.page.locator("header nav button:visible").all_inner_texts():
        visitor.enter(entry)
        visitor.settle()
        if entry == "Lessons":  # its own script lays it out
            expect(visitor.page.locator("html")).to_have_attribute("data-catalogue", "")
        found[entry] = visitor.page.locator(".subtabs button:visible").all_inner_texts()
    assert list(found.items()) == [
        ("Explore", []),
        ("Lessons", ["Lessons", "Carry the letter"]),
        ("Routes", ["Routes", "Spread", "Lost messages"]),
        ("Best α", ["Trade-offs", "Other rules", "Other laws"]),
        ("The paper", ["Why", "Exponents", "Universal curve", "Smallness"]),
        ("Your network", []),
    ]
    expect(visitor.page.locator("footer button")).to_have_text("About")


def test_there_is_one_answer_until_checks_are_asked_for(visit):
    visitor = visit()
    assert {url.split("layer=")[1].split("&")[0] for url in visitor.requests if "layer=" in url} == {"optima"}
    assert re.findall(r"\b5[68]\.\d+", visitor.page.locator("main").inner_text()) == ["56.8"] * 4
    visitor.press("Options")
    visitor.press("Checks")
    for name, value in (("lattice", "56.824"), ("simulation", "58.2 ± 1.5")):
        expect(visitor.layer(name)).to_contain_text(value)
        expect(visitor.layer(name)).to_be_in_viewport(ratio=1)
    visitor.press("Checks")
    visitor.reaches(checks=None)
    assert not {"exact lattice", "simulated"} & visitor.traces("tau").keys()


def test_the_browsers_own_functions_are_not_swapped_for_slower_ones(revisit):
    """Of Dash's polyfill, whose `trim` takes U+180E for a space."""
    assert revisit("view=about").page.evaluate(r"() => '\u180e'.trim().length") == 1


def test_the_network_moves_answers_the_sliders_and_routes_as_the_lattice_does(revisit):
    visitor = revisit("L=1e20")
    page = visitor.page

    def changes(canvas, act):
        before = page.evaluate(PICTURE)[canvas]
        act()
        visitor.until(lambda: page.evaluate(PICTURE)[canvas] != before)

    changes(1, lambda: None)
    visitor.press("Pause the message")
    still = page.evaluate(PICTURE)
    page.wait_for_timeout(300)
    assert page.evaluate(PICTURE) == still
    for name, text in (("alpha", "3"), ("q", "0.1"), ("d", "4")):
        changes(0, lambda name=name, text=text: visitor.type(name, text))
    for d, alpha, q in ((1, 1, 1), (2, 2, 0.5), (2, 3, 4.5), (3, 1, 2)):
        side, source, steps = page.evaluate(ROUTES, [d, alpha, q])
        exact = navsw.field(Model(d, alpha, q, side))[tuple(source)]
        assert np.mean(steps) == pytest.approx(exact, abs=3.5 * np.std(steps) / np.sqrt(len(steps)))
