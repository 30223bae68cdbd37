"""A class with a teacher and several phones at once."""

import re

import pandas as pd
from playwright.sync_api import expect

from tests.browser.test_access import serious_violations
from tests.browser.test_game import make_a_move, wait_for_player
from tests.browser.test_lessons import measured
from tests.web.views.lessons import LESSONS

OPTIONS = LESSONS["letter"].options


def corner(visitor):
    return visitor.page.locator("#class-corner")


def test_a_class_follows_votes_and_carries_letters(visit, site):
    teacher = visit("lesson=letter&present=1", width=1024, height=768, fresh=True, faults=True)
    clicker = teacher.page.keyboard
    teacher.page.get_by_role("button", name="Start a class").dblclick()
    code = teacher.until(lambda: teacher.settings.get("room"))
    expect(teacher.page.locator("#lesson-poster")).to_be_visible()
    one, two = (
        visit(f"room={code.lower()}", width=390, height=844, touch=True, faults=True) for _ in range(2)
    )
    expect(teacher.page.locator("#lesson-poster")).to_contain_text("2 have joined")
    clicker.press("PageDown")  # puts the code away

    one.reaches(lesson="letter")
    one.press(OPTIONS[0])
    one.press(OPTIONS[1])
    two.reaches(lesson="letter")
    two.intercept("**/api/letter/attend", lambda route: route.abort())
    two.press(OPTIONS[0])
    expect(corner(two)).to_contain_text("Reconnecting…")
    expect(corner(teacher)).to_contain_text("1 of 2 has voted")
    two.page.reload()
    two.page.unroute_all()
    expect(corner(two)).to_contain_text("Vote counted")
    teacher.page.reload()
    expect(corner(teacher)).to_contain_text("2 of 2 have voted")
    expect(teacher.page.locator(".vote .votes")).to_have_text(["", "", ""])
    release = teacher.hold("letter/lead", "")
    clicker.press("PageDown")
    clicker.press("PageDown")
    release()
    for visitor in teacher, one:
        expect(visitor.page.locator(".vote .votes")).to_have_text(["1", "1", "0"])
    expect(one.page.locator(".vote button").first).to_be_disabled()
    assert teacher.settings.get("step", "1") == "1"

    two.page.click("#unfold-views")
    two.enter("Explore")
    expect(corner(two)).to_contain_text("Back to class")
    clicker.press("PageDown")
    one.reaches(step="2", guess="2")
    assert make_a_move(one) < 250
    expect(teacher.page.locator("#lesson-figure .legend")).to_contain_text("of 1 arrived")
    wait_for_player(one)
    places = 1 + len(one.page.evaluate("JSON.parse(localStorage['navsw letters /']).letters.at(-1).path"))
    assert "lesson" not in two.settings
    two.press("Back to class")
    two.reaches(step="2", guess="1")

    clicker.press("PageDown")
    late = visit(f"room={code}", width=390, height=844, touch=True, faults=True)
    late.reaches(lesson="letter", step="3")
    for visitor in teacher, late:
        expect(visitor.page.locator(".tally .right")).to_have_text(f"✓ {OPTIONS[1]}1")
        assert serious_violations(visitor) == []
    teacher.until(lambda: any(name.startswith("letters in") for name in teacher.traces("lesson")))
    assert "model B" in teacher.traces("lesson") and measured(teacher)["overflow"] == [0, 0]

    teacher.page.get_by_text(f"Class {code}").click()
    for name, rows in (("Save votes", 2), ("Save routes", places)):
        with teacher.page.expect_download() as saved:
            teacher.press(name)
        assert len(pd.read_csv(saved.value.path())) == rows
    key = teacher.page.evaluate("JSON.parse(localStorage['navsw teacher /']).key")
    assert not any(key in text for text in (*teacher.requests, teacher.page.url, site.output()))
    teacher.press("End the class…")
    teacher.press("End and erase")
    expect(corner(teacher)).to_have_text("Start a class")
    expect(one.page.locator("#class-notice")).to_contain_text("The class has ended.")
    one.press("Next")
    one.reaches(step="4", room=None)
    # A poll that was under way as the class ended finds the room gone.
    room_gone = re.compile(r"status of 410 .*/api/letter/lead\)$")
    assert [error for error in teacher.errors if not room_gone.search(error)] == []


def test_every_lessons_votes_fit_the_projector(visit, site):
    teacher = visit("view=lessons&present=1", width=1280, height=720)
    teacher.press("Start a class")
    code = teacher.until(lambda: teacher.settings.get("room"))
    for name, lesson in LESSONS.items():
        teacher.go(f"lesson={name}")
        vote = {
            "room": code,
            "student": "0" * 32,
            "votes": [{"poll": name, "round": 1, "choice": 1, "at": 1}],
        }
        teacher.until(
            lambda name=name, vote=vote: f'"{name}"'.encode() in site.get("/api/letter/attend", vote)
        )
        teacher.go(f"lesson={name}&step={lesson.answered}")
        expect(teacher.page.locator(".tally .votes").first).to_have_text("1")
        found = measured(teacher)
        assert found["overflow"] == [0, 0] and found["covered"] < 1, name


def test_a_wrong_code_is_explained_and_the_lesson_works_alone(visit):
    visitor = visit("lesson=letter&room=ZZZZZ", width=390, height=844, faults=True)
    expect(visitor.page.locator("#class-notice")).to_contain_text("There is no class with this code.")
    expect(visitor.page.locator("#class-notice")).to_be_in_viewport()
    visitor.press(OPTIONS[2])
    visitor.press("Next")
    visitor.reaches(step="2", guess="3", room=None)
