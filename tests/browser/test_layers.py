"""Slower results: those that come by themselves, and long jobs."""

import pytest
from playwright.sync_api import expect

import navsw
from benchmarks.harness import Site, navsw_command
from navsw import Model

LONG = "d=2&L=40000&checks=1"


def press(visitor, caption):
    visitor.layer("lattice").get_by_role("button", name=caption).click()


def test_quick_layers_come_by_themselves_and_leave_with_their_parameters(visit):
    visitor = visit("L=256&checks=1")
    r, tau = visitor.points("tau", "exact lattice")
    assert tau == pytest.approx(navsw.solve(Model(L=256), "lattice").at(r), rel=1e-8)
    assert visitor.traces("tau")["simulated"]["error_y"]["array"][-1] > 0
    visitor.type("L", "1e20")
    visitor.reaches(L="1e20")
    assert not {"exact lattice", "simulated"} & visitor.traces("tau").keys()
    expect(visitor.layer("lattice")).to_contain_text("Too large")
    press(visitor, "Use L")
    expect(visitor.layer("lattice")).to_contain_text("Takes about")


def test_a_long_job_runs_on_request_and_outlives_dropped_polls(visit):
    visitor = visit("L=6000&checks=1", faults=True)
    visitor.page.wait_for_timeout(300)
    dropped = []
    visitor.intercept("**/api/layer?*", lambda route: dropped.append(route.abort()), times=2)
    press(visitor, "Compute")
    expect(visitor.layer("lattice").locator("progress")).to_be_visible()
    expect(visitor.layer("lattice")).to_have_attribute("data-state", "done")
    visitor.until(lambda: "exact lattice" in visitor.traces("tau"))
    exact = navsw.solve(Model(L=6000), "lattice").time
    assert len(dropped) == 2
    assert visitor.points("tau", "exact lattice")[1][-1] == pytest.approx(exact, rel=1e-8)


@pytest.mark.usefixtures("no_earlier_jobs")
@pytest.mark.parametrize("ending", ["cancel", "move on"])
def test_a_job_that_is_not_wanted_ends(visit, site, ending):
    visitor = visit(LONG)
    press(visitor, "Compute")
    visitor.until(lambda: visitor.layer("lattice").locator("progress").evaluate("bar => bar.value") > 0)
    site.jobs()[0].suspend()  # so that it cannot end by finishing
    if ending == "cancel":
        press(visitor, "Cancel")
    else:
        visitor.thumb("alpha").press("ArrowLeft")
    visitor.until(lambda: not site.jobs())
    assert site.health()["jobs"]["running"] == 0


@pytest.mark.usefixtures("no_earlier_jobs")
def test_a_killed_job_says_so_and_can_be_retried(visit, site):
    visitor = visit(LONG)
    press(visitor, "Compute")
    visitor.until(site.jobs)[0].kill()
    expect(visitor.layer("lattice")).to_contain_text("stopped before it had an answer")
    press(visitor, "Try again")
    expect(visitor.layer("lattice")).to_have_attribute("data-state", "running")
    press(visitor, "Cancel")
    visitor.until(lambda: not site.jobs())


def test_a_full_queue_says_that_the_server_is_busy(visit):
    with Site(navsw_command, NAVSW_JOB_SLOTS="1", NAVSW_JOB_QUEUE="0") as site:
        visitor = visit(LONG, at=site)
        site.job("d=2&L=50000", "start")
        press(visitor, "Compute")
        expect(visitor.layer("lattice")).to_contain_text("busy")


def test_the_open_page_outlives_a_server_restart(visit):
    with Site(WEB_CONCURRENCY="1", NAVSW_TABLE_MEGABYTES="35") as site:
        visitor = visit(f"{LONG}&q=0.5&axes=linear", at=site, faults=True)
        press(visitor, "Compute")
        visitor.until(site.jobs)[0].suspend()
        site.kill()
        expect(visitor.layer("lattice")).to_contain_text("not answering")
        visitor.thumb("alpha").press("ArrowRight")
        expect(visitor.page.locator("#connection")).to_contain_text("not answering")
        site.start()
        visitor.reaches(alpha="2.05", q="0.5", L="40000", axes="linear")
        expect(visitor.page.locator("#connection")).to_be_empty()
        expect(visitor.layer("lattice")).to_have_attribute("data-state", "offer")


def test_a_page_left_open_across_a_release_reloads_with_its_settings(visit):
    visitor = visit("L=1e9&axes=linear")
    visitor.page.evaluate("() => (window.stale = true)")

    def as_a_new_release(route):
        response = route.fetch()
        route.fulfill(response=response, headers=response.headers | {"x-navsw-release": "next"})

    visitor.intercept("**/api/view?*", as_a_new_release, times=1)
    with visitor.page.expect_event("load"):
        visitor.thumb("alpha").press("ArrowRight")
    expect(visitor.page.locator("#alpha-box")).to_have_value("2.05")
    visitor.reaches(alpha="2.05", L="1e9", axes="linear")
    assert visitor.page.evaluate("() => window.stale") is None


@pytest.mark.usefixtures("no_earlier_jobs")
def test_each_job_of_a_rule_has_one_button_of_its_own_with_progress_and_cancel_and_hides_no_curve(
    visit, site
):
    phone = visit("view=rules&L=1e7&q=0.1", width=390, height=844)
    page = phone.page
    buttons = page.locator("[data-view=rules] button:visible", has_text="Compute")
    expect(buttons).to_have_text(["Compute the curve", "Compute the best α"])
    plot, notice = (
        page.locator(name).bounding_box() for name in ("#rules-graph", "[data-plot=rules] .waiting")
    )
    assert notice["y"] >= plot["y"] + plot["height"]
    for place in ("[data-plot=rules]", "#rules-verdicts"):
        row = page.locator(place)
        row.get_by_role("button", name="Compute").dblclick()  # whose second click must not cancel
        phone.until(site.jobs)
        expect(row.locator("progress")).to_be_visible()
        row.get_by_role("button", name="Cancel").click()
        phone.until(lambda: not site.jobs())


def test_a_box_takes_the_text_that_it_shows_while_empty(revisit):
    for query, box in (("view=tradeoffs&L=32", "cost"), ("view=routes&L=32", "source")):
        visitor = revisit(query)
        visitor.type(box, visitor.page.locator(f"#{box}-box").get_attribute("placeholder"))
        visitor.settle()
        expect(visitor.page.locator("#problems")).to_be_empty()
