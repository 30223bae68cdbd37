"""The Routes view and its player."""

import numpy as np
import pytest
from playwright.sync_api import expect

import navsw
from navsw import Model
from navsw.studies.steps import flow

SMALL = "view=routes&L=32&seed=3&source=-12,9"
MODEL, SOURCE = Model(L=32), 20 * 32 + 9
PLAYER = "(await import(new URL('player.mjs', document.querySelector('script[type=module]').src)))"


def caption(visitor):
    return visitor.page.locator("[data-view=routes] .player-caption")


def shown_steps(visitor):
    return len(visitor.traces("distance")["greedy route"]["x"]) - 1


def click_at(visitor, plot, x, y):
    script = """(graph, [x, y]) => {
        const [{xaxis, yaxis}, box] = [graph._fullLayout, graph.getBoundingClientRect()];
        return [box.left + xaxis._offset + xaxis.l2p(x), box.top + yaxis._offset + yaxis.l2p(y)];
    }"""
    place = visitor.page.eval_on_selector(f"#{plot}-graph .js-plotly-plot", script, [x, y])
    visitor.page.mouse.move(*place, steps=2)
    visitor.page.wait_for_timeout(150)
    visitor.page.mouse.click(*place)


def whole_on_screen(visitor, plot):
    box, screen = visitor.page.locator(f"#{plot}-graph").bounding_box(), visitor.page.viewport_size
    return box["y"] + box["height"] <= screen["height"] and box["x"] + box["width"] <= screen["width"]


def test_the_player_steps_through_the_true_route_without_a_request(visit):
    visitor = visit(f"{SMALL}&present=1", width=1280, height=720, reduced_motion="no-preference")
    network = navsw.draw_network(MODEL, 3)
    route = network.greedy_route(SOURCE)
    assert all(whole_on_screen(visitor, plot) for plot in ("route", "distance", "histogram"))
    assert visitor.points("distance", "greedy")[1].tolist() == network.distances[route.sites].tolist()
    requests = len(visitor.requests)
    for button, step in (("Rewind", 0), ("Step", 1), ("Step", 2), ("Back", 1)):
        visitor.press(button)
        expect(caption(visitor)).to_contain_text(f"Step {step}:")
        visitor.until(lambda step=step: shown_steps(visitor) == step)
    visitor.press("Play")
    visitor.until(lambda: shown_steps(visitor) >= 2)
    visitor.press("Pause")
    paused = caption(visitor).inner_text()
    visitor.page.wait_for_timeout(900)
    assert caption(visitor).inner_text() == paused
    assert len(visitor.requests) == requests

    visitor.press("Heat map")
    visitor.reaches(heat="1")
    assert caption(visitor).inner_text() == paused
    heat, exact = visitor.traces("route")["exact τ"], navsw.field(MODEL)[-12, 9]
    assert heat["z"][heat["y"].index(9)][heat["x"].index(-12)] == pytest.approx(exact, abs=0.005)
    steps, expected = visitor.points("histogram", "exact distribution")
    assert steps @ expected / 1000 == pytest.approx(exact)

    visitor.press("New network")
    visitor.reaches(seed="4")
    steps = navsw.draw_network(MODEL, 4).greedy_route(SOURCE).steps
    expect(caption(visitor)).to_contain_text(f"Arrived after {steps} steps")


def test_a_click_chooses_the_source_in_every_dimension(revisit):
    visitor = revisit("view=routes&L=32&alpha=3")
    for d, place, source in ((2, (-9, 7), "-9,7"), (1, (1, 0), "8"), (3, (14, 3), "12,3,2")):
        visitor.type("d", str(d))
        visitor.reaches(d=str(d))
        click_at(visitor, "route", *place)
        visitor.reaches(source=source)
        expect(visitor.page.locator("#source-label")).to_have_text(f"Source {', '.join('xyz'[:d])}")
        hint = visitor.page.get_attribute("#source-box", "placeholder")
        assert len(hint.split(",")) == d


def test_a_typed_source_with_too_many_numbers_is_refused_and_a_good_one_outlives_a_change_of_d(revisit):
    visitor = revisit(SMALL)
    visitor.type("source", "1,2,3")
    expect(visitor.page.locator("#problems")).to_contain_text("must be two whole numbers")
    visitor.reaches(source="-12,9")
    visitor.thumb("d").press("ArrowLeft")
    visitor.reaches(d="1", source="-12,9")
    expect(visitor.page.locator("#routes-answer")).to_contain_text("is taken as −12:")


def test_the_race_keeps_its_result_until_it_has_been_run(revisit):
    visitor = revisit("view=routes&race=1&L=16&source=3,1&q=3&seed=1", width=360, height=844)
    body = visitor.page.locator("[data-view=routes]")
    assert whole_on_screen(visitor, "race")
    assert visitor.page.evaluate("document.documentElement.scrollWidth") == 360
    assert "steps" not in body.inner_text()
    assert not visitor.page.evaluate(f"async () => {PLAYER}.isFinished()")
    visitor.page.evaluate(f"async () => {PLAYER}.play()")
    expect(body.locator(".lead:visible")).to_contain_text(" step")
    assert visitor.page.evaluate(f"async () => {PLAYER}.isFinished()")
    expect(visitor.page.locator("#race-notes .prose")).to_be_visible()
    assert all(visitor.points("race", name)[1][-1] == 0 for name in ("α = 0", "α = d", "α = 2d"))
    visitor.press("New network")
    expect(body.locator(".lead:visible")).to_contain_text("Guess")


def test_the_flow_moves_toward_the_target(revisit):
    visitor, exact = revisit(f"{SMALL}&flow=1"), flow(MODEL, (20, 9)).probabilities
    visitor.press("Rewind")
    for step in range(3):
        expect(caption(visitor)).to_contain_text(f"Step {step}:")
        shown = np.array(visitor.traces("flow")["probability"]["z"]).T / 4 - 5
        assert shown == pytest.approx(np.log10(np.maximum(np.fft.fftshift(exact[step]), 1e-5)), abs=0.126)
        visitor.press("Step")
