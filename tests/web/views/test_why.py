"""The view that explains K, the links that lead to it, and the story that opens the page."""

import re
from html import unescape
from xml.etree import ElementTree

import numpy as np
import pytest
from scipy.integrate import dblquad

import navsw
from navsw.solvers.continuum import normalisation
from navsw.web.views import DASHBOARD
from tests.web.views.lessons import LESSONS
from tests.web.views.pages import plain, trace


def argument(client, query):
    markup = client.view(f"view=why&{query}")["html"]["why-argument"]
    return [plain(re.sub(r"<math.*?</math>", "…", step)) for step in markup.split("<li>")[1:]]


def test_the_five_steps_hold_the_readers_own_numbers(client):
    reply, steps = client.view("view=why&alpha=1&L=1048576"), argument(client, "alpha=1&L=1048576")
    assert "from 2048 to 1024 sites away. It takes about 601 of" in plain(reply["html"]["why-answer"])
    assert trace(reply["figures"]["halvings"]["data"], "1/K")["x"] == pytest.approx([1815] * 2, abs=0.5)
    # At α = 1 in a plane 1/𝒩 is nearly πL, so a site has r/(πL) = 1/4π useful shortcuts at r = L/4.
    wanted = ["such shortcuts: 0.08 at your start", "= 13.", "1/K = 1810.", "the collapse", "here 2300 steps"]
    assert [words in step for words, step in zip(wanted, steps, strict=True)] == [True] * 5, steps


@pytest.mark.parametrize(
    ("query", "step", "words"),
    [
        ("", 3, "Well within it the message walks"),
        ("q=100", 3, "less than one site"),
        ("q=100", 2, "which means a single step"),
        ("alpha=2.9&L=1e12", 3, "outruns a walk even well within 1/K"),
        ("alpha=3", 3, "there is no distance 1/K"),
        ("alpha=3", 4, "do not collapse"),
        ("alpha=3", 5, "almost in proportion to L"),
        ("d=1&alpha=1.5", 5, "Between α = d and d+1"),
    ],
)
def test_a_step_says_what_holds_at_its_settings(client, query, step, words):
    assert words in argument(client, query)[step - 1]


@pytest.mark.parametrize(("query", "side"), [("q=1000", "left"), ("alpha=2.999", "right")])
def test_a_unit_that_is_off_the_figure_is_said_to_be(client, query, side):
    figure = client.view(f"view=why&{query}")["figures"]["halvings"]
    assert figure["layout"]["meta"]["summary"].endswith(f"lies off the figure, to the {side}.")
    assert "1/K" not in [each["name"] for each in figure["data"]]


def test_our_solver_satisfies_equation_2_as_the_derivation_writes_it():
    model, r = navsw.Model(2, 1.5, 2, 400), 30.0
    tau = navsw.solve(model, "continuum").at

    def saved(length, angle):
        end = np.sqrt(max(length**2 + r**2 - 2 * r * length * np.cos(angle), 0))
        return (model.epsilon + length) ** -model.alpha * (tau(r) - tau(end)) * length

    integral = 2 * dblquad(saved, 0, np.pi / 2, 0, lambda angle: 2 * r * np.cos(angle), epsrel=1e-4)[0]
    slope = (tau(r + 0.01) - tau(r - 0.01)) / 0.02
    assert slope == pytest.approx(1 - model.q * normalisation(model) * integral, rel=1e-3)


@pytest.mark.parametrize("view", ["why", "about", "spread"])
def test_every_formula_is_mathml_with_words_for_a_screen_reader(client, view):
    formulas = re.findall(r"<math.*?</math>", " ".join(client.view(f"view={view}&more=1")["html"].values()))
    assert formulas
    for formula in formulas:
        assert re.fullmatch(r"[A-Za-z0-9 ,]{3,}", ElementTree.fromstring(formula).get("aria-label"))
        assert "\\" not in formula


PLACES = [
    *(f"view={view}&more=1" for view in DASHBOARD.views if view != "why"),
    *(f"lesson=collapse&step={n + 1}" for n in range(len(LESSONS["collapse"].steps))),
    "collapse=unscaled&steps=paper",
    "alpha=2.999&L=1e6",
    "view=universal&d=1&alpha=1.95&rings=unscaled",
]


@pytest.mark.parametrize("place", PLACES)
def test_every_k_links_to_the_view_that_explains_it(client, place):
    reply, has_k = client.view(place), re.compile(r"\bKr?\b").search
    for markup in reply["html"].values():
        unlinked = re.sub(r'<a class="term"[^>]*data-tab="why">.*?</a>|<math.*?</math>', "", markup)
        assert not has_k(plain(unlinked))
    for figure in reply["figures"].values():
        layout = figure["layout"]
        texts = [layout["meta"]["summary"], *(layout[axis]["title"]["text"] for axis in ("xaxis", "yaxis"))]
        texts += [each["meta"].get("label", "") for each in figure["data"]]
        assert not has_k(" ".join(texts)) or layout["meta"]["terms"] == {"K": "why"}


def test_the_first_reply_tells_the_story_to_a_visitor_and_to_a_links_preview(client):
    page = unescape(client.get("/").text)
    assert (
        "six degrees of separation" in DASHBOARD.story and "The puzzle is how anyone finds" in DASHBOARD.story
    )
    assert f'property="og:description" content="{DASHBOARD.story}"' in page
    assert DASHBOARD.story in page.partition("<body>")[2] and "Loading..." not in page
    assert 'href="https://arxiv.org/abs/0901.4710"' in page
    for query in re.findall(r'href="\?([^"]+)"', page):
        assert DASHBOARD.read(query)[1] == []
