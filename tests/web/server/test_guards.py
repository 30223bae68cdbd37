"""Refusals, headers and the path prefix."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

import navsw
from benchmarks.harness import CALLBACK_PATH, callback_body
from tests.web.client import Client

MARKUP = "<img src=x onerror=alert(1)>"
json_values = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=5), inner, max_size=3),
    max_leaves=6,
)


@pytest.mark.parametrize(
    "path",
    [
        "/nowhere",
        "/export/nothing.csv",
        "/export/tau.tex",
        "/assets/nothing.js",
        "/assets/../app.py",
        "/_dash-component-suites/dash/nothing.js",
        "/_dash-component-suites/nothing/nothing.js",
    ],
)
def test_unknown_paths_are_404(client, path):
    response = client.get(path)
    assert (response.status_code, response.mimetype) == (404, "text/plain")


def test_healthz_gives_the_version_and_the_state_of_the_cache(client):
    health = client.get("/healthz").json
    assert (health["version"], health["status"]) == (navsw.__version__, "ok")
    assert (health["cache"]["backend"], health["cache"]["state"]) == ("files", "ok")


@pytest.mark.parametrize("value", [None, 1, float("nan"), 10**400, [], {}, "x" * 4001, "\ud800"], ids=type)
@pytest.mark.parametrize(("channel", "key"), [("view", "changes"), ("view", "settings"), ("layer", "name")])
def test_a_wrong_type_is_refused_by_name(client, channel, key, value):
    request = {
        "settings": "",
        "changes": "",
        "name": "lattice",
        "action": "look",
        "watcher": "me",
        key: value,
    }
    response = client.post(channel, **request)
    assert response.status_code == 400
    assert f"{key} must be text" in response.text


@pytest.mark.parametrize(
    "wrong", [{"name": "nothing"}, {"action": "delete"}, {"watcher": MARKUP}, {"settings": "L=10^10^10"}]
)
def test_a_bad_layer_request_is_refused(client, wrong):
    response = client.post(
        "layer", **{"settings": "", "name": "lattice", "action": "look", "watcher": "me"} | wrong
    )
    assert (response.status_code, response.mimetype) == (400, "text/plain")


@given(st.sampled_from([*callback_body("view"), "state", "parsedChangedPropsIds", "other"]), json_values)
def test_no_body_gives_a_server_error(client, key, value):
    body = callback_body("view", settings="", changes="") | {key: value}
    assert client.http.post(CALLBACK_PATH, json=body).status_code in (200, 400)


@pytest.mark.parametrize(
    ("body", "status"),
    [(b"", 400), (b"{", 400), (b"\xff", 400), (b"[" * 20_000, 400), (b"9" * 9000, 400), (b" " * 10**6, 413)],
    ids=["empty", "cut", "binary", "deep", "digits", "large"],
)
def test_a_malformed_or_oversized_body_is_refused(client, body, status):
    response = client.http.post(CALLBACK_PATH, data=body, content_type="application/json")
    assert (response.status_code, response.mimetype) == (status, "text/plain")


def test_markup_never_reaches_the_page_as_markup(client):
    reply = client.view("&".join(f"{key}={MARKUP}" for key in client.view("")["settings"]))
    assert len(reply.pop("problems")) > 10  # which the page sets as text
    assert "onerror" not in str(reply)


@pytest.mark.parametrize("path", ["/", "/healthz", "/nowhere", "/export/tau.csv"])
def test_every_response_has_the_security_headers(client, path):
    headers = client.get(path, headers={"X-Forwarded-Proto": "https"}).headers
    policy = dict(rule.split(" ", 1) for rule in headers["Content-Security-Policy"].split("; "))
    assert policy["default-src"] == policy["frame-ancestors"] == "'self'"
    assert "unsafe" not in policy["script-src"]
    assert (headers["X-Content-Type-Options"], headers["X-Frame-Options"]) == ("nosniff", "SAMEORIGIN")
    assert "Strict-Transport-Security" in headers


def test_a_setting_allows_embedding(tmp_path):
    headers = Client(cache_dir=str(tmp_path), frame_ancestors="https://course.example").get("/").headers
    assert "frame-ancestors 'self' https://course.example" in headers["Content-Security-Policy"]
    assert "X-Frame-Options" not in headers


def test_scripts_and_styles_are_compressed_and_cached(client):
    addresses = re.findall(r'(?:src|stylesheet" href)="([^"]+)"', client.get("/").text)
    responses = [client.get(address, headers={"Accept-Encoding": "gzip"}) for address in addresses]
    assert len(responses) > 10
    assert all(response.cache_control.max_age >= 24 * 3600 for response in responses)
    assert all(response.content_encoding == "gzip" for response in responses if len(response.data) > 20_000)


def test_a_prefix_is_served_whether_or_not_the_proxy_strips_it(tmp_path):
    client = Client(cache_dir=str(tmp_path), prefix="/physics/navsw")
    for path in ("/physics/navsw", "/physics/navsw/", "/"):
        addresses = re.findall(r'(?:src|href)="([^"]+)"', client.get(path).text)
        assert addresses
        assert all(address.startswith("/physics/navsw/") for address in addresses)
    assert client.get("/physics/navsw/healthz").status_code == client.get("/healthz").status_code == 200
