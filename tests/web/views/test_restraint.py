"""A view leads with one answer and few figures, and computes the rest only when that is asked for."""

import re

import pytest

from navsw.notation import rounded
from navsw.web.views import DASHBOARD
from tests.web.views.lessons import LESSONS
from tests.web.views.pages import plain, table, whole_page, words_of
from tests.web.views.parts import BUDGET

PLACES = [*(f"view={view}" for view in DASHBOARD.views), "view=routes&race=1", "view=routes&flow=1"]


def layers_at(query):
    return DASHBOARD.layers(DASHBOARD.read_strictly(query), BUDGET)


@pytest.mark.parametrize("size", ["L=32", "L=1500&loss=0.02"])
@pytest.mark.parametrize("place", PLACES)
def test_a_view_leads_with_three_figures_at_most_and_computes_nothing_for_the_rest(client, place, size):
    for checks in (1, 0):
        reply = client.view(f"{place}&{size}&checks={checks}")
        assert len(reply["figures"]) <= 3
        assert {plot for layer in reply["layers"] for plot in layer["fills"]} <= set(reply["figures"])
    assert not any(layer.low_priority for layer in layers_at(f"{place}&{size}&more=1").values())


@pytest.mark.parametrize("view", ["explore", "exponents", "tradeoffs", "spread", "routes"])
def test_without_checks_every_mark_is_by_one_method_and_with_them_by_more(client, view):
    def methods(checks):
        reply, layers = whole_page(client, f"view={view}&L=32&checks={checks}")
        figures = [figure["data"] for figure in reply["figures"].values()]
        figures += [traces for layer in layers.values() for traces in layer.get("traces", {}).values()]
        return {(trace["name"], trace["meta"]["method"]) for traces in figures for trace in traces}

    added = methods(1) - methods(0)
    assert {method for _, method in added} & {"lattice", "simulation"}
    assert not any(re.search("simulated|exact lattice($|,)", name) for name, _ in methods(0))


@pytest.mark.parametrize("place", PLACES)
def test_the_switches_restart_no_layer_that_they_do_not_change(place):
    before, after = layers_at(place), layers_at(f"{place}&checks=1&more=1")
    for name, layer in before.items():
        assert (layer.address == after[name].address) == (layer.task == after[name].task), name


def test_opening_more_changes_no_figure_of_smallness(client):
    closed, opened = (client.layer(f"view=smallness&L=64&more={more}", "across") for more in (0, 1))
    assert list(closed["figures"]) == ["findable"]
    assert closed["figures"]["findable"] == opened["figures"]["findable"]


@pytest.mark.parametrize("view", [view for view in DASHBOARD.views.values() if view.name != "lessons"])
def test_a_lesson_can_be_led_to_any_plot(view):
    state = DASHBOARD.read_strictly(f"view={view.name}&L=16&checks=1")
    assert [plot for plot in view.plots if plot not in view.draw(view.showing(plot, state)).plots] == []


def test_a_lessons_step_is_the_same_whatever_is_switched_on(client):
    for step in ("lesson=greedy&step=3", "lesson=cost&step=5", "lesson=special&step=2"):
        first = client.view(step)
        for switches in ("checks=0&more=0", "checks=1&more=1"):
            other = client.view(f"{step}&{switches}")
            assert [other[part] for part in ("html", "figures")] == [first["html"], first["figures"]]


@pytest.mark.parametrize(
    ("link", "plot"),
    [("view=network&score=success", "network-rewired"), ("view=routes&race=1&heat=1", "race-local")],
)
def test_a_released_link_to_a_figure_that_is_now_behind_more_opens_it_and_it_can_be_closed(
    client, link, plot
):
    reply = client.view(link)
    assert plot in reply["figures"]
    closed = client.view(reply["query"].replace("more=1", "more=0"))
    assert plot not in client.view(closed["query"])["figures"]


@pytest.mark.parametrize("settings", ["", "steps=paper", "d=1&L=1e9&q=0.3", "d=3&L=1e30&steps=paper"])
def test_a_best_alpha_names_its_q_and_links_to_that_very_network(client, settings):
    markup = client.layer(settings, "optima")["html"]["verdicts"]
    found = re.findall(r'data-go="(.*?)">.*?q = (.*?)</span>,\s*(?:in|T =) +(?:about )?([\d.]+)', markup)
    assert len(found) >= 2
    for link, q, time in found:
        query = f"{settings}&{link.replace('&amp;', '&')}"
        assert rounded(DASHBOARD.read_strictly(query).model.q) == q
        assert re.search(rf"<strong>(T = )?{time}\b", client.view(query)["html"]["answer"])


def test_a_best_alpha_at_the_end_of_its_range_is_called_so(client):
    found = client.layer("view=tradeoffs", "optima")
    cards = [plain(card) for card in found["html"]["tradeoffs-verdicts"].split("<h3>")[1:]]
    assert ["still falling at α = 4, the largest α" in card for card in cards] == [False, True, False]
    assert found["traces"]["time"][1]["meta"]["label"] == "still falling: α = 4"


def test_a_tie_has_no_star(client):
    found = client.layer("view=tradeoffs&L=1e6&steps=paper", "optima")
    assert "no single best α" in found["html"]["tradeoffs-answer"]
    for stars in found["traces"].values():
        assert [star["marker"]["color"] for star in stars] == ["var(--fixed)", "var(--scaled)"]


