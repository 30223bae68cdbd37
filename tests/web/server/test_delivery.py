"""What a browser or a CDN may keep, and for how long."""

import gzip
import json
import os
import re

import pytest

from navsw.web.server import delivery
from navsw.web.server.static import StaticFiles

GZIP = {"Accept-Encoding": "gzip"}


@pytest.fixture(params=["/api/view?alpha=1.5", "/api/layer?alpha=1.5&layer=quick"])
def address(request):
    return request.param


def test_only_the_current_release_is_kept(probe, address):
    client = probe()
    current, bare, stale = (client.get(address + v) for v in (f"&v={client.site.release}", "", "&v=old"))
    assert current.data == bare.data == stale.data == probe().get(address).data
    assert current.headers["Cache-Control"] == "public, max-age=31536000, immutable"
    assert bare.headers["Cache-Control"] == "public, no-cache"
    assert (stale.headers["Cache-Control"], stale.get_etag()[0]) == ("no-store", None)
    assert "X-Navsw-Upload" in current.vary


def test_a_repeat_is_a_304_without_any_work(probe, address, tmp_path):
    tag, weak = probe().get(address).get_etag()
    other = probe(cache_dir=str(tmp_path / "elsewhere"))
    response = other.get(address, headers={"If-None-Match": f'"{tag}"'})
    assert (weak, response.status_code, response.data, other.site.cache.computed) == (False, 304, b"", 0)
    for changed in (address.replace("1.5", "2.5"), f"{address}&v=old"):
        assert other.get(changed, headers={"If-None-Match": f'"{tag}"'}).status_code == 200


def test_a_view_is_compressed_on_request_under_another_etag(probe):
    plain, zipped = (probe().get("/api/view", headers=headers) for headers in ({}, GZIP))
    assert gzip.decompress(zipped.data) == plain.data
    assert plain.get_etag() != zipped.get_etag()
    assert "Accept-Encoding" in plain.vary


def test_a_reply_is_the_paint_and_the_frame_even_with_problems(client):
    site, query = client.site, "alpha=1.5&q=lots"
    state, problems = site.dashboard.read(query)
    paint, frame = site.dashboard.paint(state), site.dashboard.frame(state, problems, site.budget)
    assert not paint.keys() & frame.keys()
    assert client.view(query) == json.loads(json.dumps(paint | frame | {"release": site.release}))
    assert len(problems) == 1


def test_a_quick_layer_that_is_refused_fails_with_its_message(probe):
    layer = probe().layer("does=refuse", "quick")
    assert (layer["state"], layer["words"]) == ("failed", "This cannot be done.")


def test_a_quick_layer_larger_than_a_cache_entry_arrives(probe):
    assert len(probe().layer("does=gush", "quick")["data"]["text"]) == 10**6


def test_settings_that_change_a_reply_change_the_release(probe):
    changes = [{}, {"job_seconds": 30}, {"job_megabytes": 300}, {"uploads": False}, {"prefix": "/a"}]
    releases = [probe(**change).site.release for change in changes]
    assert len(set(releases)) == len(changes)
    assert probe(job_slots=5, cache_entries=9).site.release == releases[0]


def test_files_are_addressed_by_content_whatever_their_dates(tmp_path):
    def address(text):
        (script := tmp_path / "main.mjs").write_text(text)
        os.utime(script, (315532800, 315532800))
        return StaticFiles({"assets/main.mjs": script}).hash

    assert address("one") == address("one") != address("two")


def test_scripts_and_styles_are_compressed_once_and_kept_for_ever(probe, monkeypatch):
    client = probe()
    index = client.get("/")
    assert index.cache_control.no_cache
    assert client.get("/", headers={"If-None-Match": index.headers["ETag"]}).status_code == 304
    addresses = re.findall(r'(?:src|stylesheet" href)="([^"]+)"', index.text)
    addresses.append(f"/static/{client.site.static.hash}/vendor/plotly.min.js")
    assert len(addresses) > 10
    assert all(client.site.static.hash in address or "?v=" in address for address in addresses)
    first = [client.get(address, headers=GZIP) for address in addresses]
    monkeypatch.setattr(delivery, "gzip", None)
    for address, response in zip(addresses, first, strict=True):
        assert (response.cache_control.immutable, response.content_encoding) == (True, "gzip"), address
        assert response.mimetype == ("text/css" if address.endswith(".css") else "text/javascript")
        assert client.get(address, headers=GZIP).data == response.data


def test_a_file_asked_for_by_another_release_is_not_kept(client):
    bundle = re.findall(r'src="([^"]+)\?v=', client.get("/").text)[0]
    for address in ("/static/older/assets/icon.svg", f"{bundle}?v=older"):
        response = client.get(address)
        assert (response.status_code, response.headers["Cache-Control"]) == (200, "no-store")


def test_a_reply_is_sent_again_without_work_but_never_a_private_one(probe, monkeypatch):
    client, zipped = probe(), {"Accept-Encoding": "gzip"}
    first = client.http.get("/api/view?alpha=1", headers=zipped)
    handle = client.upload(("mine.csv", b"1"))
    private = client.http.get("/api/view?alpha=1", headers=zipped | {"X-Navsw-Upload": handle})
    assert b"mine.csv" in gzip.decompress(private.data)
    assert client.http.get("/api/view?alpha=1").json["data"]["names"] == []
    monkeypatch.setattr(client.site, "view", None)
    again = client.http.get("/api/view?alpha=1", headers=zipped)
    assert (again.data, again.headers) == (first.data, first.headers)
