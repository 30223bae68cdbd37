import csv
import time
from urllib.parse import urlsplit

from playwright.sync_api import expect

from benchmarks.harness import Site, navsw_command
from tests.browser.test_access import serious_violations
from tests.spatial.samples import CASES

NAME = "<b>%{x}</b> var(--ink)"
PLACES = f"x,y,name\n0.5,0.1,Lyon\n0.2,0.7,{NAME}\n0.9,0.4,=Turin\n0.3,0.3,Bern\n"
DROP = """([files]) => {
    const dataTransfer = new DataTransfer();
    for (const [name, text, times] of files) dataTransfer.items.add(new File([text.repeat(times)], name));
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
}"""


def call(page, module, function, *arguments):
    """Calls a function of one of the view's scripts."""
    script = """async ([module, name, values]) => {
        const loaded = performance.getEntries().find((entry) => entry.name.endsWith(`/${module}.mjs`));
        return (await import(loaded.name))[name](...values);
    }"""
    page.wait_for_selector("#network-from")
    return page.evaluate(script, [module, function, list(arguments)])


def on_the_map(visitor, code):
    """Where an airport is on the screen."""
    visitor.settle()
    names = visitor.reply()["figures"]["network-map"]["data"][1]["hovertext"]
    node = next(n for n, name in enumerate(names) if name.endswith(f"({code})"))
    box = visitor.page.locator("#network-map-graph .trace").nth(1).locator(".point").nth(node).bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def double_tap(page, *places):
    """The taps carry their own times, since a busy machine can take a second to deliver each."""
    session, start = page.context.new_cdp_session(page), time.time()
    for n, (x, y) in enumerate(places):
        for kind, points, after in ("touchStart", [{"x": x, "y": y}], 0), ("touchEnd", [], 0.01):
            touch = {"type": kind, "touchPoints": points, "timestamp": start + 0.1 * n + after}
            session.send("Input.dispatchTouchEvent", touch)


def test_a_tap_neither_undoes_what_was_typed_nor_makes_one_node_both_ends(visit):
    visitor = visit("view=network", touch=True)
    page, caption = visitor.page, visitor.page.locator("[data-plot=network-map] figcaption")
    minot, bismarck, key_west = (on_the_map(visitor, code) for code in ("MOT", "BIS", "EYW"))
    page.touchscreen.tap(*on_the_map(visitor, "SBA"))  # the target, so the two ends change places
    expect(caption).to_contain_text("From SBA to BGR")
    page.touchscreen.tap(*key_west)
    expect(caption).to_contain_text("From SBA to EYW")
    double_tap(page, minot, bismarck)  # its second tap has slipped
    visitor.settle()
    expect(caption).to_contain_text("From MOT to EYW")
    page.wait_for_timeout(600)
    page.touchscreen.tap(*minot)  # and a slow one
    page.touchscreen.tap(*on_the_map(visitor, "SBA"))
    expect(caption).to_contain_text("From MOT to SBA")
    page.fill("#network-from", "boston")  # with no Enter
    page.touchscreen.tap(*minot)
    expect(caption).to_contain_text("From BOS to MOT")
    page.fill("#network-from", "SEA")
    page.press("#network-from", "Enter")
    page.touchscreen.tap(*key_west)
    expect(caption).to_contain_text("From SEA to EYW")


def test_the_search_looks_in_every_text_column(visit):
    directory = {
        "names": ["1", "2", "3", "4"],
        "labels": ["Kennedy", "La Guardia", "Logan", "Boston"],
        "details": ["New York\tUSA\tJFK", "New York\tUSA\tLGA", "Boston\tUSA\tAmerica/New_York", ""],
    }
    kennedy = "Kennedy (1), New York"
    best = {
        "jfk": [f"{kennedy}, JFK"],
        f"{kennedy}, JFK": [kennedy],
        "New York": [kennedy, "La Guardia (2), New York"],
        "boston": ["Boston (4)"],
        "usa kenn": [kennedy],
        "Paris": [],
    }
    page = visit("view=network").page
    for typed, texts in best.items():
        groups = call(page, "search", "search", directory, typed, 5)
        assert [node["text"] for group in groups[:1] for node in group["nodes"]] == texts


def test_choices_follow_their_files(visit):
    page, read = visit("view=network").page, "direction:one-way,header_3_1:2,rows_1:a,x:3"
    for after, kept, was_lost in (
        (["a", "b", "c", "d"], "direction:one-way,header_4_1:2,rows_2:a,x:3", False),
        (["c", "d"], "direction:one-way,header_2_1:2,x:3", False),
        (["b", "d"], "direction:one-way,header_2_1:2,rows_1:a", False),
        (["a.zip", "b", "c", "d"], "direction:one-way", True),
    ):
        carried = call(page, "choices", "carryOver", read, ["b", "c", "d"], after, {"x": "2"})
        assert carried == {"read": kept, "wasLost": was_lost}


