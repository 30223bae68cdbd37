"""How a phone gets into a class: cheaply, by typing its code, and over a network that drops files."""

import json
import re
from collections import Counter

import pytest
from playwright.sync_api import expect

from tests.browser.test_access import overflow, serious_violations
from tests.browser.test_class import OPTIONS, corner
from tests.browser.test_game import make_a_move, wait_for_player

PHONE = {"width": 390, "height": 844, "touch": True}


def heavy_files(visitor):
    return [address for address in visitor.requests if re.search("plotly.min|_dash-", address)]


def test_joining_voting_and_playing_take_under_400_kb_and_a_figure_comes_when_asked_for(visit, room, site):
    phone, finished = visit("view=about", **PHONE), []
    page = phone.page
    page.context.new_cdp_session(page).send("Network.clearBrowserCache")
    page.on("requestfinished", lambda request: finished.append(request))
    phone.requests.clear()
    phone.open(f"{site.url}/{room.code.lower()}")
    phone.reaches(lesson="letter", room=room.code.lower())
    phone.press(OPTIONS[1])
    expect(corner(phone)).to_contain_text("Vote counted")
    expect(page.locator(".controls")).to_be_hidden()
    assert serious_violations(phone) == []

    room.ask("lead", place="lesson=letter&step=2")
    for world in "ABC":
        phone.press(f"World {world}")
        expect(page.locator("#letter-game")).to_have_attribute("data-world", world)
        while wait_for_player(phone) == "choosing":
            make_a_move(phone)
    room.ask("lead", place="lesson=greedy&step=2")
    phone.reaches(lesson="greedy")
    both_ways = sum(sum(request.sizes().values()) for request in list(finished))
    assert 100_000 < both_ways < 400_000 and heavy_files(phone) == []

    page.get_by_role("button", name="Show the figure here").dblclick()
    expect(page.locator("#lesson-graph .trace").first).to_be_attached()
    room.ask("lead", place="lesson=letter&step=3")
    phone.reaches(lesson="letter", step="3", guess="2")
    assert json.loads(room.ask("lead"))["joined"] == 1


def test_a_student_types_the_code_and_can_correct_it(visit, room):
    phone, wrong = visit(faults=True, **PHONE), f"{room.code[:-1]}A"
    page, box = phone.page, phone.page.get_by_label("Class code")
    page.get_by_role("link", name="Join a class").click()
    expect(box).to_be_focused()
    phone.requests.clear()
    box.fill(wrong.lower())
    page.get_by_role("button", name="Join", exact=True).dblclick()
    expect(page.locator("#class-notice")).to_contain_text("There is no class with this code.")
    expect(box).to_have_value(wrong)
    expect(box).to_be_in_viewport(ratio=1)
    assert serious_violations(phone) == [] and overflow(phone) == 0 and heavy_files(phone) == []
    page.reload()
    expect(box).to_have_value(wrong)
    box.fill(f" {room.code[:2]} {room.code[2:].lower()}")
    box.press("Enter")
    expect(corner(phone)).to_contain_text("Vote now")
    assert not any("plotly.min" in address for address in phone.requests)


def test_the_teacher_chooses_another_address_and_it_is_remembered(visit):
    teacher = visit("view=about", width=1280, height=720)
    page = teacher.page

    def on_two_networks(route):
        address = "10.0.0.7" if "address=10.0.0.7" in route.request.url else "192.168.56.1"
        found = route.fetch().json()
        found["addresses"] = [
            {"address": "192.168.56.1", "adapter": "Ethernet 2"},
            {"address": "10.0.0.7", "adapter": "<b>Wi-Fi"},
        ]
        route.fulfill(json=found | {"local": False, "link": found["link"].replace("127.0.0.1", address)})

    teacher.intercept("**/api/join?*", on_two_networks)
    teacher.go("lesson=letter&present=1")
    teacher.press("Start a class")
    code = teacher.until(lambda: teacher.settings.get("room"))
    typed = page.locator("#lesson-poster [data-link]")
    expect(typed).to_have_text(re.compile(rf"^192\.168\.56\.1:\d+/{code}$"))
    page.get_by_label("Try another address").select_option(label="10.0.0.7 (<b>Wi-Fi)")
    expect(typed).to_have_attribute("data-link", re.compile(rf"^http://10\.0\.0\.7:\d+/\?room={code}$"))
    page.reload()
    expect(page.locator("#lesson-join b")).to_contain_text("10.0.0.7")


def dropped(route):
    route.abort()


def answered_by_a_proxy(route):
    route.fulfill(status=502, content_type="text/html", body="<h1>Bad gateway</h1>")


def cut_short(route):
    route.fulfill(content_type="text/javascript", body=route.fetch().text()[:5000])


@pytest.mark.parametrize(
    "faults",
    [
        {"dash_renderer": cut_short},
        {"_dash-layout": dropped},
        {"styles.css": answered_by_a_proxy, "assets/axes.mjs": dropped},
        {"async-slider": dropped, "lessons/join.mjs": answered_by_a_proxy},
    ],
    ids=" and ".join,
)
def test_a_file_that_fails_in_the_first_load_is_tried_again(visit, site, faults):
    visitor, asked = visit("view=about", faults=True), Counter()
    page, is_mended = visitor.page, False

    def fail_until_mended(name, route):
        asked[name] += 1
        if is_mended:
            route.continue_()
        else:
            faults[name](route)

    for name in faults:
        page.route(re.compile(name), lambda route, _, name=name: fail_until_mended(name, route))
    page.goto(f"{site.url}/?lesson=special&step=3")
    expect(page.get_by_text("Part of the page did not arrive. Trying again…")).to_be_in_viewport()
    visitor.until(lambda: asked.keys() == faults.keys())  # each file must have had its chance to fail
    is_mended = True
    expect(page.locator("#recovering")).to_have_count(0)
    expect(page.locator("html")).to_have_attribute("data-lesson", "special")  # its script has started
    visitor.settle()
    visitor.press("Next")
    visitor.reaches(lesson="special", step="4")
    assert min(asked.values()) > 1 and "Bad gateway" not in page.content()
