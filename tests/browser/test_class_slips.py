"""What goes wrong in a real class, and must lose nothing."""

import json

import pytest
from playwright.sync_api import expect

from tests.browser.test_class import OPTIONS, corner
from tests.browser.test_game import make_a_move, status, wait_for_player
from tests.browser.test_lessons import measured
from tests.browser.visitor import Visitor

LONG_OPTIONS = [f"{word} " * 18 + "ok" for word in ("First", "Other", "Third", "Final")]


def lesson_file(options):
    lines = [
        "format = 1",
        'title = "Edited"',
        'question = "Which is it?"',
        f"options = {json.dumps(options)}",
    ]
    step = f'[[step]]\ntitle = "A step"\nset = "L=32"\ntext = "{"Some words. " * 15}"'
    return "\n".join([*lines, "answer = 1", step, step])


@pytest.fixture
def start_class(visit):
    def start(query):
        teacher = visit(f"{query}&present=1", width=1280, height=720, faults=True)
        teacher.press("Start a class")
        code = teacher.until(lambda: teacher.settings.get("room"))
        teacher.press("Close")
        return teacher, visit(f"room={code}", width=390, height=844, faults=True)

    return start


def test_rounds_keep_their_words_through_an_edit_and_long_options_fit(start_class, lesson_folder):
    file = lesson_folder / "edited.toml"
    file.write_text(lesson_file(LONG_OPTIONS))
    teacher, phone = start_class("lesson=edited")
    phone.reaches(lesson="edited")
    phone.press(LONG_OPTIONS[0])
    expect(corner(teacher)).to_contain_text("1 of 1 has voted")
    teacher.page.get_by_role("button", name="Reveal").dblclick(delay=150)
    expect(teacher.page.locator(".vote .votes")).to_have_text(["1", "0", "0", "0"])
    assert measured(teacher)["overflow"] == [0, 0]

    file.write_text(lesson_file(["Added", *LONG_OPTIONS[2::-1]]))
    teacher.page.reload()
    expect(teacher.page.locator(".vote .votes")).to_have_text(["", "0", "0", "1"])
    teacher.press("Ask again")
    phone.press("Added")
    expect(corner(teacher)).to_contain_text("1 of 1 has voted")
    teacher.press("Next")
    expect(phone.page.locator(".tally")).to_contain_text("Which is it?✓ Added (your vote)1")
    expect(teacher.page.locator(".tally .votes")).to_have_text(["1", "0", "0", "0"])
    assert measured(teacher)["overflow"] == [0, 0]
    teacher.page.get_by_text("Compare rounds").click()
    expect(teacher.page.locator(".rounds td")).to_have_text(
        ["not offered", "1", "0", "0", "0", "0", "1", "0", "0", "not offered"]
    )
    file.unlink()


@pytest.mark.parametrize("key", ["Escape", "PageDown"])
def test_a_poster_that_is_put_away_before_it_arrives_does_not_cover_the_lesson(visit, key):
    teacher = visit("lesson=milgram&present=1", width=1280, height=720)
    poster_before_class = teacher.page.wait_for_selector("#lesson-poster button", state="attached")
    release = teacher.hold("join")
    teacher.press("Start a class")
    teacher.until(lambda: teacher.settings.get("room"))
    teacher.page.keyboard.press(key)
    release()
    teacher.until(lambda: poster_before_class.evaluate("button => !button.isConnected"))
    assert teacher.page.locator("#lesson-poster").is_hidden()
    teacher.page.keyboard.press("j")
    expect(teacher.page.locator("#lesson-poster")).to_be_visible()


