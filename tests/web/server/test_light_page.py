"""The page that a link to a room opens, and the short paths that lead to it."""

import gzip

import pytest

from tests.web.client import Client
from tests.web.views.lessons import LESSONS


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    return Client(cache_dir=str(tmp_path_factory.mktemp("cache")), prefix="/physics")


@pytest.mark.parametrize(
    ("query", "is_light"),
    [
        ("room=BCDFG", True),
        ("lesson=letter&ROOM=", True),
        ("room=BCDFG&plots=1", False),
        ("room=BCDFG&present=1", False),
        ("lesson=letter", False),
    ],
)
def test_only_a_students_link_opens_the_light_page(site, query, is_light):
    page = site.get(f"/physics/?{query}")
    assert ("_dash-" not in page.text) == is_light == ('id="lesson-words"' in page.text)
    assert "script-src 'self' 'sha256-" in page.headers["Content-Security-Policy"]


@pytest.mark.parametrize("typed", ["BCDFG", "bcdfg/", "BCDF0", "BCDF", "BCDFGH"])
def test_a_code_can_be_typed_as_the_path_even_with_a_mistake(site, typed):
    response = site.get(f"/physics/{typed}")
    assert (response.status_code, response.location) == (302, f"/physics/?room={typed.strip('/')}")


@pytest.mark.parametrize("path", ["nothing", "docs", "BCDFG/x", "BCDF%0A", "%C3%91CDFG"])
def test_other_paths_are_still_unknown(site, path):
    assert site.get(f"/physics/{path}").status_code == 404


@pytest.mark.parametrize("name", LESSONS)
def test_a_light_reply_has_the_steps_words_and_none_of_its_weight(site, name):
    for step in range(1, len(LESSONS[name].steps) + 1):
        query = f"lesson={name}&step={step}"
        full, light = site.view(query), site.view(f"{query}&light=1")
        assert (light["html"], light["query"]) == (full["html"], full["query"])
        assert (light["withheld"], light["figures"], light["layers"]) == (list(full["figures"]), {}, [])
        assert len(gzip.compress(site.get(f"/api/view?{query}&light=1").data)) < 2500


def test_a_site_without_classes_invites_nobody_to_one(tmp_path):
    for rooms in (True, False):
        assert ("Join a class" in Client(cache_dir=str(tmp_path), rooms=rooms).get("/").text) == rooms
