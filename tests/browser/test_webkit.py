"""The engine of every iPhone, over plain HTTP as from a teacher's laptop."""

import io
import shutil

import pandas as pd

from benchmarks.harness import wait_for
from tests.browser.webkit import WebKit, find_browser
from tests.needs import need

END, ENTER = "\ue010", "\ue007"  # WebDriver's codes for these keys
SCENE = "document.querySelector('#letter-game')?.dataset.scene"
# Contacts on one spot cover each other, and WebDriver refuses to click one that is covered.
MAKE_A_MOVE = """(() => {
    const away = (button) => button.dataset.place.split(",").reduce((sum, x) => sum + Math.abs(x), 0);
    const [nearest] = [...document.querySelectorAll(".board .contact")].sort((a, b) => away(a) - away(b));
    (document.querySelector(".send-off") ?? nearest).click();
})()"""


def test_sliders_joining_a_vote_and_a_letter(site, room, tmp_path):
    for program in ("WebKitWebDriver", "xvfb-run"):
        need(shutil.which(program), f"{program} on PATH")
    with WebKit(need(find_browser(), "WebKitGTK's MiniBrowser"), site, tmp_path) as phone:
        phone.open("http://laptop.test/")
        assert phone.run("isSecureContext") is False
        phone.shows("#answer", "56.8 steps")
        phone.type("#alpha-slider [role=slider]", END)
        phone.shows("#answer", "250 steps")
        phone.until("document.querySelector('#tau-graph .js-plotly-plot')?.data?.[0].y.length > 1")

        phone.click(".invitations > :last-child")
        phone.type("#class-code", room.code.lower() + ENTER)
        phone.shows("#class-corner", "Vote now")
        phone.click(".vote button:nth-of-type(3)")
        phone.shows("#class-corner", "Vote counted")

        room.ask("lead", place="lesson=letter&step=2")
        while phone.until(f"['choosing', 'ended'].find((scene) => scene === {SCENE})") == "choosing":
            phone.run(MAKE_A_MOVE)

        def saved(file):
            return pd.read_csv(io.BytesIO(room.ask("save", file=file)))

        wait_for(lambda: set(saved("routes").fate) in ({"arrived"}, {"ran out"}))
        assert saved("votes")[["student", "choice"]].to_numpy().tolist() == [[1, 3]]
