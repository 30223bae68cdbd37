"""The letter game, played alone."""

import re

from playwright.sync_api import expect

from navsw.studies.letters import Letter, distance, walk_on
from tests.browser.test_access import overflow, serious_violations

# A network on which the first holder has a real choice.
SEED = next(seed for seed in range(1, 99) if not walk_on(Letter("B", seed)).path)

# The distances show for only a second, which a test on a busy machine would miss.
RECORD_REVEALS = """() => {
    const game = document.querySelector("#letter-game");
    const textOf = (part) => game.querySelector(part).textContent;
    const isRevealing = () => game.dataset.scene === "revealing";
    const record = () => isRevealing() && reveals.push([".chosen", ".words"].map(textOf));
    window.reveals = [];
    new MutationObserver(record).observe(game, { attributeFilter: ["data-scene"] });
}"""


def wait_for_player(visitor):
    """Until there is a choice to make, or the letter has ended. Says which."""
    game = visitor.page.locator("#letter-game")
    expect(game).to_have_attribute("data-scene", re.compile("choosing|ended"))
    return game.get_attribute("data-scene")


def nearest_contact(visitor):
    buttons = visitor.page.locator(".board .contact")
    places = buttons.evaluate_all("all => all.map((button) => button.dataset.place.split(',').map(Number))")
    distances = list(map(distance, places))
    return buttons.nth(distances.index(min(distances))), min(distances)


def make_a_move(visitor):
    """As a greedy player would. Gives the distance of the nearest contact."""
    wait_for_player(visitor)
    button, away = nearest_contact(visitor)
    send_off = visitor.page.locator(".send-off")
    # Of equally near contacts on one spot, any may be on top.
    (send_off if send_off.count() else button).click(force=True)
    return away


def status(visitor):
    return visitor.page.locator("#letter-game .status")


def test_a_visitor_delivers_a_first_letter_plays_three_worlds_and_is_shown_what_they_mean(visit):
    phone = visit(width=360, height=640, touch=True)
    phone.page.get_by_role("link", name="Play the game").tap()
    phone.reaches(view="letter")
    expect(phone.page.get_by_role("button", name="World B")).to_have_attribute("aria-pressed", "true")
    phone.page.evaluate("() => sessionStorage.clear()")
    phone.go("view=letter&seed=9")
    verdicts, moves = [], 0
    for onward in ("On to world A", "On to world C", "Compare the worlds"):
        while wait_for_player(phone) == "choosing":
            expect(phone.page.locator(".table > .board")).to_be_in_viewport(ratio=1)
            make_a_move(phone)
            moves += 1
        verdicts.append(status(phone).inner_text()[:26])
        expect(phone.page.locator("#letter-game .words")).to_contain_text("the two routes are one")
        yours, greedy = (phone.page.locator(f".table path.{kind}") for kind in ("yours", "greedy"))
        assert yours.get_attribute("d") == greedy.get_attribute("d")
        widths = [
            path.evaluate("path => parseFloat(getComputedStyle(path).strokeWidth)")
            for path in (yours, greedy)
        ]
        assert widths[0] > 3 * widths[1]
        phone.page.get_by_role("button", name=onward).dblclick()
    assert verdicts == ["Your letter arrived, in 7 ", *["Your letter did not arrive"] * 2] and moves < 20
    maps = phone.page.locator(".worlds .board")
    expect(maps).to_have_count(3)
    # They are measured in one go, since the comparison is drawn anew when its numbers arrive.
    tops = phone.page.evaluate(
        "() => [...document.querySelectorAll('.worlds .board')].map((map) => map.getBoundingClientRect().y)"
    )
    assert tops == [tops[0]] * 3 and overflow(phone) <= 0
    expect(phone.page.locator(".moral")).to_contain_text("B has shortcuts of every length")
    assert serious_violations(phone) == []
    phone.press("Play again")
    expect(status(phone)).to_have_text("250 sites away, 25 hand-overs left")


def test_distances_show_only_after_the_tap_and_a_letter_outlasts_a_slow_reply_another_world_and_a_reload(
    visit,
):
    phone = visit(f"view=letter&seed={SEED}", width=360, height=640, touch=True)
    wait_for_player(phone)
    button, away = nearest_contact(phone)
    assert set(phone.page.locator(".board .contact").all_inner_texts()) == {""}
    assert button.bounding_box()["width"] >= 44

    release = phone.hold("letter/contacts", "")
    phone.page.evaluate(RECORD_REVEALS)
    box = button.bounding_box()
    for _ in range(2):
        phone.page.touchscreen.tap(box["x"] + 22, box["y"] + 22)
    expect(status(phone)).to_have_text(f"{away} sites away, 24 hand-overs left")
    ((number, words),) = phone.page.evaluate("() => reveals")
    assert number == str(away) and words.startswith("Well chosen")
    release()
    wait_for_player(phone)
    in_hand = status(phone).inner_text()

    phone.press("World C")
    expect(status(phone)).to_have_text("250 sites away, 25 hand-overs left")
    phone.press("World B")
    expect(status(phone)).to_have_text(in_hand)
    phone.page.reload()
    expect(status(phone)).to_have_text(in_hand)
    phone.page.get_by_role("button", name="Give up").dblclick()
    expect(status(phone)).to_contain_text("Your letter did not arrive. You gave up")


def test_the_game_by_keyboard_in_its_lesson(visit):
    visitor = visit(f"lesson=letter&step=2&seed={SEED}")
    page, keys = visitor.page, visitor.page.keyboard
    wait_for_player(visitor)
    page.locator(".board .contact").first.focus()
    first = page.locator(":focus").get_attribute("data-place")
    keys.press("ArrowDown")
    assert page.locator(":focus").get_attribute("data-place") not in (None, first)
    assert serious_violations(visitor) == []
    keys.press("Enter")
    expect(page.locator(".board .contact:focus")).to_have_count(1)

    page.get_by_role("button", name="World C").press("Enter")
    expect(page.get_by_role("button", name="Send it off")).to_be_focused()
    keys.press("Enter")
    expect(page.get_by_role("button", name="On to world B")).to_be_focused()
    assert serious_violations(visitor) == []
    keys.press("PageDown")
    visitor.reaches(step="3")
    expect(page.locator("#lesson-figure .legend")).to_contain_text("C: 0 of 1 arrived")