def test_a_teachers_slips_lose_nothing(start_class, site):
    teacher, phone = start_class("lesson=milgram&step=2")
    phone.reaches(lesson="milgram", step="2")
    for refusal in (403, 502):
        teacher.intercept(
            "**/api/letter/*", lambda route, _, code=refusal: route.fulfill(status=code, body="<html>No")
        )
        expect(corner(teacher)).to_contain_text("Reconnecting…")
        teacher.page.get_by_text(f"Class {teacher.settings['room']}").click()
        teacher.press("Save votes")
        expect(teacher.page.locator("#class-notice")).to_contain_text(f"navsw answered with error {refusal}.")
        teacher.page.unroute("**/api/letter/*")
        teacher.press("OK")
        expect(corner(teacher)).to_contain_text("1 has joined")

    teacher.go("lesson=letter&step=3")  # which answers a question that has not been asked
    phone.reaches(lesson="letter", step="3")
    teacher.go("lesson=letter")
    expect(corner(phone)).to_contain_text("Vote now")
    teacher.go("lesson=letter&step=4")
    phone.reaches(step="4")

    teacher.open(f"{site.url}/?lesson=letter&present=1")
    teacher.page.get_by_role("button", name="Resume class").click()
    teacher.reaches(step="4")
    assert phone.settings["step"] == "4"
    # Until this window's move has reached the server, it would overrule the second window's.
    with teacher.page.expect_request(lambda sent: "/lead" in sent.url and "place" not in sent.post_data_json):
        pass

    key, code = (
        teacher.page.evaluate("JSON.parse(localStorage['navsw teacher /']).key"),
        teacher.settings["room"],
    )
    site.get(
        "/api/letter/lead", {"room": code, "key": key, "place": "lesson=greedy&step=2"}
    )  # a second window
    expect(teacher.page.locator("#class-elsewhere")).to_be_visible()
    phone.reaches(lesson="greedy")
    teacher.press("Bring the class here")
    phone.reaches(lesson="letter", step="4")
    expect(teacher.page.locator("#class-elsewhere")).to_be_hidden()


def test_a_late_reply_about_an_ended_class_does_not_end_the_next(visit):
    teacher = visit("lesson=milgram&present=1", width=1280, height=720, faults=True)
    teacher.press("Start a class")
    first_code = teacher.until(lambda: teacher.settings.get("room"))
    teacher.press("Close")
    held = []

    def hold_the_first_class(route):
        if route.request.post_data_json["room"] == first_code:
            held.append(route)
        else:
            route.continue_()

    teacher.intercept("**/api/letter/lead", hold_the_first_class)
    late_poll = teacher.until(lambda: held)[0]
    teacher.page.get_by_text(f"Class {first_code}").click()
    for button in ("End the class…", "End and erase", "Start a class", "Close"):
        teacher.press(button)
    code = teacher.until(lambda: teacher.settings.get("room"))
    late_poll.continue_()
    teacher.page.wait_for_timeout(500)  # for the refusal to do its harm, if it does any
    assert teacher.settings.get("room") == code != first_code
    assert teacher.page.evaluate("JSON.parse(localStorage['navsw teacher /']).room") == code


def test_a_student_who_goes_ahead_follows_again_and_cannot_vote_after_reading_the_answer(start_class):
    teacher, phone = start_class("lesson=letter")
    phone.reaches(lesson="letter")
    phone.go("lesson=letter&step=3")
    phone.press("Back to class")
    expect(corner(phone)).to_contain_text("You saw the answer")
    expect(phone.page.get_by_role("button", name=OPTIONS[1])).to_be_disabled()

    phone.press("Next")
    expect(phone.page.get_by_role("button", name="Back to class")).to_be_visible()
    teacher.press("Next")
    expect(corner(phone).get_by_role("status")).to_be_visible()
    teacher.press("Next")
    phone.reaches(step="3")


def test_two_tabs_share_one_letter_and_the_end_of_the_class_leaves_it_in_hand(start_class, browser, site):
    teacher, _ = start_class("lesson=letter&step=2")
    with browser.new_context(reduced_motion="reduce") as context:
        tabs = [Visitor(context.new_page(), site.url) for _ in range(2)]
        for tab in tabs:
            tab.open(f"{site.url}/?room={teacher.settings['room']}")
            expect(corner(tab)).to_contain_text("In class")
        for tab in tabs:
            tab.press("World B")
            wait_for_player(tab)
        make_a_move(tabs[0])
        expect(status(tabs[0])).not_to_contain_text("25 hand-overs")
        wait_for_player(tabs[0])
        in_hand = status(tabs[0]).inner_text()
        make_a_move(tabs[1])  # on a board that is out of date
        expect(status(tabs[1])).to_have_text(in_hand)

        teacher.page.get_by_text(f"Class {teacher.settings['room']}").click()
        teacher.press("End the class…")
        teacher.press("End and erase")
        expect(tabs[0].page.locator("#class-notice")).to_contain_text("The class has ended.")
        expect(status(tabs[0])).to_have_text(in_hand)