def test_choices_stay_with_the_upload(visit, tmp_path):
    visitor = visit("view=network")
    page, source = visitor.page, visitor.page.locator("#network-source")

    def keeps_the_choice(keyword):
        visitor.until(lambda: visitor.settings.get("read", "").startswith(f"{keyword}:"))
        expect(source).to_contain_text("5 nodes, 4 two-way links")
        expect(page.locator("#network-notice")).to_be_empty()

    page.set_input_files("#network-files", sorted((CASES / "flag_column_true_false").iterdir()))
    expect(source).to_contain_text("8 two-way links")
    visitor.go("view=about")
    visitor.go("view=network")
    page.locator("#network-answer [data-keyword=rows_1]").select_option(label="Only where 'InSight' is TRUE")
    keeps_the_choice("rows_1")
    for elsewhere in "view=explore&d=2&alpha=2", "lesson=flights":
        visitor.go(elsewhere)
        visitor.go("view=network")
        keeps_the_choice("rows_1")

    # A file that comes first in the alphabet changes the number of the one that the choice is about.
    (extra := tmp_path / "annex.csv").write_text("from,to\nAsh,Bay\nBay,Cove\nCove,Dell\nCove,Esk\n")
    with page.expect_file_chooser() as choosing:
        visitor.press("Add a file…")
    choosing.value.set_files(extra)
    keeps_the_choice("rows_2")
    page.reload()
    keeps_the_choice("rows_2")
    page.get_by_label("Remove annex.csv").dblclick()
    keeps_the_choice("rows_1")
    expect(source).to_contain_text("pairs.csv, towers.csv: ")

    page.evaluate("history.go(-6)")  # to the first entry, from before the choice and with the first tag
    visitor.until(lambda: page.evaluate("navigation.canGoForward"))
    visitor.settle()
    keeps_the_choice("rows_1")


def test_answering_one_of_two_rival_tables_is_enough(visit):
    visitor = visit("view=network")
    page, links = visitor.page, b"from,to\nLyon,Bern\nBern,=Turin\n"
    files = {"a.csv": PLACES.encode(), "b.csv": PLACES.replace("0.5", "0.6").encode(), "links.csv": links}
    chosen = [{"name": name, "mimeType": "text/csv", "buffer": data} for name, data in files.items()]
    page.set_input_files("#network-files", chosen)
    expect(page.locator("#network-guesses .open select")).to_have_count(2)
    page.select_option(".open [data-keyword=role_2]", "nodes")
    expect(page.locator("#network-source")).to_contain_text("3 nodes, 2 two-way links")


def test_a_route_is_picked_by_name_or_by_a_click(visit):
    visitor = visit("view=network")
    page, caption = visitor.page, visitor.page.locator("[data-plot=network-map] figcaption")
    for end, text in (("from", "key west"), ("to", "BLI")):
        page.fill(f"#network-{end}", text)
        page.press(f"#network-{end}", "Enter")
    expect(caption).to_contain_text("From EYW to BLI the message goes round in a loop at SEA")
    visitor.settle()
    page.mouse.click(*on_the_map(visitor, "MOT"), delay=100)
    expect(caption).to_contain_text("From MOT to BLI")
    page.fill("#network-to", "Atlantis")
    page.press("#network-to", "Enter")
    expect(page.locator("#network-ends")).to_contain_text("No node has that name.")
    for city, code in ("Charlotte", "CLT"), ("boston", "BOS"):
        page.fill("#network-from", city)
        page.press("#network-from", "Enter")
        expect(caption).to_contain_text(f"From {code} to BLI")
    expect(page.locator("#network-ends")).to_contain_text("No node has that name.")
    page.fill("#network-to", "Chicago")
    page.press("#network-to", "Enter")
    page.get_by_role("button", name="(MDW)").click()
    expect(caption).to_contain_text("From BOS to MDW")
    expect(page.locator("#network-ends p:not(:empty)")).to_have_count(0)


