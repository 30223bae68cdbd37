"""The Routes view and its player."""

import pytest
from playwright.sync_api import expect

import navsw
from navsw import Model

SMALL = "view=routes&L=32&seed=3&source=-12,9"
MODEL, SOURCE = Model(L=32), 20 * 32 + 9


def shown_steps(visitor):
    return len(visitor.traces("distance")["greedy route"]["x"]) - 1


def test_the_player_steps_through_the_true_route_without_a_request(visit):
    visitor, network = visit(SMALL), navsw.draw_network(MODEL, 3)
    route = network.greedy_route(SOURCE)
    assert visitor.points("distance", "greedy")[1].tolist() == network.distances[route.sites].tolist()
    assert len(visitor.points("distance", "shortest")[0]) - 1 == network.shortest_path(SOURCE).steps
    requests = len(visitor.requests)
    for button, step in (("Rewind", 0), ("Step", 1), ("Step", 2), ("Back", 1)):
        visitor.press(button)
        expect(visitor.page.locator("#player-caption")).to_contain_text(f"Step {step}:")
        visitor.until(lambda step=step: shown_steps(visitor) == step)
    visitor.press("Play")
    visitor.until(lambda: shown_steps(visitor) >= 3)
    visitor.press("Pause")
    caption = visitor.page.inner_text("#player-caption")
    visitor.page.wait_for_timeout(1000)
    assert visitor.page.inner_text("#player-caption") == caption
    visitor.press("Play")
    expect(visitor.page.locator("#player-caption")).to_contain_text(f"Arrived after {route.steps} steps")
    assert len(visitor.requests) == requests


@pytest.mark.parametrize(("d", "x", "y", "source"), [(2, 0.27, 0.27, "-9,8"), (1, 0.9, 0.5, "8")])
def test_a_click_chooses_the_source(visit, d, x, y, source):
    visitor = visit(f"view=routes&L=32&d={d}")
    area = visitor.page.locator("#route-graph .nsewdrag").bounding_box()
    visitor.page.mouse.click(area["x"] + x * area["width"], area["y"] + y * area["height"])
    visitor.reaches(source=source)


def test_a_new_network_changes_the_seed_and_the_route(visit):
    visitor = visit(SMALL)
    before = visitor.traces("route")["greedy route"]
    visitor.press("New network")
    visitor.reaches(seed="4")
    visitor.until(lambda: visitor.traces("route")["greedy route"] != before)


def test_the_heat_map_and_the_histogram_hold_the_exact_times(visit):
    visitor, exact = visit(SMALL), navsw.field(MODEL)[-12, 9]
    visitor.press("Heat map")
    visitor.reaches(heat="1")
    heat = visitor.until(lambda: visitor.traces("route").get("exact τ"))
    assert heat["z"][heat["y"].index(9)][heat["x"].index(-12)] == pytest.approx(exact, abs=0.005)
    steps, counts = visitor.points("histogram", "simulated")
    assert visitor.points("histogram", "exact")[0] == pytest.approx([exact] * 2)
    assert steps @ counts / counts.sum() == pytest.approx(exact, rel=0.04)


def test_the_race_links_to_a_size_at_which_alpha_equals_d_wins(visit):
    visitor = visit(SMALL)
    visitor.press("Race")
    visitor.reaches(race="1")
    expect(visitor.page.locator("[data-plot^=race]:visible")).to_have_count(3)
    visitor.page.locator("#race-notes button").click()
    visitor.reaches(view="tradeoffs")
    L = int(float(visitor.settings["L"]))
    uniform, navigable, local = (navsw.solve(Model(alpha=alpha, L=L)).time for alpha in (0, 2, 4))
    assert 2 * navigable < min(uniform, local)


def test_three_dimensions_offer_two(visit):
    visitor = visit("view=routes&d=3")
    visitor.press("Draw d = 2 instead")
    visitor.reaches(d="2")
    expect(visitor.page.locator("#route-graph")).to_be_visible()