@pytest.mark.parametrize("settings", ["L=8&q=64000", "d=1&L=8&q=8000", "L=32", "L=32&steps=paper"])
@pytest.mark.parametrize("place", [place for place in PLACES if "network" not in place])
def test_each_thing_has_one_name_and_one_step_is_singular(client, place, settings):
    words = plain(words_of(*whole_page(client, f"{place}&{settings}&checks=1&more=1")))
    words = words.replace("A real network", "")  # the flights, in the catalogue and in About
    assert re.findall(r"(?i)\breal\b.{0,9}|calibrated|black|(?<![\d.])1 steps", words) == []


def test_only_the_flights_are_real_in_the_lessons():
    for name, lesson in LESSONS.items():
        words = [lesson.summary, lesson.question, *(f"{step.text} {step.caption}" for step in lesson.steps)]
        assert re.findall(r"(?i)(?<!\{)\breal\b|calibrated", " ".join(words)) == [], name


@pytest.mark.parametrize("query", ["L=32", "alpha=4&L=1e9&loss=0.9", "d=1"])
def test_lost_messages_names_only_marks_that_it_draws(client, query):
    reply, layers = whole_page(client, f"view=loss&more=1&{query}")
    assert not re.search("(?i)circle|dot", words_of(reply, {}))
    for layer in layers.values():
        for trace in layer.get("traces", {}).get("arrival", []):
            assert trace["meta"].get("label") or trace.get("mode") in ("lines", "none")


@pytest.mark.parametrize(
    ("query", "words"),
    [
        ("source=500,3", "Source 500, 3 is taken as −12, 3: it wraps round the grid."),
        ("source=1,2,3", "Source 1, 2, 3 is taken as 1, 2: d = 2 needs 2 numbers."),
        ("d=1&source=70,1", "is taken as −58: d = 1 needs 1 number, and it wraps round the ring."),
        ("d=3&source=4", "is taken as 4, 0, 0: d = 3 needs 3 numbers."),
    ],
)
def test_a_links_source_is_never_changed_in_silence(client, query, words):
    assert words in plain(client.view(f"view=routes&{query}")["html"]["routes-answer"])
    assert "taken as" not in client.view("view=routes&source=-12,3")["html"]["routes-answer"]


def test_a_typed_source_must_have_d_numbers(client):
    (problem,) = client.view("view=routes&source=1,2,3&typed=source")["problems"]
    assert "at d = 2, source must be two whole numbers" in problem["message"]
    assert client.view("view=routes&source=&typed=source")["problems"] == []


@pytest.mark.parametrize(
    ("path", "cause"),
    [
        ("exponents.csv?d=1&alpha=10&q=16000&L=16&epsilon=10", "compares L with L/2"),
        ("drift.csv?q=0", "no α is best"),
        ("loss-optimum.csv?q=0", "no α is best"),
    ],
)
def test_a_file_with_no_rows_is_refused_with_its_cause(client, path, cause):
    response = client.get(f"/export/{path}")
    assert (response.status_code, cause in response.text) == (400, True)


@pytest.mark.parametrize("query", ["L=32", "L=360&include=exact"])
def test_every_share_of_routes_has_the_width_of_its_bin(client, query):
    rows = table(client, f"distribution.csv?{query}")
    assert set(rows[rows.series == "exact"].width) == {1}
    assert rows.width.notna().all()


def subject_of(name):
    """The parameters in the name of a saved file."""
    found = re.findall(r"_(d|alpha|qd|q|L|epsilon|loss)(\d[\d.e-]*?)(?=_|\.csv)", name)
    return {key.replace("qd", "q_d"): float(value) for key, value in found}


@pytest.mark.parametrize("steps", ["counted", "paper"])
@pytest.mark.parametrize(
    "plot",
    [plot for view in DASHBOARD.views.values() if view.parameters for plot in view.plots if plot != "lesson"],
)
def test_a_files_name_holds_just_the_parameters_that_all_its_rows_share(client, plot, steps):
    path = f"{plot}.csv?d=1&alpha=1.3&q=0.6&L=96&epsilon=0.2&steps={steps}"
    rows = table(client, path)
    named = subject_of(client.get(f"/export/{path}").headers["Content-Disposition"])
    if plot == "collapse":  # the other curves are labelled as those of other q and L
        rows = rows[rows.series.str.startswith("yours")]
    assert "d" in named
    for key in named.keys() & set(rows):
        assert rows[key].tolist() == pytest.approx([named[key]] * len(rows)), key
    assert {key for key in ("alpha", "L") if rows[key].nunique() == 1} <= named.keys()


@pytest.mark.parametrize(
    ("query", "layer", "plot", "subject"),
    [
        ("view=universal", "", "ring-collapse", "d = 1"),
        ("view=universal&alpha=4", "", "slope", "d = 2, α = 2"),
        ("view=tradeoffs", "", "time", "d = 2, q(d) = 1, L = 1024"),
        ("view=tradeoffs&checks=1", "lattice", "check", "d = 2, q(d) = 1, L = 256"),
        ("view=smallness", "across", "findable", "d = 2, q = 1, L = 64"),
        ("view=routes&L=1e6", "", "route", "d = 2, α = 2, q = 1, L = 128"),
        ("view=loss&alpha=1", "", "arrival", "d = 2, q = 1, L = 1024, loss = 0.25"),
        ("view=network", "", "network-map", "US flights 2008"),
        ("lesson=special&step=4", "", "lesson", "d = 2, q = 1, L = 10⁹"),
        ("lesson=cost&step=6", "", "lesson", "d = 2"),
    ],
)
def test_a_figure_says_what_it_shows_and_not_what_the_sliders_do(client, query, layer, plot, subject):
    part = client.layer(query, layer) if layer else client.view(query)
    assert part["figures"][plot]["layout"]["meta"]["subject"] == subject