def test_a_file_is_added_the_form_is_answered_and_the_link_spares_others(visit):
    towers, pairs = (CASES / "flag_column_true_false" / name for name in ("towers.csv", "pairs.csv"))
    visitor = visit("view=network")
    page, answer = visitor.page, visitor.page.locator("#network-answer")
    # So small a file could be read before Cancel is pressed, so the server is never told to start.
    held = []
    visitor.intercept("**/api/job?*", lambda request: held.append(request))
    page.set_input_files("#network-files", pairs)
    start = visitor.until(lambda: held)[0]
    page.locator("#network-layers").get_by_role("button", name="Cancel").click()
    start.fulfill(json={"state": "queued"})
    page.unroute("**/api/job?*")
    expect(answer).to_contain_text("Cancelled.", use_inner_text=True)
    assert "Reading your files" not in answer.inner_text()
    answer.get_by_role("button", name="Compute").click()
    with page.expect_file_chooser() as choosing:
        answer.get_by_role("button", name="Add a file…").click()
    choosing.value.set_files(towers)
    answer.get_by_label("Which rows of pairs.csv count?").select_option(label="Only where 'InSight' is TRUE")
    expect(page.locator("#network-source")).to_contain_text("pairs.csv, towers.csv: 5 nodes, 4 two-way links")
    page.get_by_text("Check or change how the files were read").click()
    expect(page.locator(".first-rows th.taken")).to_have_text(
        ["start1: from", "end2: to", "id1: id", "x2: x", "y3: y"]
    )
    assert serious_violations(visitor) == []
    page.fill("#network-from", "Cove")
    page.press("#network-from", "Enter")
    visitor.until(lambda: visitor.settings.get("from") == "3")
    link = urlsplit(page.url).query
    assert "rows_1" in link and "TRUE" not in link

    other = visit(link)
    expect(other.page.locator("#network-notice")).to_contain_text("This is the example.")
    expect(other.page.locator("[data-plot=network-map] figcaption")).to_contain_text("From BGR to SBA")
    other.page.set_input_files("#network-files", [pairs, towers])
    expect(other.page.locator("#network-source")).to_contain_text("8 two-way links")
    other.page.goto(page.url)
    expect(other.page.locator("#network-notice")).to_contain_text("Yours are shown, without its choices.")
    expect(other.page.locator("#network-source")).to_contain_text("8 two-way links")


def test_files_are_dropped_asked_about_drawn_kept_and_removed(visit):
    visitor = visit("view=network", width=390, height=844)
    page, answer = visitor.page, visitor.page.locator("#network-answer")
    page.wait_for_selector("#network-files", state="attached")
    page.evaluate(DROP, [[("huge.csv", "x" * 1000, 21_000)]])
    expect(page.locator("#network-notice")).to_contain_text("this site takes 20 MB. Nothing was sent.")
    page.evaluate(DROP, [[("places.csv", PLACES, 1), ("links.txt", "1 2\n2 3\n", 1)]])
    page.select_option(".open [data-keyword=first_index]", "1")
    expect(answer).to_contain_text("100% of routes arrive")
    visitor.press("More")
    expect(page.locator("#network-luck")).to_contain_text("With the places shuffled")
    expect(page.locator("#network-source")).to_contain_text("Dropped 1 node with no links.")
    expect(page.locator("#network-map-graph .textpoint", has_text="%{x}")).to_have_text(NAME)
    assert page.evaluate("document.documentElement.scrollWidth") <= 390

    page.reload()
    expect(answer).to_contain_text("In your network")
    _, path = visitor.download("Download the results as Nodes CSV")
    assert [row["label"] for row in csv.DictReader(path.read_text().splitlines())] == [
        "Lyon",
        NAME,
        "'=Turin",
    ]
    handle = page.evaluate("JSON.parse(sessionStorage['navsw upload /']).handle")
    assert not [url for url in visitor.requests if handle in url or "Lyon" in url or "places.csv" in url]

    visitor.press("Remove")
    expect(answer).to_contain_text("On US flights")
    assert page.evaluate("sessionStorage['navsw upload /']") is None
    asked = page.request.get(page.url.replace("/?", "/api/view?"), headers={"X-Navsw-Upload": handle})
    assert asked.json()["data"]["network"]["stage"] == "expired"


def test_a_full_matrix_is_thinned_to_the_share_that_is_typed(visit):
    page = visit("view=network").page
    page.wait_for_selector("#network-files", state="attached")
    page.set_input_files("#network-files", sorted((CASES / "dense_weighted").iterdir()))
    expect(page.locator("#network-answer")).to_contain_text("It is usual to keep only the strongest")
    box = page.locator("#network-answer input[data-keyword=density]")
    box.fill("0.15")
    box.press("Enter")
    assert "Type 15 for that share" in box.evaluate("box => box.validationMessage")
    box.fill("15")
    box.press("Enter")
    expect(page.locator("#network-answer")).to_contain_text("84.3% of routes arrive")
    expect(page.locator("#network-hubs [aria-pressed=true]")).to_have_count(1)


def test_a_site_without_uploads_offers_none(visit):
    with Site(navsw_command, NAVSW_UPLOADS="off") as site:
        page = visit("view=network", at=site).page
        expect(page.get_by_text("Open your files")).to_be_hidden()
        expect(page.locator(".no-uploads")).to_be_visible()
